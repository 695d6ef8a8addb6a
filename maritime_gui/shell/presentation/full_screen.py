"""The presentation: full screen, in large type, worked from the keyboard or a clicker."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QShortcut
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.key import KeyEntry, key_height, paint_key
from maritime_gui.chart.moving import colour_alike
from maritime_gui.chart.still_chart import key_of, without_key
from maritime_gui.chart.view import View
from maritime_gui.export.video import opening_minute
from maritime_gui.installation.error_log import told
from maritime_gui.pages.watch.playback_bar import SKIP_MINUTES
from maritime_gui.shell.presentation.case_panel import CasePanel
from maritime_gui.shell.presentation.scenes import missing_case_text, scene_in_view
from maritime_gui.state.jobs import Jobs
from maritime_gui.state.playback import SPEEDS, Playback, nearest_speed
from maritime_gui.text.formatting import clock_text
from maritime_gui.widgets.basic import column, label, row
from maritime_gui.widgets.theme import chart_font
from simcore.counting.counter import Counter
from simcore.progress import Progress
from simcore.risk.result import Result
from simcore.study.scenes import Scene
from simcore.study.settings import Case
from simcore.traffic.differences import Divergence, next_divergence
from simcore.workflow.many_cases import warmed_result
from simcore.workflow.workflow import Workflow

if TYPE_CHECKING:
    from maritime_gui.shell.workspace import Workspace

# The stage is laid out this large and magnified to the screen, so that its type is as large on any projector.
_LAYOUT_WIDTH, _LAYOUT_HEIGHT = 1000, 560
_CELLS_MS = 150
_LEAD_MINUTES, _CLOSE_UP_NMI = 10, 7
_TRAFFIC_JOB, _RESULTS_JOB, _SEEKING_JOB = "presented traffic", "presented results", "presented difference"
HELP = """\
→  ↓  Page Down: the next scene, or an hour on if there are none
←  ↑  Page Up: the one before
Space: play or pause       R: this scene again
C: the next case       S: the next case beside it, or none
D: go to where the two cases next differ
]  [: an hour on or back       Ctrl+↑  Ctrl+↓: faster or slower
+  −: zoom       Shift+arrows, or drag: move the chart
B or full stop: a black screen       H: these keys       Esc: leave"""


def present(workspace: "Workspace", first: int = 0) -> None:
    """The study's scenes, or without any what the Watch page shows."""
    workspace.apply_typed()
    in_view = scene_in_view(workspace, "In view")
    workspace.watch.playback.set_playing(False)
    stage = Stage(workspace, list(workspace.document.settings.scenes) or [in_view], first)
    stage.setGeometry(workspace.screen().geometry())
    stage.showFullScreen()
    stage.activateWindow()


def _counters(workflow: Workflow, cases: list[Case], progress: Progress) -> list[Counter]:
    return [workflow.counter(case, progress) for case in cases]


class _Key(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[KeyEntry] = []
        self._scale = 1.0

    def show_entries(self, entries: list[KeyEntry], width: float, scale: float) -> None:
        self._entries, self._scale = entries, scale
        self.setFixedHeight(round(scale * key_height(entries, width / scale)))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.scale(self._scale, self._scale)
            paint_key(painter, self._entries, 0, self.width() / self._scale)


class Stage(QWidget):
    def __init__(self, workspace: "Workspace", scenes: list[Scene], first: int) -> None:
        super().__init__(workspace, Qt.WindowType.Window)
        self.setWindowTitle("Searoom")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        # The study stays as it is while it is presented.
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self._workflow, self._case_in_view = workspace.document.workflow, workspace.document.case
        self._jobs: Jobs = workspace.jobs
        self._settings, self._period = self._workflow.study.settings, self._workflow.period
        self._scenes, self.index, self.scene = scenes, first, scenes[first]
        self.playback, self.view = Playback(self._period.minutes, self), View(self)
        self.case_panels = [CasePanel(self.view, self._workflow.geography(), self._settings) for _ in range(2)]
        self.caption, self.notice, self.status = label(wrap=True), label(role="warning", wrap=True), label(role="muted")
        self._key, self.help, self.black = _Key(), label(HELP, "warning"), QWidget(self)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        charts = row(*self.case_panels)
        for side in self.case_panels:
            charts.setStretchFactor(side, 1)
        self.setLayout(column(charts, self.notice, self.caption, self._key, self.status, margin=8, grow=charts))
        self.help.setParent(self)
        self.black.setStyleSheet("background: black")
        for cover in (self.help, self.black):
            cover.hide()
            cover.raise_()
        self._cells = QTimer(self, interval=_CELLS_MS, singleShot=True)
        self._cells.timeout.connect(self._show_counts)
        self.playback.moved.connect(self._show_frame)
        self.playback.state_changed.connect(self._show_status)
        self._jobs.failed.connect(self._complain)
        for keys, act in self._keys().items():
            shortcut = QShortcut(self)
            shortcut.setKeys(QKeySequence.listFromString(keys))
            shortcut.activated.connect(act)
        self.show_scene(first)

    def _keys(self) -> dict[str, Callable[[], object]]:
        """Clickers send Page Down and Up or the arrows, B or a full stop to blank, and F5 and Esc in turn."""
        playback, chart = self.playback, self.case_panels[0].chart
        return {
            "Right; Down; PgDown; Return; Enter; N": lambda: self._step(1),
            "Left; Up; PgUp; Backspace; P": lambda: self._step(-1),
            "Home": lambda: self.show_scene(0),
            "End": lambda: self.show_scene(len(self._scenes) - 1),
            "R": lambda: self.show_scene(self.index),
            "Space; F5; Shift+F5": lambda: playback.set_playing(not playback.is_playing),
            "C": lambda: self._choose(case=self._after(self.scene.case, [])),
            "S": lambda: self._choose(beside=self._after(self.scene.beside, [""], but=self.scene.case)),
            "D": self._seek_difference,
            "]": lambda: playback.advance(SKIP_MINUTES),
            "[": lambda: playback.advance(-SKIP_MINUTES),
            "Ctrl+Up": lambda: playback.change_speed(1),
            "Ctrl+Down": lambda: playback.change_speed(-1),
            "+; =": lambda: chart.zoom(1.5),
            "-": lambda: chart.zoom(1 / 1.5),
            "Shift+Left": lambda: chart.pan(-1, 0),
            "Shift+Right": lambda: chart.pan(1, 0),
            "Shift+Up": lambda: chart.pan(0, 1),
            "Shift+Down": lambda: chart.pan(0, -1),
            "B; .": lambda: self._blank(self.black.isHidden()),
            "H; ?; F1": lambda: self.help.setVisible(self.help.isHidden()),
            "Esc; F11": self.close,
        }

    @property
    def shown(self) -> list[CasePanel]:
        return self.case_panels[: len(self.scene.case_names)]

    def _after(self, name: str, first: list[str], but: str | None = None) -> str:
        names = first + [each for each in self._workflow.study.case_names if each != but]
        return names[(names.index(name) + 1) % len(names)] if name in names else names[0]

    def _blank(self, is_black: bool) -> None:
        self.black.setVisible(is_black)
        self.playback.set_seen(not is_black)

    def _step(self, direction: int) -> None:
        if not self.black.isHidden():
            self._blank(False)
        elif not self._settings.scenes:
            self.playback.advance(direction * SKIP_MINUTES)
        elif 0 <= self.index + direction < len(self._scenes):
            self.show_scene(self.index + direction)

    def show_scene(self, index: int) -> None:
        self.index, self.scene = index, self._scenes[index]
        scene, playback = self.scene, self.playback
        self.view.show(scene.box(self._workflow.geography().projection) or self.view.home)
        self._choose()
        playback.jump_to(opening_minute(self._workflow, scene))
        playback.set_speed(nearest_speed(scene.minutes_per_second or playback.speed))
        playback.set_playing(bool(scene.minutes_per_second) and playback.minute < playback.minutes)

    def _choose(self, **cases: str) -> None:
        """Load the scene's cases, or others in their place."""
        scene = self.scene = self.scene.changed(**cases)
        known = {case.name: case for case in (self._case_in_view, *self._settings.cases)}
        chosen, workflow = [known.get(name, self._settings.base) for name in scene.case_names], self._workflow
        self.playback.set_counter(None)
        # A caption speaks of the cases that it was written for.
        is_as_saved = scene.case_names == self._scenes[self.index].case_names
        self.caption.setText(scene.caption * is_as_saved)
        self.caption.setVisible(bool(self.caption.text()))
        self.case_panels[1].setVisible(len(chosen) == 2)
        for side, case in zip(self.case_panels, chosen, strict=False):
            title = self._settings.title_of(case)
            side.await_case(case, title if scene.beside else f"{self._settings.name}: {title}")
            side.chart.layers = without_key(side.layers.chosen(scene.layers, scene.cells))
        is_known = set(scene.case_names) <= set(known)
        self._say(self._alike_text(chosen) if is_known else missing_case_text(scene, self._settings))
        self._jobs.cancel(_RESULTS_JOB, _SEEKING_JOB)
        self._jobs.start(
            _TRAFFIC_JOB,
            lambda progress: _counters(workflow, chosen, progress),
            lambda found: self._play(found, chosen),
        )

    def _seek_difference(self) -> None:
        one, other = (side.head.counter for side in self.case_panels)
        if not (self.scene.beside and one and other):
            self._say("Press S to put a second case beside this one, then D to see where they differ.")
            return
        after = self.playback.minute + _LEAD_MINUTES + 1
        self._jobs.start(
            _SEEKING_JOB, lambda _: next_divergence(one.traffic, other.traffic, after), self._show_divergence
        )

    def _show_divergence(self, divergence: Divergence | None) -> None:
        if divergence is None or divergence.minute >= self._period.minutes:
            self._say("From here on the ships sail the same tracks in both cases.")
            return
        minute, x, y = divergence
        self.view.show((x - _CLOSE_UP_NMI, y - _CLOSE_UP_NMI, x + _CLOSE_UP_NMI, y + _CLOSE_UP_NMI))
        self.playback.jump_to(minute - _LEAD_MINUTES)
        self.playback.set_playing(True)

    def _alike_text(self, cases: list[Case]) -> str:
        if len(cases) < 2 or self._workflow.replay_key(cases[0]) != self._workflow.replay_key(cases[1]):
            return ""
        return "The ships sail the same tracks in both cases. Any difference is in the yearly figures."

    def _say(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _complain(self, job: str, error: Exception) -> None:
        if job in (_TRAFFIC_JOB, _RESULTS_JOB):
            self._say(told(error))
            for side in self.case_panels:
                side.chart.message = ""
                side.outcome.clear()

    def _play(self, counters: list[Counter], cases: list[Case]) -> None:
        for side, counter in zip(self.case_panels, counters, strict=False):
            side.play(counter)
        self.playback.set_counter(counters[0])
        self._lay_out()
        workflow = self._workflow
        self._jobs.start(
            _RESULTS_JOB,
            lambda progress: [warmed_result(workflow, case, progress) for case in cases],
            self._show_results,
        )

    def _show_results(self, results: list[Result]) -> None:
        for index, (side, result) in enumerate(zip(self.case_panels, results, strict=False)):
            side.show_result(result, results[0] if index else None)

    def _show_frame(self) -> None:
        """One clock moves both cases, so they cannot drift apart."""
        playback, first = self.playback, self.case_panels[0].head
        first.minute, first.counts, first.snapshot = playback.minute, playback.counts, playback.snapshot
        if playback.counts and self.scene.beside:
            self.case_panels[1].head.move_to(playback.minute, playback.counts.since)
        for side in self.shown:
            side.chart.margins.subtitle = clock_text(self._period.local(playback.minute))
            side.chart.update()
        if not self._cells.isActive():
            self._cells.start()

    def _show_counts(self) -> None:
        colour_alike([side.layers for side in self.shown], self.scene.cells, self._period)
        for side in self.shown:
            side.show_tally()
            side.chart.update()

    def _show_status(self) -> None:
        speed = next(name for name, value in SPEEDS.items() if value == self.playback.speed)
        scene = f"Scene {self.index + 1} of {len(self._scenes)}" if self._settings.scenes else "No scenes are saved"
        self.status.setText(f"{scene}  ·  {speed if self.playback.is_playing else 'Paused'}  ·  H shows the keys")

    def _lay_out(self) -> None:
        scale = max(min(self.width() / _LAYOUT_WIDTH, self.height() / _LAYOUT_HEIGHT), 1)
        for side in self.case_panels:
            side.chart.magnification = scale
            side.tally.setFont(chart_font(round(12 * scale)))
            side.outcome.setFont(chart_font(round(13 * scale), bold=True))
        for text, pixels in ((self.caption, 20), (self.notice, 13), (self.help, 16), (self.status, 10)):
            text.setFont(chart_font(round(pixels * scale)))
        self._key.show_entries(
            key_of(self.case_panels[0].layers.chosen(self.scene.layers, "")), self.width() - 16, scale
        )
        self.black.setGeometry(self.rect())
        self.help.adjustSize()
        self.help.move(self.rect().center() - self.help.rect().center())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.playback.set_playing(False)
        self._jobs.cancel(_TRAFFIC_JOB, _RESULTS_JOB, _SEEKING_JOB)
