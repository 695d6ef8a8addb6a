"""Place names and docks. Names that would collide give way by rank."""

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import hairline, haloed_size, write_haloed
from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import INK, WATER_NAMES
from simcore.waterway.per_chart import once_per_chart
from simcore.waterway.waterway import Geography

# The pixels to a mile from which each rank is shown.
_FROM_SCALE = {1: 0, 2: 4, 3: 12, 4: 30, 5: 150}
_COLOURS = {"town": INK, "water": WATER_NAMES, "island": "#7d7355", "refinery": "#7a2e00", "dock": INK}
_MOST_NAMES = 60


class PlacesLayer:
    state = None

    def __init__(self, geography: Geography) -> None:
        self._places = sorted(geography.places, key=lambda place: place.rank)
        self._xy = geography.projection.points([(place.lon, place.lat) for place in self._places])
        # A name goes on the landward side, off the traffic.
        offsets = np.array([1.0, 2.0, 4.0])
        self._land = land = shapely.multipolygons(geography.land)
        shapely.prepare(land)
        west, east = (
            shapely.contains_xy(land, self._xy[:, :1] + side * offsets, self._xy[:, 1:]).sum(axis=1) for side in (-1, 1)
        )
        self._goes_left = west > east
        self._from_scale = np.array([_FROM_SCALE[min(max(place.rank, 1), 5)] for place in self._places])

    def is_on_land(self, x: float, y: float) -> bool:
        return bool(shapely.contains_xy(self._land, x, y))

    def paint(self, painter: QPainter, frame: Frame) -> None:
        x, y = frame.to_screen(*self._xy.T)
        above, below = (QRectF(0, top, frame.width, 50) for top in (-50, frame.height - 18))
        taken = [above, below, *frame.cards]
        for index in np.flatnonzero(frame.shows(x, y) & (self._from_scale <= frame.pixels_per_nmi))[:_MOST_NAMES]:
            place, at = self._places[index], QPointF(round(x[index]), round(y[index]))
            colour, is_area = _COLOURS[place.kind], place.kind in ("water", "island")
            pixels = 14 if place.rank == 1 and place.kind != "refinery" else 12
            style = (pixels, place.kind == "refinery", is_area)
            width, height = haloed_size(place.name, *style)
            if not is_area and place.kind != "town":
                # Hollow, since the worst cells lie at docks, and a solid square would pass for one.
                painter.setPen(hairline(colour, width=1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(at, 4, 4)
            side = -width - 3 if self._goes_left[index] else 3
            corners = [(-width / 2, -height / 2)] if is_area else [(side, -height / 2), (side, 1), (side, -height)]
            for left, top in corners:
                rect = QRectF(at.x() + round(left), at.y() + round(top), width, height)
                if is_area:
                    rect.moveLeft(min(max(rect.left(), 0), frame.width - width))
                elif rect.left() < 0 or rect.right() > frame.width:
                    rect.moveLeft(2 * at.x() - rect.right())
                if not any(map(rect.adjusted(2, 3, -2, -3).intersects, taken)):
                    write_haloed(painter, frame, rect.topLeft(), place.name, colour, *style)
                    if place.kind == "town":
                        painter.fillRect(QRectF(at.x() - 2, at.y() - 2, 4, 4), QColor(colour))
                    taken.append(rect)
                    break


places_of = once_per_chart(PlacesLayer)
