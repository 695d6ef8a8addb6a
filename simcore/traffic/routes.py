"""Routes for modelled traffic, and the room that ships have to scatter about them."""

import itertools
from dataclasses import dataclass
from functools import cache, partial
from typing import Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from simcore.arrays import Array, distances_along, ranges
from simcore.errors import InputError
from simcore.parameters import Settings
from simcore.waterway.outlines import coast_tree, edges_of, is_inside
from simcore.waterway.projection import LonLat
from simcore.waterway.waterway import Geography

_LONGEST_LEG_NMI = 3.0
_BERTHING_MARKS_NMI = (0.15, 0.5, 1.0, 1.8)
# Less than all of the way to the land, so that no scattered track can touch it.
_USABLE_CLEARANCE = 0.6
# How fast the scatter may widen along a route, so that it bends no course by more than 5 degrees.
_WIDENING = 0.08
# Legs that differ only by rounding are one.
_LEG_DECIMALS = 11


class Route(Settings):
    points: tuple[LonLat, ...] = Field(min_length=2)
    half_width_nmi: float = Field(0.2, ge=0, le=10)
    two_way: bool = False
    """Ships keep to the starboard half of a two-way route."""
    speed_limits_kn: tuple[float, ...] = ()
    """One for each point; 0 is no limit."""
    from_dock: bool = False
    to_dock: bool = False

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.speed_limits_kn and (len(self.speed_limits_kn) != len(self.points) or min(self.speed_limits_kn) < 0):
            raise ValueError("speed_limits_kn needs one speed, 0 or more, for each point")
        if len(set(self.points)) < 2:
            raise ValueError("a route needs two different points")
        return self

    def limits_for(self, points: tuple[tuple[float, float], ...]) -> tuple[float, ...]:
        """The speed limits of an edited route: each point takes that of the nearest old one."""
        if not self.speed_limits_kn:
            return ()
        return tuple(self.speed_limits_kn[np.hypot(*(np.array(self.points) - point).T).argmin()] for point in points)

    def reversed(self) -> "Route":
        flipped = {"points": self.points[::-1], "speed_limits_kn": self.speed_limits_kn[::-1]}
        return self.model_copy(update={**flipped, "from_dock": self.to_dock, "to_dock": self.from_dock})


@dataclass(frozen=True)
class Passage:
    """Routes joined end to end, as arrays by point."""

    xy: Array
    to_port_limit: Array
    to_starboard_limit: Array
    """With `to_port_limit`: the offsets between which tracks lie."""
    speed_limit_kn: Array
    to_nearest_dock_nmi: Array
    from_dock: bool
    to_dock: bool


