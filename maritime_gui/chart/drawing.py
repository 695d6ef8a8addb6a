"""Drawing many shapes in one call, and text that stays legible on a chart."""

import math
import re
from functools import lru_cache
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import INK, RULE, chart_font, tinted
from simcore.arrays import Array

_PIECE_POINTS = 200
_PIECE_ROWS = 8
_THINNED_FROM_POINTS, _UNSEEN_PIXELS = 1500, 0.03
_HALO = QPen(tinted("white", 205), 3, j=Qt.PenJoinStyle.RoundJoin)
# Qt writes a translucent line into a PDF as its outline, which would be half of a chart's size.
_VECTOR_HALO = QPen(QColor("#faf8f0"), 1.8, j=Qt.PenJoinStyle.RoundJoin)
# An element of a QPainterPath as QDataStream holds it.
_ELEMENT = np.dtype([("is_line", ">i4"), ("x", ">f8"), ("y", ">f8")])


def hairline(colour: QColor | str, style: Qt.PenStyle = Qt.PenStyle.SolidLine, width: float = 1.0) -> QPen:
    """Pens one pixel wide are by far the quickest. It is not cosmetic, so it keeps its weight at any resolution."""
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)


def path_of(x: Array, y: Array, part: Array) -> QPainterPath:
    """A line through each run of points with the same `part`. pyqtgraph would do it, but is slow to load."""
    path = QPainterPath()
    if len(x) > 1:
        elements = np.zeros(len(x), _ELEMENT)
        elements["is_line"][1:], elements["x"], elements["y"] = part[1:] == part[:-1], x, y
        # The count comes first; where the last subpath starts and the fill rule come last.
        stored = QByteArray(len(x).to_bytes(4, "big") + elements.tobytes() + bytes(8))
        QDataStream(stored) >> path
    return path


def thinned(frame: Frame, x: Array, y: Array, part: Array) -> tuple[Array, Array, Array]:
    """Many lines, without the points that lie on the way between their neighbours, to within 0.1 of a pixel."""
    for _ in range(3 if len(x) > _THINNED_FROM_POINTS and not frame.is_vector else 0):
        # Every other point at a time, so that each is judged between two that stay.
        (xa, ya, first), (xb, yb, _), (xc, yc, last) = ((x[s], y[s], part[s]) for s in np.s_[:-2:2, 1:-1:2, 2::2])
        east, north, on_east, on_north = xb - xa, yb - ya, xc - xb, yc - yb
        is_straight = (east * on_north - north * on_east) ** 2 <= (_UNSEEN_PIXELS / frame.pixel_ratio) ** 2 * (
            (xc - xa) ** 2 + (yc - ya) ** 2
        )
        kept = np.ones(len(x), bool)
        kept[1:-1:2] = ~(is_straight & (first == last) & (east * on_east + north * on_north >= 0))
        x, y, part = x[kept], y[kept], part[kept]
    return x, y, part


def stroke_lines(painter: QPainter, frame: Frame, x: Array, y: Array, part: Array, pen: QPen) -> None:
    """`path_of`, stroked. A wide pen's time grows with the square of a path's length, so it is given short pieces."""
    piece = max(len(x), 1) if frame.pixel_ratio <= 1 or frame.is_vector else _PIECE_POINTS
    for first in range(0, len(x), piece):
        own = slice(first, first + piece + 1)
        painter.strokePath(path_of(x[own], y[own], part[own]), pen)


def rows_path(x: Array, y: Array) -> QPainterPath:
    """A line along each row, leaving out NaN."""
    kept = ~np.isnan(x)
    return path_of(x[kept], y[kept], np.nonzero(kept)[0])


def stroke_rows(painter: QPainter, frame: Frame, x: Array, y: Array, pen: QPen) -> None:
    """`rows_path`, stroked with a wide pen, a few rows at a time for the same reason. In a hurry it is thin."""
    kept = ~np.isnan(x)
    lines = thinned(frame, x[kept], y[kept], np.nonzero(kept)[0])
    if frame.is_hurried:
        stroke_lines(painter, frame, *lines, hairline(pen.color(), pen.style()))
        return
    firsts = np.searchsorted(lines[2], [] if frame.is_vector else np.arange(_PIECE_ROWS, len(x), _PIECE_ROWS))
    for first, end in pairwise([0, *firsts.tolist(), len(lines[0])]):
        painter.strokePath(path_of(*(each[first:end] for each in lines)), pen)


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


