"""A paint device that hands what is drawn on it to another painter, with lines that scale.

pyqtgraph draws with cosmetic pens, which stay one dot wide at any resolution, and in its data's coordinates, which
SVG and PDF round. Here each shape is first brought to the plot's own pixels.
"""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QFont,
    QFontInfo,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPaintDevice,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
    QTextItem,
)

_METRIC = QPaintDevice.PaintDeviceMetric


class _Engine(QPaintEngine):
    def __init__(self, target: QPainter) -> None:
        super().__init__(QPaintEngine.PaintEngineFeature.AllFeatures)
        self._target = target

    def begin(self, device: QPaintDevice) -> bool:
        return True

    def end(self) -> bool:
        return True

    def type(self) -> QPaintEngine.Type:
        return QPaintEngine.Type.User

    def updateState(self, state: Any) -> None:
        """The state is read from the painter, shape by shape."""

    def _enter(self) -> tuple[QPainter, QPainter]:
        source, target = self.painter(), self._target
        target.save()
        target.setRenderHint(QPainter.RenderHint.Antialiasing)
        target.setOpacity(source.opacity())
        if source.hasClipping():
            clip = source.combinedTransform().mapRect(source.clipBoundingRect())
            target.setClipRect(clip, Qt.ClipOperation.IntersectClip)
        return source, target

    def _shape(self, path: QPainterPath, is_filled: bool) -> None:
        source, target = self._enter()
        transform, pen = source.combinedTransform(), QPen(source.pen())
        width = pen.widthF() or 1
        pen.setWidthF(width if pen.isCosmetic() else width * abs(transform.determinant()) ** 0.5)
        pen.setCosmetic(False)
        target.setPen(pen)
        target.setBrush(source.brush() if is_filled else Qt.BrushStyle.NoBrush)
        target.drawPath(transform.map(path))
        target.restore()

    def drawPath(self, path: QPainterPath) -> None:
        self._shape(path, True)

    def drawPolygon(self, points: Any, mode: QPaintEngine.PolygonDrawMode) -> None:
        path, is_closed = QPainterPath(), mode != QPaintEngine.PolygonDrawMode.PolylineMode
        path.addPolygon(QPolygonF([QPointF(point) for point in points]))
        if is_closed:
            path.closeSubpath()
        self._shape(path, is_closed)

    def drawTextItem(self, point: Any, item: QTextItem) -> None:
        source, target = self._enter()
        font = QFont(item.font())
        font.setPixelSize(QFontInfo(font).pixelSize())
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # It takes the width for which it was laid out, or gaps would open between the runs of a line.
        spare = item.width() - QFontMetricsF(font).horizontalAdvance(item.text())
        font.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, spare / max(len(item.text()), 1))
        target.setTransform(source.combinedTransform(), True)
        target.setFont(font)
        target.setPen(source.pen().color())
        target.drawText(point, item.text())
        target.restore()

    def drawImage(self, rect: Any, image: Any, part: Any, flags: Any = None) -> None:
        source, target = self._enter()
        target.setTransform(source.combinedTransform(), True)
        target.drawImage(QRectF(rect), QImage(image), QRectF(part))
        target.restore()

    def drawPixmap(self, rect: Any, pixmap: Any, part: Any) -> None:
        self.drawImage(rect, QPixmap(pixmap).toImage(), part)


class _IdleEngine(_Engine):
    def _skip(self, *_: Any, **__: Any) -> None:
        pass

    drawPath = drawPolygon = drawTextItem = drawImage = drawPixmap = _skip


class _ScalingDevice(QPaintDevice):
    def __init__(self, engine: _Engine, width: float, height: float) -> None:
        super().__init__()
        self._engine = engine
        # The screen's, for which the plot's text was laid out.
        dpi = round(QGuiApplication.primaryScreen().logicalDotsPerInch())
        self._metrics = {
            _METRIC.PdmWidth: round(width),
            _METRIC.PdmHeight: round(height),
            _METRIC.PdmDepth: 32,
            _METRIC.PdmDevicePixelRatio: 1,
            _METRIC.PdmDevicePixelRatioScaled: round(QPaintDevice.devicePixelRatioFScale()),
            **dict.fromkeys((_METRIC.PdmDpiX, _METRIC.PdmDpiY, _METRIC.PdmPhysicalDpiX, _METRIC.PdmPhysicalDpiY), dpi),
        }

    def paintEngine(self) -> QPaintEngine:
        return self._engine

    def metric(self, metric: QPaintDevice.PaintDeviceMetric) -> int:
        return self._metrics.get(metric, 0)


def paint_scaled(target: QPainter, width: float, height: float, draw: Callable[[QPainter], object]) -> None:
    device = _ScalingDevice(_Engine(target), width, height)
    with QPainter(device) as source:
        draw(source)


def paint_dry_run(width: float, height: float, draw: Callable[[QPainter], object]) -> None:
    """As `paint_scaled`, but nothing is drawn."""
    device = _ScalingDevice(_IdleEngine(QPainter()), width, height)
    with QPainter(device) as source:
        draw(source)
