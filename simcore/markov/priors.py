"""Uniform priors from the observed range (4.1), and what the counts allow without one."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import betaincinv, gammaincinv

from simcore.arrays import Array
from simcore.markov.model import yearly_shares
from simcore.markov.settings import ACCIDENT, INCIDENT, SERIOUS, Occurrences

# Assumed: yearly counts cannot tell a stay of a month in S2 from a shorter one.
FASTEST_WORSENING = 12.0
# An end of the observed range that would cut off more than the first share is moved out to cut off the second.
_MOST_CUT, _LEAST_CUT = 0.025, 0.0005


class Prior(NamedTuple):
    low: float
    high: float
    origin: Literal["observed", "widened", "user"]
    is_binding: bool
    """Whether it cuts off rates that the counts support."""


def _leaving_rate(outcomes: Array) -> float:
    return -math.log1p(-outcomes[:3].sum() / outcomes.sum())


def _years_in_s1(outcomes: Array) -> float:
    leaving = _leaving_rate(outcomes)
    return float(outcomes[:3].sum() / leaving if leaving else outcomes.sum())


def _worsening_rate(serious_share: float, leaving: float) -> float:
    """The λ23 at which that share of the year's entries into S2 go on to S3."""

    def excess(rate: float) -> float:
        shares = yearly_shares(np.array([max(leaving, 1e-6), rate, 0]))
        return float(shares[SERIOUS] / shares.sum()) - serious_share

    if excess(0) >= 0 or not serious_share:
        return 0.0
    return FASTEST_WORSENING if excess(FASTEST_WORSENING) <= 0 else float(brentq(excess, 0, FASTEST_WORSENING))


def likeliest_rates(outcomes: Array) -> Array:
    """The rates that give exactly these outcomes. λ23 is NaN if nothing entered S2."""
    entries, years = outcomes[INCIDENT] + outcomes[SERIOUS], _years_in_s1(outcomes)
    l23 = _worsening_rate(outcomes[SERIOUS] / entries, _leaving_rate(outcomes)) if entries else math.nan
    return np.array([entries / years, l23, outcomes[ACCIDENT] / years])


def _supported(totals: Array, kind: int, quantile: float) -> float:
    """Roughly that quantile of the rate's posterior without a prior's ends. It only places those ends."""
    leaving, events = _leaving_rate(totals), totals[:3].sum()
    if kind == SERIOUS:
        return _worsening_rate(float(betaincinv(totals[SERIOUS] + 1, totals[INCIDENT] + 1, quantile)), leaving)
    count = totals[ACCIDENT] if kind == ACCIDENT else events - totals[ACCIDENT]
    # The variance beyond a Poisson count's, which tells when few vessels get through a year.
    spread = 1 + count / events * ((2 * math.sinh(leaving / 2) / leaving) ** 2 - 1) if events else 1
    return float(gammaincinv(count / spread + 1, quantile) * spread / _years_in_s1(totals))


def priors_of(occurrences: Occurrences) -> list[Prior]:
    """One year, or a few like ones, span less than chance alone would: such a range is widened."""
    outcomes = occurrences.outcomes()
    yearly, totals = np.array([likeliest_rates(year) for year in outcomes]), outcomes.sum(axis=0)
    priors = []
    for kind, pooled in enumerate(np.nan_to_num(likeliest_rates(totals))):
        floor, least, most, ceiling = (
            _supported(totals, kind, quantile) for quantile in (_LEAST_CUT, _MOST_CUT, 1 - _MOST_CUT, 1 - _LEAST_CUT)
        )
        if own := occurrences.own_prior(kind):
            priors.append(Prior(*own, "user", own[0] > least or own[1] < most))
            continue
        seen = np.append(yearly[:, kind], pooled)
        observed = float(np.nanmin(seen)), float(np.nanmax(seen))
        low = observed[0] if observed[0] <= least else floor
        high = observed[1] if observed[1] >= most else ceiling
        if low >= high:
            low = 0.0
        priors.append(Prior(low, high, "observed" if (low, high) == observed else "widened", False))
    return priors
