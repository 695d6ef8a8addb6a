"""The three tornado diagrams."""

from dataclasses import replace
from typing import Any

from maritime_gui.plots.tornado import TornadoPlot
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.widgets.awaiting_page import ComputedView, run_text
from maritime_gui.widgets.basic import STRETCH, choice, column, label, row, scrolling
from simcore.analysis.tornado import with_intervals

_EXPLANATIONS = {
    "Measures, one after another": (
        "100% is the port with no measure, not today's. Each bar depends on those above it, so the order matters."
    ),
    "Each measure alone": (
        "Each measure as the only one in place. One that needs another, as tethering needs an escort, does nothing."
    ),
    "Sensitivity to assumptions": (
        "Each assumed or uncertain parameter from low to high, with any record calibrated to anew each time."
    ),
}
_BARS_WHILE_GROWING = 20
_INTERVALS = (
    " Whiskers and brackets are each bar's 90% interval.",
    " The grey band is the case's own 90% interval, with these assumptions held.",
)


class TornadoTab(ComputedView):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.kind = choice([(name, name) for name in _EXPLANATIONS], "Which tornado", self.refresh)
        self.plot, self._caption = TornadoPlot(), label(wrap=True)
        self.set_content(
            column(scrolling(column(self._caption, self.plot, margin=10, grow=self.plot))),
            row(self.kind, STRETCH, margin=10),
        )

    def needs(self) -> list[Computed[Any]]:
        return [
            (self.analysis.peeled_back, self.analysis.each_alone, self.analysis.sensitivity)[self.kind.currentIndex()],
            self.analysis.result,
        ]

    def refresh(self) -> None:
        is_slow = self.needs()[0] is self.analysis.sensitivity
        self.start_button.setText("Run the sensitivity" if is_slow else run_text(self.analysis))
        self.invitation = (
            "This runs the case twice for each parameter, and the bars fill in as it goes."
            if is_slow
            else ComputedView.invitation
        )
        super().refresh()
        growing = self.analysis.sensitivity
        if is_slow and self.isVisible() and growing.is_running and growing.so_far:
            self.show_unfinished()
            self._caption.setText(f"Not finished: {len(growing.so_far.bars)} assumptions so far.")
            self.plot.show_tornado(replace(growing.so_far, bars=growing.so_far.bars[:_BARS_WHILE_GROWING]))

    def fill(self) -> None:
        tornado, result = self.needs()[0].value, self.analysis.result.value
        assert tornado and result
        marks = "".join(f" {mark}." for mark in result.marks)
        if estimate := self.analysis.uncertainty.value:
            tornado = with_intervals(tornado, estimate, self.analysis.document.case)
            marks = (
                _INTERVALS[bool(tornado.band)] * bool(tornado.band or any(bar.interval for bar in tornado.bars)) + marks
            )
        nothing = (
            "There is nothing to draw. Tick a measure in the Interventions menu, in a study that has focus vessels."
        )
        self._caption.setText(
            f"{result.title}. {_EXPLANATIONS[self.kind.currentText()]}{marks}" if tornado.bars else nothing
        )
        self.plot.plot.setAccessibleName(self.kind.currentText())
        self.plot.show_tornado(tornado)
