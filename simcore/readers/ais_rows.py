"""A batch of AIS rows, from text to values, with a count of the rows that are of no use."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from simcore.readers.account import leave_out, remark
from simcore.readers.ais_columns import ANTENNA_COLUMNS, COLUMNS
from simcore.readers.ais_parts import with_signs, with_whole_time
from simcore.readers.ais_ships import PUSHING, TOWING_ASTERN
from simcore.readers.ais_units import is_on_earth, size_in, unit_stated, with_degrees
from simcore.readers.columns import Batch, is_missing, number, once_each, plain, without_thousands
from simcore.readers.not_ships import KIND_OF_MESSAGE, kind_in_words
from simcore.readers.options import InputFile
from simcore.readers.table import refuse_rows, tidied
from simcore.readers.text import Source
from simcore.readers.times import readings
from simcore.traffic.cleaning import AT_ANCHOR, MOORED

Bounds = tuple[float, float, float, float]
NOT_A_SHIP = "not a ship"
_STATIC_MESSAGES, _CLASS_B_MESSAGES, _LAST_MESSAGE = (5, 24), (18, 19, 24), 27
_ROUNDED_ID = r"^\d[.,]\d{1,6}[eE]\+?\d+$"
_STATUS_WORDS = {
    AT_ANCHOR: r"^1([.,]0)?$|anchor",
    MOORED: r"^5([.,]0)?$|moored",
    PUSHING: r"^12([.,]0)?$|pushing",
    TOWING_ASTERN: r"^11([.,]0)?$|astern",
}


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


def usable_rows(batch: Batch, source: Source, file: InputFile, bounds: Bounds | None, reports: Reports) -> pl.DataFrame:
    """The ships' positions, and their static messages, for which `is_static`. Dimensions are in the file's units."""
    rows = _placed_rows(with_signs(batch), source, file, bounds, reports)
    rows = rows.with_columns(
        id=once_each(rows["id"], lambda text: pl.when(~is_missing(text) & (text != "0")).then(without_thousands(text)))
    )
    rows = reports.drop(rows, "no vessel id", pl.col("id").is_null(), source)
    rounded = (
        "a spreadsheet has rounded the id to '{}', so ships cannot be told apart. Use the file as it was published."
    )
    if rows["id"].unique().str.contains(_ROUNDED_ID).any():
        refuse_rows(source, rows, "id", pl.col("id").str.contains(_ROUNDED_ID), rounded)
    by_message = pl.col("message_number").replace_strict(KIND_OF_MESSAGE, default=None, return_dtype=pl.String)
    by_words = (kind_in_words(rows[name]) for name in ("mobile", "message", "type") if name in batch.headers)
    rows = rows.with_columns(not_ship=pl.coalesce(by_message, *by_words))
    reports.not_ships.update(rows.select("id", "not_ship").drop_nulls().unique(maintain_order=True).rows())
    rows = reports.drop(rows, NOT_A_SHIP, pl.col("not_ship").is_not_null(), source, is_fault=False)
    rows = with_whole_time(rows, batch, source, file)
    rows = rows.hstack(readings(rows["time"], file.dates, file.timezone or file.local_timezone))
    has_no_time = pl.col("day_first").is_null() & pl.col("month_first").is_null()
    rows = reports.drop(rows, "unreadable time", has_no_time & ~pl.col("is_static"), source)
    return _with_values(_with_sizes(rows, batch, source, file))


def _placed_rows(
    batch: Batch, source: Source, file: InputFile, bounds: Bounds | None, reports: Reports
) -> pl.DataFrame:
    """The static rows, and those within the bounds. Most of a national file ends here, before any slow step."""
    lon, lat = pl.col("lon"), pl.col("lat")

    def within_bounds(rows: pl.DataFrame, may_go: pl.Expr) -> pl.DataFrame:
        if bounds is None:
            return rows
        west, south, east, north = bounds
        span = east - west if east >= west else east - west + 360
        x, y = lon.cast(pl.Float64, strict=False), lat.cast(pl.Float64, strict=False)
        is_outside = is_on_earth(x, y) & ~(y.is_between(south, north) & ((x - west) % 360 <= span))
        return reports.drop(rows, "outside the bounds", is_outside & may_go, source, is_fault=False)

    rows = within_bounds(batch.rows, pl.col("fault").is_null() & (lon != "0") & (lon != "0.0"))
    reports.rows_read += len(batch.rows) - len(rows)
    rows = tidied(rows, batch.headers, source)
    reports.rows_read += len(rows)
    for fault in rows["fault"].drop_nulls().unique().sort():
        rows = reports.drop(rows, fault, pl.col("fault") == fault, source)
    rows = rows.with_columns(pl.lit(None, pl.String).alias(c.name) for c in COLUMNS if c.name not in batch.headers)
    rows = _with_message_numbers(with_degrees(rows, batch, source, file.position_unit), batch)
    has_position = (is_on_earth(lon, lat) & ((lon != 0) | (lat != 0))).fill_null(False)
    # Where position reports say the same of their ships, a row with no position is merely faulty.
    describes_apart = pl.any_horizontal(
        says & (says.filter(has_position).mean() < 0.5).fill_null(lon.is_null()) & (lon != 181).fill_null(True)
        for says in (pl.col(name).is_not_null() for name in ("name", "type", "length", "draught", "to_bow"))
    )
    is_static = pl.col("message_number").is_in(_STATIC_MESSAGES).fill_null(describes_apart & ~has_position)
    rows = rows.with_columns(is_static=is_static)
    rows = reports.drop(rows, "no position", ~has_position & ~pl.col("is_static"), source)
    return within_bounds(rows, ~pl.col("is_static"))


def _with_message_numbers(rows: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """With the number of each row's AIS message, where the file gives that."""

    def numbers_in(name: str) -> pl.Series:
        return once_each(rows[name], number).cast(pl.Int32, strict=False)

    def mostly(numbers: pl.Series, *values: int) -> bool:
        return numbers.is_in(values).sum() > numbers.count() / 2

    numbers = numbers_in("message")
    # Decoders write the message's number under 'type'. No ship type has the number of a position report.
    if plain(batch.headers.get("type", "")) == "type" and mostly(types := numbers_in("type"), 1, 2, 3, 18):
        return rows.with_columns(message_number=types, type=pl.lit(None, pl.String))
    # A message's id may as well be a serial number.
    is_serial = plain(batch.headers.get("message", "")).endswith("id") and numbers.n_unique() == len(numbers)
    is_trusted = not is_serial and mostly(numbers, *range(1, _LAST_MESSAGE + 1))
    return rows.with_columns(message_number=numbers if is_trusted else pl.lit(None, pl.Int32))


