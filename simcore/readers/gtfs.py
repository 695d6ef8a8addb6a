"""Ferry timetables in GTFS."""

import math
import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from simcore.errors import InputError
from simcore.readers.account import leave_out
from simcore.readers.gtfs_calendar import service_days, whole_days
from simcore.readers.gtfs_feed import Feed, members_of
from simcore.readers.table import drop_rows, refuse_rows
from simcore.traffic.timetable import Crossing, Sailing, Timetable
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import known_timezone

Call = tuple[str, float, float]
"""A stop, and the minutes of arrival and departure."""

# 1000 to 1099, 1200 and 1502 are the extended types of boats, ferries and water taxis.
_FERRY_TYPES = r"^(4|10\d\d|1200|1502)(\.0)?$"
_BOAT_BUS = (
    r"(?i)\b(water|sea|river|harbou?r|aqua|boat|ferry|marine|canal|lake|bay)[- ]bus\b|\bbus[- ](boat|ferry|de mer)"
)
_BUS_AS_PLACE = r"(?i)\bbus (station|terminal|stop|depot|interchange)"
_BOAT_WORDS = r"(?i)\b(ferry|boat|water ?(bus|taxi)|seabus)\b(?! (terminal|building|plaza|r(oa)?d|st|ave|dock|landing))"


def is_gtfs(path: Path) -> bool:
    return "stop_times.txt" in members_of(path)


def _minutes(text: str) -> float:
    """Past 24:00 for a sailing after midnight. A spreadsheet may have added AM or PM."""
    found = re.fullmatch(r"(?i)(\d+):([0-5]?\d)(?::([0-5]?\d))?\s*(?:([ap])m)?", text)
    if not found:
        raise ValueError("write it as 14:05:00")
    hours = int(found[1])
    if found[4]:
        hours = hours % 12 + (12 if found[4].lower() == "p" else 0)
    return 60 * hours + int(found[2]) + int(found[3] or 0) / 60


def read_gtfs(path: Path) -> Timetable:
    feed = Feed(path, members_of(path))
    timezone = feed.parsed(
        "agency.txt", next(iter(feed.table("agency.txt", "agency_timezone")["agency_timezone"]), ""), known_timezone
    )
    trips, notes = _ferry_trips(feed)
    stops = feed.table("stops.txt", "stop_id", "stop_name stop_lon stop_lat", "stop_lon stop_lat")
    stops = stops.drop_nulls(["stop_lon", "stop_lat"]).with_columns(name=pl.coalesce("stop_name", "stop_id"))
    places = {key: (name, lon, lat) for key, name, lon, lat in stops["stop_id", "name", "stop_lon", "stop_lat"].rows()}
    trips, calls = _timetabled_calls(feed, trips, list(places))
    calls_of = _calls_by_trip(feed, calls, {key: place[1:] for key, place in places.items()})
    source = feed.members["trips.txt"]
    sailing = [trip for trip, own in calls_of.items() if len(own) > 1]
    trips = drop_rows(source, trips, "a ferry trip with fewer than two timed calls", ~pl.col("trip_id").is_in(sailing))
    if not sailing:
        raise InputError(
            f"{feed.members['stop_times.txt']}: it gives no ferry trip two timed calls. "
            "Check that it writes each trip_id as trips.txt does."
        )
    if untimed := len(calls) - sum(map(len, calls_of.values())):
        notes.append(f"{untimed:,} calls at the ends of trips have no time, and were left out.")
    sailings = _sailings(feed, trips, calls_of)
    days = {service: own for service, own in service_days(feed).items() if own and sailings.get(service)}
    if not days:
        raise InputError(f"{path}: its calendars give no day on which a ferry sails to a timetable.")
    service = pl.col("service_id")
    trips = drop_rows(
        source, trips, "a ferry trip whose service has no day in the calendars", ~service.is_in(list(days))
    )
    days, calendar_notes = whole_days(feed, days, {key: len(own) for key, own in sailings.items()})
    drop_rows(source, trips, "a ferry trip outside the timetable's dates", ~service.is_in(list(days)))
    shapes: dict[str, list[tuple[float, float]]] = defaultdict(list)
    numbers = "shape_pt_sequence shape_pt_lon shape_pt_lat"
    for shape, _, lon, lat in sorted(feed.rows("shapes.txt", f"shape_id {numbers}", numbers)):
        shapes[shape].append((lon, lat))
    used = {key: places[key] for key in calls["stop_id"].unique().sort()}
    notes += [f"{path.name}: {note[0].lower()}{note[1:]}" for note in calendar_notes]
    return Timetable(str(path), timezone, used, dict(shapes), sailings, days, notes)


