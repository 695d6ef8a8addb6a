"""The oil that each scenario's accident would spill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from simcore.arrays import Array, offsets
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.damage import DamageModel, Face, ImoDamage, Spill, severity_weights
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


def blows_of(scenarios: Scenarios, transits: Array, accident: Accident, settings: OutflowSettings) -> list[Blows]:
    moments, rows = scenarios.moments, scenarios.moments_of(accident)
    own = moments["transit"][rows]
    speed_kn = moments["drift_speed_kn" if accident == "drift_grounding" else "speed_kn"][rows].astype(float)
    if accident in ("drift_grounding", "powered_grounding"):
        return [Blows("bottom", own, grounding_severity(speed_kn, accident == "drift_grounding", settings))]
    if accident == "allision":
        return [Blows("side", own, allision_severity(displacement_t(transits[own]), speed_kn, settings))]
    encounters = scenarios.encounters
    pair, speeds = (own, encounters["other"]), (speed_kn, encounters["other_speed_kn"].astype(float))
    a, b = transits[pair[0]], transits[pair[1]]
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


class Outflow:
    """Holds all that the consequence measures leave unchanged, so that toggling one is quick."""

    def __init__(self, scenarios: Scenarios, traffic: Traffic, is_focus: Array, settings: OutflowSettings) -> None:
        self._traffic, self._is_focus = traffic, is_focus
        self._model: DamageModel = ImoDamage(settings.grounding)
        self.blows = {accident: blows_of(scenarios, traffic.transits, accident, settings) for accident in ACCIDENTS}
        involved = np.zeros(len(traffic), bool)
        involved[scenarios.moments["transit"]] = involved[scenarios.encounters["other"]] = True
        self._involved = np.flatnonzero(involved)
        design = np.zeros(len(self._involved), np.int64)
        for column in (is_focus, *(traffic.transits[name] for name in _PARTICULARS)):
            levels, level = np.unique(column[self._involved], return_inverse=True)
            design = np.unique(design * len(levels) + level, return_inverse=True)[1]
        self._design = design

    def _by_ship(self, hulls: Array) -> Iterator[tuple[Accident, int, Ship, bool, Array]]:
        """The scenarios in which each kind of ship is damaged: with the index of their blows, and if it is in focus."""
        transits = self._traffic.transits
        _, first, kind = np.unique(4 * self._design + hulls[self._involved], return_index=True, return_inverse=True)
        examples = self._involved[first]
        ships = [ship_of(transits, transit, hulls[transit]) for transit in examples]
        # A narrow type lets numpy sort by counting.
        ship_of_transit = np.zeros(len(transits), np.min_scalar_type(len(ships)))
        ship_of_transit[self._involved] = kind
        for accident, all_blows in self.blows.items():
            for side, blows in enumerate(all_blows):
                ship_of_row = ship_of_transit[blows.transit]
                order = np.argsort(ship_of_row, kind="stable")
                bounds = offsets(np.bincount(ship_of_row, minlength=len(ships)))
                for index in np.flatnonzero(np.diff(bounds)):
                    rows = order[bounds[index] : bounds[index + 1]]
                    yield accident, side, ships[index], bool(self._is_focus[examples[index]]), rows

    def per_accident(self, measures: tuple[Measure, ...]) -> dict[Accident, Array]:
        """Mean m3 by category and scenario. Only collisions have the other vessels' two categories."""
        outflow = {
            accident: np.zeros((2 * len(blows), len(blows[0].transit))) for accident, blows in self.blows.items()
        }
        for accident, side, ship, is_focus, rows in self._by_ship(hulls_of(self._traffic, self._is_focus, measures)):
            for oil, mean in enumerate(self._mean_m3(ship, self.blows[accident][side], rows).T):
                outflow[accident][(0 if is_focus else 2) + oil, rows] += mean
        return outflow

    def per_blow(self, hull: int) -> dict[Accident, Array]:
        """Mean m3 by damaged vessel and scenario, if every vessel had this one of the hulls of `hulls_of`."""
        outflow = {accident: np.zeros((len(blows), len(blows[0].transit))) for accident, blows in self.blows.items()}
        for accident, side, ship, _, rows in self._by_ship(np.full(len(self._traffic), hull)):
            mean = self._mean_m3(ship, self.blows[accident][side], rows)
            outflow[accident][side, rows] = mean[:, 0] + mean[:, 1]
        return outflow

    def _mean_m3(self, ship: Ship, blows: Blows, rows: Array) -> Array:
        severity = blows.severity[rows]
        mean = self._model.mean_m3(ship, blows.face, severity)
        if blows.overrun is not None and (overrun := blows.overrun[rows]).any():
            mean[overrun, 1] = fuel_m3(ship.type, ship.length_m)[1]
            if cargo_m3(ship) and not ship.persistent:
                table = self._model.spill_table(ship, blows.face)
                means = table.probability @ _with_all_diesel(ship, table.outflow_m3)[:, 1]
                mean[overrun, 1] = sum(means[row] * weight for row, weight in severity_weights(severity[overrun]))
        return mean * np.asarray(blows.chance)[rows, None] if np.ndim(blows.chance) else mean

    def outcomes(
        self,
        measures: tuple[Measure, ...],
        frequency: dict[Accident, Array],
        zones_of: dict[Accident, list[Array]],
        zones: int,
    ) -> Iterator[tuple[Array, Array]]:
        """Outflows by kind of oil, with how often each comes a year by zone. A scenario's zones share it equally."""
        tables = cache(self._model.spill_table)
        for accident, side, ship, _, rows in self._by_ship(hulls_of(self._traffic, self._is_focus, measures)):
            blows = self.blows[accident][side]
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
