"""A fleet's record of incidents and accidents: rows of `what`, `count` and `years`, or a row for each year."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from simcore.errors import InputError
from simcore.readers.account import leave_out, remark
from simcore.readers.columns import Column, plain
from simcore.readers.count_labels import is_summary, year_in
from simcore.readers.table import place_of, read_table, whole_batch
from simcore.readers.text import Source
from simcore.risk.incidents import FAILURE_TYPES, MODELS, IncidentRecord, IncidentSettings
from simcore.risk.levels import LINES, AccidentRecord
from simcore.traffic.transits import Fleet

_COLUMNS = (
    Column("what", ("what", "event", "type", "kind", "category", "accidenttype", "eventtype"), True),
    Column("count", ("count", "number"), True),
    Column("years", ("years", "numberofyears", "yearsobserved"), True),
)
_ROWS: dict[str, dict[str, str]] = {
    "accidents": {name: name for name in LINES},
    **{model: {f"{model} {name.replace('_', ' ')}": name for name in FAILURE_TYPES} for model in MODELS},
}
_YEAR = Column("year", ("year", "calendaryear", "yr"))
_COUNTS = tuple(
    Column(words, (plain(words), plain(words) + "s", plain(words).rstrip("s")))
    for rows in _ROWS.values()
    for words in rows
)


def _entries(source: Source) -> Iterator[tuple[str, str, float, float]]:
    """The place, the name, the count and the years of each."""
    found = whole_batch(source, (_YEAR, *_COUNTS)).headers
    if "year" in found and len(found) > 1:
        yield from _years_added_up(source, [column for column in _COUNTS if column.name in found])
        return
    for row in read_table(source, _COLUMNS, ("count", "years")).iter_rows(named=True):
        if is_summary(row["what"]):
            leave_out(source, "row", "a total", routine=True)
        else:
            yield place_of(source, row), row["what"], row["count"], row["years"]


def _years_added_up(source: Source, columns: list[Column]) -> Iterator[tuple[str, str, float, float]]:
    names, years = tuple(column.name for column in columns), dict[int, dict[str, Any]]()
    for row in read_table(source, (_YEAR, *columns), names).iter_rows(named=True):
        label, place = row["year"] or "", place_of(source, row)
        if is_summary(label) or (all(row[name] is None for name in names) and not year_in(label)):
            leave_out(source, "row", "a total or a footnote", routine=True)
        elif not (year := year_in(label)) or (year.number in years and not year.is_part):
            raise InputError(f"{place}: '{label}' is not a year, or is there twice. Give each year once, as 2005.")
        elif year.is_part:
            leave_out(source, "row", "only part of a year", place=f"'{label}'")
        elif any(row[name] is None or row[name] < 0 for name in names):
            raise InputError(f"{place}: a count is empty or negative. Write 0 if there were none.")
        else:
            years[year.number] = row
            if year.mark:
                remark(source, f"'{label}' was counted as a whole year. If it is only part of one, leave it out.")
    if years and (missing := set(range(min(years), max(years))) - set(years)):
        raise InputError(
            f"{source}: it has no row for the whole of {min(missing)}. Add one, with 0 if there were none; if that "
            "year is unknown, give the sums under the headers what, count and years."
        )
    for name in names if years else ():
        yield str(source), name, sum(row[name] for row in years.values()), len(years)


def read_record(
    path: Path, incidents: IncidentSettings, fleet: Fleet
) -> tuple[IncidentSettings, AccidentRecord | None]:
    """A group of rows that the file lacks stays as it is; a group that it has must be whole."""
    known = {plain(words).rstrip("s"): (group, key) for group, rows in _ROWS.items() for words, key in rows.items()}
    groups: dict[str, dict[str, Any]] = {}
    for place, what, count, years in _entries(Source(path)):
        if plain(what).rstrip("s") not in known:
            choices = ", ".join(words for rows in _ROWS.values() for words in rows)
            raise InputError(f"{place}: '{what}' is not part of a record. Use {choices}.")
        group, key = known[plain(what).rstrip("s")]
        values = groups.setdefault(group, {"years": years})
        if count < 0 or years <= 0:
            raise InputError(f"{place}: the count must be 0 or more, and the years over 0.")
        if key in values or years != values["years"]:
            raise InputError(
                f"{place}: give '{what}' once, over the same {values['years']:g} years as the rest of its group."
            )
        values[key] = count
    if not groups:
        raise InputError(f"{path}: it has a header, but no rows.")
    for group, values in groups.items():
        if missing := [words for words, key in _ROWS[group].items() if key not in values]:
            raise InputError(
                f"{path}: it has no row for {missing[0]}, and no column. Add one, with 0 if there were none."
            )
    accidents = AccidentRecord(**groups.pop("accidents"), fleet=fleet) if "accidents" in groups else None
    return incidents.changed(**{model: IncidentRecord(**values) for model, values in groups.items()}), accidents