def _is_bus(name: str) -> bool:
    """Operators code a bus that stands in for a boat as a ferry. A water bus is a boat."""
    return bool(re.search(r"(?i)\bbus\b", re.sub(_BUS_AS_PLACE, "", re.sub(_BOAT_BUS, "", name))))


def _ferry_trips(feed: Feed) -> tuple[pl.DataFrame, list[str]]:
    """The trips of ferry routes, each with its route's `name`; and notes."""
    routes = feed.table("routes.txt", "route_id route_type", "route_long_name route_short_name")
    routes = routes.with_columns(name=pl.coalesce("route_long_name", "route_short_name", "route_id"))
    listed, source = routes["route_id"].to_list(), feed.members["routes.txt"]
    is_ferry = pl.col("route_type").str.contains(_FERRY_TYPES)
    for name in routes.filter(~is_ferry)["name"]:
        if re.search(_BOAT_WORDS, name):
            leave_out(source, "row", "named like a ferry, but its route_type is not 4", place=f"'{name}'")
        else:
            leave_out(source, "row", "not a ferry", place=f"'{name}'", routine=True)
    routes = routes.filter(is_ferry)
    if routes.is_empty():
        raise InputError(f"{source}: no route is a ferry (route_type 4).")
    buses = [name for name in routes["name"] if _is_bus(name)]
    notes = [
        f"The route '{name}' is coded as a ferry but named as a bus, and was left out. "
        "If it is a boat, take 'bus' out of its name in routes.txt."
        for name in buses
    ]
    routes = drop_rows(source, routes, "a bus", pl.col("name").is_in(buses), routine=True)
    trips, source = feed.table("trips.txt", "trip_id route_id service_id", "shape_id"), feed.members["trips.txt"]
    trips = drop_rows(source, trips, "a trip whose route is not in routes.txt", ~pl.col("route_id").is_in(listed))
    trips = drop_rows(source, trips, "not a ferry", ~pl.col("route_id").is_in(routes["route_id"].to_list()), True)
    names = routes.unique("route_id", keep="first").select("route_id", "name")
    trips = trips.join(names, on="route_id", maintain_order="left")
    repeated = ~pl.col("trip_id").is_first_distinct()
    return drop_rows(source, trips, "a ferry trip whose trip_id is listed before", repeated), notes


