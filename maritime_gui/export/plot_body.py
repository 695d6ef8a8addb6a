"""Any pyqtgraph plot as the body of a figure."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTextDocument

from maritime_gui.export.figure import PaintTarget
from maritime_gui.plots.scaling_device import paint_dry_run, paint_scaled

_ROW_PIXELS, _AXES_PIXELS, _WIDENINGS = 21, 70, 8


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
        return labels + 480

    @property
    def _rows(self) -> int:
        """Of a plot whose side names its rows."""
        left = self.plot.getAxis("left")
        return len(left._tickLevels[0]) if left.fixedWidth and left._tickLevels else 0

    def _make_room_for_labels(self) -> None:
        """Text beside a bar takes more of the range in a narrow figure than in a wide window."""
        box = self.plot.getViewBox()
        labels = [item for item in self.plot.getPlotItem().items if isinstance(item, pg.TextItem)]
        (low, high), _ = box.viewRange()
        for _ in range(_WIDENINGS if labels else 0):
            self.plot.scene().prepareForPaint()
            for label in labels:
                label.updateTransform(force=True)
            rects = [box.mapSceneToView(label.sceneBoundingRect()).boundingRect() for label in labels]
            box.setXRange(min(low, *(r.left() for r in rects)), max(high, *(r.right() for r in rects)), padding=0)

    def heights(self, width: float) -> tuple[float, float]:
        key, rows = self._key_height(width), self._rows
        if rows:
            return key + _AXES_PIXELS + 0.75 * _ROW_PIXELS * rows, key + _AXES_PIXELS + _ROW_PIXELS * max(rows, 6)
        return key + 180, key + max(0.5 * width, 180)

    def paint(self, painter: QPainter, width: float, height: float, target: PaintTarget) -> None:
        top = self._key_height(width)
        painter.save()
        if self._key:
            paint_scaled(painter, width, top, self._key_document(width).drawContents)
        painter.translate(0, top)
        self._paint_plot(painter, QRectF(0, 0, math.floor(width), math.floor(height - top)))
        painter.restore()

    def _paint_plot(self, painter: QPainter, rect: QRectF) -> None:
        """The live plot takes the size for a moment, so that its ticks and labels are laid out for it."""
        item, scene = self.plot.getPlotItem(), self.plot.scene()
        before, parts = item.geometry(), [part for part in scene.items() if isinstance(part, pg.GraphicsItem)]
        curves = [part for part in parts if isinstance(part, pg.PlotCurveItem)]
        reach = item.viewRange()[0]
        # The figure has its own.
        title = item.titleLabel.text if item.titleLabel.isVisible() else None

        def render(source: QPainter) -> None:
            item.layout.activate()
            scene.prepareForPaint()
            scene.render(source, rect, rect)

        try:
            for part in parts:
                part.setExportMode(True, {"antialias": True})
            # As one line, since thousands of separate pieces are slow, and leave notches.
            for curve in curves:
                curve.setSegmentedLineMode("off")
            item.setTitle(None)
            item.setGeometry(rect)
            # An axis learns the room that its labels need by drawing them.
            for _ in range(2):
                paint_dry_run(rect.width(), rect.height(), render)
            if self._rows:
                self._make_room_for_labels()
            paint_scaled(painter, rect.width(), rect.height(), render)
        finally:
            for part in parts:
                part.setExportMode(False)
            for curve in curves:
                curve.setSegmentedLineMode("auto")
            item.setTitle(title)
            item.setGeometry(before)
            if self._rows:
                item.setXRange(*reach, padding=0)
