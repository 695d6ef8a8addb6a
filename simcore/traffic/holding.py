"""Holding ships until the gates ahead of them admit them."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Array
from simcore.progress import Progress
from simcore.traffic.gates import ClosureGate, OneWayGate
from simcore.traffic.transits import Traffic

Gate = OneWayGate | ClosureGate
Track = tuple[Array, Array, Array]

_RETRY_MINUTES = 2.0
# A held vessel runs the last stretch at down to half speed, then stops short of the area.
_SLOWING_MINUTES = 20.0
_STANDOFF_MINUTES = 4.0


@dataclass
class _Stretch:
    """Visits so close together that the vessel is cleared for all at once."""

    enters: float
    leaves: float
    visits: list[tuple[Gate, float, float]] = field(default_factory=list)


def held(planned: Traffic, traffic: Traffic, gates: list[Gate], progress: Progress) -> tuple[Traffic, Array, Array]:
    """The traffic after holding, and for each transit whether it gave up, and whether before it sailed.

    Vessels are cleared in order of departure. `planned` is the traffic before any rule slowed it: a ship
    that ends one transit late begins its next no sooner.
    """
    stretches = _stretches(gates)
    ships = traffic.transits["ship"]
    is_touched = traffic.end > planned.end
    is_touched[list(stretches)] = True
    order = np.flatnonzero(np.isin(ships, ships[is_touched]))
    order = order[np.argsort(traffic.start[order], kind="stable")]
    gave_up, never_sailed = np.zeros(len(traffic), bool), np.zeros(len(traffic), bool)
    late_start = np.zeros(len(traffic))
    new_tracks: dict[int, Track] = {}
    late_until: dict[int, float] = {}
    abandoned_calls: set[int] = set()
    columns = (order, ships[order], traffic.start[order], traffic.end[order], planned.end[order])
    for done, (transit, ship, start, end, planned_end) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        if done % 500 == 0:
            progress(done / len(order), "Applying the traffic rules")
        if ship in abandoned_calls:
            gave_up[transit] = never_sailed[transit] = True
            continue
        delay = late_start[transit] = max(0.0, late_until.get(ship, start) - start)
        holds: list[tuple[float, float, float]] = []
        free_from = start
        for stretch in stretches.get(transit, ()):
            wait, cleared = _wait(transit, stretch, delay)
            stop = stretch.enters - _STANDOFF_MINUTES
            if stop <= start:
                late_start[transit] += wait
                never_sailed[transit] = not cleared
            elif wait or not cleared:
                holds.append((max(free_from, stop - _SLOWING_MINUTES), stop, wait))
            delay += wait
            if not cleared:
                gave_up[transit], end = True, max(stop, start)
                if traffic.transits["modelled"][transit]:
                    abandoned_calls.add(ship)
                break
            for gate, enters, leaves in stretch.visits:
                gate.book(transit, enters, leaves, delay)
            free_from = stretch.leaves
        if holds:
            new_tracks[transit] = _retimed(traffic.track(transit), holds, end)
        if end + delay > planned_end:
            late_until[ship] = end + delay
    traffic = traffic.with_tracks(new_tracks)
    return (traffic.shifted(late_start) if late_start.any() else traffic), gave_up, never_sailed


def _stretches(gates: list[Gate]) -> dict[int, list[_Stretch]]:
    everyone = [
        (transit, enters, leaves, gate)
        for gate in gates
        for transit, enters, leaves in zip(*(column.tolist() for column in gate.visits), strict=True)
    ]
    stretches: dict[int, list[_Stretch]] = defaultdict(list)
    for transit, enters, leaves, gate in sorted(everyone, key=lambda visit: visit[:2]):
        own = stretches[transit]
        if not own or enters > own[-1].leaves + 2 * _STANDOFF_MINUTES:
            own.append(_Stretch(enters, leaves))
        own[-1].leaves = max(own[-1].leaves, leaves)
        own[-1].visits.append((gate, enters, leaves))
    return stretches


def _wait(transit: int, stretch: _Stretch, delay: float) -> tuple[float, bool]:
    """How long the vessel waits, and whether it is then cleared."""
    wait = 0.0
    while refusing := next(
        (g for g, *times in stretch.visits if not g.admits(transit, times[0], times[1], delay + wait)), None
    ):
        if wait + _RETRY_MINUTES > 60 * refusing.longest_wait_h:
            return wait, False
        wait += _RETRY_MINUTES
    return wait, True


def _retimed(track: Track, holds: list[tuple[float, float, float]], end: float) -> Track:
    """The track up to the minute `end`, with each hold of (slow from, stop at, minutes to lose)."""
    minute, x, y = track
    old = np.unique(np.concatenate([minute[minute < end], [end], np.ravel([hold[:2] for hold in holds])]))
    new = old.copy()
    for slow_from, stop, wait in holds:
        by_slowing = min(wait, stop - slow_from)
        new += np.interp(old, [slow_from, stop], [0, by_slowing])
        if wait > by_slowing:
            after = np.searchsorted(old, stop, side="right")
            old, new = np.insert(old, after, stop), np.insert(new, after, new[after - 1])
            new[after:] += wait - by_slowing
    return new, np.interp(old, minute, x), np.interp(old, minute, y)
