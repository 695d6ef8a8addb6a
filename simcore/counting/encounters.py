"""Which other vessels a focus vessel meets (Oil 3.3)."""

import math

import numpy as np

from simcore.arrays import Indices, Mask, Records
from simcore.compiled import kernel
from simcore.counting.settings import Rules
from simcore.traffic.transits import are_partners
from simcore.waterway.shore import EXACTLY, Coast, landfall

_STOPPED_KN = 0.05
FASTEST_TUG_KN = 16.0


@kernel
def are_strangers(transits: Records, partner_keys: Indices, a: int, b: int) -> bool:
    """Whether two transits are of different ships that do not keep company."""
    return bool(transits[a]["ship"] != transits[b]["ship"]) and not are_partners(partner_keys, len(transits), a, b)


@kernel
def _ahead_h(own: Records, other: Records) -> float:
    """How much sooner the other vessel is at the point where their tracks cross; infinite if they never do."""
    dx, dy = other["x"] - own["x"], other["y"] - own["y"]
    turn = own["east_kn"] * other["north_kn"] - own["north_kn"] * other["east_kn"]
    runs = (dx * other["north_kn"] - dy * other["east_kn"]) - (dx * own["north_kn"] - dy * own["east_kn"])
    return math.inf if turn == 0 else np.float64(runs / turn)


@kernel
def describe_encounter(encounter: Records, moment: int, own: Records, other: Records) -> None:
    east, north, other_east, other_north = own["east_kn"], own["north_kn"], other["east_kn"], other["north_kn"]
    other_speed = math.hypot(other_east, other_north)
    angle = math.atan2(abs(east * other_north - north * other_east), east * other_east + north * other_north)
    encounter["moment"], encounter["other"], encounter["other_cell"] = moment, other["transit"], other["cell"]
    encounter["distance_nmi"] = math.hypot(other["x"] - own["x"], other["y"] - own["y"])
    encounter["other_speed_kn"] = other_speed
    encounter["course_difference_deg"] = math.degrees(angle) if other_speed > _STOPPED_KN else math.nan
    encounter["passes_ahead"] = _ahead_h(own, other) > 0


@kernel
def find_encounters(
    states: Records,
    first_state: Indices,
    focus_states: Indices,
    snapshots: Indices,
    transits: Records,
    partner_keys: Indices,
    coast: Coast,
    rules: Rules,
    first_moment: int,
    encounters: Records,
) -> tuple[int, int]:
    """Fill `encounters` while they have room for all of a moment's. Returns their number, and the next moment."""
    count = 0
    for moment in range(first_moment, len(focus_states)):
        others = states[first_state[snapshots[moment]] : first_state[snapshots[moment] + 1]]
        if count + len(others) > len(encounters):
            return count, moment
        own = states[focus_states[moment]]
        east, north = own["east_kn"], own["north_kn"]
        speed = math.hypot(east, north)
        radius_squared = (speed * rules.circle_h) ** 2
        for other in others:
            dx, dy = other["x"] - own["x"], other["y"] - own["y"]
            other_east, other_north = other["east_kn"], other["north_kn"]
            turn = east * other_north - north * other_east
            within = dx * dx + dy * dy <= radius_squared
            # The other vessel's time to the focus vessel's track, times `turn`: most pairs end here.
            other_run = dx * north - dy * east
            if not within and (abs(other_run) > rules.crossing_h * abs(turn) or other_run * turn < 0):
                continue
            if not within and (turn == 0 or abs(speed * _ahead_h(own, other)) > rules.crossing_nmi):
                continue
            if not are_strangers(transits, partner_keys, own["transit"], other["transit"]):
                continue
            if landfall(coast, EXACTLY, own["x"], own["y"], dx, dy)[0] <= 1:
                continue
            describe_encounter(encounters[count], moment, own, other)
            count += 1
    return count, len(focus_states)


@kernel
def count_tugs_in_company(
    states: Records,
    first_state: Indices,
    focus_states: Indices,
    snapshots: Indices,
    is_tug: Mask,
    partner_keys: Indices,
    near_nmi: float,
    moments: Records,
) -> None:
    for moment, focus_state in enumerate(focus_states):
        own = states[focus_state]
        for other in states[first_state[snapshots[moment]] : first_state[snapshots[moment] + 1]]:
            a, b = own["transit"], other["transit"]
            dx, dy = other["x"] - own["x"], other["y"] - own["y"]
            is_near = abs(dx) <= near_nmi and is_tug[b] and math.hypot(dx, dy) <= near_nmi
            if is_near and are_partners(partner_keys, len(is_tug), a, b):
                moments[moment]["tugs_in_company"] += 1


@kernel
def find_free_tugs(
    states: Records,
    first_state: Indices,
    snapshots: Indices,
    is_free_tug: Mask,
    coast: Coast,
    tugs: Indices,
    moments: Records,
) -> None:
    """Note, for each drift that ends, the nearest free tug that has the ship in sight. `tugs` is room to work."""
    listed_for, count = -1, 0
    for row, moment in enumerate(moments):
        if math.isnan(moment["drift_h"]):
            continue
        if snapshots[row] != listed_for:
            listed_for, count = snapshots[row], 0
            for state in range(first_state[listed_for], first_state[listed_for + 1]):
                tugs[count] = state
                count += is_free_tug[states[state]["transit"]]
        x, y, nearest = np.float64(moment["x"]), np.float64(moment["y"]), FASTEST_TUG_KN * moment["drift_h"]
        for state in tugs[:count]:
            tug = states[state]
            nmi = math.sqrt((tug["x"] - moment["drift_x"]) ** 2 + (tug["y"] - moment["drift_y"]) ** 2)
            if nmi >= nearest or tug["transit"] == moment["transit"]:
                continue
            if landfall(coast, EXACTLY, x, y, tug["x"] - x, tug["y"] - y)[0] > 1:
                nearest = moment["free_tug_nmi"] = max(nmi, 1e-3)
