"""The columns that a reader wants, and finding them among a file's headers."""

import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from simcore.errors import InputError

_MISSING = ["", "na", "n/a", "nan", "null", "none", "-", "#n/a", "\\n", "m", "mm"]
_DEGREES = (
    r"^(?<before>[nsew])?\s*(?<minus>-)?(?<d>\d+(?:[.,]\d+)?)[°º:\s]*"
    r"(?:(?<m>\d+(?:[.,]\d+)?)['′’:\s]*)?(?:(?<s>\d+(?:[.,]\d+)?)[\"″”'\s]*)?(?<after>[nsew])?$"
)


@dataclass(frozen=True)
class Column:
    name: str
    spellings: tuple[str, ...]
    """In order of preference, in lower case, with letters and digits only."""
    required: bool = False
    can_be_mapped: bool = False


LATITUDE = Column("lat", ("latitude", "lat", "latdeg", "y", "docklatnumber"), True)
LONGITUDE = Column("lon", ("longitude", "lon", "long", "lng", "londeg", "x", "docklongnumber"), True)


@dataclass(frozen=True)
class Batch:
    rows: pl.DataFrame
    """Trimmed text under the columns' names, null where empty; `line`; and `fault`, null for a sound row."""
    headers: dict[str, str]
    """The file's own header for each column found."""
    all_headers: tuple[str, ...]
    done: float
    decimal_comma: bool = False
    """Whether the layout allows that a comma is the decimal mark."""
    is_guessed: bool = False
    """Whether its text was no Unicode, and was read as Windows-1252."""
    sheet: str = ""
    """Its sheet or layer, if the file has several."""


def plain(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.lower())


def mapped(columns: tuple[Column, ...], mapping: Mapping[str, str]) -> tuple[Column, ...]:
    """With the user's header for some, which must then be found. An empty header leaves the column out."""
    if unknown := set(mapping) - {column.name for column in columns}:
        raise InputError(
            f"'{min(unknown)}' is no column that is read. Choose from {', '.join(c.name for c in columns)}."
        )
    chosen = [Column(c.name, (plain(mapping[c.name]),), True) for c in columns if mapping.get(c.name)]
    others = [c for c in columns if c.name not in mapping or (c.required and not mapping[c.name])]
    return tuple(replace(column, can_be_mapped=True) for column in (*chosen, *others))


def positions_of(headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, int]:
    whole = [plain(header) for header in headers]
    without_units = [plain(re.sub(r"[(\[].*", "", header)) for header in headers]
    found: dict[str, int] = {}
    for column in columns:
        for spelling, names in itertools.product(column.spellings, (whole, without_units)):
            if spelling in names and names.index(spelling) not in found.values():
                found[column.name] = names.index(spelling)
                break
    return found


def best_header(candidates: Sequence[Sequence[str]], columns: tuple[Column, ...]) -> int:
    """The candidate with most of the columns; failing that, the first with most words."""

    def merit(index: int) -> tuple[int, int, int]:
        found = positions_of(candidates[index], columns)
        words = sum(any(letter.isalpha() for letter in header) for header in candidates[index])
        return sum(c.required and c.name in found for c in columns), len(found), words * (not found)

    return max(range(len(candidates)), key=merit)


def require_columns(place: str, headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, int]:
    found = positions_of(headers, columns)
    if missing := [column for column in columns if column.required and column.name not in found]:
        wanted = "; ".join(f"{column.name} (such as {', '.join(column.spellings[:3])})" for column in missing)
        seen = ", ".join(header.strip()[:30] for header in headers[:25])
        other_cure = f", or map it with --column {missing[0].name}=HEADER" * missing[0].can_be_mapped
        raise InputError(f"{place}: no column for {wanted}. Its headers are: {seen}. Rename one{other_cure}.")
    return found


def number(text: pl.Expr) -> pl.Expr:
    """With a point or a comma as its decimal mark; null if it is no finite number."""
    value = text.str.replace_many([",", "−"], [".", "-"]).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value)


def without_thousands(text: pl.Expr) -> pl.Expr:
    """For a number that has no fraction, such as an id or a deadweight."""
    is_grouped = text.str.contains(r"^\d{1,3}([,.'\s]\d{3})+([.,]0{1,2})?$")
    whole = text.str.replace(r"^([\d,.'\s]+?)[.,]0{1,2}$", "${1}")
    return pl.when(is_grouped).then(whole.str.replace_all(r"\D", "")).otherwise(whole)


def is_missing(text: pl.Expr) -> pl.Expr:
    return text.is_null() | text.str.to_lowercase().is_in(_MISSING)


def degrees(text: pl.Series) -> pl.Series:
    """Decimal degrees, or degrees, minutes and seconds with a letter for the hemisphere."""
    if (quick := text.cast(pl.Float64, strict=False)).null_count() == text.null_count():
        return quick.fill_nan(None)
    table = text.to_frame("text").with_columns(decimal=number(pl.col("text")))
    odd = pl.when(pl.col("decimal").is_null()).then("text")
    parts = table.with_columns(part=odd.str.to_lowercase().str.extract_groups(_DEGREES)).unnest("part")
    minutes, seconds = number(pl.col("m")).fill_null(0), number(pl.col("s")).fill_null(0)
    size = pl.when((minutes < 60) & (seconds <= 60)).then(number(pl.col("d")) + minutes / 60 + seconds / 3600)
    negative = pl.coalesce("before", "after", pl.lit("")).is_in(["s", "w"]) | pl.col("minus").is_not_null()
    return parts.select(pl.coalesce("decimal", pl.when(negative).then(-size).otherwise(size))).to_series()


def once_each(text: pl.Series, convert: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """A slow conversion of a column that has few distinct values."""
    distinct = text.unique().drop_nulls()
    converted = distinct.to_frame("text").select(convert(pl.col("text"))).to_series()
    return text.replace_strict(distinct, converted, default=None, return_dtype=converted.dtype)
