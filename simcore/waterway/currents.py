"""Tidal currents (Oil 3.2). A current's direction is the one it flows towards."""

import csv
import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.errors import InputError
from simcore.folders import ASSETS
from simcore.waterway.nearest import nearest_by_water
from simcore.waterway.period import Period
from simcore.waterway.shore import Coast

STEP_MINUTES = 10


@dataclass(frozen=True)
class CurrentStation:
    name: str
    lon: float
    lat: float
    flood_to_deg: float
    ebb_to_deg: float
    mean_kn: float
    harmonics: dict[str, tuple[float, float]]
    """Each constituent's amplitude in knots and Greenwich phase in degrees."""


class Currents(NamedTuple):
    station_of_cell: Array
    speed_kn: Array
    """By time step and station; flood is positive."""
    axes: Array
    """By station: the flood's unit vector, then the ebb's."""
    stations_xy: Array


@cache
def constituent_years() -> dict[str, dict[int, tuple[float, float, float]]]:
    """Speed (degrees an hour), equilibrium argument (degrees) and node factor, by constituent and year."""
    table: dict[str, dict[int, tuple[float, float, float]]] = {}
    with (ASSETS / "tides" / "constituent_years.csv").open(encoding="utf-8") as file:
        for name, speed, year, argument, factor in list(csv.reader(file))[1:]:
            table.setdefault(name, {})[int(year)] = (float(speed), float(argument), float(factor))
    return table


def predict(stations: tuple[CurrentStation, ...], epoch_seconds: Array) -> Array:
    """mean + sum(f A cos(speed h + V - g)) in knots, by time and station."""
    table = constituent_years()
    constants = np.array([[s.harmonics.get(name, (0.0, 0.0)) for s in stations] for name in table])
    amplitude, phase = constants[..., 0], np.radians(constants[..., 1])
    parts = np.vstack([amplitude * np.cos(phase), amplitude * np.sin(phase)]).astype(np.float32)
    years = epoch_seconds.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970
    speed_kn = np.empty((len(epoch_seconds), len(stations)), np.float32)
    for year in np.unique(years).tolist():
        if year not in table["M2"]:
            known = f"{min(table['M2'])} to {max(table['M2'])}"
            raise InputError(f"Currents can be predicted for {known}, not for {year}. Move the study's dates.")
        speed, argument, factor = np.array([by_year[year] for by_year in table.values()]).T
        hours = (epoch_seconds[years == year] - datetime(year, 1, 1, tzinfo=UTC).timestamp()) / 3600
        angle = np.radians((np.outer(hours, speed) + argument) % 360).astype(np.float32)
        waves = np.hstack([factor * np.cos(angle), factor * np.sin(angle)]).astype(np.float32)
        speed_kn[years == year] = waves @ parts
    speed_kn += np.array([station.mean_kn for station in stations], np.float32)
    return speed_kn


def tidal_currents(
    stations: tuple[CurrentStation, ...], stations_xy: Array, coast: Coast, period: Period, beyond_h: float
) -> Currents:
    minutes = np.arange(0, period.minutes + 60 * beyond_h + 2 * STEP_MINUTES, STEP_MINUTES)
    speed_kn = predict(stations, (period.start.timestamp() + 60 * minutes).astype(np.int64))
    flood, ebb = np.radians([[s.flood_to_deg, s.ebb_to_deg] for s in stations]).T
    axes = np.column_stack([np.sin(flood), np.cos(flood), np.sin(ebb), np.cos(ebb)])
    return Currents(nearest_by_water(coast, stations_xy), speed_kn, axes, stations_xy)


def steady_current(cells: int, speed_kn: float = 0.0, to_deg: float = 0.0) -> Currents:
    east, north = math.sin(math.radians(to_deg)), math.cos(math.radians(to_deg))
    speeds, axes = np.full((2, 1), speed_kn, np.float32), np.array([[east, north, -east, -north]])
    return Currents(np.zeros(cells, np.int32), speeds, axes, np.empty((0, 2)))


@kernel
def station_current(currents: Currents, station: int, minute: float) -> tuple[float, float, float]:
    """The signed speed, and the current's east and north parts."""
    position = min(max(minute / STEP_MINUTES, 0.0), len(currents.speed_kn) - 1.000001)
    step = int(position)
    before, after = currents.speed_kn[step, station], currents.speed_kn[step + 1, station]
    speed = before + (after - before) * (position - step)
    axis = 0 if speed >= 0 else 2
    return speed, abs(speed) * currents.axes[station, axis], abs(speed) * currents.axes[station, axis + 1]


def currents_at(currents: Currents, minute: float) -> tuple[Array, Array]:
    """Every station's signed speed, and its east and north parts."""
    step, share = divmod(min(max(minute / STEP_MINUTES, 0), len(currents.speed_kn) - 1.000001), 1)
    speed = (1 - share) * currents.speed_kn[int(step)] + share * currents.speed_kn[int(step) + 1]
    return speed, np.abs(speed)[:, None] * np.where(speed[:, None] >= 0, currents.axes[:, :2], currents.axes[:, 2:])
