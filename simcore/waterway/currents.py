"""Tidal currents (Oil 3.2). A current's direction is the one it flows towards."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import inlined_kernel, narrow, unsigned
from simcore.errors import InputError
from simcore.waterway.nearest import nearest_by_water
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.shore import Coast
from simcore.waterway.tides import CurrentStation, speeds_kn

STEP_MINUTES = 10


class Currents(NamedTuple):
    station_of_cell: Array
    speed_kn: Array
    """By time step and station; flood is positive."""
    axes: Array
    """By station: the flood's unit vector, then the ebb's."""
    stations_xy: Array


def tidal_currents(
    everyone: Mapping[str, CurrentStation], projection: Projection, coast: Coast, period: Period, beyond_h: float
) -> Currents:
    """A station off the chart can still be another's reference."""
    xy, (west, south, east, north) = projection.points([(s.lon, s.lat) for s in everyone.values()]), coast.grid.bounds
    on_chart = np.asarray(((xy > (west, south)) & (xy < (east, north))).all(axis=1))
    stations = [station for station, is_on in zip(everyone.values(), on_chart, strict=True) if is_on]
    if not stations:
        raise InputError("No current station lies on the study's chart. Check their latitudes and longitudes.")
    minutes = np.arange(0, period.minutes + 60 * beyond_h + 2 * STEP_MINUTES, STEP_MINUTES)
    seconds = (period.start.timestamp() + 60 * minutes).astype(np.int64)
    speed_kn = speeds_kn(stations, everyone, seconds, period.utc(period.minutes).timestamp())
    flood, ebb = np.radians([[s.flood_to_deg, s.ebb_to_deg] for s in stations]).T
    axes = np.column_stack([np.sin(flood), np.cos(flood), np.sin(ebb), np.cos(ebb)])
    return Currents(nearest_by_water(coast, xy[on_chart]), speed_kn, axes, xy[on_chart])


def steady_current(cells: int, speed_kn: float = 0.0, to_deg: float = 0.0) -> Currents:
    east, north = math.sin(math.radians(to_deg)), math.cos(math.radians(to_deg))
    speeds, axes = np.full((2, 1), speed_kn, np.float32), np.array([[east, north, -east, -north]])
    return Currents(np.zeros(cells, np.int32), speeds, axes, np.empty((0, 2)))


@inlined_kernel
def tide_time(currents: Currents, minute: float) -> tuple[int, float]:
    """The time step before a minute, and the share of the way to the next."""
    position = min(max(minute / STEP_MINUTES, 0.0), len(currents.speed_kn) - 1.000001)
    return narrow(position), position - narrow(position)


@inlined_kernel
def station_current(currents: Currents, station: int, time: tuple[int, float]) -> tuple[float, float, float]:
    """At a `tide_time`: the signed speed, and the current's east and north parts."""
    step, share = time
    before, after = currents.speed_kn[step, station], currents.speed_kn[unsigned(step + 1), station]
    speed = before + (after - before) * share
    axis = 0 if speed >= 0 else 2
    return speed, abs(speed) * currents.axes[station, axis], abs(speed) * currents.axes[station, axis + 1]


def currents_at(currents: Currents, minute: float) -> tuple[Array, Array]:
    """Every station's signed speed, and its east and north parts."""
    step, share = divmod(min(max(minute / STEP_MINUTES, 0), len(currents.speed_kn) - 1.000001), 1)
    speed = (1 - share) * currents.speed_kn[int(step)] + share * currents.speed_kn[int(step) + 1]
    return speed, np.abs(speed)[:, None] * np.where(speed[:, None] >= 0, currents.axes[:, :2], currents.axes[:, 2:])