def _timetabled_calls(feed: Feed, trips: pl.DataFrame, placed: list[str]) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The trips that keep a timetable, and their calls in order. One that comes on request names areas, not stops."""
    optional = "stop_id arrival_time departure_time location_id location_group_id start_pickup_drop_off_window"
    calls, source = (
        feed.table("stop_times.txt", "trip_id stop_sequence", optional, "stop_sequence"),
        feed.members["stop_times.txt"],
    )
    calls = drop_rows(source, calls, "not of a ferry", ~pl.col("trip_id").is_in(trips["trip_id"].to_list()), True)
    is_on_request = pl.any_horizontal(
        pl.col("location_id", "location_group_id", "start_pickup_drop_off_window").is_not_null()
    )
    on_request = calls.filter((~is_on_request).sum().over("trip_id") < 2, is_on_request)["trip_id"].to_list()
    is_untimetabled = pl.col("trip_id").is_in(on_request)
    trips = drop_rows(feed.members["trips.txt"], trips, "a ferry trip on request, with no timetable", is_untimetabled)
    calls = drop_rows(source, calls, "of a trip on request", is_untimetabled, routine=True)
    calls = drop_rows(source, calls, "a ferry's call on request", is_on_request)
    refuse_rows(source, calls, "stop_id", pl.col("stop_id").is_null(), "stop_id is empty. Fill it in.")
    refuse_rows(source, calls, "stop_id", ~pl.col("stop_id").is_in(placed), "stop {} has no position in stops.txt.")
    return trips, calls.sort("trip_id", "stop_sequence")


def _sailings(feed: Feed, trips: pl.DataFrame, calls_of: dict[str, list[Call]]) -> dict[str, list[Sailing]]:
    """Each service's crossings in a day."""
    starts: dict[str, list[float]] = defaultdict(list)
    for trip, first, end, headway in feed.rows(
        "frequencies.txt", "trip_id start_time end_time headway_secs", "headway_secs"
    ):
        if trip not in calls_of:
            continue
        if headway < 30:
            raise InputError(
                f"{feed.members['frequencies.txt']}: trip {trip} has a headway of {headway:g} seconds. Correct it."
            )
        begin, until = (feed.parsed("frequencies.txt", text, _minutes) for text in (first, end))
        starts[trip] += np.arange(begin, until + MINUTES_PER_DAY * (until < begin), headway / 60).tolist()
    sailings: dict[str, list[Sailing]] = defaultdict(list)
    for trip, route, name, service, shape in trips.select(
        "trip_id", "route_id", "name", "service_id", "shape_id"
    ).iter_rows():
        own = calls_of[trip]
        for shift in [start - own[0][2] for start in starts[trip]] or [0.0]:
            for (origin, _, leaves), (destination, arrives, _) in pairwise(own):
                sailings[service].append(
                    Sailing(Crossing(origin, destination, shape), route, name, leaves + shift, arrives + shift)
                )
    return dict(sailings)


def _past_midnight(calls: list[Call]) -> list[Call]:
    """A time that falls back by over half a day, as 00:20 after 23:45, is of the next day."""
    times = np.array([call[1:] for call in calls]).reshape(-1, 2)
    times += MINUTES_PER_DAY * (times < np.fmax.accumulate(times.ravel()).reshape(-1, 2) - MINUTES_PER_DAY / 2)
    return [(call[0], arrives, leaves) for call, (arrives, leaves) in zip(calls, times.tolist(), strict=True)]


def _calls_by_trip(feed: Feed, calls: pl.DataFrame, position: dict[str, tuple[float, float]]) -> dict[str, list[Call]]:
    """Each trip's calls. An untimed stop is timed by distance, or at an end left out."""
    times = pl.concat([calls["arrival_time"], calls["departure_time"]]).drop_nulls().unique()
    minutes = {None: np.nan, **{text: feed.parsed("stop_times.txt", text, _minutes) for text in times}}
    by_trip: dict[str, list[Call]] = defaultdict(list)
    for trip, stop, arrives, leaves in calls.select("trip_id", "stop_id", "arrival_time", "departure_time").iter_rows():
        by_trip[trip].append((stop, minutes[arrives or leaves], minutes[leaves or arrives]))
    for own in by_trip.values():
        is_timed = [not math.isnan(call[1]) for call in own]
        own[:] = own[is_timed.index(True) : len(own) - is_timed[::-1].index(True)] if any(is_timed) else []
        own[:] = _past_midnight(own)
        if any(math.isnan(call[1]) for call in own):
            lon, lat = np.array([position[call[0]] for call in own]).T
            along = np.r_[0, np.cumsum(np.hypot(np.diff(lon) * np.cos(np.radians(lat[0])), np.diff(lat)))]
            timed = np.array([call[1:] for call in own]).ravel()
            guess = np.interp(along, np.repeat(along, 2)[~np.isnan(timed)], timed[~np.isnan(timed)]).tolist()
            own[:] = [
                (call[0], time, time) if math.isnan(call[1]) else call for call, time in zip(own, guess, strict=True)
            ]
    return by_trip
