"""How often the spills of a case exceed each size."""

from collections.abc import Sequence

from simcore.progress import SILENT, Progress
from simcore.risk.spill_sizes import SpillSizes, spill_sizes_of
from simcore.study.settings import Case, require_oil
from simcore.workflow.workflow import Workflow


def spill_sizes(workflow: Workflow, case: Case, progress: Progress = SILENT) -> SpillSizes:
    require_oil(workflow.study.settings, "spills")
    result = workflow.result(case, progress.part(0, 0.8))
    progress(0.8, "Sorting the spills by size")
    return spill_sizes_of(result, workflow.outflow(case, result.replay), workflow.study.settings.measures_of(case))


def spill_sizes_of_cases(workflow: Workflow, cases: Sequence[Case], progress: Progress = SILENT) -> list[SpillSizes]:
    return [
        spill_sizes(workflow, case, progress.part(index / len(cases), (index + 1) / len(cases), f"Running {case.name}"))
        for index, case in enumerate(cases)
    ]
