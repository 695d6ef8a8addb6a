"""Who is struck, and how hard (Oil 5)."""

from statistics import NormalDist
from typing import Literal

import numpy as np

from simcore.arrays import Floats
from simcore.conjugate import Beta
from simcore.parameters import Settings, parameter
from simcore.risk.breach import SpillRecord, breach_belief
from simcore.units import METRES_PER_SECOND_PER_KN

_SMALL_SHIP_T = 10_000
_ANGLES = 5


class OutflowSettings(Settings):
    grounding: Literal["total", "hydrostatic"] = parameter(
        "total",
        "Loss in a grounding",
        "published",
        "A breached tank loses all, or as IMO has it, down to hydrostatic balance.",
        refined="hydrostatic",
    )
    touches_may_not_breach: bool = parameter(
        False,
        "Not every touch breaches",
        "published",
        "IMO's damage statistics are of breached hulls, while a record counts every touch.",
        refined=True,
    )
    breach_aground: float = parameter(
        0.2,
        "Breach in a grounding",
        "derived",
        "The chance that the outer hull is breached. In the Baltic 2 of 22 single-hull tanker groundings spilled.",
        span=(0.1, 0.7),
        needs="touches_may_not_breach",
        ge=0.001,
        le=0.999,
    )
    breach_at_berth: float = parameter(
        0.02,
        "Breach at a berth",
        "assumed",
        "Fenders take the blow. No cargo was lost in 42 contacts of tankers in the Baltic.",
        span=(0.005, 0.1),
        needs="touches_may_not_breach",
        ge=0.001,
        le=0.999,
    )
    breach_observations: float = parameter(
        10.0,
        "Observations behind those",
        "derived",
        "What each of the two chances is worth beside a port's own record of spills, and in the intervals.",
        needs="touches_may_not_breach",
        ge=1,
        le=10_000,
    )
    sediment_ratio: float = parameter(
        0.63,
        "Breach on sediment",
        "derived",
        "As a multiple of that on rock: 0.44 against 0.70 in Axiom Data Science's study of drifting vessels.",
        span=(0.3, 1.0),
        needs="touches_may_not_breach",
        ge=0,
        le=1,
    )
    rock_share: float = parameter(
        0.5,
        "Groundings on rock",
        "assumed",
        "Their share of those that the mean chance of a breach rests on.",
        span=(0.25, 0.75),
        needs="touches_may_not_breach",
        ge=0.01,
        le=1,
    )
    seabed_reach_nmi: float = parameter(
        0.25,
        "Reach of a mapped bottom",
        "assumed",
        "Further from any, the bottom is unknown.",
        unit="nmi",
        span=(0.1, 0.5),
        needs="touches_may_not_breach",
        ge=0,
        le=5,
    )
    record: SpillRecord = SpillRecord()
    """The port's own."""
    angle_spread_deg: float = parameter(
        0.0,
        "Spread of a collision's angle",
        "published",
        "Its standard deviation about the difference of the courses, since ships put the helm over.",
        unit="°",
        span=(15, 45),
        refined=30.0,
        needs="angle_spread_deg",
        ge=0,
        le=90,
    )
    glancing_share: float = parameter(
        0.5,
        "Blow against a structure",
        "assumed",
        "The share of a powered ship's speed that goes into its side. The rest glances off, or is met by the bow.",
        ge=0,
        le=1,
    )
    breach_energy_mj: float = parameter(
        33.0,
        "Energy to breach",
        "assumed",
        "In proportion to the displacement under 10,000 t.",
        unit="MJ",
        span=(15, 66),
        ge=0,
        le=200,
    )
    reference_collision_kn: float = parameter(
        7.0,
        "Reference collision speed",
        "assumed",
        "A square blow by an equal ship at this speed does IMO's side damage.",
        unit="kn",
        span=(5, 10),
        ge=1,
        le=25,
    )
    reference_grounding_kn: float = parameter(
        10.0,
        "Reference grounding speed",
        "assumed",
        "A grounding at this speed does IMO's bottom damage.",
        unit="kn",
        span=(7, 13),
        ge=1,
        le=25,
    )
    pounding_kn: float = parameter(
        3.0, "Least speed adrift", "assumed", "It stands for pounding.", unit="kn", span=(1.5, 5), ge=0, le=15
    )
    allision_kn: float = parameter(
        2.0, "Greatest allision speed", "assumed", "Against a dock.", unit="kn", span=(1, 4), ge=0, le=25
    )
    added_mass_striking: float = parameter(
        0.1, "Added mass, striking", "assumed", "As a share of the displacement.", span=(0.03, 0.2), ge=0, le=2
    )
    added_mass_struck: float = parameter(
        0.4, "Added mass, struck", "assumed", "As a share of the displacement.", span=(0.3, 0.85), ge=0, le=2
    )

    @property
    def breach_beliefs(self) -> dict[str, Beta]:
        """The chance of a breach, after the port's record, for each line of accidents in which it is not certain."""
        record, worth = self.record, self.breach_observations
        lines = {
            "groundings": (self.breach_aground, worth, record.groundings, record.grounding_spills),
            "allisions": (self.breach_at_berth, worth, record.allisions, record.allision_spills),
        }
        return {
            line: breach_belief(*own, record.spills_per_breach)
            for line, own in lines.items()
            if self.touches_may_not_breach
        }


