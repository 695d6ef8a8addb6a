"""Geographic profiles (Oil Figs. 13 and 15): one case, two side by side, or their difference."""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QPushButton

from maritime_gui.chart.cells import Scale, difference_scale, profile_scale
from maritime_gui.chart.chart import Chart
from maritime_gui.chart.risk_map import case_layers
from maritime_gui.chart.still_chart import cells_layers
from maritime_gui.chart.tools import Boxes
from maritime_gui.chart.view import Box, Layer, View
from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.pages.results.quantity_bar import QuantityBar
from maritime_gui.plots.curves import cumulative_plot, show_cumulative
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.formatting import figure, percent, position_text
from maritime_gui.text.result_sentences import in_sentence
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, button, choice, column, row
from maritime_gui.widgets.decimal_box import DecimalBox
from simcore.arrays import Array
from simcore.risk.breakdown import (
    Quantity,
    average_cell,
    block_of_cells,
    by_cell,
    cells_in_box,
    cumulative_curve,
    summed_over_blocks,
)
from simcore.risk.result import Result

_MODES = (("This case", "one"), ("Side by side", "two"), ("Difference", "difference"))


class ProfileChart(Chart):
    def __init__(self, view: View, boxes: Boxes) -> None:
        super().__init__(view)
        self.tool = self.boxes = boxes
        self.result: Result | None = None
        self.values: Array = np.zeros(0)

    def show_scale(self, scale: Scale, title: str, subtitle: str, over: list[Layer]) -> None:
        assert self.geography
        self.layers = cells_layers(self.geography, self.places, scale, (title, subtitle), *over)
        self.update()


