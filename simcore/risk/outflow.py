"""The oil that each scenario's accident would spill."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array, offsets
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.damage import DamageModel, Face, ImoDamage, Spill
from simcore.risk.impact import (
    OutflowSettings,
    allision_severity,
    collision_severity,
    grounding_severity,
    struck_probability,
)
from simcore.risk.measures import DoubleHull, ProtectedFuel
from simcore.risk.ships import Ship, fuel_m3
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


class Outflow:
    """Holds all that the consequence measures leave unchanged, so that toggling one is quick."""

    def __init__(self, scenarios: Scenarios, traffic: Traffic, is_focus: Array, settings: OutflowSettings) -> None:
        self._traffic, self._is_focus = traffic, is_focus
        self._model: DamageModel = ImoDamage(settings.grounding)
        self._blows = {accident: blows_of(scenarios, traffic.transits, accident, settings) for accident in ACCIDENTS}
        involved = np.zeros(len(traffic), bool)
        involved[scenarios.moments["transit"]] = involved[scenarios.encounters["other"]] = True
        self._involved = np.flatnonzero(involved)
        design = np.zeros(len(self._involved), np.int64)
        for column in (is_focus, *(traffic.transits[name] for name in _PARTICULARS)):
            levels, level = np.unique(column[self._involved], return_inverse=True)
            design = np.unique(design * len(levels) + level, return_inverse=True)[1]
        self._design = design

    def per_accident(self, measures: tuple[Measure, ...]) -> dict[Accident, Array]:
        """Mean m3 by category and scenario. Only collisions have the other vessels' two categories."""
        hulls, transits = hulls_of(self._traffic, self._is_focus, measures), self._traffic.transits
        _, first, kind = np.unique(4 * self._design + hulls[self._involved], return_index=True, return_inverse=True)
        examples = self._involved[first]
        ships = [ship_of(transits, transit, hulls[transit]) for transit in examples]
        # A narrow type lets numpy sort by counting.
        ship_of_transit = np.zeros(len(transits), np.min_scalar_type(len(ships)))
        ship_of_transit[self._involved] = kind
        outflow = {}
        for accident, all_blows in self._blows.items():
            total = np.zeros((4 if accident == "collision" else 2, len(all_blows[0].transit)))
            for blows in all_blows:
                ship_of_row = ship_of_transit[blows.transit]
                order = np.argsort(ship_of_row, kind="stable")
                bounds = offsets(np.bincount(ship_of_row, minlength=len(ships)))
                for index in np.flatnonzero(np.diff(bounds)):
                    rows = order[bounds[index] : bounds[index + 1]]
                    first_category = 0 if self._is_focus[examples[index]] else 2
                    for oil, mean in enumerate(self._mean_m3(ships[index], blows, rows).T):
                        total[first_category + oil, rows] += mean
            outflow[accident] = total
        return outflow

    def _mean_m3(self, ship: Ship, blows: Blows, rows: Array) -> Array:
        mean = self._model.mean_m3(ship, blows.face, blows.severity[rows])
        if blows.overrun is not None:
            mean[blows.overrun[rows], 1] = np.maximum(
                mean[blows.overrun[rows], 1], fuel_m3(ship.type, ship.length_m)[1]
            )
        return mean * np.asarray(blows.chance)[rows, None] if np.ndim(blows.chance) else mean

    def own_spill(self, accident: Accident, row: int, measures: tuple[Measure, ...]) -> Spill:
        """The distribution of the focus vessel's outflow in one scenario, if it is the one damaged."""
        blows = self._blows[accident][0]
        transit = blows.transit[row]
        hull = hulls_of(self._traffic.take(np.array([transit])), self._is_focus[[transit]], measures)[0]
        return self._model.spill(ship_of(self._traffic.transits, transit, hull), blows.face, blows.severity[row])
