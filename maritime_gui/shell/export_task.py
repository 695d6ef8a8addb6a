"""An export under way: its progress, its Cancel button and how it ended."""

from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar

from maritime_gui.installation.error_log import told
from maritime_gui.widgets.basic import STRETCH, button, column, label, row
from simcore.errors import Cancelled, InputError
from simcore.memory import give_back_memory
from simcore.progress import Progress

if TYPE_CHECKING:
    from maritime_gui.shell.workspace import Workspace

Value = TypeVar("Value")
_NUMBERS = count()


class Task(QDialog):
    """A modal one holds the study still, for an export that reads the pages."""

    def __init__(self, workspace: "Workspace", title: str, is_modal: bool = False) -> None:
        super().__init__(workspace)
        self._workspace, self._job = workspace, f"export {next(_NUMBERS)}"
        self.progress = Progress(self._report)
        """For work on the window's thread: it keeps the window alive."""
        self.message, self._bar = label("Starting…", wrap=True), QProgressBar(maximum=1000, textVisible=False)
        self._button = button("Cancel", self.reject, "An earlier file of that name stays as it is.")
        self._is_drawing = False
        self.setWindowTitle(title)
        self.setModal(is_modal)
        self.setMinimumWidth(420)
        self.setLayout(column(self.message, self._bar, row(STRETCH, self._button), margin=14))
        workspace.jobs.changed.connect(self._follow)
        workspace.jobs.failed.connect(self._fail)
        self.show()

    def start(self, work: Callable[[Progress], Value], finish: Callable[[Value], str]) -> None:
        """`work` runs in the background; `finish` runs on the window's thread, and says what was written."""

        def conclude(value: Value) -> None:
            if self.progress.cancel.is_set():
                return
            self._is_drawing = True
            try:
                self._end(finish(value))
            except Cancelled:
                pass
            except BaseException as error:
                self._fail(self._job, error)
            finally:
                self._is_drawing = False
                # Once the findings and their pictures have been let go.
                QTimer.singleShot(0, give_back_memory)
                if self.progress.cancel.is_set():
                    self.deleteLater()

        # Not from within the delivery of jobs, since `finish` may wait for other jobs.
        self._workspace.jobs.start(self._job, work, lambda value: QTimer.singleShot(0, self, lambda: conclude(value)))

    def wait_for_pages(self, fraction: float, message: str) -> None:
        """Until what the page in sight has asked for is computed."""
        self.progress(fraction, message)
        while any(not name.startswith("export") for name in self._workspace.jobs.running):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            self.progress(fraction, message)

    def _show(self, fraction: float, message: str) -> None:
        self._bar.setValue(round(1000 * fraction))
        self.message.setText(f"{message}…")

    def _report(self, fraction: float, message: str) -> None:
        if not self.isModal():
            # The study must not be closed under work that is waiting here.
            self.hide()
            self.setModal(True)
            self.show()
        self._show(fraction, message)
        QApplication.processEvents()

    def _follow(self) -> None:
        if self._job in self._workspace.jobs.running:
            self._show(*self._workspace.jobs.progress(self._job))

    def _end(self, text: str) -> None:
        self.message.setText(text)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._bar.hide()
        self._button.setText("Close")
        self._button.setToolTip("")
        self.adjustSize()

    @property
    def has_ended(self) -> bool:
        return self._bar.isHidden() or self.progress.cancel.is_set()

    @property
    def is_drawing(self) -> bool:
        """On the window's thread, which is then within this task's call: the study must outlast that."""
        return self._is_drawing

    def _fail(self, job: str, error: BaseException) -> None:
        if job == self._job:
            self._end(told(error))
            self.setWindowTitle("The export failed")
            if self._is_drawing and not isinstance(error, InputError):
                self._workspace.error_raised.emit(error)

    def reject(self) -> None:
        self.progress.cancel.set()
        self._workspace.jobs.cancel(self._job)
        super().reject()
        if not self._is_drawing:
            self.deleteLater()
