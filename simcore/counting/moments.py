"""A focus vessel's conditions and times to shore at each snapshot."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array, offsets, ranges
from simcore.compiled import kernel
from simcore.counting.drift import Sea, hour_at
from simcore.counting.replay import heading_of
from simcore.counting.settings import Rules
from simcore.traffic.transits import Tracks, Traffic, is_near_dock
from simcore.waterway.currents import station_current, tide_time
from simcore.waterway.grid import Grid
from simcore.waterway.shore import EXACTLY, Coast, is_on_land, landfall, shore_facing, touch_land

_WRONG_SHORE_NMI = 0.5


class LandCrossings(NamedTuple):
    """Where each transit's own track goes onto charted land: at a river mouth, or where the chart is off."""

    first: Array
    xy: Array


def land_crossings(traffic: Traffic, chosen: Array, coast: Coast) -> LandCrossings:
    first, _, x, y = traffic.tracks
    transits = np.flatnonzero(chosen)
    legs = ranges(first[transits], traffic.sizes[transits] - 1)
    legs = legs[touch_land(coast, x[legs], y[legs], x[legs + 1], y[legs + 1])]
    xy = np.empty((len(legs), 2))
    _locate_crossings(coast, traffic.tracks, legs, xy)
    return LandCrossings(
        offsets(np.bincount(np.searchsorted(first, legs, side="right") - 1, minlength=len(traffic))), xy
    )


@kernel
def _locate_crossings(coast: Coast, tracks: Tracks, legs: Array, xy: Array) -> None:
    for i, leg in enumerate(legs):
        x, y = np.float64(tracks.x[leg]), np.float64(tracks.y[leg])
        dx, dy = tracks.x[leg + 1] - x, tracks.y[leg + 1] - y
        fraction = 0.0 if is_on_land(coast, x, y) else min(landfall(coast, EXACTLY, x, y, dx, dy)[0], 1.0)
        xy[i, 0], xy[i, 1] = x + fraction * dx, y + fraction * dy


@kernel
def _is_sailed_over(crossings: LandCrossings, transit: int, grid: Grid, cell: int) -> bool:
    """Whether the vessel itself shows that the shore in a cell is not what the chart says."""
    x = grid.west + (cell % grid.columns + 0.5) * grid.cell_nmi
    y = grid.south + (cell // grid.columns + 0.5) * grid.cell_nmi
    for i in range(crossings.first[transit], crossings.first[transit + 1]):
        if math.hypot(crossings.xy[i, 0] - x, crossings.xy[i, 1] - y) <= _WRONG_SHORE_NMI + grid.cell_nmi / 2:
            return True
    return False


@kernel
def _off_course_deg(east: float, north: float, flow_east: float, flow_north: float) -> float:
    along = east * flow_east + north * flow_north
    return math.degrees(math.atan2(abs(east * flow_north - north * flow_east), along + 0.0))


@kernel
def describe_moments(
    states: Array,
    minutes: Array,
    tracks: Tracks,
    transits: Array,
    drifting: Array,
    sea: Sea,
    rules: Rules,
    moments: Array,
    drifters: Array,
) -> None:
    """Fill `moments`, one for each state, with all but their drifts; and `drifters` with how those begin.

    `drifting` holds each transit's leeway and decay time in hours.
    """
    currents, weather, coast = sea.currents, sea.weather, sea.shore.coast
    for i in range(len(states)):
        state, moment, minute = states[i], moments[i], minutes[i]
        transit, cell, point = state["transit"], state["cell"], state["point"]
        x, y, east_kn, north_kn = state["x"], state["y"], state["east_kn"], state["north_kn"]
        east, north = heading_of(tracks, transit, point)
        moment["minute"], moment["transit"], moment["cell"] = minute, transit, cell
        moment["x"], moment["y"], moment["speed_kn"] = x, y, math.sqrt(east_kn**2 + north_kn**2)
        course_deg = math.degrees(math.atan2(east, north))
        moment["course_deg"] = course_deg + 360 * (course_deg < 0)

        hour, station = hour_at(weather, minute), weather.station_of_cell[cell]
        air = weather.air_velocity_kn[hour, station]
        moment["wind_kn"], moment["fog"] = weather.wind_kn[hour, station], weather.fog[hour, station]
        moment["wind_off_course_deg"] = _off_course_deg(east, north, air[0], air[1])
        current_kn, set_east, set_north = station_current(
            currents, currents.station_of_cell[cell], tide_time(currents, minute)
        )
        moment["current_kn"] = abs(current_kn)
        moment["current_off_course_deg"] = _off_course_deg(east, north, set_east, set_north)

        moment["docking"] = is_near_dock(tracks, transits, transit, x, y, rules.docking_nmi)
        moment["over_land"] = rules.counts_shore and is_on_land(coast, x, y)
        moment["straight_h"], moment["straight_cell"] = math.nan, -1
        moment["drift_h"], moment["drift_cell"], moment["drift_speed_kn"] = math.nan, -1, 0.0
        if moment["over_land"] or not rules.counts_shore:
            continue

        to_coast, by_cells = shore_facing(sea.shore, x, y)
        facing = coast if to_coast else sea.shore.limit
        fraction, reached = landfall(facing, by_cells, x, y, east_kn * rules.horizon_h, north_kn * rules.horizon_h)
        if fraction <= 1:
            moment["straight_h"], moment["straight_cell"] = fraction * rules.horizon_h, reached
        ship = drifters[i]
        ship["minute"], ship["x"], ship["y"], ship["east_kn"], ship["north_kn"] = minute, x, y, east_kn, north_kn
        ship["leeway"], ship["decay_h"] = drifting[transit, 0], drifting[transit, 1]
        ship["to_coast"], ship["by_cells"] = to_coast, by_cells


@kernel
def drop_wrong_shores(crossings: LandCrossings, grid: Grid, moments: Array) -> None:
    """A landfall where the vessel's own track goes is the chart's error, not a grounding."""
    for moment in moments:
        transit, drift_cell, straight_cell = moment["transit"], moment["drift_cell"], moment["straight_cell"]
        if drift_cell >= 0 and _is_sailed_over(crossings, transit, grid, drift_cell):
            moment["drift_h"], moment["drift_cell"] = math.nan, -1
        if straight_cell >= 0 and not moment["docking"] and _is_sailed_over(crossings, transit, grid, straight_cell):
            moment["straight_h"], moment["straight_cell"], moment["over_land"] = math.nan, -1, True
