"""The tornado of assumptions: how far each moves the headline, between the ends of its range."""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

from scipy.special import gammaincinv

from simcore.analysis.tornado import Bar, Tornado, tornado_of, widest_first
from simcore.parameters import own_parameters
from simcore.progress import SILENT, Progress
from simcore.risk.incidents import COUNT_FOR_NONE
from simcore.risk.levels import LINES
from simcore.risk.result import Result
from simcore.study.case_edits import with_measure_replaced
from simcore.study.settings import Case, StudySettings, parameters_in_use
from simcore.threads import shared_stream
from simcore.workflow import stages
from simcore.workflow.workflow import Workflow

_MOST_AT_ONCE = 2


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
        for name in ("collisions",) if settings.ferries else LINES:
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
    varied = replace(workflow.for_settings(settings).aside(), use_disk=False, scores_only=True)
    frequency, spill_m3, calibration = varied.scores(case, progress)
    if any(fit.problem and not central.calibration.fits[name].problem for name, fit in calibration.fits.items()):
        return None
    sums = (own.sum() if central.is_ferry_study else (spill_m3[name] @ own).sum() for name, own in frequency.items())
    return 100 * float(sum(sums)) / central.headline


def _ends(
    workflow: Workflow, case: Case, central: Result, varied: list[Variation], progress: Progress
) -> Generator[tuple[Variation, list[float | None]], None, None]:
    """Each variation with its two ends. Those that need least work come first, so that most bars show soon."""

    def new_stages(variation: Variation) -> list[bool]:
        other = workflow.for_settings(variation.ends[0])
        return [other.key(stage, case) != workflow.key(stage, case) for stage in (stages.TRAFFIC, stages.REPLAY)]

    threads = workflow.threads or os.cpu_count() or 1
    for (has_new_traffic, _), group in groupby(sorted(varied, key=new_stages), new_stages):
        # Ends side by side use the cores better than one that is shared out. But two traffics take too much memory.
        at_once, alike = 1 if has_new_traffic else min(threads, _MOST_AT_ONCE), list(group)
        own = replace(workflow, threads=threads // at_once)
        if has_new_traffic:
            (own := own.aside()).planned_traffic()
        ends = [settings for variation in alike for settings in variation.ends]
        with shared_stream(partial(_end, own, case, central, progress=progress), ends, at_once) as found:
            for variation in alike:
                yield variation, [next(found), next(found)]


def _sensitivity_bar(variation: Variation, ends: list[float | None]) -> Bar:
    # An end at which the record cannot be met has no honest length.
    low, high = (100.0 if end is None else end for end in ends)
    low_text, high_text = (
        f"{text}: record cannot be met" if end is None else f"{text}: {end:,.0f}%"
        for text, end in zip(variation.texts, ends, strict=True)
    )
    return Bar(variation.label, low, high, low_text, high_text)


def sensitivity(
    workflow: Workflow, case: Case, progress: Progress = SILENT, preview: Callable[[Tornado], None] | None = None
) -> Tornado:
    """Each end of each bar is calibrated anew on the base case. `preview` gets the tornado as it grows."""
    central, bars = workflow.result(case, progress.part(0, 0.05)), []
    varied = list(variations(workflow, case)) if central.headline else []
    with closing(_ends(workflow, case, central, varied, Progress(cancel=progress.cancel))) as found:
        for variation, ends in found:
            bars.append(_sensitivity_bar(variation, ends))
            progress(0.05 + 0.95 * len(bars) / len(varied), f"Varied: {variation.label}")
            if preview:
                preview(tornado_of(workflow, "this case's", central.headline, widest_first(bars)))
    return tornado_of(workflow, "this case's", central.headline, widest_first(bars))
