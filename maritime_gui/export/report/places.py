"""The report's sections on where the risk lies."""

from collections.abc import Iterator

import numpy as np

from maritime_gui.chart.cells import difference_scale
from maritime_gui.chart.places import places_of
from maritime_gui.chart.risk_map import case_layers, headline_label
from maritime_gui.chart.still_chart import StillChart, cells_layers, home_box
from maritime_gui.chart.view import Box
from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph
from maritime_gui.export.report.figures import chart_figure, chart_of, figure_of, values_chart
from maritime_gui.export.risk_picture import worst_places_chart
from maritime_gui.plots.curves import cumulative_plot, show_cumulative
from maritime_gui.text.formatting import figure, percent, quoted
from maritime_gui.text.tables import Table, comparison_table
from simcore.analysis.findings import Findings
from simcore.arrays import Array
from simcore.risk.breakdown import (
    FERRY_QUANTITIES,
    KIND_LABELS,
    Quantity,
    by_cell,
    by_zone_and_type,
    cells_in_box,
    cumulative_curve,
    summed_over_blocks,
)
from simcore.risk.result import Result
from simcore.traffic.vessels import TYPES

_BLOCK_CELLS, _CLOSE_UP_FROM_CELLS, _CLOSE_UP_CELLS = 6, 120, 300
_CASES_TO_A_TABLE = 4


def _quantities(findings: Findings) -> list[Quantity]:
    """The headline first."""
    if findings.has_oil:
        return [Quantity("outflow"), Quantity("accidents")]
    return [Quantity("accidents", "collision"), Quantity("exposure", "collision")]


def _label(findings: Findings, quantity: Quantity) -> str:
    if findings.has_oil:
        return KIND_LABELS[quantity.kind]
    return next(label for label, key in FERRY_QUANTITIES.items() if key == (quantity.kind, quantity.accident))


def _unit(quantity: Quantity) -> str:
    return quantity.unit.replace("minutes", "situations")


def _zones_by_types(result: Result, quantity: Quantity) -> Array:
    geography = result.replay.geography
    return by_zone_and_type(result, quantity, geography.zone_of_cell, len(geography.zone_names))


def worst_part(findings: Findings) -> Box | None:
    """A view a quarter as high as the whole, where that holds the most. None if cells show well enough without."""
    geography, values = findings.base.replay.geography, findings.base.risk_by_cell
    grid, (_, south, _, north) = geography.grid, home_box(geography, findings.settings.chart)
    if north - south < _CLOSE_UP_FROM_CELLS * grid.cell_nmi or not values.any():
        return None
    half = (north - south) / 8
    worst = np.argsort(values)[-_CLOSE_UP_CELLS:]
    x, y = grid.centres(worst)
    near = (np.abs(x - x[:, None]) < 1.7 * half) & (np.abs(y - y[:, None]) < 1.7 * half)
    own = near[np.argmax(near @ values[worst])]
    middle_x, middle_y = (float(np.average(place[own], weights=values[worst][own])) for place in (x, y))
    return middle_x - half, middle_y - half, middle_x + half, middle_y + half


def change_chart(findings: Findings, result: Result) -> StillChart | None:
    """Where a case differs from the base; None if it does not."""
    base, geography = findings.base, result.replay.geography
    difference, side = result.risk_by_cell - base.risk_by_cell, _BLOCK_CELLS * geography.grid.cell_nmi
    if np.abs(difference).sum() <= 1e-9 * base.headline:
        return None
    scale = difference_scale(summed_over_blocks(geography.grid, 100 * difference / (base.headline or 1), side))
    legend = f"Change in {headline_label(base).lower()}", f"In each {side:g} nmi square, % of the base's total"
    over = case_layers(result, findings.settings)
    return chart_of(findings, result, cells_layers(geography, places_of(geography), scale, legend, *over))


