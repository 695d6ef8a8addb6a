"""The one set of time zone rules, which is that of the tzdata package.

The system, polars and Qt each bring rules of another age, and would put the same clock time an hour apart.
"""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from simcore.arrays import Array

_FIXED = re.compile(r"(?:UTC|GMT)?\s*([-+−])(\d\d?):?([0-5]\d)?", re.IGNORECASE)
_MINUTE_MS, _DAY_MS = 60_000, 86_400_000
_EPOCH = datetime(1970, 1, 1)
# Python's calendar ends before some mistyped years do.
_FIRST_MS, _LAST_MS = -(10**13), 10**14


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()))


@cache
def time_zone(name: str) -> tzinfo:
    """The rules of a zone such as America/Vancouver, or of a fixed offset such as UTC+5:30."""
    if (fixed := _FIXED.fullmatch(name)) and int(fixed[2]) <= 14:
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(offset if fixed[1] == "+" else -offset)
    key = next((key for key in zone_names() if key.lower() == name.lower()), None)
    if key == "UTC":
        return UTC
    if key:
        with files("tzdata").joinpath("zoneinfo", *key.split("/")).open("rb") as rules:
            return ZoneInfo.from_file(rules, key)
    try:
        # A name of this system's own, such as "localtime".
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"'{name}' is no time zone; use a name such as America/Vancouver or UTC") from None


def fixed_zone_name(minutes: int) -> str:
    """The name, such as UTC-8 or UTC+5:30, of a clock that is so many minutes ahead of UTC."""
    hours, rest = divmod(abs(minutes), 60)
    name = f"UTC{'-' if minutes < 0 else '+'}{hours}" if minutes else "UTC"
    return f"{name}:{rest:02}" if rest else name


def abbreviations(name: str) -> dict[str, int]:
    """What a zone has called its clocks since 2000, in lower case, each with its latest minutes ahead of UTC."""
    moments = (datetime(year, month, 15, tzinfo=time_zone(name)) for year in range(2000, 2031) for month in (1, 7))
    return {(m.tzname() or "").lower(): round((m.utcoffset() or timedelta()) / timedelta(minutes=1)) for m in moments}


def standard_offset_minutes(name: str, year: int) -> int:
    """How far ahead of UTC the zone's clocks were in that year's winter."""
    offsets = (time_zone(name).utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return round(min(offsets) / timedelta(minutes=1))


def offsets_ms(name: str, clock_ms: Array) -> Array:
    """How far ahead of UTC each clock time is: a column by the rule before any change of the clocks, and one after.

    The first is the greater in an hour that the clocks showed twice, and the lesser in one that they skipped.
    """
    zone, clock_ms = time_zone(name), np.clip(clock_ms, _FIRST_MS, _LAST_MS)

    def at(times_ms: Array) -> Array:
        moments = [_EPOCH + timedelta(milliseconds=ms) for ms in times_ms.tolist()]
        found = [zone.utcoffset(moment.replace(fold=fold)) or timedelta() for moment in moments for fold in (0, 1)]
        return np.array([offset // timedelta(milliseconds=1) for offset in found], np.int64).reshape(-1, 2)

    # Only on a day when the clocks change is each minute looked up.
    days, day_of = np.unique(clock_ms // _DAY_MS, return_inverse=True)
    ends = np.hstack([at(days * _DAY_MS), at((days + 1) * _DAY_MS)])
    offsets: Array = ends[day_of, :2]
    is_changing = (ends != ends[:, :1]).any(axis=1)[day_of]
    minutes, minute_of = np.unique(clock_ms[is_changing] // _MINUTE_MS, return_inverse=True)
    offsets[is_changing] = at(minutes * _MINUTE_MS)[minute_of]
    return offsets
