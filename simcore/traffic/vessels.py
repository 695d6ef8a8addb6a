"""Vessel types (Oil, statement of work, Table 3) and the experts' 13 classes (App D Table D-3)."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator

from simcore.arrays import Array, Floats, Records

SEA_WATER_T_PER_M3 = 1.025
# Both are assumed: a cargo carrier's draught in ballast over that of its design, and the draught of a barge's tug.
BALLAST_DRAUGHT_SHARE, _TUG_DRAUGHT_M = 0.55, 4.5


class VesselClass(IntEnum):
    """From least to most concern when met."""

    TUG_WITHOUT_BARGE = 0
    ATB_OR_ITB = 1
    TUG_PUSHING_AHEAD = 2
    CONTAINER = 3
    TANKER = 4
    BULK_CARRIER = 5
    FREIGHTER = 6
    PASSENGER = 7
    SERVICE = 8
    PUBLIC = 9
    FISHING = 10
    TUG_TOWING_ASTERN = 11
    RECREATIONAL = 12


@dataclass(frozen=True)
class Hull:
    """Proportions from length, after the Danish Maritime Authority's estimates."""

    length_per_beam: float
    block: float
    draught_per_length: float
    draught_offset_m: float


_CRUDE = Hull(5.9, 0.79, 0.0617, 1.0353)
_PRODUCT = Hull(6.2, 0.75, 0.0584, 1.5377)
_CHEMICAL = Hull(6.7, 0.72, 0.0540, 1.3559)
_GAS = Hull(6.2, 0.71, 0.0440, 2.3677)
_CONTAINER = Hull(6.9, 0.62, 0.0373, 3.1098)
_GENERAL = Hull(6.3, 0.71, 0.0529, 1.4747)
_BULK = Hull(6.4, 0.78, 0.0589, 1.4006)
_RORO = Hull(6.3, 0.58, 0.0436, 0.8762)
_PASSENGER = Hull(5.1, 0.48, 0.0252, 1.6237)
_FAST = Hull(4.5, 0.25, 0.0276, 0.7533)
_SUPPORT = Hull(5.0, 0.68, 0.0644, 0.6313)
_FISHING = Hull(4.5, 0.51, 0.0351, 2.7625)
_PLEASURE = Hull(5.1, 0.39, 0.0434, 0.9650)
_BARGE = Hull(5.5, 0.85, 0.0450, 0.5)  # Assumed: the Danish table has no barges.

Group = Literal["tanker", "tug", "cargo", "passenger", "fishing", "pleasure", "other"]
Fuel = Literal["deep_draft", "tug", "small"]


@dataclass(frozen=True)
class VesselType:
    key: str
    label: str
    vessel_class: VesselClass
    group: Group
    hull: Hull
    usual_length_m: float
    fuel: Fuel
    carries_oil: bool = False


_C = VesselClass
TYPES = (
    VesselType("oil_tanker", "Oil tanker", _C.TANKER, "tanker", _CRUDE, 183, "deep_draft", True),
    VesselType("chemical_carrier", "Chemical carrier", _C.TANKER, "tanker", _CHEMICAL, 150, "deep_draft", True),
    VesselType("gas_carrier", "Gas carrier", _C.TANKER, "tanker", _GAS, 180, "deep_draft"),
    VesselType("atb", "Articulated tug barge", _C.ATB_OR_ITB, "tug", _BARGE, 180, "tug", True),
    VesselType("itb", "Integrated tug barge", _C.ATB_OR_ITB, "tug", _PRODUCT, 200, "tug", True),
    VesselType("oil_barge", "Tug and oil barge", _C.TUG_TOWING_ASTERN, "tug", _BARGE, 100, "tug", True),
    VesselType("tug_tow", "Tug towing", _C.TUG_TOWING_ASTERN, "tug", _SUPPORT, 30, "tug"),
    VesselType("tug_pushing", "Tug pushing", _C.TUG_PUSHING_AHEAD, "tug", _SUPPORT, 30, "tug"),
    VesselType("light_tug", "Tug alone", _C.TUG_WITHOUT_BARGE, "tug", _SUPPORT, 28, "tug"),
    VesselType("bulk_carrier", "Bulk carrier", _C.BULK_CARRIER, "cargo", _BULK, 200, "deep_draft"),
    VesselType("container_ship", "Container ship", _C.CONTAINER, "cargo", _CONTAINER, 270, "deep_draft"),
    VesselType("general_cargo", "General cargo ship", _C.FREIGHTER, "cargo", _GENERAL, 140, "deep_draft"),
    VesselType("special_cargo", "Special cargo ship", _C.FREIGHTER, "cargo", _GENERAL, 170, "deep_draft"),
    VesselType("reefer", "Refrigerated cargo ship", _C.FREIGHTER, "cargo", _GENERAL, 130, "deep_draft"),
    VesselType("roro", "Ro-ro ship", _C.FREIGHTER, "cargo", _RORO, 200, "deep_draft"),
    VesselType("roro_container", "Ro-ro container ship", _C.CONTAINER, "cargo", _RORO, 240, "deep_draft"),
    VesselType("vehicle_carrier", "Vehicle carrier", _C.FREIGHTER, "cargo", _RORO, 195, "deep_draft"),
    VesselType("ferry", "Ferry", _C.PASSENGER, "passenger", _PASSENGER, 100, "small"),
    VesselType("nonlocal_ferry", "Long-distance ferry", _C.PASSENGER, "passenger", _PASSENGER, 110, "small"),
    VesselType("fast_ferry", "Fast ferry", _C.PASSENGER, "passenger", _FAST, 35, "small"),
    VesselType("passenger_ship", "Passenger ship", _C.PASSENGER, "passenger", _PASSENGER, 40, "deep_draft"),
    VesselType("fishing_vessel", "Fishing vessel", _C.FISHING, "fishing", _FISHING, 18, "small"),
    VesselType("fishing_factory", "Factory ship", _C.FISHING, "fishing", _FISHING, 85, "small"),
    VesselType("yacht", "Pleasure craft", _C.RECREATIONAL, "pleasure", _PLEASURE, 13, "small"),
    VesselType("navy", "Naval vessel", _C.PUBLIC, "other", _CONTAINER, 120, "small"),
    VesselType("coast_guard", "Coast guard or patrol", _C.PUBLIC, "other", _PLEASURE, 27, "small"),
    VesselType("research", "Research ship", _C.PUBLIC, "other", _SUPPORT, 65, "small"),
    VesselType("offshore_supply", "Offshore supply vessel", _C.SERVICE, "other", _SUPPORT, 60, "small"),
    VesselType("service", "Service vessel", _C.SERVICE, "other", _SUPPORT, 25, "small"),
    VesselType("pilot_boat", "Pilot boat", _C.SERVICE, "other", _PLEASURE, 20, "small"),
    VesselType("unknown", "Unknown type", _C.SERVICE, "other", _SUPPORT, 20, "small"),
)
TYPE_INDEX = {vessel_type.key: index for index, vessel_type in enumerate(TYPES)}
CLASS_OF_TYPE = np.array([vessel_type.vessel_class for vessel_type in TYPES])

