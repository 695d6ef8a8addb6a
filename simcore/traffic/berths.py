"""Telling berths from anchorages by how ships lie at them: still, time after time, without swinging."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from simcore.arrays import Floats, Indices, Mask, Polygons, Records
from simcore.threads import shared_map
from simcore.traffic.cleaning import AT_ANCHOR, MOORED
from simcore.waterway.outlines import are_on_land, coast_tree

# A place where a vessel stopped, or where it slowed down and fell silent.
HALT = np.dtype(
    [
        ("xy", "f8", 2),
        ("minutes", "f8"),  # How long it is known to have lain there.
        ("is_still", "?"),
        ("is_swinging", "?"),  # With neither of the two, there is no telling.
        ("status", "u1"),  # What it mostly reported, if at anchor or moored.
    ]
)
# A moored ship's fixes scatter by less; an anchored ship's antenna sweeps a circle several times as wide.
_STILL_NMI = 0.012
_STILL_SHARE, _SWINGING_SHARE = 0.7, 0.4
_SHORTEST_SWING_MINUTES = 45
# Even an anchored ship may lie still for a while, so a shorter stay counts as part of one.
_WHOLE_STAY_MINUTES = 30
_TIME_AFTER_TIME = 3
_LONG_STAYS, _LONG_STAYS_MINUTES = 2, 360
# Antennas lie this far apart at one berth, as ships differ in length and lie either way round.
_ONE_BERTH_NMI = 0.1
_LONGEST_PIER_NMI = 0.6
_ALONGSIDE_NMI = 0.03
_ONE_DOCK_NMI = 0.3
_PARTS = 8


def how_they_lay(x: Floats, y: Floats, minutes: Floats) -> tuple[Mask, Mask]:
    """Which stops were still, and which swung. Each has a row of positions at even intervals."""
    off_nmi = np.hypot(x - np.median(x, axis=1, keepdims=True), y - np.median(y, axis=1, keepdims=True))
    share_in_place = (off_nmi <= _STILL_NMI).mean(axis=1)
    return share_in_place >= _STILL_SHARE, (share_in_place < _SWINGING_SHARE) & (minutes >= _SHORTEST_SWING_MINUTES)


def are_at_berths(halts: Records, land: Polygons, dock_nmi: float) -> Mask:
    """Which halts are at a berth. Where too few ships have lain to tell, the shore and their status decide."""
    off_shore, status = _distance_to_land(halts["xy"], land), halts["status"]
    seems_moored = np.select(
        [status == MOORED, status == AT_ANCHOR],
        [off_shore <= max(_LONGEST_PIER_NMI, dock_nmi), (off_shore <= _ALONGSIDE_NMI) & halts["is_still"]],
        (off_shore <= dock_nmi) & ~halts["is_swinging"],
    )
    is_still = halts["is_still"] & (status != AT_ANCHOR)
    rides_at_anchor = (halts["is_swinging"] & (status != MOORED)) | ((status == AT_ANCHOR) & ~seems_moored)
    weight = np.minimum(halts["minutes"] / _WHOLE_STAY_MINUTES, 1)
    evidence = np.column_stack([is_still * weight, is_still * halts["minutes"], rides_at_anchor * weight])
    still, still_minutes, riding = _summed_nearby(halts["xy"], evidence).T
    is_often = (still >= _TIME_AFTER_TIME) | ((still >= _LONG_STAYS) & (still_minutes >= _LONG_STAYS_MINUTES))
    is_berth = is_often & (still >= 2 * riding)
    is_anchorage = (riding >= _TIME_AFTER_TIME) & (riding >= 2 * still) & (status != MOORED) & ~is_still
    return np.asarray(is_berth | (seems_moored & ~is_anchorage))


def _summed_nearby(xy: Floats, values: Floats) -> Floats:
    """For each point, the sum of the rows of `values` at one berth with it."""
    # A ferry's slip has thousands of halts, too many to pair, so those at one spot are summed first.
    spots, spot = np.unique(np.rint(xy / _STILL_NMI), axis=0, return_inverse=True)
    sums = np.zeros((len(spots), values.shape[1]))
    np.add.at(sums, spot, values)
    one, other = KDTree(spots).query_pairs(_ONE_BERTH_NMI / _STILL_NMI, output_type="ndarray").T
    nearby = sums.copy()
    np.add.at(nearby, np.r_[one, other], sums[np.r_[other, one]])
    return np.asarray(nearby[spot])


def _distance_to_land(xy: Floats, land: Polygons) -> Floats:
    coast = coast_tree(land)

    def of_part(part: Floats) -> Floats:
        distance = np.full(len(part), np.inf)
        (point, _), nearest = coast.query_nearest(shapely.points(part), return_distance=True, all_matches=False)
        distance[point] = nearest
        return distance

    distance, is_afloat = np.zeros(len(xy)), ~are_on_land(xy, land)
    distance[is_afloat] = np.concatenate(shared_map(of_part, np.array_split(xy[is_afloat], _PARTS), None))
    return distance


def docks_of(xy: Floats) -> tuple[Floats, Indices]:
    """Docks, busiest first, and the dock of each berthing."""
    tree = KDTree(xy)
    dock = np.full(len(xy), -1)
    centres: list[Floats] = []
    for seed in np.argsort(-tree.query_ball_point(xy, _ONE_DOCK_NMI, return_length=True, workers=-1), kind="stable"):
        if dock[seed] < 0:
            near = np.array(tree.query_ball_point(xy[seed], _ONE_DOCK_NMI))
            near = near[dock[near] < 0]
            dock[near] = len(centres)
            centres.append(np.median(xy[near], axis=0))
    return np.reshape(centres, (-1, 2)), dock
