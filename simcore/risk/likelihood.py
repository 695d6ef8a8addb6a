"""The incidents of each scenario, and their chance of becoming an accident."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from simcore.arrays import Floats, Indices, Mask
from simcore.counting.scenarios import ACCIDENTS, MODELS_OF, Accident, Scenarios
from simcore.risk.accidents import (
    PUBLISHED_CONSTANTS,
    REFINED_CONSTANTS,
    Constants,
    collision_probability,
    shore_probability,
)
from simcore.risk.adrift import AdriftSettings, Chain
from simcore.risk.attributes import MODEL_OF_TYPE, Situations, situations_of
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import (
    CAUSES,
    INCIDENTS,
    MODELS,
    NEARBY_VESSEL,
    IncidentSettings,
    Rates,
    incident_rates,
)
from simcore.risk.precautions import Escorting, Precautions, precautions_of
from simcore.risk.scales import Scales
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.waterway.waterway import Geography

ALL_ROWS = slice(None)


@dataclass(frozen=True)
class ScoreColumns:
    """Numbers the columns of a table of scores, which has one for each variant of each situation."""

    situations: int

    def of(self, variant: Indices, situation: Indices) -> Indices:
        return variant * np.int64(self.situations) + situation

    def split(self, column: Indices) -> tuple[Indices, Indices]:
        """Give the variant and the situation of each column."""
        return np.divmod(column, self.situations)


@dataclass(frozen=True, eq=False)
class Term:
    """One incident in some scenarios of one accident type. Each array has one entry for each of `rows`."""

    incident: int
    rows: Indices | slice
    """The scenarios in which this incident can happen."""
    rate: Floats
    """The incidents a minute."""
    score: Floats
    """The experts' score: b'X for collisions, and b'(1 - X) for the other accidents."""
    time_to_shore_h: Floats | None
    """Collisions have no time to shore."""
    score_column: Indices = field(default_factory=lambda: np.empty(0, int))
    """The column of `Likelihood.scores` that holds each scenario's situation and variant."""
    model: Accident = "collision"
    """The accident type whose constants it takes. That is its own, except for a strike on a structure."""

    def probability(self, p0: float, t_q_h: float | None) -> Floats:
        """Give the chance, in each scenario, that the incident becomes an accident."""
        if self.time_to_shore_h is None or t_q_h is None:
            return collision_probability(p0, self.score)
        return shore_probability(p0, self.score, self.time_to_shore_h, t_q_h)

    def accidents(self, constants: Constants) -> Floats:
        """Give the accidents in each scenario, over the time that `rate` is for."""
        return self.rate * self.probability(constants.p0(self.incident), constants.t_q_h)


@dataclass(frozen=True, eq=False)
class ScenarioRows:
    """The scenarios of one accident type. Each array has one entry for each scenario."""

    moment: Indices
    situation: Indices
    time_to_shore_h: Floats | None
    is_nearby: Mask
    """Marks the scenarios in which the failure of a nearby vessel counts."""
    model: Indices | None = None
    """The place in `MODELS_OF` of the model that scores each; None if it is the type's own for all."""

    def part(self, only: Indices | slice) -> "ScenarioRows":
        hours = None if self.time_to_shore_h is None else self.time_to_shore_h[only]
        model = None if self.model is None else self.model[only]
        return ScenarioRows(self.moment[only], self.situation[only], hours, self.is_nearby[only], model)


