"""The geometric estimate of one traffic: its candidates, and the accidents a year that they give."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, join_records
from simcore.counting.counter import Counter
from simcore.geometric.candidates import CANDIDATE, KINDS, POWERED_GROUNDING, GeometricSettings, Kind
from simcore.geometric.collisions import collision_candidates
from simcore.geometric.turns import turn_candidates
from simcore.progress import SILENT, Progress
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import TYPES, type_mask
from simcore.waterway.period import Period
from simcore.waterway.waterway import Geography

# A slower ship is waiting or lying still, and has no course.
_UNDER_WAY_KN = 1.0
_LEGS_AT_ONCE = 1 << 16
# With fewer candidates a year, or from fewer transits, the geometry says too little to set a level.
_FEWEST_CANDIDATES, _FEWEST_TRANSITS = 5.0, 5.0


def legs_under_way(traffic: Traffic, period: Period) -> Mask:
    """For each track point, whether the leg from it is sailed within the period."""
    first, minute, x, y = traffic.tracks
    is_sailed = np.zeros(len(minute), bool)
    # A part at a time, since a recorded year has millions of legs.
    for start in range(0, len(minute) - 1, _LEGS_AT_ONCE):
        points = slice(start, start + _LEGS_AT_ONCE + 1)
        minutes, nmi = np.diff(minute[points]), np.hypot(np.diff(x[points]), np.diff(y[points]))
        middle = minute[points][:-1] + minutes / 2
        is_within = (minutes > 0) & (middle >= 0) & (middle < period.minutes)
        is_sailed[start : start + len(minutes)] = is_within & (60 * nmi >= _UNDER_WAY_KN * minutes)
    is_sailed[first[1:] - 1] = False
    return np.asarray(is_sailed & ~np.repeat(traffic.transits["anchored"], traffic.sizes))


def find_candidates(
    counter: Counter,
    period: Period,
    settings: GeometricSettings,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Records:
    """The `CANDIDATE`s of the focus vessels."""
    traffic, docking_nmi = counter.traffic, counter.settings.docking_nmi
    if not counter.is_focus.any():
        return np.empty(0, CANDIDATE)
    progress(0, "Pairing the tracks")
    is_sailed = legs_under_way(traffic, period)
    legs, own = np.flatnonzero(is_sailed), np.flatnonzero(is_sailed & np.repeat(counter.is_focus, traffic.sizes))
    pairs = collision_candidates(
        traffic, counter.is_focus, legs, own, settings.parallel_deg, docking_nmi, threads, progress.part(0, 0.9)
    )
    turns = turn_candidates(counter.hazards, traffic, own, settings.check_seconds, settings.parallel_deg, docking_nmi)
    for name in ("per_year", "with_passengers"):
        pairs[name] /= period.observed_minutes * period.years
    turns["per_year"] /= period.years
    return join_records([pairs, turns.astype(CANDIDATE)], CANDIDATE)


@dataclass(frozen=True, eq=False)
class GeometricEstimate:
    name: str
    """Of its case."""
    candidates: Records
    settings: GeometricSettings
    traffic: Traffic
    geography: Geography

    @cached_property
    def types(self) -> Indices:
        """For each record of candidates, the focus vessel's type."""
        return np.asarray(self.traffic.transits["type"][self.candidates["transit"]])

    @cached_property
    def cells(self) -> Indices:
        return self.geography.grid.cells(self.candidates["x"], self.candidates["y"])

    @cached_property
    def accidents(self) -> Floats:
        """For each record of candidates, the accidents a year."""
        candidates, share = self.candidates, self.settings.passenger_share
        causation = np.array([getattr(self.settings, kind) for kind in KINDS])[candidates["kind"]]
        is_collision = candidates["kind"] < POWERED_GROUNDING
        own = np.where(type_mask(("passenger",))[self.types], np.where(is_collision, np.sqrt(share), share), 1)
        return np.asarray(
            causation * own * (candidates["per_year"] - (1 - np.sqrt(share)) * candidates["with_passengers"])
        )

    def _by_kind(self, values: Floats) -> dict[Kind, float]:
        return dict(
            zip(KINDS, np.bincount(self.candidates["kind"], values, len(KINDS)).astype(float).tolist(), strict=True)
        )

    @cached_property
    def candidates_per_year(self) -> dict[Kind, float]:
        return self._by_kind(self.candidates["per_year"])

    @cached_property
    def accidents_per_year(self) -> dict[Kind, float]:
        return self._by_kind(self.accidents)

    def is_of(self, kinds: tuple[Kind, ...]) -> Mask:
        return np.isin(self.candidates["kind"], [KINDS.index(kind) for kind in kinds])

    def by_cell(self, kinds: tuple[Kind, ...] = KINDS) -> Floats:
        return np.bincount(self.cells, self.accidents * self.is_of(kinds), self.geography.grid.size).astype(float)

    def split_by(self, group: Indices, names: list[str]) -> dict[str, dict[Kind, float]]:
        """The accidents a year by kind, for each group of records that has any."""
        return {names[index]: self._by_kind(self.accidents * (group == index)) for index in np.unique(group).tolist()}

    @property
    def by_zone(self) -> dict[str, dict[Kind, float]]:
        return self.split_by(self.geography.zone_of_cell[self.cells], self.geography.zone_names)

    @property
    def by_vessel_type(self) -> dict[str, dict[Kind, float]]:
        return self.split_by(self.types, [vessel_type.key for vessel_type in TYPES])

    def level_of(self, kinds: tuple[Kind, ...], is_member: Mask) -> float | None:
        """The accidents a year of these kinds, among some transits; None if there are too few candidates to go by."""
        transit = self.candidates["transit"]
        is_own = self.is_of(kinds) & is_member[transit]
        by_transit = np.bincount(transit[is_own], self.candidates["per_year"][is_own])
        if by_transit.sum() < _FEWEST_CANDIDATES or by_transit.sum() ** 2 < _FEWEST_TRANSITS * (by_transit**2).sum():
            return None
        return float(self.accidents[is_own].sum()) or None

    def summary(self) -> dict[str, Any]:
        """What `searoom geometric --json` prints of it."""
        return {
            "name": self.name,
            "candidates_per_year": self.candidates_per_year,
            "accidents_per_year": self.accidents_per_year,
            "causation": {kind: getattr(self.settings, kind) for kind in KINDS},
            "by_vessel_type": self.by_vessel_type,
            "by_zone": self.by_zone,
        }
