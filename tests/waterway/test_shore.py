import numpy as np
import pytest
import shapely
from builders import waterway
from scipy.ndimage import distance_transform_cdt
from slow import distance_to_shore, random_islands

from simcore.waterway.nearest import nearest_by_air, nearest_by_water
from simcore.waterway.projection import Projection
from simcore.waterway.shore import is_on_land, landfall, touch_land


@pytest.mark.parametrize("seed", range(3))
def test_shore_cells_and_land_agree_with_shapely(seed):
    generator = np.random.default_rng(seed)
    land = random_islands(generator)
    coast, union = waterway(land).shore.coast, shapely.union_all(land)
    x, y = coast.grid.centres(np.arange(coast.grid.size))
    assert np.array_equal(
        coast.touches_land, shapely.intersects(union, shapely.box(x - 0.25, y - 0.25, x + 0.25, y + 0.25))
    )
    points = generator.uniform(-14, 14, (2000, 2))
    assert [is_on_land(coast, *point) for point in points] == shapely.contains_xy(union, points).tolist()
    ends = points + generator.normal(0, 2, points.shape)
    legs = shapely.linestrings(np.stack([points, ends], axis=1))
    assert np.array_equal(touch_land(coast, *points.T, *ends.T), shapely.intersects(union, legs))


def test_a_lake_is_water():
    coast = waterway([shapely.box(-9, -9, 9, 9).difference(shapely.box(-2, -2, 2, 2))]).shore.coast
    assert not is_on_land(coast, 0.3, 0.1)
    assert is_on_land(coast, 5.0, 0.1)


def test_the_nearest_station_is_by_water_not_across_a_spit():
    coast = waterway([shapely.box(-30, 0.9, 30, 1.0)]).shore.coast
    stations, cell = np.array([(0, 1.6), (0, -8.0)]), coast.grid.cells(np.array(0.1), np.array(0.2))
    assert nearest_by_air(coast.grid, stations)[cell] == 0
    assert nearest_by_water(coast, stations)[cell] == 1


def test_a_minute_of_latitude_is_a_mile_and_the_antimeridian_is_no_edge():
    assert Projection(-123, 45).to_xy(-123, 45 + 1 / 60) == pytest.approx((0, 1), abs=1e-3)
    assert Projection(179.9, 0).to_xy(-179.9, 0)[0] == pytest.approx(12.02, abs=0.01)


def test_long_lines_stride_over_open_water_and_still_meet_the_first_islet():
    generator = np.random.default_rng(0)
    islets = shapely.buffer(shapely.points(generator.uniform(-18, 18, (6, 2))), 0.4)
    coast, union = waterway(list(islets)).shore.coast, shapely.union_all(islets)
    is_clear = ~coast.touches_land.reshape(coast.grid.rows, coast.grid.columns)
    assert np.array_equal(coast.cells_to_land, distance_transform_cdt(is_clear).clip(max=24).ravel())
    hits = 0
    for start, end in generator.uniform(-19, 19, (1500, 2, 2)):
        if not union.contains(shapely.Point(start)):
            fraction, line = landfall(coast, False, *start, *(end - start))[0], shapely.LineString([start, end])
            found = fraction * line.length if fraction <= 1 else np.nan
            assert found == pytest.approx(distance_to_shore(line, union), abs=1e-4, nan_ok=True)
            hits += fraction <= 1
    assert hits > 50
