"""Cases side by side (Oil Fig. 14)."""

from collections.abc import Callable
from typing import Any

from maritime_gui.analysis import Analysis, Computed
from maritime_gui.panels.awaiting import AwaitingPage
from maritime_gui.panels.makeup import MakeupPanel
from maritime_gui.panels.outflow_page import notes_text
from maritime_gui.panels.table_view import TableView
from maritime_gui.panels.widgets import STRETCH, choice, column, label, refill, row, scrolling
from maritime_gui.tables import case_tables, notes_of
from maritime_gui.uncertainty.intervals import by_case
from simcore.risk.breakdown import Quantity
from simcore.risk.outflow import CATEGORY_LABELS


class CasesPage(AwaitingPage):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self._oil_unit = oil_unit
        self.reference = choice([], "The case that is 100%", self.refresh)
        self.tables, self._notes = (TableView(), TableView(), TableView()), label(role="muted", wrap=True)
        self.makeup = MakeupPanel(analysis, "Click an outflow to see which vessels and conditions make it up.")
        for table in self.tables[:2]:
            table.chosen.connect(self._explain)
        against = row(label("As a percentage of"), self.reference, STRETCH)
        body = scrolling(
            column(against, *self.tables, label("Keep in mind", "heading"), self._notes, STRETCH, margin=14)
        )
        self.set_content(row(body, self.makeup, grow=body))

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.cases]

    def fill(self) -> None:
        results = self.analysis.cases.value
        assert results
        refill(self.reference, [(result.name, result.name) for result in results])
        estimate, reference = self.analysis.uncertainty.value, results[self.reference.currentIndex()]
        outflow, relative, accidents = case_tables(results, self._oil_unit(), self.reference.currentIndex())
        tables = (
            by_case(outflow, estimate, results, "outflow"),
            by_case(relative, estimate, results, "outflow", reference),
            by_case(accidents, estimate, results, "accidents", reference),
        )
        for view, table in zip(self.tables, tables, strict=True):
            view.show_table(table)
        self._notes.setText(notes_text(notes_of(results)))
        self.makeup.clear()

    def _explain(self, row: int, column: int) -> None:
        if results := self.analysis.cases.value:
            column = min(column, len(CATEGORY_LABELS))
            quantity = Quantity(category=(0, 1, 2, 3, None)[column], oil_unit=self._oil_unit())
            self.makeup.explain(
                f"{results[row].name}: {(*CATEGORY_LABELS, 'total')[column].lower()}", results[row], quantity
            )
