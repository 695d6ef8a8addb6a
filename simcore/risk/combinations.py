"""Scoring every combination of measures on one replay, at little more than the cost of one.

Scenarios that each measure treats alike form a class. Each class is summed once for every escort and hull that it
could have, and a combination then only picks among those sums.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENTS, Accident
from simcore.progress import SILENT, Progress
from simcore.risk.calibration import Calibration
from simcore.risk.incidents import CAUSES
from simcore.risk.likelihood import Likelihood, Precautions, precautions_of
from simcore.risk.measures import (
    DoubleHull,
    Escorts,
    FewerFailures,
    FewerHumanErrors,
    ObservedEscorts,
    ProtectedFuel,
    SafetyCode,
    Tethering,
)
from simcore.risk.outflow import Outflow, hulls_of
from simcore.risk.rescue import RescueTug
from simcore.risk.result import Replay
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Fleet

_ON_MOMENTS = (Escorts, ObservedEscorts, Tethering, FewerHumanErrors, FewerFailures, SafetyCode, RescueTug)
_ON_HULLS = (DoubleHull, ProtectedFuel)
SUMMED_KINDS = (*_ON_MOMENTS, *_ON_HULLS)
# Tethering shows only beside an escort.
_ANY_ESCORT = Escorts(name="any", vessels=Fleet())


def _classes(columns: Iterable[Array], count: int) -> tuple[Array, Array]:
    """The class of each row, by its small whole numbers in all the columns, and a row of each class."""
    label = np.zeros(count, np.int64)
    for column in columns:
        label = label * (int(column.max(initial=0)) + 1) + column
        label = (np.cumsum(np.bincount(label) > 0) - 1)[label]
    example = np.zeros(label.max(initial=-1) + 1, np.int64)
    example[label] = np.arange(count)
    return label, example


def _effect(likelihood: Likelihood, measure: Measure) -> Array:
    """A number for each moment, equal where the measure does the same."""
    alone = likelihood.precautions((_ANY_ESCORT, measure) if isinstance(measure, Tethering) else (measure,))
    factors = [factor for factor in (*alone.rate_factor.values(), alone.not_rescued) if factor is not None]
    return np.asarray(np.min(factors, axis=0) < 1) if factors else alone.guard


@dataclass(frozen=True, eq=False)
class _Sums:
    """Groups of one accident type's scenarios, alike in the classes of their moment and damaged vessel, and zone."""

    accident: Accident
    moment_class: Array
    hull_class: Array
    zone: Array
    accidents: Array
    """A year, by guard, incident and group."""
    outflow_m3: Array
    """A year, by hull, guard, incident and group."""


class Combinations:
    def __init__(
        self,
        replay: Replay,
        likelihood: Likelihood,
        outflow: Outflow,
        calibration: Calibration,
        measures: Sequence[Measure],
        progress: Progress = SILENT,
    ) -> None:
        """`measures` are all that a combination may hold."""
        traffic, moments, is_focus = replay.traffic, replay.scenarios.moments, likelihood.is_focus
        self._geography = replay.geography
        effects = (_effect(likelihood, measure) for measure in measures if isinstance(measure, _ON_MOMENTS))
        moment_class, examples = _classes(effects, len(moments))
        self._moments, self._sailing = moments[examples], traffic.take(moments["transit"][examples])
        self._moments["transit"] = np.arange(len(examples))
        hulls = (hulls_of(traffic, is_focus, (measure,)) for measure in measures if isinstance(measure, _ON_HULLS))
        hull_class, examples = _classes(hulls, len(traffic))
        self._damaged, self._is_focus = traffic.take(examples), is_focus[examples]
        most_hull = np.bitwise_or.reduce(hulls_of(self._damaged, self._is_focus, tuple(measures)))
        spills = {hull: outflow.per_blow(hull) for hull in range(4) if hull | most_hull == most_hull}
        guards = int(self._precautions(tuple(measures)).guard.max(initial=0)) | 1
        self._sums: list[_Sums] = []
        for done, accident in enumerate(ACCIDENTS):
            of_moment, shared = moment_class[likelihood.rows[accident].moment], replay.cells_of[accident]
            constants, causes = calibration.constants_for(accident), len(CAUSES[accident])
            parts = []
            for side, blows in enumerate(outflow.blows[accident]):
                for cells in shared:
                    columns = (of_moment, hull_class[blows.transit], self._geography.zone_of_cell[cells])
                    group, examples = _classes(columns, len(cells))
                    shape = (guards + 1, causes, len(examples))
                    sailing, damaged, zone = (column[examples] for column in columns)
                    sums = _Sums(accident, sailing, damaged, zone, np.zeros(shape), np.zeros((4, *shape)))
                    parts.append((side, group, sums))
            # No vessel is tethered without an escort.
            for guard in (0, *range(2, guards + 1)):
                progress((done + guard / (guards + 1)) / len(ACCIDENTS), "Scoring")
                uniform = Precautions(np.full(len(moments), guard, np.uint8), {})
                for cause, term in enumerate(likelihood.terms(accident, uniform, calibration.rates)):
                    per_year = term.rate * term.probability(constants.p0(term.incident), constants.t_q_h)
                    per_year *= replay.minutes_per_year / len(shared)
                    for side, group, sums in parts:
                        own, groups = group[term.rows], len(sums.zone)
                        if side == 0:
                            sums.accidents[guard, cause] = np.bincount(own, per_year, groups)
                        for hull, spill in spills.items():
                            m3 = per_year * spill[accident][side, term.rows]
                            sums.outflow_m3[hull, guard, cause] = np.bincount(own, m3, groups)
            self._sums += [sums for _, _, sums in parts]

    def _precautions(self, measures: tuple[Measure, ...]) -> Precautions:
        return precautions_of(self._moments, self._sailing, self._geography, measures)

    def by_zone(self, measures: tuple[Measure, ...]) -> tuple[Array, Array]:
        """Accidents and m3 a year."""
        precautions, hulls = self._precautions(measures), hulls_of(self._damaged, self._is_focus, measures)
        accidents, outflow_m3 = np.zeros((2, len(self._geography.zone_names)))
        for sums in self._sums:
            guard, hull, group = precautions.guard[sums.moment_class], hulls[sums.hull_class], np.arange(len(sums.zone))
            for cause, incident in enumerate(CAUSES[sums.accident]):
                factor = precautions.rate_factor.get(incident, np.ones(len(self._moments)))
                if sums.accident == "drift_grounding" and precautions.not_rescued is not None:
                    factor = factor * precautions.not_rescued
                factor = factor[sums.moment_class]
                accidents += np.bincount(sums.zone, factor * sums.accidents[guard, cause, group], len(accidents))
                outflow_m3 += np.bincount(
                    sums.zone, factor * sums.outflow_m3[hull, guard, cause, group], len(accidents)
                )
        return accidents, outflow_m3
