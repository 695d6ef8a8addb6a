"""Everything that a report says, computed before a word of it is written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study import tornado
from simcore.study.editing import case_with
from simcore.study.provenance import Provenance, provenance_of
from simcore.study.running import results_of
from simcore.study.settings import Case, StudySettings
from simcore.study.traffic_summary import TrafficSummary, summarise
from simcore.study.workflow import Workflow
from simcore.traffic.measures import WhatIf


class Interval(NamedTuple):
    p05: float
    p50: float
    p95: float


@dataclass(frozen=True)
class CaseIntervals:
    """The changes are against the base, in percent. Any may be missing."""

    accidents_per_year: Interval | None = None
    outflow_m3_per_year: Interval | None = None
    accidents_change: Interval | None = None
    outflow_change: Interval | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    workflow: Workflow
    cases: list[Case]
    results: list[Result]
    """Of those cases, the base first."""
    traffic: TrafficSummary
    provenance: Provenance
    peeled_back: tornado.Tornado | None = None
    each_alone: tornado.Tornado | None = None
    sensitivity: tornado.Tornado | None = None
    """Of the base."""
    intervals: Mapping[str, CaseIntervals] = field(default_factory=dict)
    """By the name of the case."""

    @property
    def settings(self) -> StudySettings:
        return self.workflow.study.settings

    @property
    def base(self) -> Result:
        return self.results[0]

    @property
    def has_oil(self) -> bool:
        return not self.settings.is_ferry_study


def _safety_measures(settings: StudySettings, cases: list[Case]) -> set[str]:
    used = (measure for case in cases for measure in settings.measures_of(case))
    return {measure.name for measure in used if not isinstance(measure, WhatIf)}


def findings_of(
    workflow: Workflow,
    names: Sequence[str] | None = None,
    progress: Progress = SILENT,
    *,
    unsaved_case: Case | None = None,
    is_modified: bool = False,
    with_sensitivity: bool = False,
) -> Findings:
    """For the base and the cases named, or all. The tornadoes are of every safety measure that any of them has."""
    settings = workflow.study.settings
    quick = progress.part(0, 0.2 if with_sensitivity else 1)
    results = list(results_of(workflow, names, quick.part(0, 0.55)))
    cases = [workflow.study.case(result.name) for result in results]
    if unsaved_case:
        cases.append(unsaved_case)
        results.append(workflow.result(unsaved_case, quick.part(0.55, 0.6)))
    peeled_back = each_alone = sensitivity = None
    if measures := _safety_measures(settings, cases):
        kept = {name for name in settings.base.measures if name not in _safety_measures(settings, [settings.base])}
        guarded = case_with(settings, measures | kept)
        peeled_back = tornado.peeled_back(workflow, guarded, quick.part(0.6, 0.8))
        each_alone = tornado.each_alone(workflow, guarded, quick.part(0.8, 1))
    if with_sensitivity:
        sensitivity = tornado.sensitivity(workflow, settings.base, progress.part(0.2, 1))
    return Findings(
        workflow,
        cases,
        [result.warmed() for result in results],
        summarise(workflow),
        provenance_of(workflow.study, is_modified or unsaved_case is not None),
        peeled_back,
        each_alone,
        sensitivity,
    )
