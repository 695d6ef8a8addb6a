"""The report's sections on where the risk lies."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maritime_gui.chart.cells import Scale, difference_scale, profile_scale
from maritime_gui.chart.still_chart import cells_chart, home_box
from maritime_gui.chart.view import Box
from maritime_gui.export.chart_body import ChartBody, credits_of
from maritime_gui.export.figure import Figure
from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph
from maritime_gui.export.report.figures import figure_of
from maritime_gui.plots.curves import cumulative_plot, show_cumulative
from maritime_gui.text.formatting import figure, percent
from maritime_gui.text.result_sentences import (
    largest_text,
    quoted,
)
from maritime_gui.text.tables import Table, comparison_table
from maritime_gui.widgets.theme import INK
from simcore.analysis.findings import Findings
from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENT_LABELS, ACCIDENTS
from simcore.risk.breakdown import (
    FERRY_QUANTITIES,
    KIND_LABELS,
    Quantity,
    average_cell,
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


def where_sentence(findings: Findings) -> str:
    base, quantity = findings.base, _quantities(findings)[0]
    by_zone, geography = _zones_by_types(base, quantity).sum(axis=1), base.replay.geography
    if not by_zone.any():
        return ""
    sentences = []
    if findings.has_oil:
        kinds = [f"{ACCIDENT_LABELS[accident].lower()}s" for accident in ACCIDENTS]
        most = largest_text(kinds, base.outflow_table.sum(axis=1).tolist())
        sentences.append(f"The largest share of that oil comes from {most}.")
    else:
        routes = largest_text([f"on {name}" for name in base.routes], [own.collisions for own in base.routes.values()])
        sentences.append(f"By route, the largest share is {routes}.")
    if geography.zones:
        places = [*(f"in {zone.name}" for zone in geography.zones), "outside the named zones"]
        sentences.append(f"By place, the largest share lies {largest_text(places, by_zone.tolist())}.")
    return " ".join(sentences)


def _map(
    findings: Findings,
    result: Result,
    title: str,
    on_chart: tuple[str, str],
    scale: Scale,
    legend: tuple[str, str],
    box: Box | None = None,
) -> Figure:
    settings = findings.settings
    still_chart = cells_chart(result.replay.geography, settings.chart, scale, *legend, box)
    still_chart.margins.title, still_chart.margins.subtitle = on_chart
    still_chart.margins.marks = result.marks
    return replace(figure_of(findings, title, ChartBody([still_chart])), marks=(), notes=(credits_of(settings),))


def _worst_part(findings: Findings, values: Array) -> Box | None:
    """A view a quarter as high as the whole, where that holds the most. None if cells show well enough without."""
    geography = findings.base.replay.geography
    grid, (_, south, _, north) = geography.grid, home_box(geography, findings.settings.chart)
    if north - south < _CLOSE_UP_FROM_CELLS * grid.cell_nmi:
        return None
    half = (north - south) / 8
    worst = np.argsort(values)[-_CLOSE_UP_CELLS:]
    x, y = grid.centres(worst)
    near = (np.abs(x - x[:, None]) < 1.7 * half) & (np.abs(y - y[:, None]) < 1.7 * half)
    own = near[np.argmax(near @ values[worst])]
    middle_x, middle_y = (float(np.average(place[own], weights=values[worst][own])) for place in (x, y))
    return middle_x - half, middle_y - half, middle_x + half, middle_y + half


def profiles(findings: Findings) -> Iterator[Block]:
    base, headline = findings.base, _quantities(findings)[0]
    grid, label, unit = base.replay.geography.grid, _label(findings, headline), _unit(headline)
    yield Heading("Where the risk lies")
    yield Paragraph(
        f"Risk is counted in cells {grid.cell_nmi:g} nmi square. A collision goes half to each vessel's cell"
        + ", and a grounding to the shore that is reached" * findings.has_oil
        + "."
    )
    for quantity in _quantities(findings):
        if (values := by_cell(base, quantity)).any():
            average, what, own_unit = average_cell(values), _label(findings, quantity), _unit(quantity)
            legend = what, f"1.0 is the average cell, {figure(average, 2)} {own_unit}"
            on_chart = base.name, f"{figure(values.sum())} {own_unit}"
            scale = profile_scale(values, average)
            profile = _map(findings, base, f"{what} in the base case", on_chart, scale, legend)
            caption = f"{what} by cell. Yellow is the average of the cells that have any."
            yield Illustration(profile, caption, is_large=quantity == headline)
            if quantity == headline and (box := _worst_part(findings, values)):
                share = percent(values[cells_in_box(grid, box)].sum(), values.sum())
                in_all = base.name, f"{on_chart[1]} in the whole waterway"
                close_up = _map(findings, base, f"{what} in the base case, close up", in_all, scale, legend, box)
                yield Illustration(close_up, f"The worst part of the waterway. At least {share} lies in this view.")
    in_base = by_cell(base, headline)
    if in_base.any():
        shares, totals = cumulative_curve(in_base, int(np.count_nonzero(in_base)))
        show_cumulative(plot := cumulative_plot(), [(base.name, shares, totals)], unit)
        plot.setLabel("bottom", "Worst cells, % of those that have any", color=INK)
        worst = int(np.searchsorted(totals, totals[-1] / 2))
        yield Illustration(
            figure_of(findings, f"{label}, from the worst cell down", PlotBody(plot), base.name),
            f"At least half of it lies in {worst:,} of the {len(totals) - 1:,} cells that have any.",
        )
    for result in findings.results[1:]:
        difference = by_cell(result, headline) - in_base
        if np.abs(difference).sum() <= 1e-9 * in_base.sum():
            yield Paragraph(f"{quoted(result.name)} has the same profile as the base.")
            continue
        side = _BLOCK_CELLS * grid.cell_nmi
        scale = difference_scale(summed_over_blocks(grid, difference, side))
        on_chart = (
            f"{result.name} less {base.name}",
            f"{'+' * int(difference.sum() > 0)}{figure(difference.sum())} {unit}",
        )
        legend = label, f"Change in each {side:g} nmi square, {unit}"
        yield Illustration(
            _map(findings, result, f"Change in {label.lower()}: {result.name}", on_chart, scale, legend),
            f"{quoted(result.name)} against the base. Red is worse and blue is better.",
        )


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
    names, zone_names = [result.name for result in findings.results], findings.base.replay.geography.zone_names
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
