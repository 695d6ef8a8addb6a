"""Traffic as timed polylines, so that a vessel's position is a pure function of time."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask, Records, join_records, offsets, place_of, ranges
from simcore.compiled import inlined_kernel, kernel
from simcore.parameters import Settings
from simcore.records import record_type
from simcore.traffic.vessels import TypeOrGroup, type_mask

HULLS = ("unknown", "single", "double")
# One ship's passage, or its stay at anchor.
TRANSIT = record_type(
    ("ship", "i8", "identifier", "The same on all transits of one real ship or one modelled call."),
    ("name", "i4", "index of labels", "The ship's name."),
    ("terminal", "i4", "index of labels", "The terminal that the call serves."),
    ("route", "i4", "index of labels", "The ferry route. It is derived, not stored."),
    ("length_m", "f4", "m", "Overall."),
    ("beam_m", "f4", "m", "Overall."),
    ("draught_m", "f4", "m", "As reported, or 0 if it was not. `vessels.draught_m` fills in the rest."),
    ("dwt", "f4", "t", "Its deadweight."),
    ("type", "u1", "index of TYPES", "The vessel's type."),
    ("hull", "u1", "index of HULLS", "What the user's particulars say."),
    ("laden", "?", "flag", "Whether it carries cargo."),
    ("persistent", "?", "flag", "Whether an oil cargo is crude or heavy."),
    ("anchored", "?", "flag", "Whether it is a stay at anchor, which can be met but is not under way."),
    ("from_dock", "?", "flag", "Whether it begins at a berth."),
    ("to_dock", "?", "flag", "Whether it ends at a berth."),
    ("modelled", "?", "flag", "Whether it was generated rather than observed."),
)


class Tracks(NamedTuple):
    """Transit i has the points `first[i]` to `first[i + 1]`: at least two, in order of time."""

    first: Indices
    minute: Floats
    x: Floats
    y: Floats


def make_tracks(sizes: Array, minute: Array, x: Array, y: Array) -> Tracks:
    """With the array types for which the kernels are compiled."""
    return Tracks(offsets(sizes), np.array(minute, float), np.array(x, np.float32), np.array(y, np.float32))


@kernel
def position_at(tracks: Tracks, transit: int, minute: float) -> tuple[float, float]:
    low, high = tracks.first[transit], tracks.first[transit + 1] - 1
    while high - low > 1:
        middle = (low + high) // 2
        if tracks.minute[middle] <= minute:
            low = middle
        else:
            high = middle
    return position_on_leg(tracks, low, minute)


@inlined_kernel
def position_on_leg(tracks: Tracks, low: int, minute: float) -> tuple[float, float]:
    high = low + 1
    share = (minute - tracks.minute[low]) / max(tracks.minute[high] - tracks.minute[low], 1e-9)
    return (
        tracks.x[low] + share * (tracks.x[high] - tracks.x[low]),
        tracks.y[low] + share * (tracks.y[high] - tracks.y[low]),
    )


@kernel
def is_near_dock(tracks: Tracks, transits: Array, transit: int, x: float, y: float, distance_nmi: float) -> bool:
    """The one that the transit leaves, or the one that it makes for."""
    first, last = tracks.first[transit], tracks.first[transit + 1] - 1
    return bool(
        (transits[transit]["from_dock"] and math.hypot(x - tracks.x[first], y - tracks.y[first]) <= distance_nmi)
        or (transits[transit]["to_dock"] and math.hypot(x - tracks.x[last], y - tracks.y[last]) <= distance_nmi)
    )


@kernel
def are_partners(partner_keys: Array, transits: int, a: int, b: int) -> bool:
    """By the `partner_keys` of a traffic with so many transits."""
    return place_of(min(a, b) * transits + max(a, b), partner_keys, 0, len(partner_keys)) >= 0


@dataclass(frozen=True, eq=False)
class Traffic:
    transits: Records
    tracks: Tracks
    labels: tuple[str, ...] = ("",)
    partners: Array = field(default_factory=lambda: np.empty((0, 2), np.int64))
    """Pairs of transits that keep company, and so never count as an encounter."""
    seen: Mask | None = None
    """`is_seen`, or None where nothing was recorded: for modelled traffic, and that of older studies."""

    def __len__(self) -> int:
        return len(self.transits)

    @property
    def is_seen(self) -> Mask:
        """For each point, whether the leg from it to the next was so densely observed that the ship sailed that line.

        It is false for a transit's last point, and for legs that are modelled, edited, or between sparse fixes.
        """
        return np.zeros(len(self.tracks.minute), bool) if self.seen is None else self.seen

    @property
    def seen_legs(self) -> Indices:
        """The first point of each leg that `is_seen`."""
        return np.flatnonzero(self.is_seen)

    def legs_of(self, is_chosen: Mask) -> Indices:
        """The first point of each leg of some transits."""
        transits = np.flatnonzero(is_chosen)
        return ranges(self.tracks.first[transits], self.sizes[transits] - 1)

    def transits_of(self, points: Indices) -> Indices:
        return np.searchsorted(self.tracks.first, points, side="right") - 1

    @property
    def end_points(self) -> dict[str, Indices]:
        """Each transit's first and last point, under the flag that says whether that is at a dock."""
        return {"from_dock": self.tracks.first[:-1], "to_dock": self.tracks.first[1:] - 1}

    @property
    def is_modelled(self) -> bool:
        """Whether any of it is."""
        return bool(self.transits["modelled"].any())

    @cached_property
    def start(self) -> Array:
        return self.tracks.minute[self.tracks.first[:-1]]

    @cached_property
    def end(self) -> Array:
        return np.asarray(self.tracks.minute[self.tracks.first[1:] - 1])

    @cached_property
    def partner_keys(self) -> Array:
        """For `are_partners`."""
        return np.sort(np.sort(self.partners, axis=1) @ np.array([len(self), 1]))

    @cached_property
    def _by_start(self) -> tuple[Array, Array, Array]:
        """The transits in order of start, their starts, and the latest end so far."""
        order = np.argsort(self.start)
        return order, self.start[order], np.maximum.accumulate(self.end[order])

    def present(self, first_minute: float, last_minute: float) -> Array:
        """The transits that are there at some time between the two, in order."""
        order, start, latest_end = self._by_start
        near = order[np.searchsorted(latest_end, first_minute, "right") : np.searchsorted(start, last_minute, "right")]
        return np.sort(near[self.end[near] > first_minute])

    @property
    def sizes(self) -> Array:
        return np.diff(self.tracks.first)

    def busiest_first(self, column: str) -> list[str]:
        """The labels in use in a column of the transits, such as `terminal` or `route`."""
        counts = np.bincount(self.transits[column], minlength=len(self.labels))
        return [self.labels[i] for i in np.argsort(-counts, kind="stable") if counts[i] and self.labels[i]]

    def track(self, transit: int) -> tuple[Array, Array, Array]:
        """The minutes, x and y of one transit."""
        points = slice(self.tracks.first[transit], self.tracks.first[transit + 1])
        return self.tracks.minute[points], self.tracks.x[points], self.tracks.y[points]

    def take(self, chosen: Array) -> "Traffic":
        """The transits with these indices."""
        sizes = self.sizes[chosen]
        points = ranges(self.tracks.first[chosen], sizes)
        tracks = Tracks(offsets(sizes), *(values[points] for values in self.tracks[1:]))
        new_index = np.full(len(self), -1)
        new_index[chosen] = np.arange(len(chosen))
        partners = new_index[self.partners]
        seen = None if self.seen is None else self.seen[points]
        return Traffic(self.transits[chosen], tracks, self.labels, partners[(partners >= 0).all(axis=1)], seen)

    def shifted(self, minutes: Array) -> "Traffic":
        """Each transit later by its own number of minutes."""
        later = self.tracks.minute + np.repeat(minutes, self.sizes)
        return replace(self, tracks=self.tracks._replace(minute=later))

    def with_tracks(self, new: dict[int, tuple[Array, Array, Array]]) -> "Traffic":
        """Some transits given other tracks, which nobody saw them sail."""
        if not new:
            return self
        changed, sizes, first = np.array(sorted(new)), self.sizes, self.tracks.first
        sizes[changed] = [len(new[transit][0]) for transit in changed]
        between = list(map(slice, np.r_[0, first[changed + 1]], np.r_[first[changed], first[-1]]))

        def spliced(column: int) -> Array:
            old = self.tracks[1 + column]
            pieces = [old[between[0]]]
            for transit, following in zip(changed.tolist(), between[1:], strict=True):
                pieces += [new[transit][column], old[following]]
            return np.concatenate(pieces, dtype=old.dtype)

        seen = None
        if self.seen is not None:
            seen, is_same = np.zeros(sizes.sum(), bool), ~np.isin(np.arange(len(self)), changed)
            seen[np.repeat(is_same, sizes)] = self.seen[np.repeat(is_same, self.sizes)]
        return replace(self, tracks=Tracks(offsets(sizes), *map(spliced, range(3))), seen=seen)


