"""The tables of results with their intervals added. Without an estimate of the case, a table stays as it is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maritime_gui.text.result_sentences import drawn_as
from maritime_gui.text.tables import Table
from maritime_gui.text.uncertainty_sentences import change_range_text, range_text
from simcore.risk.result import Result
from simcore.risk.uncertainty.estimate import Estimate, Interval

_TITLES = {"outflow": "Total in m³", "accidents": "A year"}


def _with_column(table: Table, heading: str, texts: Sequence[str]) -> Table:
    values = None if table.values is None else np.column_stack([table.values, np.full(len(texts), np.nan)])
    cells = [[*row, text] for row, text in zip(table.cells, texts, strict=True)]
    return replace(table, columns=[*table.columns, heading], cells=cells, values=values)


def by_accident(table: Table, estimate: Estimate | None, result: Result, quantity: str) -> Table:
    """For a table with a row for each accident type and one for their total."""
    if not estimate or not (case := drawn_as(estimate, result)):
        return table
    intervals = [*estimate.by_accident(case, quantity), estimate.interval(case, quantity)]
    return _with_column(table, f"{_TITLES[quantity]},\n90% interval", list(map(range_text, intervals)))


def by_case(
    table: Table, estimate: Estimate | None, results: Sequence[Result], quantity: str, against: Result | None = None
) -> Table:
    """For a table with a row for each case. With `against`, the intervals are those of the change from it."""
    reference = drawn_as(estimate, against) if against else None
    if not estimate or (against and not reference):
        return table

    def text(case: str) -> str:
        if reference:
            return change_range_text(Interval.of(estimate.change(case, quantity, reference)))
        return range_text(estimate.interval(case, quantity))

    texts = [text(case) if (case := drawn_as(estimate, result)) else "–" for result in results]
    return _with_column(table, f"{'Change' if against else _TITLES[quantity]},\n90% interval", texts)
