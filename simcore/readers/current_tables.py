"""Tables of a current's maxima and slacks, from NOAA or WXTide."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import chain

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import accounting, count_read, remark, start_again
from simcore.readers.columns import Column, mapped, number, plain
from simcore.readers.options import CurrentUnit, InputFile
from simcore.readers.table import drop_rows, refuse_rows, whole_batch
from simcore.readers.text import Source
from simcore.readers.times import (
    TIME_SPELLINGS,
    clock_label,
    clock_times,
    names_zone,
    to_utc,
    with_date,
    zone_for,
    zone_text,
)
from simcore.units import METRES_PER_SECOND_PER_KN

_KNOTS_PER = {"kn": 1.0, "cm/s": 0.01 / METRES_PER_SECOND_PER_KN, "m/s": 1 / METRES_PER_SECOND_PER_KN}
_UNIT_SPELLINGS: dict[CurrentUnit, tuple[str, ...]] = {
    "kn": ("kn", "kt", "kts", "knots"),
    "cm/s": ("cms", "cmsec", "cms1"),
    "m/s": ("ms", "msec", "ms1"),
}
_SPEED_STEMS = ("speed", "velocitymajor", "velocity")
COLUMNS = (
    Column("time", ("datetime", *TIME_SPELLINGS), True),
    Column("event", ("event", "type"), True),
    Column(
        "speed", tuple(stem + unit for stem in _SPEED_STEMS for unit in ("", *chain(*_UNIT_SPELLINGS.values()))), True
    ),
)
# NOAA's API also gives the speed at regular times, with no events.
SERIES_COLUMNS = (COLUMNS[0], Column("speed", ("velocitymajor",), True))
_DIRECTIONS = (Column("flood", ("meanflooddir",)), Column("ebb", ("meanebbdir",)))
_FASTEST_ANYWHERE_KN, _FASTEST_USUAL_KN, _SURELY_KNOTS = 20, 10, 6
_EVENT = re.compile(r"([FES])(\d\d)(\d\d)\s+(-?\d+\.\d)")
_DAY = re.compile(r"(\d\d)-(\d\d)")


def is_wxtide(source: Source) -> bool:
    head = source.head_text()
    return "Units are" in head and _EVENT.search(head) is not None


def _zone(source: Source, header: str, clock_ms: pl.Series | None, file: InputFile) -> str:
    if not (file.timezone or file.local_timezone or names_zone(header)):
        raise InputError(
            f"{source}: its times name no zone. Give the port's with --timezone, such as America/Los_Angeles, "
            "or this file's with --currents-timezone."
        )
    zone = file.timezone or zone_for(source, header, file.local_timezone, clock_ms, "--currents-timezone")
    remark(source, f"its times were read as {zone_text(zone)}. If they are not, give --currents-timezone.")
    return zone


def read_events(source: Source, file: InputFile) -> Array:
    """Rows of seconds since 1970 and knots, flood positive, in order of time."""
    rows = (_wxtide if is_wxtide(source) else _noaa)(source, file)
    rows = drop_rows(source, rows, "a time that the clocks skipped", pl.col("ms").is_null())
    rows = drop_rows(source, rows, "the same row again", ~pl.struct("ms", "speed").is_first_distinct(), routine=True)
    repeated = ~pl.col("ms").is_first_distinct()
    if rows.select(repeated.mean() > 0.1).item():
        raise InputError(
            f"{source}: it gives several speeds for the same times, as of several depths or stations. "
            "Keep the rows of one, near the surface."
        )
    rows = drop_rows(source, rows, "a second speed for the same time", repeated).sort("ms")
    if len(rows) < 3:
        raise InputError(f"{source}: it has too few maxima and slacks to make a curve.")
    events = np.column_stack([rows["ms"].to_numpy() / 1000, rows["speed"].to_numpy()])
    check_speed(source, float(np.abs(events[:, 1]).max()), "Give its true unit with --current-unit, or in the header.")
    return events


def check_speed(source: object, fastest_kn: float, cure: str) -> None:
    """Refuse a current that runs nowhere, and remark on one that runs only in a few narrows."""
    if fastest_kn > _FASTEST_ANYWHERE_KN:
        raise InputError(f"{source}: its current reaches {fastest_kn:,.1f} kn, and none runs so fast. {cure}")
    if fastest_kn > _FASTEST_USUAL_KN:
        remark(source, f"its current reaches {fastest_kn:.1f} kn, as in only a few narrows. Check its unit.")


def directions_in(source: Source) -> tuple[float, float] | None:
    """Those of flood and ebb, which the tables from NOAA's API hold."""
    if is_wxtide(source):
        return None
    with accounting():
        rows = whole_batch(source, (replace(COLUMNS[0], required=False), *_DIRECTIONS)).rows
    found = rows.select(number(pl.col(column.name)) for column in _DIRECTIONS).drop_nulls()
    return (found[0, 0], found[0, 1]) if len(found) else None


