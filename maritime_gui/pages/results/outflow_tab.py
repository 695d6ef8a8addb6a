"""One case's accidents and outflow."""

from collections.abc import Callable
from typing import Any

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.interval_tables import by_accident
from maritime_gui.text.result_sentences import detail_sentences, headline_sentence
from maritime_gui.text.tables import accident_table, outflow_tables
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, column, label, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView
from simcore.counting.scenarios import ACCIDENT_LABELS, ACCIDENTS
from simcore.risk.breakdown import Quantity
from simcore.risk.outflow import CATEGORY_LABELS


class OutflowTab(ComputedView):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self._oil_unit = oil_unit
        self.headline, self._detail, self._notes = (
            label(role="headline", wrap=True),
            label(wrap=True),
            NotesBox(),
        )
        self.outflow, self._shares, self._accidents = TableView(), TableView(), TableView()
        self.breakdown_panel = BreakdownPanel(
            analysis, "Click a figure to see which vessels and conditions make it up."
        )
        for table in (self.outflow, self._shares):
            table.chosen.connect(self._explain_outflow)
        self._accidents.chosen.connect(self._explain_accidents)
        tables = (self.outflow, self._shares, self._accidents)
        body = scrolling(column(self.headline, self._detail, *tables, self._notes, STRETCH, margin=14))
        self.set_content(row(body, self.breakdown_panel, grow=body))

    def fill(self) -> None:
        result, unit = self.analysis.result.value, self._oil_unit()
        base, estimate = self.analysis.base.value, self.analysis.uncertainty.value
        assert result and base
        self.headline.setText(headline_sentence(result, base, estimate))
        self._detail.setText(
            " ".join([detail_sentences(result, base, estimate), *(f"{mark}." for mark in result.marks)])
        )
        amounts, shares = outflow_tables(result, unit)
        self.outflow.show_table(by_accident(amounts, estimate, result, "outflow"))
        self._shares.show_table(shares)
        self._accidents.show_table(by_accident(accident_table(result), estimate, result, "accidents"))
        self._notes.show_notes(result.notes)
        self.breakdown_panel.clear()

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.result, self.analysis.base]

    def _explain_outflow(self, row: int, column: int) -> None:
        accident, category = (*ACCIDENTS, None)[row], (0, 1, 2, 3, None, None)[column]
        title = ACCIDENT_LABELS[accident] if accident else "All accidents"
        title += "" if category is None else f": {CATEGORY_LABELS[category].lower()}"
        if result := self.analysis.result.value:
            self.breakdown_panel.explain(
                title, result, Quantity("outflow", accident, category, oil_unit=self._oil_unit())
            )

    def _explain_accidents(self, row: int) -> None:
        accident = (*ACCIDENTS, None)[row]
        if result := self.analysis.result.value:
            self.breakdown_panel.explain(
                ACCIDENT_LABELS[accident] if accident else "All accidents", result, Quantity("accidents", accident)
            )
