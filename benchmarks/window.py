"""The window's speed on the bundled year: `python benchmarks/window.py [TRIAL...]`.

It needs a display of at least 1920 x 1080, such as `xvfb-run -s "-screen 0 1920x1200x24"` gives.
"""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

# In this order, so that the first launch finds the cache empty and the others find it filled.
REPEATS = {"first_launch": 1, "launch": 3, "animation": 1, "toggles": 1, "stalls": 1, "hour": 1}
SIZE = (1920, 1080)
ANIMATION_S = 5
DRAWN_YEARS = 1
HOUR_FRAMES = int(os.environ.get("SEAROOM_HOUR_FRAMES", "7200"))


def resident_mb():
    """Now on Linux; elsewhere, at the peak."""
    statm = Path("/proc/self/statm")
    return int(statm.read_text().split()[1]) * resource.getpagesize() / 1e6 if statm.exists() else 1000 * peak_gb()


def peak_gb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


class Trial:
    """The window as `searoom salish-sea` opens it, with a timer that notes how long the event loop was kept waiting."""

    def __init__(self, size=SIZE):
        from maritime_gui.installation.desktop import require_desktop
        from maritime_gui.shell.application import open_window
        from simcore.study.study import open_study

        require_desktop()
        self.window = open_window(open_study("salish-sea"))
        from PySide6.QtCore import Qt, QTimer
        from PySide6.QtWidgets import QApplication

        if size:
            self.window.resize(*size)
        self.application, self.workspace = QApplication.instance(), self.window.workspace
        self.analysis, self.playback = self.workspace.analysis, self.window.playback
        self.chart = self.workspace.watch.chart
        self.window.show_fault = lambda error: os._exit(print(repr(error), file=sys.stderr) or 1)
        self._beat, self._longest, self.openings = None, (0, 0), {}
        self.heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self.heart.timeout.connect(self._note_beat)
        self.heart.start()

    def _note_beat(self):
        last, self._beat = self._beat, (time.perf_counter(), time.thread_time())
        if last:
            self._longest = tuple(max(most, b - a) for most, a, b in zip(self._longest, last, self._beat, strict=True))

    def until(self, is_done):
        from PySide6.QtCore import QEventLoop, QTimer

        loop, check = QEventLoop(), QTimer(interval=2)
        check.timeout.connect(lambda: is_done() and loop.quit())
        check.start()
        loop.exec()
        check.stop()

    def wait(self, seconds):
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def settle(self):
        """Until no job runs, and the page has been drawn."""
        while True:
            self.until(lambda: not self.workspace.jobs.running)
            self.wait(0.1)
            if not self.workspace.jobs.running:
                return self

    def ready(self):
        """As the window is a few seconds after its launch, with the other pages' code loaded."""
        from maritime_gui.shell.preloading import MODULES

        self.settle().until(lambda: MODULES[-1] in sys.modules)
        return self

    def stall(self, name):
        """Since the last was taken. The window's own CPU time leaves out its waits for a core or the interpreter."""
        self._note_beat()
        (wall, cpu), self._longest = self._longest, (0, 0)
        return {f"longest stall: {name}, ms": 1000 * wall, f"longest stall: {name}, CPU ms": 1000 * cpu}

    def show(self, *path):
        """A page, by the titles of its tabs."""
        from PySide6.QtWidgets import QTabWidget

        page = self.workspace.pages
        for title in path:
            tabs = page if isinstance(page, QTabWidget) else page.findChild(QTabWidget)
            with self.opening(title):
                tabs.setCurrentIndex([tabs.tabText(index) for index in range(tabs.count())].index(title))
            page = tabs.currentWidget()
        return page

    @contextmanager
    def opening(self, title):
        """The user's own click, until what it opens is drawn. That is timed apart from the background's stalls."""
        self._note_beat()
        longest, start = self._longest, time.perf_counter()
        yield
        for _ in range(2):
            self.application.processEvents()
        self.openings[title] = max(self.openings.get(title, 0), time.perf_counter() - start)
        self._longest, self._beat = longest, (time.perf_counter(), time.thread_time())

    def all_layers(self):
        for check in self.workspace.watch.layer_list.checks.values():
            check.setChecked(True)

    def frame_rate(self, name, each_frame=lambda: None):
        minutes = set()

        class NoteFrames:
            def paint(_, painter, frame):
                minutes.add(self.playback.minute)

        self.wait(0.3)
        self.heart.stop()
        self.chart.layers.append(NoteFrames())
        self.playback.moved.connect(each_frame)
        start, cpu = time.perf_counter(), time.thread_time()
        self.wait(ANIMATION_S)
        seconds, cpu = time.perf_counter() - start, time.thread_time() - cpu
        self.playback.moved.disconnect(each_frame)
        self.chart.layers.pop()
        return {
            f"animation: {name}, frames a second": len(minutes) / seconds,
            f"animation: {name}, CPU ms a frame": 1000 * cpu / len(minutes),
        }


