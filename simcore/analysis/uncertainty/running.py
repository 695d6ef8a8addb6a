"""The uncertainty of a study's cases, from their replays to the last draw."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from pydantic import ValidationError
from threadpoolctl import threadpool_limits

from simcore.analysis.tornado import steps_of
from simcore.analysis.uncertainty.inputs import limits_of, posteriors_of
from simcore.analysis.uncertainty.replications import can_replicate, sum_case
from simcore.analysis.uncertainty.workers import on_cluster, on_threads
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.risk.calibration import Calibration
from simcore.risk.uncertainty.estimate import Estimate
from simcore.risk.uncertainty.posteriors import Posteriors, draw
from simcore.risk.uncertainty.propagation import SOURCES, Outcomes, Propagation
from simcore.risk.uncertainty.situation_sums import ACCIDENT_COUNT, OUTFLOW, SituationSums, pooled
from simcore.study.methods import Method
from simcore.study.settings import Case
from simcore.study.toml_text import explain
from simcore.threads import shared_stream
from simcore.workflow import stages
from simcore.workflow.cache import key_of, load_arrays, store_arrays
from simcore.workflow.many_cases import for_each_case
from simcore.workflow.notes import no_focus_note
from simcore.workflow.running import StudyOrName, workflow_for
from simcore.workflow.workflow import Workflow

_DRAWS_AT_ONCE = 100
_SUMS_KEPT = 24


@dataclass(frozen=True, eq=False)
class Counted:
    """All that the draws need."""

    posteriors: Posteriors
    own: list[SituationSums]
    """Of the study's own replay, for each distinct case."""
    replications: list[list[SituationSums]]
    blank: Estimate
    """With everything but its draws."""


def _sums_key(workflow: Workflow, case: Case, replication: int | None) -> str:
    settings = workflow.study.settings
    inputs = (workflow.calibration_key(), settings.measures_of(case), workflow.key(stages.OUTFLOW, case))
    return key_of(workflow.replay_key(case, *inputs, settings.files.raw_fixes), replication)


def _own_sums(
    workflow: Workflow, cases: Sequence[Case], calibration: Calibration, progress: Progress
) -> tuple[list[SituationSums], list[int]]:
    """And the transits that each case leaves not completed."""

    def count(aside: Workflow, case: Case, step: Progress) -> tuple[SituationSums, int]:
        return sum_case(aside, case, calibration, step), aside.replay(case).disruption.transits_not_completed

    def cached(aside: Workflow, case: Case, step: Progress) -> tuple[SituationSums, int]:
        key = _sums_key(workflow, case, None)
        return workflow.cache.get("situation sums", key, partial(count, aside, case, step), _SUMS_KEPT)

    found = for_each_case(workflow, cases, cached, progress)
    return [sums for sums, _ in found], [lost for _, lost in found]


def _replications(
    workflow: Workflow, cases: Sequence[Case], calibration: Calibration, count: int, scheduler: str, progress: Progress
) -> list[list[SituationSums]]:
    """Each is stored as it is finished, and so survives an interruption."""
    keys = [[_sums_key(workflow, case, n) for case in cases] for n in range(count)]
    found: dict[str, SituationSums] = {}
    for key in (key for own in keys for key in own if workflow.use_disk):
        if arrays := load_arrays("replications", key):
            found[key] = SituationSums.of_arrays(arrays)
    missing = {n: [index for index, key in enumerate(own) if key not in found] for n, own in enumerate(keys)}
    if wanted := {n: tuple(cases[index] for index in own) for n, own in missing.items() if own}:
        run = partial(on_cluster, scheduler) if scheduler else on_threads
        with closing(run(workflow, wanted, calibration, progress)) as finished:
            for n, sums in finished:
                for index, summed in zip(missing[n], sums, strict=True):
                    found[keys[n][index]] = summed
                    if workflow.use_disk:
                        store_arrays("replications", keys[n][index], summed.arrays())
    return [[found[key] for key in own] for own in keys]


def counted(
    workflow: Workflow,
    cases: Sequence[Case],
    steps: Sequence[Case],
    replications: int,
    scheduler: str,
    progress: Progress,
) -> Counted:
    """`cases` begin with the base. `steps` are counted too, but not listed."""
    settings, every = workflow.study.settings, [*cases, *steps]
    measures = {case.name: frozenset(case.measures) for case in every}
    distinct = list({own: case for case, own in zip(every, measures.values(), strict=True)}.values())
    index = {name: [frozenset(case.measures) for case in distinct].index(own) for name, own in measures.items()}
    replications *= can_replicate(workflow)
    share = 1 / (1 + replications)
    base = workflow.result(settings.base, progress.part(0, 0.3 * share))
    if not len(base.replay.scenarios.moments):
        unsailed = (
            "No focus vessel is under way in the period counted, so there is no risk to draw. Count a longer one."
        )
        raise InputError(no_focus_note(settings, base.replay.traffic) or unsailed)
    calibration = base.calibration
    posteriors = posteriors_of(workflow, calibration)
    own, lost = _own_sums(workflow, distinct, calibration, progress.part(0.3 * share, share))
    others = _replications(workflow, distinct, calibration, replications, scheduler, progress.part(share, 1))
    simulated = np.mean([each[0].situations_per_year.sum() for each in others]) if others else 0
    limits = limits_of(workflow, calibration, replications, float(simulated / (own[0].situations_per_year.sum() or 1)))
    headlines = np.array(
        [[t.risk[..., ACCIDENT_COUNT if settings.ferries else OUTFLOW].sum() for t in each] for each in others]
    )
    blank = Estimate(
        names=tuple(case.name for case in cases),
        measures=measures,
        index=index,
        outcomes=Outcomes(*np.zeros((3, 0))),
        alone={},
        replications=replications,
        replication_departures=headlines / np.maximum(headlines.mean(axis=0), 1e-300) - 1 if others else headlines,
        is_ferry_study=settings.is_ferry_study,
        not_completed={name: lost[place] for name, place in index.items()},
        notes=(*limits, *base.notes),
        marks=tuple(base.marks),
        method=settings.method,
        titles={case.name: settings.title_of(case) for case in cases},
        has_totals=base.has_totals,
    )
    return Counted(posteriors, own, others, blank)


