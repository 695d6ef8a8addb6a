"""Ships and their wakes."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from maritime_gui.chart.drawing import card, hairline, placed, rows_path, stroke_lines, thinned, write
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.view import Frame
from maritime_gui.playback import Playing
from maritime_gui.theme import ACCENT, BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, tinted
from simcore.arrays import Array
from simcore.traffic.vessels import TYPES
from simcore.units import METRES_PER_NMI

_SHIP = np.array([(0.5, 0), (0.25, 0.17), (-0.5, 0.17), (-0.5, -0.17), (0.25, -0.17), (0.5, 0)])
_BOAT = np.array([(0.5, 0), (0, 0.28), (-0.5, 0.22), (-0.5, -0.22), (0, -0.28), (0.5, 0)])
_DART = np.array([(0.55, 0), (-0.45, 0.32), (-0.22, 0), (-0.45, -0.32), (0.55, 0)])
_AT_ANCHOR = np.array([(0.3, 0), (0, 0.3), (-0.3, 0), (0, -0.3), (0.3, 0)])
_STYLES = {
    "tanker": ("Tanker", VERMILION, _SHIP),
    "tank barge": ("ATB, ITB, oil barge", PURPLE, _SHIP),
    "cargo": ("Cargo ship", BLUE, _SHIP),
    "passenger": ("Ferry, passenger", GREEN, _BOAT),
    "tug": ("Tug, tow", ORANGE, _BOAT),
    "fishing": ("Fishing", SKY, _DART),
    "pleasure": ("Pleasure", "#ffffff", _DART),
    "other": ("Other", "#6f7b84", _BOAT),
}
_STYLE_OF_TYPE = np.array(
    [list(_STYLES).index("tank barge" if t.group == "tug" and t.carries_oil else t.group) for t in TYPES]
)
_WAKE_MINUTES = 12
_CLICK_PIXELS = 16
_SYMBOLS_AT_ONCE = 48


def _filled(x: Array, y: Array) -> QPainterPath:
    path = rows_path(x, y)
    path.setFillRule(Qt.FillRule.WindingFill)
    return path


def _draw_symbols(painter: QPainter, frame: Frame, x: Array, y: Array) -> None:
    """One to a row. Filling slows with the square of the shapes on a line of pixels, so a crowd goes in strips."""
    if len(x) <= _SYMBOLS_AT_ONCE or frame.is_vector:
        painter.drawPath(_filled(x, y))
        return
    strips = np.array_split(np.argsort(x[:, 0]), len(x) // _SYMBOLS_AT_ONCE + 1)
    paths = [_filled(x[strip], y[strip]) for strip in strips]
    for path in paths:
        painter.fillPath(path, painter.brush())
    for path in paths:
        painter.strokePath(path, painter.pen())


class VesselsLayer:
    def __init__(self, playback: Playing) -> None:
        self._playback = playback
        self.selected: int | None = None

    @property
    def count(self) -> int:
        return len(self._playback.snapshot.states) if self._playback.snapshot else 0

    def transit_at(self, frame: Frame, point: QPointF) -> int | None:
        snapshot = self._playback.snapshot
        if snapshot is None or not len(snapshot.states):
            return None
        x, y = frame.to_screen(snapshot.states["x"], snapshot.states["y"])
        distance = np.hypot(x - point.x(), y - point.y())
        return int(snapshot.states["transit"][distance.argmin()]) if distance.min() <= _CLICK_PIXELS else None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        snapshot, counter = self._playback.snapshot, self._playback.counter
        if snapshot is None or counter is None:
            return
        x, y = frame.to_screen(snapshot.states["x"], snapshot.states["y"])
        rows, shown = snapshot.states["transit"], frame.shows(x, y, 60)
        transits = {name: counter.traffic.transits[name][rows] for name in ("length_m", "type", "anchored")}
        # A symbol, until the chart is so large that the ship itself is larger.
        symbol = np.clip(3.6 * transits["length_m"] ** 0.3, 9, 21) * np.clip(
            (frame.pixels_per_nmi / 8) ** 0.2, 0.85, 1.4
        )
        size = np.maximum(symbol, transits["length_m"] / METRES_PER_NMI * frame.pixels_per_nmi)
        east, north = snapshot.headings.T * size / np.hypot(*snapshot.headings.T)
        style = _STYLE_OF_TYPE[transits["type"]]
        painter.setPen(hairline(tinted(INK, 200)))
        # Of one style, those at anchor are drawn first.
        group = np.where(shown, 2 * style + transits["anchored"], -1)
        for index in np.unique(group[shown])[::-1].tolist():
            (_, colour, outline), own = list(_STYLES.values())[index // 2], group == index
            painter.setBrush(QColor(colour))
            shape = _AT_ANCHOR if index % 2 else outline
            _draw_symbols(painter, frame, *placed(shape, x[own], y[own], east[own], north[own]))
        for row in np.flatnonzero(snapshot.states["transit"] == self.selected):
            painter.setPen(hairline(ACCENT, width=2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(x[row], y[row]), 0.6 * size[row] + 4, 0.6 * size[row] + 4)


class WakesLayer:
    def __init__(self, playback: Playing) -> None:
        self._playback = playback

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if counter := self._playback.counter:
            states = counter.wakes(self._playback.minute, _WAKE_MINUTES)
            x, y = frame.to_screen(states["x"], states["y"])
            stroke_lines(painter, frame, *thinned(frame, x, y, states["transit"]), hairline(tinted(INK, 110)))


@lru_cache(maxsize=64)
def _sample_path(style: str, x: float, y: float) -> QPainterPath:
    outline = _STYLES[style][2]
    return _filled(*placed(outline, *np.array([[x], [y], [19 if outline is _SHIP else 14], [0]])))


def _sample(style: str, painter: QPainter, x: float, y: float) -> None:
    painter.setPen(hairline(tinted(INK, 200)))
    painter.setBrush(QColor(_STYLES[style][1]))
    painter.drawPath(_sample_path(style, x, y))


class VesselsLegend:
    def __init__(self) -> None:
        self.key = [KeyEntry(label, partial(_sample, style)) for style, (label, _, _) in _STYLES.items()]

    def cards(self, frame: Frame) -> list[QRectF]:
        return [QRectF(10, frame.height - 110 - 17 * len(self.key) - 10, 158, 17 * len(self.key) + 10)]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        (rect,) = self.cards(frame)
        card(painter, rect)
        for row, entry in enumerate(self.key):
            y = rect.top() + 14 + 17 * row
            entry.paint(painter, rect.left() + 19, y)
            write(painter, rect.left() + 36, y + 4, entry.text, 11)
