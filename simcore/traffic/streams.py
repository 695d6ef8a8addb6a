"""Modelled traffic: streams of calls along routes, by timetable or at random."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.arrays import Array, join_records, take_records
from simcore.parameters import Settings
from simcore.traffic.routes import Passage, Pilotage, Route
from simcore.traffic.sailing import Log
from simcore.traffic.transits import TRANSIT, Traffic
from simcore.traffic.vessels import TYPE_INDEX, TypeKey, draught_m, usual_beam_m, usual_dwt
from simcore.units import MINUTES_PER_DAY, MINUTES_PER_YEAR
from simcore.waterway.period import Period

_SPEED_SCATTER = 0.07
_TIMETABLE_SPEED_SCATTER = 0.03
_LATENESS_MINUTES = 3.0
# Calls begin this long before the period, so that it does not open on empty water.
_LEAD_IN_DAYS = 7
Weight = Annotated[float, Field(ge=0)]
Length = Annotated[float, Field(ge=2, le=460)]


class Timetable(Settings):
    """Departures in local time, the same every day."""

    first_hour: float = Field(ge=0, le=24)
    last_hour: float = Field(ge=0, le=48)
    headway_minutes: float = Field(ge=1)

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not 0 <= self.last_hour - self.first_hour <= 24:
            raise ValueError("the last departure must follow the first within a day; write 25 for 1 in the morning")
        return self

    @property
    def minutes(self) -> Array:
        """After midnight. A day's last departure does not double the next day's first."""
        first = 60 * self.first_hour
        return np.arange(first, min(60 * self.last_hour + 1e-6, first + MINUTES_PER_DAY), self.headway_minutes)


class Stream(Settings):
    """Calls that sail `route`, stay, and sail `back`. A name after a minus sign is that route reversed."""

    name: str = Field(min_length=1)
    type: TypeKey
    lengths_m: tuple[Length, ...] = Field(min_length=1)
    max_draught_m: float = Field(0.0, ge=0, le=40)
    """Ships that would draw more sail part laden, as the berth or the channel demands; 0 is no limit."""
    speed_kn: float = Field(ge=0.5, le=60)
    route: tuple[str, ...] = Field(min_length=1)
    back: tuple[str, ...] | Literal["reverse", "none"] = "reverse"
    stay_h: float = Field(0.0, ge=0, le=1000)
    calls_per_year: float = Field(0.0, ge=0, le=1e6)
    timetable: Timetable | None = None
    by_month: tuple[Weight, ...] = Field((1.0,) * 12, min_length=12, max_length=12)
    """Relative rates; under a timetable, a month with 0 has no sailings."""
    hours: tuple[float, float] = (0.0, 24.0)
    """The local hours between which random calls begin."""
    laden: Literal["out", "back", "both", "neither"] = "both"
    persistent: bool = False
    terminal: str = ""
    service: str = ""
    """The ferry route under which its sailings are reported, if that is not its name."""
    evenly: bool = False
    """Each call in its own equal share of the year, so that a short period has its due number."""

    @model_validator(mode="after")
    def _has_times(self) -> Self:
        if self.timetable and self.calls_per_year:
            raise ValueError("give either calls_per_year or a timetable, not both")
        if not any(self.by_month) or not 0 <= self.hours[0] <= self.hours[1] - 1 <= 23:
            raise ValueError("by_month and hours must leave at least an hour in which calls can begin")
        return self

    @property
    def ferry_route(self) -> str:
        return self.service or (self.name if self.timetable else "")

    @property
    def route_names(self) -> set[str]:
        return {name.removeprefix("-") for way in self.ways for name in way}

    @property
    def ways(self) -> list[tuple[str, ...]]:
        """The route names of the way out, and of the way back if there is one."""
        if self.back == "reverse":
            return [self.route, tuple(n[1:] if n.startswith("-") else f"-{n}" for n in self.route[::-1])]
        return [self.route] if self.back == "none" else [self.route, self.back]


def name_key(name: str) -> int:
    """A number for a name, the same on every machine."""
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:4]) >> 1


@dataclass(frozen=True)
class _Year:
    number: int
    first_minute: float
    month: Array
    hour: Array


@lru_cache(4)
def _years(period: Period) -> list[_Year]:
    return [
        _Year(n, n * MINUTES_PER_YEAR, *period.local_hours(365 * n, 365))
        for n in range(math.ceil(period.minutes / MINUTES_PER_YEAR))
    ]


def departures(timetable: Timetable, period: Period, generator: np.random.Generator) -> Array:
    """The minutes at which it is sailed within the period."""
    every_month = (1.0,) * 12
    begins = np.concatenate(
        [_with_lead_in(_timetabled(timetable, every_month, year, generator), year) for year in _years(period)]
    )
    return np.asarray(begins[(begins >= 0) & (begins < period.minutes)])


def passages_of(stream: Stream, routes: dict[str, Route], pilotage: Pilotage) -> list[Passage]:
    ways = [tuple(routes[n[1:]].reversed() if n[0] == "-" else routes[n] for n in way) for way in stream.ways]
    return [pilotage.passage(way, stream.name) for way in ways]


def modelled_traffic(
    streams: tuple[Stream, ...], routes: dict[str, Route], pilotage: Pilotage, period: Period, seed: int
) -> Traffic:
    """Each stream has its own random numbers, so adding one leaves the others where they were."""
    seasons = []
    for stream in streams:
        passages = passages_of(stream, routes, pilotage)
        for year in _years(period):
            generator = np.random.default_rng([seed, name_key(stream.name), year.number])
            seasons.append((stream, passages, year, _begins(stream, year, generator), generator))
    most_points = sum(
        int(np.count_nonzero(begins < period.minutes)) * len(passage.xy)
        for _, passages, _, begins, _ in seasons
        for passage in passages
    )
    log, labels = Log(most_points, period.minutes), {"": 0}
    tables = [table for season in seasons for table in _calls(*season, log, labels)]
    return Traffic(join_records(tables, TRANSIT), log.tracks, tuple(labels))


def _begins(stream: Stream, year: _Year, generator: np.random.Generator) -> Array:
    timetable = stream.timetable
    begins = _timetabled(timetable, stream.by_month, year, generator) if timetable else _random(stream, year, generator)
    return _with_lead_in(begins, year)


def _with_lead_in(begins: Array, year: _Year) -> Array:
    """The first year's last days stand in for the days before it."""
    if year.number == 0:
        late = begins[begins > MINUTES_PER_YEAR - _LEAD_IN_DAYS * MINUTES_PER_DAY]
        begins = np.concatenate([late - MINUTES_PER_YEAR, begins])
    return begins + year.first_minute


