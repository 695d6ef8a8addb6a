"""The published and the refined method, side by side. Each function takes the results of `under_both_methods`."""

from collections.abc import Sequence

import numpy as np

from maritime_gui.text.formatting import change, figure
from maritime_gui.text.result_sentences import in_sentence
from maritime_gui.text.tables import Table
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.risk.result import Result

METHOD_NOTE = (
    "The published method is that of van Dorp and Merrick's papers. The refined one keeps their equations, and changes "
    "what they leave crude: where a ship grounds, what happens to it adrift, how often a touch spills oil, and how "
    "masters keep traffic rules. Where the study has an accident record, both are calibrated to it. Decide by the "
    "refined method. The published one takes every touch for a breach of the hull, and gives far more oil than records "
    "show: it is kept for comparing with the papers."
)


def _halves(results: Sequence[Result]) -> tuple[Sequence[Result], Sequence[Result]]:
    return results[: len(results) // 2], results[len(results) // 2 :]


def methods_sentence(results: Sequence[Result]) -> str:
    published, refined = (figure(own[0].total_outflow_m3_per_year) for own in _halves(results))
    gives = f"the refined method gives {refined} m³ of oil a year, and the published one {published} m³"
    return f"For {in_sentence(results[0].title)}, {gives}."


def method_tables(results: Sequence[Result]) -> list[Table]:
    """The first case by accident type, and then each case's change from it."""
    published, refined = _halves(results)
    both = published[0], refined[0]
    values = np.column_stack(
        [list(own.accidents_per_year.values()) for own in both] + [own.outflow_table.sum(axis=1) for own in both]
    )
    values = np.vstack([values, values.sum(axis=0)])
    by_accident = Table(
        "Accidents and oil under each method",
        [f"{what},\n{own.method}" for what in ("Accidents a year", "Oil, m³ a year") for own in both],
        [*ACCIDENT_LABELS.values(), "Total"],
        [[figure(value) for value in row] for row in values],
        values,
        [len(ACCIDENT_LABELS)],
    )
    changes = [
        [change(own.headline, first.headline) for own, first in zip(pair, both, strict=True)]
        for pair in zip(published[1:], refined[1:], strict=True)
    ]
    names = [result.title for result in published[1:]]
    by_case = Table("Each case's change in oil under each method", ["Published", "Refined"], names, changes)
    return [by_accident, by_case] if names else [by_accident]
