"""Yearly counts of incidents, serious incidents and accidents, with the years in rows or in columns."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import polars as pl

from simcore.errors import InputError
from simcore.markov.settings import FIRST_YEAR, KINDS, LARGEST_COUNT, LAST_YEAR, Row
from simcore.readers.columns import Batch, Column, plain, positions_of
from simcore.readers.table import read_batches, refuse_rows, whole_batch
from simcore.readers.text import Source

_SUMMARY = re.compile(r"(?i)\W*(grand )?(totals?|sum|mean|average|all)\b")
_NUMBER = re.compile(r"(?i)\+?\d+([.,]\d*)?(e[+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’\s]\d{3})+")


def _spellings(kind: str) -> tuple[str, ...]:
    word = plain(kind)
    return tuple(f"{before}{word}{after}" for before in ("", "marine", "numberof") for after in ("s", "", "count"))


def _year_spellings(year: int) -> tuple[str, ...]:
    """A financial year such as 2005-06 goes by its first."""
    forms = (f"{year}", f"{year}0", f"{year}00", f"{year}{(year + 1) % 100:02}", f"{year}{year + 1}")
    return tuple(before + form for before in ("", "fy", "x", "year") for form in forms)


_KINDS = tuple(Column(kind, _spellings(kind), True) for kind in KINDS)
_YEAR = Column("year", ("year", "years", "yr", "calendaryear", "financialyear", "fiscalyear", "period"), True)
_YEARS = tuple(Column(str(year), _year_spellings(year)) for year in range(FIRST_YEAR, LAST_YEAR + 1))


class Counted(NamedTuple):
    rows: list[Row]
    """In order of year."""
    notes: list[str]


def read_occurrences(path: Path) -> Counted:
    source = Source(path)
    year, *kinds = (replace(column, required=False) for column in (_YEAR, *_KINDS))
    # With the years in columns, no line has two of these names, and each kind begins a line of its own.
    years = _likeliest(source, _YEARS)
    has_kind = bool(_likeliest(source, tuple(kinds)).headers)
    if len(_likeliest(source, (year, *kinds)).headers) < 2 and len(years.headers) >= (1 if has_kind else 2):
        return _from_columns(source, years)
    return _from_rows(source)


def _likeliest(source: Source, columns: tuple[Column, ...]) -> Batch:
    return max(read_batches(source, columns), key=lambda batch: len(batch.headers))


def _sound_rows(source: Source, batch: Batch) -> pl.DataFrame:
    faulty = pl.col("fault").is_not_null()
    refuse_rows(source, batch.rows, "fault", faulty, "it has {}. Write numbers without commas, and text in quotes.")
    return batch.rows


def _year_in(text: str) -> int | None:
    return next((int(name) for name in positions_of([text], _YEARS)), None)


def _kind_in(text: str) -> str | None:
    return next(iter(positions_of([text], _KINDS)), None)


def _count(place: str, name: str, text: str | None) -> int:
    if text is None:
        raise InputError(f"{place}: {name} is empty. Write 0 if there were none, or leave the whole year out.")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", text):
        raise InputError(f"{place}: {name} is '{text}', which could be {text[:-4]} or {text[:-4]}000. Write which.")
    digits = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) and "." not in text else text
    value = float(digits.replace(",", ".")) if _NUMBER.fullmatch(digits) else -1.0
    if not value.is_integer() or not 0 <= value <= LARGEST_COUNT:
        raise InputError(f"{place}: {name} is '{text}', which is not a count. Write a whole number, 0 or more.")
    return int(value)


def _counted(counts: dict[int, list[int]], left_out: list[str]) -> Counted:
    names = ", ".join(f"'{name[:40]}'" for name in left_out if plain(name) and not _SUMMARY.match(name))
    notes = [f"Left out, as no incidents, serious incidents or accidents: {names}."] if names else []
    return Counted([(year, *counts[year]) for year in sorted(counts)], notes)


def _from_rows(source: Source) -> Counted:
    batch = whole_batch(source, (_YEAR, *_KINDS))
    others = [header for header in batch.all_headers if header not in batch.headers.values()]
    kinds = [kind for header in batch.all_headers if (kind := _kind_in(header))]
    if twice := next((kind for kind in KINDS if kinds.count(kind) > 1), None):
        raise InputError(f"{source}: two columns hold {twice.replace('_', ' ')}s. Add them up, or remove one.")
    counts: dict[int, list[int]] = {}
    for line, text, *cells in _sound_rows(source, batch).select("line", "year", *KINDS).iter_rows():
        place, year = f"{source}, line {line}", _year_in(text or "")
        if year is None:
            if _SUMMARY.match(text or "") or not any(re.search(r"^\W*\d", cell or "") for cell in cells):
                continue
            raise InputError(f"{place}: '{text or ''}' is not a year. Write it as 2005, or as 2005-06.")
        if year in counts:
            raise InputError(f"{place}: {year} is there twice. Give each year once, with all of its counts.")
        counts[year] = [_count(place, batch.headers[kind], cell) for kind, cell in zip(KINDS, cells, strict=True)]
    if not counts:
        raise InputError(f"{source}: it has a header, but no years.")
    return _counted(counts, others)


def _from_columns(source: Source, found: Batch) -> Counted:
    headers = list(found.all_headers)
    years = [_year_in(header) for header in headers]
    for header, year in zip(headers, years, strict=True):
        if year and years.count(year) > 1:
            raise InputError(f"{source}: {year} heads two columns. Give each year once.")
        if not year and re.match(r"\W*(fy)?\W*\d", header.lower()):
            raise InputError(f"{source}: the header '{header}' is not a year. Write it as 2005, or as 2005-06.")
    names = [header for header, year in zip(headers, years, strict=True) if not year]
    labels = [Column(f"label {index}", (plain(name),)) for index, name in enumerate(dict.fromkeys(names))]
    batch = whole_batch(source, (*labels, *(replace(c, required=True) for c in _YEARS if c.name in found.headers)))
    by_kind: dict[str, list[int]] = {}
    others = []
    for row in _sound_rows(source, batch).iter_rows(named=True):
        place, texts = f"{source}, line {row['line']}", [row[label.name] for label in labels if row[label.name]]
        name = next(filter(_kind_in, texts), "")
        if not (kind := _kind_in(name)):
            others += texts[:1] if any(row[year] for year in found.headers) else []
        elif kind in by_kind:
            raise InputError(f"{place}: '{name}' is there twice. Add the rows up, or remove one.")
        else:
            by_kind[kind] = [_count(place, f"{name} in {year}", row[year]) for year in found.headers]
    if missing := [kind.replace("_", " ") for kind in KINDS if kind not in by_kind]:
        raise InputError(
            f"{source}: no row is named '{missing[0]}'. With the years in columns, it needs a row each for incident, "
            "serious incident and accident, with 0 where there were none."
        )
    counts = {int(year): [by_kind[kind][index] for kind in KINDS] for index, year in enumerate(found.headers)}
    return _counted(counts, others)
