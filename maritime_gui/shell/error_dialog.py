"""The dialog that tells of an error, and catching the errors that nothing else does."""

import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from maritime_gui.installation.error_log import log_error, told
from maritime_gui.shell.workspace import message_box
from simcore.errors import InputError

_QUIET_S = 5.0


def _place_of(error: BaseException) -> object:
    return type(error), [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)][-1:]


class ErrorDialog(QObject):
    """One dialog at a time, over whatever is in front. Every unexpected error is logged."""

    _uncaught = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.box: QMessageBox | None = None
        self._last_seen: dict[str, float] = {}

    def show(self, error: BaseException) -> None:
        text = told(error)
        if self.box:
            return
        parent = QApplication.activeModalWidget() or self._window
        box = self.box = message_box(parent, QMessageBox.Icon.Warning, text, QMessageBox.StandardButton.Ok)
        if not isinstance(error, InputError):
            box.setText(f"{text}\n\nYour study is still open, with its unsaved changes, and can be saved.")
            box.setDetailedText("".join(traceback.format_exception(error)))
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # It also goes, unanswered, with the dialog that it stands over.
        box.destroyed.connect(self._dismissed)
        box.open()

    def _dismissed(self) -> None:
        self.box, self._last_seen = None, dict.fromkeys(self._last_seen, time.monotonic())

    def _is_recurring(self, error: BaseException) -> bool:
        """An error in each frame or repaint is told once, or its dialogs would keep the user from saving."""
        place, now = repr(_place_of(error)), time.monotonic()
        if self.box is None:
            self._last_seen = {each: seen for each, seen in self._last_seen.items() if now - seen < _QUIET_S}
        is_recurring = place in self._last_seen
        self._last_seen[place] = now
        return is_recurring

    @contextmanager
    def catching(self, show: Callable[[BaseException], None]) -> Iterator[None]:
        """Errors that escape from any slot, event or thread go to `show`, on the window's thread."""

        def receive(error: BaseException) -> None:
            if isinstance(error, InputError) or not self._is_recurring(error):
                show(error)

        # Queued, since a dialog cannot be opened from within a repaint.
        self._uncaught.connect(receive, Qt.ConnectionType.QueuedConnection)
        earlier = sys.excepthook, threading.excepthook, sys.unraisablehook
        sys.excepthook = lambda kind, error, trace: self._uncaught.emit(error)
        threading.excepthook = lambda found: self._uncaught.emit(found.exc_value)
        sys.unraisablehook = lambda found: found.exc_value and log_error(found.exc_value)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook, sys.unraisablehook = earlier
            self._uncaught.disconnect(receive)
