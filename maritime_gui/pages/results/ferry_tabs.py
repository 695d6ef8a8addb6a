"""A ferry study's collisions: in one case by route, and in all cases side by side (Truth Figs. 5, 7 and 8)."""

from typing import Any

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.pages.results.cases_frame import CaseTablesTab
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.ferry_tables import MEASURES, SITUATION, ferry_case_tables, route_table
from maritime_gui.text.interval_tables import by_case
from maritime_gui.text.result_sentences import detail_sentences, headline_sentence
from maritime_gui.text.tables import Table
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, column, label, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView
from simcore.risk.breakdown import Quantity
from simcore.risk.result import Result

_INVITATION = "Replay all the traffic, minute by minute, to count the ferries' situations and collisions."
_HINT = "Click a figure to see which vessels and conditions make up its collisions."


def _explain(breakdown_panel: BreakdownPanel, result: Result, route: str | None) -> None:
    title = f"{route or 'All routes'}: {result.title}"
    breakdown_panel.explain(title, result, Quantity("accidents", "collision", route=route))


class CollisionsTab(ComputedView):
    invitation = _INVITATION

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.headline, self._detail = label(role="headline", wrap=True), label(wrap=True)
        self.routes, self._notes = TableView(), NotesBox()
        self.breakdown_panel = BreakdownPanel(analysis, _HINT)
        self.routes.chosen.connect(self._explain)
        parts = (self.headline, self._detail, self.routes, self._notes)
        body = scrolling(column(*parts, STRETCH, margin=14))
        self.set_content(row(body, self.breakdown_panel, grow=body))

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.result, self.analysis.base]

    def fill(self) -> None:
        result, base = self.analysis.result.value, self.analysis.base.value
        assert result and base
        estimate = self.analysis.uncertainty.value
        self.headline.setText(headline_sentence(result, base, estimate))
        told = (detail_sentences(result, base, estimate), SITUATION, *(f"{mark}." for mark in result.marks))
        self._detail.setText(" ".join(filter(None, told)))
        self.routes.show_table(route_table(result))
        self._notes.show_notes(result.notes)
        self.breakdown_panel.clear()

    def _explain(self, index: int) -> None:
        if result := self.analysis.result.value:
            _explain(self.breakdown_panel, result, (*result.routes, None)[index])


class FerryCasesTab(CaseTablesTab):
    invitation = _INVITATION

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, 1 + len(MEASURES), "The case against which changes are given", _HINT)
        self.tables[0].chosen.connect(lambda case, _: self._explain(-1, case))
        for table in self.tables[1:]:
            table.chosen.connect(self._explain)
        self.lay_out(label("Against"), self.reference, label(SITUATION, "muted"))

    def tabulate(self, results: list[Result], reference: int) -> list[Table]:
        estimate, against = self.analysis.uncertainty.value, results[reference]
        cases, *routes = ferry_case_tables(results, reference)
        cases = by_case(by_case(cases, estimate, results, "accidents"), estimate, results, "accidents", against)
        return [cases, *routes]

    def _explain(self, route: int, case: int) -> None:
        if (results := self.analysis.cases.value) and (table := self.tables[1].table):
            _explain(self.breakdown_panel, results[case], (*table.rows[:-1], None)[route])
