"""The Calibration page: the record on the left, what is solved from it on the right."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QTabWidget, QWidget

from maritime_gui.pages.calibration.hindcast_tab import HindcastTab
from maritime_gui.pages.calibration.record_forms import NO_RECORD, RecordForm
from maritime_gui.plots.curves import search_plot, show_search
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.tables import fit_table, rate_table
from maritime_gui.widgets.account_box import AccountBox
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, TABLE_FILES, button, column, label, panel, row, scrolling
from maritime_gui.widgets.table_view import TableView
from simcore.errors import InputError
from simcore.readers.account import accounting
from simcore.readers.record import read_record
from simcore.study.toml_text import explain


class SolutionView(ComputedView):
    invitation = "Replay the base case to solve the constants from the record."

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.fits, self._rates, self.problems = TableView(), TableView(), label(role="warning", wrap=True)
        searched = () if analysis.document.settings.is_ferry_study else ("groundings", "allisions")
        self._plots = {name: search_plot() for name in searched}
        for plot in self._plots.values():
            plot.setMinimumSize(240, 240)
        held = label(
            "The constants are solved on the base case and held for every other, so that a measure's effect shows.",
            "muted",
            wrap=True,
        )
        self._searches = panel(column(label("The search for t_q", "heading"), row(*self._plots.values())))
        self.set_content(
            column(
                scrolling(
                    column(
                        held,
                        self.problems,
                        self.fits,
                        self._rates,
                        self._searches,
                        STRETCH,
                        margin=14,
                    )
                )
            )
        )

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.base]

    def fill(self) -> Iterator[None]:
        assert self.analysis.base.value
        calibration = self.analysis.base.value.calibration
        self.fits.show_table(fit_table(calibration))
        self._rates.show_table(rate_table(calibration))
        problems = [text for name, fit in calibration.fits.items() if (text := fit.problem or fit.warning(name))]
        if calibration.is_relative_only:
            problems.append("Where the constants are borrowed from another study, the results are relative only.")
        if calibration.calibrated_to == "geometric":
            problems.append("With no accident record, the level comes from the geometry of the tracks.")
        problems += filter(None, [self.analysis.document.settings.record_origin])
        self.problems.setText("\n".join(problems))
        self.problems.setVisible(bool(problems))
        self._searches.setVisible(any(calibration.fits[name].search is not None for name in self._plots))
        for name, plot in self._plots.items():
            yield
            show_search(plot, name, calibration.fits[name])


class CalibrationPage(QWidget):
    occurrences_requested = Signal()

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis, self._document = analysis, analysis.document
        self.account = AccountBox()
        self.solution, self.problem = SolutionView(analysis), label(role="warning", wrap=True)
        self.origin = label(role="warning", wrap=True)
        tip = "Once you have replaced every figure below, stop marking the results with this warning."
        self.own_button = button("The record is now my own", self._forget_origin, tip)
        self._origin_box = panel(column(self.origin, row(self.own_button, STRETCH), margin=10))
        self._holder = column(STRETCH, margin=10)
        self._shown: object = None
        self.form: RecordForm
        self._rebuild()
        load = button("Load…", self._choose_file, "A table with the columns what, count and years.")
        if self._document.settings.is_ferry_study:
            load.hide()
        tip = "Estimate the record from yearly counts of incidents and accidents."
        estimate = button("From occurrences…", self.occurrences_requested.emit, tip)
        body = scrolling(self._holder, 400)
        left = panel(
            column(
                self._origin_box,
                body,
                column(
                    self.account,
                    self.problem,
                    row(load, estimate, STRETCH, button("Apply", self.apply, role="primary")),
                    margin=10,
                ),
                grow=body,
            )
        )
        left.setFixedWidth(400)
        self.hindcast, self.tabs = HindcastTab(analysis), QTabWidget()
        self.tabs.addTab(self.solution, "Constants")
        self.tabs.addTab(self.hindcast, "Hindcast")
        self.setLayout(row(left, self.tabs, grow=self.tabs))
        self._document.changed.connect(self._rebuild)
        analysis.watched.changed.connect(self._rebuild)

    def _rebuild(self) -> None:
        settings, watched = self._document.settings, self._analysis.watched.value
        terminals = watched.terminals if watched else self._shown[2] if isinstance(self._shown, tuple) else []
        if (
            shown := (settings.incidents, settings.accidents, terminals, settings.ferries, settings.outflow)
        ) != self._shown:
            if self._shown:
                self.form.hide()
                self.form.deleteLater()
            self._shown, self.form = shown, RecordForm(settings, terminals)
            self._holder.insertWidget(0, self.form)
            self._as_built = self.form.values()
        self.origin.setText(settings.record_origin)
        self._origin_box.setVisible(bool(settings.record_origin))
        self.problem.hide()

    def _forget_origin(self) -> None:
        self.apply_typed()
        self._document.change("Mark the record as my own", record_origin="")

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()

    def apply_typed(self) -> None:
        if self.form.values() != self._as_built:
            self.apply()

    def apply(self) -> None:
        try:
            self._document.change("Change the record", **self.form.values())
        except ValidationError as error:
            self._complain(explain(error))
        else:
            self._analysis.run()

    def _choose_file(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Load a record", "", TABLE_FILES)[0]:
            self.load(Path(name))

    def load(self, path: Path) -> None:
        settings = self._document.settings
        try:
            with accounting() as account:
                incidents, accidents = read_record(path, settings.incidents, (settings.accidents or NO_RECORD).fleet)
        except InputError as error:
            self._complain(str(error))
        else:
            self._document.change(f"Load {path.name}", incidents=incidents, accidents=accidents or settings.accidents)
            self.account.show_account(account)
            self._analysis.run()
