"""Rescue tugs on the chart: their stations, their reach, and the benefit of every station."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.cells import Scale, count_scale
from maritime_gui.chart.drawing import hairline, write
from maritime_gui.chart.tools import Tool
from maritime_gui.chart.view import Frame
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import BLUE, INK
from simcore.arrays import Array

_RADIUS_PIXELS = 10
_BAND_H = 0.5
_BENEFIT_DECADES = 4


def _darkening() -> Array:
    """Without its palest end, which is too like the land."""
    return np.asarray(count_scale(np.ones(1)).ramp[np.linspace(35, 255, 256).astype(int)])


def reach_scale(hours: Array, longest_h: float) -> Scale:
    """In bands of half an hour, the soonest darkest."""
    bands = max(int(np.ceil(longest_h / _BAND_H)), 2)
    shade = np.where(
        np.isfinite(hours), np.minimum(np.floor(np.minimum(hours, 99) / _BAND_H), bands - 1) / bands, np.nan
    )
    banded = _darkening()[::-1][np.arange(256) * bands // 256 * 255 // (bands - 1)]
    ticks = [(band / bands, f"{band * _BAND_H:g}") for band in range(0, bands + 1, 2 * (1 + bands // 13))]
    return Scale(shade + 0.5 / bands, banded, ticks)


def benefit_scale(saved: Array, in_decades: bool) -> Scale:
    """Cells under a ten-thousandth of the best stay clear. Risk falls so fast with distance that it needs decades."""
    best = float(saved.max(initial=0))
    shade, some = np.full(len(saved), np.nan), np.flatnonzero(saved > best / 10**_BENEFIT_DECADES)
    shade[some] = 1 + np.log10(saved[some] / best) / _BENEFIT_DECADES if in_decades else saved[some] / best
    ticks = [(at, best * (10 ** (_BENEFIT_DECADES * (at - 1)) if in_decades else at)) for at in (0.0, 0.5, 1.0)]
    return Scale(shade, _darkening(), [(at, figure(value, 2)) for at, value in ticks])


class Stations(Tool):
    """Numbered marks. Drag one, or click where the chosen one should go."""

    def __init__(self, moved: Callable[[int, float, float], None] = lambda *_: None) -> None:
        self.points: list[tuple[float, float]] = []
        self.chosen, self._moved = 0, moved

    def grab(self, frame: Frame, point: QPointF, shift: bool) -> bool:
        distances = [(frame.point(*xy) - point).manhattanLength() for xy in self.points]
        if not distances or min(distances) > 1.6 * _RADIUS_PIXELS:
            return False
        self.chosen = int(np.argmin(distances))
        self._moved(self.chosen, *self.points[self.chosen])
        return True

    def drag(self, frame: Frame, point: QPointF) -> None:
        self._moved(self.chosen, *frame.to_chart(point))

    def click(self, frame: Frame, point: QPointF) -> bool:
        if self.points:
            self.drag(frame, point)
        return bool(self.points)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for index, xy in enumerate(self.points):
            at = frame.point(*xy)
            painter.setPen(hairline("white", width=2))
            painter.setBrush(QColor(BLUE if index == self.chosen else INK))
            painter.drawEllipse(at, _RADIUS_PIXELS, _RADIUS_PIXELS)
            write(painter, at.x(), at.y() + 4.5, str(index + 1), 12, "white", bold=True, anchor=0.5)
