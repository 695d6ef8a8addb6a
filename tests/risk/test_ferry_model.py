import math

import numpy as np
import pytest
from builders import counter_of, heading, traffic_of, waterway

from simcore.counting.settings import FerryCounting
from simcore.risk.accidents import Constants
from simcore.risk.coefficients import OwnCoefficients, coefficients_with
from simcore.risk.ferries import FerryClass, FerrySettings, RelativeRate
from simcore.risk.ferry_likelihood import FerryLikelihood
from simcore.risk.incidents import HUMAN_ERROR, NEARBY_VESSEL, IncidentRecord, IncidentSettings
from simcore.risk.measures import SafetyCode, Separation
from simcore.risk.scales import Scales
from simcore.traffic.transits import Fleet
from simcore.traffic.vessels import type_mask

FOCUS = ("ferry", "fast_ferry")
FAST = heading(0, 0, 0, 25, type="fast_ferry")
# A yacht crosses the bow 0.8 nmi off, and a container ship comes the other way.
OTHERS = (heading(0.3, 0.75, 270, 20, type="yacht"), heading(0.2, 3, 180, 15, type="container_ship"))


def likelihood_of(*ships, settings=None, own=(), routes=()):
    water, traffic = waterway(wind=(20, 90), fog=True), traffic_of(*ships)
    traffic.transits["route"][: len(routes)] = routes
    traffic = type(traffic)(traffic.transits, traffic.tracks, ("", "A", "B"))
    scenarios = counter_of(water, traffic, FOCUS, ferries=FerryCounting()).count(0, 1)[0]
    is_focus = type_mask(FOCUS)[traffic.transits["type"]]
    return FerryLikelihood(
        scenarios, traffic, is_focus, water.geography, Scales(), coefficients_with(own), settings or FerrySettings()
    )


def chance(likelihood, incident, *measures):
    rates = np.tile(np.eye(5)[incident], (4, 1))
    return likelihood.per_minute("collision", likelihood.precautions(measures), rates, lambda _: Constants(1e-6, 1e-6))


def test_a_situation_by_hand():
    """The tankers' human error column: in full for the first vessel, and half of it for the second."""
    first, second = -0.063 * 1 + 0.943 * 1 + 1.387, (-0.063 * 0.3 + 0.943 * 0.134) / 2
    weather = 1.446 + 0.458 + 1.44 * 20 / 40
    expected = 1e-6 * math.exp(0.5 * 0.6 + first + second + weather)
    assert chance(likelihood_of(FAST, *OTHERS), HUMAN_ERROR) == pytest.approx([expected])


def test_own_coefficients_bring_in_the_interactions():
    own = OwnCoefficients(
        model="ferry", incident="human_error", beta={"ferry*scenario_1": 2, "scenario_1*visibility": 1}
    )
    assert chance(likelihood_of(FAST, *OTHERS, own=(own,)), HUMAN_ERROR) == pytest.approx(
        [1e-6 * math.exp(2 * 0.6 + 1)]
    )


def test_separation_moves_half_of_the_close_interactions_out_to_a_mile():
    likelihood = likelihood_of(FAST, *OTHERS)
    ratio = chance(likelihood, HUMAN_ERROR, Separation(name="s")) / chance(likelihood, HUMAN_ERROR)
    assert ratio == pytest.approx([0.5 + 0.5 * math.exp(-1.387)])


def test_separation_holds_for_the_ferry_that_meets_a_fast_one_but_not_for_others():
    ships = (
        FAST,
        heading(0.1, 0.6, 180, 15, type="ferry"),
        heading(20, 0, 0, 15, type="ferry"),
        heading(20.2, 0, 0, 5, type="yacht"),
    )
    likelihood = likelihood_of(*ships)
    assert list(chance(likelihood, 0, Separation(name="s")) < chance(likelihood, 0)) == [True, True, False]


def test_the_safety_code():
    likelihood, code = likelihood_of(FAST, *OTHERS), SafetyCode(name="c")
    ratios = [(chance(likelihood, incident, code) / chance(likelihood, incident))[0] for incident in range(5)]
    assert ratios == pytest.approx([0.963, 0.963, 0.963, 0.7, 1])


def test_two_ferries_each_keep_their_own_incidents_and_drop_the_others():
    likelihood = likelihood_of(FAST, heading(0.1, 2, 180, 15, type="ferry"))
    assert (chance(likelihood, HUMAN_ERROR) > 0).all() and not chance(likelihood, NEARBY_VESSEL).any()


@pytest.mark.parametrize(("routes", "scenario"), [((1, 1), 0.134), ((1, 2), 1), ((0, 0), 1)])
def test_ferries_of_one_route_meet_where_others_would_cross_the_bow(routes, scenario):
    likelihood = likelihood_of(FAST, heading(0.3, 2, 220, 15, type="ferry"), routes=routes)
    situations = likelihood.situations
    assert situations.attributes["scenario_1"][situations.of_encounter[0]] == scenario


def test_rates_by_class_and_human_error_by_service():
    record = IncidentRecord(years=2, propulsion=8, steering=4, nav_aid=0, minutes_per_year=1000)
    classes = (FerryClass(name="Fast", vessels=Fleet(types=("fast_ferry",)), failures=record), FerryClass(name="Slow"))
    settings = FerrySettings(classes=classes, human_error={"A, Fast": RelativeRate(relative=3)})
    likelihood = likelihood_of(FAST, heading(0.1, 2, 180, 15, type="ferry"), settings=settings, routes=(1, 2))
    rates = likelihood.rates(IncidentSettings(human_to_mechanical=2), np.ones(2, bool), 1).per_minute
    assert rates[:2, :3] == pytest.approx(np.array([[0.004, 0.002, 0.00025], np.array([31, 11, 10]) / 11 / 271_526]))
    terms = likelihood.terms("collision", likelihood.precautions(()), rates)
    human = next(term.rate for term in terms if term.incident == HUMAN_ERROR)
    assert human[0] == pytest.approx(3 * human[1]) and human.sum() == pytest.approx(2 * rates[:2, :3].sum())
