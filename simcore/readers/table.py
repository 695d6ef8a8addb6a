"""The one reader of tables: it finds the header, the separator and the columns wanted."""

import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from simcore.errors import InputError
from simcore.readers.text import Source

_SEPARATORS = ",;\t|"
_MOST_TITLE_LINES = 50
_MISSING = ["", "na", "n/a", "nan", "null", "none", "-", "#n/a", "\\n"]


@dataclass(frozen=True)
class Column:
    name: str
    spellings: tuple[str, ...]
    """In order of preference, in lower case, with letters and digits only."""
    required: bool = False


@dataclass(frozen=True)
class Batch:
    rows: pl.DataFrame
    """Trimmed text under the columns' names, null where empty, and `line`, its place in the file."""
    headers: dict[str, str]
    """The file's own header for each column found."""
    separator: str
    done: float


def plain(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.lower())


def _positions(headers: list[str], columns: tuple[Column, ...]) -> dict[str, int]:
    whole = [plain(header) for header in headers]
    without_units = [plain(re.sub(r"[(\[].*", "", header)) for header in headers]
    found: dict[str, int] = {}
    for column in columns:
        for spelling, names in itertools.product(column.spellings, (whole, without_units)):
            if spelling in names and names.index(spelling) not in found.values():
                found[column.name] = names.index(spelling)
                break
    return found


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _find_header(source: Source, lines: list[str], columns: tuple[Column, ...]) -> tuple[int, str, list[str]]:
    candidates = [(number, sep, _split(line, sep)) for number, line in enumerate(lines) for sep in _SEPARATORS]

    def merit(candidate: tuple[int, str, list[str]]) -> tuple[int, int, int]:
        found = _positions(candidate[2], columns)
        return (sum(c.required and c.name in found for c in columns), len(found), len(candidate[2]) * (not found))

    best = max(candidates, key=merit)
    found = _positions(best[2], columns)
    if missing := [column for column in columns if column.required and column.name not in found]:
        if any("\0" in line for line in lines):
            raise InputError(f"{source}: this is not a text table. Save it as CSV.")
        wanted = "; ".join(f"{column.name} (such as {', '.join(column.spellings[:3])})" for column in missing)
        seen = ", ".join(header.strip()[:30] for header in best[2][:25])
        raise InputError(f"{source}, line {best[0] + 1}: no column for {wanted}. Its headers are: {seen}. Rename one.")
    return best


def _has_unnamed_index(lines: list[str], separator: str, headers: list[str]) -> bool:
    """Whether the rows begin with a row number for which the header has no place, as R writes them."""
    rows = [row for line in lines if any(row := _split(line, separator))]
    if not rows or any(len(row) != len(headers) + 1 for row in rows):
        return False
    numbers = [row[0].strip() for row in rows]
    is_index = all(number.isdigit() for number in numbers) and len(set(numbers)) == len(numbers)
    # Nine digits and an empty last field are an MMSI and a trailing separator.
    return is_index and (any(row[-1].strip() for row in rows) or any(len(number) != 9 for number in numbers))


def read_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    """Rows that are empty, or that repeat the header, are left out."""
    blocks = source.blocks()
    text, done = next(blocks, ("", 1.0))
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    head = text[: 1 << 20].split("\n")
    header_line, separator, headers = _find_header(source, head[:_MOST_TITLE_LINES], columns)
    shift = _has_unnamed_index(head[header_line + 1 : -1][:200] or head[header_line + 1 :], separator, headers)
    positions = _positions(headers, columns)
    found = {name: headers[position].strip() for name, position in positions.items()}
    line = header_line + 2
    text = "".join(text.split("\n", header_line + 1)[header_line + 1 :])
    for block, share in itertools.chain([(text, done)], blocks):
        rows = _parse(
            source, block, separator, len(headers) + shift, {n: p + shift for n, p in positions.items()}, line
        )
        is_header = pl.all_horizontal(pl.col(name).eq_missing(header) for name, header in found.items())
        yield Batch(rows.filter(pl.any_horizontal(pl.col(*found).is_not_null()), ~is_header), found, separator, share)
        line += block.count("\n")


def _parse(source: Source, text: str, separator: str, width: int, positions: dict[str, int], line: int) -> pl.DataFrame:
    # One spare field shows a row that has too many, whose values would stand under the wrong headers.
    header = separator.join(map(str, range(width + 1))) + "\n"
    if f'{separator} "' in text:
        text = text.replace(f'{separator} "', f'{separator}"')
    try:
        rows = pl.read_csv(
            (header + text).encode(),
            separator=separator,
            infer_schema=False,
            columns=sorted({*positions.values(), width}),
            truncate_ragged_lines=True,
        )
    except pl.exceptions.PolarsError:
        odd = next((n for n, row in enumerate(text.split("\n")) if row.count('"') % 2), 0)
        raise InputError(f"{source}, line {line + odd}: a quotation mark is not closed. Remove or close it.") from None

    def trimmed(position: int) -> pl.Expr:
        value = pl.col(str(position)).str.strip_chars()
        return pl.when(value != "").then(value)

    rows = rows.with_row_index("line", line)
    return rows.select("line", overlong=trimmed(width).is_not_null(), **{n: trimmed(p) for n, p in positions.items()})


def number(text: pl.Expr) -> pl.Expr:
    """With a point or a comma as its decimal mark; null if it is no finite number."""
    value = text.str.replace(",", ".", literal=True).str.replace("−", "-", literal=True).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value)


def is_missing(text: pl.Expr) -> pl.Expr:
    return text.is_null() | text.str.to_lowercase().is_in(_MISSING)


def read_table(source: Source, columns: tuple[Column, ...], numbers: tuple[str, ...]) -> pl.DataFrame:
    """A whole table in which every required value must be good."""
    batches = list(read_batches(source, columns))
    rows, headers = pl.concat(batch.rows for batch in batches), batches[0].headers
    if rows["overlong"].any():
        line = rows.filter("overlong")["line"][0]
        raise InputError(
            f"{source}, line {line}: it has more fields than the header. Put text with separators in quotes."
        )
    for column in (column for column in columns if column.name in headers):
        text = pl.col(column.name)
        faults = {"is empty. Fill it in": text.is_null() & column.required}
        if column.name in numbers:
            faults["is '{}', which is not a number. Correct it"] = text.is_not_null() & number(text).is_null()
        for message, is_faulty in faults.items():
            for line, value in rows.filter(is_faulty).select("line", text).head(1).iter_rows():
                raise InputError(f"{source}, line {line}: {headers[column.name]} {message.format(value)}.")
    return rows.with_columns(number(pl.col(name)).alias(name) for name in numbers if name in headers)
