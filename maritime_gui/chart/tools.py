"""Drawing on the chart with the mouse: an area, a route, or boxes."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from maritime_gui.chart.drawing import hairline, write_haloed
from maritime_gui.chart.view import Box, Frame
from maritime_gui.widgets.theme import PURPLE, tinted

SKETCH_HINT = "Click the chart to add a point, drag one to move it, right-click one to remove it."
_GRAB_PIXELS = 9


class Tool:
    """A layer that is offered the mouse before the chart pans."""

    def paint(self, painter: QPainter, frame: Frame) -> None: ...

    def grab(self, frame: Frame, point: QPointF, shift: bool) -> bool:
        """Whether the drag that begins here is the tool's."""
        return False

    def drag(self, frame: Frame, point: QPointF) -> None: ...

    def drop(self) -> None: ...

    def click(self, frame: Frame, point: QPointF) -> bool:
        return False

    def right_click(self, frame: Frame, point: QPointF) -> None: ...


class Sketch(Tool):
    """Click to add a point, drag one to move it, right-click one to remove it."""

    def __init__(self, points: list[tuple[float, float]], closed: bool, changed: Callable[[], None]) -> None:
        self.points, self.is_closed, self._changed = points, closed, changed
        self.is_joined = True
        self.beside: list[Sketch] = []
        """Other drawings that are shown with it."""
        self._held: int | None = None
        self.most_points = 10_000
        self._earlier: list[list[tuple[float, float]]] = []

    def remember(self) -> None:
        self._earlier.append(list(self.points))

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def undo(self) -> None:
        if self._earlier:
            self.points[:] = self._earlier.pop()
            self._changed()

    def _near(self, frame: Frame, point: QPointF) -> int | None:
        distances = [(frame.point(*xy) - point).manhattanLength() for xy in self.points]
        return int(np.argmin(distances)) if distances and min(distances) <= 1.4 * _GRAB_PIXELS else None

    def grab(self, frame: Frame, point: QPointF, shift: bool) -> bool:
        self._held = self._near(frame, point)
        if self._held is not None:
            self.remember()
        return self._held is not None

    def drag(self, frame: Frame, point: QPointF) -> None:
        if self._held is not None:
            self.points[self._held] = frame.to_chart(point)

    def drop(self) -> None:
        self._changed()

    def click(self, frame: Frame, point: QPointF) -> bool:
        """A point on a side goes into that side; any other goes at the end."""
        xy, ends = frame.to_chart(point), self.points + self.points[: self.is_closed]
        distances = [shapely.LineString(side).distance(shapely.Point(xy)) for side in pairwise(ends)]
        on_side = self.is_joined and bool(distances) and min(distances) * frame.pixels_per_nmi <= _GRAB_PIXELS
        self.remember()
        self.points.insert(int(np.argmin(distances)) + 1 if on_side else len(self.points), xy)
        del self.points[: -self.most_points]
        self._changed()
        return True

    def right_click(self, frame: Frame, point: QPointF) -> None:
        if (index := self._near(frame, point)) is not None:
            self.remember()
            del self.points[index]
            self._changed()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for sketch in (*self.beside, self):
            sketch._paint_own(painter, frame)

    def _paint_own(self, painter: QPainter, frame: Frame) -> None:
        points = [frame.point(*xy) for xy in self.points]
        painter.setPen(hairline(PURPLE, width=2))
        painter.setBrush(tinted(PURPLE, 35))
        if self.is_closed:
            painter.drawPolygon(QPolygonF(points))
        elif self.is_joined:
            painter.drawPolyline(QPolygonF(points))
        for index, point in enumerate(points):
            painter.setBrush(QColor(PURPLE if index == 0 else "white"))
            painter.drawEllipse(point, 5, 5)


class Boxes(Tool):
    """Boxes dragged out on a chart, each with its entry in `labels`. Charts may share the list."""

    def __init__(self, boxes: list[Box], changed: Callable[[], None], is_armed: Callable[[], bool]) -> None:
        self._boxes, self._changed, self._is_armed = boxes, changed, is_armed
        self.labels: list[str] = []
        self._corners: list[tuple[float, float]] = []

    def _dragged(self) -> list[Box]:
        return [shapely.MultiPoint(self._corners).bounds] if len(self._corners) == 2 else []

    def grab(self, frame: Frame, point: QPointF, shift: bool) -> bool:
        self._corners = [frame.to_chart(point)] if shift or self._is_armed() else []
        return bool(self._corners)

    def drag(self, frame: Frame, point: QPointF) -> None:
        self._corners[1:] = [frame.to_chart(point)]

    def drop(self) -> None:
        self._boxes += self._dragged()
        self._corners = []
        self._changed()

    def right_click(self, frame: Frame, point: QPointF) -> None:
        self._boxes[:] = [box for box in self._boxes if not frame.rect(box).contains(point)]
        self._changed()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(hairline("#a3231b", width=2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        rects: list[QRectF] = [frame.rect(box) for box in self._boxes + self._dragged()]
        for rect in rects:
            painter.drawRect(rect)
        for rect, label in zip(rects, self.labels, strict=False):
            write_haloed(painter, frame, rect.topLeft() - QPointF(3, 22), label, "#a3231b", 14, True)
