"""Yearly counts of incidents, serious incidents and accidents, in any of three layouts."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from simcore.errors import InputError
from simcore.markov.settings import KINDS, LARGEST_COUNT, Row
from simcore.readers.account import leave_out, remark
from simcore.readers.columns import OTHERS, Batch, Column
from simcore.readers.count_labels import Year, class_in, is_summary, kinds_of, span_in, tells_of_part, year_in
from simcore.readers.layouts import Layout, Sheet, headers_in, sheets_in
from simcore.readers.text import Source

_NUMBER = re.compile(r"(?i)\+?\d+([.,]\d*)?(e[+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’\s]\d{3})+")
_DIVISION = re.compile(
    r"(?i)(month|quarter|area|region|zone|port|location|district|waterway|flag)s?$|(vessel|ship)\W?type"
)
_IN_A_YEAR = {"month": 12, "quarter": 4}
_YEAR = Column("year", ("year", "years", "yr", "calendaryear", "financialyear", "fiscalyear", "fy", "period", "date"))
_COUNT = Column("count", ("count", "counts", "number", "n", "value", "occurrences", "numberofoccurrences", "frequency"))
_MONTHS = Column("months", ("months", "monthscovered", "monthsobserved"))
_CLASS, _YEARS = Column("counts", (), takes=class_in), Column("year's counts", (), takes=year_in)


def _column_of(batch: Batch, test: Callable[[str], object]) -> str | None:
    """The column, of those that go by no known header, in which most cells pass the test."""
    passing = {name: sum(bool(test(cell)) for cell in batch.rows[name].drop_nulls()) for name in batch.family(OTHERS)}
    return max(passing, key=lambda name: passing[name]) if any(passing.values()) else None


_LONG = Layout((_YEAR, _COUNT, _MONTHS), lambda batch: "year" in batch.headers and _is_long(batch))
_YEARS_IN_ROWS = Layout(
    (_YEAR, _CLASS, _MONTHS), lambda batch: len(batch.family(_CLASS)) + ("year" in batch.headers) > 1
)
_YEARS_IN_COLUMNS = Layout((_YEARS,), lambda batch: batch.family(_YEARS) and _column_of(batch, class_in))


def _is_long(batch: Batch) -> bool:
    return bool(_column_of(batch, class_in)) and any(map(year_in, batch.rows["year"].drop_nulls()))


class _Cell(NamedTuple):
    place: str
    year_label: str
    year: Year
    label: str
    """Of its class of occurrence."""
    text: str | None
    division: tuple[tuple[str, str], ...]
    """The header and the value of each column that divides the year's count, such as the month or the area."""


def read_occurrences(path: Path) -> list[Row]:
    """The whole years, in order. What was left out, and how classes were mapped, goes into the account."""
    source, layouts = Source(path), (_LONG, _YEARS_IN_ROWS, _YEARS_IN_COLUMNS)
    sheets = sheets_in(source, layouts, "no yearly counts", "Write numbers without commas, and text in quotes.")
    if not sheets:
        raise InputError(
            f"{source}: no column for incident, and no row is named 'incident'. It needs the years, and for each the "
            "counts of incident, serious incident and accident, in columns or in rows. "
            f"Its headers are: {headers_in(source, _YEARS_IN_ROWS)}."
        )
    cells: list[_Cell] = []
    for sheet in sheets:
        prose = [" ".join(filter(None, line)) for line in sheet.batch.titles]
        own = list(
            _years_in_columns(sheet, prose) if sheet.layout is _YEARS_IN_COLUMNS else _years_in_rows(sheet, prose)
        )
        cells += _of_whole_years(source, own, prose)
    if not cells:
        raise InputError(f"{source}: it has a header, but no years that are whole. Give a year's counts added up.")
    kinds = _kinds(source, cells, sheets[0].layout is _YEARS_IN_ROWS)
    return _added_up(source, [cell for cell in cells if cell.label in kinds], kinds)


def _divisions(sheet: Sheet) -> dict[str, str]:
    found = {name: header for name, header in sheet.others().items() if _DIVISION.match(header)}
    sheet.use(dict.fromkeys(found, "part of the count"))
    return found


def _years_in_rows(sheet: Sheet, prose: list[str]) -> Iterator[_Cell]:
    """With a column for each class, or a row for each class of each year. Footnotes are added to `prose`."""
    batch, headers = sheet.batch, sheet.batch.headers
    years = "year" if "year" in headers else _column_of(batch, year_in)
    if years is None:
        raise InputError(f"{sheet.source}: no column for year. Add one, headed 'year'.")
    classes = _column_of(batch, class_in) if sheet.layout is _LONG else None
    counts = [_count_column(sheet)] if classes else list(batch.family(_CLASS))
    divisions = _divisions(sheet)
    sheet.use({years: "year"} | ({classes: "class", counts[0]: "count"} if classes else {}))
    if not classes:
        _refuse_twice(sheet, counts)
    present = {year.number for label in sheet.cells(years) if (year := year_in(label))}
    for place, row in sheet.rows():
        label, words = row[years] or "", " ".join(row[name] for name in headers if row[name])
        if year := year_in(label):
            notes = " ".join(
                row[name] or ""
                for name in sheet.others()
                if re.match("(?i)note|comment|remark|cover|period", headers[name])
            )
            is_short = bool(re.fullmatch(r"(\d|1[01])([.,]\d+)?", row.get("months") or ""))
            year = year._replace(is_part=year.is_part or is_short or tells_of_part(notes))
            division = tuple((header, row[name] or "") for name, header in divisions.items())
            for name in counts:
                yield _Cell(place, label, year, (row[classes] or "") if classes else headers[name], row[name], division)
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
    named = [name for name in named if _NUMBER.match(sheet.cells(name)[0])]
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


