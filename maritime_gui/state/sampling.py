"""The study's intervals, drawn in the background. They hold for every case, so choosing another keeps them."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from maritime_gui.state.computed import Computed
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from simcore.progress import Progress
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow

if TYPE_CHECKING:
    from simcore.risk.uncertainty.estimate import Estimate


def estimate_in_view(*arguments: Any) -> "Estimate":
    """Loaded only now, since it needs scipy and a launch does not."""
    from simcore.analysis.uncertainty import running

    return running.estimate_in_view(*arguments)


class Sampling(Computed["Estimate"]):
    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(
            "uncertainty", lambda workflow, case, progress: estimate_in_view(workflow, case), document, jobs
        )
        self.so_far: Estimate | None = None
        """The latest estimate, finished or not."""
        self._arriving: list[Estimate] = []
        jobs.changed.connect(self._fetch)

    def start(self, scheduler: str = "", alone: bool = False) -> None:
        """For all cases, or for the one in view `alone`, which is quicker."""
        self.forget()
        arriving = self._arriving

        def keep(estimate: "Estimate") -> None:
            arriving[:] = [estimate]

        def compute(workflow: Workflow, case: Case, progress: Progress) -> "Estimate":
            return estimate_in_view(workflow, case, scheduler, progress, keep, alone)

        self.compute = compute
        self.request()

    def forget(self) -> None:
        # A new list, so that a worker which has not yet stopped cannot bring a stale estimate.
        self.so_far, self._arriving = None, []
        super().forget()

    def name_of(self, measures: Collection[str]) -> str | None:
        """Of the case with these measures among the finished draws, if it is there."""
        return self.value.with_measures(measures) if self.value else None

    @property
    def latest(self) -> "Estimate | None":
        return self.value or self.so_far

    def _fetch(self) -> None:
        if self._arriving and self._arriving[-1] is not self.so_far:
            self.so_far = self._arriving[-1]
            self.changed.emit()
