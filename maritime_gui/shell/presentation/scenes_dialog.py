"""Saving and ordering scenes. The dialog stays open while the next one is set up on the Watch page."""

from itertools import count
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QPushButton

from maritime_gui.export.video import opening_minute
from maritime_gui.shell.presentation.full_screen import present
from maritime_gui.shell.presentation.scenes import missing_case_text, scene_in_view
from maritime_gui.state.playback import nearest_speed
from maritime_gui.text.formatting import clock_text
from maritime_gui.widgets.basic import STRETCH, button, check_box, choice, column, label, panel, refill, row
from maritime_gui.widgets.forms import Form
from simcore.errors import InputError
from simcore.study.scenes import Scene

if TYPE_CHECKING:
    from maritime_gui.shell.workspace import Workspace

_HINT = "Set the chart, time, layers, speed and case on the Watch page, then add them as a scene."


def edit_scenes(workspace: "Workspace") -> None:
    workspace.pages.setCurrentWidget(workspace.watch)
    dialog = workspace.findChild(ScenesDialog) or ScenesDialog(workspace)
    dialog.show()
    dialog.activateWindow()


class ScenesDialog(QDialog):
    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace, Qt.WindowType.Tool)
        self.setWindowTitle("Scenes")
        self._workspace, self._document = workspace, workspace.document
        self.scenes, self.name, self.caption = QListWidget(), QLineEdit(), QLineEdit()
        self.scenes.setToolTip("In the order of the presentation. Double-click one to see it on the Watch page.")
        self.name.setToolTip("For this list, and for 'searoom snapshot --scene'.")
        self.caption.setToolTip("What the room reads under the chart.")
        self.beside = choice([], "A second case, which plays side by side with the scene's own")
        self.plays = check_box("Starts playing by itself", "Otherwise it waits for the space bar.")
        self.about, self.problem = label(role="muted", wrap=True), label(role="warning", wrap=True)
        form = Form()
        for title, widget in {
            "Name": self.name,
            "Caption": self.caption,
            "Beside it": self.beside,
            "": self.plays,
        }.items():
            form.addRow(label(title), widget)
        self.buttons = {
            text: button(text, act, tip)
            for text, act, tip in (
                ("Show", self._show, "On the Watch page."),
                ("Retake", self._retake, "Give it what the Watch page shows now."),
                ("Up", lambda: self._move(-1), "Earlier in the presentation."),
                ("Down", lambda: self._move(1), "Later in the presentation."),
                ("Remove", self._remove, "Edit > Undo brings it back."),
            )
        }
        self._details = panel(column(row(*self.buttons.values()), form, self.about))
        self.buttons["Add"] = button("Add what is in view", self._add, "As a new scene.", "primary")
        self.buttons["Present"] = button("Present from here", self._present, "Full screen (F11 starts at the first).")
        ends = row(self.buttons["Add"], STRETCH, self.buttons["Present"])
        self.setLayout(
            column(label(_HINT, wrap=True), self.scenes, self._details, self.problem, ends, margin=10, grow=self.scenes)
        )
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        self.scenes.currentRowChanged.connect(self._show_details)
        self.scenes.itemActivated.connect(self._show)
        for signal in (
            self.name.editingFinished,
            self.caption.editingFinished,
            self.beside.activated,
            self.plays.clicked,
        ):
            signal.connect(self._edit)
        self._document.changed.connect(self._list)
        self._list()

    @property
    def _saved(self) -> list[Scene]:
        return list(self._document.settings.scenes)

    @property
    def _chosen(self) -> Scene | None:
        return self._saved[index] if 0 <= (index := self.scenes.currentRow()) < len(self._saved) else None

    def _list(self) -> None:
        index = self.scenes.currentRow()
        self.scenes.blockSignals(True)
        self.scenes.clear()
        self.scenes.addItems([scene.name for scene in self._saved])
        self.scenes.setCurrentRow(min(max(index, 0), len(self._saved) - 1))
        self.scenes.blockSignals(False)
        self._show_details()

    def _show_details(self) -> None:
        scene, workflow = self._chosen, self._document.workflow
        self._details.setEnabled(scene is not None)
        self.name.setText(scene.name if scene else "")
        self.caption.setText(scene.caption if scene else "")
        self.caption.setCursorPosition(0)
        self.about.clear()
        self._complain(missing_case_text(scene, workflow.study.settings) if scene else "")
        if scene:
            others = dict.fromkeys(filter(None, [*workflow.study.case_names, scene.beside]))
            refill(self.beside, [("No other case", ""), *((name, name) for name in others)], scene.beside)
            self.plays.setChecked(bool(scene.minutes_per_second))
            self.about.setText(
                f"Case {scene.case}, {clock_text(workflow.period.local(opening_minute(workflow, scene)))}"
            )

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _save(self, text: str, scenes: list[Scene], index: int) -> None:
        self._document.change(text, scenes=tuple(scenes))
        self.scenes.setCurrentRow(min(index, len(scenes) - 1))

    def _replace(self, text: str, scene: Scene) -> None:
        scenes, index = self._saved, self.scenes.currentRow()
        scenes[index] = scene
        self._save(text, scenes, index)

    def _in_view(self, name: str) -> Scene | None:
        try:
            if self._document.settings.case(self._document.case.name) is None:
                raise InputError("Save this case under a name first, in the Interventions menu.")
            return scene_in_view(self._workspace, name)
        except InputError as error:
            self._complain(str(error))
            return None

    def _add(self) -> None:
        scenes, names = self._saved, {scene.name for scene in self._saved}
        if scene := self._in_view(next(name for n in count(len(scenes) + 1) if (name := f"Scene {n}") not in names)):
            self._save("Add a scene", [*scenes, scene], len(scenes))
            self.caption.setFocus()

    def _retake(self) -> None:
        if (old := self._chosen) and (new := self._in_view(old.name)):
            speed = new.minutes_per_second * bool(old.minutes_per_second)
            self._replace(
                "Retake a scene", new.changed(caption=old.caption, beside=old.beside, minutes_per_second=speed)
            )

    def _edit(self) -> None:
        if (scene := self._chosen) is None:
            return
        name = self.name.text().strip() or scene.name
        if name != scene.name and any(other.name == name for other in self._saved):
            self._complain(f"Another scene is named '{name}'. Give this one a name of its own.")
            return
        speed = (scene.minutes_per_second or self._workspace.watch.playback.speed) * self.plays.isChecked()
        changes = {"caption": self.caption.text(), "beside": self.beside.currentData(), "minutes_per_second": speed}
        self._replace("Change a scene", scene.changed(name=name, **changes))

    def _move(self, step: int) -> None:
        scenes, index = self._saved, self.scenes.currentRow()
        if 0 <= index + step < len(scenes):
            scenes.insert(index + step, scenes.pop(index))
            self._save("Move a scene", scenes, index + step)

    def _remove(self) -> None:
        self._save(
            "Remove a scene", [scene for scene in self._saved if scene != self._chosen], self.scenes.currentRow()
        )

    def _show(self) -> None:
        scene, workspace, watch = self._chosen, self._workspace, self._workspace.watch
        if scene is None or watch.chart.geography is None:
            return
        workspace.pages.setCurrentWidget(watch)
        workspace.show_case(scene.case)
        watch.select(None)
        for name, check in watch.layer_list.checks.items():
            check.setChecked(name in scene.layers)
        watch.layer_list.counts.get(scene.cells, watch.layer_list.counts[""]).setChecked(True)
        watch.chart.view.show(scene.box(watch.chart.geography.projection) or watch.chart.view.home)
        watch.playback.set_playing(False)
        watch.playback.set_speed(nearest_speed(scene.minutes_per_second or watch.playback.speed))
        watch.playback.jump_to(opening_minute(self._document.workflow, scene))

    def _present(self) -> None:
        try:
            self._edit()
            present(self._workspace, max(self.scenes.currentRow(), 0))
            self.hide()
        except InputError as error:
            self._complain(str(error))
