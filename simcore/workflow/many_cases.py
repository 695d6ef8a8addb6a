"""Working through many cases in the memory of a few. A year's replay and its scores take over half a gigabyte."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from simcore.memory import give_back_memory
from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study.settings import Case
from simcore.workflow import stages
from simcore.workflow.shelving import shelved
from simcore.workflow.workflow import Workflow

Value = TypeVar("Value")


def by_replay(workflow: Workflow, cases: Sequence[Case]) -> list[list[int]]:
    """The indices of the cases, grouped so that no traffic is replayed twice."""
    keys = [workflow.replay_key(case) for case in cases]
    return [[index for index, own in enumerate(keys) if own == key] for key in dict.fromkeys(keys)]


def for_each_case(
    workflow: Workflow,
    cases: Sequence[Case],
    work: Callable[[Workflow, Case, Progress], Value],
    progress: Progress = SILENT,
    put_away: Callable[[list[Value]], list[Value]] = list,
) -> list[Value]:
    """Give what `work` makes of each case. Each replay is let go before the next, once its values are `put_away`."""
    settings, steps = workflow.study.settings, len(cases) + 2
    # All cases need the base, so it stays in the workflow's own cache.
    workflow.scores(settings.base, progress.part(0, 2 / steps))
    found: dict[int, Value] = {}
    for group in by_replay(workflow, cases):
        aside, values = workflow.aside(), []
        for done, index in enumerate(group, len(found) + 2):
            doing = f"Running {cases[index].name if settings.case(cases[index].name) else 'the measures'}"
            values.append(work(aside, cases[index], progress.part(done / steps, (done + 1) / steps, doing)))
        found |= zip(group, put_away(values), strict=True)
        if workflow.replay_key(cases[group[0]]) != workflow.replay_key(settings.base):
            del aside, values
            give_back_memory()
    return [found[index] for index in range(len(cases))]


def shelf_of(workflow: Workflow) -> Callable[[Value], Value]:
    """A way to put values away: on disk, except what the workflow holds in memory anyway."""
    return lambda value: shelved(value, [workflow.geography(), *workflow.cache.all_held(stages.REPLAY.name)])


def warmed_result(workflow: Workflow, case: Case, progress: Progress) -> Result:
    return workflow.result(case, progress).warmed()


def results_of(workflow: Workflow, cases: Sequence[Case], progress: Progress = SILENT) -> list[Result]:
    return for_each_case(workflow, cases, warmed_result, progress, shelf_of(workflow))
