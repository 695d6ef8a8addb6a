"""AIS position reports, from tables and NMEA logs."""

from collections import Counter
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.account import account_of, counted
from simcore.readers.ais_draughts import with_sensible_draughts
from simcore.readers.ais_file import MOST_FIXES_HELD, AisFile, read_ais_file, summed, too_many_fixes
from simcore.readers.ais_rows import NOT_A_SHIP, Bounds, Reports
from simcore.readers.ais_ships import commonest, ships_of, with_types
from simcore.readers.not_ships import not_ships_among
from simcore.readers.options import InputFile
from simcore.readers.shared_ids import told_apart
from simcore.readers.text import Source, sources_in
from simcore.threads import a_few_ahead
from simcore.traffic.cleaning import FIX, CleaningSettings, thinned
from simcore.waterway.projection import Projection, centre_of

# Beyond this many, fixes that add nothing to their tracks are let go while reading.
THIN_FROM_FIXES = 1_000_000
_FILES_AT_ONCE = 2
_FIXES_IN_CACHE = 30_000
_FIX_COLUMNS = ("id", "ms", "lon", "lat", "draught", "status")
# Fixes that were thinned keep how densely they had been heard.
_STEP_COLUMNS = ("step_minutes", "step_nmi")
# A static message holds for the positions that follow it, but one from an earlier visit does not.
_STATIC_HOLDS_MS = 6 * 3_600_000


@dataclass
class _Gathered:
    """What the files have given so far."""

    sources: list[Source] = field(default_factory=list)
    fresh: list[pl.DataFrame] = field(default_factory=list)
    """Fixes, each with the index of its `source`."""
    thinning: Future[tuple[pl.DataFrame, int]] | None = None
    settled: list[pl.DataFrame] = field(default_factory=list)
    """Fixes that have been thinned."""
    statics: list[pl.DataFrame] = field(default_factory=list)
    described: list[pl.DataFrame] = field(default_factory=list)
    is_headed_mmsi: bool = True

    def add(self, source: Source, read: AisFile) -> None:
        self.fresh.append(read.fixes.with_columns(source=pl.lit(len(self.sources), pl.UInt32)))
        self.sources.append(source)
        self.statics.append(read.statics)
        self.described.append(read.described)
        self.is_headed_mmsi &= read.is_headed_mmsi


def _each_file(
    files: list[InputFile], bounds: Bounds | None, progress: Progress, most_rows: int | None
) -> Generator[tuple[Source, AisFile | None], None, None]:
    sources = [(source, file) for file in files for source in sources_in(file.path)]
    shares, rows_left = [0.0] * len(sources), most_rows

    def read(index: int) -> tuple[Source, AisFile | None]:
        source, file = sources[index]

        def report(share: float, _: str) -> None:
            shares[index] = share
            progress(sum(shares) / len(shares), f"Reading {source.path.name}")

        step = Progress(report, progress.cancel)
        return source, read_ais_file(source, file, bounds, len(sources) > 1, step, rows_left)

    if rows_left:
        for source, own in map(read, range(len(sources))):
            yield source, own
            if own and (rows_left := rows_left - own.reports.rows_read) <= 0:
                return
        return
    for source, _ in sources:
        # The account lists the files in their order, whichever is read first.
        account_of(source)
    yield from a_few_ahead(read, range(len(sources)), _FILES_AT_ONCE)


