"""The page's frame."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from maritime_gui.pages.occurrences import views
from maritime_gui.pages.occurrences.counts_box import CountsBox
from maritime_gui.pages.occurrences.fitting import FitState
from maritime_gui.pages.occurrences.offer_view import RecordTab
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import row


class OccurrencesPage(QWidget):
    used = Signal()
    """The study's record was replaced."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.fitting = fitting = FitState(analysis)
        self.box, self.tabs, self.offer = CountsBox(fitting), QTabWidget(), RecordTab(fitting)
        self.rates, self.probabilities = views.RatesTab(fitting), views.ProbabilitiesTab(fitting)
        self.contours, self.chains = views.ContoursTab(fitting), views.ChainsTab(fitting)
        self.stability, self.sensitivity = views.StabilityTab(fitting), views.SensitivityTab(fitting)
        for name in ("rates", "probabilities", "contours", "chains", "stability", "sensitivity"):
            self.tabs.addTab(getattr(self, name), name.capitalize())
        self.tabs.addTab(self.offer, "As a record")
        self.tabs.currentChanged.connect(lambda _: self.apply_typed())
        self.offer.used.connect(self.used)
        self.setLayout(row(self.box, self.tabs, grow=self.tabs))
        analysis.document.changed.connect(self.refresh)

    @property
    def view(self) -> views.OccurrencesTab:
        view = self.tabs.currentWidget()
        assert isinstance(view, views.OccurrencesTab)
        return view

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self.fitting.forget_if_stale()
        self.box.fill()
        self.view.refresh()

    def show_offer(self) -> None:
        """Once the page is in sight."""
        self.tabs.setCurrentWidget(self.offer)

    def apply_typed(self) -> None:
        self.box.apply_typed()
