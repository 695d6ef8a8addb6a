"""The welcome page. It stands beside the moving chart, and offers a study to open or to make."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from maritime_gui.widgets.basic import STRETCH, Part, button, column, label, row, scrolling
from simcore.study.study import Study, bundled_titles

_WIDTH, _MOST_RECENT = 440, 4


class WelcomePage(QWidget):
    chosen = Signal(str)
    """A bundled study's name, or a folder."""
    new_requested = Signal()
    open_requested = Signal()
    dismissed = Signal()

    def __init__(self, shown: Study, recent: list[Path]) -> None:
        super().__init__()
        self.offers: dict[str, QPushButton] = {}
        parts: list[Part] = [
            label("Welcome to Searoom", "headline"),
            label("The risk of a waterway, and what a safety measure would do to it.", "muted", wrap=True),
            label("Examples, with modelled traffic", "heading"),
        ]
        for name, (title, description) in bundled_titles().items():
            is_shown = shown.is_bundled and shown.folder.name == name
            parts += [self._offer(title, name, "Open this study.", is_shown), label(description, "muted", wrap=True)]
        self.new_button = button(
            "New study…", self.new_requested.emit, "From your AIS files and timetables.", "primary"
        )
        parts += [
            label("Your own waterway", "heading"),
            label(
                "Bring AIS, a ferry timetable or both. You can also drop the files on this window.", "muted", wrap=True
            ),
            row(self.new_button, button("Open a study…", self.open_requested.emit, "Choose its folder."), STRETCH),
            label("Recent studies", "heading"),
            *(self._offer(f.name, str(f), str(f), f == shown.folder) for f in recent[:_MOST_RECENT]),
            *([] if recent else [label("None yet.", "muted")]),
        ]
        close = button("Close this page", self.dismissed.emit, "File > Welcome brings it back.")
        self.setLayout(column(scrolling(column(*parts, STRETCH, row(STRETCH, close), margin=16), _WIDTH)))

    def _offer(self, title: str, name: str, tip: str, is_shown: bool) -> QPushButton:
        act = self.dismissed.emit if is_shown else partial(self.chosen.emit, name)
        text = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, _WIDTH - 160).replace("&", "&&")
        self.offers[name] = button(text + "  (on the chart)" * is_shown, act, tip, "offer")
        return self.offers[name]
