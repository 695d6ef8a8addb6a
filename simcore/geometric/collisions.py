"""Collision candidates: for two legs sailed at independent times, the chance that the hulls would touch.

Two legs give a span of time. If the second ship set out anywhere within it, they would touch; so in a period T the pair
is that span over T candidates. Summed over lanes this gives Pedersen's closed forms.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Counts, Indices, Mask, Records, join_records
from simcore.compiled import inlined_kernel, kernel
from simcore.counting.encounters import are_strangers
from simcore.geometric.candidates import CANDIDATE, CROSSING, HEAD_ON, OVERTAKING
from simcore.geometric.leg_samples import LegSample, count_legs, sample_legs
from simcore.progress import SILENT, Progress
from simcore.threads import shared_map, shared_stream
from simcore.traffic.transits import Tracks, Traffic, is_near_dock, position_at
from simcore.traffic.vessels import type_mask
from simcore.units import METRES_PER_NMI
from simcore.waterway.grid import Grid, grid_over

_SQUARE_NMI = 0.5
# Two of the longest ships touch with their centres this far apart.
_REACH_NMI = 0.22
_MOST_PAIRS, _TASKS = 60_000_000, 16
_AT_BERTH_NMI = 0.25
# A ship's course before and after a place is taken between these distances from it.
_NEAR_NMI, _FAR_NMI = 0.5, 1.2
# A leg as the pairs need it, in miles and minutes: its start, its direction, its length and the ship's hull.
_LEG = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "east", "north", "nmi", "speed", "minute", "length", "beam")),
        ("transit", "i8"),
    ]
)


class _Ships(NamedTuple):
    tracks: Tracks
    transits: Records
    partner_keys: Indices
    is_focus: Mask
    is_passenger: Mask


def _sample_size(own: Counts, others: Counts) -> int:
    """The most legs of either sort that a square may keep, so that the pairs stay within their limit."""
    own, others, size = own[own > 0], others[own > 0], max(int(others.max(initial=1)), 1)
    while np.minimum(own, size) @ np.minimum(others, size) > _MOST_PAIRS:
        size = int(size * 0.9)
    return max(size, 1)


def collision_candidates(
    traffic: Traffic,
    is_focus: Mask,
    legs: Indices,
    own_legs: Indices,
    parallel_deg: float,
    docking_nmi: float,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Records:
    """The `CANDIDATE`s of the focus vessels' `own_legs` against all `legs`. `per_year` holds spans in minutes."""
    tracks = traffic.tracks
    if not len(own_legs):
        return np.empty(0, CANDIDATE)
    x, y = (values[np.r_[own_legs, own_legs + 1]] for values in (tracks.x, tracks.y))
    grid = grid_over((float(x.min()), float(y.min()), float(x.max()), float(y.max())), _SQUARE_NMI)
    sorts = ((own_legs, 0.0), (legs, _REACH_NMI))
    counts = shared_map(lambda sort: count_legs(tracks, sort[0], grid, sort[1]), sorts, threads)
    progress(0.2, "Pairing the tracks")
    size = _sample_size(*counts)

    def sampled(index: int) -> LegSample:
        wanted = np.minimum(counts[index], size) * (counts[0] > 0)
        return sample_legs(tracks, sorts[index][0], grid, sorts[index][1], counts[index], wanted)

    own, others = shared_map(sampled, range(2), threads)
    is_passenger = type_mask(("passenger",))[traffic.transits["type"]]
    ships = _Ships(tracks, traffic.transits, traffic.partner_keys, is_focus, is_passenger)
    rules = (math.cos(math.radians(parallel_deg)), float(docking_nmi))

    def task(squares: Indices) -> Records:
        found = np.zeros(3 * int(np.diff(own.first)[squares].sum()), CANDIDATE)
        return found[: _pair_legs(ships, grid, squares, own, others, *rules, np.empty(size + 1, _LEG), found)].copy()

    parts: list[Records] = []
    with shared_stream(task, np.array_split(np.flatnonzero(counts[0]), _TASKS), threads) as paired:
        for part in paired:
            parts.append(part)
            progress(0.4 + 0.6 * len(parts) / _TASKS, "Pairing the tracks")
    return join_records(parts, CANDIDATE)


