"""Paths that end by draught, the spread of the course, and channels that tracks prove."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
import shapely
import slow
from builders import heading, ship, traffic_of, waterway

from simcore.counting.counter import Counter
from simcore.counting.hazards import soundings_of
from simcore.counting.records import Obstacle
from simcore.counting.settings import CountingSettings, DriftSettings
from simcore.risk.accidents import shore_probability
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid, grid_over
from simcore.waterway.shore import ShoreSettings

DEPTH_GRID = grid_over((-15, -15, 15, 15), 0.1)
X, Y = DEPTH_GRID.centres(np.arange(DEPTH_GRID.size))


def counter_for(water, traffic, depth_m=None, spread_deg=0, rays=32, seen=False, **shore):
    if seen:
        is_seen = np.ones(len(traffic.tracks.x), bool)
        is_seen[traffic.tracks.first[1:] - 1] = False
        traffic = replace(traffic, seen=is_seen)
    depths = None if depth_m is None else Depths(DEPTH_GRID, np.asarray(depth_m, np.float32))
    soundings = soundings_of(water.shore, depths, traffic, ShoreSettings(by_draught=True, **shore))
    counting = CountingSettings(course_spread_deg=spread_deg)
    return Counter(
        water, traffic, np.ones(len(traffic), bool), counting, DriftSettings(), soundings=soundings, rays=rays
    )


def too_shallow(grid: Grid, depth_m, draught_m):
    x, y = grid.centres(np.flatnonzero(depth_m < draught_m))
    half = grid.cell_nmi / 2
    return shapely.GeometryCollection(list(shapely.box(x - half, y - half, x + half, y + half)))


def random_bottom(generator):
    """Deep water with banks, lone rocks and a patch that was never surveyed."""
    depth_m = np.full(DEPTH_GRID.size, 40.0)
    for x, y, radius in generator.uniform((-13, -13, 0.2), (13, 13, 0.8), (25, 3)):
        depth_m = np.minimum(depth_m, 2 + 20 * np.hypot(X - x, Y - y) / radius)
    depth_m[generator.integers(DEPTH_GRID.size, size=300)] = generator.uniform(0, 20, 300)
    depth_m[(X > 8) & (Y > 8)] = np.nan
    return depth_m.astype(np.float32)


@pytest.mark.parametrize("seed", range(2))
def test_lines_drifts_and_rays_end_where_shapely_says(seed):
    generator = np.random.default_rng(seed)
    islands, depth_m, met = slow.random_islands(generator), random_bottom(generator), set()
    water, land = waterway(islands, current=(1.5, 60)), shapely.union_all(islands)
    current = 1.5 * np.array([math.sin(math.radians(60)), 0.5])
    for draught_m in (4.0, 12.5):
        barred = shapely.union_all([land, shapely.union_all(too_shallow(DEPTH_GRID, depth_m, draught_m).geoms)])
        starts = [start for start in generator.uniform(-17, 17, (14, 2)) if not barred.intersects(shapely.Point(start))]
        # Some hold a course along the cells' edges.
        courses = np.where(
            np.arange(len(starts)) < 4, 90 * np.arange(len(starts)), generator.uniform(0, 360, len(starts))
        )
        ships = [heading(*start, course, 6, draught_m=draught_m) for start, course in zip(starts, courses, strict=True)]
        counter = counter_for(water, traffic_of(*ships), depth_m, spread_deg=10)
        scenarios = counter.with_full_fan(counter.snapshot(0).scenarios)
        for row, moment in enumerate(scenarios.moments):
            position = np.array([moment["x"], moment["y"]], float)

            def velocity(turn_deg, moment=moment):
                course = math.radians(moment["course_deg"] + turn_deg)
                return moment["speed_kn"] * np.array([math.sin(course), math.cos(course)])

            expected = slow.straight_h(position, velocity(0), barred)
            assert moment["straight_h"] == pytest.approx(expected, abs=1e-4, nan_ok=True)
            half_life_h = counter._decay_h[row] * math.log(2)
            expected = slow.drift_h(position, velocity(0), current, half_life_h, barred)
            assert moment["drift_h"] == pytest.approx(expected, rel=0.02, abs=0.002, nan_ok=True)
            met |= {Obstacle(moment["straight_obstacle"]), Obstacle(moment["drift_obstacle"])}
            if row < 3:
                turns = [NormalDist(0, 10).inv_cdf((64 * ray + 32.5) / 2048) for ray in range(32)]
                hours = np.array([slow.straight_h(position, velocity(turn), barred) for turn in turns])
                found = scenarios.fan["hours"][scenarios.fan["moment"] == row]
                assert found == pytest.approx(hours[~np.isnan(hours)], abs=1e-3)
    assert met == {Obstacle.NOTHING, Obstacle.LAND, Obstacle.SHOAL}


def grounding_weight(counter, minutes):
    """The powered groundings of a passage, up to a constant, by Oil (11)."""
    scenarios = counter.count(0, minutes)[0]
    hours = scenarios.hours_of("powered_grounding").astype(float)
    return shore_probability(0.5, np.full(len(hours), 5.0), hours, 1.0).sum() * scenarios.share_of("powered_grounding")


@pytest.mark.parametrize("seed", range(3))
def test_the_nearer_a_ship_passes_an_island_the_greater_its_risk(seed):
    generator = np.random.default_rng(seed)
    radius, y = generator.uniform(0.2, 1), generator.uniform(-1, 1)
    water = waterway([shapely.Point(0, y).buffer(radius)])
    passages = [traffic_of(heading(radius + off, -12, 0, 12, minutes=90)) for off in (0.05, 0.15, 0.3, 0.6, 1.2)]
    weights = [grounding_weight(counter_for(water, traffic, spread_deg=10), 90) for traffic in passages]
    assert weights == sorted(weights, reverse=True) and weights[0] > 2 * weights[-1] > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_deeper_a_ship_the_greater_its_risk(seed):
    generator = np.random.default_rng(seed)
    depth_m, course = np.where(abs(X) < 0.3, 40, random_bottom(generator)), generator.uniform(-0.5, 0.5)
    weights = [
        grounding_weight(
            counter_for(waterway(), traffic_of(heading(0, -12, course, 12, 100, draught_m=draught)), depth_m, 10), 100
        )
        for draught in (3, 6, 9, 12, 15, 18)
    ]
    assert weights == sorted(weights) and weights[-1] > weights[0]


def test_a_higher_water_level_is_a_lesser_draught():
    depth_m = random_bottom(np.random.default_rng(0))

    def weight(draught_m, level_m):
        traffic = traffic_of(heading(0.05, -14, 10, 12, 30, draught_m=draught_m))
        return grounding_weight(counter_for(waterway(), traffic, depth_m, 10, water_level_m=level_m), 30)

    assert weight(14, 2) == weight(12, 0) < weight(14, 0)


def test_one_ray_a_moment_finds_the_share_of_courses_that_a_wall_subtends():
    water = waterway([shapely.box(3 * math.tan(math.radians(10)), 3, 30, 3.0001)])
    traffic = traffic_of(ship([(minute, 0, 0.2 * (minute % 2)) for minute in range(2001)]))
    scenarios = counter_for(water, traffic, spread_deg=10, rays=1).count(0, 2000)[0]
    assert scenarios.count_of("powered_grounding") == 0
    assert len(scenarios.fan) / 1000 == pytest.approx(1 - NormalDist().cdf(1), abs=0.005)


def river_ships(count, **particulars):
    """They sail north up a river that the chart lacks."""
    return [heading(0.001 * n, -1, 0, 6, minutes=60, start=100 * n, **particulars) for n in range(count)]


def test_a_river_that_the_chart_lacks_is_opened_by_its_traffic():
    water, traffic = waterway([shapely.box(-9, 0, 9, 9)]), traffic_of(*river_ships(3))
    scenarios = counter_for(water, traffic, spread_deg=10, seen=True, tracks_prove_water=True).count(0, 60)[0]
    assert not scenarios.moments["over_land"].any()
    # The central line runs on to 100 m beyond where the tracks end, at y = 5.
    assert scenarios.moments["straight_h"][20] == pytest.approx((4 + 100 / 1852) / 6, abs=0.003)
    banks = scenarios.fan[(scenarios.fan["moment"] >= 20) & (scenarios.fan["y"] < 4.9)]
    assert (banks["obstacle"] == Obstacle.CHANNEL_EDGE).all() and len(banks) > 100
    assert 1852 * abs(banks["x"]) == pytest.approx(100, abs=25)


def test_legs_between_sparse_fixes_prove_no_river():
    water, traffic = waterway([shapely.box(-9, 0, 9, 9)]), traffic_of(*river_ships(3))
    scenarios = counter_for(water, traffic, spread_deg=10, tracks_prove_water=True).count(0, 60)[0]
    assert scenarios.moments["over_land"][11:].all()
    assert np.isnan(scenarios.moments["straight_h"]).all()


@pytest.mark.parametrize(
    ("ships", "their_draught_m", "is_open"), [(3, 10, True), (2, 10, False), (3, 9.5, False), (0, 10, False)]
)
def test_three_ships_of_its_draught_prove_a_bar_for_another(ships, their_draught_m, is_open):
    bar = np.where((Y > 2) & (Y < 2.5), 5, 30)
    stops_short = heading(0, -1, 0, 6, minutes=5, start=1000, draught_m=10)
    traffic = traffic_of(stops_short, *river_ships(ships, draught_m=their_draught_m))
    counter = counter_for(waterway(), traffic, bar, seen=True, tracks_prove_water=True)
    hours = counter.count(1000, 1001)[0].moments["straight_h"][0]
    assert math.isnan(hours) if is_open else hours == pytest.approx(0.5, abs=0.01)
    assert np.isnan(counter.count(0, 60)[0].moments["straight_h"]).all()


def test_one_ship_that_passes_three_times_proves_nothing_for_others():
    bar = np.where((Y > 2) & (Y < 2.5), 5, 30)
    traffic = traffic_of(
        heading(0, -1, 0, 6, minutes=5, start=1000, draught_m=10), *river_ships(3, draught_m=10, ship=7)
    )
    moments = counter_for(waterway(), traffic, bar, seen=True, tracks_prove_water=True).count(1000, 1001)[0].moments
    assert moments["straight_obstacle"].tolist() == [Obstacle.SHOAL]
