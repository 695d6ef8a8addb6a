"""Choosing what to add up, and the case to set beside the one in view."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.widgets.basic import STRETCH, choice, label, refill, row
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.risk.breakdown import FERRY_QUANTITIES, KIND_LABELS, Quantity
from simcore.risk.outflow import CATEGORY_LABELS
from simcore.risk.result import Result
from simcore.study.settings import BASE
from simcore.traffic.vessels import TYPES
from simcore.workflow.running import other_study_name


class QuantityBar(QWidget):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str], changed: Callable[[], None]) -> None:
        super().__init__()
        self._analysis, self._oil_unit = analysis, oil_unit
        self._is_ferry_study = analysis.document.settings.is_ferry_study
        kinds = [(text, kind) for kind, text in KIND_LABELS.items()]
        if self._is_ferry_study:
            kinds = [(text, kind) for text, (kind, _) in FERRY_QUANTITIES.items()]
        self.kind = choice(kinds, "What to add up", changed)
        self.accident = choice(
            [("All accidents", None), *((text, key) for key, text in ACCIDENT_LABELS.items())], "Accident type", changed
        )
        self.category = choice(
            [("All oil", None), *((text, index) for index, text in enumerate(CATEGORY_LABELS))], "Oil category", changed
        )
        self.vessel_type = choice(
            [("All vessel types", None)], "Vessel type: for risk, that of the focus vessel", changed
        )
        self.against = choice([(BASE, BASE)], "The case or study to compare with", changed)
        self.against_label = label("against")
        self.setLayout(row(self.kind, self.accident, self.category, self.vessel_type, STRETCH))
        for box in (self.accident, self.category) if self._is_ferry_study else ():
            box.hide()

    def update_choices(self) -> None:
        kind, watched = self.kind.currentData(), self._analysis.watched.value
        self.accident.setEnabled(kind != "traffic")
        self.category.setEnabled(kind == "outflow")
        if watched:
            types = watched.types if kind == "traffic" else watched.focus_types
            refill(self.vessel_type, [("All vessel types", None), *((TYPES[index].label, index) for index in types)])
        other = self._analysis.other_study
        settings = self._analysis.document.settings
        cases = [(settings.title_of(case), case.name) for case in dict.fromkeys([settings.base, *settings.cases])]
        refill(self.against, [*cases, *([(other.name, other_study_name(other))] if other else [])])

    @property
    def quantity(self) -> Quantity:
        accident, category = (
            box.currentData() if box.isEnabledTo(self) else None for box in (self.accident, self.category)
        )
        if self._is_ferry_study:
            accident = FERRY_QUANTITIES[self.kind.currentText()][1]
        return Quantity(self.kind.currentData(), accident, category, self.vessel_type.currentData(), self._oil_unit())

    @property
    def description(self) -> str:
        narrowed = [
            box.currentText().lower()
            for box in (self.accident, self.category, self.vessel_type)
            if box.isEnabledTo(self) and box.currentIndex()
        ]
        return "; ".join([self.kind.currentText(), *narrowed])

    def needs(self, comparing: bool) -> list[Computed[Any]]:
        others = [self._analysis.cases] if comparing and self.against.currentData() != BASE else []
        return [self._analysis.result, self._analysis.base, self._analysis.watched, *others]

    @property
    def other_result(self) -> Result:
        results = [self._analysis.base.value, *(self._analysis.cases.value or ())]
        return next(result for result in results if result and result.name == self.against.currentData())
