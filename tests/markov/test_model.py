import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import multinomial

from simcore.markov.checks import control_charts
from simcore.markov.diagnostics import effective_size, r_hat
from simcore.markov.model import failure_if_restored, probabilities, yearly_shares
from simcore.markov.priors import likeliest_rates
from simcore.markov.sampler import log_likelihood

SPECIAL = [(0.1, 0.12, 0.02), (0.25, 0.5, 0.25), (0.1, 0.12 + 1e-13, 0.02), (0.1, 0.1, 0.1), (0, 0, 0), (9, 900, 0)]
RANDOM = 10 ** np.random.default_rng(1).uniform(-4, 0.5, (30, 3))


def by_route(l12, l23, l13, years):
    """The chain with S3 split by the way in."""
    return expm(years * np.array([[-l12 - l13, l12, 0, l13], [0, -l23, l23, 0], [0] * 4, [0] * 4]))


def test_the_reference_row():
    p = probabilities(np.array([0.1, 0.05, 0.02]), 5)
    assert [p.normal, p.incident, p.accident] == pytest.approx([0.548812, 0.328556, 0.122632], abs=1e-6)


@pytest.mark.parametrize("years", [0, 0.3, 5, 100])
def test_the_closed_form_is_the_matrix_exponential(years):
    for rates in [*SPECIAL, *RANDOM]:
        # Turned, since scipy's shortcut for triangular matrices is inexact at nearly equal rates.
        turn = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
        l12, l23, l13 = rates
        generator = np.array([[-l12 - l13, l12, 0, l13], [0, -l23, l23, 0], [0] * 4, [0] * 4])
        m, p = turn.T @ expm(years * turn @ generator @ turn.T) @ turn, probabilities(np.array(rates), years)
        assert list(p) == pytest.approx([m[0, 0], m[0, 1], m[1, 2], m[0, 2] + m[0, 3], m[0, 3]], abs=1e-9)


def test_the_papers_index_can_pass_one():
    assert probabilities(np.array([1, 1, 1]), 20).risk_index == pytest.approx(2)


def test_restoring_each_year():
    year, half = by_route(0.3, 0.5, 0.1, 1), by_route(0.3, 0.5, 0.1, 0.5)
    restore = np.eye(4)[[0, 0, 2, 3]]
    expected = (np.linalg.matrix_power(year @ restore, 3) @ half)[0, 2:].sum()
    assert failure_if_restored(np.array([0.3, 0.5, 0.1]), 3.5) == pytest.approx(expected)


def test_the_likelihood_is_multinomial():
    totals = np.array([81.0, 4, 8, 907])
    gaps = [
        log_likelihood(rates, totals, 2.0) - multinomial.logpmf(totals, 1000, by_route(*rates, 2)[0, [1, 2, 3, 0]])
        for rates in np.vstack([SPECIAL[:2], RANDOM])
    ]
    assert np.ptp(gaps) < 1e-5


def test_one_years_shares_determine_the_rates():
    for rates in RANDOM:
        shares = yearly_shares(rates)
        assert likeliest_rates(np.append(shares, 1 - shares.sum())) == pytest.approx(rates, rel=1e-5)


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_the_effective_size_of_an_autoregression(memory):
    chains = np.random.default_rng(2).normal(size=(4, 20_000))
    for step in range(1, chains.shape[1]):
        chains[:, step] += memory * chains[:, step - 1]
    assert effective_size(chains) == pytest.approx(chains.size * (1 - memory) / (1 + memory), rel=0.1)
    assert r_hat(chains) < 1.01


def test_r_hat_sees_a_shifted_a_wider_and_a_drifting_chain():
    chains, first = np.random.default_rng(3).normal(size=(4, 1000)), np.eye(4)[0, :, None]
    for bad in (chains + first, chains * (1 + 3 * first), chains + np.linspace(0, 2, 1000)):
        assert r_hat(bad) > 1.05


@pytest.mark.parametrize(("size", "a3", "b3", "b4"), [(5, 1.427, 0, 2.089), (25, 0.606, 0.565, 1.435)])
def test_control_limits_follow_shewharts_constants(size, a3, b3, b4):
    samples = np.random.default_rng(4).normal(size=(40, size))
    samples[7] += 5
    means, spreads = control_charts(samples)
    factors = np.array([means.high - means.centre, spreads.low, spreads.high]) / spreads.centre
    assert factors == pytest.approx([a3, b3, b4], abs=1e-3) and means.is_outside[7]
