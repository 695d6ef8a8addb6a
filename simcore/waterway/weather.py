"""Hourly wind and visibility. A wind's direction is the one it blows from."""

import math
from typing import Annotated, NamedTuple

import numpy as np
import scipy
from pydantic import Field

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.parameters import Settings, parameter
from simcore.waterway.grid import Grid
from simcore.waterway.nearest import nearest_by_air
from simcore.waterway.period import Period
from simcore.waterway.projection import LonLat, Projection


class Season(Settings):
    mean_wind_kn: float = Field(10.0, ge=0, le=60)
    wind_from_deg: tuple[float, float] | None = None
    """The prevailing and the second direction; without them all directions are alike."""
    prevailing_share: float = Field(0.7, ge=0, le=1)
    fog_share: Annotated[float, Field(ge=0, le=1)] = 0.03


class Climate(Settings):
    """The seasons at one place. Each day lies between them by its distance from midwinter."""

    name: str = "Default"
    at: LonLat | None = None
    january: Season = Season()
    july: Season = Season()


class WeatherModel(Settings):
    climates: tuple[Climate, ...] = Field((Climate(),), min_length=1)
    wind_factor: float = parameter(
        1.0, "Strength of modelled wind", "assumed", "Multiplies every climate's mean.", span=(0.7, 1.3), ge=0, le=5
    )
    fog_factor: float = parameter(
        1.0, "Frequency of modelled fog", "assumed", "Multiplies every climate's share.", span=(0.5, 2), ge=0, le=10
    )
    wind_memory_h: float = parameter(
        12.0,
        "Persistence of wind",
        "assumed",
        "Time for its memory to fall by e.",
        unit="h",
        span=(4, 24),
        ge=0.1,
        le=200,
    )
    fog_memory_h: float = parameter(
        8.0,
        "Persistence of fog",
        "assumed",
        "Time for its memory to fall by e.",
        unit="h",
        span=(4, 24),
        ge=0.1,
        le=200,
    )
    fog_in_calms: float = parameter(
        0.6, "Fog comes in calms", "assumed", "Correlation between the wind and clear air.", ge=0, le=1
    )
    shared: float = parameter(0.7, "Shared weather", "assumed", "Correlation between any two climates.", ge=0, le=1)


class Weather(NamedTuple):
    """Arrays by hour and station."""

    station_of_cell: Array
    wind_kn: Array
    air_velocity_kn: Array
    """East and north parts of where the air goes."""
    fog: Array


def hourly_weather(station_of_cell: Array, wind_kn: Array, wind_from_deg: Array, fog: Array) -> Weather:
    towards = np.radians(wind_from_deg + 180)
    velocity = np.stack([wind_kn * np.sin(towards), wind_kn * np.cos(towards)], axis=-1)
    return Weather(station_of_cell, wind_kn.astype(np.float32), velocity.astype(np.float32), fog.astype(bool))


def steady_weather(cells: int, wind_kn: float = 0.0, from_deg: float = 0.0, fog: bool = False) -> Weather:
    wind, direction, foggy = (np.full((1, 1), value) for value in (wind_kn, from_deg, fog))
    return hourly_weather(np.zeros(cells, np.int32), wind, direction, foggy)


def modelled_weather(
    model: WeatherModel, grid: Grid, projection: Projection, period: Period, beyond_h: float, seed: int
) -> Weather:
    """Weibull winds and spells of fog, each driven by a Gaussian AR(1) process."""
    hours = math.ceil(period.minutes / 60 + beyond_h) + 1
    day_of_year = period.start.timetuple().tm_yday + np.arange(hours) / 24
    july_weight = (0.5 - 0.5 * np.cos(2 * np.pi * (day_of_year - 20) / 365.25))[:, None]

    def seasonal(name: str) -> Array:
        january, july = np.array([[getattr(c.january, name), getattr(c.july, name)] for c in model.climates]).T
        blend: Array = january + july_weight * (july - january)
        return blend

    def process(number: int, memory_h: float) -> Array:
        generator = np.random.default_rng([seed, number])
        noise = generator.standard_normal((hours, 1 + len(model.climates)))
        noise = math.sqrt(model.shared) * noise[:, :1] + math.sqrt(1 - model.shared) * noise[:, 1:]
        return _autoregression(noise, math.exp(-1 / memory_h))

    strength, regime, veer, season = (process(number, model.wind_memory_h) for number in range(4))
    # Weibull with shape 2, in whole knots as stations report it.
    scale_kn = model.wind_factor * seasonal("mean_wind_kn") / math.gamma(1.5)
    wind_kn = np.round(scale_kn * np.sqrt(-scipy.special.log_ndtr(-strength)))
    wind_from_deg = np.empty_like(wind_kn)
    for i, climate in enumerate(model.climates):
        january, july = (_direction(s, regime[:, i], veer[:, i]) for s in (climate.january, climate.july))
        wind_from_deg[:, i] = np.where(scipy.special.ndtr(season[:, i]) < july_weight[:, 0], july, january)
    clearness = model.fog_in_calms * strength + math.sqrt(1 - model.fog_in_calms**2) * process(4, model.fog_memory_h)
    fog = clearness < scipy.special.ndtri(np.minimum(model.fog_factor * seasonal("fog_share"), 1))
    places = np.array([projection.to_xy(*c.at) if c.at else (0.0, 0.0) for c in model.climates])
    return hourly_weather(nearest_by_air(grid, places), wind_kn, wind_from_deg, fog)


def _autoregression(noise: Array, memory: float) -> Array:
    series = noise * math.sqrt(1 - memory**2)
    series[0] = noise[0]
    _add_memory(series, memory)
    return series


@kernel
def _add_memory(series: Array, memory: float) -> None:
    for hour in range(1, len(series)):
        for place in range(series.shape[1]):
            series[hour, place] += memory * series[hour - 1, place]


def _direction(season: Season, regime: Array, veer: Array) -> Array:
    if season.wind_from_deg is None:
        any_direction: Array = np.degrees(np.arctan2(regime, veer))
        return any_direction
    scatter_deg = 20
    prevails = scipy.special.ndtr(regime) < season.prevailing_share
    return np.asarray(np.where(prevails, *season.wind_from_deg) + scatter_deg * veer)


def weather_at(weather: Weather, minute: float) -> tuple[Array, Array, Array]:
    """Every station's wind speed, air velocity and fog."""
    hour = min(max(int(minute / 60), 0), len(weather.wind_kn) - 1)
    return weather.wind_kn[hour], weather.air_velocity_kn[hour], weather.fog[hour]
