"""The same cases under the published and under the refined method."""

from collections.abc import Sequence
from dataclasses import replace

from simcore.progress import SILENT, Progress
from simcore.risk.result import Result
from simcore.study.methods import METHODS
from simcore.study.settings import Case, require_oil
from simcore.workflow.workflow import Workflow


def under_both_methods(workflow: Workflow, cases: Sequence[Case], progress: Progress = SILENT) -> list[Result]:
    """The results of the cases under the published method, then those under the refined one.

    Each method is calibrated by itself. The study's own method keeps the settings that the user has changed.
    """
    own = workflow.study.settings
    require_oil(own, "second method to compare with")
    results: list[Result] = []
    steps = len(METHODS) * len(cases)
    for method in METHODS:
        other = replace(workflow.for_settings(own.with_method(method)), cache=workflow.cache.fork())
        for case in cases:
            step = progress.part(len(results) / steps, (len(results) + 1) / steps, f"Running the {method} method")
            results.append((workflow if method == own.method else other).result(case, step).warmed())
    return results