TUGS = ("tug_tow", "tug_pushing", "light_tug")
"""The tugs by themselves. Their group also has barges, and the units of tug and barge."""
GROUPS: dict[str, tuple[str, ...]] = {
    **{group: tuple(t.key for t in TYPES if t.group == group) for group in dict.fromkeys(t.group for t in TYPES)},
    "tank_vessel": tuple(t.key for t in TYPES if t.carries_oil),
}


def _known_type(name: str) -> str:
    if name not in TYPE_INDEX:
        raise ValueError(f"'{name}' is no vessel type; choose from {', '.join(TYPE_INDEX)}")
    return name


def known_type_or_group(name: str) -> str:
    key = name.strip().lower().replace(" ", "_").replace("-", "_")
    for spelling in (key, key.removesuffix("s"), key.removesuffix("ies") + "y"):
        if spelling in GROUPS or spelling in TYPE_INDEX:
            return spelling
    raise ValueError(
        f"'{name}' is no vessel type; choose from the groups {', '.join(GROUPS)} or the types " + ", ".join(TYPE_INDEX)
    )


TypeKey = Annotated[str, AfterValidator(_known_type)]
TypeOrGroup = Annotated[str, AfterValidator(known_type_or_group)]


def types_in(names: tuple[str, ...]) -> set[str]:
    """The keys of the types that the names of types and groups cover."""
    return {key for name in names for key in GROUPS.get(name, (name,))}


def type_mask(names: tuple[str, ...]) -> Array:
    """Which of `TYPES` the names of types and groups cover."""
    keys = types_in(names)
    return np.array([vessel_type.key in keys for vessel_type in TYPES])


def _proportion(types: Array, name: str) -> Array:
    by_vessel: Array = np.array([getattr(vessel_type.hull, name) for vessel_type in TYPES]).take(types)
    return by_vessel


def usual_beam_m(types: Array, length_m: Array) -> Array:
    return np.asarray(length_m / _proportion(types, "length_per_beam"))


def design_draught_m(types: Array, length_m: Array) -> Array:
    return np.asarray(_proportion(types, "draught_per_length") * length_m + _proportion(types, "draught_offset_m"))


def draught_m(transits: Records) -> Floats:
    """The draught of each transit: as reported, or else from its size and loading."""
    types = transits["type"]
    is_light = ~transits["laden"] & type_mask(("tanker", "cargo", "tank_vessel")).take(types)
    estimate = design_draught_m(types, transits["length_m"]) * np.where(is_light, BALLAST_DRAUGHT_SHARE, 1.0)
    estimate = np.maximum(estimate, _TUG_DRAUGHT_M * type_mask(("atb", "itb", "oil_barge")).take(types))
    return np.where(transits["draught_m"] > 0, transits["draught_m"], estimate)


def full_displacement_t(types: Array, length_m: Array, beam_m: Array) -> Array:
    box_m3 = length_m * beam_m * design_draught_m(types, length_m)
    return np.asarray(box_m3 * SEA_WATER_T_PER_M3 * _proportion(types, "block"))


def usual_dwt(types: Array, length_m: Array, beam_m: Array) -> Array:
    """Deadweight as an assumed share of the displacement: less for ships that carry people or gear."""
    share = np.array([0.8 if t.carries_oil or t.group in ("tanker", "cargo") else 0.3 for t in TYPES])
    dwt: Array = share[types] * full_displacement_t(types, length_m, beam_m)
    return dwt


def displacement_t(transits: Array) -> Array:
    """A ship in ballast is assumed to carry 35% of its deadweight."""
    full = np.maximum(
        full_displacement_t(transits["type"], transits["length_m"], transits["beam_m"]), 1.1 * transits["dwt"]
    )
    return np.asarray(full - 0.65 * transits["dwt"] * ~transits["laden"])
