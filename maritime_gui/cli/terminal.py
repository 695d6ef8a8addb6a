"""Printing to a terminal: results on standard output, progress on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import rich.box
import rich.console
import rich.progress
import rich.table

from simcore.progress import Progress

if TYPE_CHECKING:
    from maritime_gui.text.tables import Table


def _console() -> rich.console.Console:
    # Without markup, a user's "[red]" stays text.
    return rich.console.Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 130)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = rich.console.Console(stderr=True)
    columns = (rich.progress.TextColumn("{task.description}", markup=False), rich.progress.BarColumn())
    with rich.progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield Progress(lambda fraction, message: bar.update(task, completed=fraction, description=message))


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_lines(*lines: str) -> None:
    _console().print("\n".join(lines), soft_wrap=True)


def print_table(table: "Table") -> None:
    shown = rich.table.Table(title=table.title, title_justify="left", title_style="bold", box=rich.box.SIMPLE_HEAD)
    shown.add_column("", overflow="fold")
    for column in table.columns:
        shown.add_column(column, justify="right", overflow="fold")
    for index, (name, cells) in enumerate(zip(table.rows, table.cells, strict=True)):
        shown.add_row(name, *cells, style="bold" if index in table.bold_rows else None)
    _console().print(shown)


def print_fault(fault: str | None) -> None:
    """Before all else, and set apart."""
    if fault:
        _console().print(f"{fault}\n", style="bold red", soft_wrap=True)


def print_notes(notes: Iterable[str], told: str | None = None) -> None:
    """`told` is a note that is printed already."""
    print_lines(*(f"* {note}" for note in dict.fromkeys(notes) if note != told))
