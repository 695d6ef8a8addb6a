"""The form of one intervention. It stands beside the chart, on which its area or route is drawn."""

import inspect
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import Tool
from maritime_gui.pages.watch.measure_drawing import MeasureDrawing
from maritime_gui.state.document import Document
from maritime_gui.widgets.basic import STRETCH, Part, button, choice, column, label, row, scrolling
from maritime_gui.widgets.forms import CheckList, Form, NumberBox, fleet_form, problem_text
from simcore.errors import InputError
from simcore.risk.measures import Escorts
from simcore.risk.rescue import RescueTug, station_xy
from simcore.study.case_edits import unused_name, with_measure_replaced, with_new_measure
from simcore.study.settings import AnyMeasure
from simcore.traffic.measures import AddTraffic, Expansion, Headway, NewFerryRoute
from simcore.traffic.vessels import TYPES
from simcore.traffic.what_if import check_route


class MeasureForm(QWidget):
    applied = Signal()
    closed = Signal()

    def __init__(
        self,
        document: Document,
        chart: Chart,
        measure: AnyMeasure,
        is_new: bool,
        terminals: list[str],
        routes: list[str],
    ) -> None:
        super().__init__()
        assert chart.geography
        self._document, self._chart, self._measure, self._is_new = document, chart, measure, is_new
        zones = [(zone.name, zone.name) for zone in chart.geography.zones]
        self.form, self.name = Form(), QLineEdit(measure.name)
        self.name.setToolTip("As it appears in menus and plots.")
        self.form.add("name", "Name", self.name, lambda: self.name.text().strip())
        if isinstance(measure, AddTraffic):
            kind = choice([(t.label, t.key) for t in TYPES], "The type of the new vessels")
            kind.setCurrentIndex(kind.findData(measure.type))
            self.form.add("type", "Vessel", kind, kind.currentData)
        if isinstance(measure, Headway):
            route = choice(
                [(name, name) for name in dict.fromkeys([*routes, measure.ferry_route]) if name], "The route"
            )
            route.setCurrentIndex(max(route.findData(measure.ferry_route), 0))
            route.setMinimumWidth(100)
            self.form.add("ferry_route", "Route", route, route.currentText)
        self.form.add_parameters(measure)
        self._headways = Form()
        for service in measure.services if isinstance(measure, Expansion) else ():
            assert service.timetable
            box = NumberBox(service.timetable.headway_minutes, 2, 1440, "min apart", "The time between departures.")
            self._headways.add_number(service.name, service.name, box)
        self.problem = label(role="warning", wrap=True)
        parts: list[Part] = [
            label((inspect.getdoc(measure) or "").split("\n")[0], "muted", wrap=True),
            self.form,
            self._headways,
        ]
        self.fleet = fleet_form(measure.vessels, terminals, routes) if hasattr(measure, "vessels") else None
        self.drawing = MeasureDrawing(chart, measure, self.problem.hide)
        parts.append(self.drawing)
        if not self.drawing.sketches:
            self.drawing.hide()
        self._two_in = (
            CheckList(zones, measure.two_in_zones, "Zones with two escorts.", 3)
            if isinstance(measure, Escorts) and zones
            else None
        )
        if self._two_in is not None:
            parts += [label("Two escorts in", "heading"), self._two_in]
        if self.fleet is not None:
            parts += [label("Vessels", "heading"), self.fleet]
        self.corrects_base = QCheckBox("This corrects the base case")
        self.corrects_base.setToolTip(
            "Ticked: the base case itself changes, and is calibrated anew.\nUnticked: "
            "the change is a variant, to compare with the base."
        )
        self._is_in_base = not is_new and measure.name in document.settings.base.measures
        buttons = row(STRETCH, button("Cancel", self.dismiss), button("Apply", self.apply, role="primary"))
        body = scrolling(column(*parts, STRETCH, margin=10), 360)
        self.setLayout(column(body, column(self.problem, self.corrects_base, buttons, margin=10), grow=body))
        self.setFixedWidth(360)
        self.corrects_base.setVisible(self._is_in_base)
        self.problem.hide()

    def _edited(self) -> AnyMeasure:
        values: dict[str, Any] = self.form.values()
        if isinstance(self._measure, Expansion):
            minutes = self._headways.values()
            values["services"] = [
                s.changed_at("timetable.headway_minutes", minutes[s.name]) for s in self._measure.services
            ]
        if self.fleet is not None:
            values["vessels"] = self.fleet.values()
        if self._two_in is not None:
            values["two_in_zones"] = self._two_in.checked()
        values |= self.drawing.values(values["name"])
        return self._measure.changed(**values)

    def apply(self) -> None:
        document, old = self._document, self._measure
        try:
            measure = self._edited()
            if isinstance(measure, AddTraffic | NewFerryRoute):
                check_route(measure, document.settings.routes, document.workflow.pilotage())
            if isinstance(measure, RescueTug):
                station_xy(measure, document.workflow.geography())
            if self._is_new:
                document.apply(f"Add {measure.name}", with_new_measure(document.settings, document.case, measure))
            elif self._is_in_base and not self.corrects_base.isChecked() and measure.changed(name=old.name) != old:
                if measure.name == old.name:
                    measure = measure.changed(name=unused_name(document.settings, f"{old.name}, varied"))
                document.apply(
                    f"Vary {old.name}", with_new_measure(document.settings, document.case, measure, instead_of=old.name)
                )
            else:
                document.apply(
                    f"Edit {old.name}", with_measure_replaced(document.settings, document.case, old.name, measure)
                )
        except (ValidationError, InputError) as error:
            self.problem.setText(problem_text(error))
            self.problem.show()
        else:
            self.dismiss()
            self.applied.emit()

    def dismiss(self) -> None:
        if self._chart.tool is self.drawing.sketch:
            self._chart.tool = Tool()
        self._chart.update()
        self.closed.emit()
