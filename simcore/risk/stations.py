"""Where a rescue tug does most good."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from simcore.arrays import Floats, Indices, Mask, offsets, place_of
from simcore.compiled import kernel
from simcore.progress import SILENT, Progress
from simcore.risk.adrift import AdriftSettings, Chain
from simcore.risk.rescue import RescueTug, hours_to_hold, too_soon_note
from simcore.risk.result import Result
from simcore.waterway.seaway import seaway_of

Aim = Literal["outflow", "accidents", "drifts"]
MOST_STATIONS = 3
_SEARCHES_AT_ONCE = 2
_NEGLIGIBLE = 1e-7
_STARTS = 3
_LANDFALLS_IN_BLOCK = 64


@dataclass(frozen=True, eq=False)
class Rescue:
    """What some tugs do for a case that has none."""

    tugs: tuple[RescueTug, ...]
    saved: dict[Aim, float]
    """The m3 and the groundings a year that are prevented, and the number of drifts reached in time."""
    at_stake: dict[Aim, float]
    """The same three figures for all drifts to shore."""
    hours: Floats
    """The time until a tug holds a ship in each cell of the seaway's grid; infinite beyond the longest drift."""


@dataclass(frozen=True, eq=False)
class Siting:
    """Where one kind of tug is best stationed."""

    aim: Aim
    saved: Floats
    """What a lone tug saves if it is stationed in each cell of the seaway's grid."""
    best: tuple[Rescue, ...]
    """The best stations for one, two and three tugs. The list ends where a further tug would add nothing."""


def _kind_of(tug: RescueTug) -> RescueTug:
    return tug.changed(name="Rescue tug", station=(0, 0))


class Drifts:
    """The drifts to shore of a case without rescue tugs, laid out so that trying a station is quick."""

    def __init__(self, result: Result, adrift: AdriftSettings) -> None:
        replay = result.replay
        self.result, self.geography, self.seaway = result, replay.geography, seaway_of(replay.geography)
        moments = replay.scenarios.moments[replay.scenarios.moments_of("drift_grounding")]
        self._transit, self._hours = moments["transit"].copy(), moments["drift_h"].astype(float)
        self._node = self.seaway.facing(self.seaway.nodes_near(moments["drift_cell"]), moments["x"], moments["y"])
        self._hold = Chain(moments, replay.traffic.transits, adrift).hold
        self.longest_h = float(self._hours.max(initial=0))
        frequency = result.frequency["drift_grounding"]
        self._values: dict[Aim, Floats] = {
            "outflow": frequency * result.spill_m3["drift_grounding"].sum(axis=0),
            "accidents": frequency,
            "drifts": np.ones(len(frequency)),
        }
        self._sitings: dict[tuple[RescueTug, Aim], Siting] = {}

    def trial_tug(self) -> RescueTug:
        """Suggest a tug to start from, stationed where most drifts end."""
        x, y = self.seaway.points[np.bincount(self._node, minlength=1).argmax()].tolist()
        return RescueTug(name="Rescue tug", station=self.geography.projection.rounded_lonlat(x, y))

    def _served(self, tug: RescueTug) -> Mask:
        served: Mask = tug.vessels.members(self.result.replay.traffic)[self._transit]
        return served

    def rescue(self, tugs: Sequence[RescueTug]) -> Rescue:
        seaway = self.seaway
        reached, success = np.zeros(len(self._hours), bool), np.zeros(len(self._hours))
        by_cell = np.full(seaway.grid.size, np.inf)
        for tug in tugs:
            hours = hours_to_hold(tug, self.geography, self.longest_h)
            in_time = (hours[self._node] < self._hours) & self._served(tug)
            reached |= in_time
            np.maximum(success, in_time * self._hold * tug.success_percent / 100, out=success)
            by_cell[seaway.cells] = np.minimum(by_cell[seaway.cells], hours[: len(seaway.cells)])
        by_cell[by_cell > self.longest_h] = np.inf
        saved = {aim: float((v * (reached if aim == "drifts" else success)).sum()) for aim, v in self._values.items()}
        at_stake = {aim: float(values.sum()) for aim, values in self._values.items()}
        return Rescue(tuple(tugs), saved, at_stake, by_cell)

    def note(self, tugs: Sequence[RescueTug]) -> str:
        return too_soon_note(self._hours, self._values["accidents"], tugs)

    def siting(self, tug: RescueTug, aim: Aim, progress: Progress = SILENT) -> Siting:
        """Try every wet cell as the station of a tug like this one. That is slow, and so done once."""
        if (kind := _kind_of(tug), aim) not in self._sitings:
            self._sitings[kind, aim] = self._sited(kind, aim, progress)
        return self._sitings[kind, aim]

    def known_siting(self, tug: RescueTug, aim: Aim) -> Siting | None:
        return self._sitings.get((_kind_of(tug), aim))

    def _sited(self, tug: RescueTug, aim: Aim, progress: Progress) -> Siting:
        seaway = self.seaway
        cover = Cover(self._savings(tug, aim, progress.part(0, 0.8)), len(seaway.cells))
        saved = np.zeros(seaway.grid.size)
        saved[seaway.cells] = cover.gains([])

        def placed(nodes: list[int]) -> Rescue:
            stations = (self.geography.projection.rounded_lonlat(*seaway.points[node].tolist()) for node in nodes)
            return self.rescue([tug.changed(name=f"Rescue tug {n}", station=at) for n, at in enumerate(stations, 1)])

        return Siting(aim, saved, tuple(map(placed, best_stations(cover, progress.part(0.8, 1)))))

    def _savings(self, tug: RescueTug, aim: Aim, progress: Progress) -> Iterator[tuple[Indices, Floats]]:
        """Work out what each station saves. A way is as long either way, so one search from a landfall serves all."""
        values = self._values[aim] * (1 if aim == "drifts" else self._hold * tug.success_percent / 100)
        rows = np.flatnonzero(self._served(tug) & (self._hours > tug.fixed_h) & (values > 0))
        # The longest drifts need the widest searches, and their risk is next to nothing.
        rows = rows[np.argsort(-self._hours[rows], kind="stable")]
        rows = rows[np.cumsum(values[rows]) > _NEGLIGIBLE * values[rows].sum()]
        rows = rows[np.lexsort((-self._hours[rows], self._node[rows]))]
        nodes, first, counts = np.unique(self._node[rows], return_index=True, return_counts=True)
        range_nmi = (self._hours[rows] - tug.fixed_h) * tug.speed_kn
        order = np.argsort(range_nmi[first])
        for done in range(0, len(order), _SEARCHES_AT_ONCE):
            progress(done / len(order), "Trying every station")
            batch = order[done : done + _SEARCHES_AT_ONCE]
            distances = self.seaway.distances_between(nodes[batch], range_nmi[first[batch]].max())
            for landfall, nmi in zip(batch, distances[:, : len(self.seaway.cells)], strict=True):
                own = slice(first[landfall], first[landfall] + counts[landfall])
                near = np.flatnonzero(nmi < range_nmi[own][0])
                in_time = np.searchsorted(-range_nmi[own], -nmi[near])
                yield near, np.cumsum(values[rows[own]])[in_time - 1]


