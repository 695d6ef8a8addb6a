from itertools import combinations

import numpy as np
import pytest
import shapely
from builders import PROJECTION, counter_of, heading, traffic_of, waterway, with_measures

from simcore.analysis.tugs import drifts, with_tugs
from simcore.errors import InputError
from simcore.risk.rescue import RescueTug, not_rescued
from simcore.risk.stations import Cover, best_stations
from simcore.study.case_edits import with_case_saved
from simcore.traffic.transits import Fleet
from simcore.waterway.seaway import seaway_of


def tug_at(x, y, name="Tug", **values):
    return RescueTug(name=name, station=PROJECTION.to_lonlat(x, y), **values)


QUICK = tug_at(0, 1, call_out_minutes=0, connect_minutes=1, speed_kn=30)


def test_in_open_water_a_way_is_the_straight_line_to_within_3_percent():
    seaway = seaway_of(waterway().geography)
    straight, found = np.hypot(*(seaway.points - [1.1, -2.3]).T), seaway.distances_from(1.1, -2.3, 30)
    near = straight < 29
    assert (found[near] >= straight[near]).all() and (found[near] <= 1.03 * straight[near] + 0.1).all()
    assert np.isinf(found[straight > 30]).all()


def test_a_way_goes_round_a_spit_and_along_a_canal_narrower_than_a_cell():
    def way(land, start, end):
        seaway = seaway_of(waterway(land).geography)
        return seaway.distances_from(*start, 60)[np.hypot(*(seaway.points - end).T).argmin()]

    spit = [shapely.box(-0.02, -45, 0.02, 10)]
    assert way(spit, (-3.25, 0.25), (3.25, 0.25)) == pytest.approx(2 * np.hypot(3.25, 9.75), rel=0.05)
    banks = [shapely.box(-5, 0.15, 5, 45), shapely.box(-5, -45, 5, -0.1)]
    assert way(banks, (-8, 0), (8.25, 0.25)) == pytest.approx(16.25, rel=0.03)
    assert way([shapely.box(-0.02, -45, 0.02, 45)], (-3, 0), (3, 0)) == np.inf


def test_a_tug_saves_a_ship_only_if_it_is_fast_before_the_shore():
    """The ship sets east at 2 kn onto a thin wall 4 nmi off, and so has two hours."""
    water = waterway([shapely.box(4.24, -45, 4.28, 20)], current=(2, 90))
    traffic = traffic_of(heading(0.24, 0.25, 90, 2))
    moments = counter_of(water, traffic).count(0, 1)[0].moments
    assert moments["drift_h"] == pytest.approx([2], abs=0.01)

    def factor(*tugs):
        return not_rescued(moments, traffic, water.geography, tugs)[0]

    # 35 minutes to sail and connect leave 17 nmi at 12 kn.
    assert factor(tug_at(-12.2, 0.25)) == pytest.approx(0.2)
    assert factor(tug_at(-13.7, 0.25)) == 1
    assert factor(tug_at(-13.7, 0.25, speed_kn=13, success_percent=50)) == 0.5
    assert factor(tug_at(3, 0.25, call_out_minutes=110)) == 1
    assert factor(tug_at(4.6, 0.25)) == 1, "it lies behind the wall"
    assert factor(tug_at(0, 0, vessels=Fleet(types=("atb",)))) == 1
    assert factor(tug_at(0, 0, success_percent=60), tug_at(1, 0, success_percent=50)) == pytest.approx(0.4)
    assert not_rescued(moments, traffic, water.geography, ()) is None


