"""Reporting the progress of long work, and stopping it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from simcore.errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """Takes `report(fraction, message)` and a flag that stops the work at its next report."""

    report: Callable[[float, str], None] = lambda fraction, message: None
    cancel: Event = field(default_factory=Event)

    def __call__(self, fraction: float, message: str) -> None:
        if self.cancel.is_set():
            raise Cancelled
        self.report(fraction, message)

    def part(self, start: float, end: float, label: str = "") -> "Progress":
        """The progress of a step that fills `start` to `end` of this one."""

        def report(fraction: float, message: str) -> None:
            self.report(start + fraction * (end - start), label or message)

        return Progress(report, self.cancel)


SILENT = Progress()
