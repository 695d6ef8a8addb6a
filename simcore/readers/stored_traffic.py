"""A study's cleaned traffic, as two Parquet files."""

from pathlib import Path

import numpy as np
import polars as pl

from simcore.errors import InputError
from simcore.readers.text import named_faults
from simcore.traffic.transits import TRANSIT, Traffic, make_tracks
from simcore.traffic.vessels import TYPE_INDEX, TYPES
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection

_TEXT = ("name", "terminal", "type")
_PLAIN = tuple(name for name in TRANSIT.names or () if name not in _TEXT)


def write_traffic(
    traffic: Traffic, projection: Projection, period: Period, transits_path: Path, tracks_path: Path
) -> None:
    transits, labels = traffic.transits, pl.Series(traffic.labels)
    table = {name: np.ascontiguousarray(transits[name]) for name in (*_TEXT, *_PLAIN)}
    pl.DataFrame(table).with_columns(
        name=labels.gather(table["name"]),
        terminal=labels.gather(table["terminal"]),
        type=pl.Series([vessel_type.key for vessel_type in TYPES]).gather(table["type"]),
    ).with_row_index("transit").write_parquet(transits_path)
    lon, lat = projection.to_lonlat(traffic.tracks.x.astype(float), traffic.tracks.y.astype(float))
    milliseconds = np.rint(1000 * (period.start.timestamp() + 60 * traffic.tracks.minute)).astype(np.int64)
    transit = np.repeat(np.arange(len(traffic), dtype=np.uint32), traffic.sizes)
    time = pl.Series(milliseconds).cast(pl.Datetime("ms", "UTC"))
    pl.DataFrame({"transit": transit, "time": time, "lon": lon, "lat": lat}).write_parquet(tracks_path)


def _read(path: Path, columns: tuple[str, ...]) -> pl.DataFrame:
    try:
        with named_faults(path):
            table = pl.read_parquet(path.read_bytes(), columns=list(columns))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise InputError(f"{path}: it is damaged ({str(error).splitlines()[0]}). Import the AIS again.") from None
    if any(column.has_nulls() for column in table):
        raise InputError(f"{path}: it has empty values. Fill them in, or import the AIS again.")
    return table


def read_traffic(projection: Projection, period: Period, transits_path: Path, tracks_path: Path) -> Traffic:
    table = _read(transits_path, ("transit", *_TEXT, *_PLAIN)).sort("transit")
    points = (
        _read(tracks_path, ("transit", "time", "lon", "lat"))
        .join(table, on="transit", how="semi")
        .sort("transit", "time")
    )
    owners, sizes = np.unique(points["transit"].to_numpy(), return_counts=True)
    if len(owners) != len(table) or (sizes < 2).any():
        raise InputError(
            f"{tracks_path}: some transits of {transits_path.name} lack their two points. Import the AIS again."
        )
    if unknown := set(table["type"]) - set(TYPE_INDEX):
        raise InputError(f"{transits_path}: '{min(unknown)}' is no vessel type. Choose from {', '.join(TYPE_INDEX)}.")
    labels = sorted({"", *table["name"], *table["terminal"]})
    index = {label: number for number, label in enumerate(labels)}
    transits = np.zeros(len(table), TRANSIT)
    for name in _PLAIN:
        transits[name] = table[name].to_numpy()
    for name, codes in (("name", index), ("terminal", index), ("type", TYPE_INDEX)):
        transits[name] = [codes[value] for value in table[name]]
    minute = (points["time"].dt.epoch("ms").to_numpy() - 1000 * period.start.timestamp()) / 60_000
    x, y = projection.to_xy(points["lon"].to_numpy(), points["lat"].to_numpy())
    return Traffic(transits, make_tracks(sizes, minute, x, y), tuple(labels))
