"""A fleet's record of incidents and accidents: rows of `what`, `count` and `years`."""

from pathlib import Path
from typing import Any

from simcore.errors import InputError
from simcore.readers.columns import Column, plain
from simcore.readers.table import read_table
from simcore.readers.text import Source
from simcore.risk.calibration import AccidentRecord
from simcore.risk.incidents import MODELS, IncidentRecord, IncidentSettings
from simcore.traffic.transits import Fleet

_COLUMNS = (
    Column("what", ("what", "event", "type", "kind"), True),
    Column("count", ("count", "number"), True),
    Column("years", ("years",), True),
)
_ROWS = {
    "accidents": {name: name for name in ("collisions", "groundings", "allisions")},
    **{
        model: {f"{model} {name.replace('_', ' ')}": name for name in ("propulsion", "steering", "nav_aid")}
        for model in MODELS
    },
}


def read_record(
    path: Path, incidents: IncidentSettings, fleet: Fleet
) -> tuple[IncidentSettings, AccidentRecord | None]:
    """A group of rows that the file lacks stays as it is; a group that it has must be whole."""
    known = {plain(words).rstrip("s"): (group, key) for group, rows in _ROWS.items() for words, key in rows.items()}
    groups: dict[str, dict[str, Any]] = {}
    table = read_table(Source(path), _COLUMNS, ("count", "years"))
    for line, what, count, years in table.select("line", "what", "count", "years").iter_rows():
        place = f"{path}, line {line}"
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
            raise InputError(f"{path}: it has no row for {missing[0]}. Add one, with 0 if there were none.")
    accidents = AccidentRecord(**groups.pop("accidents"), fleet=fleet) if "accidents" in groups else None
    return incidents.changed(**{model: IncidentRecord(**values) for model, values in groups.items()}), accidents
