"""The one reader of tables, whatever their format."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import account_of, count_read, leave_out, remark, start_again, use_columns
from simcore.readers.columns import OTHERS, Batch, Column, degrees, is_data, number, plain
from simcore.readers.delimited import delimited_batches
from simcore.readers.json_records import is_json
from simcore.readers.maps import is_map
from simcore.readers.text import Source
from simcore.readers.typed_tables import excel_batches, map_batches, parquet_batches, record_batches

_UNIT = r"[(\[].*|(?<![a-z])(?:m|ft|feet|km|nmi|mi|kn|kts?|knots|mph|[ck]?m\W?[sh]|utc|gmt|local)$"


def _reader_of(source: Source) -> Callable[[Source, tuple[Column, ...]], Iterator[Batch]]:
    head = source.head(64)
    if is_map(source) and not re.match(rb"(\xef\xbb\xbf)?\s*\[", head):
        return map_batches
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return excel_batches
    if head.startswith(b"PAR1"):
        return parquet_batches
    return record_batches if is_json(source) else delimited_batches


def raw_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    """Not yet trimmed, and with their blank rows, for a caller that first drops most rows."""
    start_again(source, "row", "sheet", "list")
    account_of(source).columns.clear()
    for batch in _reader_of(source)(source, columns):
        account_for(source, batch)
        yield _with_hemispheres(batch)


def account_for(source: Source, batch: Batch) -> None:
    """Enter a batch's rows, the lines above its header, and its columns."""
    count_read(source, "row", len(batch.rows) + sum(map(any, batch.titles)))
    for line, cells in enumerate(batch.titles, 1):
        if sum(map(bool, cells)) >= len(batch.all_headers) - 1 and is_data(cells):
            leave_out(source, "row", "above the header", place=f"line {line}")
        elif any(cells):
            leave_out(source, "row", "a title above the header", routine=True)
    others = batch.family(OTHERS)
    use_columns(
        source, {name: header for name, header in batch.headers.items() if name not in others}, batch.all_headers
    )
    held, read = Counter(map(plain, batch.all_headers)), Counter(map(plain, batch.headers.values()))
    for header in batch.headers.values():
        if plain(header) and held[plain(header)] > read[plain(header)]:
            remark(source, f"several columns are headed '{header}'. Only the first was read.")


def _with_hemispheres(batch: Batch) -> Batch:
    """Under a header such as 'Longitude (W)', a number without a sign is negative."""
    for name, side in (("lon", "w(est)?"), ("lat", "s(outh)?")):
        if re.search(rf"(?i)(?<![a-z/]){side}\W*$", batch.headers.get(name, "")):
            signed = pl.col(name).str.replace(r"^\s*(\d[^a-zA-Z]*)$", "-${1}")
            batch = replace(batch, rows=batch.rows.with_columns(signed))
    return batch


