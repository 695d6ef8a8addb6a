"""Yearly counts of incidents, serious incidents and accidents, in any of three layouts."""

import re
from pathlib import Path

from simcore.errors import InputError
from simcore.markov.settings import KINDS, LARGEST_COUNT, Row
from simcore.readers.account import account_of, leave_out, remark
from simcore.readers.count_labels import (
    Year,
    class_in,
    is_summary,
    kinds_of,
    tells_of_part,
)
from simcore.readers.count_layouts import LONG, YEARS_IN_COLUMNS, YEARS_IN_ROWS, Cell, years_in_columns, years_in_rows
from simcore.readers.layouts import headers_in, sheets_in
from simcore.readers.text import Source

_NUMBER = re.compile(r"(?i)\+?\d+([.,]\d*)?(e[+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’\s]\d{3})+")
_IN_A_YEAR = {"month": 12, "quarter": 4}


def read_occurrences(path: Path) -> list[Row]:
    """The whole years, in order. What was left out, and how classes were mapped, goes into the account."""
    source, layouts = Source(path), (LONG, YEARS_IN_ROWS, YEARS_IN_COLUMNS)
    sheets = sheets_in(source, layouts, "no yearly counts", "Write numbers without commas, and text in quotes.")
    if not sheets:
        raise InputError(
            f"{source}: no column for incident, and no row is named 'incident'. It needs the years, and for each the "
            "counts of incident, serious incident and accident, in columns or in rows. If each row is one occurrence, "
            "add them up first. "
            f"Its headers are: {headers_in(source, YEARS_IN_ROWS)}."
        )
    cells: list[Cell] = []
    all_cells: list[Cell] = []
    for sheet in sheets:
        prose = [" ".join(filter(None, line)) for line in sheet.batch.titles]
        own = list(years_in_columns(sheet, prose) if sheet.layout is YEARS_IN_COLUMNS else years_in_rows(sheet, prose))
        all_cells += own
        cells += _of_whole_years(source, own, prose)
    if not cells:
        raise InputError(f"{source}: it has a header, but no years that are whole. Give a year's counts added up.")
    kinds = _kinds(source, cells, sheets[0].layout is YEARS_IN_ROWS)
    counted = [cell for cell in cells if cell.label in kinds]
    _account_for_rest(source, all_cells, cells, "only part of a year")
    _account_for_rest(source, cells, counted, "a total, or another class")
    _refuse_misspelt(cells, kinds)
    rows = _added_up(source, counted, kinds)
    _doubt_quiet_ends(source, rows)
    return rows


def _refuse_misspelt(cells: list[Cell], kinds: dict[str, str]) -> None:
    """A year that lacks a kind, but has a class that we do not know, may well have it misspelt."""
    present = {(cell.year.number, kinds.get(cell.label)) for cell in cells}
    for cell in cells:
        lacking = [kind.replace("_", " ") for kind in KINDS if (cell.year.number, kind) not in present]
        if lacking and cell.label not in kinds and not is_summary(cell.label):
            raise InputError(
                f"{cell.place}: {cell.year.number} has '{cell.label}', but no {lacking[0]}s. If they are meant, write "
                f"'{lacking[0]}'; if not, add a row for them with 0."
            )


def _doubt_quiet_ends(source: Source, rows: list[Row]) -> None:
    """A first or last year far below all the others may be a part of one that nothing marks as such."""
    totals = {year: sum(counts) for year, *counts in rows}
    for year in (rows[0][0], rows[-1][0]) if len(rows) > 2 else ():
        least = min(total for other, total in totals.items() if other != year)
        if totals[year] < min(0.6 * least, least - 3 * least**0.5):
            remark(
                source,
                f"{year} has {totals[year]:,} occurrences, and no other year under {least:,}. It was counted as a "
                "whole year. If it is only part of one, leave it out.",
            )


def _account_for_rest(source: Source, cells: list[Cell], kept: list[Cell], reason: str) -> None:
    """Enter the rows and columns of which no cell is kept. A remark has named them already."""
    leave_out(source, "row", reason, len({c.place for c in cells} - {c.place for c in kept}), routine=True)
    gone = {text for c in cells for text in (c.label, c.year_label)} - {
        t for c in kept for t in (c.label, c.year_label)
    }
    columns = account_of(source).columns
    columns.update(dict.fromkeys(gone & set(columns)))


def _of_whole_years(source: Source, cells: list[Cell], prose: list[str]) -> list[Cell]:
    """The model steps by whole years, and a part of one would pass for a quiet year."""
    by_label: dict[str, list[Cell]] = {}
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


def _lacks_months(cells: list[Cell]) -> bool:
    parts = {(header.lower(), value) for cell in cells for header, value in cell.division if not is_summary(value)}
    return any(0 < sum(header == name for header, _ in parts) < count for name, count in _IN_A_YEAR.items())


def _says_is_part(line: str, year: Year) -> bool:
    """Of a title or a footnote, such as '* January to March' or 'Data extracted 24 February 2024'."""
    named = [int(number) for number in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", line)]
    is_marked = bool(year.mark) and line.lstrip("([").startswith(year.mark.strip("()[]") or year.mark)
    return (named == [year.number] or (is_marked and set(named) <= {year.number})) and tells_of_part(line)


def _kinds(source: Source, cells: list[Cell], is_in_columns: bool) -> dict[str, str]:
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


def _added_up(source: Source, cells: list[Cell], kinds: dict[str, str]) -> list[Row]:
    groups: dict[tuple[int, str | None], dict[object, Cell]] = {}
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


def _count(cell: Cell) -> int:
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
