"""A page that shows a computed value, or says what to do next."""

from collections.abc import Iterator
from operator import is_
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.widgets.basic import STRETCH, button, column, label, panel, row
from simcore.risk.result import Result
from simcore.units import MINUTES_PER_YEAR

# A quick update keeps the page, greyed, in place of flashing a message.
_PATIENCE_MS = 700


def run_text(analysis: Analysis) -> str:
    return "Run the year" if analysis.document.workflow.period.minutes == MINUTES_PER_YEAR else "Run the period"


class ComputedView(QWidget):
    """Subclasses give their `needs` and how to `fill` themselves, which happens only while they are in sight."""

    invitation = "Replay all the traffic, minute by minute, to count its accidents and oil outflow."
    is_of_traffic = True
    """Whether its figures are exported with the study's name, period and marks."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.analysis = analysis
        self._message = label(role="headline", wrap=True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.start_button = button(run_text(analysis), self._start, role="primary")
        self._stack = QStackedLayout()
        self._stack.addWidget(
            panel(column(STRETCH, self._message, row(STRETCH, self.start_button, STRETCH), STRETCH, margin=40))
        )
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._patience.timeout.connect(lambda: self._stack.setCurrentIndex(0))
        self._filled_from: list[Any] = []
        self._filling = f"filling {id(self)}"
        analysis.invalidated.connect(self.refresh)
        for computed in (analysis.watched, *analysis.cancellable):
            computed.changed.connect(self._on_computed)

    def set_content(self, content: QLayout, controls: QLayout | None = None) -> None:
        self._content = panel(content)
        self._stack.addWidget(self._content)
        self.setLayout(column(*([controls] if controls else []), self._stack, grow=self._stack))

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.result]

    def fill(self) -> Iterator[None] | None:
        """A long one yields between its plots and tables."""
        raise NotImplementedError

    @property
    def results(self) -> list[Result]:
        """Those that it shows or rests on, whose marks an exported figure must carry."""
        values = [computed.value for computed in self.needs()]
        shown = [each for value in values for each in (value if isinstance(value, list) else [value])]
        at_hand = [self.analysis.result.value, self.analysis.base.value]
        return [each for each in shown if isinstance(each, Result)] or [each for each in at_hand if each]

    @property
    def case_name(self) -> str:
        """Empty if the page is of several cases."""
        needs, analysis = self.needs(), self.analysis
        if analysis.result in needs:
            return analysis.document.case_title
        settings = analysis.document.settings
        return settings.title_of(settings.base) if needs == [analysis.base] else ""

    @property
    def is_current(self) -> bool:
        return self._stack.currentIndex() == 1 and self._content.isEnabled()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def show_unfinished(self) -> None:
        """Show the page in place of its message. It stays greyed, so that nothing of it is exported."""
        self._patience.stop()
        self._stack.setCurrentIndex(1)

    def _start(self) -> None:
        self.analysis.run()
        for computed in self.needs():
            computed.request()

    def _has_same_values(self) -> bool:
        values = [computed.value for computed in self.needs()]
        return len(values) == len(self._filled_from) and all(map(is_, values, self._filled_from))

    def _on_computed(self) -> None:
        if not (self._has_same_values() and (self.is_current or self._filling in self.analysis.jobs.running)):
            self.refresh()

    def _fill_in_steps(self, steps: Iterator[None]) -> Iterator[None]:
        """Until all of it is new, it is greyed."""
        for _ in steps:
            yield
            if not self._has_same_values():
                return
        self._content.setEnabled(True)

    def refresh(self) -> None:
        self.analysis.jobs.cancel(self._filling)
        if not self.isVisible():
            self._filled_from = []
            return
        missing = [computed for computed in self.needs() if computed.value is None]
        if not missing:
            self._filled_from = [computed.value for computed in self.needs()]
            self._patience.stop()
            self._stack.setCurrentIndex(1)
            if steps := self.fill():
                self.analysis.jobs.spread(self._filling, self._fill_in_steps(steps))
            else:
                self._content.setEnabled(True)
            return
        self._filled_from = []
        wanted = missing[0]
        # The sensitivity takes minutes, so it waits to be asked for.
        if self.analysis.has_run and not wanted.problem and wanted is not self.analysis.sensitivity:
            wanted.request()
        self._content.setEnabled(False)
        self._message.setText("Working on it…" if wanted.is_running else wanted.problem or self.invitation)
        self.start_button.setVisible(not wanted.is_running)
        if not wanted.is_running:
            self._stack.setCurrentIndex(0)
        elif not self._patience.isActive():
            self._patience.start()
