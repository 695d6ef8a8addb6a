"""The Results page."""

import re

import pytest
from mouse import LEFT, drag

import simcore
from maritime_gui.shell.interventions_menu import toggle
from simcore.risk.breakdown import summed_over_blocks


def total_of(strait, case):
    return pytest.approx(strait.result(strait.study.case(case)).total_outflow_m3_per_year, rel=1e-12)


def test_the_map_locks_its_scale_links_its_views_and_jumps_to_the_worst_moment(window, qtbot, settle):
    workspace, page = window.workspace, window.workspace.results.profile
    workspace.run()
    workspace.results.setCurrentWidget(page)
    settle(window)
    chart, scale = page.charts[0], page.charts[0].layers[-1].subtitle
    workspace.show_case("nothing")
    page.mode.setCurrentText("Side by side")
    settle(window)
    assert [each.layers[-1].subtitle for each in page.charts] == [scale, scale]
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
    assert table.rows == ["Today's port", "no escorts", "nothing", "Strait <b>x</b>"] and table.cells[2][-1] == "100%"
    results.setCurrentWidget(results.zones)
    results.zones.bar.against.setCurrentText("Strait <b>x</b>")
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


def test_a_click_on_a_difference_explains_the_change_in_its_square(window, settle):
    workspace, page = window.workspace, window.workspace.results.profile
    toggle(workspace, "Hulls")
    workspace.run()
    workspace.results.setCurrentWidget(page)
    page.mode.setCurrentText("Difference")
    settle(window)
    chart = page.charts[0]
    worst = chart.values.argmax()
    chart.clicked.emit(chart.frame.point(*chart.geography.grid.centres(worst)))
    settle(window)
    own, other = (
        float(text.replace(",", ""))
        for text in re.findall(r"([\d,.]+) (?:m³|in Today)", page.breakdown_panel.summary.text())
    )
    assert own - other == pytest.approx(summed_over_blocks(chart.geography.grid, chart.values, 3)[worst], rel=0.02)
