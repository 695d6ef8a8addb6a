"""`searoom hindcast`."""

from argparse import Namespace

from maritime_gui.cli.new import columns_of
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import hindcast as text
from simcore.analysis.hindcast import hindcast
from simcore.importing.api import added_files
from simcore.readers.accidents import read_accidents
from simcore.readers.account import accounting


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    files = added_files({"accidents": arguments.accidents}, columns_of(arguments.column or []), arguments.dates)
    with accounting() as account:
        accidents = [accident for file in files for accident in read_accidents(file)] if files else None
    with progress_bar() as progress:
        found = hindcast(workflow, accidents, progress)
    fault, notes = found.result.chart_fault, [*text.hindcast_notes(found), *account.notes(), *found.result.caveats]
    if arguments.json:
        print_json({**found.summary(), "chart_fault": fault, "notes": notes})
        return 0
    print_fault(fault)
    print_lines(*(text.score_sentence(kind, score) for kind, score in found.scores.items()), "")
    print_table(text.hindcast_table(found))
    print_notes(notes, told=fault)
    return 0
