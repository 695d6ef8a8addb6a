"""A current station's speed at any time: from harmonic constants, a table, or offsets on another station."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.folders import ASSETS

# Longer than any wait for the next maximum or slack, even where the tide is diurnal.
LONGEST_BETWEEN_EVENTS_S = 26 * 3600
_SEARCH_STEP_S = 180


class Offsets(NamedTuple):
    """Oil Fig. 6B: how much later, and how much stronger, than at the reference station."""

    reference: str
    slack_before_flood_minutes: float
    flood_minutes: float
    slack_before_ebb_minutes: float
    ebb_minutes: float
    flood_ratio: float
    ebb_ratio: float


@dataclass(frozen=True, eq=False)
class CurrentStation:
    id: str
    name: str
    lon: float
    lat: float
    flood_to_deg: float
    ebb_to_deg: float
    mean_kn: float = 0.0
    harmonics: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Each constituent's amplitude in knots and Greenwich phase in degrees."""
    offsets: Offsets | None = None
    events: Array | None = None
    """Maxima and slacks, as rows of seconds since 1970 and knots."""

    def table_covers(self, first_s: float, last_s: float) -> bool:
        """Give or take the wait for an event at either end."""
        if self.events is None:
            return False
        times, slack_s = self.events[:, 0], 8 * 3600
        within = times[(times > first_s) & (times < last_s)]
        is_whole = np.diff(np.r_[first_s, within, last_s]).max() <= LONGEST_BETWEEN_EVENTS_S
        return bool(is_whole and times[0] <= first_s + slack_s and times[-1] >= last_s - slack_s)


@cache
def constituent_years() -> dict[str, dict[int, tuple[float, float, float]]]:
    """Speed (degrees an hour), equilibrium argument (degrees) and node factor, by constituent and year."""
    table: dict[str, dict[int, tuple[float, float, float]]] = {}
    with (ASSETS / "tides" / "constituent_years.csv").open(encoding="utf-8") as file:
        for name, speed, year, argument, factor in list(csv.reader(file))[1:]:
            table.setdefault(name, {})[int(year)] = (float(speed), float(argument), float(factor))
    return table


def _waves(epoch_seconds: Array) -> Array:
    """By time: f cos(speed h + V) for each constituent, and then the like sines."""
    table = constituent_years()
    years = epoch_seconds.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970
    waves = np.empty((len(epoch_seconds), 2 * len(table)), np.float32)
    for year in np.unique(years).tolist():
        if year not in table["M2"]:
            known = f"{min(table['M2'])} to {max(table['M2'])}"
            raise InputError(f"Currents can be predicted for {known}, not for {year}. Move the study's dates.")
        speed, argument, factor = np.array([by_year[year] for by_year in table.values()]).T
        hours = (epoch_seconds[years == year] - datetime(year, 1, 1, tzinfo=UTC).timestamp()) / 3600
        turns = np.outer(hours, speed / 360) + argument / 360
        angle = (2 * np.pi * (turns - np.floor(turns))).astype(np.float32)
        waves[years == year] = np.hstack([factor * np.cos(angle), factor * np.sin(angle)])
    return waves


def _speeds_from(waves: Array, stations: list[CurrentStation]) -> Array:
    constants = np.array([[s.harmonics.get(name, (0.0, 0.0)) for s in stations] for name in constituent_years()])
    amplitude, phase = constants[..., 0], np.radians(constants[..., 1])
    speed_kn: Array = waves @ np.vstack([amplitude * np.cos(phase), amplitude * np.sin(phase)]).astype(np.float32)
    speed_kn += np.array([station.mean_kn for station in stations], np.float32)
    return speed_kn


def predict(stations: list[CurrentStation], epoch_seconds: Array) -> Array:
    """mean + sum(f A cos(speed h + V - g)) in knots, by time and station."""
    return _speeds_from(_waves(epoch_seconds), stations)


