"""The cut of GSHHG, as a study's chart holds it, against a count of crossings on the uncut rings."""

import os

import numpy as np
import pytest
import shapely

from simcore.readers import gshhg
from simcore.readers.geojson import read_polygons, write_polygons
from simcore.waterway.grid import grid_over
from simcore.waterway.outlines import enclosed_by
from simcore.waterway.projection import Projection
from simcore.waterway.shore import index_coast, touch_land
from simcore.workflow.loading import projected_box, projected_land

BOXES = int(os.environ.get("SEAROOM_SHORE_BOXES", "24"))
PLACES = {
    "Danish straits": (5.2, 52.4, 19.3, 59.9),
    "Panama": (-80.6, 7.7, -78.4, 10.4),
    "Great Lakes": (-86.5, 43.5, -80.5, 47.5),
    "inside Lake Superior": (-87.6, 47.6, -87.2, 47.9),
    "Caspian": (48.5, 39, 53.5, 42),
    "Fiji": (178, -18, -179, -16),
    "a lake split at 180": (179.5, 65.1, -179.5, 65.6),
    "from 180 itself": (180, 64, -178, 66),
    "Antarctica at Greenwich": (-3, -71, 3, -69),
    "Ross Sea": (175, -79, -175, -77),
    "Suez": (31.5, 29, 33.5, 32),
    "Sahara": (5, 22, 6, 23),
    "open Pacific": (-140, 30, -139, 31),
}


def land_by_crossings(lon, lat, resolution):
    """For points on one parallel. The innermost ring with an odd number of crossings to a point's west decides."""
    points, rings = gshhg._index(resolution)
    innermost = np.zeros(len(lon), int)
    for level, first, end, west, _, east, _ in rings[(rings[:, 4] <= lat) & (rings[:, 6] >= lat)]:
        if ((lon >= west) & (lon <= east)).any():
            ring = points[int(first) : int(end)]
            is_north = ring[:, 1] > np.float64(lat)
            edge = np.flatnonzero(is_north[1:] != is_north[:-1])
            (x0, y0), (x1, y1) = ring[edge].astype(float).T, ring[edge + 1].astype(float).T
            is_in = np.searchsorted(np.sort(x0 + (lat - y0) / (y1 - y0) * (x1 - x0)), lon) % 2 == 1
            innermost[is_in] = np.maximum(innermost[is_in], 1 if level == 5 else level)
    return innermost % 2 == 1


def wrong_points(bounds, coarse, folder, cut=gshhg.land_within):
    """Of 600 points, those that the saved, projected and indexed chart has wrong, over 5 m from its coast."""
    west, south, east, north = bounds
    width, chance = (east - west) % 360, np.random.default_rng(0)
    lon = (west + width * chance.uniform(0.01, 0.99, (12, 50)) + 180) % 360 - 180
    lat = south + (north - south) * (np.arange(12) + chance.uniform(0.1, 0.9, 12)) / 12
    truth = np.concatenate([land_by_crossings(*row, "h" if coarse else "f") for row in zip(lon, lat, strict=True)])
    lon, lat = lon.ravel(), np.repeat(lat, 50)
    write_polygons(cut(bounds, coarse), folder / "land.geojson")
    projection = Projection((west + width / 2 + 180) % 360 - 180, (south + north) / 2)
    land = projected_land(projection, read_polygons(folder / "land.geojson"))
    box = projected_box(projection, bounds)
    x, y = projection.to_xy(lon, lat)
    is_wrong = touch_land(index_coast(grid_over(box.bounds, box.length / 400), land), x, y, x, y) != truth
    if not coarse:
        is_wrong |= gshhg.is_land(lon, lat, bounds) != truth
    coast = shapely.boundary(land)
    return sum(not shapely.dwithin(coast, point, 5 / 1852).any() for point in shapely.points(x, y)[is_wrong])


def seeded_box(seed):
    """From 2 to 600 nmi across, about a point of some coast: of the sea, of a lake, or of an island in a lake."""
    chance = np.random.default_rng(seed)
    points, rings = gshhg._index("h")
    rings = rings[rings[:, 0] == chance.choice([1, 2, 3, 5], p=[0.7, 0.15, 0.1, 0.05])]
    sizes = rings[:, 2] - rings[:, 1]
    _, first, end = rings[chance.choice(len(rings), p=sizes / sizes.sum()), :3].astype(int)
    lon, lat = points[chance.integers(first, end)].astype(float)
    lat, half = np.clip(lat, -80, 80), np.exp(chance.uniform(np.log(1), np.log(300))) / 60
    (west, east), (south, north) = chance.uniform(0.3, 1, (2, 2)) * (-half, half)
    west, east = ((lon + side / np.cos(np.radians(lat)) + 180) % 360 - 180 for side in (west, east))
    return tuple(round(float(edge), 3) for edge in (west, lat + south, east, lat + north))


@pytest.mark.parametrize("place", PLACES)
def test_hard_places(place, tmp_path):
    assert wrong_points(PLACES[place], False, tmp_path) == wrong_points(PLACES[place], True, tmp_path) == 0


def test_seeded_boxes_round_the_world(tmp_path):
    boxes = [(seeded_box(seed), seed % 3 == 0) for seed in range(BOXES)]
    assert [box for box in boxes if wrong_points(*box, tmp_path)] == []


def test_a_ring_that_crosses_and_retraces_itself():
    bow_tie = np.array([(0, 0), (4, 4), (4, 0), (0, 4), (0, 9), (0, 4), (0, 0)], float)
    inside = enclosed_by(bow_tie, shapely.box(1, -1, 5, 5))
    assert inside.is_valid and inside.area == pytest.approx(1 + 4)
