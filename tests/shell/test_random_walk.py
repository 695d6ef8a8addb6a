"""SEAROOM_WALK=STEPS,SEED makes the walk longer, or another."""

import os
import shutil

import pytest
from builders import write_ais
from frozen import frozen_study
from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog
from walker import Walker

from maritime_gui.installation.error_log import log_path
from simcore import InputError, open_study, save_study
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK
from simcore.importing.occurrences import EXAMPLE_FILE
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

STEPS, SEED = map(int, os.environ.get("SEAROOM_WALK", "60,1").split(","))


def answer_file_dialogs(monkeypatch, random, folder, studies):
    """With files of every kind, right or wrong for the question."""
    files = ["", EXAMPLE_WORKBOOK, EXAMPLE_FILE, write_ais(folder / "ais.csv"), studies[0] / "study.toml"]
    answers = {
        "getSaveFileName": lambda *_: (str(folder / f"saved {random.randrange(30)}") * (random.random() < 0.9), ""),
        "getOpenFileName": lambda *_: (str(random.choice(files)), ""),
        "getOpenFileNames": lambda *_: ([str(name) for name in random.choices(files) if name], ""),
        "getExistingDirectory": lambda *_: str(random.choice(["", studies[0].parent, *studies])),
    }
    for name, answer in answers.items():
        monkeypatch.setattr(QFileDialog, name, answer)
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(folder))
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("kind", ["oil", "ferry"])
def test_a_random_walk(real_fault_dialogs, open_window, kind, tmp_path, monkeypatch, qtbot, settle):
    # The bundled studies are too large to be opened at random.
    monkeypatch.setattr("maritime_gui.shell.welcome.bundled_titles", dict)
    folder = frozen_study(kind, tmp_path / "study")
    window = open_window(folder)

    def check():
        document, result = window.workspace.document, window.workspace.analysis.result.value
        assert result is None or result.name == document.case.name, "a stale result"
        if log_path().exists():
            walker.stop()

    walker = Walker(window, f"{kind} {SEED}", check)
    answer_file_dialogs(monkeypatch, walker.random, tmp_path, [folder, shutil.copytree(folder, tmp_path / "other")])
    with window.catching_faults():
        walker.walk(STEPS)
    print(f"{len(walker.trail)} steps, {len(set(walker.trail))} distinct. The last:", *walker.trail[-25:], sep="\n  ")
    assert not log_path().exists(), log_path().read_text()

    document, analysis = window.workspace.document, window.workspace.analysis
    window.workspace.pages.setCurrentIndex(0)
    analysis.cancel()
    analysis.run()
    qtbot.waitUntil(lambda: not analysis.result.is_running, timeout=120_000)
    reopened = open_study(save_study(document.study, tmp_path / "the end").folder)
    assert reopened.settings == document.settings
    try:
        assert analysis.result.value is None or (
            Workflow(reopened, StageCache()).result(document.case).summary() == analysis.result.value.summary()
        )
    except InputError as error:
        pytest.fail(f"the window shows a result that the saved study refuses: {error}")
    assert analysis.result.value or analysis.result.problem
