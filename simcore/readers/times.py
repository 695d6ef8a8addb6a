"""Dates and times in their usual spellings."""

import re
from datetime import UTC, datetime
from typing import Any, Literal
from zoneinfo import ZoneInfo

import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import number, plain

DateOrder = Literal["day-first", "month-first", "year-first"]

TIME_SPELLINGS = (
    *("basedatetime", "datetimeutc", "timestamputc", "timeutc", "utctime", "utc", "timestamp", "datetime"),
    *("localtime", "timelocal", "datetimelocal", "localdatetime", "msgtime", "epoch", "time", "t", "date"),
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MOMENT = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
    r"(?<a>\d{1,4}|[a-z]{3,9})(?<mark>[-/. ])\s*(?<b>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(?<c>\d{1,4})"
    r"(?:[t ,_]+(?<hour>\d{1,2})[:.](?<minute>\d\d)(?:[:.](?<second>\d\d(?:[.,]\d+)?))?\s*(?<half>[ap])?(?:\.?m\.?)?"
    r"\s*(?<zone>z|utc|gmt)?\s*(?:(?<sign>[-+])(?<zone_hours>\d\d?):?(?<zone_minutes>\d\d)?)?)$"
)
_COMPACT = r"^((?:19|20)\d\d)(\d\d)(\d\d)[t _]?(\d\d):?(\d\d):?(\d\d)?([z+-].*)?$"
_QUICK_LAYOUTS = ("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M")
_EXCEL_EPOCH_DAYS = 25569
_SHORT_DATE = r"^(\d\d[-/.]\d\d?[-/.]\d\d[ T])"
# Not CST, BST or IST, each of which names several zones.
_OFFSETS = {"pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "est": -5, "edt": -4, "akst": -9, "akdt": -8, "hst": -10}
_OFFSETS |= {"cet": 1, "cest": 2, "eet": 2, "eest": 3}
_LOCAL_HEADER = r"local|(?<![a-z])(lt|[a-z]{1,2}[sd]t|[cew]et|[pmce]t)(?<!last)(?![a-z])"


def readings(text: pl.Series, told: DateOrder | None = None) -> pl.DataFrame:
    """Milliseconds since 1970 if read `day_first` and `month_first`, and whether that `is_utc` already."""
    if told == "year-first":
        text = text.str.replace(_SHORT_DATE, "20${1}")
    for layout in _QUICK_LAYOUTS if text.str.contains(r"^\d{4}-").all() else ():
        if text.head(50).str.to_datetime(layout, strict=False).has_nulls():
            continue
        if not (moments := text.str.to_datetime(layout, time_unit="ms", strict=False).dt.epoch("ms")).has_nulls():
            return pl.DataFrame({"day_first": moments, "month_first": moments, "is_utc": moments.is_null()})
    distinct = text.unique().drop_nulls().to_frame("text")
    lower = pl.col("text").str.to_lowercase().str.replace_all(r"\s+", " ")
    lower = lower.str.replace_many({f" {name}": f" {hours:+03}" for name, hours in _OFFSETS.items()})
    spelled = lower.str.replace(_COMPACT, "${1}-${2}-${3} ${4}:${5}:${6}${7}").str.replace(r":($|[z+-])", "${1}")
    parts = distinct.with_columns(part=spelled.str.extract_groups(_MOMENT)).unnest("part")

    def whole(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Int64, strict=False)

    def month(name: str) -> pl.Expr:
        by_name = pl.col(name).str.head(3).replace_strict(_MONTHS, range(1, 13), default=None, return_dtype=pl.Int64)
        return pl.coalesce(whole(name), by_name)

    hour = (
        pl.when(pl.col("half").is_null())
        .then(whole("hour"))
        .otherwise(whole("hour") % 12 + 12 * (pl.col("half") == "p"))
    )
    second = number(pl.col("second")).fill_null(0)
    offset_minutes = (60 * whole("zone_hours") + whole("zone_minutes").fill_null(0)) * (
        1 - 2 * (pl.col("sign") == "-").cast(pl.Int64)
    )
    clock_ms = pl.when((hour <= 24) & (whole("minute") < 60) & (second < 61)).then(
        60_000 * (60 * hour + whole("minute") - offset_minutes.fill_null(0)) + (1000 * second).round().cast(pl.Int64)
    )

    def moment(year: pl.Expr, month_number: pl.Expr, day: pl.Expr) -> pl.Expr:
        date = pl.format("{}-{}-{}", year, month_number, day).str.to_date("%Y-%m-%d", strict=False)
        return date.dt.epoch("ms") + clock_ms

    year = pl.when(whole("c") < 100).then(1970 + (whole("c") + 30) % 100).otherwise(whole("c"))
    day_first, month_first = moment(year, month("b"), whole("a")), moment(year, month("a"), whole("b"))
    value = number(pl.col("text"))
    epoch_ms = pl.coalesce(
        pl.when(value.is_between(1e8 * unit, 5e9 * unit)).then(value * 1000 / unit) for unit in (1, 1e3, 1e6, 1e9)
    )
    excel_ms = pl.when(value.is_between(30_000, 70_000)).then(((value - _EXCEL_EPOCH_DAYS) * 86_400).round() * 1000)
    certain = pl.coalesce(
        pl.coalesce(epoch_ms, excel_ms).round().cast(pl.Int64),
        pl.when(pl.col("a").str.contains(r"^\d{4}$")).then(moment(whole("a"), month("b"), whole("c"))),
        pl.when(whole("a").is_null()).then(month_first),
        pl.when(whole("b").is_null() | (pl.col("mark") == ".")).then(day_first),
    )
    table = parts.select(
        "text",
        day_first=pl.coalesce(certain, day_first),
        month_first=pl.coalesce(certain, month_first),
        is_utc=epoch_ms.is_not_null() | pl.col("zone").is_not_null() | pl.col("sign").is_not_null(),
    )
    return text.to_frame("text").join(table, on="text", how="left", maintain_order="left").drop("text")


class DateEvidence:
    """Gathers, over a whole file, whether its dates put the day or the month first."""

    def __init__(self) -> None:
        self._only: dict[str, str] = {}
        self._either = ""
        self._short: dict[str, Any] = {}

    def add(self, rows: pl.DataFrame) -> None:
        """`rows` has the readings, and the `line` and `time` text that they came from."""
        day, month = pl.col("day_first"), pl.col("month_first")

        def example(condition: pl.Expr) -> str:
            found = rows.filter(condition).head(1)
            return f"line {found['line'][0]}: '{found['time'][0]}'" if len(found) else ""

        for name, own, other in (("day_first", day, month), ("month_first", month, day)):
            if seen := example(own.is_not_null() & other.is_null()):
                self._only.setdefault(name, seen)
        self._either = self._either or example(day != month)
        if not self._short and len(short := rows.head(1).filter(pl.col("time").str.contains(_SHORT_DATE))):
            self._short = short.row(0, named=True)

    def short_year_note(self, source: object, reading: str, told: DateOrder | None) -> str:
        """A date such as 20/06/15 is taken to end in its year, unless that is yet to come."""
        if told or not self._short or self._short[reading] is None:
            return ""
        read, text = datetime.fromtimestamp(self._short[reading] / 1000, UTC), self._short["time"]
        note = f"'{text}' reads as {read:%Y-%m-%d}. If the year comes first, say so with --dates year-first."
        if read > datetime.now(UTC):
            raise InputError(f"{source}, line {self._short['line']}: {note}")
        return note

    def reading(self, source: object, told: DateOrder | None) -> str:
        """The name of the right reading."""
        told = None if told == "year-first" else told
        if len(self._only) == 2 and not told:
            raise InputError(
                f"{source}: {self._only['day_first']} has the day first, but {self._only['month_first']} the month. "
                "Write all the dates one way."
            )
        if told:
            name = told.replace("-", "_")
            if self._only and name not in self._only:
                raise InputError(f"{source}, {next(iter(self._only.values()))} is not {told}. Leave out --dates.")
            return name
        if self._only:
            return next(iter(self._only))
        if self._either:
            raise InputError(
                f"{source}, {self._either} could have the day or the month first. "
                "Say which with --dates day-first or --dates month-first."
            )
        return "day_first"


def with_date(date: pl.Expr, time: pl.Expr) -> pl.Expr:
    """`time`, with the date before it where it is a clock time alone."""
    # A spreadsheet gives a date a clock time, and a clock time a date in 1899.
    clock = time.str.replace(r"^(1899-12-3\d|1900-01-01)[T ]", "")
    day = date.str.replace(r"[T ]00:00:00(\.0+)?$", "")
    return pl.when(clock.str.contains(r"^\d{1,2}:\d\d")).then(pl.format("{} {}", day, clock)).otherwise(time)


def standard_offset_hours(zone: str) -> float:
    offsets = (ZoneInfo(zone).utcoffset(datetime(2020, month, 1)) for month in (1, 7))
    return min(offset.total_seconds() for offset in offsets if offset is not None) / 3600


def _fixed_zone(source: object, header: str, hours: float) -> str:
    if hours % 1 or not -12 <= hours <= 14:
        raise InputError(f"{source}: '{header}' is {hours:+g} hours from UTC. Add that to each time, as in +05:30.")
    # These names have the opposite sign.
    return f"Etc/GMT{-round(hours):+}" if hours else "UTC"


def zone_text(zone: str) -> str:
    return f"UTC{-int(zone[7:]):+}" if re.fullmatch(r"Etc/GMT[-+]\d+", zone) else zone


def zone_for(source: object, header: str, local_timezone: str | None) -> str:
    """The zone of a column's times that name none."""
    words = header.lower().replace("−", "-")
    if offset := re.search(r"(?:utc|gmt)\s*([-+])\s*(\d\d?)[:.]?(\d*)", words):
        hours = int(offset[2]) + int(offset[3] or 0) / 60
        return _fixed_zone(source, header, hours if offset[1] == "+" else -hours)
    if "utc" in plain(header) or "gmt" in plain(header):
        return "UTC"
    if local_timezone is None and re.search(_LOCAL_HEADER, words):
        raise InputError(
            f"{source}: the column '{header}' is in local time, but names no zone. "
            "Give it with --timezone, such as --timezone America/Vancouver."
        )
    if local_timezone and plain(header).endswith("lst"):
        return _fixed_zone(source, header, standard_offset_hours(local_timezone))
    return local_timezone or "UTC"


def utc_milliseconds(source: object, rows: pl.DataFrame, timezone: str, dates: DateOrder | None) -> pl.Series:
    """Of the column `time`, all of which must be readable. An hour that the clocks repeated is taken as its first."""
    table, evidence = rows.select("line", "time").hstack(readings(rows["time"], dates)), DateEvidence()
    for line, text, *_ in (
        table.filter(pl.col("day_first").is_null() & pl.col("month_first").is_null()).head(1).iter_rows()
    ):
        raise InputError(f"{source}, line {line}: '{text or ''}' is no date and time. Write it as 2024-03-20 14:05.")
    evidence.add(table)
    reading = evidence.reading(source, dates)
    evidence.short_year_note(source, reading, dates)
    return table.select(to_utc(pl.col(reading), pl.col("is_utc"), timezone, "earliest")).to_series()


def to_utc(
    milliseconds: pl.Expr, is_utc: pl.Expr, timezone: str, repeated: Literal["null", "earliest"] = "null"
) -> pl.Expr:
    """Null for a local time that the clocks skipped or showed twice."""
    local = pl.from_epoch(milliseconds, "ms").dt.replace_time_zone(timezone, ambiguous=repeated, non_existent="null")
    return pl.when(is_utc).then(milliseconds).otherwise(local.dt.epoch("ms"))