def _with_sizes(rows: pl.DataFrame, batch: Batch, source: Source, file: InputFile) -> pl.DataFrame:
    """With the dimensions and deadweight as numbers. Text that is no number is reported."""
    names = ("length", "beam", "draught", "dwt", *(column.name for column in ANTENNA_COLUMNS))
    for name in filter(batch.headers.__contains__, names):
        as_written = rows[name].cast(pl.Float64, strict=False)
        # In a deadweight, a point may part the thousands.
        if name != "dwt" and as_written.is_finite().sum() == rows[name].count():
            rows = rows.with_columns(as_written)
            continue
        texts = rows.select(pl.col(name).unique().drop_nulls().sort().alias("text"))
        text = pl.col("text")
        value = number(without_thousands(text)) if name == "dwt" else size_in(text, unit_stated(name, batch, file))
        texts = texts.with_columns(value=value)
        if len(unread := texts.filter(pl.col("value").is_null(), text.str.contains(r"\d"))):
            example = f"such as '{unread['text'][0][:30]}'"
            remark(source, f"some values under '{batch.headers[name]}', {example}, are no numbers. They were not used.")
        numbers = pl.col(name).replace_strict(texts["text"], texts["value"], default=None, return_dtype=pl.Float64)
        rows = rows.with_columns(numbers)
    return rows.with_columns(pl.col(names).cast(pl.Float64))


def _with_values(rows: pl.DataFrame) -> pl.DataFrame:
    def status(text: pl.Expr) -> pl.Expr:
        lower = text.str.to_lowercase()
        return pl.coalesce(pl.when(lower.str.contains(words)).then(code) for code, words in _STATUS_WORDS.items())

    rows = rows.with_columns(status=once_each(rows["status"], status).fill_null(0).cast(pl.UInt8))

    def positive(value: pl.Expr) -> pl.Expr:
        return pl.when(value > 0).then(value)

    code, describing = pl.col("status"), ("name", "type", "length")
    rows = rows.with_columns(
        length=pl.coalesce(positive(pl.col("length")), positive(pl.col("to_bow") + pl.col("to_stern"))),
        beam=pl.coalesce(positive(pl.col("beam")), positive(pl.col("to_port") + pl.col("to_starboard"))),
        draught=positive(pl.col("draught")),
        status=pl.when(code.is_in([AT_ANCHOR, MOORED])).then(code).otherwise(0),
        towing=pl.when(~code.is_in([AT_ANCHOR, MOORED]) & ~pl.col("is_static")).then(code),
        is_class_b=pl.col("message_number").is_in(_CLASS_B_MESSAGES).fill_null(False),
    )
    # A short key for what a row says of its ship, which each fix can afford to keep.
    identity = pl.when(pl.any_horizontal(pl.col(describing).is_not_null())).then(pl.struct("id", *describing).hash())
    return rows.with_columns(identity=identity)
