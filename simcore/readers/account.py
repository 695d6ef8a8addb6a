"""The account of an import: what each file held, what was used, and what was left out and why.

Readers report here as they read, and whoever wants the account opens one with `accounting()`. The shared readers report
by themselves, so a new reader cannot forget to. With no account open, a report goes nowhere.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_MOST_NAMED = 8


@dataclass
class Loss:
    """What was left out for one reason."""

    count: int = 0
    places: list[str] = field(default_factory=list)
    """The first few, such as 'line 7', or the names of layers."""
    is_routine: bool = False
    """Whether nobody would miss it, as with a blank row. It is then counted, but makes no note."""


@dataclass
class Tally:
    """The rows of a file, or its features, sheets, layers or members."""

    read: int = 0
    losses: dict[str, Loss] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)
    """Of the sheets, layers or members already counted."""

    @property
    def used(self) -> int:
        return self.read - sum(loss.count for loss in self.losses.values())


@dataclass
class FileAccount:
    name: str
    """Without its folder."""
    tallies: dict[str, Tally] = field(default_factory=dict)
    """By what is counted, in the singular."""
    columns: dict[str, str | None] = field(default_factory=dict)
    """What each header was read as; None if it was not used."""
    remarks: list[str] = field(default_factory=list)

    def tally(self, unit: str) -> Tally:
        return self.tallies.setdefault(unit, Tally())

    def losses(self) -> Iterator[tuple[str, str, Loss]]:
        """Each loss, after its unit and its reason."""
        for unit, tally in self.tallies.items():
            for reason, loss in tally.losses.items():
                yield unit, reason, loss


@dataclass
class Account:
    files: dict[str, FileAccount] = field(default_factory=dict)
    """By path."""

    def as_json(self) -> list[dict[str, Any]]:
        return [
            {
                "file": path,
                "name": file.name,
                "counts": {unit: {"read": tally.read, "used": tally.used} for unit, tally in file.tallies.items()},
                "left_out": [
                    {"unit": unit, "reason": reason, "count": loss.count, "first": loss.places}
                    for unit, reason, loss in file.losses()
                ],
                "columns_used": {header: name for header, name in file.columns.items() if name},
                "columns_unused": [header for header, name in file.columns.items() if not name],
                "remarks": file.remarks,
            }
            for path, file in self.files.items()
        ]

    def notes(self) -> list[str]:
        """A sentence for each loss that is not routine. Files that lost alike share one, as a year has 365 files."""
        alike: dict[tuple[str, str], list[tuple[FileAccount, Loss]]] = {}
        remarked: dict[str, list[str]] = {}
        for file in self.files.values():
            for unit, reason, loss in file.losses():
                if not loss.is_routine:
                    alike.setdefault((unit, reason), []).append((file, loss))
            for text in file.remarks:
                remarked.setdefault(text, []).append(file.name)
        notes = [f"{files_text(names)}: {text}" for text, names in remarked.items()]
        for (unit, reason), losses in alike.items():
            total, names = sum(loss.count for _, loss in losses), [file.name for file, _ in losses]
            verb = "was" if total == 1 else "were"
            places = places_text(losses[0][1].places, total)
            notes.append(f"{files_text(names)}: {counted(total, unit)} {verb} left out{places}: {reason}.")
        return notes


def counted(number: int, unit: str) -> str:
    return f"{number:,} {unit}" if number == 1 else f"{number:,} {unit}s"


def files_text(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {counted(len(names) - 1, 'other file')}"


def places_text(places: Sequence[str], total: int) -> str:
    if not places:
        return ""
    return f" ({', '.join(places)})" if len(places) == total else f" ({', '.join(places)} and more)"


_OPEN: ContextVar[Account | None] = ContextVar("account", default=None)


@contextmanager
def accounting() -> Iterator[Account]:
    """Collect what this thread reads. One opened inside another keeps its own, which hides a mere look at a file."""
    account = Account()
    token = _OPEN.set(account)
    try:
        yield account
    finally:
        _OPEN.reset(token)


def account_of(source: object) -> FileAccount:
    """`source` is a Source, a path, or a name for several files together."""
    path, member = getattr(source, "path", source), getattr(source, "member", None)
    name = path.name if isinstance(path, Path) else str(path)
    fresh = FileAccount(f"{name} ({member})" if member else name)
    return account.files.setdefault(str(source), fresh) if (account := _OPEN.get()) else fresh


def start_again(source: object, *units: str) -> None:
    """Forget these counts, so that a file that is read twice counts once."""
    for unit in units:
        account_of(source).tallies.pop(unit, None)


def count_read(source: object, unit: str, count: int) -> None:
    """All that is read counts as used, until it is left out."""
    account_of(source).tally(unit).read += count


def leave_out(source: object, unit: str, reason: str, count: int = 1, place: str = "", routine: bool = False) -> None:
    """Of what was counted as read. The reason is a phrase in lower case, such as 'no position'."""
    if not count:
        return
    loss = account_of(source).tally(unit).losses.setdefault(reason, Loss(is_routine=routine))
    loss.count += count
    if place and len(loss.places) < _MOST_NAMED and place not in loss.places:
        loss.places.append(place)


def count_part(source: object, unit: str, name: str, left_out: str = "", routine: bool = False) -> None:
    """A sheet, layer or member: used, unless `left_out` gives a reason. Only the first report of a name counts."""
    tally = account_of(source).tally(unit)
    if name in tally.names:
        return
    tally.names.add(name)
    tally.read += 1
    if left_out:
        leave_out(source, unit, left_out, 1, f"'{name}'", routine)


def use_columns(source: object, used: Mapping[str, str], headers: Sequence[str] = ()) -> None:
    """`used` gives the file's header for each of our names. The rest of `headers` are listed as not used."""
    columns = account_of(source).columns
    for header in filter(None, headers):
        columns.setdefault(header, None)
    columns.update({header: name.partition(" #")[0] or None for name, header in used.items() if header})


def remark(source: object, sentence: str) -> None:
    """Anything else that the user must know of how the file was read. It becomes a note, after the file's name."""
    if sentence not in (remarks := account_of(source).remarks):
        remarks.append(sentence)