def test_a_tug_changes_drift_groundings_alone_and_not_the_calibration(strait):
    workflow, case = with_measures(strait, QUICK)
    base, result = workflow.result(workflow.study.settings.base), workflow.result(case)
    assert result.calibration is base.calibration
    changed = {name for name, rate in result.accidents_per_year.items() if rate != base.accidents_per_year[name]}
    assert changed == {"drift_grounding"}
    saved = drifts(workflow, case).rescue([QUICK]).saved
    assert saved["outflow"] == pytest.approx(base.total_outflow_m3_per_year - result.total_outflow_m3_per_year)
    assert saved["accidents"] == pytest.approx(base.total_accidents_per_year - result.total_accidents_per_year)
    assert saved["accidents"] > 0.01 * base.accidents_per_year["drift_grounding"]


def test_a_base_that_holds_the_tug_still_meets_its_record(strait):
    workflow, case = with_measures(strait, QUICK)
    settings, base = with_case_saved(workflow.study.settings, case, "base")
    fleet = workflow.for_settings(settings).result(base).summary()["calibration_fleet_accidents_per_year"]
    assert fleet["drift_grounding"] + fleet["powered_grounding"] == pytest.approx(0.2)


def test_a_station_inland_is_refused_and_a_slow_tug_is_explained(strait):
    workflow, case = with_measures(strait, tug_at(5, 15))
    with pytest.raises(InputError, match=r"station of 'Tug'.*onto the water"):
        workflow.result(case)
    workflow, case = with_measures(strait, tug_at(0, 1, call_out_minutes=120))
    assert any("135 minutes that a rescue tug needs" in note for note in workflow.result(case).notes)


@pytest.mark.parametrize("aim", ["outflow", "drifts"])
def test_the_map_gives_what_a_tug_at_each_station_would_save(strait, aim):
    found = drifts(strait, strait.study.settings.base)
    slow = QUICK.changed(speed_kn=2)
    siting, seaway = found.siting(slow, aim), found.seaway
    best = siting.saved.max()
    useful = np.flatnonzero(siting.saved[seaway.cells] > 1e-3 * best)
    for node in np.random.default_rng(1).choice(useful, 12):
        saved = found.rescue([slow.changed(station=PROJECTION.to_lonlat(*seaway.points[node]))]).saved[aim]
        assert siting.saved[seaway.cells[node]] == pytest.approx(saved, rel=1e-3)
    saved = [rescue.saved[aim] for rescue in siting.best]
    assert [len(rescue.tugs) for rescue in siting.best] == ([1, 2, 3] if aim == "drifts" else [1, 2])
    assert saved[0] == pytest.approx(best, rel=1e-3) and (np.diff(saved) > 0).all()
    assert len(found.siting(QUICK, aim).best) == 1, "one quick tug reaches all"


@pytest.mark.parametrize("seed", range(5))
def test_the_best_stations_match_trying_them_all(seed, monkeypatch):
    monkeypatch.setattr("simcore.risk.stations._LANDFALLS_IN_BLOCK", 4)
    generator = np.random.default_rng(seed)
    off = np.abs(generator.uniform(0, 24, (15, 1)) - np.arange(24))
    saved = generator.uniform(0.5, 1, (15, 1)) * np.maximum(1 - off / 9, 0)
    cover = Cover([(np.flatnonzero(row), row[row > 0]) for row in saved], 24)
    for count, stations in enumerate(best_stations(cover), 1):
        most = max(saved[:, each].max(axis=1).sum() for each in combinations(range(24), count))
        assert saved[:, stations].max(axis=1).sum() == pytest.approx(most, rel=0.02 if count > 1 else 1e-12)
    assert count == 3


def test_moving_a_tug_leaves_saved_cases_as_they_were(strait):
    settings, case = with_tugs(strait.study.settings, strait.study.settings.base, [QUICK])
    settings, case = with_tugs(settings, case, [moved := tug_at(3, 0)])
    assert settings.measures[3:] == (moved,) and "Tug" in case.measures
    settings, base = with_case_saved(settings, case, "base")
    settings, case = with_tugs(settings, base, [QUICK])
    assert settings.measures_of(settings.base)[-1] == moved
    assert settings.measures_of(case)[3:] == (QUICK.changed(name="Tug, varied"),)
