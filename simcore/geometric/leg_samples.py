"""The legs that pass through each square of water. Where there are very many, an even sample stands for them."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Counts, Floats, Indices, offsets
from simcore.compiled import inlined_kernel, kernel
from simcore.traffic.transits import Tracks
from simcore.waterway.grid import Grid


class LegSample(NamedTuple):
    legs: Indices
    """Each by its first track point, in order of square."""
    first: Indices
    """Where each square's legs begin."""
    weight: Floats
    """For each square, how many legs one of its sample stands for."""


def count_legs(tracks: Tracks, legs: Indices, grid: Grid, margin_nmi: float) -> Counts:
    """For each square, the legs that pass within the margin of it."""
    counts, none = np.zeros(grid.size, np.int64), np.empty(0, np.int64)
    _visit_squares(tracks, legs, grid, margin_nmi, counts, none, none, none, none, none)
    return counts


def sample_legs(
    tracks: Tracks, legs: Indices, grid: Grid, margin_nmi: float, counts: Counts, wanted: Counts
) -> LegSample:
    """So many of each square's legs: one from each of as many equal runs, so that every stream has its share."""
    first = offsets(wanted)
    chosen, (seen, taken) = np.empty(first[-1], np.int64), np.zeros((2, grid.size), np.int64)
    due = np.where(wanted > 0, -1, -2)
    _visit_squares(tracks, legs, grid, margin_nmi, seen, counts, first, taken, due, chosen)
    return LegSample(chosen, first, counts / np.maximum(wanted, 1))


@inlined_kernel
def _place_in_run(square: int, run: int, legs: int, runs: int) -> int:
    """Which of a square's legs is taken from one of its runs. It seems random, but is the same every time."""
    first, end = run * legs // runs, (run + 1) * legs // runs
    chance = math.sin(square * 12.9898 + run * 78.233) * 43758.5453 % 1
    return first + min(int(chance * (end - first)), end - first - 1)


@kernel
def _visit_squares(
    tracks: Tracks,
    legs: Indices,
    grid: Grid,
    margin_nmi: float,
    seen: Counts,
    counts: Counts,
    first: Indices,
    taken: Counts,
    due: Indices,
    chosen: Indices,
) -> None:
    """Count each leg in `seen`, and unless `due` is empty, put those whose turn it is into `chosen`."""
    scale, margin, is_sampling = 1 / grid.cell_nmi, margin_nmi / grid.cell_nmi, len(due) > 0
    for leg in legs:
        u, v = (tracks.x[leg] - grid.west) * scale, (tracks.y[leg] - grid.south) * scale
        du, dv = (tracks.x[leg + 1] - grid.west) * scale - u, (tracks.y[leg + 1] - grid.south) * scale - v
        per_row = 1 / dv if dv else 0.0
        south, north = math.floor(min(v, v + dv) - margin), math.floor(max(v, v + dv) + margin)
        for row in range(max(south, 0), min(north + 1, grid.rows)):
            enters, leaves = 0.0, 1.0
            if dv:
                enters = min(max((row - margin - v) * per_row, 0.0), 1.0)
                leaves = min(max((row + 1 + margin - v) * per_row, 0.0), 1.0)
            west = math.floor(u + min(enters * du, leaves * du) - margin)
            east = math.floor(u + max(enters * du, leaves * du) + margin)
            for square in range(row * grid.columns + max(west, 0), row * grid.columns + min(east + 1, grid.columns)):
                if is_sampling and due[square] > -2:
                    runs = first[square + 1] - first[square]
                    if due[square] < 0:
                        due[square] = _place_in_run(square, taken[square], counts[square], runs)
                    if due[square] == seen[square]:
                        chosen[first[square] + taken[square]] = leg
                        taken[square] += 1
                        due[square] = -1 if taken[square] < runs else -2
                seen[square] += 1
