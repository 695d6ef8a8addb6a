"""The views of a Bayesian update."""

import numpy as np
from PySide6.QtWidgets import QLayout, QWidget

from maritime_gui.pages.experts.elicitation_state import PUBLISHED, ElicitationState
from maritime_gui.plots.intervals import IntervalPlot, Series
from maritime_gui.text.expert_tables import (
    coefficient_table,
    correlated_tables,
    ordering_table,
    precision_table,
    term_label,
)
from maritime_gui.widgets.basic import STRETCH, Part, column, label, panel, scrolling
from maritime_gui.widgets.table_view import TableView
from maritime_gui.widgets.theme import BLUE, RULE, VERMILION
from simcore.errors import InputError
from simcore.experts.elicitation import Survey
from simcore.importing.expert_judgment import GENERATED


class ExpertsTab(QWidget):
    """Shows what `fill` gives it, or else the reason why not."""

    def __init__(self, state: ElicitationState) -> None:
        super().__init__()
        self.state = state
        self.caption, self.warning = label(role="muted", wrap=True), label(role="warning", wrap=True)
        self.message = label(role="headline", wrap=True)

    def lay_out(self, *parts: Part, controls: QLayout | None = None) -> None:
        self._body = panel(column(*parts))
        self._sheet = scrolling(column(self.caption, self.warning, self.message, self._body, STRETCH, margin=12))
        self.setLayout(column(*([controls] if controls else []), self._sheet, grow=self._sheet))

    def fill(self) -> list[str]:
        """Gives its warnings."""
        raise NotImplementedError

    def refresh(self) -> None:
        self.caption.clear()
        try:
            warnings, reason = self.fill(), ""
        except InputError as error:
            warnings, reason = [], str(error)
        self.warning.setText("\n".join(warnings))
        self.message.setText(reason)
        for part, text in ((self.warning, warnings), (self.message, reason), (self.caption, self.caption.text())):
            part.setVisible(bool(text))
        self._body.setVisible(not reason)

    def describe_panel(self) -> list[str]:
        state = self.state
        source, experts = state.source, state.panel
        belief = experts.posterior(state.elicitation.prior)
        origin = "The published summaries of a real panel" if state.name == PUBLISHED else state.name
        self.caption.setText(
            f"{origin}. Incident: {state.incident.replace('_', ' ')}. Experts counted: {len(experts.summaries)}. "
            f"Posterior α {belief.alpha:,.2f}, ν {belief.nu:,.2f}."
        )
        return [GENERATED] * (isinstance(source, Survey) and source.is_generated) + experts.warnings()


class CoefficientsTab(ExpertsTab):
    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        self.plot, self.table = IntervalPlot("Coefficient: the log of the factor from best to worst"), TableView()
        self.lay_out(self.plot, self.table)

    def fill(self) -> list[str]:
        experts, prior, level = self.state.panel, self.state.elicitation.prior, self.state.level
        before, after = prior.belief(len(experts.terms)), experts.posterior(prior)
        series = [
            Series(f"Prior, {level:.0%}", RULE, before.mean, before.interval(level), not experts.summaries),
            Series(f"Posterior, {level:.0%}", BLUE, after.mean, after.interval(level)),
            Series("Classical", VERMILION, experts.classical()),
        ]
        self.plot.show_series(list(map(term_label, experts.terms)), series)
        self.table.show_table(coefficient_table(experts, prior, level))
        return self.describe_panel()


class EachExpertTab(ExpertsTab):
    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        self.plot = IntervalPlot("Precision: 1 over the variance of the log answers about the model")
        self.precision, self.ordering = TableView(), TableView()
        self.lay_out(self.plot, self.ordering, self.precision)

    def fill(self) -> list[str]:
        experts, level = self.state.panel, self.state.level
        if not experts.summaries:
            raise InputError("Tick an expert.")
        table = precision_table(experts, self.state.elicitation.prior, level)
        low, mean, high, running_low, running, running_high = np.asarray(table.values).T
        series = [
            Series(f"Alone, {level:.0%}", VERMILION, mean, (low, high)),
            Series("With those above", BLUE, running, (running_low, running_high)),
        ]
        self.plot.show_series(table.rows, series)
        self.precision.show_table(table)
        self.ordering.show_table(ordering_table(experts))
        return self.describe_panel()


class CorrelationTab(ExpertsTab):
    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        self.plot, self.tables = IntervalPlot("Coefficient"), (TableView(), TableView())
        self.lay_out(self.tables[0], self.plot, self.tables[1])

    def fill(self) -> list[str]:
        experts, level = self.state.panel, self.state.level
        independent, correlated = experts.posterior(self.state.elicitation.prior), experts.correlated()
        for view, table in zip(self.tables, correlated_tables(experts, independent, correlated, level), strict=True):
            view.show_table(table)
        series = [
            Series(f"Independent experts, {level:.0%}", BLUE, independent.mean, independent.interval(level)),
            Series("Correlated", VERMILION, correlated.belief.mean, correlated.belief.interval(level)),
        ]
        self.plot.show_series(list(map(term_label, experts.terms)), series)
        return self.describe_panel()
