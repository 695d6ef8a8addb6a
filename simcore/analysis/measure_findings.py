"""Which measures are worth it, worked out for a report with no one to ask what to try."""

from dataclasses import dataclass

from simcore.analysis.offsetting import Offsetting, further_measures, has_growth, offsetting
from simcore.analysis.portfolios import MOST_MEASURES, Portfolios, portfolios, safety_measures
from simcore.analysis.tugs import drifts
from simcore.progress import SILENT, Progress
from simcore.risk.rescue import RescueTug
from simcore.risk.stations import Drifts, Rescue, Siting
from simcore.study.settings import Case
from simcore.traffic.measures import TrafficMeasure
from simcore.workflow.workflow import Workflow

# Each traffic rule doubles the replays.
_MOST_RULES = 2


@dataclass(frozen=True, eq=False)
class TugFindings:
    """Of the study's rescue tugs, all together in the base case."""

    drifts: Drifts
    rescue: Rescue
    siting: Siting


@dataclass(frozen=True, eq=False)
class MeasureFindings:
    portfolios: Portfolios | None
    offsets: list[Offsetting]
    """For each case that adds traffic."""
    tugs: TugFindings | None
    not_tried: list[str]
    """The measures that were too many to combine."""


def measure_findings_of(workflow: Workflow, cases: list[Case], progress: Progress = SILENT) -> MeasureFindings:
    settings = workflow.study.settings
    every = safety_measures(settings)
    rules = [m.name for m in settings.measures if m.name in every and isinstance(m, TrafficMeasure)]
    tried = [name for name in every if name not in rules[_MOST_RULES:]][:MOST_MEASURES]
    growing = [case for case in cases if has_growth(settings, case)]
    steps = iter([progress.part(n / (len(growing) + 2), (n + 1) / (len(growing) + 2)) for n in range(len(growing) + 2)])
    combined = portfolios(workflow, settings.base, tried, next(steps)) if len(tried) > 1 else None
    offsets = [
        offsetting(workflow, case, [name for name in further_measures(settings, case) if name in tried], next(steps))
        for case in growing
    ]
    tug_findings = None
    if tugs := [measure for measure in settings.measures if isinstance(measure, RescueTug)]:
        found = drifts(workflow, settings.base, (step := next(steps)).part(0, 0.3))
        tug_findings = TugFindings(found, found.rescue(tugs), found.siting(tugs[0], "outflow", step.part(0.3, 1)))
    return MeasureFindings(combined, offsets, tug_findings, [name for name in every if name not in tried])
