"""What a replay finds: its moments, and the scenarios of each accident type that they give."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask, Records, as_bytes, join_records, take_records
from simcore.counting.records import ENCOUNTER, LANDFALL, MOMENT, Obstacle

Accident = Literal["collision", "drift_grounding", "powered_grounding", "allision"]
ACCIDENTS: tuple[Accident, ...] = ("collision", "drift_grounding", "powered_grounding", "allision")
ACCIDENT_LABELS: dict[str, str] = {
    "collision": "Collision",
    "drift_grounding": "Drift grounding",
    "powered_grounding": "Powered grounding",
    "allision": "Allision",
}
MODELS_OF: dict[Accident, tuple[Accident, ...]] = {
    **{accident: (accident,) for accident in ACCIDENTS},
    "allision": ("allision", "powered_grounding", "drift_grounding"),
}
"""The accident models that score each type. A strike on a structure is an allision, but comes about as a grounding."""


class _Ends(NamedTuple):
    """The scenarios of one accident type that is no collision."""

    landfalls: Records
    model: Indices
    """For each, its place in the type's `MODELS_OF`."""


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

    def column(self, name: str) -> Array:
        """A field of the moments that is read again and again, kept by itself: that is many times quicker to read."""
        if name not in self._columns:
            self._columns[name] = self.moments[name].copy()
        return self._columns[name]

    def moments_of(self, accident: Accident) -> Indices:
        """For each scenario of an accident type, its moment."""
        return self._moments_of[accident]

    def share_of(self, model: Accident) -> float:
        """The share of its moment's incidents that one scenario stands for, by the model that scores it."""
        return 1 / self.rays if self.rays and model in ("powered_grounding", "allision") else 1.0

    def shares_of(self, accident: Accident) -> Floats:
        """The same, for each scenario of an accident type."""
        return np.array([self.share_of(model) for model in MODELS_OF[accident]]).take(self.models_of(accident))

    def models_of(self, accident: Accident) -> Indices:
        """For each scenario, the place in `MODELS_OF` of the model that scores it."""
        return np.zeros(len(self.encounters), np.uint8) if accident == "collision" else self._ends[accident].model

    def landfalls_of(self, accident: Accident) -> Records:
        """For each scenario of a grounding or an allision, its `LANDFALL`."""
        return self._ends[accident].landfalls

    def hours_of(self, accident: Accident) -> Floats:
        """For each scenario of a grounding or an allision, the time to shore."""
        return self.landfalls_of(accident)["hours"]

    def speeds_of(self, accident: Accident) -> Floats:
        """For each scenario, the focus vessel's speed at the impact, in knots."""
        rows = self.moments_of(accident)
        is_adrift = np.array([model == "drift_grounding" for model in MODELS_OF[accident]])[self.models_of(accident)]
        return np.where(is_adrift, self.column("drift_speed_kn")[rows], self.column("speed_kn")[rows]).astype(float)

    def cells_of(self, accident: Accident) -> list[Indices]:
        """Where each scenario falls: at its landfall, or in equal parts in the two vessels' cells."""
        return (
            self.counted_cells_of(accident) if accident == "collision" else [self.landfalls_of(accident)["cell"].copy()]
        )

    def counted_cells_of(self, accident: Accident) -> list[Indices]:
        """Like `cells_of`, for the scenarios as the papers count them: of a fan, only its central line counts."""
        if accident == "collision":
            return [self.column("cell")[self.encounters["moment"]], self.encounters["other_cell"]]
        paths = [(path, rows) for path, own, rows in self._counted if own == accident]
        return [np.concatenate([self.moments[f"{path}_cell"][rows] for path, rows in paths])]

    def count_of(self, accident: Accident) -> int:
        """The number of scenarios as the papers count them."""
        if accident == "collision":
            return len(self.encounters)
        return sum(len(rows) for _, own, rows in self._counted if own == accident)

    @cached_property
    def _counted(self) -> list[tuple[str, Accident, Indices]]:
        """The moments whose straight line, and those whose drift, ends in each type of accident."""
        straight, adrift = (np.flatnonzero(~np.isnan(self.column(name))) for name in ("straight_h", "drift_h"))
        strikes = self.moments["straight_obstacle"][straight] == Obstacle.STRUCTURE
        is_allision = strikes | self.column("docking")[straight]
        strikes_adrift = self.moments["drift_obstacle"][adrift] == Obstacle.STRUCTURE
        return [
            ("straight", "powered_grounding", straight[~is_allision]),
            ("straight", "allision", straight[is_allision]),
            ("drift", "drift_grounding", adrift[~strikes_adrift]),
            ("drift", "allision", adrift[strikes_adrift]),
        ]

    @cached_property
    def _ends(self) -> dict[Accident, _Ends]:
        powered, adrift = self.fan if self.rays else self._straight_landfalls(), self._drift_landfalls()
        strikes, strikes_adrift = (ends["obstacle"] == Obstacle.STRUCTURE for ends in (powered, adrift))
        is_docking = self.column("docking")[powered["moment"]]
        chosen: dict[Accident, list[tuple[Records, Mask]]] = {
            "drift_grounding": [(adrift, ~strikes_adrift)],
            "powered_grounding": [(powered, ~is_docking & ~strikes)],
            "allision": [(powered, is_docking & ~strikes), (powered, strikes), (adrift, strikes_adrift)],
        }
        found = {}
        for accident, own in chosen.items():
            parts = [take_records(ends, np.flatnonzero(is_own)) for ends, is_own in own]
            model = np.repeat(np.arange(len(parts), dtype=np.uint8), [len(part) for part in parts])
            found[accident] = _Ends(parts[0] if len(parts) == 1 else join_records(parts, LANDFALL), model)
        return found

    @cached_property
    def _moments_of(self) -> dict[Accident, Indices]:
        own = {accident: ends.landfalls for accident, ends in self._ends.items()} | {"collision": self.encounters}
        return {accident: own[accident]["moment"].astype(np.int64) for accident in ACCIDENTS}

    def _landfalls(self, path: str) -> tuple[Records, Indices]:
        rows = np.flatnonzero(~np.isnan(self.column(f"{path}_h")))
        landfalls = np.zeros(len(rows), LANDFALL)
        landfalls["moment"], landfalls["hours"] = rows, self.column(f"{path}_h")[rows]
        for name in ("cell", "obstacle"):
            landfalls[name] = self.moments[f"{path}_{name}"][rows]
        return landfalls, rows

    def _drift_landfalls(self) -> Records:
        landfalls, rows = self._landfalls("drift")
        landfalls["x"], landfalls["y"] = self.moments["drift_x"][rows], self.moments["drift_y"][rows]
        return landfalls

    def _straight_landfalls(self) -> Records:
        (landfalls, rows), moments = self._landfalls("straight"), self.moments
        run_nmi, course = landfalls["hours"] * self.column("speed_kn")[rows], np.radians(moments["course_deg"][rows])
        landfalls["x"] = moments["x"][rows] + run_nmi * np.sin(course)
        landfalls["y"] = moments["y"][rows] + run_nmi * np.cos(course)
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
