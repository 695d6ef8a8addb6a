"""The Results page. Each of its tabs is loaded when it is first wanted."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from maritime_gui.pages.results.breakdown_panel import MakeupPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.awaiting_page import AwaitingPage
from maritime_gui.widgets.basic import choice, label, panel, row
from maritime_gui.widgets.lazy_tabs import LazyTabs, Page
from simcore.units import OIL_UNITS

if TYPE_CHECKING:
    from maritime_gui.pages.results.cases_tab import CasesPage
    from maritime_gui.pages.results.ferry_tabs import CollisionsPage, FerryCasesPage
    from maritime_gui.pages.results.outflow_tab import OutflowPage
    from maritime_gui.pages.results.profile_tab import ProfilePage
    from maritime_gui.pages.results.spill_sizes_tab import SpillSizesPage
    from maritime_gui.pages.results.tornado_tab import TornadoPage
    from maritime_gui.pages.results.zones_tab import ZonesPage


class ResultsPage(LazyTabs):
    pointed_at = Signal(str)
    jump_asked = Signal(str, float, int)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.unit = choice([(unit, unit) for unit in OIL_UNITS], "The unit of oil", lambda: self.page.refresh())
        self._analysis, self._is_ferry_study = analysis, analysis.document.settings.is_ferry_study
        units = panel(row(label("Oil in"), self.unit, margin=4))
        self.setCornerWidget(units)
        units.setVisible(not self._is_ferry_study)
        titles = {
            "outflow": "Collisions" if self._is_ferry_study else "Outflow",
            "cases": "Cases",
            "tornado": "Tornado",
            "profile": "Map",
            "zones": "Zones and vessels",
        }
        for name, title in titles.items():
            self.reserve(name, title, self)
        self.setTabVisible(self.reserve("spills", "Spill sizes", self), not self._is_ferry_study)

    def place(self, name: str, page: Page) -> Page:
        for makeup in page.findChildren(MakeupPanel):
            makeup.jump_asked.connect(self.jump_asked)
        return super().place(name, page)

    @cached_property
    def outflow(self) -> "OutflowPage | CollisionsPage":
        if self._is_ferry_study:
            from maritime_gui.pages.results.ferry_tabs import CollisionsPage

            return self.place("outflow", CollisionsPage(self._analysis))
        from maritime_gui.pages.results.outflow_tab import OutflowPage

        return self.place("outflow", OutflowPage(self._analysis, self.unit.currentText))

    @cached_property
    def cases(self) -> "CasesPage | FerryCasesPage":
        if self._is_ferry_study:
            from maritime_gui.pages.results.ferry_tabs import FerryCasesPage

            return self.place("cases", FerryCasesPage(self._analysis))
        from maritime_gui.pages.results.cases_tab import CasesPage

        return self.place("cases", CasesPage(self._analysis, self.unit.currentText))

    @cached_property
    def tornado(self) -> "TornadoPage":
        from maritime_gui.pages.results.tornado_tab import TornadoPage

        return self.place("tornado", TornadoPage(self._analysis))

    @cached_property
    def profile(self) -> "ProfilePage":
        from maritime_gui.pages.results.profile_tab import ProfilePage

        page = ProfilePage(self._analysis, self.unit.currentText)
        for chart in page.charts:
            chart.pointed_at.connect(self.pointed_at)
        return self.place("profile", page)

    @cached_property
    def zones(self) -> "ZonesPage":
        from maritime_gui.pages.results.zones_tab import ZonesPage

        return self.place("zones", ZonesPage(self._analysis, self.unit.currentText))

    @cached_property
    def spills(self) -> "SpillSizesPage":
        from maritime_gui.pages.results.spill_sizes_tab import SpillSizesPage

        return self.place("spills", SpillSizesPage(self._analysis, self.unit.currentText))

    @property
    def page(self) -> AwaitingPage:
        page = self.current_page()
        assert isinstance(page, AwaitingPage)
        return page
