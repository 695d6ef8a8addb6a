"""The chain of chances, against its closed form, and what tugs and explanations must obey."""

import math

import numpy as np
import pytest
import shapely
from builders import counter_of, heading, lonlat, traffic_of, waterway, with_measures

from maritime_gui.text.tugs import failures_sentence
from simcore.analysis.explaining import account_of
from simcore.analysis.failures import failures_of
from simcore.risk.adrift import AdriftSettings, Chain
from simcore.risk.breach import breach_belief, chance_by_ground
from simcore.risk.measures import Escorts
from simcore.risk.rescue import RescueTug
from simcore.study.settings import Case
from simcore.traffic.vessels import displacement_t


@pytest.mark.parametrize(("wind_kn", "anchor_fails"), [(15, 0.035), (30, 0.21), (36, 0.35)])
def test_the_chain_in_a_steady_wind(wind_kn, anchor_fails):
    # Nearly stopped, a mile to windward of a straight shore.
    water = waterway([shapely.box(1, -30, 30, 30)], wind=(wind_kn, 270))
    traffic = traffic_of(heading(0, 0, 0, 1.0))
    counter = counter_of(water, traffic)
    moments = counter.count(0, 1)[0].moments
    chain, hours = Chain(moments, traffic.transits, AdriftSettings(chain=True)), moments["drift_h"][0]
    drift_kn, decay_h = counter._leeway[0] * wind_kn, counter._decay_h[0]
    assert drift_kn * (hours - decay_h * (1 - math.exp(-hours / decay_h))) == pytest.approx(1, rel=0.01)
    assert chain.unaided[0] == pytest.approx((1 - 0.5 * (1 - anchor_fails)) / (1.5 * (hours - 0.25) + 1), rel=1e-5)
    hold = 1 / (1 + (wind_kn / 40) ** 4) / (1 + displacement_t(traffic.transits)[0] / 600_000)
    assert chain.not_held_by(np.array([2]), np.array([True]))[0] == pytest.approx((1 - 0.9 * hold) ** 2, abs=0.012)


def drift_groundings(workflow, *measures):
    trial, case = with_measures(workflow, *measures)
    return trial.result(case).accidents_per_year["drift_grounding"]


@pytest.mark.parametrize("seed", range(3))
def test_a_faster_sooner_or_added_tug_never_does_harm(refined, seed):
    generator = np.random.default_rng(seed)
    here, there = lonlat(generator.uniform((-20, -1), (15, 1), (2, 2)))
    tug = RescueTug(name="a", station=here, speed_kn=generator.uniform(6, 12))
    with_it = drift_groundings(refined, tug)
    assert with_it < drift_groundings(refined)
    assert drift_groundings(refined, tug.changed(speed_kn=15)) <= with_it
    assert drift_groundings(refined, tug.changed(call_out_minutes=5)) <= with_it
    assert drift_groundings(refined, tug, RescueTug(name="b", station=there)) <= with_it


def test_a_tug_nearer_to_all_the_traffic_never_does_harm(refined):
    far, nearer, near = (RescueTug(name="t", station=lonlat([(x, 0)])[0]) for x in (-38, -32, -26))
    assert drift_groundings(refined, near) < drift_groundings(refined, nearer) <= drift_groundings(refined, far)


def test_the_endings_of_failures_add_up_to_the_drift_groundings(refined):
    workflow, case = with_measures(refined, RescueTug(name="t", station=(0, 0)))
    failures = failures_of(workflow, case)
    assert failures.per_year["aground"] == pytest.approx(
        failures.result.accidents_per_year["drift_grounding"], rel=1e-4
    )
    assert min(failures.per_year.values()) >= -1e-12 and failures.per_year["rescue_tug"] > 0
    assert "ground or strike" in failures_sentence(failures)


def test_escorts_for_atbs_lower_their_risk_and_say_what_they_borrow(refined):
    workflow, case = with_measures(refined, Escorts(name="ATB escorts", vessels={"types": ["atb"]}))
    result, base = workflow.result(case), workflow.result(workflow.study.settings.base)
    assert all(
        result.accidents_per_year[name] < base.accidents_per_year[name] for name in ("collision", "drift_grounding")
    )
    assert any("borrows that judgment" in note for note in result.caveats)


def test_a_vessels_factors_are_what_scoring_it_again_gives(refined):
    workflow, two = with_measures(refined, Escorts(name="Two", number=2))
    bare = Case(name="bare", measures=("One-way", "Hulls"))
    result, counter, checked = workflow.result(bare), workflow.counter(bare), set()
    scenarios, transits = result.replay.scenarios, result.replay.traffic.transits
    is_escortable = transits["laden"] & (transits["dwt"] > 40_000)
    for accident in ("collision", "drift_grounding", "powered_grounding"):
        moments = scenarios.moments[scenarios.moments_of(accident)]
        moment = moments[np.argmax(result.frequency[accident] * is_escortable[moments["transit"]])]
        without, escorted = (
            account_of(
                counter,
                counter.snapshot(moment["minute"]),
                moment["transit"],
                workflow.study.settings,
                case,
                result.calibration,
            ).risk
            for case in (bare, two)
        )
        factor, told = without.per_hour[accident] / escorted.per_hour[accident], dict(without.causes[accident])
        assert told.get("No escort", factor if factor < 1.05 else math.nan) == pytest.approx(factor, rel=1e-4)
        assert "Not tethered" not in told
        checked |= {accident} if "No escort" in told else set()
    assert "collision" in checked


def test_a_record_of_spills_updates_the_chance_of_a_breach_as_bayes_rule_does():
    p = np.linspace(1e-6, 1 - 1e-6, 200_001)
    weight = p ** (0.2 * 10 - 1) * (1 - p) ** (0.8 * 10 - 1) * (0.3 * p) ** 2 * (1 - 0.3 * p) ** 28
    belief = breach_belief(0.2, 10, 30, 2, 0.3)
    assert belief.a / (belief.a + belief.b) == pytest.approx(np.average(p, weights=weight), rel=1e-3)
    unknown, rock, sediment = chance_by_ground(0.2, 0.25, 0.4)
    assert (0.4 * rock + 0.6 * sediment, sediment / rock) == pytest.approx((unknown, 0.25))
