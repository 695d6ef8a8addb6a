"""The oil that each scenario's accident would spill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, distinct, offsets, take_records
from simcore.compiled import kernel
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.damage import TABLE_ROWS, DamageModel, Face, ImoDamage, Spill, severity_place, severity_weights
from simcore.risk.hulls import PARTICULARS, Hulls, hulls_of
from simcore.risk.impact import (
    OutflowSettings,
    allision_severity,
    collision_severity,
    grounding_severity,
    struck_probability,
)
from simcore.risk.ships import Ship, cargo_m3, fuel_m3
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import displacement_t

CATEGORIES = ("focus_persistent", "focus_non_persistent", "other_persistent", "other_non_persistent")
CATEGORY_LABELS = (
    "Focus vessels, persistent",
    "Focus vessels, non-persistent",
    "Other vessels, persistent",
    "Other vessels, non-persistent",
)
# A stopped ship lies at any angle; this one gives the mean energy.
_ANGLE_TO_STOPPED_DEG = 45.0


@dataclass(frozen=True, eq=False)
class Impacts:
    """The damage to one of the vessels in each scenario of an accident type."""

    face: Face
    transit: Indices
    severity: Floats
    """The extent of the damage, as a multiple of IMO's standard damage. At 0 the hull holds."""
    chance: Floats | float = 1.0
    """The chance that this vessel is the one damaged."""
    overrun: Mask | None = None
    """Marks where the vessel is no longer than the striking ship is wide, and so loses all its diesel."""

    @cached_property
    def columns(self) -> tuple[Indices, Indices, Floats, Floats]:
        """The kernel's inputs for each scenario: the transit, 1 if it is overrun, its table row, and the chance."""
        overrun = np.zeros(len(self.transit), bool) if self.overrun is None else self.overrun
        chance = np.full(len(self.transit), self.chance, float)
        return self.transit.astype(np.int32), overrun.astype(np.uint8), severity_place(self.severity), chance

    @cached_property
    def damaged(self) -> tuple[Indices, Indices]:
        """Each distinct pair of a transit and whether it is overrun."""
        transit, overrun, _, _ = self.columns
        is_damaged = np.zeros((transit.max(initial=0) + 1, 2), bool)
        is_damaged[transit, overrun] = True
        transits, overruns = np.nonzero(is_damaged)
        return transits, overruns


def impacts_of(scenarios: Scenarios, transits: Records, accident: Accident, settings: OutflowSettings) -> list[Impacts]:
    """Work out the damage in each scenario: to the focus vessel first, and in a collision also to the other."""
    moments, rows = scenarios.moments, scenarios.moments_of(accident)
    own = scenarios.column("transit")[rows]
    speed_kn = moments["drift_speed_kn" if accident == "drift_grounding" else "speed_kn"][rows].astype(float)
    if accident in ("drift_grounding", "powered_grounding"):
        return [Impacts("bottom", own, grounding_severity(speed_kn, accident == "drift_grounding", settings))]
    if accident == "allision":
        return [
            Impacts("side", own, allision_severity(displacement_t(take_records(transits, own)), speed_kn, settings))
        ]
    encounters = scenarios.encounters
    pair, speeds = (own, encounters["other"]), (speed_kn, encounters["other_speed_kn"].astype(float))
    a, b = take_records(transits, pair[0]), take_records(transits, pair[1])
    lengths, beams, masses = (
        (a["length_m"], b["length_m"]),
        (a["beam_m"], b["beam_m"]),
        (displacement_t(a), displacement_t(b)),
    )
    angle = np.nan_to_num(encounters["course_difference_deg"].astype(float), nan=_ANGLE_TO_STOPPED_DEG)
    own_is_struck = struck_probability(lengths, beams, speeds, angle)
    return [
        Impacts(
            "side",
            pair[struck],
            collision_severity(masses[struck], masses[striker], speeds[striker], angle, settings),
            chance,
            lengths[struck] <= beams[striker],
        )
        for struck, striker, chance in ((0, 1, own_is_struck), (1, 0, 1 - own_is_struck))
    ]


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
    for row in range(len(transit)):
        ship, below = ship_of_transit[transit[row]], min(int(place[row]), means.shape[2] - 2)
        for oil in range(2):
            low, high = means[ship, overrun[row], below, oil], means[ship, overrun[row], below + 1, oil]
            outflow[first_category[ship] + oil, row] += chance[row] * (low + (place[row] - below) * (high - low))


class _Ships(NamedTuple):
    """The kinds of ship that can be damaged."""

    kinds: list[Ship]
    is_focus: Mask
    of_transit: Indices


class Outflow:
    """Works out what scenarios spill, and keeps all that hulls leave unchanged, so that toggling one is quick."""

    def __init__(self, scenarios: Scenarios, traffic: Traffic, is_focus: Mask, settings: OutflowSettings) -> None:
        self._traffic, self._is_focus = traffic, is_focus
        self._model: DamageModel = ImoDamage(settings.grounding)
        self.impacts = {accident: impacts_of(scenarios, traffic.transits, accident, settings) for accident in ACCIDENTS}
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
            per_year = frequency[accident][rows] * np.broadcast_to(impacts.chance, impacts.transit.shape)[rows]
            overrun = np.zeros(len(rows), int) if impacts.overrun is None else impacts.overrun[rows]
            shape = (2, zones, len(table.probability))
            weights = np.zeros(math.prod(shape))
            for row, weight in severity_weights(impacts.severity[rows]):
                for zone in zones_of[accident]:
                    index = np.ravel_multi_index((overrun, zone[rows], row), shape)
                    weights += np.bincount(index, per_year * weight / len(zones_of[accident]), len(weights))
            struck, run_over = weights.reshape(shape) @ table.probability
            yield table.outflow_m3, struck
            if overrun.any():
                yield _with_all_diesel(ship, table.outflow_m3), run_over

    def own_spill(self, accident: Accident, row: int, measures: tuple[Measure, ...]) -> Spill:
        """Give the distribution of the focus vessel's outflow in one scenario, if it is the one damaged."""
        impacts = self.impacts[accident][0]
        transit = impacts.transit[row]
        own = self._traffic.take(np.array([transit]))
        ship = hulls_of(own, self._is_focus[[transit]], measures).ship(own.transits, 0)
        return self._model.spill(ship, impacts.face, impacts.severity[row])
