"""`searoom chart`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes
from simcore.errors import InputError
from simcore.importing.recutting import with_chart_cut_again
from simcore.study.study import open_study, save_study
from simcore.workflow.running import workflow_for


def main(arguments: Namespace) -> int:
    study = open_study(arguments.study)
    if study.is_bundled:
        raise InputError(f"'{study.name}' is bundled, and so read-only. Copy it with 'searoom new DIR --from'.")
    # The new files go straight into the folder, and the old ones stay there: a command has no undo.
    workflow = workflow_for(replace(study, drafts=study.folder))
    settings = with_chart_cut_again(workflow, [Path(name) for name in arguments.shoreline or ()])
    fault = workflow_for(save_study(study.with_settings(settings))).chart_check().fault
    notes = [note for note in settings.notes[:-1] if note not in study.settings.notes] + [settings.notes[-1]]
    if arguments.json:
        print_json({"chart_fault": fault or None, "notes": [*filter(None, [fault]), *notes]})
        return 0
    print_fault(fault)
    print_notes(notes)
    if earlier := [name for name in study.settings.data_files if name not in settings.data_files]:
        print_lines(f"The study is saved. Its earlier files stay in its folder: {', '.join(earlier)}.")
    return 0
