"""What the parts of the Experts page share: the study's elicitation, and the panel in view."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal

from maritime_gui.state.document import Document
from maritime_gui.state.jobs import Jobs
from maritime_gui.widgets.forms import problem_text
from simcore.errors import InputError
from simcore.experts.elicitation import Elicitation, Summaries, Survey
from simcore.experts.normal_gamma import Belief
from simcore.experts.panel import LEVEL, Panel
from simcore.importing.expert_judgment import elicitation_of, panels_of, published_summaries, with_elicitation
from simcore.readers.account import Account, accounting

PUBLISHED = "Published: 11 tanker experts"
Value = TypeVar("Value")
_EDIT_JOB = "experts' edit"


class ElicitationState(QObject):
    changed = Signal()
    failed = Signal(str)
    was_read = Signal(object)
    """With the account of the files."""

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self._jobs = document, jobs
        self.level, self.is_correlated = LEVEL, False
        self._wanted_name, self._wanted_incident = "", ""
        self._read = ("", Elicitation())
        self._panels: tuple[object, object, dict[str, Panel]] = (None, None, {})
        self._awaited: dict[str, tuple[object, Any]] = {}
        """By job: its inputs, and its value, its fault, or None while it runs."""
        self._doing = ""
        jobs.failed.connect(self._fail)
        document.changed.connect(self.changed)

    @property
    def elicitation(self) -> Elicitation:
        if self._read[0] != self.document.settings.files.experts:
            self._read = (self.document.settings.files.experts, elicitation_of(self.document.study))
        return self._read[1]

    @property
    def sources(self) -> dict[str, Survey | Summaries]:
        return {PUBLISHED: published_summaries(), **self.elicitation.sources}

    @property
    def name(self) -> str:
        return self._wanted_name if self._wanted_name in self.sources else list(self.sources)[-1]

    @property
    def source(self) -> Survey | Summaries:
        return self.sources[self.name]

    @property
    def left_out(self) -> tuple[str, ...]:
        return self.elicitation.left_out.get(self.name, ())

    @property
    def panels(self) -> dict[str, Panel]:
        """With those who are left out."""
        settings, source = self.document.settings, self.source
        if self._panels[0] is not settings or self._panels[1] is not source:
            self._panels = (settings, source, panels_of(self.document.workflow, source))
        return self._panels[2]

    @property
    def incident(self) -> str:
        panels = self.panels
        return self._wanted_incident if self._wanted_incident in panels else next(iter(panels), "")

    @property
    def panel(self) -> Panel:
        if not (incident := self.incident):
            raise InputError("No answers yet. Hand the questionnaire out, and load the answers or take them here.")
        return self.panels[incident].without(self.left_out)

    @property
    def belief(self) -> Belief:
        return self.panel.correlated().belief if self.is_correlated else self.panel.posterior(self.elicitation.prior)

    def show(self, name: str = "", incident: str = "") -> None:
        if name and name != self.name:
            self.is_correlated = False
        self._wanted_name, self._wanted_incident = name or self._wanted_name, incident or self._wanted_incident
        self.changed.emit()

    def edit(self, text: str, elicitation: Elicitation) -> None:
        if elicitation != self.elicitation:
            self.document.apply(text, (with_elicitation(self.document.workflow, elicitation), self.document.case))

    def add(self, text: str, name: str, source: Survey | Summaries) -> None:
        elicitation, name = self.elicitation.with_source(name, source)
        self.edit(text, elicitation)
        self.show(name)

    @property
    def doing(self) -> str:
        return f"{self._doing}…" if _EDIT_JOB in self._jobs.running else ""

    def in_background(self, doing: str, work: Callable[[], Value], keep: Callable[[Value], None]) -> None:
        """A slow edit. `work` must touch no widget."""
        if self.doing:
            raise InputError(f"{self._doing} is not finished. Try again in a moment.")
        self._doing = doing
        self._jobs.start(_EDIT_JOB, lambda _: work(), lambda value: self.guarded(lambda: keep(value))())

    def load(self, doing: str, read: Callable[[], Value], keep: Callable[[Value], None]) -> None:
        """A slow edit that reads files. Their account is shown once the edit is made."""

        def work() -> tuple[Value, Account]:
            with accounting() as account:
                return read(), account

        def finish(found: tuple[Value, Account]) -> None:
            keep(found[0])
            self.was_read.emit(found[1])

        self.in_background(doing, work, finish)

    def awaited(self, job: str, inputs: object, work: Callable[[], Value]) -> Value:
        """The value for these inputs. Until a worker has it, this raises the message that a view shows."""
        if job not in self._awaited or self._awaited[job][0] != inputs:
            self._awaited[job] = (inputs, None)
            self._jobs.start(job, lambda _: work(), lambda value: self._arrive(job, value))
        value: Value | InputError | None = self._awaited[job][1]
        if value is None or isinstance(value, InputError):
            raise InputError(str(value or "Working on it…"))
        return value

    def _arrive(self, job: str, value: object) -> None:
        self._awaited[job] = (self._awaited[job][0], value)
        self.changed.emit()

    def _fail(self, job: str, error: Exception) -> None:
        if job == _EDIT_JOB and isinstance(error, InputError | ValidationError):
            self.failed.emit(problem_text(error))
        elif job in self._awaited:
            is_users = isinstance(error, InputError)
            self._arrive(job, error if is_users else InputError(f"It failed unexpectedly: {error!r}"))

    def guarded(self, act: Callable[[], object]) -> Callable[[], None]:
        """A user's mistake shows on the page."""

        def attempt() -> None:
            try:
                act()
            except (InputError, ValidationError) as error:
                self.failed.emit(problem_text(error))

        return attempt