def trimmed(rows: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
    return rows.with_columns(pl.col(name).str.strip_chars().replace("", None) for name in names)


def is_empty(headers: dict[str, str]) -> pl.Expr:
    return pl.all_horizontal(True, *(pl.col(name).is_null() for name in headers))


def is_header(headers: dict[str, str]) -> pl.Expr:
    return pl.all_horizontal(True, *(pl.col(name).eq_missing(header or None) for name, header in headers.items()))


def without_blank(rows: pl.DataFrame, are_empty: pl.Expr, are_header: pl.Expr, source: Source) -> pl.DataFrame:
    """Without the rows that are empty or repeat the header. Those go into the account."""
    kept = rows.filter(~are_empty | pl.col("fault").is_not_null(), ~are_header)
    leave_out(source, "row", "empty, or the header again", len(rows) - len(kept), routine=True)
    return kept


def read_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    for batch in raw_batches(source, columns):
        rows, headers = trimmed(batch.rows, batch.headers), batch.headers
        yield replace(
            batch, rows=without_blank(rows, is_empty(headers), is_header(headers), source) if headers else rows
        )


def whole_batch(source: Source, columns: tuple[Column, ...]) -> Batch:
    """All the rows; a column that the file lacks is there, and null."""
    batches = list(read_batches(source, columns))
    rows = pl.concat((batch.rows for batch in batches), how="diagonal")
    absent = [pl.lit(None, pl.String).alias(column.name) for column in columns if column.name not in rows.columns]
    headers: dict[str, str] = {}
    for batch in batches:
        for name, header in batch.headers.items():
            if _unit_in(headers.setdefault(name, header)) != _unit_in(header):
                raise InputError(
                    f"{source}: '{batch.sheet}' has the header '{header}' where an earlier sheet has "
                    f"'{headers[name]}'. If they are in the same unit, head them alike; if not, save each as a file."
                )
    all_headers = dict.fromkeys(header for batch in batches[1:] for header in batch.all_headers)
    later = (header for header in all_headers if header not in batches[0].all_headers)
    return replace(
        batches[0], rows=rows.with_columns(absent), headers=headers, all_headers=(*batches[0].all_headers, *later)
    )


def _unit_in(header: str) -> str:
    """What stands in brackets, or a unit or time zone at its end."""
    return plain("".join(re.findall(_UNIT, header.lower())))


def place_of(source: Source, row: Mapping[str, Any]) -> str:
    sheet = f", sheet '{row['in_sheet']}'" if row.get("in_sheet") else ""
    return f"{source}{sheet}, line {row['line']}"


def drop_rows(source: Source, rows: pl.DataFrame, reason: str, is_bad: pl.Expr, routine: bool = False) -> pl.DataFrame:
    """Without the rows for which `is_bad` is true, which go into the account."""
    bad = rows.filter(is_bad)
    if len(bad):
        leave_out(source, "row", reason, len(bad), f"line {bad['line'][0]}" if "line" in bad.columns else "", routine)
    return rows.filter(~is_bad.fill_null(False))


def refuse_rows(source: Source, rows: pl.DataFrame, column: str, is_faulty: pl.Expr, message: str) -> None:
    """Raise for the first faulty row; `{}` in the message is its value."""
    for row in rows.filter(is_faulty).head(1).iter_rows(named=True):
        value = "" if row[column] is None else str(row[column])
        raise InputError(f"{place_of(source, row)}: {message.replace('{}', value)}")


def read_table(source: Source, columns: tuple[Column, ...], numbers: tuple[str, ...] = ()) -> pl.DataFrame:
    """A whole table in which every value must be good. Numbers named `lon` and `lat` may be in degrees and minutes."""
    batch = whole_batch(source, columns)
    rows = batch.rows
    refuse_rows(source, rows, "fault", pl.col("fault").is_not_null(), "it has {}. Put text with separators in quotes.")
    for column in columns:
        name, text, header = column.name, pl.col(column.name), batch.headers.get(column.name, "")
        refuse_rows(source, rows, name, text.is_null() & column.required, f"{header} is empty. Fill it in.")
        if name in ("lon", "lat") and name in numbers:
            rows = rows.with_columns(parsed=degrees(rows[name]))
            off_earth = pl.col("parsed").abs() > (90 if name == "lat" else 180)
            refuse_rows(source, rows, name, off_earth, f"{header} is '{{}}', which is not on the earth. Give degrees.")
        elif name in numbers:
            could_be_thousands = text.str.contains(r"^[1-9]\d{0,2},\d{3}$") & (not batch.decimal_comma)
            refuse_rows(
                source,
                rows,
                name,
                could_be_thousands,
                f"{header} is '{{}}'. Write it without the comma, or with a point.",
            )
            rows = rows.with_columns(parsed=number(text))
        else:
            continue
        unread = text.is_not_null() & pl.col("parsed").is_null()
        refuse_rows(source, rows, name, unread, f"{header} is '{{}}', which is not a number. Correct it.")
        rows = rows.drop(name).rename({"parsed": name})
    return rows
