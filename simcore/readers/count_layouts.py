"""The layouts of a table of yearly counts: the years in rows, in columns, or a row for each count."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from simcore.errors import InputError
from simcore.readers.account import leave_out
from simcore.readers.columns import OTHERS, Batch, Column
from simcore.readers.count_labels import (
    Year,
    are_months,
    class_in,
    is_summary,
    month_in,
    span_in,
    tells_of_part,
    year_in,
)
from simcore.readers.layouts import Layout, Sheet

_DIVISION = re.compile(
    r"(?i)(month|quarter|area|region|zone|port|location|district|waterway|flag)s?$|(vessel|ship)\W?type"
)
_YEAR = Column("year", ("year", "years", "yr", "calendaryear", "financialyear", "fiscalyear", "fy", "period", "date"))
_COUNT = Column("count", ("count", "counts", "number", "n", "value", "occurrences", "numberofoccurrences", "frequency"))
_MONTHS = Column("months", ("months", "monthscovered", "monthsobserved"))
_CLASS, _YEARS = Column("counts", (), takes=class_in), Column("year's counts", (), takes=year_in)


def _column_of(batch: Batch, test: Callable[[str], object]) -> str | None:
    """The column, of those that go by no known header, in which most cells pass the test."""
    passing = {name: sum(bool(test(cell)) for cell in batch.rows[name].drop_nulls()) for name in batch.family(OTHERS)}
    return max(passing, key=lambda name: passing[name]) if any(passing.values()) else None


LONG = Layout((_YEAR, _COUNT, _MONTHS), lambda batch: "year" in batch.headers and _is_long(batch))
YEARS_IN_ROWS = Layout(
    (_YEAR, _CLASS, _MONTHS), lambda batch: len(batch.family(_CLASS)) + ("year" in batch.headers) > 1
)
YEARS_IN_COLUMNS = Layout((_YEARS,), lambda batch: batch.family(_YEARS) and _column_of(batch, class_in))


def _is_long(batch: Batch) -> bool:
    return bool(_column_of(batch, class_in)) and any(map(year_in, batch.rows["year"].drop_nulls()))


class Cell(NamedTuple):
    place: str
    year_label: str
    year: Year
    label: str
    """Of its class of occurrence."""
    text: str | None
    division: tuple[tuple[str, str], ...]
    """The header and the value of each column that divides the year's count, such as the month or the area."""


def _divisions(sheet: Sheet, years: str = "") -> dict[str, str]:
    found = {name: header for name, header in sheet.others().items() if _DIVISION.match(header) and name != years}
    sheet.use(dict.fromkeys(found, "part of the count"))
    return found


def years_in_rows(sheet: Sheet, prose: list[str]) -> Iterator[Cell]:
    """With a column for each class, or a row for each class of each year. Footnotes are added to `prose`."""
    batch, headers = sheet.batch, sheet.batch.headers
    years = "year" if "year" in headers else _column_of(batch, lambda cell: year_in(cell) or month_in(cell))
    if years is None:
        raise InputError(f"{sheet.source}: no column for year. Add one, headed 'year'.")
    classes = _column_of(batch, class_in) if sheet.layout is LONG else None
    counts = [_count_column(sheet)] if classes else list(batch.family(_CLASS))
    divisions, is_monthly = _divisions(sheet, years), are_months(sheet.cells(years))
    sheet.use({years: "year"} | ({classes: "class", counts[0]: "count"} if classes else {}))
    if not classes:
        _refuse_twice(sheet, counts)
    present = {year.number for label in sheet.cells(years) if (year := year_in(label))}
    for place, row in sheet.rows():
        label, words = row[years] or "", " ".join(row[name] for name in headers if row[name])
        month = month_in(label) if is_monthly else None
        label = str(month[0]) if month else label
        if year := year_in(label):
            notes = " ".join(
                row[name] or ""
                for name in sheet.others()
                if re.match("(?i)note|comment|remark|cover|period", headers[name])
            )
            is_short = bool(re.fullmatch(r"(\d|1[01])([.,]\d+)?", row.get("months") or ""))
            year = year._replace(is_part=year.is_part or is_short or tells_of_part(notes))
            division = tuple((header, row[name] or "") for name, header in divisions.items())
            division += (("month", str(month[1])),) if month else ()
            for name in counts:
                yield Cell(place, label, year, (row[classes] or "") if classes else headers[name], row[name], division)
        elif not any(re.search(r"^\W*\d", row[name] or "") for name in counts):
            prose.append(words)
            leave_out(sheet.source, "row", "no counts", routine=True)
        elif _is_total(label or words, present):
            leave_out(sheet.source, "row", "a total or an average", routine=True)
        else:
            raise InputError(f"{place}: '{label}' is not a year. Write it as 2005, or as 2005-06.")


def _is_total(label: str, years: set[int]) -> bool:
    span = span_in(label)
    return is_summary(label) or (bool(span) and set(span) <= years)


def _count_column(sheet: Sheet) -> str:
    if "count" in sheet.batch.headers:
        return "count"
    named = [
        name
        for name, header in sheet.others().items()
        if re.match(r"(?i)total|number of|no\.? of", header) or class_in(header)
    ]
    named = [name for name in named if sheet.cells(name)[0][0].isdigit()]
    if len(named) != 1:
        raise InputError(
            f"{sheet.source}: no column for count. Head the numbers 'count'. If each row is one occurrence, add them "
            "up first, to one row for each year and class."
        )
    return named[0]


def _refuse_twice(sheet: Sheet, columns: list[str]) -> None:
    classes = [class_in(sheet.batch.headers[name]) or "" for name in columns]
    if twice := next((name for name in classes if classes.count(name) > 1), None):
        raise InputError(f"{sheet.source}: two columns hold {twice.replace('_', ' ')}s. Add them up, or remove one.")


def years_in_columns(sheet: Sheet, prose: list[str]) -> Iterator[Cell]:
    labels = sheet.batch.family(_YEARS)
    years = {name: year for name, label in labels.items() if (year := year_in(label))}
    whole = [year.number for year in years.values() if not year.is_part]
    if twice := next((number for number in whole if whole.count(number) > 1), None):
        raise InputError(f"{sheet.source}: {twice} heads two columns. Give each year once.")
    for header in sheet.others().values():
        if re.match(r"\W*(fy)?\W*\d", header.lower()) and not _is_total(header, {y.number for y in years.values()}):
            raise InputError(f"{sheet.source}: the header '{header}' is not a year. Write it as 2005, or as 2005-06.")
    classes, divisions = _column_of(sheet.batch, class_in), _divisions(sheet)
    assert classes
    sheet.use({classes: "class"})
    for place, row in sheet.rows():
        if not class_in(row[classes] or "") and not any(re.search(r"^\W*\d", row[name] or "") for name in years):
            prose.append(" ".join(row[name] for name in sheet.batch.headers if row[name]))
            leave_out(sheet.source, "row", "no counts", routine=True)
            continue
        division = tuple((header, row[name] or "") for name, header in divisions.items())
        for name, year in years.items():
            yield Cell(place, labels[name], year, row[classes] or "", row[name], division)
