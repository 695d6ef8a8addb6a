"""What a replay finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from simcore.arrays import Array, as_bytes, join_records

# One focus vessel under way at one snapshot. A time to shore is NaN where no shore is reached.
MOMENT = np.dtype(
    [
        ("minute", "f8"),
        ("transit", "i4"),
        ("cell", "i4"),
        ("x", "f4"),
        ("y", "f4"),
        ("speed_kn", "f4"),
        ("course_deg", "f4"),
        ("wind_kn", "f4"),
        ("wind_off_course_deg", "f4"),  # 0 with the air moving the ship's way, 180 in a head wind.
        ("current_kn", "f4"),
        ("current_off_course_deg", "f4"),
        ("straight_h", "f4"),
        ("straight_cell", "i4"),
        ("drift_h", "f4"),
        ("drift_cell", "i4"),
        ("drift_speed_kn", "f4"),
        ("tugs_in_company", "u1"),
        ("fog", "?"),
        ("docking", "?"),
        ("over_land", "?"),  # The chart disagrees with the track, so no time to shore can be had.
    ],
    align=True,
)

# Another vessel met at a moment. Each moment's encounters stand together, in order of transit.
ENCOUNTER = np.dtype(
    [
        ("moment", "i4"),
        ("other", "i4"),
        ("other_cell", "i4"),
        ("distance_nmi", "f4"),
        ("other_speed_kn", "f4"),
        ("course_difference_deg", "f4"),  # NaN if the other vessel is stopped.
        ("passes_ahead", "?"),
    ],
    align=True,
)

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
    moments: Array
    encounters: Array
    """Under the ferries' rule, that with the first interacting vessel only."""
    seconds: Array = field(default_factory=lambda: np.empty(0, ENCOUNTER))
    """Under the ferries' rule, the second vessel beside each first; `other` is -1 where there is none."""
    _columns: dict[str, Array] = field(default_factory=dict, init=False, repr=False)

    def column(self, name: str) -> Array:
        """A field of the moments that is read again and again, kept by itself: that is many times quicker to read."""
        if name not in self._columns:
            self._columns[name] = self.moments[name].copy()
        return self._columns[name]

    def moments_of(self, accident: Accident) -> Array:
        """The index of the moment of each scenario of this accident type."""
        return self._moments_of[accident]

    @cached_property
    def _moments_of(self) -> dict[Accident, Array]:
        heads_ashore, docking = ~np.isnan(self.column("straight_h")), self.moments["docking"].copy()
        return {
            "collision": self.encounters["moment"].astype(np.int64),
            "drift_grounding": np.flatnonzero(~np.isnan(self.column("drift_h"))),
            "powered_grounding": np.flatnonzero(heads_ashore & ~docking),
            "allision": np.flatnonzero(heads_ashore & docking),
        }

    def cells_of(self, accident: Accident) -> list[Array]:
        """Where each scenario falls: at its landfall, or in equal parts in the two vessels' cells."""
        moments = self.moments_of(accident)
        if accident == "collision":
            return [self.column("cell")[moments], self.encounters["other_cell"]]
        return [self.moments["drift_cell" if accident == "drift_grounding" else "straight_cell"][moments]]


def join_scenarios(parts: Iterable[Scenarios], moments: int) -> Scenarios:
    """They have so many moments in all. Each part is used up as it comes, so that a year's are never held twice."""
    joined, first = np.empty(moments, MOMENT), 0
    encounters: list[Array] = []
    seconds: list[Array] = []
    for part in parts:
        as_bytes(joined)[first : first + len(part.moments)] = as_bytes(part.moments)
        for met, kept in ((part.encounters, encounters), (part.seconds, seconds)):
            met["moment"] += first
            kept.append(met)
        first += len(part.moments)
    assert first == moments
    return Scenarios(joined, join_records(encounters, ENCOUNTER), join_records(seconds, ENCOUNTER))


@dataclass(frozen=True, eq=False)
class Exposure:
    """Minutes under way of all vessels, for each vessel type and cell that has any."""

    type: Array
    cell: Array
    minutes: Array
