"""One case on the stage: its chart, and under it what has been counted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.moving import MovingLayers
from maritime_gui.chart.view import View
from maritime_gui.state.playback import Playhead
from maritime_gui.text.formatting import change, figure
from maritime_gui.widgets.basic import column, label
from simcore.counting.counter import Counter
from simcore.risk.result import Result, marks_of
from simcore.study.settings import Case, StudySettings
from simcore.waterway.waterway import Geography

_TALLIED = ("collision", "drift_grounding", "powered_grounding")


class CasePanel(QWidget):
    def __init__(self, view: View, geography: Geography, settings: StudySettings) -> None:
        super().__init__()
        self._settings, self.head, self.chart = settings, Playhead(), Chart(view)
        self.chart.set_geography(geography, settings.chart, settings.credits)
        self.chart.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.layers = MovingLayers(self.head, geography, settings, self.chart.places)
        self.tally, self.outcome = label(), label(wrap=True)
        for text in (self.tally, self.outcome):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.tally.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setLayout(column(self.chart, self.tally, self.outcome, grow=self.chart))

    def await_case(self, case: Case, title: str) -> None:
        """Nothing of the last case may show under the new one's name."""
        self.head.counter = self.head.counts = self.head.snapshot = None
        self.layers.show_measures(self._settings, case)
        self.layers.clear_cells()
        self.chart.margins.title, self.chart.margins.marks = title, []
        self.chart.message = "Laying out the traffic…"
        self.tally.setText(" ")
        self.outcome.setText("Counting the whole period…")

    def play(self, counter: Counter) -> None:
        self.head.counter, self.chart.message = counter, ""
        self.chart.margins.marks = marks_of(counter.traffic.is_modelled, False)

    def show_tally(self) -> None:
        if counts := self.head.counts:
            names = [name for name in _TALLIED if name in counts.labels]
            self.tally.setText("   ·   ".join(f"{counts.labels[name]} {counts.totals[name]:,.0f}" for name in names))

    def show_result(self, result: Result, against: Result | None) -> None:
        def said(unit: str, name: str) -> str:
            value = getattr(result, name)
            return f"{figure(value)} {unit}" + (f" ({change(value, getattr(against, name))})" if against else "")

        if not result.has_totals:
            text = f"risk {change(result.headline, against.headline)}" if against else "no total is quoted"
        elif not result.is_ferry_study:
            text = f"{said('accidents', 'total_accidents_per_year')}, {said('m³ of oil', 'total_outflow_m3_per_year')}"
        else:
            text = said("collisions", "total_accidents_per_year")
        lost = result.replay.disruption.transits_not_completed
        self.outcome.setText(f"A year: {text}" + f". In the period, {lost:,} transits are not completed" * bool(lost))
        self.chart.margins.marks = result.marks
        self.chart.update()
