"""A focus vessel's conditions at each snapshot, and the end of its straight line."""

import math

from simcore.arrays import Floats, Records
from simcore.compiled import kernel
from simcore.counting.drift import Sea, hour_at
from simcore.counting.hazards import Facing, open_water_nmi, path_end
from simcore.counting.records import Obstacle
from simcore.counting.replay import heading_of
from simcore.counting.settings import Rules
from simcore.traffic.transits import Tracks, is_near_dock
from simcore.waterway.currents import station_current, tide_time
from simcore.waterway.shore import is_on_land, shore_facing


@kernel
def _off_course_deg(east: float, north: float, flow_east: float, flow_north: float) -> float:
    along = east * flow_east + north * flow_north
    return math.degrees(math.atan2(abs(east * flow_north - north * flow_east), along + 0.0))


@kernel
def describe_moments(
    states: Records,
    minutes: Floats,
    tracks: Tracks,
    transits: Records,
    leeway: Floats,
    decay_h: Floats,
    sea: Sea,
    rules: Rules,
    moments: Records,
    drifters: Records,
) -> None:
    """Fill `moments`, one for each state, with all but their drifts; and `drifters` with how those begin.

    `minutes` has the time of each state. `leeway` and `decay_h` have an entry for each transit.
    """
    currents, weather, hazards = sea.currents, sea.weather, sea.hazards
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
        moment["straight_h"], moment["straight_cell"] = math.nan, -1
        moment["drift_h"], moment["drift_cell"], moment["drift_speed_kn"] = math.nan, -1, 0.0
        if not rules.counts_shore:
            continue
        on_land = is_on_land(hazards.shore.coast, x, y)
        if on_land and not open_water_nmi(hazards, transit, x, y):
            moment["over_land"] = True
            continue

        to_coast, by_cells = shore_facing(hazards.shore, x, y)
        if rules.follows_course:
            dx, dy = east_kn * rules.horizon_h, north_kn * rules.horizon_h
            facing = Facing(to_coast, by_cells, on_land)
            fraction, reached, obstacle = path_end(hazards, transit, facing, x, y, dx, dy, 0.0)
            if fraction <= 1 and (obstacle != Obstacle.CHART_ERROR or moment["docking"]):
                moment["straight_h"], moment["straight_cell"] = fraction * rules.horizon_h, reached
                moment["straight_obstacle"] = obstacle.value
        ship = drifters[i]
        ship["minute"], ship["x"], ship["y"], ship["east_kn"], ship["north_kn"] = minute, x, y, east_kn, north_kn
        ship["leeway"], ship["decay_h"], ship["transit"] = leeway[transit], decay_h[transit], transit
        ship["to_coast"], ship["by_cells"] = to_coast, by_cells
