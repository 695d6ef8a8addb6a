"""The paper's two checks: stability over time spans (4.3), and sensitivity to the starting rates (5).

To fit "at a span" is to read each year's counts as the outcome of that many years, with the priors scaled to match.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.markov.diagnostics import effective_size
from simcore.markov.model import probabilities
from simcore.markov.posterior import Estimate, Posterior, estimate
from simcore.markov.sampler import along, sample
from simcore.markov.settings import KINDS
from simcore.progress import SILENT, Progress

STABILITY_SPANS = np.linspace(5, 20, 31)
SENSITIVITY_SPANS = np.linspace(5, 10, 6)
RUNS, RUN_DRAWS = 31, 1000
_WARM_UP, _STARTS = 100, 21


class ControlChart(NamedTuple):
    points: Array
    centre: float
    low: float
    high: float

    @property
    def is_outside(self) -> Array:
        return (self.points < self.low) | (self.points > self.high)


def control_charts(samples: Array) -> tuple[ControlChart, ControlChart]:
    """Shewhart's three-sigma charts of the mean and of the standard deviation of each row."""
    size, means, spreads = samples.shape[1], samples.mean(axis=1), samples.std(axis=1, ddof=1)
    c4 = math.sqrt(2 / (size - 1)) * math.exp(math.lgamma(size / 2) - math.lgamma((size - 1) / 2))
    mean, spread = float(means.mean()), float(spreads.mean())
    mean_reach, spread_reach = 3 * spread / c4 / math.sqrt(size), 3 * spread / c4 * math.sqrt(1 - c4**2)
    return (
        ControlChart(means, mean, mean - mean_reach, mean + mean_reach),
        ControlChart(spreads, spread, max(spread - spread_reach, 0), spread + spread_reach),
    )


@dataclass(frozen=True, eq=False)
class Stability:
    spans: Array
    charts: list[tuple[ControlChart, ControlChart]]
    """For each kind's probability."""
    forecasts: dict[float, list[Estimate]]
    """The same probabilities at a few of the spans, with the yearly rates held."""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    starts: Array
    """By start and kind, as are the next two."""
    means: Array
    errors: Array
    """The Monte Carlo standard error of each mean."""
    spans: Array
    means_by_span: Array
    """By span, start and kind."""


def _runs(posterior: Posterior, shares: Array, span: float, generator: np.random.Generator) -> Array:
    priors, totals = posterior.prior_ends / span, posterior.occurrences.outcomes().sum(axis=0)
    return sample(totals, priors, along(priors, shares), RUN_DRAWS, _WARM_UP, generator, span)


def stability(posterior: Posterior, progress: Progress = SILENT) -> Stability:
    generator, level = np.random.default_rng([posterior.occurrences.seed, 1]), posterior.occurrences.level_percent
    estimates = np.empty((3, len(STABILITY_SPANS), RUNS))
    for index, span in enumerate(STABILITY_SPANS):
        progress(index / len(STABILITY_SPANS), "Fitting at each time span")
        at_span = probabilities(_runs(posterior, np.full((RUNS, 3), 0.5), span, generator), span)
        estimates[:, index] = [getattr(at_span, kind).mean(axis=1) for kind in KINDS]
    held = {float(span): probabilities(posterior.chains, span) for span in STABILITY_SPANS[::10]}
    forecasts = {span: [estimate(getattr(each, kind), level) for kind in KINDS] for span, each in held.items()}
    return Stability(STABILITY_SPANS, [control_charts(kind) for kind in estimates], forecasts)


def sensitivity(posterior: Posterior, progress: Progress = SILENT) -> Sensitivity:
    """In the paper's steps of a twentieth of the prior, but through its lower half too."""
    generator = np.random.default_rng([posterior.occurrences.seed, 2])
    shares = np.linspace(0, 1, _STARTS)[:, None]
    runs, by_span = _runs(posterior, shares, 1, generator), []
    sizes = np.array([[effective_size(rate[None]) for rate in run.T] for run in runs])
    for index, span in enumerate(SENSITIVITY_SPANS):
        progress(index / len(SENSITIVITY_SPANS), "Fitting from each start")
        by_span.append(_runs(posterior, shares, span, generator).mean(axis=1))
    errors = runs.std(axis=1) / np.sqrt(sizes)
    return Sensitivity(
        along(posterior.prior_ends, shares), runs.mean(axis=1), errors, SENSITIVITY_SPANS, np.array(by_span)
    )
