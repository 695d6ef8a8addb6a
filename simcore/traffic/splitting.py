"""Chains of AIS fixes, split into transits, stays at anchor and calls at docks (Oil 3.1)."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask, Polygons, Records, offsets, ranges
from simcore.traffic.berths import HALT, are_at_berths, docks_of, how_they_lay
from simcore.traffic.cleaning import AT_ANCHOR, MOORED, Chains, CleaningSettings, follows_on, is_dense, steps_of
from simcore.traffic.track_kernels import STAYED_PUT_NMI, mark_needed, mark_stops
from simcore.traffic.transits import TRANSIT, Tracks, Traffic, make_tracks
from simcore.traffic.vessels import design_draught_m, type_mask

_GLIMPSED_KN, _JITTER_NMI = 3, 0.01
_CREEPING_KN = 1.5
# A vessel is coming to a halt if it is down to this speed, and to this share of its mean.
_SLOWED_KN, _SLOWED_SHARE = 6.0, 0.6
_POSITIONS_PER_STOP = 24
# A believable draught, as a share of the design's for that type and length. Small craft vary too much for that alone.
_LEAST_DRAUGHT_SHARE, _MOST_DRAUGHT_SHARE = 0.2, 1.6
_SMALL_CRAFT_DRAUGHT_PER_LENGTH, _DEEPEST_SMALL_CRAFT_M = 0.25, 8.0


@dataclass(frozen=True, eq=False)
class Cleaned:
    traffic: Traffic
    docks_xy: Floats
    """Busiest first; their names follow the ships' in the traffic's labels."""
    loading_unknown: Mask
    """The transits taken as laden for want of a draught."""
    absurd_draughts: int
    """The number of transits whose reported draught was not believed."""


class _Runs(NamedTuple):
    """Runs of steps that are all stopped or all moving, each by its first and last fix."""

    first: Indices
    last: Indices
    is_stop: Mask
    continues: Mask
    """Whether it begins where the run before it ends, in one chain."""

    @property
    def sizes(self) -> Indices:
        return self.last - self.first + 1

    def reduced(self, reduce: np.ufunc, values: Array, of_steps: bool = False) -> Array:
        """The values of each run's fixes, or of its steps, reduced to one."""
        sizes = self.sizes - 1 if of_steps else self.sizes
        return np.asarray(reduce.reduceat(values[ranges(self.first, sizes)], offsets(sizes)[:-1]))


def transits_of(
    chains: Chains,
    ships: Records,
    names: tuple[str, ...],
    land: Polygons,
    settings: CleaningSettings,
    unmeasured: Indices | None = None,
) -> Cleaned:
    """`ships` holds a transit record for each ship, with its particulars; `names` its labels.

    `unmeasured` lists the ships whose length is only assumed, and so cannot disprove their draught.
    """
    runs = _runs_of(chains, settings)
    halts, leaves, reaches, is_absence = _halts(chains, runs, settings)
    # The last entry stands for no halt.
    is_berth = np.append(are_at_berths(halts, land, settings.dock_nmi), False)
    transits = ships[chains.fixes["ship"][runs.first]]
    transits["anchored"] = runs.is_stop
    transits["from_dock"], transits["to_dock"] = is_berth[leaves] & ~runs.is_stop, is_berth[reaches] & ~runs.is_stop
    docked = np.flatnonzero(transits["to_dock"] | transits["from_dock"])
    with ThreadPoolExecutor(1) as pool:
        finding_docks = pool.submit(docks_of, halts["xy"][np.where(transits["to_dock"], reaches, leaves)[docked]])
        reported_m, is_absurd = _reported_draughts(
            transits, chains.fixes, runs, np.isin(transits["ship"], () if unmeasured is None else unmeasured)
        )
        loading_unknown = _set_loading(transits, reported_m, settings)
        kept = ~(runs.is_stop & (is_berth[leaves] | is_absence))
        runs = _Runs._make(values[kept] for values in runs)
        tracks, is_seen = _simplified(chains, runs, halts["xy"][leaves[kept][runs.is_stop]], settings)
    docks_xy, dock = finding_docks.result()
    transits["terminal"][docked] = len(names) + dock
    labels = (*names, *(f"Dock {number + 1}" for number in range(len(docks_xy))))
    traffic = Traffic(transits[kept].astype(TRANSIT), tracks, labels, seen=is_seen)
    return Cleaned(traffic, docks_xy, loading_unknown[kept], int(is_absurd[~transits["anchored"]].sum()))


def _runs(chain: Indices, stopped: Mask) -> _Runs:
    steps = np.flatnonzero(chain[:-1] == chain[1:])
    begins = ~follows_on(chain[steps], stopped[steps])
    first = steps[begins]
    return _Runs(first, steps[np.roll(begins, -1)] + 1, stopped[first], follows_on(chain[first]))