def _years_in_columns(sheet: Sheet, prose: list[str]) -> Iterator[_Cell]:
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
            yield _Cell(place, labels[name], year, row[classes] or "", row[name], division)


def _of_whole_years(source: Source, cells: list[_Cell], prose: list[str]) -> list[_Cell]:
    """The model steps by whole years, and a part of one would pass for a quiet year."""
    by_label: dict[str, list[_Cell]] = {}
    for cell in cells:
        by_label.setdefault(cell.year_label, []).append(cell)
    numbers, kept = [cell.year.number for cell in cells], []
    for label, own in by_label.items():
        year = own[0].year
        is_at_an_end = year.number in (min(numbers), max(numbers))
        lacks_months = is_at_an_end and _lacks_months(own) and not all(map(_lacks_months, by_label.values()))
        is_told = is_at_an_end and any(_says_is_part(line, year) for line in prose)
        if any(cell.year.is_part for cell in own) or lacks_months or is_told:
            remark(source, f"'{label}' is only part of a year, and was left out. The model takes whole years.")
            continue
        if year.mark:
            remark(source, f"'{label}' was counted as a whole year. If it is only part of one, leave it out.")
        kept += own
    return kept


def _lacks_months(cells: list[_Cell]) -> bool:
    parts = {(header.lower(), value) for cell in cells for header, value in cell.division if not is_summary(value)}
    return any(0 < sum(header == name for header, _ in parts) < count for name, count in _IN_A_YEAR.items())


def _says_is_part(line: str, year: Year) -> bool:
    """Of a title or a footnote, such as '* January to March' or 'Data extracted 24 February 2024'."""
    named = [int(number) for number in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", line)]
    is_marked = bool(year.mark) and line.lstrip("([").startswith(year.mark.strip("()[]") or year.mark)
    return (named == [year.number] or (is_marked and set(named) <= {year.number})) and tells_of_part(line)


def _kinds(source: Source, cells: list[_Cell], is_in_columns: bool) -> dict[str, str]:
    """The kind that each label counts as."""
    classes = {cell.label: class_in(cell.label) or "" for cell in cells}
    meanings = kinds_of(set(classes.values()))
    kinds = {label: meanings[name] for label, name in classes.items() if name in meanings}
    if missing := [kind for kind in KINDS if kind not in kinds.values()]:
        fault = f"no column for {missing[0]}" if is_in_columns else f"no row is named '{missing[0].replace('_', ' ')}'"
        raise InputError(
            f"{source}: {fault}. It needs incident, serious incident and accident, with 0 where there were none; "
            "or IMO's very serious, serious, and less serious or marine incident."
        )
    if "very serious" in meanings:
        mapping = "; ".join(f"'{label}' as {kind.replace('_', ' ')}s" for label, kind in kinds.items())
        remark(
            source, f"IMO's classes of severity were counted thus: {mapping}. To count otherwise, rename and add them."
        )
    if others := [f"'{label[:40]}'" for label in classes if label not in kinds and not is_summary(label)]:
        remark(source, f"left out, as no incidents, serious incidents or accidents: {', '.join(others)}.")
    return kinds


def _added_up(source: Source, cells: list[_Cell], kinds: dict[str, str]) -> list[Row]:
    groups: dict[tuple[int, str | None], dict[object, _Cell]] = {}
    for cell in cells:
        first = groups.setdefault((cell.year.number, class_in(cell.label)), {}).setdefault(cell.division, cell)
        if first is not cell:
            what = f"'{cell.label}'" if first.label != cell.label else f"{cell.year.number}"
            raise InputError(
                f"{cell.place}: {what} is there twice; {first.label} in {first.year_label} also stands at "
                f"{first.place.removeprefix(f'{source}, ')}. Add the counts up, or remove one."
            )
    counts: dict[int, dict[str, int]] = {}
    for (year, _), group in groups.items():
        parts = [cell for cell in group.values() if not any(is_summary(value) for _, value in cell.division)]
        if not parts and len(group) > 1:
            raise InputError(f"{source}: {year} has several totals, and none of their parts. Keep one total.")
        if len(parts) > 1:
            remark(source, f"the counts were added up over {' and '.join(header for header, _ in parts[0].division)}.")
        for cell in parts or group.values():
            own, kind = counts.setdefault(year, {}), kinds[cell.label]
            own[kind] = own.get(kind, 0) + _count(cell)
    if absent := [
        f"{kind.replace('_', ' ')}s in {year}" for year in counts for kind in KINDS if kind not in counts[year]
    ]:
        remark(source, f"no row gives {', '.join(absent)}, so there were taken to be none.")
    return [(year, *(counts[year].get(kind, 0) for kind in KINDS)) for year in sorted(counts)]


def _count(cell: _Cell) -> int:
    text, where = cell.text, f"{cell.place}: {cell.label} in {cell.year.number}"
    if text is None:
        raise InputError(f"{where} is empty. Write 0 if there were none, or leave the whole year out.")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", text):
        raise InputError(f"{where} is '{text}', which could be {text[:-4]} or {text[:-4]}000. Write which.")
    digits = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) and "." not in text else text
    value = float(digits.replace(",", ".")) if _NUMBER.fullmatch(digits) else -1.0
    if not value.is_integer() or not 0 <= value <= LARGEST_COUNT:
        raise InputError(f"{where} is '{text}', which is not a count. Write a whole number, 0 or more.")
    return int(value)
