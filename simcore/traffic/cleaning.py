"""From AIS fixes to transits, stays at anchor and docks (Oil 3.1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl
import shapely
from scipy.spatial import KDTree

from simcore.arrays import Array, offsets, ranges
from simcore.parameters import Settings, parameter
from simcore.traffic.track_kernels import chain_fixes, mark_needed, mark_stops
from simcore.traffic.transits import TRANSIT, Traffic, make_tracks
from simcore.traffic.vessels import design_draught_m, type_mask
from simcore.waterway.outlines import coast_tree

FIX = np.dtype(
    [("ship", "i8"), ("minute", "f8"), ("x", "f8"), ("y", "f8"), ("draught_m", "f4"), ("status", "u1")], align=True
)
AT_ANCHOR, MOORED = 1, 5  # AIS navigational status.
_OPEN_CHAINS = 4
_STILL_FIX_MINUTES = 180
_LEAST_RIVAL_FIXES = 4
_LONGEST_PIER_NMI = 0.6
_ALONGSIDE_NMI = 0.03
_ONE_DOCK_NMI = 0.3
_UNDER_WAY_KN, _JITTER_NMI = 3, 0.01


class CleaningSettings(Settings):
    top_speed_kn: float = parameter(
        50.0, "Top speed", "published", "A fix that needs more is a jump.", unit="kn", ge=5, le=200
    )
    gap_minutes: float = parameter(
        30.0, "Longest gap", "assumed", "A longer silence ends a transit.", unit="min", ge=1, le=720
    )
    stop_radius_nmi: float = parameter(
        0.05, "Stop radius", "assumed", "A stopped vessel stays within it.", unit="nmi", ge=0.005, le=1
    )
    stop_minutes: float = parameter(
        5.0, "Shortest stop", "assumed", "A shorter halt is part of the transit.", unit="min", ge=1, le=240
    )
    shortest_transit_nmi: float = parameter(
        0.25, "Shortest transit", "assumed", "Less is a swing at anchor or a shift of berth.", unit="nmi", ge=0, le=5
    )
    dock_nmi: float = parameter(
        0.2, "Dock's distance from shore", "assumed", "A stop further out is at anchor.", unit="nmi", ge=0, le=2
    )
    tolerance_nmi: float = parameter(
        0.01, "Simplification", "published", "How far a simplified track may stray.", unit="nmi", ge=0, le=0.5
    )
    laden_draught: float = parameter(
        0.75, "Laden from", "assumed", "A tank vessel's draught over its design draught.", ge=0.1, le=1.2
    )


class Chains(NamedTuple):
    """Fixes that join up, in order of chain and time."""

    fixes: Array
    chain: Array
    dropped: dict[str, int]
    wild: Array
    """The fixes dropped as impossible jumps."""


@dataclass(frozen=True, eq=False)
class Cleaned:
    traffic: Traffic
    docks_xy: Array
    """Busiest first; their names follow the ships' in the traffic's labels."""
    loading_unknown: Array
    """The transits taken as laden for want of a draught."""


def _chained(fixes: Array, settings: CleaningSettings) -> tuple[Array, Array]:
    """The indices of the distinct fixes in order of ship and time, and the chain of each."""
    # Polars sorts by several columns many times faster than numpy.
    keys = pl.DataFrame({name: np.ascontiguousarray(fixes[name]) for name in ("ship", "minute", "x", "y")})
    order = keys.select(pl.arg_sort_by(keys.columns, maintain_order=True)).to_series().to_numpy()
    ship, minute, x, y = (fixes[name][order] for name in keys.columns)
    distinct = ~_follows_on(ship, minute, x, y)
    chain, ends = np.empty(distinct.sum(), np.int64), np.empty(_OPEN_CHAINS, np.int64)
    chain_fixes(
        ship[distinct],
        minute[distinct],
        x[distinct],
        y[distinct],
        settings.top_speed_kn,
        settings.gap_minutes,
        ends,
        chain,
    )
    return order[distinct], chain


def thinned(fixes: Array) -> tuple[Array, int]:
    """The indices of the fixes that their tracks need, and the number of duplicates. It judges none as wild."""
    settings = CleaningSettings()
    order, chain = _chained(fixes, settings)
    by_chain = np.argsort(chain, kind="stable")
    order, chain = order[by_chain], chain[by_chain]
    minute, x, y = (fixes[name][order] for name in ("minute", "x", "y"))
    first = np.append(np.flatnonzero(~_follows_on(chain)), len(chain))
    # Enough must stay for a chain to be told from a wild fix, and to join up again.
    needed = np.arange(len(chain)) - np.repeat(first[:-1], np.diff(first)) < _LEAST_RIVAL_FIXES
    needed |= ~_follows_on(minute // _STILL_FIX_MINUTES)
    mark_needed(first, minute, x, y, settings.tolerance_nmi, needed)
    kept = np.flatnonzero(needed)
    # Between two kept fixes at one place, a vessel may be silent for hours.
    is_moving = np.hypot(np.diff(x[kept]), np.diff(y[kept])) > settings.stop_radius_nmi
    is_regular = ~_follows_on(minute // (settings.gap_minutes / 2))
    is_regular[:-1] |= np.diff(minute) > settings.gap_minutes / 2
    needed |= is_regular & np.append(is_moving, False)[np.cumsum(needed) - 1]
    return np.sort(order[needed]), len(fixes) - len(order)


def chains_of(fixes: Array, settings: CleaningSettings) -> Chains:
    order, chain = _chained(fixes, settings)
    dropped, fixes = {"duplicate": len(fixes) - len(order)}, fixes[order]
    ship, minute = fixes["ship"], fixes["minute"]

    near_in_time = _follows_on(ship) & (np.diff(minute, prepend=0) <= settings.gap_minutes)
    breaks = np.flatnonzero(near_in_time & ~_follows_on(chain))
    length = np.bincount(chain, minlength=len(chain))
    has_rival = np.zeros(len(chain), bool)
    for own, other in ((chain[breaks], chain[breaks - 1]), (chain[breaks - 1], chain[breaks])):
        has_rival[own[length[other] >= length[own]]] = True
    wild = has_rival[chain] & (length[chain] < _LEAST_RIVAL_FIXES)
    dropped["impossible jump"] = int(wild.sum())
    order = np.flatnonzero(~wild)[np.argsort(chain[~wild], kind="stable")]
    fixes, chain, jumps = fixes[order], chain[order], fixes[wild]

    same_instant = _follows_on(chain, fixes["minute"])
    dropped["duplicate"] += int(same_instant.sum())
    fixes, chain = fixes[~same_instant], chain[~same_instant]
    alone = np.bincount(chain, minlength=1)[chain] == 1
    dropped["lone position"] = int(alone.sum())
    return Chains(fixes[~alone], chain[~alone], dropped, jumps)


def _follows_on(*columns: Array) -> Array:
    """Where each column has the value of the row before."""
    same = np.ones(len(columns[0]), bool)
    same[:1] = False
    for column in columns:
        same[1:] &= column[1:] == column[:-1]
    return same


def _runs(chain: Array, stopped: Array) -> tuple[Array, Array]:
    """The first and last fix of each run of legs that are all stopped or all moving."""
    legs = np.flatnonzero(chain[:-1] == chain[1:])
    begins = ~_follows_on(chain[legs], stopped[legs])
    return legs[begins], legs[np.roll(begins, -1)] + 1


def _over_runs(reduce: np.ufunc, values: Array, first: Array, last: Array) -> Array:
    sizes = last - first + 1
    reduced: Array = reduce.reduceat(values[ranges(first, sizes)], offsets(sizes)[:-1])
    return reduced


def transits_of(
    chains: Chains, ships: Array, names: tuple[str, ...], land: Array, settings: CleaningSettings
) -> Cleaned:
    """`ships` holds a transit record for each ship, with its particulars; `names` its labels."""
    fixes, chain = chains.fixes, chains.chain
    minute, x, y = (fixes[name].copy() for name in ("minute", "x", "y"))
    stopped = np.zeros(len(fixes), bool)
    mark_stops(chain, minute, x, y, settings.stop_radius_nmi, settings.stop_minutes, stopped)
    first, last = _runs(chain, stopped)
    extent = np.hypot(
        *(_over_runs(np.maximum, v, first, last) - _over_runs(np.minimum, v, first, last) for v in (x, y))
    )
    # A vessel heard only briefly is under way if its speed says so, however short its track.
    is_glimpse = ~_follows_on(chain)[first] & ~np.roll(_follows_on(chain), -1)[last] & ~stopped[first]
    is_glimpse &= extent >= np.maximum(_UNDER_WAY_KN * (minute[last] - minute[first]) / 60, _JITTER_NMI)
    short = (extent < settings.shortest_transit_nmi) & ~is_glimpse
    stopped[ranges(first[short], (last - first)[short])] = True
    first, last = _runs(chain, stopped)
    is_stop, sizes = stopped[first], last - first + 1

    def mean(values: Array) -> Array:
        return np.asarray(_over_runs(np.add, values.astype(float), first, last) / sizes)

    centre = np.column_stack([mean(x), mean(y)])
    off_shore = np.full(len(first), np.inf)
    off_shore[is_stop] = _distance_to_land(centre[is_stop], land)
    is_dock = np.select(
        [mean(fixes["status"] == MOORED) > 0.5, mean(fixes["status"] == AT_ANCHOR) > 0.5],
        [off_shore <= max(_LONGEST_PIER_NMI, settings.dock_nmi), off_shore <= _ALONGSIDE_NMI],
        off_shore <= settings.dock_nmi,
    )
    joined = _follows_on(chain[first])
    transits = ships[fixes["ship"][first]]
    transits["anchored"] = is_stop
    transits["from_dock"] = np.roll(is_dock, 1) & joined
    transits["to_dock"] = np.roll(is_dock & joined, -1)
    calls_at = np.where(transits["to_dock"], 1, -1) + np.arange(len(first))
    docked = np.flatnonzero(transits["to_dock"] | transits["from_dock"])
    docks_xy, dock = _gathered(centre[calls_at[docked]])
    transits["terminal"][docked] = len(names) + dock

    # A ship often sets its new draught only after sailing, so take the last one reported.
    reported = np.where(fixes["draught_m"] > 0, np.arange(len(fixes)), -1)
    latest = _over_runs(np.maximum, reported, first, np.maximum(last - 1, first))
    draught_tells = (latest >= 0) & type_mask(("tanker", "cargo"))[transits["type"]]
    is_deep = fixes["draught_m"][latest] >= settings.laden_draught * design_draught_m(
        transits["type"], transits["length_m"]
    )
    transits["laden"] &= ~draught_tells | is_deep

    kept = ~is_dock
    points = ranges(first[kept], sizes[kept])
    bounds, stay = offsets(sizes[kept]), np.repeat(is_stop[kept], sizes[kept])
    minute = minute[points]
    x, y = (np.where(stay, np.repeat(centre[kept, i], sizes[kept]), v[points]) for i, v in enumerate((x, y)))
    needed = np.zeros(len(points), bool)
    mark_needed(bounds, minute, x, y, settings.tolerance_nmi, needed)
    tracks = make_tracks(np.diff(offsets(needed)[bounds]), minute[needed], x[needed], y[needed])
    labels = (*names, *(f"Dock {number + 1}" for number in range(len(docks_xy))))
    unknown = transits["laden"] & ~draught_tells & ~is_stop & type_mask(("tank_vessel",))[transits["type"]]
    return Cleaned(Traffic(transits[kept].astype(TRANSIT), tracks, labels), docks_xy, unknown[kept])


def _distance_to_land(xy: Array, land: Array) -> Array:
    distance, points = np.full(len(xy), np.inf), np.asarray(shapely.points(xy))
    (point, _), nearest = coast_tree(land).query_nearest(points, return_distance=True, all_matches=False)
    distance[point] = nearest
    distance[shapely.STRtree(points).query(land, "contains")[1]] = 0
    return distance


def _gathered(xy: Array) -> tuple[Array, Array]:
    """Docks, busiest first, and the dock of each berthing."""
    tree = KDTree(xy)
    dock = np.full(len(xy), -1)
    centres: list[Array] = []
    for seed in np.argsort(-tree.query_ball_point(xy, _ONE_DOCK_NMI, return_length=True), kind="stable"):
        if dock[seed] < 0:
            near = np.array(tree.query_ball_point(xy[seed], _ONE_DOCK_NMI))
            near = near[dock[near] < 0]
            dock[near] = len(centres)
            centres.append(np.median(xy[near], axis=0))
    return np.reshape(centres, (-1, 2)), dock
