"""A chart that is wrong is said to be so, first; and each cure that is named does cure."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from swapped_chart import ais_off_panama, swapped_study

from maritime_gui.cli import main
from maritime_gui.export.report.summary import summary as report_summary
from simcore import new_study, open_study
from simcore.analysis.findings import findings_of
from simcore.importing.data_edits import with_land
from simcore.readers.geojson import write_polygons
from simcore.risk.result import CHART_FAULT
from simcore.study.study import bundled_studies
from simcore.workflow.chart_check import check_chart
from simcore.workflow.running import workflow_for


def printed(capsys, *words):
    assert main(list(map(str, words))) == 0
    return capsys.readouterr().out


def stays_and_docks(folder):
    workflow = workflow_for(folder)
    traffic = workflow.stored_traffic()
    order = np.lexsort((traffic.start, traffic.transits["ship"]))
    flags = traffic.transits[["anchored", "from_dock", "to_dock"]][order].tolist()
    return flags, traffic.start[order].round().tolist(), len(workflow.geography().places)


def test_ships_off_panama_are_on_water(tmp_path, capsys):
    ais = Path(__file__).parents[1] / "data" / "faults" / "panama.csv"
    assert new_study(tmp_path / "study", ais).summary["chart_fault"] is None
    assert not any("land" in note for note in json.loads(printed(capsys, "run", tmp_path / "study", "--json"))["notes"])


def test_a_swapped_chart_is_told_first_and_cut_again(tmp_path, capsys):
    swapped, sound = swapped_study(tmp_path), new_study(tmp_path / "sound", ais_off_panama(tmp_path)).study.folder
    assert stays_and_docks(swapped) != stays_and_docks(sound)
    text = printed(capsys, "run", swapped)
    assert text.startswith(f"{CHART_FAULT}sea and land are swapped") and text.count(CHART_FAULT) == 1
    summary = json.loads(printed(capsys, "run", swapped, "--json"))
    assert "searoom chart STUDY" in summary["chart_fault"] and summary["notes"][0] == summary["chart_fault"]
    assert CHART_FAULT in printed(capsys, "compare", sound, "--with", swapped)
    assert printed(capsys, "new", tmp_path / "copy", "--from", swapped).startswith(CHART_FAULT)
    _, first_paragraph, *_ = report_summary(findings_of(workflow_for(swapped)))
    assert first_paragraph.text == summary["chart_fault"]

    assert "became anchorages: 1." in printed(capsys, "chart", swapped)
    assert stays_and_docks(swapped) == stays_and_docks(sound) and (swapped / "land.geojson").exists()
    mended, right = (json.loads(printed(capsys, "run", folder, "--json")) for folder in (swapped, sound))
    assert mended["accidents_per_year"] == pytest.approx(right["accidents_per_year"], rel=1e-3)
    assert CHART_FAULT not in mended["notes"][0] and right["accidents_per_year"]["powered_grounding"] > 0


def test_a_swapped_chart_that_the_user_has_drawn_on(tmp_path):
    study = open_study(swapped_study(tmp_path))
    workflow = workflow_for(replace(study, drafts=tmp_path / "drafts"))
    edited = workflow.for_settings(with_land(workflow, shapely.box(-79.3, 8.3, -79.2, 8.4), is_land=False))
    assert edited.chart_check().is_miscut and edited.result(study.settings.base).marks[0] == "Chart at fault"


def test_land_that_went_missing_is_found_though_no_ship_is_on_land(tmp_path, capsys):
    folder = swapped_study(tmp_path, is_all_water=True)
    assert workflow_for(folder).chart_check().is_miscut
    assert "calls at a dock: 1." in printed(capsys, "chart", folder)
    assert stays_and_docks(folder) == stays_and_docks(new_study(tmp_path / "b", ais_off_panama(tmp_path)).study.folder)


def test_a_river_that_the_shoreline_lacks(tmp_path, capsys):
    rows = [f"211000001,2023-06-14 00:{minute:02}:00,{50 + minute / 400},7.6,80,110" for minute in range(60)]
    (tmp_path / "ais.csv").write_text("\n".join(["MMSI,Time,LAT,LON,VesselType,Length", *rows]))
    text = printed(capsys, "new", tmp_path / "study", "--ais", tmp_path / "ais.csv")
    assert text.startswith(f"{CHART_FAULT}100% of the miles sailed lie on charted land, as at latitude 50.07")
    assert "--shoreline FILE" in text and not workflow_for(tmp_path / "study").chart_check().is_miscut
    write_polygons(shapely.box([7, 7.61], 49, [7.59, 8], 51), tmp_path / "banks.geojson")
    cured = printed(capsys, "chart", tmp_path / "study", "--shoreline", tmp_path / "banks.geojson", "--json")
    assert json.loads(cured)["chart_fault"] is None
    assert open_study(tmp_path / "study").settings.credits[0] == "Shoreline: banks.geojson"


@pytest.mark.parametrize("name", bundled_studies())
def test_the_bundled_charts_are_sound(name):
    workflow = workflow_for(name)
    assert not check_chart(workflow.study.settings, workflow.geography().land, workflow.stored_traffic()).fault
