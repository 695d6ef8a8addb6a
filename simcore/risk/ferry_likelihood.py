"""A ferry's incidents and their chance of becoming a collision (Truth eqs. 1 and 2)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records
from simcore.counting.scenarios import Accident, Scenarios
from simcore.risk.accidents import Constants
from simcore.risk.attributes import Levels, Situations, encounter_class, packed, unpacked, weather_levels
from simcore.risk.coefficients import JUDGED_MODELS, Coefficients
from simcore.risk.ferries import FerrySettings, services_of
from simcore.risk.incidents import HUMAN_ERROR, MECHANICAL, IncidentSettings, RateGroups, Rates, record_rates
from simcore.risk.likelihood import ALL_ROWS, Likelihood, Term
from simcore.risk.measures import Separation
from simcore.risk.precautions import Escorting, KeptApart, Precautions
from simcore.risk.scales import MEETING, OVERTAKING, Scales
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import CLASS_OF_TYPE
from simcore.waterway.waterway import Geography

_MODEL = JUDGED_MODELS.index("ferry")
_WEATHER = ("fog", "wind_kn", "wind_off_course_deg")


def interaction_class(own: Indices, encounters: Records, transits: Records, scales: Scales) -> Indices:
    """Classify each encounter as an index into `SCENARIO_LEVELS`, given the ferry's own transit in each.

    Two ferries of one route keep to their sides, so they meet or overtake, however the route bends.
    """
    route = transits["route"]
    is_same_route = (route[own] > 0) & (route[own] == route[encounters["other"]])
    in_lane = np.where(encounters["course_difference_deg"] < 90, OVERTAKING, MEETING)
    return np.where(is_same_route, in_lane, encounter_class(encounters, scales))


class FerryLikelihood(Likelihood):
    """Scores a ferry study. Here a situation's variant says which of the two vessels met are kept a mile off."""

    variants = KeptApart.VARIANTS

    def __init__(
        self,
        scenarios: Scenarios,
        traffic: Traffic,
        is_focus: Mask,
        geography: Geography,
        scales: Scales,
        coefficients: tuple[Coefficients, ...],
        settings: FerrySettings,
    ) -> None:
        self.settings, self.services = settings, services_of(traffic, is_focus, settings)
        super().__init__(scenarios, traffic, is_focus, geography, scales, coefficients)

    @property
    def borrowed(self) -> dict[str, Constants]:
        return {"collisions": Constants(self.settings.p0_mechanical, self.settings.p0_human)}

    @property
    def models(self) -> tuple[Coefficients, ...]:
        return (self.coefficients[_MODEL],)

    @property
    def groups(self) -> Indices:
        """For each situation, the group by class and judged service. Classes without a record count as one."""
        records = [*(each.failures for each in self.settings.classes), None]
        record_of_class = np.array([index if own else records.index(None) for index, own in enumerate(records)])
        judged = self.services.judged[self.service_of_situation]
        return RateGroups(1 + len(self.settings.human_error)).of(record_of_class[self.situations.rate_group], judged)

    @cached_property
    def _own(self) -> Indices:
        """The ferry's own transit in each encounter."""
        return np.asarray(self.scenarios.moments["transit"][self.scenarios.encounters["moment"]])

    def _situations(self, scales: Scales) -> Situations:
        scenarios, transits, services = self.scenarios, self.traffic.transits, self.services
        levels: Levels = {"service": (services.of_transit[self._own], tuple(range(max(len(services.names), 1))))}
        for order, encounters in enumerate((scenarios.encounters, scenarios.seconds), 1):
            # Level 0 of these is "no vessel".
            exists, other = encounters["other"] >= 0, encounters["other"]
            scenario = interaction_class(self._own, encounters, transits, scales)
            levels |= {
                f"vessel_type_{order}": (
                    exists * (1 + CLASS_OF_TYPE[transits["type"]])[other],
                    (0, *scales.vessel_type),
                ),
                f"scenario_{order}": (exists * (1 + scenario), (0, *scales.scenario)),
                f"proximity_{order}": (encounters["distance_nmi"] < scales.close_nmi, (0, 1)),
            }
        weather = {name: scenarios.moments[name][scenarios.encounters["moment"]] for name in _WEATHER}
        levels |= weather_levels(weather, scales)
        keys, situation = np.unique(packed(np.zeros(len(self._own), np.int64), levels), return_inverse=True)
        attributes = unpacked(keys, levels)
        self.service_of_situation = attributes.pop("service").astype(np.int64)
        attributes["ferry"] = services.attribute[self.service_of_situation]
        none = np.zeros(0, np.int64)
        model = np.full(len(keys), _MODEL)
        return Situations(model, services.classes[self.service_of_situation], attributes, none, situation, none > 0)

    def varied(self, attributes: dict[str, Floats], variant: Indices | int) -> dict[str, Floats]:
        apart = KeptApart.of_variant(variant)
        return attributes | {
            "proximity_1": attributes["proximity_1"] * ~apart.first,
            "proximity_2": attributes["proximity_2"] * ~apart.second,
        }

    def rates(self, settings: IncidentSettings, in_fleet: Mask, minutes_per_year: float) -> Rates:
        """Work out each class's rates.

        Human errors are a multiple of the whole fleet's mechanical failures, shared out as the experts judge.
        """
        services, names = self.services, self.settings.class_names
        service = services.of_transit[self.scenarios.moments["transit"][in_fleet]]
        by_service = np.bincount(service, minlength=len(services.names)) * minutes_per_year
        minutes = np.bincount(services.classes, by_service, len(names)).astype(float)
        own_records, published = [*(each.failures for each in self.settings.classes), None], IncidentSettings().tanker
        found = [
            record_rates(own, published, sailed, settings) for own, sailed in zip(own_records, minutes, strict=True)
        ]
        records, per_minute = [record for record, _ in found], np.array([rates for _, rates in found])
        failures = per_minute[:, MECHANICAL].sum(axis=1)
        weighted = by_service @ services.human_error
        per_weight = minutes @ failures / weighted if weighted else failures.mean()
        per_minute[:, HUMAN_ERROR] = settings.human_to_mechanical * per_weight
        return Rates(tuple(names), per_minute, minutes, tuple(records), is_human_pooled=True)

    def precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        """Apply the measures, separations among them. Where separations overlap, the greater share holds."""
        scenarios = self.scenarios
        apart, share = KeptApart(*np.zeros((2, len(self._own)), bool)), np.zeros(len(self._own))
        for measure in measures:
            if isinstance(measure, Separation):
                members = measure.vessels.members(self.traffic) & self.is_focus
                is_there = self.geography.cells(measure.area)[scenarios.moments["cell"]][scenarios.encounters["moment"]]
                for is_apart, encounters in ((apart.first, scenarios.encounters), (apart.second, scenarios.seconds)):
                    # Separation is mutual: it holds too for the ferry that meets a member.
                    applies = (
                        is_there & (encounters["other"] >= 0) & (members[self._own] | members[encounters["other"]])
                    )
                    is_apart[applies] = True
                    share[applies] = np.maximum(share[applies], measure.share_percent / 100)
        rate_factor = super().precautions(measures).rate_factor
        return Precautions(Escorting.uniform(len(scenarios.moments)), rate_factor, (apart, share))

    def terms(
        self, accident: Accident, precautions: Precautions, rates: Floats, only: Indices | slice = ALL_ROWS
    ) -> Iterator[Term]:
        if accident != "collision":
            return
        assert precautions.separated
        apart, shares = precautions.separated
        variant, share, situations = apart.variant[only], shares[only], self.rows[accident].situation[only]
        for term in super().terms(accident, precautions, rates, only):
            rate, situation = term.rate, situations[term.rows]
            if term.incident == HUMAN_ERROR:
                rate = rate * self.services.human_error[self.service_of_situation][situation]
            moved = np.flatnonzero(share[term.rows])
            if len(moved):
                rows = moved if isinstance(term.rows, slice) else term.rows[moved]
                column = self.score_columns.of(variant[rows], situation[moved])
                yield Term(
                    term.incident, rows, rate[moved] * share[rows], self.scores[term.incident][column], None, column
                )
                rate = rate * (1 - share[term.rows])
            yield replace(term, rate=rate)
