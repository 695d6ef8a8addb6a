"""Legs between sparse fixes, led by water where their straight line crosses land or a shoal."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, distances_along
from simcore.progress import SILENT, Progress
from simcore.traffic.transits import Traffic, make_tracks
from simcore.traffic.vessels import draught_m
from simcore.waterway.depths import Depths
from simcore.waterway.fairway import NO_DEPTHS, fairway, over_shoals
from simcore.waterway.router import Router
from simcore.waterway.shore import Coast, touch_land

# A longer way round would be a guess at where the ship went, unless its speed on the legs beside says that it went far.
_LONGEST_DETOUR, _LONGEST_SHOWN_BY_SPEED = 1.4, 4.0
_SPEED_TO_SPARE = 1.2
# Between nearer fixes, the ship did pass close to the headland.
_ROOMY_FROM_NMI = 2.5


class Led(NamedTuple):
    """The traffic, and the numbers of legs."""

    traffic: Traffic
    round_land: int
    round_shoals: int
    over_land: int
    """Sparse ones for which there is no way by water."""
    over_shoals: int


def by_water(
    traffic: Traffic, coast: Coast, router: Router, depths: Depths | None = None, progress: Progress = SILENT
) -> Led:
    """Densely observed legs stay as they are, whatever the chart says: the ship did sail them."""
    first, _, x, y = traffic.tracks
    xy, is_sparse = np.column_stack([x, y]).astype(float), ~traffic.is_seen
    is_sparse[first[1:] - 1] = False
    is_sparse &= ~np.repeat(traffic.transits["anchored"] | traffic.transits["modelled"], traffic.sizes)
    legs = np.flatnonzero(is_sparse)
    draughts_m = draught_m(traffic.transits)[np.searchsorted(first, legs, "right") - 1]
    on_land = touch_land(coast, *xy[legs].T, *xy[legs + 1].T)
    on_shoal = over_shoals(depths or NO_DEPTHS, draughts_m, xy[legs], xy[legs + 1]) & ~on_land
    longest_nmi = _longest_ways(traffic, legs)

    ways: dict[int, Floats] = {}
    for index in np.flatnonzero(on_land | on_shoal):
        progress(index / len(legs), "Leading the tracks by water")
        start, end, way = xy[legs[index]], xy[legs[index] + 1], None
        if (depths or np.hypot(*(end - start)) >= _ROOMY_FROM_NMI) and not router.is_on_land(
            np.array([start, end])
        ).any():
            way = fairway(coast, depths or NO_DEPTHS, draughts_m[index], start, end)
        if way is None or distances_along(way)[-1] > longest_nmi[index]:
            way = router.way_from_shore(start, end, longest_nmi[index]) if on_land[index] else None
        if way is not None and len(way) > 2:
            ways[int(legs[index])] = way
    is_led = np.isin(legs, list(ways))
    counts = (int((crosses & outcome).sum()) for outcome in (is_led, ~is_led) for crosses in (on_land, on_shoal))
    return Led(_along_ways(traffic, ways), *counts)


def _longest_ways(traffic: Traffic, legs: Indices) -> Floats:
    first, minute, x, y = traffic.tracks
    nmi, minutes = np.hypot(np.diff(x, append=0), np.diff(y, append=0)), np.diff(minute, append=0)
    nmi_a_minute = nmi / np.maximum(minutes, 1e-9)
    nmi_a_minute[first[1:] - 1] = 0
    by_speed = _SPEED_TO_SPARE * np.maximum(nmi_a_minute[legs - 1], nmi_a_minute[legs + 1]) * minutes[legs]
    return np.asarray(np.clip(by_speed, _LONGEST_DETOUR * nmi[legs], _LONGEST_SHOWN_BY_SPEED * nmi[legs]) + 0.1)


def _along_ways(traffic: Traffic, ways: dict[int, Floats]) -> Traffic:
    """Each of those legs replaced by its way, sailed at a steady speed."""
    first, minute, x, y = traffic.tracks
    added = [np.empty((0, 3))]
    for leg, way in ways.items():
        along = distances_along(way)[1:]
        added.append(
            np.column_stack([minute[leg] + (minute[leg + 1] - minute[leg]) * along[:-1] / along[-1], way[1:-1]])
        )
    before = np.repeat(np.array(list(ways), int) + 1, [len(points) for points in added[1:]])
    sizes = traffic.sizes + np.bincount(np.searchsorted(first, before) - 1, minlength=len(traffic))
    columns = (np.insert(old, before, new) for old, new in zip((minute, x, y), np.concatenate(added).T, strict=True))
    seen = None if traffic.seen is None else np.insert(traffic.seen, before, False)
    return replace(traffic, tracks=make_tracks(sizes, *columns), seen=seen)
