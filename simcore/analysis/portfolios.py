"""Every combination of some measures: its risk, its price, and each measure's share."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations, count
from typing import Literal

import numpy as np

from simcore.analysis.tugs import risk_key
from simcore.arrays import Array
from simcore.errors import InputError
from simcore.memory import give_back_memory
from simcore.progress import SILENT, Progress
from simcore.risk.breakdown import Quantity, by_cell
from simcore.risk.combinations import Combinations
from simcore.risk.measures import RateCut, SafetyCode
from simcore.risk.result import Replay, Result
from simcore.risk.shapley import Subsets, efficient, interactions, shapley_values
from simcore.study.case_edits import Edit, case_with, with_case_saved
from simcore.study.costs import Costs
from simcore.study.settings import AnyMeasure, Case, StudySettings, require_oil
from simcore.study.study import STUDY_FILE
from simcore.traffic.measures import TrafficMeasure, WhatIf
from simcore.workflow.many_cases import shelf_of
from simcore.workflow.notes import is_not_modelled
from simcore.workflow.workflow import Workflow

Risk = Literal["outflow", "accidents"]
Price = Literal["cost", "measures", "delay"]
MOST_MEASURES = 10
_ODD_TRANSITS, _ODD_SHARE = 20, 0.005


@dataclass(frozen=True, eq=False)
class Shares:
    """Among the measures that stop no transits, whose indices are `measures`."""

    measures: list[int]
    reduction: float
    """With all of them."""
    shapley: Array
    alone: Array
    last: Array
    """What each adds to all the others."""
    pairs: Array
    """Below 0 two measures overlap; above, they reinforce each other."""


@dataclass(frozen=True, eq=False)
class Portfolios:
    """The risk of every combination of some measures. Arrays are in the order in which `Subsets` numbers them."""

    measures: tuple[str, ...]
    kept: tuple[str, ...]
    """In every portfolio."""
    by_zone: dict[Risk, Array]
    delay_h_per_year: Array
    not_completed: Array
    """Transits, over the period replayed."""
    stops_transits: Array
    replays: int
    fullest: Result
    """With every measure: its notes and marks hold for the portfolios."""
    left_out: dict[str, str] = field(default_factory=dict)
    """Measures that were asked for and cannot be weighed, with the reason."""
    alternatives: tuple[tuple[int, int], ...] = ()
    """Pairs that cannot be combined."""
    compounding: tuple[tuple[int, int], ...] = ()
    """Pairs that cut the same rate, each from what the other leaves."""
    costs: Costs = field(default_factory=Costs)
    base: dict[Risk, float] = field(default_factory=dict)
    """The totals of the base case, against which changes are given."""

    @property
    def _subsets(self) -> Subsets:
        return Subsets(len(self.measures))

    def __len__(self) -> int:
        return len(self._subsets)

    def names(self, portfolio: int) -> list[str]:
        return [self.measures[index] for index in self._subsets.members(portfolio)]

    def holding(self, names: Sequence[str]) -> int:
        return self._subsets.number([index for index, name in enumerate(self.measures) if name in names])

    @property
    def counts_oil(self) -> bool:
        return not self.fullest.is_ferry_study

    @property
    def risks(self) -> tuple[Risk, ...]:
        """The usual one first."""
        return ("outflow", "accidents") if self.counts_oil else ("accidents",)

    def risk(self, risk: Risk) -> Array:
        total: Array = self.by_zone[risk].sum(axis=1)
        return total

    @cached_property
    def holds(self) -> Array:
        """By portfolio and measure."""
        return self._subsets.holds

    @cached_property
    def is_possible(self) -> Array:
        possible = np.ones(len(self), bool)
        for pair in self.alternatives:
            possible &= ~self.holds[:, pair].all(axis=1)
        return possible

    @property
    def is_eligible(self) -> Array:
        eligible: Array = self.is_possible & ~self.stops_transits
        return eligible

    @property
    def unpriced(self) -> list[str]:
        return [name for name in self.measures if name not in self.costs.per_year]

    @property
    def usual_price(self) -> Price:
        return "measures" if self.unpriced or not self.measures else "cost"

    def price(self, price: Price) -> Array:
        """A cost is NaN where a measure has none. It counts the delay if that has a cost."""
        if price != "cost":
            return self.delay_h_per_year if price == "delay" else self.holds.sum(axis=1).astype(float)
        each = [self.costs.per_year.get(name, np.nan) for name in self.measures]
        cost: Array = np.where(self.holds, each, 0).sum(axis=1)
        return cost + self.delay_h_per_year * (self.costs.delay_per_hour or 0)

    def frontier(self, price: Price, risk: Risk) -> list[int]:
        """The portfolios that no other beats in both, cheapest first."""
        prices = np.where(self.is_eligible, self.price(price), np.nan)
        return list(map(int, efficient(prices, self.risk(risk), self.price("measures"), self.delay_h_per_year)))

    def shares(self, risk: Risk) -> Shares:
        """A rule that stops transits is left out: it would take the credit for risk that is only missing."""
        subsets, sharing = self._subsets, list(range(len(self.measures)))
        while self.stops_transits[own := subsets.among(sharing)].any():
            sharing.remove(min(sharing, key=lambda i: self.not_completed[subsets.without(own, i)].sum()))
        total = self.risk(risk)
        # Whoever has two alternatives takes the better.
        for portfolio in np.flatnonzero(~self.is_possible).tolist():
            pair = next(pair for pair in self.alternatives if self.holds[portfolio, pair].all())
            total[portfolio] = min(total[subsets.without(portfolio, i)] for i in pair)
        reduction, everything = total[0] - total[own], subsets.number(sharing)
        alone = total[0] - total[[subsets.number([i]) for i in sharing]]
        last = np.array([total[subsets.without(everything, i)] - total[everything] for i in sharing])
        return Shares(sharing, float(reduction[-1]), shapley_values(reduction), alone, last, interactions(reduction))


def safety_measures(settings: StudySettings) -> list[str]:
    return [measure.name for measure in settings.measures if not isinstance(measure, WhatIf)]


def chosen_risk(settings: StudySettings, wanted: Risk | None) -> Risk:
    if wanted == "outflow":
        require_oil(settings, "oil outflow")
    return wanted or ("accidents" if settings.is_ferry_study else "outflow")


def odd_transits(replay: Replay) -> float:
    """Any rule pushes the odd transit past the end of the period. To lose more than this many is a stoppage."""
    return min(_ODD_TRANSITS, _ODD_SHARE * int(np.count_nonzero(np.bincount(replay.scenarios.moments["transit"]))))


def by_zone(result: Result, risk: Risk) -> Array:
    geography = result.replay.geography
    return np.bincount(geography.zone_of_cell, by_cell(result, Quantity(risk)), len(geography.zone_names))


class _Compatibility:
    """Which measures can be weighed, and which can be combined, in a case's traffic before any rule."""

    def __init__(self, workflow: Workflow, case: Case) -> None:
        what_if = tuple(each.name for each in workflow.study.settings.measures_of(case) if isinstance(each, WhatIf))
        self._traffic = (
            workflow.aside().traffic(Case(name="any", measures=what_if))[0] if what_if else workflow.planned_traffic()
        )
        self._settings = workflow.study.settings
        self._is_focus, self._geography = workflow.is_focus(self._traffic), workflow.geography()

    def cut_the_same_rate(self, a: AnyMeasure, b: AnyMeasure) -> bool:
        """For some vessel somewhere."""
        if not (isinstance(a, RateCut) and isinstance(b, RateCut) and a.cuts_percent.keys() & b.cuts_percent):
            return False
        vessels = a.vessels.members(self._traffic) & b.vessels.members(self._traffic) & self._is_focus
        return bool(vessels.any() and (self._geography.cells(a.area) & self._geography.cells(b.area)).any())

    def are_alternatives(self, a: AnyMeasure, b: AnyMeasure) -> bool:
        """A variant of a measure stands in its place, and a vessel adopts a safety code only once."""
        is_variant = a.kind == b.kind and len({re.sub(r"(, varied( \d+)?)+$", "", m.name) for m in (a, b)}) == 1
        return is_variant or (isinstance(a, SafetyCode) and isinstance(b, SafetyCode) and self.cut_the_same_rate(a, b))

    def why_left_out(self, measure: AnyMeasure, in_place: list[AnyMeasure]) -> str:
        if isinstance(measure, WhatIf):
            return "what-if traffic"
        if is_not_modelled(measure, self._traffic, self._is_focus, self._settings):
            return "not modelled"
        return next((f"an alternative to {m.name}" for m in in_place if self.are_alternatives(m, measure)), "")


