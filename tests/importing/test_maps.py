"""Users' maps: each is read whole, or the account says what was left out."""

import gzip
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely

from simcore import InputError
from simcore.importing.geography import land_of, shoals_of, zones_of
from simcore.importing.plan import ImportPlan
from simcore.readers.account import accounting
from simcore.readers.geojson import features_text
from simcore.readers.map_features import features_of
from simcore.readers.options import InputFile
from simcore.readers.outlines import read_docks
from simcore.readers.recognise import recognise
from simcore.readers.shoals import read_shoals
from simcore.readers.shorelines import read_land
from simcore.readers.text import Source, sources_in
from simcore.study.settings import Chart
from simcore.waterway.grid import grid_over
from simcore.waterway.zones import Zone, zone_of_cells

FAULTS = Path(__file__).parents[1] / "data" / "faults"
HARBOUR, SHOAL, COAST = (FAULTS / f"{name}.000" for name in ("US5XX01M", "US5XX02M", "US3XX01M"))
CHART = Chart(centre=(-123.6, 48.25), bounds=(-124.3, 48, -123, 48.5))
WEST, EAST = shapely.box(-124, 48.18, -123.65, 48.31), shapely.box(-123.65, 48.18, -123.3, 48.31)
CHANNEL, HARBOUR_ISLAND = shapely.Point(-123.65, 48.25), shapely.Point(-123.65, 48.23)


def plan(kind, *paths, **options):
    return ImportPlan((InputFile(Path("ais.csv"), "ais"), *(InputFile(path, kind) for path in paths)), **options)


def zones_in(*paths, chart=CHART):
    with accounting() as account:
        zones = zones_of(plan("zones", *paths), chart)
    return {zone.name: zone for zone in zones}, " ".join(account.notes())


def geojson(path, *features):
    path.write_text(features_text(features))
    return path


def placemark(name, shape, inside=""):
    points = f"<coordinates>{' '.join(f'{x},{y},0' for x, y in shapely.get_coordinates(shape))}</coordinates>"
    if shape.geom_type == "Polygon":
        points = f"<outerBoundaryIs><LinearRing>{points}</LinearRing></outerBoundaryIs>"
    return f"<Placemark><name>{name}</name>{inside}<{shape.geom_type}>{points}</{shape.geom_type}></Placemark>"


def folder(name, *parts):
    return f"<Folder><name>{name}</name>{''.join(parts)}</Folder>"


def kml(path, *parts, encoding="utf-8"):
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    path.write_text(f"{head}<Document><name>Port</name>{''.join(parts)}</Document></kml>", encoding)
    return path


def data(value):
    return f'<ExtendedData><Data name="location"><value>{value}</value></Data></ExtendedData>'


def write_layer(path, shape, layer=None):
    wkb = np.array([shape.wkb], object)
    pyogrio.raw.write(path, wkb, [], [], geometry_type="Polygon", crs="EPSG:4326", layer=layer)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def land(*paths):
    return shapely.union_all(land_of(paths, CHART.bounds)[0])


@pytest.mark.parametrize("location", [data("0.9"), data(" 0,9 "), "<description>Location: 0.9</description>"])
def test_a_location_held_as_text(tmp_path, location):
    zones, notes = zones_in(
        kml(tmp_path / "a.kml", placemark("West", WEST, data(0)), placemark("East", EAST, location))
    )
    assert [zone.location for zone in zones.values()] == [0, 0.9] and not notes


def test_a_location_marked_as_missing_and_a_name_with_a_fixed_space(tmp_path):
    features = (WEST, {"name": "West\xa0Bank", "location": "0.1"}), (EAST, {"name": "East", "location": "N/A"})
    zones, _ = zones_in(geojson(tmp_path / "a.geojson", *features))
    assert {name: zone.location for name, zone in zones.items()} == {"West Bank": 0.1, "East": None}


def test_features_of_a_geojson_file_that_cannot_be_read(tmp_path):
    path = geojson(tmp_path / "a.geojson", (WEST, {"name": "West"}), (EAST, {"name": "East"}))
    text = path.read_text()
    path.write_text(text.replace('"Feature"', '"feature"', 1))
    zones, notes = zones_in(path)
    assert list(zones) == ["East"] and "no shape that can be read" in notes
    path.write_text(text.replace("48.18", '"48.18"'))
    with pytest.raises(InputError, match="coordinates that are numbers"):
        zones_in(path)


def test_a_location_that_is_no_number(tmp_path):
    with pytest.raises(InputError, match="'East': 'location' is 'high'"):
        zones_in(kml(tmp_path / "a.kml", placemark("West", WEST, data(0.1)), placemark("East", EAST, data("high"))))
    zones, notes = zones_in(geojson(tmp_path / "a.geojson", (WEST, {"name": "West", "LOCATION": "Puget Sound"})))
    assert zones["West"].location is None and "'Puget Sound'" in notes


