"""Place names and docks. Names that would collide give way by rank."""

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import haloed_text
from maritime_gui.chart.view import Frame
from maritime_gui.theme import INK, WATER_NAMES
from simcore.waterway.waterway import Geography

# The pixels to a mile from which each rank is shown.
_FROM_SCALE = {1: 0, 2: 4, 3: 12, 4: 30, 5: 150}
_COLOURS = {"town": INK, "water": WATER_NAMES, "island": "#7d7355", "refinery": "#7a2e00", "dock": INK}
_MOST_NAMES = 60


class PlacesLayer:
    def __init__(self, geography: Geography) -> None:
        self._places = sorted(geography.places, key=lambda place: place.rank)
        self._xy = geography.projection.points([(place.lon, place.lat) for place in self._places])
        # A name goes on the landward side, off the traffic.
        offsets = np.array([1.0, 2.0, 4.0])
        land = shapely.multipolygons(geography.land)
        shapely.prepare(land)
        west, east = (
            shapely.contains_xy(land, self._xy[:, :1] + side * offsets, self._xy[:, 1:]).sum(axis=1) for side in (-1, 1)
        )
        self._goes_left = west > east
        self._from_scale = np.array([_FROM_SCALE[min(max(place.rank, 1), 5)] for place in self._places])

    def paint(self, painter: QPainter, frame: Frame) -> None:
        x, y = frame.to_screen(*self._xy.T)
        taken: list[QRectF] = []
        for index in np.flatnonzero(frame.shows(x, y) & (self._from_scale <= frame.pixels_per_nmi))[:_MOST_NAMES]:
            place, at = self._places[index], QPointF(round(x[index]), round(y[index]))
            colour, is_area = _COLOURS[place.kind], place.kind in ("water", "island")
            pixels = 14 if place.rank == 1 and place.kind != "refinery" else 12
            image = haloed_text(place.name, colour, pixels, place.kind == "refinery", is_area, frame.pixel_ratio)
            width, height = image.width() / frame.pixel_ratio, image.height() / frame.pixel_ratio
            if not is_area:
                half = 2 if place.kind == "town" else 3.5
                painter.fillRect(QRectF(at.x() - half, at.y() - half, 2 * half, 2 * half), QColor(colour))
            side = -width - 3 if self._goes_left[index] else 3
            corners = [(-width / 2, -height / 2)] if is_area else [(side, -height / 2), (side, 1), (side, -height)]
            for left, top in corners:
                rect = QRectF(at.x() + round(left), at.y() + round(top), width, height)
                if not any(rect.adjusted(2, 3, -2, -3).intersects(other) for other in taken):
                    painter.drawImage(rect.topLeft(), image)
                    taken.append(rect)
                    break
