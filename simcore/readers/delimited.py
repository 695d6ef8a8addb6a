"""Tables in text: finding the header and the separator, and parsing the rest in blocks."""

import csv
import itertools
import re
from collections.abc import Iterator

import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import Batch, Column, best_header, header_among, require_columns
from simcore.readers.text import Block, Source

_SEPARATORS = ",;\t| "
MOST_TITLE_LINES = 50
_HEAD_LETTERS, _ROWS_TO_BE_SURE = 1 << 18, 150


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _has_unnamed_index(lines: list[str], separator: str, headers: list[str]) -> bool:
    """Whether the rows begin with a row number for which the header has no place, as R writes them."""
    rows = [row for line in lines if any(row := _split(line, separator))]
    if not rows or any(len(row) != len(headers) + 1 for row in rows):
        return False
    numbers = [row[0].strip() for row in rows]
    if not all(number.isdigit() for number in numbers) or len(set(numbers)) < len(numbers):
        return False
    if next(line for line in lines if line.strip()).startswith('"') and numbers[0] == "1":
        return True
    is_last_filled = any(row[-1].strip() for row in rows)
    if len(rows) >= _ROWS_TO_BE_SURE:
        # Nine digits and an empty last field are an MMSI and a trailing separator.
        return is_last_filled or any(len(number) != 9 for number in numbers)
    # A few distinct numbers may as well be years or questions, before a trailing separator or a comma in a number.
    could_be_split = separator == "," and all(re.fullmatch(r"\d{1,3}", row[1].strip()) for row in rows)
    return numbers[0] == "0" or (numbers[0] == "1" and is_last_filled and not could_be_split)


def delimited_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    blocks = source.blocks()
    first = next(blocks, Block("", 1.0, False))
    if not first.text or first.text.isspace():
        raise InputError(f"{source}: the file is empty.")
    if "\0" in first.text[:4000]:
        raise InputError(f"{source}: this is not a table that Searoom can read. Save it as CSV.")
    head = first.text[:_HEAD_LETTERS].split("\n")
    titles = head[:MOST_TITLE_LINES]
    # Spaces separate only where nothing else does.
    layouts = [
        (n, sep) for n, line in enumerate(titles) for sep in _SEPARATORS if sep != " " or not re.search("[,;\t|]", line)
    ]
    header_line, separator = layouts[best_header([_split(titles[n], sep) for n, sep in layouts], columns)]
    top = [_split(line, separator) for line in titles]
    headers, start = header_among(top, header_line, columns)
    positions = require_columns(f"{source}, line {max(start, 1)}", headers, columns)
    above = top[: max(start - 1, 0)]
    # The last line of the head is whole only if the text ends with it.
    whole_lines = head if len(first.text) <= _HEAD_LETTERS else head[:-1]
    shift = _has_unnamed_index(whole_lines[start:][:200], separator, headers)
    found, line = {name: headers[position] for name, position in positions.items()}, start + 1
    body = "".join(first.text.split("\n", start)[start:])
    for block in itertools.chain([first._replace(text=body)], blocks):
        shifted = {name: position + shift for name, position in positions.items()}
        rows = _parse(source, block.text, separator, len(headers) + shift, shifted, line)
        yield Batch(rows, found, tuple(headers), block.done, separator != ",", block.is_guessed, titles=above)
        line, above = line + len(rows), []


def _parse(source: Source, text: str, separator: str, width: int, positions: dict[str, int], line: int) -> pl.DataFrame:
    if separator == " ":
        text = "\n".join(" ".join(row.split()) for row in text.split("\n"))
    elif '"' in text:
        text = text.replace(f'{separator} "', f'{separator}"')
    # One spare field shows a row that has too many, whose values would stand under the wrong headers.
    header = separator.join(map(str, range(width + 1))) + "\n"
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
    fault = pl.when(pl.col(str(width)).str.strip_chars() != "").then(pl.lit("more fields than the header"))
    return rows.with_row_index("line", line).select(
        "line", fault=fault, **{n: pl.col(str(p)) for n, p in positions.items()}
    )
