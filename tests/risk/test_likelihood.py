import math

import numpy as np
import pytest
import shapely
from builders import first_minute, heading, traffic_of, waterway

from simcore.risk.accidents import PUBLISHED_CONSTANTS, RECORD_OF
from simcore.risk.calibration import fit_record
from simcore.risk.coefficients import published_coefficients
from simcore.risk.incidents import IncidentSettings, incident_rates
from simcore.risk.likelihood import Likelihood, Term
from simcore.risk.measures import Escorts, Tethering
from simcore.risk.scales import Scales
from simcore.traffic.vessels import type_mask
from simcore.waterway.zones import Zone

RATES = incident_rates(IncidentSettings(), np.zeros(2)).per_minute
WATER = waterway(
    [shapely.box(-9, 2, 9, 5)],
    wind=(20, 270),
    current=(1.5, 0),
    fog=True,
    zones=[Zone("Z", 0.4, shapely.box(-5, -5, 5, 5))],
)
CROSSING = {"vessel_type": 0.38, "scenario": 1, "proximity": 1}
CONDITIONS = {
    "location": 0.4,
    "visibility": 1,
    "wind_direction": 1,
    "wind_speed": 0.5,
    "current": 1,
    "current_direction": 0.5,
}
FERRY = heading(0.3, 0.7, 270, 12, type="ferry")


def per_minute(accident, ships, *measures):
    traffic, focus = traffic_of(*ships), ("tanker", "atb")
    is_focus = type_mask(focus)[traffic.transits["type"]]
    scenarios = first_minute(WATER, *ships, focus=focus)
    likelihood = Likelihood(scenarios, traffic, is_focus, WATER.geography, Scales(), published_coefficients())
    return likelihood.per_minute(
        accident, likelihood.precautions(measures), RATES, lambda model: PUBLISHED_CONSTANTS[RECORD_OF[model]]
    )


def by_hand(model, x, incidents, hours=None):
    coefficients, total = published_coefficients()[model], 0
    for incident in incidents:
        beta = dict(zip(coefficients.terms, coefficients.beta[:, incident], strict=True))
        score = sum(b * math.prod(x.get(name, 0) for name in term.split("*")) for term, b in beta.items())
        if hours is None:
            probability = (1.90743e-5 if incident < 3 else 2.15758e-5) * math.exp(score)
        else:
            p0 = 0.405335373 if incident < 3 else 0.52831297
            probability = p0 * 0.5**hours * math.exp(-(sum(beta.values()) - score) * hours / 0.834375)
        total += RATES[model, incident] * min(probability, 1)
    return pytest.approx(total, rel=1e-4, abs=0)


def test_a_laden_tanker_inbound_with_one_tethered_escort():
    ships, guard = [heading(0, 0, 0, 12, minutes=9, to_dock=True), FERRY], (Escorts(name="e"), Tethering(name="t"))
    x = {**CONDITIONS, **CROSSING, "cargo": 1, "escorts": 0.5}
    assert per_minute("collision", ships, *guard)[0] == by_hand(0, x, range(5))
    assert per_minute("powered_grounding", ships, *guard)[0] == by_hand(0, x, (2, 3, 4), 2 / 12)


def test_without_an_encounter_there_is_no_nearby_vessel_and_without_an_escort_no_tether():
    ships, x = (
        [heading(0, 0, 0, 12, minutes=9)],
        {**CONDITIONS, "direction": 1, "cargo": 1, "escorts": 1, "tethering": 1},
    )
    assert per_minute("powered_grounding", ships, Tethering(name="t"))[0] == by_hand(0, x, (2, 3), 2 / 12)
    hours = float(first_minute(WATER, *ships).moments["drift_h"][0])
    assert per_minute("drift_grounding", ships)[0] == by_hand(0, x, (0, 1), hours)


def test_an_atb_takes_the_tug_model_which_knows_no_escorts():
    ships = [heading(0, 0, 0, 12, minutes=9, type="atb"), FERRY]
    x = {**CONDITIONS, **CROSSING, "direction": 1, "cargo": 0.75, "hookup": 0.25}
    assert per_minute("collision", ships, Escorts(name="e", vessels={}))[0] == by_hand(1, x, range(5))


def test_two_focus_vessels_each_keep_their_own_incidents_only():
    ships = [heading(0, 0, 0, 12, minutes=9), heading(0.3, 0.7, 270, 12)]
    x = {**CONDITIONS, **CROSSING, "vessel_type": 0.32, "direction": 1, "cargo": 1, "escorts": 1, "tethering": 1}
    both = per_minute("collision", ships)
    assert len(both) == 2
    assert both[0] == by_hand(0, x, range(4))


def terms(rates, score, hours=None):
    hours = None if hours is None else np.array(hours, float)
    return [
        Term(incident, slice(None), np.array(rate, float), np.array(score, float), hours)
        for incident, rate in rates.items()
    ]


def test_collisions_calibrate_in_closed_form():
    fit = fit_record("collisions", terms({0: [2], 3: [6], 4: [4]}, [math.log(10)]), 0.12, 3)
    # 60 P0h = 3 x 20 P0m, and 60 P0h + 40 P0h + 20 P0m = 0.12.
    assert (fit.constants.p0_human, fit.constants.p0_mechanical) == pytest.approx((0.001, 0.001))


def test_groundings_find_t_q_and_then_rescale_p0():
    fit = fit_record("groundings", terms({0: [4], 3: [4]}, [8], [0.25]), 0.2, 3)
    assert fit.constants.t_q_h == pytest.approx(8 * 0.25 / math.log(0.5 * 8 * 0.5**0.25 / 0.2), rel=1e-5)
    assert (fit.constants.p0_human, fit.constants.p0_mechanical) == pytest.approx((0.75, 0.25), rel=1e-4)


def test_the_record_is_met_even_where_the_cut_at_one_bites():
    fit = fit_record("collisions", terms({0: [0.01, 5], 3: [0.01, 5]}, [20, 0]), 0.4, 3)
    assert (fit.human_per_year, fit.mechanical_per_year) == pytest.approx((0.3, 0.1))


@pytest.mark.parametrize(
    ("own", "target", "cause"),
    [
        (terms({0: [1], 3: [1]}, [8], [1]), 0.6, "can cause at most 0.496"),
        (terms({0: [1], 3: [1]}, [8], [0]), 0.1, "no time to shore already give 1"),
        (terms({0: [], 3: []}, [], []), 0.1, "has no chance of groundings"),
        (terms({0: [0], 3: [5]}, [8], [0.2]), 0.1, "too few"),
    ],
)
def test_a_record_that_cannot_be_met_is_explained(own, target, cause):
    fit = fit_record("groundings", own, target, 3)
    assert cause in fit.problem
    assert fit.is_borrowed and fit.constants == PUBLISHED_CONSTANTS["groundings"]


def test_a_record_that_is_barely_met_is_doubted():
    own = terms({0: [1], 3: [1]}, [8], [1])
    assert "distrust the groundings" in fit_record("groundings", own, 0.4, 3).warning("groundings")
    assert not fit_record("groundings", own, 1e-4, 3).warning("groundings")
    solved = fit_record("groundings", own, 0.4, 3).constants
    assert not fit_record("groundings", own, 0.4, 3, borrowed=solved).warning("groundings")
