import zipfile

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely

from simcore import InputError
from simcore.readers.geojson import features_text
from simcore.readers.nautical_charts import read_cell
from simcore.readers.outlines import read_docks, read_user_zones
from simcore.readers.recognise import recognise
from simcore.readers.shoals import read_shoals, shallow_areas
from simcore.readers.shorelines import read_land
from simcore.readers.text import Source, sources_in

ISLAND = shapely.box(-123.6, 48.3, -123.5, 48.35)
WORLD = shapely.box(-180, -90, 180, 90)


def geojson(tmp_path, *features):
    (tmp_path / "a.geojson").write_text(features_text(features))
    return Source(tmp_path / "a.geojson")


def write_island(path, crs):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    shape = shapely.transform(ISLAND, lambda xy: np.column_stack(transformer.transform(*xy.T)))
    fields = [np.array(["Ærø"], object)]
    pyogrio.raw.write(
        path,
        np.array([shape.wkb], object),
        fields,
        ["Name"],
        geometry_type="Polygon",
        crs=f"EPSG:{crs}",
        driver="KML" if path.suffix == ".kml" else None,
    )
    return path


@pytest.mark.parametrize(("name", "crs"), [("a.shp", 2927), ("a.gpkg", 32610), ("a.kml", 4326), ("a.geojson", 3857)])
def test_any_format_in_any_coordinate_system(tmp_path, name, crs):
    source = Source(write_island(tmp_path / name, crs))
    assert read_land(source).polygons[0].hausdorff_distance(ISLAND) < 1e-6
    assert [zone.name for zone in read_user_zones(source, WORLD)] == ["Ærø"]
    assert recognise(source.path) == "zones"


def test_a_zipped_shapefile_and_one_without_its_prj(tmp_path):
    write_island(tmp_path / "a.shp", 32610)
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        for part in tmp_path.glob("a.*"):
            archive.write(part, part.name)
    (source,) = sources_in(tmp_path / "b.zip")
    assert read_land(source).polygons[0].hausdorff_distance(ISLAND) < 1e-6
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match=r"not degrees.*\.prj"):
        read_land(Source(tmp_path / "a.shp"))


def test_a_coast_of_open_lines_has_the_land_on_its_left(tmp_path):
    west, east = shapely.LineString([(0, 0), (0.4, 1)]), shapely.LineString([(0.4, 1), (1, 0)])
    land = shapely.union_all(read_land(geojson(tmp_path, (east, {}), (west, {}))).polygons)
    assert land.contains(shapely.Point(0.1, 0.9)) and not land.contains(shapely.Point(0.4, 0.5))
    broken = shapely.LineString([(0, 0), (0.45, 0.45)]), shapely.LineString([(0.55, 0.55), (1, 1)])
    with pytest.raises(InputError, match="has a break"):
        read_land(geojson(tmp_path, *((line, {}) for line in broken)))


def test_shoals_by_depth_and_from_closed_contours(tmp_path):
    source = geojson(tmp_path, (shapely.box(0, 0, 1, 1), {"depth": 5}), (shapely.box(2, 0, 4, 1), {"depth": 30}))
    assert shapely.area(read_shoals(source, 15)).sum() == 1
    with pytest.raises(InputError, match="--depth"):
        read_shoals(source, None)
    assert shapely.area(
        read_shoals(geojson(tmp_path, (shapely.LineString(ISLAND.exterior), {})), None)
    ).sum() == pytest.approx(ISLAND.area)
    with pytest.raises(InputError, match="contour is open"):
        read_shoals(geojson(tmp_path, (shapely.LineString([(0, 0), (1, 1)]), {})), None)


def test_the_real_maps(sample):
    tacoma = Source(sample("geography/US5WA22M/US5WA22M.000"))
    cell = read_cell(tacoma, with_land=True, with_depths=True)
    land, bay = shapely.union_all(cell.land), shapely.Point(-122.44, 47.285)
    assert land.contains(shapely.Point(-122.46, 47.26)) and not land.contains(bay)
    shoals = shapely.union_all(shallow_areas(tacoma, cell.depth_areas, 9.1))
    with pytest.raises(InputError, match="deepest contour"):
        shallow_areas(tacoma, cell.depth_areas, 10)
    assert 0 < shoals.area < land.area and not shoals.contains(bay)
    coast = shapely.union_all(read_land(Source(sample("geography/sf_bay_coastlines.geojson"))).polygons)
    assert coast.contains(shapely.Point(-122.44, 37.76)) and not coast.contains(shapely.Point(-122.36, 37.76))
    assert read_user_zones(Source(sample("geography/shippinglanes.shp")), shapely.box(-125, 47, -122, 49))
    docks = [
        read_docks(Source(sample(f"geography/{name}"))) for name in ("wa_oil_docks.csv", "wsf_terminal_locations.json")
    ]
    assert [(len(each), each[0].name) for each in docks] == [(21, "BP Cherry Point Refinery"), (20, "Anacortes")]


@pytest.mark.parametrize(
    ("folder", "kind"),
    [("ais", "ais"), ("nmea", "ais"), ("gtfs", "gtfs"), ("weather", "weather"), ("currents", "currents")],
)
def test_every_real_file_is_recognised(sample, folder, kind):
    assert {path.name: recognise(path) for path in sample(folder).iterdir()} == dict.fromkeys(
        (p.name for p in sample(folder).iterdir()), kind
    )
