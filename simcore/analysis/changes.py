"""Why a case's risk differs from the base's: more minutes under way, other encounters and shores, or other impacts."""

import math
from dataclasses import dataclass

import numpy as np

from simcore.risk.result import Result
from simcore.workflow.risk_notes import few_transits

_FEW_TRANSITS_SHARE = 0.5


@dataclass(frozen=True)
class ChangeCauses:
    """Each is a part of the change in the headline, as a share of the base's. They add up to the whole change."""

    minutes: float
    """The focus vessels are under way for more or less time."""
    encounters: float
    """They have more or fewer collisions in each of those minutes."""
    shores: float
    """The same for groundings and allisions."""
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


def causes_of_change(result: Result, base: Result) -> ChangeCauses | None:
    """Split by the logarithmic mean (Ang's LMDI), which leaves no remainder. None if the base has no risk."""
    if not base.headline:
        return None
    minutes = [len(each.replay.scenarios.moments) * each.replay.minutes_per_year for each in (result, base)]
    by_minutes, by_impacts, by_rate = 0.0, 0.0, {True: 0.0, False: 0.0}
    for accident in base.risk:
        own, before = (float(each.risk[accident].sum()) for each in (result, base))
        rest = own - before
        if own and before:
            weight, frequency = (
                _log_mean(own, before),
                result.accidents_per_year[accident] / base.accidents_per_year[accident],
            )
            of_minutes, of_impacts = (
                weight * math.log(minutes[0] / minutes[1]),
                weight * math.log(own / before / frequency),
            )
            by_minutes, by_impacts, rest = (
                by_minutes + of_minutes,
                by_impacts + of_impacts,
                rest - of_minutes - of_impacts,
            )
        by_rate[accident == "collision"] += rest
    minutes_part, encounters, shores, impacts = (
        part / base.headline for part in (by_minutes, by_rate[True], by_rate[False], by_impacts)
    )
    return ChangeCauses(minutes_part, encounters, shores, impacts, _few_behind(result, base))
