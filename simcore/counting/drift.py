"""The path of a ship that has lost power: current, leeway and decaying headway."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Records
from simcore.compiled import inlined_kernel, kernel, narrow, unsigned
from simcore.counting.hazards import Facing, Hazards, path_end
from simcore.counting.records import Obstacle
from simcore.counting.settings import Rules
from simcore.records import record_type
from simcore.waterway.bottom import depth_at, depth_class_of, is_in_deep_water
from simcore.waterway.currents import Currents, station_current, tide_time
from simcore.waterway.grid import Grid, cell_at
from simcore.waterway.shore import EXACTLY, is_in_open_water, is_on_land, landfall
from simcore.waterway.structures import clear_of_walls_nmi
from simcore.waterway.weather import Weather

_STEP_GROWTH_PER_H = 6.0
_LONGEST_STEP = 12.0
# After so many time constants, a few millionths of the headway are left.
_LAST_DECAY = 12

_ABREAST = 128
# A ship needs a cable between its anchor and the danger.
ANCHOR_ROOM_NMI = 0.1

# A ship as it loses power.
DRIFTER = record_type(
    ("minute", "f8", "min", "From the study's start."),
    ("x", "f8", "nmi", "East of the chart's centre."),
    ("y", "f8", "nmi", "North of the chart's centre."),
    ("east_kn", "f8", "kn", "Its velocity over the ground, eastwards."),
    ("north_kn", "f8", "kn", "Its velocity over the ground, northwards."),
    ("leeway", "f8", "share", "Of the wind's speed."),
    ("decay_h", "f8", "h", "The time constant with which it loses its headway."),
    ("transit", "i4", "index of transits", "The vessel's transit."),
    ("to_coast", "?", "flag", "As in `Facing`."),
    ("by_cells", "?", "flag", "As in `Facing`."),
)
_AT_FIRST = ("minute", "x", "y", "east_kn", "north_kn", "leeway", "decay_h")
# Ships that take each step together, a field at a time, so that the processor can do several sums at once.
# Their `east_kn` and `north_kn` become the headway alone; the set is what current and leeway add to it.
_OF_A_STEP = ("set_east_kn", "set_north_kn", "kept", "tide_share", "dx", "dy")
_PACK = np.dtype(
    [
        *((name, "f8", _ABREAST) for name in (*_AT_FIRST, *_OF_A_STEP, "draught_m")),
        *((name, "u4", _ABREAST) for name in ("cell", "tide_step", "hour", "cells_crossed", "is_afloat")),
        ("depth_class", "u4", _ABREAST),
    ]
)


class Sea(NamedTuple):
    """All that moves or stops a drifting ship."""

    hazards: Hazards
    currents: Currents
    weather: Weather


@inlined_kernel
def hour_at(weather: Weather, minute: float) -> int:
    return narrow(min(max(minute / 60, 0.0), len(weather.wind_kn) - 1.0))


def follow_drifts(sea: Sea, rules: Rules, ships: Records, adrift: Indices, moments: Records, paths: Floats) -> None:
    """Write into the moments listed in `adrift` when, where and how fast they strand, and into `paths` what fits.

    A ship's headway decays with the time constant `decay_h`, leaving it to current and leeway. Steps are short at
    first, where the time to shore decides the risk.
    """
    _follow(sea, rules, ships, adrift, moments, paths, np.empty(1, _PACK))


@kernel
def _follow(
    sea: Sea, rules: Rules, ships: Records, adrift: Indices, moments: Records, paths: Floats, packs: Records
) -> None:
    pack = packs[0]
    for first in range(0, len(adrift), _ABREAST):
        rows = adrift[first : first + _ABREAST]
        for i, row in enumerate(rows):
            ship = ships[row]
            pack["minute"][i], pack["x"][i], pack["y"][i] = ship["minute"], ship["x"], ship["y"]
            pack["east_kn"][i], pack["north_kn"][i] = ship["east_kn"], ship["north_kn"]
            pack["leeway"][i], pack["decay_h"][i] = ship["leeway"], ship["decay_h"]
            pack["set_east_kn"][i], pack["set_north_kn"][i], pack["is_afloat"][i] = 0, 0, 1
            pack["draught_m"][i] = sea.hazards.draught_m[ship["transit"]]
            pack["depth_class"][i] = depth_class_of(sea.hazards.soundings.bottom, pack["draught_m"][i])
        elapsed_h, point, afloat = 0.0, 1, len(rows)
        while afloat and elapsed_h < rules.horizon_h:
            step_h = rules.drift_step_h * min(max(1.0, _STEP_GROWTH_PER_H * elapsed_h), _LONGEST_STEP)
            step_h = min(step_h, rules.horizon_h - elapsed_h + 1e-12)
            _find_sets(sea, elapsed_h, step_h, pack, len(rows))
            _find_steps(sea.hazards.shore.limit.grid, elapsed_h, step_h, pack, len(rows))
            if point < paths.shape[1]:
                for i, row in enumerate(rows):
                    if pack["is_afloat"][i]:
                        paths[row, point, 0] = pack["x"][i] + pack["dx"][i]
                        paths[row, point, 1] = pack["y"][i] + pack["dy"][i]
            afloat -= _strand(sea.hazards, elapsed_h, step_h, pack, ships, rows, moments, paths[:, point : point + 1])
            for i in range(len(rows)):
                pack["x"][i] += pack["dx"][i]
                pack["y"][i] += pack["dy"][i]
                pack["east_kn"][i] *= pack["kept"][i]
                pack["north_kn"][i] *= pack["kept"][i]
            elapsed_h, point = elapsed_h + step_h, point + 1


@kernel
def _find_sets(sea: Sea, elapsed_h: float, step_h: float, pack: Records, count: int) -> None:
    """Find how current and leeway together move each ship, midway through the step."""
    currents, weather, ahead_h = sea.currents, sea.weather, step_h / 2 if elapsed_h else 0.0
    for i in range(count):
        x = pack["x"][i] + (pack["set_east_kn"][i] + pack["east_kn"][i]) * ahead_h
        y = pack["y"][i] + (pack["set_north_kn"][i] + pack["north_kn"][i]) * ahead_h
        minute = pack["minute"][i] + 60 * (elapsed_h + step_h / 2)
        pack["cell"][i], pack["hour"][i] = cell_at(sea.hazards.shore.coast.grid, x, y), hour_at(weather, minute)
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
def _find_steps(grid: Grid, elapsed_h: float, step_h: float, pack: Records, count: int) -> None:
    """Find the share of its headway that each ship keeps, how far it goes, and from which cell."""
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
    hazards: Hazards,
    elapsed_h: float,
    step_h: float,
    pack: Records,
    ships: Records,
    rows: Indices,
    moments: Records,
    ends: Floats,
) -> int:
    """Note the ships that strand in this step, and return their number. `ends` takes where, if it has room."""
    # The limit holds all of the coast.
    limit, bottom, walls, stranded = hazards.shore.limit, hazards.soundings.bottom, hazards.walls, 0
    may_be_on_land = hazards.soundings.channels.tiles.columns > 0
    for i in range(len(rows)):
        if not pack["is_afloat"][i]:
            continue
        x, y, dx, dy = pack["x"][i], pack["y"][i], pack["dx"][i], pack["dy"][i]
        is_far_from_land = pack["cells_crossed"][i] < limit.cells_to_land[pack["cell"][i]]
        is_clear_but_for_land = abs(dx) + abs(dy) < clear_of_walls_nmi(walls, x, y) and is_in_deep_water(
            bottom, pack["depth_class"][i], pack["draught_m"][i], x, y, dx, dy
        )
        if is_clear_but_for_land and (is_far_from_land or is_in_open_water(limit, x, y, dx, dy)):
            continue
        ship, moment = ships[rows[i]], moments[rows[i]]
        # Near land most steps are clear too, and `path_end` is dear to call.
        if (
            is_clear_but_for_land
            and not (ship["to_coast"] or ship["by_cells"] or (may_be_on_land and is_on_land(limit, x, y)))
            and landfall(limit, EXACTLY, x, y, dx, dy)[0] > 1
        ):
            continue
        facing = Facing(ship["to_coast"], ship["by_cells"], may_be_on_land)
        swung = 1 - math.exp(-elapsed_h / ship["decay_h"]) if walls.grid.columns else 0.0
        fraction, cell, obstacle = path_end(hazards, ship["transit"], facing, x, y, dx, dy, swung)
        if fraction > 1:
            continue
        pack["is_afloat"][i] = 0
        stranded += 1
        if ends.shape[1]:
            ends[rows[i], 0, 0], ends[rows[i], 0, 1] = x + fraction * dx, y + fraction * dy
        if obstacle != Obstacle.CHART_ERROR:
            left = math.exp(-fraction * step_h / ship["decay_h"])
            moment["drift_h"], moment["drift_cell"] = elapsed_h + fraction * step_h, cell
            moment["drift_x"], moment["drift_y"] = x + fraction * dx, y + fraction * dy
            moment["drift_obstacle"] = obstacle.value
            before = fraction - ANCHOR_ROOM_NMI / max(math.hypot(dx, dy), 1e-9)
            moment["anchor_depth_m"] = depth_at(bottom, x + before * dx, y + before * dy)
            moment["drift_speed_kn"] = math.hypot(
                pack["set_east_kn"][i] + left * pack["east_kn"][i], pack["set_north_kn"][i] + left * pack["north_kn"][i]
            )
    return stranded
