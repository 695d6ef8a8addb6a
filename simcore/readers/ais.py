"""AIS position reports, from tables and NMEA logs."""

import re
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.account import counted, remark
from simcore.readers.ais_columns import COLUMNS, SHIP_COLUMNS, is_day_first_in_utc, zone_of
from simcore.readers.ais_draughts import with_sensible_draughts
from simcore.readers.ais_rows import NOT_A_SHIP, Bounds, Reports, usable_rows
from simcore.readers.ais_ships import commonest, ships_of, with_types
from simcore.readers.ais_units import in_metres, metres_per_unit
from simcore.readers.columns import Batch, mapped, plain
from simcore.readers.nmea import is_nmea, nmea_batches
from simcore.readers.not_ships import not_ships_among
from simcore.readers.options import InputFile
from simcore.readers.shared_ids import told_apart
from simcore.readers.table import raw_batches
from simcore.readers.text import Source, sources_in
from simcore.readers.times import DateEvidence, DateOrder, to_utc, zone_text
from simcore.traffic.cleaning import FIX, thinned
from simcore.waterway.projection import Projection, centre_of

__all__ = ["COLUMNS", "Bounds", "Reports", "metres_per_unit", "projected_fixes", "read_ais", "zone_of"]

MOST_FIXES_HELD = 50_000_000
# Beyond this many, fixes that add nothing to their tracks are let go while reading.
THIN_FROM_FIXES = 1_000_000
_DESCRIPTION = ("id", "identity", *(column.name for column in SHIP_COLUMNS), "draught", "towing")
_OPTIONAL_COLUMNS = tuple(replace(column, required=False) for column in COLUMNS)
_OF_POSITIONS = re.compile(r"(?i)sog|cog|speed|course|heading|geom|wkt|coord|north|east|^pos(ition)?$")
_FIX_COLUMNS = ("id", "ms", "lon", "lat", "draught", "status")
# Fixes that were thinned keep how densely they had been heard.
_STEP_COLUMNS = ("step_minutes", "step_nmi")
# A static message holds for the positions that follow it, but one from an earlier visit does not.
_STATIC_HOLDS_MS = 6 * 3_600_000


@dataclass
class _Gathered:
    """What the files have given so far."""

    has_several_sources: bool
    sources: list[Source] = field(default_factory=list)
    fresh: list[pl.DataFrame] = field(default_factory=list)
    """Fixes, each with the index of its `source`."""
    thinning: Future[tuple[pl.DataFrame, int]] | None = None
    settled: list[pl.DataFrame] = field(default_factory=list)
    """Fixes that have been thinned."""
    statics: list[pl.DataFrame] = field(default_factory=list)
    """Static messages that stand on rows of their own."""
    described: list[pl.DataFrame] = field(default_factory=list)
    """Each distinct description of a ship, and in `len` how often it was given."""
    is_headed_mmsi: bool = True


def _batches(source: Source, file: InputFile, is_among_others: bool) -> Iterator[Batch]:
    if is_nmea(source):
        yield from nmea_batches(source)
        return
    batches = raw_batches(source, mapped(COLUMNS, file.columns))
    try:
        yield from islice(batches, 1)
    except InputError:
        if not (is_among_others and _holds_only_statics(source)):
            raise
        batches = raw_batches(source, _OPTIONAL_COLUMNS)
    yield from batches


def _holds_only_statics(source: Source) -> bool:
    """Some publishers keep the ships' static messages in a file beside their positions."""
    batch = next(raw_batches(source, _OPTIONAL_COLUMNS))
    found = batch.headers.keys()
    # Positions under headers that we do not know must be refused, not passed over.
    is_placed = found & {"lon", "lat", "status"} or any(_OF_POSITIONS.search(header) for header in batch.all_headers)
    return "id" in found and bool(found & {"type", "length", "to_bow"}) and not is_placed


