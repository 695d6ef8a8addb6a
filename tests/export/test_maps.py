import json
from dataclasses import replace

import numpy as np
import polars as pl
import pyogrio
import pyproj
import pytest
import shapely
from builders import START, ship, traffic_of

from simcore.analysis.gis import map_layers, write_geojson, write_geopackage
from simcore.analysis.scenario_records import write_records
from simcore.traffic.differences import next_divergence
from simcore.waterway.projection import Projection


def test_the_geopackage_lies_where_the_study_does_and_adds_up(findings, tmp_path):
    result = findings.results[3]
    write_geopackage(map_layers(result), tmp_path / "map.gpkg")
    for layer in ("grid", "zones"):
        about, _, shapes, columns = pyogrio.raw.read(tmp_path / "map.gpkg", layer=layer)
        shapes, columns = shapely.from_wkb(shapes), dict(zip(about["fields"], columns, strict=True))
        assert about["crs"] == "EPSG:4326" and set(columns["case"]) == {"Ærø"} and columns["modelled_traffic"].all()
        if layer == "grid":
            assert columns["outflow_m3_per_year"].sum() == pytest.approx(result.total_outflow_m3_per_year)
            assert pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapes[0])[0] == pytest.approx(926**2, rel=1e-3)
            # The Refinery's berth, as the study gives it.
            assert shapes[columns["allisions_per_year"].argmax()].distance(shapely.Point(0.25, 0.032)) < 0.02
            in_narrows = columns["accidents_per_year"][columns["zone"] == "Narrows"].sum()
    assert shapes[0].bounds == pytest.approx((-0.15, -0.1, 0.1, 0.1), abs=1e-6)
    assert columns["accidents_per_year"][0] == pytest.approx(in_narrows)


def test_geojson_is_cut_at_the_antimeridian(findings, tmp_path):
    replay = findings.base.replay
    moved = replace(replay, geography=replace(replay.geography, projection=Projection(179.997, -17)))
    for layer in map_layers(replace(findings.base, replay=moved)):
        write_geojson(layer, tmp_path / "map.geojson")
        features = json.loads((tmp_path / "map.geojson").read_text())["features"]
        parts = shapely.get_parts([shapely.geometry.shape(feature["geometry"]) for feature in features])
        west, _, east, _ = shapely.bounds(parts).T
        assert (west.min(), east.max()) == (-180, 180) and (east - west).max() < 1 and len(parts) > len(features)
        assert shapely.is_ccw(shapely.get_exterior_ring(parts)).all()


def test_the_records_add_up_to_the_result(findings, tmp_path):
    write_records(findings.base, tmp_path / "records.parquet")
    records, summary = pl.read_parquet(tmp_path / "records.parquet"), findings.base.summary()
    for (accident,), own in records.group_by("accident"):
        assert len(own) == summary["scenarios"][accident]
        assert own["accidents_per_year"].sum() == pytest.approx(summary["accidents_per_year"][accident])
        assert own["outflow_m3_per_year"].sum() == pytest.approx(summary["outflow_m3_per_year"][accident])
    assert any(name.startswith("=1+1") for name in records["other_vessel"].drop_nulls())
    assert 0 <= (records["time"].min() - START).days <= (records["time"].max() - START).days == 3
    assert -0.41 < records["lon"].min() < records["lon"].max() < 0.26


def test_two_cases_part_where_a_vessel_is_held():
    bystander = ship([(0, 5, 5), (600, 9, 9)])
    free = traffic_of(bystander, ship([(100, 0, 0), (160, 12, 0)]))
    held = traffic_of(bystander, ship([(100, 0, 0), (130, 6, 0), (150, 6, 0), (180, 12, 0)]))
    for cases in ((free, held), (held, free)):
        assert np.allclose(next_divergence(*cases, after=0), (131, 6.1, 0), atol=0.11)
        assert next_divergence(*cases, after=140) is None
    assert next_divergence(free, free, after=0) is None
    assert next_divergence(traffic_of(bystander), free, after=0) == (100, 0, 0)
