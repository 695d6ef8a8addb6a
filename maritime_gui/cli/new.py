"""`searoom new`."""

import shlex
from argparse import Namespace

from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, progress_bar
from maritime_gui.text.formatting import import_report
from simcore.errors import InputError
from simcore.importing.additions import ADDITIONS
from simcore.importing.api import added_files, copied_study, new_study
from simcore.memory import reuse_large_blocks


def _mapping(pairs: list[str], flag: str, example: str) -> dict[str, str]:
    if unpaired := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"{flag} {unpaired[0]}: write it as {example}.")
    return {name.strip(): header for name, _, header in (pair.partition("=") for pair in pairs)}


def columns_of(pairs: list[str]) -> dict[str, str]:
    return _mapping(pairs, "--column", "NAME=HEADER, such as id=Ship")


def main(arguments: Namespace) -> int:
    reuse_large_blocks()
    own = ("version", "command", "folder", "original", "focus", "method", "json")
    options = {name: value for name, value in vars(arguments).items() if name not in own and value not in (None, False)}
    columns = columns_of(options.pop("column", []))
    if arguments.original:
        how = {name: options.pop(name, None) for name in ("dates", "depth_unit", "depth_sign", "bathymetry_crs")}
        added = added_files({kind: options.pop(kind, None) for kind in ADDITIONS}, columns, **how)
        for name in options:
            raise InputError(f"--{name.replace('_', '-')} does not go with --from. Leave it out, and edit the copy.")
        with progress_bar() as progress:
            made = copied_study(
                arguments.folder, arguments.original, arguments.focus, arguments.method, added, progress
            )
    else:
        options["cleaning"] = _mapping(options.get("cleaning", []), "--cleaning", "NAME=VALUE, such as gap_minutes=90")
        options["stations"] = _mapping(options.pop("station", []), "--station", "NAME=LAT,LON, such as SEA=47.4,-122.3")
        with progress_bar() as progress:
            made = new_study(
                arguments.folder,
                focus=arguments.focus,
                method=arguments.method,
                columns=columns,
                progress=progress,
                **options,
            )
    summary = made.summary
    if arguments.json:
        print_json(summary)
        return 0
    print_fault(summary["chart_fault"])
    print_lines(*import_report(summary))
    print_notes(summary["notes"], told=summary["chart_fault"])
    folder = shlex.quote(arguments.folder)
    print_lines(f"Watch it with 'searoom {folder}', or count it with 'searoom run {folder}'.")
    return 0