def scalable_font(pixels: int, bold: bool = False, italic: bool = False) -> QFont:
    """Not fitted to the pixels, so that its letters keep their spacing when it is enlarged."""
    font = chart_font(pixels, bold, italic)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=400)
def haloed_size(text: str, pixels: int, bold: bool = False, italic: bool = False) -> tuple[float, float]:
    metrics = QFontMetricsF(scalable_font(pixels, bold, italic))
    return metrics.horizontalAdvance(text) + 8, metrics.height() + 4


def _paint_haloed(painter: QPainter, corner: QPointF, text: str, colour: str, font: QFont, pen: QPen) -> None:
    baseline, halo = corner + QPointF(4, 2 + QFontMetricsF(font).ascent()), QPainterPath()
    halo.addText(baseline, font, text)
    painter.strokePath(halo, pen)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(baseline, text)


@lru_cache(maxsize=400)
def haloed_text(text: str, colour: str, pixels: int, bold: bool, italic: bool, pixel_ratio: float) -> QImage:
    image = clear_image(*haloed_size(text, pixels, bold, italic), pixel_ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint_haloed(painter, QPointF(), text, colour, scalable_font(pixels, bold, italic), _HALO)
    return image


def write_haloed(
    painter: QPainter,
    frame: Frame,
    corner: QPointF,
    text: str,
    colour: str,
    pixels: int,
    bold: bool = False,
    italic: bool = False,
) -> None:
    """From its top left corner."""
    if frame.is_vector:
        _paint_haloed(painter, corner, text, colour, scalable_font(pixels, bold, italic), _VECTOR_HALO)
    else:
        painter.drawImage(corner.toPoint(), haloed_text(text, colour, pixels, bold, italic, frame.pixel_ratio))


def clear_image(width: float, height: float, pixel_ratio: float) -> QImage:
    image = QImage(
        math.ceil(width * pixel_ratio), math.ceil(height * pixel_ratio), QImage.Format.Format_ARGB32_Premultiplied
    )
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(0)
    return image


def opaque_image(width: float, height: float, pixel_ratio: float, spare: QImage | None = None) -> QImage:
    """Yet to be filled. It is the spare one, if that has the size."""
    size = QSize(math.ceil(width * pixel_ratio), math.ceil(height * pixel_ratio))
    image = spare if spare is not None and spare.size() == size else QImage(size, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(pixel_ratio)
    return image


def draw_squares(painter: QPainter, frame: Frame, target: QRectF, image: QImage) -> None:
    """An image whose pixels are squares with sharp edges. A viewer of SVG or PDF would blur a small one."""
    if frame.is_vector:
        shown = target.intersected(QRectF(0, 0, frame.width, frame.height))
        if shown.isEmpty():
            return
        fine = clear_image(shown.width(), shown.height(), frame.pixel_ratio)
        with QPainter(fine) as fine_painter:
            fine_painter.drawImage(target.translated(-shown.topLeft()), image)
        target, image = QRectF(shown.topLeft(), fine.deviceIndependentSize()), fine
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.drawImage(target, image)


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
    painter.setFont(scalable_font(pixels, bold))
    painter.setPen(QColor(colour))
    painter.drawText(QPointF(x - (anchor and anchor * text_width(text, pixels, bold)), y), text)


@lru_cache(maxsize=4000)
def text_width(text: str, pixels: int = 12, bold: bool = False) -> float:
    return QFontMetricsF(scalable_font(pixels, bold)).horizontalAdvance(text)


def wrapped(text: str, width: float, pixels: int = 12, bold: bool = False) -> list[str]:
    """Its lines. A word is broken only at a hyphen, or if it is wider than a line."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in re.split(r"(?<= )|(?<=[^\W\d]-)", paragraph):
            if line and text_width((line + word).rstrip(), pixels, bold) > width:
                lines.append(line.rstrip())
                line = ""
            line += word
            while len(line) > 1 and text_width(line.rstrip(), pixels, bold) > width:
                fits = next(n for n in range(1, len(line)) if text_width(line[: n + 1], pixels, bold) > width)
                lines.append(line[:fits])
                line = line[fits:]
        lines.append(line.rstrip())
    return lines
