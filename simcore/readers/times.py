"""Putting a file's times in UTC: which way its dates run, and which zone its clock keeps."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, Literal

import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import plain
from simcore.readers.time_text import SHORT_DATE, DateOrder, abbreviation_minutes, readings, with_date
from simcore.waterway.time_zones import abbreviations, fixed_zone_name, offsets_ms, standard_offset_minutes, zone_names

__all__ = [
    "TIME_SPELLINGS",
    "DateEvidence",
    "DateOrder",
    "clock_label",
    "clock_times",
    "names_zone",
    "readings",
    "standard_zone",
    "to_utc",
    "utc_milliseconds",
    "with_date",
    "zone_for",
    "zone_text",
]

TIME_SPELLINGS = (
    *("basedatetime", "datetimeutc", "timestamputc", "timeutc", "utctime", "utc", "timestamp", "datetime"),
    *("localtime", "timelocal", "datetimelocal", "localdatetime", "msgtime", "epoch", "time", "t", "date"),
    *("datetimegmt", "timegmt", "timestamplocal", "datetimelst", "timelst"),
)
_LOCAL_HEADER = r"local|(?<![a-z])(lt|[a-z]{1,2}[sd]t|[cew]et|[pmce]t)(?<!last)(?![a-z])"
_LOCAL_MARK = "lt"
# People write these for a clock that keeps summer time, too.
_LOOSELY_USED = ("pst", "mst", "cst", "est", "ast", "nst", "akst", "wet", "cet", "eet", "aest", "acst", "nzst")


class DateEvidence:
    """Gathers, over a whole file, whether its dates put the day or the month first."""

    def __init__(self) -> None:
        self._only: dict[str, str] = {}
        self._either = ""
        self._unknown_zone = ""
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
        self._unknown_zone = self._unknown_zone or example(~pl.col("is_utc") & (pl.col("zone_name") != _LOCAL_MARK))
        if not self._short and len(short := rows.head(1).filter(pl.col("time").str.contains(SHORT_DATE))):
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
        if self._unknown_zone:
            raise InputError(
                f"{source}, {self._unknown_zone} names a zone that is unknown, or that several places use. "
                "Give the port's zone with --timezone if it is that one's, or write its offset, as in 14:05-06:00."
            )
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


def zone_text(zone: str) -> str:
    """These names have the opposite sign to their offset, which would mislead."""
    return f"UTC{-int(zone[7:]):+}" if re.fullmatch(r"Etc/GMT[-+]\d+", zone) else zone


def standard_zone(zone: str, clock_ms: pl.Series | None = None) -> str:
    """The fixed offset of the zone's standard time, in the year of these times."""
    middle = None if clock_ms is None else clock_ms.cast(pl.Datetime("ms")).median()
    return fixed_zone_name(standard_offset_minutes(zone, middle.year if isinstance(middle, datetime) else 2020))


def _zone_in(header: str) -> str | None:
    """The zone that a header names in full, or by its offset."""
    words = header.lower().replace("−", "-")
    if offset := re.search(r"(?:utc|gmt|\()\s*([-+])\s*(\d\d?)(?::?([0-5]\d)|(\.\d+))?(?!\d)", words):
        minutes = round(60 * (int(offset[2]) + float(offset[4] or 0))) + int(offset[3] or 0)
        return fixed_zone_name(minutes if offset[1] == "+" else -minutes) if minutes <= 14 * 60 else None
    if named := [name for name in zone_names() if "/" in name and name.lower() in words.replace(" ", "_")]:
        return max(named, key=len)
    return "UTC" if re.search(r"utc|gmt|zulu|\(z\)", words) else None


def names_zone(header: str) -> bool:
    """Whether a header tells its clock without the port's zone."""
    return bool(_zone_in(header) or set(re.findall("[a-z]+", header.lower())) & set(abbreviation_minutes(None)))


