import json
import subprocess
import sys
from datetime import timedelta

import pytest
from builders import START, ais_rows, write_ais
from frozen import frozen_study

import simcore
from maritime_gui.cli import main
from maritime_gui.installation.desktop import NoDisplay
from simcore.counting.scenarios import ACCIDENTS
from simcore.workflow.workflow import Workflow


@pytest.fixture
def searoom(capsys):
    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        out, error = capsys.readouterr()
        assert not (status and out)
        return error if status else json.loads(out) if "--json" in words else out

    return run


def test_run_and_compare_give_the_same_figures(searoom, strait_folder):
    cases = searoom("compare", strait_folder, "--json")["cases"]
    assert [case["name"] for case in cases] == ["base", "no escorts", "nothing"]
    run = searoom("run", strait_folder, "--case", "nothing", "--threads", 1, "--no-cache", "--json")
    assert run == cases[2]
    for key in ("scenarios", "accidents_per_year", "calibration_fleet_accidents_per_year", "outflow_m3_per_year"):
        assert tuple(run[key]) == ACCIDENTS
    assert run["total_outflow_m3_per_year"] == pytest.approx(sum(run["outflow_m3_per_year"].values()))
    assert run["vessel_minutes"] > run["focus_minutes"] > 0
    assert "traffic is modelled" in searoom("run", strait_folder)
    assert "% of Today's port" in searoom("compare", strait_folder, "--case", "nothing")


def test_days_shorten_or_extend_a_modelled_study(searoom, strait_folder):
    short, long = (searoom("run", strait_folder, "--days", days, "--json") for days in (10, 400))
    assert long["vessel_minutes"] / short["vessel_minutes"] == pytest.approx(40, rel=0.15)


def test_from_ais_to_outflow(searoom, tmp_path):
    made = searoom("new", tmp_path / "s", "--ais", write_ais(tmp_path / "a.csv"), "--json")
    expected = {"rows_read": 62, "rows_kept": 62, "dropped": {}, "vessels": 2, "transits": 2}
    assert (
        made.items() >= {**expected, "start": "2024-03-20T00:00:00+00:00", "end": "2024-03-20T01:00:00+00:00"}.items()
    )
    run = searoom("run", tmp_path / "s", "--json")
    assert (run["vessel_minutes"], run["focus_minutes"], run["scenarios"]["powered_grounding"]) == (120, 60, 60)
    assert run["scenarios"]["collision"] > 15 and run["total_outflow_m3_per_year"] > 0 and run["relative_only"]
    assert all(words in " ".join(run["notes"]) for words in ("No weather", "NOAA", "no record", "short sample"))
    assert "5 days were asked for" in searoom("run", tmp_path / "s", "--days", 5)


def test_a_study_across_the_antimeridian(searoom, tmp_path):
    searoom("new", tmp_path / "s", "--ais", write_ais(tmp_path / "a.csv", ais_rows(lon=179.85, lat=51.2)))
    run = searoom("run", tmp_path / "s", "--json")
    assert run["focus_minutes"] == 60 and run["scenarios"]["collision"] > 15


def test_a_file_without_focus_vessels_says_what_it_has(searoom, tmp_path):
    printed = searoom("new", tmp_path / "s", "--ais", write_ais(tmp_path / "a.csv", ais_rows()[1::2]))
    assert "passenger_ship (1)" in printed and "--focus" in printed
    run = searoom("run", tmp_path / "s", "--json")
    assert (run["vessel_minutes"], run["total_outflow_m3_per_year"]) == (60, 0)
    searoom("new", tmp_path / "t", "--from", tmp_path / "s", "--focus", "Passenger")
    assert searoom("run", tmp_path / "t", "--json")["focus_minutes"] == 60


def test_a_gap_in_the_data_is_not_quiet_water(searoom, tmp_path):
    rows = [row for hours in (0, 1.5, 3, 4.5) for row in ais_rows(START + timedelta(hours=hours))]
    later = [row for hours in (0, 1.5, 3, 4.5) for row in ais_rows(START + timedelta(days=9, hours=hours))]
    searoom("new", tmp_path / "s", "--ais", write_ais(tmp_path / "a.csv", rows + later))
    assert searoom("run", tmp_path / "s", "--json")["days"] == pytest.approx(11 / 24, abs=0.01)


def test_another_study_takes_this_ones_constants(searoom, strait_folder, tmp_path):
    study = simcore.open_study(strait_folder)
    streams = tuple(s.changed(calls_per_year=2 * s.calls_per_year) for s in study.settings.streams)
    simcore.save_study(study.with_settings(study.settings.changed(streams=streams)), tmp_path / "busier")
    own, busier = searoom("compare", strait_folder, "--with", tmp_path / "busier", "--json")["cases"]
    assert busier["constants"] == own["constants"]
    assert busier["calibration_fleet_accidents_per_year"]["allision"] > 0.15
    assert "beyond the chart" in searoom("compare", strait_folder, "--with", elsewhere(searoom, tmp_path), status=2)


def elsewhere(searoom, tmp_path):
    searoom("new", tmp_path / "far", "--ais", write_ais(tmp_path / "a.csv"))
    return tmp_path / "far"


