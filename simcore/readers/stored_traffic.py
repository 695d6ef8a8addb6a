"""A study's cleaned traffic, as two Parquet files."""

from pathlib import Path

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.stored_tables import read_parquet, write_parquet
from simcore.traffic.cleaning import Chains
from simcore.traffic.transits import HULLS, TRANSIT, Traffic, make_tracks
from simcore.traffic.vessels import TYPE_INDEX, TYPES
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection

_MOST_RAW_FIXES = 2_000_000
_TEXT = ("name", "terminal", "type", "hull")
# Studies of format 1 lack these columns.
_LATER = ("draught_m",)
_PLAIN = tuple(name for name in TRANSIT.names or () if name not in (*_TEXT, "route"))


def write_traffic(
    traffic: Traffic, projection: Projection, period: Period, transits_path: Path, tracks_path: Path
) -> None:
    transits, labels = traffic.transits, pl.Series(traffic.labels)
    table = {name: np.ascontiguousarray(transits[name]) for name in (*_TEXT, *_PLAIN)}
    named = pl.DataFrame(table).with_columns(
        name=labels.gather(table["name"]),
        terminal=labels.gather(table["terminal"]),
        hull=pl.Series(HULLS).gather(table["hull"]),
        type=pl.Series([vessel_type.key for vessel_type in TYPES]).gather(table["type"]),
    )
    write_parquet(named.with_row_index("transit"), transits_path)
    lon, lat = projection.to_lonlat(traffic.tracks.x.astype(float), traffic.tracks.y.astype(float))
    milliseconds = np.rint(1000 * (period.start.timestamp() + 60 * traffic.tracks.minute)).astype(np.int64)
    transit = np.repeat(np.arange(len(traffic), dtype=np.uint32), traffic.sizes)
    time = pl.Series(milliseconds).cast(pl.Datetime("ms", "UTC"))
    points = pl.DataFrame({"transit": transit, "time": time, "lon": lon, "lat": lat})
    write_parquet(points if traffic.seen is None else points.with_columns(seen=traffic.seen), tracks_path)


def read_traffic(projection: Projection, period: Period, transits_path: Path, tracks_path: Path) -> Traffic:
    needed = ("transit", *_TEXT, *(name for name in _PLAIN if name not in _LATER))
    table = read_parquet(transits_path, needed, optional=_LATER).sort("transit")
    points = read_parquet(tracks_path, ("transit", "time", "lon", "lat"), optional=("seen",))
    runs = points["transit"].rle().struct.unnest()
    is_later = (pl.col("time") >= pl.col("time").shift()) | (pl.col("transit") != pl.col("transit").shift())
    # A file that Searoom wrote needs no sorting.
    if not (runs["value"].equals(table["transit"]) and points.select(is_later.all()).item()):
        points = points.join(table, on="transit", how="semi").sort("transit", "time")
        runs = points["transit"].rle().struct.unnest()
    sizes = runs["len"].to_numpy().astype(int)
    if len(sizes) != len(table) or (sizes < 2).any():
        raise InputError(
            f"{tracks_path}: some transits of {transits_path.name} lack their two points. Import it again."
        )
    if unknown := set(table["type"].unique()) - set(TYPE_INDEX):
        raise InputError(f"{transits_path}: '{min(unknown)}' is no vessel type. Choose from {', '.join(TYPE_INDEX)}.")
    hulls = {word: number for number, word in enumerate(HULLS)}
    if unknown := set(table["hull"].unique()) - set(hulls):
        raise InputError(f"{transits_path}: '{min(unknown)}' is no hull. Choose from {', '.join(HULLS)}.")
    labels = sorted({"", *table["name"].unique(), *table["terminal"].unique()})
    index = {label: number for number, label in enumerate(labels)}
    transits = np.zeros(len(table), TRANSIT)
    for name in set(_PLAIN) & set(table.columns):
        transits[name] = table[name].to_numpy()
    for name, codes in (("name", index), ("terminal", index), ("type", TYPE_INDEX), ("hull", hulls)):
        transits[name] = table[name].replace_strict(codes, return_dtype=pl.Int64).to_numpy()
    minute = (points["time"].dt.epoch("ms").to_numpy() - 1000 * period.start.timestamp()) / 60_000
    x, y = projection.to_xy(points["lon"].to_numpy(), points["lat"].to_numpy())
    tracks, seen = make_tracks(sizes, minute, x, y), None
    if "seen" in points.columns:
        seen = points["seen"].to_numpy().astype(bool)
        seen[tracks.first[1:] - 1] = False
    return Traffic(transits, tracks, tuple(labels), seen=seen)


def write_raw_fixes(chains: Chains, projection: Projection, path: Path) -> None:
    """For showing only, so of very many an even share will do."""
    kept = chains.fixes[:: len(chains.fixes) // _MOST_RAW_FIXES + 1]
    minute, x, y = (np.r_[kept[name], chains.wild[name]] for name in ("minute", "x", "y"))
    lon, lat = projection.to_lonlat(x, y)
    time = pl.Series(np.rint(60_000 * minute).astype(np.int64)).cast(pl.Datetime("ms", "UTC"))
    table = {"time": time, "lon": lon.round(5), "lat": lat.round(5), "dropped": np.arange(len(x)) >= len(kept)}
    write_parquet(pl.DataFrame(table), path)


def read_raw_fixes(projection: Projection, period: Period, path: Path) -> Array:
    """Rows of minute, x, y and whether it was dropped."""
    table = read_parquet(path, ("time", "lon", "lat", "dropped"))
    minute = (table["time"].dt.epoch("ms").to_numpy() - 1000 * period.start.timestamp()) / 60_000
    return np.column_stack(
        [minute, *projection.to_xy(table["lon"].to_numpy(), table["lat"].to_numpy()), table["dropped"]]
    )
