import math

import numpy as np
import pytest
from builders import first_minute, heading, traffic_of, waterway

from simcore.risk.damage import AXES, ImoDamage, severity_weights, spill_of, standing_oil_m
from simcore.risk.impact import OutflowSettings, allision_severity, collision_severity, grounding_severity
from simcore.risk.measures import DoubleHull, ProtectedFuel
from simcore.risk.outflow import Outflow
from simcore.risk.ships import Arrangement, Ship, Tank, cargo_m3, fuel_m3
from simcore.traffic.vessels import TYPE_INDEX

AFRAMAX = Ship(TYPE_INDEX["oil_tanker"], 250, 44, 115_000, True, True, True, False)
SETTINGS = OutflowSettings()


def barge(*tanks):
    return Arrangement(tanks, depth_m=20, draught_m=9)


def test_imos_barge():
    tanks = [Tank(x, (0.05, 0.95), (0.1, 1), m3, True, 0.9) for x, m3 in (((0.2, 0.35), 9430), ((0.35, 0.8), 28291))]
    for face, published in (("side", [0.0542, 0.1294]), ("bottom", [0.0348, 0.1452])):
        assert [spill_of(barge(tank), face, 1).chance_over(0) for tank in tanks] == pytest.approx(published, rel=0.005)
    assert [standing_oil_m(tanks[0], barge(), tide) for tide in (0, -2.5)] == pytest.approx([7.406, 4.559], rel=0.005)
    side, bottom = (spill_of(barge(*tanks), face, 1, "hydrostatic").mean_m3.sum() for face in ("side", "bottom"))
    assert (side, bottom) == pytest.approx((4172, 1673), rel=0.005)
    assert (0.4 * side + 0.6 * bottom) / 37721 == pytest.approx(0.071, abs=0.0005)


@pytest.mark.parametrize(
    ("face", "axis", "before", "beyond"),
    [
        ("side", 0, [0.068, 0.267, 0.667], [0.867, 0.667, 0.267]),
        ("side", 2, [0.001, 0.021, 0.347], [0.931, 0.789, 0.255]),
        ("bottom", 0, [0.008, 0.058, 0.289], [0.936, 0.842, 0.413]),
        ("bottom", 1, [0.032, 0.171, 0.544], [0.744, 0.544, 0.171]),
    ],
)
def test_the_densities_give_marpols_table(face, axis, before, beyond):
    ratios, endless, one = np.array([0.1, 0.3, 0.7]), np.array(np.inf), np.array(1.0)
    assert AXES[face][axis].within(-endless, ratios, one) == pytest.approx(before, abs=0.0015)
    assert AXES[face][axis].within(ratios, endless, one) == pytest.approx(beyond, abs=0.0015)


def test_of_two_tanks_abreast_the_far_one_is_not_reached():
    near, far = (Tank((0.2, 0.8), y, (0, 1), 100, True, 0.9) for y in ((0, 0.5), (0.5, 1)))
    assert spill_of(barge(near), "side", 1).chance_over(0) == pytest.approx(0.666, abs=0.002)
    assert spill_of(barge(far), "side", 1).chance_over(0) == 0


def test_a_double_hull_is_like_imos_reference_designs():
    side, bottom = (ImoDamage("hydrostatic").spill(AFRAMAX, face, 1) for face in ("side", "bottom"))
    assert 0.74 < 1 - 0.4 * side.chance_over(0) - 0.6 * bottom.chance_over(0) < 0.84
    assert 0.01 < (0.4 * side.mean_m3.sum() + 0.6 * bottom.mean_m3.sum()) / cargo_m3(AFRAMAX) < 0.02


@pytest.mark.parametrize("grounding", ["total", "hydrostatic"])
@pytest.mark.parametrize("face", ["side", "bottom"])
@pytest.mark.parametrize("double_hull", [True, False])
def test_the_distribution_has_the_tabulated_mean(double_hull, face, grounding):
    ship, model, severities = (
        AFRAMAX._replace(double_hull=double_hull),
        ImoDamage(grounding),
        np.array([0, 0.3, 1, 2.7]),
    )
    means = sum(model.mean_table(ship, face)[row] * weight[:, None] for row, weight in severity_weights(severities))
    for severity, mean in zip(severities, means, strict=True):
        spill = model.spill(ship, face, severity)
        assert spill.probability.sum() == pytest.approx(1)
        assert spill.mean_m3 == pytest.approx(mean, rel=0.005)
        assert spill.outflow_m3.sum(axis=1).max() <= cargo_m3(ship) + sum(fuel_m3(ship.type, ship.length_m)) + 1e-3


def test_severity_follows_the_energy():
    mass = np.array(1e5)
    assert collision_severity(mass, mass, 7, 90, SETTINGS) == pytest.approx(1)
    assert collision_severity(mass, mass, 14, 30, SETTINGS) == pytest.approx(1)
    assert collision_severity(mass, mass, 20, 180, SETTINGS) == 0
    assert collision_severity(mass, np.array(500), 12, 90, SETTINGS) == 0
    knot = 1852 / 3600
    energy, reference = 0.5 * 1.4e8 * (2 * knot) ** 2, 0.5 * 1e8 * 1.1 * 1.4 / 2.5 * (7 * knot) ** 2
    assert allision_severity(mass, np.array(6.0), SETTINGS) == pytest.approx(
        math.sqrt((energy - 33e6) / (reference - 33e6))
    )
    assert grounding_severity(np.array([1, 5]), False, SETTINGS) == pytest.approx([0.01, 0.25])
    assert grounding_severity(np.array([1, 5]), True, SETTINGS) == pytest.approx([0.09, 0.25])


def collision_outflow(other, *measures):
    ships = heading(0, 0, 0, 12), other
    traffic = traffic_of(*ships)
    outflow = Outflow(first_minute(waterway(), *ships), traffic, traffic.transits["type"] == AFRAMAX.type, SETTINGS)
    return outflow.per_accident(measures)["collision"][:, 0]


def test_a_boat_that_is_run_down_loses_all_its_diesel_and_the_tanker_nothing():
    is_struck = (30 + 44) / 6 / ((30 + 44) / 6 + (250 + 9) / 12)
    assert collision_outflow(heading(0.5, 0.5, 270, 6, type="fishing_vessel")) == pytest.approx(
        [0, 0, 0, 27 * is_struck], rel=1e-5
    )


def test_hulls_protect_focus_vessels_and_fuel_tanks_the_vessels_named():
    box_ship = heading(0.5, 0.5, 270, 18, type="container_ship", length_m=290, beam_m=40, dwt=60_000)
    plain = collision_outflow(box_ship)
    hulled = collision_outflow(box_ship, DoubleHull(name="all", vessels={}))
    protected = collision_outflow(box_ship, ProtectedFuel(name="cargo ships"))
    assert (hulled[:2] < plain[:2]).all() and (hulled[2:] == plain[2:]).all()
    assert (protected[2:] < plain[2:]).all() and (protected[:2] == plain[:2]).all()
