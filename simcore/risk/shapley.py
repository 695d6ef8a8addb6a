"""Sharing a reduction among measures. A combination is a number whose bit i is set if it holds measure i."""

import math
from collections.abc import Sequence

import numpy as np

from simcore.arrays import Array


def combinations_of(measures: Sequence[int]) -> Array:
    """Every combination of just these measures, in the order of their own bits."""
    combinations = np.zeros(1, np.int64)
    for measure in measures:
        combinations = np.r_[combinations, combinations | 1 << measure]
    return combinations


def _mean_over_orders(without: Array, values: Array, others: int) -> float:
    """Each size of combination is as likely as any other, and so is each combination of a size."""
    weights = np.array([1 / ((others + 1) * math.comb(others, size)) for size in range(others + 1)])
    return float(weights[np.bitwise_count(without)] @ values)


def shapley_values(worth: Array) -> Array:
    """What each measure adds to `worth`, on average over all the orders in which they could be adopted."""
    count = len(worth).bit_length() - 1
    values = np.zeros(count)
    for i in range(count):
        without = combinations_of([other for other in range(count) if other != i])
        values[i] = _mean_over_orders(without, worth[without | 1 << i] - worth[without], count - 1)
    return values


def interactions(worth: Array) -> Array:
    """The Shapley interaction index: what a pair adds beyond the sum of its two, averaged likewise."""
    count = len(worth).bit_length() - 1
    index = np.zeros((count, count))
    for i in range(count):
        for j in range(i):
            rest = combinations_of([other for other in range(count) if other not in (i, j)])
            beyond = worth[rest | 1 << i | 1 << j] - worth[rest | 1 << i] - worth[rest | 1 << j] + worth[rest]
            index[i, j] = index[j, i] = _mean_over_orders(rest, beyond, count - 2)
    return index


def efficient(price: Array, risk: Array, *tie_breakers: Array) -> Array:
    """The points that no other matches or beats in both, cheapest first. A NaN price is left out."""
    chosen, least = [], np.inf
    # Rounding must not decide between two equal risks.
    risk = np.round(risk / (risk.max(initial=0) or 1), 12)
    for index in np.lexsort((*tie_breakers[::-1], risk, price)):
        if not np.isnan(price[index]) and risk[index] < least:
            chosen.append(index)
            least = risk[index]
    return np.array(chosen, np.int64)
