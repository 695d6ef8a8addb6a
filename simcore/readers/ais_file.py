"""One file of AIS, read by itself, so that several can be read at once."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import polars as pl

from simcore.errors import InputError
from simcore.progress import Progress
from simcore.readers.account import remark
from simcore.readers.ais_columns import COLUMNS, SHIP_COLUMNS, is_day_first_in_utc, zone_of
from simcore.readers.ais_rows import Bounds, Reports, usable_rows
from simcore.readers.ais_units import in_metres
from simcore.readers.columns import Batch, all_optional, mapped, plain
from simcore.readers.nmea import is_nmea, nmea_batches
from simcore.readers.options import InputFile
from simcore.readers.table import raw_batches
from simcore.readers.text import Source, not_unicode_note
from simcore.readers.times import DateEvidence, DateOrder, to_utc, zone_text

MOST_FIXES_HELD = 50_000_000
_DESCRIPTION = ("id", "identity", *(column.name for column in SHIP_COLUMNS), "draught", "towing")
_OPTIONAL_COLUMNS = all_optional(COLUMNS)
_OF_POSITIONS = re.compile(r"(?i)sog|cog|speed|course|heading|geom|wkt|coord|north|east|^pos(ition)?$")


@dataclass(frozen=True)
class AisFile:
    reports: Reports
    """Its counts and notes."""
    fixes: pl.DataFrame
    statics: pl.DataFrame
    """Static messages that stand on rows of their own."""
    described: pl.DataFrame
    """Each distinct description of a ship, and in `len` how often it was given."""
    is_headed_mmsi: bool


def too_many_fixes(source: Source) -> InputError:
    return InputError(
        f"{source}: the tracks pass the limit of {MOST_FIXES_HELD:,} positions. Choose a smaller area with --bounds."
    )


def summed(described: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(described).group_by(_DESCRIPTION).agg(pl.col("len").sum())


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


def read_ais_file(
    source: Source,
    file: InputFile,
    bounds: Bounds | None,
    is_among_others: bool,
    progress: Progress,
    most_rows: int | None,
) -> AisFile | None:
    """None if it has no table of reports."""
    reports, evidence, parts, described, held, is_log = Reports(), DateEvidence(), [], [], 0, is_nmea(source)
    if is_log:
        # Its units are the standard's, whatever was said of the tables beside it.
        file = replace(file, length_unit="m", draught_unit="m", position_unit=None)
    for batch in _batches(source, file, is_among_others):
        if "id" not in batch.headers:
            continue
        rows, descriptions = usable_rows(batch, source, file, bounds, reports)
        if is_log:
            # A log's rows are its position reports.
            reports.rows_read -= int(rows["is_static"].sum())
        evidence.add(rows)
        described.append(descriptions.select(*_DESCRIPTION, "len"))
        kept = ("line", "day_first", "month_first", "is_utc", "lon", "lat", "status", "identity", "is_class_b")
        parts.append(rows.select("id", "draught", "is_static", *kept))
        if batch.is_guessed:
            reports.notes[not_unicode_note(source.path.name)] = None
        if (held := held + len(rows)) > MOST_FIXES_HELD:
            raise too_many_fixes(source)
        progress(batch.done, "Reading")
        if most_rows and reports.rows_read >= most_rows:
            break
    if not parts:
        return None
    in_m, metres_per_draught = in_metres(summed(described), batch, source, file)
    rows = _with_utc(pl.concat(parts), evidence, batch, source, file, reports).select(
        *("id", "ms", "lon", "lat", "status", "identity", "is_class_b", "is_static"),
        draught=(pl.col("draught") * metres_per_draught).cast(pl.Float32),
    )
    if rows["is_static"].any() and not is_log:
        remark(source, "its static messages, on rows of their own, were joined to the ships' positions.")
    statics = rows.filter("is_static").select("id", "ms", "draught", "identity", "is_class_b")
    is_headed_mmsi = is_log or "mmsi" in plain(batch.headers["id"])
    return AisFile(reports, rows.filter(~pl.col("is_static")), statics, in_m, is_headed_mmsi)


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
