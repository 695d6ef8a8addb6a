"""The first thing seen after a run: what the case does, where the risk lies, and what that rests on."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, Signal

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.marks import HotSpotsLayer
from maritime_gui.chart.risk_map import case_layers, close_up, headline_label, risk_layers
from maritime_gui.chart.view import View
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.measures import difference_lines
from maritime_gui.text.summary import before_and_after, parts_table, places_table, stretch_sentence
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, button, column, label, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView
from simcore.risk.result import DECISIVE, Result

_WIDTH, _MOST_CAVEATS = 570, 2
_HINT, _SECOND_HINT = "Click a place to zoom in.", "Click it again to watch its worst moment."


class SummaryTab(ComputedView):
    jump_requested = Signal(str, float, int)
    """The case, the minute and the transit."""
    tables_requested = Signal()
    invitation = "Replay all the traffic, minute by minute, to find how much risk there is, and where."

    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self._oil_unit = oil_unit
        self.headline, self.detail = label(role="headline", wrap=True), label(wrap=True)
        self.caveats = label(role="warning", wrap=True)
        self.sure_button = button("How sure is this?", self._draw, "Find the 90% intervals of this case.", "primary")
        self.chart, self._spots = Chart(View(self)), HotSpotsLayer([])
        self.places, self.parts, self.notes = TableView(), TableView(), NotesBox()
        self._hint, self.whole_button = label(role="muted"), button("Whole waterway", self._show_all)
        self._stretch = label(wrap=True)
        self._drawn: tuple[Result, Result] | None = None
        tables = button("The full tables", self.tables_requested.emit, "The papers' tables of this case.")
        side = column(
            self.places,
            self._stretch,
            row(self._hint, STRETCH, self.whole_button),
            self.parts,
            row(STRETCH, tables),
            self.notes,
            STRETCH,
            margin=8,
        )
        top = column(row(self.headline, self.sure_button, grow=self.headline), self.detail, self.caveats, margin=8)
        body = row(self.chart, scrolling(side, _WIDTH), grow=self.chart)
        layout = column(top, body, grow=body)
        layout.setSpacing(0)
        top.setSpacing(4)
        self.set_content(layout)
        self.places.grid.cellClicked.connect(lambda index, _: self.choose(index))
        self.places.grid.verticalHeader().sectionClicked.connect(self.choose)
        self.places.grid.activated.connect(lambda at: None if self.places.grid.underMouse() else self.choose(at.row()))
        self.chart.clicked.connect(self._choose_at)
        for computed in (analysis.uncertainty, analysis.before):
            computed.changed.connect(self._tell)
        analysis.invalidated.connect(self._forget)

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.result, self.analysis.base]

    def _forget(self) -> None:
        """It must not keep an old result alive."""
        self._drawn = None

    def fill(self) -> None:
        result, base, settings = self.analysis.result.value, self.analysis.base.value, self.analysis.document.settings
        assert result and base
        if self._drawn != (result, base):
            self._drawn, chart = (result, base), self.chart
            chart.set_geography(result.replay.geography, settings.chart, settings.credits)
            self._spots, chart.margins.marks = HotSpotsLayer(result.hot_spots), result.marks
            over = [*case_layers(result, settings), self._spots]
            chart.layers = risk_layers(
                result, chart.places, result.risk_by_cell, base.risk_by_cell, headline_label(result), over
            )
            chart.margins.title = result.title
            self.places.show_table(places_table(result))
            self.places.grid.clearSelection()
            self._stretch.setText(stretch_sentence(result.hot_spots))
            self._stretch.setVisible(bool(self._stretch.text()))
            self._show_hint()
        self._tell()

    def _tell(self) -> None:
        analysis, document = self.analysis, self.analysis.document
        result, base, sampling = analysis.result.value, analysis.base.value, analysis.uncertainty
        if not (result and base):
            return
        estimate, before = sampling.latest, analysis.before.value
        is_drawn = sentences.interval_of(estimate, result) is not None
        self.headline.setText(sentences.headline_sentence(result, base, estimate))
        details = (
            [before_and_after(before, result)] if before else difference_lines(document.settings, document.case)[:2]
        )
        if is_drawn and estimate:
            details.append(sentences.chance_sentence(result, base, estimate))
        lines = " ".join(filter(None, [*details, sampling.problem])), sentences.detail_sentences(result, base, estimate)
        self.detail.setText("\n".join(filter(None, lines)))
        own = sentences.case_caveats(result, base)
        weighty = [note for note in dict.fromkeys([*own, *result.caveats]) if note != result.chart_fault]
        shown = [note for note in weighty if note in own or getattr(note, "weight", 0) >= DECISIVE][:_MOST_CAVEATS]
        self.caveats.setText(" ".join(shown))
        self.caveats.setVisible(bool(shown))
        self.sure_button.setVisible(bool(result.headline) and (sampling.is_running or not is_drawn))
        self.sure_button.setEnabled(not sampling.is_running)
        self.sure_button.setText("Finding out…" if sampling.is_running else "How sure is this?")
        against = before or (None if result.name == base.name else base)
        self.parts.show_table(parts_table(result, against, self._oil_unit()))
        rest = [note for note in result.notes if note not in shown]
        self.notes.show_notes(rest, [*difference_lines(document.settings, document.case)[2 * (not before) :], *own[2:]])

    def _draw(self) -> None:
        self.analysis.uncertainty.start(alone=True)

    def _choose_at(self, point: QPointF) -> None:
        if (index := self._spots.spot_at(self.chart.frame, point)) is not None:
            self.places.grid.selectRow(index)
            self.choose(index)

    def choose(self, index: int) -> None:
        """The first time it zooms in, and the second it plays the place's worst moment."""
        if not (result := self.analysis.result.value):
            return
        spot = result.hot_spots[index]
        if index == self._spots.chosen:
            self.jump_requested.emit(result.name, *spot.worst)
        else:
            self._spots.chosen = index
            self.chart.view.show(close_up(spot))
            self._show_hint()

    def _show_all(self) -> None:
        self._spots.chosen = None
        self.places.grid.clearSelection()
        self.chart.view.show(self.chart.view.home)
        self._show_hint()

    def _show_hint(self) -> None:
        self._hint.setText(_HINT if self._spots.chosen is None else _SECOND_HINT)
        self.chart.update()
