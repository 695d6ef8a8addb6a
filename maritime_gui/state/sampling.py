"""The two long computations that show as they grow: the study's intervals, and the sensitivity tornado."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from maritime_gui.state.computed import Growing
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs

if TYPE_CHECKING:
    from simcore.analysis.tornado import Tornado
    from simcore.risk.uncertainty.estimate import Estimate


def estimate_in_view(*arguments: Any) -> "Estimate":
    """Loaded only now, since it needs scipy and a launch does not."""
    from simcore.analysis.uncertainty import running

    return running.estimate_in_view(*arguments)


def _sensitivity(*arguments: Any) -> "Tornado":
    from simcore.analysis.sensitivity import sensitivity

    return sensitivity(*arguments)


class Sampling(Growing["Estimate"]):
    """The intervals hold for every case that was drawn, so choosing another case keeps them."""

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__("uncertainty", lambda workflow, case, _: estimate_in_view(workflow, case), document, jobs)

    def start(self, scheduler: str = "", alone: bool = False) -> None:
        """For all cases, or for the one in view `alone`, which is quicker."""
        self.forget()
        keep = self.keeper()
        self.compute = lambda workflow, case, progress: estimate_in_view(
            workflow, case, scheduler, progress, keep, alone
        )
        self.request()

    def name_of(self, measures: Collection[str]) -> str | None:
        """Of the case with these measures among the finished draws, if it is there."""
        return self.value.with_measures(measures) if self.value else None


class Sensitivity(Growing["Tornado"]):
    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__("sensitivity", _sensitivity, document, jobs)

    def request(self) -> None:
        keep = self.keeper()
        self.compute = lambda workflow, case, progress: _sensitivity(workflow, case, progress, keep)
        super().request()
