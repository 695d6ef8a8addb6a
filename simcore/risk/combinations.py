"""Scoring every combination of measures on one replay, at little more than the cost of one.

Scenarios that each measure treats alike form a class. Each class is summed once for every escort and hull that it
could have, and a combination then only picks among those sums.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import get_args

import numpy as np

from simcore.arrays import Floats, Indices, Mask
from simcore.counting.scenarios import ACCIDENTS
from simcore.progress import SILENT, Progress
from simcore.risk.adrift import Chain
from simcore.risk.calibration import Calibration
from simcore.risk.hulls import Hulls, hulls_of
from simcore.risk.incidents import CHAINS, Cause
from simcore.risk.likelihood import Likelihood
from simcore.risk.measures import (
    DoubleHull,
    Escorts,
    ObservedEscorts,
    ProtectedFuel,
    RateCut,
    Tethering,
)
from simcore.risk.outflow import Outflow
from simcore.risk.precautions import Escorting, Precautions, precautions_of
from simcore.risk.rescue import RescueTug
from simcore.risk.result import Replay
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Fleet

_ON_MOMENTS = (Escorts, ObservedEscorts, Tethering, *get_args(RateCut), RescueTug)
_ON_HULLS = (DoubleHull, ProtectedFuel)
# Tethering shows only beside an escort.
_ANY_ESCORT = Escorts(name="any", vessels=Fleet())


def _classes(columns: Iterable[Indices | Mask], count: int) -> tuple[Indices, Indices]:
    """Put rows that agree in all the columns into one class. Return each row's class, and one row of each class."""
    label = np.zeros(count, np.int64)
    for column in columns:
        label = label * (int(column.max(initial=0)) + 1) + column
        label = (np.cumsum(np.bincount(label) > 0) - 1)[label]
    example = np.zeros(label.max(initial=-1) + 1, np.int64)
    example[label] = np.arange(count)
    return label, example


def _effect(likelihood: Likelihood, measure: Measure) -> Indices | Mask:
    """Give each moment a small number, which is equal for moments to which the measure does the same."""
    alone = likelihood.precautions((_ANY_ESCORT, measure) if isinstance(measure, Tethering) else (measure,))
    if isinstance(measure, Escorts | ObservedEscorts | Tethering):
        return alone.escorting.variant
    factors = [factor for factor in (*alone.rate_factor.values(), alone.not_rescued) if factor is not None]
    return np.asarray(np.min(factors, axis=0) < 1)


def _possible_hulls(fullest: Hulls) -> dict[int, tuple[bool, bool]]:
    """List by variant each (double hull, protected fuel) that a combination can give, if all give `fullest`."""
    options = product({False, bool(fullest.double.any())}, {False, bool(fullest.protected_fuel.any())})
    return {Hulls.uniform(1, *option).variant.item(): option for option in options}


def _possible_escortings(fullest: Escorting) -> dict[int, tuple[int, bool]]:
    """List by variant each (escorts, tethered) that a combination can give, if all give `fullest`."""
    options = [(0, False), *product(range(1, int(fullest.escorts.max(initial=0)) + 1), (False, True))]
    return {Escorting.uniform(1, *option).variant.item(): option for option in options}


@dataclass(frozen=True, eq=False)
class _Sums:
    """The sums over groups of one accident type's scenarios.

    The scenarios of a group share the class of their moment, the class of their damaged vessel, and their zone. The
    first three arrays give these for each group.
    """

    causes: list[Cause]
    moment_class: Indices
    hull_class: Indices
    zone: Indices
    accidents: Floats
    """The accidents a year, by variant of `Escorting`, cause and group."""
    outflow_m3: Floats
    """The outflow a year, by variant of `Hulls`, variant of `Escorting`, cause and group."""


