"""Modelled traffic: streams of calls along routes, by timetable or at random."""

import hashlib
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.arrays import Array, take_records
from simcore.parameters import Settings
from simcore.traffic.routes import Passage, Pilotage, Route
from simcore.traffic.transits import TRANSIT, Traffic, join, make_tracks
from simcore.traffic.vessels import TYPE_INDEX, TypeKey, usual_beam_m, usual_dwt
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
    parts = []
    for stream in streams:
        passages = passages_of(stream, routes, pilotage)
        for year in _years(period):
            generator = np.random.default_rng([seed, name_key(stream.name), year.number])
            parts += _calls(stream, passages, year, period, generator)
    return join(parts)


def _with_lead_in(begins: Array, year: _Year) -> Array:
    """The first year's last days stand in for the days before it."""
    if year.number == 0:
        late = begins[begins > MINUTES_PER_YEAR - _LEAD_IN_DAYS * MINUTES_PER_DAY]
        begins = np.concatenate([late - MINUTES_PER_YEAR, begins])
    return begins + year.first_minute


def _calls(
    stream: Stream, passages: list[Passage], year: _Year, period: Period, generator: np.random.Generator
) -> list[Traffic]:
    timetable = stream.timetable
    begins = _timetabled(timetable, stream.by_month, year, generator) if timetable else _random(stream, year, generator)
    begins = _with_lead_in(begins, year)
    # Every call of the year draws its numbers, so that a longer period only adds to a shorter one.
    sails = begins < period.minutes
    calls = np.zeros(len(begins), TRANSIT)
    calls["ship"] = (name_key(f"{stream.name}/{year.number}") << 24) + np.arange(len(begins))
    calls["name"], calls["terminal"], calls["route"], calls["modelled"] = 1, 2, 3 * bool(stream.ferry_route), True
    calls["type"], calls["persistent"] = TYPE_INDEX[stream.type], stream.persistent
    calls["length_m"] = generator.choice(stream.lengths_m, len(begins))
    calls["beam_m"] = usual_beam_m(calls["type"], calls["length_m"])
    calls["dwt"] = usual_dwt(calls["type"], calls["length_m"], calls["beam_m"])
    parts, calls, begins = [], take_records(calls, np.flatnonzero(sails)), begins[sails]
    for way, passage in zip(("out", "back"), passages, strict=False):
        across, habit = generator.beta(3, 3, len(sails))[sails], generator.standard_normal(len(sails))[sails]
        minute, x, y = _sail(stream, passage, begins, calls["length_m"], across, habit)
        kept = (minute[:, -1] > 0) & (minute[:, 0] < period.minutes)
        transits = take_records(calls, np.flatnonzero(kept))
        transits["laden"] = stream.laden in (way, "both")
        transits["from_dock"], transits["to_dock"] = passage.from_dock, passage.to_dock
        sizes = np.full(kept.sum(), minute.shape[1])
        tracks = make_tracks(sizes, minute[kept].ravel(), x[kept].ravel(), y[kept].ravel())
        parts.append(Traffic(transits, tracks, ("", stream.name, stream.terminal, stream.ferry_route)))
        stay_scatter = 0.1 if stream.timetable else 0.5
        begins = minute[:, -1] + 60 * stream.stay_h * (1 + stay_scatter * generator.uniform(-1, 1, len(sails))[sails])
    return parts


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


def _sail(
    stream: Stream, passage: Passage, begins: Array, length_m: Array, across: Array, habit: Array
) -> tuple[Array, Array, Array]:
    """The times and positions of each call at each point of the passage."""
    port, width = passage.xy + passage.to_port_limit, passage.to_starboard_limit - passage.to_port_limit
    x, y = (port[:, axis] + np.outer(across, width[:, axis]) for axis in (0, 1))
    scatter = _TIMETABLE_SPEED_SCATTER if stream.timetable else _SPEED_SCATTER
    habit = 1 + scatter * np.clip(habit[:, None], -2.5, 2.5)
    # Steady braking: a 250 m tanker is down to 6 kn a mile off the berth, a ferry in the last cables.
    braking = 25.0 if stream.timetable else np.clip(1250 / length_m[:, None], 5, 25)
    berthing_kn = 1 + braking * np.sqrt(passage.to_nearest_dock_nmi)
    speed_kn = habit * np.minimum(np.minimum(stream.speed_kn, passage.speed_limit_kn), berthing_kn)
    leg_nmi = np.sqrt(np.diff(x) ** 2 + np.diff(y) ** 2)
    leg_minutes = 120 * leg_nmi / (speed_kn[:, :-1] + speed_kn[:, 1:])
    return np.cumsum(np.column_stack([begins, leg_minutes]), axis=1), x, y
