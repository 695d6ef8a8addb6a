"""Sharing a reduction of risk among the measures that bring it about together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Subsets:
    """Numbers every combination of `count` measures. Bit i of the number is set if the combination holds measure i.

    Tables with an entry for each combination are in the order of these numbers, from none of the measures to all.
    """

    count: int

    def __len__(self) -> int:
        return 1 << self.count

    def number(self, measures: Sequence[int]) -> int:
        """Give the number of the combination that holds just these measures."""
        return sum(1 << measure for measure in measures)

    def members(self, number: int) -> list[int]:
        """List the measures that a combination holds."""
        return [measure for measure in range(self.count) if number >> measure & 1]

    @property
    def holds(self) -> Mask:
        """Marks which measures (columns) each combination (rows) holds."""
        return np.asarray(np.arange(len(self))[:, None] >> np.arange(self.count) & 1, bool)

    def among(self, measures: Sequence[int]) -> Indices:
        """Give the number of every combination of just these measures, in the order of `Subsets(len(measures))`."""
        return np.asarray(Subsets(len(measures)).holds @ np.array([self.number([each]) for each in measures], np.int64))

    def without(self, numbers: Indices | int, measure: int) -> Indices:
        """Give the same combinations, less one measure."""
        return np.asarray(numbers & ~self.number([measure]))

    def gains(self, values: Floats, measures: Sequence[int]) -> Floats:
        """Give what adding a measure changes in `values`, for each combination of the other measures.

        For two measures it is what the pair changes beyond the sum of the two.
        """
        by_measure = values.reshape((2,) * self.count, order="F")
        for measure in measures:
            by_measure = np.diff(by_measure, axis=measure)
        return by_measure.ravel(order="F")


def _mean_gain(reduction: Floats, subsets: Subsets, measures: Sequence[int]) -> float:
    """Average the measures' gain over all the orders in which the other measures could have been adopted.

    Each size of combination is then as likely as any other, and so is each combination of one size.
    """
    others = subsets.count - len(measures)
    weights = np.array([1 / ((others + 1) * math.comb(others, size)) for size in range(others + 1)])
    return float(weights[Subsets(others).holds.sum(axis=1)] @ subsets.gains(reduction, measures))


def shapley_values(reduction: Floats) -> Floats:
    """Give each measure's share of the reduction, given the reduction of every combination (see `Subsets`)."""
    subsets = Subsets(round(math.log2(len(reduction))))
    return np.array([_mean_gain(reduction, subsets, [measure]) for measure in range(subsets.count)])


def interactions(reduction: Floats) -> Floats:
    """Give the Shapley interaction index of each pair of measures: what it adds beyond the sum of its two."""
    subsets = Subsets(round(math.log2(len(reduction))))
    index = np.zeros((subsets.count, subsets.count))
    for i in range(subsets.count):
        for j in range(i):
            index[i, j] = index[j, i] = _mean_gain(reduction, subsets, [i, j])
    return index


def efficient(price: Floats, risk: Floats, *tie_breakers: Floats) -> Indices:
    """Find the points that no other matches or beats in price and risk, cheapest first. NaN prices are left out."""
    chosen, least = [], np.inf
    # Rounding must not decide between two equal risks.
    risk = np.round(risk / (risk.max(initial=0) or 1), 12)
    for index in np.lexsort((*tie_breakers[::-1], risk, price)):
        if not np.isnan(price[index]) and risk[index] < least:
            chosen.append(index)
            least = risk[index]
    return np.array(chosen, np.int64)
