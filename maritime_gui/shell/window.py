"""The window: menus, files and messages round one open study."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QFileDialog,
    QMainWindow,
    QMenu,
    QMessageBox,
    QPushButton,
    QWidget,
)

from maritime_gui.shell.actions import ACTIONS, MENUS
from maritime_gui.shell.error_dialog import ErrorDialog
from maritime_gui.shell.export_task import Task
from maritime_gui.shell.interventions_menu import fill_interventions
from maritime_gui.shell.welcome import WelcomePage
from maritime_gui.shell.workspace import Workspace, message_box
from maritime_gui.state.jobs import Jobs, wait_for_cancelled
from maritime_gui.state.playback import Playback
from maritime_gui.state.recent_and_drafts import Drafts, abandoned_drafts, recent_studies, remember
from maritime_gui.text.formatting import notes_text
from simcore.study.recovery import unsaved_in
from simcore.study.study import STUDY_FILE, Study, open_study
from simcore.workflow.notes import input_notes

if TYPE_CHECKING:
    from maritime_gui.shell.wizard.wizard import Wizard

_ANSWERS = QMessageBox.StandardButton


class Window(QMainWindow):
    workspace: Workspace
    _has_tabbed = False

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.menus = {title: self.menuBar().addMenu(title) for title in MENUS}
        self.commands: dict[str, QAction] = {}
        for record in ACTIONS:
            menu = self.menus[record.menu]
            if record.separated:
                menu.addSeparator()
            action = self.commands[record.text.replace("&", "")] = menu.addAction(record.text)
            action.setShortcuts(QKeySequence.listFromString(record.shortcut))
            action.triggered.connect(partial(self._perform, record.act))
        interventions = self.menus["&Interventions"]
        interventions.aboutToShow.connect(lambda: fill_interventions(interventions, self.workspace))
        self.faults = ErrorDialog(self)
        self.recent = QMenu("Open a &recent study", self)
        self.recent.aboutToShow.connect(self._list_recent)
        self.menus["&File"].insertMenu(self.commands["Welcome page and examples"], self.recent)
        self.setAcceptDrops(True)
        self._take(study, Drafts())
        room = self.screen().availableGeometry()
        self.resize(min(1500, room.width()), min(950, room.height() - 30))

    @property
    def playback(self) -> Playback:
        return self.workspace.watch.playback

    def _take(self, study: Study, drafts: Drafts) -> None:
        """The study that is open stays so, unless the new one can be shown."""
        try:
            workspace = Workspace(study, drafts)
        except BaseException:
            drafts.release()
            raise
        if self.centralWidget():
            self._retire()
        if not study.is_bundled:
            remember(study.folder)
        self.workspace = workspace
        self.setCentralWidget(self.workspace)
        self.workspace.error_raised.connect(self.show_fault)
        self.workspace.accidents_requested.connect(self.commands["Add a table of accidents…"].trigger)
        self.workspace.document.changed.connect(self._show_state)
        self.workspace.document.history.indexChanged.connect(self._show_state)
        # macOS hides a menu that is empty.
        fill_interventions(self.menus["&Interventions"], self.workspace)
        self.workspace.watch.chart.setFocus()
        self._show_state()

    def _retire(self) -> None:
        for task in self.workspace.findChildren(Task):
            task.reject()
        self.workspace.retire()

    def _show_state(self) -> None:
        document = self.workspace.document
        name, folder = document.settings.name, document.study.folder.name
        name += "" if document.study.is_bundled or name == folder else f" ({folder})"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Searoom")
        self.setWindowModified(document.is_modified)
        history = document.history
        # Undo stays on, since it also takes back a point just drawn.
        self.commands["Undo"].setText(f"&Undo: {history.undoText()}" if history.canUndo() else "&Undo")
        self.commands["Redo"].setText(f"&Redo: {history.redoText()}" if history.canRedo() else "&Redo")
        self.commands["Redo"].setEnabled(history.canRedo())

    def show_welcome(self) -> WelcomePage:
        watch, welcome = self.workspace.watch, WelcomePage(self.workspace.document.study, recent_studies())
        welcome.chosen.connect(lambda name: self._perform(partial(Window.open, name=name)))
        welcome.new_requested.connect(lambda: self.new_study([]))
        welcome.open_requested.connect(lambda: self._perform(Window.choose_study))
        welcome.dismissed.connect(lambda: watch.show_welcome(None))
        watch.show_welcome(welcome)
        self.workspace.pages.setCurrentWidget(watch)
        next(iter(welcome.offers.values())).setFocus()
        return welcome

    def _list_recent(self) -> None:
        self.recent.clear()
        for folder in recent_studies():
            action = self.recent.addAction(str(folder).replace("&", "&&"))
            action.triggered.connect(partial(self._perform, partial(Window.open, name=str(folder))))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def offer_recovery(self) -> None:
        drafts = abandoned_drafts()
        if drafts is None or (found := unsaved_in(drafts.folder)) is None:
            return
        saved, unsaved = found
        question = f"Searoom did not close properly, and '{saved.name}' had unsaved changes. Open it with them?"
        answer = message_box(
            self, QMessageBox.Icon.Question, question, _ANSWERS.Open | _ANSWERS.Discard | _ANSWERS.Cancel
        ).exec()
        if answer == _ANSWERS.Open:
            self._take(saved, drafts)
            self.workspace.document.apply("Recover the unsaved changes", (unsaved, unsaved.base))
        elif answer == _ANSWERS.Discard:
            drafts.discard()
        else:
            drafts.release()

    def new_study(self, paths: list[Path]) -> "Wizard":
        from maritime_gui.shell.wizard.wizard import Wizard

        self.playback.set_playing(False)
        wizard = Wizard(self, paths)
        wizard.made.connect(self._open_new)
        wizard.open()
        return wizard

    def _open_new(self, study: Study) -> None:
        if self._switch_to(study):
            self.workspace.show_summary()

    def event(self, event: QEvent) -> bool:
        """Space is the shortcut that pauses, but it must also tick and press."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            self._has_tabbed |= event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
            if event.key() == Qt.Key.Key_Space and self._control_takes_space():
                event.accept()
                return True
        return super().event(event)

    def _control_takes_space(self) -> bool:
        """For one who watches with the mouse and has never pressed Tab, Space pauses whatever was clicked last."""
        is_control = isinstance(self.focusWidget(), QAbstractButton | QAbstractItemView | QComboBox)
        return is_control and (self._has_tabbed or not self.workspace.watch.isVisible())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt lets Enter press a button only in a dialog."""
        focused = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focused, QPushButton):
            focused.animateClick()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        from maritime_gui.shell.wizard.wizard import dropped_paths

        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        from maritime_gui.shell.adding_files import Adding, additions_among
        from maritime_gui.shell.wizard.wizard import dropped_paths

        paths = dropped_paths(event)
        if len(paths) == 1 and (paths[0].name == STUDY_FILE or (paths[0] / STUDY_FILE).is_file()):
            self._perform(partial(Window.open, name=str(paths[0])))
        elif files := additions_among(paths):
            self._perform(lambda window: Adding(window.workspace, files))
        elif paths:
            self.new_study(paths)

    def _perform(self, act: Callable[["Window"], object], checked: bool = False) -> None:
        try:
            act(self)
        except Exception as error:
            self.show_fault(error)

    def show_fault(self, error: BaseException) -> None:
        self.faults.show(error)

    def catching_faults(self) -> AbstractContextManager[None]:
        return self.faults.catching(self.show_fault)

    def choose_study(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Open a study's folder"):
            self.open(folder)

    def open(self, name: str) -> None:
        self._switch_to(open_study(name))

    def _switch_to(self, study: Study) -> bool:
        if may_leave := self._may_leave():
            # Read again, since leaving may have saved this very study.
            self._take(open_study(study.folder), Drafts())
        return may_leave

    def choose_other_study(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Another study of the same water"):
            self.workspace.analysis.compare_with(open_study(folder))
            self.workspace.run()
            self.workspace.results.setCurrentWidget(self.workspace.results.cases)

    def _apply_typed(self) -> None:
        """A fault in one page must not keep the rest of the work from being saved."""
        self._perform(lambda window: window.workspace.apply_typed())

    def save(self) -> bool:
        self._apply_typed()
        if self.workspace.document.study.is_bundled:
            return self.save_as()
        self.workspace.document.save()
        return True

    def save_as(self) -> bool:
        self._apply_typed()
        suggestion = f"{self.workspace.document.study.folder.name} copy"
        if name := QFileDialog.getSaveFileName(self, "Save the study as a new folder", suggestion)[0]:
            self.workspace.document.save(Path(name))
            remember(self.workspace.document.study.folder)
        return bool(name)

    def describe_study(self) -> None:
        document = self.workspace.document
        settings = document.settings
        parts = (
            settings.name,
            settings.description,
            notes_text(input_notes(settings, document.workflow.period)),
            "\n".join(settings.credits),
        )
        message_box(self, QMessageBox.Icon.NoIcon, "\n\n".join(filter(None, parts)), _ANSWERS.Ok).open()

    def _may_leave(self) -> bool:
        unfinished = [task.windowTitle() for task in self.workspace.findChildren(Task) if not task.has_ended]
        if unfinished and not self.workspace.confirm(f"{unfinished[0]} has not finished. Stop it?"):
            return False
        self._apply_typed()
        if not self.workspace.document.is_modified:
            return True
        question = f"Save the changes to '{self.workspace.document.settings.name}'?"
        answer = message_box(
            self, QMessageBox.Icon.Question, question, _ANSWERS.Save | _ANSWERS.Discard | _ANSWERS.Cancel
        ).exec()
        try:
            return answer == _ANSWERS.Discard or (answer == _ANSWERS.Save and self.save())
        except Exception as error:
            self.show_fault(error)
            return False

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        if drawing := [task for task in self.workspace.findChildren(Task) if task.is_drawing]:
            # Only the desktop can ask this past a modal task, whose call must first unwind.
            drawing[0].reject()
            QTimer.singleShot(50, self, self.close)
        elif self._may_leave():
            event.accept()
            self.hide()
            self._retire()
            for jobs in self.findChildren(Jobs):
                jobs.cancel(*jobs.running)
            for child in self.findChildren(QWidget):
                if child.isWindow() and child.isVisible():
                    child.close()
            wait_for_cancelled()
