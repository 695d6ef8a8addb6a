"""Depths on their source's own grid, and how they are laid on the chart without losing a reef."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from simcore.arrays import Floats
from simcore.waterway.grid import Grid

Mapping = Callable[[Floats, Floats], tuple[Floats, Floats]]
# A projection is as good as straight over this many cells, so only every so many are projected.
_LATTICE_CELLS = 16


@dataclass(frozen=True, eq=False)
class Patch:
    """A rectangle of a source's cells. The centre of its first cell is column 0, row 0."""

    depth_m: Floats
    """By row and column, NaN where the source has none."""
    to_chart: Mapping
    """From columns and rows to x and y."""
    from_chart: Mapping

    @cached_property
    def sides_nmi(self) -> tuple[float, float]:
        """The shorter and the longer side of a cell."""
        row, column = np.array(self.depth_m.shape) / 2
        x, y = self.to_chart(column + np.array([0.0, 1, 0]), row + np.array([0.0, 0, 1]))
        shorter, longer = np.sort(np.hypot(x[1:] - x[0], y[1:] - y[0]))
        return float(shorter), float(longer)

    @cached_property
    def centres(self) -> tuple[Floats, Floats]:
        """The x and y of each cell, by row and column."""
        return _over_cells(self.to_chart, *self.depth_m.shape)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The box on the chart about the cells that have a depth. There must be one."""
        x, y = (values[~np.isnan(self.depth_m)] for values in self.centres)
        half = self.sides_nmi[1] / 2
        return float(x.min() - half), float(y.min() - half), float(x.max() + half), float(y.max() + half)

    def on_grid(self, grid: Grid) -> Floats:
        """The depths by row and column: interpolated, but never deeper than a source cell centred there."""
        depth_m = np.full((grid.rows, grid.columns), np.nan, np.float32)
        is_known = ~np.isnan(self.depth_m)
        if not is_known.any():
            return depth_m
        rows, columns = cells_over(grid, self.bounds)
        if depth_m[rows, columns].size:
            depth_m[rows, columns] = self._interpolated(grid, rows, columns)
        x, y = (values[is_known] for values in self.centres)
        keep_shallowest(depth_m, grid, x, y, self.depth_m[is_known])
        return depth_m

    def _interpolated(self, grid: Grid, rows: slice, columns: slice) -> Floats:
        def to_source(column: Floats, row: Floats) -> tuple[Floats, Floats]:
            x = grid.west + (columns.start + column + 0.5) * grid.cell_nmi
            return self.from_chart(x, grid.south + (rows.start + row + 0.5) * grid.cell_nmi)

        column, row = _over_cells(to_source, rows.stop - rows.start, columns.stop - columns.start)
        is_known = ~np.isnan(self.depth_m)
        is_covered = scipy.ndimage.map_coordinates(is_known, [row, column], order=0, mode="grid-constant")
        # On a logarithmic scale, a reef beside deep water keeps most of its width.
        level, weight = (
            scipy.ndimage.map_coordinates(values, [row[is_covered], column[is_covered]], order=1, mode="nearest")
            for values in (np.arcsinh(np.nan_to_num(self.depth_m)), is_known.astype(np.float32))
        )
        depth_m = np.full(row.shape, np.nan, np.float32)
        depth_m[is_covered] = np.sinh(level / weight)
        return depth_m


def cells_over(grid: Grid, bounds: tuple[float, float, float, float]) -> tuple[slice, slice]:
    """The rows and the columns of the grid that a box touches."""
    west, south, east, north = (np.array(bounds) - (grid.west, grid.south) * 2) / grid.cell_nmi
    return (
        slice(*np.clip([np.floor(south), np.ceil(north)], 0, grid.rows).astype(int).tolist()),
        slice(*np.clip([np.floor(west), np.ceil(east)], 0, grid.columns).astype(int).tolist()),
    )


def keep_shallowest(depth_m: Floats, grid: Grid, x: Floats, y: Floats, sounding_m: Floats) -> None:
    """Make each cell of the table `depth_m` no deeper than the soundings that lie in it."""
    west, south, east, north = grid.bounds
    is_inside = (x >= west) & (x < east) & (y >= south) & (y < north)
    np.fmin.at(depth_m.reshape(-1), grid.cells(x[is_inside], y[is_inside]), sounding_m[is_inside].astype(np.float32))


def _over_cells(mapping: Mapping, rows: int, columns: int) -> tuple[Floats, Floats]:
    """A smooth mapping of every column and row, worked out on a lattice and interpolated between."""
    row, column = (np.linspace(0, size - 1, size // _LATTICE_CELLS + 2) for size in (rows, columns))
    lattice = np.meshgrid(column, row)
    first, second = (
        _stretched(_stretched(np.reshape(values, lattice[0].shape).T.astype(np.float32), columns).T, rows)
        for values in mapping(lattice[0].ravel(), lattice[1].ravel())
    )
    return first, second


def _stretched(table: Floats, rows: int) -> Floats:
    """A table with so many rows, interpolated between those it has."""
    place = np.linspace(0, len(table) - 1, rows)
    below = np.minimum(place.astype(int), len(table) - 2)
    stretched: Floats = table[below] + (place - below).astype(np.float32)[:, None] * np.diff(table, axis=0)[below]
    return stretched


def grid_mappings(grid: Grid) -> tuple[Mapping, Mapping]:
    """From the columns and rows of a grid on the chart to x and y, and back."""

    def to_chart(column: Floats, row: Floats) -> tuple[Floats, Floats]:
        return grid.west + (column + 0.5) * grid.cell_nmi, grid.south + (row + 0.5) * grid.cell_nmi

    def from_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (x - grid.west) / grid.cell_nmi - 0.5, (y - grid.south) / grid.cell_nmi - 0.5

    return to_chart, from_chart
