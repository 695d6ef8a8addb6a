"""Land, indexed so that a path's first landfall is exact and quick to find."""

import math
from typing import Literal, NamedTuple, cast

import numpy as np
import shapely

from simcore.arrays import Array, Counts, Floats, Indices, Mask, offsets, ranges
from simcore.compiled import inlined_kernel, kernel
from simcore.parameters import Settings, parameter
from simcore.units import METRES_PER_NMI
from simcore.waterway.grid import Grid, cell_at, in_cells
from simcore.waterway.outlines import edges_of, polygons_in

NO_LANDFALL = 2.0
# For `landfall`: not by cells. For a plain False numba would compile it a second time.
EXACTLY = cast(bool, np.False_)
_FARTHEST_CELLS = 24
# Far below any survey's accuracy. It keeps hand-drawn land off the cells' edges and centres.
_NUDGE_NMI = (3.1e-8, 1.7e-8)


class ShoreSettings(Settings):
    kind: Literal["cells", "coastline"] = parameter(
        "cells",
        "Shore",
        "published",
        "Where a path ends: any grid cell that touches land, or the coastline.",
        refined="coastline",
    )
    by_draught: bool = parameter(
        False,
        "Ground by draught",
        "published",
        "A path also ends where the study's depths are less than that ship's draught.",
        refined=True,
    )
    water_level_m: float = parameter(
        0.0,
        "Water level",
        "assumed",
        "How far the water stands above the datum of the depths.",
        unit="m",
        span=(-1, 1),
        needs="by_draught",
        ge=-10,
        le=15,
    )
    tracks_prove_water: bool = parameter(
        False,
        "Tracks prove water",
        "published",
        "Where a ship sails, the water is deep enough for it, whatever the chart says.",
        refined=True,
    )
    channel_ships: int = parameter(
        3,
        "Ships that prove a channel",
        "assumed",
        "Where so many ships of at least its draught were seen, the water is deep enough for any ship.",
        span=(2, 5),
        needs="tracks_prove_water",
        ge=1,
        le=10,
    )
    channel_margin_m: float = parameter(
        100.0,
        "Margin of a proved channel",
        "assumed",
        "How far beyond the tracks the water is opened.",
        unit="m",
        span=(50, 200),
        needs="tracks_prove_water",
        ge=25,
        le=500,
    )
    clearance_m: float = parameter(
        0.0, "Clearance", "assumed", "How far off the land a path ends.", unit="m", ge=0, le=2000
    )
    depth_contour: str = parameter(
        "", "Depth contour", "user", "A GeoJSON file of the water too shallow to sail, as polygons."
    )


class Coast(NamedTuple):
    """The edges of polygons, with land on their left, listed by the cells that they may touch."""

    grid: Grid
    edges: Floats
    """A row of x0, y0, x1 and y1 for each edge in each cell."""
    first_edge: Indices
    """Where each cell's edges begin. The arrays below also have an entry for each cell."""
    centre_on_land: Mask
    touches_land: Mask
    cells_to_land: Counts
    """How many king's moves a cell is from one that touches land, or at least."""


class Shore(NamedTuple):
    coast: Coast
    limit: Coast
    """The coast with its shoals and clearance."""
    by_cells: bool


def build_shore(grid: Grid, land: Array, settings: ShoreSettings, shoals: Array | None = None) -> Shore:
    coast = limit = index_coast(grid, land)
    if shoals is not None or settings.clearance_m > 0:
        barred = shapely.buffer(land, settings.clearance_m / METRES_PER_NMI, quad_segs=4)
        barred = barred if shoals is None else np.concatenate([barred, shoals])
        limit = index_coast(grid, polygons_in(shapely.union_all(barred)))
    return Shore(coast, limit, settings.kind == "cells")


def index_coast(grid: Grid, land: Array) -> Coast:
    """`land` holds polygons that do not overlap."""
    edges = edges_of(land) + _NUDGE_NMI * 2
    edge, cell = _cells_touched(grid, *_split(edges, grid.cell_nmi))
    order = np.argsort(cell, kind="stable")
    edges_in_cell = np.bincount(cell, minlength=grid.size)
    centre_on_land = _centres_on_land(grid, edges)
    touches_land = centre_on_land | (edges_in_cell > 0)
    cells_to_land = cells_to(touches_land.reshape(grid.rows, grid.columns)).ravel()
    return Coast(grid, edges[edge[order]], offsets(edges_in_cell), centre_on_land, touches_land, cells_to_land)