@kernel
def _describe(ships: _Ships, point: int, leg: Records) -> None:
    tracks, low, high = ships.tracks, 0, len(ships.transits)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if tracks.first[middle] <= point else (low, middle)
    x, y = np.float64(tracks.x[point]), np.float64(tracks.y[point])
    dx, dy = tracks.x[point + 1] - x, tracks.y[point + 1] - y
    nmi = math.hypot(dx, dy)
    leg["x"], leg["y"], leg["east"], leg["north"], leg["nmi"] = x, y, dx / nmi, dy / nmi, nmi
    leg["minute"], leg["speed"] = tracks.minute[point], nmi / (tracks.minute[point + 1] - tracks.minute[point])
    leg["transit"], ship = low, ships.transits[low]
    leg["length"], leg["beam"] = ship["length_m"] / METRES_PER_NMI, ship["beam_m"] / METRES_PER_NMI


@inlined_kernel
def _narrowed(low: float, high: float, start: float, slope: float, least: float, most: float) -> tuple[float, float]:
    """The part of the range from `low` to `high` in which start + slope t lies from `least` up to `most`."""
    if slope == 0:
        return (low, high) if least <= start < most else (1.0, 0.0)
    one, other = (least - start) / slope, (most - start) / slope
    return max(low, min(one, other)), min(high, max(one, other))


@inlined_kernel
def _parallel_span(a: Any, b: Any, cosine: float) -> tuple[float, float]:
    """W Vrel / (V1 V2), for the length W over which the hulls overlap abeam; and how far along `a` that lies."""
    dx, dy, reach = b["x"] - a["x"], b["y"] - a["y"], (a["beam"] + b["beam"]) / 2
    begins, abeam = dx * a["east"] + dy * a["north"], dy * a["east"] - dx * a["north"]
    ends, slope = begins + b["nmi"] * cosine, (a["east"] * b["north"] - a["north"] * b["east"]) / cosine
    low, high = max(0.0, min(begins, ends)), min(a["nmi"], max(begins, ends))
    low, high = _narrowed(low, high, abeam - begins * slope, slope, -reach, reach)
    return (high - low) * abs(1 / a["speed"] - math.copysign(1, cosine) / b["speed"]), (low + high) / 2


@inlined_kernel
def _crossing_span(a: Records, b: Records) -> tuple[float, float]:
    """The span of delays for which the closest approach lies on both legs, and within both hulls' width across it."""
    b_east, b_north = b["east"] * b["speed"], b["north"] * b["speed"]
    east, north = a["east"] * a["speed"] - b_east, a["north"] * a["speed"] - b_north
    closing = math.sqrt(east * east + north * north)
    east, north, dx, dy = east / closing, north / closing, a["x"] - b["x"], a["y"] - b["y"]
    width = 0.0
    for leg in (a, b):
        width += leg["length"] * abs(leg["east"] * north - leg["north"] * east)
        width += leg["beam"] * abs(leg["east"] * east + leg["north"] * north)
    # The time of the closest approach, from the start of `a`, and how that changes with the delay of `b`.
    nearest, per_delay = -(dx * east + dy * north) / closing, -(b_east * east + b_north * north) / closing
    miss, miss_per_delay = dx * north - dy * east, b_east * north - b_north * east
    low, high = _narrowed(-math.inf, math.inf, miss, miss_per_delay, -width / 2, width / 2)
    low, high = _narrowed(low, high, nearest, per_delay, 0.0, a["nmi"] / a["speed"])
    low, high = _narrowed(low, high, nearest, per_delay - 1, 0.0, b["nmi"] / b["speed"])
    return high - low, (nearest + per_delay * (low + high) / 2) * a["speed"]


@kernel
def _course(tracks: Tracks, leg: Any, x: float, y: float, side: float) -> tuple[float, float]:
    """The direction in which a ship sails a little after it passes a place, or with a `side` of -1 before."""
    transit, along = leg["transit"], (x - leg["x"]) * leg["east"] + (y - leg["y"]) * leg["north"]
    first, last = tracks.minute[tracks.first[transit]], tracks.minute[tracks.first[transit + 1] - 1]
    near, far = (along + side * _NEAR_NMI) / leg["speed"], (along + side * _FAR_NMI) / leg["speed"]
    near_x, near_y = position_at(tracks, transit, min(max(leg["minute"] + near, first), last))
    far_x, far_y = position_at(tracks, transit, min(max(leg["minute"] + far, first), last))
    nmi = math.hypot(far_x - near_x, far_y - near_y)
    return (side * (far_x - near_x) / nmi, side * (far_y - near_y) / nmi) if nmi > 0.05 else (leg["east"], leg["north"])