def _calls(
    stream: Stream,
    passages: list[Passage],
    year: _Year,
    begins: Array,
    generator: np.random.Generator,
    log: Log,
    labels: dict[str, int],
) -> Iterator[Array]:
    """The transits of each way. Their tracks go into `log`, and their labels into `labels`."""
    # Every call of the year draws its numbers, so that a longer period only adds to a shorter one.
    sails, drawn = np.flatnonzero(begins < log.minutes), len(begins)
    kinds = np.zeros(len(stream.lengths_m), TRANSIT)
    for column, label in (("name", stream.name), ("terminal", stream.terminal), ("route", stream.ferry_route)):
        kinds[column] = labels.setdefault(label, len(labels))
    kinds["type"], kinds["persistent"], kinds["modelled"] = TYPE_INDEX[stream.type], stream.persistent, True
    kinds["length_m"] = stream.lengths_m
    kinds["beam_m"] = usual_beam_m(kinds["type"], kinds["length_m"])
    kinds["dwt"] = usual_dwt(kinds["type"], kinds["length_m"], kinds["beam_m"])
    kind, begins = generator.choice(len(kinds), drawn)[sails], begins[sails]
    # Steady braking: a 250 m tanker is down to 6 kn a mile off the berth, a ferry in the last cables.
    braking = np.full(len(kinds), 25) if stream.timetable else np.clip(1250 / kinds["length_m"], 5, 25)
    scatter, stay_scatter = (_TIMETABLE_SPEED_SCATTER, 0.1) if stream.timetable else (_SPEED_SCATTER, 0.5)
    for way, passage in zip(("out", "back"), passages, strict=False):
        across, habit = generator.beta(3, 3, drawn)[sails], generator.standard_normal(drawn)[sails]
        habit = 1 + scatter * np.clip(habit, -2.5, 2.5)
        kept, ends = log.sail(passage, stream.speed_kn, begins, across, habit, braking.astype(float)[kind])
        kinds["laden"] = stream.laden in (way, "both")
        if stream.max_draught_m:
            kinds["draught_m"] = 0  # Or the way back would keep the draught of the way out.
            kinds["draught_m"] = np.minimum(draught_m(kinds), stream.max_draught_m)
        kinds["from_dock"], kinds["to_dock"] = passage.from_dock, passage.to_dock
        transits = take_records(kinds, kind[kept])
        transits["ship"] = (name_key(f"{stream.name}/{year.number}") << 24) + sails[kept]
        yield transits
        begins = ends + 60 * stream.stay_h * (1 + stay_scatter * generator.uniform(-1, 1, drawn)[sails])


def _random(stream: Stream, year: _Year, generator: np.random.Generator) -> Array:
    """A Poisson process, given its yearly number."""
    rate = np.array(stream.by_month)[year.month] * ((year.hour >= stream.hours[0]) & (year.hour < stream.hours[1]))
    count = int(stream.calls_per_year + generator.random())
    if stream.evenly:
        shares = (np.arange(count) + generator.random(count)) / max(count, 1)
        return np.asarray(60 * np.interp(shares * rate.sum(), np.r_[0, np.cumsum(rate)], np.arange(len(rate) + 1)))
    hour = generator.choice(len(rate), count, p=rate / rate.sum())
    return np.sort(60 * (hour + generator.random(count)))


def _timetabled(
    timetable: Timetable, by_month: tuple[float, ...], year: _Year, generator: np.random.Generator
) -> Array:
    # Counting back from noon keeps the timetable on local time through daylight saving.
    noon = np.flatnonzero((year.hour.astype(int) == 12) & (np.array(by_month)[year.month] > 0))
    midnight = 60 * (noon - year.hour[noon])
    planned = (midnight[:, None] + timetable.minutes).ravel()
    begins: Array = planned + generator.exponential(_LATENESS_MINUTES, len(planned))
    return begins
