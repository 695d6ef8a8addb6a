"""The oil that each scenario's accident would spill."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Mask, distinct, offsets
from simcore.compiled import kernel
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.damage import TABLE_ROWS, Face, ImoDamage, Spill, severity_weights
from simcore.risk.hulls import PARTICULARS, Hulls, hulls_of
from simcore.risk.impact import OutflowSettings
from simcore.risk.scenario_impacts import Impacts, impacts_of
from simcore.risk.ships import Ship, cargo_m3, fuel_m3
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.waterway.seabed import Seabed

CATEGORIES = ("focus_persistent", "focus_non_persistent", "other_persistent", "other_non_persistent")
CATEGORY_LABELS = (
    "Focus vessels, persistent",
    "Focus vessels, non-persistent",
    "Other vessels, persistent",
    "Other vessels, non-persistent",
)


def _with_all_diesel(ship: Ship, outflow_m3: Floats) -> Floats:
    """Raise each outflow to at least all the ship's diesel, which a vessel that is run over loses."""
    return np.maximum(outflow_m3, [0, fuel_m3(ship.type, ship.length_m)[1]])


@kernel
def _add_means(
    transit: Indices,
    overrun: Indices,
    place: Floats,
    chance: Floats,
    ship_of_transit: Indices,
    means: Floats,
    first_category: Indices,
    outflow: Floats,
) -> None:
    """Interpolate `means`, which is by ship, overrun, severity and oil, into `outflow` by category and scenario."""
    for way in range(len(place)):
        for row in range(len(transit)):
            ship, below = ship_of_transit[transit[row]], min(int(place[way, row]), means.shape[2] - 2)
            for oil in range(2):
                low, high = means[ship, overrun[row], below, oil], means[ship, overrun[row], below + 1, oil]
                mean_m3 = low + (place[way, row] - below) * (high - low)
                outflow[first_category[ship] + oil, row] += chance[way, row] * mean_m3


class _Ships(NamedTuple):
    """The kinds of ship that can be damaged."""

    kinds: list[Ship]
    is_focus: Mask
    of_transit: Indices