@kernel
def _share_a_bend(tracks: Tracks, a: Records, b: Records, x: float, y: float, parallel: float) -> bool:
    """Whether two ships come and go along one lane, either way, so that their legs cross only because it bends."""
    for way in (1.0, -1.0):
        is_alike = True
        for side in (-1.0, 1.0):
            if is_alike:
                a_east, a_north = _course(tracks, a, x, y, side)
                b_east, b_north = _course(tracks, b, x, y, side * way)
                is_alike = way * (a_east * b_east + a_north * b_north) >= parallel
        if is_alike:
            return True
    return False


@kernel
def _can_meet(ships: _Ships, a: int, b: int, x: float, y: float, docking_nmi: float) -> bool:
    """A ship does not meet itself, its partners or a ship at its berth; nor do two that are both docking."""
    tracks, transits = ships.tracks, ships.transits
    if not are_strangers(transits, ships.partner_keys, a, b):
        return False
    if is_near_dock(tracks, transits, a, x, y, _AT_BERTH_NMI) or is_near_dock(tracks, transits, b, x, y, _AT_BERTH_NMI):
        return False
    return not (
        is_near_dock(tracks, transits, a, x, y, docking_nmi) and is_near_dock(tracks, transits, b, x, y, docking_nmi)
    )


@kernel
def _pair_legs(
    ships: _Ships,
    grid: Grid,
    squares: Indices,
    own: LegSample,
    others: LegSample,
    parallel: float,
    docking_nmi: float,
    legs: Records,
    found: Records,
) -> int:
    """Fill `found`, with up to three records for each leg in each square, and return their number."""
    count, a = 0, legs[len(legs) - 1]
    for square in squares:
        theirs = others.legs[others.first[square] : others.first[square + 1]]
        for j, point in enumerate(theirs):
            _describe(ships, point, legs[j])
        west = grid.west + square % grid.columns * grid.cell_nmi
        south = grid.south + square // grid.columns * grid.cell_nmi
        for point in own.legs[own.first[square] : own.first[square + 1]]:
            _describe(ships, point, a)
            enters, leaves = _narrowed(0.0, a["nmi"], a["x"], a["east"], west, west + grid.cell_nmi)
            enters, leaves = _narrowed(enters, leaves, a["y"], a["north"], south, south + grid.cell_nmi)
            if not enters < leaves:
                continue
            a["x"], a["y"] = a["x"] + enters * a["east"], a["y"] + enters * a["north"]
            a["nmi"], a["minute"] = leaves - enters, a["minute"] + enters / a["speed"]
            for b in legs[: len(theirs)]:
                cosine = a["east"] * b["east"] + a["north"] * b["north"]
                if abs(cosine) >= parallel:
                    kind, (span, along) = OVERTAKING if cosine > 0 else HEAD_ON, _parallel_span(a, b, cosine)
                else:
                    kind, (span, along) = CROSSING, _crossing_span(a, b)
                if not span > 1e-9:
                    continue
                x, y = a["x"] + along * a["east"], a["y"] + along * a["north"]
                if not _can_meet(ships, a["transit"], b["transit"], x, y, docking_nmi):
                    continue
                if kind == CROSSING and _share_a_bend(ships.tracks, a, b, x, y, parallel):
                    continue
                # Two focus vessels are paired from either side.
                span *= own.weight[square] * others.weight[square] * (0.5 if ships.is_focus[b["transit"]] else 1.0)
                candidate = found[count + kind]
                candidate["per_year"] += span
                candidate["with_passengers"] += span * ships.is_passenger[b["transit"]]
                candidate["x"], candidate["y"], candidate["transit"], candidate["kind"] = x, y, a["transit"], kind
            count = _kept(found, count)
    return count


@kernel
def _kept(found: Records, count: int) -> int:
    """Close up the three records from `count` on, without the empty ones, and return the new count."""
    for i in range(count, count + 3):
        if found[i]["per_year"]:
            if i > count:
                found[count] = found[i]
                found[i]["per_year"] = found[i]["with_passengers"] = 0.0
            count += 1
    return count
