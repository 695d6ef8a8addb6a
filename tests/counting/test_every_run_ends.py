"""Exact courses, zero speeds, positions on the cells' edges and coincident tracks must not make a run endless."""

import math
from threading import Thread

import numpy as np
import pytest
import shapely
from builders import DAYS, counter_of, lonlat, ship, traffic_of, waterway
from slow import distance_to_shore

from simcore.traffic.measures import Closure, OneWay, SpeedLimit
from simcore.traffic.rules import under_rules
from simcore.waterway.router import Router
from simcore.waterway.shore import EXACTLY, NO_LANDFALL, landfall
from simcore.waterway.zones import Area

# Long enough to compile the kernels on a busy machine.
PATIENCE_SECONDS = 600
RIM = shapely.box(-19, -19, 19, 19).difference(shapely.box(-17, -17, 17, 17))
LAND = [RIM, shapely.box(8, 8, 9, 9)]
ROUNDING_ERRORS = [0, 0, 1e-300, -1e-300, 1e-17, -1e-17, 1e-13, -1e-13]


def ended(work):
    """What `work` returns. A kernel cannot be interrupted, so it runs in a thread that can be left behind."""
    results = []
    thread = Thread(target=lambda: results.append(work()), daemon=True)
    thread.start()
    thread.join(PATIENCE_SECONDS)
    assert results, "It failed, or never ended."
    return results[0]


def awkward_ships(generator):
    """They start on the cells' corners, and sail along edges and diagonals or lie still. Each has a twin."""
    ships = []
    for _ in range(10):
        steps = generator.integers(-1, 2, (4, 2)) * generator.choice([0.5, 2.0], (4, 1))
        places = generator.integers(-2, 3, 2) * 0.5 + np.cumsum(steps, axis=0)
        places += generator.choice(ROUNDING_ERRORS, places.shape)
        minutes = np.cumsum([generator.integers(3), 10, generator.choice([0, 10]), 10])
        ships += [ship(np.column_stack([minutes, places]))] * 2
    return [*ships, ship([(0, 0, 0), (30, 0, 0)]), ship([(0, 0, -6), (30, -1e-17, 0)])]


def test_a_line_along_the_edges_of_cells_meets_the_shore_where_shapely_does():
    generator, coast = np.random.default_rng(0), waterway([RIM]).shore.coast
    starts = generator.integers(-20, 21, (600, 2)) * 0.5
    courses = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    steps = 60.0 * generator.choice(courses, 600) + generator.choice(ROUNDING_ERRORS, (600, 2))
    fractions = ended(
        lambda: [landfall(coast, EXACTLY, *start, *step)[0] for start, step in zip(starts, steps, strict=True)]
    )
    lines = shapely.linestrings(np.stack([starts, starts + steps], axis=1))
    assert fractions * shapely.length(lines) == pytest.approx([distance_to_shore(s, RIM) for s in lines], abs=1e-6)


@pytest.mark.parametrize("dx", [0.0, math.inf, math.nan])
def test_a_step_of_no_length_or_of_no_meaning_reaches_no_land(dx):
    coast = waterway(LAND).shore.coast
    assert ended(lambda: landfall(coast, EXACTLY, 0.0, 0.0, dx, 0.0)) == (NO_LANDFALL, -1)


@pytest.mark.parametrize("shore", ["cells", "coastline"])
@pytest.mark.parametrize("seed", range(4))
def test_counting_ends(seed, shore):
    traffic = traffic_of(*awkward_ships(np.random.default_rng(seed)))
    water = waterway(LAND, shore, wind=(20 * (seed % 2), 90 * seed), current=(seed // 2, 90 * seed))
    moments = ended(lambda: counter_of(water, traffic).count(0, 40)[0].moments)
    assert len(moments) == (traffic.end - traffic.start).sum()
    assert np.isfinite(moments["straight_h"][moments["speed_kn"] > 6]).all()


@pytest.mark.parametrize("seed", range(4))
def test_traffic_rules_end(seed):
    traffic, water = traffic_of(*awkward_ships(np.random.default_rng(seed))), waterway(LAND, fog=bool(seed % 2))
    area = Area(polygon=lonlat([(-1, -1), (1, -1), (1, 1), (-1, 1)]))
    measures = (
        OneWay(name="one-way", area=area),
        Closure(name="closure", area=area, in_fog=True),
        SpeedLimit(name="limit", area=area, limit_kn=2),
    )
    ruled, disruption = ended(lambda: under_rules(traffic, measures, water.geography, lambda: water.weather, DAYS))
    assert disruption.transits_delayed + disruption.transits_not_completed > 0
    assert np.isfinite(ruled.tracks.minute).all()
    assert all((np.diff(ruled.track(transit)[0]) >= 0).all() for transit in range(len(ruled)))


def test_the_router_ends_between_coincident_points_and_where_there_is_no_way():
    router, here = Router(waterway(LAND).shore.coast, np.array(LAND)), np.zeros(2)
    assert ended(lambda: router.way(here, here, 0.0)).tolist() == [[0, 0], [0, 0]]
    assert ended(lambda: router.way(here, np.array([0.0, 25.0]), math.inf)) is None
