"""Weather observations: NDBC, ASOS, ISD, ISD-Lite, LCD or a plain table."""

import re

import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import Batch, Column, is_missing, mapped, number, plain
from simcore.readers.options import InputFile
from simcore.readers.table import refuse_rows, whole_batch
from simcore.readers.text import Source, sources_in
from simcore.readers.times import TIME_SPELLINGS, standard_offset_hours, utc_milliseconds, with_date, zone_for
from simcore.units import METRES_PER_NMI, METRES_PER_SECOND_PER_KN

_MILE_M = 1609.344
_KNOTS_PER = {
    "kn": 1.0,
    "m/s": 1 / METRES_PER_SECOND_PER_KN,
    "mph": _MILE_M / METRES_PER_NMI,
    "km/h": 1000 / METRES_PER_NMI,
}
_MILES_PER = {"mi": 1.0, "nmi": METRES_PER_NMI / _MILE_M, "km": 1000 / _MILE_M, "m": 1 / _MILE_M}
_UNIT_WORDS = {
    **dict.fromkeys(("kn", "kt", "kts", "knots"), "kn"),
    **dict.fromkeys(("ms", "mps"), "m/s"),
    **dict.fromkeys(("kmh", "kph"), "km/h"),
    **dict.fromkeys(("mi", "miles", "sm"), "mi"),
    **dict.fromkeys(("c", "degc"), "c"),
    **dict.fromkeys(("f", "degf"), "f"),
    **{word: word for word in ("mph", "nmi", "km", "m")},
}


def _with_units(*stems: str) -> tuple[str, ...]:
    return tuple(stem + unit for stem in stems for unit in ("", *_UNIT_WORDS))


WIND = Column("wind", ("wspd", "sknt", "hourlywindspeed", "wnd", *_with_units("windspeed", "windspd", "wind")), True)
COLUMNS = (
    WIND,
    Column(
        "direction",
        (
            "wdir",
            "drct",
            "hourlywinddirection",
            "winddirection",
            "winddir",
            "windfrom",
            "windfromdeg",
            "winddirectiondeg",
            "direction",
            "wd",
        ),
    ),
    Column("time", ("valid", *TIME_SPELLINGS)),
    Column("date", ("date",)),
    Column("visibility", ("vsby", "hourlyvisibility", *_with_units("visibility", "vis"))),
    Column("dew", ("dewp", "dwpf", "hourlydewpointtemperature", *_with_units("dewpoint", "dew"))),
    Column("water", ("wtmp", *_with_units("watertemperature", "watertemp", "sst"))),
    Column("station", ("station", "stationid")),
    Column("lat", ("latitude", "lat")),
    Column("lon", ("longitude", "lon")),
    *(
        Column(name, spellings)
        for name, spellings in (("year", ("yy", "yyyy")), ("month", ("mm",)), ("day", ("dd",)), ("hour", ("hh",)))
    ),
)
_DATE_OR_ENDING = r"[-_h]?(?<!\d)(19|20)\d\d([-_]?\d\d){0,2}(?!\d)|_realtime.*|\..*"
_ISD_LITE = re.compile(r"(\d{4}( \d\d){3}( +-?\d+){8}\s*\n){2}")


def is_isd_lite(source: Source) -> bool:
    return _ISD_LITE.match(source.head_text()) is not None


def read_weather(file: InputFile) -> pl.DataFrame:
    """station, lon, lat, ms (UTC), wind_kn, wind_from_deg, visibility_mi, dew_point_c, water_c."""
    tables = []
    for source in sources_in(file.path):
        rows = _isd_lite(source) if is_isd_lite(source) else _observations(source, file)
        lat, lon = (
            (pl.lit(value) for value in file.position[:2])
            if file.position
            else (number(pl.col("lat")), number(pl.col("lon")))
        )
        is_placed = (lat != 0) | (lon != 0)
        name = re.sub(_DATE_OR_ENDING, "", source.member or source.path.name) or source.path.stem
        rows = rows.drop_nulls("ms").select(
            station=pl.coalesce("station", pl.lit(name)),
            lon=pl.when(is_placed).then(lon).cast(pl.Float64),
            lat=pl.when(is_placed).then(lat).cast(pl.Float64),
            ms="ms",
            **{
                name: pl.when(pl.col(name).is_between(*limits)).then(name).cast(pl.Float64)
                for name, limits in (
                    ("wind_kn", (0, 150)),
                    ("wind_from_deg", (0, 360)),
                    ("visibility_mi", (0, 500)),
                    ("dew_point_c", (-80, 45)),
                    ("water_c", (-3, 45)),
                )
            },
        )
        if rows["wind_kn"].is_null().all():
            raise InputError(
                f"{source}: it has no wind speed at all; a wave buoy measures none. Use a station that reports wind."
            )
        if rows["wind_from_deg"].is_null().all():
            raise InputError(
                f"{source}: it has no wind direction, which drift needs. Add a column 'wind direction', "
                "in degrees from."
            )
        tables.append(rows)
    return pl.concat(tables)


