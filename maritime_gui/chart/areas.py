"""Outlines on the water: zones, and the areas of measures."""

from collections.abc import Iterable

import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from shapely.geometry.base import BaseGeometry

from maritime_gui.chart.drawing import hairline, haloed_text, path_of
from maritime_gui.chart.view import Frame
from simcore.waterway.outlines import polygons_in


class AreasLayer:
    def __init__(self, colour: str) -> None:
        self._colour = colour
        self.set_areas([])

    def set_areas(self, areas: Iterable[tuple[str, BaseGeometry]]) -> None:
        areas = [(name, outline) for name, outline in areas if not outline.is_empty]
        self._names = [(name, outline.representative_point()) for name, outline in areas]
        rings = shapely.get_rings(polygons_in([outline for _, outline in areas] or shapely.Polygon()))
        self._points, self._ring = shapely.get_coordinates(rings, return_index=True)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.strokePath(
            path_of(*frame.to_screen(*self._points.T), self._ring), hairline(self._colour, Qt.PenStyle.DashLine)
        )
        for name, point in self._names if frame.pixels_per_nmi > 12 else ():
            image = haloed_text(name, self._colour, 11, False, False, frame.pixel_ratio)
            at = frame.point(point.x, point.y)
            painter.drawImage(round(at.x() - image.width() / frame.pixel_ratio / 2), round(at.y() + 10), image)
