"""The bundled Salish traffic, written as daily AIS files in MarineCadastre's layout. All of it is generated.

A vessel reports every 80 s under way, and every 3 minutes for its first hours at a berth, with 5 m of GPS noise.
"""

import heapq
from collections import defaultdict
from pathlib import Path

import numpy as np
import polars as pl

from simcore.readers.ship_types import vessel_type_of
from simcore.traffic.vessels import TYPES, draught_m
from simcore.workflow.running import workflow_for

UNDER_WAY_MINUTES, MOORED_MINUTES, HEARD_MOORED_MINUTES = 80 / 60, 3, 200
AWAY_MINUTES = 720
NOISE_NMI = 5 / 1852
MOORED = 5
CODE_OF_GROUP = {"tanker": 80, "tug": 31, "cargo": 70, "passenger": 60, "fishing": 30, "pleasure": 37, "other": 90}


def ais_code(kind):
    return next((code for code in range(30, 90) if vessel_type_of(str(code)) == kind.key), CODE_OF_GROUP[kind.group])


def fleet_of(traffic):
    """The vessel of each transit, and until when it is heard. The like vessel that has lain longest sails it."""
    first, _, x, y = traffic.tracks
    transits, start, end = traffic.transits, traffic.start.tolist(), traffic.end.tolist()
    kinds = transits[["name", "type", "length_m"]].tolist()
    leaves, reaches = (
        np.where(transits[flag], np.rint(x[point]) + 1j * np.rint(y[point]), np.inf).tolist()
        for flag, point in (("from_dock", first[:-1]), ("to_dock", first[1:] - 1))
    )
    vessel, heard_until = np.arange(len(traffic)), traffic.end + HEARD_MOORED_MINUTES * transits["to_dock"]
    lying = defaultdict(list)
    for transit in np.argsort(start, kind="stable").tolist():
        waiting = lying[kinds[transit], leaves[transit]]
        if waiting and waiting[0][0] <= start[transit]:
            _, before = heapq.heappop(waiting)
            vessel[transit], heard_until[before] = vessel[before], min(heard_until[before], start[transit])
        is_free = end[transit] + (0 if transits["to_dock"][transit] else AWAY_MINUTES)
        heapq.heappush(lying[kinds[transit], reaches[transit]], (is_free, transit))
    return np.unique(vessel, return_inverse=True)[1], heard_until


def reports_between(begin, end, step, phase):
    """The index of its span, and the minute, of each report."""
    first = np.ceil((begin - phase) / step).astype(int)
    counts = np.maximum(np.ceil((end - phase) / step).astype(int) - first, 0)
    span = np.repeat(np.arange(len(begin)), counts)
    nth = np.arange(len(span)) - np.repeat(np.cumsum(counts) - counts, counts)
    return span, (first[span] + nth) * step + phase[span]


def write_days(folder, days):
    """Returns the number of rows."""
    Path(folder).mkdir()
    workflow = workflow_for("salish-sea", days=days, cache=False)
    traffic, projection, generator = (
        workflow.planned_traffic(),
        workflow.geography().projection,
        np.random.default_rng(0),
    )
    vessel, heard_until = fleet_of(traffic)
    transits, phase = traffic.transits, generator.uniform(0, MOORED_MINUTES, vessel.max() + 1)[vessel]
    code = np.array([ais_code(kind) for kind in TYPES])[transits["type"]]
    described = pl.DataFrame({"mmsi": 366_000_000 + vessel}).with_columns(
        vessel_name=pl.format("GENERATED {}", pl.col("mmsi") % 1_000_000),
        imo=pl.lit("IMO0000000"),
        call_sign=pl.lit("WDA0000"),
        vessel_type=code,
        length=np.rint(transits["length_m"]).astype(int),
        width=np.rint(transits["beam_m"]).astype(int),
        draft=pl.Series(draught_m(transits).astype(float)).round(1).cast(pl.String),
        cargo=code,
        transceiver=pl.lit("A"),
    )
    # One clock that ascends through all tracks lets numpy interpolate them at once.
    lead = np.cumsum(traffic.end - traffic.start + 1) - traffic.end
    clock, x, y = traffic.tracks.minute + np.repeat(lead, traffic.sizes), *(v.astype(float) for v in traffic.tracks[2:])
    rows, spans = 0, ((traffic.start, traffic.end, UNDER_WAY_MINUTES), (traffic.end, heard_until, MOORED_MINUTES))
    for day in range(days):
        parts = [
            reports_between(np.maximum(begin, 1440 * day), np.minimum(end, 1440 * (day + 1)), step, phase)
            for begin, end, step in spans
        ]
        transit, minute = (np.concatenate(values) for values in zip(*parts, strict=True))
        is_moored, at = minute >= traffic.end[transit], lead[transit] + np.minimum(minute, traffic.end[transit])
        lon, lat = projection.to_lonlat(
            *(np.interp(at, clock, v) + generator.normal(0, NOISE_NMI, len(at)) for v in (x, y))
        )
        seconds = np.rint(workflow.period.start.timestamp() + 60 * minute).astype(np.int64)
        course = generator.uniform(0, 360, len(at))
        table = described[transit].select(
            "mmsi",
            pl.Series("base_date_time", 1000 * seconds).cast(pl.Datetime("ms")),
            pl.Series("longitude", lon),
            pl.Series("latitude", lat),
            # Searoom reads none of these three, which are here for their bytes.
            pl.Series("sog", course / 20).round(1).cast(pl.String),
            pl.Series("cog", course).round(1).cast(pl.String),
            pl.Series("heading", course.astype(int)),
            *("vessel_name", "imo", "call_sign", "vessel_type"),
            pl.Series("status", MOORED * is_moored),
            *("length", "width", "draft", "cargo", "transceiver"),
        )
        path = Path(folder) / f"ais-{workflow.period.utc(1440 * day):%Y-%m-%d}.csv"
        table.sort("base_date_time", "mmsi").write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S", float_precision=5)
        rows += len(table)
    return rows
