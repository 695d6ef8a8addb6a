"""The damage that each scenario's accident would do to each of its vessels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records
from simcore.counting.scenarios import MODELS_OF, Accident, Scenarios
from simcore.risk.breach import chance_by_ground
from simcore.risk.damage import Face, severity_place
from simcore.risk.impact import (
    OutflowSettings,
    allision_severity,
    collision_angles_deg,
    collision_severity,
    grounding_severity,
    strike_severity,
    struck_probability,
)
from simcore.traffic.vessels import displacement_t
from simcore.waterway.seabed import Seabed

# A stopped ship lies at any angle; this one gives the mean energy.
_ANGLE_TO_STOPPED_DEG = 45.0


@dataclass(frozen=True, eq=False)
class Impacts:
    """The damage to one of the vessels in each scenario of an accident type.

    An accident may go several ways, as a collision does at several angles. `severity` and `chance` have a row for each
    way and a column for each scenario.
    """

    face: Face
    transit: Indices
    severity: Floats
    """The extent of the damage, as a multiple of IMO's standard damage. At 0 the hull holds."""
    chance: Floats
    """The chance that the accident goes this way, and does this damage to this vessel."""
    overrun: Mask | None = None
    """Marks where the vessel is no longer than the striking ship is wide, and so loses all its diesel."""

    @cached_property
    def columns(self) -> tuple[Indices, Indices, Floats, Floats]:
        """The kernel's inputs for each scenario: the transit, 1 if it is overrun, its table rows, and the chances."""
        overrun = np.zeros(len(self.transit), bool) if self.overrun is None else self.overrun
        return self.transit.astype(np.int32), overrun.astype(np.uint8), severity_place(self.severity), self.chance

    @cached_property
    def damaged(self) -> tuple[Indices, Indices]:
        """Each distinct pair of a transit and whether it is overrun."""
        transit, overrun, _, _ = self.columns
        is_damaged = np.zeros((transit.max(initial=0) + 1, 2), bool)
        is_damaged[transit, overrun] = True
        transits, overruns = np.nonzero(is_damaged)
        return transits, overruns


def impacts_of(
    scenarios: Scenarios, transits: Records, accident: Accident, settings: OutflowSettings, seabed: Seabed | None
) -> list[Impacts]:
    """Work out the damage in each scenario: to the focus vessel first, and in a collision also to the other."""
    own, speed_kn = scenarios.column("transit")[scenarios.moments_of(accident)], scenarios.speeds_of(accident)
    if accident == "collision":
        return _collision_impacts(scenarios.encounters, transits, own, speed_kn, settings)
    beliefs = settings.breach_beliefs
    aground, at_berth = (beliefs[line].mean if beliefs else 1.0 for line in ("groundings", "allisions"))
    if accident == "allision":
        ship_t, model = displacement_t(transits).take(own), np.array(MODELS_OF[accident])
        is_berth, is_powered = ((model == name)[scenarios.models_of(accident)] for name in model[:2])
        severity = np.where(
            is_berth,
            allision_severity(ship_t, speed_kn, settings),
            strike_severity(ship_t, speed_kn * np.where(is_powered, settings.glancing_share, 1), settings),
        )
        return [Impacts("side", own, severity[None], np.where(is_berth, at_berth, aground)[None])]
    chance: Floats = np.full(len(own), aground)
    if beliefs and seabed:
        landfalls = scenarios.landfalls_of(accident)
        ground = seabed.ground_at(landfalls["x"], landfalls["y"], settings.seabed_reach_nmi)
        chance = chance_by_ground(aground, settings.sediment_ratio, settings.rock_share).take(ground)
    severity = grounding_severity(speed_kn, accident == "drift_grounding", settings)
    return [Impacts("bottom", own, severity[None], chance[None])]


def _collision_impacts(
    encounters: Records, transits: Records, own: Indices, speed_kn: Floats, settings: OutflowSettings
) -> list[Impacts]:
    pair, speeds = (own, encounters["other"]), (speed_kn, encounters["other_speed_kn"].astype(float))
    lengths, beams, masses = (
        (values[pair[0]], values[pair[1]])
        for values in (transits["length_m"], transits["beam_m"], displacement_t(transits))
    )
    courses_deg = np.nan_to_num(encounters["course_difference_deg"].astype(float), nan=_ANGLE_TO_STOPPED_DEG)
    angles = collision_angles_deg(courses_deg, settings)
    own_is_struck = struck_probability(lengths, beams, speeds, angles)
    return [
        Impacts(
            "side",
            pair[struck],
            collision_severity(masses[struck], masses[striker], speeds[striker], angles, settings),
            chance / len(angles),
            lengths[struck] <= beams[striker],
        )
        for struck, striker, chance in ((0, 1, own_is_struck), (1, 0, 1 - own_is_struck))
    ]
