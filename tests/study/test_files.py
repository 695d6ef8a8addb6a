import shutil
from pathlib import Path

import pytest
from builders import STRAIT

import simcore
from simcore import InputError, open_study, save_study
from simcore.counting.counter import Counter
from simcore.study import case_edits
from simcore.study.toml_text import parse_settings, settings_text
from simcore.traffic.measures import SpeedLimit
from simcore.workflow import cache


@pytest.fixture
def folder(strait_folder, tmp_path):
    return Path(shutil.copytree(strait_folder, tmp_path / "Størm sund"))


@pytest.mark.parametrize("name", ["salish-sea", None])
def test_edits_are_saved_with_the_comments_kept(folder, tmp_path, name):
    study = open_study(name or folder)
    limit = SpeedLimit(name='Slow "here"', limit_kn=8, area={"polygon": [(0, 0), (0.1, 0), (0, 0.1)]})
    settings, case = case_edits.with_new_measure(study.settings, study.settings.base, limit)
    settings, _ = case_edits.with_case_saved(settings, case, "Ærø")
    settings = settings.changed_at("drift.leeway_laden", 0.02).changed_at("accidents.fleet.min_dwt", 5)
    save_study(study.with_settings(settings), tmp_path / "copy")
    again = open_study(tmp_path / "copy")
    assert again.settings == settings
    assert all(line in again.text for line in study.text.splitlines() if "#" in line)
    without = settings.changed(accidents=None, cases=(settings.base.changed(measures=()),), measures=())
    assert open_study(save_study(again.with_settings(without)).folder).settings == without


def test_an_unchanged_study_saves_unchanged_and_any_study_from_nothing():
    study = open_study("salish-sea")
    assert settings_text(study.settings, study.text) == study.text.replace("format = 1", "format = 2")
    assert parse_settings(settings_text(study.settings), study.folder) == study.settings


def test_a_save_overwrites_no_one_elses_work(folder):
    with pytest.raises(InputError, match="read-only"):
        save_study(open_study("salish-sea"))
    with pytest.raises(InputError, match="not an empty folder"):
        save_study(open_study("salish-sea"), folder)
    study = open_study(folder)
    (folder / "study.toml").write_text(STRAIT + "# By hand.\n")
    with pytest.raises(InputError, match="changed since it was opened"):
        save_study(study)


def test_a_failed_save_leaves_the_study_whole(folder, monkeypatch):
    def disk_full(path, data):
        path.write_text("format =")
        raise OSError(28, "No space left on device")

    study = open_study(folder)
    monkeypatch.setattr(Path, "write_bytes", disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_study(study.with_settings(study.settings.changed(seed=9)))
    assert open_study(folder) == study and len(list(folder.iterdir())) == 3


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 99", "format is 99.*Upgrade"),
        ("days = 20", "days = = 20", "line 8"),
        ("days = 20", "dais = 20", "period.dais: no such key"),
        ("speed_kn = 13", "speed_kn = -1", r"streams\['Crude'\].speed_kn: .*not -1"),
        ('kind = "escorts"', 'kind = "escorts"\nnumber = 3', r"measures\['Escorts'\].number"),
        ('"atb"]', '"atv"]', "'atv' is no vessel type"),
        ('["One-way", "Hulls"]', '["Oneway"]', "case 'no escorts' names the measure 'Oneway'"),
        ('route = ["crossing"]', 'route = ["crosing"]', "names the route 'crosing'"),
        ('"land.geojson"', '"../land.geojson"', "lies outside the study"),
        ('"land.geojson"', '"lnad.geojson"', "lnad.geojson: there is no such file"),
    ],
)
def test_a_faulty_study_names_the_place(folder, old, new, cause):
    (folder / "study.toml").write_text(STRAIT.replace(old, new))
    with pytest.raises(InputError, match=cause):
        simcore.run(folder)


def test_the_cache_is_used_checked_and_survives_damage(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    replays, run = [], Counter.run
    monkeypatch.setattr(Counter, "run", lambda *arguments: replays.append(1) or run(*arguments))
    first = simcore.run(folder).summary()
    assert simcore.run(folder).summary() == first and len(replays) == 1
    (stored,) = (tmp_path / "replays").iterdir()
    data = bytearray(stored.read_bytes())
    data[len(data) // 2] ^= 1
    stored.write_bytes(data)
    assert simcore.run(folder).summary() == first and len(replays) == 2
    land = folder / "land.geojson"
    land.write_text(land.read_text().replace("0.35", "0.3"))
    assert simcore.run(folder).summary() != first
    assert simcore.run(folder, seed=2).summary()["vessel_minutes"] != first["vessel_minutes"]


def test_the_doubts_of_format_1_are_kept_as_warnings(strait, tmp_path):
    save_study(strait.study, folder := tmp_path / "copy")
    with (folder / "study.toml").open("a") as file:
        file.write('\n[[coefficients]]\nmodel = "tanker"\nincident = "steering"\ndoubts = ["Too few."]\nbeta = {}\n')
    save_study(open_study(folder))
    assert open_study(folder).settings.coefficients[0].warnings == ("Too few.",)
