from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from maritime_gui.text.uncertainty_sentences import advice, conclusion
from simcore.analysis import tornado
from simcore.analysis.uncertainty.running import counted, estimate_in_view, estimate_of, estimates
from simcore.counting.scenarios import ACCIDENTS
from simcore.progress import SILENT
from simcore.risk.accidents import RECORD_OF
from simcore.risk.coefficients import JUDGED_MODELS, OwnCoefficients, default_coefficients
from simcore.risk.incidents import INCIDENTS
from simcore.risk.measures import FewerHumanErrors
from simcore.risk.uncertainty.estimate import Interval, monte_carlo_error
from simcore.risk.uncertainty.posteriors import draw
from simcore.risk.uncertainty.propagation import Propagation
from simcore.study.settings import Case


def sized(workflow, draws=1000, replications=0, **changes):
    settings = workflow.study.settings
    return workflow.for_settings(
        settings.changed(uncertainty={"draws": draws, "replications": replications}, **changes)
    )


def outcomes_of(workflow, varied, draws=3):
    found = counted(workflow, workflow.study.settings.cases, (), 0, "", SILENT)
    propagation, drawn, every = (
        Propagation(found.posteriors, found.own, []),
        draw(found.posteriors, 0, draws, 1),
        slice(None),
    )
    shared = (drawn, every, propagation.scored(drawn, every), propagation.count_factors(drawn, every))
    return propagation.outcomes(*shared, varied), drawn


@pytest.fixture(params=["strait", "sound"])
def study(request):
    return request.getfixturevalue(request.param)


def test_with_nothing_varied_a_draw_is_the_point_estimate(study):
    outcomes, _ = outcomes_of(study, ())
    for index, case in enumerate(study.study.settings.cases):
        result = study.result(case)
        assert outcomes.accidents[index, :, 0] == pytest.approx(list(result.accidents_per_year.values()), rel=1e-4)
        assert outcomes.outflow[index, :, 0] == pytest.approx(result.outflow_table.sum(axis=1), rel=1e-4)


def slowly(workflow, calibration, case):
    """Every scenario scored again, with P0 solved again and t_q held. No probability is cut."""
    settings, accidents = workflow.study.settings, []

    def by_incident(case, accident, in_fleet):
        replay = workflow.replay(case)
        likelihood, totals = workflow.likelihood(case, replay), np.zeros(5)
        counts = settings.accidents.fleet.members(replay.traffic)[replay.transits_of[accident]] | (not in_fleet)
        for term in likelihood.terms(accident, likelihood.precautions(settings.measures_of(case)), calibration.rates):
            chance = term.probability(1e-9, calibration.constants_for(accident).t_q_h)
            totals[term.incident] += (term.rate * chance * counts[term.rows]).sum() * replay.minutes_per_year
        return totals

    for accident in ACCIDENTS[:1] if settings.ferries else ACCIDENTS:
        name, ratio = RECORD_OF[accident], settings.incidents_in_use.human_to_mechanical
        fleet = sum(by_incident(settings.base, each, True) for each in ACCIDENTS if RECORD_OF[each] == name)
        human = settings.accidents.per_year(name) / (fleet[3] * (1 + 1 / ratio) + fleet[4])
        own = by_incident(case, accident, False)
        accidents.append(human * (own[3:].sum() + own[:3].sum() * fleet[3] / ratio / fleet[:3].sum()))
    return accidents


def test_drawn_coefficients_against_scoring_every_scenario_again(study):
    outcomes, drawn = outcomes_of(study, ("coefficients",))
    names = JUDGED_MODELS[2:] if study.study.settings.ferries else JUDGED_MODELS[:2]
    case, moved = study.study.settings.cases[2], []
    at_means = np.array(slowly(study, study.calibration(), case))
    for index in range(3):
        own = []
        for name, deviations in zip(names, drawn.coefficients, strict=True):
            model = default_coefficients()[JUDGED_MODELS.index(name)]
            for number, incident in enumerate(INCIDENTS):
                beta = dict(zip(model.terms, model.beta[:, number] + deviations[number][:, index], strict=True))
                own.append(OwnCoefficients(model=name, incident=incident, beta=beta))
        again = study.for_settings(study.study.settings.changed(coefficients=tuple(own)))
        expected = slowly(again, study.calibration(), case) / at_means
        point = list(study.result(case).accidents_per_year.values())[: len(expected)]
        factors = outcomes.accidents[2, : len(expected), index] / point
        moved.append(np.abs(np.log([factors / expected, expected])).max(axis=1))
    error, effect = np.max(moved, axis=0)
    assert error < 0.15 * effect


