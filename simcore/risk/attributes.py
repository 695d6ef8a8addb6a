"""From a scenario's facts to the attributes that the experts judged (App D Tables D-2 to D-5)."""

import math
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, distinct
from simcore.counting.scenarios import Scenarios
from simcore.risk.scales import (
    CROSSING_ASTERN,
    CROSSING_BOW,
    HOOKUP_LEVELS,
    MEETING,
    OVERTAKING,
    TUG_CARGO_LEVELS,
    WORST_WIND_KN,
    Scales,
)
from simcore.traffic.vessels import CLASS_OF_TYPE, TYPES, VesselClass, type_mask
from simcore.waterway.waterway import Geography

MODEL_OF_TYPE = type_mask(("tug",)).astype(np.int64)
_HOOKUP_OF_CLASS = {VesselClass.ATB_OR_ITB: 1, VesselClass.TUG_PUSHING_AHEAD: 2, VesselClass.TUG_TOWING_ASTERN: 3}
_HOOKUP_OF_TYPE = np.array([_HOOKUP_OF_CLASS.get(t.vessel_class, 0) for t in TYPES])
_NO_FLOW_KN = 0.01
_CONDITIONS = ("fog", "wind_kn", "wind_off_course_deg", "current_kn", "current_off_course_deg")
Levels = dict[str, tuple[Indices | Mask, tuple[float, ...]]]
"""Holds, for each attribute, its level in every row and the value of each level."""


@dataclass(frozen=True, eq=False)
class Situations:
    """The distinct combinations of attributes, which are far fewer than the scenarios.

    Escorts and tethering are left out: they come in at scoring.
    """

    model: Indices
    """Each situation's model, as an index into `JUDGED_MODELS`."""
    rate_group: Indices
    """Each situation's row of `Rates`."""
    attributes: dict[str, Floats]
    """Each attribute's value in each situation, from 0 (best) to 1 (worst)."""
    of_moment: Indices
    """The situation of each moment, which takes in its nearest encounter if it has one."""
    of_encounter: Indices
    """The situation of each encounter."""
    has_encounter: Mask
    """Marks the moments that have an encounter."""


def encounter_class(encounters: Records, scales: Scales) -> Indices:
    """Classify each encounter as an index into `SCENARIO_LEVELS`. A stopped vessel has no course, so it is met."""
    angle = encounters["course_difference_deg"]
    return np.select(
        [
            np.isnan(angle) | (angle >= 180 - scales.parallel_deg),
            angle <= scales.parallel_deg,
            encounters["passes_ahead"],
        ],
        [MEETING, OVERTAKING, CROSSING_BOW],
        CROSSING_ASTERN,
    )


def current_level(moments: Records | dict[str, Records], scales: Scales) -> Indices:
    """Classify the current at each moment as an index into `CURRENT_LEVELS`."""
    angle = moments["current_off_course_deg"]
    level: Indices = np.where(_is_abeam(angle, scales), 2, angle < 90) * (moments["current_kn"] > _NO_FLOW_KN)
    return level


def _is_abeam(off_course_deg: Floats, scales: Scales) -> Mask:
    abeam: Mask = np.abs(off_course_deg - 90) < 90 - scales.abeam_deg
    return abeam


def _cargo_level(transits: Records) -> Indices:
    """Give each transit's level of cargo: 0 and 1 for a ship in ballast and laden, and from 2 the tugs' levels.

    A laden tow that is no tank vessel is taken to carry bulk cargo.
    """
    level = TUG_CARGO_LEVELS.index
    laden_tow = np.where(type_mask(("tank_vessel",))[transits["type"]], level("oil"), level("bulk cargo"))
    tow = np.where(transits["laden"], laden_tow, level("empty barge"))
    has_barge = _HOOKUP_OF_TYPE[transits["type"]] != HOOKUP_LEVELS.index("no barge")
    return np.where(MODEL_OF_TYPE[transits["type"]], 2 + tow * has_barge, transits["laden"])


