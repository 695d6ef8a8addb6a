import json
from dataclasses import replace

import numpy as np
import pytest
from builders import lonlat, ship, traffic_of, with_measures

import simcore
from maritime_gui.cli import main
from simcore import InputError
from simcore.analysis import tornado
from simcore.analysis.explaining import account_of
from simcore.analysis.sensitivity import variations
from simcore.experts.scaling import Comparison, fit_scale
from simcore.importing.attribute_sets import scale_levels, with_scale
from simcore.risk.ferries import FerrySettings
from simcore.risk.measures import Escorts
from simcore.traffic.measures import Headway, NewFerryRoute, SpeedLimit
from simcore.traffic.timetable import also_in_timetable, listed_earlier
from simcore.workflow.running import workflow_for


def result_of(workflow, name="base"):
    return workflow.result(workflow.study.case(name))


def test_it_meets_the_record_at_the_published_share_of_human_error(sound):
    result = result_of(sound)
    fit = result.calibration.fits["collisions"]
    assert result.total_accidents_per_year == pytest.approx(2 / 11) and not result.calibration.is_relative_only
    assert fit.human_per_year / fit.mechanical_per_year == pytest.approx(35 / 16)
    assert result_of(sound, "code").headline == pytest.approx(
        2 / 11 - 0.3 * fit.human_per_year - 0.037 * fit.mechanical_per_year
    )


def test_the_routes_add_up_and_sail_their_timetables(sound):
    result = result_of(sound)
    assert result.routes["=1+1"].crossings == pytest.approx(2 * 24 * 365)
    assert result.all_routes.collisions == pytest.approx(result.total_accidents_per_year)
    assert result.all_routes.situations == pytest.approx(len(result.replay.scenarios.encounters) * 36.5)


def test_half_the_headway_doubles_one_route_and_leaves_the_other(sound):
    base, oftener = result_of(sound).routes, result_of(sound, "oftener").routes
    assert oftener["=1+1"].crossings == pytest.approx(2 * base["=1+1"].crossings)
    assert oftener["=1+1"].minutes == pytest.approx(2 * base["=1+1"].minutes, rel=0.02)
    assert oftener["Express"].minutes == base["Express"].minutes


def test_a_new_route_and_its_headway(sound):
    route = NewFerryRoute(
        name="New", route=lonlat([(-3, -1.8), (-3, 1.8)]), first_hour=8, last_hour=12, headway_minutes=60
    )
    workflow, case = with_measures(sound, Headway(name="h", ferry_route="New", first_hour=8, last_hour=9), route)
    assert workflow.result(case).routes["New"].crossings == pytest.approx(2 * 3 * 365)
    with pytest.raises(InputError, match="which no ferry sails in this case"):
        workflow.result(case.changed(measures=("h",)))


def test_a_misspelt_route_and_a_measure_for_oil_are_refused(sound):
    workflow, case = with_measures(sound, Headway(name="h", ferry_route="Expres"))
    with pytest.raises(InputError, match=r"names the ferry route 'Expres'.*Express"):
        workflow.result(case)
    with pytest.raises(ValueError, match="does not apply to a ferry study"):
        with_measures(sound, Escorts(name="e"))


def test_paired_comparisons_share_out_human_error(sound):
    slow, fast = sorted(scale_levels(sound, "human_error"))
    answers = [Comparison(expert=str(n), left=fast, right=slow, worse="left" if n else "right") for n in range(4)]
    judged = sound.for_settings(with_scale(sound, "human_error", fit_scale(answers)))
    rates = judged.study.settings.ferries.human_error
    assert rates[fast].relative / rates[slow].relative == pytest.approx(3, rel=1e-3)
    assert result_of(judged).headline == pytest.approx(2 / 11)
    assert result_of(judged).routes["Express"].collisions > 1.1 * result_of(sound).routes["Express"].collisions


def test_the_tornado_is_of_collisions(sound):
    bars = tornado.each_alone(sound, sound.study.case("code"))
    assert bars.unit == "collisions a year" and bars.bars[0].end == pytest.approx(
        550 * result_of(sound, "code").headline
    )
    assert "Shore" not in [variation.label for variation in variations(sound, sound.study.settings.base)]


def test_commands(sound_folder, capsys):
    assert main(["compare", str(sound_folder), "--json"]) == 0
    base = json.loads(capsys.readouterr().out)["cases"][0]
    assert base["kind"] == "ferry" and set(base["routes"]) == {"=1+1", "Express"}
    assert base["mean_probability"] * base["situations_per_year"] == pytest.approx(
        base["accidents_per_year"]["collision"]
    )
    assert main(["compare", str(sound_folder)]) == 0 and "Situations a year, by route" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["washington-ferries", "san-francisco-ferries"])
