"""The Results page. Each of its tabs is loaded when it is first wanted."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import choice, label, panel, row
from maritime_gui.widgets.lazy_tabs import LazyTabs, Page
from simcore.traffic.measures import NewStructures
from simcore.units import OIL_UNITS

if TYPE_CHECKING:
    from maritime_gui.pages.results.cases_tab import CasesTab
    from maritime_gui.pages.results.ferry_tabs import CollisionsTab, FerryCasesTab
    from maritime_gui.pages.results.geometry_tab import GeometryTab
    from maritime_gui.pages.results.methods_tab import MethodsTab
    from maritime_gui.pages.results.outflow_tab import OutflowTab
    from maritime_gui.pages.results.profile_tab import ProfileTab
    from maritime_gui.pages.results.spill_sizes_tab import SpillSizesTab
    from maritime_gui.pages.results.structures_tab import StructuresTab
    from maritime_gui.pages.results.summary_tab import SummaryTab
    from maritime_gui.pages.results.tornado_tab import TornadoTab
    from maritime_gui.pages.results.zones_tab import ZonesTab


class ResultsPage(LazyTabs):
    pointed_at = Signal(str)
    jump_requested, play_requested = Signal(str, float, int), Signal(str, float, int)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.unit = choice([(unit, unit) for unit in OIL_UNITS], "The unit of oil", lambda: self.page.refresh())
        self._analysis, self._is_ferry_study = analysis, analysis.document.settings.is_ferry_study
        units = panel(row(label("Oil in"), self.unit, margin=4))
        self.setCornerWidget(units)
        units.setVisible(not self._is_ferry_study)
        titles = {
            "summary": "Summary",
            "outflow": "Collisions" if self._is_ferry_study else "Outflow",
            "cases": "Cases",
            "tornado": "Tornado",
            "profile": "Map",
            "zones": "Zones and vessels",
        }
        for name, title in titles.items():
            self.reserve(name, title, self)
        self.setTabVisible(self.reserve("spills", "Spill sizes", self), not self._is_ferry_study)
        self._structures_index = self.reserve("structures", "Structures", self)
        self.reserve("second_opinion", "Second opinion", self)
        self.setTabVisible(self.reserve("methods", "Both methods", self), not self._is_ferry_study)
        self._offer_structures()
        analysis.invalidated.connect(self._offer_structures)

    def _offer_structures(self) -> None:
        settings = self._analysis.document.settings
        has_any = bool(settings.files.structures) or any(isinstance(m, NewStructures) for m in settings.measures)
        self.setTabVisible(self._structures_index, has_any)

    def place(self, name: str, page: Page) -> Page:
        for breakdown_panel in page.findChildren(BreakdownPanel):
            breakdown_panel.jump_requested.connect(self.jump_requested)
        return super().place(name, page)

    @cached_property
    def summary(self) -> "SummaryTab":
        from maritime_gui.pages.results.summary_tab import SummaryTab

        page = SummaryTab(self._analysis, self.unit.currentText)
        page.chart.pointed_at.connect(self.pointed_at)
        page.jump_requested.connect(self.play_requested)
        page.tables_requested.connect(lambda: self.setCurrentWidget(self.outflow))
        return self.place("summary", page)

    @cached_property
    def structures(self) -> "StructuresTab":
        from maritime_gui.pages.results.structures_tab import StructuresTab

        return self.place("structures", StructuresTab(self._analysis))

    @cached_property
    def second_opinion(self) -> "GeometryTab":
        from maritime_gui.pages.results.geometry_tab import GeometryTab

        page = GeometryTab(self._analysis)
        page.chart.pointed_at.connect(self.pointed_at)
        return self.place("second_opinion", page)

    @cached_property
    def outflow(self) -> "OutflowTab | CollisionsTab":
        if self._is_ferry_study:
            from maritime_gui.pages.results.ferry_tabs import CollisionsTab

            return self.place("outflow", CollisionsTab(self._analysis))
        from maritime_gui.pages.results.outflow_tab import OutflowTab

        return self.place("outflow", OutflowTab(self._analysis, self.unit.currentText))

    @cached_property
    def cases(self) -> "CasesTab | FerryCasesTab":
        if self._is_ferry_study:
            from maritime_gui.pages.results.ferry_tabs import FerryCasesTab

            return self.place("cases", FerryCasesTab(self._analysis))
        from maritime_gui.pages.results.cases_tab import CasesTab

        return self.place("cases", CasesTab(self._analysis, self.unit.currentText))

    @cached_property
    def tornado(self) -> "TornadoTab":
        from maritime_gui.pages.results.tornado_tab import TornadoTab

        return self.place("tornado", TornadoTab(self._analysis))

    @cached_property
    def profile(self) -> "ProfileTab":
        from maritime_gui.pages.results.profile_tab import ProfileTab

        page = ProfileTab(self._analysis, self.unit.currentText)
        for chart in page.charts:
            chart.pointed_at.connect(self.pointed_at)
        return self.place("profile", page)

    @cached_property
    def zones(self) -> "ZonesTab":
        from maritime_gui.pages.results.zones_tab import ZonesTab

        return self.place("zones", ZonesTab(self._analysis, self.unit.currentText))

    @cached_property
    def spills(self) -> "SpillSizesTab":
        from maritime_gui.pages.results.spill_sizes_tab import SpillSizesTab

        return self.place("spills", SpillSizesTab(self._analysis, self.unit.currentText))

    @cached_property
    def methods(self) -> "MethodsTab":
        from maritime_gui.pages.results.methods_tab import MethodsTab

        return self.place("methods", MethodsTab(self._analysis))

    @property
    def page(self) -> ComputedView:
        page = self.current_page()
        assert isinstance(page, ComputedView)
        return page
