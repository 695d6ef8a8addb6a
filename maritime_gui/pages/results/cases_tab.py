"""Cases side by side (Oil Fig. 14)."""

from collections.abc import Callable

from maritime_gui.pages.results.cases_frame import CaseTablesTab
from maritime_gui.state.analysis import Analysis
from maritime_gui.text.interval_tables import by_case
from maritime_gui.text.tables import Table, case_tables
from maritime_gui.widgets.basic import label
from simcore.risk.breakdown import Quantity
from simcore.risk.outflow import CATEGORY_LABELS
from simcore.risk.result import Result


class CasesTab(CaseTablesTab):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        hint = "Click an outflow to see which vessels and conditions make it up."
        super().__init__(analysis, 3, "The case that is 100%", hint)
        self._oil_unit = oil_unit
        for table in self.tables[:2]:
            table.chosen.connect(self._explain)
        self.lay_out(label("As a percentage of"), self.reference)

    def tabulate(self, results: list[Result], reference: int) -> list[Table]:
        estimate, against = self.analysis.uncertainty.value, results[reference]
        outflow, relative, accidents = case_tables(results, self._oil_unit(), reference)
        return [
            by_case(outflow, estimate, results, "outflow"),
            by_case(relative, estimate, results, "outflow", against),
            by_case(accidents, estimate, results, "accidents", against),
        ]

    def _explain(self, row: int, column: int) -> None:
        if results := self.analysis.cases.value:
            column = min(column, len(CATEGORY_LABELS))
            quantity = Quantity(category=(0, 1, 2, 3, None)[column], oil_unit=self._oil_unit())
            self.breakdown_panel.explain(
                f"{results[row].title}: {(*CATEGORY_LABELS, 'total')[column].lower()}", results[row], quantity
            )
