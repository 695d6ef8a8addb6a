"""The open study, the case in view, and the history of edits."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from simcore.errors import InputError
from simcore.study.case_edits import Edit
from simcore.study.methods import Method
from simcore.study.recovery import forget_unsaved, keep_unsaved
from simcore.study.settings import Case, StudySettings
from simcore.study.study import Study, hold_data, save_study
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow


class _Step(QUndoCommand):
    def __init__(self, document: "Document", text: str, edit: Edit) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self._before, self._after = document, (document.settings, document.case), edit

    def redo(self) -> None:
        self._document._become(*self._after)

    def undo(self) -> None:
        self._document._become(*self._before)


class Document(QObject):
    changed = Signal()

    def __init__(self, study: Study, parent: QObject) -> None:
        super().__init__(parent)
        hold_data(study)
        self.workflow = Workflow(study, StageCache())
        self.case: Case = study.settings.base
        self.history = QUndoStack(self)
        self._saved = self.earlier = study.settings
        """`earlier` has the settings as they were before their last change."""

    @property
    def study(self) -> Study:
        return self.workflow.study

    @property
    def settings(self) -> StudySettings:
        return self.workflow.study.settings

    @property
    def case_title(self) -> str:
        return self.settings.title_of(self.case)

    @property
    def is_modified(self) -> bool:
        return self.settings != self._saved

    def apply(self, text: str, edit: Edit) -> None:
        if edit != (self.settings, self.case):
            self.history.push(_Step(self, text, edit))

    def change(self, text: str, **settings: object) -> None:
        self.apply(text, (self.settings.changed(**settings), self.case))

    @property
    def other_method(self) -> Method:
        return "published" if self.settings.method == "refined" else "refined"

    def switch_method(self) -> None:
        self.apply(f"Use the {self.other_method} method", (self.settings.with_method(self.other_method), self.case))

    def save(self, folder: Path | None = None) -> None:
        study = save_study(self.study, folder)
        self.workflow, self._saved = Workflow(study, self.workflow.cache), study.settings
        self._announce()

    def _become(self, settings: StudySettings, case: Case) -> None:
        if settings is not self.settings:
            self.earlier, self.workflow = self.settings, self.workflow.for_settings(settings)
        self.case = case
        self._announce()

    def _announce(self) -> None:
        # Without room for the safety copy the edit must still go through.
        with suppress(InputError, OSError):
            (keep_unsaved if self.is_modified else forget_unsaved)(self.study)
        self.changed.emit()
