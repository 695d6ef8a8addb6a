"""Ferry routes: which one a transit sails, and new timetables for them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.traffic.measures import Expansion, Headway, NewFerryRoute
from simcore.traffic.routes import Pilotage, Route
from simcore.traffic.streams import Stream, departures, modelled_traffic, name_key
from simcore.traffic.transits import Fleet, Traffic, join
from simcore.traffic.vessels import type_mask
from simcore.traffic.what_if import DRAWN, within_data
from simcore.waterway.period import Period
from simcore.waterway.waterway import Geography

_AT_TERMINAL_NMI = 0.6
_SAME_BERTH_NMI = 0.3
_NIGHT_MINUTES = 120
# A crossing that is sailed less than this share as often as the route's commonest is no part of its service.
_ODD_CROSSING_SHARE = 0.1


def _ends(traffic: Traffic, chosen: Array) -> Array:
    """By transit, by start and end: x and y."""
    first, _, x, y = traffic.tracks
    points = np.column_stack([first[chosen], first[chosen + 1] - 1])
    return np.stack([x[points], y[points]], axis=-1)


def with_ferry_routes(traffic: Traffic, geography: Geography) -> Traffic:
    """A passenger vessel's route is the two docks that it joins, whichever way it sails and whoever lists it."""
    docks = [place for place in geography.places if place.kind == "dock"]
    transits = traffic.transits.copy()
    chosen = np.flatnonzero(type_mask(("passenger",))[transits["type"]] & ~transits["anchored"])
    if not docks or not len(chosen):
        return traffic
    ends, docks_xy = _ends(traffic, chosen), geography.projection.points([(dock.lon, dock.lat) for dock in docks])
    nearest, distance = np.zeros(ends.shape[:2], int), np.full(ends.shape[:2], _AT_TERMINAL_NMI)
    for index, xy in enumerate(docks_xy):
        own = np.linalg.norm(ends - xy, axis=-1)
        nearest[own < distance], distance = index, np.minimum(own, distance)
    joins = (distance < _AT_TERMINAL_NMI).all(axis=1)
    pairs, pair = np.unique(np.sort(nearest[joins], axis=1), axis=0, return_inverse=True)
    labels = {label: index for index, label in enumerate(traffic.labels)}
    extended = list(traffic.labels)
    names = [" – ".join(sorted({docks[a].name, docks[b].name})) for a, b in pairs]
    for name in names:
        if name not in labels:
            labels[name] = len(extended)
            extended.append(name)
    transits["route"][chosen[joins]] = np.array([labels[name] for name in names], int)[pair.ravel()]
    return replace(traffic, transits=transits, labels=tuple(extended))


def service_of(measure: NewFerryRoute) -> Stream:
    return Stream(
        name=measure.name,
        type="fast_ferry" if measure.is_fast else "ferry",
        lengths_m=(measure.length_m,),
        speed_kn=measure.speed_kn,
        route=(DRAWN,),
        stay_h=measure.turnaround_minutes / 60,
        timetable=measure.timetable,
    )


def with_service(
    traffic: Traffic,
    measure: Expansion | Headway | NewFerryRoute,
    routes: dict[str, Route],
    pilotage: Pilotage,
    period: Period,
    seed: int,
) -> Traffic:
    if isinstance(measure, Headway):
        return _retimed(traffic, measure, period, seed)
    if isinstance(measure, NewFerryRoute):
        services: Sequence[Stream] = (service_of(measure),)
        routes = {DRAWN: measure.drawn_route}
    else:
        services = measure.services
        replaced = np.isin(traffic.labels, [service.ferry_route for service in services])
        traffic = traffic.take(np.flatnonzero(~replaced[traffic.transits["route"]]))
    return join([traffic, within_data(modelled_traffic(tuple(services), routes, pilotage, period, seed), period)])


def _crossings(traffic: Traffic, chosen: Array) -> list[Array]:
    """The chosen transits, grouped by the two berths that they join, in that direction."""
    ends, groups = _ends(traffic, chosen), []
    while len(chosen):
        is_same = (np.linalg.norm(ends - ends[0], axis=-1) <= _SAME_BERTH_NMI).all(axis=1)
        groups.append(chosen[is_same])
        chosen, ends = chosen[~is_same], ends[~is_same]
    return [group for group in groups if len(group) >= _ODD_CROSSING_SHARE * max(map(len, groups))]


def _offsets(traffic: Traffic, crossings: list[Array]) -> list[float]:
    """How many minutes after the route's first sailing of a day each crossing usually has its own."""
    starts = np.sort(traffic.start[np.concatenate(crossings)])
    waits = np.diff(starts, prepend=-np.inf)
    openings = starts[waits >= max(_NIGHT_MINUTES, 0.6 * np.quantile(np.r_[waits[1:], 0], 0.999))]
    offsets = []
    for crossing in crossings:
        own = np.r_[np.sort(traffic.start[crossing]), np.inf]
        later = own[np.searchsorted(own, openings)] - openings
        offsets.append(float(np.median(later[np.isfinite(later)])))
    return offsets


def _retimed(traffic: Traffic, measure: Headway, period: Period, seed: int) -> Traffic:
    """Each new sailing copies one of the old ones of its crossing, so the route keeps its boats and their paths."""
    is_on_route = Fleet(route=measure.ferry_route).members(traffic)
    if not is_on_route.any():
        raise InputError(
            f"'{measure.name}' retimes the route '{measure.ferry_route}', which no ferry sails in this case. "
            "Tick the measure that adds the route, or choose another."
        )
    generator = np.random.default_rng([seed, name_key(f"headway {measure.ferry_route}")])
    parts = [traffic.take(np.flatnonzero(~is_on_route))]
    crossings = _crossings(traffic, np.flatnonzero(is_on_route))
    for index, (crossing, offset) in enumerate(zip(crossings, _offsets(traffic, crossings), strict=True)):
        leaves = departures(measure.timetable, period, generator) + offset % measure.headway_minutes
        copies = traffic.take(generator.choice(crossing, len(leaves)))
        copies.transits["ship"] = (name_key(f"{measure.ferry_route}/{index}") << 24) + np.arange(len(leaves))
        copies.transits["modelled"] = True
        parts.append(within_data(replace(copies, partners=copies.partners[:0]).shifted(leaves - copies.start), period))
    return join(parts)
