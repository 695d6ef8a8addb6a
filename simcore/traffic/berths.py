"""Telling berths from anchorages by how ships lie at them: still, time after time, without swinging."""

import numpy as np
from scipy.spatial import KDTree

from simcore.arrays import Counts, Floats, Indices, Mask, Polygons, Records
from simcore.traffic.cleaning import AT_ANCHOR, MOORED
from simcore.waterway.outlines import distance_to_land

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
ONE_DOCK_NMI = 0.3


def how_they_lay(x: Floats, y: Floats, minutes: Floats) -> tuple[Mask, Mask]:
    """Which stops were still, and which swung. Each has a row of positions at even intervals."""
    off_nmi = np.hypot(x - np.median(x, axis=1, keepdims=True), y - np.median(y, axis=1, keepdims=True))
    share_in_place = (off_nmi <= _STILL_NMI).mean(axis=1)
    return share_in_place >= _STILL_SHARE, (share_in_place < _SWINGING_SHARE) & (minutes >= _SHORTEST_SWING_MINUTES)


def are_at_berths(halts: Records, land: Polygons, dock_nmi: float) -> Mask:
    """Which halts are at a berth. Where too few ships have lain to tell, the shore and their status decide."""
    status = halts["status"]
    # The shore is slow to measure, and most halts are at berths that need no such evidence.
    seems_moored = _seem_moored(halts, status == AT_ANCHOR, land, dock_nmi)
    is_still = halts["is_still"] & (status != AT_ANCHOR)
    rides_at_anchor = (halts["is_swinging"] & (status != MOORED)) | ((status == AT_ANCHOR) & ~seems_moored)
    weight = np.minimum(halts["minutes"] / _WHOLE_STAY_MINUTES, 1)
    evidence = np.column_stack([is_still * weight, is_still * halts["minutes"], rides_at_anchor * weight])
    still, still_minutes, riding = _summed_nearby(halts["xy"], evidence).T
    is_often = (still >= _TIME_AFTER_TIME) | ((still >= _LONG_STAYS) & (still_minutes >= _LONG_STAYS_MINUTES))
    is_berth = is_often & (still >= 2 * riding)
    is_anchorage = (riding >= _TIME_AFTER_TIME) & (riding >= 2 * still) & (status != MOORED) & ~is_still
    seems_moored |= _seem_moored(halts, (status != AT_ANCHOR) & ~is_berth & ~is_anchorage, land, dock_nmi)
    return np.asarray(is_berth | (seems_moored & ~is_anchorage))


def _seem_moored(halts: Records, is_asked: Mask, land: Polygons, dock_nmi: float) -> Mask:
    """Which of the halts asked about seem so, by the shore and their status."""
    off_shore, status = np.full(len(halts), np.inf), halts["status"]
    if is_asked.any():
        off_shore[is_asked] = distance_to_land(halts["xy"][is_asked], land)
    seem_so: Mask = np.select(
        [status == MOORED, status == AT_ANCHOR],
        [off_shore <= max(_LONGEST_PIER_NMI, dock_nmi), (off_shore <= _ALONGSIDE_NMI) & halts["is_still"]],
        (off_shore <= dock_nmi) & ~halts["is_swinging"],
    )
    return seem_so


def _spots(xy: Floats, size_nmi: float) -> tuple[Floats, Indices]:
    """The squares of that size in which points lie, counted from the origin, and the square of each point."""
    column, row = np.rint(xy / size_nmi).T
    spots, spot = np.unique(column + 1j * row, return_inverse=True)
    return np.column_stack([spots.real, spots.imag]), spot


def _summed_nearby(xy: Floats, values: Floats) -> Floats:
    """For each point, the sum of the rows of `values` at one berth with it."""
    # A ferry's slip has thousands of halts, too many to pair, so those at one spot are summed first.
    spots, spot = _spots(xy, _STILL_NMI)
    sums = np.zeros((len(spots), values.shape[1]))
    np.add.at(sums, spot, values)
    one, other = KDTree(spots).query_pairs(_ONE_BERTH_NMI / _STILL_NMI, output_type="ndarray").T
    nearby = sums.copy()
    np.add.at(nearby, np.r_[one, other], sums[np.r_[other, one]])
    return np.asarray(nearby[spot])


def _berthings_about(tree: KDTree) -> Counts:
    """For each berthing, the number at one dock with it. Where all in a spot have the same, they are counted once."""
    spots, spot = _spots(tree.data, _STILL_NMI)
    least, most = (
        tree.query_ball_point(spots * _STILL_NMI, ONE_DOCK_NMI + margin, return_length=True, workers=-1)[spot]
        for margin in (-0.75 * _STILL_NMI, 0.75 * _STILL_NMI)
    )
    is_open = least < most
    least[is_open] = tree.query_ball_point(tree.data[is_open], ONE_DOCK_NMI, return_length=True, workers=-1)
    return np.asarray(least)


def docks_of(xy: Floats) -> tuple[Floats, Indices]:
    """Docks, busiest first, and the dock of each berthing."""
    tree = KDTree(xy)
    dock = np.full(len(xy), -1)
    centres: list[Floats] = []
    for seed in np.argsort(-_berthings_about(tree), kind="stable"):
        if dock[seed] < 0:
            near = np.array(tree.query_ball_point(xy[seed], ONE_DOCK_NMI))
            near = near[dock[near] < 0]
            dock[near] = len(centres)
            centres.append(np.median(xy[near], axis=0))
    return np.reshape(centres, (-1, 2)), dock
