"""Slowing ships inside an area."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.traffic.measures import SpeedLimit
from simcore.traffic.transits import Traffic, make_tracks
from simcore.traffic.visits import visits


def limited(traffic: Traffic, measure: SpeedLimit, outline: BaseGeometry) -> Traffic:
    """Ships leave when they would have, and arrive later."""
    chosen = measure.vessels.members(traffic)
    inside = visits(traffic, chosen, outline)
    too_fast = np.zeros(len(traffic), bool)
    too_fast[np.repeat(np.arange(len(traffic)), traffic.sizes)[:-1][_extra_minutes(traffic, measure) > 0]] = True
    crossing = too_fast[inside.transit]
    if not crossing.any():
        return traffic
    split = _with_points(
        traffic, np.tile(inside.transit[crossing], 2), np.r_[inside.enters[crossing], inside.leaves[crossing]]
    )
    first, minute, x, y = split.tracks
    extra = _extra_minutes(split, measure)
    legs = np.flatnonzero(np.repeat(chosen & too_fast, split.sizes)[:-1])
    is_inside = np.zeros(len(extra), bool)
    is_inside[legs] = shapely.intersects_xy(outline, (x[legs] + x[legs + 1]) / 2, (y[legs] + y[legs + 1]) / 2)
    is_inside[first[1:-1] - 1] = False
    extra = _in_whole_minutes(extra * is_inside, np.cumsum(~is_inside))
    if not extra.any():
        return traffic
    lost = np.concatenate([[0], np.cumsum(extra)])
    return replace(
        split, tracks=split.tracks._replace(minute=minute + (lost - np.repeat(lost[first[:-1]], split.sizes)))
    )


def _in_whole_minutes(extra: Array, visit: Array) -> Array:
    """Each visit's loss rounded, so that beyond it a ship is counted at the very places where it would have been.

    Otherwise the snapshots fall elsewhere along its track, and chance changes its risk far from the area.
    """
    total = np.bincount(visit, extra)
    return np.asarray(extra * (np.rint(total) / np.maximum(total, 1e-12))[visit])


def _extra_minutes(traffic: Traffic, measure: SpeedLimit) -> Array:
    """How much longer each leg would take at the limit; 0 between transits."""
    first, minute, x, y = traffic.tracks
    extra: Array = np.maximum(60 * np.hypot(np.diff(x), np.diff(y)) / measure.limit_kn - np.diff(minute), 0)
    extra[first[1:-1] - 1] = 0
    return extra


def _with_points(traffic: Traffic, transit: Array, minute: Array) -> Traffic:
    """The same tracks, with a point added at each (transit, minute) that has none."""
    tracks = traffic.tracks
    # One ascending clock for all tracks lets numpy search and interpolate them at once.
    offset = np.cumsum(np.r_[0, (traffic.end - traffic.start)[:-1] + 1]) - traffic.start
    clock, wanted = tracks.minute + np.repeat(offset, traffic.sizes), minute + offset[transit]
    order = np.argsort(wanted)
    wanted, minute, transit = wanted[order], minute[order], transit[order]
    before = np.clip(np.searchsorted(clock, wanted), 1, len(clock) - 1)
    is_new = np.minimum(clock[before] - wanted, wanted - clock[before - 1]) > 0.01
    before, wanted = before[is_new], wanted[is_new]
    x, y = (np.insert(values, before, np.interp(wanted, clock, values)) for values in (tracks.x, tracks.y))
    sizes = traffic.sizes + np.bincount(transit[is_new], minlength=len(traffic))
    seen = None if traffic.seen is None else np.insert(traffic.seen, before, traffic.seen[before - 1])
    return replace(
        traffic, tracks=make_tracks(sizes, np.insert(tracks.minute, before, minute[is_new]), x, y), seen=seen
    )
