"""The Traffic page: the tracks and their counts, with editors for them and for the chart."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.areas import AreasLayer
from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tracks import PointsLayer, TracksLayer
from maritime_gui.chart.view import Layer, View
from maritime_gui.pages.traffic.chart_editors import DockEditor, LandEditor, ZoneEditor
from maritime_gui.pages.traffic.editor import Editor
from maritime_gui.pages.traffic.traffic_editors import RouteEditor, TransitEditor
from maritime_gui.plots.daily import daily_plot, show_daily
from maritime_gui.state.analysis import Analysis
from maritime_gui.text.tables import traffic_table
from maritime_gui.widgets.basic import STRETCH, check_box, choice, column, label, refill, row, scrolling
from maritime_gui.widgets.table_view import TableView
from maritime_gui.widgets.theme import BLUE, INK, PURPLE, VERMILION
from simcore.arrays import ranges
from simcore.risk.result import marks_of
from simcore.traffic.vessels import TYPES
from simcore.units import MINUTES_PER_DAY

_MOST_POINTS = 400_000


class TrafficPage(QWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis, self._document = analysis, analysis.document
        self.chart, self.counts, self.daily = Chart(View(self)), TableView(), daily_plot()
        self.vessel_type = choice([], "Show one type of vessel", self._show_tracks)
        period = self._document.workflow.period
        days = [
            (f"{period.local(day * MINUTES_PER_DAY):%a %d %b %Y}", day)
            for day in range(-(-period.minutes // MINUTES_PER_DAY))
        ]
        self.day = choice([("All days", None), *days], "Show one day", self._show_tracks)
        self.cleaned = check_box(
            "Cleaned tracks", "What is replayed. Where there are very many, a sample; zoom in for all.", True
        )
        self.raw = check_box("Raw positions", "As reported, for all types. Red ones were dropped as impossible jumps.")
        for box in (self.cleaned, self.raw):
            box.toggled.connect(lambda _: self._show_tracks())
        self.what = choice(
            [(name, name) for name in ("Transits and vessels", "Routes", "Docks", "Zones", "Land")],
            "What to edit",
            self.choose,
        )
        self._item: Any = None
        self._shown: object = None
        self.editor: Editor | None = None
        self.tracks: TracksLayer | None = None
        self._editor_holder = column()
        side = scrolling(
            column(row(label("Edit"), self.what, grow=self.what), self._editor_holder, self.counts, STRETCH, margin=10),
            380,
        )
        middle = column(
            row(self.vessel_type, self.day, self.cleaned, self.raw, STRETCH, margin=6),
            self.chart,
            self.daily,
            grow=self.chart,
        )
        self.setLayout(row(middle, side, grow=middle))
        self.chart.clicked.connect(self._pick)
        self.counts.chosen.connect(
            lambda index, _: self.vessel_type.setCurrentIndex((index + 1) % self.vessel_type.count())
        )
        analysis.invalidated.connect(self._refresh)
        analysis.traffic.changed.connect(self._refresh)
        analysis.geography.changed.connect(self._refresh)
        analysis.jobs.failed.connect(self._complain)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def choose(self, item: Any = None) -> None:
        """Edit a transit by its index, or a route, dock or zone by its name."""
        self._item = item
        self._show_editor()
        self._show_tracks()

    def _complain(self, job: str, error: Exception) -> None:
        if job == "edit" and self.editor:
            self.editor.show_error(error)

    def _refresh(self) -> None:
        computed, geography = self._analysis.traffic, self._analysis.geography.value
        if not self.isVisible():
            return
        if not computed.problem:
            computed.request()
        summary = computed.value
        # An edit must not be made on indices that are out of date.
        for widget in filter(None, (self.editor, self.chart)):
            widget.setEnabled(summary is not None and geography is not None)
        if geography is not None:
            self.chart.set_geography(geography, self._document.settings.chart, self._document.settings.credits)
        self.chart.message = "" if summary else computed.problem or "Reading the traffic…"
        self.chart.update()
        if summary is None or geography is None or summary is self._shown:
            return
        self._shown = summary
        refill(
            self.vessel_type, [("All vessel types", None), *((TYPES[index].label, index) for index in summary.types)]
        )
        self.counts.show_table(traffic_table(summary))
        self.raw.setEnabled(bool(len(summary.raw)))
        self.chart.margins.title = self._document.settings.name
        self.chart.margins.marks = marks_of(summary.traffic.is_modelled, False)
        self.choose(self._item)

    def _show_editor(self) -> None:
        analysis, summary = self._analysis, self._analysis.traffic.value
        if summary is None or self.chart.geography is None:
            return
        if self.editor:
            self.editor.hide()
            self.editor.deleteLater()
        by_name = {"Routes": RouteEditor, "Docks": DockEditor, "Zones": ZoneEditor}.get(self.what.currentText())
        if by_name:
            self.editor = by_name(analysis, self.chart, self._item)
        elif self.what.currentText() == "Land":
            self.editor = LandEditor(analysis, self.chart)
        else:
            self.editor = TransitEditor(analysis, self.chart, summary, self._item)
        self.editor.chosen.connect(self.choose)
        self._editor_holder.addWidget(self.editor)
        self.counts.setVisible(isinstance(self.editor, TransitEditor))

    def _show_tracks(self) -> None:
        summary, geography = self._analysis.traffic.value, self.chart.geography
        if summary is None or geography is None:
            return
        traffic, raw, vessel_type, day = (
            summary.traffic,
            summary.raw,
            self.vessel_type.currentData(),
            self.day.currentData(),
        )
        begin, end = (-np.inf, np.inf) if day is None else (day * MINUTES_PER_DAY, (day + 1) * MINUTES_PER_DAY)
        is_shown = (
            (traffic.end > begin)
            & (traffic.start < end)
            & ((traffic.transits["type"] == vessel_type) | (vessel_type is None))
        )
        shown = np.flatnonzero(is_shown)
        shown = shown[:: traffic.sizes[shown].sum() // _MOST_POINTS + 1]
        points = ranges(traffic.tracks.first[shown], traffic.sizes[shown])
        self._transits_shown = shown
        self.tracks = TracksLayer(
            traffic.tracks.x[points],
            traffic.tracks.y[points],
            np.repeat(np.arange(len(shown)), traffic.sizes[shown]),
            BLUE,
        )
        layers: list[Layer] = [self.tracks] if self.cleaned.isChecked() else []
        if self.raw.isChecked():
            raw = raw[(raw[:, 0] >= begin) & (raw[:, 0] < end)]
            kept, dropped = raw[raw[:, 3] == 0], raw[raw[:, 3] == 1]
            layers.append(PointsLayer(kept[:, 1], kept[:, 2], INK, 1 if day is None else 2))
            layers.append(PointsLayer(dropped[:, 1], dropped[:, 2], VERMILION, 6, "Dropped as impossible jumps"))
        self.chart.layers = [*layers, *self._outlines(), self.chart.places]
        self.chart.margins.subtitle = f"{is_shown.sum():,} transits and stays at anchor"
        self.chart.update()
        show_daily(
            self.daily,
            summary.by_day.sum(axis=1) if vessel_type is None else summary.by_day[:, vessel_type],
            self._document.workflow.period,
        )

    def _outlines(self) -> list[Layer]:
        geography, routes = self.chart.geography, self._document.settings.routes.values()
        assert geography
        if self.what.currentText() == "Routes":
            x, y = geography.projection.points([point for route in routes for point in route.points]).T
            return [
                TracksLayer(
                    x, y, np.repeat(np.arange(len(routes)), [len(route.points) for route in routes]), PURPLE, "Routes"
                )
            ]
        zones = AreasLayer(INK)
        zones.set_areas((zone.name, zone.outline) for zone in geography.zones)
        return [zones] if self.what.currentText() == "Zones" else []

    def _pick(self, point: QPointF) -> None:
        if self.tracks and isinstance(self.editor, TransitEditor):
            track = self.tracks.track_at(self.chart.frame, point)
            self._item = None if track is None else int(self._transits_shown[track])
            self._show_editor()
