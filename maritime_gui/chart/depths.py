"""Depth tints and contours like a nautical chart's, and the water that is too shallow for one ship."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from maritime_gui.chart.drawing import clear_image, image_of
from maritime_gui.chart.key import KeyEntry, square_entry
from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import SEA
from simcore.waterway.depths import Depths

TOO_SHALLOW = "#f4c9c4"
# Each band's greatest depth in metres, and its tint.
_BANDS = ((0, "#cfdcb8"), (5, "#bad9ed"), (10, "#c9e1f1"), (20, "#d8eaf4"), (50, SEA))
_CONTOUR = "#a9c6d9"
# A depth is held in one byte, as steps from a little above the datum.
_STEPS_PER_M, _DRY_STEPS, _UNKNOWN = 4, 8, 255
_FROM_PIXELS_PER_CELL = 0.9


class DepthTints:
    def __init__(self, depths: Depths) -> None:
        self._depths = depths

    @property
    def key(self) -> list[KeyEntry]:
        return [square_entry(f"Under {metres} m" if metres else "Dries", tint) for metres, tint in _BANDS[:-1]]

    @cached_property
    def _steps(self) -> QImage:
        steps = np.clip(self._depths.rows[::-1] * _STEPS_PER_M + _DRY_STEPS, 0, _UNKNOWN - 1)
        pixels = np.ascontiguousarray(np.nan_to_num(steps, copy=False, nan=_UNKNOWN), np.uint8)
        height, width = pixels.shape
        image = QImage(pixels.data, width, height, width, QImage.Format.Format_Indexed8).copy()
        image.setColorTable([0xFF000000 | step for step in range(_UNKNOWN)] + [0])
        return image

    def paint(self, painter: QPainter, frame: Frame, too_shallow_m: float | None) -> None:
        """The depths are stretched smoothly to the frame first, so that the bands' edges are curves and not steps."""
        stretched = clear_image(frame.width, frame.height, min(frame.pixel_ratio, 2))
        with QPainter(stretched) as own:
            own.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            own.drawImage(frame.rect(self._depths.grid.bounds), self._steps)
        pixels = np.frombuffer(stretched.constBits(), np.uint32).reshape(stretched.height(), -1)
        is_known, steps = pixels >= 0xFF000000, pixels.astype(np.uint8)
        depth_m = (np.arange(256) + 0.5 - _DRY_STEPS) / _STEPS_PER_M
        band = np.searchsorted([metres for metres, _ in _BANDS], depth_m).astype(np.uint8)
        tints = np.array([QColor(tint).rgba() for _, tint in (*_BANDS, _BANDS[-1])], np.uint32)[band]
        if too_shallow_m is not None:
            tints[depth_m < too_shallow_m] = QColor(TOO_SHALLOW).rgba()
        picture = tints[steps]
        if frame.pixels_per_nmi * self._depths.grid.cell_nmi >= _FROM_PIXELS_PER_CELL:
            bands = band[steps]
            is_edge = (bands[1:, 1:] != bands[:-1, 1:]) | (bands[1:, 1:] != bands[1:, :-1])
            picture[1:, 1:][is_edge & is_known[:-1, 1:] & is_known[1:, :-1]] = QColor(_CONTOUR).rgba()
        picture *= is_known
        painter.drawImage(QRectF(QPointF(), stretched.deviceIndependentSize()), image_of(picture))
