"""The land and the slow layers over it, kept as one picture for as long as none of them changes."""

from itertools import takewhile
from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

from maritime_gui.chart.drawing import opaque_image
from maritime_gui.chart.land import LandLayer
from maritime_gui.chart.view import Frame, Layer


class Backdrop:
    def __init__(self) -> None:
        self._requested: object = None
        self._drawn: object = None
        self._was_new = False
        self._image = QImage()

    def paint(self, painter: QPainter, frame: Frame, land: LandLayer, layers: list[Layer]) -> int:
        """The land and the lowest layers that have a `state`. Returns how many layers that is."""
        slow: list[Any] = list(takewhile(lambda layer: hasattr(layer, "state"), layers))
        requested = (frame, frame.cards, land, land.state, [(layer, layer.state) for layer in slow])
        is_new = requested != self._requested
        # What changes with every frame would never be drawn from the picture.
        keeps_changing, self._was_new, self._requested = is_new and self._was_new, is_new, requested
        if keeps_changing or land.is_rough or not slow:
            self._drawn = None
            land.paint(painter, frame)
            return 0
        if requested != self._drawn:
            self._drawn, self._image = (
                requested,
                opaque_image(frame.width, frame.height, frame.pixel_ratio, self._image),
            )
            with QPainter(self._image) as own:
                land.paint(own, frame)
                for layer in slow:
                    own.setRenderHint(QPainter.RenderHint.Antialiasing)
                    layer.paint(own, frame)
        painter.drawImage(QPointF(), self._image)
        return len(slow)
