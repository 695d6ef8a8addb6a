"""The new study's weather, hour by hour."""

import math
from datetime import UTC, datetime

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.importing.plan import ImportPlan, names_of
from simcore.readers.stored_weather import QUANTITIES, StoredWeather
from simcore.readers.weather_files import read_weather
from simcore.waterway.observed_weather import Hourly, filled
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection

_LEAST_COVERED = 0.5
_FAR_NMI = 150
_HOUR_MS = 3_600_000
# A drift path looks this far beyond the last minute at most.
_HOURS_BEYOND = 13


def weather_of(plan: ImportPlan, period: Period, projection: Projection) -> tuple[StoredWeather | None, list[str]]:
    files = plan.of("weather")
    if not files:
        return None, []
    rows = pl.concat(read_weather(file) for file in files)
    if unknown := {name for file in files for name in file.places} - set(rows["station"]):
        raise InputError(
            f"--station {min(unknown)}: the weather has no such station. "
            f"It has {', '.join(rows['station'].unique().sort())}."
        )
    # Files of one name that the user puts in different places are different stations.
    if placed := {file.position[:2] for file in files if file.position}:
        is_placed = pl.any_horizontal((pl.col("lat") == lat) & (pl.col("lon") == lon) for lat, lon in placed)
        is_split = pl.struct("lat", "lon").filter(is_placed).n_unique().over("station") > 1
        by_place = pl.format("{} at {}, {}", "station", "lat", "lon").fill_null(pl.col("station"))
        rows = rows.with_columns(station=pl.when(is_split).then(by_place).otherwise("station"))
    stations = rows.group_by("station").agg(pl.col("lon", "lat").drop_nulls().first()).sort("station")
    if len(stations) > 1 and stations["lon"].has_nulls():
        unplaced = stations.filter(pl.col("lon").is_null())["station"].to_list()
        raise InputError(
            f"{names_of(files)}: each of several stations needs a position, and there is none for "
            f"{', '.join(unplaced)}. Give each its latitude and longitude, as in --station {unplaced[0]}=48.33,-123.18."
        )
    centre = projection.to_lonlat(0.0, 0.0)
    lonlat = stations.select(pl.col("lon").fill_null(centre[0]), pl.col("lat").fill_null(centre[1])).to_numpy()
    xy, hours, notes = projection.points(lonlat), math.ceil(period.minutes / 60), []
    shifted = {
        name: _on_the_studys_dates(own, period, hours, plan.shift_weather) for (name,), own in rows.group_by("station")
    }
    values = np.stack(
        [_hourly(shifted[name][0], period, hours + _HOURS_BEYOND) for name in stations["station"]], axis=-1
    )
    has_wind = ~np.isnan(values[0, :hours])
    # Stations report once an hour or so, and not on the study's hours.
    is_near_a_report = np.convolve(~np.isnan(values[0]).all(axis=1), np.ones(5), "same")[:hours] > 0
    if (covered := is_near_a_report.mean()) < _LEAST_COVERED:
        first, last = (
            datetime.fromtimestamp(rows["ms"].to_numpy()[at(rows["ms"].to_numpy())] / 1000, UTC)
            for at in (np.argmin, np.argmax)
        )
        cure = (
            "Give weather for those months."
            if plan.shift_weather
            else "Give weather for those dates, or replay another year's with --shift-weather."
        )
        raise InputError(
            f"{names_of(files)}: its wind runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
            f"and covers {covered:.0%} of the study's "
            f"{period.utc(0):%Y-%m-%d} to {period.utc(period.minutes):%Y-%m-%d}. {cure}"
        )
    for index, name in enumerate(stations["station"]):
        note = (
            f"Weather station {name}: {(~has_wind[:, index]).sum():,} of {hours:,} hours had no wind report, "
            "and were filled in"
        )
        if shifted[name][1]:
            note += "; its weather is of another year, replayed on the study's dates"
        if (distance := float(np.hypot(*xy[index]))) > _FAR_NMI:
            note += f"; it lies {distance:,.0f} nmi from the study's centre"
        notes.append(f"{note}.")
    hourly = Hourly(*(filled(quantity, xy) for quantity in values))
    if np.isnan(hourly.wind_from_deg).any():
        raise InputError(f"{names_of(files)}: it has no wind direction on the study's dates.")
    has_sea_fog, has_visibility = (
        not np.isnan(v).all() for v in (hourly.dew_point_c + hourly.water_c, hourly.visibility_mi)
    )
    if not (has_sea_fog and has_visibility):
        lacking = ["visibility"] * (not has_visibility) + ["dew point with water temperature"] * (not has_sea_fog)
        outcome = (
            "fog is from visibility alone"
            if has_visibility
            else "fog is from the sea-fog model alone"
            if has_sea_fog
            else "there is never fog"
        )
        notes.append(f"The weather has no {' and no '.join(lacking)}, so {outcome}.")
    return StoredWeather(stations["station"].to_list(), lonlat, hourly), notes


def _on_the_studys_dates(rows: pl.DataFrame, period: Period, hours: int, may_shift: bool) -> tuple[pl.DataFrame, bool]:
    """The reports, moved by whole years if allowed; each hour takes the nearest year that has it."""
    start_ms = round(1000 * period.start.timestamp())
    time = pl.from_epoch("ms", "ms")
    first, last = rows.select(first=time.dt.year().min(), last=time.dt.year().max()).row(0)
    years = range(period.utc(0).year - last, period.utc(period.minutes).year - first + 1) if may_shift else (0,)
    moved = pl.concat(
        rows.with_columns(ms=time.dt.offset_by(f"{n}y").dt.epoch("ms"), years=pl.lit(2 * abs(n) + (n < 0)))
        for n in years
    )
    hour = (pl.col("ms") - start_ms) // _HOUR_MS
    moved = moved.filter(
        hour.is_between(-2, hours + _HOURS_BEYOND), pl.col("years") == pl.col("years").min().over(hour)
    )
    return moved, bool(moved["years"].sum())


def _hourly(rows: pl.DataFrame, period: Period, hours: int) -> Array:
    """By quantity and hour: the report nearest to the middle of the hour."""
    # In whole numbers, or a report on the hour may round into the hour before.
    elapsed = pl.col("ms") - round(1000 * period.start.timestamp())
    hour = (elapsed // _HOUR_MS).clip(0)
    rows = rows.with_columns(hour=hour, off=(elapsed - hour * _HOUR_MS - _HOUR_MS // 2).abs())
    rows = rows.filter(pl.col("hour") < hours)
    # Of two reports as near as each other the earlier is taken, and of one time the middle one: never the calmest.
    rank = pl.col("wind_kn").rank("ordinal").over("ms")
    rows = rows.sort(*QUANTITIES).with_columns(outlying=(2 * rank.cast(pl.Int64) - rank.max().over("ms") - 1).abs())
    rows = rows.sort("off", "ms", "outlying", *QUANTITIES)
    table = rows.group_by("hour").agg(pl.col(QUANTITIES).drop_nulls().first())
    values = np.full((len(QUANTITIES), hours), np.nan)
    values[:, table["hour"].to_numpy()] = table.select(QUANTITIES).to_numpy().T
    return values
