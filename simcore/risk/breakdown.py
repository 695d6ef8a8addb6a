"""Where a result comes from: by cell, zone, vessel type and condition (Oil 6)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simcore.arrays import Floats, Indices, Mask
from simcore.counting.scenarios import ACCIDENT_LABELS, ACCIDENTS, Accident
from simcore.risk.ferries import NO_ROUTE
from simcore.risk.result import Result
from simcore.traffic.vessels import TYPES
from simcore.units import OIL_UNITS
from simcore.waterway.grid import Grid

Kind = Literal["outflow", "accidents", "exposure", "traffic"]
KIND_LABELS: dict[Kind, str] = {
    "outflow": "Oil outflow",
    "accidents": "Accident frequency",
    "exposure": "Exposure of focus vessels",
    "traffic": "Traffic density",
}
FERRY_QUANTITIES: dict[str, tuple[Kind, Accident | None]] = {
    "Collisions": ("accidents", "collision"),
    "Situations": ("exposure", "collision"),
    "Ferries' time under way": ("exposure", None),
    "Traffic density": ("traffic", None),
}
_STRONG_WIND_KN = 20


@dataclass(frozen=True)
class Quantity:
    """Says what to add up over a year. A field that is None takes in all accident types, categories or vessels."""

    kind: Kind = "outflow"
    accident: Accident | None = None
    category: int | None = None
    vessel_type: int | None = None
    oil_unit: str = "m³"
    route: str | None = None
    """In a ferry study, only the ferries of this route count."""

    @property
    def unit(self) -> str:
        return {
            "outflow": self.oil_unit,
            "accidents": "collisions" if self.accident == "collision" else "accidents",
        }.get(self.kind, "minutes") + " a year"


@dataclass(frozen=True, eq=False)
class _Part:
    """Some rows to add up. Each array has one entry for each row, which is usually a scenario."""

    accident: Accident | None
    value: Floats
    type: Indices
    cells: list[Indices]
    """A row's value is shared equally among its cells in these arrays."""


def _parts(result: Result, quantity: Quantity) -> Iterator[_Part]:
    replay = result.replay
    types, moments = replay.traffic.transits["type"], replay.scenarios.moments

    def part(accident: Accident | None, value: Floats, vessel_type: Indices, cells: list[Indices]) -> _Part:
        if quantity.vessel_type is not None:
            value = value * (vessel_type == quantity.vessel_type)
        return _Part(accident, value, vessel_type, cells)

    if quantity.kind == "traffic":
        yield part(None, replay.exposure.minutes / replay.period.years, replay.exposure.type, [replay.exposure.cell])
    elif quantity.kind == "exposure" and quantity.accident is None:
        yield part(None, np.full(len(moments), replay.minutes_per_year), types[moments["transit"]], [moments["cell"]])
    else:
        for accident in (quantity.accident,) if quantity.accident else ACCIDENTS:
            value = result.frequency[accident]
            if quantity.kind == "exposure":
                value = replay.minutes_per_year * replay.scenarios.shares_of(accident)
            elif quantity.kind == "outflow":
                spill = result.spill_m3[accident]
                weights = np.array(OIL_UNITS[quantity.oil_unit] * 2) * [
                    quantity.category in (None, c) for c in range(4)
                ]
                value = value * np.einsum("c,cs->s", weights[: len(spill)], spill)
            if quantity.route is not None:
                is_route = np.array([(label or NO_ROUTE) == quantity.route for label in replay.traffic.labels])
                value = value * is_route[replay.traffic.transits["route"]][replay.transits_of[accident]]
            yield part(accident, value, replay.types_of[accident], replay.cells_of[accident])


def by_cell(result: Result, quantity: Quantity) -> Floats:
    """Add up the quantity for each cell of the grid."""
    total = np.zeros(result.replay.geography.grid.size)
    for part in _parts(result, quantity):
        for cells in part.cells:
            total += np.bincount(cells, part.value, len(total)) / len(part.cells)
    return total


def by_zone_and_type(result: Result, quantity: Quantity, zone_of_cell: Indices, zones: int) -> Floats:
    """Add up the quantity by zone and vessel type. Risk goes to the focus vessel's type, whichever spills."""
    total = np.zeros(zones * len(TYPES))
    for part in _parts(result, quantity):
        for cells in part.cells:
            total += np.bincount(zone_of_cell[cells] * np.int64(len(TYPES)) + part.type, part.value, len(total)) / len(
                part.cells
            )
    return total.reshape(zones, len(TYPES))


def outflow_table(result: Result, oil_unit: str) -> Floats:
    """Give the outflow a year in `oil_unit`, by accident type and category."""
    table: Floats = result.outflow_table * np.array(OIL_UNITS[oil_unit] * 2)
    return table


def average_cell(values: Floats) -> float:
    """Give the mean over the cells that have any value, which is 1.0 on the scale of a risk profile."""
    return float(values[values > 0].mean()) if values.any() else 0.0