def _runs_of(chains: Chains, settings: CleaningSettings) -> _Runs:
    minute, x, y = (chains.fixes[name].copy() for name in ("minute", "x", "y"))
    step_minutes, step_nmi = chains.steps_as_heard
    stopped = (step_minutes > settings.gap_minutes) & (step_nmi < STAYED_PUT_NMI)
    stopped &= 60 * step_nmi < _CREEPING_KN * step_minutes
    mark_stops(chains.chain, minute, x, y, settings.stop_radius_nmi, settings.stop_minutes, stopped)
    runs = _runs(chains.chain, stopped)
    extent = np.hypot(*(runs.reduced(np.maximum, values) - runs.reduced(np.minimum, values) for values in (x, y)))
    # A vessel heard only briefly is under way if its speed says so, however short its track.
    is_glimpse = ~runs.continues & ~np.roll(runs.continues, -1) & ~runs.is_stop
    is_glimpse &= extent >= np.maximum(_GLIMPSED_KN * (minute[runs.last] - minute[runs.first]) / 60, _JITTER_NMI)
    short = (extent < settings.shortest_transit_nmi) & ~is_glimpse
    stopped[ranges(runs.first[short], runs.sizes[short] - 1)] = True
    return _runs(chains.chain, stopped)


def _halts(chains: Chains, runs: _Runs, settings: CleaningSettings) -> tuple[Records, Indices, Indices, Mask]:
    """The halts; for each run the halt that it leaves and the one that it reaches, or -1; and the absences.

    A stop leaves and reaches its own halt. An absence only seems a stop: the ship sailed out of hearing and back.
    """
    fixes, (step_minutes, step_nmi) = chains.fixes, chains.steps_as_heard
    starts_slowly, ends_slowly = _slow_ends(chains, runs)
    stops = np.flatnonzero(runs.is_stop)
    stopped = _Runs._make(values[stops] for values in runs)
    heard = _heard_halts(chains, stopped)

    # Many ships switch off alongside. Where one is heard again then shows whether it swung.
    longest_minutes = stopped.reduced(np.maximum, step_minutes, of_steps=True)
    is_silent = longest_minutes > np.maximum(settings.gap_minutes, heard["minutes"] / 2)
    silent_nmi = np.where(step_minutes > settings.gap_minutes, step_nmi, 0)
    has_moved = stopped.reduced(np.maximum, silent_nmi, of_steps=True) > settings.stop_radius_nmi
    is_left = np.roll(runs.continues, -1)
    slowed = ((np.roll(ends_slowly, 1) & runs.continues) | (np.roll(starts_slowly, -1) & is_left))[stops]
    heard["is_still"][is_silent] = (slowed & ~has_moved)[is_silent]
    heard["is_swinging"][is_silent] = False
    is_absence = np.zeros(len(runs.first), bool)
    is_absence[stops] = is_silent & has_moved & ~slowed & (runs.continues & is_left)[stops]

    departures, arrivals = np.flatnonzero(starts_slowly & ~runs.continues), np.flatnonzero(ends_slowly & ~is_left)
    ends = fixes[np.r_[runs.first[departures], runs.last[arrivals]]]
    unheard = np.zeros(len(ends), HALT)
    unheard["xy"] = np.column_stack([ends["x"], ends["y"]])
    _judge_by_return(unheard[len(departures) :], fixes, runs, arrivals, settings)

    own = np.full(len(runs.first), -1)
    own[stops] = np.arange(len(stops))
    leaves = np.where(runs.continues & ~runs.is_stop, np.roll(own, 1), own)
    reaches = np.where(is_left & ~runs.is_stop, np.roll(own, -1), own)
    leaves[departures] = len(stops) + np.arange(len(departures))
    reaches[arrivals] = len(stops) + len(departures) + np.arange(len(arrivals))
    return np.concatenate([heard, unheard]), leaves, reaches, is_absence


def _slow_ends(chains: Chains, runs: _Runs) -> tuple[Mask, Mask]:
    """Which runs begin as a ship does that gathers way, and which end as one does that comes to a halt."""
    minute, x, y = (chains.fixes[name] for name in ("minute", "x", "y"))
    sailed_nmi = runs.reduced(np.add, steps_of(minute, x, y)[1], of_steps=True)
    mean_kn = 60 * sailed_nmi / (minute[runs.last] - minute[runs.first])
    slow_kn = np.clip(_SLOWED_SHARE * mean_kn, _CREEPING_KN, _SLOWED_KN)
    first_kn, last_kn = chains.speeds_at_ends(runs.first, runs.last, minutes=0.5)
    return (first_kn <= slow_kn) & ~runs.is_stop, (last_kn <= slow_kn) & ~runs.is_stop


