"""One value that is computed from the document in the background."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from maritime_gui.installation.error_log import told
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from simcore.progress import Progress
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow

Value = TypeVar("Value")


class Computed(QObject, Generic[Value]):
    """A value that is forgotten when the document changes, and computed again on request."""

    changed = Signal()

    def __init__(
        self, name: str, compute: Callable[[Workflow, Case, Progress], Value], document: Document, jobs: Jobs
    ) -> None:
        super().__init__(document)
        self.name, self.compute, self._document, self._jobs = name, compute, document, jobs
        self.value: Value | None = None
        self.problem = ""
        jobs.failed.connect(self._fail)

    @property
    def is_running(self) -> bool:
        return self.name in self._jobs.running

    def request(self) -> None:
        if self.value is None and not self.is_running:
            workflow, case, compute = self._document.workflow, self._document.case, self.compute
            self.problem = ""
            self._jobs.start(self.name, lambda progress: compute(workflow, case, progress), self._arrive)
            self.changed.emit()

    def forget(self) -> None:
        self._jobs.cancel(self.name)
        self.value, self.problem = None, ""

    def cancel(self) -> None:
        if self.is_running:
            self._jobs.cancel(self.name)
            self.problem = "Cancelled."
            self.changed.emit()

    def _arrive(self, value: Value) -> None:
        self.value = value
        self.changed.emit()

    def _fail(self, name: str, error: Exception) -> None:
        if name == self.name:
            self.problem = told(error)
            self.changed.emit()


class Growing(Computed[Value]):
    """One whose worker hands over what it has so far, by calling what `keeper` gives."""

    def __init__(
        self, name: str, compute: Callable[[Workflow, Case, Progress], Value], document: Document, jobs: Jobs
    ) -> None:
        super().__init__(name, compute, document, jobs)
        self.so_far: Value | None = None
        """The latest value, finished or not."""
        self._arriving: list[Value] = []
        jobs.changed.connect(self._fetch)

    @property
    def latest(self) -> Value | None:
        return self.value or self.so_far

    def keeper(self) -> Callable[[Value], None]:
        arriving = self._arriving

        def keep(value: Value) -> None:
            arriving[:] = [value]

        return keep

    def forget(self) -> None:
        # A new list, so that a worker which has not yet stopped cannot bring a stale value.
        self.so_far, self._arriving = None, []
        super().forget()

    def _fetch(self) -> None:
        if self._arriving and self._arriving[-1] is not self.so_far:
            self.so_far = self._arriving[-1]
            self.changed.emit()
