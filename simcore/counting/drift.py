"""The path of a ship that has lost power: current, leeway and decaying headway."""

import math
from typing import NamedTuple

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.counting.settings import Rules
from simcore.waterway.currents import Currents, station_current
from simcore.waterway.grid import cell_at
from simcore.waterway.shore import Shore, landfall, shore_facing
from simcore.waterway.weather import Weather

_STEP_GROWTH_PER_H = 6.0
_LONGEST_STEP = 12.0


class Sea(NamedTuple):
    shore: Shore
    currents: Currents
    weather: Weather


@kernel
def hour_at(weather: Weather, minute: float) -> int:
    return min(max(int(minute / 60), 0), len(weather.wind_kn) - 1)


@kernel
def drift(
    sea: Sea,
    rules: Rules,
    minute: float,
    x: float,
    y: float,
    east_kn: float,
    north_kn: float,
    leeway: float,
    decay_h: float,
    path: Array,
) -> tuple[float, int, float, int]:
    """Hours to shore (NaN if never), the cell and speed there, and how many points `path` was given.

    The ship starts at its velocity over the ground, which relaxes to that of current and leeway with the
    time constant `decay_h`. Steps are short at first, where the time to shore decides the risk.
    """
    coast, by_cells = shore_facing(sea.shore, x, y)
    currents, weather, grid = sea.currents, sea.weather, coast.grid
    elapsed_h, points = 0.0, 0
    headway_east = headway_north = set_east = set_north = 0.0
    while True:
        if points < len(path):
            path[points, 0], path[points, 1] = x, y
            points += 1
        if elapsed_h >= rules.horizon_h:
            return math.nan, -1, 0.0, points
        step_h = rules.drift_step_h * min(max(1.0, _STEP_GROWTH_PER_H * elapsed_h), _LONGEST_STEP)
        step_h = min(step_h, rules.horizon_h - elapsed_h + 1e-12)
        middle = minute + 60 * (elapsed_h + step_h / 2)
        cell = cell_at(grid, x + (set_east + headway_east) * step_h / 2, y + (set_north + headway_north) * step_h / 2)
        _, set_east, set_north = station_current(currents, currents.station_of_cell[cell], middle)
        hour, station = hour_at(weather, middle), weather.station_of_cell[cell]
        set_east += leeway * weather.air_velocity_kn[hour, station, 0]
        set_north += leeway * weather.air_velocity_kn[hour, station, 1]
        if elapsed_h == 0:
            headway_east, headway_north = east_kn - set_east, north_kn - set_north
        kept = math.exp(-step_h / decay_h) if elapsed_h < 12 * decay_h else 0.0
        dx = set_east * step_h + headway_east * decay_h * (1 - kept)
        dy = set_north * step_h + headway_north * decay_h * (1 - kept)
        fraction, cell = landfall(coast, by_cells, x, y, dx, dy)
        if fraction <= 1:
            if points < len(path):
                path[points, 0], path[points, 1] = x + fraction * dx, y + fraction * dy
                points += 1
            kept = math.exp(-fraction * step_h / decay_h)
            speed_kn = math.hypot(set_east + kept * headway_east, set_north + kept * headway_north)
            return elapsed_h + fraction * step_h, cell, speed_kn, points
        x, y, elapsed_h = x + dx, y + dy, elapsed_h + step_h
        headway_east, headway_north = kept * headway_east, kept * headway_north
