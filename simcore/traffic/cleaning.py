"""From AIS fixes to chains of fixes that one ship could have sailed (Oil 3.1)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask, Records, take_records
from simcore.parameters import Settings, parameter
from simcore.traffic.track_kernels import chain_fixes, mark_needed, measure_steps

FIX = np.dtype(
    [
        ("ship", "i8"),
        ("minute", "f8"),
        ("x", "f8"),
        ("y", "f8"),
        ("draught_m", "f4"),
        # Where the fixes before this one were thinned out, the longest of the steps between them; otherwise 0.
        ("step_minutes", "f4"),
        ("step_nmi", "f4"),
        ("status", "u1"),
    ],
    align=True,
)
AT_ANCHOR, MOORED = 1, 5  # AIS navigational status.
_OPEN_CHAINS = 4
_STILL_FIX_MINUTES = 180
_LEAST_RIVAL_FIXES = 4
# A slow ship with a class B transponder reports every 3 minutes, and one report may be missed.
_DENSE_MINUTES = 6.5
_SPARSEST_USUAL_MINUTES = 120
_GAP_PER_USUAL_STEP = 1.5


class CleaningSettings(Settings):
    top_speed_kn: float = parameter(
        50.0, "Top speed", "published", "A fix that needs more is a jump.", unit="kn", ge=5, le=200
    )
    gap_minutes: float = parameter(
        30.0, "Longest gap", "assumed", "A longer silence ends a transit, unless bridged.", unit="min", ge=1, le=720
    )
    bridge_hours: float = parameter(
        6.0, "Longest silence joined", "assumed", "Where a ship plainly sailed through it.", unit="h", ge=0, le=24
    )
    dense_nmi: float = parameter(
        0.6,
        "Longest step that proves water",
        "assumed",
        "Fixes further apart do not show where a ship sailed.",
        unit="nmi",
        ge=0,
        le=5,
    )
    stop_radius_nmi: float = parameter(
        0.05, "Stop radius", "assumed", "A stopped vessel stays within it.", unit="nmi", ge=0.005, le=1
    )
    stop_minutes: float = parameter(
        5.0, "Shortest stop", "assumed", "A shorter halt is part of the transit.", unit="min", ge=1, le=240
    )
    shortest_transit_nmi: float = parameter(
        0.25, "Shortest transit", "assumed", "Less is a swing at anchor or a shift of berth.", unit="nmi", ge=0, le=5
    )
    dock_nmi: float = parameter(
        0.2,
        "Dock's distance from shore",
        "assumed",
        "Further out, ships must often lie still there.",
        unit="nmi",
        ge=0,
        le=2,
    )
    tolerance_nmi: float = parameter(
        0.01, "Simplification", "published", "How far a simplified track may stray.", unit="nmi", ge=0, le=0.5
    )
    laden_draught: float = parameter(
        0.75, "Laden from", "assumed", "A tank vessel's draught over its design draught.", ge=0.1, le=1.2
    )


@dataclass(frozen=True, eq=False)
class Chains:
    """Fixes that join up, in order of chain and time. A step leads from one fix to the next."""

    fixes: Records
    chain: Indices
    dropped: dict[str, int]
    wild: Records
    """The fixes dropped as impossible jumps."""

    def ends(self) -> tuple[Indices, Indices]:
        """The first and the last fix of each chain."""
        begins = ~follows_on(self.chain)
        return np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))

    def without(self, is_dropped: Mask, reason: str) -> "Chains":
        if not is_dropped.any():
            return self
        kept = np.flatnonzero(~is_dropped)
        dropped = {**self.dropped, reason: self.dropped.get(reason, 0) + int(is_dropped.sum())}
        return Chains(take_records(self.fixes, kept), self.chain[kept], dropped, self.wild)

    def is_lone(self) -> Mask:
        """For each fix, whether it is the only one of its chain."""
        begins = ~follows_on(self.chain)
        return begins & np.roll(begins, -1)

    @cached_property
    def steps_as_heard(self) -> tuple[Floats, Floats]:
        """The minutes and miles of the step from each fix, before any thinning; infinite at the end of a chain."""
        fixes, is_last = self.fixes, np.roll(~follows_on(self.chain), -1)
        minutes, nmi = steps_of(fixes["minute"], fixes["x"], fixes["y"])
        after_thinning = np.flatnonzero(fixes["step_minutes"] > 0)
        minutes[after_thinning - 1] = fixes["step_minutes"][after_thinning]
        nmi[after_thinning - 1] = fixes["step_nmi"][after_thinning]
        minutes[is_last] = nmi[is_last] = np.inf
        return minutes, nmi

    @cached_property
    def clock(self) -> Floats:
        """A time for each fix that ascends through all chains, so that numpy can search them all at once."""
        steps = np.diff(self.fixes["minute"], prepend=0)
        return np.cumsum(np.where(follows_on(self.chain), steps, 1.0))

    def speeds_at_ends(self, first: Indices, last: Indices, minutes: float) -> tuple[Floats, Floats]:
        """Knots over the first and the last `minutes` of each of these stretches; NaN if it is a single fix."""
        clock, x, y = self.clock, self.fixes["x"], self.fixes["y"]
        after_first = np.minimum(np.searchsorted(clock, clock[first] + minutes - 1e-6), last)
        before_last = np.maximum(np.searchsorted(clock, clock[last] - minutes + 1e-6, "right") - 1, first)

        def knots(a: Indices, b: Indices) -> Floats:
            return np.asarray(60 * np.hypot(x[b] - x[a], y[b] - y[a]) / np.where(b > a, clock[b] - clock[a], np.nan))

        return knots(first, after_first), knots(before_last, last)


class Thinned(NamedTuple):
    needed: Indices
    """The fixes that their tracks need, in ascending order."""
    duplicates: int
    step_minutes: Floats
    """For each needed fix, as in `FIX`."""
    step_nmi: Floats


def steps_of(minute: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The minutes and miles from each point to the next; 0 for the last."""
    minutes, nmi = np.zeros((2, len(minute)))
    measure_steps(minute, x, y, minutes, nmi)
    return minutes, nmi


