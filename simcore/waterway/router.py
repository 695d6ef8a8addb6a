"""The shortest way by water between two points."""

import math

import numpy as np
import shapely

from simcore.arrays import Array, Floats, Mask
from simcore.compiled import kernel
from simcore.waterway.shore import EXACTLY, Coast, landfall, touch_land

_CLEARANCES_NMI = (0.08, 0.04, 0.015)
_HEADLAND_TOLERANCE_NMI = 0.01
_WRONG_SHORE_NMI = 0.3
# A search that fails takes the square of their number, and cannot be cancelled meanwhile.
_MOST_MARKS = 3000


class Router:
    """A* over points that stand off the land's headlands."""

    def __init__(self, coast: Coast, land: Array) -> None:
        self._coast = coast
        outlines = shapely.orient_polygons(shapely.simplify(land, _HEADLAND_TOLERANCE_NMI, preserve_topology=False))
        points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(outlines)), return_index=True)
        is_start = np.flatnonzero(ring[:-1] == ring[1:])
        onward = points[is_start + 1] - points[is_start]
        onward /= np.maximum(np.hypot(*onward.T), 1e-12)[:, None]
        own = ring[is_start]
        before = np.where(own == np.roll(own, 1), np.arange(len(own)) - 1, np.searchsorted(own, own, side="right") - 1)
        inward = onward[before]
        is_headland = inward[:, 0] * onward[:, 1] - inward[:, 1] * onward[:, 0] > 0.05
        seaward = (inward - onward)[is_headland]
        seaward /= np.hypot(*seaward.T)[:, None]
        corners, marks = points[is_start][is_headland], []
        # As far off as leaves the same again clear beyond, so that a narrow channel keeps its marks.
        for clearance in _CLEARANCES_NMI:
            is_clear = ~touch_land(coast, *(corners + 0.012 * seaward).T, *(corners + 2 * clearance * seaward).T)
            marks.append((corners + clearance * seaward)[is_clear])
            corners, seaward = corners[~is_clear], seaward[~is_clear]
        self.marks = np.concatenate(marks)
        self.marks = self.marks[np.argsort(self.marks[:, 0], kind="stable")]
        self._marks_x = self.marks[:, 0].copy()

    def is_clear(self, a: Array, b: Array) -> bool:
        return not touch_land(self._coast, a[:1], a[1:], b[:1], b[1:])[0]

    def is_on_land(self, points: Floats) -> Mask:
        return touch_land(self._coast, *points.T, *points.T)

    def way_from_shore(self, start: Floats, end: Floats, longest_nmi: float) -> Floats | None:
        """As `way`, but an end may lie just inside the charted shore, as a berth often does."""
        is_ashore = self.is_on_land(np.array([start, end]))
        first, last = (
            self.afloat(point, _WRONG_SHORE_NMI) if ashore else point
            for point, ashore in zip((start, end), is_ashore, strict=True)
        )
        if first is None or last is None:
            return None
        way = self.way(first, last, longest_nmi - math.dist(start, first) - math.dist(last, end))
        if way is None:
            return None
        points = np.vstack([start, way, end])
        return np.asarray(points[np.r_[True, np.diff(points, axis=0).any(axis=1)]])

    def afloat(self, point: Array, reach_nmi: float = 0.6) -> Array | None:
        """The point, or the nearest on the water."""
        radius, angle = np.meshgrid(np.arange(0, reach_nmi, 0.015), np.arange(24) * np.pi / 12, indexing="ij")
        x, y = (point[0] + radius * np.cos(angle)).ravel(), (point[1] + radius * np.sin(angle)).ravel()
        dx, dy = 0.02 * np.cos(angle).ravel(), 0.02 * np.sin(angle).ravel()
        wet = np.flatnonzero(~touch_land(self._coast, x - dx / 2, y - dy / 2, x + dx, y + dy))
        return np.array([x[wet[0]], y[wet[0]]]) if len(wet) else None

    def way(self, start: Array, end: Array, longest_nmi: float) -> Array | None:
        """Its points, ends included; None if there is none so short. Both ends must be afloat."""
        low, high = np.searchsorted(self._marks_x, (start[0] + end[0]) / 2 + np.array([-0.5, 0.5]) * longest_nmi)
        near = self.marks[low:high]
        via_nmi = np.hypot(*(near - start).T) + np.hypot(*(near - end).T)
        is_near = via_nmi <= longest_nmi
        if is_near.sum() > _MOST_MARKS:
            is_near = via_nmi < np.partition(via_nmi, _MOST_MARKS)[_MOST_MARKS]
        nodes = np.concatenate([[start, end], near[is_near]])
        came_from = np.zeros(len(nodes), np.int64)
        if not _search(self._coast, nodes, float(longest_nmi), np.empty((len(nodes), 3)), came_from):
            return None
        path = [1]
        while path[-1]:
            path.append(came_from[path[-1]])
        return nodes[path[::-1]]


@kernel
def _search(coast: Coast, nodes: Array, longest_nmi: float, scratch: Array, came_from: Array) -> bool:
    """Whether node 1 can be reached from node 0; `came_from` then holds the way back."""
    run, to_go, is_done = scratch[:, 0], scratch[:, 1], scratch[:, 2]
    for i in range(len(nodes)):
        run[i], to_go[i], is_done[i] = math.inf, math.hypot(nodes[i, 0] - nodes[1, 0], nodes[i, 1] - nodes[1, 1]), 0
    node, run[0] = 0, 0.0
    while node != 1:
        is_done[node], best = 1, -1
        for i in range(len(nodes)):
            if is_done[i]:
                continue
            dx, dy = nodes[i, 0] - nodes[node, 0], nodes[i, 1] - nodes[node, 1]
            via = run[node] + math.sqrt(dx * dx + dy * dy)
            is_better = via < run[i] - 1e-9 and via + to_go[i] <= min(longest_nmi, run[1])
            if is_better and landfall(coast, EXACTLY, nodes[node, 0], nodes[node, 1], dx, dy)[0] > 1:
                run[i], came_from[i] = via, node
            if run[i] < math.inf and (best < 0 or run[i] + to_go[i] < run[best] + to_go[best]):
                best = i
        if best < 0:
            return False
        node = best
    return True
