"""The account of an import as lines for people to read."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from simcore.readers.account import counted, files_text
from simcore.readers.columns import plain

_MOST_COLUMNS, _LONGEST_HEADER = 20, 30


def account_lines(inputs: Iterable[Mapping[str, Any]]) -> list[str]:
    """From `Account.as_json`. Files with the same columns are added up, as a year has 365 files."""
    alike: dict[object, list[Mapping[str, Any]]] = {}
    for file in inputs:
        columns = (*file["columns_used"].items(), *file["columns_unused"])
        if file["counts"] or columns:
            alike.setdefault((*file["counts"], *columns), []).append(file)
    return [line for files in alike.values() for line in _lines(files)]


def _lines(files: list[Mapping[str, Any]]) -> list[str]:
    first, losses = files[0], Counter[tuple[str, str]]()
    counts = []
    for unit in first["counts"]:
        used, read = (sum(file["counts"][unit][key] for file in files) for key in ("used", "read"))
        counts.append(f"{used:,} of {counted(read, unit)}")
    for file in files:
        losses.update({(loss["unit"], loss["reason"]): loss["count"] for loss in file["left_out"]})
    lines = [f"{files_text([file['name'] for file in files])}: used {', '.join(counts) or 'as follows'}."]
    lines += [f"  left out {counted(count, unit)}: {reason}" for (unit, reason), count in losses.items()]
    if first["columns_used"]:
        lines.append(f"  columns used: {_used_text(first['columns_used'])}")
    if first["columns_unused"]:
        lines.append(f"  columns not used: {_listed([_short(header) for header in first['columns_unused']])}")
    return lines


def _used_text(meanings: Mapping[str, str]) -> str:
    by_meaning: dict[str, list[str]] = {}
    for header, meaning in meanings.items():
        by_meaning.setdefault(meaning.replace("_", " "), []).append(_short(header))
    parts = []
    for meaning, headers in by_meaning.items():
        named = ", ".join(headers) if len(headers) < 5 else f"{len(headers)} from '{headers[0]}' to '{headers[-1]}'"
        parts.append(named if plain(named) == plain(meaning) else f"{named} (as {meaning})")
    return _listed(parts)


def _short(header: str) -> str:
    words = " ".join(header.split())
    return words if len(words) <= _LONGEST_HEADER else f"{words[: _LONGEST_HEADER - 3]}..."


def _listed(parts: list[str]) -> str:
    more = len(parts) - _MOST_COLUMNS
    return ", ".join(parts[:_MOST_COLUMNS]) + (f" and {more:,} more" if more > 0 else "")
