"""A form for every parameter of the study, each with its origin."""

from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import STRETCH, button, column, label, row, scrolling
from maritime_gui.widgets.forms import Form, NumberBox, problem_text
from simcore.errors import InputError
from simcore.parameters import Parameter
from simcore.study.settings import parameters_in_use

_SECTIONS = {
    "shore": "Shore",
    "counting": "Counting",
    "ferries.counting": "The ferries' counting rule",
    "drift": "Drift",
    "partners": "Partners",
    "weather": "Modelled weather",
    "fog": "Fog",
    "scales": "Attributes",
    "incidents": "Incidents",
    "ferries": "Causes of accidents",
    "outflow": "Outflow",
}


class ParametersPage(QWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._document, self.problem = analysis.document, label(role="warning", wrap=True)
        self._holder, self._body = column(), QWidget()
        self._holder.addWidget(self._body)
        self._shown: list[Parameter] = []
        self._seed = -1
        key = label(
            "Published and derived values come from the papers. Assumed ones are ours. "
            "One that you change is marked as yours.",
            "muted",
            wrap=True,
        )
        buttons = row(
            key, button("Back to the defaults", self.reset), button("Apply", self.apply, role="primary"), grow=key
        )
        self.setLayout(column(self._holder, self.problem, buttons, margin=10, grow=self._holder))
        self._document.changed.connect(self._rebuild)
        self._rebuild()

    def _rebuild(self) -> None:
        self.problem.hide()
        settings = self._document.settings
        # The depth contour is a file, which comes in by import.
        parameters = [p for p in parameters_in_use(settings) if p.annotation is not str]
        if parameters == self._shown and settings.seed == self._seed:
            return
        self._shown, self._seed, self.forms = parameters, settings.seed, [Form(), Form()]
        self.forms[0].add_number(
            "seed", "Random seed", NumberBox(settings.seed, 0, 1e9, tip="For modelled traffic and weather.", whole=True)
        )
        for section, title in _SECTIONS.items():
            form = self.forms[section in ("scales", "incidents", "ferries", "outflow")]
            if own := [p for p in parameters if p.path.rpartition(".")[0] == section]:
                form.addRow(label(title, "heading"))
            for parameter in own:
                form.add_parameter(parameter)
        body = scrolling(row(*(column(form, STRETCH, margin=8) for form in self.forms)))
        self._holder.replaceWidget(self._body, body)
        self._body.deleteLater()
        self._body, self._as_built = body, self._values()

    def _values(self) -> dict[str, Any]:
        return {**self.forms[0].values(), **self.forms[1].values()}

    def apply_typed(self) -> None:
        """What was typed counts as soon as the user moves on, so that the page never shows what the study lacks."""
        if self._values() != self._as_built:
            self.apply()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.apply_typed()
        else:
            super().keyPressEvent(event)

    def _change(self, text: str, values: dict[str, Any]) -> None:
        settings = self._document.settings
        for path, value in values.items():
            settings = settings.changed_at(path, value)
        self._document.apply(text, (settings, self._document.case))

    def apply(self) -> None:
        try:
            self._change("Change parameters", self._values())
        except (ValidationError, InputError) as error:
            self.problem.setText(problem_text(error))
            self.problem.show()

    def reset(self) -> None:
        self._shown = []
        self._change(
            "Reset the parameters",
            {p.path: p.default for p in parameters_in_use(self._document.settings) if p.annotation is not str},
        )
        self._rebuild()
