"""Answers to a scale's questionnaire: rows of `expert`, `left`, `right` and `worse`."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from simcore.errors import InputError
from simcore.experts.scaling import Comparison, Verdict
from simcore.readers.answers import EQUAL, EXPERT, is_dont_know
from simcore.readers.columns import Column, plain
from simcore.readers.table import refuse_rows, whole_batch
from simcore.readers.text import Source

_COLUMNS = (*(Column(name, (name,), True) for name in ("left", "right", "worse")), EXPERT)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def read_comparisons(paths: Sequence[Path], items: Sequence[str] = ()) -> list[Comparison]:
    """A file without experts' names is one expert's. Items are spelt as in `items`, or as first met."""
    spellings = {_folded(item): item for item in items}
    comparisons = []
    for number, path in enumerate(paths, 1):
        source, experts = Source(path), dict[str, str]()
        batch = whole_batch(source, _COLUMNS)
        rows = batch.rows
        refuse_rows(source, rows, "fault", pl.col("fault").is_not_null(), "it has {}. Put text with commas in quotes.")
        for name in {"left", "right", "expert"} & set(batch.headers):
            refuse_rows(source, rows, name, pl.col(name).is_null(), f"{batch.headers[name]} is empty. Fill it in.")
        if rows["worse"].null_count() == len(rows):
            raise InputError(f"{path}: it has no answers.")
        for line, expert, left, right, worse in rows.select("line", "expert", "left", "right", "worse").iter_rows():
            verdict = _verdict(f"{source}, line {line}", _folded(left), _folded(right), _folded(worse or ""))
            name = experts.setdefault(_folded(expert), expert) if expert else "expert"
            left, right = (spellings.setdefault(_folded(item), item) for item in (left, right))
            # The same code in two files may well be two people.
            name += f" of file {number}" if len(paths) > 1 else ""
            comparisons.append(Comparison(expert=name, left=left, right=right, worse=verdict))
    return comparisons


def _verdict(place: str, left: str, right: str, worse: str) -> Verdict:
    if left == right:
        raise InputError(f"{place}: '{left}' is compared with itself. Correct one side.")
    if worse in (left, right):
        return "left" if worse == left else "right"
    if worse.lstrip("'") == "=" or plain(worse) in EQUAL:
        return "="
    if is_dont_know(worse):
        return "?"
    raise InputError(f"{place}: worse is '{worse}'. Write '{left}', '{right}', = for equal, or ? for don't know.")
