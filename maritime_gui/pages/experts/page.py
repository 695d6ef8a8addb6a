"""The page's frame. Only the view in sight is built and computed."""

from collections.abc import Iterator
from functools import cached_property

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.pages.experts.calculator import CalculatorTab
from maritime_gui.pages.experts.elicitation_state import ElicitationState
from maritime_gui.pages.experts.panel_box import PanelBox
from maritime_gui.pages.experts.questionnaire_view import QuestionnaireTab
from maritime_gui.pages.experts.scales_view import ScalesTab
from maritime_gui.pages.experts.views import CoefficientsTab, CorrelationTab, EachExpertTab, ExpertsTab
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from maritime_gui.widgets.account_box import AccountBox
from maritime_gui.widgets.basic import column, label, row
from maritime_gui.widgets.lazy_tabs import LazyTabs


class ExpertsPage(QWidget):
    used = Signal()
    """The study's coefficients or scales were replaced."""

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.state = state = ElicitationState(document, jobs)
        self.box, self.tabs, self.problem = PanelBox(state), LazyTabs(), label(role="warning", wrap=True)
        for name in ("coefficients", "each_expert", "correlation", "calculator", "questionnaire", "scales"):
            self.tabs.reserve(name, name.replace("_", " ").capitalize(), self)
        body = row(self.tabs, self.box, grow=self.tabs)
        self.doing = label(role="muted")
        self.doing.setContentsMargins(12, 6, 12, 0)
        self.account = AccountBox(margin=10)
        self.setLayout(column(self.problem, self.doing, body, self.account, grow=body))
        self.problem.hide()
        self.doing.hide()
        jobs.changed.connect(self._show_doing)
        state.changed.connect(self.refresh)
        state.was_read.connect(self.account.show_account)
        state.failed.connect(self._complain)
        self.tabs.currentChanged.connect(lambda _: self.refresh())
        self.box.used.connect(self.used)

    @cached_property
    def coefficients(self) -> CoefficientsTab:
        return self.tabs.place("coefficients", CoefficientsTab(self.state))

    @cached_property
    def each_expert(self) -> EachExpertTab:
        return self.tabs.place("each_expert", EachExpertTab(self.state))

    @cached_property
    def correlation(self) -> CorrelationTab:
        return self.tabs.place("correlation", CorrelationTab(self.state))

    @cached_property
    def calculator(self) -> CalculatorTab:
        return self.tabs.place("calculator", CalculatorTab(self.state))

    @cached_property
    def questionnaire(self) -> QuestionnaireTab:
        return self.tabs.place("questionnaire", QuestionnaireTab(self.state))

    @cached_property
    def scales(self) -> ScalesTab:
        view = ScalesTab(self.state)
        view.used.connect(self.used)
        return self.tabs.place("scales", view)

    @property
    def view(self) -> ExpertsTab:
        view = self.tabs.current_page()
        assert isinstance(view, ExpertsTab)
        return view

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.problem.hide()
            self.box.setVisible(not isinstance(self.view, ScalesTab))
            self._jobs.spread("showing the experts", self._fill())

    def _fill(self) -> Iterator[None]:
        self.state.guarded(self.box.fill)()
        yield
        self.view.refresh()

    def _show_doing(self) -> None:
        self.doing.setText(self.state.doing)
        self.doing.setVisible(bool(self.state.doing))

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()