def test_mistakes_exit_with_2_and_leave_nothing(searoom, tmp_path, strait_folder):
    ais, folder = write_ais(tmp_path / "a.csv"), tmp_path / "s"
    assert "no study is there" in searoom("run", folder, status=2)
    assert "Its cases are base" in searoom("run", strait_folder, "--case", "x", status=2)
    assert "number of days" in searoom("run", strait_folder, "--days", 0, status=2)
    assert "no such file" in searoom("new", folder, "--ais", tmp_path / "b.csv", status=2)
    assert "no time zone" in searoom("new", folder, "--ais", ais, "--timezone", "Mars", status=2)
    assert "no vessel type" in searoom("new", folder, "--ais", ais, "--focus", "submarine", status=2)
    assert "outside the bounds: 62" in searoom("new", folder, "--ais", ais, "--bounds", -1, 0, 1, 1, status=2)
    assert "not an empty folder" in searoom("new", tmp_path, "--ais", ais, status=2)
    assert "--bounds" in searoom("new", folder, "--ais", write_ais(ais, ais_rows() + ais_rows(lat=20)), status=2)
    assert list(tmp_path.iterdir()) == [ais]


def test_help_loads_nothing_heavy_and_the_models_no_qt():
    script = (
        "import sys, simcore, maritime_gui.cli; assert 'numpy' not in sys.modules;"
        "[getattr(simcore, name) for name in simcore.__all__]; assert 'PySide6' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_kitimat(searoom, sample, tmp_path):
    ais = sample("ais/kitimat_2018.csv.gz")
    made = searoom(
        "new", tmp_path / "k", "--ais", ais, "--timezone", "America/Vancouver", "--focus", "tanker,tug", "--json"
    )
    assert made["rows_read"] == 259_727 == made["rows_kept"] + sum(made["dropped"].values())
    assert made["start"] == "2018-07-01T07:00:00+00:00"
    assert all(searoom("run", tmp_path / "k", "--json")["scenarios"].values())


@pytest.mark.parametrize(
    "name", ["salish_2022_25min.csv", "haro_2015_hour.csv", "new_york_2020_hour.csv", "sfbay_2020_day.csv"]
)
def test_other_real_files(searoom, sample, tmp_path, name):
    made = searoom("new", tmp_path / "s", "--ais", sample(f"ais/{name}"), "--json")
    assert made["rows_kept"] > 0.9 * made["rows_read"]
    assert searoom("run", tmp_path / "s", "--json")["vessel_minutes"] > 0


def test_the_methods_the_grid_and_the_geometry(strait_folder, tmp_path, capsys):
    def printed(*words):
        assert main([words[0], str(strait_folder), *words[1:], "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    published, refined = printed("run"), printed("run", "--method", "refined", "--grid", str(tmp_path / "g.geojson"))
    assert (published["method"], refined["method"], refined["calibrated_to"]) == ("published", "refined", "record")
    assert refined["total_outflow_m3_per_year"] < published["total_outflow_m3_per_year"]
    assert {"name", "lon", "lat", "share"} <= set(refined["hot_spots"][0])
    cells = json.loads((tmp_path / "g.geojson").read_text(encoding="utf-8"))["features"]
    assert sum(cell["properties"]["outflow_m3_per_year"] for cell in cells) == pytest.approx(
        refined["total_outflow_m3_per_year"]
    )
    one_way, two_way = printed("geometric"), printed("geometric", "--case", "nothing", "--beside-replay")
    assert list(one_way["candidates_per_year"]) == [
        "head_on",
        "overtaking",
        "crossing",
        "powered_grounding",
        "allision",
    ]
    assert two_way["accidents_per_year"]["head_on"] == pytest.approx(
        0.5e-4 * two_way["candidates_per_year"]["head_on"], rel=0.05
    )
    assert one_way["candidates_per_year"]["overtaking"] <= two_way["candidates_per_year"]["overtaking"] * 1.5
    assert (
        main(["geometric", str(strait_folder), "--beside-replay"]) == 0 and "second opinion" in capsys.readouterr().out
    )


def test_a_second_run_prints_what_was_kept_until_the_study_changes(searoom, tmp_path, monkeypatch):
    folder = frozen_study("oil", tmp_path / "s", 2)
    first = searoom("run", folder)
    with monkeypatch.context() as patch:
        patch.setattr(Workflow, "result", None)
        assert searoom("run", folder) == first
    toml = folder / "study.toml"
    toml.write_text(toml.read_text("utf-8").replace("groundings = 2.0", "groundings = 5.0"), "utf-8")
    assert first != searoom("run", folder) == searoom("run", folder, "--no-cache")


def test_without_a_display_the_study_runs_in_the_terminal(searoom, strait_folder, tmp_path, monkeypatch, qapp):
    def no_display():
        raise NoDisplay("There is no display.", "")

    monkeypatch.setattr("maritime_gui.cli.window.require_desktop", no_display)
    monkeypatch.chdir(tmp_path)
    (mine := tmp_path / f"{strait_folder.name}-risk.png").write_text("mine")
    assert "-risk-2.png" in searoom(strait_folder) and mine.read_text() == "mine"
    assert next(tmp_path.glob("*-2.png")).read_bytes().startswith(b"\x89PNG")