def launch(name="launch"):
    """From just before the process was started, until the chart has been drawn with land, and then with ships."""
    began, trial, seen = float(os.environ["SEAROOM_BEGAN"]), Trial(size=None), {}
    paint = type(trial.chart)._draw

    def draw(chart, painter, frame):
        paint(chart, painter, frame)
        for what, is_there in (("window", True), ("chart", chart.geography), ("motion", trial.playback.snapshot)):
            if is_there:
                seen.setdefault(f"{name}: {what}, s", time.time() - began)

    type(trial.chart)._draw = draw
    trial.until(lambda: len(seen) == 3)
    cpu = {f"{name}: CPU s of all threads": time.process_time()}
    return seen | cpu | trial.stall(name) | trial.ready().stall(f"the seconds after a {name}")


def first_launch():
    return launch("first launch")


def animation():
    from simcore.study.case_edits import with_new_measure
    from simcore.study.settings import Case
    from simcore.traffic.measures import ScaleTraffic
    from simcore.traffic.transits import Fleet

    trial = Trial().ready()
    playback, chart, document = trial.playback, trial.chart, trial.workspace.document
    step = [8]

    def pan():
        """To and fro, at 8 pixels a frame."""
        frame = chart.frame
        if abs(offset := (frame.x - middle) * frame.pixels_per_nmi) > 400:
            step[0] = -8 if offset > 0 else 8
        chart.view.centre_on(frame.x + step[0] / frame.pixels_per_nmi, frame.y)

    figures = trial.frame_rate("as it opens")
    trial.all_layers()
    figures |= trial.frame_rate("all layers")
    playback.set_speed(1440)
    figures |= trial.frame_rate("all layers, a day a second")
    playback.set_speed(5)
    middle = chart.frame.x
    figures |= trial.frame_rate("all layers, panning", pan)
    chart.view.show((-5, -5, 35, 30))
    middle = chart.frame.x
    figures |= trial.frame_rate("all layers, panning close up", pan)

    # Four days of all the traffic, under no rule, multiplied until 2,000 vessels are under way at once.
    chart.view.show(chart.view.home)
    middle = chart.frame.x
    document.apply("Shorten", (document.settings.changed_at("period.days", 4), Case(name="crowd", measures=())))
    trial.settle()
    playback.jump_to(noon := 2.5 * 1440)
    while (present := len(playback.snapshot.states)) < 2000:
        more = ScaleTraffic(name=f"From {present}", vessels=Fleet(), factor=min(2050 / present, 20))
        document.apply("Crowd", with_new_measure(document.settings, document.case, more))
        trial.settle()
        playback.jump_to(noon)
    figures |= trial.frame_rate("all layers, 2,000 vessels")
    playback.jump_to(noon)
    figures |= trial.frame_rate("all layers, 2,000 vessels, panning", pan)
    return figures | {"animation: vessels in the crowd": len(playback.snapshot.states)}


