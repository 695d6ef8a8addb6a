"""Searoom's speed on the bundled year: `python benchmarks/run.py`. The window needs a display, such as Xvfb's."""

import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3


def year():
    from simcore.study.running import workflow_for

    # Load the compiled kernels.
    warm_up = workflow_for("salish-sea", days=2, cache=False)
    warm_up.result(warm_up.study.settings.base)
    del warm_up
    began = time.perf_counter()
    workflow = workflow_for("salish-sea", cache=False)
    base, figures = workflow.study.settings.base, {}
    for name, stage in (
        ("chart, traffic and rules", workflow.counter),
        ("replay and count", workflow.replay),
        ("calibrate and score", workflow.result),
    ):
        start = time.perf_counter()
        stage(base)
        figures[f"year: {name}, s"] = time.perf_counter() - start
    figures["year: in all, s"] = time.perf_counter() - began
    figures["year: peak memory, GB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    return figures


class Trial:
    """The real window, with a timer that notes how long the event loop was ever kept waiting."""

    def __init__(self):
        self.began = time.perf_counter()
        from PySide6.QtCore import QTimer

        from maritime_gui.application import create_application
        from maritime_gui.window import Window
        from simcore import open_study

        self.application = create_application()
        self.window = Window(open_study("salish-sea"))
        self.window.resize(1500, 950)
        self.window.show()
        self.workspace, self.beats = self.window.workspace, []
        self.heart = QTimer(interval=5)
        self.heart.timeout.connect(lambda: self.beats.append(time.perf_counter()))
        self.heart.start()

    def until(self, is_done):
        from PySide6.QtCore import QEventLoop

        while not is_done():
            self.application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        return time.perf_counter()

    def settle(self):
        return self.until(lambda: not self.workspace.jobs.running)

    def longest_stall_ms(self):
        beats, self.beats[:] = list(self.beats), []
        return 1000 * max(beats[i + 1] - beats[i] for i in range(len(beats) - 1))

    def frames_a_second(self, each_frame=lambda: None):
        frames, chart = [], self.workspace.watch.chart

        class CountFrames:
            def paint(self, painter, frame):
                frames.append(1)

        chart.layers.append(CountFrames())
        self.window.playback.moved.connect(each_frame)
        start = time.perf_counter()
        end = self.until(lambda: time.perf_counter() > start + 5)
        self.window.playback.moved.disconnect(each_frame)
        chart.layers.pop()
        return len(frames) / (end - start)


def launch(trial, label):
    chart = trial.until(lambda: trial.workspace.watch.chart.geography) - trial.began
    moving = trial.until(lambda: trial.window.playback.snapshot) - trial.began
    return {
        f"{label}: chart, s": chart,
        f"{label}: motion, s": moving,
        f"{label}: longest stall, ms": trial.longest_stall_ms(),
    }


def first_launch():
    return launch(Trial(), "first launch, compiling")


def window():
    from maritime_gui.interventions_menu import toggle

    trial = Trial()
    figures, workspace, playback = launch(trial, "launch"), trial.workspace, trial.window.playback
    chart = workspace.watch.chart
    for check in workspace.watch.layer_list.checks.values():
        check.setChecked(True)
    figures["all layers, frames a second"] = trial.frames_a_second()
    playback.set_speed(1440)
    figures["the same at a day a second"] = trial.frames_a_second()
    playback.set_speed(5)
    chart.view.show((-5, -5, 35, 30))
    figures["the same close up and panning"] = trial.frames_a_second(
        lambda: chart.view.centre_on(chart.frame.x + 0.1, chart.frame.y)
    )
    trial.longest_stall_ms()
    workspace.analysis.run()
    trial.settle()
    figures["running the year while watching: longest stall, ms"] = trial.longest_stall_ms()
    workspace.pages.setCurrentWidget(workspace.results)
    for page, name in ((workspace.results.outflow, "tables"), (workspace.results.profile, "map")):
        workspace.results.setCurrentWidget(page)
        for measure in ("Escorts", "Double hulls"):
            trial.settle()
            # As if never computed before.
            for stage in ("frequency", "spill"):
                while len(workspace.document.workflow.memory._values[stage]) > 1:
                    workspace.document.workflow.memory._values[stage].popitem(last=False)
            start = time.perf_counter()
            toggle(workspace, measure)
            trial.until(lambda page=page: page.is_current)
            page.repaint()
            figures[
                f"untick {measure}, until the {name} redrawn, s".replace("tables", "tables are").replace(
                    "map", "map is"
                )
            ] = time.perf_counter() - start
            trial.settle()
            toggle(workspace, measure)
    trial.settle()
    return figures


def measured(name, cache):
    """In a process of its own, so that launches and peak memory are honest."""
    for replay in (cache / "replays").glob("*"):
        replay.unlink()
    environment = {**os.environ, "SEAROOM_CACHE": str(cache)}
    return json.loads(subprocess.check_output([sys.executable, __file__, name], env=environment))


def main():
    if len(sys.argv) > 1:
        print(json.dumps(globals()[sys.argv[1]]()), flush=True)
        os._exit(0)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        for name, repeats in (("first_launch", 1), ("year", REPEATS), ("window", REPEATS)):
            runs = [measured(name, Path(folder)) for _ in range(repeats)]
            for figure in runs[0]:
                print(f"{figure:56} {statistics.median(run[figure] for run in runs):8.2f}", flush=True)


if __name__ == "__main__":
    main()
