"""The page's frame. Only the view in sight is computed."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from maritime_gui.document import Document
from maritime_gui.experts.calculator import CalculatorView
from maritime_gui.experts.judging import Judging
from maritime_gui.experts.panel_box import PanelBox
from maritime_gui.experts.questionnaire_view import QuestionnaireView
from maritime_gui.experts.scales_view import ScalesView
from maritime_gui.experts.views import CoefficientsView, CorrelationView, EachExpertView, View
from maritime_gui.panels.widgets import column, label, row


class ExpertsPage(QWidget):
    used = Signal()
    """The study's coefficients or scales were replaced."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.judging = judging = Judging(document)
        self.box, self.tabs, self.problem = PanelBox(judging), QTabWidget(), label(role="warning", wrap=True)
        self.coefficients, self.each_expert = CoefficientsView(judging), EachExpertView(judging)
        self.correlation, self.calculator = CorrelationView(judging), CalculatorView(judging)
        self.questionnaire, self.scales = QuestionnaireView(judging), ScalesView(judging)
        for name in ("coefficients", "each_expert", "correlation", "calculator", "questionnaire", "scales"):
            self.tabs.addTab(getattr(self, name), name.replace("_", " ").capitalize())
        body = row(self.tabs, self.box, grow=self.tabs)
        self.setLayout(column(self.problem, body, grow=body))
        self.problem.hide()
        judging.changed.connect(self.refresh)
        judging.failed.connect(self._complain)
        self.tabs.currentChanged.connect(lambda _: self.refresh())
        self.box.used.connect(self.used)
        self.scales.used.connect(self.used)

    @property
    def view(self) -> View:
        view = self.tabs.currentWidget()
        assert isinstance(view, View)
        return view

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.problem.hide()
            self.box.setVisible(self.view is not self.scales)
            self.judging.guarded(self.box.fill)()
            self.view.refresh()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()
