"""The path of a ship that has lost power: current, leeway and decaying headway."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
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


@kernel
def follow_drifts(sea: Sea, rules: Rules, ships: Array, adrift: Array, moments: Array, paths: Array) -> None:
    """For the ships listed in `adrift`: the hours to shore, the cell and speed there, and what fits of the paths.

    A ship's headway decays with the time constant `decay_h`, leaving it to current and leeway. Steps are short at
    first, where the time to shore decides the risk. All ships take each step together, because the processor can
    overlap the work of different ships, but not the steps of one. `ships` and `adrift` are used up.
    """
    elapsed_h, point = 0.0, 1
    while len(adrift) and elapsed_h < rules.horizon_h:
        step_h = rules.drift_step_h * min(max(1.0, _STEP_GROWTH_PER_H * elapsed_h), _LONGEST_STEP)
        step_h = min(step_h, rules.horizon_h - elapsed_h + 1e-12)
        _find_sets(sea, elapsed_h, step_h, ships, adrift)
        afloat = _move(sea.shore, elapsed_h, step_h, ships, adrift, moments)
        if point < paths.shape[1]:
            for i in adrift:
                paths[i, point, 0], paths[i, point, 1] = ships[i]["x"], ships[i]["y"]
        adrift, elapsed_h, point = adrift[:afloat], elapsed_h + step_h, point + 1


@kernel
def _find_sets(sea: Sea, elapsed_h: float, step_h: float, ships: Array, adrift: Array) -> None:
    """Current plus leeway, midway through the step."""
    currents, weather, ahead_h = sea.currents, sea.weather, step_h / 2 if elapsed_h else 0.0
    for i in adrift:
        ship = ships[i]
        x = ship["x"] + (ship["set_east_kn"] + ship["east_kn"]) * ahead_h
        y = ship["y"] + (ship["set_north_kn"] + ship["north_kn"]) * ahead_h
        cell, minute = cell_at(sea.shore.coast.grid, x, y), ship["minute"] + 60 * (elapsed_h + step_h / 2)
        _, east, north = station_current(currents, currents.station_of_cell[cell], minute)
        hour, station = hour_at(weather, minute), weather.station_of_cell[cell]
        ship["set_east_kn"] = east + ship["leeway"] * weather.air_velocity_kn[hour, station, 0]
        ship["set_north_kn"] = north + ship["leeway"] * weather.air_velocity_kn[hour, station, 1]
        if elapsed_h == 0:
            ship["east_kn"] -= ship["set_east_kn"]
            ship["north_kn"] -= ship["set_north_kn"]


@kernel
def _move(shore: Shore, elapsed_h: float, step_h: float, ships: Array, adrift: Array, moments: Array) -> int:
    """One step. The ships still afloat are brought to the front of `adrift`, and their number is returned."""
    decay_h, kept, afloat = math.nan, 0.0, 0
    for place in range(len(adrift)):
        i = adrift[place]
        ship = ships[i]
        if ship["decay_h"] != decay_h:
            decay_h = ship["decay_h"]
            kept = math.exp(-step_h / decay_h) if elapsed_h < _LAST_DECAY * decay_h else 0.0
        x, y, headway_east, headway_north = ship["x"], ship["y"], ship["east_kn"], ship["north_kn"]
        dx = ship["set_east_kn"] * step_h + headway_east * decay_h * (1 - kept)
        dy = ship["set_north_kn"] * step_h + headway_north * decay_h * (1 - kept)
        # The limit holds all of the coast.
        if not is_in_open_water(shore.limit, x, y, dx, dy):
            coast = shore.coast if ship["to_coast"] else shore.limit
            fraction, cell = landfall(coast, ship["by_cells"], x, y, dx, dy)
            if fraction <= 1:
                ship["x"], ship["y"] = x + fraction * dx, y + fraction * dy
                moment, left = moments[i], math.exp(-fraction * step_h / decay_h)
                moment["drift_h"], moment["drift_cell"] = elapsed_h + fraction * step_h, cell
                moment["drift_speed_kn"] = math.hypot(
                    ship["set_east_kn"] + left * headway_east, ship["set_north_kn"] + left * headway_north
                )
                continue
        ship["x"], ship["y"] = x + dx, y + dy
        ship["east_kn"], ship["north_kn"] = kept * headway_east, kept * headway_north
        adrift[place], adrift[afloat] = adrift[afloat], i
        afloat += 1
    return afloat
