"""One open study: its pages, its case and its background work. A page is loaded when it is first wanted."""

import gc
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from pydantic import ValidationError
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QProgressBar, QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import Sketch
from maritime_gui.pages.watch.page import WatchPage
from maritime_gui.shell.chart_banner import ChartBanner
from maritime_gui.shell.warm_up import claim_cache
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from maritime_gui.state.recent_and_drafts import Drafts
from maritime_gui.widgets.awaiting_page import run_text
from maritime_gui.widgets.basic import button, choice, column, label, panel, refill, row
from maritime_gui.widgets.forms import focus_list
from maritime_gui.widgets.lazy_tabs import LazyTabs
from simcore.errors import InputError
from simcore.study.methods import METHODS
from simcore.study.settings import AnyMeasure
from simcore.study.study import Study

if TYPE_CHECKING:
    from maritime_gui.pages.calibration.page import CalibrationPage
    from maritime_gui.pages.experts.page import ExpertsPage
    from maritime_gui.pages.measures.page import MeasuresPage
    from maritime_gui.pages.occurrences.page import OccurrencesPage
    from maritime_gui.pages.parameters.page import ParametersPage
    from maritime_gui.pages.results.page import ResultsPage
    from maritime_gui.pages.traffic.page import TrafficPage
    from maritime_gui.pages.uncertainty.page import UncertaintyPage

PAGES = (
    "&Watch",
    "&Traffic",
    "&Parameters",
    "&Experts",
    "&Calibration",
    "&Results",
    "&Uncertainty",
    "&Measures",
    "Occurre&nces",
)