def test_a_case_identical_to_the_base_changes_by_exactly_zero_in_every_draw(study):
    base = study.study.settings.base
    idle = FewerHumanErrors(name="idle", reduction_percent=0)
    workflow = sized(study, 200, 2, measures=(*study.study.settings.measures, idle))
    cases = [base, base.changed(name="twin"), Case(name="idle", measures=(*base.measures, "idle"))]
    estimate = estimate_of(workflow, cases)
    assert estimate.draws("base").std() > 0
    for quantity in estimate.quantities:
        assert not estimate.change("twin", quantity).any() and not estimate.change("idle", quantity).any()
    assert "makes no difference" in conclusion(estimate)


def test_a_measure_on_human_error_alone_has_the_interval_of_the_beta(sound):
    settings = sound.study.settings
    workflow = sized(
        sound,
        4000,
        measures=(*settings.measures, FewerHumanErrors(name="h")),
        incidents=settings.incidents.changed(nearby_vessel_per_minute=0),
    )
    estimate = estimate_of(workflow, [settings.base, Case(name="training", measures=("h",))])
    assert Interval.of(estimate.change("training")) == pytest.approx(
        -30 * stats.beta.ppf([0.95, 0.5, 0.05], 35, 16), abs=0.15
    )
    assert estimate.sources("training", of_change=True)["human_error"] > 0.999
    assert estimate.dominates("training", "base") and estimate.chance_lower("training", "base") == 1
    assert conclusion(estimate) == "Against the base, “With h” cuts collisions by 17 to 24%."
    assert "longer or wider record" in advice(estimate) and "causes of more accidents" in advice(estimate)
    # The base is the record's gamma, whatever else is drawn.
    assert estimate.interval("base") == pytest.approx(stats.gamma.ppf([0.05, 0.5, 0.95], 2.5) / 11, rel=0.08)


def test_simulated_truths_fall_in_the_90_percent_intervals_about_90_percent_of_the_time(sound):
    """Each world has its own rate of collisions and share of human error, and gives a record drawn from them."""
    generator, covered = np.random.default_rng(5), []
    settings = sound.study.settings.changed_at("incidents.nearby_vessel_per_minute", 0)
    for seed in range(100):
        rate, share = generator.uniform(0.5, 2), generator.uniform(0.4, 0.8)
        human = int(generator.binomial(51, share))
        world = settings.changed_at("accidents.collisions", int(generator.poisson(11 * rate))).changed(
            ferries=settings.ferries.changed(human_accidents=human, mechanical_accidents=51 - human)
        )
        found = counted(sound.for_settings(world), world.cases[:2], (), 0, "", SILENT)
        *_, estimate = estimates(found, 100, seed, 1)
        cut = 0.3 * share + 0.037 * (1 - share)
        intervals = estimate.interval("code"), Interval.of(estimate.change("code"))
        covered.append(
            [
                low < truth < high
                for (low, _, high), truth in zip(intervals, (rate * (1 - cut), -100 * cut), strict=True)
            ]
        )
    assert np.mean(covered, axis=0) == pytest.approx([0.9, 0.9], abs=0.08)


def test_the_numbers_do_not_depend_on_threads_and_more_draws_only_add_to_fewer(sound):
    cases = sound.study.settings.cases
    one, two = (
        estimate_of(replace(sized(sound, draws, 2), threads=threads), cases) for draws, threads in ((100, 1), (300, 2))
    )
    assert (one.draws("oftener") == two.draws("oftener")[:100]).all()


def test_the_monte_carlo_error_of_a_normal_median():
    draws = np.random.default_rng(1).standard_normal(40_000)
    assert monte_carlo_error(draws).p50 == pytest.approx(np.sqrt(np.pi / 2 / len(draws)), rel=0.2)


def test_estimates_arrive_as_they_grow_and_give_the_tornadoes_their_intervals(strait):
    workflow, seen, base = sized(strait, 300, 2), [], strait.study.settings.base
    estimate = estimate_in_view(workflow, base, preview=seen.append)
    assert [(e.replications, e.count, e.is_final) for e in seen][2:] == [
        (0, 300, False),
        (2, 100, False),
        (2, 200, False),
        (2, 300, True),
    ]
    assert estimate.names == ("base", "no escorts", "nothing")
    for kind in (tornado.peeled_back, tornado.each_alone):
        hulls = next(
            bar for bar in tornado.with_intervals(kind(workflow, base), estimate, base).bars if bar.label == "Hulls"
        )
        assert hulls.interval[0] < hulls.end < hulls.interval[1] < hulls.start
