"""The multinomial likelihood (eq. 7), and a slice sampler of its posterior under uniform priors (3.2)."""

import math

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel

# By then the slice has shrunk to less than a float's precision.
_MOST_SHRINKS = 200


@kernel
def _exprel(x: float) -> float:
    return math.expm1(x) / x if x else 1.0


@kernel
def log_likelihood(rates: Array, totals: Array, window_years: float) -> float:
    """`totals` are the vessel-years that took S1-S2, S1-S2-S3, S1-S3, and no step. Constants are left out."""
    l12, l23, l13 = rates[0] * window_years, rates[1] * window_years, rates[2] * window_years
    leaving = l12 + l13
    time_in_s1 = _exprel(-leaving)
    log_p12_by_l12 = math.log(_exprel(-abs(leaving - l23))) - min(leaving, l23)
    result: float = -totals[3] * leaving
    if totals[0]:
        result += totals[0] * (np.log(l12) + log_p12_by_l12)
    if totals[1]:
        result += totals[1] * np.log(l12 * max(time_in_s1 - math.exp(log_p12_by_l12), 0.0))
    if totals[2]:
        result += totals[2] * np.log(l13 * time_in_s1)
    return result


@kernel
def _run_chain(totals: Array, window_years: float, priors: Array, rates: Array, seed: int, draws: Array) -> None:
    """One rate at a time. The first interval is the whole prior, so nothing needs tuning (Neal 2003, Fig. 5)."""
    np.random.seed(seed)  # noqa: NPY002 (numba keeps this generator for each thread)
    height = log_likelihood(rates, totals, window_years)
    for draw in range(len(draws)):
        for kind in range(3):
            level = height - np.random.standard_exponential()  # noqa: NPY002
            left, right, present = priors[kind, 0], priors[kind, 1], rates[kind]
            for _ in range(_MOST_SHRINKS):
                rates[kind] = left + (right - left) * np.random.random()  # noqa: NPY002
                tried = log_likelihood(rates, totals, window_years)
                if tried >= level:
                    height, present = tried, rates[kind]
                    break
                if rates[kind] < present:
                    left = rates[kind]
                else:
                    right = rates[kind]
            rates[kind] = draws[draw, kind] = present


def sample(
    totals: Array,
    priors: Array,
    starts: Array,
    draws: int,
    warm_up: int,
    generator: np.random.Generator,
    window_years: float = 1.0,
) -> Array:
    """Rates by chain, draw and kind: a chain for each row of `starts`. Each count covers `window_years`."""
    chains = np.empty((len(starts), warm_up + draws, 3))
    for chain, start in zip(chains, starts, strict=True):
        _run_chain(totals, float(window_years), priors, np.array(start, float), int(generator.integers(2**32)), chain)
    return chains[:, warm_up:]


def along(priors: Array, shares: Array) -> Array:
    """Rates at those shares of the way through their priors, just inside them: a rate of 0 may be impossible."""
    rates: Array = priors[:, 0] + np.clip(shares, 1e-3, 1 - 1e-3) * (priors[:, 1] - priors[:, 0])
    return rates
