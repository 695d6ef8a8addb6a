"""Things that stand at one place: structures, recorded accidents, and the worst places of a result."""

from collections.abc import Sequence

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import hairline, path_of, write, write_haloed
from maritime_gui.chart.key import KeyEntry, square_entry
from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import ACCENT, INK
from simcore.arrays import Floats, Mask
from simcore.risk.hot_spots import HotSpot
from simcore.waterway.outlines import polygons_in
from simcore.waterway.projection import Projection
from simcore.waterway.structures import Structure

_BADGE_PIXELS, _LEAST_RING_PIXELS = 10, 11
_MOST_NAMED = 12


class StructuresLayer:
    def __init__(self, projection: Projection, structures: Sequence[Structure] = ()) -> None:
        self._projection = projection
        self.set_structures(structures)

    def set_structures(self, structures: Sequence[Structure]) -> None:
        self.state = tuple(structures)
        self.key = [square_entry("Structure", INK)] if structures else []
        outlines = [structure.footprint(self._projection) for structure in structures]
        rings = shapely.get_rings(polygons_in(outlines or shapely.Polygon()))
        self._points, self._ring = shapely.get_coordinates(rings, return_index=True)
        self._centres = shapely.get_coordinates([outline.representative_point() for outline in outlines])

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if not self.state:
            return
        painter.setPen(hairline(INK, width=1.5))
        painter.setBrush(QColor(INK))
        painter.drawPath(path_of(*frame.to_screen(*self._points.T), self._ring))
        x, y = frame.to_screen(*self._centres.T)
        shown = np.flatnonzero(frame.shows(x, y)).tolist()
        for index in shown:
            painter.fillRect(QRectF(x[index] - 2, y[index] - 2, 4, 4), QColor(INK))
        taken: list[QPointF] = []
        for name, index in (
            {self.state[index].name: index for index in shown}.items() if len(shown) <= _MOST_NAMED else ()
        ):
            corner = QPointF(x[index] + 3, y[index] - 9)
            if all(abs(corner.y() - other.y()) > 14 or abs(corner.x() - other.x()) > 110 for other in taken):
                write_haloed(painter, frame, corner, name, INK, 11)
                taken.append(corner)


def _accident(painter: QPainter, x: float, y: float, is_hit: bool) -> None:
    painter.setPen(hairline("white" if is_hit else INK))
    painter.setBrush(QColor(INK if is_hit else "white"))
    painter.drawEllipse(QPointF(x, y), 3 + 0.4 * is_hit, 3 + 0.4 * is_hit)


class AccidentsLayer:
    def __init__(self, x: Floats, y: Floats, is_hit: Mask) -> None:
        self._x, self._y, self._is_hit = x, y, is_hit
        self.key = [
            KeyEntry("Recorded accident in the model's worst water", lambda p, x, y: _accident(p, x, y, True)),
            KeyEntry("Elsewhere", lambda p, x, y: _accident(p, x, y, False)),
        ]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        x, y = frame.to_screen(self._x, self._y)
        for index in np.flatnonzero(frame.shows(x, y)):
            _accident(painter, x[index], y[index], bool(self._is_hit[index]))


class HotSpotsLayer:
    """Each place is ringed, and its number stands outside the ring, so that it hides none of the worst cells."""

    def __init__(self, spots: Sequence[HotSpot]) -> None:
        self._spots = spots
        self.chosen: int | None = None

    def _placed(self, frame: Frame) -> list[tuple[QPointF, float, QPointF]]:
        """The centre and the radius of each ring, and the centre of its number."""
        x, y = frame.to_screen(*np.array([(spot.x, spot.y) for spot in self._spots]).reshape(-1, 2).T)
        radii = [max(spot.radius_nmi * frame.pixels_per_nmi, _LEAST_RING_PIXELS) for spot in self._spots]
        taken, placed = [(complex(*xy), radius) for *xy, radius in zip(x, y, radii, strict=True)], []
        ways = np.exp(1j * np.radians([-45, -135, 45, 135, 0, 180, -90, 90]))
        for own, (centre, radius) in enumerate(list(taken)):
            tries = centre + (radius + _BADGE_PIXELS) * ways
            gaps = [np.abs(tries - other) - reach for index, (other, reach) in enumerate(taken) if index != own]
            badge = tries[np.min([*gaps, np.full(len(ways), _BADGE_PIXELS + 1)], axis=0).argmax()]
            taken.append((badge, _BADGE_PIXELS))
            placed.append((QPointF(centre.real, centre.imag), radius, QPointF(badge.real, badge.imag)))
        return placed

    def cards(self, frame: Frame) -> list[QRectF]:
        size = _BADGE_PIXELS
        return [QRectF(at.x() - size, at.y() - size, 2 * size, 2 * size) for _, _, at in self._placed(frame)]

    def spot_at(self, frame: Frame, point: QPointF) -> int | None:
        for index, (centre, radius, badge) in enumerate(self._placed(frame)):
            if (point - badge).manhattanLength() <= 1.5 * _BADGE_PIXELS or (point - centre).manhattanLength() <= radius:
                return index
        return None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for index, (centre, radius, badge) in reversed(list(enumerate(self._placed(frame)))):
            colour = ACCENT if index == self.chosen else INK
            painter.setPen(hairline(colour, width=2.4 if index == self.chosen else 1.2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(centre, radius, radius)
            painter.setPen(hairline("white", width=1.5))
            painter.setBrush(QColor(colour))
            painter.drawEllipse(badge, _BADGE_PIXELS, _BADGE_PIXELS)
            write(painter, badge.x(), badge.y() + 4.5, str(index + 1), 12, "white", bold=True, anchor=0.5)
