"""The counting grid."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import inlined_kernel, narrow


class Grid(NamedTuple):
    """Square cells, numbered row by row from the south-west corner."""

    west: float
    south: float
    cell_nmi: float
    columns: int
    rows: int

    @property
    def size(self) -> int:
        return self.columns * self.rows

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        east, north = self.west + self.columns * self.cell_nmi, self.south + self.rows * self.cell_nmi
        return self.west, self.south, east, north

    def centres(self, cells: Array) -> tuple[Array, Array]:
        row, column = np.divmod(cells, self.columns)
        return self.west + (column + 0.5) * self.cell_nmi, self.south + (row + 0.5) * self.cell_nmi

    def cells(self, x: Array, y: Array) -> Array:
        """`cell_at` for many points."""
        column = np.clip(np.floor((x - self.west) * (1 / self.cell_nmi)), 0, self.columns - 1)
        row = np.clip(np.floor((y - self.south) * (1 / self.cell_nmi)), 0, self.rows - 1)
        cells: Array = (row * self.columns + column).astype(np.int64)
        return cells


def grid_over(bounds: tuple[float, float, float, float], cell_nmi: float) -> Grid:
    """A grid with a corner at the origin, so that its cells stay put when the bounds change."""
    first_column, first_row = (math.floor(edge / cell_nmi) for edge in bounds[:2])
    last_column, last_row = (math.floor(edge / cell_nmi) for edge in bounds[2:])
    columns, rows = last_column - first_column + 1, last_row - first_row + 1
    return Grid(first_column * cell_nmi, first_row * cell_nmi, float(cell_nmi), columns, rows)


@inlined_kernel
def cell_at(grid: Grid, x: float, y: float) -> int:
    """The cell that holds a point; beyond the grid, the nearest cell on its edge."""
    u, v = in_cells(grid, x, y)
    row, column = narrow(max(0.0, min(v, grid.rows - 1.0))), narrow(max(0.0, min(u, grid.columns - 1.0)))
    return narrow(row * narrow(grid.columns) + column)


@inlined_kernel
def in_cells(grid: Grid, x: float, y: float) -> tuple[float, float]:
    """How far a point is from the south-west corner. Multiplying is several times quicker than dividing."""
    return (x - grid.west) * (1 / grid.cell_nmi), (y - grid.south) * (1 / grid.cell_nmi)