def _clock(year: pl.Expr, month: pl.Expr, day: pl.Expr, hour: pl.Expr) -> pl.Expr:
    text = pl.format("{}-{}-{} {}:00", *(part.cast(pl.Int64, strict=False) for part in (year, month, day, hour)))
    return text.str.to_datetime("%Y-%m-%d %H:%M", strict=False).dt.epoch("ms")


def _isd_lite(source: Source) -> pl.DataFrame:
    fields = pl.Series(source.text().splitlines()).str.extract_all(r"-?\d+").to_frame("fields")

    def field(index: int) -> pl.Expr:
        return pl.col("fields").list.get(index, null_on_oob=True).cast(pl.Int64, strict=False).replace(-9999, None)

    nothing = pl.lit(None, pl.String)
    return fields.select(
        ms=_clock(*map(field, range(4))),
        wind_kn=field(8) / 10 * _KNOTS_PER["m/s"],
        wind_from_deg=field(7),
        dew_point_c=field(5) / 10,
        **dict.fromkeys(("visibility_mi", "water_c"), pl.lit(None, pl.Float64)),
        **dict.fromkeys(("station", "lon", "lat"), nothing),
    )


def _observations(source: Source, file: InputFile) -> pl.DataFrame:
    batch = whole_batch(source, mapped(COLUMNS, file.columns))
    rows = batch.rows.with_columns(
        pl.lit(None, pl.String).alias(c.name) for c in COLUMNS if c.name not in batch.rows.columns
    )
    rows = rows.filter(pl.col("fault").is_null())
    layout = plain(batch.headers["wind"])
    if layout == "wspd" and "year" in batch.headers:
        return _ndbc(rows)
    if "time" not in batch.headers:
        raise InputError(f"{source}: no column for time. Rename one, or map it with --column time=HEADER.")
    rows = rows.with_columns(time=with_date(pl.col("date"), pl.col("time")))
    if layout == "hourlywindspeed":
        return _lcd(source, rows, file)
    zone = file.timezone or (
        "UTC" if layout in ("sknt", "wnd") else zone_for(source, batch.headers["time"], file.local_timezone)
    )
    rows = rows.with_columns(ms=utc_milliseconds(source, rows, zone, file.dates))
    if layout == "wnd":
        return _isd(rows)
    return _in_units(rows, "kn", "mi", "f") if layout == "sknt" else _plain(source, batch, rows, file)


def _in_units(rows: pl.DataFrame, wind: str, visibility: str, dew: str, water: str = "c") -> pl.DataFrame:
    def celsius(name: str, unit: str) -> pl.Expr:
        return (number(pl.col(name)) - 32) / 1.8 if unit == "f" else number(pl.col(name))

    return rows.with_columns(
        wind_kn=number(pl.col("wind")) * _KNOTS_PER[wind],
        wind_from_deg=number(pl.col("direction")),
        visibility_mi=number(pl.col("visibility")) * _MILES_PER[visibility],
        dew_point_c=celsius("dew", dew),
        water_c=celsius("water", water),
    )


def _ndbc(rows: pl.DataFrame) -> pl.DataFrame:
    year = pl.col("year").cast(pl.Int64, strict=False)
    ms = _clock(pl.when(year < 100).then(year + 1900).otherwise(year), pl.col("month"), pl.col("day"), pl.col("hour"))
    rows = rows.with_columns(
        *(pl.when(number(pl.col(name)) != 99).then(name).alias(name) for name in ("wind", "visibility")), ms=ms
    )
    return _in_units(rows, "m/s", "nmi", "c")


