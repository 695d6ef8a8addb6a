"""Bridge piers, turbines, platforms and jetties, indexed so that a path's first strike is quick to find."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from pydantic import Field
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Counts, Floats, Indices, offsets
from simcore.compiled import inlined_kernel, kernel
from simcore.parameters import Settings
from simcore.units import METRES_PER_NMI
from simcore.waterway.grid import Grid, grid_over, in_cells
from simcore.waterway.projection import LonLat, Projection
from simcore.waterway.shore import NO_LANDFALL, cells_to

USUAL_WIDTH_M = 10.0
_CELL_NMI, _STEP_NMI = 0.5, 0.25
# Half of the greatest width that a ship presents, adrift and broadside on.
_WIDEST_SHIP_NMI = 0.1


class Structure(Settings):
    """One point is a round structure, several are a wall, and a ring that ends on its start is an outline."""

    name: str = Field(min_length=1)
    """Parts that share a name count as one structure."""
    points: tuple[LonLat, ...] = Field(min_length=1)
    width_m: float = Field(USUAL_WIDTH_M, ge=0, le=5000)
    """The diameter of a round one, or the thickness of a wall."""

    def line(self, projection: Projection) -> BaseGeometry:
        """Its centre, or its line, on the chart."""
        xy = projection.points(self.points)
        return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])

    def footprint(self, projection: Projection) -> BaseGeometry:
        shape = self.line(projection)
        if len(self.points) > 3 and self.points[0] == self.points[-1]:
            shape = shapely.make_valid(shapely.Polygon(shapely.get_coordinates(shape)))
        return shape.buffer(max(self.width_m, 0.1) / 2 / METRES_PER_NMI, quad_segs=4)


class Walls(NamedTuple):
    """The straight pieces of all structures, listed by the cells from which one step of a path may reach them."""

    grid: Grid
    """It has no cells if there are no structures."""
    pieces: Floats
    """A row of x0, y0, x1, y1 and half the width for each piece in each cell."""
    first_piece: Indices
    cells_to_wall: Counts


def no_walls() -> Walls:
    return Walls(Grid(0.0, 0.0, 1.0, 0, 0), np.empty((0, 5)), np.zeros(1, np.int64), np.empty(0, np.uint8))


def index_walls(structures: Sequence[Structure], projection: Projection) -> Walls:
    if not structures:
        return no_walls()
    parts = []
    for structure in structures:
        xy = shapely.get_coordinates(structure.line(projection).segmentize(_CELL_NMI))
        ends = np.hstack([xy[:-1], xy[1:]] if len(xy) > 1 else [xy, xy])
        parts.append(np.column_stack([ends, np.full(len(ends), structure.width_m / 2 / METRES_PER_NMI)]))
    pieces = np.vstack(parts)
    reach = pieces[:, 4:] + _STEP_NMI + _WIDEST_SHIP_NMI
    low, high = np.minimum(pieces[:, :2], pieces[:, 2:4]) - reach, np.maximum(pieces[:, :2], pieces[:, 2:4]) + reach
    grid = grid_over((*low.min(axis=0), *high.max(axis=0)), _CELL_NMI)
    listed = [
        (row * grid.columns + column, piece)
        for piece, (first, last) in enumerate(
            zip(grid.cells(*low.T).tolist(), grid.cells(*high.T).tolist(), strict=True)
        )
        for row in range(first // grid.columns, last // grid.columns + 1)
        for column in range(first % grid.columns, last % grid.columns + 1)
    ]
    cell, piece = np.array(sorted(listed)).T
    in_cell = np.bincount(cell, minlength=grid.size)
    return Walls(grid, pieces[piece], offsets(in_cell), cells_to((in_cell > 0).reshape(grid.rows, -1)).ravel())


def structures_at(structures: Sequence[Structure], projection: Projection, x: Floats, y: Floats) -> Indices:
    """The structure that is nearest to each point, such as those at which paths struck one."""
    tree = shapely.STRtree([structure.footprint(projection) for structure in structures])
    return np.asarray(tree.nearest(shapely.points(x, y)), np.int64)


@inlined_kernel
def clear_of_walls_nmi(walls: Walls, x: float, y: float) -> float:
    """How far a ship can at least go from a point without striking a structure."""
    grid = walls.grid
    if not grid.columns:
        return math.inf
    u, v = in_cells(grid, x, y)
    beyond = max(-u, u - grid.columns, -v, v - grid.rows)
    if not beyond < 0:
        return beyond * grid.cell_nmi + _STEP_NMI
    cells: int = walls.cells_to_wall[int(v) * grid.columns + int(u)]
    return (cells - 1.0) * grid.cell_nmi + _STEP_NMI if cells else 0.0


@inlined_kernel
def _to_circle(x: float, y: float, east: float, north: float, radius: float) -> float:
    """How far a ray from the origin runs to a circle about (x, y)."""
    along, across = x * east + y * north, x * north - y * east
    if abs(across) > radius:
        return math.inf
    half_chord = math.sqrt(radius * radius - across * across)
    return max(along - half_chord, 0.0) if along + half_chord >= 0 else math.inf


@kernel
def _to_piece(pieces: Floats, i: int, x: float, y: float, east: float, north: float, half_width_nmi: float) -> float:
    """How far a ship goes until it touches one piece: at either round end, or on a side."""
    x0, y0, x1, y1 = pieces[i, 0] - x, pieces[i, 1] - y, pieces[i, 2] - x, pieces[i, 3] - y
    radius = pieces[i, 4] + half_width_nmi
    nearest = _to_circle(x0, y0, east, north, radius)
    if x0 == x1 and y0 == y1:
        return nearest
    length = math.hypot(x1 - x0, y1 - y0)
    along_x, along_y = (x1 - x0) / length, (y1 - y0) / length
    off, closing = y0 * along_x - x0 * along_y, north * along_x - east * along_y
    to_side = 0.0 if abs(off) <= radius else (abs(off) - radius) / abs(closing) if off * closing > 0 else math.inf
    if 0 <= (to_side * east - x0) * along_x + (to_side * north - y0) * along_y <= length:
        nearest = min(nearest, to_side)
    return min(nearest, _to_circle(x1, y1, east, north, radius))


@kernel
def first_strike(walls: Walls, half_width_nmi: float, x: float, y: float, dx: float, dy: float, limit: float) -> float:
    """The fraction of the step (dx, dy), up to `limit`, at which a ship of this half width strikes a structure."""
    length = math.sqrt(dx * dx + dy * dy)
    if not (length > 0 and math.isfinite(x + y + length)):
        return NO_LANDFALL
    grid, east, north, done = walls.grid, dx / length, dy / length, 0.0
    while done <= limit * length:
        here_x, here_y = x + done * east, y + done * north
        clear_nmi = clear_of_walls_nmi(walls, here_x, here_y)
        if not clear_nmi:
            u, v = in_cells(grid, here_x, here_y)
            cell, ahead = int(v) * grid.columns + int(u), math.inf
            for i in range(walls.first_piece[cell], walls.first_piece[cell + 1]):
                ahead = min(ahead, _to_piece(walls.pieces, i, here_x, here_y, east, north, half_width_nmi))
            if ahead <= _STEP_NMI:
                return (done + ahead) / length if done + ahead <= limit * length else NO_LANDFALL
        done += max(clear_nmi, _STEP_NMI)
    return NO_LANDFALL
