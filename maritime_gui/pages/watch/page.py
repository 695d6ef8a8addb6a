"""The Watch page: the traffic, moving."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.moving import MovingLayers, since_text
from maritime_gui.chart.vessels import VesselsLayer
from maritime_gui.chart.view import View
from maritime_gui.pages.watch.layer_list import LayerList
from maritime_gui.pages.watch.measure_form import MeasureForm
from maritime_gui.pages.watch.playback_bar import PlaybackBar
from maritime_gui.pages.watch.vessel_panel import NONE_SELECTED, VesselPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.playback import Playback
from maritime_gui.text.formatting import clock_text
from maritime_gui.widgets.basic import column, label, row
from simcore.analysis.explaining import account_of
from simcore.risk.result import marks_of
from simcore.study.settings import AnyMeasure

# Cells and text change at this pace, and ships at every frame.
_PANEL_MS = 150
_CLOSE_UP_NMI, _LEAD_MINUTES, _SLOW_SPEED = 6, 8, 1.0


class WatchPage(QWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis, self._document = analysis, analysis.document
        self._period = analysis.document.workflow.period
        self.playback = Playback(self._period.minutes, self)
        if opening := analysis.document.settings.watch_from:
            self.playback.jump_to(self._period.minute_of(opening))
        self.chart, self.layer_list, self.vessel_panel = (
            Chart(View(self)),
            LayerList(analysis.document.settings.is_ferry_study),
            VesselPanel(),
        )
        self.playback_bar, self.notice = PlaybackBar(self.playback, self._period), label(role="warning", wrap=True)
        self.effect = label(role="effect", wrap=True)
        self.vessels = VesselsLayer(self.playback)
        self.form: MeasureForm | None = None
        self.welcome: QWidget | None = None
        self._layers: MovingLayers | None = None
        self._wanted: tuple[float, int, bool] | None = None
        self._middle = row(self.layer_list, self.chart, self.vessel_panel, grow=self.chart)
        self._middle.setSpacing(0)
        self.setLayout(column(self.notice, self.effect, self._middle, self.playback_bar, grow=self._middle))
        self.notice.hide()
        self._panels = QTimer(self, interval=_PANEL_MS, singleShot=True)
        self._panels.timeout.connect(self._show_panels)
        self.playback.moved.connect(self._show_frame)
        self.layer_list.changed.connect(self._choose_layers)
        self.chart.clicked.connect(self._select_at)
        self.chart.panned.connect(lambda: self.vessel_panel.follow.setChecked(False))
        self.vessel_panel.follow.toggled.connect(lambda _: self._show_frame())
        analysis.geography.changed.connect(self._take_geography)
        analysis.watched.changed.connect(self._take_traffic)
        analysis.result.changed.connect(self._panels.start)
        analysis.jobs.changed.connect(self._show_waiting)
        for computed in (analysis.result, analysis.base, analysis.uncertainty):
            computed.changed.connect(self._show_effect)
        analysis.invalidated.connect(self._show_effect)
        self._show_effect()

    def _show_effect(self) -> None:
        """What the ticked measures do, while the ships sail on."""
        analysis, document = self._analysis, self._document
        self.effect.setVisible(analysis.has_run and document.case != document.settings.base)
        if (result := analysis.result.value) and (base := analysis.base.value):
            from maritime_gui.text.result_sentences import case_caveats, headline_sentence

            told = [headline_sentence(result, base, analysis.uncertainty.latest), *case_caveats(result, base)[:1]]
            self.effect.setText(" ".join([*told, "See Results for more."]))
        else:
            self.effect.setText(analysis.result.problem or f"{document.case_title}: counting its effect…")

    def showEvent(self, event: QShowEvent) -> None:
        self.playback.set_seen(True)
        self._panels.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.playback.set_seen(False)

    def show_welcome(self, welcome: QWidget | None) -> None:
        """In place of the side panels; None brings them back."""
        self.close_form()
        if self.welcome:
            self.chart.setFocus()
            self.welcome.hide()
            self.welcome.deleteLater()
        self.welcome = welcome
        if welcome:
            self._middle.insertWidget(0, welcome)
        for side in (self.layer_list, self.vessel_panel):
            side.setVisible(welcome is None)

    def open_form(self, measure: AnyMeasure, is_new: bool) -> MeasureForm:
        self.show_welcome(None)
        watched = self._analysis.watched.value
        terminals, routes = (watched.terminals, watched.ferry_routes) if watched else ([], [])
        self.form = MeasureForm(self._document, self.chart, measure, is_new, terminals, routes)
        self.form.closed.connect(self._remove_form)
        self.vessel_panel.follow.setChecked(False)
        self.vessel_panel.hide()
        self._middle.addWidget(self.form)
        self.layer_list.checks["measures"].setChecked(True)
        self.form.name.setFocus()
        return self.form

    def close_form(self) -> None:
        if self.form:
            self.form.dismiss()

    def _remove_form(self) -> None:
        if self.form:
            self.form.hide()
            self.form.deleteLater()
        self.form = None
        self.vessel_panel.show()

    def show_moment(self, minute: float, transit: int, plays: bool = False) -> None:
        """Close up, as soon as the case's traffic is ready: paused at it, or playing from a little before."""
        self._wanted = (minute, transit, plays)
        self._take_traffic()

    def select(self, transit: int | None) -> None:
        self.vessels.selected = transit
        self.vessel_panel.follow.setChecked(transit is not None)
        self._show_frame()
        self._show_panels()

    def select_next(self) -> None:
        """Each focus vessel under way in turn, and then none."""
        snapshot, counter, selected = self.playback.snapshot, self.playback.counter, self.vessels.selected
        if snapshot is None or counter is None:
            return
        transits = snapshot.states["transit"]
        later = transits[counter.is_focus[transits] & (transits > (-1 if selected is None else selected))]
        if self.welcome:
            self.show_welcome(None)
        self.select(int(later.min()) if len(later) else None)

    def _select_at(self, point: QPointF) -> None:
        if (transit := self.vessels.transit_at(self.chart.frame, point)) is not None and self.welcome:
            self.show_welcome(None)
        self.select(transit)

    def _take_geography(self) -> None:
        if self._analysis.geography.value is None:
            return
        geography, settings = self._analysis.geography.value, self._document.settings
        if geography is not self.chart.geography or self._layers is None:
            self.chart.set_geography(geography, settings.chart, settings.credits)
            self._layers = MovingLayers(self.playback, geography, settings, self.chart.places, self.vessels)
            self.chart.layers = []
            self._analysis.jobs.spread("choosing the layers", self._choose_layers_next())
        self._layers.show_measures(settings, self._document.case)
        self._show_frame()

    def _take_traffic(self) -> None:
        computed = self._analysis.watched
        text = computed.problem or (computed.value.no_focus_note if computed.value else "")
        self.notice.setText(text)
        self.notice.setVisible(bool(text))
        if computed.problem:
            self.playback.set_counter(None)
        if (watched := computed.value) is None:
            return
        if self.playback.counter and watched.counter.traffic is not self.playback.counter.traffic:
            self.vessels.selected = None
        self.chart.margins.title = f"{self._document.settings.name}: {self._document.case_title}"
        self.chart.margins.marks = marks_of(watched.is_modelled, False)
        self.playback.set_counter(watched.counter)
        if self._wanted:
            (minute, transit, plays), self._wanted = self._wanted, None
            began = float(watched.counter.traffic.start[transit])
            self.playback.jump_to(min(max(minute - _LEAD_MINUTES, began), minute) if plays else minute)
            self.playback.set_speed(_SLOW_SPEED if plays else self.playback.speed)
            self.playback.set_playing(plays)
            self.chart.view.show((-_CLOSE_UP_NMI, -_CLOSE_UP_NMI, _CLOSE_UP_NMI, _CLOSE_UP_NMI))
            self.select(transit)
        self._show_frame()

    def _show_waiting(self) -> None:
        computed = self._analysis.watched
        message = self._analysis.jobs.progress(computed.name)[1] + "…" if computed.is_running else ""
        if message != self.chart.message:
            self.chart.message = message
            self.chart.update()

    def _choose_layers_next(self) -> Iterator[None]:
        """The land is drawn first, since the first names take as long again."""
        yield
        self._choose_layers()

    def _choose_layers(self) -> None:
        shown = {name for name, check in self.layer_list.checks.items() if check.isChecked()}
        self.chart.layers = self._layers.chosen(shown, self.layer_list.count) if self._layers else []
        self._show_panels()

    def _show_frame(self) -> None:
        snapshot = self.playback.snapshot
        if snapshot and self.vessel_panel.follow.isChecked():
            for state in snapshot.states[np.flatnonzero(snapshot.states["transit"] == self.vessels.selected)]:
                self.chart.view.centre_on(float(state["x"]), float(state["y"]))
        self.chart.margins.title = self.chart.margins.title or self._document.settings.name
        self.chart.margins.subtitle = clock_text(self._period.local(self.playback.minute))
        self.playback_bar.show_time()
        self.chart.update()
        if not self._panels.isActive():
            self._panels.start()

    def _show_panels(self) -> None:
        playback, watched, result = self.playback, self._analysis.watched.value, self._analysis.result.value
        self.chart.update()
        if not (playback.counts and playback.snapshot and watched and self._layers and self.isVisible()):
            return
        self._layers.colour_cells(self.layer_list.count, self._period)
        self.vessel_panel.show_totals(playback.counts, since_text(self._period, playback.counts.since))
        self.playback_bar.exposure.show_until(watched.hourly_exposure, playback.minute)
        if self.vessels.selected is None:
            self.chart.land.mark_too_shallow(None)
            self.vessel_panel.show_message(NONE_SELECTED)
            return
        calibration = result.calibration if result else None
        account = account_of(
            watched.counter,
            playback.snapshot,
            self.vessels.selected,
            self._document.settings,
            self._document.case,
            calibration,
        )
        if account:
            self.chart.land.mark_too_shallow(account.draught_m - self._document.settings.shore.water_level_m)
            self.vessel_panel.show_vessel(account, watched.counter.waterway.geography.depths is not None)
        else:
            self.vessel_panel.show_message(
                "The selected vessel is not under way now: it is at a berth or outside the area."
            )
