"""What a replay finds: its moments, and the scenarios of each accident type that they give."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask, Records, as_bytes, join_records, take_records
from simcore.counting.records import ENCOUNTER, LANDFALL, MOMENT

Accident = Literal["collision", "drift_grounding", "powered_grounding", "allision"]
ACCIDENTS: tuple[Accident, ...] = ("collision", "drift_grounding", "powered_grounding", "allision")
ACCIDENT_LABELS: dict[str, str] = {
    "collision": "Collision",
    "drift_grounding": "Drift grounding",
    "powered_grounding": "Powered grounding",
    "allision": "Allision",
}


@dataclass(frozen=True, eq=False)
class Scenarios:
    """A collision scenario is an encounter. Any other is a landfall: of a drift, a straight line or a ray of a fan."""

    moments: Records
    encounters: Records
    """Under the ferries' rule, only the encounter with the first interacting vessel is here."""
    seconds: Records = field(default_factory=lambda: np.empty(0, ENCOUNTER))
    """Under the ferries' rule, the second vessel beside each first; `other` is -1 where there is none."""
    fan: Records = field(default_factory=lambda: np.empty(0, LANDFALL))
    """If the course is spread, the landfalls of its rays. They then take the place of the straight line's."""
    rays: int = 0
    """How many rays were tried at each moment; 0 if the course is not spread."""
    _columns: dict[str, Array] = field(default_factory=dict, init=False, repr=False)
    _landfalls: dict[Accident, Records] = field(default_factory=dict, init=False, repr=False)

    def column(self, name: str) -> Array:
        """A field of the moments that is read again and again, kept by itself: that is many times quicker to read."""
        if name not in self._columns:
            self._columns[name] = self.moments[name].copy()
        return self._columns[name]

    def moments_of(self, accident: Accident) -> Indices:
        """For each scenario of an accident type, its moment."""
        return self._moments_of[accident]

    def share_of(self, accident: Accident) -> float:
        """The share of its moment's incidents that one scenario of an accident type stands for."""
        return 1 / self.rays if self._is_spread(accident) else 1.0

    def hours_of(self, accident: Accident) -> Floats:
        """For each scenario of a grounding or an allision, the time to shore."""
        if self._is_spread(accident):
            return self.landfalls_of(accident)["hours"]
        return self.column("drift_h" if accident == "drift_grounding" else "straight_h")[self.moments_of(accident)]

    def cells_of(self, accident: Accident) -> list[Indices]:
        """Where each scenario falls: at its landfall, or in equal parts in the two vessels' cells."""
        if self._is_spread(accident):
            return [self.landfalls_of(accident)["cell"].copy()]
        return self.counted_cells_of(accident)

    def obstacles_of(self, accident: Accident) -> Indices:
        """For each scenario of a grounding or an allision, the `Obstacle` at which its path ends."""
        if self._is_spread(accident):
            return self.landfalls_of(accident)["obstacle"]
        column = "drift_obstacle" if accident == "drift_grounding" else "straight_obstacle"
        return self.moments[column][self.moments_of(accident)]

    def landfalls_of(self, accident: Accident) -> Records:
        """For each scenario of a grounding or an allision, its `LANDFALL`."""
        if accident not in self._landfalls:
            if self._is_spread(accident):
                is_own = self._is_docking[self.fan["moment"]] == (accident == "allision")
                self._landfalls[accident] = take_records(self.fan, np.flatnonzero(is_own))
            else:
                self._landfalls[accident] = self._landfalls_of_moments(accident)
        return self._landfalls[accident]

    def counted_moments_of(self, accident: Accident) -> Indices:
        """The moment of each scenario as the papers count them: of a fan, only its central line counts."""
        return self._counted_moments_of[accident]

    def counted_cells_of(self, accident: Accident) -> list[Indices]:
        """Like `cells_of`, for the scenarios as the papers count them."""
        moments = self.counted_moments_of(accident)
        if accident == "collision":
            return [self.column("cell")[moments], self.encounters["other_cell"]]
        return [self.moments["drift_cell" if accident == "drift_grounding" else "straight_cell"][moments]]

    def _is_spread(self, accident: Accident) -> bool:
        return self.rays > 0 and accident in ("powered_grounding", "allision")

    @cached_property
    def _is_docking(self) -> Mask:
        return self.moments["docking"].copy()

    @cached_property
    def _counted_moments_of(self) -> dict[Accident, Indices]:
        heads_ashore = ~np.isnan(self.column("straight_h"))
        return {
            "collision": self.encounters["moment"].astype(np.int64),
            "drift_grounding": np.flatnonzero(~np.isnan(self.column("drift_h"))),
            "powered_grounding": np.flatnonzero(heads_ashore & ~self._is_docking),
            "allision": np.flatnonzero(heads_ashore & self._is_docking),
        }

    @cached_property
    def _moments_of(self) -> dict[Accident, Indices]:
        return {
            accident: self.landfalls_of(accident)["moment"].astype(np.int64) if self._is_spread(accident) else counted
            for accident, counted in self._counted_moments_of.items()
        }

    def _landfalls_of_moments(self, accident: Accident) -> Records:
        rows = self.counted_moments_of(accident)
        landfalls, moments = np.zeros(len(rows), LANDFALL), self.moments
        landfalls["moment"], landfalls["hours"] = rows, self.hours_of(accident)
        landfalls["cell"] = self.counted_cells_of(accident)[0]
        if accident == "drift_grounding":
            for name in ("x", "y", "obstacle"):
                landfalls[name] = moments[f"drift_{name}"][rows]
        else:
            run_nmi, course = landfalls["hours"] * moments["speed_kn"][rows], np.radians(moments["course_deg"][rows])
            landfalls["x"] = moments["x"][rows] + run_nmi * np.sin(course)
            landfalls["y"] = moments["y"][rows] + run_nmi * np.cos(course)
            landfalls["obstacle"] = moments["straight_obstacle"][rows]
        return landfalls


def join_scenarios(parts: Iterable[Scenarios], moments: int) -> Scenarios:
    """Join consecutive parts that have so many moments in all. Each is used up as it comes, to save memory."""
    joined, first, rays = np.empty(moments, MOMENT), 0, 0
    encounters: list[Records] = []
    seconds: list[Records] = []
    fan: list[Records] = []
    for part in parts:
        as_bytes(joined)[first : first + len(part.moments)] = as_bytes(part.moments)
        for records, kept in ((part.encounters, encounters), (part.seconds, seconds), (part.fan, fan)):
            records["moment"] += first
            kept.append(records)
        first, rays = first + len(part.moments), part.rays
    assert first == moments
    return Scenarios(
        joined, join_records(encounters, ENCOUNTER), join_records(seconds, ENCOUNTER), join_records(fan, LANDFALL), rays
    )


@dataclass(frozen=True, eq=False)
class Exposure:
    """The time under way of all vessels. Its arrays have an entry for each vessel type and cell that has any."""

    type: Indices
    cell: Indices
    minutes: Floats
