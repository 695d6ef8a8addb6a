"""A ferry timetable, sailed."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from simcore.arrays import Array, distances_along
from simcore.progress import Progress
from simcore.traffic.particulars import Particulars, inferred_ships
from simcore.traffic.streams import name_key
from simcore.traffic.transits import Traffic, join, make_tracks
from simcore.traffic.vessels import type_mask
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.router import Router
from simcore.waterway.time_zones import time_zone

_LEAST_SPEED_KN, _FAST_FERRY_KN, _TOP_SPEED_KN = 1, 21, 50
_SHAPE_MISSES_STOP_NMI = 0.5
_SAME_ROUTE_NMI, _AT_TERMINAL_NMI = 0.5, 0.3
_MOSTLY, _WHOLLY = 0.7, 0.9
_TO_STARBOARD_NMI = 0.06
_ONE_TERMINAL_NMI, _LONGEST_RIVER_NMI = 0.03, 5


class Crossing(NamedTuple):
    origin: str
    destination: str
    shape: str | None


class Sailing(NamedTuple):
    """Times are minutes into the day of service."""

    crossing: Crossing
    route: str
    name: str
    leaves: float
    arrives: float


@dataclass(frozen=True)
class Timetable:
    source: str
    timezone: str
    stops: dict[str, tuple[str, float, float]]
    """Name, longitude and latitude."""
    shapes: dict[str, list[tuple[float, float]]]
    sailings: dict[str, list[Sailing]]
    days: dict[str, set[date]]
    """Both by service."""
    notes: list[str]

    @property
    def span(self) -> tuple[date, date]:
        return min(map(min, self.days.values())), max(map(max, self.days.values()))

    def day_begins(self, day: date) -> datetime:
        """GTFS counts from twelve hours before noon, which differs from midnight when the clocks change."""
        return datetime.combine(day, time(12), time_zone(self.timezone)).astimezone(UTC) - timedelta(hours=12)

    def on(self, day: date) -> list[Sailing]:
        return _each_boat_once(
            [s for service, days in self.days.items() if day in days for s in self.sailings[service]]
        )


def _each_boat_once(sailings: list[Sailing]) -> list[Sailing]:
    """Some feeds list a boat that calls at B on its way from A to C as A to B, B to C, and also A to C."""
    distinct = list({(*s.crossing[:2], s.leaves, s.arrives): s for s in reversed(sailings)}.values())
    first_call: dict[tuple[str, float], float] = defaultdict(lambda: np.inf)
    last_call: dict[tuple[str, float], float] = defaultdict(lambda: -np.inf)
    for s in distinct:
        first_call[s.crossing.origin, s.leaves] = min(first_call[s.crossing.origin, s.leaves], s.arrives)
        last_call[s.crossing.destination, s.arrives] = max(last_call[s.crossing.destination, s.arrives], s.leaves)

    def is_through(s: Sailing) -> bool:
        return (
            s.leaves
            < first_call[s.crossing.origin, s.leaves]
            <= last_call[s.crossing.destination, s.arrives]
            < s.arrives
        )

    return sorted((s for s in distinct if not is_through(s)), key=lambda s: (s.leaves, s.crossing[:2]))


def _marks(shape: Array, stops: Array) -> Array | None:
    """The shape's points between the stops; None if it does not pass both, in that order."""
    if len(shape) < 2:
        return None
    line, (origin, destination) = shapely.LineString(shape), map(shapely.Point, stops)
    rest = substring(line, line.project(origin), line.length)
    misses_nmi = max(line.distance(origin), rest.distance(destination))
    if not isinstance(rest, shapely.LineString) or misses_nmi >= _SHAPE_MISSES_STOP_NMI:
        return None
    return shapely.get_coordinates(substring(rest, 0, rest.project(destination)).simplify(0.01))[1:-1]


def _way(router: Router, start: Array, end: Array) -> Array | None:
    return router.way(start, end, 2.5 * float(np.hypot(*(end - start))) + 1)


def _by_water(stops: Array, marks: Array | None, router: Router) -> Array | None:
    """Along the marks that are on the water, and otherwise the shortest way."""
    start, end = (router.afloat(stop) for stop in stops)
    if start is None or end is None:
        return None
    afloat = [] if marks is None else [mark for mark in marks if router.is_clear(mark, mark)]
    for waypoints in ([start, *afloat, end], [start, end]):
        ways = [_way(router, a, b) for a, b in pairwise(waypoints)]
        if all(way is not None for way in ways):
            return np.vstack([start, *(np.asarray(way)[1:] for way in ways)])
    return None


