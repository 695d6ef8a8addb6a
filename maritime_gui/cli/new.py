"""`searoom new`."""

import shlex
from argparse import Namespace

from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, progress_bar
from maritime_gui.text.formatting import import_report
from simcore.errors import InputError
from simcore.importing.api import copied_study, new_study


def _mapping(pairs: list[str], flag: str, example: str) -> dict[str, str]:
    if unpaired := [pair for pair in pairs if "=" not in pair]:
        raise InputError(f"{flag} {unpaired[0]}: write it as {example}.")
    return {name.strip(): header for name, _, header in (pair.partition("=") for pair in pairs)}


def main(arguments: Namespace) -> int:
    own = ("version", "command", "folder", "original", "focus", "method", "json")
    options = {name: value for name, value in vars(arguments).items() if name not in own and value not in (None, False)}
    if arguments.original and options:
        flag = next(iter(options)).replace("_", "-")
        raise InputError(f"--{flag} does not go with --from. Leave it out, and edit the copy.")
    if arguments.original:
        made = copied_study(arguments.folder, arguments.original, arguments.focus, arguments.method)
    else:
        columns = _mapping(options.pop("column", []), "--column", "NAME=HEADER, such as id=Ship")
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
