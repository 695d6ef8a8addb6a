"""Why a case's risk differs from the base's: more minutes under way, other encounters and shores, or other impacts."""

import math
from dataclasses import dataclass

import numpy as np

from simcore.counting.scenarios import Accident
from simcore.risk.result import Result
from simcore.workflow.risk_notes import few_transits

_FEW_TRANSITS_SHARE = 0.5


@dataclass(frozen=True)
class ChangeCauses:
    """Each is a part of the change in the headline, as a share of the base's. They add up to the whole change."""

    minutes: float
    """The focus vessels are under way for more or less time."""
    encounters: float
    """They have more or fewer accidents with another vessel near, in each of those minutes."""
    shores: float
    """The same for groundings and allisions with no vessel near."""
    impacts: float
    """One accident spills more or less."""
    few: tuple[str, float] | None
    """If a few transits make most of the change: who they are, as a sentence's subject, and their share of it."""


def _log_mean(a: float, b: float) -> float:
    return a if math.isclose(a, b, rel_tol=1e-9) else (a - b) / math.log(a / b)


def _few_behind(result: Result, base: Result) -> tuple[str, float] | None:
    own, before = result.replay.traffic, base.replay.traffic
    if len(own) != len(before) or not np.array_equal(own.transits["ship"], before.transits["ship"]):
        return None
    change = result.risk_by_transit - base.risk_by_transit
    if abs(change.sum()) < 1e-3 * base.headline:
        return None
    # Many gains and losses that nearly cancel would let any few seem to make the balance.
    subject, share = few_transits(own, change * (change * change.sum() > 0))
    return (subject, share) if share >= _FEW_TRANSITS_SHARE else None


def _parts(result: Result) -> dict[tuple[Accident, bool], tuple[float, float]]:
    """The accidents a year and their risk, by type and by whether another vessel is near."""
    scenarios = result.replay.scenarios
    parts: dict[tuple[Accident, bool], tuple[float, float]] = {}
    has_encounter = np.zeros(len(scenarios.moments), bool)
    has_encounter[scenarios.encounters["moment"]] = True
    for accident, risk in result.risk.items():
        is_met = has_encounter[scenarios.moments_of(accident)]
        sums = [np.bincount(is_met, values, 2) for values in (result.frequency[accident], risk)]
        parts |= {(accident, bool(met)): (float(sums[0][met]), float(sums[1][met])) for met in (0, 1)}
    return parts


def causes_of_change(result: Result, base: Result) -> ChangeCauses | None:
    """Split by the logarithmic mean (Ang's LMDI), which leaves no remainder. None if the base has no risk."""
    if not base.headline:
        return None
    minutes = [len(each.replay.scenarios.moments) * each.replay.minutes_per_year for each in (result, base)]
    by_minutes, by_impacts, by_rate = 0.0, 0.0, {True: 0.0, False: 0.0}
    own_parts = _parts(result)
    for (accident, is_met), (frequency_before, before) in _parts(base).items():
        frequency, own = own_parts[accident, is_met]
        rest = own - before
        if own and before:
            weight = _log_mean(own, before)
            of_minutes = weight * math.log(minutes[0] / minutes[1])
            of_impacts = weight * math.log(own / before * frequency_before / frequency)
            by_minutes, by_impacts = by_minutes + of_minutes, by_impacts + of_impacts
            rest -= of_minutes + of_impacts
        by_rate[is_met] += rest
    shares = (part / base.headline for part in (by_minutes, by_rate[True], by_rate[False], by_impacts))
    minutes_part, encounters, shores, impacts = shares
    return ChangeCauses(minutes_part, encounters, shores, impacts, _few_behind(result, base))
