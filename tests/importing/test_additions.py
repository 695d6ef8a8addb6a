"""Depths in every layout, accidents, structures and a base map, added to a small generated study."""

import json
from datetime import timedelta

import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.shutil
from builders import START, ais_rows, write_ais
from rasterio.transform import from_origin

from maritime_gui.cli import main
from simcore import InputError, new_study
from simcore.analysis.hindcast import hindcast
from simcore.importing.api import added_files, copied_study
from simcore.readers.accidents import RecordedAccident, read_accidents
from simcore.readers.options import InputFile
from simcore.readers.recognise import recognise
from simcore.workflow.running import workflow_for

WEST, NORTH, STEP, COLUMNS, ROWS = -123.75, 48.45, 0.004, 150, 100
LON, LAT = np.meshgrid(WEST + STEP * (np.arange(COLUMNS) + 0.5), NORTH - STEP * (np.arange(ROWS) + 0.5))


def depth_at(lon, lat):
    """Generated: a slope, with a bank just north of the tanker's track."""
    return (60 + 100 * (lon + 123.45)) * (
        1 - 0.93 * np.exp(-(((lon + 123.4) / 0.03) ** 2) - ((lat - 48.275) / 0.012) ** 2)
    )


def write_raster(path, values, crs="EPSG:4326", transform=None, driver="GTiff"):
    values = values if values.ndim == 3 else values[None].astype(np.float32)
    form = {"width": values.shape[2], "height": values.shape[1], "count": len(values), "dtype": values.dtype}
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff", crs=crs, transform=transform or from_origin(WEST, NORTH, STEP, STEP), **form
        ) as raster:
            raster.write(values)
        with memory.open() as raster:
            rasterio.shutil.copy(raster, path, driver=driver)
    return path


def in_utm(path, driver="GTiff"):
    x, y = np.meshgrid(445_000 + 300 * (np.arange(150) + 0.5), 5_360_000 - 300 * (np.arange(100) + 0.5))
    lon, lat = pyproj.Transformer.from_crs(32610, 4326, always_xy=True).transform(x, y)
    return write_raster(path, depth_at(lon, lat), "EPSG:32610", from_origin(445_000, 5_360_000, 300, 300), driver)


def as_table(path, header, factor=1.0, separator=","):
    rows = np.column_stack([LON.ravel(), LAT.ravel(), factor * depth_at(LON, LAT).ravel()])
    np.savetxt(path, rows, "%.4f", separator, header=header, comments="")
    return path


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    folder = tmp_path_factory.mktemp("port")
    rows = [row for hour in range(0, 12, 2) for row in ais_rows(START + timedelta(hours=hour))]
    rows = [[f"36600{n // 62}0{row[0][-2:]}", *row[1:]] for n, row in enumerate(rows)]
    return new_study(folder / "port", write_ais(folder / "ais.csv", rows), slack_water=True).study.folder


def with_added(port, tmp_path, how=None, **files):
    return workflow_for(copied_study(tmp_path / "copy", port, added=added_files(files, **how or {})).study, cache=False)


def depths_found(workflow, lon=(-123.5, -123.4, -123.33), lat=(48.25, 48.3, 48.22)):
    geography = workflow.geography()
    return geography.depths.at(*geography.projection.to_xy(np.array(lon), np.array(lat))), depth_at(
        np.array(lon), np.array(lat)
    )


