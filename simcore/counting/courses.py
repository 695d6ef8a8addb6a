"""The spread of a ship's course after an incident: a fan of straight lines about its present course."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Records, take_records
from simcore.compiled import kernel
from simcore.counting.hazards import Facing, Hazards, path_end
from simcore.counting.records import LANDFALL, Obstacle
from simcore.traffic.transits import Traffic
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.shore import shore_facing

MOST_RAYS = 32
# Rays are added until a study has about so many. With more moments than that, one each is as good as a fan.
_RAYS_WANTED = 600_000
_QUANTILES = 2048
_GOLDEN = (math.sqrt(5) - 1) / 2


class Fan(NamedTuple):
    rays: int
    """How many equally likely courses are tried at each moment."""
    turns: Floats
    """The cosine and sine of the turn off the present course, for evenly spaced quantiles of its distribution."""


def rays_for(moments: float) -> int:
    """The number of rays at each moment, in a study that has so many."""
    return int(np.clip(_RAYS_WANTED // max(moments, 1), 1, MOST_RAYS))


def fan_of(spread_deg: float, rays: int) -> Fan:
    normal = NormalDist(0, math.radians(spread_deg))
    turns = np.array([normal.inv_cdf((index + 0.5) / _QUANTILES) for index in range(_QUANTILES)])
    return Fan(rays, np.column_stack([np.cos(turns), np.sin(turns)]))


def ray_offsets(moments: Records, traffic: Traffic, snapshot_minutes: float) -> Floats:
    """For each moment, where its rays lie within their equal shares of the distribution, from 0 up to 1.

    Along a track they follow the golden ratio, which covers all courses evenly. They depend on the ship and the time
    since it set out, so a case that adds or delays ships leaves the rays of the others as they were.
    """
    transit = moments["transit"]
    start = traffic.start[transit]
    ship = traffic.transits["ship"][transit] % 1_000_003
    steps = np.floor((moments["minute"] - start) / snapshot_minutes)
    offset: Floats = (steps * _GOLDEN + ship * math.sqrt(2) + start // MINUTES_PER_DAY * math.sqrt(3)) % 1
    return offset


def fan_landfalls(hazards: Hazards, fan: Fan, horizon_h: float, moments: Records, offsets: Floats) -> Records:
    """The `LANDFALL` of each ray that has one."""
    landfalls = np.zeros(len(moments) * fan.rays, LANDFALL)
    return take_records(landfalls, np.arange(_cast_rays(hazards, fan, horizon_h, moments, offsets, landfalls)))


@kernel
def _cast_rays(
    hazards: Hazards, fan: Fan, horizon_h: float, moments: Records, offsets: Floats, landfalls: Records
) -> int:
    found = 0
    for row, moment in enumerate(moments):
        if moment["over_land"]:
            continue
        x, y, run_nmi = np.float64(moment["x"]), np.float64(moment["y"]), moment["speed_kn"] * horizon_h
        course = math.radians(moment["course_deg"])
        east, north = run_nmi * math.sin(course), run_nmi * math.cos(course)
        to_coast, by_cells = shore_facing(hazards.shore, x, y)
        # Only a ship that is inside the limit can be on land.
        facing = Facing(to_coast, by_cells, to_coast)
        for ray in range(fan.rays):
            quantile = min(int((ray + offsets[row]) / fan.rays * _QUANTILES), _QUANTILES - 1)
            cosine, sine = fan.turns[quantile, 0], fan.turns[quantile, 1]
            dx, dy = east * cosine + north * sine, north * cosine - east * sine
            fraction, cell, obstacle = path_end(hazards, moment["transit"], facing, x, y, dx, dy, 0.0)
            if fraction <= 1 and (obstacle != Obstacle.CHART_ERROR or moment["docking"]):
                end = landfalls[found]
                end["moment"], end["cell"], end["hours"] = row, cell, fraction * horizon_h
                end["x"], end["y"], end["obstacle"] = x + fraction * dx, y + fraction * dy, obstacle.value
                found += 1
    return found
