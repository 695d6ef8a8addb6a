"""The posterior of the three rates, and what follows from it over the time span."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.markov.diagnostics import effective_size, r_hat
from simcore.markov.model import failure_if_restored, probabilities, yearly_shares
from simcore.markov.priors import Prior, priors_of
from simcore.markov.sampler import along, sample
from simcore.markov.settings import KINDS, Occurrences
from simcore.progress import SILENT, Progress

WARM_UP = 500
_TIMES, _CONTOUR_POINTS = 41, 41


class Estimate(NamedTuple):
    mean: float
    sd: float
    low: float
    median: float
    high: float


class Surface(NamedTuple):
    """A probability by time and by its own rate, with the other two rates at their means (Fig. 4)."""

    rates: Array
    probability: Array


@dataclass(frozen=True, eq=False)
class Posterior:
    occurrences: Occurrences
    priors: list[Prior]
    chains: Array
    """By chain, draw and kind."""
    rates: list[Estimate]
    r_hat: list[float]
    effective_size: list[float]
    yearly_counts: list[Estimate]
    """What the whole fleet is expected to have in a year."""
    at_span: dict[str, Estimate]
    times: Array
    curves: dict[str, list[Estimate]]
    surfaces: list[Surface]

    @property
    def prior_ends(self) -> Array:
        return _ends(self.priors)


def _ends(priors: list[Prior]) -> Array:
    return np.array([(prior.low, prior.high) for prior in priors], float)


def estimate(draws: Array, level_percent: float) -> Estimate:
    low, median, high = np.percentile(draws, [50 - level_percent / 2, 50, 50 + level_percent / 2]).tolist()
    return Estimate(float(draws.mean()), float(draws.std()), low, median, high)


def _surface(kind: int, prior: Prior, means: Array, times: Array) -> Surface:
    rates = np.tile(means, (_CONTOUR_POINTS, 1))
    rates[:, kind] = np.linspace(prior.low, prior.high, _CONTOUR_POINTS)
    return Surface(rates[:, kind], getattr(probabilities(rates, times[:, None]), KINDS[kind]))


def fit(occurrences: Occurrences, progress: Progress = SILENT) -> Posterior:
    priors, level, span = priors_of(occurrences), occurrences.level_percent, occurrences.span_years
    totals, generator, count = (
        occurrences.outcomes().sum(axis=0),
        np.random.default_rng(occurrences.seed),
        occurrences.chains,
    )
    # A Latin hypercube: R-hat means little unless the chains start far apart.
    shares = (np.column_stack([generator.permutation(count) for _ in KINDS]) + 0.5) / count
    runs = []
    for index, start in enumerate(along(_ends(priors), shares)):
        progress(0.5 * index / count, "Sampling the rates")
        runs.append(sample(totals, _ends(priors), start[None], occurrences.draws, WARM_UP, generator))
    chains = np.concatenate(runs)
    draws, times = chains.reshape(-1, 3), np.linspace(0, span, _TIMES)
    curves: dict[str, list[Estimate]] = {name: [] for name in (*KINDS, "normal", "direct_accident", "risk_index")}
    for time in times:
        progress(0.5 + 0.5 * time / span, "Working out the probabilities")
        at_time = probabilities(draws, time)
        for name, curve in curves.items():
            curve.append(estimate(getattr(at_time, name), level))
    at_span = {name: curve[-1] for name, curve in curves.items()}
    return Posterior(
        occurrences,
        priors,
        chains,
        [estimate(rate, level) for rate in draws.T],
        [r_hat(chains[..., kind]) for kind in range(3)],
        [effective_size(chains[..., kind]) for kind in range(3)],
        [estimate(occurrences.vessels * share, level) for share in yearly_shares(draws).T],
        at_span | {"fail_if_restored_yearly": estimate(failure_if_restored(draws, span), level)},
        times,
        curves,
        [_surface(kind, prior, draws.mean(axis=0), times) for kind, prior in enumerate(priors)],
    )
