"""`searoom scale`."""

from argparse import Namespace
from pathlib import Path

from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table
from maritime_gui.text.expert_tables import scale_tables
from simcore.errors import InputError
from simcore.experts.scaling import fit_scale
from simcore.importing.attribute_sets import SCALE_TITLES, scale_levels, with_scale
from simcore.readers.account import accounting
from simcore.readers.account_text import account_lines
from simcore.readers.comparisons import read_comparisons
from simcore.study.study import save_study
from simcore.workflow.running import workflow_for


def main(arguments: Namespace) -> int:
    if (arguments.use or arguments.attribute) and not (arguments.use and arguments.attribute in SCALE_TITLES):
        raise InputError(f"--use goes with --attribute, which is one of {', '.join(SCALE_TITLES)}.")
    workflow, level = workflow_for(arguments.use) if arguments.use else None, arguments.level / 100
    levels = list(scale_levels(workflow, arguments.attribute)) if workflow else []
    with accounting() as account:
        comparisons = read_comparisons(list(map(Path, arguments.answers)), levels)
    try:
        scale = fit_scale(comparisons, level)
        settings = with_scale(workflow, arguments.attribute, scale) if workflow else None
    except InputError as error:
        raise InputError(f"{', '.join(arguments.answers)}: {error}") from None
    notes = [*account.notes(), *scale.notes]
    if workflow and settings:
        save_study(workflow.study.with_settings(settings))
        notes.append(f"'{settings.name}' now uses this scale for {arguments.attribute}.")
    if arguments.json:
        ends = zip(scale.items, scale.low, scale.high, strict=True)
        print_json(
            {
                "scores": dict(zip(scale.items, scale.scores, strict=True)),
                "intervals": {item: {"low": low, "high": high} for item, low, high in ends},
                "level": level,
                "experts": {
                    name: {"triads": each.triads, "kept": each.is_kept, "p": each.p_value if each.is_testable else None}
                    for name, each in scale.experts.items()
                },
                "inputs": account.as_json(),
                "notes": notes,
            }
        )
        return 0
    print_lines(*account_lines(account.as_json()), "")
    for table in scale_tables(scale, level):
        print_table(table)
    print_notes(notes)
    return 0
