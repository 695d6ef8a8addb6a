"""Holding ships until the gates ahead of them admit them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.progress import Progress
from simcore.traffic.bookings import Request
from simcore.traffic.gates import ClosureGate, OneWayGate
from simcore.traffic.measures import RuleSettings
from simcore.traffic.transits import Traffic, make_tracks

Gate = OneWayGate | ClosureGate
Track = tuple[Array, Array, Array]

# Whole minutes, so that a held ship is later counted at the very places where it would have been.
_RETRY_MINUTES = 2.0
# Under the published method a held vessel slows to as little as half speed, and then stops short of the area.
_SLOWING_MINUTES = 20.0
_STANDOFF_MINUTES = 4.0


class _Visit(NamedTuple):
    enters: float
    leaves: float
    gate: Gate


class _Hold(NamedTuple):
    slow_from: float
    stop: float
    minutes: float


@dataclass
class _Plan:
    """Times are those of the track as planned."""

    late_start: float
    end: float
    holds: list[_Hold] = field(default_factory=list)
    gives_up: bool = False


def held(
    planned: Traffic, traffic: Traffic, gates: list[Gate], progress: Progress, settings: RuleSettings
) -> tuple[Traffic, Array, Array]:
    """The traffic after holding, and for each transit whether it gave up, and whether before it sailed.

    Vessels are cleared in order of departure. `planned` is the traffic before any rule slowed it: a ship
    that ends one transit late begins its next no sooner.
    """
    ships, is_slowed = traffic.transits["ship"], traffic.end > planned.end
    is_touched = is_slowed.copy()
    for gate in gates:
        is_touched[gate.visits.transit] = True
    order = np.flatnonzero(np.isin(ships, ships[is_touched]))
    order = order[np.argsort(traffic.start[order], kind="stable")]
    gave_up, never_sailed = np.zeros(len(traffic), bool), np.zeros(len(traffic), bool)
    new_tracks: dict[int, Track] = {}
    late_until: dict[int, float] = {}
    abandoned_calls: set[int] = set()
    may_be_late, next_transit = is_slowed.copy(), _next_of_ship(order, ships)
    for transit in _in_turn(order, gates, may_be_late, progress):
        ship, start, end = int(ships[transit]), float(traffic.start[transit]), float(traffic.end[transit])
        if ship in abandoned_calls:
            gave_up[transit] = never_sailed[transit] = True
        else:
            late = max(0.0, late_until.get(ship, start) - start)
            plan = _cleared(traffic, transit, _visits_of(transit, gates), start, end, late, settings)
            gave_up[transit], never_sailed[transit] = plan.gives_up, plan.end <= start
            if plan.holds or plan.late_start:
                minute, x, y = _retimed(traffic.track(transit), plan)[1] if plan.holds else traffic.track(transit)
                new_tracks[transit] = minute + plan.late_start, x, y
            if plan.gives_up and traffic.transits["modelled"][transit]:
                abandoned_calls.add(ship)
            arrival = plan.end + plan.late_start + sum(hold.minutes for hold in plan.holds)
            if arrival > planned.end[transit]:
                late_until[ship] = arrival
        if (following := next_transit[transit]) >= 0:
            may_be_late[following] |= (
                ship in abandoned_calls or late_until.get(ship, -np.inf) > traffic.start[following]
            )
    if settings.as_masters:
        _ride_at_anchor(traffic, next_transit, new_tracks)
    return traffic.with_tracks(new_tracks), gave_up, never_sailed


def _ride_at_anchor(traffic: Traffic, next_transit: Array, new_tracks: dict[int, Track]) -> None:
    """Lengthen each stay at anchor from which a ship sets out late, since it can be met there meanwhile."""
    for stay in np.flatnonzero(traffic.transits["anchored"] & np.isin(next_transit, list(new_tracks))).tolist():
        following = int(next_transit[stay])
        minute, x, y = new_tracks.get(stay) or traffic.track(stay)
        if traffic.start[following] - traffic.end[stay] < 1 and minute[-1] < (leaves := new_tracks[following][0][0]):
            new_tracks[stay] = np.r_[minute[:-1], leaves], x, y


def _next_of_ship(order: Array, ships: Array) -> Array:
    """By transit, the next of `order` that its ship sails, or -1."""
    by_ship, following = order[np.argsort(ships[order], kind="stable")], np.full(len(ships), -1)
    following[by_ship[:-1]] = np.where(np.diff(ships[by_ship]) == 0, by_ship[1:], -1)
    return following


def _in_turn(order: Array, gates: list[Gate], may_be_late: Array, progress: Progress) -> Iterator[int]:
    """The transits that need a plan. A lone one-way gate books all the others itself, far more quickly."""
    done = 0
    for turn in count():
        if turn % 200 == 0:
            progress(done / max(len(order), 1), "Applying the traffic rules")
        if len(gates) == 1 and isinstance(gates[0], OneWayGate):
            done += gates[0].book_while_clear(order[done:], may_be_late)
        if done == len(order):
            return
        yield int(order[done])
        done += 1


def _visits_of(transit: int, gates: list[Gate]) -> list[_Visit]:
    visits = (
        _Visit(float(gate.visits.enters[visit]), float(gate.visits.leaves[visit]), gate)
        for gate in gates
        for visit in range(gate.visits.first[transit], gate.visits.first[transit + 1])
    )
    return sorted(visits, key=lambda visit: visit.enters)


def _cleared(
    traffic: Traffic, transit: int, visits: list[_Visit], start: float, end: float, late: float, settings: RuleSettings
) -> _Plan:
    """A plan that every gate admits, booked with them.

    A vessel waits only outside the areas that refuse it, so a rule that never refuses changes nothing.
    """
    refusing: list[_Visit] = []
    while True:
        plan = _Plan(late, end)
        if not settings.as_masters:
            plan = _waiting_before(traffic, transit, refusing, start, plan)
        elif refusing:
            plan = _timed_to_arrive(traffic, transit, refusing, start, plan, settings)
        ways = _ways(traffic, transit, [visit for visit in visits if visit.enters < plan.end], plan)
        refused = next((visit for visit, way in ways if visit not in refusing and not visit.gate.admits(way)), None)
        if refused is None:
            for visit, way in ways:
                visit.gate.book(way._replace(was_held=True) if visit in refusing else way)
            return plan
        refusing = [visit for visit in visits if visit is refused or visit in refusing]


def _ways(traffic: Traffic, transit: int, visits: list[_Visit], plan: _Plan) -> list[tuple[_Visit, Request]]:
    if not plan.holds:
        return [(v, Request(transit, traffic.tracks, transit, v.enters, v.leaves, plan.late_start)) for v in visits]
    old, track = _retimed(traffic.track(transit), plan)
    tracks = make_tracks(np.array([len(old)]), *track)
    spans = [np.interp([visit.enters, visit.leaves], old, track[0]).tolist() for visit in visits]
    return [
        (v, Request(transit, tracks, 0, span[0], span[1], plan.late_start))
        for v, span in zip(visits, spans, strict=True)
    ]


def _timed_to_arrive(
    traffic: Traffic, transit: int, visits: list[_Visit], start: float, plan: _Plan, settings: RuleSettings
) -> _Plan:
    """A master plans the whole passage, and loses the time where that is safe.

    That is at the berth or at anchor; or, coming from sea, by slowing a little all the way in, or else by waiting
    offshore, beyond the study's area.
    """
    wait, plan.gives_up = _wait(traffic, transit, visits, plan.late_start)
    minute, x, y = traffic.track(transit)
    approach_minutes = visits[0].enters - _STANDOFF_MINUTES - start
    knots = 60 * np.hypot(np.diff(x), np.diff(y)) / np.maximum(np.diff(minute), 1e-9)
    slowest_kn = knots[minute[:-1] < visits[0].enters].min(initial=np.inf)
    spare = min(settings.slowing_percent / 100, slowest_kn / max(settings.steerage_kn, 1e-9) - 1)
    if plan.gives_up:
        plan.end = start
    elif approach_minutes > 0 and 0 < wait <= spare * approach_minutes and not traffic.transits["from_dock"][transit]:
        plan.holds.append(_Hold(start, start + approach_minutes, wait))
    else:
        plan.late_start += wait
    return plan


def _waiting_before(traffic: Traffic, transit: int, visits: list[_Visit], start: float, plan: _Plan) -> _Plan:
    """Visits too close together to wait between are cleared all at once."""
    stretches: list[list[_Visit]] = []
    for visit in visits:
        if not stretches or visit.enters > max(earlier.leaves for earlier in stretches[-1]) + 2 * _STANDOFF_MINUTES:
            stretches.append([])
        stretches[-1].append(visit)
    free_from, delay = start, plan.late_start
    for stretch in stretches:
        wait, plan.gives_up = _wait(traffic, transit, stretch, delay)
        stop, delay = stretch[0].enters - _STANDOFF_MINUTES, delay + wait
        if stop <= start:
            plan.late_start += wait
        elif wait or plan.gives_up:
            plan.holds.append(_Hold(max(free_from, stop - _SLOWING_MINUTES), stop, wait))
        if plan.gives_up:
            plan.end = max(stop, start)
            break
        free_from = max(visit.leaves for visit in stretch)
    return plan


def _wait(traffic: Traffic, transit: int, stretch: list[_Visit], delay: float) -> tuple[float, bool]:
    """How long the vessel waits, and whether it then gives up."""
    # Up to here no gate makes it give up, so the tries that one of them is sure to refuse can be skipped.
    wait, patience = 0.0, 60 * min(visit.gate.longest_wait_h for visit in stretch) - _RETRY_MINUTES
    while True:
        for enters, leaves, gate in stretch:
            way = Request(transit, traffic.tracks, transit, enters, leaves, delay + wait, was_held=True)
            if not gate.admits(way):
                break
        else:
            return wait, False
        if wait + _RETRY_MINUTES > 60 * gate.longest_wait_h:
            return wait, True
        wait = gate.next_chance(way._replace(delay=delay), wait + _RETRY_MINUTES, _RETRY_MINUTES, patience)


def _retimed(track: Track, plan: _Plan) -> tuple[Array, Track]:
    """The track with its holds, but not its late start, and the planned minute of each of its points."""
    minute, x, y = track
    old = np.unique(
        np.concatenate([minute[minute < plan.end], [plan.end], np.ravel([hold[:2] for hold in plan.holds])])
    )
    new = old.copy()
    for slow_from, stop, wait in plan.holds:
        by_slowing = min(wait, stop - slow_from)
        new += np.interp(old, [slow_from, stop], [0, by_slowing])
        if wait > by_slowing:
            after = np.searchsorted(old, stop, side="right")
            old, new = np.insert(old, after, stop), np.insert(new, after, new[after - 1])
            new[after:] += wait - by_slowing
    return old, (new, np.interp(old, minute, x), np.interp(old, minute, y))