def portfolios(
    workflow: Workflow, case: Case, names: Sequence[str] | None = None, progress: Progress = SILENT
) -> Portfolios:
    """Every combination of the measures named (by default all), on top of the case's other measures."""
    settings = workflow.study.settings
    known = [measure.name for measure in settings.measures]
    names = safety_measures(settings) if names is None else names
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            f"{workflow.study.folder / STUDY_FILE}: it has no measure '{unknown[0]}'. "
            f"Its measures are: {', '.join(known) or 'none'}."
        )
    progress(0, "Laying out the traffic")
    requested = [measure for measure in settings.measures if measure.name in names]
    check, in_place = _Compatibility(workflow, case), [m for m in settings.measures_of(case) if m not in requested]
    left_out = {measure.name: why for measure in requested if (why := check.why_left_out(measure, in_place))}
    chosen = [measure for measure in requested if measure.name not in left_out]
    if len(chosen) > MOST_MEASURES:
        raise InputError(
            f"At most {MOST_MEASURES} measures can be combined, not {len(chosen)}. "
            "Choose among them: tick fewer in the window, or name them with --measure."
        )
    kept = Case(name="kept", measures=tuple(m.name for m in settings.measures_of(case) if m not in chosen))
    pairs = list(combinations(range(len(chosen)), 2))
    alternatives = tuple((i, j) for i, j in pairs if check.are_alternatives(chosen[i], chosen[j]))
    compounding = tuple(
        (i, j) for i, j in pairs if (i, j) not in alternatives and check.cut_the_same_rate(chosen[i], chosen[j])
    )
    # It holds a year's tracks.
    del check
    key = risk_key(workflow, kept, chosen)
    found = workflow.cache.get("portfolios", key, lambda: _evaluated(workflow, kept, chosen, progress), 2)
    base = workflow.result(settings.base)
    return replace(
        found,
        left_out=left_out,
        alternatives=alternatives,
        compounding=compounding,
        costs=settings.costs,
        base={"outflow": base.total_outflow_m3_per_year, "accidents": base.total_accidents_per_year},
    )


