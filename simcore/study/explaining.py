"""One vessel at one instant: what it is, and why its risk is what it is."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.counting.counter import Counter, Snapshot
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.accidents import RECORD_OF
from simcore.risk.attributes import current_level, encounter_class
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import coefficients_with
from simcore.risk.damage import Spill
from simcore.risk.incidents import HUMAN_ERROR
from simcore.risk.likelihood import Likelihood, guard_attributes
from simcore.risk.outflow import Outflow, hulls_of, ship_of
from simcore.risk.scales import CURRENT_LEVELS, SCENARIO_LEVELS
from simcore.risk.ships import Ship, cargo_m3
from simcore.study.settings import Case, StudySettings
from simcore.traffic.transits import Traffic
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
class VesselAccount:
    name: str
    terminal: str
    modelled: bool
    anchored: bool
    ship: Ship
    cargo_m3: float
    speed_kn: float
    course_deg: float
    risk: VesselRisk | None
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
    ship = ship_of(traffic.transits, own, hulls_of(traffic, is_focus, settings.measures_of(case))[own])
    risk = None
    if counter.is_focus[transit]:
        is_own = snapshot.scenarios.moments["transit"] == transit
        moments = snapshot.scenarios.moments[is_own]
        encounters = snapshot.scenarios.encounters[is_own[snapshot.scenarios.encounters["moment"]]]
        moments["transit"], encounters["moment"], encounters["other"] = (
            own,
            0,
            np.searchsorted(present, encounters["other"]),
        )
        risk = _risk(counter, Scenarios(moments, encounters), traffic, is_focus, settings, case, calibration)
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


def _risk(
    counter: Counter,
    scenarios: Scenarios,
    traffic: Traffic,
    is_focus: Array,
    settings: StudySettings,
    case: Case,
    calibration: Calibration | None,
) -> VesselRisk:
    measures, moment = settings.measures_of(case), scenarios.moments[0]
    likelihood = Likelihood(
        scenarios,
        traffic,
        is_focus,
        counter.waterway.geography,
        settings.scales,
        coefficients_with(settings.coefficients),
    )
    precautions = likelihood.precautions(measures)
    guard, situations = int(precautions.guard[0]), likelihood.situations
    coefficients = likelihood.coefficients[situations.model[situations.of_moment[0]]]
    attributes = {
        name: values[situations.of_moment[0]] for name, values in situations.attributes.items()
    } | guard_attributes(guard)
    score = coefficients.score(attributes)[HUMAN_ERROR, 0]
    causes = [
        (words, float(np.exp(score - coefficients.score({**attributes, name: 0.0})[HUMAN_ERROR, 0])))
        for name, words in _in_words(likelihood, guard, settings).items()
    ]
    per_hour = {
        accident: 60
        * float(
            likelihood.per_minute(
                accident, precautions, calibration.rates, calibration.fits[RECORD_OF[accident]].constants
            ).sum()
        )
        for accident in ACCIDENTS
        if calibration
    }
    grounds = len(likelihood.rows["powered_grounding"].moment) > 0
    return VesselRisk(
        escorts=guard // 2 if "escorts" in coefficients.terms else None,
        tethered=bool(guard % 2),
        docking=bool(moment["docking"]),
        over_land=bool(moment["over_land"]),
        straight_h=float(moment["straight_h"]),
        drift_h=float(moment["drift_h"]),
        causes=sorted((cause for cause in causes if cause[1] >= 1.05), key=lambda cause: -cause[1]),
        per_hour=per_hour,
        grounding_spill=Outflow(scenarios, traffic, is_focus, settings.outflow).own_spill(
            "powered_grounding", 0, measures
        )
        if grounds
        else None,
    )


def _in_words(likelihood: Likelihood, guard: int, settings: StudySettings) -> dict[str, str]:
    moments, encounters = likelihood.scenarios.moments, likelihood.scenarios.encounters
    moment, geography, transits = moments[0], likelihood.geography, likelihood.traffic.transits
    words = {
        "location": geography.zone_names[geography.zone_of_cell[moment["cell"]]],
        "direction": "Outbound",
        "cargo": "Laden" if transits["laden"][moment["transit"]] else "An empty barge",
        "hookup": "Barge hook-up",
        "escorts": "Only one escort" if guard else "No escort",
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
