import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from simcore import InputError
from simcore.experts.correlated import correlated_update
from simcore.experts.normal_gamma import Belief, Prior, Summary
from simcore.experts.panel import Panel
from simcore.experts.questionnaire import design
from simcore.importing.attribute_sets import attribute_set
from simcore.importing.expert_judgment import published_summaries
from simcore.risk.coefficients import published_coefficients

DATA = Path(__file__).parents[1] / "data"
TANKER = published_coefficients()[0]


def numbers(name):
    with (DATA / name).open() as file:
        return np.array([row[1:] for row in list(csv.reader(file))[1:]], float)


def printed_interval(belief, q, level):
    """Pairs (18) and (20), which have delta where its inverse belongs."""
    precision = belief.alpha / belief.nu * q @ belief.delta @ q
    return q @ belief.mean + np.array([-1, 1]) * stats.t.ppf((1 + level) / 2, belief.alpha) / np.sqrt(precision)


@pytest.fixture(scope="module")
def contrasts(salish):
    return design(attribute_set(salish, "tanker")).contrasts


def test_the_priors_alpha():
    assert Prior().alpha == pytest.approx(0.380341, abs=1e-6)


def test_the_eleven_tanker_experts_give_the_published_coefficients():
    belief = published_summaries().panels["propulsion"].posterior(Prior())
    assert belief.mean == pytest.approx(numbers("tanker_propulsion_posterior.csv")[:, 0], abs=1e-3)
    assert (belief.alpha, belief.nu) == pytest.approx((484.380, 262.345), abs=1e-3)
    assert np.abs(belief.mean - TANKER.beta[:, 0]).max() < 0.09
    assert np.diff(belief.interval(0.8), axis=0).max() == pytest.approx(1.53, abs=0.005)


@pytest.mark.parametrize(
    ("ones", "median", "printed", "right", "tolerance"),
    [
        ([7, 12, 14, 15], 4.94, (4.32, 5.65), (2.54, 9.62), {"abs": 0.01}),
        (range(16), 33830, (31142, 36749), (4090, 279788), {"rel": 1e-3}),
    ],
)
def test_the_ferry_panels_intervals(ones, median, printed, right, tolerance):
    q = np.isin(np.arange(16), ones).astype(float)
    belief = Belief(q * np.log(median) / q.sum(), np.eye(16) + 8 * numbers("ferry_design_matrix.csv"), 480.38, 530.95)
    assert np.exp(printed_interval(belief, q, 0.99)) == pytest.approx(printed, **tolerance)
    assert np.exp(belief.interval(0.99, q)) == pytest.approx(right, **tolerance)
    student, logs = stats.t(belief.alpha, np.log(median), belief.scale(q)), np.log([*right, *printed])
    assert belief.density(q, logs) == pytest.approx(student.pdf(logs))


def test_one_expert_at_a_time_in_any_order_is_all_at_once():
    panel, prior = published_summaries().panels["propulsion"], Prior(mean=0.5, delta=3, alpha=2, nu=7)
    stepwise, at_once = panel.posterior(prior), prior.belief(22).after(*reversed(panel.summaries.values()))
    assert [*stepwise.mean, stepwise.alpha, stepwise.nu] == pytest.approx([*at_once.mean, at_once.alpha, at_once.nu])
    assert panel.without(panel.summaries).posterior(prior).mean.tolist() == [0.5] * 22


def test_the_update_is_bayes_rule_worked_out_on_a_grid():
    q, z = np.array([1, -0.5, 0.7, 1]), np.array([1.1, -0.2, np.nan, 0.4])
    beta, r = np.meshgrid(np.linspace(-12, 12, 1601), np.linspace(0.002, 12, 1200))
    density = stats.gamma.pdf(r, 3 / 2, scale=2 / 4) * stats.norm.pdf(beta, 0.3, (2 * r) ** -0.5)
    for each in (0, 1, 3):
        density *= stats.norm.pdf(z[each], q[each] * beta, r**-0.5)
    density /= density.sum()
    belief = Prior(mean=0.3, delta=2, alpha=3, nu=4).belief(1).after(Summary.of(q[:, None], z))
    (low,), (high,) = belief.interval(0.9)
    assert density[(beta > low) & (beta < high)].sum() == pytest.approx(0.9, abs=0.003)
    assert belief.precision(0.9)[1:] == pytest.approx(stats.gamma(belief.alpha / 2, scale=2 / belief.nu).interval(0.9))
    assert (belief.mean[0], belief.precision(0.9)[0]) == pytest.approx(
        ((density * beta).sum(), (density * r).sum()), abs=0.003
    )


def test_the_classical_estimate_is_least_squares_on_geometric_means(contrasts):
    ratios = np.exp(np.random.default_rng(1).normal(size=(3, len(contrasts))))
    panel = Panel.of_answers(TANKER.terms, contrasts, dict(zip("abc", np.log(ratios), strict=True)))
    expected = np.linalg.lstsq(contrasts, np.log(stats.gmean(ratios)))[0]
    assert panel.classical() == pytest.approx(expected)
    assert Panel(TANKER.terms, panel.summaries).classical() == pytest.approx(expected)


