"""The depths, indexed so that the first water too shallow for a ship is exact and quick to find along a path."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Counts, Floats
from simcore.compiled import inlined_kernel, kernel, narrow, unsigned
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid, in_cells
from simcore.waterway.shore import NO_LANDFALL, cells_to

_BLOCK = 8
# A ship is looked up under the first of these depths that it needs no more than.
_DEPTH_CLASSES_M = (3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0, 18.0, 22.0, math.inf)
# A millionth of a cell carries a path over an edge, whatever the rounding.
_OVER_THE_EDGE = 1e-6


class Bottom(NamedTuple):
    grid: Grid
    """That of the depths. It has no cells if paths end at the land alone."""
    depth_m: Floats
    """For each of its cells, the depth below the datum; NaN, which stops no ship, where it is unknown."""
    water_level_m: float
    """How far the water stands above the datum."""
    blocks_to_shoal: Counts
    """By depth class, then by row and column of blocks of cells: the king's moves to a block with shallower water."""


def index_bottom(depths: Depths | None, water_level_m: float = 0.0) -> Bottom:
    if depths is None:
        return Bottom(Grid(0.0, 0.0, 1.0, 0, 0), np.empty(0, np.float32), 0.0, np.empty((0, 0, 0), np.uint8))
    least_m = depths.rows
    for axis in (0, 1):
        least_m = np.fmin.reduceat(least_m, np.arange(0, least_m.shape[axis], _BLOCK), axis=axis)
    distances = np.array([cells_to(least_m < depth_m) for depth_m in _DEPTH_CLASSES_M])
    return Bottom(depths.grid, np.require(depths.depth_m, np.float32, ["C", "W"]), float(water_level_m), distances)


@inlined_kernel
def depth_at(bottom: Bottom, x: float, y: float) -> float:
    """The depth of water at a point, in metres, with the water level; NaN where it is unknown."""
    u, v = in_cells(bottom.grid, x, y)
    if not (0 <= u < bottom.grid.columns and 0 <= v < bottom.grid.rows):
        return math.nan
    depth_m: float = bottom.depth_m[int(v) * bottom.grid.columns + int(u)] + bottom.water_level_m
    return depth_m


@inlined_kernel
def depth_class_of(bottom: Bottom, draught_m: float) -> int:
    depth_class = 0
    while _DEPTH_CLASSES_M[depth_class] < draught_m - bottom.water_level_m:
        depth_class += 1
    return depth_class


@inlined_kernel
def is_in_deep_water(
    bottom: Bottom, depth_class: int, draught_m: float, x: float, y: float, dx: float, dy: float
) -> bool:
    """Whether a short step surely meets no shoal: a quick test before `first_shoal`."""
    grid = bottom.grid
    if not grid.columns:
        return True
    u, v = in_cells(grid, x, y)
    du, dv = dx * (1 / grid.cell_nmi), dy * (1 / grid.cell_nmi)
    cells, beyond = max(abs(du), abs(dv)), max(-u, u - grid.columns, -v, v - grid.rows)
    if not beyond < 0:
        return cells < beyond
    if cells < (bottom.blocks_to_shoal[depth_class, unsigned(v) // _BLOCK, unsigned(u) // _BLOCK] - 1.0) * _BLOCK:
        return True
    if not cells < 2 * _BLOCK:
        return False
    west, east = narrow(max(min(u, u + du), 0.0)), narrow(min(max(u, u + du), grid.columns - 1.0))
    south, north = narrow(max(min(v, v + dv), 0.0)), narrow(min(max(v, v + dv), grid.rows - 1.0))
    needed_m, shoals = draught_m - bottom.water_level_m, 0
    for row in range(south, north + 1):
        for column in range(west, east + 1):
            shoals += bottom.depth_m[unsigned(row * grid.columns + column)] < needed_m
    return shoals == 0


@inlined_kernel
def _span_within(start: float, run: float, size: int) -> tuple[float, float]:
    """The fractions of a run between which it lies from 0 up to `size`."""
    if run == 0:
        return (0.0, 1.0) if 0 <= start < size else (1.0, 0.0)
    at_zero, at_size = -start / run, (size - start) / run
    return min(at_zero, at_size), max(at_zero, at_size)


@kernel
def first_shoal(bottom: Bottom, draught_m: float, x: float, y: float, dx: float, dy: float, limit: float) -> float:
    """The fraction of the step (dx, dy), up to `limit`, at which the water is first shallower than the draught.

    It visits every cell near a shoal, so it misses no rock, and strides over deep water.
    """
    grid = bottom.grid
    if not grid.columns or not math.isfinite(x + y + dx + dy):
        return NO_LANDFALL
    u, v = in_cells(grid, x, y)
    du, dv = dx / grid.cell_nmi, dy / grid.cell_nmi
    (first_u, last_u), (first_v, last_v) = _span_within(u, du, grid.columns), _span_within(v, dv, grid.rows)
    entered, limit = max(0.0, first_u, first_v), min(limit, last_u, last_v)
    per_column, per_row = 1 / max(abs(du), 1e-30), 1 / max(abs(dv), 1e-30)
    nudge = min(_OVER_THE_EDGE * min(per_column, per_row), _OVER_THE_EDGE)
    depth_class, needed_m = depth_class_of(bottom, draught_m), draught_m - bottom.water_level_m
    while entered <= limit:
        here_u, here_v = u + (entered + nudge) * du, v + (entered + nudge) * dv
        column, row = min(max(int(here_u), 0), grid.columns - 1), min(max(int(here_v), 0), grid.rows - 1)
        blocks = np.int64(bottom.blocks_to_shoal[depth_class, row // _BLOCK, column // _BLOCK])
        if blocks:
            west, south = (column // _BLOCK - blocks + 1) * _BLOCK, (row // _BLOCK - blocks + 1) * _BLOCK
            side = (2 * blocks - 1) * _BLOCK
        elif bottom.depth_m[row * grid.columns + column] < needed_m:
            return entered
        else:
            west, south, side = np.int64(column), np.int64(row), np.int64(1)
        # The square just found is deep enough, so go on to where the path leaves it.
        leaves_u = (u - west if du < 0 else west + side - u) * per_column
        leaves_v = (v - south if dv < 0 else south + side - v) * per_row
        entered = max(min(leaves_u, leaves_v), entered + nudge)
    return NO_LANDFALL
