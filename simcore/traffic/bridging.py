"""The silences in a ship's reports, and bridges over those that it plainly sailed through."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from simcore.arrays import Floats, Mask, Records, take_records
from simcore.progress import SILENT, Progress
from simcore.traffic.cleaning import Chains, CleaningSettings
from simcore.waterway.router import Router

SILENCE = np.dtype(
    [
        ("earlier", "i8"),  # The chain that ends as it begins.
        ("later", "i8"),
        ("begins", "f8"),
        ("ends", "f8"),
        ("from_xy", "f8", 2),
        ("to_xy", "f8", 2),
        ("nmi", "f8"),  # In a straight line.
        ("run_nmi", "f8"),  # How far the ship would have gone at the greater of its speeds before and after.
        ("may_be_bridged", "?"),  # As far as can be told without a chart.
    ]
)
UNDER_WAY_KN = 2.0
SPEED_MINUTES = 5.0
# The way by water as a share of the run. Less, and the ship lay somewhere or went elsewhere; more, and it jumped.
_LEAST_SHARE, _MOST_SHARE = 0.6, 1.5
# The straight line may be shorter still, where the way winds.
_LEAST_STRAIGHT_SHARE = 0.3
# After a longer silence a ship has more likely been outside the area than unheard within it.
_LONGEST_SILENCE_MINUTES = 720
_SHIPS_ON_ONE_ID = 3
_BESIDE_A_FIX_NMI, _POINTS_ALONG, _LEAST_SHARE_SAILED = 0.5, 20, 0.9


def silences_of(chains: Chains, settings: CleaningSettings) -> Records:
    """Each silence between two chains of one ship, as a `SILENCE`."""
    fixes, (first, last) = chains.fixes, chains.ends()
    order = np.lexsort((fixes["minute"][first], fixes["ship"][first]))
    first, last = first[order], last[order]
    starts, ends = take_records(fixes, first), take_records(fixes, last)
    longest_minutes = max(_LONGEST_SILENCE_MINUTES, 60 * settings.bridge_hours)

    previous, is_followed = np.full(len(first), -1), np.zeros(len(first), bool)
    for back in range(1, _SHIPS_ON_ONE_ID + 1):
        before, after = ends[:-back], starts[back:]
        minutes, nmi = after["minute"] - before["minute"], np.hypot(after["x"] - before["x"], after["y"] - before["y"])
        follows = (before["ship"] == after["ship"]) & (minutes > 0) & (60 * nmi <= settings.top_speed_kn * minutes)
        earlier = np.flatnonzero(follows & (previous[back:] < 0) & ~is_followed[:-back])
        previous[earlier + back], is_followed[earlier] = earlier, True
    later = np.flatnonzero(previous >= 0)
    later = later[starts["minute"][later] - ends["minute"][previous[later]] <= longest_minutes]
    earlier = previous[later]

    silences = np.zeros(len(later), SILENCE)
    silences["earlier"], silences["later"] = chains.chain[first[earlier]], chains.chain[first[later]]
    silences["begins"], silences["ends"] = ends["minute"][earlier], starts["minute"][later]
    silences["from_xy"] = np.column_stack([ends["x"][earlier], ends["y"][earlier]])
    silences["to_xy"] = np.column_stack([starts["x"][later], starts["y"][later]])
    silences["nmi"] = np.hypot(*(silences["to_xy"] - silences["from_xy"]).T)
    hours = (silences["ends"] - silences["begins"]) / 60

    first_kn, last_kn = chains.speeds_at_ends(first, last, SPEED_MINUTES)
    # A lone fix has no speed but that over the silence on its other side.
    is_lone, made_good_kn = first == last, silences["nmi"] / hours
    last_kn[later[is_lone[later]]] = made_good_kn[is_lone[later]]
    first_kn[earlier[is_lone[earlier]]] = made_good_kn[is_lone[earlier]]
    speed_kn = np.nan_to_num(np.fmax(last_kn[earlier], first_kn[later]))
    silences["run_nmi"] = speed_kn * hours
    fits = (made_good_kn >= _LEAST_STRAIGHT_SHARE * speed_kn) & (made_good_kn <= _MOST_SHARE * speed_kn)
    silences["may_be_bridged"] = fits & (speed_kn >= UNDER_WAY_KN) & (hours <= settings.bridge_hours)
    return silences


def sailed_through(silences: Records, chains: Chains, router: Router, progress: Progress = SILENT) -> Mask:
    """Which silences have a way by water that the ship would have sailed in that time, at the speed that it had."""
    is_bridged, lacks_water = np.zeros((2, len(silences)), bool)
    for index in np.flatnonzero(silences["may_be_bridged"]):
        progress(index / len(silences), "Bridging gaps in the tracks")
        silence = silences[index]
        least_nmi = _LEAST_SHARE * silence["run_nmi"]
        way = router.way_from_shore(silence["from_xy"], silence["to_xy"], _MOST_SHARE * silence["run_nmi"])
        if way is None:
            lacks_water[index] = silence["nmi"] >= least_nmi
        else:
            is_bridged[index] = sum(map(math.dist, way, way[1:])) >= least_nmi
    if lacks_water.any():
        is_bridged[lacks_water] = _in_uncharted_water(silences[lacks_water], chains.fixes, router)
    return is_bridged


def _in_uncharted_water(silences: Records, fixes: Records, router: Router) -> Mask:
    """Which run along a river or canal that the chart lacks: an end lies in it, or ships were heard all along it."""
    shares = np.linspace(0, 1, _POINTS_ALONG)[:, None, None]
    points: Floats = (1 - shares) * silences["from_xy"] + shares * silences["to_xy"]
    is_on_land = router.is_on_land(points.reshape(-1, 2)).reshape(_POINTS_ALONG, -1)
    heard = KDTree(np.column_stack([fixes["x"], fixes["y"]])[:: len(fixes) // 500_000 + 1], balanced_tree=False)
    is_sailed = ~is_on_land | np.isfinite(heard.query(points, distance_upper_bound=_BESIDE_A_FIX_NMI)[0])
    is_all_sailed = is_on_land.any(axis=0) & (is_sailed.mean(axis=0) >= _LEAST_SHARE_SAILED)
    return np.asarray(is_on_land[0] | is_on_land[-1] | is_all_sailed)


def joined(chains: Chains, bridges: Records) -> Chains:
    """The chains with those on either side of each bridge made one."""
    if not len(bridges):
        return chains
    leader = np.arange(chains.chain.max() + 1)
    for earlier, later in bridges[np.argsort(bridges["begins"])][["earlier", "later"]].tolist():
        leader[later] = leader[earlier]
    chain = leader[chains.chain]
    # A later chain has a higher number, so a stable sort keeps the fixes in order of time.
    order = np.argsort(chain, kind="stable")
    return replace(chains, fixes=take_records(chains.fixes, order), chain=chain[order])
