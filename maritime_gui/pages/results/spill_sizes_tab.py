"""How often a spill exceeds each size, by case and zone."""

from collections.abc import Callable
from typing import Any

from maritime_gui.plots.exceedance import ExceedancePlot
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text import spills as text
from maritime_gui.text.tables import notes_of
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, choice, column, label, refill, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.on_request_page import tracked_computation
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.spill_sizes import spill_sizes_of_cases
from simcore.progress import Progress
from simcore.risk.result import Result
from simcore.risk.spill_sizes import SpillSizes
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow


def _with_base(workflow: Workflow, case: Case, progress: Progress) -> list[SpillSizes]:
    return spill_sizes_of_cases(workflow, list(dict.fromkeys([case, workflow.study.settings.base])), progress)


def _with_all(workflow: Workflow, case: Case, progress: Progress) -> list[SpillSizes]:
    return spill_sizes_of_cases(workflow, list(dict.fromkeys([case, *workflow.study.settings.cases])), progress)


class SpillSizesTab(ComputedView):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        self._computed = [
            tracked_computation(analysis, "spill sizes", _with_base),
            tracked_computation(analysis, "all spill sizes", _with_all),
        ]
        super().__init__(analysis)
        self._oil_unit = oil_unit
        self.cases = choice([("This case and the base", 0), ("All cases", 1)], "The cases to show", self.refresh)
        self.zone = choice([], "Where the spills are", self.refresh)
        readings = [("return periods" if key == "period" else name.lower(), key) for key, name in text.READINGS.items()]
        self.reading = choice(readings, "What the tables by case and by zone give", self.refresh)
        self.headline, self._marks = label(role="headline", wrap=True), label(role="muted")
        self._notes, self.plot = NotesBox(), ExceedancePlot()
        self.table, self.by_case, self.by_zone = TableView(), TableView(), TableView()
        body = column(
            self.headline,
            row(self.cases, self.zone, STRETCH, self._marks),
            self.plot,
            self.table,
            row(label("By case and zone, show"), self.reading, STRETCH),
            self.by_case,
            self.by_zone,
            self._notes,
            STRETCH,
            margin=14,
        )
        self.set_content(column(scrolling(body)))

    def needs(self) -> list[Computed[Any]]:
        return [self._computed[self.cases.currentIndex()]]

    @property
    def results(self) -> list[Result]:
        return [each.result for each in self.needs()[0].value or ()]

    def fill(self) -> None:
        cases, unit, reading = self.needs()[0].value, self._oil_unit(), self.reading.currentData()
        assert cases
        own = cases[0]
        refill(self.zone, [("All zones", -1), *((name, index) for index, name in enumerate(own.zone_names))])
        zone = self.zone.currentData() if self.zone.currentIndex() else None
        self.headline.setText(text.spill_sentence(own, unit, zone))
        self._marks.setText(" · ".join(own.result.marks))
        self.reading.setEnabled(own.result.has_totals)
        self.plot.show_sizes(cases, unit, zone)
        self.table.show_table(text.spill_table(own, unit, zone))
        self.by_case.show_table(text.spills_by_case_table(cases, unit, reading, zone))
        self.by_zone.show_table(text.spills_by_zone_table(own, unit, reading))
        self._notes.show_notes(notes_of([each.result for each in cases]), [text.SPILL_NOTE])
