"""Where every vessel is at each snapshot."""

import numpy as np

from simcore.arrays import Array, offsets
from simcore.compiled import kernel
from simcore.traffic.transits import Tracks, Traffic
from simcore.waterway.grid import Grid, cell_at

STATE = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("east_kn", "f8"),
        ("north_kn", "f8"),
        ("point", "i8"),  # The start of the leg being sailed.
        ("transit", "i4"),
        ("cell", "i4"),
    ],
    align=True,
)


def replay(traffic: Traffic, grid: Grid, minutes: Array) -> tuple[Array, Array]:
    """The states of the vessels at each of the ascending `minutes`, and where each snapshot's begin.

    A transit is present from its first point up to, but not at, its last.
    """
    present = traffic.present(minutes[0], minutes[-1])
    enters, leaves = (np.searchsorted(minutes, traffic.start[present]), np.searchsorted(minutes, traffic.end[present]))
    changes = np.bincount(enters, minlength=len(minutes) + 1) - np.bincount(leaves, minlength=len(minutes) + 1)
    first_state = offsets(np.cumsum(changes)[:-1])
    states = np.empty(first_state[-1], STATE)
    _interpolate(traffic.tracks, grid, minutes, present, enters, leaves, first_state.copy(), states)
    return states, first_state


@kernel
def _interpolate(
    tracks: Tracks, grid: Grid, minutes: Array, present: Array, enters: Array, leaves: Array, free: Array, states: Array
) -> None:
    for i, transit in enumerate(present):
        snapshot = enters[i]
        for point in range(tracks.first[transit], tracks.first[transit + 1] - 1):
            begin, end, x, y = tracks.minute[point], tracks.minute[point + 1], tracks.x[point], tracks.y[point]
            east, north = (tracks.x[point + 1] - x) / (end - begin), (tracks.y[point + 1] - y) / (end - begin)
            while snapshot < leaves[i] and minutes[snapshot] < end:
                state, sailed = states[free[snapshot]], minutes[snapshot] - begin
                state["x"], state["y"] = x + east * sailed, y + north * sailed
                state["east_kn"], state["north_kn"] = 60 * east, 60 * north
                state["point"], state["transit"] = point, transit
                state["cell"] = cell_at(grid, x + east * sailed, y + north * sailed)
                free[snapshot] += 1
                snapshot += 1


@kernel
def chosen_states(states: Array, is_chosen: Array, indices: Array) -> int:
    """Fill in the indices of the states of the chosen transits, and return their number."""
    count = 0
    for i in range(len(states)):
        indices[count] = i
        count += is_chosen[states[i]["transit"]]
    return count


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
def fill_headings(tracks: Tracks, states: Array, headings: Array) -> None:
    for i in range(len(states)):
        headings[i, 0], headings[i, 1] = heading_of(tracks, states[i]["transit"], states[i]["point"])


@kernel
def exposure_keys(states: Array, transits: Array, cells: int, keys: Array) -> int:
    """Fill in `type * cells + cell` for each state under way, and return their number."""
    count = 0
    for state in states:
        transit = transits[state["transit"]]
        if not transit["anchored"]:
            keys[count] = transit["type"] * cells + state["cell"]
            count += 1
    return count


@kernel
def tally(keys: Array, totals: Array) -> None:
    for key in keys:
        totals[key] += 1
