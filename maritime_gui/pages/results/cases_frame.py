"""What the Cases tab of an oil study and that of a ferry study share."""

from collections.abc import Sequence
from typing import Any

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.measures import measure_lines
from maritime_gui.text.tables import Table, notes_of
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, Part, choice, column, refill, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView
from simcore.risk.result import Result


class CaseTablesTab(ComputedView):
    """Tables of all cases, set against the one chosen as the reference."""

    def __init__(self, analysis: Analysis, table_count: int, reference_tip: str, breakdown_hint: str) -> None:
        super().__init__(analysis)
        self.reference = choice([], reference_tip, self.refresh)
        self.tables, self._notes = [TableView() for _ in range(table_count)], NotesBox()
        self.breakdown_panel = BreakdownPanel(analysis, breakdown_hint)

    def lay_out(self, *controls: Part) -> None:
        parts: list[Part] = [row(*controls, STRETCH), *self.tables, self._notes]
        body = scrolling(column(*parts, STRETCH, margin=14))
        self.set_content(row(body, self.breakdown_panel, grow=body))

    def tabulate(self, results: list[Result], reference: int) -> Sequence[Table]:
        raise NotImplementedError

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.cases]

    def fill(self) -> None:
        results = self.analysis.cases.value
        assert results
        settings = self.analysis.document.settings
        used = [m for m in settings.measures if any(m.name in (result.measures or ()) for result in results)]
        refill(self.reference, [(result.title, result.name) for result in results])
        for view, table in zip(self.tables, self.tabulate(results, self.reference.currentIndex()), strict=True):
            view.show_table(table)
        self._notes.show_notes(notes_of(results), measure_lines(settings, [m.name for m in used]))
        self.breakdown_panel.clear()
