"""Times and positions that an AIS table spreads over several columns, put together again."""

import re
from dataclasses import replace

import polars as pl

from simcore.readers.columns import Batch, Column, is_missing, plain
from simcore.readers.options import InputFile
from simcore.readers.table import refuse_rows
from simcore.readers.text import Source
from simcore.readers.times import with_date


def _hemisphere(*names: str) -> tuple[str, ...]:
    return tuple(name + ending for name in names for ending in ("dir", "direction", "hem", "hemisphere", "ns", "ew"))


PART_COLUMNS = (
    *(Column(name, (name,)) for name in ("year", "month", "day", "hour")),
    Column("minute", ("minute", "min")),
    Column("second", ("second", "sec")),
    Column("half", ("ampm", "meridiem")),
    Column("zone", ("timezone", "tz", "utcoffset", "tzoffset", "gmtoffset", "timezoneoffset")),
    Column("north", ("ns", "northsouth", *_hemisphere("lat", "latitude"))),
    Column("east", ("ew", "eastwest", *_hemisphere("lon", "long", "longitude"))),
)
_ENDS_IN_CLOCK = r"(?i)[ t]\d\d?:\d\d(:\d\d([.,]\d+)?)?"
_HOUR_OF_12 = r"(?i)[ t](0?[1-9]|1[0-2]):\d\d(:\d\d([.,]\d+)?)?$"
_OFFSET = r"(?i)^(utc|gmt)? ?[-+](\d\d?|\d\d?:\d\d|[01]\d[034][05])$"


def with_signs(batch: Batch) -> Batch:
    """A position is negative where the column of its hemisphere says south or west."""
    for name, side, letter in (("lat", "north", "s"), ("lon", "east", "w")):
        if side in batch.headers and name in batch.headers:
            is_negative = pl.col(side).str.contains(rf"(?i)^\s*{letter}")
            signed = pl.when(is_negative).then(pl.col(name).str.replace(r"^\s*(\d[^a-zA-Z]*)$", "-${1}"))
            batch = replace(batch, rows=batch.rows.with_columns(signed.otherwise(name).alias(name)))
    return batch


def with_whole_time(rows: pl.DataFrame, batch: Batch, source: Source, file: InputFile) -> pl.DataFrame:
    """With the date, the clock time, AM or PM, and the zone all in `time`."""
    found, time = batch.headers, pl.col("time")
    date = pl.col("date") if "date" in found else None
    if date is None and {"year", "month", "day"} <= found.keys():
        date = pl.format("{}-{}-{}", "year", "month", "day")
    if plain(found.get("time", "")) == "hour" and "minute" in found:
        rows = rows.with_columns(time=_clock_of(time))
    elif {"hour", "minute"} <= found.keys() and rows["time"].str.contains(r"^\w+[-/.]\w+[-/.]\d+$").all():
        rows = rows.with_columns(time=pl.format("{} {}", time, _clock_of(pl.col("hour"))))
    if date is not None:
        rows = rows.with_columns(time=with_date(date, time))
    # Beside a clock of 24 hours, AM and PM add nothing, and may be those of another zone.
    if "half" in found and rows["time"].str.contains(_HOUR_OF_12).all():
        rows = rows.with_columns(time=pl.coalesce(pl.format("{} {}", time, "half"), time))
    names_its_zone = re.search("utc|gmt|basedatetime", plain(found.get("time", "")))
    return (
        _with_zone(rows, found["zone"], source) if "zone" in found and not (file.timezone or names_its_zone) else rows
    )


def _clock_of(hour: pl.Expr) -> pl.Expr:
    return pl.format("{}:{}:{}", hour, pl.col("minute").str.zfill(2), pl.col("second").fill_null("0").str.zfill(2))


def _with_zone(rows: pl.DataFrame, header: str, source: Source) -> pl.DataFrame:
    time, zone = pl.col("time"), pl.col("zone")
    signed = zone.str.replace(r"[.,]0+$", "").str.replace(r"^(\d)", "+${1}")
    needs_zone = time.str.contains(rf"{_ENDS_IN_CLOCK}( ?[ap]\.?m\.?)?$") & ~is_missing(zone)
    is_unclear = needs_zone & ~signed.str.contains(_OFFSET) & ~zone.str.contains(r"^[a-zA-Z][a-zA-Z/_-]*$")
    cure = f"{header} is '{{}}', which is no zone. Write it as -07:00, or give the file's zone with --ais-timezone."
    refuse_rows(source, rows, "zone", is_unclear, cure)
    return rows.with_columns(time=pl.when(needs_zone).then(pl.format("{} {}", time, signed)).otherwise(time))
