"""The path of a ship that has lost power: current, leeway and decaying headway."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import inlined_kernel, kernel
from simcore.counting.settings import Rules
from simcore.waterway.currents import Currents, station_current
from simcore.waterway.grid import cell_at
from simcore.waterway.shore import Shore, is_in_open_water, landfall
from simcore.waterway.weather import Weather

_STEP_GROWTH_PER_H = 6.0
_LONGEST_STEP = 12.0
# After so many time constants, a few millionths of the headway are left.
_LAST_DECAY = 12

DRIFTER = np.dtype(
    [
        ("minute", "f8"),  # When it lost power.
        ("x", "f8"),
        ("y", "f8"),
        ("east_kn", "f8"),  # Over the ground at first, then the headway alone.
        ("north_kn", "f8"),
        ("leeway", "f8"),
        ("decay_h", "f8"),
        ("set_east_kn", "f8"),  # What current and leeway gave it in the last step.
        ("set_north_kn", "f8"),
        ("to_coast", "?"),  # With `by_cells`: the shore that it measures to.
        ("by_cells", "?"),
    ],
    align=True,
)


class Sea(NamedTuple):
    shore: Shore
    currents: Currents
    weather: Weather


@kernel
def hour_at(weather: Weather, minute: float) -> int:
    return min(max(int(minute / 60), 0), len(weather.wind_kn) - 1)


@inlined_kernel
def _set_kn(sea: Sea, cell: int, minute: float, leeway: float) -> tuple[float, float]:
    """Current plus leeway, east and north."""
    _, east, north = station_current(sea.currents, sea.currents.station_of_cell[cell], minute)
    hour, station, air = hour_at(sea.weather, minute), sea.weather.station_of_cell[cell], sea.weather.air_velocity_kn
    return east + leeway * air[hour, station, 0], north + leeway * air[hour, station, 1]


@kernel
def follow_drifts(sea: Sea, rules: Rules, ships: Array, adrift: Array, moments: Array, paths: Array) -> None:
    """For the ships listed in `adrift`: the hours to shore, the cell and speed there, and what fits of the paths.

    A ship's headway decays with the time constant `decay_h`, leaving it to current and leeway. Steps are short at
    first, where the time to shore decides the risk. All ships take each step together, because the processor can
    overlap the work of different ships, but not the steps of one. `ships` and `adrift` are used up.
    """
    grid, afloat, elapsed_h, point = sea.shore.coast.grid, len(adrift), 0.0, 1
    while afloat and elapsed_h < rules.horizon_h:
        step_h = rules.drift_step_h * min(max(1.0, _STEP_GROWTH_PER_H * elapsed_h), _LONGEST_STEP)
        step_h = min(step_h, rules.horizon_h - elapsed_h + 1e-12)
        decay_h, kept, still_afloat = math.nan, 0.0, 0
        for i in adrift[:afloat]:
            ship = ships[i]
            x, y, headway_east, headway_north = ship["x"], ship["y"], ship["east_kn"], ship["north_kn"]
            if ship["decay_h"] != decay_h:
                decay_h = ship["decay_h"]
                kept = math.exp(-step_h / decay_h) if elapsed_h < _LAST_DECAY * decay_h else 0.0
            ahead_h = step_h / 2 if elapsed_h else 0.0
            midway = cell_at(
                grid,
                x + (ship["set_east_kn"] + headway_east) * ahead_h,
                y + (ship["set_north_kn"] + headway_north) * ahead_h,
            )
            set_east, set_north = _set_kn(sea, midway, ship["minute"] + 60 * (elapsed_h + step_h / 2), ship["leeway"])
            if elapsed_h == 0:
                headway_east, headway_north = headway_east - set_east, headway_north - set_north
            dx = set_east * step_h + headway_east * decay_h * (1 - kept)
            dy = set_north * step_h + headway_north * decay_h * (1 - kept)
            fraction, cell = 1.0, -1
            # The limit holds all of the coast.
            if not is_in_open_water(sea.shore.limit, x, y, dx, dy):
                coast = sea.shore.coast if ship["to_coast"] else sea.shore.limit
                fraction, cell = landfall(coast, ship["by_cells"], x, y, dx, dy)
                fraction = min(fraction, 1.0)
            ship["x"], ship["y"] = x + fraction * dx, y + fraction * dy
            if point < paths.shape[1]:
                paths[i, point, 0], paths[i, point, 1] = ship["x"], ship["y"]
            if cell >= 0:
                moment, left = moments[i], math.exp(-fraction * step_h / decay_h)
                moment["drift_h"], moment["drift_cell"] = elapsed_h + fraction * step_h, cell
                moment["drift_speed_kn"] = math.hypot(set_east + left * headway_east, set_north + left * headway_north)
                continue
            ship["east_kn"], ship["north_kn"] = kept * headway_east, kept * headway_north
            ship["set_east_kn"], ship["set_north_kn"] = set_east, set_north
            adrift[still_afloat] = i
            still_afloat += 1
        afloat, elapsed_h, point = still_afloat, elapsed_h + step_h, point + 1
