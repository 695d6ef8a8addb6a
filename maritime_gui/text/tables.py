"""Results laid out as tables, for the window and the commands alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from maritime_gui.text.formatting import change, figure, percent, return_period
from simcore.analysis.traffic_summary import TrafficSummary
from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENT_LABELS, ACCIDENTS
from simcore.risk.breakdown import outflow_table
from simcore.risk.calibration import Calibration
from simcore.risk.ferries import OTHER_CLASS
from simcore.risk.incidents import INCIDENT_LABELS
from simcore.risk.result import Caveat, Result
from simcore.traffic.vessels import TYPES

CATEGORY_HEADINGS = [
    "Focus vessels\npersistent",
    "Focus vessels\nnon-persistent",
    "Other vessels\npersistent",
    "Other vessels\nnon-persistent",
]
_LEVEL_WORDS = {"record": "the record's", "geometric": "geometry's", "borrowed": "borrowed"}
_ACCIDENT_ROWS = [ACCIDENT_LABELS[accident] for accident in ACCIDENTS]


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: list[str]
    cells: list[list[str]]
    values: Array | None = None
    """The numbers behind the cells, which a copy gives in full; NaN where a cell is words."""
    bold_rows: list[int] = field(default_factory=list)
    marks_negative: bool = False


def with_totals(values: Array) -> Array:
    """A column of row sums and a row of column sums added."""
    wide = np.column_stack([values, values.sum(axis=1)])
    return np.vstack([wide, wide.sum(axis=0)])


def number_table(
    title: str, columns: list[str], rows: list[str], values: Array, of: Array | float | None = None
) -> Table:
    """With a row and a column of totals; `of` turns the values into percentages of it."""
    values = with_totals(values)
    if of is None:
        cells = [[figure(value) for value in row] for row in values]
    else:
        wholes = np.broadcast_to(of, values.shape)
        cells = [[percent(*pair) for pair in zip(*both, strict=True)] for both in zip(values, wholes, strict=True)]
        values = np.divide(100 * values, wholes, out=np.full(values.shape, np.nan), where=wholes != 0)
    return Table(title, [*columns, "Total"], [*rows, "Total"], cells, values, [len(rows)])


def outflow_tables(result: Result, unit: str) -> tuple[Table, Table]:
    """Oil Table 2: in the unit, and in percent of the total."""
    values = outflow_table(result, unit)
    tables = (
        number_table(f"Oil outflow, {unit} a year", CATEGORY_HEADINGS, _ACCIDENT_ROWS, values),
        number_table("Oil outflow, % of the total", CATEGORY_HEADINGS, _ACCIDENT_ROWS, values, values.sum()),
    )
    for table in tables:
        for row in table.cells[1:-1]:
            row[2:4] = ["–", "–"]
    return tables


def accident_table(result: Result) -> Table:
    scenarios = [result.replay.scenarios.count_of(accident) for accident in ACCIDENTS]
    per_year = [*(result.accidents_per_year[accident] for accident in ACCIDENTS), result.total_accidents_per_year]
    counts = [*scenarios, sum(scenarios)]
    cells = [[figure(rate), return_period(rate), f"{count:,}"] for rate, count in zip(per_year, counts, strict=True)]
    values = np.column_stack([per_year, np.full(len(counts), np.nan), counts])
    return Table("Accidents", ["A year", "One in", "Scenarios counted"], [*_ACCIDENT_ROWS, "Total"], cells, values, [4])


def case_tables(results: Sequence[Result], unit: str, reference: int) -> tuple[Table, Table, Table]:
    """Oil Fig. 14, and beside the benefit its price in time."""
    names, against = [result.title for result in results], results[reference]
    values = with_totals(np.array([outflow_table(result, unit).sum(axis=0) for result in results]))[:-1]
    columns = [*CATEGORY_HEADINGS, "Total"]
    absolute = Table(
        f"Oil outflow, {unit} a year", columns, names, [[figure(v) for v in row] for row in values], values, [reference]
    )
    shares = [[percent(value, whole) for value, whole in zip(row, values[reference], strict=True)] for row in values]
    ratios = np.divide(100 * values, values[reference], out=np.full(values.shape, np.nan), where=values[reference] != 0)
    relative = Table(f"Oil outflow, % of {against.title}", columns, names, shares, ratios, [reference])
    costs = [
        [
            figure(result.total_accidents_per_year),
            return_period(result.total_accidents_per_year),
            change(result.total_accidents_per_year, against.total_accidents_per_year),
            f"{result.transits_delayed_per_year:,.0f}",
            figure(result.delay_h_per_year),
            f"{result.replay.disruption.transits_not_completed:,}",
        ]
        for result in results
    ]
    headings = [
        "Accidents\na year",
        "One in",
        "Change in\naccidents",
        "Transits delayed\na year",
        "Delay,\nhours a year",
        "Transits not\ncompleted",
    ]
    return (
        absolute,
        relative,
        Table("Accidents and delays", headings, names, costs, None, [reference]),
    )


def rate_table(calibration: Calibration) -> Table:
    groups, minutes = calibration.incidents.groups, calibration.fleet_minutes_per_year
    shown = [row for row, name in enumerate(groups) if minutes[row] or name != OTHER_CLASS]
    values = np.column_stack([1e6 * calibration.rates, minutes])[shown]
    cells = [[*(figure(rate, 4) for rate in row[:-1]), figure(row[-1])] for row in values]
    columns = [*(label.replace(" ", "\n") for label in INCIDENT_LABELS), "Fleet's minutes\na year, replayed"]
    return Table("Incidents in a million minutes", columns, [groups[row] for row in shown], cells, values)


def fit_table(calibration: Calibration) -> Table:
    cells = [
        [
            "none" if fit.target_per_year is None else figure(fit.target_per_year),
            figure(fit.model_per_year),
            f"{fit.human_per_year / fit.mechanical_per_year:.2f} : 1" if fit.mechanical_per_year else "–",
            figure(fit.constants.p0_human),
            figure(fit.constants.p0_mechanical),
            figure(fit.constants.t_q_h) if fit.constants.t_q_h else "–",
            "doubtful" if fit.warning(name) else _LEVEL_WORDS[fit.source],
        ]
        for name, fit in calibration.fits.items()
    ]
    columns = [
        "Target\na year",
        "Model\na year",
        "Human :\nmechanical",
        "P0\nhuman",
        "P0\nmechanical",
        "t_q\nhours",
        "Level",
    ]
    values = [
        [fit.target_per_year, fit.model_per_year, None, own.p0_human, own.p0_mechanical, own.t_q_h, None]
        for fit in calibration.fits.values()
        for own in [fit.constants]
    ]
    rows = [name.capitalize() for name in calibration.fits]
    return Table("The calibration fleet's accidents", columns, rows, cells, np.array(values, float))


def notes_of(results: Sequence[Result]) -> list[str]:
    """The notes of all, each once; one that is not true of all names its case."""
    shared = [note for note in results[0].notes if all(note in result.notes for result in results)]
    own = [(result.title, note) for result in results for note in result.notes if note not in shared]
    return shared + [(Caveat if isinstance(note, Caveat) else str)(f"{title}: {note}") for title, note in own]


def comparison_table(title: str, rows: list[str], names: list[str], values: Array) -> Table:
    """`values` has a row for one case, or for it and the case that it is set against."""
    values = np.column_stack([values, values.sum(axis=1)])
    own = values[0]
    cells = [[figure(value), percent(value, own[-1])] for value in own]
    columns, numbers = [names[0], "Share"], [own, np.full(len(own), np.nan)]
    if len(values) > 1:
        for row, value, other in zip(cells, own, values[1], strict=True):
            row += [figure(other), change(value, other)]
        columns, numbers = [*columns, names[1], "Change"], [*numbers, values[1], numbers[1]]
    return Table(title, columns, [*rows, "Total"], cells, np.column_stack(numbers), [len(rows)])


def traffic_table(summary: TrafficSummary) -> Table:
    types = summary.types
    values = np.column_stack([summary.by_day.sum(axis=0), summary.minutes_by_type / 60])[types]
    values = np.vstack([values, values.sum(axis=0)])
    cells = [[f"{value:,.0f}" for value in row] for row in values]
    return Table(
        "By type",
        ["Transits", "Hours"],
        [*(TYPES[index].label for index in types), "Total"],
        cells,
        values,
        [len(types)],
    )
