"""Who is struck, and how hard (Oil 5)."""

from typing import Literal

import numpy as np

from simcore.arrays import Floats
from simcore.parameters import Settings, parameter
from simcore.units import METRES_PER_SECOND_PER_KN

_SMALL_SHIP_T = 10_000


class OutflowSettings(Settings):
    grounding: Literal["total", "hydrostatic"] = parameter(
        "total", "Loss in a grounding", "published", "A breached tank loses all, or down to hydrostatic balance."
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


def _energy_mj(mass_t: Floats, speed_kn: Floats | float) -> Floats:
    energy: Floats = 0.5e-3 * mass_t * (speed_kn * METRES_PER_SECOND_PER_KN) ** 2
    return energy


def _reduced_mass_t(struck_t: Floats, striking_t: Floats, settings: OutflowSettings) -> Floats:
    struck, striking = (struck_t * (1 + settings.added_mass_struck), striking_t * (1 + settings.added_mass_striking))
    reduced: Floats = struck * striking / (struck + striking)
    return reduced


def _side_severity(energy_mj: Floats, struck_t: Floats, settings: OutflowSettings) -> Floats:
    """Give sqrt((E - E0) / (Er - E0)), where E0 breaches the hull and Er does the standard damage; 0 below E0."""
    breach_mj = settings.breach_energy_mj * np.minimum(struck_t / _SMALL_SHIP_T, 1)
    reference_mj = _energy_mj(_reduced_mass_t(struck_t, struck_t, settings), settings.reference_collision_kn)
    # Chosen values can put Er below E0 for a small ship.
    beyond_breach_mj = np.maximum(reference_mj - breach_mj, 0.01 * reference_mj)
    severity: Floats = np.sqrt(np.maximum(energy_mj - breach_mj, 0) / beyond_breach_mj)
    return severity


def collision_severity(
    struck_t: Floats, striking_t: Floats, striking_kn: Floats, angle_deg: Floats, settings: OutflowSettings
) -> Floats:
    across_kn = striking_kn * np.sin(np.radians(angle_deg))
    return _side_severity(_energy_mj(_reduced_mass_t(struck_t, striking_t, settings), across_kn), struck_t, settings)


def allision_severity(ship_t: Floats, speed_kn: Floats, settings: OutflowSettings) -> Floats:
    """Give the severity of striking a berth. The structure does not yield, so the reduced mass is the ship's own."""
    energy_mj = _energy_mj(ship_t * (1 + settings.added_mass_struck), np.minimum(speed_kn, settings.allision_kn))
    return _side_severity(energy_mj, ship_t, settings)


def grounding_severity(speed_kn: Floats, adrift: bool, settings: OutflowSettings) -> Floats:
    severity: Floats = (
        np.maximum(speed_kn, settings.pounding_kn if adrift else 0) / settings.reference_grounding_kn
    ) ** 2
    return severity
