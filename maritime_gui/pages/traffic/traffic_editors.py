"""Editors of a transit and of a route."""

from collections.abc import Callable
from functools import partial

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import SKETCH_HINT
from maritime_gui.chart.tracks import TrackHandles
from maritime_gui.pages.traffic.editor import Editor
from maritime_gui.state.analysis import Analysis
from maritime_gui.text.formatting import clock_text
from maritime_gui.widgets.basic import STRETCH, Part, button, label, row
from maritime_gui.widgets.forms import Form, NumberBox
from simcore.analysis.traffic_summary import TrafficSummary
from simcore.errors import InputError
from simcore.importing import data_edits
from simcore.importing.route_edits import with_route, without_route
from simcore.parameters import own_parameters
from simcore.study.settings import StudySettings
from simcore.traffic.ferry_services import service_of
from simcore.traffic.measures import NewFerryRoute
from simcore.traffic.routes import Route
from simcore.traffic.streams import Stream
from simcore.traffic.transits import HULLS
from simcore.traffic.vessels import TYPES
from simcore.workflow.workflow import Workflow


class TransitEditor(Editor):
    def __init__(self, analysis: Analysis, chart: Chart, summary: TrafficSummary, transit: int | None) -> None:
        super().__init__(analysis, chart)
        if transit is None or transit >= len(summary.traffic):
            self.lay_out(label("Click a track to see its vessel, and to correct it.", "muted", wrap=True))
            return
        self._transit, traffic, period = transit, summary.traffic, analysis.document.workflow.period
        record, is_stored = traffic.transits[transit], transit < summary.stored
        chart.tool = TrackHandles(*traffic.track(transit)[1:], self._edit_point if is_stored else None)
        times = label(
            f"From {clock_text(period.local(traffic.start[transit]))}\nto "
            f"{clock_text(period.local(traffic.end[transit]))}"
        )
        if not is_stored:
            source = f"{traffic.labels[record['name']]} is a modelled stream. Change it under Routes."
            self.lay_out(times, label(source, "muted", wrap=True))
            return
        self.add_name(traffic.labels[record["name"]])
        self.add_choice("type", "Type", [(t.label, index) for index, t in enumerate(TYPES)], int(record["type"]))
        for name, title, unit, most in (
            ("length_m", "Length", "m", 460),
            ("beam_m", "Beam", "m", 80),
            ("dwt", "Deadweight", "t", 600_000),
        ):
            self.form.add_number(
                name,
                title,
                NumberBox(round(float(record[name]), 2), 0.01, most, unit, "For all of this vessel's transits."),
            )
        self.add_choice("hull", "Hull", [(word, index) for index, word in enumerate(HULLS)], int(record["hull"]))
        self.add_check(
            "persistent", "Its oil is crude or heavy", "Otherwise a refined product.", bool(record["persistent"])
        )
        self.add_check("laden", "Laden on this transit", "Otherwise in ballast.", bool(record["laden"]))
        draught = NumberBox(
            round(float(record["draught_m"]), 2), 0, 26, "m", "On this transit. At 0 it follows from size and loading."
        )
        draught.setSpecialValueText("estimated")
        self.form.add_number("draught_m", "Draught", draught)
        buttons = row(
            button("Drop the transit", self.remove), STRETCH, button("Correct it", self.apply, role="primary")
        )
        self.lay_out(
            times,
            label("Drag a point to move it, or right-click it to remove it.", "muted", wrap=True),
            self.form,
            buttons,
        )

    def _edit_point(self, point: int, xy: tuple[float, float] | None) -> None:
        self.commit(
            "Move a point" if xy else "Remove a point",
            lambda: partial(data_edits.with_point, transit=self._transit, point=point, xy=xy),
        )

    def apply(self) -> None:
        self.commit(
            "Correct a vessel", lambda: partial(data_edits.with_vessel, transit=self._transit, **self.form.values())
        )

    def remove(self) -> None:
        self.commit("Drop a transit", lambda: partial(data_edits.without_transit, transit=self._transit))
        self.chosen.emit(None)


