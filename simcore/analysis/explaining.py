"""One vessel at one instant: what it is, and why its risk is what it is."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from simcore.counting.counter import Counter, Snapshot
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.attributes import current_level, encounter_class
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import JUDGED_MODELS, Coefficients
from simcore.risk.damage import Spill
from simcore.risk.ferry_likelihood import FerryLikelihood, interaction_class
from simcore.risk.hulls import hulls_of
from simcore.risk.incidents import HUMAN_ERROR, MODELS
from simcore.risk.likelihood import Likelihood
from simcore.risk.outflow import Outflow
from simcore.risk.precautions import MOST_ESCORTS, Escorting, Precautions
from simcore.risk.rescue import RescueTug, hours_to_reach
from simcore.risk.scales import CURRENT_LEVELS, SCENARIO_LEVELS
from simcore.risk.ships import Ship, cargo_m3
from simcore.study.settings import AnyMeasure, Case, StudySettings
from simcore.traffic.vessels import TYPES, draught_m, type_mask

_LEAST_FACTOR = 1.05


class Help(NamedTuple):
    """One runner in the race against the shore."""

    name: str
    hours: float
    """From the failure until it acts: infinite if it cannot, and NaN for a repair, which may come at any time."""
    success: float
    """The chance that it saves the ship, if nothing else has."""


@dataclass(frozen=True)
class VesselRisk:
    escorts: int | None
    """None for a tug, if its model has no escort term."""
    tethered: bool
    docking: bool
    over_land: bool
    straight_h: float
    drift_h: float
    causes: dict[Accident, list[tuple[str, float]]]
    """How many times likelier each condition makes each accident than its best level would. Each is found by scoring
    the moment again, so it is empty before calibration."""
    per_hour: dict[Accident, float]
    """The chance of each accident in an hour like this minute; empty before calibration."""
    grounding_spill: Spill | None
    race: list[Help]
    """Empty unless the drift ends, and the study uses the chain of chances."""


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
    draught_m: float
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
            risk = _risk(likelihood.with_adrift(settings.adrift), settings, case, calibration)
    return VesselAccount(
        name=traffic.labels[record["name"]],
        terminal=traffic.labels[record["terminal"]],
        modelled=bool(record["modelled"]),
        anchored=bool(record["anchored"]),
        ship=ship,
        cargo_m3=cargo_m3(ship),
        draught_m=float(draught_m(traffic.transits)[own]),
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
    return sorted((cause for cause in causes if cause[1] >= _LEAST_FACTOR), key=lambda cause: -cause[1])


def _per_hour(
    likelihood: Likelihood,
    precautions: Precautions,
    calibration: Calibration | None,
    accidents: Iterable[Accident] = ACCIDENTS,
) -> dict[Accident, float]:
    return {
        accident: 60
        * float(likelihood.per_minute(accident, precautions, calibration.rates, calibration.constants_for).sum())
        for accident in accidents
        if calibration
    }


def _factors(
    likelihood: Likelihood, precautions: Precautions, calibration: Calibration, settings: StudySettings
) -> dict[Accident, list[tuple[str, float]]]:
    """Score the moment again with each condition at its best, one at a time."""
    escorting, chain = precautions.escorting, likelihood.chain
    words = _in_words(likelihood, int(escorting.escorts[0]), settings)
    trials = {
        text: (likelihood.with_best(name), precautions)
        for name, text in words.items()
        if name in likelihood.situations.attributes
    }
    if likelihood.escorts_tows or likelihood.situations.model[0] == MODELS.index("tanker"):
        # A tether needs an escort, so without one it is no condition of its own.
        better = {"escorts": Escorting.uniform(1, MOST_ESCORTS, bool(escorting.tethered[0]))}
        better |= {"tethering": Escorting(escorting.escorts, escorting.escorts > 0)}
        for name, other in better.items():
            unsaved = precautions.not_rescued
            if chain and unsaved is not None:
                now, then = (
                    chain.not_held_by(each.escorts[chain.rows], each.tethered[chain.rows])
                    for each in (escorting, other)
                )
                unsaved = unsaved * chain.of_moments(then / np.maximum(now, 1e-300))
            trials[words[name]] = likelihood, replace(precautions, escorting=other, not_rescued=unsaved)
    now_per_hour = _per_hour(likelihood, precautions, calibration)
    causes: dict[Accident, list[tuple[str, float]]] = {
        accident: [] for accident, chance in now_per_hour.items() if chance
    }
    for text, (trial, its_precautions) in trials.items():
        for accident, chance in _per_hour(trial, its_precautions, calibration, causes).items():
            if chance and (factor := now_per_hour[accident] / chance) >= _LEAST_FACTOR:
                causes[accident].append((text, factor))
    return {accident: sorted(own, key=lambda cause: -cause[1]) for accident, own in causes.items()}


def _race(likelihood: Likelihood, precautions: Precautions, measures: tuple[AnyMeasure, ...]) -> list[Help]:
    chain, escorting, moments = likelihood.chain, precautions.escorting, likelihood.scenarios.moments
    if chain is None or not len(chain.rows):
        return []
    settings, hours = chain.settings, float(chain.hours[0])
    race = [
        Help("Repair", math.nan, 1 - float(chain.not_repaired[0])),
        Help(
            "Anchor",
            settings.let_go_minutes / 60 if chain.anchor_tried[0] else math.inf,
            1 - float(chain.not_anchored[0]),
        ),
    ]
    if escorting.escorts[0]:
        minutes = settings.tethered_minutes if escorting.tethered[0] else settings.untethered_minutes
        race.append(
            Help("Escort", minutes / 60, 1 - float(chain.not_held_by(escorting.escorts, escorting.tethered)[0]))
        )
    race.append(Help("Passing tug", float(chain.free_tug_h[0]), 1 - float(chain.no_free_tug[0])))
    for tug in (measure for measure in measures if isinstance(measure, RescueTug)):
        if tug.vessels.members(likelihood.traffic)[moments["transit"][0]]:
            needed_h = hours_to_reach(tug, moments, likelihood.geography)
            race.append(Help(tug.name, needed_h, (needed_h < hours) * float(chain.hold[0]) * tug.success_percent / 100))
    return race


def _risk(likelihood: Likelihood, settings: StudySettings, case: Case, calibration: Calibration | None) -> VesselRisk:
    measures, scenarios, situations = settings.measures_of(case), likelihood.scenarios, likelihood.situations
    precautions, moment = likelihood.precautions(measures), scenarios.moments[0]
    is_escortable = likelihood.escorts_tows or situations.model[0] == MODELS.index("tanker")
    spill = None
    if len(likelihood.rows["powered_grounding"].moment):
        outflow = Outflow(scenarios, likelihood.traffic, likelihood.is_focus, settings.outflow)
        spill = outflow.own_spill("powered_grounding", 0, measures)
    return VesselRisk(
        escorts=int(precautions.escorting.escorts[0]) if is_escortable else None,
        tethered=bool(precautions.escorting.tethered[0]),
        docking=bool(moment["docking"]),
        over_land=bool(moment["over_land"]),
        straight_h=float(moment["straight_h"]),
        drift_h=float(moment["drift_h"]),
        causes=_factors(likelihood, precautions, calibration, settings) if calibration else {},
        per_hour=_per_hour(likelihood, precautions, calibration),
        grounding_spill=spill,
        race=_race(likelihood, precautions, measures),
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