def read_ais(
    files: list[InputFile],
    bounds: Bounds | None = None,
    progress: Progress = SILENT,
    most_rows: int | None = None,
    cleaning: CleaningSettings | None = None,
) -> Reports:
    """`bounds` are west, south, east and north. `most_rows` stops early, for a preview.

    A long file is thinned as it is read, to the tolerance of `cleaning`.
    """
    reports, gathered = Reports(), _Gathered()
    with (
        ThreadPoolExecutor(1, "searoom-thinning") as thinner,
        closing(_each_file(files, bounds, progress, most_rows)) as found,
    ):
        for source, read in found:
            if not read:
                continue
            reports.add(read.reports)
            gathered.add(source, read)
            if sum(map(len, gathered.fresh)) > THIN_FROM_FIXES:
                gathered.described = [summed(gathered.described)]
                fresh, gathered.fresh = _ships_only(pl.concat(gathered.fresh), gathered, reports), []
                _settle(gathered, reports)
                gathered.thinning = thinner.submit(_thinned, fresh, cleaning or CleaningSettings())
        _settle(gathered, reports)
    if not gathered.sources:
        raise InputError(f"{files[0].path}: it holds no AIS reports.")
    fixes = _ships_only(pl.concat([*gathered.settled, *gathered.fresh], how="diagonal"), gathered, reports)
    fixes = _with_statics(fixes, pl.concat(gathered.statics))
    fixes, described, id_notes = told_apart(fixes, with_types(summed(gathered.described)))
    present = fixes.select(pl.col("id").unique().cast(pl.String))
    reports.ships, ship_notes = ships_of(described.join(present, on="id", how="semi"))
    fixes = fixes.select(*_FIX_COLUMNS, *(name for name in _STEP_COLUMNS if name in fixes.columns))
    reports.fixes, draught_notes = with_sensible_draughts(fixes, reports.ships)
    reports.notes.update(dict.fromkeys([*ship_notes, *draught_notes, *id_notes, *_not_ship_notes(reports)]))
    return reports


def _settle(gathered: _Gathered, reports: Reports) -> None:
    """Wait for the fixes that are being thinned."""
    if gathered.thinning:
        (needed, duplicates), gathered.thinning = gathered.thinning.result(), None
        gathered.settled.append(needed)
        reports.dropped["duplicate"] += duplicates
    if sum(map(len, gathered.settled)) > MOST_FIXES_HELD:
        raise too_many_fixes(gathered.sources[-1])


def _ships_only(fixes: pl.DataFrame, gathered: _Gathered, reports: Reports) -> pl.DataFrame:
    ships = commonest(with_types(summed(gathered.described)), "name", "type", "length")
    others = not_ships_among(ships, gathered.is_headed_mmsi)
    if not len(others):
        return fixes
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


def projected_fixes(table: pl.DataFrame, ships: pl.Series) -> tuple[Array, tuple[float, float]]:
    """Records of `FIX`, with each ship by its place in `ships`, and the centre of their chart."""
    lon, lat = _joined(table["lon"]), _joined(table["lat"])
    centre, fixes = centre_of(lon, lat), np.zeros(len(table), FIX)
    x, y = Projection(*centre).to_xy(lon, lat)
    columns = table.select(
        pl.col([name for name in ("status", *_STEP_COLUMNS) if name in table.columns]).fill_null(0),
        ship=pl.col("id").cast(pl.Enum(ships)).to_physical(),
        draught_m=pl.col("draught").fill_null(0),
    )
    # A slice at a time stays in the processor's cache while its fields are filled in.
    for start in range(0, len(table), _FIXES_IN_CACHE):
        part = slice(start, start + _FIXES_IN_CACHE)
        own = fixes[part]
        own["x"], own["y"], own["minute"] = x[part], y[part], table["ms"][part].to_numpy() / 60_000
        for column in columns[part]:
            own[column.name] = column.to_numpy()
    return fixes, centre


def _thinned(table: pl.DataFrame, cleaning: CleaningSettings) -> tuple[pl.DataFrame, int]:
    """The fixes that the tracks need, and the number of duplicates."""
    if not len(table):
        return table, 0
    ship, lon, lat, ms = (_joined(table[name].to_physical()) for name in ("id", "lon", "lat", "ms"))
    kept = thinned(ship, ms / 60_000, *Projection(*centre_of(lon, lat)).to_xy(lon, lat), cleaning)
    steps = (pl.Series(name, getattr(kept, name), pl.Float32) for name in _STEP_COLUMNS)
    is_needed = np.zeros(len(table), bool)
    is_needed[kept.needed] = True
    return table.filter(is_needed).rechunk().with_columns(steps), kept.duplicates


def _joined(column: pl.Series) -> Array:
    """In one piece. Polars would take fresh pages for it, which costs more than the copying."""
    return np.concatenate([chunk.to_numpy() for chunk in column.get_chunks()])
