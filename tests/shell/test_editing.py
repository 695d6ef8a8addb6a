import shutil

import numpy as np
import pytest
from builders import HEADER, ais_rows, write_ais
from mouse import LEFT, RIGHT, click_chart, drag
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QMessageBox

import simcore
from maritime_gui.shell.wizard.wizard import Wizard
from maritime_gui.state.recent_and_drafts import recent_studies
from simcore.workflow.running import workflow_for


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("imported")
    rows = ais_rows()
    rows[30][2] = "48.26"  # A kink in the tanker's track.
    return simcore.new_study(folder / "port", write_ais(folder / "a.csv", rows)).study.folder


@pytest.fixture
def editing(open_window, imported, tmp_path, settle, qtbot):
    window = open_window(shutil.copytree(imported, tmp_path / "port"))
    window.workspace.pages.setCurrentWidget(window.workspace.traffic)
    settle(window)
    qtbot.wait(30)
    return window


def stored(window):
    return window.workspace.document.workflow.planned_traffic()


def test_from_dropped_files_to_a_risk_map(window, qtbot, tmp_path, settle):
    ais = write_ais(tmp_path / "a.csv", header=["Schiff", "Local time", *HEADER[2:]])
    (tmp_path / "w.csv").write_text(
        "time,wind speed (kn),wind direction\n2024-03-20 00:10,22,180\n2024-03-20 01:10,22,180\n"
    )
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(path) for path in (ais, tmp_path / "w.csv")])
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, LEFT, Qt.KeyboardModifier.NoModifier))
    wizard = window.findChild(Wizard)

    def proceed():
        qtbot.waitUntil(lambda: not wizard.jobs.running, timeout=60_000)
        qtbot.mouseClick(wizard.next, LEFT)
        qtbot.waitUntil(lambda: not wizard.jobs.running, timeout=120_000)

    proceed()
    assert [file.kind for file in wizard.files.files] == ["ais", "weather"]
    assert "no column for id" in wizard.problem.text() and "--" not in wizard.problem.text()
    wizard.files.mapping["id"].setCurrentText("Schiff")
    proceed()
    assert wizard.area.local_clock.isChecked() and "America/" in wizard.area.local_clock.text()
    assert all("(1)" in wizard.area.focus.item(n).text() for n in range(wizard.area.focus.count()))
    wizard.back.click()
    wizard.files.timezone.setCurrentText("America/Vancouver")
    proceed()
    assert wizard.steps.currentWidget() is wizard.area and "(1)" in wizard.area.focus.item(0).text()
    qtbot.wait(30)
    drag(qtbot, wizard.area.chart, (-3, -2), (3, 2))
    wizard.folder.setText(str(tmp_path / "My port"))
    proceed()
    assert not wizard.problem.isVisible(), wizard.problem.text()
    assert "Read 62 rows" in wizard.report.toPlainText() and "outside the bounds" in wizard.report.toPlainText()
    wizard.next.click()
    settle(window)
    assert window.workspace.results.summary.is_current and window.workspace.results.summary.places.table.rows
    assert set(window.workspace.analysis.result.value.replay.scenarios.moments["wind_kn"]) == {22}
    assert recent_studies()[0].name == "My port"


def test_tracks_and_vessels_are_corrected_saved_and_undone(editing, qtbot, settle):
    page, document = editing.workspace.traffic, editing.workspace.document
    _, x, y = stored(editing).track(0)
    points, kink = len(x), int(y.argmax())
    click_chart(qtbot, page.chart, (x[0] + 1, y[0]))
    drag(qtbot, page.chart, (x[kink], y[kink]), (x[kink], y[kink] + 1))
    settle(editing)
    assert stored(editing).track(0)[2][kink] == pytest.approx(y[kink] + 1, abs=0.05)
    click_chart(qtbot, page.chart, (x[kink], y[kink] + 1), button=RIGHT)
    settle(editing)
    page.editor.form.fields["dwt"].setValue(70_000)
    page.editor.apply()
    settle(editing)
    assert document.study.folder.joinpath("study.toml").read_text() == document.study.text
    editing.save()
    saved = workflow_for(document.study.folder).planned_traffic()
    assert (saved.sizes[0], saved.transits["dwt"][0]) == (points - 1, 70_000)
    page.editor.remove()
    settle(editing)
    editing.save()
    assert len(stored(editing)) == 1 and len(list(document.study.folder.glob("tracks-*"))) == 1
    for _ in range(4):
        editing.commands["Undo"].trigger()
    settle(editing)
    editing.save()
    assert np.array_equal(workflow_for(document.study.folder).planned_traffic().track(0)[2], y)


