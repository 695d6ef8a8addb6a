"""Legs that cut a corner of land between two fixes."""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np

from simcore.arrays import Array
from simcore.traffic.transits import Traffic, make_tracks
from simcore.waterway.router import Router
from simcore.waterway.shore import Coast, touch_land

# A longer way round would be a guess at where the ship went.
_LONGEST_DETOUR = 1.4


def legs_over_land(traffic: Traffic, coast: Coast) -> Array:
    """Each by its first point."""
    first, _, x, y = traffic.tracks
    over_land = touch_land(coast, x[:-1], y[:-1], x[1:], y[1:])
    over_land[first[1:-1] - 1] = False
    return np.flatnonzero(over_land)


def by_water(traffic: Traffic, coast: Coast, router: Router) -> tuple[Traffic, int, int]:
    """The traffic with such legs led round the land, their number, and the number that stay over land."""
    first, minute, x, y = traffic.tracks
    legs = legs_over_land(traffic, coast)
    ends_afloat = legs[
        ~touch_land(coast, x[legs], y[legs], x[legs], y[legs])
        & ~touch_land(coast, x[legs + 1], y[legs + 1], x[legs + 1], y[legs + 1])
    ]
    ends = np.stack([np.column_stack([x[ends_afloat + end], y[ends_afloat + end]]) for end in (0, 1)], axis=1).astype(
        float
    )
    longest_nmi = _LONGEST_DETOUR * np.hypot(*(ends[:, 1] - ends[:, 0]).T) + 0.1
    before, added = [], [np.empty((0, 3))]
    for leg, (start, end), longest in zip(ends_afloat.tolist(), ends, longest_nmi.tolist(), strict=True):
        if (way := router.way(start, end, longest)) is not None:
            points = way.tolist()
            along = list(accumulate(map(math.dist, points, points[1:])))
            pace = (minute[leg + 1] - minute[leg]) / along[-1]
            added.append(
                np.array(
                    [(minute[leg] + pace * run, *point) for run, point in zip(along, points[1:-1], strict=False)]
                ).reshape(-1, 3)
            )
            before += [leg + 1] * (len(way) - 2)
    sizes = traffic.sizes + np.bincount(np.searchsorted(first, before) - 1, minlength=len(traffic))
    columns = (
        np.insert(old, np.array(before, int), new)
        for old, new in zip((minute, x, y), np.concatenate(added).T, strict=True)
    )
    return replace(traffic, tracks=make_tracks(sizes, *columns), seen=None), len(added) - 1, len(legs) - len(added) + 1
