"""A ferry's incidents and their chance of becoming a collision (Truth eqs. 1 and 2)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from simcore.arrays import Array
from simcore.counting.scenarios import Accident, Scenarios
from simcore.risk.accidents import Constants
from simcore.risk.attributes import Levels, Situations, encounter_class, packed, unpacked, weather_levels
from simcore.risk.coefficients import JUDGED_MODELS, Coefficients
from simcore.risk.ferries import FerrySettings, services_of
from simcore.risk.incidents import HUMAN_ERROR, INCIDENTS, MECHANICAL, IncidentSettings, Rates
from simcore.risk.likelihood import ALL_ROWS, Likelihood, Precautions, Term
from simcore.risk.measures import Separation
from simcore.risk.scales import MEETING, OVERTAKING, Scales
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import CLASS_OF_TYPE
from simcore.waterway.waterway import Geography

_MODEL = JUDGED_MODELS.index("ferry")
_WEATHER = ("fog", "wind_kn", "wind_off_course_deg")


def interaction_class(own: Array, encounters: Array, transits: Array, scales: Scales) -> Array:
    """Two ferries of one route keep to their sides, so they meet or overtake, however the route bends."""
    route = transits["route"]
    is_same_route = (route[own] > 0) & (route[own] == route[encounters["other"]])
    in_lane = np.where(encounters["course_difference_deg"] < 90, OVERTAKING, MEETING)
    return np.where(is_same_route, in_lane, encounter_class(encounters, scales))


class FerryLikelihood(Likelihood):
    """A variant has bit 0 set if the first vessel is kept a mile off, and bit 1 if the second is."""

    variants = 4

    def __init__(
        self,
        scenarios: Scenarios,
        traffic: Traffic,
        is_focus: Array,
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
    def groups(self) -> Array:
        """The class, and within it the service if its human error was judged. Classes without a record are one."""
        judged, records = (
            self.services.judged[self.service_of_situation],
            [*(c.failures for c in self.settings.classes), None],
        )
        like = np.array([index if own else records.index(None) for index, own in enumerate(records)])
        return np.asarray(like[self.situations.rate_group] * (1 + len(self.settings.human_error)) + judged)

    @cached_property
    def _own(self) -> Array:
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

    def varied(self, attributes: dict[str, Array], variant: Array | int) -> dict[str, Array]:
        return attributes | {
            f"proximity_{n + 1}": attributes[f"proximity_{n + 1}"] * (1 - (variant >> n & 1)) for n in (0, 1)
        }

    def rates(self, settings: IncidentSettings, in_fleet: Array, minutes_per_year: float) -> Rates:
        """Human errors are a multiple of the fleet's mechanical failures, shared out as the experts judge."""
        services, names = self.services, self.settings.class_names
        service = services.of_transit[self.scenarios.moments["transit"][in_fleet]]
        by_service = np.bincount(service, minlength=len(services.names)) * minutes_per_year
        minutes = np.bincount(services.classes, by_service, len(names))
        per_minute, records = np.full((len(names), len(INCIDENTS)), settings.nearby_vessel_per_minute), []
        published = IncidentSettings().tanker
        for index, own in enumerate([*(each.failures for each in self.settings.classes), None]):
            record = own if own and (own.minutes_per_year or minutes[index]) else published
            per_minute[index, :HUMAN_ERROR] = record.per_year(0)[:-1] / (record.minutes_per_year or minutes[index])
            records.append(record)
        failures = per_minute[:, MECHANICAL].sum(axis=1)
        weighted = by_service @ services.human_error
        per_weight = minutes @ failures / weighted if weighted else failures.mean()
        per_minute[:, HUMAN_ERROR] = settings.human_to_mechanical * per_weight
        return Rates(tuple(names), per_minute, minutes, tuple(records), is_human_pooled=True)

    def precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        """Where separations overlap, the greater share holds."""
        scenarios = self.scenarios
        variant, share = np.zeros(len(self._own), np.uint8), np.zeros(len(self._own))
        for measure in measures:
            if isinstance(measure, Separation):
                members = measure.vessels.members(self.traffic) & self.is_focus
                is_there = self.geography.cells(measure.area)[scenarios.moments["cell"]][scenarios.encounters["moment"]]
                for bit, encounters in enumerate((scenarios.encounters, scenarios.seconds)):
                    # Separation is mutual: it holds too for the ferry that meets a member.
                    applies = (
                        is_there & (encounters["other"] >= 0) & (members[self._own] | members[encounters["other"]])
                    )
                    variant[applies] |= 1 << bit
                    share[applies] = np.maximum(share[applies], measure.share_percent / 100)
        rate_factor = super().precautions(measures).rate_factor
        return Precautions(np.zeros(len(scenarios.moments), np.uint8), rate_factor, (variant, share))

    def terms(
        self, accident: Accident, precautions: Precautions, rates: Array, only: Array | slice = ALL_ROWS
    ) -> Iterator[Term]:
        if accident != "collision":
            return
        assert precautions.separated
        variant, share = (values[only] for values in precautions.separated)
        for term in super().terms(accident, precautions, rates, only):
            rate = term.rate
            if term.incident == HUMAN_ERROR:
                rate = rate * self.services.human_error[self.service_of_situation][term.situation]
            moved = np.flatnonzero(share[term.rows])
            if len(moved):
                rows = moved if isinstance(term.rows, slice) else term.rows[moved]
                situation = term.situation[moved] + variant[rows].astype(np.int64) * len(self.situations.model)
                yield Term(
                    term.incident,
                    rows,
                    rate[moved] * share[rows],
                    self.scores[term.incident][situation],
                    None,
                    situation,
                )
                rate = rate * (1 - share[term.rows])
            yield Term(term.incident, term.rows, rate, term.score, None, term.situation)
