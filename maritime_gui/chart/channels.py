"""Rivers and channels that the chart lacks, and that the ships' tracks have opened."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import draw_squares, image_of
from maritime_gui.chart.key import KeyEntry, square_entry
from maritime_gui.chart.view import Frame
from simcore.arrays import Floats
from simcore.counting.channels import CELL_NMI, Channels

_PROVED = "#d3ecec"


class ChannelsLayer:
    def __init__(self) -> None:
        self._channels: Channels | None = None
        self._xy: tuple[Floats, Floats] = np.empty(0), np.empty(0)

    def set_channels(self, channels: Channels) -> None:
        if self._channels is None or channels.draught_m is not self._channels.draught_m:
            self._channels, self._xy = channels, channels.sailed_cells()[:2] if len(channels.draught_m) else self._xy

    @property
    def state(self) -> object:
        return len(self._xy[0])

    @property
    def key(self) -> list[KeyEntry]:
        return [square_entry("Water that only tracks prove", _PROVED)] if len(self._xy[0]) else []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if not len(self._xy[0]) or self._channels is None:
            return
        # The squares are whole cells of the channels, and at least a pixel wide.
        side = CELL_NMI * np.ceil(1 / (CELL_NMI * frame.pixels_per_nmi))
        tiles, (west, south, east, north) = self._channels.tiles, frame.box
        west, north = west - (west - tiles.west) % side, north + (tiles.south - north) % side
        picture = np.zeros((int((north - south) / side) + 1, int((east - west) / side) + 1), np.uint32)
        column, row = (self._xy[0] - west) / side, (north - self._xy[1]) / side
        shown = (column >= 0) & (column < picture.shape[1]) & (row >= 0) & (row < picture.shape[0])
        picture[row[shown].astype(int), column[shown].astype(int)] = QColor(_PROVED).rgba()
        height, width = np.multiply(picture.shape, side * frame.pixels_per_nmi).tolist()
        corner = frame.point(west, north)
        draw_squares(painter, frame, QRectF(corner.x(), corner.y(), width, height), image_of(picture))
