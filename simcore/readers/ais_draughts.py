"""Checking each ship's draughts against its size, since crews type them in by hand."""

import polars as pl

from simcore.readers.account import counted, places_text
from simcore.readers.ais_units import DEEPEST_M, METRES_IN, deepest_m, shallowest_m
from simcore.traffic.vessels import GROUPS

# A tug may give its own length and its barge's draught.
_DEEPEST_BARGE_M = 13
_MOST_NAMED = 5


def with_sensible_draughts(fixes: pl.DataFrame, ships: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """A draught that is too deep for its ship is read as decimetres if nothing else fits, or else left out."""
    draught, length = pl.col("draught"), pl.col("length")
    is_tug = pl.col("type").is_in(GROUPS["tug"])
    most_m = pl.when(is_tug).then(_DEEPEST_BARGE_M).otherwise(deepest_m(length))

    def too_deep(given: pl.DataFrame) -> pl.DataFrame:
        keyed = given.with_columns(key=pl.col("id").cast(pl.String))
        return keyed.join(ships, left_on="key", right_on="id").filter(draught > most_m)

    suspects = too_deep(fixes.group_by("id").agg(draught.max()))["key"]
    if not len(suspects):
        return fixes, []
    odd = too_deep(fixes.select("id", "draught").filter(pl.col("id").is_in(suspects.implode())).unique())

    def suits(unit: str) -> pl.Expr:
        return (draught * METRES_IN[unit]).is_between(shallowest_m(length), most_m)

    is_decimetres = (draught > DEEPEST_M) & (draught % 1 == 0) & suits("dm") & ~suits("ft")
    odd = odd.select("id", "key", "draught", meant=pl.when(is_decimetres).then(draught / 10), is_odd=True)
    notes = [
        f"The AIS gives {counted(len(keys), 'vessel')}{places_text(keys[:_MOST_NAMED], len(keys))} a draught that is "
        f"too deep for the hull. {outcome}"
        for which, outcome in (
            (pl.col("meant").is_not_null(), "It was read as decimetres."),
            (pl.col("meant").is_null(), "It was not used."),
        )
        if (keys := odd.filter(which)["key"].unique().sort().to_list())
    ]
    joined = fixes.join(odd.drop("key"), on=("id", "draught"), how="left", maintain_order="left")
    mended = pl.when("is_odd").then("meant").otherwise(draught).cast(pl.Float32)
    return joined.with_columns(draught=mended).select(fixes.columns), notes
