"""Each update against Bayes' rule, integrated numerically."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid

from simcore.conjugate import Beta, Gamma
from simcore.experts.normal_gamma import Prior
from simcore.importing.expert_judgment import published_summaries
from simcore.risk.coefficients import default_coefficients
from simcore.risk.uncertainty.spread import borrowed_spread

SHARES = np.array([0.05, 0.5, 0.95])
RATES = np.linspace(1e-6, 40, 200_001)


def quantiles(grid, density):
    cumulative = cumulative_trapezoid(density, grid, initial=0)
    return np.interp(SHARES, cumulative / cumulative[-1], grid)


def test_poisson_counts_over_replications():
    counts = np.array([7, 12, 9])
    density = stats.gamma.pdf(RATES, 4, scale=1 / 0.5) * stats.poisson.pmf(counts[:, None], RATES).prod(axis=0)
    assert Gamma(4, 0.5).after_counts(counts.sum(), 3).quantile(SHARES) == pytest.approx(
        quantiles(RATES, density), 1e-4
    )


@pytest.mark.parametrize("regularity", [1, 0.5, 3])
def test_times_between_failures_or_arrivals(regularity):
    gaps = np.array([0.2, 0.9, 0.4, 0.1])
    likelihood = stats.gamma.pdf(gaps[:, None], regularity, scale=1 / RATES).prod(axis=0)
    expected = quantiles(RATES, stats.gamma.pdf(RATES, 2) * likelihood)
    assert Gamma(2, 1).after_gaps(gaps, regularity).quantile(SHARES) == pytest.approx(expected, 1e-4)


def test_the_share_of_human_error():
    posterior, shares = Beta().after(35, 51), np.linspace(1e-6, 1 - 1e-6, 20_001)
    assert (posterior.mean, *posterior.quantile(SHARES[::2])) == pytest.approx((0.686, 0.576, 0.788), abs=1e-3)
    density = stats.beta.pdf(shares, 2, 3) * stats.binom.pmf(35, 51, shares)
    assert Beta(2, 3).after(35, 51).quantile(SHARES) == pytest.approx(quantiles(shares, density), 1e-4)


def test_one_accident_gives_an_exponential_rate():
    assert Gamma().after_counts(1, 11).quantile(SHARES) == pytest.approx(-np.log(1 - SHARES) / 11)


def test_drawn_coefficients_have_the_panels_student_t():
    panel = published_summaries().panels["propulsion"]
    belief, terms = panel.posterior(Prior()), default_coefficients()[0].terms
    generators = np.random.default_rng(1), np.random.default_rng(2)
    deviations = borrowed_spread(belief, panel.terms, terms).deviations(generators, 40_000)
    contrast = np.array([name in ("escorts", "location*escorts", "tethering") for name in panel.terms], float)
    drawn = contrast[[panel.terms.index(term) for term in terms]] @ deviations + contrast @ belief.mean
    assert np.quantile(drawn, SHARES[::2]) == pytest.approx(np.ravel(belief.interval(0.9, contrast[None])), abs=0.03)
