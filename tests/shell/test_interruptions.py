"""Cancelling, opening another study or quitting, during every kind of job."""

import threading
import time

import pytest
from builders import ais_rows, write_ais
from frozen import frozen_study
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMessageBox

from maritime_gui.export.video_dialog import VideoDialog
from maritime_gui.shell.export_task import Task
from maritime_gui.shell.interventions_menu import toggle
from maritime_gui.shell.presentation.full_screen import Stage
from maritime_gui.shell.wizard.wizard import Wizard
from maritime_gui.state.jobs import Jobs
from simcore import Progress
from simcore.importing.data_edits import without_transit
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

ANSWERS = QMessageBox.StandardButton
endings = pytest.mark.parametrize("ending", ["cancel", "switch", "quit"])


class Gate:
    """Holds a job at its first report past a fraction, or else at its end, until it is cancelled or let go."""

    def __init__(self, monkeypatch):
        self.is_shut, self.fraction, self.held, start = False, 0.0, set(), Jobs.start

        def hold(name, progress):
            while (
                self.is_shut
                and name not in ("chart", "chart check", "watch", "traffic")
                and not progress.cancel.is_set()
            ):
                self.held.add(name)
                time.sleep(0.02)

        def held_start(jobs, name, work, done):
            def held_work(progress):
                value = work(Progress(lambda at, _: at >= self.fraction and hold(name, progress), progress.cancel))
                hold(name, progress)
                return value

            start(jobs, name, held_work, done)

        monkeypatch.setattr(Jobs, "start", held_start)


@pytest.fixture
def window(open_window, tmp_path, settle):
    window = open_window(frozen_study("oil", tmp_path / "study"))
    window.playback.set_playing(False)
    settle(window)
    return window


@pytest.fixture
def gate(window, monkeypatch):
    gate = Gate(monkeypatch)
    gate.is_shut = True
    yield gate
    gate.is_shut = False


@pytest.fixture
def end(window, tmp_path, monkeypatch, qtbot, settle):
    """Ends the jobs, and checks that they stop, that the study is as it was, and that a new one gets none of it."""
    asked = []

    def answer(box):
        asked.append(box.text())
        return ANSWERS.Yes if box.standardButtons() & ANSWERS.Yes else ANSWERS.Discard

    def workers():
        return [thread for thread in threading.enumerate() if thread.name.startswith("searoom")]

    def end_by(ending, cancel):
        monkeypatch.setattr(QMessageBox, "exec", answer)
        document, settings = window.workspace.document, window.workspace.document.settings
        if ending == "cancel":
            cancel()
        elif ending == "switch":
            window.open(frozen_study("ferry", tmp_path / "other"))
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        else:
            assert window.close() and not workers()
            assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
        qtbot.waitUntil(lambda: not workers(), timeout=60_000)
        settle(window)
        assert document.settings is settings and not list(tmp_path.rglob(".*.part*"))
        assert ending != "switch" or window.workspace.analysis.result.value is None
        return asked

    return end_by


def start_on_every_page(workspace):
    """Their jobs go on when the user turns to another page."""
    analysis, measures = workspace.analysis, workspace.measures
    workspace.show_case("growth")
    workspace.run()
    for computed in (
        analysis.cases,
        analysis.peeled_back,
        analysis.each_alone,
        analysis.sensitivity,
        analysis.second_opinion,
    ):
        computed.request()
    workspace.results.setCurrentWidget(workspace.results.spills)
    workspace.results.spills.cases.setCurrentIndex(1)
    workspace.pages.setCurrentWidget(workspace.uncertainty)
    workspace.uncertainty.start_button.click()
    workspace.pages.setCurrentWidget(workspace.occurrences)
    for computed in workspace.occurrences.fitting.all:
        computed.request()
    workspace.pages.setCurrentWidget(measures)
    for index, page in enumerate((measures.portfolios, measures.offsetting, measures.tug)):
        measures.setCurrentIndex(index)
        page.start_button.click()
    for computed in analysis.cancellable:
        assert computed.is_running or computed.name in ("stations", "before", "failures", "hindcast"), computed.name


@endings
def test_during_the_jobs_of_every_page(window, gate, end, ending, qtbot, settle):
    workspace = window.workspace
    start_on_every_page(workspace)
    qtbot.waitUntil(lambda: len(gate.held) > 2, timeout=60_000)
    end(ending, workspace.cancel_button.click)
    assert all(computed.value is None for computed in workspace.analysis.cancellable)
    if ending == "cancel":
        gate.is_shut = False
        workspace.run()
        workspace.results.setCurrentIndex(0)
        settle(window)
        assert workspace.results.summary.is_current, "what was cancelled can be run again"


@endings
def test_during_an_edit_and_the_search_for_a_tugs_station(window, gate, end, ending, qtbot, settle):
    workspace, gate.is_shut = window.workspace, False
    workspace.pages.setCurrentWidget(workspace.measures)
    workspace.measures.setCurrentWidget(tug := workspace.measures.tug)
    tug.start_button.click()
    settle(window)
    gate.is_shut = True
    tug.best_buttons[0].click()
    if ending != "cancel":
        workspace.analysis.edit("Drop a transit", lambda workflow: without_transit(workflow, 0))
    qtbot.waitUntil(lambda: gate.held >= {"stations", *workspace.jobs.running}, timeout=60_000)
    end(ending, workspace.cancel_button.click)


def test_an_edit_that_another_overtakes_is_dropped(window, gate, qtbot, settle):
    document, files = window.workspace.document, window.workspace.document.settings.files
    window.workspace.analysis.edit("Drop a transit", lambda workflow: without_transit(workflow, 0))
    qtbot.waitUntil(lambda: "edit" in gate.held)
    document.change("Seed", seed=7)
    gate.is_shut = False
    settle(window)
    assert (document.settings.seed, document.settings.files) == (7, files)


