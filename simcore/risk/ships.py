"""A ship's oil, as an arrangement of box tanks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.traffic.vessels import TYPES, design_draught_m
from simcore.units import OIL_T_PER_M3

_DEEP_DRAFT_FROM_M = 100
_CARGO_SHARE_OF_DWT = 0.95
_DRAUGHT_PER_DEPTH = 0.72
_HEAVY_T_PER_M3, _LIGHT_T_PER_M3 = OIL_T_PER_M3
# Shares of the length, from the stern.
_BUNKERS, _CARGO, _DIESEL = (0.1, 0.2), (0.2, 0.92), (0.92, 0.96)


class Ship(NamedTuple):
    type: int
    length_m: float
    beam_m: float
    dwt: float
    laden: bool
    persistent: bool
    double_hull: bool
    protected_fuel: bool


@dataclass(frozen=True)
class Tank:
    """A box of oil.

    Its extents are shares of the length from the stern, the beam from the struck side and the depth.
    """

    x: tuple[float, float]
    y: tuple[float, float]
    z: tuple[float, float]
    oil_m3: float
    persistent: bool
    t_per_m3: float


@dataclass(frozen=True)
class Arrangement:
    tanks: tuple[Tank, ...]
    depth_m: float
    draught_m: float


def fuel_m3(vessel_type: int, length_m: float) -> tuple[float, float]:
    """Give a vessel's bunkers and diesel, by Oil (18) for deep-draft ships and Oil (19) for tugs."""
    fuel = TYPES[vessel_type].fuel
    if fuel == "deep_draft" and length_m >= _DEEP_DRAFT_FROM_M:
        x = min(max(length_m, 102), 300)
        return 0.256 * length_m**1.76, 421.456 - 7.931 * x + 0.0546 * x**2 - 9.861e-5 * x**3
    if fuel == "tug":
        return 0.0, 9.861e-5 * min(length_m, 40) ** 4.39
    return 0.0, min(0.001 * length_m**3, 400)


def cargo_m3(ship: Ship) -> float:
    if not (ship.laden and TYPES[ship.type].carries_oil):
        return 0.0
    return _CARGO_SHARE_OF_DWT * ship.dwt / (_HEAVY_T_PER_M3 if ship.persistent else _LIGHT_T_PER_M3)


def arrangement_of(ship: Ship) -> Arrangement:
    """Lay out a ship's tanks. Both hulls have the same subdivision, so that a comparison is of the hulls alone."""
    full_draught_m = float(design_draught_m(np.array(ship.type), np.array(ship.length_m)))
    depth_m = full_draught_m / _DRAUGHT_PER_DEPTH
    # MARPOL Annex I Regulation 19.
    side = min(min(max(0.5 + ship.dwt / 20_000, 1), 2) / ship.beam_m, 0.2)
    bottom = min(min(max(ship.beam_m / 15, 1), 2) / depth_m, 0.4)
    tanks = []
    if cargo := cargo_m3(ship):
        inset, floor = (side, bottom) if ship.double_hull else (0.0, 0.0)
        along, abreast = (5, 3) if ship.dwt >= 200_000 else (6, 2)
        x, y = np.linspace(*_CARGO, along + 1).tolist(), np.linspace(inset, 1 - inset, abreast + 1).tolist()
        density = _HEAVY_T_PER_M3 if ship.persistent else _LIGHT_T_PER_M3
        tanks += [
            Tank((x[i], x[i + 1]), (y[j], y[j + 1]), (floor, 1), cargo / along / abreast, ship.persistent, density)
            for i in range(along)
            for j in range(abreast)
        ]
    inset, floor = (side, bottom) if ship.double_hull or ship.protected_fuel else (0.0, 0.0)
    bunkers, diesel = fuel_m3(ship.type, ship.length_m)
    for wing in ((inset, 0.5), (0.5, 1 - inset)):
        tanks.append(Tank(_DIESEL, wing, (floor, 1), diesel / 2, False, 0.85))
        if bunkers:
            tanks.append(Tank(_BUNKERS, wing, (floor, 1), bunkers / 2, True, 0.98))
    return Arrangement(tuple(tanks), depth_m, full_draught_m * (1 if ship.laden else 0.55))