def toggles():
    from maritime_gui.shell.interventions_menu import toggle

    trial, figures = Trial().ready(), {}
    trial.analysis.run()
    page, stages = trial.show("Results", "Summary"), trial.workspace.document.workflow.cache._values
    trial.settle()
    as_run = {stage: set(values) for stage, values in stages.items()}
    for measure in ("Escorts", "Double hulls", "Escorts for ATBs and barges", "Rescue tug at the best station"):
        runs = []
        for _ in range(3):
            start, cpu, own = time.perf_counter(), time.process_time(), time.thread_time()
            toggle(trial.workspace, measure)
            trial.until(lambda: page.is_current)
            page.repaint()
            runs.append((time.perf_counter() - start, time.process_time() - cpu, time.thread_time() - own))
            trial.settle()
            toggle(trial.workspace, measure)
            trial.settle()
            # As if it had never been unticked.
            for stage, values in stages.items():
                for key in set(values) - as_run.get(stage, set()):
                    del values[key]
        units = ("s", "CPU s of all threads", "CPU s of the window")
        for unit, times in zip(units, zip(*runs, strict=True), strict=True):
            figures[f"toggle {measure.lower()}, until the map is redrawn, {unit}"] = statistics.median(times)
    return figures


def _analyses(trial):
    """Each step names what was just done."""
    from maritime_gui.shell.interventions_menu import toggle

    workspace = trial.workspace
    trial.analysis.run()
    yield "the run, while watching"
    for title in ("Summary", "Outflow", "Map", "Zones and vessels", "Cases"):
        trial.show("Results", title)
        yield f"results, {title.lower()}"
    page = trial.show("Results", "Tornado")
    trial.settle()
    page.kind.setCurrentIndex(1)
    yield "tornadoes"
    page.kind.setCurrentIndex(2)
    page.start_button.click()
    yield "the sensitivity"
    page.kind.setCurrentIndex(0)
    trial.show("Results", "Spill sizes")
    yield "spill sizes"
    for title in ("Second opinion", "Both methods"):
        trial.show("Results", title).start_button.click()
        yield title.lower()
    for title in ("Outflow", "Map", "Zones and vessels", "Cases", "Spill sizes"):
        trial.show("Results", title)
        for _ in range(2):
            toggle(workspace, "Escorts")
            trial.settle()
    yield "a new result on each page"
    for title in ("Traffic", "Parameters", "Calibration", "Occurrences"):
        trial.show(title)
        yield title.lower()
    for title in ("Probabilities", "Contours", "Chains", "Stability", "Sensitivity"):
        trial.show("Occurrences", title)
        trial.settle()
    yield "occurrences' other views"
    trial.show("Uncertainty").start()
    yield "uncertainty"
    trial.show("Measures", "Rescue tug").start_button.click()
    trial.settle()
    workspace.measures.tug.propose(2)
    yield "tugs"
    trial.show("Measures", "Portfolios")
    workspace.measures.portfolios.start_button.click()
    yield "portfolios"


def _experts(trial, folder):
    from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK

    page = trial.show("Experts")
    yield "experts"
    page.box.load([EXAMPLE_WORKBOOK])
    trial.settle()
    for title in ("Each expert", "Correlation", "Calculator", "Questionnaire"):
        trial.show("Experts", title)
        trial.settle()
    yield "loading answers, and their views"
    page.questionnaire.design()
    yield "designing a questionnaire"
    pairs = (f"{e},Item {a},Item {b},left\n" for e in "ABC" for a in range(13) for b in range(a))
    (folder / "pairs.csv").write_text("expert,left,right,worse\n" + "".join(pairs))
    trial.show("Experts", "Scales").load([folder / "pairs.csv"])
    yield "a scale of 13 items"


def _files(trial, folder):
    from importing import write_day

    from maritime_gui.shell import export_commands as commands
    from maritime_gui.shell.export_task import Task

    def export(command, name):
        commands.ask_path = lambda *_: folder / name
        command(trial.workspace)
        task = trial.workspace.findChildren(Task)[-1]
        trial.until(lambda: task.has_ended)
        assert (folder / name).exists(), task.message.text()
        task.reject()

    def accept(dialog):
        dialog.hours.setValue(0.5)
        return True

    trial.show("Watch")
    commands.ask_options, commands.VideoDialog.exec = lambda *_: commands.Form(), accept
    yield ""
    for command, name in (
        (commands.export_video, "video.mp4"),
        (commands.export_report, "report.docx"),
        (commands.export_report, "report.pdf"),
        (commands.export_report, "slides.pptx"),
    ):
        export(command, name)
        yield name
    write_day(folder / "ais.csv.zst", 0)
    yield ""
    with trial.opening("New study"):
        wizard = trial.window.new_study([folder / "ais.csv.zst"])
    trial.until(lambda: not wizard.jobs.running)
    wizard.files.timezone.setCurrentText("America/Los_Angeles")
    for _ in range(2):
        wizard.folder.setText(str(folder / "study"))
        wizard.next.click()
        trial.until(lambda: not wizard.jobs.running)
        assert not wizard.problem.isVisible(), wizard.problem.text()
        to_xy = wizard.area.chart.geography.projection.to_xy
        wizard.area.boxes[:] = [(*to_xy(-124.9, 48.1), *to_xy(-122.8, 48.6))]
    yield "importing 8 million rows"