def _over_land(stops: Array, shapes: list[Array], router: Router) -> Array | None:
    """To a terminal up a river or channel that the shoreline lacks: along any shape that joins the stops."""
    found = (marks for shape in shapes for way in (shape, shape[::-1]) if (marks := _marks(way, stops)) is not None)
    if (marks := next(found, None)) is not None:
        points = [stops[0]]
        for a, b in pairwise([stops[0], *marks, stops[1]]):
            way = _way(router, a, b) if router.is_clear(a, a) and router.is_clear(b, b) else None
            points += [b] if way is None else list(way[1:])
        return np.array(points)
    start, end = (router.afloat(stop, _LONGEST_RIVER_NMI) for stop in stops)
    if start is None or end is None:
        return None
    if np.hypot(*(stops[1] - stops[0])) < np.hypot(*(stops - [start, end]).T).sum():
        return stops
    return None if (way := _way(router, start, end)) is None else np.vstack([stops[0], way, stops[1]])


def _path(timetable: Timetable, crossing: Crossing, projection: Projection, router: Router) -> tuple[Array | None, str]:
    """And what must be said of its sailings, if anything."""
    stops = projection.points([timetable.stops[key][1:] for key in crossing[:2]])
    if np.hypot(*(stops[1] - stops[0])) < _ONE_TERMINAL_NMI:
        return None, "begin and end at one terminal, and were left out"
    shapes = {key: projection.points(shape) for key, shape in timetable.shapes.items() if shape}
    own, remark = shapes.get(crossing.shape or "", stops[:0]), ""
    path = _by_water(stops, _marks(own, stops), router)
    if path is None or len(path) < 2:
        path = _over_land(stops, [own, *shapes.values()], router)
        remark = "cross charted land, and were kept: a finer --shoreline may show the channel"
    if path is None:
        return None, "have no way by water on this shoreline, and were left out: give a finer one with --shoreline"
    return _to_starboard(path[np.r_[True, np.hypot(*np.diff(path, axis=0).T) > 1e-4]], router), remark


def _to_starboard(path: Array, router: Router) -> Array:
    """Each long leg bowed a little to its own side where the water allows, so that two ferries pass port to port."""
    points = [path[0]]
    for a, b in pairwise(path):
        length_nmi = np.hypot(*(b - a))
        ahead = (b - a) / length_nmi * _TO_STARBOARD_NMI
        sideways, run_in = np.array([ahead[1], -ahead[0]]), 8 * ahead
        bowed = [a, a + run_in + sideways, b - run_in + sideways, b]
        is_clear = length_nmi > 20 * _TO_STARBOARD_NMI and all(router.is_clear(*leg) for leg in pairwise(bowed))
        points += bowed[1:] if is_clear else [b]
    return np.array(points)


