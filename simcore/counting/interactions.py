"""The ferries' counting rule: the first and the second vessel with which a ferry interacts (Pairs 2)."""

import math

from simcore.arrays import Indices, Records
from simcore.compiled import kernel
from simcore.counting.encounters import are_strangers, describe_encounter
from simcore.counting.settings import FerryRules
from simcore.traffic.transits import Tracks, is_near_dock
from simcore.waterway.shore import EXACTLY, Coast, landfall


@kernel
def _interacts(own: Records, other: Records, distance_squared: float, rules: FerryRules) -> bool:
    if distance_squared <= rules.near_nmi**2:
        return True
    dx, dy = other["x"] - own["x"], other["y"] - own["y"]
    east, north = other["east_kn"] - own["east_kn"], other["north_kn"] - own["north_kn"]
    # The time to the closest approach, times the square of the relative speed.
    closing, speed_squared = -(dx * east + dy * north), east * east + north * north
    return bool(
        0 < closing <= rules.passing_h * speed_squared
        and (dx * north - dy * east) ** 2 < rules.passing_nmi**2 * speed_squared
    )


@kernel
def find_interactions(
    states: Records,
    first_state: Indices,
    focus_states: Indices,
    snapshots: Indices,
    tracks: Tracks,
    transits: Records,
    partner_keys: Indices,
    coast: Coast,
    rules: FerryRules,
    firsts: Records,
    seconds: Records,
) -> int:
    """Fill in a row of `firsts` and of `seconds` for each moment with an interaction, and return their number."""
    count, reach_squared = 0, max(rules.far_nmi, rules.near_nmi) ** 2
    for moment, focus_state in enumerate(focus_states):
        own = states[focus_state]
        is_at_berth = is_near_dock(tracks, transits, own["transit"], own["x"], own["y"], rules.berth_nmi)
        first, second, first_squared, second_squared = -1, -1, reach_squared, reach_squared
        for index in range(first_state[snapshots[moment]], first_state[snapshots[moment] + 1]):
            other = states[index]
            dx, dy = other["x"] - own["x"], other["y"] - own["y"]
            squared = dx * dx + dy * dy
            if squared >= second_squared or not _interacts(own, other, squared, rules):
                continue
            if not are_strangers(transits, partner_keys, own["transit"], other["transit"]):
                continue
            if is_at_berth and is_near_dock(
                tracks, transits, other["transit"], other["x"], other["y"], rules.berth_nmi
            ):
                continue
            if landfall(coast, EXACTLY, own["x"], own["y"], dx, dy)[0] <= 1:
                continue
            if squared < first_squared:
                first, second, first_squared, second_squared = index, first, squared, first_squared
            else:
                second, second_squared = index, squared
        if first >= 0:
            describe_encounter(firsts[count], moment, own, states[first])
            seconds[count]["moment"], seconds[count]["other"], seconds[count]["distance_nmi"] = moment, -1, math.inf
            if second >= 0:
                describe_encounter(seconds[count], moment, own, states[second])
            count += 1
    return count
