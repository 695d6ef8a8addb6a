import math

import numpy as np
import pytest
from builders import first_minute, heading, traffic_of, waterway

from simcore.analysis.portfolios import by_zone
from simcore.analysis.spill_sizes import spill_sizes
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.breakdown import outflow_table
from simcore.risk.damage import ImoDamage, severity_weights
from simcore.risk.impact import OutflowSettings
from simcore.risk.outflow import Outflow
from simcore.risk.ships import Ship, fuel_m3
from simcore.risk.spill_sizes import SpillSizes, chance_within
from simcore.traffic.vessels import TYPE_INDEX


@pytest.mark.parametrize(("case", "grounding"), [("base", "total"), ("nothing", "hydrostatic")])
def test_the_integral_of_the_curve_is_the_mean_outflow(strait, case, grounding):
    workflow = strait.for_settings(strait.study.settings.changed_at("outflow.grounding", grounding))
    sizes = spill_sizes(workflow, workflow.study.case(case))
    for unit in ("m³", "barrels", "tonnes"):
        assert sizes.exceedance(None, unit).integral == pytest.approx(outflow_table(sizes.result, unit).sum(), rel=1e-8)
    zones = [sizes.exceedance(zone).integral for zone in range(3)]
    assert zones == pytest.approx(by_zone(sizes.result, "outflow"), rel=1e-8)
    curve = sizes.exceedance()
    assert (np.diff(curve.per_year) <= 0).all() and curve.per_year[-1] == 0
    assert 0 < curve.over(0) < sizes.result.total_accidents_per_year


def test_a_curve_by_hand():
    outflow = np.array([[0, 0], [10, 0], [4, 6], [100, 0.0]])
    curve = SpillSizes(None, outflow, np.array([[5, 0.1, 0.2, 0], [1, 0, 0, 0.01]])).exceedance()
    assert curve.over(np.array([0, 9.9, 10, 99, 100, 1e9])) == pytest.approx([0.31, 0.31, 0.01, 0.01, 0, 0])
    assert curve.integral == pytest.approx(4)
    assert chance_within(0.04, 25) == pytest.approx(1 - 1 / math.e)


@pytest.mark.parametrize("face", ["side", "bottom"])
@pytest.mark.parametrize("severity", [0, 0.07, 0.6, 1, 2.7])
def test_the_tabulated_distribution_is_that_of_the_exact_severity(face, severity):
    ship, model = Ship(TYPE_INDEX["oil_tanker"], 250, 44, 115_000, True, True, True, False), ImoDamage()
    table, exact = model.spill_table(ship, face), model.spill(ship, face, severity)
    mixed = sum(weight * table.probability[row] for row, weight in severity_weights(np.array(severity)))
    assert mixed.sum() == pytest.approx(1)
    for m3 in (0, 1000, 15_000, 40_000):
        assert mixed[table.outflow_m3.sum(axis=1) > m3].sum() == pytest.approx(exact.chance_over(m3), abs=0.003)


def test_a_small_tanker_that_is_run_over_keeps_its_mean():
    small = {"length_m": 40, "beam_m": 9, "dwt": 500, "persistent": False}
    ships = heading(0, 0, 0, 14), heading(0.3, 0.5, 270, 8, **small)
    scenarios = first_minute(waterway(), *ships)
    outflow = Outflow(scenarios, traffic_of(*ships), np.ones(2, bool), OutflowSettings())
    frequency = {accident: np.ones(len(scenarios.moments_of(accident))) for accident in ACCIDENTS}
    zones = {accident: [np.zeros(len(ones), int)] for accident, ones in frequency.items()}
    outcomes = list(outflow.outcomes((), frequency, zones, 1))
    assert sum(per_year.sum() for _, per_year in outcomes) == pytest.approx(2)
    mean = sum(per_year[0] @ m3 for m3, per_year in outcomes)
    assert mean == pytest.approx(outflow.per_accident(())["collision"].sum(axis=1)[:2])
    assert any(m3[:, 1].min() == fuel_m3(TYPE_INDEX["oil_tanker"], 40)[1] for m3, _ in outcomes)
