"""Distances by water from one point to all others."""

import math

import numpy as np
import scipy

from simcore.arrays import Array
from simcore.waterway.grid import grid_over
from simcore.waterway.nearest import water_points
from simcore.waterway.per_chart import once_per_chart
from simcore.waterway.router import Router
from simcore.waterway.shore import index_coast, touch_land
from simcore.waterway.waterway import Geography

_WIDEST_CELL_NMI, _MOST_CELLS = 0.5, 400_000
# Far enough for a knight's move, which keeps a way in open water within 3% of the straight line.
_LINK_CELLS = 2.3
_NEAREST = 12
# A berth often lies on charted land.
BERTH_NMI = 1.0
_STARTS_KEPT = 32


class Seaway:
    """A net of straight legs that touch no land. Its nodes are a point in each wet cell, then marks off headlands."""

    def __init__(self, geography: Geography) -> None:
        from scipy.spatial import KDTree

        own = geography.grid
        cell_nmi = max(min(own.cell_nmi, _WIDEST_CELL_NMI), own.cell_nmi * math.sqrt(own.size / _MOST_CELLS))
        self.grid = own if cell_nmi == own.cell_nmi else grid_over(own.bounds, cell_nmi)
        self._counting_grid, self._coast = own, index_coast(self.grid, geography.land)
        points = np.column_stack(water_points(self._coast))
        self.cells = np.flatnonzero(~self._is_barred(points, points))
        """The cell of each of the first nodes."""
        marks = Router(self._coast, geography.land).marks if len(geography.land) else np.zeros((0, 2))
        marks = marks[np.unique(np.floor(marks * 4 / cell_nmi), axis=0, return_index=True)[1]]
        self.points = np.concatenate([points[self.cells], marks])
        self._tree = KDTree(self.points, balanced_tree=False)
        pairs = self._tree.query_pairs(_LINK_CELLS * cell_nmi, output_type="ndarray").astype(np.int32)
        a, b = pairs[~self._is_barred(self.points[pairs[:, 0]], self.points[pairs[:, 1]])].T
        nmi = np.hypot(*(self.points[a] - self.points[b]).T) + 1e-9
        self._legs = scipy.sparse.csr_array(
            (np.r_[nmi, nmi], (np.r_[a, b], np.r_[b, a])), shape=(len(self.points),) * 2
        )
        self._recent: dict[tuple[float, float, float], Array] = {}

    def _is_barred(self, a: Array, b: Array) -> Array:
        return touch_land(self._coast, a[:, 0], a[:, 1], b[:, 0], b[:, 1])

    def _ways_in(self, x: float, y: float) -> tuple[Array, Array]:
        """The nodes at which a vessel here joins the net, and how far off they are."""
        nmi, nodes = map(np.asarray, self._tree.query([x, y], _NEAREST))
        is_near = nmi <= max(BERTH_NMI, _LINK_CELLS * self.grid.cell_nmi)
        nmi, nodes = nmi[is_near], nodes[is_near]
        joined = ~self._is_barred(np.tile([x, y], (len(nodes), 1)), self.points[nodes])
        if not joined.any():
            joined = (np.arange(len(nodes)) == 0) & (nmi <= BERTH_NMI)
        return nodes[joined], nmi[joined]

    def is_by_water(self, x: float, y: float) -> bool:
        return bool(len(self._ways_in(x, y)[0]))

    def distances_from(self, x: float, y: float, longest_nmi: float) -> Array:
        """To each node; infinite where there is no way so short."""
        key, legs = (x, y, longest_nmi), self._legs
        if (found := self._recent.get(key)) is None:
            nodes, nmi = self._ways_in(x, y)
            start, ends = len(self.points), np.append(legs.indptr, legs.nnz + len(nodes)).astype(np.int32)
            joined = scipy.sparse.csr_array(
                (np.r_[legs.data, nmi + 1e-9], np.r_[legs.indices, nodes.astype(np.int32)], ends),
                shape=(start + 1,) * 2,
            )
            found = scipy.sparse.csgraph.dijkstra(joined, indices=[start], limit=longest_nmi)[0, :start]
            self._recent = dict([*self._recent.items(), (key, found)][-_STARTS_KEPT:])
        return found

    def distances_between(self, nodes: Array, longest_nmi: float) -> Array:
        """A row of `distances_from` for each of these nodes."""
        return scipy.sparse.csgraph.dijkstra(self._legs, indices=nodes, limit=longest_nmi)

    def nodes_near(self, cells: Array) -> Array:
        """For each of these cells of the counting grid, a row of the nodes about it, nearest first."""
        distinct, index = np.unique(cells, return_inverse=True)
        centres = np.column_stack(self._counting_grid.centres(distinct))
        return np.asarray(self._tree.query(centres, min(_NEAREST, len(self.points)))[1])[index]

    def facing(self, near: Array, x: Array, y: Array) -> Array:
        """Of each row of nodes, the first in sight from (x, y), so as to be on the right side of a spit."""
        origin = np.column_stack([x, y]).astype(float)
        chosen, waiting = near[:, 0].copy(), np.arange(len(near))
        for nodes in near.T:
            chosen[waiting] = nodes[waiting]
            waiting = waiting[self._is_barred(origin[waiting], self.points[nodes[waiting]])]
        # Round a corner, none is in sight.
        off_nmi = np.linalg.norm(self.points[near[waiting]] - origin[waiting, None], axis=2)
        chosen[waiting] = near[waiting, off_nmi.argmin(axis=1)]
        return chosen


seaway_of = once_per_chart(Seaway)
