"""A table as the body of a figure, or row by row across a report's pages."""

import re
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import hairline, text_width
from maritime_gui.export.figure import Line, PaintTarget, height_of, lines_of, paint_lines
from maritime_gui.text.tables import Table
from maritime_gui.widgets.theme import INK, MUTED, RULE, VERMILION, tinted

STRIPE = "#f1f5f8"
_PIXELS, _SIDE, _ABOVE = 12, 6, 3
_SHORT_CELL, _LONGEST_WORD_PIXELS, _LEAST_NAME_PIXELS = 22, 240, 150
_LONGEST_HEADING_PIXELS = 100
_FIGURE = re.compile(r"[−+\-]?\d|± |under |over |no change|none")


def is_prose(table: Table, column: int) -> bool:
    """Words stand to the left and may wrap; figures stand to the right."""
    cells = [row[column] for row in table.cells if row[column] not in ("", "–")]
    return any(len(cell) > _SHORT_CELL for cell in cells) or (bool(cells) and not any(map(_FIGURE.match, cells)))


class _Column(NamedTuple):
    least: float
    wanted: float
    is_left: bool


def _column(heading: str, cells: list[str], is_left: bool) -> _Column:
    def widest(texts: list[str]) -> float:
        return max((text_width(text, _PIXELS, True) for text in texts), default=0)

    whole = widest(cells)
    unbroken = whole
    if is_left:
        longest_word = min(widest(" ".join(cells).split()), _LONGEST_WORD_PIXELS)
        unbroken = max(longest_word, min(whole, _LEAST_NAME_PIXELS))
    least = max(unbroken, min(widest(heading.split()), _LONGEST_HEADING_PIXELS))
    return _Column(least + 2 * _SIDE + 1, max(least, whole, widest(heading.split("\n"))) + 2 * _SIDE + 1, is_left)


class TableBody:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._columns = [_column("", table.rows, True)] + [
            _column(heading, [row[index] for row in table.cells], is_prose(table, index))
            for index, heading in enumerate(table.columns)
        ]

    def least_width(self) -> float:
        return sum(column.least for column in self._columns)

    def widths(self, width: float) -> list[float]:
        least, wanted = np.array([column[:2] for column in self._columns]).T
        if wanted.sum() <= width:
            return list(wanted + (width - wanted.sum()) / len(wanted))
        # Short columns are satisfied first, so that only the long ones wrap.
        widths, lacking = least.copy(), wanted - least
        for done, index in enumerate(np.argsort(lacking)):
            widths[index] += min(lacking[index], max(width - widths.sum(), 0) / (len(widths) - done))
        return list(widths)

    def _lines(self, row: int | None, width: float) -> list[list[Line]]:
        table = self.table
        texts = ["", *table.columns] if row is None else [table.rows[row], *table.cells[row]]
        bold = row is None or row in table.bold_rows
        return [
            lines_of(text, room - 2 * _SIDE, _PIXELS, MUTED if row is None else INK, bold)
            for text, room in zip(texts, self.widths(width), strict=True)
        ]

    def row_height(self, row: int | None, width: float) -> float:
        """None is the row of headings."""
        return max(map(height_of, self._lines(row, width))) + 2 * _ABOVE

    def paint_row(self, painter: QPainter, row: int | None, top: float, width: float) -> float:
        """Gives its height."""
        height, left = self.row_height(row, width), 0.0
        if row is not None and row % 2:
            painter.fillRect(QRectF(0, top, width, height), QColor(STRIPE))
        for lines, room, column in zip(self._lines(row, width), self.widths(width), self._columns, strict=True):
            if self.table.marks_negative and row is not None and lines and lines[0].text.startswith("−"):
                painter.fillRect(QRectF(left, top, room, height), tinted(VERMILION, 60))
            y = top + height - _ABOVE - height_of(lines) if row is None else top + _ABOVE
            paint_lines(painter, lines, left + (_SIDE if column.is_left else room - _SIDE), y, not column.is_left)
            left += room
        if row is None or row == len(self.table.rows) - 1:
            painter.setPen(hairline(MUTED if row is None else RULE, width=0.8))
            painter.drawLine(QPointF(0, top + height), QPointF(width, top + height))
        return height

    def heights(self, width: float) -> tuple[float, float]:
        height = sum(self.row_height(row, width) for row in (None, *range(len(self.table.rows))))
        return height, height

    def paint(self, painter: QPainter, width: float, height: float, target: PaintTarget) -> None:
        top = 0.0
        for row in (None, *range(len(self.table.rows))):
            top += self.paint_row(painter, row, top, width)
