"""Adding depths, the seabed, structures, accidents or a base map to the open study."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox

from maritime_gui.shell.workspace import Workspace, message_box
from maritime_gui.text.formatting import notes_text
from simcore.errors import InputError
from simcore.importing.additions import ADDITIONS, with_files_added
from simcore.readers.depth_sources import DepthQuestion
from simcore.readers.options import InputFile, Kind
from simcore.readers.recognise import KIND_LABELS, recognise
from simcore.study.settings import StudySettings

# The answers to each question that a file can raise. A coordinate system is typed.
_ANSWERS: dict[str, dict[str, str]] = {
    "depth_sign": {"Depths are positive": "down", "Depths are negative, and heights positive": "up"},
    "depth_unit": {"Metres": "m", "Decimetres": "dm", "Centimetres": "cm", "Feet": "ft", "Fathoms": "fathoms"},
    "dates": {"The day comes first": "day-first", "The month comes first": "month-first", "The year": "year-first"},
}


def additions_among(paths: Sequence[Path]) -> list[InputFile]:
    """The files, if every one is of a kind that an open study can take; otherwise none."""
    files = []
    for path in paths:
        try:
            kind = "bathymetry" if path.suffix == ".000" else recognise(path)
        except InputError:
            return []
        if kind is None or kind not in ADDITIONS:
            return []
        files.append(InputFile(path, kind))
    return files


def choose_files(workspace: Workspace, kind: Kind) -> None:
    if names := QFileDialog.getOpenFileNames(workspace, f"Add to the study: {KIND_LABELS[kind].lower()}")[0]:
        Adding(workspace, [InputFile(Path(name), kind) for name in names])


class Adding(QObject):
    """One addition, made in the background. It asks whatever the files leave in doubt, and then tries again."""

    def __init__(self, workspace: Workspace, files: list[InputFile]) -> None:
        super().__init__(workspace)
        self._workspace, self._files = workspace, files
        workspace.jobs.failed.connect(self._ask)
        self._start()

    def _start(self) -> None:
        files, before = self._files, self._workspace.document.settings
        title = f"Add {files[0].path.name}"
        self._workspace.analysis.edit(
            title, lambda workflow: with_files_added(workflow, files), lambda after: self._tell(before, after)
        )

    def _tell(self, before: StudySettings, after: StudySettings) -> None:
        names = ", ".join(file.path.name for file in self._files[:3])
        notes = notes_text(
            note
            for note in (*after.notes, after.record_origin)
            if note not in (*before.notes, before.record_origin, "")
        )
        text = f"The study now has {names}. You can undo that.\n\n{notes}".strip()
        message_box(self._workspace, QMessageBox.Icon.Information, text, QMessageBox.StandardButton.Ok).open()
        self._end()

    def _end(self) -> None:
        self._workspace.jobs.failed.disconnect(self._ask)
        self.deleteLater()

    def _answer(self, question: str, about: str) -> str | None:
        if about == "crs":
            typed, is_given = QInputDialog.getText(
                self._workspace, "Searoom", f"{question}\n\nIts code, such as EPSG:32610:"
            )
            return typed.strip() if is_given else None
        words, is_given = QInputDialog.getItem(self._workspace, "Searoom", question, list(_ANSWERS[about]), 0, False)
        return _ANSWERS[about][words] if is_given else None

    def _ask(self, job: str, error: Exception) -> None:
        if job != "edit":
            return
        about = error.about if isinstance(error, DepthQuestion) else "dates" * ("--dates" in str(error))
        if about and isinstance(error, InputError):
            question = re.sub(r" (with|such as) --[^.]*", " below", str(error))
            if answer := self._answer(fill(question, 80), about):
                given: dict[str, Any] = {about: answer}
                self._files = [replace(file, **given) for file in self._files]
                self._start()
                return
        elif isinstance(error, InputError):
            self._workspace.error_raised.emit(error)
        self._end()
