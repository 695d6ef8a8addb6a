"""Small tables that people lay out in several ways, on any number of sheets."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import account_of, accounting, count_part, start_again, use_columns
from simcore.readers.columns import OTHERS, Batch, Column
from simcore.readers.table import account_for, place_of, read_batches, refuse_rows
from simcore.readers.text import Source


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    """None is required. The sheet's other columns come too, as the family `OTHERS`."""
    fits: Callable[[Batch], object]


class Sheet(NamedTuple):
    source: Source
    layout: Layout
    batch: Batch

    def rows(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row, after the words that say where it stands."""
        for row in self.batch.rows.iter_rows(named=True):
            yield place_of(self.source, row), row

    def cells(self, name: str) -> list[str]:
        """Those of a column that are not empty."""
        return self.batch.rows[name].drop_nulls().to_list()

    def others(self) -> dict[str, str]:
        """The columns that the layout does not name, but that have a header and a value."""
        return {name: header for name, header in self.batch.family(OTHERS).items() if header and self.cells(name)}

    def use(self, meanings: Mapping[str, str]) -> None:
        """Enter in the account what some columns were read as."""
        for name, meaning in meanings.items():
            use_columns(self.source, {meaning: self.batch.headers[name]})


def sheets_in(
    source: Source, layouts: Sequence[Layout], lack: str, comma_cure: str, routine: Sequence[str] = ()
) -> list[Sheet]:
    """Each sheet under the first layout that fits it.

    The rest are left out, with `lack` as the reason; nobody misses those named in `routine`.
    """
    found: dict[str, Sheet | None] = {}
    faults = []
    for layout in layouts:
        try:
            batches = _whole_sheets(source, layout)
        except InputError as fault:
            # Under the wrong layout a title may pass for the header, and the rest then cannot be parsed.
            faults.append(fault)
            continue
        for name, batch in batches.items():
            if not found.get(name):
                found[name] = Sheet(source, layout, batch) if layout.fits(batch) else None
        if all(found.values()):
            break
    if faults and not any(found.values()):
        raise faults[0]
    start_again(source, "row", "sheet")
    account_of(source).columns.clear()
    for name, sheet in found.items():
        if name:
            count_part(source, "sheet", name, "" if sheet else lack, name in routine)
        if sheet:
            refuse_rows(source, sheet.batch.rows, "fault", pl.col("fault").is_not_null(), f"it has {{}}. {comma_cure}")
            account_for(source, sheet.batch)
    return [sheet for sheet in found.values() if sheet]


def _whole_sheets(source: Source, layout: Layout) -> dict[str, Batch]:
    sheets: dict[str, Batch] = {}
    with accounting():
        for batch in read_batches(source, (*layout.columns, OTHERS)):
            earlier = sheets.get(batch.sheet)
            sheets[batch.sheet] = replace(earlier, rows=earlier.rows.vstack(batch.rows)) if earlier else batch
    return sheets


def headers_in(source: Source, layout: Layout) -> str:
    """For a message that no layout fits."""
    batch = max(_whole_sheets(source, layout).values(), key=lambda batch: len(batch.all_headers))
    return ", ".join(header[:40] for header in batch.all_headers[:25])
