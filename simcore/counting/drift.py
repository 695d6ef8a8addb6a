"""The path of a ship that has lost power: current, leeway and decaying headway."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import inlined_kernel, kernel, narrow, unsigned
from simcore.counting.settings import Rules
from simcore.waterway.currents import Currents, station_current, tide_time
from simcore.waterway.grid import Grid, cell_at
from simcore.waterway.shore import Shore, is_in_open_water, landfall
from simcore.waterway.weather import Weather

_STEP_GROWTH_PER_H = 6.0
_LONGEST_STEP = 12.0
# After so many time constants, a few millionths of the headway are left.
_LAST_DECAY = 12

_ABREAST = 128

# A ship as it loses power. Its velocity is over the ground.
_AT_FIRST = ("minute", "x", "y", "east_kn", "north_kn", "leeway", "decay_h")
# With `to_coast` and `by_cells`: the shore that it measures to.
DRIFTER = np.dtype([*((name, "f8") for name in _AT_FIRST), ("to_coast", "?"), ("by_cells", "?")], align=True)
# Ships that take each step together, a field at a time, so that the processor can do several sums at once.
# Their `east_kn` and `north_kn` become the headway alone; the set is what current and leeway add to it.
_OF_A_STEP = ("set_east_kn", "set_north_kn", "kept", "tide_share", "dx", "dy")
_PACK = np.dtype(
    [
        *((name, "f8", _ABREAST) for name in (*_AT_FIRST, *_OF_A_STEP)),
        *((name, "u4", _ABREAST) for name in ("cell", "tide_step", "hour", "cells_crossed", "is_afloat")),
    ]
)


class Sea(NamedTuple):
    shore: Shore
    currents: Currents
    weather: Weather


@inlined_kernel
def hour_at(weather: Weather, minute: float) -> int:
    return narrow(min(max(minute / 60, 0.0), len(weather.wind_kn) - 1.0))


def follow_drifts(sea: Sea, rules: Rules, ships: Array, adrift: Array, moments: Array, paths: Array) -> None:
    """For the ships listed in `adrift`: the hours to shore, the cell and speed there, and what fits of the paths.

    A ship's headway decays with the time constant `decay_h`, leaving it to current and leeway. Steps are short at
    first, where the time to shore decides the risk.
    """
    _follow(sea, rules, ships, adrift, moments, paths, np.empty(1, _PACK))


@kernel
def _follow(sea: Sea, rules: Rules, ships: Array, adrift: Array, moments: Array, paths: Array, packs: Array) -> None:
    pack = packs[0]
    for first in range(0, len(adrift), _ABREAST):
        rows = adrift[first : first + _ABREAST]
        for i, row in enumerate(rows):
            ship = ships[row]
            pack["minute"][i], pack["x"][i], pack["y"][i] = ship["minute"], ship["x"], ship["y"]
            pack["east_kn"][i], pack["north_kn"][i] = ship["east_kn"], ship["north_kn"]
            pack["leeway"][i], pack["decay_h"][i] = ship["leeway"], ship["decay_h"]
            pack["set_east_kn"][i], pack["set_north_kn"][i], pack["is_afloat"][i] = 0, 0, 1
        elapsed_h, point, afloat = 0.0, 1, len(rows)
        while afloat and elapsed_h < rules.horizon_h:
            step_h = rules.drift_step_h * min(max(1.0, _STEP_GROWTH_PER_H * elapsed_h), _LONGEST_STEP)
            step_h = min(step_h, rules.horizon_h - elapsed_h + 1e-12)
            _find_sets(sea, elapsed_h, step_h, pack, len(rows))
            _find_steps(sea.shore.limit.grid, elapsed_h, step_h, pack, len(rows))
            if point < paths.shape[1]:
                for i, row in enumerate(rows):
                    if pack["is_afloat"][i]:
                        paths[row, point, 0] = pack["x"][i] + pack["dx"][i]
                        paths[row, point, 1] = pack["y"][i] + pack["dy"][i]
            afloat -= _strand(sea.shore, elapsed_h, step_h, pack, ships, rows, moments, paths[:, point : point + 1])
            for i in range(len(rows)):
                pack["x"][i] += pack["dx"][i]
                pack["y"][i] += pack["dy"][i]
                pack["east_kn"][i] *= pack["kept"][i]
                pack["north_kn"][i] *= pack["kept"][i]
            elapsed_h, point = elapsed_h + step_h, point + 1


@kernel
def _find_sets(sea: Sea, elapsed_h: float, step_h: float, pack: Array, count: int) -> None:
    """Current plus leeway, midway through the step."""
    currents, weather, ahead_h = sea.currents, sea.weather, step_h / 2 if elapsed_h else 0.0
    for i in range(count):
        x = pack["x"][i] + (pack["set_east_kn"][i] + pack["east_kn"][i]) * ahead_h
        y = pack["y"][i] + (pack["set_north_kn"][i] + pack["north_kn"][i]) * ahead_h
        minute = pack["minute"][i] + 60 * (elapsed_h + step_h / 2)
        pack["cell"][i], pack["hour"][i] = cell_at(sea.shore.coast.grid, x, y), hour_at(weather, minute)
        pack["tide_step"][i], pack["tide_share"][i] = tide_time(currents, minute)
    for i in range(count):
        cell = pack["cell"][i]
        tide_station, wind_station = unsigned(currents.station_of_cell[cell]), unsigned(weather.station_of_cell[cell])
        _, east, north = station_current(currents, tide_station, (pack["tide_step"][i], pack["tide_share"][i]))
        air, hour, leeway = weather.air_velocity_kn, pack["hour"][i], pack["leeway"][i]
        pack["set_east_kn"][i] = east + leeway * air[hour, wind_station, 0]
        pack["set_north_kn"][i] = north + leeway * air[hour, wind_station, 1]
    if elapsed_h == 0:
        for i in range(count):
            pack["east_kn"][i] -= pack["set_east_kn"][i]
            pack["north_kn"][i] -= pack["set_north_kn"][i]


@kernel
def _find_steps(grid: Grid, elapsed_h: float, step_h: float, pack: Array, count: int) -> None:
    """The share of its headway that each ship keeps, how far it goes, and from which cell."""
    decay_h, kept = math.nan, 0.0
    for i in range(count):
        if pack["decay_h"][i] != decay_h:
            decay_h = pack["decay_h"][i]
            kept = math.exp(-step_h / decay_h) if elapsed_h < _LAST_DECAY * decay_h else 0.0
        pack["kept"][i] = kept
    for i in range(count):
        decay_h, kept = pack["decay_h"][i], pack["kept"][i]
        dx = pack["set_east_kn"][i] * step_h + pack["east_kn"][i] * decay_h * (1 - kept)
        dy = pack["set_north_kn"][i] * step_h + pack["north_kn"][i] * decay_h * (1 - kept)
        pack["dx"][i], pack["dy"][i], pack["cell"][i] = dx, dy, cell_at(grid, pack["x"][i], pack["y"][i])
        cells = narrow(min(max(abs(dx), abs(dy)) * (1 / grid.cell_nmi) + 1.001, 1000.0))
        pack["cells_crossed"][i] = cells * pack["is_afloat"][i]


@kernel
def _strand(
    shore: Shore, elapsed_h: float, step_h: float, pack: Array, ships: Array, rows: Array, moments: Array, ends: Array
) -> int:
    """Note the ships that reach the shore in this step, and return their number. `ends` takes where, if it has room."""
    # The limit holds all of the coast.
    limit, stranded = shore.limit, 0
    for i in range(len(rows)):
        if pack["cells_crossed"][i] < limit.cells_to_land[pack["cell"][i]] or not pack["is_afloat"][i]:
            continue
        x, y, dx, dy = pack["x"][i], pack["y"][i], pack["dx"][i], pack["dy"][i]
        if is_in_open_water(limit, x, y, dx, dy):
            continue
        ship, moment = ships[rows[i]], moments[rows[i]]
        if ship["to_coast"]:
            fraction, cell = landfall(shore.coast, ship["by_cells"], x, y, dx, dy)
        else:
            fraction, cell = landfall(limit, ship["by_cells"], x, y, dx, dy)
        if fraction <= 1:
            left = math.exp(-fraction * step_h / ship["decay_h"])
            moment["drift_h"], moment["drift_cell"] = elapsed_h + fraction * step_h, cell
            moment["drift_speed_kn"] = math.hypot(
                pack["set_east_kn"][i] + left * pack["east_kn"][i], pack["set_north_kn"][i] + left * pack["north_kn"][i]
            )
            if ends.shape[1]:
                ends[rows[i], 0, 0], ends[rows[i], 0, 1] = x + fraction * dx, y + fraction * dy
            pack["is_afloat"][i] = 0
            stranded += 1
    return stranded
