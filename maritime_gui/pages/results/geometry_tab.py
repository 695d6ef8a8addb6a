"""The second opinion: the geometric estimate, and where the replay agrees with it."""

from typing import Any

from pydantic import ValidationError

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.risk_map import case_layers, risk_layers
from maritime_gui.chart.view import View
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text import geometric as text
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, button, choice, column, label, refill, row, scrolling
from maritime_gui.widgets.forms import Form, problem_text
from maritime_gui.widgets.table_view import TableView
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.parameters import own_parameters
from simcore.risk.result import Result

_WIDTH, _MOST_TABLES = 700, 5


class GeometryTab(ComputedView):
    invitation = "Get a second opinion from the geometry of the tracks, by IALA's method, and set it beside the replay."

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.headline, self.caption = label(role="headline", wrap=True), label(wrap=True)
        self.accident = choice([], "What the map shows", self.refresh)
        self.method = choice([("by geometry", 1), ("by the replay", 0)], "Which method the map shows", self.refresh)
        self.chart, self.tables = Chart(View(self)), [TableView() for _ in range(_MOST_TABLES)]
        self.factors, self._problem = Form(), label(role="warning", wrap=True)
        self.factors.add_parameters(analysis.document.settings.geometric)
        self._problem.hide()
        side = column(
            self.caption,
            *self.tables,
            label(text.GEOMETRIC_NOTE, "muted", wrap=True),
            label("Causation factors", "heading"),
            self.factors,
            self._problem,
            row(STRETCH, button("Apply", self.apply)),
            STRETCH,
            margin=8,
        )
        left = column(row(self.accident, self.method, STRETCH, margin=4), self.chart, grow=self.chart)
        body = row(left, scrolling(side, _WIDTH), grow=left)
        self.set_content(column(row(self.headline, margin=8), body, grow=body))

    def needs(self) -> list[Computed[Any]]:
        return [self.analysis.second_opinion]

    @property
    def results(self) -> list[Result]:
        return [opinion.result] if (opinion := self.analysis.second_opinion.value) else []

    def fill(self) -> None:
        opinion, settings, chart = self.analysis.second_opinion.value, self.analysis.document.settings, self.chart
        assert opinion
        result, tables = opinion.result, [*text.opinion_tables(opinion), *text.geometric_tables(opinion.estimate)]
        self.headline.setText(f"{result.title}. {text.geometric_sentence(opinion.estimate)}")
        self.caption.setText(text.opinion_sentence(opinion))
        for index, view in enumerate(self.tables):
            view.setVisible(index < len(tables))
            if index < len(tables):
                view.show_table(tables[index])
        for parameter in own_parameters(settings.geometric):
            self.factors.fields[parameter.path].setProperty("value", parameter.value)
        maps = {f"{ACCIDENT_LABELS[name]}s": own.by_cell for name, own in opinion.comparisons.items()}
        if opinion.strikes:
            maps["Strikes on structures"] = opinion.strikes_by_cell
        refill(self.accident, [(name, name) for name in maps])
        chart.set_geography(result.replay.geography, settings.chart, settings.credits)
        values, title = maps[self.accident.currentData()][self.method.currentData()], self.accident.currentText()
        chart.margins.title, chart.margins.marks = result.title, result.marks
        over = case_layers(result, settings)
        chart.layers = risk_layers(result, chart.places, values, values, f"{title}, {self.method.currentText()}", over)
        chart.update()

    def apply(self) -> None:
        self._problem.hide()
        try:
            self.analysis.document.change("Change the causation factors", geometric=self.factors.values())
        except ValidationError as error:
            self._problem.setText(problem_text(error))
            self._problem.show()
