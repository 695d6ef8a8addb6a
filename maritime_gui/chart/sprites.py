"""Thousands of small symbols in one call, each copied from a picture of it that is drawn once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPixmap

from simcore.arrays import Array

LARGEST_PIXELS = 30
_SIZE_STEP_PIXELS, _HEADINGS = 2, 32
_SIZES = LARGEST_PIXELS // _SIZE_STEP_PIXELS + 1
_SQUARE_PIXELS, _SQUARES_ACROSS = 38, 40
# Paints a kind of symbol about the origin, turned and scaled by a vector (east, north) in pixels.
Symbol = Callable[[QPainter, int, float, float], None]


class Sprites:
    """For the window's thread alone, as a pixmap is."""

    def __init__(self, symbol: Symbol, kinds: int, pixel_ratio: float) -> None:
        self.pixel_ratio, self._symbol = pixel_ratio, symbol
        self._side = 2 * math.ceil(_SQUARE_PIXELS * pixel_ratio / 2)
        self._square_of = np.empty(kinds * _SIZES * _HEADINGS, int)
        self._clear(_SQUARES_ACROSS)

    def _clear(self, across: int) -> None:
        self._across, self._sheet = across, QPixmap(across * self._side, across * self._side)
        self._sheet.fill(Qt.GlobalColor.transparent)
        self._square_of[:] = -1

    def paint(self, painter: QPainter, kind: Array, x: Array, y: Array, east: Array, north: Array) -> None:
        """In the order given. None is longer than `LARGEST_PIXELS`."""
        size = np.rint(np.hypot(east, north) / _SIZE_STEP_PIXELS).astype(int)
        heading = np.rint(np.arctan2(east, north) * _HEADINGS / math.tau).astype(int) % _HEADINGS
        sprite = (kind * _SIZES + size) * _HEADINGS + heading
        self._draw_missing(sprite)
        row, column = np.divmod(self._square_of[sprite], self._across)
        # The middle is cut to the symbol's size, since each pixel of it is blended.
        cut = 2 * np.minimum(np.ceil((0.6 * _SIZE_STEP_PIXELS * size + 1) * self.pixel_ratio), self._side // 2)
        left, top = ((place + 0.5) * self._side - cut / 2 for place in (column, row))
        x, y = (np.rint(each * self.pixel_ratio) / self.pixel_ratio for each in (x, y))
        scale, ones = np.full(len(x), 1 / self.pixel_ratio), np.ones(len(x))
        # The fields of a QPainter.PixmapFragment, whose last two are its rotation and its opacity.
        fragments = np.column_stack([x, y, left, top, cut, cut, scale, scale, 0 * ones, ones])
        first: Any = shiboken6.wrapInstance(fragments.ctypes.data, QPainter.PixmapFragment)
        painter.drawPixmapFragments(first, len(fragments), self._sheet)

    def _draw_missing(self, sprites: Array) -> None:
        missing = np.unique(sprites[self._square_of[sprites] < 0])
        if not len(missing):
            return
        if self._square_of.max() + len(missing) >= self._across**2:
            missing = np.unique(sprites)
            self._clear(max(self._across, math.isqrt(2 * len(missing))))
        self._square_of[missing] = self._square_of.max() + 1 + np.arange(len(missing))
        with QPainter(self._sheet) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for sprite in missing.tolist():
                row, column = divmod(int(self._square_of[sprite]), self._across)
                kind, size = divmod(sprite // _HEADINGS, _SIZES)
                angle, pixels = sprite % _HEADINGS * math.tau / _HEADINGS, size * _SIZE_STEP_PIXELS
                painter.resetTransform()
                painter.translate((column + 0.5) * self._side, (row + 0.5) * self._side)
                painter.scale(self.pixel_ratio, self.pixel_ratio)
                self._symbol(painter, kind, pixels * math.sin(angle), pixels * math.cos(angle))
