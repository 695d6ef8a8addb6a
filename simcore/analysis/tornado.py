"""Tornado diagrams: what each measure does (Oil 7)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from simcore.analysis.totals import Totals, totals_of
from simcore.progress import SILENT, Progress
from simcore.risk.result import headline_unit
from simcore.risk.uncertainty.estimate import Estimate, Interval
from simcore.study.settings import Case
from simcore.traffic.measures import WhatIf
from simcore.workflow.workflow import Workflow


@dataclass(frozen=True)
class Bar:
    """From `start` to `end`, in percent of the tornado's reference."""

    label: str
    start: float
    end: float
    start_text: str = ""
    end_text: str = ""
    is_remainder: bool = False
    measures: tuple[frozenset[str], frozenset[str]] | None = None
    """Of a measure's bar: those in place at its start and at its end."""
    interval: tuple[float, float] | None = None
    """The 90% interval of its end, given its start."""


@dataclass(frozen=True)
class Tornado:
    title: str
    reference: float
    bars: tuple[Bar, ...]
    unit: str
    band: tuple[float, float] | None = None
    """The 90% interval of the reference itself, in percent of it."""


def tornado_of(workflow: Workflow, whose: str, reference: float, bars: Iterable[Bar]) -> Tornado:
    is_ferry_study = workflow.study.settings.is_ferry_study
    what = "Collisions" if is_ferry_study else "Outflow"
    return Tornado(f"{what}, in % of {whose}", reference, tuple(bars), headline_unit(is_ferry_study))


def reductions(totals: Sequence[float]) -> list[tuple[float, float]]:
    """Oil Fig. 14: each step along `totals`, from and to, in percent of the first."""
    percent = [100 * total / totals[0] if totals[0] else 0.0 for total in totals]
    return list(pairwise(percent))


def _split(workflow: Workflow, case: Case) -> tuple[list[str], list[str]]:
    """A case's what-if traffic, which stays as it is, and its safety measures."""
    measures = workflow.study.settings.measures_of(case)
    what_if = [measure.name for measure in measures if isinstance(measure, WhatIf)]
    return what_if, [measure.name for measure in measures if measure.name not in what_if]


def steps_of(workflow: Workflow, case: Case) -> list[Case]:
    """What the two tornadoes of measures run, under names that no case of a user's can have."""
    kept, names = _split(workflow, case)
    steps = [*(kept + names[:count] for count in range(len(names) + 1)), *([*kept, name] for name in names)]
    return [Case(name=f"\0{index}", measures=tuple(step)) for index, step in enumerate(steps)]


def with_intervals(tornado: Tornado, estimate: Estimate, case: Case) -> Tornado:
    """As far as the estimate has drawn its steps."""
    steps = [bar.measures for bar in tornado.bars if bar.measures]
    if not steps:
        name = estimate.with_measures(case.measures)
        if not name or not tornado.reference:
            return tornado
        low, _, high = (100 * end / tornado.reference for end in estimate.interval(name))
        return replace(tornado, band=(low, high))
    none = estimate.with_measures(min((before for before, _ in steps), key=len))

    def drawn(bar: Bar) -> Bar:
        before, after = map(estimate.with_measures, bar.measures) if bar.measures else (None, None)
        if not (none and before and after):
            return bar
        low, _, high = Interval.of(estimate.change(after, against=none) - estimate.change(before, against=none))
        return replace(bar, interval=(bar.start + low, bar.start + high)) if low < high else bar

    return replace(tornado, bars=tuple(map(drawn, tornado.bars)))


def _measure_bar(name: str, earlier: list[str], before: float, after: float, totals: Totals) -> Bar:
    """`earlier` are the measures that it is added to."""
    steps = (frozenset(earlier), frozenset([*earlier, name]))
    if name in totals.not_modelled:
        return Bar(name, before, after, end_text="not modelled", measures=steps)
    text = f"{after - before:+.1f} points".replace("-", "−") if after != before else "no effect"
    if lost := totals.transits_not_completed:
        text += f"; {lost:,} transits not completed"
    return Bar(name, before, after, end_text=text, measures=steps)


def peeled_back(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    """From no measure to all of the case's, in the study's order. A bar depends on those above it."""
    kept, names = _split(workflow, case)
    totals = totals_of(workflow, [kept + names[:count] for count in range(len(names) + 1)], progress)
    steps = reductions([own.headline for own in totals])
    bars = [
        _measure_bar(name, kept + names[:index], *steps[index], totals[index + 1]) for index, name in enumerate(names)
    ]
    if bars:
        bars.append(Bar("Remains", 0, steps[-1][1], end_text=f"{steps[-1][1]:.1f}%", is_remainder=True))
    return tornado_of(workflow, "the total with no measure", totals[0].headline, bars)


def each_alone(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    kept, names = _split(workflow, case)
    none, *alone = totals_of(workflow, [kept, *([*kept, name] for name in names)], progress)
    bars = [
        _measure_bar(name, kept, *reductions([none.headline, own.headline])[0], own)
        for name, own in zip(names, alone, strict=True)
    ]
    return tornado_of(workflow, "the total with no measure", none.headline, widest_first(bars))


def widest_first(bars: list[Bar]) -> tuple[Bar, ...]:
    return tuple(sorted(bars, key=lambda bar: -np.ptp([bar.start, bar.end, 100])))
