"""The Measures page."""

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QTabWidget

from maritime_gui.analysis import Analysis
from maritime_gui.panels.widgets import panel, row
from maritime_gui.worth.offsetting_page import OffsettingPage
from maritime_gui.worth.portfolio_page import PortfolioPage
from maritime_gui.worth.tug_page import TugPage


class MeasuresPage(QTabWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.portfolios, self.offsetting, self.tug = (
            PortfolioPage(analysis),
            OffsettingPage(analysis),
            TugPage(analysis),
        )
        for page, title in ((self.portfolios, "Portfolios"), (self.offsetting, "Offsetting growth")):
            self.addTab(panel(row(page.chooser, page, grow=page)), title)
        self.setTabVisible(self.addTab(self.tug, "Rescue tug"), not analysis.document.settings.is_ferry_study)

    def apply_typed(self) -> None:
        for page in (self.portfolios, self.offsetting):
            page.chooser.apply_typed()

    def picture(self) -> QImage | None:
        return (self.portfolios, self.offsetting, self.tug)[self.currentIndex()].picture()
