"""The stretches of track that the chart contradicts: over land, or over water too shallow for the ship."""

import math

import numpy as np

from simcore.arrays import Floats, Indices, Records, join_records
from simcore.compiled import kernel
from simcore.records import record_type
from simcore.threads import shared_map
from simcore.traffic.transits import Tracks, Traffic
from simcore.units import METRES_PER_NMI
from simcore.waterway.bottom import Bottom, depth_at, first_shoal
from simcore.waterway.shore import EXACTLY, Coast, is_on_land, landfall

CONFLICT = record_type(
    ("x0", "f8", "nmi", "Where the stretch begins, east of the chart's centre."),
    ("y0", "f8", "nmi", "Where it begins, north of the chart's centre."),
    ("x1", "f8", "nmi", "Where it ends, east of the chart's centre."),
    ("y1", "f8", "nmi", "Where it ends, north of the chart's centre."),
    ("transit", "i4", "index of transits", "Whose track it is."),
    ("is_on_land", "?", "flag", "Whether it lies on charted land, rather than on a shoal."),
    ("is_open", "?", "flag", "Whether it is taken as water that is deep enough for this transit."),
)
_STEP_NMI = 20 / METRES_PER_NMI
_STEPS_IN_A_STRETCH = 16
_LEGS_AT_ONCE = 500_000
LONGEST_CONFLICT_NMI = _STEP_NMI * _STEPS_IN_A_STRETCH


def find_conflicts(
    coast: Coast, bottom: Bottom, traffic: Traffic, draught_m: Floats, legs: Indices, threads: int | None = 1
) -> Records:
    """The conflicts of some legs, each given by its first track point, in the legs' order."""

    def of(legs: Indices) -> Records:
        transits, counts = traffic.transits_of(legs), np.zeros(len(legs), np.int64)
        _walk_legs(coast, bottom, traffic.tracks, draught_m, legs, transits, counts, np.zeros(0, CONFLICT))
        conflicts, some = np.zeros(counts.sum(), CONFLICT), counts > 0
        _walk_legs(coast, bottom, traffic.tracks, draught_m, legs[some], transits[some], counts[some], conflicts)
        return conflicts

    return join_records(shared_map(of, np.array_split(legs, 1 + len(legs) // _LEGS_AT_ONCE), threads), CONFLICT)


@kernel
def _walk_legs(
    coast: Coast,
    bottom: Bottom,
    tracks: Tracks,
    draughts_m: Floats,
    legs: Indices,
    transits: Indices,
    counts: Indices,
    conflicts: Records,
) -> None:
    """Count each leg's conflicts in `counts`, and write as many of them as `conflicts` has room for."""
    found = 0
    for i, leg in enumerate(legs):
        x, y, draught_m = np.float64(tracks.x[leg]), np.float64(tracks.y[leg]), draughts_m[transits[i]]
        dx, dy = tracks.x[leg + 1] - x, tracks.y[leg + 1] - y
        step, done, found_before = _STEP_NMI / max(math.hypot(dx, dy), _STEP_NMI), 0.0, found
        while done < 1:
            here_x, here_y, rest = x + done * dx, y + done * dy, 1 - done
            to_land = 0.0
            if not is_on_land(coast, here_x, here_y):
                to_land = landfall(coast, EXACTLY, here_x, here_y, rest * dx, rest * dy)[0]
            to_shoal = first_shoal(bottom, draught_m, here_x, here_y, rest * dx, rest * dy, min(to_land, 1.0))
            if not min(to_land, to_shoal) <= 1:
                break
            begins = done = done + rest * min(to_land, to_shoal)
            on_land = to_land <= to_shoal
            for _ in range(_STEPS_IN_A_STRETCH):
                done = min(done + step, 1.0)
                here_x, here_y = x + done * dx, y + done * dy
                if done == 1 or is_on_land(coast, here_x, here_y) != on_land:
                    break
                if not on_land and not depth_at(bottom, here_x, here_y) < draught_m:
                    break
            if found < len(conflicts):
                conflict = conflicts[found]
                conflict["x0"], conflict["y0"] = x + begins * dx, y + begins * dy
                conflict["x1"], conflict["y1"] = here_x, here_y
                conflict["transit"], conflict["is_on_land"] = transits[i], on_land
            found += 1
        counts[i] = found - found_before


@kernel
def distance_to(conflict: Records, x: float, y: float) -> float:
    """From a point to the nearest part of one conflict, in nautical miles."""
    dx, dy = conflict["x1"] - conflict["x0"], conflict["y1"] - conflict["y0"]
    px, py = x - conflict["x0"], y - conflict["y0"]
    along = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
    return math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2)