def test_a_bundled_ferry_study_is_saved_whole(name, tmp_path):
    study = simcore.open_study(name)
    simcore.save_study(replace(study, text=""), tmp_path / "copy")
    assert simcore.open_study(tmp_path / "copy").settings == study.settings


def test_washington():
    base, code, fast, maintenance, separation = simcore.compare("washington-ferries", cache=False)
    assert len(base.routes) == 10 and base.headline == pytest.approx(2 / 11)
    assert code.headline < fast.headline < base.headline > max(maintenance.headline, separation.headline)
    constants, lent = base.calibration.fits["collisions"].constants, FerrySettings()
    assert (lent.p0_human, lent.p0_mechanical) == pytest.approx((constants.p0_human, constants.p0_mechanical), rel=0.01)


def test_san_francisco_grows_with_each_alternative_and_says_that_it_is_illustrative():
    results = simcore.compare("san-francisco-ferries", days=3, cache=False)
    for measure in ("crossings", "situations", "collisions"):
        assert (np.diff([getattr(result.all_routes, measure) for result in results]) > 0).all()
    assert results[0].calibration.is_relative_only
    assert sum("illustrative" in note for note in results[0].notes) == 2


def test_a_ferry_without_a_type_is_known_by_its_calls_and_other_boats_stay():
    timetabled = traffic_of(ship([(0, 0, 0), (30, 0, 6)], "ferry"))
    observed = traffic_of(
        ship([(0, 0.05, 0.1), (30, 0, 5.9)], "unknown"),
        ship([(0, 0, 1), (30, 0, 5)], "unknown"),
        ship([(0, 0, 0), (40, 0, 6)], "light_tug"),
        ship([(0, 0, 0), (20, 4, 3), (40, 0, 6)], "passenger_ship"),
    )
    assert list(also_in_timetable(observed, timetabled)) == [True, False, False, False]


def test_the_states_own_feed_with_ais(sample, tmp_path):
    feed, ais = sample("gtfs/wsf_20240806-20240929.zip"), sample("ais/salish_2020_day.csv")
    made = simcore.new_study(tmp_path / "wsf", ais, gtfs=feed, kind="ferry", shift_gtfs=True)
    assert made.summary["kind"] == "ferry" and any("count twice" in note for note in made.summary["notes"])
    assert "Bainbridge Island – Seattle" in result_of(workflow_for(tmp_path / "wsf")).routes


def test_the_present_headway_keeps_the_return_crossings_lag_and_says_what_it_sails(sound):
    workflow, case = with_measures(sound, Headway(name="h", ferry_route="=1+1", headway_minutes=40, last_hour=21.9))
    same, base = workflow.result(case), result_of(sound)
    assert same.routes["=1+1"].situations == pytest.approx(base.routes["=1+1"].situations, rel=0.1)
    assert any(
        "=1+1 has 480 crossings in the 10 days replayed, leaving from 06:00 to 21:54 UTC" in n for n in same.notes
    )


def test_a_speed_limit_is_said_not_to_be_modelled(sound):
    workflow, case = with_measures(sound, SpeedLimit(name="slow", vessels={"types": ["fast_ferry"]}))
    assert any("'slow' is not modelled" in note for note in workflow.result(case).notes)


def test_a_crossing_in_two_feeds_counts_once():
    crossing, back = ship([(0, 0, 0), (30, 0, 6)], "ferry"), ship([(0, 0, 6), (30, 0, 0)], "ferry")
    twice = listed_earlier(traffic_of(crossing, crossing, back, crossing), np.array([0, 0, 1, 1]))
    assert list(twice) == [False, False, False, True]


def test_a_mistyped_arrival_makes_no_ferry_that_creeps_all_day(sample, tmp_path):
    made = simcore.new_study(tmp_path / "bay", gtfs=sample("gtfs/sf_bay_ferry_2016.zip"))
    traffic = workflow_for(made.study).planned_traffic()
    assert (traffic.end - traffic.start).max() < 180 and any("mistyped" in note for note in made.summary["notes"])


def test_each_ferry_in_a_snapshot_is_explained_as_the_batch_scores_it(sound):
    settings, result = sound.study.settings, result_of(sound)
    counter, scenarios = sound.counter(settings.base), result.replay.scenarios
    by_moment = np.bincount(scenarios.encounters["moment"], result.frequency["collision"], len(scenarios.moments))
    for moment, frequency in zip(scenarios.moments[:400:3], by_moment[:400:3], strict=True):
        snapshot = counter.snapshot(moment["minute"])
        risk = account_of(counter, snapshot, moment["transit"], settings, settings.base, result.calibration).risk
        assert risk.per_hour["collision"] == pytest.approx(60 * frequency / result.replay.minutes_per_year)
