"""The oil that each scenario's accident would spill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array, distinct, offsets, take_records
from simcore.compiled import kernel
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.damage import TABLE_ROWS, DamageModel, Face, ImoDamage, Spill, severity_place, severity_weights
from simcore.risk.impact import (
    OutflowSettings,
    allision_severity,
    collision_severity,
    grounding_severity,
    struck_probability,
)
from simcore.risk.measures import DoubleHull, ProtectedFuel
from simcore.risk.ships import Ship, cargo_m3, fuel_m3
from simcore.traffic.measures import Measure
from simcore.traffic.transits import HULLS, Traffic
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
_PARTICULARS = ("type", "length_m", "beam_m", "dwt", "laden", "persistent")


@dataclass(frozen=True, eq=False)
class Blows:
    """One vessel's damage in each scenario of an accident type."""

    face: Face
    transit: Array
    severity: Array
    chance: Array | float = 1.0
    """That this vessel is the one damaged."""
    overrun: Array | None = None
    """Where it is no longer than the striker is wide, and loses all its diesel."""

    @cached_property
    def columns(self) -> tuple[Array, Array, Array, Array]:
        """By scenario: the transit, whether it is overrun, the `severity_place` and the chance."""
        overrun = np.zeros(len(self.transit), bool) if self.overrun is None else self.overrun
        chance = np.full(len(self.transit), self.chance, float)
        return self.transit.astype(np.int32), overrun.astype(np.uint8), severity_place(self.severity), chance

    @cached_property
    def damaged(self) -> tuple[Array, Array]:
        """Each distinct transit and whether it is overrun."""
        transit, overrun, _, _ = self.columns
        return np.divmod(np.flatnonzero(np.bincount(2 * transit + overrun)), 2)


def blows_of(scenarios: Scenarios, transits: Array, accident: Accident, settings: OutflowSettings) -> list[Blows]:
    moments, rows = scenarios.moments, scenarios.moments_of(accident)
    own = scenarios.column("transit")[rows]
    speed_kn = moments["drift_speed_kn" if accident == "drift_grounding" else "speed_kn"][rows].astype(float)
    if accident in ("drift_grounding", "powered_grounding"):
        return [Blows("bottom", own, grounding_severity(speed_kn, accident == "drift_grounding", settings))]
    if accident == "allision":
        return [Blows("side", own, allision_severity(displacement_t(take_records(transits, own)), speed_kn, settings))]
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
        Blows(
            "side",
            pair[struck],
            collision_severity(masses[struck], masses[striker], speeds[striker], angle, settings),
            chance,
            lengths[struck] <= beams[striker],
        )
        for struck, striker, chance in ((0, 1, own_is_struck), (1, 0, 1 - own_is_struck))
    ]


def hulls_of(traffic: Traffic, is_focus: Array, measures: tuple[Measure, ...]) -> Array:
    """For each transit, `double hull + 2 * protected fuel`."""
    double, protected = np.zeros(len(traffic), bool), np.zeros(len(traffic), bool)
    for measure in measures:
        if isinstance(measure, DoubleHull):
            chosen, listed = measure.vessels.members(traffic), traffic.transits["hull"]
            if measure.as_listed:
                chosen = np.where(listed == HULLS.index("unknown"), chosen, listed == HULLS.index("double"))
            double |= chosen & is_focus
        elif isinstance(measure, ProtectedFuel):
            protected |= measure.vessels.members(traffic)
    return np.asarray(double + 2 * protected)


def ship_of(transits: Array, transit: int, hull: int) -> Ship:
    return Ship._make((*(transits[name][transit].item() for name in _PARTICULARS), bool(hull & 1), bool(hull & 2)))


def _with_all_diesel(ship: Ship, outflow_m3: Array) -> Array:
    """A vessel that is run over loses at least that much."""
    return np.maximum(outflow_m3, [0, fuel_m3(ship.type, ship.length_m)[1]])


