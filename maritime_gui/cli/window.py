"""`searoom [STUDY]`."""

import sys
from argparse import Namespace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from maritime_gui.installation.desktop import NoDisplay, require_desktop

if TYPE_CHECKING:
    from simcore.study.study import Study


def _run_in_terminal(study: "Study") -> int:
    """Print the base case, and save its map under a name that no file has."""
    from maritime_gui.cli.offscreen import start_qt
    from maritime_gui.cli.printout import printout_of
    from maritime_gui.cli.terminal import print_lines, progress_bar
    from simcore.workflow.running import workflow_for

    print("There is no display, so the study runs in the terminal. A first run compiles for a while.", file=sys.stderr)
    with progress_bar() as progress:
        result = workflow_for(study).result(study.settings.base, progress)
    printout_of(study.name, result).print()
    start_qt()
    from maritime_gui.export.pictures import Size, save_figure
    from maritime_gui.export.risk_picture import risk_picture

    names = (Path(f"{study.folder.name}-risk{f'-{number}' * (number > 1)}.png") for number in count(1))
    path = next(name for name in names if not name.exists())
    save_figure(risk_picture(result, study.settings), Size(240, dpi=200, text_scale=1), path)
    print_lines("", f"Its chart is in {path}. On a desktop, this command opens the window.")
    return 0


def main(arguments: Namespace) -> int:
    from simcore.study.study import open_study

    study = open_study(arguments.study or "salish-sea")
    if arguments.method:
        study = study.with_settings(study.settings.with_method(arguments.method))
    try:
        require_desktop()
    except NoDisplay:
        return _run_in_terminal(study)
    from maritime_gui.shell.application import show

    return show(study, welcome=arguments.study is None)
