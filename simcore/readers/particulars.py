"""A user's table of vessel particulars, which overrides what AIS says or suggests."""

import re
from dataclasses import replace

import polars as pl

from simcore.errors import InputError
from simcore.readers.ais_columns import ANTENNA_COLUMNS, DRAUGHT, SHIP_COLUMNS, SHIP_ID
from simcore.readers.ais_units import DEEPEST_M, LONGEST_M, METRES_IN, WIDEST_M, size_in, unit_in
from simcore.readers.columns import Column, is_missing, mapped, number, without_thousands
from simcore.readers.options import InputFile
from simcore.readers.ship_types import is_unstated, vessel_type_of
from simcore.readers.table import refuse_rows, whole_batch
from simcore.readers.text import Source, not_unicode_note, sources_in
from simcore.traffic.particulars import Particulars

_HULL = Column("hull", ("hull", "hulltype", "doublehull", "hullconstruction"))
_LADEN_DRAUGHTS = tuple(
    kind + word for kind in ("laden", "loaded", "summer", "design") for word in ("draught", "draft")
)
_DRAUGHT = replace(DRAUGHT, spellings=(*DRAUGHT.spellings, *_LADEN_DRAUGHTS))
COLUMNS = (SHIP_ID, *SHIP_COLUMNS, _DRAUGHT, _HULL, *ANTENNA_COLUMNS)
_LIMITS = {"length": (1, LONGEST_M), "beam": (1, WIDEST_M), "draught": (0.1, DEEPEST_M), "dwt": (1, 600_000)}
_WORDS = {
    "hull": {
        "double": r"^(double|dh|y|yes|true|1)([ -]?hull(ed)?)?$",
        "single": r"^(single|sh|no?|false|0|(non|not).?double)([ -]?hull(ed)?)?$",
    },
    "cargo": {
        "none": r"^no$|ballast|empty|dry",
        "persistent": r"^(?!no[nt]).*(persistent|crude|heavy|bunker|dirty|bitumen|asphalt)",
        "non-persistent": r"no[nt].?persistent|product|refined|clean|diesel|gasoline|jet",
    },
}


def particulars_notes(file: InputFile) -> list[str]:
    batches = [whole_batch(source, mapped(COLUMNS, file.columns, "particulars.")) for source in sources_in(file.path)]
    unread = [name for batch in batches for name in batch.all_headers if name and name not in batch.headers.values()]
    notes = [not_unicode_note(file.path.name)] * any(batch.is_guessed for batch in batches)
    if unread:
        notes.append(
            f"These columns of {file.path.name} were not used: {', '.join(dict.fromkeys(unread))}. To use one, map it, "
            "as in --column particulars.dwt=HEADER."
        )
    return notes


def read_particulars(file: InputFile) -> dict[str, Particulars]:
    """By id."""
    ships: dict[str, Particulars] = {}
    for source in sources_in(file.path):
        batch = whole_batch(source, mapped(COLUMNS, file.columns, "particulars."))
        rows = _with_no_cargo(batch.rows, source)
        rows = rows.with_columns(pl.when(~is_missing(pl.col(c.name))).then(c.name).alias(c.name) for c in COLUMNS)
        refuse_rows(
            source, rows, "fault", pl.col("fault").is_not_null(), "it has {}. Put text with separators in quotes."
        )
        refuse_rows(source, rows, "id", pl.col("id").is_null(), f"{batch.headers['id']} is empty. Fill it in.")
        for name, sides in (("length", ("to_bow", "to_stern")), ("beam", ("to_port", "to_starboard"))):
            across = number(pl.col(sides[0])) + number(pl.col(sides[1]))
            rows = rows.with_columns(pl.col(name).fill_null(pl.when(across > 0).then(across).cast(pl.String)))
        for name, (least, most) in _LIMITS.items():
            header, text = batch.headers.get(name, name), pl.col(name)
            # The header comes first, since the flag may have been meant for the AIS.
            unit = unit_in(header) or file.length_unit or "m"
            value = number(without_thousands(text)) if name == "dwt" else size_in(text, unit) * METRES_IN[unit]
            in_feet = "" if name == "dwt" else f" If it is in feet, head the column '{name} (ft)'."
            # AIS, and the tables made from it, give 0 for what is not known.
            is_faulty = text.is_not_null() & ~(value.is_between(least, most) | (value == 0)).fill_null(False)
            refuse_rows(
                source,
                rows,
                name,
                is_faulty,
                f"{header} is '{{}}'. Give a number from {least} to {most:,}, or leave it empty.{in_feet}",
            )
            rows = rows.with_columns(pl.when(value > 0).then(value).alias(name))
        for row in rows.with_columns(id=without_thousands(pl.col("id"))).iter_rows(named=True):
            place = f"{source}, line {row['line']}"
            kind = vessel_type_of(row["type"])
            if kind == "unknown" and not is_unstated(row["type"]):
                raise InputError(
                    f"{place}: '{row['type']}' is no vessel type that Searoom knows. Use one such as tanker or tug."
                )
            hull, cargo = (_word(place, name, row[name]) for name in ("hull", "cargo"))
            stated = None if kind == "unknown" else kind
            ship = Particulars(row["name"], stated, row["length"], row["beam"], row["dwt"], hull, cargo, row["draught"])
            if ships.setdefault(row["id"], ship) != ship:
                raise InputError(f"{place}: vessel {row['id']} is listed twice, differently. Keep one row.")
    return ships


def _with_no_cargo(rows: pl.DataFrame, source: Source) -> pl.DataFrame:
    """As a cargo, 'none' is an answer. Elsewhere it is how some programs write an empty cell."""
    is_none = {column.name: pl.col(column.name).str.to_lowercase() == "none" for column in COLUMNS}
    has_none = is_none.pop("cargo")
    if rows.select(pl.any_horizontal(*is_none.values()).any()).item():
        doubt = (
            "the cargo '{}' may mean no oil, or not known, as it does in other columns. Write dry, or leave it empty."
        )
        refuse_rows(source, rows, "cargo", has_none, doubt)
    return rows.with_columns(cargo=pl.when(has_none).then(pl.lit("no")).otherwise("cargo"))


def _word(place: str, name: str, text: str | None) -> str | None:
    if text is None or text.lower() in ("unknown", "not known", "?"):
        return None
    for word, pattern in _WORDS[name].items():
        if re.search(pattern, text.lower()):
            return word
    raise InputError(
        f"{place}: the {name} '{text}' is not understood. Write {' or '.join(_WORDS[name])}, or leave it empty."
    )
