from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from builders import with_measures
from scipy import stats

import simcore
from simcore.analysis import tornado
from simcore.analysis.sensitivity import sensitivity
from simcore.counting.counter import Counter
from simcore.risk.breakdown import (
    Quantity,
    average_cell,
    breakdown_of,
    by_cell,
    by_zone_and_type,
    cells_in_box,
    cumulative_curve,
    outflow_table,
    summed_over_blocks,
)
from simcore.risk.measures import DoubleHull, Escorts, FewerFailures, FewerHumanErrors, ProtectedFuel
from simcore.study import case_edits
from simcore.study.settings import Case
from simcore.traffic.measures import AddTraffic, Closure, OneWay, ScaleTraffic, SpeedLimit
from simcore.traffic.vessels import TYPE_INDEX
from simcore.workflow.cache import StageCache


@pytest.fixture(scope="module")
def base(strait):
    return strait.result(strait.study.settings.base)


def result_with(workflow, *measures):
    workflow, case = with_measures(workflow, *measures)
    return workflow.result(case)


def test_the_calibration_fleet_meets_its_record_and_other_focus_vessels_add_to_it(base):
    summary = base.summary()
    fleet = summary["calibration_fleet_accidents_per_year"]
    assert (
        fleet["collision"],
        fleet["drift_grounding"] + fleet["powered_grounding"],
        fleet["allision"],
    ) == pytest.approx((0.1, 0.2, 0.1))
    assert all(summary["accidents_per_year"][accident] > rate for accident, rate in fleet.items())
    assert [fit.human_per_year / fit.mechanical_per_year for fit in base.calibration.fits.values()] == pytest.approx(
        [3] * 3
    )
    assert not summary["relative_only"]


@pytest.mark.parametrize("name", ["no escorts", "nothing"])
def test_a_case_is_not_recalibrated_even_when_run_first(strait, base, name):
    summary = replace(strait, cache=StageCache()).result(strait.study.case(name)).summary()
    assert summary["constants"] == base.summary()["constants"]
    assert summary["calibration_fleet_accidents_per_year"]["collision"] > 0.12


@pytest.mark.parametrize(
    "measure",
    [
        SpeedLimit(name="m", limit_kn=40),
        Closure(name="m", wind_kn=100),
        OneWay(name="m", large_dwt=500_000),
        ScaleTraffic(name="m", factor=1),
        AddTraffic(name="m", route=((-0.4, 0.1), (-0.3, 0.1)), calls_per_year=0),
        Escorts(name="m", number=0),
        FewerHumanErrors(name="m", reduction_percent=0),
        DoubleHull(name="m"),
        ProtectedFuel(name="m", vessels={"types": ["yacht"]}),
    ],
    ids=lambda measure: measure.kind,
)
def test_a_measure_that_changes_nothing_gives_exactly_the_base(strait, base, measure):
    result = result_with(strait, measure)
    assert result.accidents_per_year == base.accidents_per_year
    assert np.array_equal(result.outflow_table, base.outflow_table)


def test_likelihood_and_consequence_measures_replay_nothing(strait, base, monkeypatch):
    strait.result(strait.study.settings.base)
    monkeypatch.setattr(Counter, "run", lambda *_: pytest.fail("replayed"))
    result = result_with(strait, Escorts(name="two", number=2), ProtectedFuel(name="fuel"))
    assert result.total_outflow_m3_per_year < base.total_outflow_m3_per_year


def test_fewer_failures_scale_their_own_accidents(strait, base):
    halved = result_with(strait, FewerFailures(name="m")).accidents_per_year
    assert halved["drift_grounding"] == pytest.approx(base.accidents_per_year["drift_grounding"] / 2)
    careful = result_with(strait, FewerHumanErrors(name="m", vessels={"terminal": "Refinery"})).accidents_per_year
    assert careful["drift_grounding"] == base.accidents_per_year["drift_grounding"]
    assert base.accidents_per_year["collision"] - careful["collision"] == pytest.approx(
        0.3 * base.calibration.fits["collisions"].human_per_year
    )


