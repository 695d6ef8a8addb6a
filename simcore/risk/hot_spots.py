"""The worst places of a waterway, each with a name, its share of the risk and its main cause."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import Floats, Indices
from simcore.counting.scenarios import Accident, Scenarios
from simcore.waterway.naming import spot_name
from simcore.waterway.waterway import Geography

MOST_SPOTS = 8
# A place reaches at least to the neighbouring cells, and further in a wide waterway.
_LEAST_RADIUS_CELLS, _SPAN_PER_RADIUS = 1.5, 90
_CANDIDATE_CELLS, _LEAST_SHARE = 600, 0.005
_NEIGHBOUR_RADII = 4


@dataclass(frozen=True)
class HotSpot:
    name: str
    lon: float
    lat: float
    x: float
    y: float
    radius_nmi: float
    share: float
    """Of the whole waterway's risk."""
    cause: Accident
    worst: tuple[float, int]
    """The minute and the transit of the largest single contribution."""

    @property
    def name_in_sentence(self) -> str:
        return f"off {self.name[4:]}" if self.name.startswith("Off ") else self.name

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("name", "lon", "lat", "share", "radius_nmi", "cause")}


def _gathered(x: Floats, y: Floats, value: Floats, radius_nmi: float) -> list[Indices]:
    """The cells of the circle that holds most, then those of the next among the rest, and so on."""
    left, groups = value.copy(), list[Indices]()
    centres = np.argsort(-value, kind="stable")[:_CANDIDATE_CELLS]
    members = [np.flatnonzero((x[centre] - x) ** 2 + (y[centre] - y) ** 2 <= radius_nmi**2) for centre in centres]
    circle, member = np.repeat(np.arange(len(centres)), list(map(len, members))), np.concatenate(members)
    is_free = np.ones(len(centres), bool)
    while len(groups) < MOST_SPOTS and is_free.any():
        sums = np.bincount(circle, left[member]) * is_free
        best = int(sums.argmax())
        if sums[best] < _LEAST_SHARE * value.sum():
            break
        groups.append(members[best][left[members[best]] > 0])
        left[members[best]] = 0
        # The edge of one place is not another.
        is_free &= np.hypot(x[centres] - x[centres[best]], y[centres] - y[centres[best]]) > 1.5 * radius_nmi
    return groups


def hot_spots_of(
    scenarios: Scenarios,
    cells_of: Mapping[Accident, list[Indices]],
    risk: Mapping[Accident, Floats],
    geography: Geography,
) -> list[HotSpot]:
    """The worst first. `risk` is that of each scenario, such as its oil a year."""
    grid = geography.grid
    by_cell = {
        accident: np.mean([np.bincount(cells, own, grid.size) for cells in cells_of[accident]], axis=0)
        for accident, own in risk.items()
    }
    total = np.sum(list(by_cell.values()), axis=0)
    if not total.any():
        return []
    cells = np.flatnonzero(total > 1e-7 * total.sum())
    x, y = grid.centres(cells)
    span_nmi = math.hypot(*(np.ptp(scenarios.column(name)) for name in "xy"))
    radius_nmi = max(_LEAST_RADIUS_CELLS * grid.cell_nmi, span_nmi / _SPAN_PER_RADIUS)
    spots: list[HotSpot] = []
    for group in _gathered(x, y, total[cells], radius_nmi):
        own, is_own = cells[group], np.zeros(grid.size, bool)
        is_own[own] = True
        cause = max(by_cell, key=lambda accident: by_cell[accident][own].sum())
        rows = np.flatnonzero(np.any([is_own[each] for each in cells_of[cause]], axis=0))
        moment = scenarios.moments[scenarios.moments_of(cause)[rows[risk[cause][rows].argmax()]]]
        at = tuple(float(np.average(values[group], weights=total[own])) for values in (x, y))
        name = spot_name(geography, at[0], at[1], taken=[spot.name for spot in spots])
        share = float(total[own].sum() / total.sum())
        lon, lat = geography.projection.rounded_lonlat(*at)
        worst = float(moment["minute"]), int(moment["transit"])
        spots.append(HotSpot(name, lon, lat, at[0], at[1], radius_nmi, share, cause, worst))
    return spots


def longest_stretch(spots: Sequence[HotSpot]) -> list[int]:
    """The indices of the largest chain of places, each of which nearly touches the next."""
    chains: list[set[int]] = []
    for index, spot in enumerate(spots):
        reach_nmi = _NEIGHBOUR_RADII * spot.radius_nmi
        near = {n for n, other in enumerate(spots) if math.hypot(other.x - spot.x, other.y - spot.y) <= reach_nmi}
        joined = {index}.union(*(chain for chain in chains if chain & near))
        chains = [*(chain for chain in chains if not chain & near), joined]
    chains.sort(key=len)
    return sorted(chains[-1]) if chains else []
