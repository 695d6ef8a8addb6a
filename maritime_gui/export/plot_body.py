"""Any pyqtgraph plot as the body of a figure."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QTextDocument

from maritime_gui.export.figure import Medium
from maritime_gui.plots.relay import relay

_ROW_PIXELS, _AXES_PIXELS = 21, 70


class PlotBody:
    """`key` is rich text that stands above the plot. `owner` is kept, since the plot dies with it."""

    def __init__(self, plot: Any, key: str = "", owner: object = None) -> None:
        self.plot, self._key, self._owner = plot, key, owner

    def _key_document(self, width: float) -> QTextDocument:
        document = QTextDocument()
        document.setHtml(self._key)
        document.setTextWidth(width)
        return document

    def _key_height(self, width: float) -> float:
        return self._key_document(width).size().height() if self._key else 0

    def least_width(self) -> float:
        labels: float = self.plot.getAxis("left").fixedWidth or 0
        return labels + 440

    def heights(self, width: float) -> tuple[float, float]:
        """A plot whose side names its rows needs a line for each."""
        key, left = self._key_height(width), self.plot.getAxis("left")
        rows = len(left._tickLevels[0]) if left.fixedWidth and left._tickLevels else 0
        if rows:
            return key + _AXES_PIXELS + 0.75 * _ROW_PIXELS * rows, key + _AXES_PIXELS + _ROW_PIXELS * max(rows, 6)
        return key + 180, key + max(0.5 * width, 180)

    def paint(self, painter: QPainter, width: float, height: float, medium: Medium) -> None:
        top = self._key_height(width)
        painter.save()
        if self._key:
            relay(painter, width, top, self._key_document(width).drawContents)
        painter.translate(0, top)
        self._paint_plot(painter, QRectF(0, 0, math.floor(width), math.floor(height - top)))
        painter.restore()

    def _paint_plot(self, painter: QPainter, rect: QRectF) -> None:
        """The live plot takes the size for a moment, so that its ticks and labels are laid out for it."""
        item, scene = self.plot.getPlotItem(), self.plot.scene()
        before, parts = item.geometry(), [part for part in scene.items() if isinstance(part, pg.GraphicsItem)]

        # The figure has its own.
        title = item.titleLabel.text if item.titleLabel.isVisible() else None

        def render(source: QPainter) -> None:
            item.layout.activate()
            scene.prepareForPaint()
            scene.render(source, rect, rect)

        try:
            for part in parts:
                part.setExportMode(True, {"antialias": True})
            item.setTitle(None)
            item.setGeometry(rect)
            # An axis learns the room that its labels need by drawing them.
            scrap = QImage(1, 1, QImage.Format.Format_RGB32)
            with QPainter(scrap) as trial:
                for _ in range(2):
                    relay(trial, rect.width(), rect.height(), render)
            relay(painter, rect.width(), rect.height(), render)
        finally:
            for part in parts:
                part.setExportMode(False)
            item.setTitle(title)
            item.setGeometry(before)