def message_box(parent: QWidget, icon: QMessageBox.Icon, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox:
    box = QMessageBox(icon, "Searoom", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def _collect_everything() -> None:
    """A closed study's results hang in cycles, too old for the regular collection to reach."""
    gc.unfreeze()
    gc.collect()


class Workspace(QWidget):
    error_raised = Signal(object)
    accidents_requested = Signal()

    def __init__(self, study: Study, drafts: Drafts) -> None:
        super().__init__()
        self.document, self.jobs = Document(replace(study, drafts=drafts.folder), self), Jobs(self)
        self.document.workflow = replace(self.document.workflow, cache=claim_cache())
        self._drafts = drafts
        self.analysis = Analysis(self.document, self.jobs)
        self.pages = LazyTabs()
        for title in (page.replace("&", "") for page in PAGES):
            self.pages.reserve(title.lower(), title, self)
        self.watch = self.pages.place("watch", WatchPage(self.analysis))
        self.case = choice([], "The case in view")
        self.case.setMaximumWidth(260)
        self.case.activated.connect(lambda _: self.show_case(self.case.currentData()))
        self.run_button = button(
            run_text(self.analysis), self.run, "Count all of it, calibrate, and add up the risk (F5).", "primary"
        )
        self.pages.setCornerWidget(panel(row(label("Case"), self.case, self.run_button, margin=3)))
        self.status, self.position = label(role="muted"), label(role="muted")
        self.status.setMinimumWidth(1)
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setMaximumSize(220, 12)
        self.cancel_button = button("Cancel", self.analysis.cancel, "Stop the run (Esc).")
        self.method = choice(
            [(f"{method.capitalize()} method", method) for method in METHODS],
            "The papers' method, or ours, which refines groundings and spills. Results > Both methods compares them.",
        )
        self.method.activated.connect(self._choose_method)
        shown = (self.progress, self.cancel_button, self.status, self.position, self.method)
        footer = panel(row(*shown, grow=self.status))
        self.method.setVisible(not study.settings.is_ferry_study)
        footer.setContentsMargins(10, 0, 10, 0)
        footer.setFixedHeight(self.cancel_button.sizeHint().height() + 2)
        self.chart_banner = ChartBanner(self.analysis, self.confirm)
        self.chart_banner.refused.connect(self.error_raised)
        layout = column(self.chart_banner, self.pages, footer, grow=self.pages)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.watch.chart.pointed_at.connect(self.position.setText)
        self.pages.currentChanged.connect(lambda _: self.apply_typed())
        self.document.changed.connect(self._show_cases)
        self.analysis.invalidated.connect(self.watch.close_form)
        self.jobs.changed.connect(self._show_progress)
        self.jobs.failed.connect(self._report)
        self._show_cases()
        self._show_progress()

    @cached_property
    def traffic(self) -> "TrafficPage":
        from maritime_gui.pages.traffic.page import TrafficPage

        page = TrafficPage(self.analysis)
        page.chart.pointed_at.connect(self.position.setText)
        return self.pages.place("traffic", page)

    @cached_property
    def parameters(self) -> "ParametersPage":
        from maritime_gui.pages.parameters.page import ParametersPage

        return self.pages.place("parameters", ParametersPage(self.analysis))

    @cached_property
    def experts(self) -> "ExpertsPage":
        from maritime_gui.pages.experts.page import ExpertsPage

        page = ExpertsPage(self.document, self.jobs)
        page.used.connect(self._show_before_and_after)
        return self.pages.place("experts", page)

    @cached_property
    def calibration(self) -> "CalibrationPage":
        from maritime_gui.pages.calibration.page import CalibrationPage

        page = CalibrationPage(self.analysis)
        page.occurrences_requested.connect(self._show_offer)
        page.hindcast.table_requested.connect(self.accidents_requested)
        page.hindcast.chart.pointed_at.connect(self.position.setText)
        return self.pages.place("calibration", page)

    @cached_property
    def results(self) -> "ResultsPage":
        from maritime_gui.pages.results.page import ResultsPage

        page = ResultsPage(self.analysis)
        page.pointed_at.connect(self.position.setText)
        page.jump_requested.connect(self._jump)
        page.play_requested.connect(partial(self._jump, plays=True))
        return self.pages.place("results", page)

    @cached_property
    def uncertainty(self) -> "UncertaintyPage":
        from maritime_gui.pages.uncertainty.page import UncertaintyPage

        return self.pages.place("uncertainty", UncertaintyPage(self.analysis))

    @cached_property
    def measures(self) -> "MeasuresPage":
        from maritime_gui.pages.measures.page import MeasuresPage

        page = MeasuresPage(self.analysis)
        page.pointed_at.connect(self.position.setText)
        return self.pages.place("measures", page)

    @cached_property
    def occurrences(self) -> "OccurrencesPage":
        from maritime_gui.pages.occurrences.page import OccurrencesPage

        page = OccurrencesPage(self.analysis)
        page.used.connect(lambda: self.pages.setCurrentWidget(self.calibration))
        return self.pages.place("occurrences", page)

    def _show_offer(self) -> None:
        self.pages.setCurrentWidget(self.occurrences)
        self.occurrences.show_offer()

    def apply_typed(self) -> None:
        for name in filter(self.pages.is_built, ("parameters", "calibration", "occurrences", "measures")):
            getattr(self, name).apply_typed()

    def run(self) -> None:
        self.apply_typed()
        self.analysis.run()
        self.pages.setCurrentWidget(self.results)

    def show_summary(self) -> None:
        self.run()
        self.results.setCurrentWidget(self.results.summary)

    def _show_before_and_after(self) -> None:
        self.show_summary()
        self.analysis.compare_with_earlier()

    def retire(self) -> None:
        """Stop everything. Workers end by themselves at their next report."""
        self.watch.playback.set_playing(False)
        self.document.history.blockSignals(True)
        self.jobs.cancel(*self.jobs.running)
        self._drafts.discard()
        self.destroyed.connect(lambda: QTimer.singleShot(0, _collect_everything))

    def show_case(self, name: str) -> None:
        if case := self.document.settings.case(name):
            self.document.apply(f"Show {self.document.settings.title_of(case)}", (self.document.settings, case))

    def open_form(self, measure: AnyMeasure, is_new: bool) -> None:
        if self.watch.chart.geography:
            self.pages.setCurrentWidget(self.watch)
            self.watch.open_form(measure, is_new).applied.connect(self.analysis.run)

    @property
    def chart(self) -> Chart:
        """The one that the View menu acts on."""
        charts = self.pages.currentWidget().findChildren(Chart)
        return next((chart for chart in charts if chart.isVisible()), self.watch.chart)

    def undo(self) -> None:
        """While something is being drawn, its points come first."""
        tool = self.chart.tool
        if isinstance(tool, Sketch) and self.chart.isVisible() and (tool.can_undo or self.watch.form):
            tool.undo()
        else:
            self.document.history.undo()

    def confirm(self, question: str) -> bool:
        answers = QMessageBox.StandardButton
        return message_box(self, QMessageBox.Icon.Question, question, answers.Yes | answers.No).exec() == answers.Yes

    def choose_focus(self) -> None:
        watched = self.analysis.watched.value
        counts = watched.ships_by_type if watched and not watched.is_modelled else {}
        types = focus_list(counts, self.document.settings.focus, rows=16)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        dialog = QDialog(self)
        dialog.setWindowTitle("Focus vessels")
        dialog.setLayout(
            column(label("Risk is counted for these vessels. All others can be met."), types, buttons, margin=12)
        )
        buttons.accepted.connect(dialog.accept)
        buttons.rejected.connect(dialog.reject)
        if dialog.exec():
            self.document.change("Change the focus vessels", focus=types.checked())
        dialog.deleteLater()

    def follow_next(self) -> None:
        self.pages.setCurrentWidget(self.watch)
        self.watch.select_next()

    def _jump(self, case: str, minute: float, transit: int, plays: bool = False) -> None:
        self.show_case(case)
        self.pages.setCurrentWidget(self.watch)
        self.watch.show_moment(minute, transit, plays)

    def _choose_method(self) -> None:
        if self.method.currentData() != self.document.settings.method:
            self.document.switch_method()

    def _show_cases(self) -> None:
        self.method.setCurrentIndex(METHODS.index(self.document.settings.method))
        settings = self.document.settings
        cases = {case.name: case for case in (settings.base, *settings.cases, self.document.case)}
        refill(self.case, [(settings.title_of(case), name) for name, case in cases.items()], self.document.case.name)

    def _show_progress(self) -> None:
        running = [computed.name for computed in self.analysis.cancellable if computed.is_running]
        self.progress.setVisible(bool(running))
        self.cancel_button.setVisible(bool(running))
        if running:
            fraction, message = self.jobs.progress(running[0])
            self.progress.setValue(round(1000 * fraction))
            self.status.setText(f"{message}…")
        elif "edit" in self.jobs.running:
            self.status.setText("Changing the study…")
        else:
            case = self.document.case
            self.status.setText(f"{case.description} Measures: {', '.join(case.measures) or 'none'}.".strip())

    def _report(self, job: str, error: Exception) -> None:
        """A user's mistake is shown by the page that waits for the job."""
        if not isinstance(error, InputError | ValidationError):
            self.error_raised.emit(error)
