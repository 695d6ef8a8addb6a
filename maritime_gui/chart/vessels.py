"""Ships and their wakes."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPainterPath

from maritime_gui.chart.drawing import card, clear_image, hairline, placed, rows_path, stroke_lines, thinned, write
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.sprites import LARGEST_PIXELS, Sprites
from maritime_gui.chart.view import Frame
from maritime_gui.state.playback import PlaybackState
from maritime_gui.widgets.theme import ACCENT, BLUE, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, tinted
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
_FILLS, _SHAPES = [QBrush(QColor(style[1])) for style in _STYLES.values()], [style[2] for style in _STYLES.values()]
_OUTLINE = hairline(tinted(INK, 200))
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


def _take_up(painter: QPainter, kind: int) -> Array:
    """Set the pen and brush for `2 * style + anchored`, and return its outline."""
    painter.setPen(_OUTLINE)
    painter.setBrush(_FILLS[kind // 2])
    return _AT_ANCHOR if kind % 2 else _SHAPES[kind // 2]


def _draw_sprite(painter: QPainter, kind: int, east: float, north: float) -> None:
    corners = _take_up(painter, kind).tolist()
    painter.drawPolygon(
        [QPointF(east * ahead + north * abeam, east * abeam - north * ahead) for ahead, abeam in corners]
    )


def symbol_pixels(length_m: Array, frame: Frame) -> Array:
    """The length of a symbol, until the chart is so large that the ship itself is larger."""
    symbol = np.clip(3.6 * length_m**0.3, 9, 21) * np.clip((frame.pixels_per_nmi / 8) ** 0.2, 0.85, 1.4)
    return np.asarray(np.maximum(symbol, length_m / METRES_PER_NMI * frame.pixels_per_nmi))


def draw_tugs(painter: QPainter, x: Array, y: Array, east: Array, north: Array) -> None:
    if len(x):
        painter.drawPath(_filled(*placed(_take_up(painter, 2 * list(_STYLES).index("tug")), x, y, east, north)))


class VesselsLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback
        self.selected: int | None = None
        self._sprites: Sprites | None = None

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
        size = symbol_pixels(transits["length_m"], frame)
        east, north = snapshot.headings.T * size / np.hypot(*snapshot.headings.T)
        style = _STYLE_OF_TYPE[transits["type"]]
        # Of one style, those at anchor are drawn first.
        kinds = np.where(shown, 2 * style + transits["anchored"], -1)
        if frame.is_hurried and len(small := np.flatnonzero(shown & (size <= LARGEST_PIXELS))):
            if self._sprites is None or self._sprites.pixel_ratio != frame.pixel_ratio:
                self._sprites = Sprites(_draw_sprite, 2 * len(_STYLES), frame.pixel_ratio)
            small = small[np.argsort(-kinds[small], kind="stable")]
            self._sprites.paint(painter, kinds[small], x[small], y[small], east[small], north[small])
            kinds[small] = -1
        for kind in np.unique(kinds[kinds >= 0])[::-1].tolist():
            own = kinds == kind
            _draw_symbols(painter, frame, *placed(_take_up(painter, kind), x[own], y[own], east[own], north[own]))
        for row in np.flatnonzero(snapshot.states["transit"] == self.selected):
            painter.setPen(hairline(ACCENT, width=2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(x[row], y[row]), 0.6 * size[row] + 4, 0.6 * size[row] + 4)


class WakesLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback

    def paint(self, painter: QPainter, frame: Frame) -> None:
        counter, snapshot = self._playback.counter, self._playback.snapshot
        if counter and snapshot:
            x, y = frame.to_screen(*counter.wakes(snapshot, _WAKE_MINUTES, 3 if frame.is_hurried else 7))
            vessel = np.repeat(np.arange(len(x)), x.shape[1])
            stroke_lines(painter, frame, *thinned(frame, x.ravel(), y.ravel(), vessel), hairline(tinted(INK, 110)))


def _sample(style: str, painter: QPainter, x: float, y: float) -> None:
    outline = _take_up(painter, 2 * list(_STYLES).index(style))
    painter.drawPath(_filled(*placed(outline, *np.array([[x], [y], [19 if outline is _SHIP else 14], [0]]))))


_KEY = [KeyEntry(label, partial(_sample, style)) for style, (label, _, _) in _STYLES.items()]
_LEGEND = QRectF(0, 0, 158, 17 * len(_KEY) + 10)


@lru_cache(maxsize=4)
def _legend_image(pixel_ratio: float) -> QImage:
    image = clear_image(_LEGEND.width(), _LEGEND.height(), pixel_ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        card(painter, _LEGEND)
        for row, entry in enumerate(_KEY):
            entry.paint(painter, 19, 14 + 17 * row)
            write(painter, 36, 18 + 17 * row, entry.text, 11)
    return image


class VesselsLegend:
    """On screen. An exported chart has its key under it."""

    key = _KEY

    def cards(self, frame: Frame) -> list[QRectF]:
        return [_LEGEND.translated(10, round(frame.height - 110 - _LEGEND.height()))]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.drawImage(self.cards(frame)[0].topLeft(), _legend_image(frame.pixel_ratio))
