"""The key to a chart's symbols and lines, as a strip that covers none of the water."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import arrows, hairline, text_width, write

_PIXELS, _ROW, _SAMPLE, _GAP = 11, 17, 26, 14


class KeyEntry(NamedTuple):
    text: str
    paint: Callable[[QPainter, float, float], None]
    """Draws a sample about 20 pixels wide, centred there."""


def line_entry(text: str, colour: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> KeyEntry:
    def paint(painter: QPainter, x: float, y: float) -> None:
        painter.setPen(hairline(colour, style, 1.4))
        painter.drawLine(QPointF(x - 10, y), QPointF(x + 10, y))

    return KeyEntry(text, paint)


def arrow_entry(text: str, colour: str) -> KeyEntry:
    return KeyEntry(
        text, lambda painter, x, y: painter.strokePath(arrows(*np.array([[x], [y], [18], [0]])), hairline(colour))
    )


def ring_entry(text: str, colour: str) -> KeyEntry:
    def paint(painter: QPainter, x: float, y: float) -> None:
        painter.setPen(hairline(colour))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(QPointF(x, y), 6, 6)

    return KeyEntry(text, paint)


def square_entry(text: str, colour: str) -> KeyEntry:
    return KeyEntry(text, lambda painter, x, y: painter.fillRect(QRectF(x - 5, y - 5, 10, 10), QColor(colour)))


def _corners(entries: Sequence[KeyEntry], width: float) -> list[tuple[float, float]]:
    corners, x, y = [], 0.0, 0.0
    for entry in entries:
        length = _SAMPLE + text_width(entry.text, _PIXELS)
        if x and x + length > width:
            x, y = 0.0, y + _ROW
        corners.append((x, y))
        x += length + _GAP
    return corners


def key_height(entries: Sequence[KeyEntry], width: float) -> float:
    return _corners(entries, width)[-1][1] + _ROW + 6 if entries else 0


def paint_key(painter: QPainter, entries: Sequence[KeyEntry], top: float, width: float) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for entry, (x, y) in zip(entries, _corners(entries, width), strict=True):
        entry.paint(painter, x + 11, top + y + 13)
        write(painter, x + _SAMPLE, top + y + 17, entry.text, _PIXELS)
