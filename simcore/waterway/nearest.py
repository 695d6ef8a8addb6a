"""Which station speaks for each cell."""

import numpy as np
import scipy

from simcore.arrays import Array
from simcore.waterway.grid import Grid
from simcore.waterway.shore import Coast, touch_land

# A step over land is dear, not barred, so that a basin cut off on the chart still has a station.
_COST_OF_LAND = 200.0


def nearest_by_air(grid: Grid, stations_xy: Array) -> Array:
    x, y = grid.centres(np.arange(grid.size))
    nearest, least = np.zeros(grid.size, np.int32), np.full(grid.size, np.inf)
    for station, (station_x, station_y) in enumerate(stations_xy):
        distance = np.hypot(x - station_x, y - station_y)
        nearest[distance < least] = station
        least = np.minimum(least, distance)
    return nearest


def nearest_by_water(coast: Coast, stations_xy: Array) -> Array:
    """The station with the shortest way by water to each cell; 0 inland, where no ship goes."""
    grid = coast.grid
    nearest = np.zeros(grid.size, np.int32)
    if len(stations_xy) == 1:
        return nearest
    x, y = water_points(coast)
    home = grid.cells(*stations_xy.T)
    x[home], y[home] = stations_xy.T
    wet = ~coast.centre_on_land | (np.diff(coast.first_edge) > 0)
    wet[home] = True
    a, b = _neighbours(grid, wet)
    cost = np.hypot(x[a] - x[b], y[a] - y[b]) + 1e-9
    coastal = np.flatnonzero(coast.touches_land[a] | coast.touches_land[b])
    barred = touch_land(coast, x[a[coastal]], y[a[coastal]], x[b[coastal]], y[b[coastal]])
    cost[coastal[barred]] *= _COST_OF_LAND
    graph = scipy.sparse.coo_array((cost, (a, b)), shape=(grid.size, grid.size)).tocsr()
    _, _, source = scipy.sparse.csgraph.dijkstra(graph, False, np.unique(home), return_predecessors=True, min_only=True)
    station_in = np.zeros(grid.size, np.int32)
    station_in[home] = np.arange(len(home))
    nearest[source >= 0] = station_in[source[source >= 0]]
    return nearest


def water_points(coast: Coast) -> tuple[Array, Array]:
    """A point in each cell, on the water if one can be found."""
    x, y = coast.grid.centres(np.arange(coast.grid.size))
    dry = np.flatnonzero(coast.centre_on_land & (np.diff(coast.first_edge) > 0))
    for reach in (0.25, 0.45):
        for angle in np.arange(8) * np.pi / 4:
            trial_x = x[dry] + reach * coast.grid.cell_nmi * np.sign(round(np.cos(angle), 3))
            trial_y = y[dry] + reach * coast.grid.cell_nmi * np.sign(round(np.sin(angle), 3))
            found = ~touch_land(coast, trial_x, trial_y, trial_x, trial_y)
            x[dry[found]], y[dry[found]] = trial_x[found], trial_y[found]
            dry = dry[~found]
    return x, y


def _neighbours(grid: Grid, wet: Array) -> tuple[Array, Array]:
    cell = np.arange(grid.size, dtype=np.int32).reshape(grid.rows, grid.columns)
    a = np.concatenate([part.ravel() for part in (cell[:, :-1], cell[:-1], cell[:-1, :-1], cell[:-1, 1:])])
    b = np.concatenate([part.ravel() for part in (cell[:, 1:], cell[1:], cell[1:, 1:], cell[1:, :-1])])
    both = wet[a] & wet[b]
    return a[both], b[both]
