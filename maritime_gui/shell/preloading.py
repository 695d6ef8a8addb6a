"""Loading the other pages' code once the chart moves, so that none stalls the window when it is first shown."""

import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module

from PySide6 import QtCore, QtGui, QtWidgets
from PySide6.QtCore import QObject, QTimer

from maritime_gui.state.jobs import LOADING

_SLICE_S, _PAUSE_MS = 0.006, 30
_WAIT = object()
# From the bottom up, so that each step is short, and never waits for a package that another thread has begun.
_WITHOUT_QT = (
    *("polars", "xlsxwriter", "pyais", "docx"),
    *(f"scipy.{name}" for name in ("special", "linalg", "sparse", "sparse.linalg", "spatial", "fft", "optimize")),
    "simcore.analysis.findings",
)
MODULES = (
    *(f"maritime_gui.pages.results.{name}" for name in ("page", "profile_tab", "cases_tab")),
    *(f"maritime_gui.pages.{name}.page" for name in ("traffic", "calibration", "uncertainty")),
    *(f"maritime_gui.pages.{name}.page" for name in ("occurrences", "measures", "experts")),
    "maritime_gui.shell.export_commands",
    "maritime_gui.shell.wizard.wizard",
)


def _on_a_worker(work: Callable[[], object]) -> Iterator[object]:
    def load() -> None:
        with LOADING:
            work()

    worker = threading.Thread(target=load, name="searoom-preload", daemon=True)
    worker.start()
    while worker.is_alive():
        yield _WAIT


def _steps(parent: QObject, is_idle: Callable[[], bool]) -> Iterator[object]:
    # PySide makes each class when it is first named, and pyqtgraph names them all at once.
    for module in (QtCore, QtGui, QtWidgets):
        yield from (getattr(module, name) for name in dir(module))
    # It makes no Qt object as it loads.
    yield from _on_a_worker(lambda: import_module("pyqtgraph"))
    for name in _WITHOUT_QT:
        yield from _on_a_worker(partial(import_module, name))
    yield from _on_a_worker(lambda: import_module("simcore.importing.expert_judgment").published_summaries())
    yield from map(import_module, MODULES)
    yield import_module("maritime_gui.plots.base").keep_spare_plots(parent, is_idle)


def preload(parent: QObject, is_idle: Callable[[], bool]) -> None:
    """In slices between frames, and never beside a job."""
    steps, timer = _steps(parent, is_idle), QTimer(parent, interval=_PAUSE_MS)

    def take_a_slice() -> None:
        if is_idle():
            end = time.perf_counter() + _SLICE_S
            for step in steps:
                if step is _WAIT or time.perf_counter() > end:
                    return
            timer.stop()

    timer.timeout.connect(take_a_slice)
    timer.start()
