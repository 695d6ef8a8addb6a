from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def press(window, key):
    """Through the window system, so that shortcuts have their say."""
    QTest.keyClick(window.windowHandle(), key)


def activate(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_space_pauses_for_the_mouse_and_ticks_after_tabbing(window, qtbot):
    activate(qtbot, window)
    check = window.workspace.watch.layer_list.checks["zones"]
    check.setFocus(Qt.FocusReason.MouseFocusReason)
    press(window, Qt.Key.Key_Space)
    assert not window.playback.is_playing and not check.isChecked()
    press(window, Qt.Key.Key_Tab)
    check.setFocus()
    press(window, Qt.Key.Key_Space)
    assert not window.playback.is_playing and check.isChecked()
    window.workspace.watch.chart.setFocus()
    press(window, Qt.Key.Key_Space)
    assert window.playback.is_playing


def test_enter_presses_a_button(window, qtbot):
    activate(qtbot, window)
    welcome = window.show_welcome()
    assert window.focusWidget() in welcome.offers.values()
    welcome.new_requested.disconnect()
    welcome.new_button.setFocus()
    with qtbot.waitSignal(welcome.new_requested):
        press(window, Qt.Key.Key_Return)


def test_each_focus_vessel_is_followed_in_turn(window, strait):
    watch, moments = window.workspace.watch, strait.replay(strait.study.settings.base).scenarios.moments
    minute = moments["minute"][len(moments) // 2]
    window.playback.set_playing(False)
    window.playback.jump_to(minute)
    expected = [*sorted(moments["transit"][moments["minute"] == minute]), None]
    for transit in expected:
        window.commands["Follow the next focus vessel"].trigger()
        assert watch.vessels.selected == transit


def test_the_wizard_keeps_enter_off_cancel_and_lets_tab_leave_its_tables(window, qtbot, strait_folder):
    wizard = window.new_study([])
    activate(qtbot, wizard)
    assert QApplication.focusWidget() is wizard.files.add_button
    wizard.files.add([strait_folder / "study.toml"])
    qtbot.waitUntil(lambda: bool(wizard.files.files) and wizard.next.isEnabled())
    assert wizard.focusWidget() is wizard.next
    wizard.files.list.setFocus()
    press(wizard, Qt.Key.Key_Tab)
    assert wizard.focusWidget() is not wizard.files.list
