"""Everything that a report says, computed before a word of it is written."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.analysis import tornado
from simcore.analysis.measure_findings import MeasureFindings, measure_findings_of
from simcore.analysis.methods import under_both_methods
from simcore.analysis.spill_sizes import spill_sizes
from simcore.analysis.traffic_summary import TrafficSummary, summarise
from simcore.analysis.uncertainty.running import estimate_of
from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.risk.spill_sizes import SpillSizes
from simcore.risk.uncertainty.estimate import Estimate, Interval
from simcore.study.case_edits import case_with
from simcore.study.provenance import Provenance, provenance_of
from simcore.study.settings import Case, StudySettings
from simcore.traffic.measures import WhatIf
from simcore.workflow.running import results_of
from simcore.workflow.workflow import Workflow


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
    estimate: Estimate | None = None
    spills: SpillSizes | None = None
    """Of the base."""
    measure_findings: MeasureFindings | None = None
    under_both_methods: list[Result] | None = None

    @property
    def settings(self) -> StudySettings:
        return self.workflow.study.settings

    @property
    def base(self) -> Result:
        return self.results[0]

    @property
    def has_oil(self) -> bool:
        return not self.settings.is_ferry_study

    def interval(self, case: Case, quantity: str, of_change: bool = False) -> Interval | None:
        """Of one of the estimate's quantities, or of its change from the base in percent."""
        estimate = self.estimate
        if estimate is None or (name := estimate.with_measures(case.measures)) is None:
            return None
        interval = Interval.of(estimate.change(name, quantity)) if of_change else estimate.interval(name, quantity)
        return None if math.isnan(interval.p50) else interval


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
    with_intervals: bool = False,
    with_portfolios: bool = False,
    with_both_methods: bool = False,
    estimate: Estimate | None = None,
    sensitivity: tornado.Tornado | None = None,
) -> Findings:
    """For the base and the cases named, or all. The tornadoes are of every safety measure that any of them has.

    An `estimate` or a `sensitivity` that is at hand is not computed again.
    """
    settings = workflow.study.settings
    with_intervals, with_sensitivity = with_intervals and not estimate, with_sensitivity and not sensitivity
    ends = np.cumsum([0, 1, 4 * with_intervals, 4 * with_sensitivity, with_portfolios])
    quick, drawing, varying, combining = (progress.part(*pair) for pair in pairwise((ends / ends[-1]).tolist()))
    results = list(results_of(workflow, names, quick.part(0, 0.55)))
    cases = [workflow.study.case(result.name) for result in results]
    if unsaved_case:
        cases.append(unsaved_case)
        results.append(workflow.result(unsaved_case, quick.part(0.55, 0.6)))
    spills = None if settings.is_ferry_study else spill_sizes(workflow, settings.base, quick.part(0.6, 0.6))
    peeled_back = each_alone = None
    guarded = settings.base
    if measures := _safety_measures(settings, cases):
        kept = {name for name in settings.base.measures if name not in _safety_measures(settings, [settings.base])}
        guarded = case_with(settings, measures | kept)
        peeled_back = tornado.peeled_back(workflow, guarded, quick.part(0.6, 0.8))
        each_alone = tornado.each_alone(workflow, guarded, quick.part(0.8, 1))
    has_risk = len(results[0].replay.scenarios.moments) > 0
    if with_intervals and has_risk:
        estimate = estimate_of(workflow, cases, tornado.steps_of(workflow, guarded), progress=drawing)
    if estimate and peeled_back and each_alone:
        peeled_back, each_alone = (
            tornado.with_intervals(each, estimate, guarded) for each in (peeled_back, each_alone)
        )
    if with_sensitivity:
        sensitivity = tornado.sensitivity(workflow, settings.base, varying)
    return Findings(
        workflow,
        cases,
        [result.warmed() for result in results],
        summarise(workflow),
        provenance_of(workflow.study, is_modified or unsaved_case is not None),
        peeled_back,
        each_alone,
        sensitivity,
        estimate,
        spills,
        measure_findings_of(workflow, cases, combining) if with_portfolios and has_risk else None,
        under_both_methods(workflow, cases, progress.part(1, 1)) if with_both_methods else None,
    )
