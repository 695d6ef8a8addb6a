"""What goes wrong around a study: the process, the disk, the folder and the machine."""

import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
import shapely
from builders import ais_rows, write_ais
from frozen import frozen_study

import simcore
from maritime_gui.cli import main
from maritime_gui.installation import error_log
from simcore import InputError, open_study, save_study
from simcore.analysis.traffic_summary import summarise
from simcore.importing.data_edits import with_zone, without_transit
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK, elicitation_of
from simcore.study.recovery import unsaved_in
from simcore.waterway.zones import Zone
from simcore.workflow import cache
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs fork, links and limits on files")


@pytest.fixture
def folder(tmp_path):
    return frozen_study("oil", tmp_path / "study")


def contents(folder):
    study = open_study(folder)
    return study.settings, [study.path_of(name).read_bytes() for name in study.settings.data_files]


def figures(folder):
    return simcore.run(folder, cache=False).summary()


def edited(folder, drafts):
    """With three new data files that replace old ones."""
    workflow = Workflow(replace(open_study(folder), drafts=drafts), StageCache())
    workflow = workflow.for_settings(without_transit(workflow, 0))
    zone = Zone(f"Zone {len(workflow.geography().zones)}", 0.3, shapely.box(-0.3, -0.1, -0.2, 0.1))
    return workflow.study.with_settings(with_zone(workflow, None, zone))


def test_the_oil_study_of_format_1_opens_whole(folder):
    study = open_study(folder)
    settings, workflow = study.settings, Workflow(study, StageCache())
    assert "Generated" in settings.description and settings.drift.leeway_laden == 0.025
    assert len(settings.measures) == 8 and settings.costs.per_year["Escorts"] == 2e6
    assert settings.occurrences.rows[-1] == (2022, 40, 4, 1) and settings.scenes[1].beside == "rules"
    assert [(own.model, own.incident) for own in settings.coefficients] == [("tanker", "propulsion")]
    (panel,) = elicitation_of(study).sources.values()
    assert panel.is_generated and len(panel.answers) == 3
    assert [zone.name for zone in workflow.geography().zones] == ["Narrows", "Harbour"]
    assert len(set(workflow.stored_traffic().transits["ship"])) == 6 + 14 + 1 and summarise(workflow)


@pytest.mark.parametrize(("kind", "cases", "record"), [("oil", 3, 4 / 10), ("ferry", 4, 2 / 11)])
def test_a_study_of_format_1_runs_and_saves_again(tmp_path, kind, cases, record):
    folder = frozen_study(kind, tmp_path / "study")
    study, totals = open_study(folder), [each.summary()["accidents_per_year"] for each in simcore.compare(folder)]
    assert sum(totals[0].values()) == pytest.approx(record) and len({str(each) for each in totals}) == cases
    assert save_study(study).text == study.text.replace("format = 1", "format = 2")
    study = open_study(folder)
    assert contents(save_study(study, tmp_path / "copy").folder) == contents(folder)
    assert contents(save_study(replace(study, text=""), tmp_path / "afresh").folder) == contents(folder)


def is_killed_at(step, save):
    """Saves in a process that is killed after its n-th call that changes a file."""
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGKILL)
        return status != 0
    steps, calls = itertools.count(), ("write", "sendfile", "replace", "rename", "unlink")

    def count(frame, event, function):
        if event == "c_return" and function.__name__ in calls and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    try:
        sys.setprofile(count)
        save()
        os._exit(0)
    finally:
        os._exit(1)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("place", ["study", "empty folder"])
def test_killed_during_a_save_the_old_or_the_new_study_opens_whole(tmp_path, place, monkeypatch):
    folder, target = frozen_study("oil", tmp_path / "study"), tmp_path / place
    save_study(edited(folder, tmp_path / "first drafts"))
    study, original = edited(folder, tmp_path / "drafts"), shutil.copytree(folder, tmp_path / "original")
    old, new, outcomes = contents(folder), contents(save_study(study, tmp_path / "expected").folder), set()
    monkeypatch.setattr("simcore.study.study.faithful_text", lambda *_: (tmp_path / "expected/study.toml").read_text())
    for step in itertools.count(0, 1 if place == "study" else 2):
        shutil.rmtree(target, ignore_errors=True)
        if place == "study":
            shutil.copytree(original, folder)
        elif place == "empty folder":
            target.mkdir()
        was_killed = is_killed_at(step, lambda: save_study(study, target))
        is_new = (target / "study.toml").exists() and contents(target) != old
        assert contents(target) == new if is_new else contents(folder) == old
        if not was_killed:
            break
        outcomes.add(is_new)
    assert outcomes == {False, True} and is_new


def test_what_a_killed_save_left_does_not_bar_the_next(folder, tmp_path):
    (tmp_path / "copy" / ".0123456789ab.part").mkdir(parents=True)
    assert contents(save_study(open_study(folder), tmp_path / "copy").folder) == contents(folder)


