"""Forms built from the parameters' own definitions."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from maritime_gui.text.measures import LADEN_WORDS
from maritime_gui.widgets.basic import check_box, choice, label, row
from maritime_gui.widgets.decimal_box import DecimalBox
from simcore.parameters import Parameter, Settings, own_parameters
from simcore.study.toml_text import explain
from simcore.traffic.transits import Fleet
from simcore.traffic.vessels import GROUPS, TYPES, types_in

_ORIGIN_LABELS = {"user": "yours"}
_GROUP_LABELS = {
    "tank_vessel": "All that carry oil as cargo",
    "tanker": "All tankers",
    "tug": "All tugs, tows, ATBs and ITBs",
    "cargo": "All cargo ships",
    "passenger": "All ferries and passenger ships",
    "fishing": "All fishing vessels",
    "pleasure": "All pleasure craft",
    "other": "All other vessels",
}
TYPE_CHOICES = [
    *((text, key) for key, text in _GROUP_LABELS.items() if key in GROUPS),
    *((t.label, t.key) for t in TYPES),
]


def problem_text(error: Exception) -> str:
    """Why what was entered is refused."""
    return explain(error) if isinstance(error, ValidationError) else str(error)


class NumberBox(DecimalBox):
    """Shows a number as short as it is, and gives it back unrounded if it was not touched."""

    def __init__(
        self, value: float, low: float, high: float, unit: str = "", tip: str = "", whole: bool = False
    ) -> None:
        super().__init__(decimals=0 if whole else 12, minimum=low, maximum=high)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(tip)
        self.setSuffix(f" {unit}" if unit else "")
        if not whole:
            self.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        self.setMinimumWidth(64)
        self.setValue(value)

    def textFromValue(self, value: float) -> str:
        return f"{value:.12f}".rstrip("0").rstrip(".").replace(".", self.locale().decimalPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a page must not change the numbers that pass under the pointer."""
        event.ignore()

    def number(self) -> float:
        self.interpretText()
        return self.value()


class CheckList(QListWidget):
    def __init__(self, options: Iterable[tuple[str, str]], checked: Iterable[str], tip: str, rows: int = 5) -> None:
        super().__init__()
        self.setToolTip(tip)
        self._first_checked = list(checked)
        # What is ticked comes first, where it can be seen.
        for text, key in sorted(options, key=lambda option: option[1] not in self._first_checked):
            item = QListWidgetItem(text, self)
            item.setData(Qt.ItemDataRole.UserRole, key)
            item.setCheckState(Qt.CheckState.Checked if key in self._first_checked else Qt.CheckState.Unchecked)
        self.setFixedHeight(min(self.count(), rows) * max(self.sizeHintForRow(0), 1) + 6)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def checked(self) -> tuple[str, ...]:
        items = (self.item(index) for index in range(self.count()))
        keys = [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked]
        return (
            *(key for key in self._first_checked if key in keys),
            *(key for key in keys if key not in self._first_checked),
        )


class Form(QFormLayout):
    """Rows that each read back one value."""

    def __init__(self) -> None:
        super().__init__()
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.fields: dict[str, QWidget] = {}
        self._readers: dict[str, Callable[[], Any]] = {}

    def add(self, name: str, title: str, widget: QWidget, read: Callable[[], Any], origin: str = "") -> None:
        self.fields[name], self._readers[name] = widget, read
        widget.setAccessibleName(title or name)
        if not title:
            self.addRow(widget)
        elif origin:
            mark = label(_ORIGIN_LABELS.get(origin, origin), "muted")
            mark.setFixedWidth(mark.fontMetrics().horizontalAdvance("published") + 4)
            self.addRow(label(title), row(widget, mark, grow=widget))
        else:
            self.addRow(label(title), widget)

    def add_number(self, name: str, title: str, box: NumberBox) -> None:
        self.add(name, title, box, box.number)

    def add_parameters(self, settings: Settings) -> None:
        for parameter in own_parameters(settings):
            self.add_parameter(parameter)

    def add_parameter(self, parameter: Parameter) -> None:
        name, title, tip, origin = parameter.path, parameter.title, parameter.help, parameter.origin
        if parameter.annotation is bool:
            check = check_box(title, tip, parameter.value)
            self.add(name, "", check, check.isChecked)
        elif get_origin(parameter.annotation) is Literal:
            box = choice([(LADEN_WORDS.get(key, key), key) for key in get_args(parameter.annotation)], tip)
            box.setCurrentIndex(box.findData(parameter.value))
            self.add(name, title, box, box.currentData, origin)
        elif isinstance(parameter.value, tuple):
            edit = QLineEdit("  ".join(f"{value:g}" for value in parameter.value))
            edit.setToolTip(tip)
            edit.setCursorPosition(0)
            self.add(
                name,
                title,
                edit,
                lambda: tuple(word.strip(",;").replace(",", ".") for word in edit.text().split()),
                origin,
            )
        else:
            low, high = parameter.minimum or 0, parameter.maximum or 1e9
            number = NumberBox(parameter.value, low, high, parameter.unit, tip, parameter.annotation is int)
            self.add(name, title, number, number.number, origin)

    def values(self) -> dict[str, Any]:
        return {name: read() for name, read in self._readers.items()}


def focus_list(counts: dict[str, int], checked: Iterable[str], rows: int = 9) -> CheckList:
    """Given the `counts` of moving vessels, it offers only the types that have some, or are ticked already."""
    checked = tuple(checked)
    totals = {key: sum(counts.get(member, 0) for member in types_in((key,))) for _, key in TYPE_CHOICES}
    options = [(f"{text} ({totals[key]:,})" if totals[key] else text, key) for text, key in TYPE_CHOICES]
    options = [option for option in options if totals[option[1]] or option[1] in checked or not counts]
    return CheckList(sorted(options, key=lambda option: not totals[option[1]]), checked, "Focus vessels", rows)


def fleet_form(fleet: Fleet, terminals: list[str], routes: Iterable[str] = ()) -> Form:
    form = Form()
    types = CheckList(TYPE_CHOICES, fleet.types, "With none ticked, every type.", rows=8)
    form.add("types", "", types, types.checked)
    terminal = choice(
        [("Any", ""), *((name, name) for name in dict.fromkeys([*terminals, fleet.terminal]) if name)],
        "Only calls at this terminal.",
    )
    terminal.setCurrentIndex(terminal.findData(fleet.terminal))
    terminal.setMinimumWidth(100)
    form.add("terminal", "Calling at", terminal, terminal.currentData)
    if names := [name for name in dict.fromkeys([*routes, fleet.route]) if name]:
        route = choice([("Any", ""), *((name, name) for name in names)], "Only ferries on this route.")
        route.setCurrentIndex(route.findData(fleet.route))
        route.setMinimumWidth(100)
        form.add("route", "On the route", route, route.currentData)
    form.add_number("min_dwt", "At least", NumberBox(fleet.min_dwt, 0, 600_000, "dwt", "The least deadweight."))
    form.add_number("min_length_m", "At least", NumberBox(fleet.min_length_m, 0, 460, "m long", "The least length."))
    laden = check_box("Laden only", "Leave out vessels in ballast.", fleet.laden_only)
    form.add("laden_only", "", laden, laden.isChecked)
    return form
