"""A page whose work is long enough to wait until it is asked for."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.widgets.awaiting_page import ComputedView
from simcore.progress import Progress
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow

Value = TypeVar("Value")
Work = Callable[[Workflow, Case, Progress], Value]


def tracked_computation(analysis: Analysis, name: str, work: Work[Value]) -> Computed[Value]:
    """A value that the window forgets at each edit, shows the progress of, and can cancel."""
    computed = Computed(name, work, analysis.document, analysis.jobs)
    analysis.cancellable.append(computed)
    return computed


class OnRequestTab(ComputedView, Generic[Value]):
    """Once asked, it follows every edit while it is in sight."""

    def __init__(self, analysis: Analysis, name: str, start_text: str) -> None:
        self.computed: Computed[Value] = tracked_computation(analysis, name, self.work())
        super().__init__(analysis)
        self.start_button.setText(start_text)
        self.is_requested = False

    def work(self) -> Work[Value]:
        """It runs in the background, so it must hold no widget."""
        raise NotImplementedError

    def obstacle(self) -> str:
        """Why there is nothing to work out, and what to do about it."""
        return ""

    def needs(self) -> list[Computed[Any]]:
        return [self.computed]

    def ask_again(self) -> None:
        """After a change to what is to be worked out."""
        self.is_requested = False
        self.computed.forget()
        self.refresh()

    def _start(self) -> None:
        self.is_requested, self.computed.problem = True, ""
        self.refresh()

    def refresh(self) -> None:
        computed, obstacle = self.computed, self.obstacle()
        if self.isVisible() and computed.value is None and not computed.is_running:
            if computed.problem:
                self.is_requested &= computed.problem != "Cancelled."
            elif obstacle or not self.is_requested:
                # A page requests nothing that has a problem, and shows the problem instead.
                computed.problem = obstacle or self.invitation
            else:
                computed.compute = self.work()
                computed.request()
        super().refresh()
        if obstacle:
            self.start_button.hide()
