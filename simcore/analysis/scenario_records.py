"""A result's scenarios, one to a row, as Parquet."""

import io
from pathlib import Path

import numpy as np
import polars as pl

from simcore.analysis.gis import caveats_of
from simcore.arrays import Array
from simcore.counting.scenarios import Accident
from simcore.risk.outflow import CATEGORIES
from simcore.risk.result import Result
from simcore.saving import save_bytes
from simcore.traffic.vessels import TYPES

_CONDITIONS = (
    "speed_kn",
    "course_deg",
    "wind_kn",
    "wind_off_course_deg",
    "current_kn",
    "current_off_course_deg",
    "fog",
)


def _named(names: list[str] | tuple[str, ...], indices: Array) -> pl.Series:
    return pl.Series(list(names), dtype=pl.String).gather(indices.astype(np.int64))


def _vessels(result: Result, transits: Array, prefix: str = "") -> dict[str, pl.Series | Array]:
    traffic = result.replay.traffic
    return {
        f"{prefix}transit": transits,
        f"{prefix}vessel": _named(traffic.labels, traffic.transits["name"][transits]),
        f"{prefix}vessel_type": _named([each.key for each in TYPES], traffic.transits["type"][transits]),
        f"{prefix}length_m": traffic.transits["length_m"][transits],
        f"{prefix}laden": traffic.transits["laden"][transits],
    }


def _records_of(result: Result, accident: Accident) -> pl.DataFrame:
    replay, frequency = result.replay, result.frequency[accident]
    geography, moments = replay.geography, replay.scenarios.moments[replay.scenarios.moments_of(accident)]
    lon, lat = geography.projection.to_lonlat(moments["x"].astype(float), moments["y"].astype(float))
    milliseconds = np.rint(1000 * replay.period.start.timestamp() + 60_000 * moments["minute"]).astype(np.int64)
    columns = {
        "time": pl.Series(milliseconds).cast(pl.Datetime("ms", "UTC")),
        "lon": np.atleast_1d(lon),
        "lat": np.atleast_1d(lat),
        "cell": moments["cell"],
        "zone": _named(geography.zone_names, geography.zone_of_cell[moments["cell"]]),
        **_vessels(result, moments["transit"]),
        **{name: moments[name] for name in _CONDITIONS},
        "accidents_per_year": frequency.astype(float),
    }
    if accident == "collision":
        met = replay.scenarios.encounters
        columns |= _vessels(result, met["other"], "other_")
        columns |= {
            name: met[name] for name in ("other_cell", "other_speed_kn", "distance_nmi", "course_difference_deg")
        }
    else:
        hours = replay.scenarios.hours_of(accident)
        columns |= {"landfall_cell": replay.cells_of[accident][0], "time_to_shore_h": hours}
    if result.is_ferry_study:
        second = replay.scenarios.seconds
        columns["route"] = _named(replay.traffic.labels, replay.traffic.transits["route"][moments["transit"]])
        columns["second_transit"] = pl.Series(second["other"]).replace(-1, None)
        columns["second_distance_nmi"] = np.where(second["other"] < 0, np.nan, second["distance_nmi"])
    else:
        spill = np.zeros((len(CATEGORIES), len(frequency)))
        spill[: len(result.spill_m3[accident])] = result.spill_m3[accident]
        columns |= {f"{category}_m3_per_accident": own for category, own in zip(CATEGORIES, spill, strict=True)}
        columns["outflow_m3_per_year"] = frequency * spill.sum(axis=0)
    return pl.DataFrame(columns, nan_to_null=True).insert_column(0, pl.lit(accident).alias("accident"))


def scenario_records(result: Result) -> pl.DataFrame:
    """The columns `accidents_per_year` and `outflow_m3_per_year` add up to the result's totals."""
    accidents = [accident for accident in result.frequency if not result.is_ferry_study or accident == "collision"]
    records = pl.concat([_records_of(result, accident) for accident in accidents], how="diagonal")
    return records.with_columns(**{name: pl.lit(value) for name, value in caveats_of(result).items()})


def write_records(result: Result, path: Path) -> None:
    data = io.BytesIO()
    scenario_records(result).write_parquet(data)
    save_bytes(data.getvalue(), path)
