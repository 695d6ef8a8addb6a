"""One vessel at one instant: what it is, and why its risk is what it is."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.counting.counter import Counter, Snapshot
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.attributes import current_level, encounter_class
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import JUDGED_MODELS, Coefficients
from simcore.risk.damage import Spill
from simcore.risk.ferry_likelihood import FerryLikelihood, interaction_class
from simcore.risk.hulls import hulls_of
from simcore.risk.incidents import HUMAN_ERROR
from simcore.risk.likelihood import Likelihood
from simcore.risk.outflow import Outflow
from simcore.risk.precautions import Precautions
from simcore.risk.scales import CURRENT_LEVELS, SCENARIO_LEVELS
from simcore.risk.ships import Ship, cargo_m3
from simcore.study.settings import Case, StudySettings
from simcore.traffic.vessels import TYPES, type_mask


@dataclass(frozen=True)
class VesselRisk:
    escorts: int | None
    """None for a tug, whose model has no escort term."""
    tethered: bool
    docking: bool
    over_land: bool
    straight_h: float
    drift_h: float
    causes: list[tuple[str, float]]
    """How many times likelier each condition makes a collision after a human error than its best level would."""
    per_hour: dict[Accident, float]
    """The chance of each accident in an hour like this minute; empty before calibration."""
    grounding_spill: Spill | None


@dataclass(frozen=True)
class FerryRisk:
    route: str
    ferry_class: str
    interactions: list[tuple[str, str]]
    """The first and the second vessel: what each is, and how it comes."""
    causes: list[tuple[str, float]]
    per_hour: dict[Accident, float]


@dataclass(frozen=True)
class VesselAccount:
    name: str
    terminal: str
    modelled: bool
    anchored: bool
    ship: Ship
    cargo_m3: float
    speed_kn: float
    course_deg: float
    risk: VesselRisk | FerryRisk | None
    """None unless it is a focus vessel under way."""


def account_of(
    counter: Counter,
    snapshot: Snapshot,
    transit: int,
    settings: StudySettings,
    case: Case,
    calibration: Calibration | None,
) -> VesselAccount | None:
    """None if the vessel is not in the snapshot."""
    present = snapshot.states["transit"].astype(np.int64)
    if transit not in present:
        return None
    own = int(np.searchsorted(present, transit))
    traffic, state = counter.traffic.take(present), snapshot.states[own]
    record, is_focus = traffic.transits[own], type_mask(settings.focus)[traffic.transits["type"]]
    ship = hulls_of(traffic, is_focus, settings.measures_of(case)).ship(traffic.transits, own)
    risk: VesselRisk | FerryRisk | None = None
    if counter.is_focus[transit]:
        is_own = snapshot.scenarios.moments["transit"] == transit
        moments = snapshot.scenarios.moments[is_own]
        alone = counter.with_full_fan(Scenarios(moments, snapshot.scenarios.encounters[:0]))
        encounters, seconds = (
            met[is_own[met["moment"]]] for met in (snapshot.scenarios.encounters, snapshot.scenarios.seconds)
        )
        moments["transit"] = own
        for met in (encounters, seconds):
            met["moment"], met["other"] = 0, np.where(met["other"] < 0, -1, np.searchsorted(present, met["other"]))
        scenarios = Scenarios(moments, encounters, seconds, alone.fan, alone.rays)
        likelihood = settings.likelihood(scenarios, traffic, counter.waterway.geography)
        if isinstance(likelihood, FerryLikelihood):
            risk = _ferry_risk(likelihood, settings, case, calibration)
        else:
            risk = _risk(likelihood, settings, case, calibration)
    return VesselAccount(
        name=traffic.labels[record["name"]],
        terminal=traffic.labels[record["terminal"]],
        modelled=bool(record["modelled"]),
        anchored=bool(record["anchored"]),
        ship=ship,
        cargo_m3=cargo_m3(ship),
        speed_kn=float(np.hypot(state["east_kn"], state["north_kn"])),
        course_deg=float(np.degrees(np.arctan2(*snapshot.headings[own])) % 360),
        risk=risk,
    )


def _causes(coefficients: Coefficients, attributes: dict[str, Any], words: dict[str, str]) -> list[tuple[str, float]]:
    score = coefficients.score(attributes)[HUMAN_ERROR, 0]
    causes = [
        (text, float(np.exp(score - coefficients.score({**attributes, name: 0.0})[HUMAN_ERROR, 0])))
        for name, text in words.items()
    ]
    return sorted((cause for cause in causes if cause[1] >= 1.05), key=lambda cause: -cause[1])


def _per_hour(
    likelihood: Likelihood, precautions: Precautions, calibration: Calibration | None
) -> dict[Accident, float]:
    return {
        accident: 60
        * float(
            likelihood.per_minute(accident, precautions, calibration.rates, calibration.constants_for(accident)).sum()
        )
        for accident in ACCIDENTS
        if calibration
    }


def _risk(likelihood: Likelihood, settings: StudySettings, case: Case, calibration: Calibration | None) -> VesselRisk:
    measures, scenarios, situations = settings.measures_of(case), likelihood.scenarios, likelihood.situations
    precautions, moment, situation = likelihood.precautions(measures), scenarios.moments[0], situations.of_moment[0]
    escorting, coefficients = precautions.escorting, likelihood.coefficients[situations.model[situation]]
    escorts = int(escorting.escorts[0])
    attributes = {name: values[situation] for name, values in situations.attributes.items()} | escorting.attributes
    spill = None
    if len(likelihood.rows["powered_grounding"].moment):
        outflow = Outflow(scenarios, likelihood.traffic, likelihood.is_focus, settings.outflow)
        spill = outflow.own_spill("powered_grounding", 0, measures)
    return VesselRisk(
        escorts=escorts if "escorts" in coefficients.terms else None,
        tethered=bool(escorting.tethered[0]),
        docking=bool(moment["docking"]),
        over_land=bool(moment["over_land"]),
        straight_h=float(moment["straight_h"]),
        drift_h=float(moment["drift_h"]),
        causes=_causes(coefficients, attributes, _in_words(likelihood, escorts, settings)),
        per_hour=_per_hour(likelihood, precautions, calibration),
        grounding_spill=spill,
    )


def _ferry_risk(
    likelihood: FerryLikelihood, settings: StudySettings, case: Case, calibration: Calibration | None
) -> FerryRisk:
    scenarios, transits, services = likelihood.scenarios, likelihood.traffic.transits, likelihood.services
    moment = scenarios.moments[0]
    words = {
        "ferry": "Its route and class",
        "visibility": "Fog",
        "wind_direction": "Wind abeam",
        "wind_speed": f"Wind of {moment['wind_kn']:.0f} kn",
    }
    interactions = []
    for order, met in enumerate((scenarios.encounters, scenarios.seconds), 1):
        if len(met) and met["other"][0] >= 0:
            kind, distance = TYPES[transits["type"][met["other"][0]]].label, f"{met['distance_nmi'][0]:.1f} nmi"
            scenario = SCENARIO_LEVELS[
                interaction_class(scenarios.moments["transit"], met, transits, settings.scales)[0]
            ]
            interactions.append((kind, f"{scenario}, {distance}"))
            which = ("First", "Second")[order - 1]
            told = {"vessel_type": kind.lower(), "scenario": scenario, "proximity": f"only {distance} off"}
            words |= {f"{name}_{order}": f"{which}: {text}" for name, text in told.items()}
    attributes = {name: values[:1] for name, values in likelihood.situations.attributes.items()}
    service = services.of_transit[moment["transit"]]
    return FerryRisk(
        services.routes[service],
        likelihood.settings.class_names[services.classes[service]],
        interactions,
        _causes(likelihood.coefficients[JUDGED_MODELS.index("ferry")], attributes, words) if interactions else [],
        _per_hour(likelihood, likelihood.precautions(settings.measures_of(case)), calibration),
    )


def _in_words(likelihood: Likelihood, escorts: int, settings: StudySettings) -> dict[str, str]:
    moments, encounters = likelihood.scenarios.moments, likelihood.scenarios.encounters
    moment, geography, transits = moments[0], likelihood.geography, likelihood.traffic.transits
    words = {
        "location": geography.zone_names[geography.zone_of_cell[moment["cell"]]],
        "direction": "Outbound",
        "cargo": "Laden" if transits["laden"][moment["transit"]] else "An empty barge",
        "hookup": "Barge hook-up",
        "escorts": "Only one escort" if escorts else "No escort",
        "tethering": "Not tethered",
        "visibility": "Fog",
        "wind_direction": "Wind abeam",
        "wind_speed": f"Wind of {moment['wind_kn']:.0f} kn",
        "current": f"Current of {moment['current_kn']:.1f} kn",
        "current_direction": f"Current {CURRENT_LEVELS[current_level(moments, settings.scales)[0]]}",
    }
    if len(encounters):
        nearest = encounters["distance_nmi"].argmin()
        words["vessel_type"] = f"Nearby: {TYPES[transits['type'][encounters['other'][nearest]]].label.lower()}"
        words["scenario"] = SCENARIO_LEVELS[encounter_class(encounters, settings.scales)[nearest]].capitalize()
        words["proximity"] = f"Only {encounters['distance_nmi'][nearest]:.1f} nmi apart"
    return words
