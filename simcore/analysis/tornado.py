"""Tornado diagrams: what each measure does, and what each assumption does (Oil 7)."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from simcore.parameters import own_parameters
from simcore.progress import SILENT, Progress
from simcore.risk.incidents import COUNT_FOR_NONE
from simcore.risk.result import Result
from simcore.risk.uncertainty.estimate import Estimate, Interval
from simcore.study.case_edits import with_measure_replaced
from simcore.study.settings import Case, StudySettings, parameters_in_use
from simcore.threads import shared_stream
from simcore.traffic.measures import WhatIf
from simcore.workflow.notes import is_not_modelled
from simcore.workflow.workflow import Workflow

_MOST_AT_ONCE = 2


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
    unit: str = "m³ a year"
    band: tuple[float, float] | None = None
    """The 90% interval of the reference itself, in percent of it."""


def _tornado(whose: str, reference: Result, bars: Iterable[Bar]) -> Tornado:
    what = "Collisions" if reference.is_ferry_study else "Outflow"
    return Tornado(f"{what}, in % of {whose}", reference.headline, tuple(bars), reference.headline_unit)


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


def _results(workflow: Workflow, choices: list[list[str]], progress: Progress) -> Iterator[Result]:
    for index, names in enumerate(choices):
        step = progress.part(index / len(choices), (index + 1) / len(choices), "Running the measures")
        yield workflow.result(Case(name="step", measures=tuple(names)), step)


def _measure_bar(workflow: Workflow, name: str, earlier: list[str], before: float, after: float, result: Result) -> Bar:
    """`earlier` are the measures that it is added to."""
    steps = (frozenset(earlier), frozenset([*earlier, name]))
    traffic = result.replay.traffic
    measure = next(measure for measure in workflow.study.settings.measures if measure.name == name)
    if is_not_modelled(measure, traffic, workflow.is_focus(traffic), workflow.study.settings):
        return Bar(name, before, after, end_text="not modelled", measures=steps)
    text = f"{after - before:+.1f} points".replace("-", "−") if after != before else "no effect"
    if lost := result.replay.disruption.transits_not_completed:
        text += f"; {lost:,} transits not completed"
    return Bar(name, before, after, end_text=text, measures=steps)


def peeled_back(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    """From no measure to all of the case's, in the study's order. A bar depends on those above it."""
    kept, names = _split(workflow, case)
    results = list(_results(workflow, [kept + names[:count] for count in range(len(names) + 1)], progress))
    steps = reductions([result.headline for result in results])
    bars = [
        _measure_bar(workflow, name, kept + names[:index], *steps[index], results[index + 1])
        for index, name in enumerate(names)
    ]
    if bars:
        bars.append(Bar("Remains", 0, steps[-1][1], end_text=f"{steps[-1][1]:.1f}%", is_remainder=True))
    return _tornado("the total with no measure", results[0], bars)


def each_alone(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    kept, names = _split(workflow, case)
    results = _results(workflow, [kept, *([*kept, name] for name in names)], progress)
    none = next(results)
    bars = [
        _measure_bar(workflow, name, kept, *reductions([none.headline, result.headline])[0], result)
        for name, result in zip(names, results, strict=True)
    ]
    return _tornado("the total with no measure", none, _widest_first(bars))


def _widest_first(bars: list[Bar]) -> tuple[Bar, ...]:
    return tuple(sorted(bars, key=lambda bar: -np.ptp([bar.start, bar.end, 100])))


@dataclass(frozen=True)
class Variation:
    label: str
    ends: tuple[StudySettings, StudySettings]
    texts: tuple[str, str]


def _texts(low: Any, high: Any, unit: str = "") -> tuple[str, str]:
    return ("low", "high") if isinstance(low, tuple) else (f"{low:.3g} {unit}".strip(), f"{high:.3g} {unit}".strip())


def _varied(settings: StudySettings, label: str, path: str, low: Any, high: Any, texts: tuple[str, str]) -> Variation:
    return Variation(label, (settings.changed_at(path, low), settings.changed_at(path, high)), texts)


def variations(workflow: Workflow, case: Case) -> Iterator[Variation]:
    """Every parameter with a range, the assumed zones, the accident record, and the choices of model."""
    settings = workflow.study.settings
    varied = partial(_varied, settings)
    for p in parameters_in_use(settings):
        if p.span and not p.is_idle:
            yield varied(p.title, p.path, p.span[0], p.span[1], _texts(p.span[0], p.span[1], p.unit))
    for measure in settings.measures_of(case):
        for p in own_parameters(measure):
            if p.span:
                low, high = (
                    with_measure_replaced(settings, case, measure.name, measure.changed_at(p.path, end))[0]
                    for end in p.span
                )
                yield Variation(f"{measure.name}: {p.title.lower()}", (low, high), _texts(p.span[0], p.span[1], p.unit))
    if not settings.ferries:
        yield from _shore_variations(workflow)
    if record := settings.accidents:
        for name in ("collisions",) if settings.ferries else ("collisions", "groundings", "allisions"):
            if record.count(name) is None:
                continue
            least, most = gammaincinv(getattr(record, name) + COUNT_FOR_NONE, [0.05, 0.95]).tolist()
            yield varied(f"Recorded {name}", f"accidents.{name}", least, most, _texts(least, most))


def _shore_variations(workflow: Workflow) -> Iterator[Variation]:
    settings = workflow.study.settings
    varied, own = partial(_varied, settings), settings.scales.zone_locations
    for zone in workflow.geography().zones:
        if zone.origin == "assumed" and zone.location and zone.name not in own:
            least, most = zone.location / 2, min(2 * zone.location, 1)
            yield varied(
                f"Location: {zone.name}",
                "scales.zone_locations",
                own | {zone.name: least},
                own | {zone.name: most},
                _texts(least, most),
            )
    yield varied(
        "Loss in a grounding", "outflow.grounding", "hydrostatic", "total", ("to hydrostatic balance", "total")
    )
    half_cell = settings.counting.cell_nmi / 2
    east, north = (workflow.geography().projection.to_lonlat(*xy) for xy in ((half_cell, 0.0), (0.0, half_cell)))
    yield varied("Grid moved half a cell", "chart.centre", east, north, ("east", "north"))
    if settings.accidents and settings.method == "published":
        # Without a record the coastline would have no constants of its own.
        yield varied("Shore", "shore.kind", "coastline", "cells", ("coastline", "cells"))


def _end(workflow: Workflow, case: Case, central: Result, settings: StudySettings, progress: Progress) -> float | None:
    """The headline under other settings, in percent of the central one; None if they cannot meet the record."""
    varied = replace(workflow.for_settings(settings), cache=workflow.cache.fork(), use_disk=False, threads=1)
    frequency, spill_m3, calibration = varied.scores(case, progress)
    if any(fit.problem and not central.calibration.fits[name].problem for name, fit in calibration.fits.items()):
        return None
    sums = (
        own.sum() if central.is_ferry_study else spill_m3[name].sum(axis=0) @ own for name, own in frequency.items()
    )
    return 100 * float(sum(sums)) / central.headline


def sensitivity(
    workflow: Workflow, case: Case, progress: Progress = SILENT, preview: Callable[[Tornado], None] | None = None
) -> Tornado:
    """Each end of each bar is calibrated anew on the base case. `preview` gets the tornado as it grows."""
    central, bars = workflow.result(case, progress.part(0, 0.05)), []
    varied = list(variations(workflow, case)) if central.headline else []
    # Those that need no new replay come first, so that most bars show soon.
    varied.sort(key=lambda each: workflow.for_settings(each.ends[0]).replay_key(case) != workflow.replay_key(case))
    quiet = Progress(cancel=progress.cancel)
    ends = [settings for variation in varied for settings in variation.ends]
    # Ends run side by side, which uses the cores better than sharing out each. Each may hold a replay of its own.
    threads = min(workflow.threads or os.cpu_count() or 1, _MOST_AT_ONCE)
    with shared_stream(lambda each: _end(workflow, case, central, each, quiet), ends, threads) as found:
        for done, variation in enumerate(varied):
            progress(0.05 + 0.95 * done / len(varied), f"Varying: {variation.label}")
            pair = next(found), next(found)
            # An end at which the record cannot be met has no honest length.
            low, high = (100.0 if end is None else end for end in pair)
            texts = [
                f"{text}: record cannot be met" if end is None else f"{text}: {end:,.0f}%"
                for text, end in zip(variation.texts, pair, strict=True)
            ]
            bars.append(Bar(variation.label, low, high, texts[0], texts[1]))
            if preview:
                preview(_tornado("this case's", central, _widest_first(bars)))
    return _tornado("this case's", central, _widest_first(bars))