def _isd(rows: pl.DataFrame) -> pl.DataFrame:
    def part(name: str, index: int, missing: int, quality_index: int) -> pl.Expr:
        fields = pl.col(name).str.split(",")
        value = number(fields.list.get(index, null_on_oob=True))
        is_doubted = fields.list.get(quality_index, null_on_oob=True).is_in(["2", "3", "6", "7"])
        return pl.when((value != missing) & ~is_doubted).then(value)

    is_calm = pl.col("wind").str.contains(",C,")
    return rows.with_columns(
        wind_kn=pl.when(is_calm).then(0).otherwise(part("wind", 3, 9999, 4) / 10 * _KNOTS_PER["m/s"]),
        wind_from_deg=part("wind", 0, 999, 1),
        visibility_mi=part("visibility", 0, 999999, 1) * _MILES_PER["m"],
        dew_point_c=part("dew", 0, 9999, 1) / 10,
        water_c=None,
    )


def _lcd(source: Source, rows: pl.DataFrame, file: InputFile) -> pl.DataFrame:
    """Its clock is local standard time all year."""
    zone = file.timezone or file.local_timezone
    if zone is None:
        raise InputError(f"{source}: LCD files are in local standard time, and name no zone. Give it with --timezone.")
    ms = utc_milliseconds(source, rows, "UTC", file.dates)
    standard_ms = round(3_600_000 * standard_offset_hours(zone))
    # A trailing V is "variable"; a trailing s, "suspect", leaves the value unread.
    rows = rows.with_columns(ms=ms - standard_ms, visibility=pl.col("visibility").str.strip_chars_end("V"))
    is_version_2 = rows["station"].str.contains("^[A-Z]{2}").any()
    return _in_units(rows, *(("m/s", "km", "c") if is_version_2 else ("mph", "mi", "f")))


def _plain(source: Source, batch: Batch, rows: pl.DataFrame, file: InputFile) -> pl.DataFrame:
    def unit(name: str, allowed: tuple[str, ...], cure: str) -> str:
        if name not in batch.headers:
            return allowed[0]
        header = batch.headers[name]
        last_word = re.split(r"[\s_(\[]+", header.strip(")] "))[-1]
        if (found := _UNIT_WORDS.get(plain(last_word), "")) in allowed:
            return found
        raise InputError(f"{source}: the column '{header}' does not say its unit. {cure}")

    visibility_unit = unit("visibility", tuple(_MILES_PER), "Add (mi), (nmi), (km) or (m) to the header.")
    # Nobody measures visibility to the millimetre, unless the whole column is so written.
    if visibility_unit == "m" and not rows["visibility"].str.contains(r"^\d{3,}[.,]\d{3}$").any():
        rows = rows.with_columns(pl.col("visibility").str.replace(r"^(\d\d?)[,.'\s](\d{3})$", "${1}${2}"))
    rows = rows.with_columns(pl.col("wind").str.replace("(?i)^calm.*", "0"))
    for name in ("wind", "direction", "visibility", "dew", "water"):
        text = pl.col(name)
        is_unread = ~is_missing(text) & number(text).is_null() & ~text.str.contains("(?i)^(vrb|var|calm)")
        refuse_rows(
            source, rows, name, is_unread, f"{batch.headers.get(name)} is '{{}}', which is not a number. Correct it."
        )
    # 99 and 999 stand for missing values, in any unit.
    rows = rows.with_columns(wind=pl.when(~number(pl.col("wind")).is_in([99.0, 99.9, 999.0])).then("wind"))
    if re.search("10s|10's|tens", batch.headers.get("direction", "").lower()):
        rows = rows.with_columns(direction=(10 * number(pl.col("direction"))).cast(pl.String))
    return _in_units(
        rows,
        file.wind_unit
        or unit("wind", tuple(_KNOTS_PER), "Give it with --wind-unit, or in the header, as in 'wind speed (kn)'."),
        visibility_unit,
        *(unit(name, ("c", "f"), "Add (C) or (F) to the header.") for name in ("dew", "water")),
    )