_WITH_A_FULL_DISK = """
import contextlib, io, json, resource, sys
from maritime_gui.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
for words in json.loads(sys.argv[1]):
    with contextlib.redirect_stderr(io.StringIO()) as said, contextlib.redirect_stdout(io.StringIO()):
        status = main(words)
    print(json.dumps([status, said.getvalue()]))
"""


@posix_only
def test_a_full_disk_is_told_loses_nothing_and_leaves_nothing(folder, tmp_path):
    # Compiled here, since the other process could not keep what it compiled.
    simcore.compare(folder)
    simcore.new_study(
        tmp_path / "warm", write_ais(tmp_path / "ais.csv", ais_rows(lon=-0.6, lat=0)), shoreline=folder / "land.geojson"
    )
    expected, earlier = contents(folder), ("a.png", "a.docx", "a.pdf")
    for name in earlier:
        (tmp_path / name).write_text("earlier")
    files = sorted(tmp_path.rglob("*"))
    commands = [
        "new copy --from study",
        "new port --ais ais.csv --shoreline study/land.geojson",
        "experts --design {0}/tanker_design_matrix.csv --summaries {0}/tanker_propulsion_experts.csv "
        "--incident propulsion --use study",
        "snapshot study --out a.png",
        "report study --case rules --no-intervals --no-portfolios --out a.docx",
        "report study --case rules --no-intervals --no-portfolios --out a.pdf",
        "questionnaire tanker --study study --out a.xlsx",
        "run study --seed 987",
    ]
    words = [[word.format(EXAMPLE_WORKBOOK.parents[1] / "published") for word in each.split()] for each in commands]
    script = [sys.executable, "-B", "-c", _WITH_A_FULL_DISK, json.dumps(words)]
    ran = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0 and "Traceback" not in ran.stderr, ran.stderr
    *failed, run = map(json.loads, ran.stdout.splitlines())
    for command, (status, said) in zip(commands[:-1], failed, strict=True):
        assert status == 2 and "cannot be written" in said and "make room" in said, (command, said)
    assert run == [0, ""], "a cache that cannot be written costs only time"
    assert sorted(tmp_path.rglob("*")) == files and contents(folder) == expected
    assert {(tmp_path / name).read_text() for name in earlier} == {"earlier"}


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeroed in the middle": lambda data: data[: len(data) // 3] + bytes(len(data) // 3) + data[len(data) // 3 * 2 :],
}


def test_a_cache_that_is_damaged_anywhere_or_deleted_changes_no_figure(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    expected = simcore.run(folder).summary()
    for damage in DAMAGE.values():
        for stored in (tmp_path / "cache").rglob("*.npz"):
            stored.write_bytes(damage(stored.read_bytes()))
        assert simcore.run(folder).summary() == expected
    shutil.rmtree(tmp_path / "cache")
    assert simcore.run(folder).summary() == expected
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").write_text("A file in its place.")
    assert simcore.run(folder).summary() == expected


def doubled(x):
    return 2 * x


def test_damaged_compiled_code_is_compiled_again_and_a_full_disk_does_not_stop_that(tmp_path, monkeypatch):
    from simcore.compiled import kernel

    def is_from_cache():
        compiled = kernel(doubled)
        assert compiled(21) == 42
        return bool(compiled.stats.cache_hits)

    monkeypatch.setenv("SEAROOM_CACHE", str(tmp_path))
    assert not is_from_cache()
    for damage, pattern in itertools.product(DAMAGE.values(), ("*.nbc", "*.nbi")):
        assert is_from_cache()
        (stored,) = tmp_path.rglob(pattern)
        stored.write_bytes(damage(stored.read_bytes()))
        assert not is_from_cache()
    shutil.rmtree(tmp_path / "kernels")

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", disk_full)
    assert not is_from_cache()


@pytest.mark.parametrize("damage", ["deleted", "emptied", "zeroed in the middle", "of another kind"])
def test_each_damaged_file_of_a_study_is_named(folder, damage):
    cache = StageCache()
    for name in ("study.toml", *open_study(folder).settings.data_files):
        path, data = folder / name, (folder / name).read_bytes()
        other = (folder / ("raw_fixes.parquet" if "raw" not in name else "land.geojson")).read_bytes()
        path.unlink()
        if damage != "deleted":
            path.write_bytes(DAMAGE[damage](data) if damage in DAMAGE else other)
        with pytest.raises(InputError, match=name):
            workflow = Workflow(open_study(folder), cache, use_disk=False)
            elicitation_of(workflow.study), summarise(workflow), workflow.result(workflow.study.settings.base)
        path.write_bytes(data)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"# Ærø\n{text}".encode("cp1252"),
        lambda text: (
            text.replace("[files]", "[costs.per_year]\nSlow = 0\n[files]").replace("per_year = ", "# ")
        ).encode(),
        lambda text: text.replace("[period]\nstart", "period.start").replace("\ndays", "\nperiod.days").encode(),
    ],
)
def test_a_study_file_from_any_editor_opens_and_saves(folder, resave):
    (folder / "study.toml").write_bytes(resave(open_study(folder).text))
    study = open_study(folder)
    settings = study.settings.changed_at("period.timezone", "Europe/Oslo").changed(seed=3)
    settings = settings.changed(costs=settings.costs.with_cost("Tug", 5))
    assert open_study(save_study(study.with_settings(settings)).folder).settings == settings


