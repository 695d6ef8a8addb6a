"""The notice above every page while the chart is at fault, and the edits that cure it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.basic import button, label, row
from simcore.errors import InputError
from simcore.study.settings import StudySettings
from simcore.workflow.chart_check import has_own_land
from simcore.workflow.workflow import Workflow

_MAP_FILES = "Maps (*.geojson *.json *.shp *.gpkg *.kml *.kmz *.000 *.zip);;All files (*)"


class ChartBanner(QWidget):
    refused = Signal(object)
    """With the error in a shoreline file."""

    def __init__(self, analysis: Analysis, confirm: Callable[[str], bool]) -> None:
        super().__init__()
        self._analysis, self._confirm = analysis, confirm
        self._is_cutting = False
        self.text = label(role="fault", wrap=True)
        self.cut_button = button(
            "Cut the chart again", self.cut_again, "Take the land anew from the world's shoreline. You can undo it."
        )
        self.file_button = button(
            "Use a shoreline file…", self.choose_shoreline, "Take the land from a map of your own. You can undo it."
        )
        self.setLayout(row(self.text, self.cut_button, self.file_button, margin=6, grow=self.text))
        self.hide()
        analysis.chart_check.changed.connect(self._show)
        analysis.jobs.changed.connect(self._show)
        analysis.jobs.failed.connect(self._report)

    def _show(self) -> None:
        """While the chart is checked anew the notice stays as it is, so that the pages do not jump at each edit."""
        self._is_cutting &= "edit" in self._analysis.jobs.running
        for each in (self.cut_button, self.file_button):
            each.setEnabled(not self._is_cutting)
        if check := self._analysis.chart_check.value:
            self.text.setText(check.fault)
            self.cut_button.setVisible(check.is_miscut)
            self.setVisible(bool(check.fault))

    def cut_again(self) -> None:
        question = "The world's shoreline will replace any land that you gave or drew. You can undo that. Go on?"
        if not has_own_land(self._analysis.document.settings) or self._confirm(question):
            self._cut("Cut the chart again", [])

    def choose_shoreline(self) -> None:
        if names := QFileDialog.getOpenFileNames(self.window(), "A shoreline or nautical chart", "", _MAP_FILES)[0]:
            self._cut("Use a shoreline file", [Path(name) for name in names])

    def _cut(self, text: str, shorelines: list[Path]) -> None:
        def change(workflow: Workflow) -> StudySettings:
            # Loaded by the worker, since a launch needs none of the importers.
            from simcore.importing.recutting import with_chart_cut_again

            return with_chart_cut_again(workflow, shorelines)

        self._analysis.edit(text, change)
        self._is_cutting = True
        self._show()

    def _report(self, job: str, error: Exception) -> None:
        if job == "edit" and self._is_cutting and isinstance(error, InputError):
            self.refused.emit(error)
