"""Current stations with their harmonic constants, offsets or tables, as a study keeps them or as JSON."""

import csv
import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl

from simcore.errors import InputError
from simcore.readers.account import count_read, leave_out, start_again
from simcore.readers.columns import LATITUDE, LONGITUDE, Column, plain
from simcore.readers.table import read_table, refuse_rows
from simcore.readers.text import Source
from simcore.readers.times import utc_milliseconds
from simcore.waterway.tides import CurrentStation, Offsets

_OFFSETS = Offsets._fields[1:]
_STATION = Column("station", ("station", "id", "stationid"), True)
STATION_COLUMNS = (
    _STATION,
    LATITUDE,
    LONGITUDE,
    Column("flood_dir_deg", ("flooddirdeg", "flooddirection", "fd"), True),
    Column("ebb_dir_deg", ("ebbdirdeg", "ebbdirection", "ed"), True),
    *(Column(name, (plain(name),)) for name in ("name", "mean_kn", "reference", *_OFFSETS)),
)
HARMONIC_COLUMNS = (
    _STATION,
    Column("constituent", ("constituent",), True),
    Column("amplitude_kn", ("amplitudekn",), True),
    Column("greenwich_phase_deg", ("greenwichphasedeg", "phasegmt"), True),
)
_EVENT_COLUMNS = (_STATION, Column("time", ("time",), True), Column("speed_kn", ("speedkn",), True))
_ALIASES = {"LAM2": "LDA2", "RHO": "RHO1"}
Stations = dict[str, CurrentStation]


def _constituent(name: str) -> str:
    return _ALIASES.get(name.upper(), name.upper())


def read_stations(source: Source) -> Stations:
    rows = read_table(source, STATION_COLUMNS, ("lon", "lat", "flood_dir_deg", "ebb_dir_deg", "mean_kn", *_OFFSETS))
    refuse_rows(
        source, rows, "station", ~pl.col("station").is_first_distinct(), "station {} is listed twice. Keep one row."
    )
    lacks_offsets = pl.col("reference").is_not_null() & pl.any_horizontal(pl.col(_OFFSETS).is_null())
    refuse_rows(
        source, rows, "station", lacks_offsets, f"station {{}} has a reference, and so needs {', '.join(_OFFSETS)}."
    )
    return {
        row["station"]: CurrentStation(
            row["station"],
            row["name"] or row["station"],
            row["lon"],
            row["lat"],
            row["flood_dir_deg"],
            row["ebb_dir_deg"],
            row["mean_kn"] or 0.0,
            offsets=Offsets._make(row[name] for name in Offsets._fields) if row["reference"] else None,
        )
        for row in rows.iter_rows(named=True)
    }


def with_harmonics(stations: Stations, source: Source) -> Stations:
    rows = read_table(source, HARMONIC_COLUMNS, ("amplitude_kn", "greenwich_phase_deg"))
    is_unlisted = ~pl.col("station").is_in(list(stations))
    refuse_rows(source, rows, "station", is_unlisted, "station {} has no position. Give the table of stations too.")
    harmonics: dict[str, dict[str, tuple[float, float]]] = {}
    for station, name, amplitude, phase in rows.select(column.name for column in HARMONIC_COLUMNS).iter_rows():
        harmonics.setdefault(station, {})[_constituent(name)] = (amplitude, phase)
    return stations | {key: replace(stations[key], harmonics=own) for key, own in harmonics.items()}


def read_noaa_stations(source: Source) -> Stations:
    """A third party's bundle of NOAA's stations as JSON, harmonic and subordinate, with their constants."""
    stations = {}
    try:
        records = json.loads(source.text())["stations"]
        if not any("constituents" in record or "floodTimeOffset" in record for record in records):
            raise InputError(
                f"{source}: NOAA's list names its stations, but holds no constants to predict from. Give NOAA's "
                "tables of predictions for the stations that you need, each as FILE@LAT,LON,FLOOD,EBB, "
                "or their harmonic constants as tables."
            )
        start_again(source, "station")
        count_read(source, "station", len(records))
        for record in records:
            place = [record.get(key) for key in ("longitude", "latitude", "floodDirection", "ebbDirection")]
            keys = (
                "slackBeforeFloodOffset",
                "floodTimeOffset",
                "slackBeforeEbbOffset",
                "ebbTimeOffset",
                "floodSpeedRatio",
                "ebbSpeedRatio",
            )
            shifts = [record.get(key) for key in keys]
            harmonics = {
                _constituent(c["name"]): (float(c["amplitude"]), float(c["phase"]))
                for c in record.get("constituents", ())
                if c["amplitude"]
            }
            if None in place or (not harmonics and None in shifts):
                leave_out(source, "station", "no place, directions, constants or offsets", place=str(record.get("id")))
                continue
            # The file gives the offsets in seconds.
            offsets = (
                None if harmonics else Offsets._make((record["reference"], *(s / 60 for s in shifts[:4]), *shifts[4:]))
            )
            lon, lat, flood, ebb = map(float, place)
            mean_kn = float(record.get("offset") or 0)
            if record["id"] in stations:
                leave_out(source, "station", "listed again, and the last is used", place=str(record["id"]))
            stations[record["id"]] = CurrentStation(
                record["id"], record.get("name", ""), lon, lat, flood, ebb, mean_kn, harmonics, offsets
            )
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(
            f"{source}: this is not a list of current stations with their constants ({error!r})."
        ) from None
    return stations


def read_current_stations(
    stations_path: Path, harmonics_path: Path | None, events_path: Path | None = None
) -> Stations:
    stations = read_stations(Source(stations_path))
    stations = with_harmonics(stations, Source(harmonics_path)) if harmonics_path else stations
    if events_path:
        rows = read_table(Source(events_path), _EVENT_COLUMNS, ("speed_kn",))
        refuse_rows(
            Source(events_path), rows, "station", ~pl.col("station").is_in(list(stations)), "station {} is not listed."
        )
        rows = rows.with_columns(seconds=utc_milliseconds(Source(events_path), rows, "UTC", None) / 1000).sort(
            "seconds"
        )
        for (key,), own in rows.group_by("station"):
            stations[key] = replace(stations[key], events=own.select("seconds", "speed_kn").to_numpy())
    if not stations:
        raise InputError(f"{stations_path}: it has no stations.")
    return stations


def write_current_stations(
    stations: Iterable[CurrentStation], stations_path: Path, harmonics_path: Path, events_path: Path
) -> None:
    stations = list(stations)
    listed = [
        (s.id, s.name, s.lat, s.lon, s.flood_to_deg, s.ebb_to_deg, s.mean_kn, *(s.offsets or [None] * 7))
        for s in stations
    ]
    harmonics = [(s.id, name, *constants) for s in stations for name, constants in s.harmonics.items()]
    events = [
        (s.id, datetime.fromtimestamp(seconds, UTC).isoformat(), speed)
        for s in stations
        for seconds, speed in (np.empty((0, 2)) if s.events is None else s.events).tolist()
    ]
    for path, header, rows in (
        (
            stations_path,
            ("station", "name", "lat", "lon", "flood_dir_deg", "ebb_dir_deg", "mean_kn", *Offsets._fields),
            listed,
        ),
        (harmonics_path, tuple(column.name for column in HARMONIC_COLUMNS), harmonics),
        (events_path, tuple(column.name for column in _EVENT_COLUMNS), events),
    ):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header, *rows])
