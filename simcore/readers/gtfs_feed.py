"""The tables of a GTFS feed, zipped or in a folder."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

import polars as pl

from simcore.errors import InputError
from simcore.readers.columns import Column, plain
from simcore.readers.table import read_table
from simcore.readers.text import Source, zip_names

Value = TypeVar("Value")


def members_of(path: Path) -> dict[str, Source]:
    if path.is_dir():
        return {file.name.lower(): Source(file) for file in path.iterdir()}
    return {PurePosixPath(name).name.lower(): Source(path, name) for name in zip_names(path) or ()}


@dataclass(frozen=True)
class Feed:
    path: Path
    members: dict[str, Source]

    def has(self, name: str) -> bool:
        return name in self.members and bool(self.members[name].head().strip())

    def table(self, name: str, required: str, optional: str = "", numbers: str = "") -> pl.DataFrame:
        if name not in self.members:
            raise InputError(f"{self.path}: it has no {name}, so it is not a whole GTFS feed.")
        columns = tuple(Column(key, (plain(key),), key in required.split()) for key in f"{required} {optional}".split())
        return read_table(self.members[name], columns, tuple(numbers.split()))

    def rows(self, name: str, required: str, numbers: str = "") -> list[tuple[Any, ...]]:
        """Of a file that may be absent or empty."""
        if not self.has(name):
            return []
        return self.table(name, required, numbers=numbers).select(required.split()).rows()

    def parsed(self, name: str, text: str, parse: Callable[[str], Value]) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise InputError(f"{self.members[name]}: '{text}' cannot be read ({error}).") from None

    def date(self, name: str, text: str) -> date:
        return self.parsed(name, text, _date)

    def choice(self, name: str, text: str, allowed: tuple[int, ...]) -> int:
        """One of the codes that a field allows. A spreadsheet may have written 1 as 1.0."""
        if (code := self.parsed(name, text, _code)) not in allowed:
            raise InputError(f"{self.members[name]}: '{text}' stands where {allowed[0]} or {allowed[1]} belongs.")
        return int(code)


def _code(text: str) -> float:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d([.,]\d+)?(E\+0+)?", text) else -1


def _date(text: str) -> date:
    if not (found := re.fullmatch(r"(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:[.,]0+)?", text)):
        raise ValueError("write it as 20240603")
    return date(*map(int, found.groups()))
