"""The measures to combine, and what they cost."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from maritime_gui.state.document import Document
from maritime_gui.widgets.basic import STRETCH, check_box, column, label, scrolling
from simcore.analysis.portfolios import MOST_MEASURES
from simcore.study.costs import MOST_COST

_WIDTH, _NAME_WIDTH = 330, 170


def _cost_text(cost: float | None) -> str:
    shortest = QLocale.FloatingPointPrecisionOption.FloatingPointShortest.value
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)
    return "" if cost is None else locale.toString(float(cost), "f", shortest)


def _field(name: str, tip: str, edited: Callable[[], None]) -> QLineEdit:
    field = QLineEdit(placeholderText="not given", alignment=Qt.AlignmentFlag.AlignRight)
    field.setToolTip(tip)
    field.setAccessibleName(name)
    field.setFixedWidth(100)
    field.editingFinished.connect(edited)
    return field


class MeasureChooser(QWidget):
    changed = Signal()
    """Other measures are ticked."""

    def __init__(self, document: Document, offered: Callable[[], list[str]], heading: str) -> None:
        super().__init__()
        self._document, self._offered = document, offered
        self._ticks: dict[str, bool] = {}
        self.boxes: dict[str, QCheckBox] = {}
        self.costs: dict[str, QLineEdit] = {}
        self._grid, rest = QGridLayout(), QGridLayout()
        self.delay = _field("Cost of delay", "What an hour's delay of one vessel costs.", self.apply_typed)
        self.currency = _field("Currency", "The unit of the costs, such as USD.", self.apply_typed)
        for line, (text, field) in enumerate((("An hour of delay", self.delay), ("Currency", self.currency))):
            rest.addWidget(label(text), line, 0)
            rest.addWidget(field, line, 1)
        self.problem = label(role="warning", wrap=True)
        hint = f"Tick up to {MOST_MEASURES}. Beside each, give its cost a year if you know it; the study keeps it."
        parts = (
            label(heading, "heading"),
            label(hint, "muted", wrap=True),
            self._grid,
            label("Other costs", "heading"),
        )
        self.setLayout(column(scrolling(column(*parts, rest, self.problem, STRETCH, margin=10), _WIDTH)))
        document.changed.connect(self._show)
        self._show()

    @property
    def ticked(self) -> list[str]:
        return [name for index, name in enumerate(self._offered()) if self._ticks.get(name, index < MOST_MEASURES)]

    def _show(self) -> None:
        names, costs = self._offered(), self._document.settings.costs
        if names != list(self.boxes):
            self._list(names)
        for name, field in self.costs.items():
            field.setText(_cost_text(costs.per_year.get(name)))
        self.delay.setText(_cost_text(costs.delay_per_hour))
        self.currency.setText(costs.currency)
        self.problem.hide()

    def _list(self, names: list[str]) -> None:
        for old in (*self.boxes.values(), *self.costs.values()):
            old.blockSignals(True)
            old.hide()
            old.deleteLater()
        self.boxes, self.costs, ticked = {}, {}, self.ticked
        for line, name in enumerate(names):
            text = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
            box = self.boxes[name] = check_box(text.replace("&", "&&"), "Try it in and out.", name in ticked)
            box.setAccessibleName(name)
            box.toggled.connect(partial(self._tick, name))
            self.costs[name] = _field(f"Cost of {name}", "What this measure costs a year.", self.apply_typed)
            self._grid.addWidget(box, line, 0)
            self._grid.addWidget(self.costs[name], line, 1)
        chain = [each for pair in zip(self.boxes.values(), self.costs.values(), strict=True) for each in pair]
        for before, after in pairwise([*chain, self.delay, self.currency]):
            self.setTabOrder(before, after)

    def _tick(self, name: str, is_ticked: bool) -> None:
        self._ticks[name] = is_ticked
        self.changed.emit()

    def _number(self, field: QLineEdit) -> float | None:
        if not (text := field.text().strip()):
            return None
        number, is_number = QLocale().toDouble(text)
        if not (is_number and math.isfinite(number) and 0 <= number <= MOST_COST):
            raise ValueError(
                f"{field.accessibleName()}: '{text}' is not a cost. Type 0 or more, such as {_cost_text(250_000)}, "
                "or leave it empty."
            )
        return float(number)

    def apply_typed(self) -> None:
        costs = self._document.settings.costs
        try:
            costs = costs.changed(currency=self.currency.text().strip(), delay_per_hour=self._number(self.delay))
            for name, field in self.costs.items():
                costs = costs.with_cost(name, self._number(field))
        except ValueError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            self.problem.hide()
            self._document.change("Change a cost", costs=costs)
