"""How many accidents a year a fleet has, and how well that is known: by its record, by geometry, or by both."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, get_args

import numpy as np
from pydantic import Field

from simcore.arrays import Floats
from simcore.conjugate import Gamma
from simcore.parameters import Settings, parameter
from simcore.risk.incidents import COUNT_FOR_NONE
from simcore.traffic.transits import Fleet

Source = Literal["record", "geometric", "borrowed"]
Line = Literal["collisions", "groundings", "allisions"]
LINES: tuple[Line, ...] = get_args(Line)
# So many accidents speak for themselves, however short the record.
_MANY = 10


class AccidentRecord(Settings):
    """The accidents that a fleet has had in so many years."""

    years: float = Field(gt=0)
    collisions: float = Field(ge=0)
    groundings: float = Field(ge=0)
    allisions: float = Field(ge=0)
    fleet: Fleet = Fleet()
    """The focus vessels whose record this is."""
    unrecorded: tuple[Line, ...] = ()
    """The lines whose 0 means that nobody counted them."""

    def count(self, line: str) -> float | None:
        """The accidents of one line, such as "groundings"; None if they were not recorded."""
        count: float = getattr(self, line)
        return None if line in self.unrecorded and not count else count

    def per_year(self, line: str) -> float:
        """Give the accidents a year of one line of the record. None counts as half of one."""
        count: float = getattr(self, line) or COUNT_FOR_NONE
        return count / self.years


class CalibrationSettings(Settings):
    from_geometry: bool = parameter(
        False,
        "Level from geometry",
        "published",
        "Without a record the geometric estimate sets the level of collisions and groundings. A short one updates it.",
        refined=True,
    )
    level_factor: float = parameter(
        10.0,
        "Doubt about that level",
        "assumed",
        "The truth is taken to lie within this factor of it, nine times in ten.",
        needs="from_geometry",
        ge=1.5,
        le=1000,
    )
    long_record_years: float = parameter(
        10.0,
        "A long record",
        "assumed",
        f"One of so many years, or of {_MANY} accidents of a kind, sets the level by itself.",
        unit="years",
        needs="from_geometry",
        ge=0,
        le=1000,
    )
    t_q_factor: float = parameter(
        0.0,
        "Range of t_q",
        "published",
        "t_q stays within this factor of its borrowed value, and P0 meets the rest of the record. 0 sets no limit.",
        refined=2.0,
        ge=0,
        le=1000,
    )

    def is_long(self, record: AccidentRecord | None, line: str) -> bool:
        """Whether a line of the record sets the level by itself."""
        if record is None or (count := record.count(line)) is None:
            return False
        return not self.from_geometry or record.years >= self.long_record_years or count >= _MANY


@dataclass(frozen=True)
class CountedLevel:
    """A level that rests on so many accidents alone."""

    count: float

    def relative(self, share: Floats) -> Floats:
        """Quantiles, as multiples of the point estimate. Jeffreys' extra half gives the intervals their coverage."""
        return Gamma(self.count + COUNT_FOR_NONE, self.count or COUNT_FOR_NONE).quantile(share)


@dataclass(frozen=True)
class UpdatedLevel:
    """A lognormal belief about the level, updated by so many accidents in so many years, which may be none."""

    prior_per_year: float
    factor: float
    count: float = 0.0
    years: float = 0.0

    def _quantile(self, share: Floats) -> Floats:
        log_sd, middle = math.log(self.factor) / NormalDist().inv_cdf(0.95), math.log(self.prior_per_year)
        recorded = math.log((self.count + 1) / self.years) if self.years else middle
        log = np.linspace(min(middle, recorded) - 7 * log_sd, max(middle, recorded) + 7 * log_sd, 8001)
        density = -(((log - middle) / log_sd) ** 2) / 2 + self.count * log - self.years * np.exp(log)
        mass = np.exp(density - density.max())
        return np.asarray(np.exp(np.interp(share, (np.cumsum(mass) - mass / 2) / mass.sum(), log)))

    @property
    def per_year(self) -> float:
        """The median."""
        return float(self._quantile(np.array([0.5]))[0]) if self.years else self.prior_per_year

    def relative(self, share: Floats) -> Floats:
        """Quantiles, as multiples of the median."""
        return self._quantile(share) / self.per_year


Level = CountedLevel | UpdatedLevel
