"""Running a study from a script."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace

from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study.methods import Method, known_method
from simcore.study.settings import BASE, MOST_DAYS
from simcore.study.study import Study, open_study
from simcore.units import MINUTES_PER_DAY
from simcore.workflow.cache import StageCache
from simcore.workflow.many_cases import results_of
from simcore.workflow.shelving import shelved
from simcore.workflow.workflow import Workflow

StudyOrName = Study | str | os.PathLike[str]


def workflow_for(
    study: StudyOrName,
    days: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    cache: bool = True,
    method: Method | None = None,
) -> Workflow:
    study = study if isinstance(study, Study) else open_study(study)
    settings = study.settings
    if days is not None and not 0 < days <= MOST_DAYS:
        raise InputError(f"The number of days must be over 0 and at most {MOST_DAYS}, not {days:g}.")
    if (seed is not None and seed < 0) or (threads is not None and threads < 1):
        raise InputError("The seed must be 0 or more, and the number of threads 1 or more.")
    if method is not None:
        settings = settings.with_method(known_method(method))
    if seed is not None:
        settings = settings.changed(seed=seed)
    if days is not None and days > settings.period.days:
        if settings.files.transits:
            note = f"{days:g} days were asked for, but the data cover only {settings.period.days:.3g}."
            settings = settings.changed(notes=(*settings.notes, note))
        else:
            settings = settings.changed_at("period.days", days)
    minutes = None if days is None else max(round(days * MINUTES_PER_DAY), 1)
    return Workflow(study.with_settings(settings), StageCache(), minutes, threads, cache)


def run(
    study: StudyOrName,
    case: str = BASE,
    *,
    days: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    cache: bool = True,
    method: Method | None = None,
    progress: Progress = SILENT,
) -> Result:
    """Work out the risk of one case. `days` counts only the first days; modelled traffic can also be extended.

    `method` is "published" or "refined", and by default the study's own.
    """
    workflow = workflow_for(study, days, seed, threads, cache, method)
    return workflow.result(workflow.study.case(case), progress)


def other_study_name(study: Study) -> str:
    return f"study {study.folder.name}"


def other_study_result(workflow: Workflow, other: StudyOrName, progress: Progress = SILENT) -> Result:
    """Run the base case of another study of the same water, such as another year, on this one's grid.

    It takes this study's constants, as a case does: its own calibration would erase the difference.
    """
    study, own = other if isinstance(other, Study) else open_study(other), workflow.study.settings
    if study.settings.is_ferry_study != own.is_ferry_study:
        raise InputError(
            f"{study.folder}: an oil study and a ferry study count different things. Compare two of a kind."
        )
    theirs_alike = study.settings.with_method(own.method)
    settings = theirs_alike.changed(
        chart=own.chart,
        focus=own.focus,
        ferries=own.ferries,
        counting=own.counting,
        shore=theirs_alike.shore.changed(kind=own.shore.kind),
    )
    theirs = replace(workflow, study=study.with_settings(settings), cache=StageCache(), calibrated_by=workflow)
    _, _, x, y = theirs.planned_traffic().tracks
    west, south, east, north = workflow.geography().grid.bounds
    if ((x < west) | (x > east) | (y < south) | (y > north)).any():
        raise InputError(
            f"{study.folder}: its traffic lies beyond the chart of '{own.name}'. Compare two studies of the same water."
        )
    result = theirs.result(settings.base, progress)
    fault = replace(theirs, study=study).chart_check().fault
    notes = [*filter(None, [fault]), f"'{study.name}' takes the constants, focus vessels and grid of '{own.name}'."]
    inputs: dict[str, Callable[[Workflow], object]] = {
        "zones": lambda w: [(zone.name, zone.location) for zone in w.geography().zones],
        "currents": lambda w: bool(w.study.settings.files.current_stations),
        "weather": lambda w: w.study.settings.weather,
        "measures": lambda w: w.study.settings.measures_of(w.study.settings.base),
        "model parameters": lambda w: (w.study.settings.scales, w.study.settings.drift, w.study.settings.outflow),
    }
    if differing := [name for name, of in inputs.items() if of(workflow) != of(theirs)]:
        notes.append(f"Beside their traffic, the two studies differ in their {', '.join(differing)}.")
    result = replace(
        result, name=other_study_name(study), case_title=study.name, measures=None, notes=(*notes, *result.notes)
    )
    return shelved(result.warmed(), [result.replay.geography])


def compare(
    study: StudyOrName,
    cases: Sequence[str] | None = None,
    *,
    days: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    cache: bool = True,
    method: Method | None = None,
    progress: Progress = SILENT,
) -> list[Result]:
    """Run the base case, then the `cases` named (by default all), under the base's calibration."""
    workflow = workflow_for(study, days, seed, threads, cache, method)
    return results_of(workflow, workflow.study.cases_named(cases), progress)
