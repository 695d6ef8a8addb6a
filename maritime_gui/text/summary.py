"""The tables of a result's first page: the worst places, and the risk by type of accident."""

from collections.abc import Sequence

import numpy as np

from maritime_gui.text.formatting import change, figure, listed, percent, return_period
from maritime_gui.text.result_sentences import headline_clause
from maritime_gui.text.tables import Table
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.risk.breakdown import outflow_table
from simcore.risk.hot_spots import HotSpot, longest_stretch
from simcore.risk.result import Result

_MOST_ROUTES = 6
# A name may itself begin with a number, so the rank is set apart in a circle.
_FIRST_CIRCLED = ord("①")


def places_table(result: Result) -> Table:
    spots, what = result.hot_spots, "collisions" if result.is_ferry_study else "oil" if result.headline else "accidents"
    columns = 1 if result.is_ferry_study else 2
    return Table(
        f"The worst places, by share of the {what}",
        ["Share", "Main cause"][:columns],
        [f"{chr(_FIRST_CIRCLED + index)}  {spot.name}" for index, spot in enumerate(spots)],
        [[percent(spot.share), ACCIDENT_LABELS[spot.cause]][:columns] for spot in spots],
        np.array([[100 * spot.share, np.nan][:columns] for spot in spots]),
    )


def stretch_sentence(spots: Sequence[HotSpot]) -> str:
    """Where most of the worst places run into one another, they are one finding."""
    own = longest_stretch(spots)
    if len(own) <= max(2, len(spots) / 2):
        return ""
    share, ranks = percent(sum(spots[index].share for index in own)), [chr(_FIRST_CIRCLED + index) for index in own]
    return f"{'All of these' if len(own) == len(spots) else listed(ranks)} lie along one stretch, and make {share}."


def parts_of(result: Result, unit: str = "m³") -> dict[str, float]:
    """The headline by type of accident, or in a ferry study by route."""
    if result.is_ferry_study:
        return {name: own.collisions for name, own in sorted(result.routes.items(), key=lambda r: -r[1].collisions)}
    return dict(zip(ACCIDENT_LABELS.values(), outflow_table(result, unit).sum(axis=1).tolist(), strict=True))


def _accident_rates(result: Result) -> list[float]:
    return [*result.accidents_per_year.values(), result.total_accidents_per_year]


def parts_table(result: Result, against: Result | None = None, unit: str = "m³") -> Table:
    """Without the totals, where they may not be quoted."""
    parts, before = parts_of(result, unit), parts_of(against, unit) if against else {}
    total, rows = sum(parts.values()), list(parts)[:_MOST_ROUTES]
    own = [*(parts[name] for name in rows), total]
    columns = {"Share": ([percent(value, total) for value in own], [100 * value / (total or np.nan) for value in own])}
    if result.has_totals:
        columns = {"A year" if result.is_ferry_study else f"{unit} a year": (list(map(figure, own)), own), **columns}
    if against:
        others = [*(before.get(name, 0.0) for name in rows), sum(before.values())]
        changes = [change(*pair) for pair in zip(own, others, strict=True)], [np.nan] * len(own)
        columns["Change" if result.is_ferry_study else "Change\nin oil"] = changes
        if not result.is_ferry_study:
            pairs = zip(_accident_rates(result), _accident_rates(against), strict=True)
            columns["Change in\naccidents"] = [change(*pair) for pair in pairs], [np.nan] * len(own)
    elif result.has_totals and not result.is_ferry_study:
        columns["One in"] = list(map(return_period, _accident_rates(result))), [np.nan] * len(own)
    return Table(
        "Collisions by route" if result.is_ferry_study else "Oil by type of accident",
        list(columns),
        [*rows, "All"],
        [list(row) for row in zip(*(cells for cells, _ in columns.values()), strict=True)],
        np.column_stack([values for _, values in columns.values()]),
        [len(rows)],
    )


def before_and_after(before: Result, after: Result) -> str:
    """What an edit, such as new coefficients, did to the case in view."""
    sentence = f"Before and after this change: {headline_clause(after, before)}."
    if before.hot_spots and after.hot_spots:
        old, new = before.hot_spots[0], after.hot_spots[0]
        was, now = (f"{spot.name_in_sentence} ({percent(spot.share)})" for spot in (old, new))
        is_same = old.name_in_sentence == new.name_in_sentence
        sentence += f" The worst place is still {now}." if is_same else f" The worst place was {was}, and is now {now}."
    return sentence
