"""Drawing many shapes in one call, and text that stays legible on a chart."""

from functools import lru_cache

import numpy as np
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from maritime_gui.theme import INK, RULE, chart_font, tinted
from simcore.arrays import Array


def hairline(colour: QColor | str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1.0) -> QPen:
    """Pens one pixel wide are by far the quickest."""
    pen = QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
    pen.setCosmetic(True)
    return pen


def path_of(x: Array, y: Array, part: Array) -> QPainterPath:
    """A line through each run of points with the same `part`."""
    if len(x) < 2:
        return QPainterPath()
    joined = np.append(part[1:] == part[:-1], False)
    path: QPainterPath = arrayToQPath(np.asarray(x, float), np.asarray(y, float), joined, finiteCheck=False)
    return path


def rows_path(x: Array, y: Array) -> QPainterPath:
    """A line along each row, leaving out NaN."""
    kept = ~np.isnan(x)
    return path_of(x[kept], y[kept], np.nonzero(kept)[0])


def placed(outline: Array, x: Array, y: Array, east: Array, north: Array) -> tuple[Array, Array]:
    """Copies of an outline of (ahead, to starboard) points, each turned and scaled by a vector in pixels."""
    ahead, abeam = outline.T
    return x[:, None] + np.outer(east, ahead) + np.outer(north, abeam), y[:, None] - np.outer(north, ahead) + np.outer(
        east, abeam
    )


def arrows(x: Array, y: Array, east: Array, north: Array) -> QPainterPath:
    """Centred on (x, y), with heads of one size."""
    unit = 1 / np.maximum(np.hypot(east, north), 1e-9)
    head_x, head_y = placed(
        np.array([(0, 0), (-5, 2.6), (0, 0), (-5, -2.6)]), x + east / 2, y - north / 2, east * unit, north * unit
    )
    return rows_path(np.column_stack([x - east / 2, head_x]), np.column_stack([y + north / 2, head_y]))


@lru_cache(maxsize=400)
def haloed_text(text: str, colour: str, pixels: int, bold: bool, italic: bool, pixel_ratio: float) -> QImage:
    font = chart_font(pixels, bold, italic)
    metrics = QFontMetricsF(font)
    size = (round((metrics.horizontalAdvance(text) + 8) * pixel_ratio), round((metrics.height() + 4) * pixel_ratio))
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(0)
    baseline, halo = QPointF(4, 2 + metrics.ascent()), QPainterPath()
    halo.addText(baseline, font, text)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(halo, QPen(tinted("white", 150), 3, j=Qt.PenJoinStyle.RoundJoin))
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(baseline, text)
    return image


def image_of(pixels: Array) -> QImage:
    """From rows of premultiplied ARGB."""
    pixels = np.ascontiguousarray(pixels)
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_ARGB32_Premultiplied).copy()


def card(painter: QPainter, rect: QRectF) -> None:
    """A backing for a legend or a title."""
    painter.fillRect(rect, tinted("white", 240))
    painter.setPen(hairline(RULE))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(rect.adjusted(0.5, 0.5, -0.5, -0.5))


def write(
    painter: QPainter,
    x: float,
    y: float,
    text: str,
    pixels: int = 12,
    colour: str = INK,
    bold: bool = False,
    anchor: float = 0,
) -> None:
    """On the baseline `y`; `anchor` is 0 to start at `x`, 0.5 to centre there and 1 to end there."""
    painter.setFont(chart_font(pixels, bold))
    painter.setPen(QColor(colour))
    painter.drawText(QPointF(x - (anchor and anchor * text_width(text, pixels, bold)), y), text)


@lru_cache(maxsize=400)
def text_width(text: str, pixels: int = 12, bold: bool = False) -> float:
    return QFontMetricsF(chart_font(pixels, bold)).horizontalAdvance(text)
