"""Unexpected errors, a full disk, two windows, and another country's machine."""

import gc
import json
import os
import shutil
import subprocess
import sys
import threading

import pytest
from builders import write_ais
from frozen import frozen_study
from PySide6.QtCore import QEvent, QLocale, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

import simcore
from maritime_gui.installation.error_log import log_path
from maritime_gui.widgets.forms import NumberBox
from simcore import open_study
from simcore.importing.data_edits import without_transit
from simcore.study.recovery import unsaved_in
from simcore.workflow.workflow import Workflow


class Panic(BaseException):
    """As polars raises."""


def fail(*_, kind=ZeroDivisionError, **__):
    raise kind("made up")


@pytest.fixture
def window(real_fault_dialogs, open_window, tmp_path, settle):
    """With unsaved work."""
    window = open_window(frozen_study("oil", tmp_path / "study"))
    window.playback.set_playing(False)
    window.workspace.document.change("Seed", seed=7)
    settle(window)
    return window


@pytest.fixture
def dismiss(qtbot):
    def text_of_dialog(window):
        qtbot.waitUntil(lambda: window.faults.box is not None)
        text = window.faults.box.text()
        window.faults.box.accept()
        qtbot.waitUntil(lambda: window.faults.box is None)
        return text

    return text_of_dialog


def drop_a_transit(window, settle):
    window.workspace.analysis.edit("Drop a transit", lambda workflow: without_transit(workflow, 0))
    settle(window)


def test_an_unexpected_error_anywhere_gives_a_dialog_and_a_log_and_loses_no_work(
    window, dismiss, monkeypatch, tmp_path
):
    document, analysis = window.workspace.document, window.workspace.analysis

    def in_a_worker(kind):
        patch.setattr(Workflow, "result", lambda *_: fail(kind=kind))
        analysis.result.request()

    def in_opening_another():
        patch.setattr("maritime_gui.shell.window.Workspace", fail)
        patch.setattr(QFileDialog, "getExistingDirectory", lambda *_: "salish-sea")
        patch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Discard)
        window.commands["Open a study…"].trigger()

    def in_saving_to_quit():
        patch.setattr("maritime_gui.state.document.save_study", fail)
        patch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Save)
        assert not window.close()

    faults = [
        lambda: QTimer.singleShot(0, fail),
        threading.Thread(target=lambda: 1 / 0).start,
        lambda: in_a_worker(KeyError),
        lambda: in_a_worker(Panic),
        in_opening_another,
        in_saving_to_quit,
    ]
    for number, fault in enumerate(faults, 1):
        with window.catching_faults(), monkeypatch.context() as patch:
            fault()
            assert str(log_path()) in dismiss(window)
        assert log_path().read_text().count("Traceback") == number and not window.workspace.jobs.running
        assert unsaved_in(document.study.drafts)[1].seed == 7
    assert str(log_path()) in analysis.result.problem
    assert window.save() and open_study(tmp_path / "study").settings.seed == 7


def test_an_error_in_every_frame_is_told_once(window, dismiss, qtbot):
    frames = []
    window.playback.moved.connect(lambda: frames.append(0) or fail())
    with window.catching_faults():
        window.playback.set_playing(True)
        dismiss(window)
        seen = len(frames)
        qtbot.waitUntil(lambda: len(frames) > seen + 5)
        window.playback.set_playing(False)
    assert window.faults.box is None and log_path().read_text().count("Traceback") == 1


def test_an_error_in_the_wizard_or_a_presentation_shows_in_front(window, dismiss, monkeypatch, tmp_path, qtbot):
    monkeypatch.setattr("maritime_gui.shell.wizard.files_step.recognise", fail)
    wizard = window.new_study([write_ais(tmp_path / "a.csv")])
    qtbot.waitUntil(lambda: str(log_path()) in wizard.problem.text())
    wizard.close()
    monkeypatch.setattr(Workflow, "result", fail)
    window.commands["Present in full screen"].trigger()
    qtbot.waitUntil(lambda: window.faults.box is not None, timeout=60_000)
    assert window.faults.box.parent().isFullScreen() and str(log_path()) in dismiss(window)


def test_with_a_full_disk_the_window_stays_open_and_the_work_is_saved_later(window, dismiss, monkeypatch, settle):
    def disk_full(*_):
        raise OSError(28, "No space left on device")

    document = window.workspace.document
    drop_a_transit(window, settle)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", disk_full)
        patch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Save)
        document.change("Seed", seed=8)
        assert not window.close() and "No space left" in dismiss(window) and window.isWindowModified()
    assert open_study(document.study.folder).settings.seed == 1 and not log_path().exists()
    assert window.save() and open_study(document.study.folder).settings == document.settings