def between_events(events: Array, epoch_seconds: Array) -> Array:
    """Oil Fig. 7: a quarter of a sine between a slack and a maximum, half of one between two maxima."""
    times, speeds = events.T
    after = np.clip(np.searchsorted(times, epoch_seconds), 1, len(times) - 1)
    share = np.clip((epoch_seconds - times[after - 1]) / np.maximum(times[after] - times[after - 1], 1e-9), 0, 1)
    earlier, later, angle = speeds[after - 1], speeds[after], np.pi * share
    curves = [later * np.sin(angle / 2), earlier * np.cos(angle / 2)]
    between_maxima = earlier + (later - earlier) * (1 - np.cos(angle)) / 2
    return np.asarray(np.select([earlier == 0, later == 0], curves, between_maxima))


def events_of(stations: list[CurrentStation], first_s: float, last_s: float) -> list[Array]:
    """The maxima and slacks of each one's harmonic prediction."""
    if not stations:
        return []
    seconds = np.arange(int(first_s), int(last_s), _SEARCH_STEP_S)
    waves = _waves(seconds)
    return [_events_in(seconds, _speeds_from(waves, [station])[:, 0].astype(float)) for station in stations]


def _events_in(seconds: Array, speed: Array) -> Array:
    rises = np.diff(speed) > 0
    turns, crosses = np.flatnonzero(rises[1:] != rises[:-1]) + 1, np.flatnonzero((speed[1:] > 0) != (speed[:-1] > 0))
    slacks = seconds[crosses] + _SEARCH_STEP_S * speed[crosses] / (speed[crosses] - speed[crosses + 1])
    events = np.column_stack([np.r_[seconds[turns], slacks], np.r_[speed[turns], np.zeros(len(slacks))]])
    return np.asarray(events[np.argsort(events[:, 0])])


def offset_events(events: Array, offsets: Offsets) -> Array:
    times, speeds = events.T
    floods_next = np.append(speeds[1:], -speeds[-2]) > 0
    minutes = np.select(
        [speeds > 0, speeds < 0, floods_next],
        [offsets.flood_minutes, offsets.ebb_minutes, offsets.slack_before_flood_minutes],
        offsets.slack_before_ebb_minutes,
    )
    # Round a weak maximum the offsets could swap two events.
    in_order = np.maximum.accumulate(times + 60 * minutes)
    return np.column_stack([in_order, speeds * np.where(speeds > 0, offsets.flood_ratio, offsets.ebb_ratio)])


def can_predict(station: CurrentStation, everyone: Mapping[str, CurrentStation], first_s: float, last_s: float) -> bool:
    reference = everyone.get(station.offsets.reference) if station.offsets else None
    return any(each and (each.harmonics or each.table_covers(first_s, last_s)) for each in (station, reference))


def speeds_kn(
    stations: list[CurrentStation], everyone: Mapping[str, CurrentStation], epoch_seconds: Array, last_s: float
) -> Array:
    """By time and station, flood positive. A table is preferred where it covers the time up to `last_s`."""
    first_s, day_s = float(epoch_seconds[0]), 86_400

    for station in stations:
        if not can_predict(station, everyone, first_s, last_s):
            raise InputError(
                f"The current station {station.id} has no constants, "
                "and no table or reference that covers the study's dates."
            )
    tables = {key: s.events for key, s in everyone.items() if s.events is not None and s.table_covers(first_s, last_s)}
    offsets = {s.id: s.offsets for s in stations if s.offsets and not s.harmonics and s.id not in tables}
    references = sorted({own.reference for own in offsets.values()} - tables.keys())
    predicted = events_of([everyone[key] for key in references], first_s - day_s, epoch_seconds[-1] + day_s)
    events = tables | dict(zip(references, predicted, strict=True))

    needs_constants = any(station.harmonics for station in stations)
    speeds = (
        predict(stations, epoch_seconds)
        if needs_constants
        else np.empty((len(epoch_seconds), len(stations)), np.float32)
    )
    for index, station in enumerate(stations):
        if station.id in tables:
            speeds[:, index] = between_events(tables[station.id], epoch_seconds)
        elif own := offsets.get(station.id):
            speeds[:, index] = between_events(offset_events(events[own.reference], own), epoch_seconds)
    return speeds
