"""What the parts of the Experts page share: the study's elicitation, and the panel in view."""

from collections.abc import Callable

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal

from maritime_gui.document import Document
from simcore.errors import InputError
from simcore.experts.elicitation import Elicitation, Summaries, Survey
from simcore.experts.normal_gamma import Belief
from simcore.experts.panel import LEVEL, Panel
from simcore.study.judgment import elicitation_of, panels_of, published_summaries, with_elicitation
from simcore.study.toml_text import explain

PUBLISHED = "Published: 11 tanker experts"


class Judging(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.level, self.is_correlated = LEVEL, False
        self._wanted_name, self._wanted_incident = "", ""
        self._read = ("", Elicitation())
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
        return panels_of(self.document.workflow, self.source)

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

    def guarded(self, act: Callable[[], object]) -> Callable[[], None]:
        """A user's mistake shows on the page."""

        def attempt() -> None:
            try:
                act()
            except (InputError, ValidationError) as error:
                self.failed.emit(explain(error) if isinstance(error, ValidationError) else str(error))

        return attempt
