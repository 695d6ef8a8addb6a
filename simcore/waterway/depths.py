"""The depth of the water, as a raster of its own on the study's chart."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.waterway.grid import Grid


class Depths(NamedTuple):
    """Depths on a grid that is independent of the counting grid, and covers only where there are data.

    Land comes from the shoreline, never from here: a cell on land may hold anything.
    """

    grid: Grid
    depth_m: Floats
    """A float32 for each cell, row by row from the south-west: positive down, 0 or less if dry, NaN if unknown."""

    @property
    def rows(self) -> Floats:
        """The same depths as a table, with the southernmost row first."""
        return self.depth_m.reshape(self.grid.rows, self.grid.columns)

    def at(self, x: Floats, y: Floats) -> Floats:
        """The depth at each point, in metres. It is NaN where unknown, and beyond the grid."""
        west, south, east, north = self.grid.bounds
        is_covered = (x >= west) & (x < east) & (y >= south) & (y < north)
        return np.where(is_covered, self.depth_m[self.grid.cells(x, y)], np.float32(np.nan))
