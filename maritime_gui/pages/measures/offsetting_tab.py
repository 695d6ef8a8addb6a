"""The measures that offset what-if traffic."""

from maritime_gui.pages.measures.measure_chooser import MeasureChooser
from maritime_gui.pages.measures.portfolios_tab import offer_risks, too_many
from maritime_gui.state.analysis import Analysis
from maritime_gui.text import portfolios as text
from maritime_gui.text.measures import measure_lines
from maritime_gui.widgets.basic import STRETCH, button, choice, column, label, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.on_request_page import OnRequestTab, Work
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.offsetting import Offsetting, further_measures, has_growth, offsetting
from simcore.analysis.portfolios import with_portfolio
from simcore.risk.result import Result


class OffsettingTab(OnRequestTab[Offsetting]):
    invitation = "Find the smallest sets of the measures ticked that bring this case's risk back to the base."

    def __init__(self, analysis: Analysis) -> None:
        document = analysis.document
        self.chooser = MeasureChooser(
            document, lambda: further_measures(document.settings, document.case), "Further measures to try"
        )
        super().__init__(analysis, "offsetting", "Find the measures")
        self.chooser.changed.connect(self.ask_again)
        self.risk = choice([], "The risk to offset", self.refresh)
        self.headline, self._marks = label(role="headline", wrap=True), label(role="muted")
        self._notes = NotesBox()
        self.sets, self.zones = TableView(), TableView()
        self.sets.chosen.connect(self._show_zones)
        self._portfolio = 0
        self.case_button = button(
            "Make it a case", self._make_case, "Save the set chosen above as a case, and show it."
        )
        body = column(
            self.headline,
            row(self.risk, STRETCH, self._marks),
            self.sets,
            row(label("Click a set to see the zones that it leaves worse off.", "muted"), STRETCH, self.case_button),
            self.zones,
            self._notes,
            STRETCH,
            margin=14,
        )
        self.set_content(column(scrolling(body)))

    def work(self) -> Work[Offsetting]:
        names = self.chooser.ticked
        return lambda workflow, case, progress: offsetting(workflow, case, names, progress)

    @property
    def results(self) -> list[Result]:
        return [self.computed.value.portfolios.fullest] if self.computed.value else []

    def obstacle(self) -> str:
        settings, case = self.analysis.document.settings, self.analysis.document.case
        if has_growth(settings, case):
            return too_many(self.chooser)
        growing = ", ".join(settings.title_of(each) for each in settings.cases if has_growth(settings, each))
        cure = f"Choose a case that has ({growing}), or add" if growing else "Add"
        return f"This case has no what-if traffic to offset. {cure} some in the Interventions menu."

    def fill(self) -> None:
        offset = self.computed.value
        assert offset
        offer_risks(self.risk, offset.portfolios)
        table = text.offsetting_table(offset, self.risk.currentData())
        self.headline.setText(text.offsetting_headline(offset, self.risk.currentData()))
        self._marks.setText(" · ".join(offset.portfolios.fullest.marks))
        self.sets.show_table(table)
        found = offset.portfolios
        own = [note for note in text.portfolio_notes(found) if note not in found.fullest.notes]
        self._notes.show_notes(
            found.fullest.notes, [*own, *measure_lines(self.analysis.document.settings, found.measures)]
        )
        self.sets.grid.setCurrentCell(0, 0)
        self._show_zones(0)

    def _show_zones(self, line: int) -> None:
        if offset := self.computed.value:
            self._portfolio = text.offsetting_rows(offset, self.risk.currentData())[line]
            self.zones.show_table(text.worse_zones_table(offset, self._portfolio, self.risk.currentData()))
            self.case_button.setEnabled(bool(self._portfolio))

    def _make_case(self) -> None:
        if offset := self.computed.value:
            document = self.analysis.document
            document.apply("Make a set a case", with_portfolio(document.settings, offset.portfolios, self._portfolio))
