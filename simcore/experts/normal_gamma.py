"""The Bayesian update of Pairs 4: log ratios are q'b plus noise of an unknown precision."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field
from scipy import special

from simcore.arrays import Array
from simcore.parameters import Settings

RANDOM_ANSWER_PRECISION = float(17 / 2 / (np.log(np.arange(2, 10)) ** 2).sum())
"""Of someone who picks any of the 17 points of the scale."""


@dataclass(frozen=True, eq=False)
class Summary:
    """All that the update needs of one expert: the paper's A, b and c."""

    design: Array
    response: Array
    sum_of_squares: float
    questions: int

    @classmethod
    def of(cls, contrasts: Array, log_ratios: Array) -> "Summary":
        """NaN is a question left open."""
        is_answered = ~np.isnan(log_ratios)
        q, z = contrasts[is_answered], log_ratios[is_answered]
        return cls(q.T @ q, q.T @ z, float(z @ z), len(z))


@dataclass(frozen=True, eq=False)
class Belief:
    """Given the precision r ~ Gamma(alpha / 2, rate nu / 2), b ~ Normal(mean, precision r delta)."""

    mean: Array
    delta: Array
    alpha: float
    nu: float

    def after(self, *summaries: Summary) -> "Belief":
        delta = self.delta + sum(summary.design for summary in summaries)
        mean = np.linalg.solve(delta, self.delta @ self.mean + sum(summary.response for summary in summaries))
        squares = sum(summary.sum_of_squares for summary in summaries)
        nu = self.nu + squares + self.mean @ self.delta @ self.mean - mean @ delta @ mean
        return Belief(mean, delta, self.alpha + sum(summary.questions for summary in summaries), float(nu))

    def scale(self, contrasts: Array) -> Array:
        """Of the Student t of each row's q'b. Pairs (18) prints delta where its inverse belongs."""
        spread = (contrasts * np.linalg.solve(self.delta, contrasts.T).T).sum(axis=-1)
        scale: Array = np.sqrt(self.nu / self.alpha * spread)
        return scale

    def interval(self, level: float, contrasts: Array | None = None) -> tuple[Array, Array]:
        """Of q'b; without contrasts, of each coefficient."""
        q = np.eye(len(self.mean)) if contrasts is None else contrasts
        reach = special.stdtrit(self.alpha, (1 + level) / 2) * self.scale(q)
        return q @ self.mean - reach, q @ self.mean + reach

    def density(self, contrast: Array, log_ratios: Array) -> Array:
        """Of q'b. Loading scipy.stats for it would stall the window."""
        width = self.scale(contrast) * np.sqrt(self.alpha)
        shape = (1 + ((log_ratios - contrast @ self.mean) / width) ** 2) ** (-(self.alpha + 1) / 2)
        density: Array = shape / (width * special.beta(0.5, self.alpha / 2))
        return density

    def precision(self, level: float) -> tuple[float, float, float]:
        """Its mean, and the ends of its interval."""
        low, high = 2 / self.nu * special.gammaincinv(self.alpha / 2, np.array([1 - level, 1 + level]) / 2)
        return self.alpha / self.nu, float(low), float(high)


class Prior(Settings):
    mean: float = Field(0.0, ge=-10, le=10, title="Mean", description="Of every coefficient, before any answer.")
    delta: float = Field(1.0, ge=1e-4, le=1e4, title="Weight, Δ", description="Of that mean; 1 is about one answer.")
    alpha: float = Field(
        RANDOM_ANSWER_PRECISION, ge=0.1, le=1e4, title="α", description="The experts' precision is α / ν on average."
    )
    nu: float = Field(1.0, ge=1e-3, le=1e4, title="ν", description="Larger α and ν make that precision surer.")

    def belief(self, terms: int) -> Belief:
        return Belief(np.full(terms, self.mean), self.delta * np.eye(terms), self.alpha, self.nu)