def clock_label(header: str, titles: Sequence[Sequence[str]]) -> str:
    """The words that tell a column's clock: its header, or failing that a line above it, such as 'Time zone: GMT'."""
    if names_zone(header) or re.search(_LOCAL_HEADER, header.lower()):
        return header
    for cells, below in zip(titles, [*titles[1:], ()], strict=False):
        # Open-Meteo puts a small table above the large one.
        seconds = dict(zip(map(plain, cells), below, strict=False)).get("utcoffsetseconds", "").strip()
        if re.fullmatch(r"-?\d+", seconds):
            return fixed_zone_name(int(seconds) // 60)
        stated = re.search(r"(?i)\b(?:time[ _]?zone|times? (?:are|is|in)\b)(.+)", " ".join(filter(None, cells)))
        if stated and (names_zone(stated[1]) or re.search(_LOCAL_HEADER, stated[1].lower())):
            return stated[0].strip()
    return header


def zone_for(
    source: object,
    header: str,
    local_timezone: str | None,
    clock_ms: pl.Series | None = None,
    flag: str = "--ais-timezone",
    usual: str | None = None,
) -> str:
    """The zone of a column's times that name none: the header's, else the publisher's `usual`, else the port's.

    With the times themselves, `clock_ms`, a header that could mean two clocks is questioned. `flag` answers that.
    """
    if zone := _zone_in(header):
        return zone
    words, minutes = re.findall("[a-z]+", header.lower()), abbreviation_minutes(local_timezone)
    named = [word for word in words if word in minutes]
    is_the_ports = local_timezone is not None and set(named) <= set(abbreviations(local_timezone))
    if len(named) == 1 and (named[0] not in _LOOSELY_USED or (local_timezone and not is_the_ports)):
        return fixed_zone_name(minutes[named[0]])
    is_local = bool(named or re.search(_LOCAL_HEADER, header.lower()))
    if not is_local:
        return usual or local_timezone or "UTC"
    if local_timezone is None:
        raise InputError(
            f"{source}: the column '{header}' is in local time, but names no zone. "
            "Give it with --timezone, such as --timezone America/Vancouver."
        )
    if not is_the_ports or (not named and set(words) & {"cst", "cdt", "ast", "bst", "ist"}):
        raise InputError(
            f"{source}: the clock of '{header}' is not that of {local_timezone}. Give its zone with {flag}."
        )
    if ("lst" in words and "ldt" not in words) or plain(header).endswith("standardtime"):
        return standard_zone(local_timezone, clock_ms)
    if len(named) == 1 and clock_ms is not None:
        ahead_ms = offsets_ms(local_timezone, clock_ms.drop_nulls().to_numpy())
        if (ahead_ms != 60_000 * minutes[named[0]]).any():
            raise InputError(
                f"{source}: '{header}' names standard time, but has dates in summer time. If its clock never changes, "
                f"give {flag} {fixed_zone_name(minutes[named[0]])}; if it does, {flag} {local_timezone}."
            )
    return local_timezone


def clock_times(source: object, rows: pl.DataFrame, dates: DateOrder | None, port_zone: str | None) -> pl.DataFrame:
    """The column `time`, all of which must be readable, as `ms` on its own clock and whether that `is_utc`.

    If the caller has added to the text, an error quotes the column `as_written`.
    """
    table, evidence = rows.select("line", "time").hstack(readings(rows["time"], dates, port_zone)), DateEvidence()
    for line, text, *_ in (
        table.filter(pl.col("day_first").is_null() & pl.col("month_first").is_null()).head(1).iter_rows()
    ):
        written = rows.filter(line=line)["as_written"][0] if "as_written" in rows.columns else text
        raise InputError(f"{source}, line {line}: '{written or ''}' is no date and time. Write it as 2024-03-20 14:05.")
    evidence.add(table)
    reading = evidence.reading(source, dates)
    evidence.short_year_note(source, reading, dates)
    return table.select("is_utc", ms=reading)


def utc_milliseconds(source: object, rows: pl.DataFrame, timezone: str, dates: DateOrder | None) -> pl.Series:
    """Of the column `time`, all of which must be readable. An hour that the clocks repeated is taken as its first."""
    times = clock_times(source, rows, dates, timezone)
    return times.select(to_utc(pl.col("ms"), pl.col("is_utc"), timezone, "earliest")).to_series()


def to_utc(
    milliseconds: pl.Expr, is_utc: pl.Expr, timezone: str, repeated: Literal["null", "earliest"] = "null"
) -> pl.Expr:
    """Null for a local time that the clocks skipped or showed twice, unless `repeated` takes the earliest."""
    if timezone == "UTC":
        return milliseconds

    def converted(clock_ms: pl.Series) -> pl.Series:
        before, after = offsets_ms(timezone, clock_ms.fill_null(0).to_numpy()).T
        is_real = before == after if repeated == "null" else before >= after
        return (clock_ms - pl.Series(before)).set(pl.Series(~is_real), None)

    local = milliseconds.map_batches(converted, return_dtype=pl.Int64)
    return pl.when(is_utc).then(milliseconds).otherwise(local)
