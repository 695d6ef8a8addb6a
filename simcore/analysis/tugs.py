"""The drifts of a case as a rescue tug would find them, and putting tugs into a case."""

from collections.abc import Sequence

from simcore.progress import SILENT, Progress
from simcore.risk.rescue import RescueTug
from simcore.risk.stations import Drifts
from simcore.study.case_edits import Edit, case_with, unused_name, with_measure_replaced, with_new_measure
from simcore.study.costs import Costs
from simcore.study.settings import Case, StudySettings, require_oil
from simcore.workflow import stages
from simcore.workflow.workflow import Workflow


def risk_key(workflow: Workflow, case: Case, *more: object) -> str:
    """Of all that a case's risk depends on: not costs, other cases, or measures that it and the base lack."""
    settings = workflow.study.settings
    rest = settings.model_copy(update={"costs": Costs(), "cases": (), "measures": ()})
    measures = settings.measures_of(case), settings.measures_of(settings.base)
    return workflow.replay_key(case, *measures, rest, workflow.key(stages.SEABED), *more)


def tugs_of(settings: StudySettings, case: Case) -> list[RescueTug]:
    return [measure for measure in settings.measures_of(case) if isinstance(measure, RescueTug)]


def drifts(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Drifts:
    """Of the case without its rescue tugs."""
    require_oil(workflow.study.settings, "drift groundings for a rescue tug to prevent")
    tugs = {tug.name for tug in tugs_of(workflow.study.settings, case)}
    without = case.changed(measures=tuple(name for name in case.measures if name not in tugs))

    def compute() -> Drifts:
        result = workflow.result(without, progress.part(0, 0.8))
        progress(0.8, "Finding the ways by water")
        return Drifts(result, workflow.study.settings.adrift)

    return workflow.cache.get("drifts", risk_key(workflow, without), compute)


def first_tugs(settings: StudySettings, case: Case, found: Drifts) -> list[RescueTug]:
    """To start trying from: the case's, or else one of the study's, or else a new one."""
    any_of_study = [measure for measure in settings.measures if isinstance(measure, RescueTug)][:1]
    return tugs_of(settings, case) or any_of_study or [found.trial_tug()]


def with_tugs(settings: StudySettings, case: Case, tugs: Sequence[RescueTug]) -> Edit:
    """The case in view with just these tugs. Saved cases, and so the calibration, keep theirs as they were."""
    own = {tug.name for tug in tugs_of(settings, case)}
    saved = {name for each in settings.cases for name in each.measures}
    case = case_with(settings, set(case.measures) - own)
    for tug in tugs:
        if tug in settings.measures:
            case = case_with(settings, {*case.measures, tug.name})
        elif tug.name in own - saved:
            settings = with_measure_replaced(settings, case, tug.name, tug)[0]
            case = case_with(settings, {*case.measures, tug.name})
        else:
            name = unused_name(settings, f"{tug.name}, varied" if tug.name in own else tug.name)
            settings, case = with_new_measure(settings, case, tug.changed(name=name))
    return settings, case
