"""An attribute's scale, from paired comparisons."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog

from maritime_gui.export.questionnaire_pdf import print_scale_questionnaire
from maritime_gui.export.questionnaire_workbooks import write_scale_questionnaire
from maritime_gui.pages.experts.answer_dialogs import PairsDialog
from maritime_gui.pages.experts.elicitation_state import ElicitationState
from maritime_gui.pages.experts.questionnaire_view import save_with
from maritime_gui.pages.experts.views import ExpertsTab
from maritime_gui.plots.intervals import IntervalPlot, Series
from maritime_gui.text.expert_tables import scale_tables
from maritime_gui.widgets.basic import STRETCH, TABLE_FILES, button, choice, column, label, row
from maritime_gui.widgets.table_view import TableView
from maritime_gui.widgets.theme import BLUE
from simcore.errors import InputError
from simcore.experts.scaling import Comparison, Scale, fit_scale
from simcore.importing.attribute_sets import SCALE_TITLES, levels_to_compare, scales_of, with_scale
from simcore.readers.comparisons import read_comparisons


class ScalesTab(ExpertsTab):
    used = Signal()

    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        guarded = state.guarded
        self.attribute = choice(
            [(SCALE_TITLES[name], name) for name in scales_of(state.document.settings)], "The scale", state.show
        )
        self.attribute.setMinimumWidth(140)
        self.plot, self.tables = IntervalPlot("Score: the higher, the worse"), [TableView() for _ in range(3)]
        self.clear_button = button("Clear", guarded(self.clear), "Take this scale's answers out of the study.")
        self.use_button = button("Use in this study", guarded(self.use), "Recalibrate and rescore.", "primary")
        controls = row(
            label("Scale of"),
            self.attribute,
            button("Save a blank workbook…", guarded(lambda: self._hand_out(".xlsx", write_scale_questionnaire))),
            button("Save for printing…", guarded(lambda: self._hand_out(".pdf", print_scale_questionnaire))),
            button("Answer here…", guarded(self.answer), "For one expert, who stays anonymous."),
            button("Load answers…", guarded(self._choose), "Tables of expert, left, right and worse."),
            self.clear_button,
            STRETCH,
            self.use_button,
            margin=10,
        )
        scores, experts, panel = self.tables
        self.lay_out(self.plot, row(column(scores, panel, STRETCH), column(experts, STRETCH)), controls=controls)

    @property
    def _name(self) -> str:
        return str(self.attribute.currentData())

    @property
    def _levels(self) -> dict[str, float]:
        return levels_to_compare(self.state.document.workflow, self._name)

    @property
    def _comparisons(self) -> tuple[Comparison, ...]:
        return self.state.elicitation.comparisons.get(self._name, ())

    @property
    def scale(self) -> Scale:
        if not self._comparisons:
            raise InputError("No answers yet. Hand the pairs out, and load the answers or take them here.")
        inputs = (self._comparisons, self.state.level)
        return self.state.awaited("scale", inputs, lambda: fit_scale(*inputs))

    def fill(self) -> list[str]:
        self.clear_button.setEnabled(bool(self._comparisons))
        self.use_button.setEnabled(False)
        present = "; ".join(f"{level} {value:.2g}" for level, value in self._levels.items())
        sense = "as relative rates" if self._name == "human_error" else "from 0 (best) to 1 (worst)"
        self.caption.setText(f"The study's present scale, {sense}: {present}.")
        scale = self.scale
        self.use_button.setEnabled(True)
        tables = scale_tables(scale, self.state.level)
        for view, table in zip(self.tables, tables, strict=True):
            view.show_table(table)
        low, score, high, _ = np.asarray(tables[0].values).T
        self.plot.show_series(tables[0].rows, [Series(f"Score, {self.state.level:.0%}", BLUE, score, (low, high))])
        return scale.notes

    def _hand_out(self, suffix: str, write: Callable[[str, Sequence[str], Path], None]) -> None:
        title, items = self.attribute.currentText(), list(self._levels)
        save_with(self, f"{self._name} pairs{suffix}", lambda path: write(title, items, path))

    def _keep(self, comparisons: list[Comparison], name: str = "") -> None:
        self.state.edit("Add answers", self.state.elicitation.with_comparisons(name or self._name, comparisons))

    def answer(self) -> PairsDialog:
        dialog = PairsDialog(self, self.attribute.currentText(), list(self._levels), self._keep)
        dialog.open()
        return dialog

    def _choose(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Load answers", "", TABLE_FILES)[0]:
            self.load(list(map(Path, names)))

    def load(self, paths: list[Path]) -> None:
        known = [item for each in self._comparisons for item in (each.left, each.right)]
        read = partial(read_comparisons, paths, [*known, *self._levels])
        self.state.load("Reading the answers", read, partial(self._keep, name=self._name))

    def clear(self) -> None:
        elicitation = self.state.elicitation
        kept = {name: own for name, own in elicitation.comparisons.items() if name != self._name}
        self.state.edit("Clear a scale's answers", elicitation.changed(comparisons=kept))

    def use(self) -> None:
        document = self.state.document
        document.apply("Use the experts' scale", (with_scale(document.workflow, self._name, self.scale), document.case))
        self.used.emit()
