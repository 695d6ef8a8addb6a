import json
import re
import shutil
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from maritime_gui.cli import main
from maritime_gui.installation import checks, libraries, trial
from maritime_gui.installation.checks import finding_of
from simcore.folders import ASSETS


def test_a_sound_installation_passes(qapp, capsys):
    assert main(["doctor", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["ok"] and {check["name"]: check["status"] for check in printed["checks"]} == dict.fromkeys(
        checks.CHECKS, "ok"
    )


@pytest.mark.parametrize(("name", "variable"), [("cache_folder", "SEAROOM_CACHE"), ("state_folder", "SEAROOM_STATE")])
def test_a_fault_gives_its_cure_and_the_status_and_the_rest_still_run(monkeypatch, tmp_path, capsys, name, variable):
    (tmp_path / "file").touch()
    monkeypatch.setenv(variable, str(tmp_path / "file" / "folder"))
    monkeypatch.setattr(checks, "CHECKS", {each: checks.CHECKS[each] for each in (name, "assets")})
    assert main(["doctor"]) == 1
    assert re.search(f"FAILED.*cannot be written.*\n +cure:.*{variable}.*\nok +assets", capsys.readouterr().out)


def test_a_wrong_answer_is_caught(monkeypatch):
    monkeypatch.setattr(trial, "_NMI_PER_DEGREE", 57)
    finding = finding_of("trial_run")
    assert finding.status == "failed" and "miles sailed" in finding.detail and "hours to shore" in finding.detail


def test_a_missing_asset_is_named(monkeypatch, tmp_path):
    shutil.copytree(ASSETS, tmp_path / "assets", ignore=shutil.ignore_patterns("tug_beta.csv"))
    monkeypatch.setattr("simcore.folders.ASSETS", tmp_path / "assets")
    finding = finding_of("assets")
    assert finding.detail.endswith("lacks published/tug_beta.csv.") and "reinstall" in finding.cure


def test_an_old_or_absent_library_is_named(monkeypatch):
    numpy = next(library for library in libraries.libraries() if library.name == "numpy")
    needs = [(Requirement("numpy>=999"), numpy), (Requirement("rich"), None)]
    monkeypatch.setattr(libraries, "requirements", lambda: needs)
    assert f"numpy>=999 ({numpy.version} is installed), rich (none is installed)" in finding_of("versions").detail


def test_a_broken_library_fails_but_an_absent_extra_does_not(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert finding_of("map_data").status == "failed" and "pyogrio" in finding_of("map_data").detail
    assert finding_of("cluster").status == "ok" and "dask[distributed]" in finding_of("cluster").detail


def test_no_encoder(monkeypatch, tmp_path):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "ffmpeg"))
    finding = finding_of("video")
    assert finding.status == "failed" and "IMAGEIO_FFMPEG_EXE" in finding.cure


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="other systems always have a display")
def test_a_server_needs_no_display(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.delenv("DISPLAY", raising=False)
    assert finding_of("display").status == "warning"


def test_no_page_installs_searoom_by_its_name():
    top = Path(__file__).parents[2]
    pages = [top / "README.md", *top.glob("docs/*.md"), *top.glob("packaging/*.md")]
    assert not [page for page in pages if re.search(r"pip install ['\"]?searoom", page.read_text(encoding="utf-8"))]
