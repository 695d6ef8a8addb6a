"""Renewal processes fitted to observed transits, from which other periods of traffic are drawn (Truth 3.2)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from simcore.arrays import Array, offsets, ranges
from simcore.conjugate import Gamma
from simcore.traffic.transits import Traffic, join
from simcore.traffic.vessels import type_mask
from simcore.waterway.period import Period

_FEWEST_FOR_SHAPE, _REGULARITY_LIMITS = 20, (0.2, 5.0)
_BURN_IN_ARRIVALS = 30


@dataclass(frozen=True, eq=False)
class Process:
    """The arrivals of one vessel type. Its clock runs from 0 to 1, faster in the busier hours of the day."""

    parties: Array
    clock: Array
    """Its reading at each of the arrivals' `edges`."""
    regularity: float
    """The shape of the gamma gaps: 1 is Poisson, more is steadier, less comes in bursts."""
    posterior: Gamma


@dataclass(frozen=True, eq=False)
class Drawn:
    """One replication's parameters of a process."""

    rate: float
    weights: Array
    """The chance that an arrival is like each observed party."""


def _process(parties: Array, starts: Array, edges: Array, has_data: Array) -> Process:
    hour = (edges[:-1] // 60 % 24).astype(int)
    minutes = np.diff(edges) * has_data
    seen, open_for = np.bincount((starts // 60 % 24).astype(int), minlength=24), np.bincount(hour, minutes, 24)
    # One made-up arrival an hour, at the mean pace, keeps a small sample from shutting any hour.
    pace = (seen + 1) / (open_for + minutes.sum() / len(starts))
    clock = np.r_[0, np.cumsum(pace[hour] * minutes)]
    clock /= clock[-1]
    times = np.sort(np.interp(starts, edges, clock))
    gaps = np.diff(times, append=times[0] + 1)
    regularity = 1.0
    if len(gaps) >= _FEWEST_FOR_SHAPE:
        regularity = float(np.clip(gaps.mean() ** 2 / max(gaps.var(), 1e-30), *_REGULARITY_LIMITS))
    return Process(parties, clock, regularity, Gamma().after_gaps(gaps, regularity))


class Arrivals:
    """An arrival is a party: a transit with its escorts and its pilot boat.

    Timetabled and other ferries, and stays at anchor, keep their times. A copy is still the same ship, and so
    never meets itself.
    """

    def __init__(self, traffic: Traffic, period: Period) -> None:
        transits, self._period = traffic.transits, period
        is_ferry = type_mask(("ferry", "fast_ferry", "nonlocal_ferry"))[transits["type"]] | (transits["route"] > 0)
        stays = transits["modelled"] | transits["anchored"] | is_ferry
        self._fixed, self._moving = traffic.take(np.flatnonzero(stays)), traffic.take(np.flatnonzero(~stays))
        moving, pairs = self._moving, self._moving.partners
        count, party = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (len(moving),) * 2), False)
        self._members = np.lexsort((-moving.transits["length_m"], party))
        self._first_member = offsets(np.bincount(party, minlength=count))
        self._place = np.empty(len(moving), int)
        self._place[self._members] = np.arange(len(moving)) - self._first_member[party[self._members]]
        self._pairs = pairs[np.argsort(party[pairs[:, 0]], kind="stable")]
        self._first_pair = offsets(np.bincount(party[pairs[:, 0]], minlength=count))
        self._start, self._end = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(self._start, party, moving.start)
        np.maximum.at(self._end, party, moving.end)
        gaps = np.ravel(period.gaps)
        self._edges = np.unique(
            np.clip(np.r_[np.arange(0, period.minutes, 60), gaps, period.minutes], 0, period.minutes)
        )
        has_data = np.searchsorted(gaps, self._edges[:-1], side="right") % 2 == 0
        kind = moving.transits["type"][self._members[self._first_member[:-1]]]
        starts = np.clip(self._start, 0, period.minutes - 1e-6)
        self.processes = [
            _process(np.flatnonzero(kind == each), starts[kind == each], self._edges, has_data)
            for each in np.unique(kind)
        ]

    def parameters(self, generator: np.random.Generator, is_mirrored: bool = False) -> list[Drawn]:
        """Step 1 of the algorithm. The mix of ships and routes is uncertain too: a Bayesian bootstrap.

        Mirrored draws take the opposite quantiles, so that the mean of a pair lies near what was observed.
        """
        drawn = []
        for process in self.processes:
            shares = np.abs(is_mirrored - generator.uniform(1e-12, 1 - 1e-12, 1 + len(process.parties)))
            weights = -np.log(shares[1:])
            drawn.append(Drawn(float(process.posterior.quantile(shares[:1])[0]), weights / weights.sum()))
        return drawn

    def traffic(self, parameters: list[Drawn], generator: np.random.Generator) -> Traffic:
        """Step 2. What runs past the end of the period comes in again at its start, so that no minute is lost."""
        parties, starts = [np.empty(0, int)], [np.empty(0)]
        for process, drawn in zip(self.processes, parameters, strict=True):
            mean_gap = process.regularity / drawn.rate
            times = np.array([-mean_gap * _BURN_IN_ARRIVALS * (1 + generator.random())])
            while times[-1] < 1:
                gaps = generator.gamma(process.regularity, 1 / drawn.rate, int(1 / mean_gap) + 3 * _BURN_IN_ARRIVALS)
                times = np.r_[times, times[-1] + np.cumsum(gaps)]
            times = times[(times >= 0) & (times < 1)]
            starts.append(np.interp(times, process.clock, self._edges))
            parties.append(generator.choice(process.parties, len(times), p=drawn.weights))
        party, start = np.concatenate(parties), np.concatenate(starts)
        overhangs = start + (self._end - self._start)[party] > self._period.minutes
        party, start = np.r_[party, party[overhangs]], np.r_[start, start[overhangs] - self._period.minutes]
        return join([self._fixed, self._copies(party, start)])

    def _copies(self, party: Array, start: Array) -> Traffic:
        sizes, pair_counts = np.diff(self._first_member)[party], np.diff(self._first_pair)[party]
        members = self._members[ranges(self._first_member[party], sizes)]
        copies = self._moving.take(members).shifted(np.repeat(start - self._start[party], sizes))
        pairs = self._place[self._pairs[ranges(self._first_pair[party], pair_counts)]]
        pairs += np.repeat(offsets(sizes)[:-1], pair_counts)[:, None]
        return Traffic(copies.transits, copies.tracks, copies.labels, pairs)
