"""Telling apart ships that send the same id, by what each says of itself and where it sails."""

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.readers.account import counted, places_text
from simcore.traffic.vessels import GROUPS, TYPE_INDEX, TYPES
from simcore.waterway.projection import Projection, centre_of

SECOND_SHIP_MARK = " #"
_OTHER_LENGTH, _FAR_OTHER_LENGTH = 1.25, 1.5
_TOP_SPEED_KN, _JITTER_NMI = 50, 0.1
_MOST_JUMPS = 0.1
_MOST_NAMED = 5


def _are_two(one: dict[str, str | float | None], other: dict[str, str | float | None]) -> bool:
    """One difference among several facts is not enough, since a tug's type and length change with its tow."""
    differs = []
    if one["name"] and other["name"]:
        differs.append(str(one["name"]).casefold() != str(other["name"]).casefold())
    groups = [TYPES[TYPE_INDEX[str(ship["type"])]].group for ship in (one, other) if ship["type"]]
    if len(groups) == 2:
        differs.append(groups[0] != groups[1])
    lengths = [float(ship["length"]) for ship in (one, other) if ship["length"]]
    if len(lengths) == 2:
        differs.append(max(lengths) > _OTHER_LENGTH * min(lengths))
        is_unnamed_hull = not (one["name"] and other["name"]) and not {one["type"], other["type"]} & set(GROUPS["tug"])
        if is_unnamed_hull and max(lengths) > _FAR_OTHER_LENGTH * min(lengths):
            return True
    return sum(differs) >= 2 or (bool(differs) and all(differs))


def _ship_of_each(descriptions: pl.DataFrame) -> dict[int, int]:
    """The number of the ship that each `identity` of one id describes, from 0 for the longest."""
    fullness = pl.sum_horizontal(pl.col("name", "type", "length").is_not_null())
    ranked = descriptions.sort(fullness, "length", "len", "identity", descending=True, nulls_last=True)
    founders: list[dict[str, str | float | None]] = []
    ship_of = {}
    for own in ranked.iter_rows(named=True):
        ship = next((number for number, founder in enumerate(founders) if not _are_two(own, founder)), len(founders))
        if ship == len(founders):
            founders.append(own)
        ship_of[own["identity"]] = ship
    return ship_of


def _legs_nmi(xy: Array) -> Array:
    return np.asarray(np.hypot(*np.diff(xy, axis=0).T))


def _share_of_jumps(hours: Array, xy: Array) -> float:
    is_jump = _legs_nmi(xy) > _TOP_SPEED_KN * np.diff(hours) + _JITTER_NMI
    return float(is_jump.mean()) if len(is_jump) else 0.0


def _ship_of_fixes(fixes: pl.DataFrame, ship_of: dict[int, int]) -> Array | None:
    """None unless the descriptions go with separate tracks. `fixes` are one id's, in order of time."""
    said = fixes["identity"].replace_strict(ship_of, default=-1, return_dtype=pl.Int64).fill_null(-1).to_numpy()
    hours, lon, lat = fixes["ms"].to_numpy() / 3.6e6, fixes["lon"].to_numpy(), fixes["lat"].to_numpy()
    xy = np.column_stack(Projection(*centre_of(lon, lat)).to_xy(lon.copy(), lat.copy()))
    ships = [ship for ship in np.unique(said[said >= 0]) if (said == ship).sum() > 1]
    if len(ships) < 2 or any(_share_of_jumps(hours[said == s], xy[said == s]) > _MOST_JUMPS for s in ships):
        return None
    # Descriptions that take turns on one track would each sail the whole of it.
    if sum(_legs_nmi(xy[said == s]).sum() for s in ships) > _legs_nmi(xy[np.isin(said, ships)]).sum():
        return None
    off_track = [
        np.hypot(*(xy[:, axis] - np.interp(hours, hours[said == s], xy[said == s, axis]) for axis in (0, 1)))
        for s in ships
    ]
    return np.where(np.isin(said, ships), said, np.array(ships)[np.argmin(off_track, axis=0)])


def told_apart(fixes: pl.DataFrame, described: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, list[str]]:
    """Both tables with a new id, such as `366000001 #2`, for each further ship on an id; and notes."""
    descriptions = described.drop_nulls("identity").group_by("id", "identity")
    rivals = descriptions.agg(pl.col("name", "type", "length").first(), pl.col("len").sum())
    by_id = rivals.filter(pl.len().over("id") > 1).partition_by("id", as_dict=True)
    doubtful = {str(key): ships for (key,), own in by_id.items() if max((ships := _ship_of_each(own)).values())}
    if not doubtful:
        return fixes, described, []
    suspects = fixes.with_row_index().filter(pl.col("id").is_in(list(doubtful))).sort("ms", "index")
    ids, split, unsplit = fixes["id"].cast(pl.String), [], []
    new_id_of: dict[int, str] = {}
    for (key,), own in suspects.partition_by("id", as_dict=True).items():
        ship = _ship_of_fixes(own, doubtful[key])
        if ship is None:
            unsplit.append(key)
            continue
        split.append(key)
        new_ids = {number: f"{key}{SECOND_SHIP_MARK}{rank}" for rank, number in enumerate(np.unique(ship)[1:], 2)}
        ids.scatter(own["index"].sort(), [new_ids.get(number, key) for number in ship[own["index"].arg_sort()]])
        new_id_of |= {identity: new_ids[number] for identity, number in doubtful[key].items() if number in new_ids}
    new_id = pl.col("identity").replace_strict(new_id_of, default=None, return_dtype=pl.String)
    notes = [
        f"More than one vessel was described under {counted(len(keys), 'id')}"
        f"{places_text(sorted(keys)[:_MOST_NAMED], len(keys))}. {outcome}"
        for keys, outcome in (
            (split, "Each keeps its own track and particulars; the smaller is marked #2."),
            (unsplit, "The positions do not say which is which, so the commonest particulars were taken."),
        )
        if keys
    ]
    return fixes.with_columns(id=ids.cast(pl.Categorical)), described.with_columns(id=pl.coalesce(new_id, "id")), notes