class RouteEditor(Editor):
    def __init__(self, analysis: Analysis, chart: Chart, name: str | None) -> None:
        super().__init__(analysis, chart)
        settings = analysis.document.settings
        self._old = settings.routes.get(name or "")
        self._name, docks = name if self._old else None, settings.is_ferry_study
        route = self._old or Route.model_construct(points=(), two_way=True, from_dock=docks, to_dock=docks)
        self.start_sketch(route.points, closed=False)
        if self._old is None:
            self.add_name("")
        self.form.add_number(
            "half_width_nmi",
            "Half width",
            NumberBox(route.half_width_nmi, 0, 10, "nmi", "How far ships scatter to either side."),
        )
        self.add_check("two_way", "Two-way: keep to starboard", "Otherwise ships use its whole width.", route.two_way)
        self.add_check("from_dock", "Starts at a dock", "The filled point is the start.", route.from_dock)
        self.add_check("to_dock", "Ends at a dock", "Otherwise at sea.", route.to_dock)
        self.calls = Form()
        self._streams = [stream for stream in settings.streams if self._name in stream.route_names]
        for stream in self._streams:
            value, unit = (
                (stream.timetable.headway_minutes, "min apart")
                if stream.timetable
                else (stream.calls_per_year, "a year")
            )
            self.calls.add_number(
                stream.name,
                stream.name,
                NumberBox(value, 1 if stream.timetable else 0, 1e6, unit, "Its sailings, in every case."),
            )
        self.calls.setRowWrapPolicy(Form.RowWrapPolicy.WrapLongRows)
        if self._old is None and settings.is_ferry_study:
            self.add_choice("type", "Sailed by", [(t.label, t.key) for t in TYPES], "ferry")
            for parameter in own_parameters(NewFerryRoute.model_construct(name="", route=())):
                if parameter.path != "is_fast":
                    self.form.add_parameter(parameter)
        elif self._old is None:
            self.add_choice("type", "Sailed by", [(t.label, t.key) for t in TYPES], "oil_tanker")
            self.form.add_number("length_m", "Length", NumberBox(180, 2, 460, "m", "Of each vessel."))
            self.form.add_number("speed_kn", "Speed", NumberBox(12, 0.5, 60, "kn", "In open water."))
            self.form.add_number(
                "calls_per_year", "Round trips", NumberBox(100, 0, 1e5, "a year", "Modelled, and part of every case.")
            )
            self.add_choice(
                "laden",
                "Laden",
                [("as drawn", "out"), ("on the way back", "back"), ("both ways", "both"), ("never", "neither")],
                "out",
            )
            self.add_check("persistent", "Its oil is crude or heavy", "Otherwise a refined product.", False)
        buttons = row(
            *([button("Delete", self.remove)] if self._old else []),
            STRETCH,
            button("Apply", self.apply, role="primary"),
        )
        traffic: list[Part] = [label("Its traffic", "heading"), self.calls] if self._streams else []
        self.lay_out(
            self.picker("A new route", list(settings.routes), self._name),
            label(SKETCH_HINT, "muted", wrap=True),
            self.form,
            buttons,
            *traffic,
        )

    def _edit(self) -> Callable[[Workflow], StudySettings]:
        values, points = self.form.values(), self.drawn()
        name = self._name or values.pop("name")
        if not self._name and (not name or name.startswith("-") or name in self.analysis.document.settings.routes):
            raise InputError("Give the route a name of its own.")
        if len(set(points)) < 2:
            raise InputError("Draw at least two points on the chart.")
        shape = {key: values.pop(key) for key in ("half_width_nmi", "two_way", "from_dock", "to_dock")}
        limits = self._old.limits_for(points) if self._old else ()
        if self._old:
            numbers = self.calls.values()
            streams = [
                s.changed_at("timetable.headway_minutes" if s.timetable else "calls_per_year", numbers[s.name])
                for s in self._streams
            ]
        elif "headway_minutes" in values:
            vessel_type = values.pop("type")
            streams = [
                service_of(NewFerryRoute(name=name, route=points, **values)).changed(route=(name,), type=vessel_type)
            ]
        else:
            streams = [
                Stream(name=name, route=(name,), lengths_m=(values.pop("length_m"),), stay_h=12, evenly=True, **values)
            ]
        return partial(
            with_route, name=name, route=Route(points=points, speed_limits_kn=limits, **shape), streams=streams
        )

    def apply(self) -> None:
        self.commit("Edit a route", self._edit)

    def remove(self) -> None:
        self.commit("Delete a route", lambda: lambda workflow: without_route(workflow.study.settings, self._name or ""))
