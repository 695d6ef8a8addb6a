"""What the measures that make accidents less likely do to each moment: escorts, lower rates and rescue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from simcore.arrays import Counts, Floats, Indices, Mask, Records
from simcore.risk.adrift import Chain
from simcore.risk.attributes import MODEL_OF_TYPE
from simcore.risk.incidents import INCIDENTS, MODELS
from simcore.risk.measures import (
    Escorts,
    ObservedEscorts,
    RateCut,
    Tethering,
)
from simcore.risk.rescue import RescueTug, not_rescued
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Traffic
from simcore.waterway.waterway import Geography
from simcore.waterway.zones import Area

MOST_ESCORTS = 2


@dataclass(frozen=True, eq=False)
class Escorting:
    """How many tugs escort a vessel and whether one is made fast, with one entry for each moment."""

    escorts: Counts
    tethered: Mask

    VARIANTS = 2 * (MOST_ESCORTS + 1)

    @cached_property
    def variant(self) -> Indices:
        """Both facts as one number below `VARIANTS`, by which tables of scores are indexed."""
        return np.asarray(2 * self.escorts + self.tethered)

    @classmethod
    def of_variant(cls, variant: Indices | int) -> Self:
        return cls(np.asarray(variant // 2), np.asarray(variant % 2 == 1))

    @classmethod
    def uniform(cls, moments: int, escorts: int = 0, tethered: bool = False) -> Self:
        """Give each of so many moments the same escorts."""
        return cls(np.full(moments, escorts, np.uint8), np.full(moments, tethered))

    @property
    def attributes(self) -> dict[str, Floats]:
        """The two attributes that the experts judged, each from 0 (best) to 1 (worst)."""
        return {"escorts": 1 - self.escorts / MOST_ESCORTS, "tethering": 1.0 - self.tethered}


class EscortRules:
    """Which transits a case's measures escort and tether, and in which cells."""

    def __init__(self, traffic: Traffic, geography: Geography, measures: Sequence[Measure], escorts_tows: bool) -> None:
        is_ship = MODEL_OF_TYPE[traffic.transits["type"]] == MODELS.index("tanker")
        # The tug in company with a barge or an ATB may be its own, or a tow that passes slowly.
        self._observed = is_ship if any(isinstance(measure, ObservedEscorts) for measure in measures) else None
        self._escorts: list[tuple[Mask, Counts]] = []
        self._tethers: list[tuple[Mask, Mask]] = []
        for measure in measures:
            if isinstance(measure, Escorts):
                cells = geography.cells(measure.area)
                number = cells * np.uint8(measure.number)
                if measure.two_in_zones:
                    number[cells & geography.cells(Area(zones=measure.two_in_zones))] = 2
                self._escorts.append((measure.vessels.members(traffic) & (is_ship | escorts_tows), number))
            elif isinstance(measure, Tethering):
                self._tethers.append((measure.vessels.members(traffic), geography.cells(measure.area)))

    def at(self, transit: Indices, cell: Indices, tugs_in_company: Counts | None = None) -> Escorting:
        """The escorts of these transits in these cells. Without `tugs_in_company`, those that rules order."""
        escorts, tethered = np.zeros(len(transit), np.uint8), np.zeros(len(transit), bool)
        if self._observed is not None and tugs_in_company is not None:
            np.maximum(escorts, np.minimum(tugs_in_company, MOST_ESCORTS) * self._observed[transit], out=escorts)
        for vessels, number in self._escorts:
            np.maximum(escorts, vessels.take(transit) * number.take(cell), out=escorts)
        for vessels, cells in self._tethers:
            tethered |= vessels.take(transit) & cells.take(cell)
        return Escorting(escorts, tethered & (escorts > 0))


@dataclass(frozen=True, eq=False)
class KeptApart:
    """Whether a separation keeps the first and the second vessel a mile off, for each of the ferries' encounters."""

    first: Mask
    second: Mask

    VARIANTS = 4

    @cached_property
    def variant(self) -> Indices:
        """Both facts as one number below `VARIANTS`, by which tables of scores are indexed."""
        return np.asarray(self.first + np.uint8(2) * self.second)

    @classmethod
    def of_variant(cls, variant: Indices | int) -> Self:
        return cls(np.asarray(variant % 2 == 1), np.asarray(variant >= 2))


@dataclass(frozen=True, eq=False)
class Precautions:
    """What a case's likelihood measures do. Arrays have one entry for each moment, unless they say otherwise."""

    escorting: Escorting
    rate_factor: dict[int, Floats] = field(default_factory=dict)
    """The factor on the rate of each incident that some measure changes."""
    separated: tuple[KeptApart, Floats] | None = None
    """For each encounter of a ferry study: which vessels are kept apart, and in what share of such encounters."""
    not_rescued: Floats | None = None
    """The factor that rescue tugs, and under the chain of chances escorts, put on the accidents of a drift."""

    def moments_unlike(self, other: "Precautions") -> Mask:
        """Mark the moments at which the two sets of precautions may give different risks."""
        differ: Mask = (self.escorting.variant != other.escorting.variant) | bool(self.separated)
        pairs = [
            (self.rate_factor.get(incident), other.rate_factor.get(incident)) for incident in range(len(INCIDENTS))
        ]
        for own, others in (*pairs, (self.not_rescued, other.not_rescued)):
            if own is not None or others is not None:
                differ |= (1 if own is None else own) != (1 if others is None else others)
        return differ


def precautions_of(
    moments: Records,
    traffic: Traffic,
    geography: Geography,
    measures: tuple[Measure, ...],
    places: tuple[Indices, Indices] | None = None,
    chain: Chain | None = None,
    escorts_tows: bool = False,
) -> Precautions:
    """Apply the likelihood measures among `measures` to each moment.

    A caller that already has the moments' transits and cells as plain arrays saves time by passing them as `places`.
    `chain` is that of these moments, if the study uses one. With `escorts_tows`, ATBs and tows can be escorted too.
    """
    transit, cell = places or (moments["transit"].copy(), moments["cell"].copy())
    escorting = EscortRules(traffic, geography, measures, escorts_tows).at(transit, cell, moments["tugs_in_company"])
    rate_factor: dict[int, Floats] = {}
    for measure in measures:
        if isinstance(measure, RateCut):
            applies = measure.vessels.members(traffic).take(transit) & geography.cells(measure.area).take(cell)
            for incident, percent in measure.cuts_percent.items():
                rate_factor[incident] = (1 - percent / 100 * applies) * rate_factor.get(incident, 1)
    has_tugs = any(isinstance(measure, RescueTug) for measure in measures)
    hold = chain.of_moments(chain.hold) if chain and has_tugs else None
    unsaved = not_rescued(moments, traffic, geography, measures, hold)
    if chain:
        unheld = chain.of_moments(chain.not_held_by(escorting.escorts[chain.rows], escorting.tethered[chain.rows]))
        unsaved = unheld if unsaved is None else unheld * unsaved
    return Precautions(escorting, rate_factor, not_rescued=unsaved)
