"""Trying stations for rescue tugs. The study changes only when they are put in the case."""

from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox

from maritime_gui.chart.cells import CellsLayer, CellsLegend
from maritime_gui.chart.chart import Chart
from maritime_gui.chart.stations import Stations, benefit_scale, reach_scale
from maritime_gui.chart.view import View
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text import tugs as text
from maritime_gui.widgets.basic import STRETCH, button, choice, column, label, refill, row, scrolling
from maritime_gui.widgets.forms import Form, NumberBox
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.on_request_page import OnRequestTab, Work, tracked_computation
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.failures import failures_of
from simcore.analysis.tugs import drifts, first_tugs, with_tugs
from simcore.errors import InputError
from simcore.parameters import own_parameters
from simcore.risk.rescue import RescueTug
from simcore.risk.result import Result
from simcore.risk.stations import MOST_STATIONS, Drifts, Rescue, Siting
from simcore.study.case_edits import unused_name

_JOB = "rescue"
_WIDTH = 380


def _rescue_or_problem(found: Drifts, tugs: list[RescueTug]) -> Rescue | str:
    try:
        return found.rescue(tugs)
    except InputError as error:
        return str(error)


class TugsTab(OnRequestTab[Drifts]):
    invitation = "Find where ships would drift ashore. Then drag a rescue tug about the chart to see what it prevents."

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, "drifts", "Find the drifts")
        self.tugs: list[RescueTug] = []
        self.rescue: Rescue | None = None
        self._drifts: Drifts | None = None
        self._started_from: list[RescueTug] = []
        self._search: Computed[Siting | None] = tracked_computation(analysis, "stations", lambda *_: None)
        self._search.changed.connect(self._searched)
        self._wanted = 0
        self._proposal: tuple[list[RescueTug], str] = [], ""
        """The tugs last proposed, and why there are no more."""
        self.stations, self.legend = Stations(self._move), CellsLegend()
        self.chart = Chart(View(self))
        self.chart.tool = self.stations
        self.which = choice([], "The tug that the fields below are of", self._choose)
        self.which.setMaximumWidth(170)
        self.form = Form()
        self.form.add_number("lon", "Longitude", NumberBox(0, -180, 180, "°", "Of the station; west is negative."))
        self.form.add_number("lat", "Latitude", NumberBox(0, -90, 90, "°", "Of the station; south is negative."))
        self.form.add_parameters(RescueTug(name="default", station=(0, 0)))
        self.fields = {name: box for name, box in self.form.fields.items() if isinstance(box, QDoubleSpinBox)}
        for name, box in self.fields.items():
            if name in ("lon", "lat"):
                box.setStepType(QDoubleSpinBox.StepType.DefaultStepType)
                box.setSingleStep(0.01)
            box.valueChanged.connect(self._typed)
        self.remove_button = button("Remove", self._remove, "Take this tug away.")
        aims = [(name.lower(), aim) for aim, name in text.AIM_LABELS.items()]
        self.aim = choice(aims, "What makes a station good", self._show_chart)
        self.shows = choice([("Reach", "reach"), ("Benefit of each station", "benefit")], "What the chart shows")
        self.shows.currentIndexChanged.connect(lambda _: self._show_chart())
        self.best_buttons = [
            button(f"Best {word}", partial(self.propose, count), "Try every station, and move the tugs to the best.")
            for count, word in enumerate(("one", "two", "three")[:MOST_STATIONS], 1)
        ]
        self.use_button = button("Put in the case", self._use, "Make these the case's rescue tugs.", "primary")
        self.headline, self.table, self.failures = label(wrap=True), TableView(), TableView()
        self._endings = tracked_computation(analysis, "failures", failures_of)
        self._endings.changed.connect(self._show_failures)
        self.headline.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._warning, self._notes = label(role="warning", wrap=True), NotesBox()
        side = column(
            self.headline,
            self.table,
            self._warning,
            row(self.which, button("Add", self._add, "Try one more tug."), self.remove_button, grow=self.which),
            self.form,
            self.failures,
            self._notes,
            STRETCH,
            margin=10,
        )
        hint = label("Drag a tug, or click where it should lie.", "muted")
        hint.setMinimumWidth(1)
        bar = row(
            self.shows, label("Judge by"), self.aim, *self.best_buttons, hint, self.use_button, margin=6, grow=hint
        )
        body = row(self.chart, scrolling(side, _WIDTH), grow=self.chart)
        self.set_content(column(bar, body, grow=body))

    def work(self) -> Work[Drifts]:
        return drifts

    @property
    def results(self) -> list[Result]:
        return [self.computed.value.result] if self.computed.value else []

    def fill(self) -> None:
        found, document = self.computed.value, self.analysis.document
        assert found
        if found is not self._drifts:
            self._drifts, self.rescue = found, None
        self.chart.set_geography(found.geography, document.settings.chart, document.settings.credits)
        self.chart.margins.title, self.chart.margins.marks = document.case_title, found.result.marks
        # Trials outlive any edit but one to the tugs themselves.
        if (own := first_tugs(document.settings, document.case, found)) != self._started_from:
            self._started_from, self.tugs = own, own
        self._try(self.tugs)
        if document.settings.adrift.chain:
            self._endings.request()
        self._show_failures()

    def _show_failures(self) -> None:
        self.failures.setVisible(self._endings.value is not None)
        if self._endings.value:
            self.failures.show_table(text.failures_table(self._endings.value))

    @property
    def tug(self) -> RescueTug:
        return self.tugs[self.stations.chosen]

    def _try(self, tugs: list[RescueTug], chosen: int | None = None) -> None:
        assert self._drifts
        self.tugs, stations = tugs, self.stations
        stations.chosen = min(stations.chosen if chosen is None else chosen, len(tugs) - 1)
        stations.points = [self._drifts.geography.projection.to_xy(*tug.station) for tug in tugs]
        refill(self.which, [(f"{n + 1}: {tug.name}", n) for n, tug in enumerate(tugs)], stations.chosen)
        self.remove_button.setEnabled(len(tugs) > 1)
        values = {p.path: p.value for p in own_parameters(self.tug)}
        for name, value in (values | dict(zip(("lon", "lat"), self.tug.station, strict=True))).items():
            self.fields[name].blockSignals(True)
            self.fields[name].setValue(value)
            self.fields[name].blockSignals(False)
        self.chart.update()
        if _JOB not in self.analysis.jobs.running:
            self._score()

    def _score(self) -> None:
        found, tugs = self._drifts, self.tugs
        assert found

        def scored(outcome: Rescue | str) -> None:
            # During a drag each score is shown as it comes, and the next is of wherever the tug is by then.
            if found is self._drifts:
                self._show(outcome)
            if found is not self._drifts or tugs != self.tugs:
                self._score()

        self.analysis.jobs.start(_JOB, lambda _: _rescue_or_problem(found, tugs), scored)

    def _show(self, outcome: Rescue | str) -> None:
        assert self._drifts
        self.rescue = outcome if isinstance(outcome, Rescue) else None
        warning = outcome if isinstance(outcome, str) else self._drifts.note(outcome.tugs)
        self._warning.setText(warning)
        self._warning.setVisible(bool(warning))
        self.table.setVisible(self.rescue is not None)
        self.use_button.setEnabled(self.rescue is not None)
        sentence = text.rescue_sentence(self.rescue) if self.rescue else "A station is off the water."
        self.headline.setText(f"{sentence} {self._proposal[1]}" if self._proposal[0] is self.tugs else sentence)
        if self.rescue:
            self.table.show_table(text.rescue_table(self.rescue))
        notes = [*map(text.tug_sentence, self.tugs), text.DRIFTS_NOTE, text.STATIONS_NOTE]
        self._notes.show_notes(self._drifts.result.notes, notes)
        self._show_chart()

    def _show_chart(self) -> None:
        if not (found := self._drifts):
            return
        legend, aim, cells = self.legend, self.aim.currentData(), CellsLayer(found.seaway.grid)
        legend.scale, self.chart.message = None, ""
        if self.shows.currentData() == "reach" and self.rescue:
            legend.title, legend.subtitle = (
                "Reach of the rescue tugs",
                "Hours from the failure until a tug holds the ship",
            )
            legend.scale = reach_scale(self.rescue.hours, found.longest_h)
        elif self.shows.currentData() == "benefit" and (siting := self._siting()):
            legend.title, legend.subtitle = text.AIM_LABELS[aim], f"By one tug stationed there, {text.AIM_UNITS[aim]}"
            legend.scale = benefit_scale(siting.saved, in_decades=aim != "drifts")
        if legend.scale:
            cells.set_scale(legend.scale)
        if self._search.is_running:
            self.chart.message = "Trying every station…"
        self.chart.margins.subtitle = text.rescue_line(self.rescue) if self.rescue else ""
        self.chart.layers = [cells, self.chart.places, legend]
        self.chart.update()

    def _siting(self) -> Siting | None:
        """None until it has been worked out."""
        found, tug, aim = self._drifts, self.tug, self.aim.currentData()
        assert found
        if not (siting := found.known_siting(tug, aim)) and not self._search.is_running and self.is_current:
            self._search.compute = lambda _, __, progress: found.siting(tug, aim, progress)
            self._search.request()
        return siting

    def _searched(self) -> None:
        if self._search.problem:
            self._wanted = 0
            self.shows.setCurrentIndex(0)
        elif self._wanted and not self._search.is_running:
            self.propose(self._wanted)
        self._show_chart()

    def propose(self, count: int) -> None:
        self._wanted = 0
        if (siting := self._siting()) is None:
            self._wanted = count
        else:
            tugs = list(siting.best[:count][-1].tugs) if siting.best else self.tugs
            self._proposal = tugs, text.shortfall_sentence(siting, count)
            self._try(tugs, 0)
        self.shows.setCurrentIndex(1)

    def _replace(self, index: int, **changes: object) -> None:
        document, old = self.analysis.document, self.tugs[index]
        new = old.changed(**changes)
        if new != old and old in document.settings.measures and old.name not in document.case.measures:
            # It was borrowed to start from, and its name may tell of its old station.
            new = new.changed(name=unused_name(document.settings, "Rescue tug"))
        self._try([new if n == index else tug for n, tug in enumerate(self.tugs)], index)

    def _move(self, index: int, x: float, y: float) -> None:
        assert self._drifts
        self._replace(index, station=self._drifts.geography.projection.rounded_lonlat(x, y))

    def _typed(self) -> None:
        values = {name: box.value() for name, box in self.fields.items()}
        station = values.pop("lon"), values.pop("lat")
        self._replace(self.stations.chosen, station=station, **values)

    def _choose(self) -> None:
        self._try(self.tugs, self.which.currentIndex())

    def _add(self) -> None:
        """Like the chosen one, where most drifts end."""
        assert self._drifts
        taken = {tug.name for tug in self.tugs}
        name = next(f"Rescue tug {n}" for n in range(2, len(taken) + 3) if f"Rescue tug {n}" not in taken)
        self._try([*self.tugs, self.tug.changed(name=name, station=self._drifts.trial_tug().station)], len(self.tugs))

    def _remove(self) -> None:
        self._try([tug for n, tug in enumerate(self.tugs) if n != self.stations.chosen])

    def _use(self) -> None:
        document = self.analysis.document
        document.apply("Place the rescue tugs", with_tugs(document.settings, document.case, self.tugs))
