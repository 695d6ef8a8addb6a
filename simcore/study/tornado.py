"""Tornado diagrams: what each measure does, and what each assumption does (Oil 7)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from simcore.parameters import all_parameters
from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study.caveats import is_not_modelled
from simcore.study.settings import Case, StudySettings
from simcore.study.workflow import Workflow
from simcore.traffic.measures import AddTraffic, ScaleTraffic


@dataclass(frozen=True)
class Bar:
    """From `start` to `end`, in percent of the tornado's reference."""

    label: str
    start: float
    end: float
    start_text: str = ""
    end_text: str = ""
    is_remainder: bool = False


@dataclass(frozen=True)
class Tornado:
    title: str
    reference_m3_per_year: float
    bars: tuple[Bar, ...]


def reductions(totals: Sequence[float]) -> list[tuple[float, float]]:
    """Oil Fig. 14: each step along `totals`, from and to, in percent of the first."""
    percent = [100 * total / totals[0] if totals[0] else 0.0 for total in totals]
    return list(pairwise(percent))


def _split(workflow: Workflow, case: Case) -> tuple[list[str], list[str]]:
    """A case's what-if traffic, which stays as it is, and its safety measures."""
    measures = workflow.study.settings.measures_of(case)
    what_if = [measure.name for measure in measures if isinstance(measure, AddTraffic | ScaleTraffic)]
    return what_if, [measure.name for measure in measures if measure.name not in what_if]


def _results(workflow: Workflow, choices: list[list[str]], progress: Progress) -> Iterator[Result]:
    for index, names in enumerate(choices):
        step = progress.part(index / len(choices), (index + 1) / len(choices), "Running the measures")
        yield workflow.result(Case(name="step", measures=tuple(names)), step)


def _measure_bar(workflow: Workflow, name: str, before: float, after: float, result: Result) -> Bar:
    traffic = result.replay.traffic
    measure = next(measure for measure in workflow.study.settings.measures if measure.name == name)
    if is_not_modelled(measure, traffic, workflow.is_focus(traffic)):
        return Bar(name, before, after, end_text="not modelled")
    text = f"{after - before:+.1f} points".replace("-", "−") if after != before else "no effect"
    if lost := result.replay.disruption.transits_not_completed:
        text += f"; {lost:,} transits not completed"
    return Bar(name, before, after, end_text=text)


def peeled_back(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    """From no measure to all of the case's, in the study's order. A bar depends on those above it."""
    kept, names = _split(workflow, case)
    results = list(_results(workflow, [kept + names[:count] for count in range(len(names) + 1)], progress))
    steps = reductions([result.total_outflow_m3_per_year for result in results])
    bars = [
        _measure_bar(workflow, name, *step, result)
        for name, step, result in zip(names, steps, results[1:], strict=True)
    ]
    if bars:
        bars.append(Bar("Remains", 0, steps[-1][1], end_text=f"{steps[-1][1]:.1f}%", is_remainder=True))
    return Tornado("Outflow, in % of that with no measure", results[0].total_outflow_m3_per_year, tuple(bars))


def each_alone(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Tornado:
    kept, names = _split(workflow, case)
    results = _results(workflow, [kept, *([*kept, name] for name in names)], progress)
    none = next(results).total_outflow_m3_per_year
    bars = [
        _measure_bar(workflow, name, *reductions([none, result.total_outflow_m3_per_year])[0], result)
        for name, result in zip(names, results, strict=True)
    ]
    return Tornado("Outflow, in % of that with no measure", none, _widest_first(bars))


def _widest_first(bars: list[Bar]) -> tuple[Bar, ...]:
    return tuple(sorted(bars, key=lambda bar: -np.ptp([bar.start, bar.end, 100])))


@dataclass(frozen=True)
class Variation:
    label: str
    path: str
    values: tuple[Any, Any]
    texts: tuple[str, str]


def variations(workflow: Workflow) -> list[Variation]:
    """Every parameter with a range, the assumed zones, and the 5% and 95% points of the accident record."""
    settings = workflow.study.settings

    def texts(low: Any, high: Any, unit: str = "") -> tuple[str, str]:
        return (
            ("low", "high") if isinstance(low, tuple) else (f"{low:.3g} {unit}".strip(), f"{high:.3g} {unit}".strip())
        )

    found = [Variation(p.title, p.path, p.span, texts(*p.span, p.unit)) for p in all_parameters(settings) if p.span]
    own = settings.scales.zone_locations
    for zone in workflow.geography().zones:
        if zone.location_is_assumed and zone.location and zone.name not in own:
            low, high = zone.location / 2, min(2 * zone.location, 1)
            values = ({**own, zone.name: low}, {**own, zone.name: high})
            found.append(Variation(f"Location: {zone.name}", "scales.zone_locations", values, texts(low, high)))
    if record := settings.accidents:
        for name in ("collisions", "groundings", "allisions"):
            low, high = gammaincinv(record.per_year(name) * record.years, [0.05, 0.95]).tolist()
            found.append(Variation(f"Recorded {name}", f"accidents.{name}", (low, high), texts(low, high)))
    # Those that need a replay go last, so that the others find the present one in memory.
    return sorted(found, key=lambda variation: variation.path.startswith(("drift", "weather")))


def sensitivity(
    workflow: Workflow, case: Case, progress: Progress = SILENT, chosen: Callable[[Variation], bool] = lambda _: True
) -> Tornado:
    """Each end of each bar is calibrated anew on the base case."""
    central = workflow.result(case, progress.part(0, 0.05))
    reference, bars = central.total_outflow_m3_per_year, []
    varied = [variation for variation in variations(workflow) if chosen(variation)] if reference else []
    for index, variation in enumerate(varied):
        step = progress.part(
            0.05 + 0.95 * index / len(varied), 0.05 + 0.95 * (index + 1) / len(varied), f"Varying: {variation.label}"
        )
        ends, texts = [], []
        for half, (value, text) in enumerate(zip(variation.values, variation.texts, strict=True)):
            settings: StudySettings = workflow.study.settings.changed_at(variation.path, value)
            aside = replace(workflow.for_settings(settings), memory=workflow.memory.fork(), use_disk=False)
            result = aside.result(case, step.part(half / 2, (half + 1) / 2))
            fits = result.calibration.fits
            unmet = any(fit.problem and not central.calibration.fits[name].problem for name, fit in fits.items())
            # An end at which the record cannot be met has no honest length.
            ends.append(100.0 if unmet else 100 * result.total_outflow_m3_per_year / reference)
            texts.append(f"{text}: record cannot be met" if unmet else text)
        bars.append(Bar(variation.label, ends[0], ends[1], texts[0], texts[1]))
    return Tornado("Outflow, in % of this case's", reference, _widest_first(bars))
