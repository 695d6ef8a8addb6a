"""The replay's accidents beside the geometric estimate: where the two forms of model agree, and where they do not."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import Floats
from simcore.counting.scenarios import MODELS_OF, Accident
from simcore.geometric.estimate import GeometricEstimate
from simcore.progress import SILENT, Progress
from simcore.risk.accidents import RECORD_OF
from simcore.risk.breakdown import Quantity, block_of_cells, by_cell
from simcore.risk.calibration import GEOMETRIC_KINDS
from simcore.risk.result import Result
from simcore.study.settings import Case
from simcore.waterway.naming import spot_name
from simcore.workflow.workflow import Workflow

AGREEMENT_FACTOR, SQUARE_NMI = 3.0, 3.0
_MOST_PLACES = 5
COMPARED: tuple[Accident, ...] = ("collision", "powered_grounding")


@dataclass(frozen=True)
class Pair:
    """The accidents a year by each method."""

    name: str
    replay: float
    geometric: float

    @property
    def agrees(self) -> bool:
        return max(self.replay, self.geometric) <= AGREEMENT_FACTOR * min(self.replay, self.geometric)


@dataclass(frozen=True, eq=False)
class Comparison:
    """One type of accident."""

    total: Pair
    is_level_shared: bool
    """Whether the replay took its level from the geometry, so that only the places can differ."""
    by_cell: tuple[Floats, Floats]
    """Of the replay and of the geometry."""
    places: list[Pair]
    """The squares that either method finds worst, with each method's share of its own total."""
    agreeing_share: float
    """Of the replay's accidents, the share in squares to which the two give shares within the factor."""


@dataclass(frozen=True, eq=False)
class SecondOpinion:
    result: Result
    estimate: GeometricEstimate
    comparisons: dict[Accident, Comparison]
    strikes: Pair | None
    """Under power, if there are structures."""

    @property
    def strikes_by_cell(self) -> tuple[Floats, Floats]:
        """Of the replay, under power, and of the geometry."""
        result = self.result
        is_powered = result.replay.scenarios.models_of("allision") == MODELS_OF["allision"].index("powered_grounding")
        cells, size = result.replay.cells_of["allision"][0], result.replay.geography.grid.size
        own = np.bincount(cells, result.frequency["allision"] * is_powered, size).astype(float)
        return own, self.estimate.by_cell(("allision",))

    def summary(self) -> dict[str, Any]:
        return {
            accident: {
                "replay_per_year": own.total.replay,
                "geometric_per_year": own.total.geometric,
                "agrees": own.total.agrees,
                "level_from_geometry": own.is_level_shared,
                "share_in_agreeing_places": own.agreeing_share,
            }
            for accident, own in self.comparisons.items()
        }


def _compared(result: Result, estimate: GeometricEstimate, accident: Accident) -> Comparison:
    geography = result.replay.geography
    values = by_cell(result, Quantity("accidents", accident)), estimate.by_cell(GEOMETRIC_KINDS[RECORD_OF[accident]])
    square = block_of_cells(geography.grid, SQUARE_NMI)
    own, other = (np.bincount(square, each) / (each.sum() or 1) for each in values)
    places: list[Pair] = []
    for worst in np.argsort(-np.maximum(own, other), kind="stable")[:_MOST_PLACES]:
        cells = np.flatnonzero(square == worst)
        if (weights := np.sum([each[cells] / (each.sum() or 1) for each in values], axis=0)).any():
            x, y = (float(np.average(place, weights=weights)) for place in geography.grid.centres(cells))
            name = spot_name(geography, x, y, [place.name for place in places])
            places.append(Pair(name, float(own[worst]), float(other[worst])))
    agrees = np.maximum(own, other) <= AGREEMENT_FACTOR * np.minimum(own, other)
    fit = result.calibration.fits[RECORD_OF[accident]]
    total = Pair(accident, float(values[0].sum()), float(values[1].sum()))
    return Comparison(total, fit.prior == "geometric", values, places, float(own[agrees].sum()))


def second_opinion(workflow: Workflow, case: Case, progress: Progress = SILENT) -> SecondOpinion:
    result, estimate = workflow.result(case, progress.part(0, 0.6)), workflow.geometric(case, progress.part(0.6, 1))
    comparisons = {accident: _compared(result, estimate, accident) for accident in COMPARED if accident in result.risk}
    powered = sum(strikes.per_year - strikes.adrift_per_year for strikes in result.strikes.values())
    strikes = Pair("allision", powered, estimate.accidents_per_year["allision"]) if result.strikes else None
    return SecondOpinion(result, estimate, comparisons, strikes)