def stalls():
    """While each kind of work runs, and while its result is shown."""
    trial, figures = Trial().ready(), {}
    trial.workspace.document.change("Fewer draws", uncertainty={"draws": 200, "replications": DRAWN_YEARS})
    trial.stall("")
    with tempfile.TemporaryDirectory() as folder:
        for steps in (_analyses(trial), _experts(trial, Path(folder)), _files(trial, Path(folder))):
            for name in steps:
                stall = trial.settle().stall(name)
                figures |= stall if name else {}
                if name == "slides.pptx":
                    figures["memory after every page and export, GB"] = resident_mb() / 1000
                    figures["peak memory until then, GB"] = peak_gb()
    figures["opening a page for the first time: the median, ms"] = 1000 * statistics.median(trial.openings.values())
    figures["opening a page for the first time: the slowest, ms"] = 1000 * max(trial.openings.values())
    return figures | {"peak memory after everything, GB": peak_gb()}


def hour():
    """The 300 hours of traffic that an hour shows at the usual speed, in `HOUR_FRAMES` frames.

    A real hour has 216,000: set SEAROOM_HOUR_FRAMES to that to draw them all.
    """
    trial = Trial().ready()
    trial.all_layers()
    trial.playback.set_playing(False)
    trial.workspace.watch.select(int(trial.playback.snapshot.states["transit"][0]))
    sizes = []

    def draw_next():
        trial.playback.advance(5 * 3600 / HOUR_FRAMES)
        trial.chart.repaint()
        sizes.append(resident_mb())
        return len(sizes) >= HOUR_FRAMES

    trial.until(draw_next)
    tenth = HOUR_FRAMES // 10
    return {
        "an hour of animation: frames drawn": len(sizes),
        "an hour of animation: memory in its second tenth, MB": statistics.median(sizes[tenth : 2 * tenth]),
        "an hour of animation: memory in its last tenth, MB": statistics.median(sizes[-tenth:]),
    }


def _measured(trial, folder):
    """In a process of its own. Python keeps its bytecode, as it does for an installed program."""
    environment = {**os.environ, "SEAROOM_CACHE": str(folder / "cache"), "SEAROOM_STATE": tempfile.mkdtemp(dir=folder)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    if trial == "help":
        start = time.perf_counter()
        subprocess.check_output([sys.executable, "-m", "maritime_gui", "--help"], env=environment)
        return {"searoom --help, s": time.perf_counter() - start}
    # Or a trial would read what an earlier one counted, in place of the work that it is to time.
    for stage_folder in ("replays", "replications"):
        shutil.rmtree(folder / "cache" / stage_folder, ignore_errors=True)
    environment["SEAROOM_BEGAN"] = str(time.time())
    return json.loads(subprocess.check_output([sys.executable, __file__, "--trial", trial], env=environment))


def figures(trials=("help", *REPEATS)):
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        packages = [Path(__file__).parents[1] / name for name in ("simcore", "maritime_gui")]
        subprocess.check_call([sys.executable, "-m", "compileall", "-q", *packages], env=environment)
        if "first_launch" not in trials:
            _measured("launch", Path(folder))
        for trial in trials:
            runs = [_measured(trial, Path(folder)) for _ in range(REPEATS.get(trial, 5))]
            found |= {label: statistics.median(run[label] for run in runs) for label in runs[0]}
    return found


if __name__ == "__main__":
    if sys.argv[1:2] == ["--trial"]:
        print(json.dumps(globals()[sys.argv[2]]()), flush=True)
        os._exit(0)
    for label, number in (figures(sys.argv[1:]) if sys.argv[1:] else figures()).items():
        print(f"{label:76} {number:9.2f}")
