"""Takes the manual's pictures from the real window: `python docs/pictures.py`. It needs no display."""

import os
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.path.insert(0, str(Path(__file__).parents[1] / "benchmarks"))

from PIL import Image
from PySide6.QtCore import QEvent
from recorded_year import write_days

from maritime_gui.cli import main as searoom
from maritime_gui.shell.application import create_application
from maritime_gui.shell.interventions_menu import add_measure, toggle
from maritime_gui.shell.window import Window
from simcore import open_study
from simcore.folders import ASSETS
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK
from simcore.traffic.measures import SpeedLimit

FOLDER = Path(__file__).with_name("pictures")


def settle(jobs):
    quiet_since = time.monotonic()
    while time.monotonic() - quiet_since < 0.5:
        application.processEvents()
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        quiet_since = time.monotonic() if jobs.running else quiet_since
        time.sleep(0.01)


def take(widget, name):
    settle(widget.workspace.jobs if isinstance(widget, Window) else widget.jobs)
    widget.grab().save(str(path := FOLDER / f"{name}.png"))
    Image.open(path).convert("RGB").quantize(200, dither=Image.Dither.NONE).save(path, optimize=True)


def opened(name):
    window = Window(open_study(name))
    window.resize(1280, 720)
    window.show()
    window.playback.set_playing(False)
    settle(window.workspace.jobs)
    return window


def for_the_chair():
    window = opened("salish-sea")
    workspace, results = window.workspace, window.workspace.results
    workspace.run()
    take(window, "chair-summary")
    workspace.pages.setCurrentWidget(workspace.watch)
    minute, transit = workspace.analysis.result.value.hot_spots[0].worst
    workspace.watch.show_moment(minute - 10, transit)
    take(window, "chair-watch")
    toggle(workspace, "Escorts from the sea")
    workspace.run()
    settle(workspace.jobs)
    results.summary.sure_button.click()
    take(window, "chair-measure")
    for page, name in ((results.spills, "spills"), (results.second_opinion, "opinion")):
        results.setCurrentWidget(page)
        take(window, f"chair-{name}")


def for_the_analyst(scratch):
    write_days(scratch / "generated-ais", 7)
    window = opened("washington-ferries")
    wizard = window.new_study([scratch / "generated-ais", ASSETS / "studies" / "salish-sea" / "depths.tif"])
    take(wizard, "analyst-files")
    wizard.next.click()
    settle(wizard.jobs)
    wizard.folder.setText("Generated port")
    take(wizard, "analyst-area")
    wizard.folder.setText(str(scratch / "Generated port"))
    wizard.next.click()
    settle(wizard.jobs)
    wizard.next.click()
    workspace = window.workspace
    window.playback.set_playing(False)
    for name in ("traffic", "calibration"):
        workspace.pages.setCurrentWidget(getattr(workspace, name))
        take(window, f"analyst-{name}")
    window.playback.jump_to(3 * 1440)
    add_measure(workspace, SpeedLimit)
    take(window, "analyst-measure")
    workspace.watch.form.apply()
    workspace.run()
    take(window, "analyst-answer")


def for_the_facilitator():
    window = opened("salish-sea")
    window.workspace.pages.setCurrentWidget(page := window.workspace.experts)
    page.tabs.setCurrentWidget(page.questionnaire)
    settle(window.workspace.jobs)
    page.questionnaire.design()
    take(window, "experts-questionnaire")
    page.box.load([EXAMPLE_WORKBOOK])
    for view, name in ((page.coefficients, "coefficients"), (page.each_expert, "each")):
        page.tabs.setCurrentWidget(view)
        take(window, f"experts-{name}")
    page.box.use_button.click()
    take(window, "experts-after")


def for_the_readme(scratch):
    flags = ["--hours", "0.75", "--speed", "10", "--view", "-123.35", "48.3", "-122.3", "48.75"]
    searoom(["snapshot", "salish-sea", "--out", str(video := scratch / "traffic.gif"), *flags])
    with Image.open(video) as moving:
        frames = [
            moving.seek(n) or moving.convert("RGB").resize((880, 495), Image.Resampling.LANCZOS)
            for n in range(moving.n_frames)
        ]
    first = frames[0].quantize(96, dither=Image.Dither.NONE)
    rest = [frame.quantize(palette=first, dither=Image.Dither.NONE) for frame in frames[1:]]
    first.save(FOLDER / "traffic.gif", save_all=True, append_images=rest, duration=100, loop=0, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SEAROOM_STATE"] = folder
        FOLDER.mkdir(exist_ok=True)
        application = create_application()
        for_the_readme(Path(folder))
        for_the_chair()
        for_the_analyst(Path(folder))
        for_the_facilitator()
