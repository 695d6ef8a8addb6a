"""The failures that start an accident, and how often they happen (App D 4.2)."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from simcore.arrays import Array
from simcore.counting.scenarios import Accident
from simcore.parameters import Settings, parameter

INCIDENTS = ("propulsion", "steering", "nav_aid", "human_error", "nearby_vessel")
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


class IncidentRecord(Settings):
    """The mechanical failures of one kind of vessel in the calibration fleet."""

    years: float = Field(gt=0)
    propulsion: float = Field(ge=0)
    steering: float = Field(ge=0)
    nav_aid: float = Field(ge=0)
    minutes_per_year: float = Field(0.0, ge=0)
    """Their time under way. With 0 it is taken from the replay."""

    @property
    def failures(self) -> Array:
        return np.array([count or COUNT_FOR_NONE for count in (self.propulsion, self.steering, self.nav_aid)])

    def per_year(self, human_to_mechanical: float) -> Array:
        """Human errors go unreported, so they are taken as a multiple of the mechanical failures."""
        mechanical = self.failures / self.years
        return np.append(mechanical, human_to_mechanical * mechanical.sum())


class IncidentSettings(Settings):
    """The defaults are Cherry Point's record (App D Table D-15)."""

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
    """By group of vessels: tankers and tugs, or the classes of ferry."""

    groups: tuple[str, ...]
    per_minute: Array
    """By group and incident."""
    fleet_minutes_per_year: Array
    records: tuple[IncidentRecord, ...]
    is_human_pooled: bool = False
    """Whether human errors follow the failures of the whole fleet, rather than those of their own group."""


def incident_rates(settings: IncidentSettings, replayed_minutes_per_year: Array) -> Rates:
    """Given the calibration fleet's minutes by model."""
    rates, records = np.full((len(MODELS), len(INCIDENTS)), settings.nearby_vessel_per_minute), []
    for model, name in enumerate(MODELS):
        record: IncidentRecord = getattr(settings, name)
        if not record.minutes_per_year and not replayed_minutes_per_year[model]:
            record = getattr(IncidentSettings(), name)
        minutes = record.minutes_per_year or replayed_minutes_per_year[model]
        rates[model, :NEARBY_VESSEL] = record.per_year(settings.human_to_mechanical) / minutes
        records.append(record)
    return Rates(("Tankers", "Tugs, ATBs and ITBs"), rates, replayed_minutes_per_year, tuple(records))
