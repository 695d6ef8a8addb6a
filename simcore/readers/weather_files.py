"""Weather observations: NDBC, ASOS, ISD, GHCNh, LCD or a plain table."""

import re
from dataclasses import replace

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import remark
from simcore.readers.columns import Batch, degrees, is_missing, mapped
from simcore.readers.options import InputFile
from simcore.readers.table import drop_rows, refuse_rows, whole_batch
from simcore.readers.text import Source, sources_in
from simcore.readers.times import clock_label, clock_times, standard_zone, to_utc, with_date, zone_for, zone_text
from simcore.readers.weather_columns import COLUMNS, KNOTS_PER, unit_in
from simcore.readers.weather_layouts import Layout, converted, headerless_isd, is_headerless_isd, layout_of
from simcore.readers.weather_sense import QUANTITIES, sensible

_DATE_OR_ENDING = r"[-_h]?(?<!\d)(19|20)\d\d([-_]?\d\d){0,2}(?!\d)|_realtime.*|\..*"
_NUMBER_AND_UNIT = r"^(-?[\d.,]*\d)\s*([°A-Za-z][A-Za-z/]*)$"
_ALWAYS_UTC = ("NDBC", "ISD", "GHCNh")


def read_weather(file: InputFile) -> pl.DataFrame:
    """station, lon, lat, ms (UTC), wind_kn, wind_from_deg, visibility_mi, dew_point_c, water_c."""
    tables = []
    for source in sources_in(file.path):
        batch = _reports(source, file)
        layout = layout_of(batch)
        rows = _timed(source, layout, batch, file)
        rows = sensible(source, converted(source, layout, replace(batch, rows=rows), file), batch.headers)
        tables.append(_placed(source, rows, file).select("station", "lon", "lat", "ms", *QUANTITIES))
    return pl.concat(tables)


def unplaced_stations(file: InputFile) -> list[str]:
    """The stations that a file names, but gives no position for."""
    names: set[str] = set()
    for source in sources_in(file.path):
        rows = _reports(source, file).rows.drop_nulls("station")
        names |= set(rows.filter(is_missing(pl.col("lat")).all().over("station"))["station"])
    return sorted(names)


def _reports(source: Source, file: InputFile) -> Batch:
    """The rows that are reports. Units in a row of their own, as ERDDAP writes them, go into the headers."""
    columns = mapped(COLUMNS, file.columns, "weather.")
    batch = headerless_isd(source) if is_headerless_isd(source) else whole_batch(source, columns)
    rows, headers = batch.rows, batch.headers
    for fault in rows["fault"].drop_nulls().unique().sort():
        rows = drop_rows(source, rows, fault, pl.col("fault") == fault)
    units = [text for text in rows["wind"].drop_nulls().unique() if text[0].isalpha() and _wind_unit(text)]
    is_units = pl.col("wind").is_in(units)
    # NDBC's own row of units only repeats what its layout says.
    if units and not (layout_of(batch) == "NDBC" and _wind_unit(units[0]) == "m/s"):
        first = rows.filter(is_units).row(0, named=True)
        headers = {name: f"{header} ({first[name]})" if first[name] else header for name, header in headers.items()}
    rows = drop_rows(source, rows, "units", is_units, routine=True)
    return _with_units_out_of_cells(replace(batch, rows=rows, headers=headers))


def _wind_unit(text: str) -> str | None:
    return unit if (unit := unit_in(f"({text})")) in KNOTS_PER else None


def _with_units_out_of_cells(batch: Batch) -> Batch:
    """A unit that follows the numbers, as in '11 mph', goes into the header."""
    rows, headers = batch.rows, dict(batch.headers)
    for name in {"wind", "visibility", "dew", "water"} & set(headers):
        endings = rows[name].str.extract(_NUMBER_AND_UNIT, 2).drop_nulls().unique()
        if len(endings) == 1 and (unit := unit_in(f"({endings[0]})")) and unit_in(headers[name]) in (None, unit):
            rows = rows.with_columns(pl.col(name).str.replace(_NUMBER_AND_UNIT, "${1}"))
            headers[name] = f"{headers[name]} ({endings[0]})"
    return replace(batch, rows=rows, headers=headers)


