"""The wizard's frame: its steps, its progress and its report."""

import re
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QPlainTextEdit, QProgressBar, QStackedWidget, QWidget

from maritime_gui.installation.error_log import told
from maritime_gui.shell.wizard.area_step import AreaStep
from maritime_gui.shell.wizard.files_step import FilesStep
from maritime_gui.state.jobs import Jobs
from maritime_gui.text.formatting import import_report, notes_text
from maritime_gui.widgets.basic import STRETCH, button, column, label, panel, row
from simcore.errors import InputError
from simcore.importing.building import Import, build_study
from simcore.importing.plan import AUTO, ImportPlan
from simcore.importing.survey import Survey, survey
from simcore.readers.options import InputFile
from simcore.traffic.cleaning import CleaningSettings

# The readers' messages name a command's flag. Here the same answer is a control.
_CONTROLS = {
    r"--timezone(, such as (--timezone )?\S+?(?=\.( |$)))?": "'The port's time zone'",
    r"--dates day-first or --dates month-first|--dates( year-first)?": "'Dates'",
    r"--bounds( WEST SOUTH EAST NORTH)?": "a box on the map",
    r"--column \S+=HEADER": "the lists above its columns",
    r"--cleaning gap_minutes=N": "'Longest gap'",
    r"--depth-unit( m, dm, cm, ft or fathoms)?": "'Unit'",
    r"--depth-sign( down or --depth-sign up| down or up)?": "'Depths are'",
    r"--bathymetry-crs": "'Coordinate system'",
    r"--wind-unit": "'Wind'",
    r"--current-unit( kn, cm/s or m/s)?": "'Speed'",
    r"--(weather|currents)-timezone": "'Its own time zone'",
    r"as in --station [^=]+=\S+": "under 'Station at' or in the list of its file's stations.",
    r"Take the place off the file's name": "Empty 'Station at'",
    r"--shift-weather": "'Replay weather of another year'",
    r"--shift-gtfs": "'Replay a timetable of other dates'",
    r"--depth METRES": "'Depth contour'",
    r"to its name: --currents \S+": "under 'Station at'.",
    r"with --ais, or a ferry timetable with --gtfs": "or a ferry timetable",
}


def dropped_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


class Wizard(QDialog):
    made = Signal(object)

    def __init__(self, parent: QWidget, paths: list[Path]) -> None:
        super().__init__(parent)
        self.setWindowTitle("New study")
        self.setAcceptDrops(True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.jobs = Jobs(self)
        self.files, self.area, self.report = FilesStep(self.jobs), AreaStep(), QPlainTextEdit(readOnly=True)
        self.folder = QLineEdit()
        self.folder.setToolTip("A new folder. Its name is the study's.")
        self._folder_row = panel(row(label("Save it as"), self.folder, button("Choose…", self._choose_folder)))
        self.steps, self._heading, self.problem = (
            QStackedWidget(),
            label(role="headline"),
            label(role="warning", wrap=True),
        )
        for step in (self.files, self.area, self.report):
            self.steps.addWidget(step)
        self._progress, self._doing = QProgressBar(maximum=1000, textVisible=False), label(role="muted")
        self.back, self.next = button("Back", lambda: self._go_to(0)), button("Next", self._proceed, role="primary")
        self.cancel = button("Cancel", self.reject)
        buttons = row(self._progress, self._doing, STRETCH, self.cancel, self.back, self.next)
        self.setLayout(
            column(self._heading, self.steps, self._folder_row, self.problem, buttons, margin=14, grow=self.steps)
        )
        self.next.setDefault(True)
        self._import: Import | None = None
        self._surveyed: tuple[object, ...] = ()
        self.jobs.changed.connect(self._show_progress)
        self.jobs.failed.connect(lambda _, error: self._complain(error))
        self.files.changed.connect(self.problem.hide)
        self.resize(min(1150, parent.width() - 40), min(720, parent.height() - 30))
        self._go_to(0)
        if paths:
            self.files.add(paths)
        else:
            self.files.add_button.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self.steps.currentIndex() == 0 and bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.add(dropped_paths(event))

    def reject(self) -> None:
        """The first Cancel stops a long job and keeps the answers; the next closes."""
        is_working = self._long_job() is not None
        self.jobs.cancel(*self.jobs.running)
        if not is_working:
            super().reject()

    def _long_job(self) -> str | None:
        return next((name for name in self.jobs.running if name != "preview"), None)

    def _plan(self) -> ImportPlan:
        files, area = self.files, self.area
        return ImportPlan(
            files.planned_files(),
            files.timezone.currentText().strip() or (AUTO if area.local_clock.isChecked() else None),
            area.focus.checked(),
            area.bounds,
            CleaningSettings(**area.cleaning.values()),
            files.shift_weather.isChecked(),
            files.shift_timetable.isChecked(),
            files.too_shallow.number() or None,
            area.kind.currentData(),
        )

    def _go_to(self, step: int) -> None:
        self.steps.setCurrentIndex(step)
        self._heading.setText(f"{step + 1} of 3. {(self.files.title, self.area.title, 'What was imported')[step]}")
        self.next.setText(("Next", "Make the study", "Open it")[step])
        self.back.setVisible(step == 1)
        self.area.local_clock.setVisible(not self.files.timezone.currentText().strip())
        self._folder_row.setVisible(step == 1)
        self.problem.hide()
        self._show_progress()

    def _proceed(self) -> None:
        self.problem.hide()
        if self._import:
            self.accept()
            self.made.emit(self._import.study)
            return
        try:
            plan = self._plan()
        except InputError as error:
            self._complain(error)
            return
        traffic = (*plan.of("ais"), *plan.of("gtfs"))
        if self.steps.currentIndex() == 1:
            folder = Path(self.folder.text().strip()).expanduser()
            self.jobs.start("import", lambda progress: build_study(folder, plan, progress), self._show_report)
        elif traffic == self._surveyed:
            self._go_to(1)
        else:
            self.jobs.start(
                "survey", lambda progress: survey(plan, progress), lambda found: self._show_survey(found, traffic)
            )

    def _show_survey(self, found: Survey, traffic: tuple[InputFile, ...]) -> None:
        self._surveyed = traffic
        self.area.show_survey(found)
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        self.folder.setText(self.folder.text() or str(documents / f"{traffic[0].path.name.partition('.')[0]} study"))
        self._go_to(1)

    def _show_report(self, made: Import) -> None:
        self._import = made
        fault = made.summary["chart_fault"]
        notes = notes_text([note for note in made.summary["notes"] if note != fault])
        self.report.setPlainText("\n\n".join(filter(None, [fault, "\n".join(import_report(made.summary)), notes])))
        self.cancel.setText("Close")
        self._go_to(2)

    def _choose_folder(self) -> None:
        if name := QFileDialog.getSaveFileName(self, "The study's new folder", self.folder.text())[0]:
            self.folder.setText(name)

    def _complain(self, error: Exception) -> None:
        text = told(error)
        for flag, control in _CONTROLS.items():
            text = re.sub(flag, control, text)
        self.problem.setText(text)
        self.problem.show()

    def _show_progress(self) -> None:
        job = self._long_job()
        fraction, message = self.jobs.progress(job) if job else (0, "")
        self._progress.setVisible(job is not None)
        self._progress.setValue(round(1000 * fraction))
        self._doing.setText(message)
        has_ended = job is None and not self.next.isEnabled()
        for widget in (self.next, self.back, self.steps, self._folder_row):
            widget.setEnabled(job is None)
        if has_ended:
            # The job left the focus on Cancel, where Enter would throw the answers away.
            self.next.setFocus()