def with_portfolio(settings: StudySettings, found: Portfolios, portfolio: int) -> Edit:
    """The case that has just its measures, saved under a new name if there is none."""
    case = case_with(settings, {*found.kept, *found.names(portfolio)})
    if settings.case(case.name):
        return settings, case
    number = next(number for number in count(1) if not settings.case(f"portfolio {number}"))
    return with_case_saved(settings, case, f"portfolio {number}")


@dataclass(frozen=True, eq=False)
class _Scored:
    """The portfolios that share a replay."""

    risks: Array
    """By portfolio, accidents or outflow, and zone."""
    delay_h_per_year: float
    not_completed: int
    odd_transits: float


def _scored(workflow: Workflow, cases: list[Case], progress: Progress) -> _Scored:
    """The last case holds the measures of all."""
    replay = workflow.replay(cases[-1], progress.part(0, 0.6))
    score, risks = _scorer(workflow, cases[-1], progress.part(0.6, 0.8)), []
    for done, case in enumerate(cases):
        progress(0.8 + 0.2 * done / len(cases), "Scoring")
        risks.append(score(case))
    return _Scored(
        np.array(risks),
        replay.disruption.delay_h / replay.period.years,
        replay.disruption.transits_not_completed,
        odd_transits(replay),
    )


def _evaluated(workflow: Workflow, kept: Case, chosen: list[AnyMeasure], progress: Progress) -> Portfolios:
    subsets = Subsets(len(chosen))

    def case_of(portfolio: int) -> Case:
        names = (chosen[index].name for index in subsets.members(portfolio))
        return Case(name="all the measures", measures=(*kept.measures, *names))

    workflow.calibration(progress.part(0, 0.2))
    rules = [index for index, measure in enumerate(chosen) if isinstance(measure, TrafficMeasure)]
    others = [index for index in range(len(chosen)) if index not in rules]
    by_replay, parts = subsets.among(rules)[:, None] | subsets.among(others), []
    for done, own in enumerate(by_replay.tolist()):
        first, last = (0.2 + 0.78 * n / len(by_replay) for n in (done, done + 1))
        step = progress.part(first, last, f"Combining the measures: replay {done + 1} of {len(by_replay)}")
        # Kept singly, so that work which is interrupted, or given one more rule, goes on from where it was.
        key = risk_key(workflow, case_of(own[0]), [chosen[index] for index in others])
        aside = workflow.aside()
        parts.append(workflow.cache.get("scored", key, partial(_scored, aside, list(map(case_of, own)), step), 1024))
    part, within = np.divmod(np.argsort(by_replay.ravel()), by_replay.shape[1])
    risks, lost = np.array([p.risks for p in parts])[part, within], np.array([p.not_completed for p in parts])[part]
    fullest = shelf_of(workflow)(aside.result(case_of(by_replay.max()), progress.part(0.98, 1)))
    del aside
    give_back_memory()
    return Portfolios(
        measures=tuple(measure.name for measure in chosen),
        kept=kept.measures,
        by_zone={"accidents": risks[:, 0], "outflow": risks[:, 1]},
        delay_h_per_year=np.array([p.delay_h_per_year for p in parts])[part],
        not_completed=lost,
        stops_transits=lost - lost[0] > parts[0].odd_transits,
        replays=len(parts),
        fullest=fullest,
    )


def _scorer(workflow: Workflow, fullest: Case, progress: Progress) -> Callable[[Case], tuple[Array, Array]]:
    """Accidents and outflow by zone, of cases with the traffic rules of `fullest` and some of its other measures."""
    settings = workflow.study.settings
    measures = [measure for measure in settings.measures_of(fullest) if not isinstance(measure, TrafficMeasure)]

    def one_by_one(case: Case) -> tuple[Array, Array]:
        result = workflow.result(case)
        return by_zone(result, "accidents"), by_zone(result, "outflow")

    if settings.is_ferry_study:
        return one_by_one
    replay = workflow.replay(fullest)
    likelihood, outflow = workflow.likelihood(fullest, replay), workflow.outflow(fullest, replay)
    sums = Combinations(replay, likelihood, outflow, workflow.calibration(), measures, progress)
    return lambda case: sums.by_zone(settings.measures_of(case))
