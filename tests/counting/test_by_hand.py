import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from builders import counter_of, first_minute, heading, ship, traffic_of, turned, waterway
from shapely.affinity import rotate

from simcore.counting.running import RunningCounts, hourly_exposure
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.attributes import current_level, encounter_class
from simcore.risk.scales import CURRENT_LEVELS, SCENARIO_LEVELS, Scales
from simcore.waterway.weather import hourly_weather

every_quadrant = pytest.mark.parametrize("course", [0, 35, 90, 125, 180, 215, 270, 305])


def wall(ahead_nmi, course=0):
    return rotate(shapely.box(-15, ahead_nmi, 15, ahead_nmi + 2), -course, origin=(0, 0))


@every_quadrant
@pytest.mark.parametrize(
    ("starboard", "ahead", "relative_course", "speed_kn", "expected"),
    [
        (0.2, 0.9, 180, 10, "meeting"),
        (0.2, 1.1, 180, 10, None),
        (0.3, -0.5, 0, 18, "overtaking"),
        (3, 4, 270, 12, "crossing the bow"),  # On the track in 15 minutes, a mile ahead.
        (-3, 4, 90, 12, "crossing the bow"),
        (3, 2, 270, 12, "crossing astern"),
        (3, 4.6, 270, 12, None),  # 1.6 nmi ahead.
        (4.2, 4.2, 270, 12, None),  # In 21 minutes.
        (3, 4, 90, 12, None),  # Going away.
        (0.5, 0.5, 90, 0, "meeting"),  # Stopped.
    ],
)
def test_encounters(course, starboard, ahead, relative_course, speed_kn, expected):
    other = heading(*turned(starboard, ahead, course), course + relative_course, speed_kn, type="ferry")
    encounters = first_minute(waterway(), heading(0, 0, course, 12), other).encounters
    assert [SCENARIO_LEVELS[level] for level in encounter_class(encounters, Scales())] == [expected] * bool(expected)


@every_quadrant
def test_the_straight_line_finds_the_shore_ahead_only(course):
    water = waterway([wall(3, course)])
    assert first_minute(water, heading(0, 0, course, 12)).moments["straight_h"] == pytest.approx(0.25, abs=1e-5)
    assert np.isnan(first_minute(water, heading(0, 0, course + 180, 12)).moments["straight_h"])


@every_quadrant
def test_wind_is_from_and_current_is_towards(course):
    def drift_h(laden=True, **sea):
        return first_minute(waterway([wall(3, course)], **sea), heading(0, 0, 0, 0, laden=laden)).moments["drift_h"][0]

    # From rest, a ship lags the water by the time constant of its headway: under half an hour.
    assert 1.5 < drift_h(current=(2, course)) < 2
    assert 3.33 < drift_h(wind=(30, course + 180)) < 3.8
    assert 2 < drift_h(wind=(30, course + 180), laden=False) < 2.4
    assert math.isnan(drift_h(wind=(30, course)))
    assert math.isnan(drift_h(current=(2, course + 180)))


@every_quadrant
@pytest.mark.parametrize(
    ("set_off", "expected"), [(180, "on the bow"), (30, "following"), (60, "abeam"), (280, "abeam")]
)
def test_the_current_is_classed_from_the_ships_course(course, set_off, expected):
    moments = first_minute(waterway(current=(1.5, course + set_off)), heading(0, 0, course, 12)).moments
    assert CURRENT_LEVELS[current_level(moments, Scales())[0]] == expected


def test_a_large_laden_tanker_has_half_its_speed_after_17_minutes():
    half_run_nmi = 12 * 17 / 60 / math.log(2) / 2
    moment = first_minute(waterway([wall(half_run_nmi)]), heading(0, 0, 0, 12, beam_m=45)).moments[0]
    assert 60 * moment["drift_h"] == pytest.approx(17, abs=0.1)
    assert moment["drift_speed_kn"] == pytest.approx(6, abs=0.05)


def test_drift_uses_the_wind_of_each_future_hour():
    water = waterway([wall(1)])
    gale_later = hourly_weather(
        water.weather.station_of_cell, np.array([[0], [0], [50]]), np.full((3, 1), 180), np.zeros((3, 1))
    )
    moment = first_minute(replace(water, weather=gale_later), heading(0, 0, 0, 0)).moments[0]
    assert moment["drift_h"] == pytest.approx(2 + 1 / 1.5, abs=0.1)


def test_no_path_steps_over_a_rock():
    moment = first_minute(
        waterway([shapely.box(0.099, 6, 0.101, 6.002)], current=(2, 0)), heading(0.1, 0, 0, 2)
    ).moments[0]
    assert (moment["straight_h"], moment["drift_h"]) == pytest.approx((3, 3), abs=1e-3)


def test_cells_end_a_path_early_unless_the_vessel_is_in_one():
    water = waterway([wall(3.4)], "cells")
    assert first_minute(water, heading(0.1, 0, 0, 12)).moments["straight_h"] == pytest.approx(3 / 12)
    assert first_minute(water, heading(0.1, 3.1, 0, 12, minutes=1)).moments["straight_h"] == pytest.approx(
        0.3 / 12, abs=1e-5
    )


