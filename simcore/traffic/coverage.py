"""When a file of AIS was really listening, as against outages, days that it skips, and rows with a wrong clock.

Yearly figures are scaled up from that time, so a few stray rows must not stretch it, nor quiet water shrink it.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Counts, Floats, Indices, Mask, Records
from simcore.traffic.bridging import SPEED_MINUTES, UNDER_WAY_KN, silences_of
from simcore.traffic.cleaning import Chains, CleaningSettings, follows_on
from simcore.units import MINUTES_PER_DAY

LONE = "lone position"
OUTSIDE_THE_PERIOD = "heard while nearly all others were not"
# Reception is thin below this share of the usual.
_THIN = 0.2
_LEAST_VESSELS_CUT_OFF = 5
_SUDDEN_MINUTES = 10.0
_SHORTEST_OUTAGE_MINUTES = 5.0
_MOST_HEARD_IN_AN_OUTAGE = 0.05
_MOSTLY_BRIDGED = 2 / 3
_FEW_ROWS = 12
_LONG_SILENCE_MINUTES = 360
# A silence is no chance if e to the minus this is the chance of one so long anywhere in the file.
_IMPROBABLE = 5.0
# Nights and weekends: the least and the most hours of such a silence, and the days after which it comes again.
_HABITS = ((6, 16, 1), (36, 84, 7))


class _Presences(NamedTuple):
    """The stretches in which a vessel is heard without a break."""

    begins: Floats
    ends: Floats
    ship: Indices
    rows: Counts


class _Spells(NamedTuple):
    """The stretches in which any vessel is there, in order."""

    begins: Floats
    ends: Floats
    vessel_minutes: Floats
    rows: Floats
    vessels: Counts
    """Each counts once a day."""

    def part(self, first: int, end: int) -> "_Spells":
        return _Spells._make(values[first:end] for values in self)


def observed_stretches(chains: Chains, settings: CleaningSettings) -> Floats:
    """The first and last minute of each stretch of time that was observed, in order. It is empty without tracks."""
    silences = silences_of(chains, settings)
    bridges = silences[silences["may_be_bridged"]]
    outages = _outages(chains, bridges, settings)
    listening = np.r_[-np.inf, outages.ravel(), np.inf].reshape(-1, 2)
    chains, bridges = within(chains, listening), bridges[is_within_one(bridges, listening)]
    spells = _spells(_presences(chains, settings), bridges)
    if not len(spells.begins):
        return np.empty((0, 2))
    spells = _without_strays(spells)
    is_gap = _improbable_silences(spells, follows_outage=np.diff(_stretch_of(spells.begins, listening)) > 0)
    cuts = np.r_[0, np.flatnonzero(is_gap) + 1, len(spells.begins)]
    blocks = [_without_strays(spells.part(first, end)) for first, end in pairwise(cuts)]
    return np.array([(block.begins[0], block.ends[-1]) for block in blocks])


def _stretch_of(minutes: Floats, stretches: Floats) -> Indices:
    """The last one that has begun by each minute, or -1."""
    return np.searchsorted(stretches[:, 0], minutes, "right") - 1


def within(chains: Chains, stretches: Floats) -> Chains:
    """The fixes in those stretches, with no chain running from one stretch into the next."""
    if not len(stretches):
        return chains.without(np.ones(len(chains.fixes), bool), LONE)
    stretch = _stretch_of(chains.fixes["minute"], stretches)
    is_outside = (stretch < 0) | (chains.fixes["minute"] > stretches[stretch, 1])
    begins = ~follows_on(chains.chain, stretch)
    if (begins & follows_on(chains.chain)).any():
        chains = replace(chains, chain=np.cumsum(begins))
    is_lone = is_outside & chains.is_lone()
    return chains.without(is_lone, LONE).without(is_outside[~is_lone], OUTSIDE_THE_PERIOD)


def is_within_one(silences: Records, stretches: Floats) -> Mask:
    stretch = _stretch_of(silences["begins"], stretches)
    return np.asarray((stretch >= 0) & (silences["ends"] <= stretches[stretch, 1]))


def _presences(chains: Chains, settings: CleaningSettings) -> _Presences:
    is_last = chains.steps_as_heard[0] > settings.gap_minutes
    first, last = np.flatnonzero(np.roll(is_last, 1)), np.flatnonzero(is_last)
    first, last, minute = first[last > first], last[last > first], chains.fixes["minute"]
    return _Presences(minute[first], minute[last], chains.fixes["ship"][first], last - first + 1)


def _outages(chains: Chains, bridges: Records, settings: CleaningSettings) -> Floats:
    """The stretches in which reception is thin, and on either side of which many vessels are heard all at once."""
    heard = _presences(chains, settings)
    if not len(heard.begins):
        return np.empty((0, 2))
    edges = np.unique(np.r_[heard.begins, heard.ends])
    vessels = np.searchsorted(np.sort(heard.begins), edges[:-1], "right")
    vessels -= np.searchsorted(np.sort(heard.ends), edges[:-1], "right")
    vessel_minutes = vessels * np.diff(edges)
    # The number of vessels that a vessel usually has about it, which no length of silence can change.
    usual = np.searchsorted(np.cumsum(np.bincount(vessels, vessel_minutes)), vessel_minutes.sum() / 2)
    many = max(_LEAST_VESSELS_CUT_OFF, usual / 2)
    window = max(_SUDDEN_MINUTES, 2 * float(np.median((heard.ends - heard.begins) / (heard.rows - 1))))
    first_fix, last_fix = chains.ends()
    is_under_way = chains.speeds_at_ends(first_fix, last_fix, SPEED_MINUTES)[1] >= UNDER_WAY_KN
    lost_at = np.sort(chains.fixes["minute"][last_fix[is_under_way]])

    outages = []
    for first, end in np.flatnonzero(np.diff(np.r_[False, vessels < _THIN * usual, False])).reshape(-1, 2):
        begins, ends = edges[first], edges[end]
        before = vessels[max(np.searchsorted(edges, begins - window, "right") - 1, 0) : first]
        after = vessels[end : np.searchsorted(edges, ends + window)]
        is_sudden = all(side.max() >= many for side in (before, after) if len(side))
        is_slight = vessel_minutes[first:end].sum() <= _MOST_HEARD_IN_AN_OUTAGE * vessel_minutes.sum()
        if is_sudden and is_slight and ends - begins >= _SHORTEST_OUTAGE_MINUTES:
            cut_off = np.searchsorted(lost_at, begins + window, "right") - np.searchsorted(lost_at, begins - window)
            carried = ((bridges["begins"] <= begins + window) & (bridges["ends"] >= ends - window)).sum()
            if carried < _MOSTLY_BRIDGED * max(cut_off, 1):
                outages.append((begins if len(before) else -np.inf, ends if len(after) else np.inf))
    return np.reshape(outages, (-1, 2))


def _spells(heard: _Presences, bridges: Records) -> _Spells:
    begins, ends = np.r_[heard.begins, bridges["begins"]], np.r_[heard.ends, bridges["ends"]]
    order = np.argsort(begins)
    latest = np.maximum.accumulate(ends[order])
    is_first = begins[order] > np.r_[-np.inf, latest][:-1]
    spell_begins = begins[order][is_first]
    spell, count = np.asarray(np.searchsorted(spell_begins, begins, "right") - 1), len(spell_begins)
    of_heard = spell[: len(heard.begins)]
    arrivals = np.unique(np.column_stack([of_heard, heard.ship, heard.begins // MINUTES_PER_DAY]).astype(int), axis=0)
    return _Spells(
        spell_begins,
        latest[np.roll(is_first, -1)],
        np.bincount(spell, ends - begins, count).astype(float),
        np.bincount(of_heard, heard.rows, count).astype(float),
        np.maximum(np.bincount(arrivals[:, 0], minlength=count), 1),
    )


def _count_slight(spells: _Spells) -> int:
    """How many spells from the first hold, together, only a few rows or a small share of thin traffic."""
    lengths, total = np.abs(spells.ends - spells.begins), spells.vessel_minutes.sum()
    so_far = np.cumsum(spells.vessel_minutes)
    are_few = np.cumsum(spells.rows) <= max(_FEW_ROWS, 0.01 * spells.rows.sum())
    are_thin = (so_far <= 0.1 * total) & (so_far / np.cumsum(lengths) <= 0.5 * total / lengths.sum())
    return int(np.argmin((are_few | are_thin) & (so_far <= total / 3 + 1e-6)))


def _without_strays(spells: _Spells) -> _Spells:
    """Without the slight spells at either end that a silence unlike any other parts from the rest."""
    count = len(spells.begins)
    first, end = _count_slight(spells), count - _count_slight(_Spells._make(values[::-1] for values in spells))
    silences, core = spells.begins[1:] - spells.ends[:-1], spells.part(first, end)
    thin = _THIN * core.vessel_minutes.sum() / (core.ends[-1] - core.begins[0])
    is_unusual = silences > 3 * silences[first : end - 1].max(initial=0)
    follows_stray = is_unusual & (spells.vessel_minutes[:-1] < thin * np.diff(spells.begins))
    precedes_stray = is_unusual & (spells.vessel_minutes[1:] < thin * np.diff(spells.ends))
    return spells.part(
        np.flatnonzero(follows_stray[:first]).max(initial=-1) + 1,
        np.flatnonzero(precedes_stray[end - 1 :]).min(initial=count - end) + end,
    )


def _improbable_silences(spells: _Spells, follows_outage: Mask) -> Mask:
    """Which silences between the spells are outages, or too long to be quiet water at the rate that vessels come."""
    silences, is_gap = spells.begins[1:] - spells.ends[:-1], follows_outage.copy()
    long = np.flatnonzero((silences > _LONG_SILENCE_MINUTES) & ~is_gap & ~_is_habitual(spells))
    long = long[np.argsort(-silences[long])]
    # The longest one, two, three... are judged together, since each would hide the others by lowering the rate.
    minutes_left = spells.ends[-1] - spells.begins[0] - silences[is_gap].sum() - np.cumsum(silences[long])
    arrivals = spells.vessels.sum() - is_gap.sum() - 1 - np.arange(1, len(long) + 1)
    is_improbable = arrivals / minutes_left * silences[long] >= _IMPROBABLE + math.log(len(spells.begins))
    is_gap[long[: np.flatnonzero(is_improbable).max(initial=-1) + 1]] = True
    return is_gap


def _is_habitual(spells: _Spells) -> Mask:
    """Which silences come again a day or a week apart, as where ferries lie up by night or at weekends."""
    begins, ends = spells.ends[:-1], spells.begins[1:]
    hours, is_habitual = (ends - begins) / 60, np.zeros(len(begins), bool)
    for least_h, most_h, days in _HABITS:
        is_such = (hours >= least_h) & (hours <= most_h)
        for shift in (-days * MINUTES_PER_DAY, days * MINUTES_PER_DAY):
            then = (begins + ends) / 2 + shift
            other = np.searchsorted(begins, then) - 1
            is_habitual |= is_such & (other >= 0) & is_such[other] & (then < ends[other])
    return is_habitual
