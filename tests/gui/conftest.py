import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from maritime_gui.application import create_application
from maritime_gui.window import Window
from simcore import open_study


@pytest.fixture(scope="session")
def qapp():
    return create_application()


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens windows, fails on any fault that they would show, and checks that no worker outlives them."""
    windows = []

    def open_on(study):
        window = Window(open_study(study))
        window.resize(1366, 740)
        window.show()
        windows.append(window)
        qtbot.waitUntil(lambda: window.playback.snapshot is not None, timeout=180_000)
        return window

    monkeypatch.setattr(Window, "show_fault", lambda _, error: pytest.fail(repr(error)))
    yield open_on
    monkeypatch.setattr(Window, "_may_leave", lambda _: True)
    while windows:
        windows[-1].close()
        windows.pop().deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("searoom")]


@pytest.fixture
def window(open_window, strait_folder):
    return open_window(strait_folder)


@pytest.fixture
def settle(qtbot):
    def wait(window):
        qtbot.waitUntil(lambda: not window.workspace.jobs.running, timeout=120_000)

    return wait
