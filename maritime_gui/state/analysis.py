"""What is computed from the document in the background. A value here is current, or it is None."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from maritime_gui.state.computed import Computed
from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from maritime_gui.state.sampling import Sampling, Sensitivity
from simcore.arrays import Array
from simcore.counting.counter import Counter
from simcore.counting.running import hourly_exposure
from simcore.errors import InputError
from simcore.progress import Progress
from simcore.risk.result import Result
from simcore.study.settings import Case, StudySettings
from simcore.study.study import Study
from simcore.workflow.many_cases import results_of, warmed_result
from simcore.workflow.notes import moving_ships_by_type, no_focus_note
from simcore.workflow.running import other_study_result
from simcore.workflow.workflow import Workflow

if TYPE_CHECKING:
    from simcore.analysis.second_opinion import SecondOpinion
    from simcore.analysis.tornado import Tornado
    from simcore.analysis.traffic_summary import TrafficSummary

_IDLE = ("occurrences", "uncertainty", "scenes")
_SAVED_CASES = "saved cases"


@dataclass(frozen=True, eq=False)
class WatchData:
    counter: Counter
    hourly_exposure: Array
    terminals: list[str]
    ferry_routes: list[str]
    no_focus_note: str
    is_modelled: bool
    ships_by_type: dict[str, int]
    types: list[int]
    focus_types: list[int]


def _watched(workflow: Workflow, case: Case, progress: Progress) -> WatchData:
    progress(0, "Laying out the traffic")
    counter = workflow.counter(case, progress.part(0, 0.8))
    progress(0.8, "Getting the replay ready (slow the first time only)")
    return workflow.cache.get(
        "watched",
        workflow.replay_key(case, workflow.terminals(), workflow.ferry_routes()),
        lambda: _described(workflow, counter),
        2,
    )


def _described(workflow: Workflow, counter: Counter) -> WatchData:
    # Compile here, so that the window's thread never does.
    counter.warm_up()
    traffic = counter.traffic
    return WatchData(
        counter,
        hourly_exposure(counter, workflow.period.minutes // 60 + 1),
        workflow.terminals(),
        workflow.ferry_routes() if workflow.study.settings.is_ferry_study else [],
        "" if counter.is_focus.any() else no_focus_note(workflow.study.settings, traffic),
        traffic.is_modelled,
        moving_ships_by_type(traffic),
        np.unique(traffic.transits["type"]).tolist(),
        np.unique(traffic.transits["type"][counter.is_focus]).tolist(),
    )


def _summary(workflow: Workflow, case: Case, progress: Progress) -> "TrafficSummary":
    # Loaded by the worker, as are the tornadoes, since a launch needs neither polars nor scipy.
    from simcore.analysis.traffic_summary import summarise

    return summarise(workflow)


def _second_opinion(workflow: Workflow, case: Case, progress: Progress) -> "SecondOpinion":
    from simcore.analysis.second_opinion import second_opinion

    return second_opinion(workflow, case, progress)


def _tornado(kind: str) -> Callable[[Workflow, Case, Progress], "Tornado"]:
    return lambda *arguments: getattr(import_module("simcore.analysis.tornado"), kind)(*arguments)


class Analysis(QObject):
    invalidated = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.other_study: Study | None = None
        self.has_run = False
        """Once the user has asked for a result, it follows every edit."""
        self.geography = Computed("chart", lambda workflow, *_: workflow.geography(), document, jobs)
        self.chart_check = Computed("chart check", lambda workflow, *_: workflow.chart_check(), document, jobs)
        self.watched = Computed("watch", _watched, document, jobs)
        self.traffic = Computed("traffic", _summary, document, jobs)
        self.result = Computed("result", warmed_result, document, jobs)
        self.base = Computed(
            "base",
            lambda workflow, _, progress: warmed_result(workflow, workflow.study.settings.base, progress),
            document,
            jobs,
        )
        self.cases = Computed("cases", self._all_cases(None), document, jobs)
        self.peeled_back = Computed("peeled back", _tornado("peeled_back"), document, jobs)
        self.each_alone = Computed("each alone", _tornado("each_alone"), document, jobs)
        self.sensitivity = Sensitivity(document, jobs)
        self.second_opinion = Computed("second opinion", _second_opinion, document, jobs)
        self.before = Computed("before", warmed_result, document, jobs)
        """The case in view as it was before the last edit. It is computed only if `compare_with_earlier` asks."""
        self.uncertainty = Sampling(document, jobs)
        self.cancellable: list[Computed[Any]] = [
            self.result,
            self.base,
            self.cases,
            self.peeled_back,
            self.each_alone,
            self.sensitivity,
            self.uncertainty,
            self.second_opinion,
            self.before,
        ]
        self._inputs = self._present_inputs()
        document.changed.connect(self._follow_document)
        self.geography.request()
        self.watched.request()
        self.chart_check.request()

    @staticmethod
    def _all_cases(other: Study | None) -> Callable[[Workflow, Case, Progress], list[Result]]:
        def compute(workflow: Workflow, case: Case, progress: Progress) -> list[Result]:
            saved = partial(results_of, workflow, workflow.study.cases_named(None), progress.part(0, 0.9))
            results = list(workflow.cache.get(_SAVED_CASES, workflow.whole_key(workflow.study.settings.base), saved))
            if workflow.study.settings.case(case.name) is None:
                results.append(warmed_result(workflow, case, progress.part(0.9, 0.95)))
            if other:
                results.append(other_study_result(workflow, other, progress.part(0.95, 1)))
            return results

        return compute

    def compare_with(self, other: Study | None) -> None:
        self.other_study, self.cases.compute = other, self._all_cases(other)
        self.cases.forget()
        self.invalidated.emit()

    def compare_with_earlier(self) -> None:
        earlier = self.document.workflow.for_settings(self.document.earlier)
        self.before.compute = lambda _, case, progress: warmed_result(earlier.aside(), case, progress)
        self.before.request()

    def edit(
        self,
        text: str,
        change: Callable[[Workflow], StudySettings],
        done: Callable[[StudySettings], None] | None = None,
    ) -> None:
        """A slow edit, made in the background. It is dropped if another change to the study comes first."""
        document, workflow = self.document, self.document.workflow
        if "edit" in self.jobs.running:
            raise InputError("The last edit is still being made. Try again in a moment.")

        def apply(settings: StudySettings) -> None:
            meanwhile = {name: getattr(document.settings, name) for name in _IDLE}
            document.apply(text, (settings.changed(**meanwhile), document.case))
            if done:
                done(settings)

        self.jobs.start("edit", lambda _: change(workflow), apply)

    def run(self) -> None:
        self.has_run = True
        self.result.request()
        self.base.request()

    def cancel(self) -> None:
        self.has_run = self.result.value is not None
        for computed in self.cancellable:
            computed.cancel()

    def _present_inputs(self) -> tuple[StudySettings, Case]:
        """Without the settings that bear on no result here."""
        return self.document.settings.model_copy(update=dict.fromkeys(_IDLE)), self.document.case

    def _follow_document(self) -> None:
        inputs = self._present_inputs()
        if inputs == self._inputs:
            return
        # These do not depend on the case in view.
        of_study: list[Computed[Any]] = [self.uncertainty, *([self.base] if self.base.value else [])]
        kept = of_study if inputs[0] == self._inputs[0] else []
        if not kept:
            self.document.workflow.cache.forget(_SAVED_CASES)
        self._inputs = inputs
        self.jobs.cancel("edit")
        for computed in (self.geography, self.chart_check, self.watched, self.traffic, *self.cancellable):
            if computed not in kept:
                computed.forget()
        self.geography.request()
        self.watched.request()
        self.chart_check.request()
        if self.has_run:
            self.run()
        self.invalidated.emit()
