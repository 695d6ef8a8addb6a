"""The fixtures that all tests share. Searoom is imported inside them, once the environment is set."""

import gc
import os
import sys
import tempfile
import threading
from pathlib import Path

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Not the user's cache, but one that lasts: compiling the kernels takes half a minute.
os.environ.setdefault("SEAROOM_CACHE", str(Path(__file__).parents[1] / ".pytest_cache" / "searoom"))


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SEAROOM_STATE", str(tmp_path_factory.mktemp("state")))


@pytest.fixture
def sample():
    """A real file that cannot be shipped. SEAROOM_SAMPLES names their folder."""

    def find(name):
        path = Path(os.environ.get("SEAROOM_SAMPLES", Path(__file__).parents[2] / "shared" / "samples")) / name
        if not path.exists():
            pytest.skip("the real sample files are not here")
        return path

    return find


@pytest.fixture(scope="session")
def strait_folder():
    from builders import write_strait

    with tempfile.TemporaryDirectory() as folder:
        yield write_strait(Path(folder) / "strait")


@pytest.fixture(scope="session")
def strait(strait_folder):
    """A small modelled study's workflow."""
    from simcore.workflow.running import workflow_for

    return workflow_for(strait_folder, cache=False)


@pytest.fixture(scope="session")
def refined(strait):
    """The same study under the refined method."""
    return strait.for_settings(strait.study.settings.with_method("refined"))


@pytest.fixture(scope="session")
def sound_folder():
    from builders import write_sound

    with tempfile.TemporaryDirectory() as folder:
        yield write_sound(Path(folder) / "sound")


@pytest.fixture(scope="session")
def sound(sound_folder):
    """A small ferry study's workflow."""
    from simcore.workflow.running import workflow_for

    return workflow_for(sound_folder, cache=False)


@pytest.fixture(scope="session")
def salish():
    from simcore.workflow.running import workflow_for

    return workflow_for("salish-sea", cache=False)


@pytest.fixture(scope="session")
def qapp():
    from maritime_gui.shell.application import create_application

    return create_application()


def leftovers(application):
    """What is alive that a closed window should have taken along."""
    for name in ("last_exc", "last_value", "last_traceback"):
        vars(sys).pop(name, None)
    for _ in range(3):
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
    timers = [each for each in gc.get_objects() if type(each) is QTimer and shiboken6.isValid(each)]
    return [
        *(widget for widget in QApplication.topLevelWidgets() if not widget.inherits("QTipLabel")),
        *(timer for timer in timers if timer.isActive() and timer.parent() is not application),
    ]


@pytest.fixture
def open_window(request, qapp, qtbot, monkeypatch):
    """Opens windows, fails on any fault that they would show, and checks that no widget, timer or thread leaks."""
    from maritime_gui.shell.window import Window
    from simcore import open_study

    windows, threads, widgets = [], threading.enumerate(), QApplication.topLevelWidgets()
    failures = request.session.testsfailed
    # Only what the test makes is then searched, which is many times quicker.
    gc.freeze()
    request.addfinalizer(gc.unfreeze)

    def open_on(study):
        window = Window(open_study(study))
        window.resize(1366, 740)
        window.show()
        windows.append(window)
        qtbot.waitUntil(lambda: window.playback.snapshot is not None, timeout=180_000)
        qtbot.waitUntil(lambda: window.workspace.watch.chart.geography is not None, timeout=180_000)
        return window

    open_on.real_show_fault = Window.show_fault
    monkeypatch.setattr(Window, "show_fault", lambda _, error: pytest.fail(repr(error)))
    yield open_on
    monkeypatch.setattr(Window, "_may_leave", lambda _: True)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    while windows:
        windows[-1].close()
        windows.pop().deleteLater()
    # The test's own hold on them.
    request.node.funcargs.clear()
    monkeypatch.undo()
    assert not [thread for thread in threading.enumerate() if thread not in threads]
    if leaked := [each for each in leftovers(qapp) if each not in widgets]:
        # The window may have frozen some of its own, which it thaws when a study is closed.
        leaked.clear()
        gc.unfreeze()
        leaked = [each for each in leftovers(qapp) if each not in widgets]
    # The report of a failed test holds its windows.
    assert not leaked or request.session.testsfailed > failures


@pytest.fixture
def window(open_window, strait_folder):
    return open_window(strait_folder)


@pytest.fixture
def real_fault_dialogs(open_window, monkeypatch):
    """Lets the window show its error dialogs, instead of failing the test. Ask for it before the window."""
    from maritime_gui.shell.window import Window

    monkeypatch.setattr(Window, "show_fault", open_window.real_show_fault)


@pytest.fixture
def settle(qtbot):
    def wait(window):
        qtbot.waitUntil(lambda: not window.workspace.jobs.running, timeout=120_000)

    return wait