def weather_levels(moments: Records | dict[str, Records], scales: Scales) -> Levels:
    is_abeam = _is_abeam(moments["wind_off_course_deg"], scales) & (moments["wind_kn"] > _NO_FLOW_KN)
    return {
        "visibility": (moments["fog"], (0.0, 1.0)),
        "wind_direction": (is_abeam, (0.0, 1.0)),
        "wind_speed": (
            np.minimum(np.rint(moments["wind_kn"]), WORST_WIND_KN).astype(np.uint8),
            tuple(knots / WORST_WIND_KN for knots in range(WORST_WIND_KN + 1)),
        ),
    }


def situations_of(scenarios: Scenarios, transits: Records, geography: Geography, scales: Scales) -> Situations:
    encounters = scenarios.encounters
    moments = {name: scenarios.moments[name].copy() for name in _CONDITIONS}
    no_yes = (0.0, 1.0)
    locations = [scales.zone_locations.get(zone.name, zone.location) for zone in geography.zones] + [None]
    of_transit: Levels = {
        "model": (MODEL_OF_TYPE[transits["type"]], no_yes),
        "direction": (~transits["to_dock"], no_yes),
        "cargo": (_cargo_level(transits), (*no_yes, *scales.tug_cargo)),
        "hookup": (_HOOKUP_OF_TYPE[transits["type"]], scales.hookup),
    }
    of_moment: Levels = {
        "location": (
            geography.zone_of_cell.take(scenarios.column("cell")),
            tuple(scales.location_outside_zones if value is None else value for value in locations),
        ),
        **weather_levels(moments, scales),
        "current": (moments["current_kn"] >= scales.strong_current_kn, no_yes),
        "current_direction": (current_level(moments, scales), scales.current_direction),
    }
    # Level 0 of these is "no encounter".
    of_encounter: Levels = {
        "vessel_type": (1 + CLASS_OF_TYPE[transits["type"][encounters["other"]]], (0.0, *scales.vessel_type)),
        "scenario": (1 + encounter_class(encounters, scales), (0.0, *scales.scenario)),
        "proximity": (encounters["distance_nmi"] < scales.close_nmi, no_yes),
    }
    transit_key = packed(np.zeros(len(transits), np.int64), of_transit)
    # Numbered afresh before the encounters' digits are added, the keys stay close together.
    conditions, moment_key = distinct(packed(transit_key.take(scenarios.column("transit")), of_moment))
    encounter_key = packed(moment_key[encounters["moment"]], of_encounter)
    encounter_levels = math.prod(len(values) for _, values in of_encounter.values())
    moment_key *= encounter_levels
    met, nearest = _nearest_encounters(encounters)
    moment_key[met] = encounter_key[nearest]

    keys, situation = distinct(np.concatenate([moment_key, encounter_key]))
    attributes = unpacked(keys, of_encounter) | unpacked(conditions[keys // encounter_levels], of_transit | of_moment)
    has_encounter = np.zeros(len(moment_key), bool)
    has_encounter[met] = True
    model = attributes.pop("model").astype(np.int64)
    return Situations(
        model, model, attributes, situation[: len(moment_key)], situation[len(moment_key) :], has_encounter
    )


def _nearest_encounters(encounters: Records) -> tuple[Indices, Indices]:
    """Find the moments that have an encounter, and the nearest encounter of each (the first, if two are as near)."""
    moment, distance = encounters["moment"], encounters["distance_nmi"]
    is_first = np.diff(moment, prepend=-1) != 0
    least = np.minimum.reduceat(distance, np.flatnonzero(is_first))
    nearest = np.flatnonzero(distance == least[np.cumsum(is_first) - 1])
    return moment[is_first], nearest[np.diff(moment[nearest], prepend=-1) != 0]


def packed(key: Indices, attributes: Levels) -> Indices:
    """Append each attribute's level to `key` as a digit, so that rows with equal keys have equal attributes."""
    key = key.astype(np.int64)
    for level, values in attributes.values():
        key *= len(values)
        key += level
    return key


def unpacked(keys: Indices, attributes: Levels) -> dict[str, Floats]:
    """Read the value of each attribute back from keys that `packed` made."""
    found = {}
    for name, (_, values) in reversed(attributes.items()):
        keys, level = np.divmod(keys, len(values))
        found[name] = np.array(values, float)[level]
    return found
