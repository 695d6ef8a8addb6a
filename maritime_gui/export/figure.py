"""A figure: a chart, plot or table with all that it needs to stand alone, drawn at any size."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import wrapped, write
from maritime_gui.chart.margins import MARK_COLOUR
from maritime_gui.widgets.theme import INK, MUTED

PIXELS_PER_INCH = 96
MM_PER_INCH = 25.4
_PADDING = 8
_SHRINK, _MOST_SHRINKS = 0.96, 80


class PaintTarget(NamedTuple):
    pixel_ratio: float
    """The device's dots to one of the drawing's pixels."""
    is_vector: bool = False


class Body(Protocol):
    def least_width(self) -> float: ...

    def heights(self, width: float) -> tuple[float, float]:
        """The least that it can be drawn in, and what suits it best."""

    def paint(self, painter: QPainter, width: float, height: float, target: PaintTarget) -> None: ...


class Line(NamedTuple):
    text: str
    pixels: int
    colour: str = INK
    bold: bool = False

    @property
    def height(self) -> float:
        return round(1.4 * self.pixels)


def lines_of(text: str, width: float, pixels: int, colour: str = INK, bold: bool = False) -> list[Line]:
    return [Line(line, pixels, colour, bold) for line in wrapped(text, width, pixels, bold)] if text else []


def height_of(lines: list[Line]) -> float:
    return sum(line.height for line in lines)


def paint_lines(painter: QPainter, lines: list[Line], x: float, top: float, anchor: float = 0) -> None:
    for line in lines:
        write(painter, x, top + 1.05 * line.pixels, line.text, line.pixels, line.colour, line.bold, anchor)
        top += line.height


@dataclass(frozen=True)
class Figure:
    title: str
    body: Body
    subtitle: str = ""
    """The study, case and period."""
    marks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """Warnings and credits."""

    def _surround(self, width: float) -> tuple[list[Line], list[Line], float]:
        """The lines above and below, and all the height that is not the body's."""
        head = lines_of(self.title, width, 15, INK, True) + lines_of(self.subtitle, width, 12, MUTED)
        head += lines_of(" · ".join(self.marks), width, 11, MARK_COLOUR, True)
        foot = [line for note in self.notes for line in lines_of(note, width, 10, MUTED)]
        return head, foot, height_of(head) + height_of(foot) + 2 * _PADDING + 6 * bool(head) + 4 * bool(foot)

    def _scale(self, width: float, height: float, wanted: float) -> float:
        """Where it does not fit, all of it shrinks: nothing is cut off."""
        scale = min(wanted, width / (self.body.least_width() + 2 * _PADDING))
        for _ in range(_MOST_SHRINKS):
            inner = width / scale - 2 * _PADDING
            if self._surround(inner)[2] + self.body.heights(inner)[0] <= height / scale + 1:
                break
            scale *= _SHRINK
        return scale

    def best_height(self, width: float, text_scale: float) -> float:
        scale = self._scale(width, float("inf"), text_scale)
        inner = width / scale - 2 * _PADDING
        return scale * (self._surround(inner)[2] + self.body.heights(inner)[1])

    def paint(self, painter: QPainter, rect: QRectF, text_scale: float, target: PaintTarget) -> None:
        scale = self._scale(rect.width(), rect.height(), text_scale)
        width, height = rect.width() / scale - 2 * _PADDING, rect.height() / scale
        head, foot, taken = self._surround(width)
        painter.save()
        painter.fillRect(rect, QColor("white"))
        painter.translate(rect.topLeft())
        painter.scale(scale, scale)
        paint_lines(painter, head, _PADDING, _PADDING)
        paint_lines(painter, foot, _PADDING, height - _PADDING - height_of(foot))
        painter.translate(_PADDING, _PADDING + height_of(head) + 6 * bool(head))
        self.body.paint(painter, width, height - taken, target._replace(pixel_ratio=target.pixel_ratio * scale))
        painter.restore()