def _heard_halts(chains: Chains, stops: _Runs) -> Records:
    fixes, clock, halts = chains.fixes, chains.clock, np.zeros(len(stops.first), HALT)
    halts["minutes"] = clock[stops.last] - clock[stops.first]
    # At even times, since a ship reports most often while it manoeuvres.
    shares = (np.arange(_POSITIONS_PER_STOP) + 0.5) / _POSITIONS_PER_STOP
    times = clock[stops.first, None] + halts["minutes"][:, None] * shares
    x, y = (np.interp(times, clock, fixes[name]) for name in ("x", "y"))
    halts["xy"] = np.column_stack([x.mean(axis=1), y.mean(axis=1)])
    halts["is_still"], halts["is_swinging"] = how_they_lay(x, y, halts["minutes"])
    reported = fixes["status"][np.searchsorted(clock, times).clip(max=len(clock) - 1)]
    for status in (AT_ANCHOR, MOORED):
        halts["status"][(reported == status).mean(axis=1) > 0.5] = status
    return halts


def _judge_by_return(
    halts: Records, fixes: Records, runs: _Runs, arrivals: Indices, settings: CleaningSettings
) -> None:
    """Fill in how long and how the ships lay that fell silent on arriving, from where each is next heard."""
    last, following = fixes[runs.last[arrivals]], fixes[np.roll(runs.first, -1)[arrivals]]
    minutes, nmi = following["minute"] - last["minute"], np.hypot(*(following[name] - last[name] for name in "xy"))
    has_stayed = (following["ship"] == last["ship"]) & (minutes > 0) & (nmi < STAYED_PUT_NMI)
    halts["minutes"] = np.where(has_stayed, minutes, 0)
    halts["is_still"] = has_stayed & (nmi <= settings.stop_radius_nmi)


def _reported_draughts(transits: Records, fixes: Records, runs: _Runs, is_unmeasured: Mask) -> tuple[Floats, Mask]:
    """The draught that each transit reported, or 0; and which reports were refused as absurd for the hull."""
    # A ship often sets its new draught only after sailing, so take the last one reported.
    latest = runs.reduced(np.maximum, np.where(fixes["draught_m"] > 0, np.arange(len(fixes)), -1), of_steps=True)
    reported_m = np.where(latest >= 0, fixes["draught_m"][latest], 0)
    design_m = design_draught_m(transits["type"], transits["length_m"])
    small_craft_m = np.minimum(_SMALL_CRAFT_DRAUGHT_PER_LENGTH * transits["length_m"], _DEEPEST_SMALL_CRAFT_M)
    deepest_m = np.where(is_unmeasured, np.inf, np.maximum(_MOST_DRAUGHT_SHARE * design_m, small_craft_m))
    is_believed = (reported_m >= _LEAST_DRAUGHT_SHARE * design_m) & (reported_m <= deepest_m)
    return np.where(is_believed, reported_m, 0), (reported_m > 0) & ~is_believed


def _set_loading(transits: Records, reported_m: Floats, settings: CleaningSettings) -> Mask:
    """Fill in the draughts, and mark the transits in ballast. Returns the laden tank vessels that report none."""
    draught_tells = (reported_m > 0) & type_mask(("tanker", "cargo"))[transits["type"]]
    design_m = design_draught_m(transits["type"], transits["length_m"])
    is_in_ballast = draught_tells & (reported_m < settings.laden_draught * design_m)
    transits["laden"] &= ~is_in_ballast
    # A draught from the user's particulars holds, but it is that of the laden ship.
    transits["draught_m"] = np.where(is_in_ballast | (transits["draught_m"] == 0), reported_m, transits["draught_m"])
    is_tank_vessel = type_mask(("tank_vessel",))[transits["type"]]
    return np.asarray(transits["laden"] & ~draught_tells & ~transits["anchored"] & is_tank_vessel)


def _simplified(chains: Chains, runs: _Runs, stops_xy: Floats, settings: CleaningSettings) -> tuple[Tracks, Mask]:
    """The runs' tracks, each stop at one place, and which of their legs were densely observed."""
    points, bounds = ranges(runs.first, runs.sizes), offsets(runs.sizes)
    minute, x, y = (chains.fixes[name][points] for name in ("minute", "x", "y"))
    is_stay = np.repeat(runs.is_stop, runs.sizes)
    x[is_stay], y[is_stay] = np.repeat(stops_xy, runs.sizes[runs.is_stop], axis=0).T
    is_seen = is_dense(*chains.steps_as_heard, settings)[points] & ~is_stay
    is_seen[bounds[1:] - 1] = False
    # Sparse fixes all stay, since they are all that is known of the way.
    is_sparse = ~is_seen & ~is_stay
    needed = is_sparse | np.roll(is_sparse, 1)
    mark_needed(bounds, minute, x, y, settings.tolerance_nmi, needed)
    return make_tracks(np.diff(offsets(needed)[bounds]), minute[needed], x[needed], y[needed]), is_seen[needed]
