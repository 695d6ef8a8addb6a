"""The first screen after a run, and the pages that test the model from outside."""

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMessageBox

from maritime_gui.chart.escorts import EscortsLayer
from maritime_gui.shell.adding_files import Adding, additions_among
from maritime_gui.shell.interventions_menu import add_measure, toggle
from simcore.traffic.measures import MovedLane, NewStructures


def test_a_run_ends_on_the_summary_whose_places_zoom_and_then_play(window, settle):
    workspace = window.workspace
    workspace.run()
    settle(window)
    page, spot = workspace.results.page, workspace.analysis.result.value.hot_spots[0]
    assert page is workspace.results.summary and page.headline.text().startswith("Today's port: ")
    assert page.places.table.rows[0].endswith(spot.name)
    page.places.grid.verticalHeader().sectionClicked.emit(0)
    assert (page.chart.frame.x, page.chart.frame.y) == pytest.approx((spot.x, spot.y))
    page.places.grid.cellClicked.emit(0, 0)
    assert workspace.watch.isVisible() and window.playback.is_playing
    assert workspace.watch.vessels.selected == spot.worst[1] and 0 <= spot.worst[0] - window.playback.minute <= 8


def test_ticking_while_watching_shows_the_effect_and_takes_the_escorts_away(window, settle):
    workspace, watch = window.workspace, window.workspace.watch
    workspace.document.change("Fewer draws", uncertainty={"draws": 100, "replications": 0})
    settle(window)
    (escorts,) = (layer for layer in watch.chart.layers if isinstance(layer, EscortsLayer))
    assert escorts.key and not watch.effect.isVisible()
    toggle(workspace, "Escorts")
    settle(window)
    assert watch.effect.isVisible() and "against today's port, the oil spilled rises by" in watch.effect.text()
    assert not escorts.key
    workspace.run()
    workspace.results.summary.sure_button.click()
    settle(window)
    page = workspace.results.summary
    assert "90% interval" in page.headline.text() and "One escort tug for laden tankers" in page.detail.text()


def draw(chart, *points):
    for point in points:
        chart.tool.click(chart.frame, QPointF(chart.frame.point(*point)))


def test_drawing_turbines_and_a_lane_round_them(window, settle):
    workspace, chart = window.workspace, window.workspace.watch.chart
    add_measure(workspace, NewStructures)
    draw(chart, (-14, -0.3), (-10, -0.3))
    workspace.watch.form.apply()
    settle(window)
    workspace.run()
    workspace.results.setCurrentWidget(page := workspace.results.structures)
    assert sorted(page.table.table.rows) == ["Planned structures 1", "Planned structures 2"]
    add_measure(workspace, MovedLane)
    form = workspace.watch.form
    form.apply()
    assert "Draw the area" in form.problem.text()
    draw(chart, (-20, -3), (-4, -3), (-4, 3), (-20, 3))
    form.drawing.which.setCurrentIndex(1)
    draw(chart, (-20, 0), (-15, 1), (-9, 1), (-4, 0))
    form.apply()
    settle(window)
    assert workspace.analysis.result.value.replay.disruption.added_nmi > 0


def test_the_second_opinion_follows_its_causation_factors(window, settle):
    window.workspace.run()
    window.workspace.results.setCurrentWidget(page := window.workspace.results.second_opinion)
    settle(window)
    before = window.workspace.analysis.second_opinion.value.estimate.accidents_per_year["crossing"]
    page.factors.fields["crossing"].setValue(2.6e-4)
    page.apply()
    settle(window)
    assert window.workspace.analysis.second_opinion.value.estimate.accidents_per_year["crossing"] == pytest.approx(
        2 * before
    )
    assert "Against a second opinion" in page.caption.text()


def test_dropped_accidents_and_depths_join_the_study(window, settle, tmp_path):
    workspace = window.workspace
    rows = [f"20{n + 10}-01-02,grounding,0.0313,0.2{n + 40}" for n in range(12)]
    (accidents := tmp_path / "a.csv").write_text("\n".join(["date,kind,lat,lon", *rows]))
    soundings = [f"{x / 100},{y / 100},{30 - 7 * abs(y)}" for x in range(-45, 36) for y in range(-3, 4)]
    (depths := tmp_path / "d.csv").write_text("\n".join(["lon,lat,depth", *soundings]))
    Adding(workspace, additions_among([accidents, depths]))
    settle(window)
    window.findChild(QMessageBox).accept()
    assert workspace.watch.chart._depth_text(-10, 0).startswith(("Depth 30", "Depth 29", "Depth 28"))
    workspace.pages.setCurrentWidget(page := workspace.calibration)
    page.tabs.setCurrentWidget(page.hindcast)
    settle(window)
    assert "of the 12 recorded groundings" in page.hindcast.headline.text()
    page.hindcast.fill_button.click()
    settle(window)
    assert (workspace.document.settings.accidents.years, workspace.document.settings.accidents.groundings) == (12, 12)
