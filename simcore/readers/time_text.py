"""Reading the text of a date and time, in its usual spellings."""

from typing import Literal

import numpy as np
import polars as pl

from simcore.readers.columns import number
from simcore.waterway.time_zones import abbreviations, offsets_ms, zone_names

DateOrder = Literal["day-first", "month-first", "year-first"]

SHORT_DATE = r"^(\d\d[-/.]\d\d?[-/.]\d\d[ T])"
# A zone's name, or its abbreviation, after a clock time.
_NAMED_ZONE = r"(?i)(\d|[ap]\.?m\.?)\s*[(\[]?(?<name>[a-z]+(?:/[-+\w]+)+|[a-z]{1,4}t|msk|wib|wita)[)\]]?$"
# Not CST, CDT, AST, BST or IST, each of which names several zones. The port's zone settles those.
_ZONES_BY_HOURS = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "mdt",
    -5: "est",
    -4: "edt",
    -3.5: "nst",
    -3: "adt brt",
    -2.5: "ndt",
    0: "ut gmt wet",
    1: "cet west wat",
    2: "cest eet sast",
    3: "eest msk eat",
    7: "wib",
    8: "awst hkt sgt myt pht wita",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MOMENT = (
    r"^(?<a>\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?<mark>[-/. ])\s*(?<b>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?"
    r"[-/., ]+(?<c>\d{1,4})(?: at |[t ,_]+)"
    r"(?<hour>\d{1,2})(?:[:.h](?<minute>\d\d)(?:[:.](?<second>\d\d(?:[.,]\d+)?))?)?\s*(?:(?<half>[ap])(?:\.?m\.?)?)?"
    r"\s*\(?(?<zone>z|utc|gmt)?\s*(?:(?<sign>[-+])(?<zone_hours>\d\d?):?(?<zone_minutes>\d\d)?)?\)?$"
)
_YEAR, _MONTH, _DAY = r"(19[5-9]\d|20\d\d)", r"(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
# Each turns another layout into that of `_MOMENT`, in this order.
_REWRITINGS = (
    (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", ""),
    # 14/Jun/2023:17:00:00
    (r"^(\d\d/[a-z]{3}/\d{4}):", "${1} "),
    # An offset needs no name after it: +01:00[Europe/Oslo].
    (r"(:\d\d[\d.]* ?(?:utc|gmt)?[-+]\d\d:?\d\d) ?(?:[(\[].*|[a-z]{3,5})$", "${1}"),
    # Jun 14 17:00:00 PDT 2023
    (r"^([a-z]{3} \d\d?) (\d\d?:\d\d.*) (\d{4})$", "${1} ${3} ${2}"),
    # 17:00 14/06/2023
    (r"^(\d\d?:\d\d[\d:.]*(?: ?[ap]m)?(?: utc| gmt|z)?),? (\w+[-/. ]\w+[-/., ]+\d+)$", "${2} ${1}"),
    # 2023061417, which as seconds since 1970 would be in the 2030s.
    (rf"^{_YEAR}{_MONTH}{_DAY}([01]\d|2[0-4])$", "${1}-${2}-${3} ${4}:00"),
    (rf"^{_YEAR}{_MONTH}{_DAY}(\d{{6}})(\d{{3}})$", "${1}-${2}-${3} ${4}.${5}"),
    (rf"^{_YEAR}{_MONTH}{_DAY}(?:[t _-]|(\d{{4}}(?:\d\d)?(?:\D|$)|\d\d:))", "${1}-${2}-${3} ${4}"),
    # A clock time without colons, after a date.
    (r"^(\w+[-/. ]\w+[-/., ]+\d+[t _])(\d\d)(\d\d)(\d\d)(\D|$)", "${1}${2}:${3}:${4}${5}"),
    (r"^(\w+[-/. ]\w+[-/., ]+\d+[t _])(\d\d)(\d\d)(\D|$)", "${1}${2}:${3}${4}"),
)
_QUICK_LAYOUTS = ("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M")
_EXCEL_EPOCH_DAYS = 25569
_YEAR_1000_MS = -30_610_224_000_000


def abbreviation_minutes(port_zone: str | None) -> dict[str, int]:
    """How far ahead of UTC each abbreviation is, in lower case. Those of the port's own zone come first."""
    usual = {name: round(60 * hours) for hours, names in _ZONES_BY_HOURS.items() for name in names.split()}
    return usual | (abbreviations(port_zone) if port_zone else {})


def readings(text: pl.Series, told: DateOrder | None = None, port_zone: str | None = None) -> pl.DataFrame:
    """Milliseconds since 1970 if read `day_first` and `month_first`, whether that `is_utc`, and any `zone_name`."""
    if told == "year-first":
        text = text.str.replace(SHORT_DATE, "20${1}")
    for layout in _QUICK_LAYOUTS:
        if text.head(50).str.to_datetime(layout, strict=False).has_nulls():
            continue
        moments = text.str.to_datetime(layout, time_unit="ms", strict=False, cache=False).dt.epoch("ms")
        # These layouts would take 20-06-15 for a date in the year 20.
        if not moments.has_nulls() and (moments >= _YEAR_1000_MS).all():
            table = pl.DataFrame({"day_first": moments, "month_first": moments, "is_utc": moments.is_null()})
            return table.with_columns(zone_name=pl.lit(None, pl.String))
    distinct = text.unique().drop_nulls().to_frame("text")
    spelled = pl.col("text").str.to_lowercase().str.replace_all(r"\s+", " ").str.replace_all("−", "-")
    for layout, rewritten in _REWRITINGS:
        spelled = spelled.str.replace(layout, rewritten)
    parts = distinct.with_columns(spelled=spelled).with_columns(
        zone_name=pl.col("spelled").str.extract(_NAMED_ZONE, 2),
        part=pl.col("spelled").str.replace(_NAMED_ZONE, "${1}").str.extract_groups(_MOMENT),
    )
    table = _in_named_zones(_moments(parts.unnest("part")), port_zone)
    return text.to_frame("text").join(table, on="text", how="left", maintain_order="left").drop("text")


def _whole(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Int64, strict=False)


def _clock_ms() -> pl.Expr:
    """The time of day, less any offset from UTC; null if no clock shows it."""
    hour, half = _whole("hour"), pl.col("half")
    hour = pl.when(half.is_null()).then(hour).when(half == "p").then(hour % 12 + 12).when(hour <= 12).then(hour % 12)
    minute, second = _whole("minute").fill_null(0), number(pl.col("second")).fill_null(0)
    offset = (60 * _whole("zone_hours") + _whole("zone_minutes").fill_null(0)).fill_null(0)
    ahead = pl.when(pl.col("sign") == "-").then(-offset).otherwise(offset)
    return pl.when((_whole("hour") <= 24) & (minute < 60) & (second < 61) & (offset <= 14 * 60)).then(
        60_000 * (60 * hour + minute - ahead) + (1000 * second).round().cast(pl.Int64)
    )


def _moments(parts: pl.DataFrame) -> pl.DataFrame:
    def month(name: str) -> pl.Expr:
        by_name = pl.col(name).str.head(3).replace_strict(MONTHS, range(1, 13), default=None, return_dtype=pl.Int64)
        return pl.coalesce(_whole(name), by_name)

    def moment(year: pl.Expr, month_number: pl.Expr, day: pl.Expr) -> pl.Expr:
        date = pl.format("{}-{}-{}", year, month_number, day).str.to_date("%Y-%m-%d", strict=False)
        return date.dt.epoch("ms") + pl.col("clock_ms")

    year = pl.when(_whole("c") < 100).then(1970 + (_whole("c") + 30) % 100).otherwise(_whole("c"))
    day_first, month_first = moment(year, month("b"), _whole("a")), moment(year, month("a"), _whole("b"))
    value = number(pl.col("spelled"))
    # In the smaller units only from 1990, since 230614170000 is a date without its century and no time in 1977.
    epoch_ms = pl.coalesce(
        pl.when(value.is_between(least * unit, 5e9 * unit)).then(value * 1000 / unit)
        for least, unit in ((1e8, 1), (6.3e8, 1e3), (6.3e8, 1e6), (6.3e8, 1e9))
    )
    excel_ms = pl.when(value.is_between(30_000, 70_000)).then(((value - _EXCEL_EPOCH_DAYS) * 86_400).round() * 1000)
    certain = pl.coalesce(
        pl.coalesce(epoch_ms, excel_ms).round().cast(pl.Int64),
        pl.when(pl.col("a").str.contains(r"^\d{4}$")).then(moment(_whole("a"), month("b"), _whole("c"))),
        pl.when(_whole("a").is_null()).then(month_first),
        pl.when(_whole("b").is_null() | (pl.col("mark") == ".")).then(day_first),
    )
    return parts.with_columns(clock_ms=_clock_ms()).select(
        "text",
        "zone_name",
        day_first=pl.coalesce(certain, day_first),
        month_first=pl.coalesce(certain, month_first),
        is_utc=epoch_ms.is_not_null() | pl.col("zone").is_not_null() | pl.col("sign").is_not_null(),
    )


def _in_named_zones(table: pl.DataFrame, port_zone: str | None) -> pl.DataFrame:
    """Times that name a known zone are put in UTC. The others stay as their clock showed."""
    minutes, parts = abbreviation_minutes(port_zone), [table.clear()]
    for (name,), rows in table.group_by("zone_name"):
        if name in minutes or name in map(str.lower, zone_names()):
            for reading in ("day_first", "month_first"):
                clock_ms = rows[reading].fill_null(0).to_numpy()
                ahead = (
                    np.full(len(rows), 60_000 * minutes[name]) if name in minutes else offsets_ms(name, clock_ms)[:, 0]
                )
                rows = rows.with_columns(pl.col(reading) - pl.when("is_utc").then(0).otherwise(pl.Series(ahead)))
            rows = rows.with_columns(is_utc=True)
        parts.append(rows)
    return pl.concat(parts)


def with_date(date: pl.Expr, time: pl.Expr) -> pl.Expr:
    """`time`, with the date before it where it is a clock time alone."""
    # A spreadsheet gives a date a clock time, and a clock time a date in 1899. Unformatted, both count days.
    clock = time.str.replace(r"^(1899-12-3\d|1900-01-01|1970-01-01)[T ]", "")
    day = date.str.replace(r"(?i)[T ](0?0:00(:00(\.0+)?)?Z?|12:00(:00)?\sAM)$", "")
    days = pl.when(number(day).is_between(30_000, 70_000)).then(number(day).floor() - _EXCEL_EPOCH_DAYS)
    day = pl.coalesce(days.cast(pl.Int32).cast(pl.Date).cast(pl.String), day)
    share = number(clock)
    is_share_of_day = (share.max() < 1) & (share.min() >= 0)
    seconds = pl.when(is_share_of_day).then((share * 86_400).round().clip(0, 86_399)).cast(pl.Int64)
    clock = pl.coalesce((seconds * 10**9).cast(pl.Time).cast(pl.String), clock)
    # Digits alone are HH, HHMM or HHMMSS, as the longest shows: the others may have lost their zeros.
    digits = pl.when(clock.str.contains(r"^\d{1,6}$")).then(clock)
    width = digits.str.len_chars().max()
    padded = pl.when(width > 4).then(digits.str.zfill(6)).when(width > 2).then(digits.str.zfill(4)).otherwise(digits)
    clock = pl.coalesce(padded, clock)
    is_clock = clock.str.contains(r"(?i)^(\d\d?[:h]\d\d|\d\d?(\.\d\d){1,2}$|\d{1,6}\s*([a-z.]+)?$)")
    return pl.when(is_clock).then(pl.format("{} {}", day, clock)).otherwise(time)
