"""The forms of a study's records: of accidents, and of failures by kind of vessel or class of ferry."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from maritime_gui.widgets.basic import Part, choice, column, label, panel, row
from maritime_gui.widgets.forms import Form, NumberBox, fleet_form
from simcore.parameters import own_parameters
from simcore.risk.ferries import FerrySettings
from simcore.risk.incidents import MODELS, IncidentRecord, IncidentSettings
from simcore.risk.levels import LINES, AccidentRecord
from simcore.study.settings import StudySettings, parameters_in_use

_INCIDENT_ROWS = {
    "years": ("Years", "The length of this record."),
    "propulsion": ("Propulsion", "In the whole record. None counts as half of one."),
    "steering": ("Steering", "In the whole record. None counts as half of one."),
    "nav_aid": ("Navigational aid", "In the whole record. None counts as half of one."),
    "minutes_per_year": ("Minutes a year", "The fleet's time under way. With 0 it is taken from the replay."),
}
_SPILL_ROWS = {
    "groundings": ("Groundings", ""),
    "grounding_spills": ("Of which spilled", ""),
    "allisions": ("Allisions", ""),
    "allision_spills": ("Of which spilled", ""),
    "laden_percent": ("Ships that were laden", "%"),
    "double_hull_percent": ("Ships with double hulls", "%"),
}
_SPILL_TIP = "Your own record updates the chance that a touch breaches the hull. Leave it at 0 if you have none."
NO_RECORD = AccidentRecord(years=10, collisions=0, groundings=0, allisions=0)


def _boxes(record: IncidentRecord) -> dict[str, NumberBox]:
    return {
        name: NumberBox(getattr(record, name), 0.01 * (name == "years"), 1e9, tip=tip)
        for name, (_, tip) in _INCIDENT_ROWS.items()
    }


def _grid(columns: dict[str, dict[str, NumberBox]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    for down, (title, _) in enumerate(_INCIDENT_ROWS.values(), 1):
        grid.addWidget(label(title), down, 0)
    for across, (heading, boxes) in enumerate(columns.items(), 1):
        if heading:
            grid.addWidget(label(f"{heading.capitalize()}s", "muted"), 0, across)
        for down, box in enumerate(boxes.values(), 1):
            grid.addWidget(box, down, across)
    return grid


def _numbers(boxes: dict[str, NumberBox]) -> dict[str, float]:
    return {name: box.number() for name, box in boxes.items()}


class _ClassRecords(QWidget):
    """One class at a time."""

    def __init__(self, ferries: FerrySettings) -> None:
        super().__init__()
        self._classes = ferries.classes
        self.which = choice([(each.name, each.name) for each in self._classes], "The class of ferry", self._show_chosen)
        self.has_own = [QCheckBox("It has a record of its own") for _ in self._classes]
        self.boxes = [_boxes(each.failures or IncidentSettings().tanker) for each in self._classes]
        self._pages = []
        for each, has_own, boxes in zip(self._classes, self.has_own, self.boxes, strict=True):
            numbers = panel(_grid({"": boxes}))
            has_own.setToolTip("Otherwise it fails as often a minute as the published tankers, whose record is shown.")
            has_own.setChecked(each.failures is not None)
            numbers.setEnabled(each.failures is not None)
            has_own.toggled.connect(numbers.setEnabled)
            has_own.toggled.connect(lambda is_own, boxes=boxes: self._take_minutes(boxes["minutes_per_year"], is_own))
            self._pages.append(panel(column(has_own, numbers)))
        self.setLayout(column(row(label("Class"), self.which, grow=self.which), *self._pages))
        self._show_chosen()

    @staticmethod
    def _take_minutes(box: NumberBox, is_own: bool) -> None:
        """The tankers' minutes must not stay behind as those of a class's own record."""
        if is_own and box.number() == IncidentSettings().tanker.minutes_per_year:
            box.setValue(0)

    def _show_chosen(self) -> None:
        for index, page in enumerate(self._pages):
            page.setVisible(index == self.which.currentIndex())

    def values(self) -> list[dict[str, Any]]:
        return [
            {**dict(each), "failures": _numbers(boxes) if has_own.isChecked() else None}
            for each, has_own, boxes in zip(self._classes, self.has_own, self.boxes, strict=True)
        ]


class RecordForm(QWidget):
    def __init__(self, settings: StudySettings, terminals: list[str]) -> None:
        super().__init__()
        self._settings, self._shown = settings, settings.accidents or NO_RECORD
        self.has_record = QCheckBox("This waterway has an accident record")
        self.has_record.setToolTip("Without one the level comes from the tracks' geometry, or is borrowed.")
        self.accidents, self.fleet, self.ratios, self.causes = (
            Form(),
            fleet_form(self._shown.fleet, terminals),
            Form(),
            Form(),
        )
        self.accidents.add_number(
            "years", "Years", NumberBox(self._shown.years, 0.01, 500, tip="The length of the record.")
        )
        tip = "In the whole record. None counts as half of one: an empty record does not prove that there is no risk."
        for line in ("collisions",) if settings.ferries else LINES:
            self.accidents.add_number(line, line.capitalize(), NumberBox(getattr(self._shown, line), 0, 1e6, tip=tip))
        in_use = {parameter.path for parameter in parameters_in_use(settings)}
        for form, section in ((self.ratios, "incidents"), (self.causes, "ferries")):
            for parameter in own_parameters(getattr(settings, section)) if getattr(settings, section) else ():
                if f"{section}.{parameter.path}" in in_use and not parameter.path.startswith("p0"):
                    form.add_parameter(parameter)
        self.incidents = (
            {} if settings.ferries else {model: _boxes(getattr(settings.incidents, model)) for model in MODELS}
        )
        self.classes = _ClassRecords(settings.ferries) if settings.ferries else None
        failures: Part = self.classes or _grid(self.incidents)
        fleet_heading = label("Calibration fleet: the focus vessels of this record", "heading", wrap=True)
        own = panel(column(self.accidents, fleet_heading, self.fleet))
        self.has_record.setChecked(settings.accidents is not None)
        own.setEnabled(settings.accidents is not None)
        self.has_record.toggled.connect(own.setEnabled)
        accidents = (label("Accident record", "heading"), self.has_record, own)
        self.spills, spills = Form(), list[Part]()
        if settings.outflow.touches_may_not_breach and not settings.ferries:
            for name, (title, unit) in _SPILL_ROWS.items():
                value = getattr(settings.outflow.record, name)
                self.spills.add_number(
                    name, title, NumberBox(value, 0, 100 if unit else 1e5, unit, _SPILL_TIP, not unit)
                )
            spills = [label("Which of the tank vessels' accidents spilled", "heading"), self.spills]
        incidents = (label("Incident record", "heading"), failures, self.causes, self.ratios)
        self.setLayout(column(*accidents, *incidents, *spills))

    def values(self) -> dict[str, Any]:
        records = {model: _numbers(boxes) for model, boxes in self.incidents.items()}
        accidents = {**dict(self._shown), **self.accidents.values(), "fleet": self.fleet.values()}
        values: dict[str, Any] = {
            "incidents": {**dict(self._settings.incidents), **records, **self.ratios.values()},
            "accidents": accidents if self.has_record.isChecked() else None,
        }
        if spills := self.spills.values():
            values["outflow"] = {**dict(self._settings.outflow), "record": spills}
        if self.classes and self._settings.ferries:
            values["ferries"] = {
                **dict(self._settings.ferries),
                **self.causes.values(),
                "classes": self.classes.values(),
            }
        return values
