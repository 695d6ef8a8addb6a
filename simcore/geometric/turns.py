"""Candidates for groundings and strikes: each missed turn counts exp(-d / (V T)), with an obstacle d ahead."""

import math

import numpy as np

from simcore.arrays import Indices, Records
from simcore.compiled import kernel
from simcore.counting.hazards import Facing, Hazards, open_water_nmi, path_end
from simcore.counting.records import Obstacle
from simcore.geometric.candidates import ALLISION, CANDIDATE, POWERED_GROUNDING
from simcore.traffic.transits import Tracks, Traffic, is_near_dock
from simcore.waterway.shore import EXACTLY, is_on_land, shore_facing

# After so many mean times between checks, a missed turn has surely been noticed.
_CHECKS = 20
_WOBBLE = math.radians(2)
# Beyond this the two courses meet too far off to mark the turn.
_SHARPEST = math.radians(150)


def turn_candidates(
    hazards: Hazards, traffic: Traffic, legs: Indices, check_seconds: float, least_deg: float, docking_nmi: float
) -> Records:
    """The `CANDIDATE`s of the turns between these legs, as counts in the period. A track through a structure is one."""
    transits = traffic.transits_of(legs)
    found, rules = np.zeros(len(legs), CANDIDATE), (check_seconds / 60, math.radians(least_deg), float(docking_nmi))
    count = _miss_turns(hazards, traffic.tracks, traffic.transits, legs, transits, *rules, found)
    return np.concatenate([found[:count], passes_through_structures(hazards, traffic, legs)])


def passes_through_structures(hazards: Hazards, traffic: Traffic, legs: Indices) -> Records:
    """A `CANDIDATE` of 1 for each time that one of these legs runs into a structure."""
    found = np.zeros(len(legs) if hazards.walls.grid.columns else 0, CANDIDATE)
    if not len(found):
        return found
    transits = traffic.transits_of(legs)
    return found[: _sail_legs(hazards, traffic.tracks, legs, transits, found)]


@kernel
def _note(candidate: Records, transit: int, kind: int, x: float, y: float, count: float) -> None:
    candidate["transit"], candidate["kind"], candidate["per_year"] = transit, kind, count
    candidate["x"], candidate["y"] = x, y


@kernel
def _run_of(tracks: Tracks, leg: int) -> tuple[float, float]:
    return np.float64(tracks.x[leg + 1]) - tracks.x[leg], np.float64(tracks.y[leg + 1]) - tracks.y[leg]


@kernel
def _sail_legs(hazards: Hazards, tracks: Tracks, legs: Indices, transits: Indices, found: Records) -> int:
    count = 0
    for i, leg in enumerate(legs):
        x, y, (dx, dy) = np.float64(tracks.x[leg]), np.float64(tracks.y[leg]), _run_of(tracks, leg)
        to_coast = shore_facing(hazards.shore, x, y)[0]
        fraction, _, obstacle = path_end(hazards, transits[i], Facing(to_coast, EXACTLY, to_coast), x, y, dx, dy, 0.0)
        # A leg that begins in a structure was counted as the one before it entered.
        if obstacle == Obstacle.STRUCTURE and fraction > 0:
            _note(found[count], transits[i], ALLISION, x + fraction * dx, y + fraction * dy, 1.0)
            count += 1
    return count


@kernel
def _turn_between(tracks: Tracks, before: int, after: int) -> float:
    (east, north), (next_east, next_north) = _run_of(tracks, before), _run_of(tracks, after)
    return math.atan2(east * next_north - north * next_east, east * next_east + north * next_north)


@kernel
def _miss_turns(
    hazards: Hazards,
    tracks: Tracks,
    ships: Records,
    legs: Indices,
    transits: Indices,
    check_minutes: float,
    least_turn: float,
    docking_nmi: float,
    found: Records,
) -> int:
    count, i = 0, 0
    while i + 1 < len(legs):
        transit, before = transits[i], legs[i]
        turn = _turn_between(tracks, before, legs[i + 1]) if transits[i + 1] == transit else 0.0
        i += 1
        if abs(turn) < _WOBBLE:
            continue
        # Changes of course one way, each within a check of the last, are one turn however often the ship reported.
        last, following = i, i + 1
        while following < len(legs) and transits[following] == transit:
            further = _turn_between(tracks, legs[following - 1], legs[following])
            if tracks.minute[legs[following]] - tracks.minute[legs[last]] > check_minutes:
                break
            if abs(further) >= _WOBBLE:
                if further * turn < 0:
                    break
                last, turn = following, turn + further
            following += 1
        i = last
        if abs(turn) >= least_turn:
            count += _held_straight(
                hazards, tracks, ships, transit, before, legs[last], turn, check_minutes, docking_nmi, found[count]
            )
    return count


@kernel
def _held_straight(
    hazards: Hazards,
    tracks: Tracks,
    ships: Records,
    transit: int,
    before: int,
    after: int,
    turn: float,
    check_minutes: float,
    docking_nmi: float,
    candidate: Records,
) -> bool:
    """Fill the candidate of a ship that sails on as it did `before` a turn, and say whether there is one."""
    x, y = np.float64(tracks.x[before + 1]), np.float64(tracks.y[before + 1])
    (dx, dy), (out_dx, out_dy) = _run_of(tracks, before), _run_of(tracks, after)
    nmi, on_land = math.hypot(dx, dy), is_on_land(hazards.shore.coast, x, y)
    if on_land and not open_water_nmi(hazards, transit, x, y):
        return False
    east, north, check_nmi = (
        dx / nmi,
        dy / nmi,
        check_minutes * nmi / (tracks.minute[before + 1] - tracks.minute[before]),
    )
    # The distance counts from the waypoint, where the two courses meet.
    to_waypoint = 0.0
    if abs(turn) < _SHARPEST:
        across = (tracks.x[after] - x) * out_dy - (tracks.y[after] - y) * out_dx
        to_waypoint = max(across / (east * out_dy - north * out_dx), 0.0)
    run_nmi, (to_coast, _) = to_waypoint + _CHECKS * check_nmi, shore_facing(hazards.shore, x, y)
    # The papers' shore of whole cells has no place here.
    facing = Facing(to_coast, EXACTLY, on_land)
    fraction, _, obstacle = path_end(hazards, transit, facing, x, y, east * run_nmi, north * run_nmi, 0.0)
    is_strike = obstacle == Obstacle.STRUCTURE
    is_docking = is_near_dock(tracks, ships, transit, x, y, docking_nmi)
    if fraction > 1 or obstacle == Obstacle.CHART_ERROR or (is_docking and not is_strike):
        return False
    nmi = fraction * run_nmi
    unnoticed = math.exp(-max(nmi - to_waypoint, 0.0) / check_nmi)
    _note(candidate, transit, ALLISION if is_strike else POWERED_GROUNDING, x + nmi * east, y + nmi * north, unnoticed)
    return True
