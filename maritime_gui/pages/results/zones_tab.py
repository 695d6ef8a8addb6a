"""Tables by zone and vessel type, for one case or against another."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from maritime_gui.pages.results.breakdown_panel import BreakdownPanel
from maritime_gui.pages.results.quantity_bar import QuantityBar
from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from maritime_gui.text.tables import comparison_table, notes_of, number_table
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, column, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView
from simcore.risk.breakdown import by_zone_and_type
from simcore.traffic.vessels import TYPES


class ZonesTab(ComputedView):
    def __init__(self, analysis: Analysis, oil_unit: Callable[[], str]) -> None:
        super().__init__(analysis)
        self.bar = QuantityBar(analysis, oil_unit, self.refresh)
        self.by_zone, self.by_type, self._both = TableView(), TableView(), TableView()
        self._notes = NotesBox()
        self._types: list[int] = []
        self.breakdown_panel = BreakdownPanel(
            analysis, "Click a figure to see which vessels and conditions make it up."
        )
        self.by_zone.chosen.connect(lambda zone, column: self._explain(zone, len(self._types), other=column == 2))
        self.by_type.chosen.connect(lambda vessel_type, column: self._explain(-1, vessel_type, other=column == 2))
        self._both.chosen.connect(lambda vessel_type, zone: self._explain(zone, vessel_type))
        body = scrolling(
            column(
                self.by_zone,
                self.by_type,
                self._both,
                self._notes,
                STRETCH,
                margin=14,
            )
        )
        self.set_content(
            row(body, self.breakdown_panel, grow=body),
            row(self.bar, self.bar.against_label, self.bar.against, margin=8, grow=self.bar),
        )

    def needs(self) -> list[Computed[Any]]:
        return self.bar.needs(comparing=True)

    def refresh(self) -> None:
        self.bar.update_choices()
        super().refresh()

    def fill(self) -> Iterator[None]:
        result, other, quantity = self.analysis.result.value, self.bar.other_result, self.bar.quantity
        assert result
        geography = result.replay.geography
        results = [result] if other.name == result.name else [result, other]
        zones, names = geography.zone_names, [each.title for each in results]
        sums = []
        for each in results:
            sums.append(by_zone_and_type(each, quantity, geography.zone_of_cell, len(zones)))
            yield
        tables = np.array(sums)
        self._types = [
            index for index in np.argsort(-tables[0].sum(axis=0), kind="stable").tolist() if tables[..., index].any()
        ]
        tables, types = tables[..., self._types], [TYPES[index].label for index in self._types]
        what = f"{self.bar.description}, {quantity.unit}"
        self.by_zone.show_table(comparison_table(f"{what}, by zone", zones, names, tables.sum(axis=2)))
        self.by_type.show_table(comparison_table(f"{what}, by vessel type", types, names, tables.sum(axis=1)))
        headings = ["\n".join(textwrap.wrap(zone, 12)) for zone in zones]
        self._both.show_table(
            number_table(f"{what}, by vessel type and zone: {result.title}", headings, types, tables[0].T)
        )
        self._notes.show_notes(notes_of(results))
        self.breakdown_panel.clear()

    def _explain(self, zone: int, type_row: int, other: bool = False) -> None:
        """A row or column past the last, or -1, is the total."""
        own = self.analysis.result.value
        assert own
        result, geography, quantity = (self.bar.other_result if other else own, own.replay.geography, self.bar.quantity)
        in_zone = 0 <= zone < len(geography.zone_names)
        title = geography.zone_names[zone] if in_zone else "All zones"
        if type_row < len(self._types):
            quantity = replace(quantity, vessel_type=self._types[type_row])
            title += f", {TYPES[self._types[type_row]].label.lower()}"
        self.breakdown_panel.explain(
            f"{title}: {result.title}", result, quantity, geography.zone_of_cell == zone if in_zone else None
        )
