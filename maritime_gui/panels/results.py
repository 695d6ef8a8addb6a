"""The Results page."""

from PySide6.QtWidgets import QTabWidget

from maritime_gui.analysis import Analysis
from maritime_gui.panels.awaiting import AwaitingPage
from maritime_gui.panels.cases_page import CasesPage
from maritime_gui.panels.ferry_pages import CollisionsPage, FerryCasesPage
from maritime_gui.panels.outflow_page import OutflowPage
from maritime_gui.panels.profile_page import ProfilePage
from maritime_gui.panels.tornado_page import TornadoPage
from maritime_gui.panels.widgets import choice, label, panel, row
from maritime_gui.panels.zones_page import ZonesPage
from maritime_gui.worth.spill_page import SpillSizesPage
from simcore.units import OIL_UNITS


class ResultsPage(QTabWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.unit = choice([(unit, unit) for unit in OIL_UNITS], "The unit of oil", lambda: self.page.refresh())
        oil_unit, is_ferry_study = self.unit.currentText, analysis.document.settings.is_ferry_study
        units = panel(row(label("Oil in"), self.unit, margin=4))
        self.setCornerWidget(units)
        units.setVisible(not is_ferry_study)
        self.outflow = CollisionsPage(analysis) if is_ferry_study else OutflowPage(analysis, oil_unit)
        self.cases = FerryCasesPage(analysis) if is_ferry_study else CasesPage(analysis, oil_unit)
        self.tornado, self.profile = TornadoPage(analysis), ProfilePage(analysis, oil_unit)
        self.zones = ZonesPage(analysis, oil_unit)
        self.spills = SpillSizesPage(analysis, oil_unit)
        pages = {
            "Collisions" if is_ferry_study else "Outflow": self.outflow,
            "Cases": self.cases,
            "Tornado": self.tornado,
            "Map": self.profile,
            "Zones and vessels": self.zones,
        }
        for title, page in pages.items():
            self.addTab(page, title)
        self.setTabVisible(self.addTab(self.spills, "Spill sizes"), not is_ferry_study)
        self.makeups = [page.makeup for page in (self.outflow, self.cases, self.profile, self.zones)]

    @property
    def page(self) -> AwaitingPage:
        page = self.currentWidget()
        assert isinstance(page, AwaitingPage)
        return page