def cells_to(is_marked: Mask) -> Counts:
    """For each cell of a table, the king's moves to a marked one; or as many as are counted, if it is farther."""
    is_clear, cells = ~is_marked, np.zeros(is_marked.shape, np.uint8)
    for _ in range(_FARTHEST_CELLS):
        cells += is_clear
        about = np.pad(is_clear, 1, constant_values=True)
        about = about[:-2] & about[1:-1] & about[2:]
        is_clear = about[:, :-2] & about[:, 1:-1] & about[:, 2:]
    return cells


def _split(edges: Array, longest: float) -> tuple[Array, Array]:
    """Pieces shorter than a cell, each with the edge that it is part of."""
    run = edges[:, 2:] - edges[:, :2]
    count = (np.hypot(*run.T) / longest).astype(int) + 1
    edge = np.repeat(np.arange(len(edges)), count)
    step = run[edge] / count[edge, None]
    start = edges[edge, :2] + step * ranges(np.zeros_like(count), count)[:, None]
    return np.hstack([start, start + step]), edge


def _cells_touched(grid: Grid, pieces: Array, edge: Array) -> tuple[Array, Array]:
    """Each (edge, cell) pair once. A piece lies in its ends' cells and at most one other."""
    x0, y0, x1, y1 = ((pieces - [grid.west, grid.south] * 2) / grid.cell_nmi).T
    corner_x, corner_y = np.floor(np.maximum(x0, x1)), np.floor(np.maximum(y0, y1))
    leaves_column_first = np.abs((corner_x - x0) * (y1 - y0)) < np.abs((corner_y - y0) * (x1 - x0))
    column = np.floor([x0, x1, np.where(leaves_column_first, x1, x0)]).astype(np.int64)
    row = np.floor([y0, y1, np.where(leaves_column_first, y0, y1)]).astype(np.int64)
    inside = (column >= 0) & (column < grid.columns) & (row >= 0) & (row < grid.rows)
    pairs = np.sort((edge * grid.size + row * grid.columns + column)[inside])
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return pairs // grid.size, pairs % grid.size


