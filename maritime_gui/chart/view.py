"""Which part of the waterway is shown, and how it maps to pixels."""

from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtGui import QPainter

from simcore.arrays import Array

Box = tuple[float, float, float, float]
_MOST_PIXELS_PER_NMI = 900


@dataclass(frozen=True)
class Frame:
    """One drawing of the chart."""

    x: float
    y: float
    pixels_per_nmi: float
    width: float
    height: float
    pixel_ratio: float = 1.0
    is_vector: bool = False
    """For SVG and PDF: lines and text stay what they are, and nothing is drawn from a stored picture."""
    is_hurried: bool = field(default=False, compare=False)
    """A crowd is moving: smooth lines and outlines would take most of the frame's time."""
    cards: tuple[QRectF, ...] = field(default=(), compare=False)
    """What titles and legends will cover."""

    def to_screen(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (x - self.x) * self.pixels_per_nmi + self.width / 2, (self.y - y) * self.pixels_per_nmi + self.height / 2

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(*self.to_screen(float(x), float(y)))

    def rect(self, box: Box) -> QRectF:
        return QRectF(self.point(box[0], box[3]), self.point(box[2], box[1]))

    def to_chart(self, point: QPointF) -> tuple[float, float]:
        scale = self.pixels_per_nmi
        return self.x + (point.x() - self.width / 2) / scale, self.y - (point.y() - self.height / 2) / scale

    @property
    def box(self) -> Box:
        return *self.to_chart(QPointF(0, self.height)), *self.to_chart(QPointF(self.width, 0))

    def shows(self, screen_x: Array, screen_y: Array, margin: float = 0) -> Array:
        shown: Array = (np.abs(screen_x - self.width / 2) <= self.width / 2 + margin) & (
            np.abs(screen_y - self.height / 2) <= self.height / 2 + margin
        )
        return shown


def frame_over(box: Box, width: float, height: float, pixel_ratio: float = 1.0, is_vector: bool = False) -> Frame:
    west, south, east, north = box
    scale = min(max(width, 1) / (east - west), max(height, 1) / (north - south))
    return Frame((west + east) / 2, (south + north) / 2, scale, width, height, pixel_ratio, is_vector)


class Layer(Protocol):
    """One that has a `key`, a list of `KeyEntry`, is explained under an exported chart.

    One that has `cards(frame)` covers those rectangles, and place names keep out of them.
    One that has a `state` draws the same on the same frame for as long as that is equal.
    """

    def paint(self, painter: QPainter, frame: Frame) -> None: ...


class View(QObject):
    """A box that is kept in sight at any size. Charts that share one move together."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.home: Box = (-10, -10, 10, 10)
        self.limits: Box = self.home
        self.box: Box = self.home

    def set_extent(self, home: Box, limits: Box) -> None:
        if (home, limits) != (self.home, self.limits):
            self.home, self.limits = home, limits
            self.show(home)

    def frame(self, width: float, height: float, pixel_ratio: float = 1.0) -> Frame:
        return frame_over(self.box, width, height, pixel_ratio)

    def show(self, box: Box) -> None:
        self.box = box
        self.changed.emit()

    def centre_on(self, x: float, y: float, zoom: float = 1.0) -> None:
        west, south, east, north = self.box
        x, y = min(max(x, self.limits[0]), self.limits[2]), min(max(y, self.limits[1]), self.limits[3])
        half_width, half_height = (east - west) / 2 / zoom, (north - south) / 2 / zoom
        self.show((x - half_width, y - half_height, x + half_width, y + half_height))

    def zoom(self, frame: Frame, factor: float, about: QPointF | None = None) -> None:
        widest = min(frame.width / (self.limits[2] - self.limits[0]), frame.height / (self.limits[3] - self.limits[1]))
        scale = min(max(frame.pixels_per_nmi * factor, min(widest, frame.pixels_per_nmi)), _MOST_PIXELS_PER_NMI)
        factor = scale / frame.pixels_per_nmi
        x, y = (frame.x, frame.y) if about is None else frame.to_chart(about)
        self.centre_on(x + (frame.x - x) / factor, y + (frame.y - y) / factor, factor)
