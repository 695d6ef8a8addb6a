"""Rules that can refuse a vessel entry to an area: one-way zones and weather closures."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.traffic.measures import Closure, OneWay
from simcore.traffic.transits import Tracks, Traffic, position_at
from simcore.traffic.visits import visits
from simcore.waterway.grid import Grid, cell_at
from simcore.waterway.waterway import Waterway

_SAMPLE_MINUTES = 0.25
_BOOKING_SLOT_MINUTES = 240
_ONE_ENTRANCE_NMI = 3.0
# Courses within 45 degrees of the same or of opposite are not crossing.
_PARALLEL = math.cos(math.radians(45))


class Request(NamedTuple):
    """A vessel's way through an area: track `track` of `tracks` between two of its minutes, sailed `delay` late."""

    transit: int
    tracks: Tracks
    track: int
    enters: float
    leaves: float
    delay: float
    was_held: bool = False


class OneWayGate:
    """Books passages through the area, each clear of those booked before it."""

    def __init__(self, measure: OneWay, traffic: Traffic, waterway: Waterway) -> None:
        self.longest_wait_h, self._separation_nmi = measure.longest_wait_h, measure.separation_nmi
        is_large, is_long = traffic.transits["dwt"] >= measure.large_dwt, traffic.transits["length_m"] >= measure.long_m
        bound = measure.vessels.members(traffic) & (is_large | is_long)
        self.visits = visits(traffic, bound, waterway.geography.outline(measure.area))
        self._is_large, self._is_long = is_large.tolist(), is_long.tolist()
        self._partners = {frozenset(pair) for pair in traffic.partners.tolist()}
        self._booked: dict[int, list[tuple[float, float, Request]]] = defaultdict(list)

    @staticmethod
    def _slots(way: Request) -> range:
        first, last = way.enters + way.delay, way.leaves + way.delay
        return range(int(first // _BOOKING_SLOT_MINUTES), int(last // _BOOKING_SLOT_MINUTES) + 1)

    def admits(self, way: Request) -> bool:
        is_large, is_long = self._is_large[way.transit], self._is_long[way.transit]
        enters, leaves = way.enters + way.delay, way.leaves + way.delay
        for slot in self._slots(way):
            for other_enters, other_leaves, other in self._booked.get(slot, ()):
                if other_leaves <= enters or other_enters >= leaves:
                    continue
                if not ((is_large and self._is_long[other.transit]) or (is_long and self._is_large[other.transit])):
                    continue
                begin, end = max(enters, other_enters), min(leaves, other_leaves)
                if begin >= end or frozenset((way.transit, other.transit)) in self._partners:
                    continue
                # numba takes plain tuples from Python several times faster than named ones.
                ways = (tuple(way.tracks), way.track, way.delay, tuple(other.tracks), other.track, other.delay)
                if _pass_close(*ways, begin, end, self._separation_nmi):
                    return False
        return True

    def book(self, way: Request) -> None:
        for slot in self._slots(way):
            self._booked[slot].append((way.enters + way.delay, way.leaves + way.delay, way))


@kernel
def _pass_close(
    a_arrays: tuple[Array, ...],
    a: int,
    a_delay: float,
    b_arrays: tuple[Array, ...],
    b: int,
    b_delay: float,
    begin: float,
    end: float,
    separation_nmi: float,
) -> bool:
    """Whether they come within the separation while not crossing. A stopped vessel crosses nobody."""
    a_tracks, b_tracks = Tracks(*a_arrays), Tracks(*b_arrays)
    samples = int((end - begin) / _SAMPLE_MINUTES) + 2
    for sample in range(samples):
        minute = begin + (end - begin) * sample / (samples - 1)
        ax, ay = position_at(a_tracks, a, minute - a_delay)
        bx, by = position_at(b_tracks, b, minute - b_delay)
        if math.hypot(ax - bx, ay - by) < separation_nmi:
            next_ax, next_ay = position_at(a_tracks, a, minute - a_delay + 0.01)
            next_bx, next_by = position_at(b_tracks, b, minute - b_delay + 0.01)
            along = (next_ax - ax) * (next_bx - bx) + (next_ay - ay) * (next_by - by)
            if abs(along) >= _PARALLEL * math.hypot(next_ax - ax, next_ay - ay) * math.hypot(
                next_bx - bx, next_by - by
            ):
                return True
    return False


class ClosureGate:
    """Open to a vessel while every weather station along its way through the area reports fair."""

    def __init__(self, measure: Closure, traffic: Traffic, waterway: Waterway) -> None:
        self.longest_wait_h = measure.longest_wait_h
        self._release_minutes = measure.release_minutes
        self._released: dict[int, list[tuple[float, tuple[float, float]]]] = defaultdict(list)
        self._grid, self._weather = waterway.geography.grid, waterway.weather
        self.visits = visits(traffic, measure.vessels.members(traffic), waterway.geography.outline(measure.area))
        too_windy = measure.in_wind & (self._weather.wind_kn >= measure.wind_kn)
        self._closed: Array = too_windy | (measure.in_fog & self._weather.fog)
        self._closed_anywhere: list[bool] = np.asarray(self._closed.any(axis=1)).tolist()

    def admits(self, way: Request) -> bool:
        return self._is_fair(way) and not (way.was_held and self._follows_too_soon(way))

    def _follows_too_soon(self, way: Request) -> bool:
        """Let go all at once, the held vessels would sail in convoy and count encounters for hours."""
        minute, place = way.enters + way.delay, position_at(way.tracks, way.track, way.enters)
        slot = int(minute // _BOOKING_SLOT_MINUTES)
        return any(
            abs(minute - other_minute) < self._release_minutes and math.dist(place, other_place) < _ONE_ENTRANCE_NMI
            for near in (slot - 1, slot, slot + 1)
            for other_minute, other_place in self._released.get(near, ())
        )

    def _is_fair(self, way: Request) -> bool:
        last_hour = len(self._closed) - 1
        first, last = (min(max(int((minute + way.delay) / 60), 0), last_hour) for minute in (way.enters, way.leaves))
        if not any(self._closed_anywhere[first : last + 1]):
            return True
        stations = self._weather.station_of_cell
        return not _meets_bad_weather(
            way.tracks, way.track, way.enters, way.leaves, way.delay, self._grid, stations, self._closed
        )

    def book(self, way: Request) -> None:
        if way.was_held:
            minute, place = way.enters + way.delay, position_at(way.tracks, way.track, way.enters)
            self._released[int(minute // _BOOKING_SLOT_MINUTES)].append((minute, place))


@kernel
def _meets_bad_weather(
    tracks: Tracks, track: int, enters: float, leaves: float, delay: float, grid: Grid, stations: Array, closed: Array
) -> bool:
    samples = int((leaves - enters) / _SAMPLE_MINUTES) + 2
    for sample in range(samples):
        minute = enters + (leaves - enters) * sample / (samples - 1)
        x, y = position_at(tracks, track, minute)
        if closed[min(max(int((minute + delay) / 60), 0), len(closed) - 1), stations[cell_at(grid, x, y)]]:
            return True
    return False