def test_land_zones_docks_and_routes_are_drawn(editing, qtbot, settle):
    page, document = editing.workspace.traffic, editing.workspace.document
    _, x, y = stored(editing).track(0)

    def edit(what, points, name=None, *arguments):
        page.what.setCurrentText(what)
        qtbot.wait(20)
        click_chart(qtbot, page.chart, *points)
        if name:
            page.editor.form.fields["name"].setText(name)
        page.editor.apply(*arguments)
        settle(editing)
        return document.workflow.result(document.case)

    edit("Land", [(x[-1] + 0.3, y[-1] - 1), (x[-1] + 1, y[-1]), (x[-1] + 0.3, y[-1] + 1)], None, True)
    result = edit("Docks", [(x[-1], y[-1])], "Pier 1")
    assert result.summary()["scenarios"]["allision"] == 4 and document.workflow.terminals() == ["Pier 1"]
    assert edit("Zones", [(-4, -2), (3, -2), (0, 2)], "Roads").replay.geography.zone_names[0] == "Roads"
    edit("Routes", [(0, 0), (x[-1] + 0.5, y[-1])], "Run")
    assert "crosses land" in page.editor.problem.text()
    editing.commands["Undo"].trigger()
    edit("Routes", [(3, -2)])
    assert [stream.name for stream in document.settings.streams] == ["Run"]


def test_a_zone_in_use_cannot_be_deleted_and_a_streams_calls_can_be_changed(window, settle):
    page = window.workspace.traffic
    window.workspace.pages.setCurrentWidget(page)
    settle(window)
    assert page.daily.geometry().bottom() <= page.height() and page.daily.y() >= page.chart.geometry().bottom()
    page.what.setCurrentText("Zones")
    page.choose("Narrows")
    page.editor.remove()
    settle(window)
    assert "named by measure 'One-way'" in page.editor.problem.text()
    page.what.setCurrentText("Routes")
    page.choose("berth")
    page.editor.apply()
    settle(window)
    assert not window.isWindowModified()
    page.editor.calls.fields["Crude"].setValue(10)
    page.editor.apply()
    settle(window)
    assert window.workspace.document.settings.streams[0].calls_per_year == 10


def test_parameters(window):
    page, document = window.workspace.parameters, window.workspace.document
    page.apply()
    assert not document.is_modified
    page.forms[0].fields["drift.leeway_laden"].setValue(0.04)
    page.forms[1].fields["scales.hookup"].setText("0 0,3 0.5 7")
    page.apply()
    assert "hookup" in page.problem.text() and not document.is_modified
    page.forms[1].fields["scales.hookup"].setText("0, 0,3 0.5 1")
    page.apply()
    assert (document.settings.drift.leeway_laden, document.settings.scales.hookup) == (0.04, (0, 0.3, 0.5, 1))
    page.reset()
    assert not document.is_modified


def test_unsaved_work_outlives_a_crash(editing, open_window, strait_folder, settle, monkeypatch):
    editing.workspace.traffic.choose(1)
    editing.workspace.traffic.editor.remove()
    settle(editing)
    other = open_window(strait_folder)
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Open)
    other.offer_recovery()
    assert other.workspace.document.settings.name != "port", "the work of a window that is still open is its own"
    editing.workspace._drafts.release()
    other.offer_recovery()
    settle(other)
    assert len(stored(other)) == 1 and other.isWindowModified()


def test_unsaved_changes_get_a_prompt(window, monkeypatch):
    window.workspace.document.change("Seed", seed=5)
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Cancel)
    assert not window.close() and window.workspace.document.settings.seed == 5


def test_a_typed_parameter_counts_without_apply_once_the_user_moves_on(window, settle):
    settle(window)
    window.commands["Parameters"].trigger()
    window.workspace.parameters.forms[1].fields["scales.close_nmi"].setValue(2)
    window.commands["Watch"].trigger()
    assert window.workspace.document.settings.scales.close_nmi == 2 and window.isWindowModified()
