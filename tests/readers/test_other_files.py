import pytest
import shapely

from simcore import InputError
from simcore.readers.geojson import features_text, read_polygons, read_zones
from simcore.readers.gshhg import land_within
from simcore.readers.record import read_record
from simcore.risk.incidents import IncidentSettings
from simcore.traffic.transits import Fleet

RECORD = (
    "What;Count;Years\nCollision;2;7,5\ngroundings;0;7,5\nAllisions;1;7,5\nTug propulsion;4;5\ntug "
    "steering;1;5\ntug nav aid;0;5\n"
)


def record_of(tmp_path, text):
    (tmp_path / "record.csv").write_text(text)
    return read_record(tmp_path / "record.csv", IncidentSettings(), Fleet())


def test_a_record(tmp_path):
    incidents, accidents = record_of(tmp_path, RECORD)
    assert (accidents.per_year("collisions"), accidents.per_year("groundings")) == (2 / 7.5, 0.5 / 7.5)
    assert incidents.tug.propulsion == 4 and incidents.tanker == IncidentSettings().tanker


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Collision;2", "Fires;2", "line 2: 'Fires' is not part"),
        ("Collision;2", "Collision;two", "line 2: Count is 'two'"),
        ("Collision;2", "Collision;", "line 2: Count is empty"),
        ("Collision;2", "Collision;-2", "line 2: the count must be 0 or more"),
        ("Allisions;1;7,5\n", "", "no row for allisions"),
        ("Allisions;1;7,5", "Allisions;1;9", "line 4: .*same 7.5 years"),
    ],
)
def test_a_faulty_record(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        record_of(tmp_path, RECORD.replace(old, new))


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_polygons, "{", "line 1: this is not GeoJSON"),
        (read_polygons, features_text([(shapely.box(5e5, 5e6, 6e5, 6e6), {})]), "feature 1: it is not in degrees"),
        (read_polygons, features_text([(shapely.LineString([(0, 0), (1, 1)]), {})]), "no polygons"),
        (read_zones, features_text([(shapely.box(0, 0, 1, 1), {"name": "A", "location": 3})]), "zone 'A'.*from 0 to 1"),
    ],
)
def test_faulty_geojson(tmp_path, read, text, cause):
    (tmp_path / "shapes.geojson").write_text(text)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "shapes.geojson")


@pytest.mark.parametrize(
    ("bounds", "dry", "wet"),
    [
        ((150.9, -34.2, 151.6, -33.6), (151.0, -33.9), (151.5, -33.9)),  # Sydney
        ((179, -17.5, -179, -16), (179.3, -16.55), (-179.3, -16.3)),  # Fiji, across the antimeridian
        ((-88.2, 41.5, -87, 42.3), (-87.8, 41.85), (-87.3, 42.0)),  # Chicago, on a lake
        ((-1, 50.5, 1, 51), (0.1, 50.9), (0.1, 50.6)),  # Across Greenwich
    ],
)
def test_the_worlds_shoreline(bounds, dry, wet):
    land = shapely.union_all(land_within(bounds))
    assert land.contains(shapely.Point(dry)) and not land.contains(shapely.Point(wet))
