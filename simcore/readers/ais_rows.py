"""A batch of AIS rows, from text to values, with a count of the rows that are of no use."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from simcore.readers.account import leave_out
from simcore.readers.ais_columns import COLUMNS
from simcore.readers.ais_parts import with_signs, with_whole_time
from simcore.readers.ais_senders import SENDER_COLUMNS, described_by, identified, of_sender, senders_apart
from simcore.readers.ais_units import is_on_earth, with_degrees
from simcore.readers.columns import Batch
from simcore.readers.options import InputFile
from simcore.readers.table import is_empty, is_header, refuse_rows, trimmed, without_blank
from simcore.readers.text import Source
from simcore.readers.times import readings

Bounds = tuple[float, float, float, float]
NOT_A_SHIP = "not a ship"
_STATIC_MESSAGES = (5, 24)
_ROUNDED_ID = r"^\d[.,]\d{1,6}[eE]\+?\d+$"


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
    not_ships: dict[str, str] = field(default_factory=dict)
    """By id, what each sender is that is no ship."""

    def add(self, later: "Reports") -> None:
        """Take in the counts and notes of a further file."""
        self.rows_read += later.rows_read
        self.dropped.update(later.dropped)
        self.examples |= {reason: place for reason, place in later.examples.items() if reason not in self.examples}
        self.notes |= later.notes
        self.not_ships |= later.not_ships

    def drop(
        self, rows: pl.DataFrame, reason: str, condition: pl.Expr, source: Source, is_fault: bool = True
    ) -> pl.DataFrame:
        is_bad = rows.select(condition.fill_null(False)).to_series()
        if not is_bad.any():
            return rows
        self.dropped[reason] += int(is_bad.sum())
        place = f"line {rows['line'].filter(is_bad)[0]}" if is_fault else ""
        if place:
            self.examples.setdefault(reason, f"{source}, {place}")
        # The import's summary lists these, so the account need make no note of them.
        leave_out(source, "row", reason, int(is_bad.sum()), place, routine=True)
        return rows.filter(~is_bad)


def usable_rows(
    batch: Batch, source: Source, file: InputFile, bounds: Bounds | None, reports: Reports
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The ships' positions and their static messages, for which `is_static`; and how they describe the ships.

    Dimensions are in the file's units.
    """
    rows, senders = _placed_rows(with_signs(batch), source, file, bounds, reports)
    rows = _from_ships(rows, senders, source, reports)
    rows = with_whole_time(rows, batch, source, file)
    rows = rows.hstack(readings(rows["time"], file.dates, file.timezone or file.local_timezone))
    has_no_time = pl.col("day_first").is_null() & pl.col("month_first").is_null()
    rows = reports.drop(rows, "unreadable time", has_no_time & ~pl.col("is_static"), source)
    return described_by(rows, senders, batch, source, file)


def _placed_rows(
    batch: Batch, source: Source, file: InputFile, bounds: Bounds | None, reports: Reports
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The static rows and those within the bounds, and their senders. Most of a national file ends at the start."""
    lon, lat = pl.col("lon"), pl.col("lat")

    def within_bounds(rows: pl.DataFrame, may_go: pl.Expr) -> pl.DataFrame:
        if bounds is None or "lon" not in rows.columns:
            return rows
        west, south, east, north = bounds
        span = east - west if east >= west else east - west + 360
        x, y = lon.cast(pl.Float64, strict=False), lat.cast(pl.Float64, strict=False)
        is_outside = is_on_earth(x, y) & ~(y.is_between(south, north) & ((x - west) % 360 <= span))
        return reports.drop(rows, "outside the bounds", is_outside & may_go, source, is_fault=False)

    rows = within_bounds(batch.rows, pl.col("fault").is_null() & (lon != "0") & (lon != "0.0"))
    reports.rows_read += len(batch.rows) - len(rows)
    rows, senders = senders_apart(rows)
    rows = _tidied(rows, senders, batch, source)
    reports.rows_read += len(rows)
    for fault in rows["fault"].drop_nulls().unique().sort():
        rows = reports.drop(rows, fault, pl.col("fault") == fault, source)
    rows, senders = with_degrees(rows, batch, source, file.position_unit), identified(senders, rows, batch)
    rows = rows.with_columns(has_position=(is_on_earth(lon, lat) & ((lon != 0) | (lat != 0))).fill_null(False))
    rows = rows.with_columns(is_static=_is_static(rows, senders))
    rows = reports.drop(rows, "no position", ~pl.col("has_position") & ~pl.col("is_static"), source)
    return within_bounds(rows, ~pl.col("is_static")), senders


def _tidied(rows: pl.DataFrame, senders: pl.DataFrame, batch: Batch, source: Source) -> pl.DataFrame:
    own = {name: header for name, header in batch.headers.items() if name not in SENDER_COLUMNS}
    theirs = {name: header for name, header in batch.headers.items() if name in SENDER_COLUMNS}
    are_empty, are_header = (test(own) & of_sender(senders, test(theirs)) for test in (is_empty, is_header))
    rows = without_blank(trimmed(rows, own), are_empty, are_header, source)
    absent = (c.name for c in COLUMNS if c.name not in (*own, *SENDER_COLUMNS))
    return rows.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)


def _is_static(rows: pl.DataFrame, senders: pl.DataFrame) -> pl.Expr:
    lon, has_position = pl.col("lon"), pl.col("has_position")
    by_number = of_sender(senders, pl.col("message_number").is_in(_STATIC_MESSAGES))
    if rows["has_position"].all():
        return by_number.fill_null(False)
    describing = ("name", "type", "length", "draught", "to_bow")
    # Where position reports say the same of their ships, a row with no position is merely faulty.
    describes_apart = pl.any_horizontal(
        says & (says.filter(has_position).mean() < 0.5).fill_null(lon.is_null()) & (lon != 181).fill_null(True)
        for says in (of_sender(senders, pl.col(name).is_not_null()) for name in describing)
    )
    return by_number.fill_null(describes_apart & ~has_position)


def _from_ships(rows: pl.DataFrame, senders: pl.DataFrame, source: Source, reports: Reports) -> pl.DataFrame:
    ident = pl.col("id")
    if senders["id"].has_nulls():
        rows = reports.drop(rows, "no vessel id", of_sender(senders, ident.is_null()), source)
    if senders["id"].str.contains(_ROUNDED_ID).any():
        rounded = (
            "a spreadsheet has rounded the id to '{}', so ships cannot be told apart. Use the file as it was published."
        )
        named = rows.with_columns(id=of_sender(senders, ident))
        refuse_rows(source, named, "id", ident.str.contains(_ROUNDED_ID), rounded)
    if not senders["not_ship"].count():
        return rows
    heard = senders.select("id", "not_ship")[rows["sender"].unique(maintain_order=True)]
    reports.not_ships.update(heard.drop_nulls().unique(maintain_order=True).rows())
    return reports.drop(rows, NOT_A_SHIP, of_sender(senders, pl.col("not_ship").is_not_null()), source, is_fault=False)