class Likelihood:
    """Scores scenarios, and keeps all that the likelihood measures leave unchanged, so that toggling one is quick.

    A measure changes a situation into one of its variants. Here a variant is a way of being escorted.
    """

    variants = Escorting.VARIANTS

    def __init__(
        self,
        scenarios: Scenarios,
        traffic: Traffic,
        is_focus: Mask,
        geography: Geography,
        scales: Scales,
        coefficients: tuple[Coefficients, ...],
    ) -> None:
        self.scenarios, self.traffic, self.geography = scenarios, traffic, geography
        self.is_focus, self.coefficients = is_focus, coefficients
        self.situations = self._situations(scales)
        self.score_columns = ScoreColumns(len(self.situations.model))
        self.rows = {accident: self._rows(accident) for accident in ACCIDENTS}
        self.escorts_tows = scales.escorts_for_tows
        self.chain: Chain | None = None

    def with_adrift(self, settings: AdriftSettings) -> Self:
        """This likelihood with the chain of chances for drifts, if the settings ask for it. All else is shared."""
        if not settings.chain:
            return self
        _ = self._shortfalls
        chained = copy(self)
        chained.chain = Chain(self.scenarios.moments, self.traffic.transits, settings)
        return chained

    def with_best(self, attribute: str) -> Self:
        """This likelihood with one attribute of every situation at its best level."""
        better = copy(self)
        best = self.situations.attributes | {attribute: np.zeros(len(self.situations.model))}
        better.situations = replace(self.situations, attributes=best)
        for scored in ("scores", "_shortfalls"):
            vars(better).pop(scored, None)
        return better

    @property
    def borrowed(self) -> dict[str, Constants]:
        """The constants to use without a record, for each line of the record that this kind of study calibrates."""
        return REFINED_CONSTANTS if self.chain else PUBLISHED_CONSTANTS

    @property
    def models(self) -> tuple[Coefficients, ...]:
        """The sets of coefficients by which this kind of study is scored."""
        return self.coefficients[: len(MODELS)]

    @property
    def groups(self) -> Indices:
        """For each situation, the group of vessels whose rates are drawn together in the uncertainty analysis."""
        return self.situations.rate_group

    def _situations(self, scales: Scales) -> Situations:
        return situations_of(self.scenarios, self.traffic.transits, self.geography, scales)

    def varied(self, attributes: dict[str, Floats], variant: Indices | int) -> dict[str, Floats]:
        """Give the attributes of some situations as a variant changes them."""
        return attributes | Escorting.of_variant(variant).attributes

    def rates(self, settings: IncidentSettings, in_fleet: Mask, minutes_per_year: float) -> Rates:
        """Work out the incident rates, given a mask of the moments of the calibration fleet."""
        model = MODEL_OF_TYPE[self.traffic.transits["type"]][self.scenarios.column("transit")[in_fleet]]
        return incident_rates(settings, np.bincount(model, minlength=len(MODELS)) * minutes_per_year)

    def _rows(self, accident: Accident) -> ScenarioRows:
        moment, situations = self.scenarios.moments_of(accident), self.situations
        if accident == "collision":
            # The other focus vessel's own incidents are counted from its side.
            other_counts_itself = (self.is_focus & ~self.traffic.transits["anchored"])[
                self.scenarios.encounters["other"]
            ]
            situation, hours, nearby = situations.of_encounter, None, ~other_counts_itself
        else:
            situation, nearby = situations.of_moment[moment], situations.has_encounter[moment]
            hours = self.scenarios.hours_of(accident).astype(float)
        models = self.scenarios.models_of(accident)
        return ScenarioRows(moment, situation, hours, nearby, models if models.any() else None)

    @cached_property
    def scores(self) -> Floats:
        """The experts' score b'X, with a row for each incident and the columns of `score_columns`."""
        situations = self.situations
        scores = np.zeros((len(INCIDENTS), self.variants, len(situations.model)))
        for model in range(len(self.coefficients)):
            own = np.flatnonzero(situations.model == model)
            attributes = {name: values[own] for name, values in situations.attributes.items()}
            for variant in range(self.variants) if len(own) else ():
                scores[:, variant, own] = self.score(model, self.varied(attributes, variant))
        return scores.reshape(len(INCIDENTS), -1)

    def score(self, model: int, attributes: dict[str, Floats]) -> Floats:
        """Give b'X by one model. An escorted tow borrows what the escort would take off a tanker's score."""
        score, tanker = self.coefficients[model].score(attributes), self.coefficients[MODELS.index("tanker")]
        if model == MODELS.index("tug") and self.escorts_tows and np.min(attributes["escorts"]) < 1:
            score += tanker.score(attributes) - tanker.score(attributes | Escorting.of_variant(0).attributes)
        return score

    @cached_property
    def _shortfalls(self) -> Floats:
        """How far each score lies below the worst possible, b'(1 - X), laid out like `scores`."""
        worst = np.array([coefficients.worst for coefficients in self.coefficients])[self.situations.model]
        return np.asarray(np.tile(worst.T, self.variants) - self.scores)

    def precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        places = self.scenarios.column("transit"), self.scenarios.column("cell")
        moments = self.scenarios.moments
        return precautions_of(moments, self.traffic, self.geography, measures, places, self.chain, self.escorts_tows)

    def terms(
        self, accident: Accident, precautions: Precautions, rates: Floats, only: Indices | slice = ALL_ROWS
    ) -> Iterator[Term]:
        """Yield a term for each incident that can cause this accident.

        `rates` are incidents a minute, by group of vessels and incident. `only` picks some of the accident's scenarios,
        and a term's `rows` are then positions among those picked.
        """
        rows = self.rows[accident].part(only)
        columns = self.score_columns.of(precautions.escorting.variant.take(rows.moment), rows.situation)
        scores, hours = self.scores if rows.time_to_shore_h is None else self._shortfalls, rows.time_to_shore_h
        group = self.situations.rate_group.take(rows.situation)
        for place, model in enumerate(MODELS_OF[accident] if rows.model is not None else (accident,)):
            is_own = True if rows.model is None else rows.model == place
            for incident in CAUSES[model]:
                is_chosen = is_own & rows.is_nearby if incident == NEARBY_VESSEL else is_own
                chosen = ALL_ROWS if is_chosen is True else np.flatnonzero(is_chosen)
                column, moment = columns[chosen], rows.moment[chosen]
                rate = (rates[:, incident] * self.scenarios.share_of(model)).take(group[chosen])
                own_hours = None if hours is None else hours[chosen]
                if incident in precautions.rate_factor:
                    rate *= precautions.rate_factor[incident][moment]
                if model == "drift_grounding" and precautions.not_rescued is not None:
                    rate *= precautions.not_rescued[moment]
                if model == "drift_grounding" and self.chain:
                    # The chain takes the place of all of Oil (11) but P0, which is what is left of it at no time.
                    rate, own_hours = rate * self.chain.unaided[moment], np.zeros(len(rate))
                yield Term(incident, chosen, rate, scores[incident].take(column), own_hours, column, model)

    def per_minute(
        self,
        accident: Accident,
        precautions: Precautions,
        rates: Floats,
        constants_for: Callable[[Accident], Constants],
        only: Indices | slice = ALL_ROWS,
    ) -> Floats:
        """Give the accidents a minute in each scenario: the sum over incidents of rate times probability."""
        total = np.zeros(len(self.rows[accident].moment[only]))
        for term in self.terms(accident, precautions, rates, only):
            total[term.rows] += term.accidents(constants_for(term.model))
        return total