def test_every_placemark_of_every_folder_is_a_zone_or_is_named(tmp_path):
    corners = shapely.get_coordinates(EAST)
    by_hand = shapely.LineString([*corners[:-1], corners[0] + 0.003])
    path = kml(
        tmp_path / "a.kml",
        folder("Areas", placemark("West", WEST), folder("Areas", placemark("East", by_hand))),
        folder("Areas", placemark("Pin", CHANNEL), placemark("Lane", shapely.LineString(corners[:3]))),
        placemark("Far", shapely.box(0, 0, 1, 1)),
        placemark("Speck", shapely.box(-123.2, 48.4, -123.1999, 48.4001)),
        "<Placemark><name>Nowhere</name></Placemark>",
    )
    zones, notes = zones_in(path)
    assert set(zones) == {"West", "East", "Speck"}
    assert zones["East"].outline.area == pytest.approx(EAST.area, rel=0.02)
    assert all(f"'{name}'" in notes for name in ("Pin", "Lane", "Far", "Speck", "Nowhere"))
    with pytest.raises(InputError, match="no polygon or closed path"):
        zones_in(kml(tmp_path / "b.kml", placemark("Pin", CHANNEL)))


def test_a_feature_that_a_reader_forgets_is_reported(tmp_path):
    source = Source(
        geojson(tmp_path / "a.geojson", (WEST, {"name": "West", "owner": "Port"}), (EAST, {"name": "East"}))
    )
    with accounting() as account, features_of(source) as features:
        features[0].use()
        features[0].text("name", "name")
    (file,) = account.as_json()
    assert file["counts"]["feature"] == {"read": 2, "used": 1} and file["left_out"][0]["first"] == ["'East'"]
    assert (file["columns_used"], file["columns_unused"]) == ({"name": "name"}, ["owner"])


@pytest.mark.parametrize("small", [shapely.box(-123.9, 48.2, -123.8, 48.3), shapely.box(-123.7, 48.2, -123.6, 48.3)])
def test_the_smaller_zone_wins_in_either_order(tmp_path, small):
    features = [(WEST, {"name": "Strait"}), (small, {"name": "Narrows"})]
    for each in (features, features[::-1]):
        zones, notes = zones_in(geojson(tmp_path / "a.geojson", *each))
        assert list(zones) == ["Narrows", "Strait"] and "the smaller ('Narrows')" in notes


def test_a_nested_zone_of_a_saved_study_wins():
    zones = (Zone("All", None, shapely.box(0, 0, 10, 10)), Zone("Part", None, shapely.box(2, 2, 4, 4)))
    assert np.bincount(zone_of_cells(grid_over((0, 0, 10, 10), 1), zones))[:2].tolist() == [96, 4]


def test_zones_that_share_a_name_or_have_none(tmp_path):
    north = shapely.box(-124, 48.35, -123.5, 48.45)
    features = (WEST, {"name": "A", "location": 0.1}), (EAST, {"name": "A", "location": 0.9}), (north, {"name": "A"})
    zones, notes = zones_in(geojson(tmp_path / "a.geojson", *features))
    assert {name: zone.location for name, zone in zones.items()} == {"A": 0.1, "A (2)": 0.9} and "differ" in notes
    assert zones["A"].outline.area == pytest.approx(WEST.area + north.area)
    zones, notes = zones_in(geojson(tmp_path / "a.geojson", (WEST, {}), (EAST, {"name": "Zone 1"})))
    assert len(zones) == 2 and zones["Zone 1"].outline.equals(EAST) and "given numbers" in notes


@pytest.mark.parametrize("east", [-179.5, 180.5])
def test_a_zone_across_the_antimeridian(tmp_path, east):
    path = geojson(tmp_path / "a.geojson", (shapely.box(179.5, -17, east, -16), {"name": "A"}))
    zones, _ = zones_in(path, chart=Chart(centre=(180, -16.5), bounds=(179, -18, -179, -15)))
    assert zones["A"].outline.area == pytest.approx(1) and zones["A"].outline.contains(shapely.Point(179.9, -16.5))


def test_however_a_map_is_saved(tmp_path):
    text = json.dumps(json.loads(features_text([(WEST, {"name": "Ærø"})])), ensure_ascii=False)
    mark = placemark("Ærø", WEST)
    (tmp_path / "a.json").write_text(text, "utf-16")
    (tmp_path / "b.geojson").write_text(text, "cp1252")
    (tmp_path / "c.geojson.gz").write_bytes(gzip.compress(text.encode()))
    kml(tmp_path / "d.xml", mark, encoding="cp1252")
    kmz = zipped(tmp_path / "e.kmz", {"doc.kml": kml(tmp_path / "f.KML", mark).read_bytes(), "files/pin.png": "x"})
    zipped(tmp_path / "g.zip", {"port/e.kmz": kmz.read_bytes()})
    zipped(tmp_path / "h!.zip", {"port/a.geojson": text, "__MACOSX/port/._a.geojson": "x"})
    for path in tmp_path.iterdir():
        zones, notes = zones_in(path)
        assert list(zones) == ["Ærø"] and zones["Ærø"].outline.equals(WEST) and not notes, path


