"""Sea and land, drawn once and reused until the view leaves the picture."""

from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from maritime_gui.chart.depths import DepthTints
from maritime_gui.chart.drawing import hairline, opaque_image, path_of, stroke_lines
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.view import Box, Frame
from maritime_gui.widgets.theme import COAST, LAND, SEA, UNCHARTED, tinted
from simcore.arrays import Array
from simcore.waterway.per_chart import once_per_chart
from simcore.waterway.waterway import Geography

_MARGIN_PIXELS = 240
_VECTOR_STEPS = 8
_BASEMAP_OPACITY = 0.7
_LARGE_CELL_PIXELS = 14


class _Coast:
    def __init__(self, geography: Geography) -> None:
        self._points, self._ring = shapely.get_coordinates(shapely.get_rings(geography.land), return_index=True)

    def shown(self, frame: Frame) -> tuple[Array, Array, Array]:
        """Without the points that share a pixel with the last, or lie in a run on one side off the picture."""
        x, y = frame.to_screen(*self._points.T)
        side = (x > -2).astype(int) + (x > frame.width + 2) + 3 * ((y > -2).astype(int) + (y > frame.height + 2))
        fine = frame.pixel_ratio
        ends = (np.diff(self._ring, prepend=-1) != 0) | (np.diff(self._ring, append=-1) != 0)
        changes_side = (side != np.roll(side, 1)) | (side != np.roll(side, -1))
        moves = (np.diff(np.rint(x * fine), prepend=0) != 0) | (np.diff(np.rint(y * fine), prepend=0) != 0)
        kept = ends | changes_side | (moves & (side == 4))
        return x[kept], y[kept], self._ring[kept]


_coast_of = once_per_chart(_Coast)
_tints_of = once_per_chart(lambda geography: DepthTints(geography.depths) if geography.depths else None)


class LandOverCellsLayer:
    """Close up, coloured cells would hide a narrow channel. This pales them where they lie on land."""

    state = None

    def __init__(self, geography: Geography) -> None:
        self._coast, self._cell_nmi = _coast_of(geography), geography.grid.cell_nmi

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._cell_nmi * frame.pixels_per_nmi >= _LARGE_CELL_PIXELS:
            coast = self._coast.shown(frame)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.fillPath(path_of(*coast), tinted(LAND, 150))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            stroke_lines(painter, frame, *coast, hairline(COAST))
            painter.restore()


class LandLayer:
    def __init__(self, geography: Geography, charted: shapely.Polygon) -> None:
        self._tints = _tints_of(geography)
        self._basemap = geography.basemap
        self._too_shallow_m: float | None = None
        self._coast = _coast_of(geography)
        self._charted = np.array(charted.exterior.coords)
        self._picture: tuple[Frame, QImage] | None = None
        self.is_rough = False
        """Whether the last drawing stretched an old picture; `sharpen` then asks for a new one."""

    @property
    def key(self) -> list[KeyEntry]:
        return self._tints.key if self._tints and not self._basemap else []

    @property
    def state(self) -> object:
        return self._too_shallow_m

    def mark_too_shallow(self, depth_m: float | None) -> None:
        """Tint the water that is shallower than this, or with None, none of it."""
        if self._tints and depth_m != self._too_shallow_m:
            self._too_shallow_m, self._picture = depth_m, None

    def sharpen(self) -> None:
        self._picture = None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if frame.is_vector:
            self._paint_afresh(painter, frame)
            return
        drawn = self._picture[0] if self._picture else None
        zoom = frame.pixels_per_nmi / drawn.pixels_per_nmi if drawn else 0
        if not (drawn and drawn.pixel_ratio == frame.pixel_ratio and 0.3 < zoom < 3 and _holds(drawn.box, frame.box)):
            self._picture, zoom = self._draw(frame), 1
        assert self._picture
        drawn, image = self._picture
        self.is_rough = abs(zoom - 1) > 1e-6
        target = frame.rect(drawn.box)
        if self.is_rough:
            painter.drawImage(target, image)
        else:
            painter.drawImage(QPointF(round(target.x()), round(target.y())), image)

    def _draw(self, frame: Frame) -> tuple[Frame, QImage]:
        frame = replace(frame, width=frame.width + 2 * _MARGIN_PIXELS, height=frame.height + 2 * _MARGIN_PIXELS)
        image = opaque_image(frame.width, frame.height, frame.pixel_ratio)
        with QPainter(image) as painter:
            self._paint_afresh(painter, frame)
        return frame, image

    def _paint_afresh(self, painter: QPainter, frame: Frame) -> None:
        coast = self._coast.shown(frame)
        # Antialiased filling is ten times slower, and the outline hides the steps.
        painter.fillRect(QRectF(0, 0, frame.width + 1, frame.height + 1), QColor(UNCHARTED))
        painter.fillPath(path_of(*frame.to_screen(*self._charted.T), np.zeros(len(self._charted))), QColor(SEA))
        if self._tints:
            self._tints.paint(painter, frame, self._too_shallow_m)
        pen = hairline(COAST, width=1 if frame.pixel_ratio <= 1 else 0.7)
        if frame.is_vector:
            # Written once, and in short numbers, the coast takes a quarter of the room in a file.
            x, y = (np.rint(_VECTOR_STEPS * each) / _VECTOR_STEPS for each in coast[:2])
            painter.setPen(pen)
            painter.setBrush(QColor(LAND))
            painter.drawPath(path_of(x, y, coast[2]))
        else:
            painter.fillPath(path_of(*coast), QColor(LAND))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            stroke_lines(painter, frame, *coast, pen)
        if self._basemap:
            rgba, box = self._basemap
            picture = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            # The study's own shore and shoals show through, since the model goes by those.
            painter.setOpacity(_BASEMAP_OPACITY)
            painter.drawImage(frame.rect(box), picture)
            painter.restore()


def _holds(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]
