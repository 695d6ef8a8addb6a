"""The stretch of time that a study covers."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np

from simcore.arrays import Array
from simcore.units import MINUTES_PER_DAY, MINUTES_PER_YEAR
from simcore.waterway.time_zones import time_zone


def known_timezone(name: str) -> str:
    time_zone(name)
    return name


@dataclass(frozen=True)
class Period:
    start: datetime
    minutes: int
    timezone: str = "UTC"
    gaps: tuple[tuple[float, float], ...] = ()
    """Minutes without data, which are not quiet water."""

    @property
    def observed_minutes(self) -> float:
        return self.minutes - sum(min(end, self.minutes) - min(start, self.minutes) for start, end in self.gaps)

    @property
    def years(self) -> float:
        return self.observed_minutes / MINUTES_PER_YEAR

    def first(self, minutes: int) -> "Period":
        return replace(self, minutes=min(minutes, self.minutes))

    def utc(self, minute: float) -> datetime:
        return self.start.astimezone(UTC) + timedelta(minutes=float(minute))

    def local(self, minute: float) -> datetime:
        return self.utc(minute).astimezone(time_zone(self.timezone))

    def minute_of(self, moment: datetime) -> float:
        return (moment.timestamp() - self.start.timestamp()) / 60

    def local_hours(self, first_day: int, days: int) -> tuple[Array, Array]:
        """The local month (0 to 11) and time of day (hours) at which each hour of those days begins."""
        hours = range(first_day * MINUTES_PER_DAY, (first_day + days) * MINUTES_PER_DAY, 60)
        moments = [self.local(minute) for minute in hours]
        return np.array([m.month - 1 for m in moments]), np.array([m.hour + m.minute / 60 for m in moments])
