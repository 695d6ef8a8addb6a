import re

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

import simcore
from maritime_gui.shell.interventions_menu import KINDS, add_measure, toggle
from maritime_gui.text.tables import Table
from maritime_gui.widgets.table_view import tab_separated
from simcore.risk.breakdown import summed_over_blocks
from simcore.risk.measures import Separation
from simcore.risk.rescue import RescueTug
from simcore.traffic.measures import AddTraffic, FerryService, SpeedLimit

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


def intervention(window, text):
    menu = window.menus["&Interventions"]
    menu.aboutToShow.emit()
    return next(action for action in menu.actions() if action.text() == text)


def click_chart(qtbot, chart, *points, button=LEFT):
    for point in points:
        qtbot.mouseClick(chart, button, pos=chart.frame.point(*point).toPoint())


def drag(qtbot, chart, start, end):
    qtbot.mousePress(chart, LEFT, pos=chart.frame.point(*start).toPoint())
    qtbot.mouseMove(chart, chart.frame.point(*end).toPoint())
    qtbot.mouseRelease(chart, LEFT, pos=chart.frame.point(*end).toPoint())


def shown_total(window):
    page = window.workspace.results.outflow
    assert page.is_current
    return page.outflow.table.values[-1, -1]


def total_of(strait, case):
    return pytest.approx(strait.result(strait.study.case(case)).total_outflow_m3_per_year, rel=1e-12)


def test_a_run_can_be_cancelled_and_then_fills_the_table(window, qtbot, settle, strait):
    workspace = window.workspace
    qtbot.mouseClick(workspace.run_button, LEFT)
    qtbot.mouseClick(workspace.cancel_button, LEFT)
    settle(window)
    assert workspace.analysis.result.value is None and workspace.results.outflow.start_button.isVisible()
    qtbot.mouseClick(workspace.results.outflow.start_button, LEFT)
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
        assert not window.workspace.results.outflow.is_current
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
    [kind for kind in KINDS if not issubclass(kind, AddTraffic | FerryService | Separation | RescueTug)],
    ids=KINDS.get,
)
def test_each_form_gives_its_measures_defaults(window, kind):
    add_measure(window.workspace, kind)
    window.workspace.watch.form.apply()
    measure = window.workspace.document.settings.measures[-1]
    assert measure == kind(name=measure.name) and measure.name in window.workspace.document.case.measures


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


def test_the_calibration_page_solves_explains_and_loads(window, settle, tmp_path):
    workspace, page = window.workspace, window.workspace.calibration
    workspace.pages.setCurrentWidget(page)
    page.apply()
    settle(window)
    assert not workspace.document.is_modified
    assert page.solution.fits.table.cells[0][:3] == ["0.100", "0.100", "3.00 : 1"]
    page.form.accidents.fields["groundings"].setValue(90_000)
    page.apply()
    settle(window)
    assert "can cause at most" in page.solution.problems.text()
    (tmp_path / "r.csv").write_text("what,count,years\ncollisions,3,10\ngroundings,1,10\nallisions,0,10\n")
    page.load(tmp_path / "r.csv")
    settle(window)
    assert [row[1] for row in page.solution.fits.table.cells] == ["0.300", "0.100", "0.0500"]
    workspace.document.history.undo()
    assert page.form.accidents.values()["groundings"] == 90_000


def test_the_map_locks_its_scale_links_its_views_and_jumps_to_the_worst_moment(window, qtbot, settle):
    workspace, page = window.workspace, window.workspace.results.profile
    workspace.run()
    workspace.results.setCurrentWidget(page)
    settle(window)
    chart, scale = page.charts[0], page.charts[0].legend.subtitle
    workspace.show_case("nothing")
    page.mode.setCurrentText("Side by side")
    settle(window)
    assert [each.legend.subtitle for each in page.charts] == [scale, scale]
    qtbot.wait(20)
    assert page.curve.height() == 210
    chart.zoom(1.2)
    assert page.charts[1].frame.pixels_per_nmi == pytest.approx(chart.frame.pixels_per_nmi, rel=0.01)
    totals = [each.values.sum() for each in page.charts]
    page.mode.setCurrentText("Difference")
    assert chart.values.sum() == pytest.approx(totals[0] - totals[1])
    page.mode.setCurrentText("This case")
    qtbot.wait(20)
    page.box_button.click()
    drag(qtbot, chart, (-30, -15), (30, 15))
    settle(window)
    assert chart.boxes.labels == ["100%"]
    qtbot.mouseClick(page.breakdown_panel.jump_button, LEFT)
    assert workspace.watch.isVisible() and not window.playback.is_playing
    assert workspace.watch.vessels.selected in window.playback.snapshot.scenarios.moments["transit"]


def test_cases_zones_and_tornadoes_with_another_study(window, settle, strait, strait_folder):
    workspace, results = window.workspace, window.workspace.results
    workspace.analysis.compare_with(simcore.open_study(strait_folder))
    workspace.run()
    results.setCurrentWidget(results.cases)
    settle(window)
    results.cases.reference.setCurrentText("nothing")
    table = results.cases.tables[1].table
    assert table.rows == ["base", "no escorts", "nothing", "study strait"] and table.cells[2][-1] == "100%"
    results.setCurrentWidget(results.zones)
    results.zones.bar.against.setCurrentText("study strait")
    assert results.zones.by_zone.table.values[-1, 0] == total_of(strait, "base")
    assert {row[-1] for row in results.zones.by_zone.table.cells} == {"no change"}
    results.zones.by_zone.chosen.emit(0, 0)
    settle(window)
    assert results.zones.breakdown_panel.summary.text().startswith(results.zones.by_zone.table.cells[0][0])
    results.setCurrentWidget(results.tornado)
    for index, least in enumerate((4, 3, 20)):
        results.tornado.kind.setCurrentIndex(index)
        results.tornado.start_button.click()
        settle(window)
        assert results.tornado.is_current and len(results.tornado.plot.bars) >= least


def test_a_name_is_not_a_formula_in_a_spreadsheet():
    assert tab_separated(Table("T", ["a\nb"], ["=1+1"], [["1.2"]], np.array([[1.234]]))) == "T\ta b\n'=1+1\t1.234\n"


def test_a_click_on_a_difference_explains_the_change_in_its_square(window, settle):
    workspace, page = window.workspace, window.workspace.results.profile
    toggle(workspace, "Hulls")
    workspace.show_map()
    page.mode.setCurrentText("Difference")
    settle(window)
    chart = page.charts[0]
    worst = chart.values.argmax()
    chart.clicked.emit(chart.frame.point(*chart.geography.grid.centres(worst)))
    settle(window)
    own, other = (
        float(text.replace(",", ""))
        for text in re.findall(r"([\d,.]+) (?:m³|in base)", page.breakdown_panel.summary.text())
    )
    assert own - other == pytest.approx(summed_over_blocks(chart.geography.grid, chart.values, 3)[worst], rel=0.02)
