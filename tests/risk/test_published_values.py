import numpy as np
import pytest

from simcore.analysis.tornado import reductions
from simcore.risk.accidents import PUBLISHED_CONSTANTS, collision_probability, shore_probability
from simcore.risk.coefficients import published_coefficients
from simcore.risk.impact import struck_probability
from simcore.risk.incidents import IncidentRecord, IncidentSettings, incident_rates
from simcore.risk.scales import Scales
from simcore.risk.ships import fuel_m3
from simcore.traffic.vessels import TYPE_INDEX

TABLE_D13 = (
    [9.729e-41, 5.894e-53, 8.714e-32, 3.819e-47, 4.367e-35],
    [5.991e-51, 2.756e-51, 6.011e-35, 9.576e-50, 4.138e-38],
)
TABLE_D14 = [0.0127, 0.0127, 0.0127, 0.0165, 0.0165]


def everything_at(coefficients, value):
    return {term: value for term in coefficients.terms if "*" not in term}


@pytest.mark.parametrize("model", [0, 1])
def test_grounding_at_five_hours_tables_d13_and_d14(model):
    coefficients, constants = published_coefficients()[model], PUBLISHED_CONSTANTS["groundings"]
    for value, published in ((0.0, TABLE_D13[model]), (1.0, TABLE_D14)):
        shortfall = coefficients.worst - coefficients.score(everything_at(coefficients, value))[:, 0]
        ours = [shore_probability(constants.p0(i), shortfall[i], np.array(5.0), constants.t_q_h) for i in range(5)]
        assert ours == pytest.approx(published, rel=0.02, abs=0)


@pytest.mark.parametrize(("laden", "ratio"), [(0.0, 110), (1.0, 274)])
def test_unescorted_in_guemes_against_tethered_in_rosario_fig_d20(laden, ratio):
    tanker = published_coefficients()[0]
    calm = {**everything_at(tanker, 0.0), "cargo": laden}
    guemes = tanker.score({**calm, "location": 1.0, "escorts": 1.0, "tethering": 1.0})
    rosario = tanker.score({**calm, "location": 0.2755, "escorts": 0.5, "tethering": 0.0})
    assert np.exp(guemes - rosario)[0, 0] == pytest.approx(ratio, rel=0.01)


def test_probabilities_are_cut_at_one():
    assert collision_probability(0.5, np.array([0.0, 3.0])).tolist() == [0.5, 1]
    assert shore_probability(1.04, np.array(5.0), np.array(0.0), 0.4) == 1


def test_incident_rates_table_d15():
    published = [[1.038e-5, 3.683e-6, 3.348e-6, 5.223e-5, 5.374e-5], [2.324e-6, 1.550e-6, 1.550e-6, 1.627e-5, 5.374e-5]]
    assert incident_rates(IncidentSettings(), np.zeros(2)).per_minute == pytest.approx(np.array(published), rel=1e-3)


def test_a_record_without_minutes_takes_them_from_the_replay():
    settings = IncidentSettings(tanker=IncidentRecord(years=2, propulsion=4, steering=2, nav_aid=0))
    assert incident_rates(settings, np.array([1000, 0])).per_minute[0, :4] == pytest.approx(
        [0.002, 0.001, 0.00025, 0.00975]
    )


def test_the_scale_of_encounters_follows_from_the_published_ratios():
    scores = np.array([1 / 7.7, 1, 2, 6.6])
    assert Scales().scenario == pytest.approx((scores - scores.min()) / np.ptp(scores), abs=1e-3)


def test_struck_probability():
    assert struck_probability((266.3, 34), (50, 12), (8, 12), 135) == pytest.approx(0.8023, abs=1e-4)
    assert struck_probability((200, 200), (30, 30), (9, 9), 90) == 0.5
    assert struck_probability((200, 30), (30, 10), (9, 9), 0) == pytest.approx(0.25)
    assert struck_probability((200, 30), (30, 10), (0, 9), 90) == pytest.approx(1)
    assert 0 < struck_probability((200, 30), (30, 10), (0, 0), 180) < 1


def test_fuel():
    for length in (150, 200, 300):
        bunkers, diesel = fuel_m3(TYPE_INDEX["container_ship"], length)
        assert bunkers == pytest.approx(0.256 * length**1.76)
        assert 0 < diesel <= bunkers / 10
    assert fuel_m3(TYPE_INDEX["tug_tow"], 178) == fuel_m3(TYPE_INDEX["tug_tow"], 40) == (0, pytest.approx(1064, abs=1))
    assert fuel_m3(TYPE_INDEX["yacht"], 10) == (0, pytest.approx(1))
    assert fuel_m3(TYPE_INDEX["ferry"], 140) == (0, 400)


def test_the_tornado_of_fig_14():
    steps = reductions([4300.63, 4027.72, 1376.81, 360.96])
    assert [start - end for start, end in steps] == pytest.approx([6.3, 61.6, 23.6], abs=0.1)
    assert steps[-1][1] == pytest.approx(8.4, abs=0.1)
