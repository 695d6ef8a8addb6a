"""One case's accidents and outflow."""

from collections.abc import Callable
from typing import Any

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.formatting import change, figure, notes_text, return_period
from maritime_gui.text.interval_tables import by_accident, interval_sentence
from maritime_gui.text.tables import accident_table, outflow_tables
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, column, label, row, scrolling
from maritime_gui.widgets.table_view import TableView
from simcore.counting.scenarios import ACCIDENT_LABELS, ACCIDENTS
from simcore.risk.breakdown import Quantity, outflow_table
from simcore.risk.outflow import CATEGORY_LABELS
from simcore.risk.result import Result


def _disruption_text(result: Result) -> str:
    disruption = result.replay.disruption
    if not disruption.transits_delayed and not disruption.transits_not_completed:
        return "No transit is delayed."
    return (
        f"Traffic rules delay {disruption.transits_delayed:,} transits by {figure(disruption.delay_h)} hours in all; "
        f"{disruption.transits_not_completed:,} are not completed."
    )


class OutflowTab(ComputedView):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self._oil_unit = oil_unit
        self.headline, self._detail, self._notes = (
            label(role="headline", wrap=True),
            label(wrap=True),
            label(role="muted", wrap=True),
        )
        self.outflow, self._shares, self._accidents = TableView(), TableView(), TableView()
        self.breakdown_panel = BreakdownPanel(
            analysis, "Click a figure to see which vessels and conditions make it up."
        )
        for table in (self.outflow, self._shares):
            table.chosen.connect(self._explain_outflow)
        self._accidents.chosen.connect(self._explain_accidents)
        tables = (self.outflow, self._shares, self._accidents)
        body = scrolling(
            column(
                self.headline, self._detail, *tables, label("Keep in mind", "heading"), self._notes, STRETCH, margin=14
            )
        )
        self.set_content(row(body, self.breakdown_panel, grow=body))

    def fill(self) -> None:
        result, unit = self.analysis.result.value, self._oil_unit()
        estimate = self.analysis.uncertainty.value
        assert result
        if not len(result.replay.scenarios.moments):
            self.headline.setText("No focus vessel is under way, so no risk is counted.")
            self._detail.setText(result.notes[0])
        else:
            self.headline.setText(
                f"{result.name}: {figure(outflow_table(result, unit).sum())} {unit} of oil a year on average, "
                f"and one accident in {return_period(result.total_accidents_per_year)}"
            )
            base = self.analysis.base.value
            against = ""
            if base and result.name != base.name:
                outflow = change(outflow_table(result, unit).sum(), outflow_table(base, unit).sum())
                against = (
                    f"Against the base: outflow {outflow}, "
                    f"accidents {change(result.total_accidents_per_year, base.total_accidents_per_year)}. "
                )
            marks = "".join(f" {mark}." for mark in result.marks)
            self._detail.setText(against + _disruption_text(result) + interval_sentence(estimate, result) + marks)
        amounts, shares = outflow_tables(result, unit)
        self.outflow.show_table(by_accident(amounts, estimate, result, "outflow"))
        self._shares.show_table(shares)
        self._accidents.show_table(by_accident(accident_table(result), estimate, result, "accidents"))
        self._notes.setText(notes_text(result.notes))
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
