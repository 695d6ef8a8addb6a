"""What AIS rows say of their senders. It repeats from row to row, so each distinct saying is read only once."""

import numpy as np
import polars as pl

from simcore.arrays import distinct
from simcore.readers.account import remark
from simcore.readers.ais_columns import ANTENNA_COLUMNS, DRAUGHT, SHIP_COLUMNS
from simcore.readers.ais_ships import PUSHING, TOWING_ASTERN
from simcore.readers.ais_units import size_in, unit_stated
from simcore.readers.columns import Batch, is_missing, number, plain, without_thousands
from simcore.readers.not_ships import KIND_OF_MESSAGE, kind_in_words
from simcore.readers.options import InputFile
from simcore.readers.table import trimmed
from simcore.readers.text import Source
from simcore.traffic.cleaning import AT_ANCHOR, MOORED

SENDER_COLUMNS = ("id", "status", "mobile", "message", *(c.name for c in (*SHIP_COLUMNS, DRAUGHT, *ANTENNA_COLUMNS)))
_CLASS_B_MESSAGES, _LAST_MESSAGE = (18, 19, 24), 27
_STATUS_WORDS = {
    AT_ANCHOR: r"^1([.,]0)?$|anchor",
    MOORED: r"^5([.,]0)?$|moored",
    PUSHING: r"^12([.,]0)?$|pushing",
    TOWING_ASTERN: r"^11([.,]0)?$|astern",
}


def senders_apart(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with only the index of their `sender`, and the senders, as trimmed text."""
    present = [name for name in SENDER_COLUMNS if name in rows.columns]
    # Grouping by one hash is several times quicker than by all the columns.
    keys = rows.select(present).hash_rows().to_frame("key").with_row_index()
    first = keys.select(pl.col("index").first().over("key")).to_series()
    first_rows, sender = distinct(first.to_numpy())
    absent = (pl.lit(None, pl.String).alias(name) for name in SENDER_COLUMNS if name not in present)
    senders = trimmed(rows.select(present)[first_rows], present).with_columns(absent)
    return rows.drop(present).with_columns(sender=pl.Series(sender, dtype=pl.UInt32)), senders


def of_sender(senders: pl.DataFrame, value: pl.Expr) -> pl.Expr:
    """For each row, its sender's value."""
    return pl.lit(senders.select(value).to_series()).gather(pl.col("sender"))


def identified(senders: pl.DataFrame, rows: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """With `id` cleaned, the `message_number`, and as `not_ship` what the sender says that it is, if no ship."""
    senders, text = _with_message_numbers(senders, rows, batch), pl.col("id")
    by_message = pl.col("message_number").replace_strict(KIND_OF_MESSAGE, default=None, return_dtype=pl.String)
    by_words = (kind_in_words(pl.col(name)) for name in ("mobile", "message", "type") if name in batch.headers)
    return senders.with_columns(
        id=pl.when(~is_missing(text) & (text != "0")).then(without_thousands(text)),
        not_ship=pl.coalesce(by_message, *by_words),
    )


def _with_message_numbers(senders: pl.DataFrame, rows: pl.DataFrame, batch: Batch) -> pl.DataFrame:
    """With the number of each AIS message, where the file gives that."""
    types, numbers = (number(pl.col(name)).cast(pl.Int32, strict=False) for name in ("type", "message"))

    def on_rows(value: pl.Expr) -> pl.Series:
        return rows.select(of_sender(senders, value)).to_series()

    def mostly(numbers: pl.Series, *values: int) -> bool:
        return numbers.is_in(values).sum() > numbers.count() / 2

    # Decoders write the message's number under 'type'. No ship type has the number of a position report.
    if plain(batch.headers.get("type", "")) == "type" and mostly(on_rows(types), 1, 2, 3, 18):
        return senders.with_columns(message_number=types, type=pl.lit(None, pl.String))
    if "message" in batch.headers and mostly(given := on_rows(numbers), *range(1, _LAST_MESSAGE + 1)):
        is_serial = plain(batch.headers["message"]).endswith("id") and given.n_unique() == len(given)
        if not is_serial:
            return senders.with_columns(message_number=numbers)
    return senders.with_columns(message_number=pl.lit(None, pl.Int32))


def described_by(
    rows: pl.DataFrame, senders: pl.DataFrame, batch: Batch, source: Source, file: InputFile
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with what a fix keeps of its sender; and their descriptions, with the number of rows in `len`."""
    keys, description = distinct(2 * rows["sender"].to_numpy().astype(int) + rows["is_static"].to_numpy())
    described = senders[keys // 2].with_columns(is_static=keys % 2 == 1, len=np.bincount(description).astype(np.uint32))
    described = _with_values(_with_sizes(described, batch, source, file))
    kept = described.select(pl.col("id").cast(pl.Categorical), "draught", "status", "identity", "is_class_b")
    return rows.hstack(kept[description]), described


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
    said = pl.col("status").str.to_lowercase()
    status = pl.coalesce(pl.when(said.str.contains(words)).then(code) for code, words in _STATUS_WORDS.items())
    rows = rows.with_columns(status=status.fill_null(0).cast(pl.UInt8))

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