class Outflow:
    """Works out what scenarios spill, and keeps all that hulls leave unchanged, so that toggling one is quick."""

    def __init__(
        self,
        scenarios: Scenarios,
        traffic: Traffic,
        is_focus: Mask,
        settings: OutflowSettings,
        seabed: Seabed | None = None,
        collisions: list[Impacts] | None = None,
    ) -> None:
        """`collisions` are the impacts of the scenarios' encounters, if they are known."""
        self._traffic, self._is_focus = traffic, is_focus
        self._model = ImoDamage(settings.grounding)
        known: dict[Accident, list[Impacts]] = {"collision": collisions} if collisions else {}
        self.impacts = {
            accident: known.get(accident) or impacts_of(scenarios, traffic.transits, accident, settings, seabed)
            for accident in ACCIDENTS
        }
        involved = np.zeros(len(traffic), bool)
        involved[scenarios.column("transit")] = involved[scenarios.encounters["other"]] = True
        self._involved = np.flatnonzero(involved)
        design = np.zeros(len(self._involved), np.int64)
        for column in (is_focus, *(traffic.transits[name] for name in PARTICULARS)):
            levels, level = np.unique(column[self._involved], return_inverse=True)
            design = distinct(design * len(levels) + level)[1]
        self._design = design

    def _ships(self, hulls: Hulls) -> _Ships:
        transits = self._traffic.transits
        shape = (len(transits), Hulls.VARIANTS)
        design_and_hull = np.ravel_multi_index((self._design, hulls.variant[self._involved]), shape)
        _, first, kind = np.unique(design_and_hull, return_index=True, return_inverse=True)
        examples, of_transit = self._involved[first], np.zeros(len(transits), np.int32)
        of_transit[self._involved] = kind
        kinds = [hulls.ship(transits, transit) for transit in examples]
        return _Ships(kinds, self._is_focus[examples], of_transit)

    def _by_ship(self, hulls: Hulls) -> Iterator[tuple[Accident, Impacts, Ship, Indices]]:
        """Yield each kind of ship with the scenarios in which it is damaged."""
        ships = self._ships(hulls)
        # A narrow type lets numpy sort by counting.
        of_transit = ships.of_transit.astype(np.min_scalar_type(len(ships.kinds)))
        for accident, all_impacts in self.impacts.items():
            for impacts in all_impacts:
                ship_of_row = of_transit.take(impacts.transit)
                order = np.argsort(ship_of_row, kind="stable")
                bounds = offsets(np.bincount(ship_of_row, minlength=len(ships.kinds)))
                for index in np.flatnonzero(np.diff(bounds)):
                    yield accident, impacts, ships.kinds[index], order[bounds[index] : bounds[index + 1]]

    def per_accident(self, measures: tuple[Measure, ...]) -> dict[Accident, Floats]:
        """Give the mean m3 by category and scenario. Only collisions have the other vessels' two categories."""
        ships = self._ships(hulls_of(self._traffic, self._is_focus, measures))
        outflow: dict[Accident, Floats] = {
            accident: np.zeros((2 * len(impacts), len(impacts[0].transit)))
            for accident, impacts in self.impacts.items()
        }
        for accident, all_impacts in self.impacts.items():
            for impacts in all_impacts:
                self._add(ships, impacts, np.where(ships.is_focus, 0, 2), outflow[accident])
        return outflow

    def per_damaged_vessel(self, hulls: Hulls) -> dict[Accident, Floats]:
        """Give the mean m3 with these hulls, with a row for each of the accident's vessels and a column by scenario."""
        ships = self._ships(hulls)

        def total_m3(impacts: Impacts) -> Floats:
            by_oil = np.zeros((2, len(impacts.transit)))
            self._add(ships, impacts, np.zeros(len(ships.kinds), int), by_oil)
            return np.asarray(by_oil[0] + by_oil[1])

        return {accident: np.array(list(map(total_m3, impacts))) for accident, impacts in self.impacts.items()}

    def _add(self, ships: _Ships, impacts: Impacts, first_category: Indices, outflow: Floats) -> None:
        means, (transit, overrun) = np.zeros((len(ships.kinds), 2, TABLE_ROWS, 2)), impacts.damaged
        is_needed = np.zeros((len(ships.kinds), 2), bool)
        is_needed[ships.of_transit[transit], overrun] = True
        for index, is_overrun in np.argwhere(is_needed).tolist():
            means[index, is_overrun] = self._mean_table(ships.kinds[index], impacts.face, bool(is_overrun))
        _add_means(*impacts.columns, ships.of_transit, means, first_category, outflow)

    def _mean_table(self, ship: Ship, face: Face, is_overrun: bool) -> Floats:
        means = self._model.mean_table(ship, face).copy()
        if is_overrun:
            means[:, 1] = fuel_m3(ship.type, ship.length_m)[1]
            if cargo_m3(ship) and not ship.persistent:
                table = self._model.spill_table(ship, face)
                means[:, 1] = table.probability @ _with_all_diesel(ship, table.outflow_m3)[:, 1]
        return means

    def outcomes(
        self,
        measures: tuple[Measure, ...],
        frequency: dict[Accident, Floats],
        zones_of: dict[Accident, list[Indices]],
        zones: int,
    ) -> Iterator[tuple[Floats, Floats]]:
        """Yield possible outflows, by kind of oil, with how often a year each comes in each zone.

        The zones of a scenario share it equally.
        """
        tables = cache(self._model.spill_table)
        for accident, impacts, ship, rows in self._by_ship(hulls_of(self._traffic, self._is_focus, measures)):
            table = tables(ship, impacts.face)
            per_year = frequency[accident][rows] * impacts.chance[:, rows]
            overrun = np.zeros(len(rows), int) if impacts.overrun is None else impacts.overrun[rows]
            shape = (2, zones, len(table.probability))
            weights = np.zeros(math.prod(shape))
            for row, weight in severity_weights(impacts.severity[:, rows]):
                for zone in zones_of[accident]:
                    index = np.ravel_multi_index((overrun, zone[rows], row), shape)
                    weights += np.bincount(index.ravel(), (per_year * weight).ravel(), len(weights)) / len(
                        zones_of[accident]
                    )
            struck, run_over = weights.reshape(shape) @ table.probability
            yield table.outflow_m3, struck
            if overrun.any():
                yield _with_all_diesel(ship, table.outflow_m3), run_over

    def own_spill(self, accident: Accident, row: int, measures: tuple[Measure, ...]) -> Spill:
        """Give the distribution of the focus vessel's outflow in one scenario of a grounding or an allision."""
        impacts = self.impacts[accident][0]
        transit = impacts.transit[row]
        own = self._traffic.take(np.array([transit]))
        ship = hulls_of(own, self._is_focus[[transit]], measures).ship(own.transits, 0)
        breached, chance = self._model.spill(ship, impacts.face, impacts.severity[0, row]), impacts.chance[0, row]
        return Spill(np.r_[1 - chance, chance * breached.probability], np.vstack([np.zeros(2), breached.outflow_m3]))
