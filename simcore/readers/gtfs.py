"""Ferry timetables in GTFS."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

import numpy as np
import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import Column, plain
from simcore.readers.table import read_table, refuse_rows
from simcore.readers.text import Source, zip_names
from simcore.traffic.timetable import Crossing, Sailing, Timetable
from simcore.waterway.period import known_timezone

Value = TypeVar("Value")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FERRY_TYPES = r"^(4|10\d\d|1200)$"


def _members(path: Path) -> dict[str, Source]:
    if path.is_dir():
        return {file.name.lower(): Source(file) for file in path.iterdir()}
    return {PurePosixPath(name).name.lower(): Source(path, name) for name in zip_names(path) or ()}


def is_gtfs(path: Path) -> bool:
    return "stop_times.txt" in _members(path)


@dataclass(frozen=True)
class _Feed:
    path: Path
    members: dict[str, Source]

    def table(self, name: str, required: str, optional: str = "", numbers: str = "") -> pl.DataFrame:
        if name not in self.members:
            raise InputError(f"{self.path}: it has no {name}, so it is not a whole GTFS feed.")
        columns = tuple(Column(key, (plain(key),), key in required.split()) for key in f"{required} {optional}".split())
        return read_table(self.members[name], columns, tuple(numbers.split()))

    def rows(self, name: str, required: str, numbers: str = "") -> list[tuple[Any, ...]]:
        """Of a file that may be absent or empty."""
        if name not in self.members or not self.members[name].head().strip():
            return []
        return self.table(name, required, numbers=numbers).select(required.split()).rows()

    def parsed(self, name: str, text: str, parse: Callable[[str], Value]) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise InputError(f"{self.members[name]}: '{text}' cannot be read ({error}).") from None

    def date(self, name: str, text: str) -> date:
        return self.parsed(name, text, lambda text: datetime.strptime(text, "%Y%m%d").date())


def _minutes(text: str) -> float:
    """Past 24:00 for a sailing after midnight."""
    hours, minutes, seconds = (*map(int, text.split(":")), 0)[:3]
    return 60 * hours + minutes + seconds / 60


def read_gtfs(path: Path) -> Timetable:
    feed = _Feed(path, _members(path))
    timezone = feed.parsed(
        "agency.txt", next(iter(feed.table("agency.txt", "agency_timezone")["agency_timezone"]), ""), known_timezone
    )
    routes = feed.table("routes.txt", "route_id route_type", "route_long_name route_short_name")
    routes = routes.with_columns(name=pl.coalesce("route_long_name", "route_short_name", "route_id")).filter(
        pl.col("route_type").str.contains(_FERRY_TYPES)
    )
    if routes.is_empty():
        raise InputError(f"{feed.members['routes.txt']}: no route is a ferry (route_type 4).")
    is_bus = [bool(re.search(r"(?i)\bbus\b", name)) for name in routes["name"]]
    notes = [
        f"The route '{name}' is coded as a ferry but is a bus, and was left out."
        for name in routes["name"].filter(is_bus)
    ]
    trips = feed.table("trips.txt", "trip_id route_id service_id", "shape_id").join(
        routes.filter(~pl.Series(is_bus)), on="route_id"
    )
    stops = feed.table("stops.txt", "stop_id", "stop_name stop_lon stop_lat", "stop_lon stop_lat").drop_nulls(
        ["stop_lon", "stop_lat"]
    )
    calls = feed.table(
        "stop_times.txt", "trip_id stop_id stop_sequence", "arrival_time departure_time", "stop_sequence"
    )
    calls = calls.join(trips, on="trip_id", how="semi").sort("trip_id", "stop_sequence")
    refuse_rows(
        feed.members["stop_times.txt"],
        calls,
        "stop_id",
        ~pl.col("stop_id").is_in(stops["stop_id"].implode()),
        "stop {} has no position in stops.txt.",
    )
    position = {key: (lon, lat) for key, lon, lat in stops.select("stop_id", "stop_lon", "stop_lat").iter_rows()}
    calls_of = _calls_by_trip(feed, calls, position)
    if untimed := len(calls) - sum(map(len, calls_of.values())):
        notes.append(f"{untimed:,} calls at the ends of trips have no time, and were left out.")

    starts: dict[str, list[float]] = defaultdict(list)
    for trip, first, end, headway in feed.rows(
        "frequencies.txt", "trip_id start_time end_time headway_secs", "headway_secs"
    ):
        if headway < 30:
            raise InputError(
                f"{feed.members['frequencies.txt']}: trip {trip} has a headway of {headway:g} seconds. Correct it."
            )
        begin, until = (feed.parsed("frequencies.txt", text, _minutes) for text in (first, end))
        starts[trip] += np.arange(begin, until, headway / 60).tolist()
    sailings: dict[str, list[Sailing]] = defaultdict(list)
    for trip, route, name, service, shape in trips.select(
        "trip_id", "route_id", "name", "service_id", "shape_id"
    ).iter_rows():
        own = calls_of.get(trip, [])
        for shift in [start - own[0][2] for start in starts[trip]] or [0.0] if own else ():
            for (origin, _, leaves), (destination, arrives, _) in pairwise(own):
                sailings[service].append(
                    Sailing(Crossing(origin, destination, shape), route, name, leaves + shift, arrives + shift)
                )

    shapes: dict[str, list[tuple[float, float]]] = defaultdict(list)
    numbers = "shape_pt_sequence shape_pt_lon shape_pt_lat"
    for shape, _, lon, lat in sorted(feed.rows("shapes.txt", f"shape_id {numbers}", numbers)):
        shapes[shape].append((lon, lat))
    names = dict(stops.select("stop_id", pl.coalesce("stop_name", "stop_id").alias("name")).iter_rows())
    used = {key: (names[key], *position[key]) for key in calls["stop_id"].unique().sort()}
    days = {service: own for service, own in _service_days(feed).items() if own and sailings.get(service)}
    if not days:
        raise InputError(f"{path}: its calendars give no day on which a ferry sails.")
    return Timetable(str(path), timezone, used, dict(shapes), dict(sailings), days, notes)


def _calls_by_trip(
    feed: _Feed, calls: pl.DataFrame, position: dict[str, tuple[float, float]]
) -> dict[str, list[tuple[str, float, float]]]:
    """Each trip's (stop, arrival, departure). An untimed stop is timed by distance, or at an end left out."""
    times = pl.concat([calls["arrival_time"], calls["departure_time"]]).drop_nulls().unique()
    minutes = {None: np.nan, **{text: feed.parsed("stop_times.txt", text, _minutes) for text in times}}
    by_trip: dict[str, list[tuple[str, float, float]]] = defaultdict(list)
    for trip, stop, arrives, leaves in calls.select("trip_id", "stop_id", "arrival_time", "departure_time").iter_rows():
        by_trip[trip].append((stop, minutes[arrives or leaves], minutes[leaves or arrives]))
    for own in by_trip.values():
        is_timed = [not math.isnan(call[1]) for call in own]
        own[:] = own[is_timed.index(True) : len(own) - is_timed[::-1].index(True)] if any(is_timed) else []
        if any(math.isnan(call[1]) for call in own):
            lon, lat = np.array([position[call[0]] for call in own]).T
            along = np.r_[0, np.cumsum(np.hypot(np.diff(lon) * np.cos(np.radians(lat[0])), np.diff(lat)))]
            timed = np.array([call[1:] for call in own]).ravel()
            guess = np.interp(along, np.repeat(along, 2)[~np.isnan(timed)], timed[~np.isnan(timed)]).tolist()
            own[:] = [
                (call[0], time, time) if math.isnan(call[1]) else call for call, time in zip(own, guess, strict=True)
            ]
    return by_trip


def _service_days(feed: _Feed) -> dict[str, set[date]]:
    days: dict[str, set[date]] = defaultdict(set)
    for service, first, last, *weekdays in feed.rows(
        "calendar.txt", f"service_id start_date end_date {' '.join(_WEEKDAYS)}"
    ):
        begin, end = feed.date("calendar.txt", first), feed.date("calendar.txt", last)
        every_day = (begin + timedelta(n) for n in range(min((end - begin).days + 1, 20_000)))
        days[service] |= {day for day in every_day if weekdays[day.weekday()] == "1"}
    for service, day, exception in feed.rows("calendar_dates.txt", "service_id date exception_type"):
        (days[service].add if exception == "1" else days[service].discard)(feed.date("calendar_dates.txt", day))
    return days