def is_dense(minutes: Floats, nmi: Floats, settings: CleaningSettings) -> Mask:
    """Which steps are so short that the ship cannot have strayed far from their line."""
    has_barely_moved = (nmi <= settings.stop_radius_nmi) & (minutes <= settings.gap_minutes)
    return has_barely_moved | ((minutes <= _DENSE_MINUTES) & (nmi <= settings.dense_nmi))


def suited_to(fixes: Records, settings: CleaningSettings) -> CleaningSettings:
    """The settings with a longer gap, if the default would part the fixes of a file that is sparse throughout."""
    if settings.gap_minutes != CleaningSettings().gap_minutes:
        return settings
    some_ships = take_records(fixes, np.flatnonzero(fixes["ship"] % (len(fixes) // 200_000 + 1) == 0))
    own = some_ships[np.lexsort((some_ships["minute"], some_ships["ship"]))]
    minutes, nmi = steps_of(own["minute"], own["x"], own["y"])
    minutes = minutes[np.roll(follows_on(own["ship"]), -1) & (nmi > settings.stop_radius_nmi) & (minutes > 0)]
    usual = float(np.median(minutes)) if len(minutes) else 0.0
    gap = round(_GAP_PER_USUAL_STEP * usual)
    would_join_more = ((minutes > settings.gap_minutes) & (minutes <= gap)).any()
    return settings.changed(gap_minutes=gap) if would_join_more and usual <= _SPARSEST_USUAL_MINUTES else settings


def _distinct_in_order(ship: Indices, minute: Floats, x: Floats, y: Floats) -> Indices:
    """The indices of the distinct fixes, in order of ship, time and place."""
    # One number sorts many times faster than four. Only the few fixes that tie in it need the four.
    key = minute - minute.min(initial=0)
    key += ship * (key.max(initial=0) + 1)
    order = np.argsort(key)
    ties_with_last = follows_on(key[order])
    places = np.flatnonzero(ties_with_last | np.roll(ties_with_last, -1))
    columns = [values[order[places]] for values in (y, x, minute, ship)]
    exactly = np.lexsort((order[places], *columns))
    order[places] = order[places][exactly]
    return np.delete(order, places[follows_on(*(column[exactly] for column in columns))])


def _chain_of(ship: Indices, minute: Floats, x: Floats, y: Floats, settings: CleaningSettings) -> Indices:
    """The chain of each fix. They are in order of ship and time."""
    chain, ends = np.empty(len(ship), np.int64), np.empty(_OPEN_CHAINS, np.int64)
    chain_fixes(ship, minute, x, y, settings.top_speed_kn, settings.gap_minutes, ends, chain)
    return chain


def thinned(ship: Indices, minute: Floats, x: Floats, y: Floats, settings: CleaningSettings) -> Thinned:
    """Which fixes their tracks need. It judges none as wild."""
    order = _distinct_in_order(ship, minute, x, y)
    duplicates = len(ship) - len(order)
    ship, minute, x, y = ship.take(order), minute.take(order), x.take(order), y.take(order)
    chain = _chain_of(ship, minute, x, y, settings)
    by_chain = np.argsort(chain, kind="stable")
    order, chain, minute, x, y = (
        order.take(by_chain),
        chain.take(by_chain),
        minute.take(by_chain),
        x.take(by_chain),
        y.take(by_chain),
    )
    first = np.append(np.flatnonzero(~follows_on(chain)), len(chain))
    # Enough must stay for a chain to be told from a wild fix, and to join up again.
    needed = np.arange(len(chain)) - np.repeat(first[:-1], np.diff(first)) < _LEAST_RIVAL_FIXES
    needed |= ~follows_on(np.floor(minute / _STILL_FIX_MINUTES))
    step_minutes, step_nmi = steps_of(minute, x, y)
    step_minutes[first[1:] - 1] = step_nmi[first[1:] - 1] = 0
    is_sparse = ~is_dense(step_minutes, step_nmi, settings)
    needed |= is_sparse | np.roll(is_sparse, 1)
    mark_needed(first, minute, x, y, settings.tolerance_nmi, needed)
    kept = np.flatnonzero(needed)
    # Between two kept fixes at one place, a vessel may be silent for hours.
    is_moving = np.hypot(np.diff(x[kept]), np.diff(y[kept])) > settings.stop_radius_nmi
    is_regular = ~follows_on(np.floor(minute / (settings.gap_minutes / 2)))
    is_regular[:-1] |= np.diff(minute) > settings.gap_minutes / 2
    needed |= is_regular & np.append(is_moving, False)[np.cumsum(needed) - 1]
    kept = np.flatnonzero(needed)
    ascending = np.argsort(order[kept])
    longest_minutes, longest_nmi = (
        np.roll(np.maximum.reduceat(steps, kept), 1)[ascending] for steps in (step_minutes, step_nmi)
    )
    return Thinned(order[kept][ascending], duplicates, longest_minutes, longest_nmi)


def chains_of(fixes: Array, settings: CleaningSettings) -> Chains:
    """The fixes without duplicates and wild ones. A lone fix is kept, since a bridge may yet reach it."""
    rows = len(fixes)
    fixes = take_records(fixes, _distinct_in_order(fixes["ship"], fixes["minute"], fixes["x"], fixes["y"]))
    dropped = {"duplicate": rows - len(fixes)}
    ship, minute = fixes["ship"], fixes["minute"]
    chain = _chain_of(ship, minute, fixes["x"], fixes["y"], settings)

    near_in_time = follows_on(ship) & (np.diff(minute, prepend=0) <= settings.gap_minutes)
    breaks = np.flatnonzero(near_in_time & ~follows_on(chain))
    length = np.bincount(chain, minlength=len(chain))
    has_rival = np.zeros(len(chain), bool)
    for own, other in ((chain[breaks], chain[breaks - 1]), (chain[breaks - 1], chain[breaks])):
        has_rival[own[length[other] >= length[own]]] = True
    wild = has_rival[chain] & (length[chain] < _LEAST_RIVAL_FIXES)
    dropped["impossible jump"] = int(wild.sum())
    order = np.flatnonzero(~wild)[np.argsort(chain[~wild], kind="stable")]

    same_instant = follows_on(chain[order], minute[order])
    dropped["duplicate"] += int(same_instant.sum())
    order = order[~same_instant]
    return Chains(take_records(fixes, order), chain[order], dropped, fixes[wild])


def follows_on(*columns: Array) -> Mask:
    """Where each column has the value of the row before."""
    same = np.ones(len(columns[0]), bool)
    same[:1] = False
    for column in columns:
        same[1:] &= column[1:] == column[:-1]
    return same
