"""The page's frame. Nothing is built or read until it is first shown."""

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
        self.fitting, self._is_built = FitState(analysis), False
        self._layout = row()
        self.setLayout(self._layout)
        analysis.document.changed.connect(self.refresh)

    def _build(self) -> None:
        fitting, self._is_built = self.fitting, True
        self.box, self.tabs, self.offer = CountsBox(fitting), QTabWidget(), RecordTab(fitting)
        self.rates, self.probabilities = views.RatesTab(fitting), views.ProbabilitiesTab(fitting)
        self.contours, self.chains = views.ContoursTab(fitting), views.ChainsTab(fitting)
        self.stability, self.sensitivity = views.StabilityTab(fitting), views.SensitivityTab(fitting)
        for name in ("rates", "probabilities", "contours", "chains", "stability", "sensitivity"):
            self.tabs.addTab(getattr(self, name), name.capitalize())
        self.tabs.addTab(self.offer, "As a record")
        self.tabs.currentChanged.connect(lambda _: self.apply_typed())
        self.offer.used.connect(self.used)
        self._layout.addWidget(self.box)
        self._layout.addWidget(self.tabs, 1)
        self.box.show()
        self.tabs.show()

    @property
    def view(self) -> views.OccurrencesTab:
        view = self.tabs.currentWidget()
        assert isinstance(view, views.OccurrencesTab)
        return view

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_built:
            self._build()
        self.refresh()

    def refresh(self) -> None:
        self.fitting.forget_if_stale()
        if self._is_built:
            self.box.fill()
            self.view.refresh()

    def show_offer(self) -> None:
        """Once the page is in sight."""
        self.tabs.setCurrentWidget(self.offer)

    def apply_typed(self) -> None:
        if self._is_built:
            self.box.apply_typed()
