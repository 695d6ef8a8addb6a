"""Whether experts agree with themselves (circular triads) and with each other (Kendall's u and W)."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from scipy import special

from simcore.arrays import Array

SIGNIFICANCE = 0.05
_MOST_ITEMS_EXACT, _MOST_PAIRS_ENUMERATED, _DRAWS = 13, 14, 20_000


@dataclass(frozen=True)
class Consistency:
    triads: int
    p_value: float
    """The chance of so few triads, had each decided pair been a toss of a coin."""
    is_testable: bool
    """Whether even answers without a triad could pass."""
    is_exact: bool

    @property
    def is_kept(self) -> bool:
        return self.p_value <= SIGNIFICANCE if self.is_testable else self.triads == 0


@cache
def triad_distribution(items: int) -> Array:
    """P(T = t) when all pairs are decided at random.

    T is all triples less the sum of C(score, 2). Players finish one by one, and a state is the wins of those left.
    """
    triples = math.comb(items, 3)
    states = {(0,) * items: np.eye(1, triples + 1)[0]}
    for _ in range(items):
        following: dict[tuple[int, ...], Array] = defaultdict(lambda: np.zeros(triples + 1))
        for (*others, own), ways in states.items():
            groups = [
                [((score,) * (size - n) + (score + 1,) * n, n, math.comb(size, n)) for n in range(size + 1)]
                for score, size in Counter(others).items()
            ]
            outcomes: list[tuple[tuple[int, ...], int, int]] = [((), own + len(others), 1)]
            for group in groups:
                outcomes = [(a + b, score - n, i * j) for a, score, i in outcomes for b, n, j in group]
            for rest, score, choices in outcomes:
                ordered = math.comb(score, 2)
                following[rest][ordered:] += choices * ways[: triples + 1 - ordered]
        states = following
    chances: Array = np.trim_zeros(states[()][::-1], "b") / 2.0 ** math.comb(items, 2)
    return chances


def _triads(beats: Array) -> Array:
    beats = beats.astype(np.float32)
    triads: Array = np.rint(((beats @ beats) * beats.swapaxes(-1, -2)).sum(axis=(-1, -2)) / 3).astype(int)
    return triads


@cache
def _chance_distribution(items: int, pairs: tuple[tuple[int, int], ...]) -> tuple[Array, bool]:
    if len(pairs) == math.comb(items, 2) and items <= _MOST_ITEMS_EXACT:
        return triad_distribution(items), True
    if is_exact := len(pairs) <= _MOST_PAIRS_ENUMERATED:
        tosses = (np.arange(2 ** len(pairs))[:, None] >> np.arange(len(pairs))) & 1 == 1
    else:
        tosses = np.random.default_rng(0).integers(2, size=(_DRAWS, len(pairs)), dtype=bool)
    first, second = np.array(pairs, int).reshape(-1, 2).T
    triads = []
    for part in np.array_split(tosses, 1 + len(tosses) // 1000):
        beats = np.zeros((len(part), items, items), bool)
        beats[:, first, second], beats[:, second, first] = part, ~part
        triads.append(_triads(beats))
    return np.bincount(np.concatenate(triads)) / len(tosses), is_exact


def consistency(wins: Array) -> Consistency:
    """Of one expert's wins of row over column. A tie or a blank decides nothing."""
    beats = wins > wins.T
    is_used = (beats | beats.T).any(axis=1)
    beats = beats[is_used][:, is_used]
    pairs = tuple((int(i), int(j)) for i, j in np.argwhere(np.triu(beats | beats.T)))
    chances, is_exact = _chance_distribution(len(beats), pairs)
    triads = int(_triads(beats))
    return Consistency(triads, min(float(chances[: triads + 1].sum()), 1.0), bool(chances[0] <= SIGNIFICANCE), is_exact)


def agreement(wins: Array) -> tuple[float, float]:
    """Kendall's u over the decided pairs, and its chi-squared p-value; from wins by expert, row and column."""
    votes = (wins > wins.swapaxes(1, 2)).sum(axis=0)
    upper = np.triu_indices(len(votes), 1)
    ayes, noes = votes[upper], votes.T[upper]
    voters = ayes + noes
    couples, agreeing = voters * (voters - 1) / 2, (ayes * (ayes - 1) + noes * (noes - 1)) / 2
    if not couples.any():
        return math.nan, math.nan
    u, enough = float(2 * agreeing.sum() / couples.sum() - 1), voters > 2
    if not enough.any():
        return u, math.nan
    m, couples, agreeing = voters[enough], couples[enough], agreeing[enough]
    statistic = (4 / (m - 2) * (agreeing - couples * (m - 3) / (m - 2) / 2)).sum()
    return u, float(special.chdtrc((m * (m - 1) / (m - 2) ** 2).sum(), max(statistic, 0)))


def concordance(wins: Array) -> tuple[float, float]:
    """Kendall's W of the experts' rankings by net wins, corrected for ties, and its chi-squared p-value."""
    is_judged = (wins + wins.swapaxes(1, 2)).any(axis=2)
    net = np.sign(wins - wins.swapaxes(1, 2)).sum(axis=2)[np.all(is_judged, axis=1)]
    experts, items = net.shape
    ranks = scipy.stats.rankdata(net, axis=1) - (items + 1) / 2 if experts else net
    if experts < 2 or not ranks.any():
        return math.nan, math.nan
    w = float((ranks.sum(axis=0) ** 2).sum() / (experts * (ranks**2).sum()))
    return w, float(special.chdtrc(items - 1, experts * (items - 1) * w))
