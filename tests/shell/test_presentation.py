import pytest
from PySide6.QtCore import Qt

from maritime_gui.pages.watch.layer_list import LAYERS
from maritime_gui.shell.presentation.full_screen import Stage
from maritime_gui.shell.presentation.scenes_dialog import ScenesDialog
from simcore import open_study
from simcore.counting.running import RunningCounts
from simcore.study.scenes import LAYER_NAMES, Scene

KEY = Qt.Key


@pytest.fixture
def present(window, qtbot, settle):
    def start(*scenes):
        window.workspace.document.change("Scenes", scenes=scenes)
        window.commands["Present in full screen"].trigger()
        stage = window.findChild(Stage)
        qtbot.waitUntil(stage.isActiveWindow)
        settle(window)

        def press(key):
            qtbot.keyClick(stage, key)
            settle(window)

        return stage, press

    return start


def test_a_scene_can_name_every_layer():
    assert tuple(LAYERS) == LAYER_NAMES


def test_a_scene_is_saved_undone_and_shown_again_without_losing_a_result(window, settle, tmp_path):
    workspace, watch = window.workspace, window.workspace.watch
    workspace.analysis.run()
    settle(window)
    result = workspace.analysis.result.value
    watch.playback.set_playing(False)
    watch.playback.jump_to(700)
    watch.chart.view.show((-3, -2, 5, 4))
    watch.layer_list.checks["wakes"].setChecked(False)
    window.commands["Scenes…"].trigger()
    dialog = window.findChild(ScenesDialog)
    dialog.buttons["Add"].click()
    dialog.caption.setText('"Ærø" <b>x</b>')
    dialog.caption.editingFinished.emit()
    dialog.buttons["Add"].click()
    dialog.buttons["Up"].click()
    assert [scene.name for scene in workspace.document.settings.scenes] == ["Scene 2", "Scene 1"]
    dialog.buttons["Remove"].click()
    workspace.undo()
    assert dialog.scenes.count() == 2 and workspace.analysis.result.value is result
    workspace.document.save(tmp_path / "copy")
    assert open_study(tmp_path / "copy").settings.scenes[1].caption == '"Ærø" <b>x</b>'
    watch.playback.jump_to(0)
    watch.chart.zoom(3)
    watch.layer_list.checks["wakes"].setChecked(True)
    dialog.buttons["Show"].click()
    assert watch.playback.minute == 700 and not watch.layer_list.checks["wakes"].isChecked()
    assert watch.chart.view.box == pytest.approx((-3, -2, 5, 4), abs=1e-3)


def test_a_clicker_steps_through_scenes_and_two_cases_keep_in_step(present, strait):
    at = strait.period.utc(3000)
    stage, press = present(
        Scene(name="One", caption="<b>x</b>", minutes_per_second=0),
        Scene(name="Two", at=at, beside="nothing", minutes_per_second=0),
        Scene(name="Three", case="deleted"),
    )
    assert stage.isFullScreen() and stage.caption.text() == "<b>x</b>" and len(stage.shown) == 1
    press(KEY.Key_PageDown)
    for _ in range(4):
        press(KEY.Key_BracketRight)
    for side, name in zip(stage.shown, ("base", "nothing"), strict=True):
        alone = RunningCounts(strait.counter(strait.study.case(name)), 3000)
        alone.advance_to(3240)
        assert (side.head.minute, side.head.counts.totals) == (3240, alone.totals)
    assert "%" in stage.case_panels[1].outcome.text()
    press(KEY.Key_D)
    assert stage.playback.minute > 3240 and stage.view.box != stage.view.home
    press(KEY.Key_B)
    assert stage.black.isVisible()
    press(KEY.Key_PageDown)
    assert stage.index == 1 and not stage.black.isVisible()
    press(KEY.Key_PageDown)
    assert "no longer has the case 'deleted'" in stage.notice.text()
    assert stage.case_panels[0].chart.margins.title.endswith("Today's port")


def test_without_scenes_the_watch_page_is_presented(window, present, qtbot):
    stage, press = present()
    press(KEY.Key_S)
    assert stage.scene.case_names == ["base", "no escorts"] and "the same tracks" in stage.notice.text()
    with qtbot.waitSignal(stage.destroyed):
        qtbot.keyClick(stage, KEY.Key_Escape)
    assert not window.workspace.document.is_modified
