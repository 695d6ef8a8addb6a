"""More, fewer or new calls."""

import math
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.traffic.measures import AddTraffic, NewFerryRoute, ScaleTraffic
from simcore.traffic.routes import Pilotage, Route
from simcore.traffic.streams import Stream, modelled_traffic, name_key, passages_of
from simcore.traffic.transits import Traffic, join
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period

DRAWN = "(drawn)"


def _stream_of(measure: AddTraffic) -> Stream:
    return Stream(
        name=measure.name,
        type=measure.type,
        lengths_m=(measure.length_m,),
        speed_kn=measure.speed_kn,
        route=(*measure.after, DRAWN),
        back=(f"-{DRAWN}", *measure.back) if measure.back else "reverse",
        stay_h=measure.stay_h,
        calls_per_year=measure.calls_per_year,
        laden=measure.laden,
        persistent=measure.persistent,
        terminal=measure.name,
        evenly=True,
    )


def check_route(measure: AddTraffic | NewFerryRoute, routes: dict[str, Route], pilotage: Pilotage) -> None:
    """Raise an error that says where, if the route crosses land."""
    if isinstance(measure, NewFerryRoute):
        pilotage.passage((measure.drawn_route,), measure.name)
    else:
        passages_of(_stream_of(measure), {**routes, DRAWN: measure.drawn_route}, pilotage)


def chance_key(measure: AddTraffic | ScaleTraffic, earlier: list[AddTraffic | ScaleTraffic]) -> str:
    """What seeds a measure: its vessels, not its name or size, so that two options differ only as they are meant to."""

    def vessels(each: AddTraffic | ScaleTraffic) -> str:
        return (
            each.type
            if isinstance(each, AddTraffic)
            else each.vessels.model_dump_json(exclude=None if each.vessels.route else {"route"})
        )

    return f"what if {vessels(measure)} {sum(vessels(each) == vessels(measure) for each in earlier)}"


def added_traffic(
    measure: AddTraffic, routes: dict[str, Route], pilotage: Pilotage, period: Period, seed: int, key: str
) -> Traffic:
    check_route(measure, routes, pilotage)
    stream = _stream_of(measure).changed(name=key)
    added = modelled_traffic((stream,), {**routes, DRAWN: measure.drawn_route}, pilotage, period, seed)
    return within_data(
        replace(added, labels=tuple(measure.name if label == key else label for label in added.labels)), period
    )


def scaled_traffic(traffic: Traffic, measure: ScaleTraffic, period: Period, seed: int, key: str) -> Traffic:
    """Thin the chosen calls, or copy them to other days. Those that stay are not moved."""
    if measure.factor == 1:
        return traffic
    generator = np.random.default_rng([seed, name_key(key)])
    is_chosen = measure.vessels.members(traffic)
    chosen = np.flatnonzero(is_chosen)
    transits = traffic.transits[chosen]
    # A modelled call is thinned or copied whole. One real ship makes many calls, so each transit is its own.
    _, first, call = np.unique(
        np.where(transits["modelled"], transits["ship"], -1 - chosen), return_index=True, return_inverse=True
    )
    share = _even_shares(transits[first], generator)[call]
    if measure.factor < 1:
        is_chosen[chosen[share < measure.factor]] = False
        return traffic.take(np.flatnonzero(~is_chosen))
    if period.observed_minutes < 2 * MINUTES_PER_DAY and len(chosen):
        raise InputError(
            f"'{measure.name}' adds calls by copying them to other days, and so needs two days of data. "
            "In less, each copy would sail beside its original. Add traffic on a route instead."
        )
    parts = [traffic]
    for copy in range(math.ceil(measure.factor - 1)):
        days = generator.choice([-1, 1], len(first)) * generator.integers(1, 15, len(first))
        wanted = days * MINUTES_PER_DAY + generator.uniform(-90, 90, len(first))
        copied = share < measure.factor - 1 - copy
        copies = traffic.take(chosen[copied])
        copies.transits["ship"] = (name_key(f"{key}/{copy}") << 24) + call[copied]
        copies.transits["modelled"] = True
        parts.append(_moved(copies, wanted[call[copied]], period))
    return join(parts)


def _even_shares(calls: Array, generator: np.random.Generator) -> Array:
    """A number in [0, 1) for each call, spread evenly over each kind of call, so that a factor is met closely."""
    order = np.lexsort((generator.random(len(calls)), calls["length_m"], calls["laden"], calls["name"]))
    shares = np.empty(len(calls))
    shares[order] = (generator.random() + np.arange(len(calls)) * (math.sqrt(5) - 1) / 2) % 1
    return shares


def _moved(copies: Traffic, wanted: Array, period: Period) -> Traffic:
    """Shift by `wanted`, wrapping round so that each copy lies wholly in a stretch that has data."""
    edges = np.array([0, *np.ravel(period.gaps), period.minutes], float).reshape(-1, 2)
    stretch = np.clip(np.searchsorted(edges[:, 0], copies.start, side="right") - 1, 0, None)
    begin, room = edges[stretch, 0], np.diff(edges[stretch]).ravel() - (copies.end - copies.start)
    wrapped = begin + (copies.start + wanted - begin) % np.maximum(room, 1e-9)
    # One that overhangs an end of the data keeps about the same overhang.
    overhangs = (copies.start < begin) | (copies.start > begin + room)
    return copies.shifted(np.where(overhangs, wanted % 60 - 30, wrapped - copies.start))


def within_data(added: Traffic, period: Period) -> Traffic:
    """Results are scaled by the time that has data, so calls in the gaps would count double."""
    middle = (added.start + added.end) / 2
    return added.take(np.flatnonzero(np.searchsorted(np.ravel(period.gaps), middle) % 2 == 0))
