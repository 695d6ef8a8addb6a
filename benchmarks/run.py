"""Measure Searoom, and print tables for docs/performance.md and docs/validation.md.

Each part is a module whose `figures()` returns {label: a number, a text, or [by the clock, by CPU time]}.
It may have `GOALS`, by label, or `COLUMNS` of its own.
"""

import argparse
import importlib
import os
import platform
import sys
from subprocess import CalledProcessError

from measuring import in_fresh_process

PARTS = (
    "commands",
    "recorded",
    "engine",
    "window",
    "peers",
    "convergence",
    "importing",
    "uncertainty",
    "markov",
    "measures",
)
OPTIONS_OF = {
    "commands": ("scale",),
    "engine": ("scale",),
    "peers": ("peers_python", "kitimat"),
    "importing": ("kitimat", "national_days"),
}


def text_of(figure):
    if isinstance(figure, str):
        return figure
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{figure:.3g}"


def table_of(part, arguments):
    """As lines of Markdown."""
    module = importlib.import_module(part)
    figures, goals = module.figures(*arguments), getattr(module, "GOALS", {})
    columns = getattr(module, "COLUMNS", ("Work", "Measured", "By CPU time", "Goal")[: 4 if goals else 3])
    rows = [columns, ["---", *["---:"] * (len(columns) - 1)]]
    for label, figure in figures.items():
        cells = [label, *map(text_of, figure if isinstance(figure, list) else [figure, ""]), goals.get(label, "")]
        rows.append(cells[: len(columns)])
    return [f"| {' | '.join(row)} |" for row in rows]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--peers-python", help="the Python of an environment with benchmarks/peers-requirements.txt")
    parser.add_argument("--kitimat", help="the AIS file of Kitimat in 2018")
    parser.add_argument("--scale", type=int, default=10, help="how many years, and times the traffic; 1 skips both")
    parser.add_argument("--national-days", type=int, default=10, help="how many generated days to import")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"'{min(unknown)}' is no part. Choose from {', '.join(PARTS)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = []
    for part in options.parts or PARTS:
        print(f"\n## {part}\n", flush=True)
        try:
            arguments = [getattr(options, name) for name in OPTIONS_OF.get(part, ())]
            print(*in_fresh_process("run.table_of", part, arguments), sep="\n", flush=True)
        except CalledProcessError:
            failed.append(part)
    if failed:
        sys.exit(f"Not measured, for the errors above: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
