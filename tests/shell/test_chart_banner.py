from PySide6.QtWidgets import QFileDialog
from swapped_chart import swapped_study

from maritime_gui.shell.window import Window
from simcore.workflow.running import workflow_for


def test_a_swapped_chart_is_told_on_opening_and_cut_again(open_window, settle, tmp_path, monkeypatch):
    window = open_window(folder := swapped_study(tmp_path))
    banner = window.workspace.chart_banner
    settle(window)
    assert banner.isVisible() and "sea and land are swapped" in banner.text.text()

    errors = []
    monkeypatch.setattr(Window, "show_fault", lambda _, error: errors.append(str(error)))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(tmp_path / "ais.csv")], ""))
    window.workspace.error_raised.disconnect()
    window.workspace.error_raised.connect(window.show_fault)
    banner.file_button.click()
    settle(window)
    assert len(errors) == 1 and "ais.csv: it holds no GeoJSON" in errors[0] and not window.isWindowModified()

    banner.cut_button.click()
    settle(window)
    assert not banner.isVisible() and window.isWindowModified()
    window.commands["Undo"].trigger()
    settle(window)
    assert banner.isVisible()
    window.commands["Redo"].trigger()
    assert window.save() and not workflow_for(folder).chart_check().fault
