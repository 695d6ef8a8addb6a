"""A level that geometry sets, and that a short record updates."""

import numpy as np
import pytest
from scipy import stats

from simcore.analysis.second_opinion import second_opinion
from simcore.risk.levels import CountedLevel, UpdatedLevel


def base_with(workflow, record):
    workflow = workflow.for_settings(workflow.study.settings.changed(accidents=record))
    return workflow, workflow.result(workflow.study.settings.base)


def test_without_a_record_the_level_is_the_geometric_one_and_a_short_record_moves_it(refined):
    workflow, result = base_with(refined, None)
    compared = second_opinion(workflow, workflow.study.settings.base).comparisons["collision"]
    assert result.summary()["calibrated_to"] == "geometric" and compared.is_level_shared
    assert compared.total.replay == pytest.approx(compared.total.geometric, rel=1e-3)
    assert any("comes from the geometry" in note for note in result.caveats)
    none, three = (
        base_with(refined, {"years": 3, "collisions": count, "groundings": 0, "allisions": 0})[1] for count in (0, 3)
    )
    assert (
        0 < none.accidents_per_year["collision"] < compared.total.geometric < three.accidents_per_year["collision"] < 1
    )


def test_the_update_is_bayes_rule():
    rates = np.exp(np.random.default_rng(1).normal(np.log(0.2), np.log(10) / 1.6449, 400_000))
    weights, level = stats.poisson.pmf(1, 4 * rates), UpdatedLevel(0.2, 10, 1, 4)
    expected = np.quantile(rates, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
    assert level.per_year * level.relative(np.array([0.05, 0.5, 0.95])) == pytest.approx(expected, rel=0.03)


def test_a_records_interval_covers_the_truth_about_nine_times_in_ten():
    covered = []
    for mean in np.geomspace(0.3, 20, 40):
        counts = np.arange(80)
        ends = np.array([(count or 0.5) * CountedLevel(count).relative(np.array([0.05, 0.95])) for count in counts])
        covered.append(stats.poisson.pmf(counts, mean) @ ((ends[:, 0] <= mean) & (mean <= ends[:, 1])))
    assert np.mean(covered) == pytest.approx(0.9, abs=0.025) and min(covered) > 0.75
