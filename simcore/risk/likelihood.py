"""Each scenario's incidents and their chance of becoming an accident."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.accidents import PUBLISHED_CONSTANTS, Constants, collision_probability, shore_probability
from simcore.risk.attributes import MODEL_OF_TYPE, Situations, situations_of
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import (
    CAUSES,
    HUMAN_ERROR,
    INCIDENTS,
    MECHANICAL,
    MODELS,
    NEARBY_VESSEL,
    IncidentSettings,
    Rates,
    incident_rates,
)
from simcore.risk.measures import Escorts, FewerFailures, FewerHumanErrors, ObservedEscorts, SafetyCode, Tethering
from simcore.risk.rescue import not_rescued
from simcore.risk.scales import Scales
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.waterway.waterway import Geography
from simcore.waterway.zones import Area

ALL_ROWS = slice(None)


def guard_attributes(guard: Any) -> dict[str, Any]:
    """A guard is `2 * escorts + tethered`."""
    return {"escorts": 1 - guard // 2 / 2, "tethering": 1.0 - guard % 2}


@dataclass(frozen=True, eq=False)
class Precautions:
    """What the likelihood measures do at each moment."""

    guard: Array
    rate_factor: dict[int, Array]
    """By incident, for those that a measure changes."""
    separated: tuple[Array, Array] | None = None
    """In a ferry study, by situation: the variant into which a share of it is moved, and that share."""
    not_rescued: Array | None = None
    """The factor on drift groundings, where there are rescue tugs."""

    def moments_unlike(self, other: "Precautions") -> Array:
        """Where the two may give different risks."""
        differ: Array = (self.guard != other.guard) | bool(self.separated)
        pairs = [
            (self.rate_factor.get(incident), other.rate_factor.get(incident)) for incident in range(len(INCIDENTS))
        ]
        for own, others in (*pairs, (self.not_rescued, other.not_rescued)):
            if own is not None or others is not None:
                differ |= (1 if own is None else own) != (1 if others is None else others)
        return differ


def _reductions_percent(measure: FewerHumanErrors | FewerFailures | SafetyCode) -> dict[int, float]:
    if isinstance(measure, SafetyCode):
        return {HUMAN_ERROR: measure.human_percent, **dict.fromkeys(MECHANICAL, measure.mechanical_percent)}
    incidents = (HUMAN_ERROR,) if isinstance(measure, FewerHumanErrors) else MECHANICAL
    return dict.fromkeys(incidents, measure.reduction_percent)


def precautions_of(
    moments: Array,
    traffic: Traffic,
    geography: Geography,
    measures: tuple[Measure, ...],
    places: tuple[Array, Array] | None = None,
) -> Precautions:
    """`places` are the moments' transits and cells, from a caller that keeps them at hand."""
    transit, cell = places or (moments["transit"].copy(), moments["cell"].copy())
    has_escort_term = MODEL_OF_TYPE[traffic.transits["type"]] == 0
    escorts, tethered = np.zeros(len(moments), np.uint8), np.zeros(len(moments), bool)
    rate_factor: dict[int, Array] = {}
    for measure in measures:
        if isinstance(measure, ObservedEscorts):
            np.maximum(escorts, np.minimum(moments["tugs_in_company"], 2) * has_escort_term[transit], out=escorts)
        if not isinstance(measure, Escorts | Tethering | FewerHumanErrors | FewerFailures | SafetyCode):
            continue
        vessels, cells = measure.vessels.members(traffic), geography.cells(measure.area)
        if isinstance(measure, Escorts):
            number = cells * np.uint8(measure.number)
            if measure.two_in_zones:
                number[cells & geography.cells(Area(zones=measure.two_in_zones))] = 2
            np.maximum(escorts, (vessels & has_escort_term).take(transit) * number.take(cell), out=escorts)
        elif isinstance(measure, Tethering):
            tethered |= vessels.take(transit) & cells.take(cell)
        else:
            applies = vessels.take(transit) & cells.take(cell)
            for incident, percent in _reductions_percent(measure).items():
                rate_factor[incident] = (1 - percent / 100 * applies) * rate_factor.get(incident, 1)
    guard = 2 * escorts + (tethered & (escorts > 0))
    return Precautions(guard, rate_factor, not_rescued=not_rescued(moments, traffic, geography, measures))


@dataclass(frozen=True, eq=False)
class Term:
    """One incident in the scenarios `rows` of one accident type."""

    incident: int
    rows: Array | slice
    rate: Array
    """Incidents a minute."""
    score: Array
    """b'X for collisions, b'(1 - X) otherwise."""
    time_to_shore_h: Array | None
    situation: Array = field(default_factory=lambda: np.empty(0, int))
    """`variant * situations + situation`."""

    def probability(self, p0: float, t_q_h: float | None) -> Array:
        if self.time_to_shore_h is None or t_q_h is None:
            return collision_probability(p0, self.score)
        return shore_probability(p0, self.score, self.time_to_shore_h, t_q_h)


@dataclass(frozen=True, eq=False)
class _Rows:
    moment: Array
    situation: Array
    time_to_shore_h: Array | None
    is_nearby: Array
    """Whether a nearby vessel's failure counts."""

    def part(self, only: Array | slice) -> "_Rows":
        hours = None if self.time_to_shore_h is None else self.time_to_shore_h[only]
        return _Rows(self.moment[only], self.situation[only], hours, self.is_nearby[only])


