"""Editors of docks, zones and land."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import shapely

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import SKETCH_HINT
from maritime_gui.pages.traffic.editor import Editor
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import STRETCH, button, label, row
from maritime_gui.widgets.forms import NumberBox
from simcore.errors import InputError
from simcore.importing import data_edits
from simcore.study.settings import StudySettings
from simcore.waterway.waterway import Place
from simcore.waterway.zones import Zone
from simcore.workflow.workflow import Workflow


class DockEditor(Editor):
    def __init__(self, analysis: Analysis, chart: Chart, name: str | None) -> None:
        super().__init__(analysis, chart)
        docks = {place.name: place for place in self.geography.places if place.kind in ("dock", "refinery")}
        self._old = docks.get(name or "")
        self.start_sketch([(self._old.lon, self._old.lat)] if self._old else [], closed=False)
        self.sketch.most_points = 1
        self.add_name(self._old.name if self._old else "")
        hint = (
            "Click the chart to place it. Observed transits that begin or end within 0.3 nmi call at it, "
            "and count allisions there."
        )
        buttons = row(
            *([button("Delete", self.remove)] if self._old else []),
            STRETCH,
            button("Apply", self.apply, role="primary"),
        )
        self.lay_out(self.picker("A new dock", list(docks), name), label(hint, "muted", wrap=True), self.form, buttons)

    def _edit(self) -> Callable[[Workflow], StudySettings]:
        name = self.form.values()["name"]
        if not name or not self.sketch.points:
            raise InputError("Give the dock a name, and a place on the chart.")
        lon, lat = self.drawn()[0]
        new = replace(self._old, name=name, lon=lon, lat=lat) if self._old else Place(name, "dock", lon, lat)
        return partial(data_edits.with_dock, old=self._old, new=new)

    def apply(self) -> None:
        self.commit("Edit a dock", self._edit)

    def remove(self) -> None:
        self.commit("Delete a dock", lambda: partial(data_edits.with_dock, old=self._old, new=None))


class ZoneEditor(Editor):
    def __init__(self, analysis: Analysis, chart: Chart, name: str | None) -> None:
        super().__init__(analysis, chart)
        zones = {zone.name: zone for zone in data_edits.stored_zones(analysis.document.workflow)}
        self._old = old = zones.get(name or "")
        outline = old.outline if old else None
        is_simple = (
            isinstance(outline, shapely.Polygon) and not outline.interiors and len(outline.exterior.coords) < 300
        )
        self.start_sketch(shapely.get_coordinates(outline)[:-1].tolist() if is_simple else [], closed=True)
        self.add_name(old.name if old else "")
        outside = analysis.document.settings.scales.location_outside_zones
        self._location = outside if old is None or old.location is None else old.location
        tip = (
            "How hard the place is, from 0 (open water) to 1 (Guemes Channel). Origin: "
            f"{old.origin if old else 'user'}."
        )
        self.form.add_number("location", "Location", NumberBox(self._location, 0, 1, tip=tip))
        hint = (
            SKETCH_HINT
            if is_simple or old is None
            else "Its outline is too intricate to edit. It stays, unless you draw a new one."
        )
        buttons = row(
            *([button("Delete", self.remove)] if old else []), STRETCH, button("Apply", self.apply, role="primary")
        )
        self.lay_out(self.picker("A new zone", list(zones), name), label(hint, "muted", wrap=True), self.form, buttons)

    def _edit(self) -> Callable[[Workflow], StudySettings]:
        values, old = self.form.values(), self._old
        outline = old.outline if old and self.drawn() == self._first_drawn else self.drawn_polygon()
        new = Zone(values["name"], values["location"], outline)
        if old and values["location"] == self._location:
            new = replace(new, location=old.location, origin=old.origin)
        return partial(data_edits.with_zone, old_name=old.name if old else None, new=new)

    def apply(self) -> None:
        self.commit("Edit a zone", self._edit)

    def remove(self) -> None:
        self.commit(
            "Delete a zone",
            lambda: partial(data_edits.with_zone, old_name=self._old.name if self._old else None, new=None),
        )


class LandEditor(Editor):
    def __init__(self, analysis: Analysis, chart: Chart) -> None:
        super().__init__(analysis, chart)
        self.start_sketch([], closed=True)
        buttons = row(
            button("Make it land", lambda: self.apply(True)), button("Make it water", lambda: self.apply(False))
        )
        self.lay_out(
            label(
                f"Outline a pier or a shoal that the chart lacks, or a basin that it calls land. {SKETCH_HINT}",
                "muted",
                wrap=True,
            ),
            buttons,
        )

    def apply(self, is_land: bool) -> None:
        self.commit(
            "Add land" if is_land else "Remove land",
            lambda: partial(data_edits.with_land, outline=self.drawn_polygon(), is_land=is_land),
        )
