"""Where the bottom is rock, and where it is sediment."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
import scipy
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Floats, Indices, distinct
from simcore.waterway.grid import grid_over
from simcore.waterway.outlines import polygons_in

# Points are looked up by squares of this side, since millions of landfalls share a few thousand of them.
_RESOLUTION_NMI = 0.05


class Ground(IntEnum):
    """What a ship grounds on."""

    UNKNOWN = 0
    ROCK = 1
    SEDIMENT = 2


@dataclass(frozen=True, eq=False)
class Seabed:
    shapes: dict[Ground, BaseGeometry]
    """The areas, lines and points of each kind of ground that is mapped, in the chart's miles."""

    def ground_at(self, x: Floats, y: Floats, reach_nmi: float) -> Indices:
        """Give the `Ground` at each point: that of the area it lies in, or else the nearest mapped within reach.

        Where areas of both kinds overlap, it is rock.
        """
        if not len(x) or not self.shapes:
            return np.zeros(len(x), np.uint8)
        grid = grid_over((float(x.min()), float(y.min()), float(x.max()), float(y.max())), _RESOLUTION_NMI)
        squares, square = distinct(grid.cells(x, y))
        centres = np.column_stack(grid.centres(squares))
        ground = self._nearest(centres, reach_nmi + _RESOLUTION_NMI)
        for kind in (Ground.SEDIMENT, Ground.ROCK):
            if kind in self.shapes and len(areas := polygons_in(self.shapes[kind])):
                inside = shapely.STRtree(np.asarray(shapely.points(centres))).query(areas, "intersects")[1]
                ground[inside] = kind
        return ground.take(square)

    @cached_property
    def _outlines(self) -> tuple["scipy.spatial.KDTree", Indices]:
        """Points along the shapes, and the ground of each."""
        outlines = [shapely.get_coordinates(shape.segmentize(_RESOLUTION_NMI)) for shape in self.shapes.values()]
        # A point with nothing in reach is given the index beyond the last.
        kinds = np.repeat([*self.shapes, Ground.UNKNOWN], [*map(len, outlines), 1]).astype(np.uint8)
        return scipy.spatial.KDTree(np.vstack(outlines), balanced_tree=False), kinds

    def _nearest(self, points: Floats, reach_nmi: float) -> Indices:
        tree, kinds = self._outlines
        return np.asarray(kinds[tree.query(points, distance_upper_bound=reach_nmi)[1]])