def read_ais(
    files: list[InputFile], bounds: Bounds | None = None, progress: Progress = SILENT, most_rows: int | None = None
) -> Reports:
    """`bounds` are west, south, east and north. `most_rows` stops early, for a preview."""
    sources = [(source, file) for file in files for source in sources_in(file.path)]
    reports, gathered = Reports(), _Gathered(has_several_sources=len(sources) > 1)
    # Thinning takes about as long as reading, so one batch is thinned while the next is read.
    with ThreadPoolExecutor(1, "searoom-thinning") as thinner:
        for index, (source, file) in enumerate(sources):
            step = progress.part(index / len(sources), (index + 1) / len(sources), f"Reading {source.path.name}")
            _gather(source, file, bounds, reports, gathered, step, most_rows)
            if sum(map(len, gathered.fresh)) > THIN_FROM_FIXES:
                gathered.described = [_summed(gathered.described)]
                fresh, gathered.fresh = _ships_only(pl.concat(gathered.fresh), gathered, reports), []
                _settle(gathered, reports, source)
                gathered.thinning = thinner.submit(_thinned, fresh)
            if most_rows and reports.rows_read >= most_rows:
                break
        if gathered.sources:
            _settle(gathered, reports, gathered.sources[-1])
    if not gathered.sources:
        raise InputError(f"{files[0].path}: it holds no AIS reports.")
    fixes = _ships_only(pl.concat([*gathered.settled, *gathered.fresh], how="diagonal"), gathered, reports)
    fixes = _with_statics(fixes, pl.concat(gathered.statics))
    fixes, described, id_notes = told_apart(fixes, with_types(_summed(gathered.described)))
    present = fixes.select(pl.col("id").unique().cast(pl.String))
    reports.ships, ship_notes = ships_of(described.join(present, on="id", how="semi"))
    fixes = fixes.select(*_FIX_COLUMNS, *(name for name in _STEP_COLUMNS if name in fixes.columns))
    reports.fixes, draught_notes = with_sensible_draughts(fixes, reports.ships)
    reports.notes.update(dict.fromkeys([*ship_notes, *draught_notes, *id_notes, *_not_ship_notes(reports)]))
    return reports


def _settle(gathered: _Gathered, reports: Reports, source: Source) -> None:
    """Wait for the fixes that are being thinned."""
    if gathered.thinning:
        (needed, duplicates), gathered.thinning = gathered.thinning.result(), None
        gathered.settled.append(needed)
        reports.dropped["duplicate"] += duplicates
    if sum(map(len, gathered.settled)) > MOST_FIXES_HELD:
        raise _too_many(source)


def _too_many(source: Source) -> InputError:
    return InputError(
        f"{source}: the tracks pass the limit of {MOST_FIXES_HELD:,} positions. Choose a smaller area with --bounds."
    )


