"""Solving the accident models' constants from the record (App D 4.3)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from simcore.arrays import Floats
from simcore.counting.scenarios import ACCIDENTS, Accident
from simcore.geometric.candidates import COLLISION_KINDS, Kind
from simcore.geometric.estimate import GeometricEstimate
from simcore.risk.accidents import PUBLISHED_CONSTANTS, RECORD_OF, Constants
from simcore.risk.incidents import HUMAN_ERROR, MECHANICAL, NEARBY_VESSEL, IncidentSettings, Rates
from simcore.risk.levels import AccidentRecord, CalibrationSettings, CountedLevel, Level, Source, UpdatedLevel
from simcore.risk.likelihood import Likelihood, Term
from simcore.risk.precautions import Precautions
from simcore.threads import shared_map
from simcore.traffic.transits import Fleet

_SEARCH_P0 = {"groundings": 0.5, "allisions": 1.0}
_PLAUSIBLE_FACTOR = 10
_T_Q_TRIALS_H = np.geomspace(1e-3, 1e3, 25)
GEOMETRIC_KINDS: dict[str, tuple[Kind, ...]] = {"collisions": COLLISION_KINDS, "groundings": ("powered_grounding",)}
"""The lines of the record for which geometry can stand in. It knows no drifts, and no bumps at a berth."""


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
    """Says why the record could not be met, if so. The borrowed constants then stand in."""
    level: Level | None = None
    """How well the target is known; None for borrowed constants under the published method."""
    prior: Source | None = None
    """What set the level before any short record updated it; None if a record sets it alone."""
    borrowed_t_q_h: float | None = None
    """Where the solving began."""

    @property
    def model_per_year(self) -> float:
        return self.human_per_year + self.mechanical_per_year + self.nearby_per_year

    def warning(self, name: str) -> str:
        """Warn if the record is met only by a t_q far from the borrowed one; otherwise return ""."""
        t_q_h, borrowed_h = self.constants.t_q_h, self.borrowed_t_q_h
        if not t_q_h or not borrowed_h or 1 / _PLAUSIBLE_FACTOR <= t_q_h / borrowed_h <= _PLAUSIBLE_FACTOR:
            return ""
        return (
            f"The recorded {name} are met only with t_q = {t_q_h:.2g} h, "
            f"against the borrowed {borrowed_h:.2g}. The record "
            f"and this fleet's traffic hardly fit together, so distrust the {name}, above all those of added traffic."
        )

    @property
    def is_borrowed(self) -> bool:
        return self.target_per_year is None or bool(self.problem)

    @property
    def source(self) -> Source:
        """What set its level."""
        if self.is_borrowed:
            return "borrowed"
        return "geometric" if isinstance(self.level, UpdatedLevel) and not self.level.years else "record"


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
        """Whether borrowed constants set a level that matters. Beside geometry, those of bumps at berths do not."""
        has_geometry = any(fit.prior == "geometric" for fit in self.fits.values())
        return any(fit.is_borrowed for name, fit in self.fits.items() if name in GEOMETRIC_KINDS or not has_geometry)

    @property
    def calibrated_to(self) -> Source:
        sources = {fit.source for fit in self.fits.values()}
        return "record" if "record" in sources else "geometric" if "geometric" in sources else "borrowed"


class _Unreachable(Exception):
    """No constants can meet the record. The message says why, for the user."""


def calibrate(
    likelihood: Likelihood,
    precautions: Precautions,
    minutes_per_year: float,
    incidents: IncidentSettings,
    record: AccidentRecord | None,
    threads: int | None,
    rules: CalibrationSettings,
    geometric: Callable[[], GeometricEstimate],
) -> Calibration:
    """Solve the constants at which the record's fleet has, in these scenarios, the accidents of the record.

    `minutes_per_year` is the time a year that one scenario stands for. `geometric` is asked only if it is needed.
    """
    is_member = (record.fleet if record else Fleet()).members(likelihood.traffic)
    in_fleet = is_member[likelihood.scenarios.column("transit")]
    rates = likelihood.rates(incidents, in_fleet, minutes_per_year)

    def fleet_terms(accident: Accident) -> list[Term]:
        rows = np.flatnonzero(in_fleet.take(likelihood.rows[accident].moment))
        terms = likelihood.terms(accident, precautions, rates.per_minute, rows)
        # Strikes on structures are in neither the record of groundings nor that of bumps at berths.
        return [replace(term, rate=term.rate * minutes_per_year) for term in terms if term.model == accident]

    terms: dict[str, list[Term]] = {name: [] for name in likelihood.borrowed}
    for accident, own in zip(ACCIDENTS, shared_map(fleet_terms, ACCIDENTS, threads), strict=True):
        if own:
            terms[RECORD_OF[accident]] += own

    def fit(name: str) -> Fit:
        borrowed, ratio = likelihood.borrowed[name], incidents.human_to_mechanical
        form = Form(bool(likelihood.chain) and name == "groundings", rules.t_q_factor)
        if record and rules.is_long(record, name):
            solved = fit_record(name, terms[name], record.per_year(name), ratio, borrowed, threads, form)
            return replace(solved, level=None if solved.problem else CountedLevel(getattr(record, name)))
        if not rules.from_geometry:
            return fit_record(name, terms[name], None, ratio, borrowed)
        kinds = GEOMETRIC_KINDS.get(name)
        level = geometric().level_of(kinds, is_member) if kinds else None
        return _fit_belief(name, terms[name], level, record, ratio, borrowed, form, rules.level_factor)

    return Calibration(rates, dict(zip(terms, shared_map(fit, terms, threads), strict=True)))


@dataclass(frozen=True)
class Form:
    """How the refined method changes the solving of one line."""

    has_chain: bool = False
    """Whether the mechanical P0 is the share of failures that leave a ship helpless, and so at most 1."""
    t_q_factor: float = 0.0


def _fit_belief(
    name: str,
    terms: list[Term],
    geometric_per_year: float | None,
    record: AccidentRecord | None,
    ratio: float,
    borrowed: Constants,
    form: Form,
    factor: float,
) -> Fit:
    """Meet the geometric level, or else that of the borrowed constants, as a short record updates it. t_q is held."""

    def meeting(target: float | None) -> Fit:
        return fit_record(name, terms, target, ratio, borrowed, form=replace(form, t_q_factor=1))

    fit = lent = meeting(None)
    if geometric_per_year and not (fit := meeting(geometric_per_year)).problem:
        # Geometry gives the accidents under power alone, and those adrift come on top.
        powered = [term for term in terms if term.model != "drift_grounding"]
        for _ in range(2 * (len(powered) < len(terms))):
            p0, t_q_h = fit.constants.p0, fit.constants.t_q_h
            reached = sum(_per_year([term], (term.incident,), p0(term.incident), t_q_h) for term in powered)
            fit = meeting(fit.model_per_year * geometric_per_year / reached)
    prior: Source = "borrowed" if fit.is_borrowed else "geometric"
    fit = lent if fit.is_borrowed else fit
    if not fit.model_per_year:
        return replace(fit, prior=prior, level=UpdatedLevel(1.0, factor))
    count = record.count(name) if record else None
    if record is None or count is None:
        return replace(fit, prior=prior, level=UpdatedLevel(fit.model_per_year, factor))
    level = UpdatedLevel(fit.model_per_year, factor, count, record.years)
    return replace(meeting(level.per_year), prior=prior, level=level)


def fit_record(
    name: str,
    terms: list[Term],
    target: float | None,
    human_to_mechanical: float,
    borrowed: Constants | None = None,
    threads: int | None = 1,
    form: Form | None = None,
) -> Fit:
    """Solve the constants at which `terms`, whose rates are incidents a year, give `target` accidents a year."""
    constants = borrowed = borrowed or PUBLISHED_CONSTANTS[name]
    search, problem, form = None, "", form or Form()
    try:
        if target is not None:
            if not any(term.rate.any() for term in terms):
                raise _Unreachable(
                    f"The calibration fleet has no chance of {name} in the traffic replayed. "
                    "Choose a fleet that sails in it, or a longer period."
                )
            t_q_h = constants.t_q_h
            if t_q_h and form.t_q_factor != 1:
                # Under the chain t_q does nothing for a drift, so it is solved on the human errors' share.
                own = [term for term in terms if term.incident not in MECHANICAL] if form.has_chain else terms
                share = human_to_mechanical / (1 + human_to_mechanical) if form.has_chain else 1.0
                yearly = _AccidentsByTq(own, _SEARCH_P0[name] / share)
                search = np.column_stack([_T_Q_TRIALS_H, shared_map(yearly, _T_Q_TRIALS_H, threads)])
                t_q_h = _bounded_t_q(yearly, target, t_q_h, form.t_q_factor) or _solve_t_q(name, yearly, search, target)
            constants = _solve_p0(name, terms, t_q_h, target, human_to_mechanical, form.has_chain)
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
        borrowed_t_q_h=borrowed.t_q_h,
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


def _bounded_t_q(yearly: _AccidentsByTq, target: float, borrowed_h: float, factor: float) -> float | None:
    """Give the end of its range at which t_q must stop, if the record lies beyond it."""
    if not factor:
        return None
    least_h, most_h = borrowed_h / max(factor, 1), borrowed_h * max(factor, 1)
    return least_h if yearly(least_h) >= target else most_h if yearly(most_h) <= target else None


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


def _solve_p0(
    name: str, terms: list[Term], t_q_h: float | None, target: float, ratio: float, is_share: bool = False
) -> Constants:
    """Solve both P0, so that all causes add up to `target` and human errors cause `ratio` times what failures do.

    If the mechanical P0 `is_share` and would pass 1, it stops there, and human errors make up the rest.
    """
    share_of = {HUMAN_ERROR: 1 + 1 / ratio, NEARBY_VESSEL: 1.0}
    p0_human = _p0_giving(name, [(t, share_of[t.incident]) for t in terms if t.incident in share_of], t_q_h, target)
    mechanical_target = _per_year(terms, (HUMAN_ERROR,), p0_human, t_q_h) / ratio
    if is_share and (most := _per_year(terms, MECHANICAL, 1.0, t_q_h)) <= mechanical_target:
        human = [(term, 1.0) for term in terms if term.incident in share_of]
        return Constants(1.0, _p0_giving(name, human, t_q_h, target - most), t_q_h)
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
