"""The same cases under the published and under the refined method."""

from collections.abc import Sequence
from functools import partial

from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study.methods import METHODS
from simcore.study.settings import Case, require_oil
from simcore.workflow.many_cases import for_each_case, results_of, warmed_result
from simcore.workflow.shelving import shelved
from simcore.workflow.workflow import Workflow


def under_both_methods(workflow: Workflow, cases: Sequence[Case], progress: Progress = SILENT) -> list[Result]:
    """The results of the cases under the published method, then those under the refined one.

    Each method is calibrated by itself. The study's own method keeps the settings that the user has changed.
    """
    own = workflow.study.settings
    require_oil(own, "second method to compare with")
    results: list[Result] = []
    for done, method in enumerate(METHODS):
        step = progress.part(done / len(METHODS), (done + 1) / len(METHODS), f"Running the {method} method")
        if method == own.method:
            results += results_of(workflow, cases, step)
        else:
            other = workflow.for_settings(own.with_method(method)).aside()
            results += for_each_case(other, cases, warmed_result, step, partial(shelved, shared=[other.geography()]))
    return results