def sailed(
    timetable: Timetable,
    period: Period,
    shift_days: int,
    projection: Projection,
    router: Router,
    listed: Mapping[str, Particulars],
    progress: Progress,
) -> tuple[Traffic, list[str]]:
    """The period's sailings, by the timetable of `shift_days` later; and notes on those in doubt."""
    times: dict[tuple[Crossing, str, str], list[tuple[float, float]]] = defaultdict(list)
    for offset in range(-2, period.minutes // 1440 + 2):
        day = period.start.date() + timedelta(offset)
        begins = period.minute_of(timetable.day_begins(day))
        for s in timetable.on(day + timedelta(shift_days)):
            is_in_gap = np.searchsorted(np.ravel(period.gaps), begins + s.leaves) % 2 if period.gaps else False
            if begins + s.arrives > 0 and begins + s.leaves < period.minutes and not is_in_gap:
                times[s.crossing, s.route, s.name].append((begins + s.leaves, begins + s.arrives))
    parts, remarks = [], defaultdict[str, Counter[str]](Counter)
    for index, ((crossing, route, name), own) in enumerate(times.items()):
        progress(index / len(times), "Laying the ferries' paths")
        origin, destination = (timetable.stops[key][0] for key in crossing[:2])
        path, remark = _path(timetable, crossing, projection, router)
        if path is None or len(path) < 2:
            remarks[remark or "go nowhere, and were left out"][f"{origin} to {destination}"] += len(own)
            continue
        along = distances_along(path)
        leaves, arrives = np.array(own).T
        possible = 60 * along[-1] <= _TOP_SPEED_KN * (arrives - leaves)
        creeps = arrives - leaves > 60 * max(along[-1] / _LEAST_SPEED_KN, 1)
        faults = {
            f"would need over {_TOP_SPEED_KN} kn, and were left out": ~possible,
            f"take over an hour at under {_LEAST_SPEED_KN} kn, as if mistyped, and were left out": creeps,
        }
        possible = possible & ~creeps
        for why, which in ((remark, possible), *faults.items()):
            if why and which.any():
                remarks[why][f"{origin} to {destination}"] += int(which.sum())
        if not possible.any():
            continue
        leaves, arrives = leaves[possible], arrives[possible]
        kind = "fast_ferry" if 60 * along[-1] / np.median(arrives - leaves) >= _FAST_FERRY_KN else "ferry"
        ship = Particulars(name, kind).overridden_by(listed.get(route) or listed.get(name))
        transits = np.repeat(inferred_ships({route: ship})[0], len(leaves))
        transits["ship"] = (name_key(f"{timetable.source}/{index}") << 24) + np.arange(len(leaves))
        transits["name"], transits["terminal"] = 1, 2
        for flag in ("modelled", "laden", "from_dock", "to_dock"):
            transits[flag] = True
        minute = leaves[:, None] + np.outer(arrives - leaves, along / along[-1])
        tracks = make_tracks(np.full(len(leaves), len(path)), minute.ravel(), *np.tile(path, (len(leaves), 1)).T)
        parts.append(Traffic(transits, tracks, ("", ship.name or name, destination)))
    return join(parts), [
        f"{where.total():,} timetabled sailings ({'; '.join(name for name, _ in where.most_common(3))}"
        f"{'; and others' * (len(where) > 3)}) {why}."
        for why, where in remarks.items()
    ]


def listed_earlier(ferries: Traffic, feed: Array) -> Array:
    """The crossings that an earlier feed has too: between the same terminals, leaving in the same minute."""
    first, _, x, y = ferries.tracks
    ends = np.column_stack([x[first[:-1]], y[first[:-1]], x[first[1:] - 1], y[first[1:] - 1]])
    is_twice, by_minute = np.zeros(len(ferries), bool), defaultdict[float, list[int]](list)
    for index, minute in enumerate(np.rint(ferries.start).tolist()):
        earlier = [other for other in by_minute[minute] if feed[other] != feed[index]]
        is_twice[index] = any(np.abs(ends[other] - ends[index]).max() <= _AT_TERMINAL_NMI for other in earlier)
        by_minute[minute].append(index)
    return is_twice


def also_in_timetable(observed: Traffic, timetabled: Traffic) -> Array:
    """The observed transits that would count twice: those along a timetabled route, and the stays between them.

    A vessel of unknown type is taken for a ferry only if it keeps to the routes and calls at two of their terminals.
    """
    routes = {timetabled.track(i)[1].tobytes(): i for i in range(len(timetabled))}
    lines = np.array([shapely.LineString(np.column_stack(timetabled.track(i)[1:])) for i in routes.values()])
    lanes = shapely.union_all(shapely.buffer(lines, _SAME_ROUTE_NMI))
    shapely.prepare(lanes)
    transits, (first, _, x, y) = observed.transits, observed.tracks
    owner = np.repeat(np.arange(len(observed)), observed.sizes)
    # By distance, since a simplified track has few points in open water and many at the berth.
    leg_nmi = np.append(np.hypot(np.diff(x), np.diff(y)) * (np.diff(owner) == 0), 0)
    along = np.linspace(0, 1, 5)[:, None]
    legs_x, legs_y = (values + along * np.append(np.diff(values), 0) for values in (x, y))
    run_nmi = np.bincount(owner, leg_nmi)
    in_lane_nmi = np.bincount(owner, leg_nmi * shapely.contains_xy(lanes, legs_x, legs_y).mean(axis=0))
    _, ship = np.unique(transits["ship"], return_inverse=True)
    terminals = np.unique(shapely.get_coordinates(shapely.boundary(lines)).round(1), axis=0)
    calls_at = np.zeros((ship.max() + 1, len(terminals)), bool)
    for points in (first[:-1], first[1:] - 1):
        distance = np.hypot(x[points, None] - terminals[:, 0], y[points, None] - terminals[:, 1])
        calls = np.flatnonzero(distance.min(axis=1) <= _AT_TERMINAL_NMI)
        calls_at[ship[calls], distance.argmin(axis=1)[calls]] = True
    is_ferry = (calls_at.sum(axis=1) >= 2) & (np.bincount(ship, in_lane_nmi) > _MOSTLY * np.bincount(ship, run_nmi))
    is_passenger, is_unknown = (type_mask((name,))[transits["type"]] for name in ("passenger", "unknown"))
    keeps_to_lane = is_passenger & ~transits["anchored"] & (in_lane_nmi >= _WHOLLY * run_nmi)
    is_at_work = np.where(
        transits["anchored"], shapely.contains_xy(lanes, x[first[:-1]], y[first[:-1]]), in_lane_nmi > run_nmi / 2
    )
    return np.asarray(keeps_to_lane | ((is_passenger | is_unknown) & is_ferry[ship] & is_at_work))
