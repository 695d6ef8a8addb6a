"""How much worse one situation is than another."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from maritime_gui.pages.experts.elicitation_state import ElicitationState
from maritime_gui.pages.experts.views import ExpertsTab
from maritime_gui.plots.base import new_plot
from maritime_gui.text.expert_tables import term_label
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.basic import STRETCH, choice, column, label, panel, row
from maritime_gui.widgets.theme import BLUE, tinted
from simcore.experts.attribute_set import AttributeSet
from simcore.importing.expert_judgment import subject_of

_LARGEST_LOG = 300


class CalculatorTab(ExpertsTab):
    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        self.verdict, self.interval = label(role="headline", wrap=True), label(wrap=True)
        self.plot = new_plot("Collision chance, situation 1 over 2 (log scale)", "Density", height=300)
        self._holder, self._grid = column(STRETCH), QWidget()
        self._subject: AttributeSet | None = None
        self.boxes: list[tuple[QComboBox, QComboBox]] = []
        outcome = column(self.verdict, self.interval, self.plot, STRETCH, margin=10)
        self.lay_out(row(self._holder, outcome, grow=outcome))

    def _build(self, subject: AttributeSet) -> None:
        grid, self._subject, self.boxes = QGridLayout(), subject, []
        for side in (1, 2):
            grid.addWidget(label(f"Situation {side}", "heading"), 0, side)
        for index, attribute in enumerate(subject.attributes, 1):
            levels = [(words, number) for number, words in enumerate(attribute.levels)]
            one, two = (choice(levels, f"{attribute.title} in situation {side}", self.refresh) for side in (1, 2))
            grid.addWidget(label(attribute.label or term_label(attribute.name)), index, 0)
            for side, box in enumerate((one, two), 1):
                box.setFixedWidth(170)
                grid.addWidget(box, index, side)
            # Something to look at from the start.
            one.blockSignals(True)
            one.setCurrentIndex((len(levels) - 1) * (attribute.name == "visibility"))
            one.blockSignals(False)
            self.boxes.append((one, two))
        self._grid.deleteLater()
        self._grid = panel(grid)
        self._holder.insertWidget(0, self._grid)

    def fill(self) -> list[str]:
        state = self.state
        belief, subject = state.belief, subject_of(state.document.workflow, state.source)
        if subject != self._subject:
            self._build(subject)
        situations = np.array([[box.currentData() for box in pair] for pair in self.boxes]).T
        x = subject.x(situations)[:, [subject.terms.index(term) for term in state.panel.terms]]
        contrast = x[0] - x[1]
        impossible = np.flatnonzero(~subject.are_possible(situations))
        warnings = self.describe_panel() + [f"Situation {index + 1} cannot occur." for index in impossible]
        self.plot.clear()
        self.plot.setVisible(bool(contrast.any()))
        if not contrast.any():
            self.verdict.setText("The two situations are alike.")
            self.interval.setText("Change one of them.")
            return warnings
        median, ends = contrast @ belief.mean, np.array(belief.interval(state.level, contrast))
        side = -1 if median < 0 else 1
        times, low, high = np.exp(np.clip([side * median, *sorted(side * ends)], -_LARGEST_LOG, _LARGEST_LOG))
        self.verdict.setText(f"Situation {1 if side > 0 else 2} is {figure(times)} times worse.")
        self.interval.setText(
            f"With {state.level:.0%} belief from {figure(low)} to {figure(high)} times, "
            f"the experts taken as {'correlated' if state.is_correlated else 'independent'}."
        )
        reach = min(1.2 * (ends[1] - ends[0]), 20)
        logs = np.linspace(median - reach, median + reach, 401)
        inside = logs[(logs >= ends[0]) & (logs <= ends[1])]
        self.plot.plot(inside, belief.density(contrast, inside), pen=None, fillLevel=0, brush=tinted(BLUE, 60))
        self.plot.plot(logs, belief.density(contrast, logs), pen=pg.mkPen(BLUE, width=2))
        self.plot.getAxis("bottom").setTicks([[(log, figure(np.exp(log), 2)) for log in logs[40::80]]])
        return warnings