class Cover:
    """What a tug at each station saves at each landfall. Of several tugs, the one that saves most there counts."""

    def __init__(self, savings: Iterable[tuple[Indices, Floats]], count: int) -> None:
        """Take, for each landfall, the sorted stations within range of it and what each of them saves."""
        # In blocks, since joining them all would for a moment double some hundreds of megabytes.
        self._blocks: list[tuple[Indices, Indices, Floats]] = []
        self._count, remaining = count, iter(savings)
        while block := list(islice(remaining, _LANDFALLS_IN_BLOCK)):
            stations, saved = zip(*block, strict=True)
            first = offsets(np.array(list(map(len, stations))))
            self._blocks.append((first, np.concatenate(stations).astype(np.int32), np.concatenate(saved)))

    def _held(self, chosen: Sequence[int]) -> list[Floats]:
        held: list[Floats] = [np.zeros(len(first) - 1) for first, _, _ in self._blocks]
        for block, own in zip(self._blocks, held, strict=True):
            _find_held(*block, np.array(chosen, np.int32), own)
        return held

    def total(self, chosen: Sequence[int]) -> float:
        return float(np.concatenate([np.empty(0), *self._held(chosen)]).sum())

    def gains(self, chosen: Sequence[int]) -> Floats:
        """Give what one more tug at each station would add."""
        gains = np.zeros(self._count)
        for block, held in zip(self._blocks, self._held(chosen), strict=True):
            _add_gains(*block, held, gains)
        return gains


@kernel
def _find_held(first: Indices, stations: Indices, saved: Floats, chosen: Indices, held: Floats) -> None:
    for landfall in range(len(held)):
        for station in chosen:
            at = place_of(station, stations, first[landfall], first[landfall + 1])
            if at >= 0:
                held[landfall] = max(held[landfall], saved[at])


@kernel
def _add_gains(first: Indices, stations: Indices, saved: Floats, held: Floats, gains: Floats) -> None:
    for landfall in range(len(held)):
        for at in range(first[landfall], first[landfall + 1]):
            gains[stations[at]] += max(saved[at] - held[landfall], 0.0)


def best_stations(cover: Cover, progress: Progress = SILENT) -> list[list[int]]:
    """Find the best stations for one, two and three tugs.

    The best one is exact. Two and three are settled by moving each in turn to its best place, from a few starts.
    """
    best_beside: dict[frozenset[int], int] = {}

    def beside(others: list[int]) -> int:
        if frozenset(others) not in best_beside:
            progress(min(len(best_beside) / 30, 1), "Choosing the best stations")
            best_beside[frozenset(others)] = int(cover.gains(others).argmax())
        return best_beside[frozenset(others)]

    def settled(chosen: list[int]) -> list[int]:
        unmoved, total = 0, cover.total(chosen)
        while unmoved < len(chosen):
            moved = [*chosen[1:], beside(chosen[1:])]
            if (better := cover.total(moved)) > total * (1 + 1e-9):
                chosen, total, unmoved = moved, better, 1
            else:
                chosen, unmoved = [*chosen[1:], chosen[0]], unmoved + 1
        return chosen

    greedy: list[int] = []
    for _ in range(MOST_STATIONS + _STARTS - 1):
        greedy.append(beside(greedy))
    best: list[list[int]] = [[]]
    for count in range(1, MOST_STATIONS + 1):
        starts = [[*best[-1], beside(best[-1])], *(greedy[first : first + count] for first in range(1, _STARTS))]
        found = max(map(settled, starts), key=cover.total)
        if cover.total(found) <= cover.total(best[-1]) * (1 + 1e-9):
            break
        best.append(sorted(found, key=lambda station: -cover.total([station])))
    return best[1:]
