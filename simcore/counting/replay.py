"""Where every vessel is at each snapshot."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, offsets, take_records
from simcore.compiled import inlined_kernel, kernel, unsigned
from simcore.counting.records import STATE
from simcore.traffic.transits import Tracks, Traffic, position_at
from simcore.traffic.vessels import TYPES
from simcore.waterway.grid import Grid, cell_at

_SNAPSHOTS_AT_ONCE = 24
# The leg that a transit is on, in miles a minute, and the snapshots at which it enters and has left.
_LEG = np.dtype(
    [
        *((name, "f8") for name in ("begin", "end", "x", "y", "east", "north")),
        ("point", "i8"),
        *((name, "i4") for name in ("transit", "enters", "leaves", "first_key", "is_under_way", "is_focus")),
    ],
    align=True,
)


class ExposureKeys(NamedTuple):
    """Numbers each pair of a vessel type and a cell, so that a kernel can add up the time under way in one array."""

    cells: int
    """The size of the grid."""

    @property
    def size(self) -> int:
        return len(TYPES) * self.cells

    def first_of(self, types: Indices) -> Indices:
        """The key of each type in the grid's first cell. Adding a cell's index gives its key there."""
        return types * np.int32(self.cells)

    def types_and_cells(self, keys: Indices) -> tuple[Indices, Indices]:
        return np.divmod(keys, self.cells)


class Replayed(NamedTuple):
    states: Records
    """The `STATE` of every vessel at every snapshot, in order of snapshot and then of transit."""
    first_state: Indices
    """Where each snapshot's states begin."""
    focus: Indices
    """The states of the focus vessels."""
    snapshots: Indices
    """The snapshot of each of those."""
    exposure_keys: Indices
    """One of the `ExposureKeys` for each state under way."""


def replay(traffic: Traffic, is_focus: Mask, grid: Grid, minutes: Floats, among: Mask | None = None) -> Replayed:
    """The vessels at each of the ascending `minutes`. A transit is there until just before its last point."""
    present = traffic.present(minutes[0], minutes[-1])
    if among is not None:
        present = present[among[present]]
    enters, leaves = (np.searchsorted(minutes, traffic.start[present]), np.searchsorted(minutes, traffic.end[present]))
    changes = np.bincount(enters, minlength=len(minutes) + 1) - np.bincount(leaves, minlength=len(minutes) + 1)
    first_state = offsets(np.cumsum(changes)[:-1])
    states, keys = np.empty(first_state[-1], STATE), np.empty(first_state[-1], np.int32)
    legs = np.zeros(len(present), _LEG)
    legs["transit"], legs["point"], legs["end"] = present, traffic.tracks.first[present], -np.inf
    legs["enters"], legs["leaves"], transits = enters, leaves, take_records(traffic.transits, present)
    legs["first_key"], legs["is_under_way"] = ExposureKeys(grid.size).first_of(transits["type"]), ~transits["anchored"]
    legs["is_focus"] = is_focus[present]
    focus = np.empty((2, (leaves - enters) @ legs["is_focus"]), np.int64)
    count = _interpolate(traffic.tracks, grid, minutes, legs, np.empty(len(legs), np.uint32), states, focus, keys)
    return Replayed(states, first_state, focus[0], focus[1], keys[:count])


@kernel
def _interpolate(
    tracks: Tracks,
    grid: Grid,
    minutes: Floats,
    legs: Records,
    there: Indices,
    states: Records,
    focus: Indices,
    keys: Indices,
) -> int:
    """Fill `states`, `focus` and `keys`, and return the number of keys.

    It writes in order of time, which is several times quicker than a transit at a time.
    """
    written, count, in_focus = 0, 0, 0
    for first in range(0, len(minutes), _SNAPSHOTS_AT_ONCE):
        end, some = min(first + _SNAPSHOTS_AT_ONCE, len(minutes)), 0
        for row in range(len(legs)):
            if legs[row]["enters"] < end and legs[row]["leaves"] > first:
                there[some] = row
                some += 1
        for snapshot in range(first, end):
            minute = minutes[snapshot]
            for row in there[:some]:
                leg = legs[row]
                if not leg["enters"] <= snapshot < leg["leaves"]:
                    continue
                if leg["end"] <= minute:
                    _sail_on(tracks, leg, minute)
                state, sailed, east, north = states[unsigned(written)], minute - leg["begin"], leg["east"], leg["north"]
                x, y = leg["x"] + east * sailed, leg["y"] + north * sailed
                cell = cell_at(grid, x, y)
                state["x"], state["y"], state["east_kn"], state["north_kn"] = x, y, 60 * east, 60 * north
                state["point"], state["transit"], state["cell"] = leg["point"], leg["transit"], cell
                if leg["is_focus"]:
                    focus[0, in_focus], focus[1, in_focus] = written, snapshot
                    in_focus += 1
                keys[unsigned(count)] = leg["first_key"] + cell
                written, count = written + 1, count + leg["is_under_way"]
    return count


@inlined_kernel
def _sail_on(tracks: Tracks, leg: Records, minute: float) -> None:
    point = leg["point"]
    while tracks.minute[point + 1] <= minute:
        point += 1
    begin, end, x, y = tracks.minute[point], tracks.minute[point + 1], tracks.x[point], tracks.y[point]
    leg["point"], leg["begin"], leg["end"], leg["x"], leg["y"] = point, begin, end, x, y
    leg["east"], leg["north"] = (tracks.x[point + 1] - x) / (end - begin), (tracks.y[point + 1] - y) / (end - begin)


@kernel
def heading_of(tracks: Tracks, transit: int, point: int) -> tuple[float, float]:
    """The direction of a leg; for a stopped vessel, that of its last leg under way."""
    while True:
        east, north = tracks.x[point + 1] - tracks.x[point], tracks.y[point + 1] - tracks.y[point]
        if east != 0 or north != 0:
            return east, north
        if point == tracks.first[transit]:
            return 0.0, 1.0
        point -= 1


@kernel
def fill_headings(tracks: Tracks, states: Records, headings: Floats) -> None:
    for i in range(len(states)):
        headings[i, 0], headings[i, 1] = heading_of(tracks, states[i]["transit"], states[i]["point"])


@kernel
def fill_wakes(tracks: Tracks, states: Records, minute: float, minutes_back: float, wakes: Floats) -> None:
    for i in range(len(states)):
        transit, last = states[i]["transit"], wakes.shape[2] - 1
        for point in range(last + 1):
            then = max(minute - minutes_back * (last - point) / last, tracks.minute[tracks.first[transit]])
            wakes[0, i, point], wakes[1, i, point] = position_at(tracks, transit, then)


@kernel
def count_keys(keys: Indices, totals: Indices) -> None:
    for key in keys:
        totals[key] += 1