class Combinations:
    """Scores any combination of some measures from sums that are taken once."""

    def __init__(
        self,
        replay: Replay,
        likelihood: Likelihood,
        outflow: Outflow,
        calibration: Calibration,
        measures: Sequence[Measure],
        progress: Progress = SILENT,
    ) -> None:
        """Take the sums. `measures` are all those that a combination may hold."""
        traffic, moments, is_focus = replay.traffic, replay.scenarios.moments, likelihood.is_focus
        self._geography = replay.geography
        effects = (_effect(likelihood, measure) for measure in measures if isinstance(measure, _ON_MOMENTS))
        chain, self._escorts_tows = likelihood.chain, likelihood.escorts_tows
        moment_class, examples = _classes([*effects, *(chain.classes if chain else ())], len(moments))
        self._moments, self._sailing = moments[examples], traffic.take(moments["transit"][examples])
        self._moments["transit"] = np.arange(len(examples))
        self._chain = Chain(self._moments, self._sailing.transits, chain.settings) if chain else None
        hulls = (
            hulls_of(traffic, is_focus, (measure,)).variant for measure in measures if isinstance(measure, _ON_HULLS)
        )
        hull_class, examples = _classes(hulls, len(traffic))
        self._damaged, self._is_focus = traffic.take(examples), is_focus[examples]
        spills = {
            hull: outflow.per_damaged_vessel(Hulls.uniform(len(traffic), *protection))
            for hull, protection in _possible_hulls(hulls_of(self._damaged, self._is_focus, tuple(measures))).items()
        }
        escortings = _possible_escortings(self._precautions(tuple(measures)).escorting)
        self._sums: list[_Sums] = []
        for done, accident in enumerate(ACCIDENTS):
            of_moment, shared = moment_class[likelihood.rows[accident].moment], replay.cells_of[accident]
            causes = [cause for cause in CHAINS if cause.accident == accident]
            parts = []
            for side, impacts in enumerate(outflow.impacts[accident]):
                for cells in shared:
                    columns = (of_moment, hull_class[impacts.transit], self._geography.zone_of_cell[cells])
                    group, examples = _classes(columns, len(cells))
                    shape = (Escorting.VARIANTS, len(causes), len(examples))
                    sailing, damaged, zone = (column[examples] for column in columns)
                    sums = _Sums(causes, sailing, damaged, zone, np.zeros(shape), np.zeros((Hulls.VARIANTS, *shape)))
                    parts.append((side, group, sums))
            for step, (escort, escorting) in enumerate(escortings.items()):
                progress((done + step / len(escortings)) / len(ACCIDENTS), "Scoring")
                uniform = Precautions(Escorting.uniform(len(moments), *escorting))
                for term in likelihood.terms(accident, uniform, calibration.rates):
                    cause = causes.index(Cause(accident, term.model, term.incident))
                    per_year = term.accidents(calibration.constants_for(term.model))
                    per_year *= replay.minutes_per_year / len(shared)
                    for side, group, sums in parts:
                        own, groups = group[term.rows], len(sums.zone)
                        if side == 0:
                            sums.accidents[escort, cause] = np.bincount(own, per_year, groups)
                        for hull, spill in spills.items():
                            m3 = per_year * spill[accident][side, term.rows]
                            sums.outflow_m3[hull, escort, cause] = np.bincount(own, m3, groups)
            self._sums += [sums for _, _, sums in parts]

    def _precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        return precautions_of(
            self._moments, self._sailing, self._geography, measures, None, self._chain, self._escorts_tows
        )

    def by_zone(self, measures: tuple[Measure, ...]) -> tuple[Floats, Floats]:
        """Give the accidents a year and the m3 a year in each zone, with just these measures."""
        precautions, hulls = self._precautions(measures), hulls_of(self._damaged, self._is_focus, measures)
        accidents, outflow_m3 = np.zeros((2, len(self._geography.zone_names)))
        for sums in self._sums:
            escort, hull = precautions.escorting.variant[sums.moment_class], hulls.variant[sums.hull_class]
            group = np.arange(len(sums.zone))
            for cause, (_, model, incident) in enumerate(sums.causes):
                factor = precautions.rate_factor.get(incident, np.ones(len(self._moments)))
                if model == "drift_grounding" and precautions.not_rescued is not None:
                    factor = factor * precautions.not_rescued
                factor = factor[sums.moment_class]
                accidents += np.bincount(sums.zone, factor * sums.accidents[escort, cause, group], len(accidents))
                outflow_m3 += np.bincount(
                    sums.zone, factor * sums.outflow_m3[hull, escort, cause, group], len(accidents)
                )
        return accidents, outflow_m3
