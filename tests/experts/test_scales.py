import itertools

import numpy as np
import pytest
from scipy import special, stats

from simcore import InputError
from simcore.experts.consistency import agreement, concordance, consistency, triad_distribution
from simcore.experts.scaling import Comparison, bradley_terry, fit_scale

CITATIONS = np.array([[0, 730, 498, 221], [33, 0, 68, 17], [320, 813, 0, 142], [284, 276, 325, 0]])


def ranking(expert, order):
    """The first is the worst."""
    return [Comparison(expert=expert, left=a, right=b, worse="left") for a, b in itertools.combinations(order, 2)]


def wins_of(ranks):
    return (np.array(ranks)[..., :, None] > np.array(ranks)[..., None, :]).astype(float)


def test_stiglers_citations():
    log_scores, _ = bradley_terry(CITATIONS)
    assert log_scores - log_scores[0] == pytest.approx([0, -2.9491, -0.4796, 0.2690], abs=1e-3)


def test_kendall_and_babington_smiths_triads():
    rows = ["011011", "000110", "010111", "100000", "000101", "010100"]
    tested = consistency(np.array([list(row) for row in rows], int))
    assert (tested.triads, round(tested.p_value, 4), tested.is_kept) == (5, 0.5093, False)
    assert [(triad_distribution(n).cumsum() <= 0.05).sum() - 1 for n in range(6, 11)] == [0, 3, 7, 13, 20]
    assert [triad_distribution(n)[0] for n in (4, 5)] == pytest.approx([0.375, 0.117], abs=1e-3)


def test_the_triads_of_thirteen_items_have_the_known_mean_and_variance():
    chances = triad_distribution(13)
    distribution = stats.rv_discrete(values=(np.arange(len(chances)), chances))
    assert (distribution.mean(), distribution.var()) == pytest.approx((286 / 4, 286 * 3 / 16))


def test_a_tie_decides_nothing_in_the_test_and_is_half_a_win_in_the_score():
    tested = consistency(wins_of([1, 1, 2, 3, 4, 5]))
    # The orders of 6 items, less one for each two that differ in the tied neighbours alone.
    assert (tested.triads, tested.p_value) == (0, pytest.approx((720 - 120) / 2**14))
    answers = [Comparison(expert=str(n), left="a", right="b", worse=w) for n, w in enumerate(["left", "=", "?"])]
    assert fit_scale(answers).scores == pytest.approx([0.75, 0.25])


def test_with_four_items_those_without_a_triad_are_kept_and_it_is_said():
    circular = [c.changed(worse="right") if (c.left, c.right) == ("a", "c") else c for c in ranking("x", "abcd")]
    scale = fit_scale([*ranking("p", "abcd"), *ranking("q", "dcab"), *circular])
    assert {name: (e.triads, e.is_kept) for name, e in scale.experts.items()} == {
        "p": (0, True),
        "q": (0, True),
        "x": (1, False),
    }
    assert scale.scores == pytest.approx(fit_scale([*ranking("p", "abcd"), *ranking("q", "dcab")]).scores)
    assert "No test was possible" in scale.notes[0]


def test_agreement_and_concordance_against_kendalls_tau_and_friedmans_test():
    ranks = np.random.default_rng(1).permuted(np.tile(np.arange(6), (5, 1)), axis=1)
    taus = [stats.kendalltau(a, b).statistic for a, b in itertools.combinations(ranks, 2)]
    friedman = stats.friedmanchisquare(*ranks.T)
    assert agreement(wins_of(ranks))[0] == pytest.approx(np.mean(taus))
    assert concordance(wins_of(ranks)) == pytest.approx((friedman.statistic / (5 * 5), friedman.pvalue))
    assert agreement(wins_of([range(6)] * 5)) == pytest.approx((1, 0), abs=1e-6)


def test_two_questionnaires_merge_through_a_common_item_and_not_without():
    def odds(worse, better, wins):
        verdicts = ["left"] * wins + ["right"]
        return [Comparison(expert=f"{worse}{n}", left=worse, right=better, worse=v) for n, v in enumerate(verdicts)]

    scale = fit_scale(odds("a", "b", 2) + odds("b", "c", 3))
    assert scale.scores == pytest.approx([0.6, 0.3, 0.1]) and len(scale.rounds) == 2
    assert scale.values("cba") == pytest.approx([0, 0.4, 1])
    with pytest.raises(InputError, match="links c, d with a"):
        fit_scale(odds("a", "b", 2) + odds("c", "d", 3))


def test_an_item_that_never_wins_is_last_but_finite():
    scale = fit_scale([*ranking("p", "abz"), *ranking("q", "baz")])
    assert 0 < scale.low[2] < scale.scores[2] < scale.scores[0] / 3 and "never win" in scale.notes[-1]


def test_the_scores_intervals_cover_the_truth():
    random, truth, hits = np.random.default_rng(2), np.array([0.0, 0.6, 1.2]), []
    for _ in range(150):
        answers = [
            Comparison(expert=f"{n}{i}{j}", left=str(i), right=str(j), worse="left" if wins else "right")
            for i, j in itertools.combinations(range(3), 2)
            for n, wins in enumerate(random.random(15) < special.expit(truth[i] - truth[j]))
        ]
        scale = fit_scale(answers)
        hits.append((scale.low < special.softmax(truth)) & (special.softmax(truth) < scale.high))
    assert np.mean(hits) == pytest.approx(0.9, abs=0.04)
