"""The shortest way by water between two points."""

import heapq
import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from simcore.arrays import Array
from simcore.waterway.shore import Coast, touch_land

_CLEARANCES_NMI = (0.08, 0.04, 0.015)
_HEADLAND_TOLERANCE_NMI = 0.01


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
        self._marks = np.concatenate(marks)
        self._tree = KDTree(self._marks)

    def is_clear(self, a: Array, b: Array) -> bool:
        return not touch_land(self._coast, a[:1], a[1:], b[:1], b[1:])[0]

    def afloat(self, point: Array, reach_nmi: float = 0.6) -> Array | None:
        """The point, or the nearest on the water."""
        radius, angle = np.meshgrid(np.arange(0, reach_nmi, 0.015), np.arange(24) * np.pi / 12, indexing="ij")
        x, y = (point[0] + radius * np.cos(angle)).ravel(), (point[1] + radius * np.sin(angle)).ravel()
        dx, dy = 0.02 * np.cos(angle).ravel(), 0.02 * np.sin(angle).ravel()
        wet = np.flatnonzero(~touch_land(self._coast, x - dx / 2, y - dy / 2, x + dx, y + dy))
        return np.array([x[wet[0]], y[wet[0]]]) if len(wet) else None

    def way(self, start: Array, end: Array, longest_nmi: float) -> Array | None:
        """Its points, ends included; None if there is none so short."""
        if self.is_clear(start, end):
            return np.array([start, end])
        near = self._marks[self._tree.query_ball_point((start + end) / 2, longest_nmi / 2, return_sorted=True)].reshape(
            -1, 2
        )
        nodes = np.vstack([start, end, near[np.hypot(*(near - start).T) + np.hypot(*(near - end).T) <= longest_nmi]])
        to_go = np.hypot(*(nodes - end).T)
        run, came_from = np.full(len(nodes), math.inf), np.zeros(len(nodes), int)
        run[0], queue = 0, [(to_go[0], 0)]
        while queue:
            estimate, node = heapq.heappop(queue)
            if node == 1:
                path = [1]
                while path[-1]:
                    path.append(came_from[path[-1]])
                return nodes[path[::-1]]
            if estimate > run[node] + to_go[node]:
                continue
            via = run[node] + np.hypot(*(nodes - nodes[node]).T)
            better = np.flatnonzero((via < run - 1e-9) & (via + to_go <= min(longest_nmi, run[1])))
            seen = better[~touch_land(self._coast, *np.tile(nodes[node], (len(better), 1)).T, *nodes[better].T)]
            run[seen], came_from[seen] = via[seen], node
            for each in seen.tolist():
                heapq.heappush(queue, (run[each] + to_go[each], each))
        return None
