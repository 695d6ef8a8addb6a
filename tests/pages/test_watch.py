import numpy as np
import pytest
from builders import ais_rows, write_ais
from PySide6.QtCore import QPoint, Qt

import simcore
from maritime_gui.text.formatting import figure, position_text, return_period
from simcore.counting.scenarios import ACCIDENTS

LEFT = Qt.MouseButton.LeftButton


def pause_on_a_tanker(window, strait):
    moments = strait.replay(strait.study.settings.base).scenarios.moments
    moment = moments[~np.isnan(moments["drift_h"]) & (moments["minute"] > 600) & (abs(moments["x"] + 5) < 1)][0]
    window.playback.set_playing(False)
    window.playback.jump_to(moment["minute"] - 60)
    window.playback.advance(60)
    return moment


def test_the_bundled_study_opens_moving_and_marked_as_modelled(open_window, qtbot):
    window = open_window("salish-sea")
    opened_at = window.playback.minute
    qtbot.waitUntil(lambda: window.playback.minute > opened_at + 1)
    assert window.workspace.watch.chart.margins.marks == ["Modelled traffic"]
    assert window.width() <= 1366 and window.height() <= 768


def test_counts_after_watching_a_day_equal_the_batch_run(window, qtbot, strait_folder):
    playback = window.playback
    playback.minutes = 1440
    playback.jump_to(0)
    playback.set_speed(1440)
    qtbot.waitUntil(lambda: not playback.is_playing, timeout=60_000)
    batch = simcore.run(strait_folder, days=1).summary()
    assert playback.counts.totals == {
        "exposure": batch["focus_minutes"],
        "traffic": batch["vessel_minutes"],
        **batch["scenarios"],
    }
    assert all(batch["scenarios"][accident] for accident in ACCIDENTS)


def test_the_transport(window, qtbot):
    playback_bar, playback = window.workspace.watch.playback_bar, window.playback
    qtbot.mouseClick(playback_bar.buttons["play"], LEFT)
    assert not playback.is_playing
    playback_bar.slider.setValue(600)
    for name, minute in (("step", 601), ("skip", 661), ("step back", 660), ("skip back", 600)):
        qtbot.mouseClick(playback_bar.buttons[name], LEFT)
        assert playback.snapshot.minute == minute
    assert playback_bar.clock.text() == "Wed 20 Mar 2024  10:00 UTC"
    window.commands["Faster"].trigger()
    assert playback_bar.speed.currentText() == "15 minutes a second"


def test_every_layer_draws_something(window, strait):
    watch = window.workspace.watch
    pause_on_a_tanker(window, strait)
    for name, check in watch.layer_list.checks.items():
        if name not in ("currents", "places"):  # The made-up strait has neither.
            before = watch.chart.grab().toImage()
            check.toggle()
            assert watch.chart.grab().toImage() != before, name
    pictures = []
    for radio in watch.layer_list.counts.values():
        radio.click()
        image = watch.chart.grab().toImage()  # Its bits live only as long as it does.
        pictures.append(bytes(image.constBits()))
    assert len(set(pictures)) == len(pictures)


def test_clicking_a_vessel_follows_and_explains_it(window, qtbot, strait, settle):
    watch, moment = window.workspace.watch, pause_on_a_tanker(window, strait)
    window.workspace.analysis.run()
    settle(window)
    qtbot.mouseClick(watch.chart, LEFT, pos=watch.chart.frame.point(moment["x"], moment["y"]).toPoint())
    assert watch.vessels.selected == moment["transit"]
    assert all(
        words in watch.vessel_panel.details.text() for words in ("Time to shore", "Narrows", "In an hour like this")
    )
    window.playback.advance(5)
    (state,) = window.playback.snapshot.states[window.playback.snapshot.states["transit"] == moment["transit"]]
    assert (watch.chart.frame.x, watch.chart.frame.y) == pytest.approx((state["x"], state["y"]))


def test_dragging_pans_and_the_pointer_shows_its_position(window, qtbot):
    chart = window.workspace.watch.chart
    window.commands["Zoom in"].trigger()
    before = chart.frame
    qtbot.mousePress(chart, LEFT, pos=QPoint(300, 300))
    qtbot.mouseMove(chart, QPoint(400, 300))
    qtbot.mouseRelease(chart, LEFT, pos=QPoint(400, 300))
    assert chart.frame.x == pytest.approx(before.x - 100 / before.pixels_per_nmi)
    assert window.workspace.position.text().endswith("W")


def test_a_study_without_focus_vessels_animates_and_says_how_to_choose(open_window, tmp_path, settle):
    simcore.new_study(tmp_path / "s", write_ais(tmp_path / "a.csv", ais_rows()[1::2]))
    window = open_window(tmp_path / "s")
    workspace = window.workspace
    assert len(window.playback.snapshot.states) == 1
    assert "passenger_ship (1)" in workspace.watch.notice.text()
    workspace.run()
    for index in range(workspace.results.count()):
        workspace.results.setCurrentIndex(index)
        workspace.results.current_page().start_button.click()
        settle(window)
        assert workspace.results.page.is_current
    workspace.document.change("Focus", focus=("passenger",))
    settle(window)
    assert not workspace.watch.notice.text() and workspace.analysis.result.value.summary()["focus_minutes"] == 60


def test_figures():
    assert [figure(value) for value in (1234.5, 99.96, 0.012345, -5, 0, 2.5e-7)] == [
        "1,230",
        "100",
        "0.0123",
        "−5.00",
        "0",
        "250 billionths",
    ]
    assert [return_period(rate) for rate in (1 / 11, 2, 0)] == ["11 years", "180 days", "none counted"]
    assert position_text(-122.5, 47.99999) == "48° 00.00′ N   122° 30.00′ W"