def _joined(parts: Sequence[Outcomes]) -> Outcomes:
    return Outcomes(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in vars(parts[0])))


def estimates(
    found: Counted, count: int, seed: int, threads: int | None, progress: Progress = SILENT
) -> Iterator[Estimate]:
    """One more for each batch of draws. The study's own replay is the prior that the replications update."""
    progress(0, "Drawing")
    sums = [pooled(own) for own in zip(found.own, *found.replications, strict=True)]
    propagation = Propagation(found.posteriors, sums, found.replications)
    draws = draw(found.posteriors, len(found.replications), count, seed)

    def batch(first: int) -> list[Outcomes]:
        chosen = slice(first, first + _DRAWS_AT_ONCE)
        shared = (draws, chosen, propagation.scored(draws, chosen), propagation.count_factors(draws, chosen))
        return [propagation.outcomes(*shared, varied) for varied in (SOURCES, *((source,) for source in SOURCES))]

    batches, starts = [], range(0, count, _DRAWS_AT_ONCE)
    with threadpool_limits(1, "blas"), shared_stream(batch, starts, threads) as drawn:
        for done, outcomes in enumerate(drawn, 1):
            batches.append(outcomes)
            progress(done / len(starts), "Drawing")
            # Joining all batches after each would take as long as the square of their number.
            if done == len(starts) or done % (1 + done // 10) == 0:
                together, *alone = map(_joined, zip(*batches, strict=True))
                by_source = dict(zip(SOURCES, alone, strict=True))
                yield replace(found.blank, outcomes=together, alone=by_source, is_final=done == len(starts))


def estimate_of(
    workflow: Workflow,
    cases: Sequence[Case],
    steps: Sequence[Case] = (),
    scheduler: str = "",
    progress: Progress = SILENT,
    preview: Callable[[Estimate], None] | None = None,
) -> Estimate:
    """`preview` gets each estimate as it grows: first from the study's own replay alone, then with the replications."""
    settings = workflow.study.settings
    wanted, seed = settings.uncertainty, settings.seed
    early = 1 / (1 + wanted.replications) if preview and wanted.replications and can_replicate(workflow) else 0
    if preview and early:
        found = counted(workflow, cases, steps, 0, "", progress.part(0, 0.8 * early))
        for estimate in estimates(
            found, min(wanted.draws, 1000), seed, workflow.threads, progress.part(0.8 * early, early)
        ):
            preview(replace(estimate, is_final=False))
    found = counted(workflow, cases, steps, wanted.replications, scheduler, progress.part(early, 0.92))
    for estimate in estimates(found, wanted.draws, seed, workflow.threads, progress.part(0.92, 1)):
        if preview:
            preview(estimate)
    return estimate


def estimate_in_view(
    workflow: Workflow,
    case: Case,
    scheduler: str = "",
    progress: Progress = SILENT,
    preview: Callable[[Estimate], None] | None = None,
    alone: bool = False,
) -> Estimate:
    """Of all the study's cases and of `case`, and of the steps of its tornadoes; or, `alone`, of it and the base."""
    study = workflow.study
    if alone:
        return estimate_of(workflow, list(dict.fromkeys([study.settings.base, case])), (), scheduler, progress, preview)
    cases = list(map(study.case, study.case_names))
    if case not in cases:
        cases.append(case)
    return estimate_of(workflow, cases, steps_of(workflow, case), scheduler, progress, preview)


def with_sampling(workflow: Workflow, draws: int | None, replications: int | None) -> Workflow:
    """None keeps the study's number."""
    settings = workflow.study.settings
    given = {name: value for name, value in (("draws", draws), ("replications", replications)) if value is not None}
    try:
        return workflow.for_settings(settings.changed(uncertainty=settings.uncertainty.changed(**given)))
    except ValidationError as error:
        raise InputError(explain(error)) from None


def uncertainty(
    study: StudyOrName,
    cases: Sequence[str] | None = None,
    *,
    draws: int | None = None,
    replications: int | None = None,
    scheduler: str | None = None,
    days: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    cache: bool = True,
    method: Method | None = None,
    progress: Progress = SILENT,
) -> Estimate:
    """Intervals for the base and the `cases` named (by default all). `scheduler` is the address of a dask cluster."""
    workflow = with_sampling(workflow_for(study, days, seed, threads, cache, method), draws, replications)
    return estimate_of(workflow, workflow.study.cases_named(cases), (), scheduler or "", progress)
