"""Uses the Searoom that is installed in this Python, from outside the checkout: doctor, each study, the window."""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import distribution
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PATIENCE_S = 300


def searoom(*words: str) -> dict:
    command = [Path(sysconfig.get_path("scripts")) / "searoom", *words, "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=PATIENCE_S, check=False)
    assert done.returncode == 0, f"searoom {' '.join(words)}: {done.stdout}"
    return json.loads(done.stdout)


def check_files() -> None:
    from simcore.folders import ASSETS, DOCS

    assert ASSETS.is_relative_to(sys.prefix), f"{ASSETS} is not installed"
    tops = {file.parts[0] for file in distribution("searoom").files if not file.parts[0].endswith(".dist-info")}
    assert tops == {"..", "simcore", "maritime_gui"}, tops
    for source, installed in ((CHECKOUT / "assets", ASSETS), (CHECKOUT / "docs", DOCS)):
        files = [file.relative_to(source) for file in source.rglob("*.*") if file.suffix != ".pyc"]
        missing = [file for file in files if not (installed / file).exists()]
        assert not missing, f"the wheel lacks {missing}"


def check_commands() -> None:
    assert searoom("doctor")["ok"]
    for study in sorted(folder.name for folder in (CHECKOUT / "assets" / "studies").iterdir()):
        result = searoom("run", study, "--days", "2")
        assert result["focus_minutes"] > 0 and result["total_accidents_per_year"] > 0, result
        print(f"{study}: {result['vessel_minutes']:,} vessel-minutes")


def check_window() -> None:
    """Starts it as its icon does, and closes it once it shows vessels."""
    from PySide6.QtCore import QTimer

    from maritime_gui.shell.application import create_application
    from maritime_gui.shell.window import Window

    application, vessels = create_application(), []

    def look() -> None:
        for window in application.topLevelWidgets():
            if isinstance(window, Window) and window.isVisible() and window.playback.snapshot is not None:
                vessels.append(len(window.playback.snapshot.states))
                window.close()

    QTimer(application, interval=200, timeout=look).start()
    QTimer.singleShot(1000 * PATIENCE_S, lambda: application.exit(1))
    (start,) = distribution("searoom").entry_points.select(group="gui_scripts")
    assert start.load()() == 0 and vessels[0] > 0 and not application.windowIcon().isNull()
    print(f"The window shows {vessels[0]} vessels")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as elsewhere:
        os.chdir(elsewhere)
        os.environ["SEAROOM_STATE"] = elsewhere
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        check_files()
        check_commands()
        check_window()
        os.chdir(CHECKOUT)
