"""Interventions that move ships or stand in their way, and so need a new replay."""

from typing import Literal, Self

from pydantic import Field, model_validator

from simcore.parameters import Settings, parameter
from simcore.traffic.routes import Route
from simcore.traffic.streams import Stream, Timetable
from simcore.traffic.transits import Fleet
from simcore.traffic.vessels import TypeKey
from simcore.waterway.projection import LonLat
from simcore.waterway.structures import Structure
from simcore.waterway.zones import Area


class Measure(Settings):
    name: str = Field(min_length=1)


class RuleSettings(Settings):
    as_masters: bool = parameter(
        False,
        "Rules kept as masters keep them",
        "published",
        "A held ship stays at its berth or anchorage, or slows far out. Otherwise it stops just short of the area.",
        refined=True,
    )
    steerage_kn: float = parameter(
        5.0, "Steerage way", "assumed", "No rule makes a ship go slower.", unit="kn", needs="as_masters", ge=0, le=15
    )
    slowing_percent: float = parameter(
        10.0,
        "Longest slowing",
        "assumed",
        "A ship from sea takes up to this much longer to the area. If it must wait longer, it does so offshore.",
        unit="%",
        needs="as_masters",
        ge=0,
        le=100,
    )


def _longest_wait() -> float:
    hours: float = parameter(
        48.0, "Longest wait", "assumed", "A vessel held longer gives up its transit.", unit="h", ge=0, le=720
    )
    return hours


class OneWay(Measure):
    """A large vessel and a long one may not meet or overtake in the area."""

    kind: Literal["one_way"] = "one_way"
    area: Area = Area()
    vessels: Fleet = Fleet()
    large_dwt: float = parameter(
        40_000.0, "Large from", "published", "One of a barred pair is this large.", unit="dwt", ge=0, le=600_000
    )
    long_m: float = parameter(
        100.0, "Long from", "published", "The other is at least this long.", unit="m", ge=0, le=460
    )
    separation_nmi: float = parameter(
        2.0,
        "Separation",
        "assumed",
        "Kept by a barred pair that is not crossing.",
        unit="nmi",
        span=(1, 4),
        ge=0.1,
        le=20,
    )
    longest_wait_h: float = _longest_wait()


class SpeedLimit(Measure):
    """No faster than this over the ground in the area."""

    kind: Literal["speed_limit"] = "speed_limit"
    area: Area = Area()
    vessels: Fleet = Fleet(types=("tank_vessel",))
    limit_kn: float = parameter(10.0, "Limit", "user", "Over the ground.", unit="kn", ge=1, le=60)


class Closure(Measure):
    """A vessel enters the area only if it can pass before the wind or fog comes."""

    kind: Literal["closure"] = "closure"
    area: Area = Area()
    vessels: Fleet = Fleet(types=("tank_vessel",))
    in_wind: bool = parameter(True, "Close in wind", "user", "Whether strong wind closes the area.")
    wind_kn: float = parameter(30.0, "Wind from", "user", "The wind that closes it.", unit="kn", ge=0, le=100)
    in_fog: bool = parameter(False, "Close in fog", "user", "Whether visibility under half a mile closes it.")
    release_minutes: float = parameter(
        15.0,
        "Release",
        "assumed",
        "Between held vessels that enter at one place.",
        unit="min apart",
        span=(5, 30),
        ge=0,
        le=240,
    )
    longest_wait_h: float = _longest_wait()


class ScaleTraffic(Measure):
    """More or fewer calls by a part of the fleet."""

    kind: Literal["scale_traffic"] = "scale_traffic"
    vessels: Fleet = Fleet(types=("tank_vessel",))
    factor: float = parameter(1.25, "Factor", "user", "1.25 is a quarter more calls.", ge=0, le=20)


class _Drawn(Measure):
    route: tuple[LonLat, ...]

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if len(set(self.route)) < 2:
            raise ValueError("draw at least two points")
        return self


