"""The Measures page."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from maritime_gui.pages.measures.offsetting_tab import OffsettingTab
from maritime_gui.pages.measures.portfolios_tab import PortfoliosTab
from maritime_gui.pages.measures.tugs_tab import TugsTab
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import label, panel, row


class MeasuresPage(QTabWidget):
    pointed_at = Signal(str)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.setCornerWidget(label("To add or try one measure, use the Interventions menu. ", "muted"))
        self.portfolios, self.offsetting = PortfoliosTab(analysis), OffsettingTab(analysis)
        for page, title in ((self.portfolios, "Portfolios"), (self.offsetting, "Offsetting growth")):
            self.addTab(panel(row(page.chooser, page, grow=page)), title)
        self.tug = TugsTab(analysis)
        self.tug.chart.pointed_at.connect(self.pointed_at)
        self.setTabVisible(self.addTab(self.tug, "Rescue tug"), not analysis.document.settings.is_ferry_study)

    def apply_typed(self) -> None:
        for page in (self.portfolios, self.offsetting):
            page.chooser.apply_typed()
