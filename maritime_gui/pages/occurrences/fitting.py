"""The study's counts, their edits, and what is computed from them in the background."""

from collections.abc import Callable
from typing import Any, TypeVar

from maritime_gui.state.analysis import Analysis
from maritime_gui.state.computed import Computed
from simcore.importing.occurrences import occurrences_of
from simcore.markov.checks import sensitivity, stability
from simcore.markov.posterior import Posterior, fit
from simcore.markov.settings import Occurrences
from simcore.progress import Progress
from simcore.workflow.cache import key_of
from simcore.workflow.workflow import Workflow

Value = TypeVar("Value")


class FitState:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.document = analysis, analysis.document
        self.posterior = self._computed("occurrences", lambda posterior, _: posterior)
        self.stability = self._computed("occurrence stability", stability)
        self.sensitivity = self._computed("occurrence sensitivity", sensitivity)
        self.all: list[Computed[Any]] = [self.posterior, self.stability, self.sensitivity]
        analysis.cancellable += self.all
        self._fitted = self.document.settings.occurrences

    def _computed(self, name: str, step: Callable[[Posterior, Progress], Value]) -> Computed[Value]:
        def compute(workflow: Workflow, _: object, progress: Progress) -> Value:
            occurrences = occurrences_of(workflow.study.settings)
            posterior = workflow.cache.get("occurrences", key_of(occurrences), lambda: fit(occurrences, progress), 2)
            return step(posterior, progress)

        return Computed(name, compute, self.document, self.analysis.jobs)

    @property
    def occurrences(self) -> Occurrences:
        return occurrences_of(self.document.settings)

    def change(self, text: str, **changes: Any) -> None:
        if (changed := self.occurrences.changed(**changes)) != self.occurrences:
            self.document.change(text, occurrences=changed)

    def forget_if_stale(self) -> None:
        if self._fitted != self.document.settings.occurrences:
            self._fitted = self.document.settings.occurrences
            for computed in self.all:
                computed.forget()
