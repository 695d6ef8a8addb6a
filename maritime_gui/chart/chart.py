"""The chart widget: it stacks layers, pans and zooms."""

import math
from copy import copy
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.backdrop import Backdrop
from maritime_gui.chart.drawing import write
from maritime_gui.chart.land import LandLayer
from maritime_gui.chart.margins import NOT_FOR_NAVIGATION, MarginsLayer
from maritime_gui.chart.places import places_of
from maritime_gui.chart.still_chart import StillChart, home_box, is_crowded, paint_layers
from maritime_gui.chart.tools import Tool
from maritime_gui.chart.view import Frame, Layer, View
from maritime_gui.text.formatting import position_text
from maritime_gui.widgets.theme import ACCENT, SEA
from simcore.study.settings import Chart as ChartSettings
from simcore.waterway.waterway import Geography
from simcore.workflow.loading import projected_box

_CLICK_PIXELS = 4
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class Chart(QWidget):
    clicked = Signal(QPointF)
    panned = Signal()
    pointed_at = Signal(str)

    def __init__(self, view: View) -> None:
        super().__init__()
        self.view, self.margins, self.tool = view, MarginsLayer(), Tool()
        self.geography: Geography | None = None
        self.layers: list[Layer] = []
        self.message = "Drawing the chart…"
        self.magnification = 1.0
        """Of text, symbols and lines, for a room."""
        self._pressed_at: QPointF | None = None
        self._pan_anchor: tuple[float, float] | None = None
        self._has_moved, self._backdrop = False, Backdrop()
        self._is_smooth = False
        """For the one picture after a crowd has stopped moving."""
        self._settle = QTimer(self, interval=120, singleShot=True)
        self._settle.timeout.connect(self._sharpen)
        view.changed.connect(self.update)
        view.changed.connect(self._settle.start)
        self.setMouseTracking(True)
        self.setMinimumSize(260, 260)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Chart")

    def set_geography(self, geography: Geography, extent: ChartSettings, credits: tuple[str, ...]) -> None:
        if geography is self.geography:
            return
        charted = projected_box(geography.projection, extent.bounds)
        self.geography, self.message = geography, ""
        self.land, self.places = LandLayer(geography, charted), places_of(geography)
        self.margins.credits = "   ".join([NOT_FOR_NAVIGATION, *credits[:2]])
        self.view.set_extent(home_box(geography, extent), charted.bounds)
        self.update()

    @property
    def frame(self) -> Frame:
        size = self.magnification
        return self.view.frame(self.width() / size, self.height() / size, self.devicePixelRatioF() * size)

    @property
    def still_chart(self) -> StillChart:
        """What it shows now, to be drawn at another size."""
        return StillChart(copy(self.land), [*self.layers, self.tool], copy(self.margins), self.view.box)

    def zoom(self, factor: float) -> None:
        self.view.zoom(self.frame, factor)

    def pan(self, east: int, north: int) -> None:
        frame = self.frame
        self.panned.emit()
        self.view.centre_on(frame.x + 60 * east / frame.pixels_per_nmi, frame.y + 60 * north / frame.pixels_per_nmi)

    def _sharpen(self) -> None:
        self._is_smooth = is_crowded(self.layers)
        if self.geography and (self.land.is_rough or self._is_smooth):
            self.land.sharpen()
            self.update()

    def _draw(self, painter: QPainter, frame: Frame) -> None:
        if self.geography is None:
            painter.fillRect(self.rect(), QColor(SEA))
        else:
            is_hurried, self._is_smooth = is_crowded(self.layers) and not self._is_smooth, False
            layers = [*self.layers, self.tool, self.margins]
            paint_layers(painter, replace(frame, is_hurried=is_hurried), self.land, layers, self._backdrop)
            if is_hurried or (self.land.is_rough and not self._settle.isActive()):
                self._settle.start()
        if self.message:
            painter.fillRect(0, round(frame.height / 2 - 24), round(frame.width), 38, QColor(255, 255, 255, 215))
            write(painter, frame.width / 2, frame.height / 2, self.message, 15, ACCENT, anchor=0.5)

    def hideEvent(self, event: QHideEvent) -> None:
        # The pictures of all the pages' charts would take a tenth of a gigabyte, or more on a fine screen.
        self._backdrop = Backdrop()
        if self.geography:
            self.land.sharpen()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.scale(self.magnification, self.magnification)
            self._draw(painter, self.frame)

    def _point(self, event: QMouseEvent | QWheelEvent) -> QPointF:
        return event.position() / self.magnification

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.view.zoom(self.frame, 1.25 ** (event.angleDelta().y() / 120), self._point(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _ARROWS.get(Qt.Key(event.key())):
            self.pan(*step)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        frame, point = self.frame, self._point(event)
        if event.button() == Qt.MouseButton.RightButton:
            self.tool.right_click(frame, point)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at, self._has_moved = point, False
            is_tools = self.tool.grab(frame, point, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
            self._pan_anchor = None if is_tools else frame.to_chart(point)
        self.update()

    def _depth_text(self, x: float, y: float) -> str:
        """Empty on land, and where the depth is unknown."""
        depths = self.geography and self.geography.depths
        depth_m = float(depths.at(np.array(x), np.array(y))) if depths else math.nan
        if math.isnan(depth_m) or self.places.is_on_land(x, y):
            return ""
        return f"Depth {depth_m:.{int(depth_m < 30)}f} m   " if depth_m > 0 else "Dries   "

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        frame, point = self.frame, self._point(event)
        x, y = frame.to_chart(point)
        if self.geography:
            self.pointed_at.emit(self._depth_text(x, y) + position_text(*self.geography.projection.to_lonlat(x, y)))
        if self._pressed_at is None:
            return
        self._has_moved |= (point - self._pressed_at).manhattanLength() > _CLICK_PIXELS
        if self._has_moved and self._pan_anchor:
            self.panned.emit()
            self.view.centre_on(frame.x + self._pan_anchor[0] - x, frame.y + self._pan_anchor[1] - y)
        elif self._has_moved:
            self.tool.drag(frame, point)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed_at is None:
            return
        self._pressed_at = None
        if self._pan_anchor is None:
            self.tool.drop()
        elif not self._has_moved and not self.tool.click(self.frame, self._point(event)):
            self.clicked.emit(self._point(event))
        self.update()