def cumulative_curve(values: Floats) -> tuple[Floats, Floats]:
    """Give the running total from the worst cell down, against the percentage of the cells that have any."""
    totals = np.cumsum(np.r_[0, np.sort(values[values > 0])[::-1]])
    return 100 * np.arange(len(totals)) / max(len(totals) - 1, 1), totals


def cells_in_box(grid: Grid, box: tuple[float, float, float, float]) -> Mask:
    """Mark the cells whose centre lies in the box (west, south, east, north)."""
    x, y = grid.centres(np.arange(grid.columns))[0], grid.centres(np.arange(grid.rows) * grid.columns)[1]
    return np.outer((y >= box[1]) & (y <= box[3]), (x >= box[0]) & (x <= box[2])).ravel()


def block_of_cells(grid: Grid, block_nmi: float) -> Indices:
    """Give each cell the number of the square block, about `block_nmi` wide, that holds it."""
    side = max(round(block_nmi / grid.cell_nmi), 1)
    return ((np.arange(grid.rows) // side)[:, None] * grid.columns + np.arange(grid.columns) // side).ravel()


def summed_over_blocks(grid: Grid, values: Floats, block_nmi: float) -> Floats:
    """Give each cell the sum of its square block, since single cells are too noisy to subtract."""
    block = block_of_cells(grid, block_nmi)
    return np.asarray(np.bincount(block, values)[block])


@dataclass(frozen=True)
class Breakdown:
    """The accident types, vessels and conditions that a part of the total comes from."""

    total: float
    share_of_all: float
    shares: dict[str, list[tuple[str, float]]]
    """Each heading lists its largest contributors, with their shares of `total`."""
    worst: tuple[float, int] | None
    """The minute and the transit of the largest single contribution."""


def breakdown_of(result: Result, quantity: Quantity, chosen_cells: Mask | None = None) -> Breakdown:
    """Break down the quantity, over all cells or over those marked in `chosen_cells`."""
    replay = result.replay
    traffic, moments = replay.traffic, replay.scenarios.moments
    of_all, by_type, by_accident = 0.0, np.zeros(len(TYPES)), {}
    by_moment, by_type_met = np.zeros(len(moments)), np.zeros(len(TYPES))
    for part in _parts(result, quantity):
        of_all += part.value.sum()
        value = (
            part.value if chosen_cells is None else part.value * np.mean([chosen_cells[c] for c in part.cells], axis=0)
        )
        by_type += np.bincount(part.type, value, len(TYPES))
        if part.accident:
            by_accident[ACCIDENT_LABELS[part.accident]] = value.sum()
            by_moment += np.bincount(replay.scenarios.moments_of(part.accident), value, len(moments))
        elif quantity.kind == "exposure":
            by_moment += value
        if part.accident == "collision":
            by_type_met += np.bincount(
                traffic.transits["type"][replay.scenarios.encounters["other"]], value, len(TYPES)
            )
    total = float(by_type.sum())
    if not total:
        return Breakdown(0.0, 0.0, {}, None)

    def largest(labels: Iterable[str], values: Iterable[float]) -> list[tuple[str, float]]:
        ranked = sorted(zip(labels, values, strict=True), key=lambda item: -item[1])
        return [(label, float(value / total)) for label, value in ranked[:5] if value > 0]

    type_labels = [vessel_type.label for vessel_type in TYPES]
    shares = {
        "Accident types": largest(by_accident, by_accident.values()),
        "Vessel types": largest(type_labels, by_type),
    }
    worst = None
    if by_moment.any():
        by_transit = np.bincount(moments["transit"], by_moment, len(traffic))
        conditions = {
            "Laden": by_transit[traffic.transits["laden"]].sum(),
            "In fog": by_moment[moments["fog"]].sum(),
            f"Wind of {_STRONG_WIND_KN} kn or more": by_moment[moments["wind_kn"] >= _STRONG_WIND_KN].sum(),
            "Current of 1 kn or more": by_moment[moments["current_kn"] >= 1].sum(),
            "Another vessel near": by_moment[np.unique(replay.scenarios.encounters["moment"])].sum(),
        }
        if result.is_ferry_study:
            del shares["Accident types"], conditions["Laden"], conditions["Another vessel near"]
            del conditions["Current of 1 kn or more"]
        shares["Vessels"] = largest(
            traffic.labels, np.bincount(traffic.transits["name"], by_transit, len(traffic.labels))
        )
        shares["Colliding with"] = largest(type_labels, by_type_met)
        shares["Conditions"] = largest(conditions, conditions.values())
        moment = moments[by_moment.argmax()]
        worst = float(moment["minute"]), int(moment["transit"])
    return Breakdown(total, total / of_all, {heading: rows for heading, rows in shares.items() if rows}, worst)
