"""Each scenario's incidents and their chance of becoming an accident."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENTS, Accident, Scenarios
from simcore.risk.accidents import Constants, collision_probability, shore_probability
from simcore.risk.attributes import MODEL_OF_TYPE, situations_of
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import CAUSES, HUMAN_ERROR, INCIDENTS, MECHANICAL, NEARBY_VESSEL
from simcore.risk.measures import Escorts, FewerFailures, FewerHumanErrors, ObservedEscorts, Tethering
from simcore.risk.scales import Scales
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.waterway.waterway import Geography
from simcore.waterway.zones import Area

# A guard is `2 * escorts + tethered`.
_GUARDS = 6


def guard_attributes(guard: int) -> dict[str, float]:
    return {"escorts": 1 - guard // 2 / 2, "tethering": 1.0 - guard % 2}


@dataclass(frozen=True, eq=False)
class Precautions:
    """What the likelihood measures do at each moment."""

    guard: Array
    rate_factor: dict[int, Array]
    """By incident, for those that a measure changes."""


def precautions_of(
    moments: Array, traffic: Traffic, geography: Geography, measures: tuple[Measure, ...]
) -> Precautions:
    transit, cell = moments["transit"].copy(), moments["cell"].copy()
    has_escort_term = MODEL_OF_TYPE[traffic.transits["type"]] == 0
    escorts, tethered = np.zeros(len(moments), np.uint8), np.zeros(len(moments), bool)
    rate_factor: dict[int, Array] = {}
    for measure in measures:
        if isinstance(measure, ObservedEscorts):
            np.maximum(escorts, np.minimum(moments["tugs_in_company"], 2) * has_escort_term[transit], out=escorts)
        if not isinstance(measure, Escorts | Tethering | FewerHumanErrors | FewerFailures):
            continue
        vessels, cells = measure.vessels.members(traffic), geography.cells(measure.area)
        if isinstance(measure, Escorts):
            number = cells * np.uint8(measure.number)
            if measure.two_in_zones:
                number[cells & geography.cells(Area(zones=measure.two_in_zones))] = 2
            np.maximum(escorts, (vessels & has_escort_term)[transit] * number[cell], out=escorts)
        elif isinstance(measure, Tethering):
            tethered |= vessels[transit] & cells[cell]
        else:
            factor = 1 - measure.reduction_percent / 100 * (vessels[transit] & cells[cell])
            for incident in (HUMAN_ERROR,) if isinstance(measure, FewerHumanErrors) else MECHANICAL:
                rate_factor[incident] = factor * rate_factor.get(incident, 1)
    return Precautions(2 * escorts + (tethered & (escorts > 0)), rate_factor)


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

    def probability(self, p0: float, t_q_h: float | None) -> Array:
        if self.time_to_shore_h is None or t_q_h is None:
            return collision_probability(p0, self.score)
        return shore_probability(p0, self.score, self.time_to_shore_h, t_q_h)


@dataclass(frozen=True, eq=False)
class _Rows:
    moment: Array
    situation: Array
    model: Array
    time_to_shore_h: Array | None
    nearby: Array
    """The rows in which a nearby vessel's failure counts."""


class Likelihood:
    """Holds all that the likelihood measures leave unchanged, so that toggling one is quick."""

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
        self.situations = situations_of(scenarios, traffic.transits, geography, scales)
        self.rows = {accident: self._rows(accident) for accident in ACCIDENTS}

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
            hours = self.scenarios.moments[column][moment].astype(float)
        return _Rows(moment, situation, situations.model[situation].astype(np.uint8), hours, np.flatnonzero(nearby))

    @cached_property
    def _scores(self) -> Array:
        """b'X by incident, then by `guard * situations + situation`."""
        situations = self.situations
        scores = np.zeros((len(INCIDENTS), _GUARDS, len(situations.model)))
        for model, coefficients in enumerate(self.coefficients):
            own = np.flatnonzero(situations.model == model)
            attributes = {name: values[own] for name, values in situations.attributes.items()}
            for guard in range(_GUARDS if "escorts" in coefficients.terms else 1) if len(own) else ():
                scores[:, guard, own] = coefficients.score({**attributes, **guard_attributes(guard)})
        return scores.reshape(len(INCIDENTS), -1)

    def precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        return precautions_of(self.scenarios.moments, self.traffic, self.geography, measures)

    def terms(self, accident: Accident, precautions: Precautions, rates: Array) -> Iterator[Term]:
        rows = self.rows[accident]
        index = precautions.guard[rows.moment].astype(np.int64) * len(self.situations.model) + rows.situation
        worst = np.array([coefficients.worst for coefficients in self.coefficients])
        for incident in CAUSES[accident]:
            chosen = rows.nearby if incident == NEARBY_VESSEL else slice(None)
            model, score = rows.model[chosen], self._scores[incident].take(index[chosen])
            rate = rates[:, incident].take(model)
            if incident in precautions.rate_factor:
                rate *= precautions.rate_factor[incident][rows.moment[chosen]]
            if rows.time_to_shore_h is None:
                yield Term(incident, chosen, rate, score, None)
            else:
                yield Term(incident, chosen, rate, worst[:, incident].take(model) - score, rows.time_to_shore_h[chosen])

    def per_minute(self, accident: Accident, precautions: Precautions, rates: Array, constants: Constants) -> Array:
        """Accidents a minute in each scenario: the sum over incidents of rate times probability."""
        total = np.zeros(len(self.rows[accident].moment))
        for term in self.terms(accident, precautions, rates):
            total[term.rows] += term.rate * term.probability(constants.p0(term.incident), constants.t_q_h)
        return total
