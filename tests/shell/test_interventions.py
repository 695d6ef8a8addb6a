"""Running a case, and changing its measures from the Interventions menu."""

import numpy as np
import pytest
from mouse import LEFT, RIGHT, click_chart, drag
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

import simcore
from maritime_gui.shell.interventions_menu import KINDS, add_measure
from simcore.risk.measures import Separation
from simcore.risk.rescue import RescueTug
from simcore.traffic.measures import AddTraffic, FerryService, MovedLane, NewStructures, SpeedLimit


def intervention(window, text):
    menu = window.menus["&Interventions"]
    menu.aboutToShow.emit()
    return next(action for action in menu.actions() if action.text() == text)


def shown_total(window):
    page = window.workspace.results.outflow
    window.workspace.results.setCurrentWidget(page)
    assert page.is_current
    return page.outflow.table.values[-1, -1]


def total_of(strait, case):
    return pytest.approx(strait.result(strait.study.case(case)).total_outflow_m3_per_year, rel=1e-12)


def test_a_run_can_be_cancelled_and_then_fills_the_table(window, qtbot, settle, strait):
    workspace = window.workspace
    qtbot.mouseClick(workspace.run_button, LEFT)
    qtbot.mouseClick(workspace.cancel_button, LEFT)
    settle(window)
    assert workspace.analysis.result.value is None and workspace.results.summary.start_button.isVisible()
    qtbot.mouseClick(workspace.results.summary.start_button, LEFT)
    settle(window)
    assert shown_total(window) == total_of(strait, "base")
    workspace.results.unit.setCurrentText("barrels")
    assert shown_total(window) * 0.158987294928 == total_of(strait, "base")
    workspace.results.outflow.outflow.copy()
    assert float(QGuiApplication.clipboard().text().split()[-1]) == pytest.approx(shown_total(window))


def test_ticking_shows_no_stale_number_and_the_last_choice_wins(window, settle, strait):
    window.workspace.run()
    settle(window)
    for name in ("Hulls", "One-way", "Escorts", "One-way", "Hulls"):
        intervention(window, name).trigger()
        assert not window.workspace.results.summary.is_current
    settle(window)
    assert window.workspace.case.currentText() == "no escorts"
    assert shown_total(window) == total_of(strait, "no escorts")
    for command, times, case in (("Undo", 2, "nothing"), ("Undo", 3, "base"), ("Redo", 5, "no escorts")):
        for _ in range(times):
            window.commands[command].trigger()
        settle(window)
        assert shown_total(window) == total_of(strait, case)


@pytest.mark.parametrize(
    "kind",
    [
        kind
        for kind in KINDS
        if not issubclass(kind, AddTraffic | FerryService | Separation | RescueTug | MovedLane | NewStructures)
    ],
    ids=KINDS.get,
)
def test_each_form_gives_its_measures_defaults(window, kind):
    add_measure(window.workspace, kind)
    window.workspace.watch.form.apply()
    measure = window.workspace.document.settings.measures[-1]
    own = {"vessels": {"types": window.workspace.document.settings.focus}} if kind is SpeedLimit else {}
    assert measure == kind(name=measure.name, **own) and measure.name in window.workspace.document.case.measures


def test_an_area_is_drawn_edited_and_saved_as_a_case(window, qtbot, settle, tmp_path, monkeypatch):
    workspace, chart = window.workspace, window.workspace.watch.chart
    intervention(window, "Speed limit…").trigger()
    form = workspace.watch.form
    qtbot.wait(20)
    click_chart(qtbot, chart, (-20, -8), (-5, -8))
    form.apply()
    assert "three corners" in form.problem.text()
    click_chart(qtbot, chart, (-5, 8), (-12, 20), (-20, 8))
    click_chart(qtbot, chart, (-12, 20), button=RIGHT)
    drag(qtbot, chart, (-20, 8), (-24, 8))
    click_chart(qtbot, chart, (10, 20))
    window.commands["Undo"].trigger()
    form.form.fields["limit_kn"].setValue(7)
    form.apply()
    settle(window)
    measure = workspace.document.settings.measures[-1]
    corners = chart.geography.projection.points(measure.area.polygon)
    assert isinstance(measure, SpeedLimit) and corners == pytest.approx(
        np.array([(-20, -8), (-5, -8), (-5, 8), (-24, 8)]), abs=0.2
    )
    moments = window.playback.counter.count(0, 2000)[0].moments
    assert moments["speed_kn"][(moments["x"] > -19) & (moments["x"] < -6)].max() == pytest.approx(7, abs=0.05)

    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("slow & <b>safe</b>", True))
    intervention(window, "Save as a case…").trigger()
    assert window.isWindowModified()
    workspace.document.save(tmp_path / "mine")
    settle(window)
    assert not window.isWindowModified()
    saved = simcore.run(tmp_path / "mine", "slow & <b>safe</b>")
    assert saved.summary() == workspace.analysis.result.value.summary()


def test_a_route_is_drawn_and_refused_over_land(window, qtbot, settle):
    chart = window.workspace.watch.chart
    intervention(window, "New traffic on a route…").trigger()
    form = window.workspace.watch.form
    qtbot.wait(20)
    click_chart(qtbot, chart, (-30, 10), (0, 10))
    form.apply()
    assert "crosses land" in form.problem.text()
    drag(qtbot, chart, (0, 10), (-14, 10))
    form.apply()
    settle(window)
    assert "New traffic on a route" in window.playback.counter.traffic.labels


@pytest.mark.parametrize("corrects_base", [False, True])
def test_editing_a_measure_of_the_base_makes_a_variant_unless_told(window, corrects_base):
    document = window.workspace.document
    window.workspace.open_form(document.settings.measures[1], False)
    form = window.workspace.watch.form
    form.form.fields["number"].setValue(2)
    form.corrects_base.setChecked(corrects_base)
    form.apply()
    assert document.settings.measures_of(document.case)[1].number == 2
    assert document.settings.measures_of(document.settings.base)[1].number == 1 + corrects_base
