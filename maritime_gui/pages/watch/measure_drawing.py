"""What is drawn on the chart for a measure: its area, its route, its station or its structures."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import SKETCH_HINT, Sketch
from maritime_gui.widgets.basic import Part, button, choice, column, label
from maritime_gui.widgets.forms import CheckList, Form, NumberBox
from simcore.errors import InputError
from simcore.risk.rescue import RescueTug
from simcore.study.settings import AnyMeasure
from simcore.traffic.measures import AddTraffic, NewStructures
from simcore.waterway.projection import LonLat
from simcore.waterway.structures import USUAL_WIDTH_M, Structure

_PLACING = "Click the chart to place the station, or drag it. The Measures page shows its reach and finds the best."
_SHAPES = (("Each point is one, such as a turbine", "points"), ("A wall or a jetty", "wall"), ("An island", "outline"))


def _first_drawings(measure: AnyMeasure) -> dict[str, tuple[LonLat, ...]]:
    """By the measure's field. A new measure may lack it yet."""
    if isinstance(measure, RescueTug):
        return {"station": (measure.station,) if hasattr(measure, "station") else ()}
    if isinstance(measure, NewStructures):
        return {"structures": tuple(dict.fromkeys(point for each in measure.structures for point in each.points))}
    area = {"area": measure.area.polygon} if hasattr(measure, "area") else {}
    return area | ({"route": measure.route} if hasattr(measure, "route") else {})


def _shape_of(structures: tuple[Structure, ...]) -> str:
    if all(len(each.points) == 1 for each in structures):
        return "points"
    return "outline" if structures[0].points[0] == structures[0].points[-1] else "wall"


class MeasureDrawing(QWidget):
    def __init__(self, chart: Chart, measure: AnyMeasure, changed: Callable[[], None]) -> None:
        super().__init__()
        assert chart.geography
        self._chart, self._measure, self._changed = chart, measure, changed
        self._projection, self._first = chart.geography.projection, _first_drawings(measure)
        self.sketches = {name: Sketch(self._on_chart(name), name == "area", self._show) for name in self._first}
        titles = [(f"Draw the {name}", name) for name in self.sketches]
        self.which, self._status = (
            choice(titles, "What a click on the chart draws", self._show),
            label("", "muted", True),
        )
        parts: list[Part] = [
            label(" and ".join(self.sketches).capitalize(), "heading"),
            self.which,
        ]
        self.zones: CheckList | None = None
        if hasattr(measure, "area") and chart.geography.zones:
            zones = [(zone.name, zone.name) for zone in chart.geography.zones]
            self.zones = CheckList(zones, measure.area.zones, "Zones that are part of the area.")
            self.zones.itemChanged.connect(lambda _: self._show())
            parts.append(self.zones)
        self.form = Form()
        if isinstance(measure, NewStructures):
            shape = choice(_SHAPES, "What the points stand for", self._show)
            shape.setCurrentIndex(shape.findData(_shape_of(measure.structures)))
            self.form.add("shape", "Shape", shape, shape.currentData)
            width_m = measure.structures[0].width_m if measure.structures else USUAL_WIDTH_M
            self.form.add_number("width_m", "Width", NumberBox(width_m, 0, 5000, "m", "Of a round one, or a wall."))
        if "station" in self.sketches:
            self.sketches["station"].most_points = 1
        self._as_built = self.form.values()
        self.setLayout(column(*parts, self.form, self._status, button("Clear the drawing", self._clear)))
        self.which.setVisible(len(titles) > 1)
        self._show()

    @property
    def sketch(self) -> Sketch | None:
        return self.sketches.get(self.which.currentData())

    def _on_chart(self, name: str) -> list[tuple[float, float]]:
        return [(x, y) for x, y in self._projection.points(self._first[name]).tolist()]

    def _clear(self) -> None:
        if self.sketch:
            self.sketch.remember()
            self.sketch.points.clear()
        self._show()

    def _show(self) -> None:
        if (sketch := self.sketch) is None:
            return
        name, self._chart.tool = self.which.currentData(), sketch
        sketch.beside = [other for other in self.sketches.values() if other is not sketch]
        if shape := self.form.values().get("shape"):
            sketch.is_joined, sketch.is_closed = shape != "points", shape == "outline"
        status = f"{len(sketch.points)} points drawn."
        if list(self.sketches) == ["area"] and not sketch.points and not (self.zones and self.zones.checked()):
            status = f"With {'no zone ticked and ' * bool(self.zones)}nothing drawn, it holds everywhere."
        if isinstance(self._measure, AddTraffic) and self._measure.after:
            status += f" They follow on from the route '{self._measure.after[-1]}'."
        self._status.setText(_PLACING if name == "station" else f"{status} {SKETCH_HINT}")
        self._chart.update()
        self._changed()

    def _drawn(self, name: str) -> tuple[LonLat, ...]:
        """What was not touched stays unrounded."""
        points = self.sketches[name].points
        if points == self._on_chart(name):
            return self._first[name]
        return tuple(self._projection.rounded_lonlat(*xy) for xy in points)

    def _structures(self, name: str) -> tuple[Structure, ...]:
        assert isinstance(self._measure, NewStructures)
        points, values = self._drawn("structures"), self.form.values()
        if not points:
            raise InputError("Click the chart to place the structures.")
        if points == self._first["structures"] and values == self._as_built:
            return self._measure.structures
        if values["shape"] == "points":
            return tuple(
                Structure(name=f"{name} {number}", points=(point,), width_m=values["width_m"])
                for number, point in enumerate(points, 1)
            )
        if len(points) < (least := 2 + (values["shape"] == "outline")):
            raise InputError(f"That shape needs at least {least} points.")
        return (Structure(name=name, points=points + points[: least - 2], width_m=values["width_m"]),)

    def values(self, name: str) -> dict[str, Any]:
        """The measure's fields. `name` is its own, after which structures are called."""
        values: dict[str, Any] = {field: self._drawn(field) for field in self.sketches}
        if "station" in values:
            if not values["station"]:
                raise InputError("Click the chart to place the station.")
            values["station"] = values["station"][0]
        if "area" in values:
            values["area"] = {"zones": self.zones.checked() if self.zones else (), "polygon": values["area"]}
            if "route" in values and not any(values["area"].values()):
                raise InputError("Draw the area through which the ships that are to be moved now pass.")
        if "structures" in values:
            values["structures"] = self._structures(name or "Structure")
        return values
