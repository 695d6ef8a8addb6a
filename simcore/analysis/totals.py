"""The totals of cases that are run only to be compared."""

from collections.abc import Sequence
from dataclasses import dataclass

from simcore.progress import SILENT, Progress
from simcore.study.settings import Case
from simcore.workflow.many_cases import for_each_case
from simcore.workflow.notes import is_not_modelled
from simcore.workflow.workflow import Workflow

_KEPT = 256


@dataclass(frozen=True)
class Totals:
    headline: float
    accidents_per_year: float
    delay_h_per_year: float
    transits_not_completed: int
    notes: tuple[str, ...]
    not_modelled: frozenset[str]
    """The names of those of its measures for which the model has no term."""


def _totals(workflow: Workflow, case: Case, progress: Progress) -> Totals:
    result, settings = workflow.result(case, progress), workflow.study.settings
    traffic, is_focus = result.replay.traffic, workflow.is_focus(result.replay.traffic)
    return Totals(
        result.headline,
        result.total_accidents_per_year,
        result.delay_h_per_year,
        result.replay.disruption.transits_not_completed,
        result.notes,
        frozenset(m.name for m in settings.measures_of(case) if is_not_modelled(m, traffic, is_focus, settings)),
    )


def totals_of(workflow: Workflow, choices: Sequence[Sequence[str]], progress: Progress = SILENT) -> list[Totals]:
    """Give the totals with each choice of measures, by their names."""

    def work(aside: Workflow, case: Case, step: Progress) -> Totals:
        return workflow.cache.get("totals", workflow.whole_key(case), lambda: _totals(aside, case, step), _KEPT)

    cases = [Case(name="\0", measures=tuple(sorted(names))) for names in choices]
    return for_each_case(workflow, cases, work, progress)
