"""The conjugate updates of Truth section 3. Each starts from the vague prior unless it is given another."""

from dataclasses import dataclass

import numpy as np
import scipy

from simcore.arrays import Array


@dataclass(frozen=True)
class Gamma:
    """A belief about a rate. Truth 3.4 swaps the two updates, and calls the rate a scale."""

    shape: float | Array = 0.0
    rate: float | Array = 0.0

    def after_counts(self, events: float | Array, exposure: float) -> "Gamma":
        """Truth (3): Poisson counts. Exponential times between failures give the same."""
        return Gamma(self.shape + events, self.rate + exposure)

    def after_gaps(self, gaps: Array, regularity: float = 1.0) -> "Gamma":
        """A renewal process whose gaps are gamma with this rate and the shape `regularity`."""
        return Gamma(self.shape + regularity * len(gaps), self.rate + float(gaps.sum()))

    def quantile(self, share: Array) -> Array:
        """0 where nothing was counted."""
        shape = np.asarray(self.shape, float)
        return np.where(shape > 0, scipy.special.gammaincinv(np.maximum(shape, 1e-9), share) / self.rate, 0)

    def relative(self, share: Array) -> Array:
        """The quantile over the mean; 1 where nothing was counted."""
        shape = np.asarray(self.shape, float)
        return np.where(shape > 0, Gamma(shape, np.maximum(shape, 1e-9)).quantile(share), 1)


@dataclass(frozen=True)
class Beta:
    """A belief about a share."""

    a: float = 1e-5
    b: float = 1e-5

    def after(self, successes: float, trials: float) -> "Beta":
        return Beta(self.a + successes, self.b + trials - successes)

    @property
    def mean(self) -> float:
        return self.a / (self.a + self.b)

    def quantile(self, share: Array) -> Array:
        return np.asarray(scipy.special.betaincinv(self.a, self.b, share))
