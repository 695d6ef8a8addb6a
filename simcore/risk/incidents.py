"""The failures that start an accident, and how often they happen (App D 4.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pydantic import Field

from simcore.arrays import Floats, Indices
from simcore.counting.scenarios import ACCIDENTS, MODELS_OF, Accident
from simcore.parameters import Settings, parameter

FAILURE_TYPES = ("propulsion", "steering", "nav_aid")
INCIDENTS = (*FAILURE_TYPES, "human_error", "nearby_vessel")
INCIDENT_LABELS = ("Propulsion", "Steering", "Navigational aid", "Human error", "Nearby vessel")
PROPULSION, STEERING, NAV_AID, HUMAN_ERROR, NEARBY_VESSEL = range(5)
MECHANICAL = (PROPULSION, STEERING, NAV_AID)
CAUSES: dict[Accident, tuple[int, ...]] = {
    "collision": (*MECHANICAL, HUMAN_ERROR, NEARBY_VESSEL),
    "drift_grounding": (PROPULSION, STEERING),
    "powered_grounding": (NAV_AID, HUMAN_ERROR, NEARBY_VESSEL),
    "allision": (*MECHANICAL, HUMAN_ERROR, NEARBY_VESSEL),
}
MODELS = ("tanker", "tug")
# The mean of Jeffreys' posterior: an empty record does not prove that there is no risk.
COUNT_FOR_NONE = 0.5


class Cause(NamedTuple):
    """A causal chain: an incident, the model by which it becomes an accident, and that accident's type."""

    accident: Accident
    model: Accident
    incident: int


CHAINS = [Cause(own, model, incident) for own in ACCIDENTS for model in MODELS_OF[own] for incident in CAUSES[model]]


class IncidentRecord(Settings):
    """The mechanical failures of one kind of vessel in the calibration fleet."""

    years: float = Field(gt=0)
    propulsion: float = Field(ge=0)
    steering: float = Field(ge=0)
    nav_aid: float = Field(ge=0)
    minutes_per_year: float = Field(0.0, ge=0)
    """The vessels' time under way. If it is 0, it is taken from the replay."""

    @property
    def failures(self) -> Floats:
        return np.array([count or COUNT_FOR_NONE for count in (self.propulsion, self.steering, self.nav_aid)])

    def per_year(self, human_to_mechanical: float) -> Floats:
        """Give the incidents a year: the three kinds of failure, and then human errors.

        Human errors go unreported, so they are taken as a multiple of the failures.
        """
        mechanical = self.failures / self.years
        return np.append(mechanical, human_to_mechanical * mechanical.sum())


class IncidentSettings(Settings):
    """The incidents of the calibration fleet. The defaults are Cherry Point's record (App D Table D-15)."""

    tanker: IncidentRecord = IncidentRecord(years=11, propulsion=31, steering=11, nav_aid=10, minutes_per_year=271_526)
    tug: IncidentRecord = IncidentRecord(years=7.5, propulsion=3, steering=2, nav_aid=2, minutes_per_year=172_087)
    human_to_mechanical: float = parameter(
        3.0,
        "Human : mechanical",
        "published",
        "Human errors for each mechanical failure, among incidents and among accidents.",
        span=(1.0, 9.0),
        ge=0.01,
        le=100,
    )
    accidents_with_cause: float = parameter(
        4.0,
        "Accidents behind that ratio",
        "published",
        "The more there are, the better the ratio is known. It bears on the intervals alone.",
        ge=1,
        le=1e6,
    )
    nearby_vessel_per_minute: float = parameter(
        5.374e-5,
        "Nearby vessel failures",
        "published",
        "Of any kind, on a vessel being met.",
        unit="a minute",
        span=(2.7e-5, 1.07e-4),
        ge=0,
        le=0.01,
    )


@dataclass(frozen=True, eq=False)
class Rates:
    """The incident rates of each group of vessels: tankers and tugs, or the classes of ferry."""

    groups: tuple[str, ...]
    per_minute: Floats
    """The incidents a minute, with a row for each group and a column for each incident."""
    fleet_minutes_per_year: Floats
    """The time that the calibration fleet's vessels of each group are under way in the replay."""
    records: tuple[IncidentRecord, ...]
    is_human_pooled: bool = False
    """Whether human errors follow the failures of the whole fleet, rather than those of their own group."""


@dataclass(frozen=True)
class RateGroups:
    """Numbers the groups of vessels whose rates are drawn together: one for each row of `Rates` and judged service."""

    services: int
    """The number of services whose human error was judged, and one more for all other vessels."""

    def of(self, row: Indices, service: Indices) -> Indices:
        return row * self.services + service

    def split(self, group: int) -> tuple[int, int]:
        """Give a group's row of `Rates` and its service."""
        return divmod(group, self.services)


def record_rates(
    record: IncidentRecord | None,
    stand_in: IncidentRecord,
    replayed_minutes_per_year: float,
    settings: IncidentSettings,
) -> tuple[IncidentRecord, Floats]:
    """Give the record that serves one group of vessels, and the rate a minute of each incident by it.

    `stand_in` serves if the group has no record, or if its time under way is neither given nor found in the replay.
    """
    if record is None or not (record.minutes_per_year or replayed_minutes_per_year):
        record = stand_in
    own = record.per_year(settings.human_to_mechanical) / (record.minutes_per_year or replayed_minutes_per_year)
    return record, np.append(own, settings.nearby_vessel_per_minute)


def incident_rates(settings: IncidentSettings, replayed_minutes_per_year: Floats) -> Rates:
    """Work out the rates of tankers and of tugs, given the calibration fleet's minutes under way for each."""
    found = [
        record_rates(getattr(settings, name), getattr(IncidentSettings(), name), minutes, settings)
        for name, minutes in zip(MODELS, replayed_minutes_per_year, strict=True)
    ]
    records, rates = zip(*found, strict=True)
    return Rates(("Tankers", "Tugs, ATBs and ITBs"), np.array(rates), replayed_minutes_per_year, records)
