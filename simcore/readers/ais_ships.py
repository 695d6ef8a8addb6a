"""Each ship's particulars, from all that it said of itself."""

import polars as pl

from simcore.readers.account import counted
from simcore.readers.ship_types import code_in, is_unstated, vessel_type_of
from simcore.traffic.vessels import TUGS

# AIS navigational status, as used in North America.
TOWING_ASTERN, PUSHING = 11, 12
_ATB_OR_PUSHBOAT = 57
# Inland pushboats are built for channels of 9 to 12 feet; the tug of an ATB is seagoing.
_SEAGOING_DRAUGHT_M = 3.7
_ATB_TUG_M, _ATB_UNIT_M, _ATB_LENGTH_PER_BEAM = (28, 60), (110, 240), (5, 9.5)
# Under flags other than those of the USA, Canada and Mexico, 57 is a spare code for any local vessel.
_MMSI, _NORTH_AMERICAN = r"^[2-7]\d{8}$", r"^(303|338|36[6-9]|379|316|345)"
_MOST_LISTED = 8


def with_types(described: pl.DataFrame) -> pl.DataFrame:
    """With `type` as one of ours, or null; what the file said as `type_text`; and whether the vessel `sends_57`."""
    texts = pl.concat([described["type"], described["cargo"]]).drop_nulls().unique()
    known = {text: key for text in texts if (key := vessel_type_of(text)) != "unknown"}
    texts_57 = [text for text in texts if code_in(text) == _ATB_OR_PUSHBOAT]
    is_57 = pl.col("type", "cargo").is_in(texts_57)
    is_abroad = pl.col("id").str.contains(_MMSI) & ~pl.col("id").str.contains(_NORTH_AMERICAN)
    kind: pl.Expr
    kind, cargo = (
        pl.when(~(is_abroad & pl.col(name).is_in(texts_57))).then(
            pl.col(name).replace_strict(known, default=None, return_dtype=pl.String)
        )
        for name in ("type", "cargo")
    )
    kind = kind.fill_null(pl.when(pl.col("type").is_null() & pl.col("cargo").str.contains(r"^\d")).then(cargo))
    # MarineCadastre calls every tug 31 or 52, and keeps the code that it broadcast under Cargo.
    refined = pl.when(kind.is_in(TUGS) & cargo.is_in(["atb", "light_tug"])).then(cargo).otherwise(kind)
    return described.with_columns(
        type=refined,
        type_text="type",
        sends_57=pl.when(refined == "atb").then(pl.any_horizontal(is_57).fill_null(False)),
        dwt=pl.when(pl.col("dwt").is_between(1, 600_000)).then("dwt"),
    )


def commonest(described: pl.DataFrame, *names: str) -> pl.DataFrame:
    """For each id, the value of each column that it reported most often. `len` counts the reports."""
    ships = described.select(pl.col("id").unique())
    for name in names:
        counts = described.drop_nulls(name).group_by("id", name).agg(pl.col("len").sum()).sort("len", name)
        ships = ships.join(counts.group_by("id").agg(pl.col(name).last()), on="id", how="left")
    return ships


def ships_of(described: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The id, name, type, length, beam and dwt of each ship, and notes. `described` has been through `with_types`."""
    ships = commonest(described, "name", "type", "length", "beam", "dwt", "type_text", "sends_57", "towing")
    ships = ships.join(described.group_by("id").agg(pl.col("draught").max()), on="id")
    kind, towing, sends_57 = pl.col("type"), pl.col("towing"), (pl.col("type") == "atb") & pl.col("sends_57")
    notes = [*_code_57_notes(ships.filter(sends_57)), *_type_notes(ships.filter(kind.is_null()), len(ships))]
    refined = (
        pl.when((sends_57 & ~_is_atb()) | (kind.is_in(TUGS) & (towing == PUSHING)))
        .then(pl.lit("tug_pushing"))
        .when(kind.is_in(TUGS) & (towing == TOWING_ASTERN))
        .then(pl.lit("tug_tow"))
        .otherwise(kind)
    )
    return ships.select("id", "name", refined.alias("type"), "length", "beam", "dwt").sort("id"), notes


def _is_atb() -> pl.Expr:
    """By its draught if it gives one, since its length and beam may be those of a tow of river barges."""
    length, beam, draught = pl.col("length"), pl.col("beam"), pl.col("draught")
    is_unit = length.is_between(*_ATB_UNIT_M) & (length / beam).is_between(*_ATB_LENGTH_PER_BEAM).fill_null(True)
    is_seagoing = (draught > _SEAGOING_DRAUGHT_M) & (length >= _ATB_TUG_M[0]).fill_null(True)
    return pl.coalesce(
        pl.when(draught.is_not_null()).then(is_seagoing), length.is_between(*_ATB_TUG_M) | is_unit, False
    )


def _code_57_notes(senders: pl.DataFrame) -> list[str]:
    if not len(senders):
        return []
    atbs = len(senders.filter(_is_atb()))
    return [
        f"Type 57, which ATBs and pushboats both send, came from {counted(len(senders), 'vessel')}. By size and "
        f"draught, that makes {counted(atbs, 'ATB')} and {counted(len(senders) - atbs, 'pushing tug')} with no oil "
        "cargo, unless a table of particulars says otherwise."
    ]


def _type_notes(untyped: pl.DataFrame, total: int) -> list[str]:
    counts = untyped.group_by("type_text").len().sort("len", "type_text", descending=[True, False])
    strange = [(text, count) for text, count in counts.rows() if not is_unstated(text)]
    notes = []
    if strange:
        listed = ", ".join(f"'{text[:40]}' ({counted(count, 'vessel')})" for text, count in strange[:_MOST_LISTED])
        rest = sum(count for _, count in strange[_MOST_LISTED:])
        more = f", and those of {counted(rest, 'more vessel')}" if rest else ""
        notes.append(f"These ship types were not understood: {listed}{more}.")
    if len(untyped):
        notes.append(
            f"The AIS gives no known type for {len(untyped):,} of the {counted(total, 'vessel')} heard. "
            "Unless a table of particulars gives one, they carry no oil but their fuel."
        )
    return [" ".join(notes)] if notes else []
