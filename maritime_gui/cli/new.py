"""`searoom new`."""

import shlex
from argparse import Namespace

from maritime_gui.cli.terminal import print_json, print_lines, print_notes, progress_bar
from simcore.errors import InputError
from simcore.study.importing import copied_study, new_study


def main(arguments: Namespace) -> int:
    focus = None if arguments.focus is None else [name for name in arguments.focus.split(",") if name.strip()]
    if arguments.original:
        for flag in ("timezone", "dates", "bounds", "shoreline"):
            if getattr(arguments, flag):
                raise InputError(
                    f"--{flag} goes with --ais, not with --from. Leave it out, and edit the copy's study.toml."
                )
        made = copied_study(arguments.folder, arguments.original, focus)
    else:
        with progress_bar() as progress:
            made = new_study(
                arguments.folder,
                arguments.ais,
                timezone=arguments.timezone,
                focus=focus,
                dates=arguments.dates,
                bounds=arguments.bounds and tuple(arguments.bounds),
                shoreline=arguments.shoreline,
                progress=progress,
            )
    summary = made.summary
    if arguments.json:
        print_json(summary)
        return 0
    if summary["rows_read"]:
        print_lines(f"Read {summary['rows_read']:,} rows and kept {summary['rows_kept']:,}.")
    for reason, count in summary["dropped"].items():
        first = summary["first_dropped_at"].get(reason)
        print_lines(f"  dropped {count:,}: {reason}" + (f" (first at {first})" if first else ""))
    print_lines(
        f"{summary['vessels']:,} vessels made {summary['transits']:,} transits from {summary['start']} to "
        f"{summary['end']}.",
        f"Focus vessels: {', '.join(summary['focus'])}.",
    )
    print_notes(summary["notes"])
    folder = shlex.quote(arguments.folder)
    print_lines(f"Watch it with 'searoom {folder}', or count it with 'searoom run {folder}'.")
    return 0