@kernel
def _add_means(
    transit: Array,
    overrun: Array,
    place: Array,
    chance: Array,
    ship_of_transit: Array,
    means: Array,
    first_category: Array,
    outflow: Array,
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
    is_focus: Array
    of_transit: Array


class Outflow:
    """Holds all that the consequence measures leave unchanged, so that toggling one is quick."""

    def __init__(self, scenarios: Scenarios, traffic: Traffic, is_focus: Array, settings: OutflowSettings) -> None:
        self._traffic, self._is_focus = traffic, is_focus
        self._model: DamageModel = ImoDamage(settings.grounding)
        self.blows = {accident: blows_of(scenarios, traffic.transits, accident, settings) for accident in ACCIDENTS}
        involved = np.zeros(len(traffic), bool)
        involved[scenarios.column("transit")] = involved[scenarios.encounters["other"]] = True
        self._involved = np.flatnonzero(involved)
        design = np.zeros(len(self._involved), np.int64)
        for column in (is_focus, *(traffic.transits[name] for name in _PARTICULARS)):
            levels, level = np.unique(column[self._involved], return_inverse=True)
            design = distinct(design * len(levels) + level)[1]
        self._design = design

    def _ships(self, hulls: Array) -> _Ships:
        transits = self._traffic.transits
        _, first, kind = np.unique(4 * self._design + hulls[self._involved], return_index=True, return_inverse=True)
        examples, of_transit = self._involved[first], np.zeros(len(transits), np.int32)
        of_transit[self._involved] = kind
        kinds = [ship_of(transits, transit, hulls[transit]) for transit in examples]
        return _Ships(kinds, self._is_focus[examples], of_transit)

    def _by_ship(self, hulls: Array) -> Iterator[tuple[Accident, Blows, Ship, Array]]:
        """The scenarios in which each kind of ship is damaged."""
        ships = self._ships(hulls)
        # A narrow type lets numpy sort by counting.
        of_transit = ships.of_transit.astype(np.min_scalar_type(len(ships.kinds)))
        for accident, all_blows in self.blows.items():
            for blows in all_blows:
                ship_of_row = of_transit.take(blows.transit)
                order = np.argsort(ship_of_row, kind="stable")
                bounds = offsets(np.bincount(ship_of_row, minlength=len(ships.kinds)))
                for index in np.flatnonzero(np.diff(bounds)):
                    yield accident, blows, ships.kinds[index], order[bounds[index] : bounds[index + 1]]

    def per_accident(self, measures: tuple[Measure, ...]) -> dict[Accident, Array]:
        """Mean m3 by category and scenario. Only collisions have the other vessels' two categories."""
        ships = self._ships(hulls_of(self._traffic, self._is_focus, measures))
        outflow = {
            accident: np.zeros((2 * len(blows), len(blows[0].transit))) for accident, blows in self.blows.items()
        }
        for accident, all_blows in self.blows.items():
            for blows in all_blows:
                self._add(ships, blows, np.where(ships.is_focus, 0, 2), outflow[accident])
        return outflow

    def per_blow(self, hull: int) -> dict[Accident, Array]:
        """Mean m3 by damaged vessel and scenario, if every vessel had this one of the hulls of `hulls_of`."""
        ships = self._ships(np.full(len(self._traffic), hull))

        def total_m3(blows: Blows) -> Array:
            by_oil = np.zeros((2, len(blows.transit)))
            self._add(ships, blows, np.zeros(len(ships.kinds), int), by_oil)
            return np.asarray(by_oil[0] + by_oil[1])

        return {accident: np.array(list(map(total_m3, blows))) for accident, blows in self.blows.items()}

    def _add(self, ships: _Ships, blows: Blows, first_category: Array, outflow: Array) -> None:
        means, (transit, overrun) = np.zeros((len(ships.kinds), 2, TABLE_ROWS, 2)), blows.damaged
        for code in np.flatnonzero(np.bincount(2 * ships.of_transit[transit] + overrun)).tolist():
            index, is_overrun = divmod(code, 2)
            means[index, is_overrun] = self._mean_table(ships.kinds[index], blows.face, bool(is_overrun))
        _add_means(*blows.columns, ships.of_transit, means, first_category, outflow)

    def _mean_table(self, ship: Ship, face: Face, is_overrun: bool) -> Array:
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
        frequency: dict[Accident, Array],
        zones_of: dict[Accident, list[Array]],
        zones: int,
    ) -> Iterator[tuple[Array, Array]]:
        """Outflows by kind of oil, with how often each comes a year by zone. A scenario's zones share it equally."""
        tables = cache(self._model.spill_table)
        for accident, blows, ship, rows in self._by_ship(hulls_of(self._traffic, self._is_focus, measures)):
            table = tables(ship, blows.face)
            per_year = frequency[accident][rows] * np.broadcast_to(blows.chance, blows.transit.shape)[rows]
            overrun = np.zeros(len(rows), int) if blows.overrun is None else blows.overrun[rows]
            shape = (2, zones, len(table.probability))
            weights = np.zeros(math.prod(shape))
            for row, weight in severity_weights(blows.severity[rows]):
                for zone in zones_of[accident]:
                    index = np.ravel_multi_index((overrun, zone[rows], row), shape)
                    weights += np.bincount(index, per_year * weight / len(zones_of[accident]), len(weights))
            struck, run_over = weights.reshape(shape) @ table.probability
            yield table.outflow_m3, struck
            if overrun.any():
                yield _with_all_diesel(ship, table.outflow_m3), run_over

    def own_spill(self, accident: Accident, row: int, measures: tuple[Measure, ...]) -> Spill:
        """The distribution of the focus vessel's outflow in one scenario, if it is the one damaged."""
        blows = self.blows[accident][0]
        transit = blows.transit[row]
        hull = hulls_of(self._traffic.take(np.array([transit])), self._is_focus[[transit]], measures)[0]
        return self._model.spill(ship_of(self._traffic.transits, transit, hull), blows.face, blows.severity[row])