def test_docks_in_all_folders_and_drawn_as_piers(tmp_path):
    pier = shapely.LineString([(-123.4, 48.4), (-123.4, 48.402)])
    path = kml(
        tmp_path / "docks.kml",
        folder("South", placemark("South Pier", CHANNEL), placemark("", HARBOUR_ISLAND)),
        folder("North", placemark("North Pier", pier)),
    )
    with accounting() as account:
        docks = read_docks(*sources_in(path))
    assert [(dock.name, round(dock.lat, 4)) for dock in docks] == [("South Pier", 48.25), ("North Pier", 48.401)]
    assert account.notes() == ["docks.kml: 1 feature was left out (feature 2): no name."]
    assert recognise(path) == "docks"


@pytest.mark.parametrize("cells", [(HARBOUR, COAST), (COAST, HARBOUR)])
def test_the_most_detailed_cell_rules(cells):
    assert land(COAST).contains(CHANNEL)
    assert land(*cells).contains(HARBOUR_ISLAND) and not land(*cells).contains(CHANNEL)
    with accounting() as account:
        shoals = shapely.union_all(shoals_of(plan("shoreline", *cells, depth_m=10), CHART.bounds))
    assert shoals.contains(shapely.Point(-123.75, 48.35)) and not shoals.contains(shapely.Point(-123.75, 48.25))
    assert "US3XX01M.000: it has no contour at 10 m, so water of up to 50 m" in account.notes()[0]


def test_a_cell_that_is_shoal_throughout():
    shoals = shapely.union_all(shoals_of(plan("shoreline", HARBOUR, SHOAL, depth_m=10), CHART.bounds))
    assert shoals.area == pytest.approx(0.1 * 0.04 + 0.1 * 0.02)
    assert not land(SHOAL).contains(shapely.Point(-123.45, 48.29))


def test_archives_folders_and_odd_paths(tmp_path):
    odd = tmp_path / "charts! {new}; #2"
    odd.mkdir()
    for name in ("enc_exchange_set.zip", "shapefile_in_folder.zip"):
        shutil.unpack_archive(FAULTS / name, odd / name[:3])
        with accounting() as account:
            expected = land(FAULTS / name)
            assert land(Path(shutil.copy(FAULTS / name, odd))).equals(expected) and land(odd / name[:3]).equals(
                expected
            )
        assert not expected.is_empty and not account.notes()
        assert recognise(FAULTS / name) == recognise(odd / name[:3]) == "shoreline"
    assert land(FAULTS / "enc_exchange_set.zip").equals(land(HARBOUR))
    write_layer(tmp_path / "a.gpkg", WEST)
    assert land(Path(shutil.copy(tmp_path / "a.gpkg", odd))).equals(WEST)


def test_every_map_of_an_archive_and_every_layer(tmp_path):
    write_layer(tmp_path / "west.shp", WEST)
    files = {f"a/{file.name.upper()}": file.read_bytes() for file in tmp_path.iterdir()}
    write_layer(tmp_path / "east.gpkg", EAST, "islands")
    write_layer(tmp_path / "east.gpkg", shapely.box(-125, 47, -122, 49), "sea_area")
    files |= {"b/east.gpkg": (tmp_path / "east.gpkg").read_bytes(), "b/more.dxf": "0"}
    with accounting() as account:
        assert land(zipped(tmp_path / "all.zip", files)).equals(WEST | EAST)
    assert "'b/more.dxf'" in account.notes()[0] and "'sea_area'" in account.notes()[1]
    (tmp_path / "west.shx").unlink()
    with pytest.raises(InputError, match=r"\.shx file is missing"):
        land(tmp_path / "west.shp")


def test_lakes_and_islets_drawn_as_lines(tmp_path):
    rings = [(shapely.LineString(shapely.box(-size, -size, size, size).exterior), {}) for size in (3, 2, 1)]
    assert shapely.area(read_land(Source(geojson(tmp_path / "a.geojson", *rings))).polygons).sum() == 36 - 16 + 4
    path = geojson(tmp_path / "a.geojson", (shapely.box(10, 10, 50, 50), {}), rings[2], (CHANNEL, {"name": "Rock"}))
    with accounting() as account:
        assert shapely.area(read_land(Source(path)).polygons).sum() == 1600 + 4
    assert "'Rock'" in account.notes()[0]


@pytest.mark.parametrize(
    ("field", "depths"), [("depth", ("5", "30")), ("DEPTH", (-5, -30)), ("Depth_ft", (30, 60)), ("depth", (None, 30))]
)
def test_depths_as_text_elevations_feet_or_missing(tmp_path, field, depths):
    areas = zip((shapely.box(0, 0, 1, 1), shapely.box(2, 0, 4, 1)), ({field: depth} for depth in depths), strict=True)
    with accounting() as account:
        assert shapely.area(read_shoals(Source(geojson(tmp_path / "a.geojson", *areas)), 15)).sum() == 1
    assert bool(account.notes()) == (None in depths)