def test_of_two_windows_on_one_study_neither_loses_its_work(window, open_window, dismiss, settle, tmp_path):
    def transits(name):
        return len(Workflow(open_study(tmp_path / name), window.workspace.document.workflow.cache).stored_traffic())

    count = transits("study")
    drop_a_transit(window, settle)
    window.save()
    second = open_window(tmp_path / "study")
    # This save deletes the files that the second window opened.
    drop_a_transit(window, settle)
    window.save()
    second.workspace.document.change("Seed", seed=9)
    second.workspace.run()
    settle(second)
    assert second.workspace.analysis.result.value
    second.commands["Save"].trigger()
    assert "changed since it was opened" in dismiss(second)
    second.workspace.document.save(tmp_path / "copy")
    assert (transits("study"), transits("copy")) == (count - 2, count - 1)
    assert [open_study(tmp_path / name).settings.seed for name in ("study", "copy")] == [7, 9]


def test_opening_the_open_study_again_shows_what_was_saved_on_the_way(window, monkeypatch, tmp_path):
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Save)
    window.open(tmp_path / "study")
    assert window.workspace.document.settings.seed == 7 and not window.isWindowModified()


def test_a_study_with_a_damaged_file_says_so_on_each_page(window, settle, tmp_path, qtbot):
    (frozen_study("oil", tmp_path / "damaged") / "land.geojson").write_text("{")
    window.save()
    window.open(tmp_path / "damaged")
    workspace = window.workspace
    workspace.run()
    for index in range(workspace.pages.count()):
        workspace.pages.setCurrentIndex(index)
        settle(window)
        qtbot.wait(1)
    assert "land.geojson" in workspace.analysis.result.problem and not log_path().exists()


def test_a_study_that_was_left_is_freed(window, settle, tmp_path):
    def alive():
        settle(window)
        for _ in range(2):
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            gc.collect()
        return len(QApplication.allWidgets()), sum(type(each) is Workflow for each in gc.get_objects())

    window.save()
    counts = []
    for _ in range(2):
        window.open(tmp_path / "study")
        window.workspace.run()
        counts.append(alive())
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("country", "typed", "most", "meant"),
    [
        *((country, typed, 1e6, 0.025) for country in ("de_DE", "fr_FR", "en_US") for typed in ("0.025", "0,025")),
        ("de_DE", "1.5", 60, 1.5),
        ("de_DE", "1.250", 60, 1.25),
        ("de_DE", "60.000", 1e6, 60_000),
        ("en_US", "60,000", 1e6, 60_000),
        ("en_US", "1,200,000.5", 1e7, 1_200_000.5),
        ("de_DE", "0.001", 60, 3),
    ],
)
def test_a_number_is_typed_with_either_mark(qtbot, country, typed, most, meant):
    qtbot.addWidget(box := NumberBox(3, 0.01, most, "kn"))
    box.setLocale(QLocale(country))
    box.selectAll()
    qtbot.keyClicks(box, typed)
    qtbot.keyClick(box, Qt.Key.Key_Return)
    assert box.number() == meant


def what_a_user_gets(folder):
    """From local times and a month's name in files, to figures and dates on the screen and the saved study."""
    from maritime_gui.shell.application import create_application
    from maritime_gui.text.formatting import clock_text, figure
    from simcore.readers.current_tables import read_events
    from simcore.readers.options import InputFile
    from simcore.readers.text import Source
    from simcore.workflow.running import workflow_for

    create_application()
    folder.mkdir()
    tides = folder / "tides.txt"
    tides.write_text("Units are knots\nMarch 2024 low is\n 03-20\nF0300  2.5\nS0700  0.0\nE0900 -1.5\n")
    events = read_events(Source(tides), InputFile(tides, "currents", local_timezone="America/Vancouver"))
    study = simcore.new_study(folder / "port", write_ais(folder / "a.csv"), timezone="America/Vancouver").study
    workflow = workflow_for(frozen_study("oil", folder / "oil"), cache=False)
    result = workflow.result(workflow.study.settings.base)
    shown = [clock_text(workflow.period.local(0)), figure(result.total_outflow_m3_per_year / 100)]
    return json.dumps([events.tolist(), study.text, result.summary(), shown])


def test_a_comma_for_a_decimal_mark_and_another_time_zone_change_nothing(qapp, tmp_path):
    german = {"LC_ALL": "de_DE.UTF-8", "TZ": "Asia/Kathmandu", "PYTHONPATH": os.pathsep.join(sys.path)}
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"], capture_output=True)
        german["LOCPATH"] = str(tmp_path)
    load = f"import pathlib, runpy; module = runpy.run_path({__file__!r})"
    script = f"{load}; print(module['what_a_user_gets'](pathlib.Path('there')))"
    there = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | german, capture_output=True)
    assert there.stdout.decode().strip() == what_a_user_gets(tmp_path / "here"), there.stderr.decode()
