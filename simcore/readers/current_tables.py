"""Tables of a current's maxima and slacks, from NOAA or WXTide."""

import re
from datetime import datetime

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.columns import Column, mapped, number, plain
from simcore.readers.options import InputFile
from simcore.readers.table import refuse_rows, whole_batch
from simcore.readers.text import Source
from simcore.readers.times import TIME_SPELLINGS, to_utc, utc_milliseconds, zone_for
from simcore.units import METRES_PER_SECOND_PER_KN

COLUMNS = (
    Column("time", ("datetime", *TIME_SPELLINGS), True),
    Column("event", ("event", "type"), True),
    Column("speed", ("speed", "speedkn", "velocitymajor", "velocity"), True),
)
_KNOTS_PER = {
    **dict.fromkeys(("", "kn", "kt", "kts", "knots"), 1.0),
    **dict.fromkeys(("cms", "cmsec"), 0.01 / METRES_PER_SECOND_PER_KN),
    **dict.fromkeys(("ms", "msec"), 1 / METRES_PER_SECOND_PER_KN),
}
_EVENT = re.compile(r"([FES])(\d\d)(\d\d)\s+(-?\d+\.\d)")
_DAY = re.compile(r"(\d\d)-(\d\d)")


def is_wxtide(source: Source) -> bool:
    head = source.head_text()
    return "Units are" in head and _EVENT.search(head) is not None


def _local_zone(source: Source, file: InputFile) -> str:
    if zone := file.timezone or file.local_timezone:
        return zone
    raise InputError(
        f"{source}: its times are local, but name no zone. Give it with --timezone, such as America/Los_Angeles."
    )


def read_events(source: Source, file: InputFile) -> Array:
    """Rows of seconds since 1970 and knots, flood positive, in order of time."""
    rows = (_wxtide if is_wxtide(source) else _noaa)(source, file).drop_nulls().unique("ms", keep="first").sort("ms")
    if len(rows) < 3:
        raise InputError(f"{source}: it has too few maxima and slacks to make a curve.")
    return np.column_stack([rows["ms"].to_numpy() / 1000, rows["speed"].to_numpy()])


def _noaa(source: Source, file: InputFile) -> pl.DataFrame:
    batch = whole_batch(source, mapped(COLUMNS, file.columns))
    rows, event = batch.rows, pl.col("event").str.to_lowercase()
    refuse_rows(
        source,
        rows,
        "event",
        ~event.str.contains("flood|ebb|slack").fill_null(False),
        "'{}' is not flood, ebb or slack.",
    )
    is_slack = event.str.contains("slack")
    # NOAA writes a maximum that is weak and variable as a dash.
    is_weak = pl.col("speed").is_in(["-", "*"])
    refuse_rows(
        source,
        rows,
        "speed",
        ~is_slack & ~is_weak.fill_null(False) & number(pl.col("speed")).is_null(),
        "the speed '{}' is not a number.",
    )
    speed = number(pl.col("speed")).fill_null(0)
    # Where ebbs are given without a sign it is theirs; a signed "flood" can be the weakest ebb of a day.
    if not rows.select((speed < 0).any()).item():
        speed = pl.when(event.str.contains("ebb")).then(-speed).otherwise(speed)
    unit = re.sub("^(speed|velocity)(major)?", "", plain(batch.headers["speed"]))
    if unit not in _KNOTS_PER:
        raise InputError(f"{source}: the unit of '{batch.headers['speed']}' is not known. Give knots, cm/s or m/s.")
    per_unit = _KNOTS_PER[unit]
    header = plain(batch.headers["time"])
    if header.endswith("lst"):
        raise InputError(f"{source}: its times are standard time all year. Fetch the table in LST/LDT or in GMT.")
    zone = zone_for(source, batch.headers["time"], None) if re.search("gmt|utc", header) else _local_zone(source, file)
    return rows.select(
        ms=utc_milliseconds(source, rows, zone, file.dates), speed=pl.when(is_slack).then(0).otherwise(speed * per_unit)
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
    zone = "UTC" if re.search("timezone is (UTC|GMT)", text) else _local_zone(source, file)
    return rows.select(ms=to_utc(pl.col("time").dt.epoch("ms"), pl.lit(False), zone), speed="speed")


def _is_aligned(found: list[int], starts: list[int]) -> bool:
    return len(set(np.diff(starts))) == 1 and set(found) <= set(starts)
