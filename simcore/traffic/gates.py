"""Rules that can refuse a vessel entry to an area: one-way zones and weather closures."""

import math
from collections import defaultdict

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.traffic.measures import Closure, OneWay
from simcore.traffic.partners import position_at
from simcore.traffic.transits import Tracks, Traffic
from simcore.traffic.visits import visits
from simcore.waterway.waterway import Waterway

_SAMPLE_MINUTES = 0.25
_BOOKING_SLOT_MINUTES = 240
# Courses within 45 degrees of the same or of opposite are not crossing.
_PARALLEL = math.cos(math.radians(45))


class OneWayGate:
    """Books passages through the area, each clear of those booked before it."""

    def __init__(self, measure: OneWay, traffic: Traffic, waterway: Waterway) -> None:
        self.longest_wait_h, self._separation_nmi = measure.longest_wait_h, measure.separation_nmi
        self._tracks, transits = traffic.tracks, traffic.transits
        is_large, is_long = transits["dwt"] >= measure.large_dwt, transits["length_m"] >= measure.long_m
        bound = measure.vessels.members(traffic) & (is_large | is_long)
        self.visits = visits(traffic, bound, waterway.geography.outline(measure.area))
        self._is_large, self._is_long = is_large.tolist(), is_long.tolist()
        self._partners = {frozenset(pair) for pair in traffic.partners.tolist()}
        self._booked: dict[int, list[tuple[int, float, float, float]]] = defaultdict(list)

    @staticmethod
    def _slots(enters: float, leaves: float) -> range:
        return range(int(enters // _BOOKING_SLOT_MINUTES), int(leaves // _BOOKING_SLOT_MINUTES) + 1)

    def admits(self, transit: int, enters: float, leaves: float, delay: float) -> bool:
        large, long = self._is_large, self._is_long
        for slot in self._slots(enters + delay, leaves + delay):
            for other, other_enters, other_leaves, other_delay in self._booked.get(slot, ()):
                if not ((large[transit] and long[other]) or (long[transit] and large[other])):
                    continue
                begin, end = max(enters + delay, other_enters), min(leaves + delay, other_leaves)
                if (
                    begin < end
                    and frozenset((transit, other)) not in self._partners
                    and _pass_close(self._tracks, transit, delay, other, other_delay, begin, end, self._separation_nmi)
                ):
                    return False
        return True

    def book(self, transit: int, enters: float, leaves: float, delay: float) -> None:
        for slot in self._slots(enters + delay, leaves + delay):
            self._booked[slot].append((transit, enters + delay, leaves + delay, delay))


@kernel
def _pass_close(
    tracks: Tracks, a: int, a_delay: float, b: int, b_delay: float, begin: float, end: float, separation_nmi: float
) -> bool:
    samples = int((end - begin) / _SAMPLE_MINUTES) + 2
    for sample in range(samples):
        minute = begin + (end - begin) * sample / (samples - 1)
        ax, ay = position_at(tracks, a, minute - a_delay)
        bx, by = position_at(tracks, b, minute - b_delay)
        if math.hypot(ax - bx, ay - by) < separation_nmi:
            next_ax, next_ay = position_at(tracks, a, minute - a_delay + 0.01)
            next_bx, next_by = position_at(tracks, b, minute - b_delay + 0.01)
            along = (next_ax - ax) * (next_bx - bx) + (next_ay - ay) * (next_by - by)
            if abs(along) > _PARALLEL * math.hypot(next_ax - ax, next_ay - ay) * math.hypot(next_bx - bx, next_by - by):
                return True
    return False


class ClosureGate:
    """Open to a vessel while every weather station along its way through the area reports fair."""

    def __init__(self, measure: Closure, traffic: Traffic, waterway: Waterway) -> None:
        self.longest_wait_h = measure.longest_wait_h
        self._traffic, self._waterway, weather = traffic, waterway, waterway.weather
        self.visits = visits(traffic, measure.vessels.members(traffic), waterway.geography.outline(measure.area))
        self._closed: Array = (measure.in_wind & (weather.wind_kn >= measure.wind_kn)) | (measure.in_fog & weather.fog)
        self._closed_anywhere: list[bool] = np.asarray(self._closed.any(axis=1)).tolist()
        self._way: tuple[tuple[int, float], Array, Array] | None = None

    def admits(self, transit: int, enters: float, leaves: float, delay: float) -> bool:
        last_hour = len(self._closed) - 1
        first, last = (min(max(int((minute + delay) / 60), 0), last_hour) for minute in (enters, leaves))
        if not any(self._closed_anywhere[first : last + 1]):
            return True
        if self._way is None or self._way[0] != (transit, enters):
            minutes = np.append(np.arange(enters, leaves, _SAMPLE_MINUTES), leaves)
            times, x, y = self._traffic.track(transit)
            cells = self._waterway.geography.grid.cells(np.interp(minutes, times, x), np.interp(minutes, times, y))
            self._way = (transit, enters), minutes, self._waterway.weather.station_of_cell[cells]
        _, minutes, stations = self._way
        return not self._closed[np.clip(((minutes + delay) / 60).astype(int), 0, last_hour), stations].any()

    def book(self, transit: int, enters: float, leaves: float, delay: float) -> None:
        """The weather has no memory of ships."""
