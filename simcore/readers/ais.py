"""AIS position reports, from tables and NMEA logs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.columns import (
    LATITUDE,
    LONGITUDE,
    Batch,
    Column,
    degrees,
    is_missing,
    mapped,
    number,
    once_each,
    plain,
    without_thousands,
)
from simcore.readers.nmea import is_nmea, nmea_batches
from simcore.readers.options import InputFile
from simcore.readers.ship_types import vessel_type_of
from simcore.readers.table import raw_batches, refuse_rows, tidied
from simcore.readers.text import Source, sources_in
from simcore.readers.times import TIME_SPELLINGS, DateEvidence, readings, to_utc, with_date, zone_for, zone_text
from simcore.traffic.cleaning import AT_ANCHOR, FIX, MOORED, thinned
from simcore.waterway.projection import Projection, centre_of

Bounds = tuple[float, float, float, float]
MOST_FIXES_HELD = 50_000_000
# Beyond this many, fixes that add nothing to their tracks are let go while reading.
THIN_FROM_FIXES = 1_000_000
SHIP_ID = Column("id", ("mmsi", "id", "vesselid", "shipid", "userid", "ssvid", "objectid", "trackid", "imo"), True)
SHIP_COLUMNS = (
    Column("name", ("vesselname", "shipname", "name")),
    Column("type", ("vesseltype", "shiptype", "type", "shipandcargotype")),
    Column("cargo", ("cargo",)),
    Column("length", ("length", "lengthm", "loa", "lengthft")),
    Column("beam", ("width", "beam", "breadth", "widthm", "beamm", "widthft", "beamft")),
    Column("dwt", ("dwt", "deadweight", "summerdwt", "sdwt", "deadweighttonnage", "summerdeadweight")),
)
COLUMNS = (
    SHIP_ID,
    Column("time", TIME_SPELLINGS, True),
    LATITUDE,
    LONGITUDE,
    Column("date", ("date", "dateutc", "localdate")),
    *SHIP_COLUMNS,
    Column("draught", ("draft", "draught", "draftm", "draughtm", "draftft")),
    Column("status", ("status", "navstatus", "navigationalstatus")),
    Column("mobile", ("typeofmobile",)),
)
_PARTICULARS = tuple(column.name for column in SHIP_COLUMNS)
_FEET, _IN_FEET = 0.3048, r"(?i)(?<!dra)(ft|feet)\W*$"
# Where ids are MMSIs, their pattern tells base stations, buoys, beacons and aircraft from ships.
_SHIP_MMSI, _OTHER_MMSI = r"^[2-7]\d{8}$", r"^(0{0,2}[2-7]\d{6}|99\d{7}|97[024]\d{6}|111\d{6})$"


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
    notes: dict[str, None] = field(default_factory=dict)

    def drop(self, rows: pl.DataFrame, reason: str, condition: pl.Expr, source: Source | None = None) -> pl.DataFrame:
        is_bad = rows.select(condition.fill_null(False)).to_series()
        if not is_bad.any():
            return rows
        self.dropped[reason] += int(is_bad.sum())
        if source:
            self.examples.setdefault(reason, f"{source}, line {rows['line'].filter(is_bad)[0]}")
        return rows.filter(~is_bad)


def ais_batches(source: Source, file: InputFile) -> Iterator[Batch]:
    return nmea_batches(source) if is_nmea(source) else raw_batches(source, mapped(COLUMNS, file.columns))


def read_ais(
    files: list[InputFile], bounds: Bounds | None = None, progress: Progress = SILENT, most_rows: int | None = None
) -> Reports:
    """`bounds` are west, south, east and north. `most_rows` stops early, for a preview."""
    reports, sources = Reports(), [(source, file) for file in files for source in sources_in(file.path)]
    fresh: list[pl.DataFrame] = []
    settled: list[pl.DataFrame] = []
    particulars: list[pl.DataFrame] = []
    for index, (source, file) in enumerate(sources):
        step = progress.part(index / len(sources), (index + 1) / len(sources), f"Reading {source.path.name}")
        fresh.append(_fixes_of(source, file, bounds, reports, particulars, step, most_rows))
        particulars[:] = [pl.concat(particulars).group_by("id", *_PARTICULARS).agg(pl.col("len").sum())]
        if sum(map(len, fresh)) > THIN_FROM_FIXES:
            settled.append(_thinned(_ships_only(pl.concat(fresh), reports), reports))
            fresh = []
        if sum(map(len, settled)) > MOST_FIXES_HELD:
            raise _too_many(source)
        if most_rows and reports.rows_read >= most_rows:
            break
    reports.fixes = pl.concat([*settled, *([_ships_only(pl.concat(fresh), reports)] if fresh else [])])
    present = reports.fixes.select(pl.col("id").unique().cast(pl.String))
    reports.ships = _ships(particulars[0]).join(present, on="id", how="semi").sort("id")
    return reports


def _too_many(source: Source) -> InputError:
    return InputError(
        f"{source}: the tracks pass the limit of {MOST_FIXES_HELD:,} positions. Choose a smaller area with --bounds."
    )


def _fixes_of(
    source: Source,
    file: InputFile,
    bounds: Bounds | None,
    reports: Reports,
    particulars: list[pl.DataFrame],
    progress: Progress,
    most_rows: int | None,
) -> pl.DataFrame:
    evidence, parts, held = DateEvidence(), [], 0
    for batch in ais_batches(source, file):
        rows = _usable_rows(_placed_rows(batch, source, reports, bounds), batch, source, file, reports)
        evidence.add(rows)
        particulars.append(rows.group_by("id", *_PARTICULARS).len())
        kept = ("line", "day_first", "month_first", "is_utc", "lon", "lat", "draught", "status")
        parts.append(rows.select(pl.col("id").cast(pl.Categorical), *kept))
        if batch.is_guessed:
            reports.notes[not_unicode_note(source.path.name)] = None
        if (held := held + len(rows)) > MOST_FIXES_HELD:
            raise _too_many(source)
        progress(batch.done, "Reading")
        if most_rows and reports.rows_read >= most_rows:
            break
    rows, zone = pl.concat(parts), "UTC"
    told = file.dates or ("day-first" if _is_danish(batch) else None)
    reading = evidence.reading(source, told)
    if note := evidence.short_year_note(source, reading, told):
        reports.notes[note] = None
    if not rows["is_utc"].all():
        zone = zone_of(source, batch, file)
        reports.notes[f"Times in '{batch.headers['time']}' were read as {zone_text(zone)}."] = None
    rows = rows.with_columns(ms=to_utc(pl.col(reading), pl.col("is_utc"), zone))
    rows = reports.drop(rows, "local time skipped or repeated by daylight saving", pl.col("ms").is_null(), source)
    return rows.select("id", "ms", "lon", "lat", "draught", "status")


def not_unicode_note(name: str) -> str:
    return f"{name} is not Unicode, and was read as Windows-1252. If names look wrong, save it as UTF-8."


def _is_danish(batch: Batch) -> bool:
    return "mobile" in batch.headers and plain(batch.headers["time"]) == "timestamp"


def zone_of(source: Source, batch: Batch, file: InputFile) -> str:
    # MarineCadastre and the Danish Maritime Authority publish in UTC.
    is_known_utc = _is_danish(batch) or plain(batch.headers["time"]) == "basedatetime"
    return file.timezone or ("UTC" if is_known_utc else zone_for(source, batch.headers["time"], file.local_timezone))


def _placed_rows(batch: Batch, source: Source, reports: Reports, bounds: Bounds | None) -> pl.DataFrame:
    """The rows with a position within the bounds. Most of a national file ends here, before any slow step."""
    rows = batch.rows
    if bounds:
        west, south, east, north = bounds
        span = east - west if east >= west else east - west + 360

        def is_outside(lon: pl.Expr, lat: pl.Expr) -> pl.Expr:
            is_on_earth = (lat.abs() <= 90) & (lon.abs() <= 180)
            return (
                is_on_earth & ~(lat.is_between(south, north) & ((lon - west) % 360 <= span)) & pl.col("fault").is_null()
            )

        rows = reports.drop(
            rows, "outside the bounds", is_outside(*(pl.col(n).cast(pl.Float64, strict=False) for n in ("lon", "lat")))
        )
    reports.rows_read += len(batch.rows) - len(rows)
    rows = tidied(rows, batch.headers)
    reports.rows_read += len(rows)
    for fault in rows["fault"].drop_nulls().unique().sort():
        rows = reports.drop(rows, fault, pl.col("fault") == fault, source)
    rows = rows.with_columns(lon=degrees(rows["lon"]), lat=degrees(rows["lat"]))
    lon, lat = pl.col("lon"), pl.col("lat")
    # Longitudes may run from 0 to 360; 181 is how AIS says that it has none.
    is_beyond = lon.is_between(180, 360, "right") & (lon != 181) & (lat.abs() <= 90)
    if rows.select((is_beyond.mean() > 0.01) & (lon >= 0).all()).item():
        rows = rows.with_columns(lon=pl.when(is_beyond).then(lon - 360).otherwise(lon))
    has_position = (lat.abs() <= 90) & (lon.abs() <= 180) & ((lon != 0) | (lat != 0))
    rows = reports.drop(rows, "no position", ~has_position.fill_null(False), source)
    return reports.drop(rows, "outside the bounds", is_outside(lon, lat)) if bounds else rows


def _usable_rows(rows: pl.DataFrame, batch: Batch, source: Source, file: InputFile, reports: Reports) -> pl.DataFrame:
    rows = rows.with_columns(pl.lit(None, pl.String).alias(c.name) for c in COLUMNS if c.name not in batch.headers)
    rows = rows.with_columns(
        id=once_each(rows["id"], lambda text: pl.when(~is_missing(text) & (text != "0")).then(without_thousands(text)))
    )
    rows = reports.drop(rows, "no vessel id", pl.col("id").is_null(), source)
    rounded = (
        "a spreadsheet has rounded the id to '{}', so ships cannot be told apart. Use the file as it was published."
    )
    refuse_rows(source, rows, "id", pl.col("id").str.contains(r"^\d[.,]\d{1,6}[eE]\+?\d+$"), rounded)
    rows = reports.drop(
        rows, "not a ship", pl.col("mobile").str.contains("(?i)base|aton|airborne|beacon|transponder|overboard")
    )
    rows = rows.with_columns(time=with_date(pl.col("date"), pl.col("time"))) if "date" in batch.headers else rows
    rows = rows.hstack(readings(rows["time"], file.dates))
    rows = reports.drop(
        rows, "unreadable time", pl.col("day_first").is_null() & pl.col("month_first").is_null(), source
    )

    def metres(name: str, most: float) -> pl.Series:
        scale = metres_per_unit(batch.headers.get(name, ""), file)
        return once_each(
            rows[name], lambda text: pl.when((number(text) * scale).is_between(0.01, most)).then(number(text) * scale)
        ).cast(pl.Float32)

    def status(text: pl.Expr) -> pl.Expr:
        is_anchored, is_moored = (
            text.str.contains(r"(?i)^1([.,]0)?$|anchor"),
            text.str.contains(r"(?i)^5([.,]0)?$|moored"),
        )
        return pl.when(is_anchored).then(AT_ANCHOR).when(is_moored).then(MOORED)

    return rows.with_columns(
        length=metres("length", 460),
        beam=metres("beam", 80),
        draught=metres("draught", 25.4),
        dwt=once_each(rows["dwt"], lambda text: number(without_thousands(text))),
        status=once_each(rows["status"], status).fill_null(0).cast(pl.UInt8),
    )


def metres_per_unit(header: str, file: InputFile) -> float:
    return _FEET if file.length_unit == "ft" or (file.length_unit is None and re.search(_IN_FEET, header)) else 1.0


def _ships_only(fixes: pl.DataFrame, reports: Reports) -> pl.DataFrame:
    ids = fixes["id"].unique().cast(pl.String)
    if ids.str.contains(_SHIP_MMSI).sum() < len(ids) / 2:
        return fixes
    return reports.drop(fixes, "not a ship", pl.col("id").is_in(ids.filter(ids.str.contains(_OTHER_MMSI)).implode()))


def projected_fixes(table: pl.DataFrame, ship: Array, projection: Projection) -> Array:
    fixes = np.zeros(len(table), FIX)
    fixes["ship"], fixes["minute"] = ship, table["ms"].to_numpy() / 60_000
    fixes["x"], fixes["y"] = projection.to_xy(table["lon"].to_numpy(), table["lat"].to_numpy())
    fixes["draught_m"], fixes["status"] = table["draught"].fill_null(0).to_numpy(), table["status"].to_numpy()
    return fixes


def _thinned(table: pl.DataFrame, reports: Reports) -> pl.DataFrame:
    if not len(table):
        return table
    projection = Projection(*centre_of(table["lon"].to_numpy(), table["lat"].to_numpy()))
    needed, duplicates = thinned(projected_fixes(table, table["id"].to_physical().to_numpy(), projection))
    reports.dropped["duplicate"] += duplicates
    return table[needed]


def _ships(reported: pl.DataFrame) -> pl.DataFrame:
    """Each ship's particulars: of each, the value that it reported most often."""
    words = {text: vessel_type_of(text) for name in ("type", "cargo") for text in reported[name].drop_nulls().unique()}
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
