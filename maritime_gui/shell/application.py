"""Starting Qt."""

import gc
import locale
import sys
import time
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from maritime_gui.installation.identity import identify
from maritime_gui.installation.offscreen import has_font
from maritime_gui.shell.preloading import preload
from maritime_gui.shell.warm_up import start_ahead
from maritime_gui.widgets.theme import apply_theme
from simcore.memory import share_one_heap
from simcore.study.study import Study

if TYPE_CHECKING:
    from maritime_gui.shell.window import Window

_LAUNCH_S = 3
_MOST_SIFTED = 30_000
_newcomers: list[int] = []


def create_application(launch_s: float = 0) -> QApplication:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        application = QApplication(["searoom"])
    # Qt gives the C library the machine's language, but the months in our files and sentences are English.
    locale.setlocale(locale.LC_TIME, "C")
    application.setApplicationName("Searoom")
    identify(application)
    has_font()
    apply_theme(application)
    # The window must not wait long for the interpreter while a worker compiles or computes.
    sys.setswitchinterval(0.0005)
    # A Qt object collected on a worker thread crashes the process, so only this thread collects.
    gc.disable()
    collector = QTimer(application, interval=500)
    # What a launch loads is there to stay, and sifting it would only delay the chart.
    launched = time.monotonic() + launch_s
    collector.timeout.connect(lambda: gc.freeze() if time.monotonic() < launched else _collect_garbage())
    collector.start()
    return application


def _collect_garbage() -> None:
    """The young generations only: a full pass over numba's objects would stall the animation."""
    _newcomers.append(gc.get_count()[0])
    gc.collect(0)
    if len(_newcomers) > 10:
        # So many are a library that was loaded. They grow old unsifted, until the study is closed.
        if sum(_newcomers) > _MOST_SIFTED:
            gc.freeze()
        else:
            gc.collect(1)
        _newcomers.clear()


def open_window(study: Study, welcome: bool = False) -> "Window":
    share_one_heap()
    # Not on the worker that starts here: see `create_application`.
    gc.disable()
    start_ahead(study)
    create_application(_LAUNCH_S)
    from maritime_gui.shell.window import Window

    window = Window(study)
    if welcome:
        window.show_welcome()
    window.show()
    QTimer.singleShot(0, window.offer_recovery)
    preload(window, lambda: not window.workspace.jobs.running)
    return window


def show(study: Study, welcome: bool = False) -> int:
    with open_window(study, welcome).catching_faults():
        return QApplication.exec()
