"""AIS position reports from tables."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.ship_types import vessel_type_of
from simcore.readers.table import Batch, Column, is_missing, number, plain, read_batches
from simcore.readers.text import Source, sources_in
from simcore.readers.times import DateEvidence, DateOrder, readings, to_utc
from simcore.traffic.cleaning import AT_ANCHOR, MOORED

Bounds = tuple[float, float, float, float]
MOST_ROWS_KEPT = 100_000_000
_FEET, _IN_FEET = 0.3048, r"(?i)(?<!dra)(ft|feet)\W*$"
_TIMES = (
    "basedatetime datetimeutc timestamputc timeutc utctime utc timestamp datetime localtime timelocal "
    "datetimelocal localdatetime msgtime epoch time t"
)
COLUMNS = (
    Column("id", ("mmsi", "id", "vesselid", "shipid", "userid", "ssvid", "objectid", "trackid", "imo"), True),
    Column("time", (*_TIMES.split(), "date"), True),
    Column("lat", ("latitude", "lat", "latdeg", "y"), True),
    Column("lon", ("longitude", "lon", "long", "lng", "londeg", "x"), True),
    Column("date", ("date", "dateutc", "localdate")),
    Column("name", ("vesselname", "shipname", "name")),
    Column("type", ("vesseltype", "shiptype", "type", "shipandcargotype")),
    Column("cargo", ("cargo",)),
    Column("length", ("length", "lengthm", "loa", "lengthft")),
    Column("beam", ("width", "beam", "breadth", "widthm", "beamm", "widthft", "beamft")),
    Column("draught", ("draft", "draught", "draftm", "draughtm", "draftft")),
    Column("dwt", ("dwt", "deadweight")),
    Column("status", ("status", "navstatus", "navigationalstatus")),
    Column("mobile", ("typeofmobile",)),
)
_PARTICULARS = ("name", "type", "cargo", "length", "beam", "dwt")
_DEGREES = (
    r"^(?<before>[nsew])?\s*(?<minus>-)?(?<d>\d+(?:[.,]\d+)?)[°º:\s]*"
    r"(?:(?<m>\d+(?:[.,]\d+)?)['′’:\s]*)?(?:(?<s>\d+(?:[.,]\d+)?)[\"″”'\s]*)?(?<after>[nsew])?$"
)


@dataclass
class Reports:
    fixes: pl.DataFrame = field(default_factory=pl.DataFrame)
    """id, ms (UTC), lon, lat, draught, status."""
    ships: pl.DataFrame = field(default_factory=pl.DataFrame)
    """id, name, type, length, beam, dwt; in order of id."""
    rows_read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    """Where each reason for dropping a row was first met."""
    notes: list[str] = field(default_factory=list)

    def drop(self, rows: pl.DataFrame, reason: str, condition: pl.Expr, source: Source | None = None) -> pl.DataFrame:
        is_bad = rows.select(condition.fill_null(False)).to_series()
        if not is_bad.any():
            return rows
        self.dropped[reason] += int(is_bad.sum())
        if source:
            self.examples.setdefault(reason, f"{source}, line {rows['line'].filter(is_bad)[0]}")
        return rows.filter(~is_bad)


def read_ais(
    paths: list[Path],
    timezone: str | None = None,
    dates: DateOrder | None = None,
    bounds: Bounds | None = None,
    progress: Progress = SILENT,
) -> Reports:
    """`timezone` is that of times which name none; `bounds` are west, south, east and north."""
    reports, sources = Reports(), [source for path in paths for source in sources_in(path)]
    fixes, particulars = [], []
    for index, source in enumerate(sources):
        evidence, parts, told = DateEvidence(), [], dates
        for batch in read_batches(source, COLUMNS):
            rows = _usable_rows(batch, source, reports, evidence, bounds)
            particulars.append(rows.group_by("id", *_PARTICULARS).len())
            parts.append(
                rows.select(
                    "line",
                    pl.col("id").cast(pl.Categorical),
                    "day_first",
                    "month_first",
                    "is_utc",
                    "lon",
                    "lat",
                    "draught",
                    "status",
                )
            )
            if reports.rows_read - reports.dropped.total() > MOST_ROWS_KEPT:
                raise InputError(f"{source}: over {MOST_ROWS_KEPT:,} rows. Choose a smaller area with --bounds.")
            progress((index + batch.done) / len(sources), f"Reading {source.path.name}")
        if "mobile" in batch.headers and batch.headers["time"].startswith("#"):
            told = told or "day-first"  # The Danish Maritime Authority's layout.
        rows = pl.concat(parts)
        zone = _timezone_of(source, batch.headers["time"], timezone, not rows["is_utc"].all(), reports)
        rows = rows.with_columns(ms=to_utc(pl.col(evidence.reading(source, told)), pl.col("is_utc"), zone))
        rows = reports.drop(rows, "local time skipped or repeated by daylight saving", pl.col("ms").is_null(), source)
        fixes.append(rows.select("id", "ms", "lon", "lat", "draught", "status"))
    reports.ships = _ships(pl.concat(particulars))
    # Where ids are MMSIs, their pattern tells base stations, buoys, beacons and aircraft from ships.
    no_ship = r"^(0{0,2}[2-7]\d{6}|99\d{7}|97[024]\d{6}|111\d{6})$"
    ids = reports.ships["id"]
    others = ids.filter(ids.str.contains(no_ship) & (ids.str.contains(r"^[2-7]\d{8}$").sum() >= len(ids) / 2))
    reports.fixes = reports.drop(pl.concat(fixes), "not a ship", pl.col("id").cast(pl.String).is_in(others.implode()))
    reports.ships = reports.ships.join(
        reports.fixes.select(pl.col("id").unique().cast(pl.String)), on="id", how="semi"
    ).sort("id")
    return reports


def _timezone_of(source: Source, header: str, given: str | None, needs_one: bool, reports: Reports) -> str:
    if not needs_one or "utc" in plain(header) or "gmt" in plain(header):
        return "UTC"
    if given is None and "local" in plain(header):
        raise InputError(
            f"{source}: the column '{header}' is in local time, but names no zone. "
            "Give it with --timezone, such as --timezone America/Vancouver."
        )
    note = f"Times in '{header}' name no zone, and were read as {given or 'UTC'}."
    if plain(header) == "basedatetime" and given not in (None, "UTC"):
        note += " MarineCadastre's own files are in UTC: for those, leave out --timezone."
    if note not in reports.notes:
        reports.notes.append(note)
    return given or "UTC"


def _usable_rows(
    batch: Batch, source: Source, reports: Reports, evidence: DateEvidence, bounds: Bounds | None
) -> pl.DataFrame:
    absent = [pl.lit(None, pl.String).alias(column.name) for column in COLUMNS if column.name not in batch.headers]
    rows = batch.rows.with_columns(absent)
    reports.rows_read += len(rows)
    rows = reports.drop(rows, "more fields than the header", pl.col("overlong"), source)
    rows = rows.with_columns(lon=_degrees(rows["lon"]), lat=_degrees(rows["lat"]))
    lon, lat = pl.col("lon"), pl.col("lat")
    on_earth = (lat.abs() <= 90) & (lon.abs() <= 180) & ((lon != 0) | (lat != 0))
    rows = reports.drop(rows, "no position", ~on_earth.fill_null(False), source)
    if bounds:
        west, south, east, north = bounds
        inside = lat.is_between(south, north) & (
            (lon - west) % 360 <= (east - west if east >= west else east - west + 360)
        )
        rows = reports.drop(rows, "outside the bounds", ~inside)
    rows = reports.drop(rows, "no vessel id", is_missing(pl.col("id")) | (pl.col("id") == "0"), source)
    if (rounded := rows.filter(pl.col("id").str.contains(r"^\d[.,]\d{1,6}[eE]\+?\d+$"))).height:
        raise InputError(
            f"{source}, line {rounded['line'][0]}: a spreadsheet has rounded the id to '{rounded['id'][0]}', "
            "so ships cannot be told apart. Use the file as it was published."
        )
    rows = reports.drop(
        rows, "not a ship", pl.col("mobile").str.contains("(?i)base|aton|airborne|beacon|transponder|overboard")
    )
    if "date" in batch.headers:
        clock_only = pl.col("time").str.contains(r"^\d{1,2}:\d\d")
        rows = rows.with_columns(time=pl.when(clock_only).then(pl.format("{} {}", "date", "time")).otherwise("time"))
    rows = rows.hstack(readings(rows["time"]))
    rows = reports.drop(
        rows, "unreadable time", pl.col("day_first").is_null() & pl.col("month_first").is_null(), source
    )
    evidence.add(rows)

    def metres(name: str, most: float) -> pl.Expr:
        value = number(pl.col(name)) * (_FEET if re.search(_IN_FEET, batch.headers.get(name, "")) else 1)
        return pl.when((value > 0) & (value <= most)).then(value).cast(pl.Float32)

    status = pl.col("status")
    return rows.with_columns(
        id=pl.col("id").str.replace(r"^(\d+)[.,]0+$", "${1}"),
        length=metres("length", 460),
        beam=metres("beam", 80),
        draught=metres("draught", 25.4),
        dwt=number(pl.col("dwt").str.replace_all(r"[,. ](\d{3})\b", "${1}")),
        status=pl.when(status.str.contains(r"(?i)^1([.,]0)?$|anchor"))
        .then(AT_ANCHOR)
        .when(status.str.contains(r"(?i)^5([.,]0)?$|moored"))
        .then(MOORED)
        .otherwise(0)
        .cast(pl.UInt8),
    )


def _degrees(text: pl.Series) -> pl.Series:
    """Decimal degrees, or degrees, minutes and seconds with a letter for the hemisphere."""
    table = text.to_frame("text").with_columns(decimal=number(pl.col("text")))
    if table["decimal"].null_count() == text.null_count():
        return table["decimal"]
    parts = table.with_columns(part=pl.col("text").str.to_lowercase().str.extract_groups(_DEGREES)).unnest("part")
    minutes, seconds = number(pl.col("m")).fill_null(0), number(pl.col("s")).fill_null(0)
    size = pl.when((minutes < 60) & (seconds <= 60)).then(number(pl.col("d")) + minutes / 60 + seconds / 3600)
    negative = pl.coalesce("before", "after", pl.lit("")).is_in(["s", "w"]) | pl.col("minus").is_not_null()
    return parts.select(pl.coalesce("decimal", pl.when(negative).then(-size).otherwise(size))).to_series()


def _ships(reported: pl.DataFrame) -> pl.DataFrame:
    """Each ship's particulars: of each, the value that it reported most often."""
    words = {
        text: vessel_type_of(text) for column in ("type", "cargo") for text in reported[column].drop_nulls().unique()
    }
    known = {text: key for text, key in words.items() if key != "unknown"}
    kind, cargo = (
        pl.col(name).replace_strict(known, default=None, return_dtype=pl.String) for name in ("type", "cargo")
    )
    # MarineCadastre calls every tug 31, and keeps the code that it broadcast under Cargo.
    refined = pl.when((kind == "tug_tow") & cargo.is_in(["atb", "light_tug"])).then(cargo).otherwise(kind)
    reported = reported.with_columns(type=refined, dwt=pl.when(pl.col("dwt").is_between(1, 600_000)).then("dwt"))
    ships = reported.select(pl.col("id").unique())
    for name in ("name", "type", "length", "beam", "dwt"):
        counted = reported.drop_nulls(name).group_by("id", name).agg(pl.col("len").sum()).sort("len", name)
        ships = ships.join(counted.group_by("id").agg(pl.col(name).last()), on="id", how="left")
    return ships
