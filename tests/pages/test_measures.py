import pytest
from PySide6.QtCore import QPointF, Qt

from maritime_gui.shell.interventions_menu import add_measure
from simcore.analysis.tugs import tugs_of
from simcore.risk.measures import FewerHumanErrors
from simcore.risk.rescue import RescueTug
from simcore.study.case_edits import with_new_measure
from simcore.traffic.measures import ScaleTraffic

LEFT = Qt.MouseButton.LeftButton


def opened(window, tab):
    window.workspace.pages.setCurrentWidget(window.workspace.measures)
    window.workspace.measures.setCurrentIndex(tab)
    return window.workspace.measures


def test_costs_are_typed_and_a_clicked_point_becomes_a_case(window, settle, qtbot):
    workspace, document = window.workspace, window.workspace.document
    workspace.analysis.run()
    page = opened(window, 0).portfolios
    settle(window)
    assert not page.is_current, "it waits to be asked"
    page.start_button.click()
    settle(window)
    assert page.is_current and page.price.currentData() == "measures"
    for name, typed in (("One-way", "10"), ("Escorts", "2000"), ("Hulls", "lots")):
        qtbot.keyClicks(page.chooser.costs[name], f"{typed}\r")
    assert "'lots' is not a cost" in page.chooser.problem.text()
    page.chooser.costs["Hulls"].setText("5000")
    workspace.apply_typed()
    settle(window)
    assert page.price.currentData() == "cost" and page.frontier.table.rows[-1] == "Escorts + Hulls"
    assert page.frontier.table.cells[-1][2] == "7,000"
    found, plot = page.computed.value, page.plot.plot
    hulls = found.holding(["Hulls"])
    qtbot.wait(20)
    at = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(5000, found.risk("outflow")[hulls])))
    qtbot.mouseClick(plot.viewport(), LEFT, pos=at)
    assert document.case == document.settings.case("portfolio 1") and document.case.measures == ("Hulls",)
    workspace.undo()
    workspace.undo()
    assert len(document.settings.cases) == 3 and page.chooser.costs["Hulls"].text() == ""
    settle(window)
    page.chooser.boxes["Hulls"].click()
    assert not page.is_current and not workspace.jobs.running


def test_growth_is_offset(window, settle):
    document, page = window.workspace.document, opened(window, 1).offsetting
    assert "no what-if traffic" in page.computed.problem and not page.start_button.isVisible()
    settings, _ = with_new_measure(document.settings, document.case, FewerHumanErrors(name="T", reduction_percent=60))
    document.apply("Grow", with_new_measure(settings, document.case, ScaleTraffic(name="More")))
    page.start_button.click()
    settle(window)
    assert page.sets.table.rows == ["T"]
    page.case_button.click()
    assert {"More", "T"} < set(document.case.measures)


def test_a_tug_is_dragged_proposed_and_put_in_the_case(window, settle, qtbot):
    document, page = window.workspace.document, opened(window, 2).tug
    page.start_button.click()
    settle(window)
    page.fields["call_out_minutes"].setValue(2)
    page.fields["speed_kn"].setValue(3)
    settle(window)
    before, chart = page.rescue, page.chart

    def drag_to(x, y):
        start, end = chart.frame.point(*page.stations.points[0]).toPoint(), chart.frame.point(x, y).toPoint()
        qtbot.mousePress(chart, LEFT, pos=start)
        qtbot.mouseMove(chart, end)
        qtbot.mouseRelease(chart, LEFT, pos=end)
        settle(window)

    drag_to(-25, 0)
    assert page.rescue.tugs == tuple(page.tugs) and page.rescue.saved["drifts"] < before.saved["drifts"]
    drag_to(5, 15)
    assert page.rescue is None and not page.use_button.isEnabled() and not document.is_modified
    page.best_buttons[1].click()
    settle(window)
    assert len(page.tugs) == 2 and page.legend.title == "Oil outflow prevented"
    saved = page.rescue.saved["outflow"]
    page.use_button.click()
    window.workspace.analysis.run()
    settle(window)
    assert tugs_of(document.settings, document.case) == page.tugs
    base, result = window.workspace.analysis.base.value, window.workspace.analysis.result.value
    assert base.total_outflow_m3_per_year - result.total_outflow_m3_per_year == pytest.approx(saved)


def test_a_tug_is_added_from_the_menu_and_spill_sizes_follow(window, settle, qtbot):
    workspace = window.workspace
    add_measure(workspace, RescueTug)
    form, chart = workspace.watch.form, workspace.watch.chart
    form.apply()
    assert "place the station" in form.problem.text()
    for x in (-3, 6):
        qtbot.mouseClick(chart, LEFT, pos=chart.frame.point(x, 0).toPoint())
    form.apply()
    assert workspace.document.settings.measures[-1].station == pytest.approx((0.1, 0), abs=0.005)
    workspace.run()
    page = workspace.results.spills
    workspace.results.setCurrentWidget(page)
    settle(window)
    assert page.by_case.table.rows == ["With Rescue tug", "Today's port"]
    workspace.results.unit.setCurrentText("barrels")
    page.zone.setCurrentIndex(1)
    assert "Narrows" in page.headline.text() and "barrels" in page.table.table.rows[-1]