def _noaa(source: Source, file: InputFile) -> pl.DataFrame:
    columns = (COLUMNS[0], replace(COLUMNS[1], required=False), COLUMNS[2], Column("date", ("date",)), *_DIRECTIONS)
    batch = whole_batch(source, mapped(columns, file.columns, "currents."))
    rows, event = batch.rows, pl.col("event").str.to_lowercase()
    refuse_rows(source, rows, "fault", pl.col("fault").is_not_null(), "it has {}. Put text with separators in quotes.")
    speed = number(pl.col("speed")).fill_null(0)
    is_signed = rows.select((speed < 0).any()).item()
    if "event" in batch.headers:
        is_unknown = ~event.str.contains("flood|ebb|slack").fill_null(False)
        refuse_rows(source, rows, "event", is_unknown, "'{}' is not flood, ebb or slack.")
    elif not is_signed:
        raise InputError(
            f"{source}: it does not tell flood from ebb. Add a column 'Event' of flood, ebb and slack, "
            "or give the ebb's speeds a minus."
        )
    is_slack = event.str.contains("slack").fill_null(False)
    # NOAA writes a maximum that is weak and variable as a dash.
    is_weak = pl.col("speed").is_in(["-", "*"]).fill_null(False)
    is_unread = ~is_slack & ~is_weak & number(pl.col("speed")).is_null()
    refuse_rows(source, rows, "speed", is_unread, "the speed '{}' is not a number.")
    # Where ebbs are given without a sign it is theirs; a signed "flood" can be the weakest ebb of a day.
    if not is_signed:
        speed = pl.when(event.str.contains("ebb")).then(-speed).otherwise(speed)
    unit = _unit(source, batch.headers["speed"], rows.select(speed.abs().max()).item() or 0, file)
    rows = rows.with_columns(time=with_date(pl.col("date"), pl.col("time")))
    times = clock_times(source, rows, file.dates, file.timezone or file.local_timezone)
    label = clock_label(batch.headers["time"], batch.titles)
    zone = "UTC" if times["is_utc"].all() else _zone(source, label, times["ms"], file)
    return rows.hstack(times).select(
        "line",
        ms=to_utc(pl.col("ms"), pl.col("is_utc"), zone, "earliest"),
        speed=pl.when(is_slack).then(0).otherwise(speed * _KNOTS_PER[unit]),
    )


def _unit(source: Source, header: str, fastest: float, file: InputFile) -> CurrentUnit:
    ending = re.sub("^(speed|velocity)(major)?", "", plain(header))
    headed = next((unit for unit, spellings in _UNIT_SPELLINGS.items() if ending in spellings), None)
    if file.current_unit and headed and headed != file.current_unit:
        remark(source, f"'{header}' was read in {file.current_unit}, as --current-unit says, not as its header does.")
    if unit := file.current_unit or headed:
        return unit
    if ending:
        raise InputError(f"{source}: the unit of '{header}' is not known. Give the speeds in knots, cm/s or m/s.")
    if stated := re.search(r"(?i)\bunits\W+(?:(?:feet|meters)\W+)?(knots|cm/s)", source.head_text()):
        return "kn" if stated[1].lower() == "knots" else "cm/s"
    # NOAA's API writes knots or cm/s under one header, and tables no current as weak as this in cm/s.
    if plain(header) == "velocitymajor" and fastest <= _SURELY_KNOTS:
        remark(source, f"'{header}' names no unit, and was read in knots: in cm/s it would hardly run.")
        return "kn"
    raise InputError(
        f"{source}: the column '{header}' does not say its unit, and reaches {fastest:g}. "
        "Give it with --current-unit kn, cm/s or m/s."
    )


def _wxtide(source: Source, file: InputFile) -> pl.DataFrame:
    """A calendar with a column for each day. A row with gaps can be read only by its alignment."""
    text = source.text()
    if "Units are knots" not in text:
        raise InputError(f"{source}: its units are not knots. It may be a table of tides, not of currents.")
    month: datetime | None = None
    days: list[datetime] = []
    starts: list[int] = []
    events = []
    for number_of_line, line in enumerate(text.expandtabs().split("\n"), 1):
        place, found = f"{source}, line {number_of_line}", list(_EVENT.finditer(line))
        try:
            if heading := re.match(r"\s*([A-Z][a-z]+ \d{4}) low is", line):
                month = datetime.strptime(heading[1], "%B %Y")
            elif month and not found and (dates := _DAY.findall(line)):
                days = [datetime(month.year + round((month.month - int(m)) / 12), int(m), int(d)) for m, d in dates]
                starts = []
            elif found:
                if len(found) == len(days) and not starts:
                    starts = [event.start() for event in found]
                if len(found) != len(days) and not _is_aligned([event.start() for event in found], starts):
                    raise InputError(
                        f"{place}: the columns have lost their alignment, "
                        "so its events cannot be given to days. Save the table again from WXTide."
                    )
                for index, event in enumerate(found):
                    day = days[index if len(found) == len(days) else starts.index(event.start())]
                    events.append((day.replace(hour=int(event[2]), minute=int(event[3])), float(event[4])))
        except ValueError as error:
            raise InputError(f"{place}: a date or time cannot be read ({error}).") from None
    rows = pl.DataFrame(events, schema={"time": pl.Datetime("ms"), "speed": pl.Float64}, orient="row")
    start_again(source, "row")
    count_read(source, "row", len(rows))
    zone = "UTC" if re.search("timezone is (UTC|GMT)", text) else _zone(source, "", None, file)
    return rows.select(ms=to_utc(pl.col("time").dt.epoch("ms"), pl.lit(False), zone, "earliest"), speed="speed")


def _is_aligned(found: list[int], starts: list[int]) -> bool:
    return len(set(np.diff(starts))) == 1 and set(found) <= set(starts)
