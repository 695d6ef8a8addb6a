"""Rules that can refuse a vessel entry to an area: one-way zones and weather closures."""

import math
from collections import defaultdict
from functools import partial

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.traffic.bookings import LARGE, LONG, SAMPLE_MINUTES, SLOT_MINUTES, Bookings, Request
from simcore.traffic.measures import Closure, OneWay
from simcore.traffic.transits import Tracks, Traffic, position_at
from simcore.traffic.visits import visits
from simcore.waterway.grid import Grid, cell_at
from simcore.waterway.waterway import Geography
from simcore.waterway.weather import Weather

_ONE_ENTRANCE_NMI = 3.0


class OneWayGate:
    """Books passages through the area, each clear of those booked before it."""

    def __init__(self, measure: OneWay, traffic: Traffic, geography: Geography) -> None:
        self.longest_wait_h = measure.longest_wait_h
        is_large, is_long = traffic.transits["dwt"] >= measure.large_dwt, traffic.transits["length_m"] >= measure.long_m
        bound = measure.vessels.members(traffic) & (is_large | is_long)
        self.visits = visits(traffic, bound, geography.outline(measure.area))
        kinds, minutes = is_large * np.uint8(LARGE) + is_long * np.uint8(LONG), self.visits.leaves.max(initial=0)
        bookings = Bookings(kinds, traffic.partner_keys, measure.separation_nmi, minutes)
        self.next_chance, self.book = bookings.first_clear, bookings.book
        self.book_while_clear = partial(bookings.book_while_clear, traffic.tracks, self.visits)

    def admits(self, way: Request) -> bool:
        return self.next_chance(way, 0.0, 1.0, 0.0) == 0


class ClosureGate:
    """Open to a vessel while every weather station along its way through the area reports fair."""

    def __init__(self, measure: Closure, traffic: Traffic, geography: Geography, weather: Weather) -> None:
        self.longest_wait_h = measure.longest_wait_h
        self._release_minutes = measure.release_minutes
        self._released: dict[int, list[tuple[float, tuple[float, float]]]] = defaultdict(list)
        self._grid, self._weather = geography.grid, weather
        self.visits = visits(traffic, measure.vessels.members(traffic), geography.outline(measure.area))
        too_windy = measure.in_wind & (self._weather.wind_kn >= measure.wind_kn)
        self._closed: Array = too_windy | (measure.in_fog & self._weather.fog)
        self._closed_anywhere: list[bool] = np.asarray(self._closed.any(axis=1)).tolist()

    def admits(self, way: Request) -> bool:
        return self._is_fair(way) and not (way.was_held and self._follows_too_soon(way))

    def next_chance(self, way: Request, wait: float, step: float, patience: float) -> float:
        """No wait is ruled out without a try."""
        return wait

    def _follows_too_soon(self, way: Request) -> bool:
        """Let go all at once, the held vessels would sail in convoy and count encounters for hours."""
        minute, place = way.enters + way.delay, position_at(way.tracks, way.track, way.enters)
        slot = int(minute // SLOT_MINUTES)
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
            self._released[int(minute // SLOT_MINUTES)].append((minute, place))


@kernel
def _meets_bad_weather(
    tracks: Tracks, track: int, enters: float, leaves: float, delay: float, grid: Grid, stations: Array, closed: Array
) -> bool:
    samples = int((leaves - enters) / SAMPLE_MINUTES) + 2
    for sample in range(samples):
        minute = enters + (leaves - enters) * sample / (samples - 1)
        x, y = position_at(tracks, track, minute)
        if closed[min(max(int((minute + delay) / 60), 0), len(closed) - 1), stations[cell_at(grid, x, y)]]:
            return True
    return False