def profiles(findings: Findings) -> Iterator[Block]:
    base, (headline, second) = findings.base, _quantities(findings)
    grid, label, in_base = base.replay.geography.grid, _label(findings, headline), base.risk_by_cell
    yield Heading("Where the risk lies")
    yield Paragraph(
        f"Risk is counted in cells {grid.cell_nmi:g} nmi square. A collision goes half to each vessel's cell"
        + ", and a grounding to the shore that is reached" * findings.has_oil
        + ". Cells too small to see are drawn together, in the colour of the worst."
    )
    if box := worst_part(findings):
        share = percent(in_base[cells_in_box(grid, box)].sum(), in_base.sum())
        close_up = chart_figure(
            findings, f"{label}, close up", worst_places_chart(findings.base, findings.settings, box)
        )
        yield Illustration(close_up, f"The worst part of the waterway. At least {share} lies in this view.")
    if (values := by_cell(base, second)).any():
        what = _label(findings, second)
        profile = chart_figure(findings, what, values_chart(findings, base, values, what))
        yield Illustration(profile, f"{what} by cell. Yellow is the average of the cells that have any.")
    if in_base.any():
        shares, totals = cumulative_curve(in_base)
        show_cumulative(plot := cumulative_plot(), [(base.title, shares, 100 * totals / totals[-1])], "% of the total")
        worst = int(np.searchsorted(totals, totals[-1] / 2))
        yield Illustration(
            figure_of(findings, f"{label}, from the worst cell down", PlotBody(plot), base.title),
            f"At least half of it lies in {worst:,} of the {len(totals) - 1:,} cells that have any.",
        )
    for result in findings.results[1:]:
        if chart := change_chart(findings, result):
            changes = chart_figure(findings, f"Change in {label.lower()}: {result.title}", chart)
            yield Illustration(changes, f"{quoted(result.title)} against the base. Red is worse and blue is better.")
        else:
            yield Paragraph(f"{quoted(result.title)} has the same profile as the base.")


def _by_case(title: str, rows: list[str], names: list[str], values: Array) -> Iterator[Table]:
    """`values` is by case and row. Many cases are spread over several tables, each with the base."""
    if len(names) == 1:
        yield comparison_table(title, rows, names, values)
    values = np.column_stack([values, values.sum(axis=1)])
    for first in range(1, len(names), _CASES_TO_A_TABLE):
        chosen = [0, *range(first, min(first + _CASES_TO_A_TABLE, len(names)))]
        own, total = values[chosen].T, values[0, -1]
        cells = [[figure(row[0]), percent(row[0], total), *map(figure, row[1:])] for row in own]
        columns = [names[0], "Share", *(names[index] for index in chosen[1:])]
        numbers = np.insert(own, 1, 100 * own[:, 0] / total if total else np.nan, axis=1)
        yield Table(title + " (more cases)" * (first > 1), columns, [*rows, "Total"], cells, numbers, [len(rows)])


def zones(findings: Findings) -> Iterator[Block]:
    names, zone_names = [result.title for result in findings.results], findings.base.replay.geography.zone_names
    yield Heading("Zones and vessel types")
    yield Paragraph("Risk goes to the type of the focus vessel. Shares are of the base case.")
    if len(zone_names) == 1:
        yield Paragraph("The study has no zones, so there are no tables by zone.", "note")
    for quantity in _quantities(findings):
        tables = np.array([_zones_by_types(result, quantity) for result in findings.results])
        what = f"{_label(findings, quantity)}, {_unit(quantity)}" if findings.has_oil else _unit(quantity).capitalize()
        if len(zone_names) > 1:
            yield from _by_case(f"{what}, by zone", zone_names, names, tables.sum(axis=2))
        types = [index for index in np.argsort(-tables[0].sum(axis=0), kind="stable") if tables[..., index].any()]
        if len(types) > 1:
            labels = [TYPES[index].label for index in types]
            yield from _by_case(f"{what}, by vessel type", labels, names, tables.sum(axis=1)[:, types])
