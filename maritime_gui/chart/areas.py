"""Outlines on the water: zones, and the areas of measures."""

from collections.abc import Iterable, Iterator

import shapely
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter
from shapely.geometry.base import BaseGeometry

from maritime_gui.chart.drawing import hairline, haloed_size, path_of, write_haloed
from maritime_gui.chart.key import line_entry
from maritime_gui.chart.view import Frame
from simcore.risk.rescue import RescueTug
from simcore.study.settings import AnyMeasure
from simcore.waterway.outlines import polygons_in
from simcore.waterway.waterway import Geography

_STATION_NMI = 0.5


def outlines_of(measures: Iterable[AnyMeasure], geography: Geography) -> Iterator[tuple[str, BaseGeometry]]:
    """Where each measure holds: its area, its route, or a ring round its station."""
    for measure in measures:
        if isinstance(measure, RescueTug):
            yield measure.name, shapely.Point(geography.projection.to_xy(*measure.station)).buffer(_STATION_NMI)
        if hasattr(measure, "area") and not measure.area.is_everywhere:
            yield measure.name, geography.outline(measure.area)
        if hasattr(measure, "route"):
            yield (
                "" if hasattr(measure, "area") else measure.name,
                shapely.LineString(geography.projection.points(measure.route)),
            )


class AreasLayer:
    def __init__(self, colour: str, meaning: str = "Zones") -> None:
        self._colour, self._meaning = colour, meaning
        self.set_areas([])

    def set_areas(self, areas: Iterable[tuple[str, BaseGeometry]]) -> None:
        areas = [(name, outline) for name, outline in areas if not outline.is_empty]
        self._names = [(name, outline.representative_point()) for name, outline in areas if name]
        self.state = areas
        self.key = [line_entry(self._meaning, self._colour, Qt.PenStyle.DashLine)] if areas else []
        rings = shapely.get_rings(polygons_in([outline for _, outline in areas] or shapely.Polygon()))
        routes = [outline for _, outline in areas if isinstance(outline, shapely.LineString)]
        self._points, self._ring = shapely.get_coordinates([*rings, *routes], return_index=True)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.strokePath(
            path_of(*frame.to_screen(*self._points.T), self._ring), hairline(self._colour, Qt.PenStyle.DashLine)
        )
        for name, point in self._names if frame.pixels_per_nmi > 12 else ():
            corner = frame.point(point.x, point.y) + QPointF(-haloed_size(name, 11)[0] / 2, 10)
            write_haloed(painter, frame, corner, name, self._colour, 11)