def _time_text(source: Source, batch: Batch) -> tuple[pl.Expr, str]:
    """Each row's date and time as one text, from whichever columns hold the parts; and the header of its clock."""
    headers, date, time = batch.headers, pl.col("date"), pl.col("time")

    def part(name: str) -> pl.Expr:
        return pl.col(name).str.replace(r"[.,]0+$", "").str.zfill(2)

    has_date_parts = {"year", "month", "day"} <= set(headers)
    if has_date_parts and "date" not in headers:
        # NDBC wrote two digits until 1998.
        year = pl.col("year").cast(pl.Int64, strict=False)
        year = pl.when(year < 70).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
        date = pl.format("{}-{}-{}", year, part("month"), part("day"))
    has_clock = (
        batch.rows["time"].str.contains(r"\d:\d\d").any() and not batch.rows["time"].str.contains("00:00:00").all()
    )
    if "hour" in headers and not has_clock and (has_date_parts or "time" in headers):
        # NDBC puts the minutes last, so a lone 'mm' beside a date is no month.
        minute = next(
            (name for name in ("minute", "month") if name in headers and (name == "minute" or "day" not in headers)),
            None,
        )
        clock = pl.format("{}:{}", part("hour"), part(minute)) if minute else pl.col("hour")
        text, header = with_date(date if has_date_parts else time, clock), headers["hour"]
        header = f"{headers['time']} {header}" if "time" in headers else header
    elif "time" in headers:
        text, header = with_date(date, time), " ".join(headers[name] for name in ("date", "time") if name in headers)
    else:
        raise InputError(f"{source}: no column for time. Rename one, or map it with --column weather.time=HEADER.")
    is_zone_apart = pl.col("zone").is_not_null() & ~text.str.contains(r"(?i)(z|utc|:\d\d[-+]\d\d:?\d\d)$")
    return pl.when(is_zone_apart).then(pl.format("{} {}", text, "zone")).otherwise(text), header


def _timed(source: Source, layout: Layout, batch: Batch, file: InputFile) -> pl.DataFrame:
    text, header = _time_text(source, batch)
    rows = drop_rows(source, batch.rows.with_columns(time=text), "no time", pl.col("time").is_null())
    if rows.is_empty():
        raise InputError(f"{source}: it has no report with a date and a time.")
    times = clock_times(source, rows, file.dates, file.timezone or file.local_timezone)
    zone = "UTC"
    # A buoy's file that was asked for in other units is still in UTC.
    is_always_utc = layout in _ALWAYS_UTC or batch.headers.get("year", "").startswith("#YY")
    if is_always_utc and file.timezone not in (None, "UTC"):
        remark(source, f"its publisher gives UTC, so {file.timezone} was not applied to it.")
    if not is_always_utc and not times["is_utc"].all():
        zone = _zone(source, layout, clock_label(header, batch.titles), times["ms"], file)
        remark(source, f"its times were read as {zone_text(zone)}. If they are not, give --weather-timezone.")
    rows = rows.hstack(times.select(ms=to_utc(pl.col("ms"), pl.col("is_utc"), zone, "earliest")))
    return drop_rows(source, rows, f"a time that the clocks of {zone_text(zone)} skipped", pl.col("ms").is_null())


def _zone(source: Source, layout: Layout, header: str, clock_ms: pl.Series, file: InputFile) -> str:
    if layout != "LCD":
        usual = "UTC" if layout == "ASOS" else None
        return file.timezone or zone_for(
            source, header, file.local_timezone, clock_ms, "--weather-timezone", usual or file.usual_timezone
        )
    if zone := file.timezone or file.local_timezone:
        return standard_zone(zone, clock_ms)
    raise InputError(f"{source}: LCD files are in local standard time, and name no zone. Give it with --timezone.")


def _placed(source: Source, rows: pl.DataFrame, file: InputFile) -> pl.DataFrame:
    """A station is where the user puts it by name, else where they put its file, else where the file says."""
    name = re.sub(_DATE_OR_ENDING, "", source.member or source.path.name) or source.path.stem
    rows = rows.with_columns(station=pl.coalesce("station", pl.lit(name)))
    others = sorted(set(rows["station"]) - set(file.places))
    if file.position and len(others) > 1:
        raise InputError(
            f"{source}: it holds the stations {', '.join(others[:8])}, which cannot share one place. "
            f"Take the place off the file's name, and give each its own, as in --station {others[0]}=48.33,-123.18."
        )
    for axis, index, most in (("lat", 0, 90), ("lon", 1, 360)):
        rows = rows.with_columns(own=degrees(rows[axis]))
        if not file.position:
            is_wrong = ~is_missing(pl.col(axis)) & (pl.col("own").abs() > most).fill_null(True)
            is_wrong = is_wrong & pl.col("station").is_in(others)
            refuse_rows(source, rows, axis, is_wrong, "'{}' is no latitude or longitude. Give degrees.")
        named = {station: place[index] for station, place in file.places.items()}
        by_name = pl.col("station").replace_strict(named, default=None, return_dtype=pl.Float64) if named else None
        by_file = file.position[index] if file.position else None
        rows = rows.with_columns(pl.coalesce(by_name, by_file, "own").cast(pl.Float64).alias(axis))
    lon = pl.when(pl.col("lon") > 180).then(pl.col("lon") - 360).otherwise("lon")
    is_placed = ((pl.col("lat") != 0) | (lon != 0)) & pl.col("lat").is_not_null() & lon.is_not_null()
    return rows.with_columns(lon=pl.when(is_placed).then(lon), lat=pl.when(is_placed).then("lat"))