def test_a_clearance_ends_a_path_early_unless_the_vessel_is_within_it():
    water = waterway([wall(3)], clearance_m=926)
    assert first_minute(water, heading(0, 0, 0, 10)).moments["straight_h"] == pytest.approx(0.25, abs=1e-5)
    assert first_minute(water, heading(0, 2.7, 0, 10, minutes=1)).moments["straight_h"] == pytest.approx(0.03, abs=1e-5)


@every_quadrant
def test_within_a_mile_of_its_dock_a_vessel_counts_allisions_only(course):
    def counted(**ends):
        traffic = traffic_of(heading(0, 0, course, 6, minutes=29.5, **ends))
        scenarios, _ = counter_of(waterway([wall(3, course)], current=(1, course)), traffic).count(0, 40)
        return [len(scenarios.moments_of(accident)) for accident in ACCIDENTS[1:]]

    assert counted() == [30, 30, 0]
    assert counted(to_dock=True) == [20, 20, 10]


def test_leaving_a_dock_counts_allisions_too():
    traffic = traffic_of(heading(0, 0, 0, 7, minutes=20, from_dock=True))
    assert len(counter_of(waterway([wall(3)]), traffic).count(0, 20)[0].moments_of("allision")) == 9


def test_a_track_over_charted_land_counts_exposure_but_no_grounding():
    scenarios = first_minute(waterway([wall(-1), wall(4)]), heading(0, 0, 0, 10))
    assert scenarios.moments["over_land"].tolist() == [True]
    assert not any(len(scenarios.moments_of(accident)) for accident in ACCIDENTS)


def test_sailing_up_a_river_that_the_chart_lacks_is_no_grounding():
    def groundings(*track):
        scenarios, _ = counter_of(waterway([wall(3)], "cells"), traffic_of(ship(track))).count(0, 14)
        return len(scenarios.moments_of("powered_grounding")), len(scenarios.moments_of("drift_grounding"))

    assert groundings((0, 0.1, 0), (14, 0.1, 2.8)) == (14, 14)
    assert groundings((0, 0.1, 0), (14, 0.1, 2.8), (20, 0.3, 4)) == (0, 0)


def test_land_and_partnership_hide_an_encounter():
    pair = heading(0, 0, 90, 12), heading(0, 0.8, 90, 12, type="light_tug")
    assert len(first_minute(waterway(), *pair).encounters) == 1
    assert len(first_minute(waterway([shapely.box(-5, 0.4, 5, 0.41)]), *pair).encounters) == 0
    partners = replace(traffic_of(*pair), partners=np.array([[1, 0]]))
    assert len(counter_of(waterway(), partners).count(0, 1)[0].encounters) == 0


def test_an_anchored_tanker_is_met_but_is_no_focus_vessel_and_has_no_exposure():
    traffic = traffic_of(heading(0, 0, 0, 12), ship([(0, 0.5, 0), (10, 0.5, 0)], anchored=True))
    scenarios, exposure = counter_of(waterway(), traffic).run(1)
    assert (scenarios.moments["transit"].tolist(), scenarios.encounters["other"].tolist()) == ([0], [1])
    assert exposure.minutes.sum() == 1


def test_a_crowd_overflows_no_buffer():
    crowd = [heading(0.01 * n, 0.1, 0, 5, type="yacht") for n in range(50)]
    assert first_minute(waterway(), heading(0, 0, 0, 12), *crowd).encounters["other"].tolist() == list(range(1, 51))


def test_threads_change_nothing(strait):
    counter = strait.counter(strait.study.settings.base)
    one, three = (counter.run(5 * 1440, threads)[0] for threads in (1, 3))
    assert str(one.moments.tolist()) == str(three.moments.tolist())
    assert str(one.encounters.tolist()) == str(three.encounters.tolist())


def test_running_counts_in_uneven_steps_equal_the_batch(strait):
    counter = strait.counter(strait.study.settings.base)
    counts = RunningCounts(counter, 0)
    for minute in [*np.sort(np.random.default_rng(0).uniform(0, 1440, 300)), 1440]:
        counts.advance_to(minute)
    scenarios, exposure = counter.run(1440)
    assert np.array_equal(counts.by_cell["traffic"], np.bincount(exposure.cell, exposure.minutes, counter.grid.size))
    for accident in ACCIDENTS:
        assert counts.by_cell[accident].sum() == counts.totals[accident] == len(scenarios.moments_of(accident)) > 0


def test_hourly_exposure():
    traffic = traffic_of(heading(0, 0, 0, 5, minutes=120, start=30), heading(0, 0, 0, 5, minutes=60, type="ferry"))
    assert hourly_exposure(counter_of(waterway(), traffic), 4) == pytest.approx([0.5, 1, 0.5, 0])


def test_a_stopped_focus_vessel_meets_no_one():
    assert not len(first_minute(waterway(), heading(0, 0, 0, 0), heading(2, 2, 270, 10, type="yacht")).encounters)