class ProfileTab(ComputedView):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self.bar = QuantityBar(analysis, oil_unit, self.refresh)
        self.mode = choice(_MODES, "One case, two with linked views, or their difference", self.refresh)
        self._block = DecimalBox(
            prefix="over ", suffix=" nmi squares", decimals=1, minimum=0.5, maximum=50, singleStep=0.5, value=3
        )
        self._block.setToolTip(
            "Single cells hold too few scenarios to subtract, so the difference is summed over squares."
        )
        self._block.valueChanged.connect(lambda _: self.refresh())
        self.box_button = QPushButton("Draw a box")
        self.box_button.setCheckable(True)
        self.box_button.setToolTip("Or drag with Shift held. Right-click a box to remove it.")
        self.boxes: list[Box] = []
        self._summed: WeakKeyDictionary[Result, tuple[Quantity, Array]] = WeakKeyDictionary()
        self.view = View(self)
        self.charts = [
            ProfileChart(self.view, Boxes(self.boxes, self._boxes_changed, self.box_button.isChecked)) for _ in range(2)
        ]
        for chart in self.charts:
            chart.clicked.connect(lambda point, chart=chart: self._explain_cell(chart, point))
        self.breakdown_panel = BreakdownPanel(
            analysis, "Click a cell, or draw a box, to see which vessels and conditions make it up."
        )
        self.curve = cumulative_plot()
        maps = row(*self.charts)
        comparison = row(
            self.mode,
            self.bar.against_label,
            self.bar.against,
            self._block,
            STRETCH,
            self.box_button,
            button("Clear boxes", self._clear_boxes),
        )
        self.set_content(
            row(maps, column(self.curve, self.breakdown_panel, grow=self.breakdown_panel), grow=maps),
            column(self.bar, comparison, margin=8),
        )

    def needs(self) -> list[Computed[Any]]:
        return self.bar.needs(comparing=self.mode.currentData() != "one")

    def refresh(self) -> None:
        mode = self.mode.currentData()
        self.bar.update_choices()
        for widget in (self.bar.against, self.bar.against_label):
            widget.setVisible(mode != "one")
        self._block.setVisible(mode == "difference")
        for chart in self.charts:
            # Until it is filled again, it must not keep an old result alive.
            chart.result = None
        super().refresh()

    def _by_cell(self, result: Result, quantity: Quantity) -> Array:
        """Kept, since the base is wanted again with every case."""
        if result not in self._summed or self._summed[result][0] != quantity:
            self._summed[result] = quantity, by_cell(result, quantity)
        return self._summed[result][1]

    def fill(self) -> None:
        result, base, quantity, mode = (
            self.analysis.result.value,
            self.analysis.base.value,
            self.bar.quantity,
            self.mode.currentData(),
        )
        assert result and base
        shown = [result] if mode == "one" else [result, self.bar.other_result]
        values = [self._by_cell(each, quantity) for each in shown]
        # The base case's average cell is 1.0 in every case, so that colours can be compared.
        if result.name == base.name:
            self._summed[base] = quantity, values[0]
        average = average_cell(self._by_cell(base, quantity)) or average_cell(values[0])
        geography, settings = result.replay.geography, self.analysis.document.settings
        self.charts[1].setVisible(mode == "two")
        for chart, each, own in zip(self.charts, shown, values, strict=False):
            chart.set_geography(geography, settings.chart, settings.credits)
            chart.result, chart.values = each, own
            chart.margins.title, chart.margins.subtitle = (
                each.title,
                f"{figure(own.sum())} {quantity.unit}" * each.has_totals,
            )
            chart.margins.marks = each.marks
            chart.show_scale(
                profile_scale(own, average),
                self.bar.description,
                f"1.0 is the base's average cell, {figure(average, 2)} {quantity.unit}",
                case_layers(each, settings),
            )
        if mode == "difference":
            chart, change = self.charts[0], values[0] - values[1]
            chart.values, chart.margins.title = change, f"{result.title}, less {in_sentence(shown[1].title)}"
            chart.margins.subtitle = f"{'+' * int(change.sum() > 0)}{figure(change.sum())} {quantity.unit}"
            scale = difference_scale(summed_over_blocks(geography.grid, change, self._block.value()))
            subtitle = f"Change in each {self._block.value():g} nmi square, {quantity.unit}"
            chart.show_scale(scale, self.bar.description, subtitle, case_layers(result, settings))
        curves = [(each.title, *cumulative_curve(own)) for each, own in zip(shown, values, strict=True)]
        show_cumulative(self.curve, curves, quantity.unit)
        self.breakdown_panel.clear()
        self._label_boxes()

    @property
    def _subtracted(self) -> Result | None:
        return self.bar.other_result if self.mode.currentData() == "difference" else None

    def _label_boxes(self) -> None:
        is_difference = self.mode.currentData() == "difference"
        for chart in self.charts:
            if chart.geography:
                parts = [chart.values[cells_in_box(chart.geography.grid, box)].sum() for box in self.boxes]
                chart.boxes.labels = [
                    f"{'+' * int(part > 0)}{figure(part)}" if is_difference else percent(part, chart.values.sum())
                    for part in parts
                ]
                chart.update()

    def _boxes_changed(self) -> None:
        self.box_button.setChecked(False)
        self._label_boxes()
        if self.boxes and (result := self.charts[0].result):
            self.breakdown_panel.explain(
                f"The last box: {result.title}",
                result,
                self.bar.quantity,
                cells_in_box(result.replay.geography.grid, self.boxes[-1]),
                self._subtracted,
            )

    def _clear_boxes(self) -> None:
        self.boxes.clear()
        self._label_boxes()
        self.breakdown_panel.clear()

    def _explain_cell(self, chart: ProfileChart, point: QPointF) -> None:
        if chart.result and chart.geography:
            grid = chart.geography.grid
            cell = grid.cells(*np.array(chart.frame.to_chart(point)))
            where = position_text(*chart.geography.projection.to_lonlat(*map(float, grid.centres(cell))))
            other = self._subtracted
            block = block_of_cells(grid, self._block.value() if other else grid.cell_nmi)
            title = f"{'The square at ' * bool(other)}{where}: {chart.result.title}"
            self.breakdown_panel.explain(title, chart.result, self.bar.quantity, block == block[cell], other)