class Pilotage:
    """Lays out passages on one chart."""

    def __init__(self, geography: Geography) -> None:
        self._projection, self._bounds = geography.projection, geography.grid.bounds
        self._is_on_land = cache(partial(is_inside, np.asfortranarray(edges_of(geography.land))))
        self._points_of = cache(lambda points: self._projection.points(points).tolist())
        self._clearances: dict[tuple[object, object], float] = {}
        self._passages: dict[tuple[Route, ...], Passage] = {}
        self._coast = coast_tree(geography.land)

    def passage(self, routes: tuple[Route, ...], owner: str) -> Passage:
        if routes not in self._passages:
            self._passages[routes] = self._lay_out(routes, owner)
        return self._passages[routes]

    def _lay_out(self, routes: tuple[Route, ...], owner: str) -> Passage:
        waypoints = self._waypoints(routes)
        along = distances_along(waypoints[:, :2])
        from_dock, to_dock = routes[0].from_dock, routes[-1].to_dock
        marks = _marks(along, from_dock, to_dock)
        x, y, half_width, two_way, pace = (np.interp(marks, along, column) for column in waypoints.T)
        xy = np.column_stack([x, y])
        to_dock_nmi = np.minimum(marks if from_dock else np.inf, marks[-1] - marks if to_dock else np.inf)
        room = np.minimum(np.minimum(half_width, self._room(xy, owner)), 0.01 + _WIDENING * to_dock_nmi)
        room = (room + _WIDENING * np.abs(marks[:, None] - marks)).min(axis=1)
        starboard = _starboard(xy) * room[:, None]
        return Passage(
            xy=xy,
            to_port_limit=starboard * (1.2 * two_way - 1)[:, None],
            to_starboard_limit=starboard,
            speed_limit_kn=1 / pace,
            to_nearest_dock_nmi=np.broadcast_to(to_dock_nmi, marks.shape),
            from_dock=from_dock,
            to_dock=to_dock,
        )

    def _waypoints(self, routes: tuple[Route, ...]) -> Array:
        """Rows of x, y, half width, two-way, and the least hours a mile; a shared end stands once."""
        rows: list[list[float]] = []
        for route in routes:
            limits = route.speed_limits_kn or (0.0,) * len(route.points)
            for (x, y), limit in zip(self._points_of(route.points), limits, strict=True):
                row = [x, y, route.half_width_nmi, route.two_way, 1 / (limit or 100)]
                if rows and np.hypot(x - rows[-1][0], y - rows[-1][1]) < 1e-3:
                    rows[-1][2], rows[-1][4] = min(row[2], rows[-1][2]), max(row[4], rows[-1][4])
                else:
                    rows.append(row)
        return np.array(rows)

    def _room(self, xy: Array, owner: str) -> Array:
        """How far each point can move with neither of its legs reaching the land."""
        clearance = self._clearance(xy)
        if self._is_on_land(*xy[0]):
            clearance[0] = 0
        west, south, east, north = self._bounds
        off_chart = ((xy < (west, south)) | (xy > (east, north))).any(axis=1)
        for fault, where in (("crosses land", clearance == 0), ("leaves the chart", off_chart)):
            if where.any():
                lon, lat = self._projection.to_lonlat(*xy[where.argmax()])
                raise InputError(
                    f"The route of '{owner}' {fault} on the leg from latitude {lat:.4f}, longitude {lon:.4f}. "
                    "Move or add a point there."
                )
        room: Array = _USABLE_CLEARANCE * np.minimum(np.r_[clearance[0], clearance], np.r_[clearance, clearance[-1]])
        return room

    def _clearance(self, xy: Array) -> Array:
        """Each leg's distance from the coast. Passages share most of their legs, so each is measured once."""
        points = list(map(tuple, xy.round(_LEG_DECIMALS).tolist()))
        legs = [(min(ends), max(ends)) for ends in itertools.pairwise(points)]
        if new := [leg for leg in legs if leg not in self._clearances]:
            clearance, lines = np.full(len(new), np.inf), np.asarray(shapely.linestrings(new))
            (leg, _), distance = self._coast.query_nearest(lines, return_distance=True, all_matches=False)
            clearance[leg] = distance
            self._clearances.update(zip(new, clearance.tolist(), strict=True))
        return np.array([self._clearances[leg] for leg in legs])


def _marks(along: Array, from_dock: bool, to_dock: bool) -> Array:
    """Distances along the passage of its points: the waypoints, and more on long legs and near docks."""
    legs = np.diff(along)
    pieces = (legs / _LONGEST_LEG_NMI).astype(int) + 1
    within = ranges(np.zeros_like(pieces), pieces) * np.repeat(legs / pieces, pieces)
    marks = np.append(within + np.repeat(along[:-1], pieces), along[-1])
    berthing = [*(_BERTHING_MARKS_NMI * from_dock), *(along[-1] - d for d in _BERTHING_MARKS_NMI * to_dock)]
    for mark in berthing:
        if 0 < mark < along[-1] and np.abs(marks - mark).min() > 0.1:
            marks = np.sort(np.append(marks, mark))
    return marks


def _starboard(xy: Array) -> Array:
    """At each point, the vector to starboard of the mean course; at most 1 long."""
    course = np.diff(xy, axis=0)
    course /= np.hypot(*course.T)[:, None]
    mean = (np.vstack([course[:1], course]) + np.vstack([course, course[-1:]])) / 2
    return np.column_stack([mean[:, 1], -mean[:, 0]])
