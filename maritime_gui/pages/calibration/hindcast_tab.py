"""The recorded accidents over the map of risk, and how many of them it finds."""

from PySide6.QtCore import Signal

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.marks import AccidentsLayer
from maritime_gui.chart.risk_map import risk_layers
from maritime_gui.chart.view import View
from maritime_gui.state.analysis import Analysis
from maritime_gui.text import hindcast as text
from maritime_gui.widgets.basic import STRETCH, button, choice, column, label, row, scrolling
from maritime_gui.widgets.on_request_page import OnRequestTab, Work
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.hindcast import Hindcast, hindcast
from simcore.importing.accident_record import with_record_filled
from simcore.risk.result import Result


class HindcastTab(OnRequestTab[Hindcast]):
    table_requested = Signal()
    invitation = "Draw the recorded accidents over the map of risk, and count how many of them it finds."

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, "hindcast", "Run the hindcast")
        self.is_requested = True
        kinds = [("Groundings", "grounding"), ("Collisions", "collision")][analysis.document.settings.is_ferry_study :]
        self.kind = choice(kinds, "The accidents on the map", self.refresh)
        self.headline, self.caption = label(role="headline", wrap=True), label(role="muted", wrap=True)
        self.chart, self.table = Chart(View(self)), TableView()
        self.chart.setMinimumHeight(330)
        tip = "Count the table's accidents of focus vessels in this water, and calibrate to them."
        self.fill_button = button("Fill the record from them", self._fill_record, tip)
        add = button("Add a table of accidents…", self.table_requested.emit, "With dates, kinds and positions.")
        body = scrolling(column(self.headline, self.chart, self.table, self.caption, margin=8, grow=self.chart))
        self.set_content(column(body), row(self.kind, STRETCH, add, self.fill_button, margin=6))

    def work(self) -> Work[Hindcast]:
        return lambda workflow, _, progress: hindcast(workflow, None, progress)

    def obstacle(self) -> str:
        has_table = self.analysis.document.settings.files.accidents
        return "" if has_table else "Add a table of accidents, with their positions, to test the map against them."

    @property
    def results(self) -> list[Result]:
        return [self.computed.value.result] if self.computed.value else []

    def refresh(self) -> None:
        self.fill_button.setEnabled(not self.obstacle())
        super().refresh()

    def fill(self) -> None:
        found, settings, chart = self.computed.value, self.analysis.document.settings, self.chart
        assert found
        result, score = found.result, found.scores[self.kind.currentData()]
        self.headline.setText(text.score_sentence(self.kind.currentData(), score))
        self.table.show_table(text.hindcast_table(found))
        self.caption.setText(" ".join(text.hindcast_notes(found)))
        chart.set_geography(result.replay.geography, settings.chart, settings.credits)
        chart.margins.subtitle, chart.margins.marks = (
            "Recorded: ● in the model's worst water, ○ elsewhere",
            result.marks,
        )
        accidents, title = AccidentsLayer(score.x, score.y, score.is_hit), f"Modelled {self.kind.currentText().lower()}"
        chart.layers = risk_layers(result, chart.places, score.by_cell, score.by_cell, title, [accidents])
        chart.update()

    def _fill_record(self) -> None:
        self.analysis.edit("Fill the accident record", with_record_filled)