class Likelihood:
    """Holds all that the likelihood measures leave unchanged, so that toggling one is quick.

    They change a situation to one of its variants: here, its guard.
    """

    variants = 6

    def __init__(
        self,
        scenarios: Scenarios,
        traffic: Traffic,
        is_focus: Array,
        geography: Geography,
        scales: Scales,
        coefficients: tuple[Coefficients, ...],
    ) -> None:
        self.scenarios, self.traffic, self.geography = scenarios, traffic, geography
        self.is_focus, self.coefficients = is_focus, coefficients
        self.situations = self._situations(scales)
        self.rows = {accident: self._rows(accident) for accident in ACCIDENTS}

    @property
    def borrowed(self) -> dict[str, Constants]:
        """For each line of the record that is calibrated to: the constants to take without it."""
        return PUBLISHED_CONSTANTS

    @property
    def models(self) -> tuple[Coefficients, ...]:
        """Those that it scores by."""
        return self.coefficients[: len(MODELS)]

    @property
    def groups(self) -> Array:
        """By situation: the vessels whose rates are uncertain together."""
        return self.situations.rate_group

    def _situations(self, scales: Scales) -> Situations:
        return situations_of(self.scenarios, self.traffic.transits, self.geography, scales)

    def varied(self, attributes: dict[str, Array], variant: Array | int) -> dict[str, Array]:
        return attributes | guard_attributes(variant)

    def rates(self, settings: IncidentSettings, in_fleet: Array, minutes_per_year: float) -> Rates:
        """`in_fleet` marks the calibration fleet's moments."""
        model = MODEL_OF_TYPE[self.traffic.transits["type"]][self.scenarios.column("transit")[in_fleet]]
        return incident_rates(settings, np.bincount(model, minlength=len(MODELS)) * minutes_per_year)

    def _rows(self, accident: Accident) -> _Rows:
        moment, situations = self.scenarios.moments_of(accident), self.situations
        if accident == "collision":
            # The other focus vessel's own incidents are counted from its side.
            other_counts_itself = (self.is_focus & ~self.traffic.transits["anchored"])[
                self.scenarios.encounters["other"]
            ]
            situation, hours, nearby = situations.of_encounter, None, ~other_counts_itself
        else:
            column = "drift_h" if accident == "drift_grounding" else "straight_h"
            situation, nearby = situations.of_moment[moment], situations.has_encounter[moment]
            hours = self.scenarios.column(column)[moment].astype(float)
        return _Rows(moment, situation, hours, nearby)

    @cached_property
    def scores(self) -> Array:
        """b'X by incident, then by `variant * situations + situation`."""
        situations = self.situations
        scores = np.zeros((len(INCIDENTS), self.variants, len(situations.model)))
        for model, coefficients in enumerate(self.coefficients):
            own = np.flatnonzero(situations.model == model)
            attributes = {name: values[own] for name, values in situations.attributes.items()}
            for variant in range(self.variants) if len(own) else ():
                scores[:, variant, own] = coefficients.score(self.varied(attributes, variant))
        return scores.reshape(len(INCIDENTS), -1)

    @cached_property
    def _shortfalls(self) -> Array:
        """b'(1 - X), laid out as `scores`."""
        worst = np.array([coefficients.worst for coefficients in self.coefficients])[self.situations.model]
        return np.asarray(np.tile(worst.T, self.variants) - self.scores)

    def precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        places = self.scenarios.column("transit"), self.scenarios.column("cell")
        return precautions_of(self.scenarios.moments, self.traffic, self.geography, measures, places)

    def terms(
        self, accident: Accident, precautions: Precautions, rates: Array, only: Array | slice = ALL_ROWS
    ) -> Iterator[Term]:
        """Of the scenarios `only`, among which each term's rows are then numbered."""
        rows = self.rows[accident].part(only)
        index = precautions.guard.take(rows.moment) * np.int64(len(self.situations.model)) + rows.situation
        scores, hours = self.scores if rows.time_to_shore_h is None else self._shortfalls, rows.time_to_shore_h
        group = self.situations.rate_group.take(rows.situation)
        for incident in CAUSES[accident]:
            chosen = np.flatnonzero(rows.is_nearby) if incident == NEARBY_VESSEL else ALL_ROWS
            situation = index[chosen]
            rate = rates[:, incident].take(group[chosen])
            if incident in precautions.rate_factor:
                rate *= precautions.rate_factor[incident][rows.moment[chosen]]
            if accident == "drift_grounding" and precautions.not_rescued is not None:
                rate *= precautions.not_rescued[rows.moment[chosen]]
            score = scores[incident].take(situation)
            yield Term(incident, chosen, rate, score, None if hours is None else hours[chosen], situation)

    def per_minute(
        self,
        accident: Accident,
        precautions: Precautions,
        rates: Array,
        constants: Constants,
        only: Array | slice = ALL_ROWS,
    ) -> Array:
        """Accidents a minute in each scenario: the sum over incidents of rate times probability."""
        total = np.zeros(len(self.rows[accident].moment[only]))
        for term in self.terms(accident, precautions, rates, only):
            total[term.rows] += term.rate * term.probability(constants.p0(term.incident), constants.t_q_h)
        return total
