"""What the Traffic page's editors share."""

from collections.abc import Callable
from typing import Any

import shapely
from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import Sketch, Tool
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import STRETCH, Part, check_box, choice, column, label
from maritime_gui.widgets.forms import Form, problem_text
from simcore.errors import InputError
from simcore.study.settings import StudySettings
from simcore.waterway.zones import Area
from simcore.workflow.workflow import Workflow


class Editor(QWidget):
    """It is built anew whenever the study changes."""

    chosen = Signal(object)
    """Another item of its kind should be shown."""

    def __init__(self, analysis: Analysis, chart: Chart) -> None:
        super().__init__()
        assert chart.geography
        self.analysis, self.chart, self.geography = analysis, chart, chart.geography
        self.form, self.problem = Form(), label(role="warning", wrap=True)
        chart.tool = Tool()

    def lay_out(self, *parts: Part) -> None:
        self.setLayout(column(*parts, self.problem, STRETCH))
        self.problem.hide()

    def add_name(self, text: str) -> None:
        name = QLineEdit(text)
        name.setToolTip("As it appears on the chart and in tables.")
        self.form.add("name", "Name", name, lambda: name.text().strip())

    def add_choice(self, name: str, title: str, options: list[tuple[str, Any]], current: Any) -> None:
        box = choice(options, title)
        box.setCurrentIndex(box.findData(current))
        self.form.add(name, title, box, box.currentData)

    def add_check(self, name: str, title: str, tip: str, checked: bool) -> None:
        box = check_box(title, tip, checked)
        self.form.add(name, "", box, box.isChecked)

    def picker(self, new: str, names: list[str], current: str | None) -> QWidget:
        box = choice([(new, None), *((name, name) for name in names)], "Which one to edit")
        box.setCurrentIndex(max(box.findData(current), 0))
        box.setMinimumWidth(100)
        box.activated.connect(lambda _: self.chosen.emit(box.currentData()))
        return box

    def start_sketch(self, lonlat: Any, closed: bool) -> None:
        self._first_drawn = tuple(map(tuple, lonlat))
        self._first_xy = [(x, y) for x, y in self.geography.projection.points(self._first_drawn).tolist()]
        self.sketch = self.chart.tool = Sketch(list(self._first_xy), closed, self.chart.update)

    def drawn(self) -> tuple[tuple[float, float], ...]:
        """A point that was not moved keeps its exact degrees."""
        unmoved = dict(zip(self._first_xy, self._first_drawn, strict=True))
        return tuple(unmoved.get(xy) or self.geography.projection.rounded_lonlat(*xy) for xy in self.sketch.points)

    def drawn_polygon(self) -> shapely.Polygon:
        if len(self.sketch.points) < 3:
            raise InputError("Draw at least three corners on the chart.")
        return shapely.Polygon(Area(polygon=self.drawn()).polygon)

    def commit(self, text: str, prepare: Callable[[], Callable[[Workflow], StudySettings]]) -> None:
        """`prepare` reads the form, and gives the edit to run in the background."""
        try:
            self.analysis.edit(text, prepare())
        except (InputError, ValidationError) as error:
            self.show_error(error)

    def show_error(self, error: Exception) -> None:
        self.problem.setText(problem_text(error))
        self.problem.show()