def test_an_edit_keeps_a_change_made_meanwhile_that_bears_on_no_result(window, gate, qtbot, settle):
    document = window.workspace.document
    window.workspace.analysis.edit("Drop a transit", lambda workflow: without_transit(workflow, 0))
    qtbot.waitUntil(lambda: "edit" in gate.held)
    document.change("No scenes", scenes=())
    gate.is_shut = False
    settle(window)
    assert document.settings.scenes == ()


def test_of_choices_made_while_every_job_runs_the_last_wins_and_none_shows_early(window, gate, qtbot, settle):
    workspace, analysis = window.workspace, window.workspace.analysis
    start_on_every_page(workspace)
    workspace.run()
    workspace.results.setCurrentIndex(0)
    for turn, name in enumerate(("Slow", "Hulls", "Slow", "Growth", "Escorts", "Training", "Slow")):
        # Every other choice lets the work go on, so that some of it ends just too late.
        gate.is_shut = turn % 2 == 0
        qtbot.wait(40)
        toggle(workspace, name)
        workspace.document.change("Seed", seed=turn + 2)
        assert all(each.value is None for each in analysis.cancellable) and analysis.uncertainty.so_far is None
        assert not workspace.results.summary.is_current
    gate.is_shut = False
    settle(window)
    assert set(workspace.document.case.measures) == {"Slow", "Escorts", "Tug"}
    alone = Workflow(workspace.document.study, StageCache(), use_disk=False)
    assert workspace.results.summary.is_current
    assert analysis.result.value.summary() == alone.result(workspace.document.case).summary()


@pytest.fixture
def export(window, tmp_path, monkeypatch):
    """Starts one, over an earlier file. Every such file must be there unchanged at the end, and no other."""
    (folder := tmp_path / "exports").mkdir()
    earlier = {}

    def start(command, name):
        if "." in name:
            (folder / name).write_text(earlier.setdefault(folder / name, "earlier"))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(folder / name), ""))
        for kind in (QDialog, VideoDialog):
            monkeypatch.setattr(kind, "exec", lambda _: True, raising=False)
        window.commands[command].trigger()
        return window.workspace.findChildren(Task)[-1]

    yield start
    assert {path: path.read_text() for path in folder.iterdir()} == earlier


@endings
def test_during_a_video_a_report_and_exports(window, gate, export, end, ending, qtbot):
    gate.fraction = 0.01
    tasks = [export("Save a video…", "film.mp4")]
    qtbot.waitUntil(lambda: bool(gate.held), timeout=60_000)
    commands = {"Write the report…": "a.pdf", "The grid for a GIS…": "a.gpkg", "The scenario records…": "a.parquet"}
    tasks += [export(*each) for each in commands.items()]
    qtbot.waitUntil(lambda: len(gate.held) > 1, timeout=60_000)
    asked = end(ending, lambda: [task.reject() for task in tasks])
    assert asked == ["Saving the video has not finished. Stop it?"] * (ending != "cancel")


def test_an_export_goes_on_if_the_user_will_not_stop_it(window, gate, export, monkeypatch):
    task = export("Write the report…", "a.pdf")
    monkeypatch.setattr(QMessageBox, "exec", lambda _: ANSWERS.No)
    assert not window.close() and not task.has_ended and window.workspace.jobs.running


@pytest.mark.parametrize(
    ("command", "name", "ending"),
    [("Export all figures…", "figures", "quit"), ("Export all tables…", "a.xlsx", "cancel")],
)
def test_while_an_export_draws_the_pages(window, export, tmp_path, qtbot, command, name, ending):
    """No other study can be opened then, since the export is modal."""
    task, pages = export(command, name), window.workspace.pages

    def interrupt():
        pages.currentChanged.disconnect(interrupt)
        assert task.isModal() and task.is_drawing
        QTimer.singleShot(0, task.reject if ending == "cancel" else window.close)

    pages.currentChanged.connect(interrupt)
    qtbot.waitUntil(lambda: not window.isVisible() or not window.findChildren(Task), timeout=120_000)
    assert ending == "cancel" or qtbot.waitUntil(lambda: not window.isVisible()) is None
    assert pages.currentWidget() is window.workspace.watch


@pytest.mark.parametrize("ending", ["cancel", "quit"])
def test_while_the_wizard_imports(window, gate, end, ending, tmp_path, qtbot):
    """It is modal too."""
    gate.is_shut, gate.fraction = False, 0.9
    ais = write_ais(tmp_path / "a.csv", ais_rows(lon=-0.6, lat=0))
    wizard = window.new_study([ais, tmp_path / "study" / "land.geojson"])
    qtbot.waitUntil(lambda: not wizard.jobs.running, timeout=60_000)
    wizard.next.click()
    qtbot.waitUntil(lambda: not wizard.jobs.running, timeout=120_000)
    wizard.folder.setText(str(tmp_path / "port"))
    gate.is_shut = True
    wizard.next.click()
    qtbot.waitUntil(lambda: "import" in gate.held, timeout=120_000)
    end(ending, wizard.cancel.click)
    assert not (tmp_path / "port").exists()
    if ending == "cancel":
        assert window.findChild(Wizard).isVisible() and wizard.next.isEnabled(), "the answers are kept"


@endings
def test_while_a_presentation_loads(window, gate, end, ending, qtbot):
    window.commands["Present in full screen"].trigger()
    stage = window.findChild(Stage)
    qtbot.waitUntil(lambda: stage.isActiveWindow() and bool(gate.held), timeout=60_000)
    end(ending, lambda: qtbot.keyClick(stage, Qt.Key.Key_Escape))
    assert not window.findChild(Stage) or not stage.isVisible()