def _summed(described: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(described).group_by(_DESCRIPTION).agg(pl.col("len").sum())


def _gather(
    source: Source,
    file: InputFile,
    bounds: Bounds | None,
    reports: Reports,
    gathered: _Gathered,
    progress: Progress,
    most_rows: int | None,
) -> None:
    evidence, parts, described, held, is_log = DateEvidence(), [], [], 0, is_nmea(source)
    if is_log:
        # Its units are the standard's, whatever was said of the tables beside it.
        file = replace(file, length_unit="m", draught_unit="m", position_unit=None)
    for batch in _batches(source, file, gathered.has_several_sources):
        if "id" not in batch.headers:
            continue
        rows = usable_rows(batch, source, file, bounds, reports)
        if is_log:
            # A log's rows are its position reports.
            reports.rows_read -= int(rows["is_static"].sum())
        evidence.add(rows)
        described.append(rows.group_by(_DESCRIPTION).len())
        kept = ("line", "day_first", "month_first", "is_utc", "lon", "lat", "status", "identity", "is_class_b")
        parts.append(rows.select(pl.col("id").cast(pl.Categorical), "draught", "is_static", *kept))
        if batch.is_guessed:
            reports.notes[not_unicode_note(source.path.name)] = None
        if (held := held + len(rows)) > MOST_FIXES_HELD:
            raise _too_many(source)
        progress(batch.done, "Reading")
        if most_rows and reports.rows_read >= most_rows:
            break
    if not parts:
        return
    in_m, metres_per_draught = in_metres(_summed(described), batch, source, file)
    rows = _with_utc(pl.concat(parts), evidence, batch, source, file, reports).select(
        *("id", "ms", "lon", "lat", "status", "identity", "is_class_b", "is_static"),
        draught=(pl.col("draught") * metres_per_draught).cast(pl.Float32),
        source=pl.lit(len(gathered.sources), pl.UInt32),
    )
    if rows["is_static"].any() and not is_log:
        remark(source, "its static messages, on rows of their own, were joined to the ships' positions.")
    gathered.sources.append(source)
    gathered.described.append(in_m)
    gathered.fresh.append(rows.filter(~pl.col("is_static")))
    gathered.statics.append(rows.filter("is_static").select("id", "ms", "draught", "identity", "is_class_b"))
    gathered.is_headed_mmsi &= is_log or "mmsi" in plain(batch.headers["id"])


def _with_utc(
    rows: pl.DataFrame, evidence: DateEvidence, batch: Batch, source: Source, file: InputFile, reports: Reports
) -> pl.DataFrame:
    # The publisher's order holds unless the dates disprove it, as they may after a spreadsheet has saved them.
    is_as_published = is_day_first_in_utc(batch) and rows["day_first"].count() >= rows["month_first"].count()
    told: DateOrder | None = file.dates or ("day-first" if is_as_published else None)
    reading, zone = evidence.reading(source, told), "UTC"
    if note := evidence.short_year_note(source, reading, told):
        reports.notes[note] = None
    if not rows.filter(pl.col(reading).is_not_null())["is_utc"].all():
        zone = zone_of(source, batch, file, rows.filter(~pl.col("is_utc"))[reading])
        reports.notes[f"Times in '{batch.headers['time']}' were read as {zone_text(zone)}."] = None
    rows = rows.with_columns(ms=to_utc(pl.col(reading), pl.col("is_utc"), zone))
    is_lost = pl.col("ms").is_null() & ~pl.col("is_static")
    rows = reports.drop(
        rows, f"date that is not {reading.replace('_', ' ')}", is_lost & pl.col(reading).is_null(), source
    )
    return reports.drop(rows, "local time skipped or repeated by daylight saving", is_lost, source)


def not_unicode_note(name: str) -> str:
    return f"{name} is not Unicode, and was read as Windows-1252. If names look wrong, save it as UTF-8."


def _ships_only(fixes: pl.DataFrame, gathered: _Gathered, reports: Reports) -> pl.DataFrame:
    ships = commonest(with_types(_summed(gathered.described)), "name", "type", "length")
    others = not_ships_among(ships, gathered.is_headed_mmsi)
    is_other = pl.col("id").is_in(others["id"].implode())
    for (index,), own in fixes.filter(is_other).partition_by("source", as_dict=True).items():
        reports.drop(own, NOT_A_SHIP, is_other, gathered.sources[index], is_fault=False)
    reports.not_ships.update(others.rows())
    return fixes.filter(~is_other)


def _not_ship_notes(reports: Reports) -> list[str]:
    kinds = ", ".join(f"{kind} ({count:,})" for kind, count in sorted(Counter(reports.not_ships.values()).items()))
    return [f"Left out as no ships, {counted(len(reports.not_ships), 'sender')}: {kinds}."] if kinds else []


def _with_statics(fixes: pl.DataFrame, statics: pl.DataFrame) -> pl.DataFrame:
    """Each fix with the draught and identity of its sender's last static message, or failing that of the nearest."""
    if not len(statics):
        return fixes
    sender = ("id", "is_class_b")
    timed = fixes.select(*sender, "ms").with_row_index().sort("ms")
    for name in ("draught", "identity"):
        given = (
            statics.drop_nulls(name).select(*sender, pl.col("ms").fill_null(0), name).sort("ms", maintain_order=True)
        )
        last = timed.join_asof(given, on="ms", by=sender, tolerance=_STATIC_HOLDS_MS, check_sortedness=False)
        nearest = timed.join_asof(given, on="ms", by=sender, strategy="nearest", check_sortedness=False)
        found = last[name].fill_null(nearest[name]).gather(timed["index"].arg_sort())
        fixes = fixes.with_columns(pl.col(name).fill_null(found))
    return fixes


def projected_fixes(table: pl.DataFrame, ship: Array, projection: Projection) -> Array:
    fixes = np.zeros(len(table), FIX)
    fixes["ship"], fixes["minute"] = ship, table["ms"].to_numpy() / 60_000
    fixes["x"], fixes["y"] = projection.to_xy(table["lon"].to_numpy(), table["lat"].to_numpy())
    fixes["draught_m"], fixes["status"] = table["draught"].fill_null(0).to_numpy(), table["status"].to_numpy()
    for name in set(_STEP_COLUMNS) & set(table.columns):
        fixes[name] = table[name].fill_null(0).to_numpy()
    return fixes


def _thinned(table: pl.DataFrame) -> tuple[pl.DataFrame, int]:
    """The fixes that the tracks need, and the number of duplicates."""
    if not len(table):
        return table, 0
    projection = Projection(*centre_of(table["lon"].to_numpy(), table["lat"].to_numpy()))
    kept = thinned(projected_fixes(table, table["id"].to_physical().to_numpy(), projection))
    steps = (pl.Series(name, getattr(kept, name), pl.Float32) for name in _STEP_COLUMNS)
    return table[kept.needed].with_columns(steps), kept.duplicates
