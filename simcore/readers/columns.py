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
    position: int | None = None
    """Counted from 0. It serves if no header has one of the spellings."""
    takes: Callable[[str], object] | None = None
    """For a family of columns, such as one for each year: which headers are of it. See `Batch.family`."""
    prefix: str = ""
    """What `--column` needs before its name, such as 'weather.'."""


LATITUDE = Column("lat", ("latitude", "lat", "latdeg", "y", "docklatnumber"), True)
LONGITUDE = Column("lon", ("longitude", "lon", "long", "lng", "londeg", "x", "docklongnumber"), True)
OTHERS = Column("other", (), takes=lambda header: True)
"""Put last, it brings all the remaining columns, for a reader that goes by what they hold."""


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
    """Its sheet or layer, if the file has several. The rows then have it too, as `in_sheet`."""
    titles: Sequence[Sequence[str]] = ()
    """The cells of the lines above the header, in the first batch of a table."""

    def family(self, column: Column) -> dict[str, str]:
        """The names under which the rows hold a family's columns, and the header of each."""
        return {name: header for name, header in self.headers.items() if name.startswith(f"{column.name} #")}


def plain(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.lower())


def mapped(columns: tuple[Column, ...], mapping: Mapping[str, str], prefix: str = "") -> tuple[Column, ...]:
    """With the user's header for some, which must then be found. An empty header leaves the column out.

    A number that is no header counts the columns from 1.
    """
    if unknown := set(mapping) - {column.name for column in columns}:
        raise InputError(
            f"'{min(unknown)}' is no column that is read. Choose from {', '.join(c.name for c in columns)}."
        )
    positions = {name: int(header) - 1 for name, header in mapping.items() if header.isdecimal()}
    chosen = [
        Column(c.name, (plain(mapping[c.name]),), True, position=positions.get(c.name))
        for c in columns
        if mapping.get(c.name)
    ]
    # One that is left out has no spelling by which to be found, and so is read as empty.
    left_out = {c.name for c in columns if c.name in mapping and not c.required}
    others = [Column(c.name, ()) if c.name in left_out else c for c in columns if not mapping.get(c.name)]
    return tuple(replace(column, can_be_mapped=True, prefix=prefix) for column in (*chosen, *others))


def all_optional(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    return tuple(replace(column, required=False) for column in columns)


def positions_of(headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, int]:
    whole = [plain(header) for header in headers]
    without_units = [plain(re.sub(r"[(\[].*", "", header)) for header in headers]
    found: dict[str, int] = {}
    present = {*whole, *without_units}
    for column in columns:
        spellings = filter(present.__contains__, column.spellings)
        for spelling, names in itertools.product(spellings, (whole, without_units)):
            # Headers may differ only in case, as NDBC's MM and mm do, and so be spelled alike.
            if free := [at for at, name in enumerate(names) if name == spelling and at not in found.values()]:
                found[column.name] = free[0]
                break
        if column.position is not None and 0 <= column.position < len(headers):
            found.setdefault(column.name, column.position)
        if column.takes:
            taken = set(found.values())
            members = (at for at, header in enumerate(headers) if at not in taken and column.takes(header.strip()))
            found |= {f"{column.name} #{at}": at for at in members}
    return found


def _has_letter(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def best_header(candidates: Sequence[Sequence[str]], columns: tuple[Column, ...]) -> int:
    """The candidate with most of the columns; failing that, the first with most words."""
    named = tuple(column for column in columns if column.position is None and column is not OTHERS)
    required, has_families = sum(column.required for column in named), any(column.takes for column in named)

    def columns_found(index: int) -> tuple[int, int]:
        found = positions_of(candidates[index], named)
        return sum(column.required and column.name in found for column in named), len(found)

    def words(index: int) -> tuple[int, int]:
        cells = candidates[index]
        return sum(map(_has_letter, cells)), sum(map(bool, cells))

    best, most = 0, (0, 0)
    for index, cells in enumerate(candidates):
        # Most are rows of data, with too few words to beat a header that has all the required columns.
        could_beat = most[0] < required or has_families or sum(map(_has_letter, cells)) > most[1]
        if could_beat and (found := columns_found(index)) > most:
            best, most = index, found
    return best if most[1] else max(range(len(candidates)), key=words)


def header_among(rows: Sequence[Sequence[str]], best: int, columns: tuple[Column, ...]) -> tuple[list[str], int]:
    """The headers, and the index of the first row under them. If there are none, the columns go by their numbers."""
    if not (any(column.can_be_mapped for column in columns) and is_data(rows[best])):
        return [header.strip() for header in rows[best]], best + 1
    first = next(index for index, row in enumerate(rows) if is_data(row))
    numbers = [str(number) for number in range(len(rows[first]) + 1)]
    if list(rows[first]) in (numbers[:-1], numbers[1:]):
        return list(rows[first]), first + 1
    return numbers[1:], first


def is_data(cells: Sequence[str]) -> bool:
    """Whether a row holds too many numbers to be a header or a title."""
    numbers = sum(bool(re.fullmatch(r"[-+−]?\d[\d.,:/TZ +-]*", cell.strip())) for cell in cells)
    return numbers >= max(2, sum(map(bool, cells)) / 3)


def require_columns(place: str, headers: Sequence[str], columns: tuple[Column, ...]) -> dict[str, int]:
    found = positions_of(headers, columns)
    missing = [column for column in columns if column.required and column.name not in found]
    if not missing:
        return found
    if list(headers) == [str(number + 1) for number in range(len(headers))] and missing[0].can_be_mapped:
        flags = " ".join(f"--column {column.prefix}{column.name}=N" for column in missing)
        raise InputError(
            f"{place}: it has no header, so its {len(headers)} columns cannot be told apart. Add a first line that "
            f"names them, or give their numbers, counted from 1: {flags}."
        )
    wanted = "; ".join(f"{column.name} (such as {', '.join(column.spellings[:3])})" for column in missing)
    seen = ", ".join(header.strip()[:30] for header in headers[:25])
    first = missing[0]
    other_cure = f", or map it with --column {first.prefix}{first.name}=HEADER" if first.can_be_mapped else ""
    raise InputError(f"{place}: no column for {wanted}. Its headers are: {seen}. Rename one{other_cure}.")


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
