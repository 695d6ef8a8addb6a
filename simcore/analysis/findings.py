"""Everything that a report says, computed before a word of it is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.analysis import tornado
from simcore.analysis.failures import Failures, failures_of
from simcore.analysis.hindcast import Hindcast, hindcast
from simcore.analysis.measure_findings import MeasureFindings, measure_findings_of
from simcore.analysis.methods import under_both_methods
from simcore.analysis.portfolios import safety_measures
from simcore.analysis.second_opinion import SecondOpinion, second_opinion
from simcore.analysis.sensitivity import sensitivity as sensitivity_of
from simcore.analysis.spill_sizes import spill_sizes
from simcore.analysis.totals import totals_of
from simcore.analysis.traffic_summary import TrafficSummary, summarise
from simcore.analysis.uncertainty.running import estimate_of
from simcore.importing.accident_record import stored_accidents
from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.risk.spill_sizes import SpillSizes
from simcore.risk.uncertainty.estimate import Estimate
from simcore.study.case_edits import case_with
from simcore.study.provenance import Provenance, provenance_of
from simcore.study.settings import AnyMeasure, Case, StudySettings
from simcore.study.study import Study
from simcore.traffic.measures import TrafficMeasure
from simcore.workflow.many_cases import results_of
from simcore.workflow.running import other_study_result
from simcore.workflow.workflow import Workflow


@dataclass(frozen=True)
class Effect:
    """The totals of the base case with one measure added, or taken away if the base has it."""

    measure: AnyMeasure
    is_added: bool
    accidents_per_year: float
    headline: float
    delay_h_per_year: float
    notes: tuple[str, ...]
    """What the model says of this measure."""


@dataclass(frozen=True, eq=False)
class Findings:
    workflow: Workflow
    cases: list[Case]
    results: list[Result]
    """Of those cases, the base first."""
    traffic: TrafficSummary
    provenance: Provenance
    peeled_back: tornado.Tornado | None
    each_alone: tornado.Tornado | None
    sensitivity: tornado.Tornado | None
    """Of the base."""
    estimate: Estimate | None
    spills: SpillSizes | None
    """Of the base."""
    measure_findings: MeasureFindings | None
    under_both_methods: list[Result] | None
    effects: Sequence[Effect]
    second_opinion: SecondOpinion | None
    hindcast: Hindcast | None
    failures: Failures | None
    other: Result | None
    """The base case of another study of the same water, such as another year's."""

    @property
    def settings(self) -> StudySettings:
        return self.workflow.study.settings

    @property
    def base(self) -> Result:
        return self.results[0]

    @property
    def has_oil(self) -> bool:
        return not self.settings.is_ferry_study


def _effects(workflow: Workflow, measures: Sequence[AnyMeasure], progress: Progress) -> Iterator[Effect]:
    settings = workflow.study.settings
    choices = [list(set(settings.base.measures) ^ {measure.name}) for measure in measures]
    for measure, totals in zip(measures, totals_of(workflow, choices, progress), strict=True):
        notes = tuple(note for note in totals.notes if f"'{measure.name}'" in note or "not completed" in note)
        is_added = measure.name not in settings.base.measures
        yield Effect(measure, is_added, totals.accidents_per_year, totals.headline, totals.delay_h_per_year, notes)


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
    other: Study | None = None,
) -> Findings:
    """For the base and the cases named, or all. The tornadoes are of every safety measure that any of them has.

    An `estimate` or a `sensitivity` that is at hand is not computed again.
    """
    settings = workflow.study.settings
    with_intervals, with_sensitivity = with_intervals and not estimate, with_sensitivity and not sensitivity
    ends = np.cumsum([0, 1, 4 * with_intervals, 4 * with_sensitivity, with_portfolios])
    quick, drawing, varying, combining = (progress.part(*pair) for pair in pairwise((ends / ends[-1]).tolist()))
    cases = [*workflow.study.cases_named(names), *filter(None, [unsaved_case])]
    results = results_of(workflow, cases, quick.part(0, 0.6))
    spills = None if settings.is_ferry_study else spill_sizes(workflow, settings.base, quick.part(0.6, 0.6))
    peeled_back = each_alone = None
    guarded = settings.base
    used = {name for case in cases for name in case.measures}
    if measures := used & set(safety_measures(settings)):
        guarded = case_with(settings, measures | set(settings.base.measures))
        peeled_back = tornado.peeled_back(workflow, guarded, quick.part(0.6, 0.8))
        each_alone = tornado.each_alone(workflow, guarded, quick.part(0.8, 0.85))
    has_risk = len(results[0].replay.scenarios.moments) > 0
    if with_intervals and has_risk:
        estimate = estimate_of(workflow, cases, tornado.steps_of(workflow, guarded), progress=drawing)
    if estimate and peeled_back and each_alone:
        peeled_back, each_alone = (
            tornado.with_intervals(each, estimate, guarded) for each in (peeled_back, each_alone)
        )
    if with_sensitivity:
        sensitivity = sensitivity_of(workflow, settings.base, varying)
    # A proposal that needs a replay of its own is weighed only if a case has it.
    weighed = [m for m in settings.measures if m.name in used or not isinstance(m, TrafficMeasure)]
    effects = list(_effects(workflow, weighed, quick.part(0.85, 0.92))) if has_risk else []
    last, is_refined = progress.part(1, 1), settings.method == "refined" and not settings.is_ferry_study
    return Findings(
        workflow,
        cases,
        results,
        summarise(workflow),
        provenance_of(workflow.study, is_modified or unsaved_case is not None),
        peeled_back,
        each_alone,
        sensitivity,
        estimate,
        spills,
        measure_findings_of(workflow, cases, combining) if with_portfolios and has_risk else None,
        under_both_methods(workflow, cases, last) if with_both_methods else None,
        effects,
        second_opinion(workflow, settings.base, last) if has_risk else None,
        hindcast(workflow, None, last) if has_risk and stored_accidents(workflow) else None,
        failures_of(workflow, settings.base, last) if has_risk and is_refined and settings.adrift.chain else None,
        other_study_result(workflow, other, last) if other else None,
    )
