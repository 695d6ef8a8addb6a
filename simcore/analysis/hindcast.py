"""Whether the map of risk points to where accidents really happened. Nothing is fitted to their positions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from simcore.arrays import Floats, Mask
from simcore.conjugate import Beta
from simcore.counting.scenarios import Accident
from simcore.errors import InputError
from simcore.importing.accident_record import own_accidents, stored_accidents, traffic_box, years_of
from simcore.progress import SILENT, Progress
from simcore.readers.accidents import RecordedAccident
from simcore.risk.result import Result
from simcore.units import METRES_PER_NMI
from simcore.waterway.grid import Grid, grid_over
from simcore.waterway.shore import index_coast
from simcore.workflow.workflow import Workflow

WORST_SHARE, FEWEST_ACCIDENTS = 0.05, 10
_SMOOTHING_NMI = 1000 / METRES_PER_NMI
_MOST_CELLS = 3_000_000
_MODELLED: dict[str, tuple[Accident, ...]] = {
    "grounding": ("powered_grounding", "drift_grounding"),
    "collision": ("collision",),
}


@dataclass(frozen=True, eq=False)
class Score:
    """One kind of accident. Each array has an entry for each accident that is scored."""

    x: Floats
    y: Floats
    is_hit: Mask
    """Whether it lies in the worst twentieth of the water, by the model."""
    is_traffic_hit: Mask
    """The same, by the density of the focus vessels alone."""
    recorded: int
    """The study's own accidents of this kind, those without a good position among them."""
    by_cell: Floats
    """The model's accidents a year in each cell of the study's grid."""

    @property
    def modelled_per_year(self) -> float:
        return float(self.by_cell.sum())

    @property
    def count(self) -> int:
        return len(self.x)

    @property
    def is_enough(self) -> bool:
        return self.count >= FEWEST_ACCIDENTS

    @property
    def skill(self) -> float | None:
        return float(self.is_hit.mean()) if self.is_enough else None

    @property
    def traffic_skill(self) -> float | None:
        return float(self.is_traffic_hit.mean()) if self.is_enough else None

    def interval(self, is_hit: Mask) -> list[float] | None:
        """Jeffreys' 90% interval of a skill."""
        belief = Beta(0.5, 0.5).after(int(is_hit.sum()), self.count)
        return belief.quantile(np.array([0.05, 0.95])).tolist() if self.is_enough else None

    @property
    def chance_model_is_better(self) -> float:
        """From the accidents that only one of the two maps finds."""
        own, other = (self.is_hit & ~self.is_traffic_hit).sum(), (self.is_traffic_hit & ~self.is_hit).sum()
        return float(scipy.special.betainc(other + 0.5, own + 0.5, 0.5))

    def summary(self) -> dict[str, Any]:
        return {
            "accidents": self.count,
            "skill": self.skill,
            "skill_interval": self.interval(self.is_hit),
            "traffic_skill": self.traffic_skill,
            "traffic_skill_interval": self.interval(self.is_traffic_hit),
            "accidents_not_placed": self.recorded - self.count,
        }


@dataclass(frozen=True, eq=False)
class Hindcast:
    result: Result
    scores: dict[str, Score]
    """Of "grounding" and of "collision"."""
    in_table: int
    years: range

    def summary(self) -> dict[str, Any]:
        """What `searoom hindcast --json` prints."""
        return {"method": self.result.method, **{kind: score.summary() for kind, score in self.scores.items()}}


def _worst_water(grid: Grid, is_ranked: Mask, x: Floats, y: Floats, weight: Floats | None) -> Mask:
    """The cells of the ranked area in which the smoothed weights are highest. One with none is never among them."""
    west, south, east, north = grid.bounds
    is_inside = (x >= west) & (x < east) & (y >= south) & (y < north)
    totals = np.bincount(grid.cells(x, y), is_inside * (1.0 if weight is None else weight), grid.size).astype(float)
    smooth = scipy.ndimage.gaussian_filter(
        totals.reshape(grid.rows, -1), _SMOOTHING_NMI / grid.cell_nmi, mode="constant"
    )
    return np.asarray(smooth.ravel() > np.quantile(smooth.ravel()[is_ranked], 1 - WORST_SHARE))


def places_of(result: Result, accidents: Sequence[Accident]) -> tuple[Floats, Floats, Floats]:
    """The x, the y and the accidents a year of each scenario of these types."""
    scenarios, parts = result.replay.scenarios, []
    for accident in accidents:
        if accident == "collision":
            x, y = (scenarios.column(name)[scenarios.moments_of(accident)] for name in "xy")
        else:
            x, y = (scenarios.landfalls_of(accident)[name] for name in "xy")
        parts.append((x, y, result.frequency[accident]))
    x, y, per_year = map(np.concatenate, zip(*parts, strict=True))
    return x, y, per_year


def hindcast(
    workflow: Workflow, accidents: Sequence[RecordedAccident] | None = None, progress: Progress = SILENT
) -> Hindcast:
    """Score the base case against these accidents, or else against the study's own."""
    table = stored_accidents(workflow) if accidents is None else accidents
    if not table:
        raise InputError(
            f"'{workflow.study.name}' has no table of accidents. Give one with --accidents, or drop it on the window."
        )
    result, own = workflow.result(workflow.study.settings.base, progress.part(0, 0.8)), own_accidents(workflow, table)
    progress(0.8, "Ranking the water")
    geography, moments, box = result.replay.geography, result.replay.scenarios.moments, traffic_box(workflow)
    grid = grid_over(box, max(_SMOOTHING_NMI / 3, math.sqrt((box[2] - box[0]) * (box[3] - box[1]) / _MOST_CELLS)))
    on_land = index_coast(grid, geography.land).centre_on_land.reshape(grid.rows, grid.columns)
    is_ranked = scipy.ndimage.distance_transform_edt(on_land).ravel() * grid.cell_nmi <= _SMOOTHING_NMI
    by_traffic = _worst_water(grid, is_ranked, moments["x"], moments["y"], None)

    def score(kind: str) -> Score:
        recorded = [accident for accident in own if accident.kind == kind]
        if result.is_ferry_study and kind == "grounding":
            recorded = []
        x, y = geography.projection.points([(each.lon, each.lat) for each in recorded if each.is_placed]).T
        x, y = (values[is_ranked[grid.cells(x, y)]] for values in (x, y))
        *places, per_year = places_of(result, _MODELLED[kind])
        by_model, cells = _worst_water(grid, is_ranked, places[0], places[1], per_year), grid.cells(x, y)
        by_cell = np.bincount(geography.grid.cells(places[0], places[1]), per_year, geography.grid.size).astype(float)
        return Score(x, y, by_model[cells], by_traffic[cells], len(recorded), by_cell)

    return Hindcast(result, {kind: score(kind) for kind in _MODELLED}, len(table), years_of(table))
