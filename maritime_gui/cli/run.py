"""`searoom run`."""

from argparse import Namespace
from functools import cache
from pathlib import Path

from maritime_gui.cli.printout import stored_printout
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, progress_bar
from simcore.analysis.gis import MAP_SUFFIXES, write_map
from simcore.saving import require_writable


def main(arguments: Namespace) -> int:
    if arguments.grid:
        require_writable(Path(arguments.grid), MAP_SUFFIXES)
    workflow = workflow_of(arguments)
    case, settings = workflow.study.case(arguments.case), workflow.study.settings
    with progress_bar() as progress:
        result = cache(lambda: workflow.result(case, progress))
        printout = stored_printout(workflow, case, result)
        if arguments.grid:
            about = " ".join([f"{settings.name}: {settings.title_of(case)}.", *settings.credits])
            write_map(result(), Path(arguments.grid), about)
    if arguments.json:
        print_json(printout.summary)
    else:
        printout.print()
    return 0
