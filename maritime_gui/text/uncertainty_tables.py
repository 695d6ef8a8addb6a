"""The draws laid out as tables."""

import numpy as np

from maritime_gui.text.formatting import chance_text, figure, percent
from maritime_gui.text.tables import Table
from maritime_gui.text.uncertainty_sentences import (
    SOURCE_LABELS,
    change_text,
    quantity_label,
)
from simcore.risk.uncertainty.estimate import Estimate, Interval, monte_carlo_error


def interval_table(estimate: Estimate, quantity: str) -> Table:
    names = list(estimate.names)
    levels = np.array([estimate.interval(name, quantity) for name in names])
    changes = np.array([Interval.of(estimate.change(name, quantity)) for name in names])
    cells = [[*map(figure, level), *map(change_text, change)] for level, change in zip(levels, changes, strict=True)]
    cells[0][3:] = ["–"] * 3
    columns = ["5%", "Median", "95%", "Change,\n5%", "Change,\nmedian", "Change,\n95%"]
    title = f"{quantity_label(estimate, quantity)}, and the change from the base"
    return Table(title, columns, list(map(estimate.title, names)), cells, np.hstack([levels, changes]), [0])


def _chance_text(estimate: Estimate, case: str, other: str, quantity: str) -> str:
    if case == other or estimate.is_same(case, other, quantity):
        return "–" if case == other else "the same"
    chance = estimate.chance_lower(case, other, quantity)
    return chance_text(chance)


def chance_table(estimate: Estimate, quantity: str) -> Table:
    names = list(estimate.names)
    cells = [[_chance_text(estimate, case, other, quantity) for other in names] for case in names]
    rows = [f"{number}. {estimate.title(name)}" for number, name in enumerate(names, 1)]
    columns = [f"Case {number}" for number in range(1, len(names) + 1)]
    return Table("The probability that the row's case is lower than the column's", columns, rows, cells)


def source_table(estimate: Estimate, quantity: str) -> Table:
    base, *others = estimate.names
    rows = {f"{estimate.title(base)}: its level": estimate.sources(base, quantity)}
    rows |= {f"{estimate.title(name)}: its change": estimate.sources(name, quantity, of_change=True) for name in others}
    values = np.array([[shares[source] for source in SOURCE_LABELS] for shares in rows.values()])
    cells = [["0%" if row.any() and share < 5e-4 else percent(share, row.sum()) for share in row] for row in values]
    columns = [label.replace(" ", "\n") for label in SOURCE_LABELS.values()]
    return Table("Where the spread comes from, % of the variance", columns, list(rows), cells, 100 * values)


def error_table(estimate: Estimate, quantity: str) -> Table:
    rows = []
    for name in estimate.names:
        level, change = (
            monte_carlo_error(draws) for draws in (estimate.draws(name, quantity), estimate.change(name, quantity))
        )
        replications = estimate.replication_error(name) if quantity == estimate.headline else None
        rows.append([*level, max(change), np.nan if replications is None else replications])
    cells = [[f"± {figure(error, 2)}" if np.isfinite(error) else "–" for error in row] for row in rows]
    columns = ["5%", "Median", "95%", "Change,\npoints", "From few replications,\n% of its ratio to the base"]
    return Table(
        "Monte Carlo error: one standard error",
        columns,
        list(map(estimate.title, estimate.names)),
        cells,
        np.array(rows),
    )


def estimate_tables(estimate: Estimate, quantity: str = "") -> list[Table]:
    quantity = quantity or estimate.headline
    return [table(estimate, quantity) for table in (interval_table, chance_table, source_table, error_table)]
