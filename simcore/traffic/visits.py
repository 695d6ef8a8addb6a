"""When each transit is inside an area."""

from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array, offsets
from simcore.compiled import kernel
from simcore.traffic.transits import Tracks, Traffic
from simcore.waterway.outlines import edges_of, polygons_in


class Visits(NamedTuple):
    """In order of transit, then of time."""

    transit: Array
    enters: Array
    leaves: Array
    first: Array
    """Where each transit's visits begin."""


def visits(traffic: Traffic, chosen: Array, outline: BaseGeometry) -> Visits:
    """Of the transits marked in `chosen`."""
    edges = edges_of(polygons_in(outline))
    transits = np.flatnonzero(chosen & ~traffic.transits["anchored"])
    room, found = -1, 2 * len(transits)
    while found > room:
        room, events = found, np.empty((found, 2))
        found = _boundary_events(traffic.tracks, transits, edges, np.array(outline.bounds), events)
    transit, minute = events[np.lexsort((events[:found, 1], events[:found, 0]))].T
    visitor = transit[::2].astype(np.int64)
    return Visits(
        visitor, minute[::2].copy(), minute[1::2].copy(), offsets(np.bincount(visitor, minlength=len(traffic)))
    )


@kernel
def _record(events: Array, count: int, transit: int, minute: float) -> int:
    if count < len(events):
        events[count, 0], events[count, 1] = transit, minute
    return count + 1


@kernel
def _boundary_events(tracks: Tracks, transits: Array, edges: Array, bounds: Array, events: Array) -> int:
    """An even number of (transit, minute) for each transit: its crossings, and its ends if inside."""
    count = 0
    for transit in transits:
        first, last = tracks.first[transit], tracks.first[transit + 1] - 1
        inside = False
        for edge in edges:
            x, y = tracks.x[first], tracks.y[first]
            if (edge[1] > y) != (edge[3] > y) and x < edge[0] + (y - edge[1]) / (edge[3] - edge[1]) * (
                edge[2] - edge[0]
            ):
                inside = not inside
        if inside:
            count = _record(events, count, transit, tracks.minute[first])
        for point in range(first, last):
            x0, y0, x1, y1 = tracks.x[point], tracks.y[point], tracks.x[point + 1], tracks.y[point + 1]
            if max(x0, x1) < bounds[0] or max(y0, y1) < bounds[1] or min(x0, x1) > bounds[2] or min(y0, y1) > bounds[3]:
                continue
            for edge in edges:
                ex, ey = edge[2] - edge[0], edge[3] - edge[1]
                before, after = (ex * (y0 - edge[1]) - ey * (x0 - edge[0]), ex * (y1 - edge[1]) - ey * (x1 - edge[0]))
                one_end = (x1 - x0) * (edge[1] - y0) - (y1 - y0) * (edge[0] - x0)
                other_end = (x1 - x0) * (edge[3] - y0) - (y1 - y0) * (edge[2] - x0)
                if (before > 0) != (after > 0) and (one_end > 0) != (other_end > 0):
                    leg_minutes = tracks.minute[point + 1] - tracks.minute[point]
                    count = _record(
                        events, count, transit, tracks.minute[point] + leg_minutes * before / (before - after)
                    )
                    inside = not inside
        if inside:
            count = _record(events, count, transit, tracks.minute[last])
    return count