def _centres_on_land(grid: Grid, edges: Array) -> Array:
    """Fill each row of centres by the parity of the edges crossed from the west."""
    x0, y0, x1, y1 = ((edges - [grid.west, grid.south] * 2) / grid.cell_nmi - 0.5).T
    first, end = (np.clip(np.ceil(y), 0, grid.rows).astype(int) for y in np.sort([y0, y1], axis=0))
    edge, row = np.repeat(np.arange(len(edges)), end - first), ranges(first, end - first)
    x = x0[edge] + (row - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
    crossings = np.zeros((grid.rows, grid.columns + 1), np.int32)
    np.add.at(crossings, (row, np.clip(np.ceil(x), 0, grid.columns).astype(int)), 1)
    on_land: Array = (crossings.cumsum(axis=1)[:, :-1] % 2 == 1).ravel()
    return on_land


@kernel
def _crossing(edges: Array, edge: int, x: float, y: float, dx: float, dy: float) -> tuple[float, bool]:
    """How far along (dx, dy) an edge is crossed, and whether from water to land."""
    ex, ey = edges[edge, 2] - edges[edge, 0], edges[edge, 3] - edges[edge, 1]
    px, py = edges[edge, 0] - x, edges[edge, 1] - y
    start_left = dx * py - dy * px > 0
    end_left = dx * (edges[edge, 3] - y) - dy * (edges[edge, 2] - x) > 0
    if start_left == end_left:
        return NO_LANDFALL, False
    fraction = (px * ey - py * ex) / (dx * ey - dy * ex)
    return (fraction if 0 <= fraction <= 1 else NO_LANDFALL), start_left


@kernel
def is_on_land(coast: Coast, x: float, y: float) -> bool:
    grid = coast.grid
    cell = cell_at(grid, x, y)
    centre_x = grid.west + (cell % grid.columns + 0.5) * grid.cell_nmi
    centre_y = grid.south + (cell // grid.columns + 0.5) * grid.cell_nmi
    on_land: bool = coast.centre_on_land[cell]
    for edge in range(coast.first_edge[cell], coast.first_edge[cell + 1]):
        if _crossing(coast.edges, edge, centre_x, centre_y, x - centre_x, y - centre_y)[0] <= 1:
            on_land = not on_land
    return on_land


@kernel
def landfall(coast: Coast, by_cells: bool, x: float, y: float, dx: float, dy: float) -> tuple[float, int]:
    """The fraction of the step (dx, dy) at which it first reaches land, and the cell there.

    It walks every cell near land (Amanatides and Woo 1987), so it misses no islet, and strides over open water.
    """
    if not math.isfinite(x + y + dx + dy):
        return NO_LANDFALL, -1
    grid = coast.grid
    u, v = in_cells(grid, x, y)
    column, row = math.floor(u), math.floor(v)
    per_column, per_row = grid.cell_nmi / max(abs(dx), 1e-30), grid.cell_nmi / max(abs(dy), 1e-30)
    next_column = (u - column if dx < 0 else column + 1 - u) * per_column
    next_row = (v - row if dy < 0 else row + 1 - v) * per_row
    entered, du, dv = 0.0, dx / grid.cell_nmi, dy / grid.cell_nmi
    while entered <= 1 and 0 <= column < grid.columns and 0 <= row < grid.rows:
        cell = row * grid.columns + column
        left = min(next_column, next_row)
        if coast.cells_to_land[cell] > 2:
            entered += (coast.cells_to_land[cell] - 1.01) * min(per_column, per_row)
            if entered > 1:
                break
            column, row = math.floor(u + entered * du), math.floor(v + entered * dv)
            next_column = (u - column if dx < 0 else column + 1 - u) * per_column
            next_row = (v - row if dy < 0 else row + 1 - v) * per_row
            continue
        if coast.touches_land[cell]:
            if by_cells:
                return entered, cell
            first = NO_LANDFALL
            for edge in range(coast.first_edge[cell], coast.first_edge[cell + 1]):
                fraction, landward = _crossing(coast.edges, edge, x, y, dx, dy)
                if landward:
                    first = min(first, fraction)
            if first <= min(left + 1e-12, 1.0):
                return first, cell
        # Along a cell's edge, rounding can put the next crossing behind a stride. Going back to it would never end.
        entered = max(entered, left)
        if next_column < next_row:
            column += -1 if dx < 0 else 1
            next_column += per_column
        else:
            row += -1 if dy < 0 else 1
            next_row += per_row
    return NO_LANDFALL, -1


@inlined_kernel
def is_in_open_water(coast: Coast, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a step is shorter than a cell and has no land in the cells about it: a quick test before `landfall`."""
    grid, land = coast.grid, coast.touches_land
    start, end, across = cell_at(grid, x, y), cell_at(grid, x + dx, y + dy), cell_at(grid, x + dx, y)
    is_near_land = land[start] | land[end] | land[across] | land[start + end - across]
    return not is_near_land and max(abs(dx), abs(dy)) < grid.cell_nmi


@inlined_kernel
def shore_facing(shore: Shore, x: float, y: float) -> tuple[bool, bool]:
    """Whether a vessel here measures to the coast rather than the limit, and whether by cells.

    It is the outermost shore that the vessel is not already inside.
    """
    if shore.by_cells and not shore.limit.touches_land[cell_at(shore.limit.grid, x, y)]:
        return False, True
    return is_on_land(shore.limit, x, y), False


@kernel
def _mark_over_land(coast: Coast, x0: Array, y0: Array, x1: Array, y1: Array, over_land: Array) -> None:
    for i in range(len(x0)):
        over_land[i] = (
            is_on_land(coast, x0[i], y0[i])
            or landfall(coast, EXACTLY, x0[i], y0[i], x1[i] - x0[i], y1[i] - y0[i])[0] <= 1
        )


def touch_land(coast: Coast, x0: Array, y0: Array, x1: Array, y1: Array) -> Array:
    """Which of the straight legs touch land."""
    over_land = np.empty(len(x0), bool)
    x0, y0, x1, y1 = (np.array(values, float) for values in (x0, y0, x1, y1))
    _mark_over_land(coast, x0, y0, x1, y1, over_land)
    return over_land