def test_hulls_change_neither_accidents_nor_other_vessels_outflow(strait, base):
    single = strait.result(Case(name="single", measures=("One-way", "Escorts")))
    assert single.accidents_per_year == base.accidents_per_year
    assert np.array_equal(single.outflow_table[:, 2:], base.outflow_table[:, 2:]) and base.outflow_table[0, 2:].all()
    assert single.outflow_table[:, 0].sum() > 2 * base.outflow_table[:, 0].sum()


def test_new_traffic_leaves_the_other_ships_where_they_were(strait):
    before = strait.traffic(strait.study.case("nothing"))[0]
    workflow, _ = with_measures(strait, AddTraffic(name="New", route=((-0.4, 0.01), (0.1, 0.01)), calls_per_year=365))
    after = workflow.traffic(Case(name="new", measures=("New",)))[0]
    assert np.array_equal(after.tracks.minute[: len(before.tracks.minute)], before.tracks.minute)
    assert 20 < len(after) - len(before) < 60


def test_a_measures_name_does_not_change_its_result(strait):
    for measure in (ScaleTraffic(name="a", factor=1.5), AddTraffic(name="a", route=((-0.4, 0.01), (0.1, 0.01)))):
        one, other = result_with(strait, measure), result_with(strait, measure.changed(name="b"))
        assert one.accidents_per_year == other.accidents_per_year


def test_a_measure_that_reaches_no_vessel_says_so(strait):
    on_land = SpeedLimit(name="m", area={"polygon": [(0, 0.2), (0.1, 0.2), (0, 0.3)]})
    for measure in (on_land, ScaleTraffic(name="m", vessels={"types": ["navy"]})):
        assert "so it changes nothing" in " ".join(result_with(strait, measure).notes)


def test_a_closed_port_does_not_look_like_a_success(strait):
    result = result_with(strait, Closure(name="Shut", wind_kn=0, longest_wait_h=1))
    assert result.total_accidents_per_year == 0
    assert result.summary()["transits_not_completed"] > 200
    assert any("not completed" in note for note in result.notes)


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        (Escorts(name="m", area={"zones": ["Narows"]}), "zone 'Narows'. Choose from: Narrows, Harbour"),
        (ScaleTraffic(name="m", vessels={"terminal": "Refnery"}), "terminal 'Refnery'"),
        (AddTraffic(name="m", route=((-0.4, 0.2), (0.1, 0.2))), "route of 'm' crosses land"),
    ],
)
def test_a_mistaken_measure_is_refused(strait, measure, cause):
    with pytest.raises(simcore.InputError, match=cause):
        result_with(strait, measure)


@pytest.mark.parametrize("kind", ["outflow", "accidents", "exposure", "traffic"])
def test_cells_zones_types_and_categories_each_sum_to_the_total(base, kind):
    summary, geography = base.summary(), base.replay.geography
    total = {
        "outflow": summary["total_outflow_m3_per_year"],
        "accidents": summary["total_accidents_per_year"],
        "exposure": summary["focus_minutes"] * 365 / 20,
        "traffic": summary["vessel_minutes"] * 365 / 20,
    }[kind]
    cells, table = by_cell(base, Quantity(kind)), by_zone_and_type(base, Quantity(kind), geography.zone_of_cell, 3)
    assert cells.sum() == pytest.approx(total)
    assert table.sum(axis=1) == pytest.approx(np.bincount(geography.zone_of_cell, cells))
    atb = TYPE_INDEX["atb"]
    assert by_cell(base, Quantity(kind, vessel_type=atb)).sum() == pytest.approx(table[:, atb].sum())
    assert breakdown_of(base, Quantity(kind), geography.zone_of_cell == 0).total == pytest.approx(table[0].sum())
    if kind == "outflow":
        assert [by_cell(base, Quantity(category=c)).sum() for c in range(4)] == pytest.approx(
            base.outflow_table.sum(axis=0)
        )