class AddTraffic(_Drawn):
    """Calls that sail a new route and return along it."""

    kind: Literal["add_traffic"] = "add_traffic"
    after: tuple[str, ...] = ()
    """The study's routes that are sailed before this one."""
    back: tuple[str, ...] = ()
    """The study's routes that are sailed on the way back, if not `after` reversed."""
    type: TypeKey = "oil_tanker"
    calls_per_year: float = parameter(100.0, "Calls", "user", "Round trips.", unit="a year", ge=0, le=100_000)
    length_m: float = parameter(240.0, "Length", "user", "Of each vessel.", unit="m", ge=2, le=460)
    speed_kn: float = parameter(12.0, "Speed", "user", "In open water.", unit="kn", ge=0.5, le=60)
    laden: Literal["out", "back", "both", "neither"] = parameter(
        "out", "Laden", "user", "The way there is the route as drawn."
    )
    persistent: bool = parameter(True, "Crude or heavy oil", "user", "Otherwise a refined product.")
    from_dock: bool = parameter(False, "Starts at a dock", "user", "Otherwise at sea.")
    to_dock: bool = parameter(True, "Ends at a dock", "user", "Otherwise at sea.")
    stay_h: float = parameter(24.0, "Stay", "user", "Before the return.", unit="h", ge=0, le=1000)

    @property
    def drawn_route(self) -> Route:
        return Route(points=self.route, two_way=True, from_dock=self.from_dock, to_dock=self.to_dock)


class MovedLane(_Drawn):
    """Ships that pass through the area, either way, follow the drawn route, with their own scatter and speeds."""

    kind: Literal["moved_lane"] = "moved_lane"
    area: Area
    vessels: Fleet = Fleet()


class NewStructures(Measure):
    """Structures that are only planned, such as a wind farm or an island that protects a pier."""

    kind: Literal["structures"] = "structures"
    structures: tuple[Structure, ...] = Field(min_length=1)


class _Timetabled(Measure):
    headway_minutes: float = parameter(
        30.0, "Headway", "user", "Between departures, each way.", unit="min", ge=2, le=1440
    )
    first_hour: float = parameter(6.0, "First departure", "user", "Local time: 6.5 is 06:30.", unit="h", ge=0, le=24)
    last_hour: float = parameter(22.0, "Last departure", "user", "25 is 01:00 the next day.", unit="h", ge=0, le=48)

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        _ = self.timetable
        return self

    @property
    def timetable(self) -> Timetable:
        return Timetable(first_hour=self.first_hour, last_hour=self.last_hour, headway_minutes=self.headway_minutes)


class Headway(_Timetabled):
    """A new timetable, the same every day, for each crossing of a ferry route. Its boats and paths stay."""

    kind: Literal["headway"] = "headway"
    ferry_route: str = Field(min_length=1)


class NewFerryRoute(_Drawn, _Timetabled):
    """Ferries that sail a drawn route to and fro between two terminals, every day."""

    kind: Literal["new_ferry_route"] = "new_ferry_route"
    is_fast: bool = parameter(False, "Fast ferries", "user", "High-speed craft, as measures and classes know them.")
    length_m: float = parameter(50.0, "Length", "user", "Of each ferry.", unit="m", ge=2, le=460)
    speed_kn: float = parameter(16.0, "Speed", "user", "In open water.", unit="kn", ge=0.5, le=60)
    turnaround_minutes: float = parameter(10.0, "Turnaround", "user", "At the far end.", unit="min", ge=0, le=1440)

    @property
    def drawn_route(self) -> Route:
        return Route(points=self.route, two_way=True, from_dock=True, to_dock=True)


class Expansion(Measure):
    """A plan of ferry services. Each replaces the sailings that its route has."""

    kind: Literal["ferry_expansion"] = "ferry_expansion"
    services: tuple[Stream, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _are_services(self) -> Self:
        if len({each.name for each in self.services if each.timetable}) < len(self.services):
            raise ValueError("each service needs a timetable, and a name of its own")
        return self


FerryService = Expansion | NewFerryRoute | Headway
WhatIf = ScaleTraffic | AddTraffic | FerryService
"""These change how much traffic there is, where the others make it safer."""
TrafficMeasure = OneWay | SpeedLimit | Closure | MovedLane | NewStructures | WhatIf
