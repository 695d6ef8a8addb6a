"""How often a spill exceeds each size."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.risk.outflow import Outflow
from simcore.risk.result import Result
from simcore.traffic.measures import Measure
from simcore.units import OIL_UNITS

HORIZONS_YEARS = (10, 25)


@dataclass(frozen=True, eq=False)
class Exceedance:
    """A falling staircase: spills over `sizes[i]` come `per_year[i]` times a year, and so up to the next size."""

    sizes: Floats
    """The sizes at which the staircase falls, from 0 to the largest spill."""
    per_year: Floats

    def over(self, size: Floats | float) -> Floats:
        per_year: Floats = self.per_year[np.searchsorted(self.sizes, size, side="right") - 1]
        return per_year

    @property
    def integral(self) -> float:
        """The mean outflow a year."""
        return float(np.diff(self.sizes) @ self.per_year[:-1])


@dataclass(frozen=True, eq=False)
class SpillSizes:
    """Every outflow that one case's accidents can have."""

    result: Result
    outflow_m3: Floats
    """Each outcome has a row: its persistent oil, and then its non-persistent oil."""
    per_year: Floats
    """How often a year each outcome (columns) comes in each zone (rows)."""

    @property
    def zone_names(self) -> list[str]:
        return self.result.replay.geography.zone_names

    def exceedance(self, zone: int | None = None, oil_unit: str = "m³") -> Exceedance:
        per_year = self.per_year.sum(axis=0) if zone is None else self.per_year[zone]
        occurs = per_year > 0
        sizes, size = np.unique(np.r_[0, self.outflow_m3[occurs] @ OIL_UNITS[oil_unit]], return_inverse=True)
        at_size = np.bincount(size[1:], per_year[occurs], len(sizes))
        return Exceedance(sizes, np.r_[np.cumsum(at_size[:0:-1])[::-1], 0])


def chance_within(per_year: Floats | float, years: float) -> Floats:
    """Give the chance of at least one spill in so many years, if spills come independently at a steady rate."""
    return np.asarray(-np.expm1(-per_year * years))


def spill_sizes_of(result: Result, outflow: Outflow, measures: tuple[Measure, ...]) -> SpillSizes:
    geography = result.replay.geography
    zones = len(geography.zone_names)
    zones_of = {
        accident: [geography.zone_of_cell[cells] for cells in shared]
        for accident, shared in result.replay.cells_of.items()
    }
    parts = [(np.zeros((0, 2)), np.zeros((zones, 0))), *outflow.outcomes(measures, result.frequency, zones_of, zones)]
    return SpillSizes(result, np.vstack([m3 for m3, _ in parts]), np.hstack([per_year for _, per_year in parts]))
