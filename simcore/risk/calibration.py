"""Solving the accident models' constants from the record (App D 4.3)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from pydantic import Field

from simcore.arrays import Floats
from simcore.counting.scenarios import Accident
from simcore.parameters import Settings
from simcore.risk.accidents import PUBLISHED_CONSTANTS, RECORD_OF, Constants
from simcore.risk.incidents import COUNT_FOR_NONE, HUMAN_ERROR, MECHANICAL, NEARBY_VESSEL, IncidentSettings, Rates
from simcore.risk.likelihood import Likelihood, Term
from simcore.risk.precautions import Precautions
from simcore.threads import shared_map
from simcore.traffic.transits import Fleet

_SEARCH_P0 = {"groundings": 0.5, "allisions": 1.0}
_PLAUSIBLE_FACTOR = 10
_T_Q_TRIALS_H = np.geomspace(1e-3, 1e3, 25)


class AccidentRecord(Settings):
    """The accidents that a fleet has had in so many years."""

    years: float = Field(gt=0)
    collisions: float = Field(ge=0)
    groundings: float = Field(ge=0)
    allisions: float = Field(ge=0)
    fleet: Fleet = Fleet()
    """The focus vessels whose record this is."""

    def per_year(self, record: str) -> float:
        """Give the accidents a year of one line of the record, such as "groundings". None counts as half of one."""
        count: float = getattr(self, record) or COUNT_FOR_NONE
        return count / self.years


@dataclass(frozen=True, eq=False)
class Fit:
    """The constants solved for one line of the record, and the accidents a year that they give, by cause."""

    constants: Constants
    target_per_year: float | None
    human_per_year: float
    mechanical_per_year: float
    nearby_per_year: float
    search: Floats | None = None
    """Each row holds a trial t_q and the fleet's accidents a year that it gives, before P0 is rescaled."""
    problem: str = ""
    """Says why the record could not be met, if so. The published constants then stand in."""

    @property
    def model_per_year(self) -> float:
        return self.human_per_year + self.mechanical_per_year + self.nearby_per_year

    def warning(self, name: str) -> str:
        """Warn if the record is met only by a t_q far from the published one; otherwise return ""."""
        t_q_h, published_h = self.constants.t_q_h, PUBLISHED_CONSTANTS[name].t_q_h
        if not t_q_h or not published_h or 1 / _PLAUSIBLE_FACTOR <= t_q_h / published_h <= _PLAUSIBLE_FACTOR:
            return ""
        return (
            f"The recorded {name} are met only with t_q = {t_q_h:.2g} h, "
            f"against the published {published_h:.2g}. The record "
            f"and this fleet's traffic hardly fit together, so distrust the {name}, above all those of added traffic."
        )

    @property
    def is_borrowed(self) -> bool:
        return self.target_per_year is None or bool(self.problem)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The incident rates and the accident models' constants with which all of a study's cases are scored."""

    incidents: Rates
    fits: dict[str, Fit]
    """There is a fit for each line of the record. A ferry study has collisions alone."""

    @property
    def rates(self) -> Floats:
        """The incidents a minute, with a row for each group of vessels and a column for each incident."""
        return self.incidents.per_minute

    @property
    def fleet_minutes_per_year(self) -> Floats:
        return self.incidents.fleet_minutes_per_year

    def constants_for(self, accident: Accident) -> Constants:
        name = RECORD_OF[accident]
        return self.fits[name].constants if name in self.fits else PUBLISHED_CONSTANTS[name]

    @property
    def is_relative_only(self) -> bool:
        return any(fit.is_borrowed for fit in self.fits.values())


class _Unreachable(Exception):
    """No constants can meet the record. The message says why, for the user."""

    pass


def calibrate(
    likelihood: Likelihood,
    precautions: Precautions,
    minutes_per_year: float,
    incidents: IncidentSettings,
    record: AccidentRecord | None,
    threads: int | None = 1,
) -> Calibration:
    """Solve the constants at which the record's fleet has, in these scenarios, the accidents of the record.

    `minutes_per_year` is the time a year that one scenario stands for.
    """
    transit = likelihood.scenarios.column("transit")
    in_fleet = (record.fleet if record else Fleet()).members(likelihood.traffic)[transit]
    rates = likelihood.rates(incidents, in_fleet, minutes_per_year)

    def fleet_terms(accident: Accident) -> list[Term]:
        rows = np.flatnonzero(in_fleet.take(likelihood.rows[accident].moment))
        terms = likelihood.terms(accident, precautions, rates.per_minute, rows)
        return [replace(term, rate=term.rate * minutes_per_year) for term in terms]

    terms: dict[str, list[Term]] = {name: [] for name in likelihood.borrowed}
    for name, own in zip(RECORD_OF.values(), shared_map(fleet_terms, RECORD_OF, threads), strict=True):
        if own:
            terms[name] += own

    def fit(name: str) -> Fit:
        target, ratio = record.per_year(name) if record else None, incidents.human_to_mechanical
        return fit_record(name, terms[name], target, ratio, likelihood.borrowed[name], threads)

    return Calibration(rates, dict(zip(terms, shared_map(fit, terms, threads), strict=True)))


def fit_record(
    name: str,
    terms: list[Term],
    target: float | None,
    human_to_mechanical: float,
    borrowed: Constants | None = None,
    threads: int | None = 1,
) -> Fit:
    """Solve the constants at which `terms`, whose rates are incidents a year, give `target` accidents a year."""
    constants, search, problem = borrowed or PUBLISHED_CONSTANTS[name], None, ""
    try:
        if target is not None:
            if not any(term.rate.any() for term in terms):
                raise _Unreachable(
                    f"The calibration fleet has no chance of {name} in the traffic replayed. "
                    "Choose a fleet that sails in it, or a longer period."
                )
            t_q_h = None
            if name in _SEARCH_P0:
                yearly = _AccidentsByTq(terms, _SEARCH_P0[name])
                search = np.column_stack([_T_Q_TRIALS_H, shared_map(yearly, _T_Q_TRIALS_H, threads)])
                t_q_h = _solve_t_q(name, yearly, search, target)
            constants = _solve_p0(name, terms, t_q_h, target, human_to_mechanical)
    except _Unreachable as unreachable:
        problem = str(unreachable)
    return Fit(
        constants,
        target,
        human_per_year=_per_year(terms, (HUMAN_ERROR,), constants.p0_human, constants.t_q_h),
        mechanical_per_year=_per_year(terms, MECHANICAL, constants.p0_mechanical, constants.t_q_h),
        nearby_per_year=_per_year(terms, (NEARBY_VESSEL,), constants.p0_human, constants.t_q_h),
        search=search,
        problem=problem,
    )


def _per_year(terms: list[Term], incidents: tuple[int, ...], p0: float, t_q_h: float | None) -> float:
    return float(sum((t.rate * t.probability(p0, t_q_h)).sum() for t in terms if t.incident in incidents))


class _AccidentsByTq:
    """Gives the accidents a year for a trial t_q. Single precision will do, since P0 is rescaled afterwards."""

    def __init__(self, terms: list[Term], p0: float) -> None:
        hours = np.concatenate([np.asarray(term.time_to_shore_h) for term in terms])
        self._weight = (p0 * np.concatenate([term.rate for term in terms]) * np.exp2(-hours)).astype(np.float32)
        self._exponent = (-np.concatenate([term.score for term in terms]) * hours).astype(np.float32)

    def __call__(self, t_q_h: float) -> float:
        # The floor keeps clear of slow denormal numbers.
        values = self._exponent / np.float32(t_q_h)
        np.exp(np.clip(values, -50, 0, out=values), out=values)
        return float(np.multiply(values, self._weight, out=values).sum(dtype=float))


def _solve_t_q(name: str, yearly: _AccidentsByTq, search: Floats, target: float) -> float:
    fewest, most = search[0, 1], search[-1, 1]
    if target >= most:
        raise _Unreachable(
            f"The record has {target:.3g} {name} a year, but the fleet's incidents can cause at most {most:.3g}, "
            "however little its conditions help. Check that the incidents and the accidents are of the same fleet."
        )
    if target <= fewest:
        raise _Unreachable(
            f"The record has {target:.3g} {name} a year, but the minutes with almost no time to shore already give "
            f"{fewest:.3g}. Check the tracks against the shore, or use the coastline as the shore."
        )
    above = np.argmax(search[:, 1] >= target)
    return float(
        scipy.optimize.brentq(lambda t_q: yearly(t_q) - target, search[above - 1, 0], search[above, 0], rtol=1e-6)
    )


def _solve_p0(name: str, terms: list[Term], t_q_h: float | None, target: float, ratio: float) -> Constants:
    """Solve both P0, so that all causes add up to `target` and human errors cause `ratio` times what failures do."""
    share_of = {HUMAN_ERROR: 1 + 1 / ratio, NEARBY_VESSEL: 1.0}
    p0_human = _p0_giving(name, [(t, share_of[t.incident]) for t in terms if t.incident in share_of], t_q_h, target)
    mechanical_target = _per_year(terms, (HUMAN_ERROR,), p0_human, t_q_h) / ratio
    p0_mechanical = _p0_giving(name, [(t, 1.0) for t in terms if t.incident in MECHANICAL], t_q_h, mechanical_target)
    return Constants(p0_mechanical, p0_human, t_q_h)


def _p0_giving(name: str, weighted: list[tuple[Term, float]], t_q_h: float | None, target: float) -> float:
    """Solve the P0 at which the weighted terms give `target`: in closed form, unless a probability is cut at 1."""
    tiny = 1e-30
    rate = np.concatenate([weight * term.rate for term, weight in weighted])
    per_p0 = np.concatenate([term.probability(tiny, t_q_h) for term, _ in weighted]) / tiny
    if not target or rate[per_p0 > 0].sum() <= target:
        raise _Unreachable(
            f"The fleet's incidents are too few to give the recorded {name} at this human : mechanical ratio, "
            "even if each became an accident. Check the incident record, or replay a longer period."
        )
    p0 = target / float((rate * per_p0).sum())
    if p0 * per_p0.max() <= 1:
        return p0

    def excess(log_p0: float) -> float:
        return float((rate * np.minimum(math.exp(log_p0) * per_p0, 1)).sum()) - target

    return math.exp(scipy.optimize.brentq(excess, math.log(p0) - 1e-6, 680))
