"""The one runner of background work."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, QTimer, Signal

from simcore.memory import give_back_memory
from simcore.progress import Progress

Value = TypeVar("Value")
# Compiling needs more stack than macOS gives a thread.
STACK_BYTES = 32 << 20
_LONG_JOB_S = 1
_END = object()
LOADING = threading.Lock()
"""Held while a library is loaded ahead of need. A job waits for that, since two threads can deadlock in importing."""
# Of every runner, since a worker outlives the closed study or dialog that started it.
_workers: WeakKeyDictionary[threading.Thread, threading.Event] = WeakKeyDictionary()


def wait_for_cancelled() -> None:
    """Before the process ends, so that each worker clears away the file that it was writing."""
    for thread, cancel in list(_workers.items()):
        if cancel.is_set():
            thread.join()


@dataclass(eq=False)
class _Job:
    name: str
    done: Callable[[Any], None]
    cancel: threading.Event = field(default_factory=threading.Event)
    progress: tuple[float, str] = (0.0, "Starting")
    steps: Iterator[object] | None = None


class Jobs(QObject):
    """Of jobs with one name only the latest counts. Workers touch no Qt object: a timer fetches what they leave."""

    changed = Signal()
    failed = Signal(str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: dict[str, _Job] = {}
        self._ended: SimpleQueue[tuple[_Job, Any, BaseException | None]] = SimpleQueue()
        self._is_delivering = False
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._deliver)

    def start(self, name: str, work: Callable[[Progress], Value], done: Callable[[Value], None]) -> None:
        self.cancel(name)
        job = self._current[name] = _Job(name, done)
        ended = self._ended

        def run() -> None:
            with LOADING:
                pass
            start = time.monotonic()
            try:
                ended.put((job, work(Progress(lambda *progress: setattr(job, "progress", progress), job.cancel)), None))
            except BaseException as error:  # A panic in polars is no Exception, and must end the job too.
                if not job.cancel.is_set():
                    ended.put((job, None, error))
            if time.monotonic() - start > _LONG_JOB_S:
                give_back_memory()

        threading.stack_size(STACK_BYTES)
        thread = threading.Thread(target=run, name=f"searoom-{name}", daemon=True)
        thread.start()
        _workers[thread] = job.cancel
        self._timer.start()
        self.changed.emit()

    def spread(self, name: str, steps: Iterator[object]) -> None:
        """Work for the window's thread. What a user asks for is done at once.

        What a job's result sets off comes unasked, so it is done a step at a time, and the window answers between.
        """
        self.cancel(name)
        if self._is_delivering:
            self._current[name] = _Job(name, lambda _: None, steps=steps)
            self._timer.start()
        else:
            deque(steps, maxlen=0)

    def cancel(self, *names: str) -> None:
        for name in names:
            if job := self._current.pop(name, None):
                job.cancel.set()
                self.changed.emit()

    @property
    def running(self) -> list[str]:
        return list(self._current)

    def progress(self, name: str) -> tuple[float, str]:
        return self._current[name].progress

    def _deliver(self) -> None:
        self._is_delivering = True
        try:
            self._deliver_one()
            self.changed.emit()
        finally:
            self._is_delivering = False

    def _deliver_one(self) -> None:
        try:
            job, value, error = self._ended.get_nowait()
        except Empty:
            self._take_a_step()
            if not self._current:
                self._timer.stop()
        else:
            if self._current.get(job.name) is job:
                del self._current[job.name]
                if error:
                    self.failed.emit(job.name, error)
                else:
                    job.done(value)

    def _take_a_step(self) -> None:
        if job := next((job for job in self._current.values() if job.steps), None):
            is_done = True
            try:
                is_done = next(job.steps or iter(()), _END) is _END
            finally:
                if is_done and self._current.get(job.name) is job:
                    del self._current[job.name]
