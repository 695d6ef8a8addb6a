"""A study's hourly weather, as a Parquet file."""

from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.stored_tables import read_parquet, write_parquet
from simcore.waterway.observed_weather import Hourly
from simcore.waterway.period import Period

QUANTITIES = tuple(field.name for field in fields(Hourly))


class StoredWeather(NamedTuple):
    names: list[str]
    lonlat: Array
    hourly: Hourly


def write_weather(weather: StoredWeather, period: Period, path: Path) -> None:
    hours, stations = weather.hourly.wind_kn.shape
    milliseconds = round(1000 * period.start.timestamp()) + 3_600_000 * np.arange(hours)
    lon, lat = np.tile(weather.lonlat, (hours, 1)).T
    table = {
        "station": weather.names * hours,
        "lon": lon,
        "lat": lat,
        "time": pl.Series(np.repeat(milliseconds, stations)).cast(pl.Datetime("ms", "UTC")),
        **{name: getattr(weather.hourly, name).ravel() for name in QUANTITIES},
    }
    write_parquet(pl.DataFrame(table), path)


def read_stored_weather(period: Period, path: Path) -> StoredWeather:
    table = read_parquet(path, ("station", "lon", "lat", "time", *QUANTITIES))
    table = table.with_columns(minute=(pl.col("time").dt.epoch("ms") - 1000 * period.start.timestamp()) / 60_000)
    table = table.filter(pl.col("minute") > -60).sort("minute", "station")
    stations, hours = table.unique("station").sort("station"), table["minute"].n_unique()
    is_whole = hours * len(stations) == len(table) > 0 and table["minute"][0] <= 0 and 60 * hours >= period.minutes
    if not is_whole or table["wind_kn"].is_nan().any() or table["wind_from_deg"].is_nan().any():
        raise InputError(f"{path}: it lacks wind for some of the study's hours. Import the weather again.")
    hourly = Hourly(*(table[name].to_numpy().reshape(hours, -1) for name in QUANTITIES))
    return StoredWeather(stations["station"].to_list(), stations.select("lon", "lat").to_numpy(), hourly)