def join(parts: list[Traffic]) -> Traffic:
    if len(parts) == 1:
        return parts[0]
    labels = {"": 0}
    tables = []
    for part in parts:
        new_label = np.array([labels.setdefault(label, len(labels)) for label in part.labels])
        table = join_records([part.transits], TRANSIT)
        for column in ("name", "terminal", "route"):
            table[column] = new_label[table[column]]
        tables.append(table)
    sizes = np.concatenate([np.empty(0, int), *(part.sizes for part in parts)])
    minute = np.concatenate([np.empty(0), *(part.tracks.minute for part in parts)])
    x = np.concatenate([np.empty(0, np.float32), *(part.tracks.x for part in parts)])
    y = np.concatenate([np.empty(0, np.float32), *(part.tracks.y for part in parts)])
    starts = offsets(np.array([len(part) for part in parts], int))
    partners = np.concatenate([np.empty((0, 2), int), *(p.partners + starts[i] for i, p in enumerate(parts))])
    is_recorded = any(part.seen is not None for part in parts)
    seen = np.concatenate([part.is_seen for part in parts]) if is_recorded else None
    return Traffic(join_records(tables, TRANSIT), Tracks(offsets(sizes), minute, x, y), tuple(labels), partners, seen)


class Fleet(Settings):
    """A part of the traffic. A condition left empty holds for every vessel."""

    types: tuple[TypeOrGroup, ...] = ()
    terminal: str = ""
    min_dwt: float = 0.0
    min_length_m: float = 0.0
    laden_only: bool = False
    route: str = ""

    def members(self, traffic: Traffic) -> Array:
        transits = traffic.transits
        chosen = np.ones(len(transits), bool)
        for column, least in (("dwt", self.min_dwt), ("length_m", self.min_length_m)):
            if least:
                chosen &= transits[column] >= least
        if self.types:
            chosen &= type_mask(self.types).take(transits["type"])
        for column, label in (("terminal", self.terminal), ("route", self.route)):
            if label:
                chosen &= (np.array(traffic.labels) == label)[transits[column]]
        if self.laden_only:
            chosen &= transits["laden"]
        return chosen
