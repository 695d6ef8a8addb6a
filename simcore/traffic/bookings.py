"""The passages booked through a one-way area, and the search for a time that is clear of them all."""

import math
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.traffic.transits import Tracks, are_partners, position_at
from simcore.traffic.visits import Visits

SAMPLE_MINUTES = 0.25
SLOT_MINUTES = 240
LARGE, LONG = 1, 2
# Courses within 45 degrees of the same or of opposite are not crossing.
_PARALLEL = math.cos(math.radians(45))
_FIRST_ROOM = 64
# The columns of a passage. Its minutes include its delay.
_TRANSIT, _ENTERS, _LEAVES, _DELAY, _TOP_SPEED = range(5)


class Request(NamedTuple):
    """A vessel's way through an area: track `track` of `tracks` between two of its minutes, sailed `delay` late."""

    transit: int
    tracks: Tracks
    track: int
    enters: float
    leaves: float
    delay: float
    was_held: bool = False


class _BookingTable(NamedTuple):
    """Passage i has track i. Each slot of time has a chain of links, each a passage and the link before."""

    passages: Array
    first: Array
    minute: Array
    x: Array
    y: Array
    links: Array
    last_link: Array
    used: Array
    """The numbers of passages and of links."""


class Bookings:
    """`kinds` holds each transit's `LARGE` and `LONG`. Times `minutes` apart share a slot, which costs only speed."""

    def __init__(self, kinds: Array, partner_keys: Array, separation_nmi: float, minutes: float) -> None:
        self._rule = (kinds.astype(np.uint8), partner_keys, float(separation_nmi))
        points = (np.zeros(_FIRST_ROOM, kind) for kind in (float, np.float32, np.float32))
        passages, first, links = np.zeros((1, 5)), np.zeros(1, np.int64), np.zeros((1, 2), np.int64)
        last_link = np.full(int(minutes // SLOT_MINUTES) + 1, -1, np.int64)
        # numba takes plain tuples from Python several times faster than named ones.
        self._table: tuple[Array, ...] = (passages, first, *points, links, last_link, np.zeros(2, np.int64))

    def first_clear(self, way: Request, wait: float, step: float, patience: float) -> float:
        """The first of `wait`, `wait + step`, ... more minutes that is clear, or else is beyond `patience`."""
        return _first_clear(self._table, self._rule, tuple(way.tracks), way.transit, *way[2:6], wait, step, patience)

    def book(self, way: Request) -> None:
        while not _book(self._table, tuple(way.tracks), way.transit, *way[2:6]):
            self._grow()

    def book_while_clear(self, tracks: Tracks, visits: Visits, queue: Array, is_doubtful: Array) -> int:
        """Book the queue's transits as planned, up to the first that is barred or doubtful. Returns their number."""
        return _book_while_clear(self._table, self._rule, tuple(tracks), tuple(visits), queue, is_doubtful)

    def _grow(self) -> None:
        *full, last_link, used = self._table
        self._table = (*(np.concatenate([each, each]) for each in full), last_link, used)


@kernel
def _top_speed(tracks: Tracks, track: int) -> float:
    """In miles a minute, and a little more for rounding."""
    top = 0.0
    for point in range(tracks.first[track], tracks.first[track + 1] - 1):
        run = abs(tracks.x[point + 1] - tracks.x[point]) + abs(tracks.y[point + 1] - tracks.y[point])
        top = max(top, run / max(tracks.minute[point + 1] - tracks.minute[point], 1e-9))
    return 1.001 * top + 1e-6


@kernel
def _book(
    table_arrays: tuple[Array, ...],
    track_arrays: tuple[Array, ...],
    transit: int,
    track: int,
    enters: float,
    leaves: float,
    delay: float,
) -> bool:
    """False if the table has no room for it."""
    table, tracks = _BookingTable(*table_arrays), Tracks(*track_arrays)
    passage, link = table.used[0], table.used[1]
    first_slot, last_slot = int((enters + delay) // SLOT_MINUTES), int((leaves + delay) // SLOT_MINUTES)
    source, target = tracks.first[track], table.first[passage]
    size = tracks.first[track + 1] - source
    if passage + 1 >= len(table.first) or target + size > len(table.minute):
        return False
    if link + last_slot - first_slot >= len(table.links):
        return False
    for point in range(size):
        table.minute[target + point] = tracks.minute[source + point]
        table.x[target + point], table.y[target + point] = tracks.x[source + point], tracks.y[source + point]
    table.first[passage + 1] = target + size
    row = table.passages[passage]
    row[_TRANSIT], row[_ENTERS], row[_LEAVES], row[_DELAY] = transit, enters + delay, leaves + delay, delay
    row[_TOP_SPEED] = _top_speed(tracks, track)
    for slot in range(first_slot, last_slot + 1):
        chain = slot % len(table.last_link)
        table.links[link, 0], table.links[link, 1] = passage, table.last_link[chain]
        table.last_link[chain] = link
        link += 1
    table.used[0], table.used[1] = passage + 1, link
    return True


@kernel
def _first_clear(
    table_arrays: tuple[Array, ...],
    rule: tuple[Array, Array, float],
    track_arrays: tuple[Array, ...],
    transit: int,
    track: int,
    enters: float,
    leaves: float,
    delay: float,
    wait: float,
    step: float,
    patience: float,
) -> float:
    table, tracks, (kinds, partner_keys, separation_nmi) = _BookingTable(*table_arrays), Tracks(*track_arrays), rule
    booked = Tracks(table.first, table.minute, table.x, table.y)
    barred_kinds = LONG * bool(kinds[transit] & LARGE) + LARGE * bool(kinds[transit] & LONG)
    top_speed, blocker, clash = _top_speed(tracks, track), -1, -math.inf
    while wait <= patience:
        late = delay + wait
        slot, last_slot, link = int((enters + late) // SLOT_MINUTES), int((leaves + late) // SLOT_MINUTES), -1
        # The passage that barred the last try most likely bars this one, and just after the same minute.
        passage, since, blocker = blocker, clash, -1
        while blocker < 0:
            if passage >= 0:
                row = table.passages[passage]
                other, begin, end = (
                    int(row[_TRANSIT]),
                    max(enters + late, row[_ENTERS]),
                    min(leaves + late, row[_LEAVES]),
                )
                if (
                    begin < end
                    and kinds[other] & barred_kinds
                    and not are_partners(partner_keys, len(kinds), transit, other)
                ):
                    closing, ways = top_speed + row[_TOP_SPEED], (track, late, np.int64(passage), row[_DELAY])
                    clash = _first_clash(tracks, booked, ways, begin, end, since, closing, separation_nmi)
                    blocker = passage if clash < math.inf else -1
            while link < 0 and slot <= last_slot:
                link, slot = table.last_link[slot % len(table.last_link)], slot + 1
            if link < 0:
                break
            passage, link, since = table.links[link, 0], table.links[link, 1], -math.inf
        if blocker < 0:
            break
        wait += step
    return wait


@kernel
def _book_while_clear(
    table_arrays: tuple[Array, ...],
    rule: tuple[Array, Array, float],
    track_arrays: tuple[Array, ...],
    visit_arrays: tuple[Array, ...],
    queue: Array,
    is_doubtful: Array,
) -> int:
    """It also stops at a transit with several visits, or when the table is full."""
    visits, tracks = Visits(*visit_arrays), Tracks(*track_arrays)
    for done, transit in enumerate(queue):
        visit = visits.first[transit]
        if is_doubtful[transit] or visits.first[transit + 1] > visit + 1:
            return done
        if visits.first[transit + 1] > visit and visits.enters[visit] < tracks.minute[tracks.first[transit + 1] - 1]:
            way = (track_arrays, transit, transit, visits.enters[visit], visits.leaves[visit], 0.0)
            if _first_clear(table_arrays, rule, *way, 0.0, 1.0, 0.0) or not _book(table_arrays, *way):
                return done
    return len(queue)


@kernel
def _first_clash(
    a_tracks: Tracks,
    b_tracks: Tracks,
    ways: tuple[int, float, Any, float],
    begin: float,
    end: float,
    since: float,
    closing: float,
    separation_nmi: float,
) -> float:
    """When they first come within the separation while not crossing, if ever. A stopped vessel crosses nobody.

    `ways` is the track and the delay of each. They close by at most `closing` miles a minute.
    """
    a, a_delay, b, b_delay = ways
    samples = int((end - begin) / SAMPLE_MINUTES) + 2
    sample_minutes = (end - begin) / (samples - 1)
    sample = int(min(max(since - begin, 0.0) / sample_minutes, samples))
    while sample < samples:
        minute = begin + (end - begin) * sample / (samples - 1)
        ax, ay = position_at(a_tracks, a, minute - a_delay)
        bx, by = position_at(b_tracks, b, minute - b_delay)
        to_spare = math.hypot(ax - bx, ay - by) - separation_nmi
        if to_spare < 0:
            next_ax, next_ay = position_at(a_tracks, a, minute - a_delay + 0.01)
            next_bx, next_by = position_at(b_tracks, b, minute - b_delay + 0.01)
            along = (next_ax - ax) * (next_bx - bx) + (next_ay - ay) * (next_by - by)
            runs = math.hypot(next_ax - ax, next_ay - ay) * math.hypot(next_bx - bx, next_by - by)
            if abs(along) >= _PARALLEL * runs:
                return minute
        sample += int(min(max(to_spare / (closing * sample_minutes), 1.0), samples))
    return math.inf