def test_units(base):
    cubic_metres = base.outflow_table
    assert outflow_table(base, "barrels") == pytest.approx(cubic_metres * 6.28981)
    assert outflow_table(base, "US gallons") == pytest.approx(42 * outflow_table(base, "barrels"))
    assert by_cell(base, Quantity(oil_unit="tonnes")).sum() == pytest.approx(
        (cubic_metres * [0.9, 0.82, 0.9, 0.82]).sum()
    )


def test_profile_sums(base):
    assert average_cell(np.array([0, 1, 5, 0])) == 3
    assert [part.tolist() for part in cumulative_curve(np.array([0, 1, 5, 0]))] == [[0, 50, 100], [0, 5, 6]]
    grid = base.replay.geography.grid
    assert cells_in_box(grid, (0, 0, 2, 1)).sum() == 8
    one = (np.arange(grid.size) == 0).astype(float)
    assert summed_over_blocks(grid, one, 1.5).sum() == 9


def test_the_worst_moment_is_the_largest_contribution(base):
    worst = base.replay.scenarios.moments[
        base.replay.scenarios.moments_of("allision")[base.frequency["allision"].argmax()]
    ]
    assert breakdown_of(base, Quantity("accidents", "allision")).worst == (worst["minute"], worst["transit"])


def test_the_tornadoes_of_measures(strait, base):
    nothing = strait.result(strait.study.case("nothing")).total_outflow_m3_per_year
    bars = tornado.peeled_back(strait, strait.study.settings.base).bars
    assert [bar.label for bar in bars] == ["One-way", "Escorts", "Hulls", "Remains"]
    assert (bars[0].start, bars[1].start, bars[2].start) == (100, bars[0].end, bars[1].end)
    assert bars[-1].end == pytest.approx(100 * base.total_outflow_m3_per_year / nothing)
    alone = tornado.each_alone(strait, strait.study.settings.base).bars
    hulls = strait.result(Case(name="h", measures=("Hulls",))).total_outflow_m3_per_year
    assert (alone[0].label, alone[0].end) == ("Hulls", pytest.approx(100 * hulls / nothing))


def test_escorting_an_atb_is_not_modelled_rather_than_useless(strait):
    workflow, case = with_measures(strait, Escorts(name="ATB escorts", vessels={"types": ["atb"]}))
    assert "not modelled" in " ".join(workflow.result(case).notes)
    assert {bar.label: bar.end_text for bar in tornado.each_alone(workflow, case).bars}["ATB escorts"] == "not modelled"


def test_sensitivity_recalibrates_each_end(strait, base):
    bars = {bar.label: bar for bar in sensitivity(strait, strait.study.settings.base).bars}
    assert {
        "Location outside any zone",
        "Location: Narrows",
        "Leeway, laden",
        "Human : mechanical",
        "Shore",
        "Loss in a grounding",
    } <= set(bars)
    # But for the cut at 1, collisions are linear in the record, whose posterior is Jeffreys' gamma.
    collisions = base.outflow_table[0].sum() / base.total_outflow_m3_per_year
    assert bars["Recorded collisions"].end == pytest.approx(
        100 * (1 + collisions * (stats.gamma.ppf(0.95, 1.5) - 1)), abs=0.1
    )


def test_varying_a_measure_of_the_base_leaves_the_base_alone(strait):
    settings = strait.study.settings
    varied, case = case_edits.with_new_measure(
        settings, settings.base, Escorts(name="Two", number=2), instead_of="Escorts"
    )
    assert varied.base == settings.base and case.measures == ("One-way", "Two", "Hulls")
    saved, named = case_edits.with_case_saved(varied, case, "two escorts")
    assert case_edits.toggled(*case_edits.toggled(saved, named, "Hulls"), "Hulls")[1] == named
    removed, case = case_edits.with_measure_replaced(saved, named, "Two", None)
    assert removed.case("two escorts").measures == case.measures == ("One-way", "Hulls")


def test_a_run_can_be_cancelled(strait_folder):
    cancel = Event()
    progress = simcore.Progress(lambda _, message: message.startswith("Replaying") and cancel.set(), cancel)
    with pytest.raises(simcore.Cancelled):
        simcore.run(strait_folder, cache=False, progress=progress)
