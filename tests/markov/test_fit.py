from threading import Event

import numpy as np
import pytest

from simcore import Cancelled, InputError, Progress
from simcore.importing.occurrences import example
from simcore.markov.checks import sensitivity, stability
from simcore.markov.model import probabilities, yearly_shares
from simcore.markov.posterior import fit
from simcore.markov.priors import priors_of
from simcore.markov.settings import Occurrences, as_columns
from simcore.markov.warnings import fit_warnings


def counts(*rows, **settings):
    return Occurrences(**as_columns([(2000 + n, *row) for n, row in enumerate(rows)]), **{"draws": 1000} | settings)


def history(rates, fleet, years, generator):
    """Each vessel's waiting times, with no use of the transition probabilities."""
    to_s2, on_to_s3, to_s3 = (generator.exponential(1 / rate, (years, fleet)) for rate in rates)
    entered = to_s2 < np.minimum(to_s3, 1)
    serious = entered & (to_s2 + on_to_s3 < 1)
    return np.column_stack(
        [v.sum(axis=1) for v in (entered & ~serious, serious, to_s3 < np.minimum(to_s2, 1))]
    ).tolist()


@pytest.fixture(scope="module")
def australia():
    return fit(example())


@pytest.mark.parametrize(
    "occurrences",
    [
        example(),
        counts((3, 1, 0), (0, 0, 0), fleet=12, draws=10_000),
        counts((20, 9, 6), fleet=40, prior_incident=(0.5, 1), prior_accident=(0, 2), draws=10_000),
    ],
)
def test_the_sampler_agrees_with_numerical_integration(occurrences):
    posterior, (nodes, weights) = fit(occurrences), np.polynomial.legendre.leggauss(48)
    axes = [low + (high - low) * (nodes + 1) / 2 for low, high in posterior.prior_ends]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), -1)
    shares = yearly_shares(grid)
    log_density = np.log(np.concatenate([shares, 1 - shares.sum(-1, keepdims=True)], -1)) @ occurrences.outcomes().sum(
        0
    )
    mass = np.exp(log_density - log_density.max()) * np.einsum("i,j,k", weights, weights, weights)
    values = [*np.moveaxis(grid, -1, 0), probabilities(grid, 5).accident]
    for value, found in zip(values, [*posterior.rates, posterior.at_span["accident"]], strict=True):
        mean = np.average(value, weights=mass)
        sd = np.average((value - mean) ** 2, weights=mass) ** 0.5
        assert found.mean == pytest.approx(mean, abs=0.025 * sd) and found.sd == pytest.approx(sd, rel=0.03)


@pytest.mark.parametrize("rates", [(0.1, 0.05, 0.02), (0.1, 0.12, 0.02), (1.0, 2.0, 0.3)])
def test_known_rates_are_recovered(rates):
    posterior = fit(counts(*history(rates, 20_000, 10, np.random.default_rng(5)), fleet=20_000))
    for rate, found in zip(rates, posterior.rates, strict=True):
        assert abs(found.mean - rate) < 3 * found.sd < 0.15 * rate


@pytest.mark.parametrize("years", [2, 6])
def test_the_intervals_hold_the_truth_nine_times_in_ten(years):
    rates, generator, hits = (0.1, 0.3, 0.02), np.random.default_rng(years), []
    for _ in range(60):
        posterior = fit(counts(*history(rates, 1000, years, generator), chains=2, draws=300))
        hits += [found.low < rate < found.high for rate, found in zip(rates, posterior.rates, strict=True)]
    assert 0.83 < np.mean(hits) < 0.97


def test_the_example_takes_the_observed_range_and_gives_back_its_counts(australia):
    assert [prior.origin for prior in australia.priors] == ["observed"] * 3 and not fit_warnings(australia)
    assert australia.priors[0].low == pytest.approx(-np.log(1 - 0.071) * 68 / 71)
    assert [each.mean for each in australia.yearly_counts] == pytest.approx([491 / 6, 22 / 6, 33 / 6], rel=0.04)
    assert max(australia.r_hat) < 1.01 and min(australia.effective_size) > 20_000


def test_the_fleet_scales_the_rates_but_not_the_expected_counts():
    small, large = (fit(example().changed(fleet=fleet, draws=2000)) for fleet in (10_000, 20_000))
    assert np.divide(*([rate.mean for rate in each.rates] for each in (small, large))) == pytest.approx([2, 1, 2], 0.02)
    assert small.yearly_counts[2].mean == pytest.approx(large.yearly_counts[2].mean, rel=0.01)


def test_a_constant_series_is_as_uncertain_as_its_counts():
    posterior = fit(counts(*[(50, 10, 4)] * 4, fleet=100_000))
    assert {prior.origin for prior in posterior.priors} == {"widened"}
    assert posterior.rates[2][:2] == pytest.approx([17 / 4e5, 17**0.5 / 4e5], rel=0.04)


def test_with_no_occurrence_the_posterior_is_exponential():
    posterior = fit(counts((0, 0, 0), (0, 0, 0), fleet=50, draws=5000))
    assert posterior.rates[2].median == pytest.approx(np.log(2) / 100, rel=0.04)
    assert "say nothing of λ23" in fit_warnings(posterior)[-1]


@pytest.mark.parametrize(
    ("occurrences", "doubt"),
    [
        (counts((0, 3, 0)), "to bound λ23"),
        (counts((0, 0, 0), fleet=1), "the prior matters"),
        (counts((900, 50, 49)), "of the fleet each year"),
        (counts((10**8, 10**7, 1), fleet=10**9, prior_incident=(0, 1000)), "counted (accidents)"),
        (counts((20, 5, 5), (90, 5, 5)), "incidents vary more"),
        (counts((80, 15, 15), prior_accident=(900, 1000)), "cuts off accident rates"),
        (counts((80, 15, 15), draws=100, chains=2), "not settled"),
    ],
)
def test_odd_counts_give_finite_results_and_say_what_is_doubtful(occurrences, doubt):
    posterior = fit(occurrences)
    assert np.isfinite([*posterior.rates, *posterior.at_span.values()]).all() and doubt in " ".join(
        fit_warnings(posterior)
    )
    assert (posterior.chains >= posterior.prior_ends[:, 0]).all() and (
        posterior.chains <= posterior.prior_ends[:, 1]
    ).all()


def test_a_fleet_smaller_than_a_years_counts_is_refused():
    with pytest.raises(InputError, match="2006 has 111 occurrences among 100 vessels"):
        priors_of(example().changed(fleet=100))


def test_a_seed_fixes_the_draws_and_a_flag_stops_them():
    first, again, other = (fit(counts((9, 2, 1), seed=seed)).chains for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all() and (first[0] != first[1]).all()
    (stop := Event()).set()
    with pytest.raises(Cancelled):
        fit(example(), Progress(cancel=stop))


def test_spreading_the_counts_over_a_span_keeps_the_probabilities_and_divides_the_rates(australia):
    stable, sensitive = stability(australia), sensitivity(australia)
    assert stable.spans.tolist() == np.arange(5, 20.1, 0.5).tolist()
    assert stable.charts[0][0].centre == pytest.approx(491 / 6000, rel=0.005)
    assert sum(chart.is_outside.sum() for pair in stable.charts for chart in pair) <= 3
    assert stable.forecasts[5][2] == pytest.approx(australia.at_span["accident"])
    means = np.array([rate.mean for rate in australia.rates])
    assert (abs(sensitive.means - means) < 4.5 * sensitive.errors).all()
    assert sensitive.means_by_span.mean(axis=1) == pytest.approx(means / sensitive.spans[:, None], rel=0.01)
