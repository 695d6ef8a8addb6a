"""The notes of a result: those that decide how it must be read, and the rest folded away."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from maritime_gui.text.formatting import notes_text
from maritime_gui.widgets.basic import STRETCH, button, column, label, row
from simcore.readers.account import counted
from simcore.risk.result import Caveat


class NotesBox(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.weighty, self.rest = label(wrap=True), label(role="muted", wrap=True)
        self.fold_button = button("", self._show_fold, role="option")
        self.fold_button.setCheckable(True)
        self._count = 0
        self.setLayout(
            column(label("Keep in mind", "heading"), self.weighty, row(self.fold_button, STRETCH), self.rest)
        )

    def show_notes(self, notes: Iterable[str], own: Iterable[str] = ()) -> None:
        """A page's `own` notes come first, and are never folded."""
        notes = list(notes)
        weighty = list(dict.fromkeys([*filter(None, own), *(note for note in notes if isinstance(note, Caveat))]))
        rest = [note for note in dict.fromkeys(notes) if note not in weighty]
        self.weighty.setText(notes_text(weighty))
        self.weighty.setVisible(bool(weighty))
        self.rest.setText(notes_text(rest))
        self._count = len(rest)
        self._show_fold()

    def _show_fold(self) -> None:
        is_open = self.fold_button.isChecked()
        self.fold_button.setText(f"{'Hide' if is_open else 'Show'} {counted(self._count, 'lesser note')}")
        self.fold_button.setVisible(bool(self._count))
        self.rest.setVisible(is_open)