LAYOUTS = {
    "GeoTIFF": lambda folder: write_raster(folder / "d.tif", depth_at(LON, LAT)),
    "heights in netCDF": lambda folder: write_raster(folder / "d.nc", -depth_at(LON, LAT), driver="netCDF"),
    "UTM": lambda folder: in_utm(folder / "d.tif"),
    "ESRI grid": lambda folder: in_utm(folder / "d.asc", "AAIGrid"),
    "table": lambda folder: as_table(folder / "d.csv", "lon,lat,depth"),
    "table in feet": lambda folder: as_table(folder / "d.csv", "Longitude;Latitude;Depth (ft)", 1 / 0.3048, ";"),
    "bare xyz": lambda folder: as_table(folder / "d.xyz", "", -1, " "),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_depths(port, tmp_path, layout):
    path = LAYOUTS[layout](tmp_path)
    assert recognise(path) == "bathymetry"
    found, expected = depths_found(with_added(port, tmp_path, bathymetry=path))
    assert found == pytest.approx(expected, rel=0.03)


def test_a_bank_draws_the_groundings_and_the_finer_source_wins(port, tmp_path):
    fine = write_raster(
        tmp_path / "fine.tif", np.full((40, 40), 33.0), transform=from_origin(-123.52, 48.27, 0.001, 0.001)
    )
    workflow = with_added(port, tmp_path, bathymetry=[fine, LAYOUTS["GeoTIFF"](tmp_path)])
    found, expected = depths_found(workflow)
    assert found == pytest.approx([33, *expected[1:]], rel=0.03)
    result = workflow.result(workflow.study.settings.base)
    ends = result.replay.scenarios.landfalls_of("powered_grounding")[result.frequency["powered_grounding"].argmax()]
    assert result.replay.geography.projection.to_lonlat(float(ends["x"]), float(ends["y"])) == pytest.approx(
        (-123.41, 48.272), abs=0.015
    )


def test_what_a_file_leaves_in_doubt_is_asked_and_the_answer_cures(port, tmp_path):
    mixed = write_raster(tmp_path / "mixed.tif", depth_at(LON, LAT) * np.where(LON > -123.45, -1, 1))
    with pytest.raises(InputError, match=r"mixed\.tif.*--depth-sign"):
        with_added(port, tmp_path, bathymetry=mixed)
    assert not (tmp_path / "copy").exists()
    found, expected = depths_found(with_added(port, tmp_path, {"depth_sign": "down"}, bathymetry=mixed))
    assert found[0] == pytest.approx(expected[0], rel=0.03)


def test_centimetres_are_not_taken_for_metres(port, tmp_path):
    path = write_raster(tmp_path / "d.tif", -100 * depth_at(LON, LAT))
    with pytest.raises(InputError, match="--depth-unit"):
        with_added(port, tmp_path, bathymetry=path)
    found, expected = depths_found(with_added(port, tmp_path, {"depth_unit": "cm"}, bathymetry=path))
    assert found == pytest.approx(expected, rel=0.03)


def test_a_column_of_accidents_may_be_left_out_and_a_bad_date_is_quoted_as_written(tmp_path):
    (table := tmp_path / "events.csv").write_text("Date,Type,Latitude,Longitude\nlast May,Grounding,48.27,-123.41\n")
    with pytest.raises(InputError, match="line 2: 'last May' is no date"):
        read_accidents(InputFile(table, "accidents"))
    [accident] = read_accidents(InputFile(table, "accidents", columns={"time": ""}))
    assert (accident.kind, accident.lat, accident.day) == ("grounding", 48.27, None)


def test_a_table_of_accidents_fills_the_record_and_too_few_get_no_score(port, tmp_path, capsys):
    rows = [
        "2011-03-01,Grounding,48.2712,-123.4111,Tanker",
        "2015-07-21,STRANDING,48.2731,-123.4052,oil tanker",
        "2016-01-09,Collision,48.2513,-123.4407,Tanker",
        "2017-01-09,Grounding,48.2713,-123.4107,Fishing",
        "2018-02-11,Fire,48.2513,-123.4407,Tanker",
        "2020-12-30,Grounding,40.1234,-70.1234,Tanker",
    ]
    (table := tmp_path / "events.csv").write_text(
        "\n".join(["Date,Type of accident,Latitude,Longitude,Ship type", *rows])
    )
    assert recognise(table) == "accidents"
    record = with_added(port, tmp_path, accidents=table).study.settings.accidents
    assert (record.years, record.groundings, record.collisions) == (10, 2, 1)
    assert main(["hindcast", str(port), "--accidents", str(table), "--json"]) == 0
    grounding = json.loads(capsys.readouterr().out)["grounding"]
    assert (grounding["accidents"], grounding["skill"], grounding["traffic_skill"]) == (2, None, None)
    assert main(["hindcast", str(port)]) == 2 and "--accidents" in capsys.readouterr().err


def test_the_hindcast_finds_groundings_on_a_bank_that_traffic_alone_misses(port, tmp_path):
    workflow = with_added(port, tmp_path, bathymetry=LAYOUTS["GeoTIFF"](tmp_path))
    on_bank = [RecordedAccident("grounding", -123.413 + 0.0003 * n, 48.2713) for n in range(9)]
    elsewhere = [RecordedAccident("grounding", -123.55 + 0.01 * n, 48.2213) for n in range(3)]
    score = hindcast(workflow, on_bank + elsewhere).scores["grounding"]
    assert (score.count, score.skill, score.traffic_skill) == (12, 0.75, 0)
    assert score.interval(score.is_hit) == pytest.approx([0.51, 0.90], abs=0.01) and score.chance_model_is_better > 0.99


def test_standing_and_planned_structures_and_a_base_map(port, tmp_path):
    (table := tmp_path / "turbines.csv").write_text(
        "name,lat,lon,diameter_m,status\nBeacon,48.256,-123.45,20,built\n=T1,48.244,-123.42,9,planned\n"
    )
    picture = write_raster(
        tmp_path / "aerial.tif", np.stack([np.full((ROWS, COLUMNS), n, np.uint8) for n in (200, 30, 90)])
    )
    assert (recognise(table), recognise(picture)) == ("structures", "basemap")
    workflow = with_added(port, tmp_path, structures=table, basemap=picture)
    base, planned = (workflow.result(case).strikes for case in workflow.study.settings.cases)
    assert list(base) == ["Beacon"] and set(planned) == {"Beacon", "=T1"} and planned["=T1"].per_year > 0
    rgba = workflow.geography().basemap.rgba
    assert rgba[rgba.shape[0] // 2, rgba.shape[1] // 2].tolist() == [200, 30, 90, 255]


def test_one_ais_file_gives_a_port_its_clock_towns_and_currents(tmp_path, capsys):
    ais = write_ais(tmp_path / "ais.csv", ais_rows(lat=48.2))
    assert main(["new", str(tmp_path / "s"), "--ais", str(ais), "--timezone", "auto", "--json"]) == 0
    summary, workflow = json.loads(capsys.readouterr().out), workflow_for(tmp_path / "s", cache=False)
    assert summary["timezone"] == "America/Los_Angeles" and summary["start"].startswith(f"{START:%Y-%m-%dT%H:%M}")
    assert "Port Angeles" in [place.name for place in workflow.geography().places]
    assert workflow.result(workflow.study.settings.base).replay.scenarios.moments["current_kn"].max() > 0.1