def collision_angles_deg(courses_deg: Floats, settings: OutflowSettings) -> Floats:
    """Give equally likely angles of each collision, from 0 to 180 degrees, with a row for each."""
    if not settings.angle_spread_deg:
        return courses_deg[None]
    turns = np.array([NormalDist().inv_cdf((index + 0.5) / _ANGLES) for index in range(_ANGLES)])
    # So few quantiles fall short of the whole spread, on which the energy depends.
    turns *= settings.angle_spread_deg / turns.std()
    return np.asarray(np.abs((courses_deg + turns[:, None] + 180) % 360 - 180))


def struck_probability(
    length_m: tuple[Floats, Floats], beam_m: tuple[Floats, Floats], speed_kn: tuple[Floats, Floats], angle_deg: Floats
) -> Floats:
    """Give the chance that the first of two vessels is the one struck (Oil 14 to 17).

    It is T1 / (T1 + T2), with T1 = (L1 + w2 / sin φ) / v1. Both times are multiplied by v1 v2 sin φ, which bounds them
    for parallel courses and stopped ships.
    """
    sine, creep_kn = np.sin(np.radians(angle_deg)), 1e-9
    first = (length_m[0] * sine + beam_m[1]) * (speed_kn[1] + creep_kn)
    second = (length_m[1] * sine + beam_m[0]) * (speed_kn[0] + creep_kn)
    probability: Floats = first / (first + second)
    return probability


def kinetic_energy_mj(mass_t: Floats, speed_kn: Floats | float) -> Floats:
    energy: Floats = 0.5e-3 * mass_t * (speed_kn * METRES_PER_SECOND_PER_KN) ** 2
    return energy


def _reduced_mass_t(struck_t: Floats, striking_t: Floats, settings: OutflowSettings) -> Floats:
    struck, striking = (struck_t * (1 + settings.added_mass_struck), striking_t * (1 + settings.added_mass_striking))
    reduced: Floats = struck * striking / (struck + striking)
    return reduced


def _side_severity(energy_mj: Floats, struck_t: Floats, settings: OutflowSettings) -> Floats:
    """Give sqrt((E - E0) / (Er - E0)), where E0 breaches the hull and Er does the standard damage; 0 below E0."""
    breach_mj = settings.breach_energy_mj * np.minimum(struck_t / _SMALL_SHIP_T, 1)
    reference_mj = kinetic_energy_mj(_reduced_mass_t(struck_t, struck_t, settings), settings.reference_collision_kn)
    # Chosen values can put Er below E0 for a small ship.
    beyond_breach_mj = np.maximum(reference_mj - breach_mj, 0.01 * reference_mj)
    severity: Floats = np.sqrt(np.maximum(energy_mj - breach_mj, 0) / beyond_breach_mj)
    return severity


def collision_severity(
    struck_t: Floats, striking_t: Floats, striking_kn: Floats, angle_deg: Floats, settings: OutflowSettings
) -> Floats:
    across_kn = striking_kn * np.sin(np.radians(angle_deg))
    return _side_severity(
        kinetic_energy_mj(_reduced_mass_t(struck_t, striking_t, settings), across_kn), struck_t, settings
    )


def allision_severity(ship_t: Floats, speed_kn: Floats, settings: OutflowSettings) -> Floats:
    """Give the severity of striking a berth."""
    return strike_severity(ship_t, np.minimum(speed_kn, settings.allision_kn), settings)


def strike_severity(ship_t: Floats, across_kn: Floats, settings: OutflowSettings) -> Floats:
    """Give the severity of striking a structure. It does not yield, so the reduced mass is the ship's own."""
    return _side_severity(kinetic_energy_mj(ship_t * (1 + settings.added_mass_struck), across_kn), ship_t, settings)


def grounding_severity(speed_kn: Floats, adrift: bool, settings: OutflowSettings) -> Floats:
    severity: Floats = (
        np.maximum(speed_kn, settings.pounding_kn if adrift else 0) / settings.reference_grounding_kn
    ) ** 2
    return severity
