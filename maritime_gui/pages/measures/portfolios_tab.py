"""Every combination of the measures ticked."""

from collections.abc import Iterator

from PySide6.QtWidgets import QComboBox

from maritime_gui.pages.measures.measure_chooser import MeasureChooser
from maritime_gui.plots.portfolios import FrontierPlot, SharesPlot
from maritime_gui.state.analysis import Analysis
from maritime_gui.text import portfolios as text
from maritime_gui.text.measures import measure_lines
from maritime_gui.widgets.basic import STRETCH, choice, column, label, refill, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.on_request_page import OnRequestTab, Work
from maritime_gui.widgets.table_view import TableView
from simcore.analysis.portfolios import MOST_MEASURES, Portfolios, portfolios, safety_measures, with_portfolio
from simcore.risk.result import Result

_PRICES = (("number of measures", "measures"), ("delay", "delay"), ("cost", "cost"))
_HINT = "Point at a portfolio to read it. Click it, or its row below, to make it a case."


def offer_risks(box: QComboBox, found: Portfolios) -> None:
    refill(box, [(text.risk_name(found, risk).capitalize(), risk) for risk in found.risks])


def too_many(chooser: MeasureChooser) -> str:
    ticked = len(chooser.ticked)
    return f"Tick at most {MOST_MEASURES} measures, not {ticked}." if ticked > MOST_MEASURES else ""


class PortfoliosTab(OnRequestTab[Portfolios]):
    invitation = (
        "Try every combination of the measures ticked. The traffic is replayed once for each combination of "
        "traffic rules, so each further rule doubles the time."
    )

    def __init__(self, analysis: Analysis) -> None:
        document = analysis.document
        self.chooser = MeasureChooser(document, lambda: safety_measures(document.settings), "Measures to combine")
        super().__init__(analysis, "portfolios", "Combine the measures")
        self.chooser.changed.connect(self.ask_again)
        self.risk = choice([], "The risk to cut", self.refresh)
        self.price = choice(_PRICES, "What a portfolio is weighed against", self.refresh)
        self._usual_price = "measures"
        self.headline, self.pointed = label(role="headline", wrap=True), label(wrap=True)
        self.pointed.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._marks, self._notes = label(role="muted"), NotesBox()
        self.plot, self.shares_plot = FrontierPlot(), SharesPlot()
        self.frontier, self.shares, self.pairs = TableView(), TableView(), TableView()
        self.plot.chosen.connect(self.make_case)
        self.plot.pointed_at.connect(self._describe)
        self.frontier.chosen.connect(self._make_case_of_row)
        body = column(
            self.headline,
            row(self.risk, label("against"), self.price, STRETCH, self._marks),
            self.plot,
            self.pointed,
            self.frontier,
            self.shares,
            label(text.SHARES_NOTE, "muted", wrap=True),
            self.shares_plot,
            self.pairs,
            label(text.PAIRS_NOTE, "muted", wrap=True),
            self._notes,
            STRETCH,
            margin=14,
        )
        self.set_content(column(scrolling(body)))

    def work(self) -> Work[Portfolios]:
        names = self.chooser.ticked
        return lambda workflow, case, progress: portfolios(workflow, case, names, progress)

    @property
    def results(self) -> list[Result]:
        return [self.computed.value.fullest] if self.computed.value else []

    def obstacle(self) -> str:
        if not safety_measures(self.analysis.document.settings):
            return "The study has no measure to combine. Add some in the Interventions menu."
        return too_many(self.chooser) if self.chooser.ticked else "Tick the measures to combine."

    def fill(self) -> Iterator[None]:
        found = self.computed.value
        assert found
        offer_risks(self.risk, found)
        # The axis turns to cost when the last cost is entered, and otherwise stays as it was chosen.
        turned = found.usual_price if found.usual_price != self._usual_price else None
        refill(self.price, _PRICES[: 2 + (len(found.unpriced) < len(found.measures))], turned)
        self._usual_price = found.usual_price
        price, risk = self.price.currentData(), self.risk.currentData()
        self.headline.setText(text.portfolios_headline(found, risk))
        self._marks.setText(" · ".join(found.fullest.marks))
        self.plot.show_portfolios(found, price, risk, found.holding(self.analysis.document.case.measures))
        yield
        self.frontier.show_table(text.frontier_table(found, price, risk))
        self.shares.show_table(text.shares_table(found, risk))
        yield
        self.shares_plot.show_shares(found, risk)
        yield
        self.pairs.show_table(text.pairs_table(found, risk))
        own = [note for note in text.portfolio_notes(found) if note not in found.fullest.notes]
        self._notes.show_notes(
            found.fullest.notes, [*own, *measure_lines(self.analysis.document.settings, found.measures)]
        )
        self._describe(-1)

    def _describe(self, portfolio: int) -> None:
        if (found := self.computed.value) and portfolio >= 0:
            self.pointed.setText(text.portfolio_sentence(found, portfolio, self.risk.currentData()))
        elif found:
            unpriced = " Those with a measure that has no cost are not drawn."
            self.pointed.setText(_HINT + unpriced * bool(found.unpriced and self.price.currentData() == "cost"))

    def _make_case_of_row(self, line: int) -> None:
        if found := self.computed.value:
            self.make_case(found.frontier(self.price.currentData(), self.risk.currentData())[line])

    def make_case(self, portfolio: int) -> None:
        if found := self.computed.value:
            document = self.analysis.document
            document.apply("Make a portfolio a case", with_portfolio(document.settings, found, portfolio))
