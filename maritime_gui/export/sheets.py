"""Tables as one Excel workbook, and as tidy CSV. Numbers go in full, with their units; names stay text."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from maritime_gui.export.questionnaire_workbooks import new_workbook
from maritime_gui.export.table_body import is_prose
from maritime_gui.text.tables import Table
from maritime_gui.widgets.table_view import as_text
from simcore.saving import require_writable, save_bytes

TABLE_SUFFIXES = (".xlsx", ".csv")
_NUMBER = re.compile(r"([+−-]?\d[\d,]*(?:\.\d+)?(?:e[+−-]?\d+)?) ?([^\d,]*|: 1)")
_RATE = re.compile(
    r"(?:m³|barrels|US gallons|tonnes|accidents|collisions|spills|crossings|situations|minutes|hours) a year",
    re.IGNORECASE,
)
_OTHER_UNIT = re.compile(
    r"incidents in a million minutes|a year$|hours$|^scenarios(?= counted)|^transits(?=$| not)|(?<=, )%", re.IGNORECASE
)
_FIRST_ROW, _LONGEST_SHEET_NAME = 3, 31


class Sheet(NamedTuple):
    table: Table
    about: str
    """Its study, case, period and marks."""


class Entry(NamedTuple):
    value: float | None
    unit: str
    text: str


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _unit_of(table: Table, column: int) -> str:
    """The title's comes before any but a heading's own rate, since a heading may be a name such as "20 more hours"."""
    heading = _one_line(table.columns[column])
    if heading == "One in" or table.title.startswith("Return period"):
        return "years"
    if "probability" in f"{heading} {table.title}".lower():
        return ""
    searches = ((_RATE, heading), (_RATE, table.title), (_OTHER_UNIT, table.title), (_OTHER_UNIT, heading))
    unit = next((found[0] for pattern, text in searches if (found := pattern.search(text))), "")
    return unit if unit.startswith("US") else unit.lower()


def entry_of(table: Table, row: int, column: int) -> Entry:
    """Where a table has no number behind a cell, or one in another unit, the figure shown is read back."""
    text, value = table.cells[row][column], math.nan if table.values is None else float(table.values[row][column])
    unit = "%" if text.endswith(("%", "no change")) else _unit_of(table, column)
    if text == "no change":
        return Entry(0.0, unit, text)
    if not (shown := _NUMBER.fullmatch(text.replace(" billionths", "e-9"))):
        return Entry(value, unit, text) if math.isfinite(value) and text != "–" else Entry(None, "", text)
    number = Decimal(shown[1].replace(",", "").replace("−", "-"))
    # A return period is in years, however it is shown.
    per_unit, unit = (365, unit) if (unit, shown[2]) == ("years", "days") else (1, shown[2] or unit)
    last_digit = 10.0 ** int(number.as_tuple().exponent)
    agrees = math.isclose(value * per_unit, float(number), rel_tol=0.06, abs_tol=last_digit)
    return Entry(value if agrees else float(number) / per_unit, unit, text)


def _number_format(entry: Entry) -> str:
    """Three digits show, and all are kept. The unit shows unless a heading has it."""
    size = abs(entry.value or 0)
    decimals = 0 if size >= 100 or size == round(size) else 2 - math.floor(math.log10(size))
    digits = "0.00E+00" if decimals > 6 else "#,##0" + f".{'0' * decimals}" * bool(decimals)
    unit = entry.unit if entry.unit in ("%", "years") or entry.text.endswith(entry.unit) else ""
    return digits + (f'"{" " * (unit != "%")}{unit}"' if unit and '"' not in unit else "")


def _sheet_names(sheets: Sequence[Sheet]) -> Iterator[str]:
    for number, sheet in enumerate(sheets, 1):
        title = _one_line(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", sheet.table.title))
        yield f"{number} {title}"[:_LONGEST_SHEET_NAME].strip()


def _fill(book: Any, page: Any, styles: dict[str, Any], sheet: Sheet) -> None:
    table = sheet.table
    page.write_string(0, 0, table.title, styles["title"])
    page.write_string(1, 0, sheet.about)
    page.write_blank(_FIRST_ROW, 0, None, styles["head"])
    page.set_column(0, 0, min(max(map(len, ["", *table.rows])) + 4, 60))
    page.freeze_panes(_FIRST_ROW + 1, 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    for column, heading in enumerate(table.columns):
        page.write_string(_FIRST_ROW, column + 1, _one_line(heading), styles["head"])
        longest = max([len(_one_line(heading)), 10, *(len(cells[column]) for cells in table.cells)])
        page.set_column(column + 1, column + 1, min(longest + 3, 70))
    for row, name in enumerate(table.rows):
        style: dict[str, Any] = {"bold": row in table.bold_rows}
        page.write_string(_FIRST_ROW + 1 + row, 0, name, book.add_format(style))
        for column in range(len(table.columns)):
            entry, place = entry_of(table, row, column), (_FIRST_ROW + 1 + row, column + 1)
            own = style | {"align": "left" if is_prose(table, column) else "right"}
            if entry.value is not None:
                page.write_number(*place, entry.value, book.add_format(own | {"num_format": _number_format(entry)}))
            elif entry.text != "–":
                page.write_string(*place, entry.text, book.add_format(own))


def _write_workbook(sheets: Sequence[Sheet], notes: Sequence[str], path: Path) -> None:
    with new_workbook(path) as (book, styles):
        contents = book.add_worksheet("Contents")
        contents.set_column(0, 0, 110)
        contents.write_string(0, 0, "Contents", styles["title"])
        for row, (name, sheet) in enumerate(zip(_sheet_names(sheets), sheets, strict=True), 1):
            _fill(book, book.add_worksheet(name), styles, sheet)
            contents.write_url(row, 0, f"internal:'{name}'!A1", string=f"{row}. {sheet.table.title}")
        for row, note in enumerate(notes, len(sheets) + 2):
            contents.write_string(row, 0, note, styles["prose"])


def _write_csv(sheets: Sequence[Sheet], path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("table", "row", "column", "value", "unit", "text", "about"))
    for table, about in sheets:
        for row, name in enumerate(table.rows):
            for column, heading in enumerate(table.columns):
                entry = entry_of(table, row, column)
                if entry.text != "–":
                    words = entry.text if entry.value is None else ""
                    names = map(as_text, (table.title, name, heading))
                    writer.writerow((*names, entry.value, *map(as_text, (entry.unit, words, about))))
    # Without the byte order mark Excel garbles Ærø.
    save_bytes(text.getvalue().encode("utf-8-sig"), path)


def save_tables(sheets: Sequence[Sheet], notes: Sequence[str], path: Path) -> None:
    require_writable(path, TABLE_SUFFIXES)
    if path.suffix.lower() == ".csv":
        _write_csv(sheets, path)
    else:
        _write_workbook(sheets, notes, path)
