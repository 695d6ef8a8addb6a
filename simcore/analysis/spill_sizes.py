"""How often the spills of a case exceed each size."""

from collections.abc import Sequence

from simcore.progress import SILENT, Progress
from simcore.risk.spill_sizes import SpillSizes, spill_sizes_of
from simcore.study.settings import Case, require_oil
from simcore.workflow.many_cases import for_each_case, shelf_of
from simcore.workflow.workflow import Workflow


def spill_sizes(workflow: Workflow, case: Case, progress: Progress = SILENT) -> SpillSizes:
    require_oil(workflow.study.settings, "spills")
    result = workflow.result(case, progress.part(0, 0.8))
    progress(0.8, "Sorting the spills by size")
    return spill_sizes_of(result, workflow.outflow(case, result.replay), workflow.study.settings.measures_of(case))


def spill_sizes_of_cases(workflow: Workflow, cases: Sequence[Case], progress: Progress = SILENT) -> list[SpillSizes]:
    require_oil(workflow.study.settings, "spills")
    return for_each_case(workflow, cases, spill_sizes, progress, shelf_of(workflow))
