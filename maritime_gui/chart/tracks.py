"""Many tracks or positions at once, as a picture that is drawn again only when the view changes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from maritime_gui.chart.drawing import clear_image, draw_squares, hairline, image_of, path_of, stroke_lines
from maritime_gui.chart.key import line_entry, square_entry
from maritime_gui.chart.tools import Tool
from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import VERMILION, tinted
from simcore.arrays import Array

_GRIP_PIXELS = 8
_MOST_POINTS = 400_000
_MOST_LEGS = 25_000


class PointsLayer:
    def __init__(self, x: Array, y: Array, colour: str, pixels: int = 2, meaning: str = "Positions") -> None:
        self.key = [square_entry(meaning, colour)] if len(x) else []
        step = len(x) // _MOST_POINTS + 1
        self._x, self._y, self._colour, self._pixels = x[::step], y[::step], QColor(colour).rgba(), pixels
        self._drawn: tuple[Frame, QImage] | None = None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._drawn is None or self._drawn[0] != frame:
            x, y = frame.to_screen(self._x, self._y)
            shown = frame.shows(x, y, -1)
            picture = np.zeros((int(frame.height) // self._pixels + 1, int(frame.width) // self._pixels + 1), np.uint32)
            picture[(y[shown] / self._pixels).astype(int), (x[shown] / self._pixels).astype(int)] = self._colour
            self._drawn = frame, image_of(picture)
        image = self._drawn[1]
        draw_squares(painter, frame, QRectF(0, 0, self._pixels * image.width(), self._pixels * image.height()), image)


class TracksLayer:
    """Where more legs are in view than can be drawn at once, every so-manyth track is."""

    def __init__(self, x: Array, y: Array, track: Array, colour: str, meaning: str = "Tracks") -> None:
        self.key = [line_entry(meaning, colour)]
        self._x, self._y, self._track, self._colour = x, y, track, colour
        self._drawn: tuple[Frame, QImage] | None = None
        self.shown: Array = np.empty(0, int)
        """The first point of each leg drawn."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._drawn is None or self._drawn[0] != frame:
            self._drawn = frame, self._draw(frame)
        painter.drawImage(QRectF(QPointF(), self._drawn[1].deviceIndependentSize()), self._drawn[1])

    def _draw(self, frame: Frame) -> QImage:
        image = clear_image(frame.width, frame.height, frame.pixel_ratio)
        x, y = frame.to_screen(self._x, self._y)
        is_off = ((x[:-1] < 0) & (x[1:] < 0)) | ((x[:-1] > frame.width) & (x[1:] > frame.width))
        is_off |= ((y[:-1] < 0) & (y[1:] < 0)) | ((y[:-1] > frame.height) & (y[1:] > frame.height))
        legs = np.flatnonzero(~is_off & (self._track[:-1] == self._track[1:]))
        self.shown = legs = legs[self._track[legs] % (len(legs) // _MOST_LEGS + 1) == 0]
        ends = np.column_stack([legs, legs + 1]).ravel()
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pen = hairline(tinted(self._colour, 70 if len(legs) > 3000 else 170))
            stroke_lines(painter, replace(frame, is_vector=False), x[ends], y[ends], np.arange(len(ends)) // 2, pen)
        return image

    def track_at(self, frame: Frame, point: QPointF) -> int | None:
        if not len(self.shown):
            return None
        (ax, ay), (bx, by) = (frame.to_screen(self._x[self.shown + end], self._y[self.shown + end]) for end in (0, 1))
        share = np.clip(
            ((point.x() - ax) * (bx - ax) + (point.y() - ay) * (by - ay))
            / np.maximum((bx - ax) ** 2 + (by - ay) ** 2, 1e-9),
            0,
            1,
        )
        distance = np.hypot(ax + share * (bx - ax) - point.x(), ay + share * (by - ay) - point.y())
        return int(self._track[self.shown[distance.argmin()]]) if distance.min() <= _GRIP_PIXELS else None


class TrackHandles(Tool):
    """One track, whose points can be dragged, or removed with the right button."""

    def __init__(self, x: Array, y: Array, edited: Callable[[int, tuple[float, float] | None], None] | None) -> None:
        self._x, self._y, self._edited = x.astype(float), y.astype(float), edited
        self._held: int | None = None
        self._has_moved = False

    def _near(self, frame: Frame, point: QPointF) -> int | None:
        x, y = frame.to_screen(self._x, self._y)
        distance = np.hypot(x - point.x(), y - point.y())
        return int(distance.argmin()) if self._edited and distance.min() <= _GRIP_PIXELS else None

    def grab(self, frame: Frame, point: QPointF, shift: bool) -> bool:
        self._held, self._has_moved = self._near(frame, point), False
        return self._held is not None

    def drag(self, frame: Frame, point: QPointF) -> None:
        self._x[self._held], self._y[self._held] = frame.to_chart(point)
        self._has_moved = True

    def drop(self) -> None:
        if self._edited and self._held is not None and self._has_moved:
            self._edited(self._held, (self._x[self._held], self._y[self._held]))

    def right_click(self, frame: Frame, point: QPointF) -> None:
        if self._edited and (index := self._near(frame, point)) is not None:
            self._edited(index, None)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        x, y = frame.to_screen(self._x, self._y)
        painter.setPen(hairline(VERMILION, width=2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(path_of(x, y, np.zeros(len(x))))
        painter.setPen(hairline(VERMILION))
        painter.setBrush(QColor("white"))
        for index in np.flatnonzero(frame.shows(x, y)) if self._edited else ():
            painter.drawEllipse(QPointF(x[index], y[index]), 3.5, 3.5)
