"""Yearly counts, and how they are to be fitted."""

from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.parameters import Settings, parameter

# The order of every array of counts, and of the rates λ12, λ23 and λ13.
KINDS = ("incident", "serious_incident", "accident")
KIND_LABELS = ("Incident", "Serious incident", "Accident")
INCIDENT, SERIOUS, ACCIDENT = range(3)
ASSUMED_FLEET, LARGEST_COUNT, FASTEST_RATE = 1000, 10**9, 1000
FIRST_YEAR, LAST_YEAR = 1900, 2100


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= ends[0] < ends[1] <= FASTEST_RATE:
        raise ValueError(f"give two rates from 0 to {FASTEST_RATE} a year, the lower one first")
    return ends


Range = Annotated[tuple[float, float], AfterValidator(_rising)]
Count = Annotated[int, Field(ge=0, le=LARGEST_COUNT)]
Row = tuple[int, ...]
"""A year and its three counts."""


class Occurrences(Settings):
    years: tuple[Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)], ...] = Field(min_length=1)
    incidents: tuple[Count, ...]
    serious_incidents: tuple[Count, ...]
    accidents: tuple[Count, ...]
    fleet: int | None = Field(None, ge=1, le=LARGEST_COUNT)
    """The vessels at risk in each year. Without it a number is assumed, and results say so."""
    prior_incident: Range | None = None
    """The ends of a uniform prior, in place of the observed range."""
    prior_serious_incident: Range | None = None
    prior_accident: Range | None = None
    span_years: float = parameter(
        5.0, "Time span", "published", "How far ahead the probabilities look.", unit="years", ge=0.1, le=100
    )
    level_percent: float = parameter(90.0, "Intervals", "assumed", "What the bands hold.", unit="%", ge=1, le=99.9)
    chains: int = parameter(4, "Chains", "assumed", "Each starts from another part of the prior.", ge=2, le=16)
    draws: int = parameter(10_000, "Draws", "assumed", "In each chain, after its warm-up.", ge=100, le=100_000)
    seed: int = parameter(1, "Seed", "assumed", "Another gives other draws.", ge=0, le=10**9)

    @model_validator(mode="after")
    def _one_count_a_year(self) -> Self:
        if {len(self.incidents), len(self.serious_incidents), len(self.accidents)} != {len(self.years)}:
            raise ValueError("incidents, serious_incidents and accidents need one count for each of the years")
        if twice := next((year for year in self.years if self.years.count(year) > 1), None):
            raise ValueError(f"the year {twice} is there twice; give it once")
        return self

    @property
    def rows(self) -> list[Row]:
        return list(zip(self.years, self.incidents, self.serious_incidents, self.accidents, strict=True))

    @property
    def vessels(self) -> int:
        return self.fleet or ASSUMED_FLEET

    def own_prior(self, kind: int) -> tuple[float, float] | None:
        return (self.prior_incident, self.prior_serious_incident, self.prior_accident)[kind]

    def outcomes(self) -> Array:
        """For each year, the vessels with each kind of occurrence, and last those with none."""
        counts = np.array(self.rows, float)[:, 1:]
        totals = counts.sum(axis=1)
        if totals.max() >= self.vessels:
            raise InputError(
                f"{self.years[totals.argmax()]} has {totals.max():,.0f} occurrences among {self.vessels:,} vessels at "
                "risk. The model allows a vessel one occurrence a year and needs some to have none, so give a fleet "
                f"of more than {totals.max():,.0f}. If vessels have several a year, count a smaller unit, such as "
                "voyages, as the fleet."
            )
        return np.column_stack([counts, self.vessels - totals])


def as_columns(rows: list[Row]) -> dict[str, tuple[int, ...]]:
    """The fields of `Occurrences` that hold these rows."""
    return dict(zip(("years", "incidents", "serious_incidents", "accidents"), zip(*rows, strict=True), strict=True))