def covered(interval, truth):
    return np.mean((interval[0] < truth) & (truth < interval[1]))


def test_intervals_cover_the_truth_as_often_as_they_say_and_the_printed_ones_do_not(contrasts):
    random, prior, right, printed = np.random.default_rng(2), Prior(), [], []
    q = np.isin(TANKER.terms, ["visibility", "visibility*current", "visibility*current_direction"]).astype(float)
    for _ in range(600):
        beta = random.normal(0, 0.7, 22)
        answers = contrasts @ beta + random.normal(0, 0.7, (8, len(contrasts)))
        belief = prior.belief(22).after(*(Summary.of(contrasts, own) for own in answers))
        right.append([covered(belief.interval(0.9), beta), covered(belief.interval(0.9, q), q @ beta)])
        printed.append(covered(printed_interval(belief, q, 0.9), q @ beta))
    assert np.mean(right, axis=0) == pytest.approx([0.9, 0.9], abs=0.03)
    assert np.mean(printed) < 0.5


def test_with_shared_errors_only_the_correlated_model_keeps_its_coverage(contrasts):
    random, beta, shares = np.random.default_rng(3), TANKER.beta[:, 0], []
    for _ in range(400):
        errors = random.normal(0, 0.5, (len(contrasts), 1)) + random.normal(0, 0.5, (len(contrasts), 8))
        answers = (contrasts @ beta)[:, None] + errors
        belief = correlated_update(contrasts, answers).belief
        as_printed = Belief(belief.mean, belief.delta, 8 + 2 + len(contrasts), belief.nu)
        independent = Prior().belief(22).after(*(Summary.of(contrasts, own) for own in answers.T))
        shares.append([covered(each.interval(0.9), beta) for each in (belief, as_printed, independent)])
    assert np.mean(shares, axis=0) == pytest.approx([0.89, 0.62, 0.57], abs=0.04)


def test_the_closed_form_is_equation_10_averaged_over_drawn_covariances():
    random = np.random.default_rng(4)
    x = random.normal(size=(20, 2))
    y = x @ [[1.0], [-0.5]] + random.normal(size=(20, 1)) + random.normal(size=(20, 3)) * [0.3, 0.6, 1]
    found = correlated_update(x, y)
    b = np.linalg.solve(x.T @ x, x.T @ y)
    sigmas = stats.invwishart(found.belief.alpha, np.eye(3) + (y - x @ b).T @ (y - x @ b)).rvs(40_000, random)
    weights = np.linalg.inv(sigmas).sum(axis=2)
    total, spread = weights.sum(axis=1, keepdims=True), np.linalg.inv(np.eye(2) / 100 + x.T @ x)
    betas = (weights / total) @ (spread @ x.T @ x @ b).T
    betas += random.multivariate_normal([0, 0], spread, len(sigmas)) / np.sqrt(total)
    assert np.array(found.belief.interval(0.9)) == pytest.approx(np.percentile(betas, [5, 95], axis=0), abs=0.01)
    assert found.correlation[0, 1] == pytest.approx(np.corrcoef((y - x @ b).T)[0, 1], abs=0.08)


def test_what_cannot_be_done_or_looks_backwards_is_said(contrasts):
    with pytest.raises(InputError, match="answers themselves"):
        published_summaries().panels["propulsion"].correlated()
    sound = contrasts @ TANKER.beta[:, 0]
    gappy = np.where(contrasts[:, TANKER.terms.index("wind_speed")], np.nan, sound)
    blind, backwards = Panel.of_answers(TANKER.terms, contrasts, {"A": gappy, "B": -gappy}).warnings()
    assert "cannot determine wind_speed:" in blind and backwards.startswith("B finds the better level worse")
    assert not published_summaries().panels["propulsion"].warnings()


@pytest.mark.parametrize("name", ["tanker", "tug", "ferry"])
def test_a_design_has_possible_pairs_that_differ_in_one_attribute_and_determine_every_term(salish, name):
    subject = attribute_set(salish, name)
    terms = len(subject.terms)
    for count in (terms, 2 * terms):
        questionnaire = design(subject, count, seed=count)
        pairs = np.array(questionnaire.questions)
        assert ((pairs[:, 0] != pairs[:, 1]).sum(axis=1) == 1).all() and len(set(questionnaire.questions)) == count
        assert np.linalg.matrix_rank(questionnaire.contrasts) == terms and not questionnaire.warning
    assert 0.25 < (questionnaire.contrasts.sum(axis=1) > 0).mean() < 0.75
    for words in (set(subject.described(situation)) for pair in questionnaire.questions for situation in pair):
        assert not {"No escort", "Tethered"} <= words and not {"No barge", "Logs"} <= words
    assert "cannot estimate" in design(subject, terms - 1).warning