def test_a_newer_study_is_refused_for_its_format_and_not_for_its_keys(folder):
    (folder / "study.toml").write_text("format = 99\n[whales]\nkind = 'orca'\n")
    with pytest.raises(InputError, match=r"format is 99.*Upgrade"):
        open_study(folder)


def test_a_study_moved_under_spaces_and_accents_is_the_same(folder, tmp_path):
    expected, home = figures(folder), tmp_path / "Mes études [2024] 100% 港 #1"
    home.mkdir()
    moved = folder.rename(home / "Størm & sund's *".strip("* " if os.name == "nt" else ""))
    assert figures(moved) == expected
    save_study(edited(moved, home / "drafts"))
    assert (
        figures(moved.rename(tmp_path / "back")) != expected and str(tmp_path) not in open_study(tmp_path / "back").text
    )


def test_a_study_moved_while_it_is_open_says_so_and_saves_once_it_is_back(folder, tmp_path):
    study = edited(folder, tmp_path / "drafts")
    folder.rename(tmp_path / "away")
    for target in (None, tmp_path / "copy"):
        with pytest.raises(InputError, match="moved or deleted"):
            save_study(study, target)
    (tmp_path / "away").rename(folder)
    assert open_study(save_study(study).folder).settings == study.settings


@pytest.mark.parametrize("name", ["../land.geojson", "/land.geojson", "C:\\land.geojson", "a\\..\\..\\b", "a\0b"])
@pytest.mark.parametrize("key", ["land = ", "[shore]\ndepth_contour = "])
def test_a_path_out_of_the_folder_is_refused(tmp_path, name, key):
    head = open_study(frozen_study("oil", tmp_path / "study")).text.partition("[files]")[0]
    (tmp_path / "study" / "study.toml").write_text(f"{head}[files]\n{key}{json.dumps(name)}\n")
    with pytest.raises(InputError, match=r"lies outside the study|no file's name"):
        open_study(tmp_path / "study")


@posix_only
def test_a_link_out_of_the_folder_is_refused_and_one_within_it_is_not(folder, tmp_path):
    expected, study, land = contents(folder), open_study(folder), folder / "land.geojson"
    (tmp_path / "shortcut").symlink_to(folder)
    land.symlink_to(land.rename(folder / "coast.geojson"))
    assert contents(tmp_path / "shortcut") == expected
    land.unlink()
    land.symlink_to((folder / "coast.geojson").rename(tmp_path / "land.geojson"))
    for act in (lambda: open_study(folder), lambda: save_study(study, tmp_path / "copy")):
        with pytest.raises(InputError, match=r"'land\.geojson' is a link.*outside the study"):
            act()
    (folder / "data").symlink_to(tmp_path)
    (folder / "study.toml").write_text(study.text.replace('land = "', 'land = "data/'))
    with pytest.raises(InputError, match=r"'data/land\.geojson' is a link"):
        open_study(folder)


@pytest.mark.parametrize("text", ["", "[]", '{"folder": 1, "saved": 2}', '{"folder": "a", "saved": 2}', "\0\0"])
def test_a_damaged_safety_copy_does_not_stop_the_next_launch(tmp_path, text):
    (tmp_path / "unsaved.json").write_text(text)
    assert unsaved_in(tmp_path) is None


class Panic(BaseException):
    """As polars raises."""


@pytest.mark.parametrize("kind", [ZeroDivisionError, Panic])
def test_a_command_names_the_log_and_shows_no_traceback(folder, capsys, monkeypatch, kind):
    def fail(*_):
        raise kind("made up")

    monkeypatch.setattr(Workflow, "result", fail)
    assert main(["run", str(folder), "--json"]) == 1
    out, said = capsys.readouterr()
    assert not out and str(error_log.log_path()) in said and said.count("\n") == 1
    assert "Traceback" in error_log.log_path().read_text() and "in fail" in error_log.log_path().read_text()
    monkeypatch.setenv("SEAROOM_STATE", str(folder / "study.toml"))
    assert main(["run", str(folder)]) == 1 and "could not be written" in capsys.readouterr().err


def test_the_log_is_bounded_and_keeps_the_latest():
    for number in range(40):
        assert len(error_log.told(ValueError(f"{'x' * 200_000} number {number}"))) < 600
    logs = list(error_log.log_path().parent.iterdir())
    assert len(logs) == 2 and all(log.stat().st_size <= error_log.MOST_LOG_BYTES for log in logs)
    assert error_log.log_path().read_text().rstrip().endswith("number 39")
