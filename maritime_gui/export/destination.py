"""Asking where an export is to go."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QLayout, QMessageBox, QWidget

from maritime_gui.widgets.basic import column, label
from simcore.saving import require_writable

_LONGEST_NAME = 70


def file_name(title: str) -> str:
    """One that every system allows."""
    return " ".join(re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", title).split())[:_LONGEST_NAME].strip(" .") or "searoom"


def ask_path(parent: QWidget, question: str, title: str, formats: dict[str, str]) -> Path | None:
    """`formats` has each one's name and suffix, the default first. A name typed without a suffix gets one."""
    filters = {f"{name} (*{suffix})": suffix for name, suffix in formats.items()}
    first = next(iter(formats.values()))
    name, chosen = QFileDialog.getSaveFileName(parent, question, file_name(title) + first, ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in formats.values():
        path = path.with_name(path.name + filters.get(chosen, first))
        # The file dialog asked about the name as it was typed.
        if path.exists() and not _may_replace(parent, path):
            return None
    require_writable(path, formats.values())
    return path


def _may_replace(parent: QWidget, path: Path) -> bool:
    answers = QMessageBox.StandardButton
    box = QMessageBox(
        QMessageBox.Icon.Question, "Searoom", f"{path.name} exists. Replace it?", answers.Yes | answers.No, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box.exec() == answers.Yes


def ask_options(parent: QWidget, title: str, explanation: str, form: QLayout) -> QDialog | None:
    """The dialog, which owns the form, if it was accepted. The caller deletes it."""
    dialog = QDialog(parent)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(440)
    dialog.setLayout(column(label(explanation, wrap=True), form, buttons, margin=12))
    if dialog.exec():
        return dialog
    dialog.deleteLater()
    return None
