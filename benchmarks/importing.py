"""The speed of importing AIS: `python benchmarks/importing.py [KITIMAT_FILE] [--days N]`.

The national days are generated: 8 million rows each in MarineCadastre's layout, one vessel in twenty near Seattle.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

VESSELS, REPORTS = 16_000, 500
BOUNDS = (-124.9, 48.1, -122.8, 48.6)


def write_day(path, day):
    import numpy as np
    import polars as pl
    import zstandard

    generator = np.random.default_rng(0)
    is_local, is_moving = np.arange(VESSELS) % 20 == 0, generator.random(VESSELS) < 0.15
    lon = np.where(is_local, generator.uniform(-123.3, -123.1, VESSELS), generator.uniform(-120, -70, VESSELS))
    lat = np.where(is_local, generator.uniform(48.2, 48.33, VESSELS), generator.uniform(25, 45, VESSELS))
    phase, start = generator.uniform(0, 6.3, VESSELS), np.datetime64(date(2025, 1, 1) + timedelta(day), "ms")
    with zstandard.open(path, "wb", cctx=zstandard.ZstdCompressor(1)) as file:
        for first in range(0, REPORTS, 50):
            ship, report = np.tile(np.arange(VESSELS), 50), np.repeat(np.arange(first, first + 50), VESSELS)
            seconds = report * 86_400 // REPORTS + ship % 170
            angle, noise = phase[ship] + (seconds + 86_400 * day) / 4000, generator.normal(0, 2e-5, len(ship))
            columns = {
                "mmsi": 366_000_000 + ship,
                "base_date_time": start + seconds.astype("timedelta64[s]"),
                "longitude": lon[ship] + 0.15 * is_moving[ship] * np.sin(angle) + noise,
                "latitude": lat[ship] + 0.02 * is_moving[ship] * np.cos(angle) + noise,
                **{"sog": "10.2", "cog": "216.3", "heading": 511, "vessel_name": "GENERATED", "imo": "IMO0000000"},
                **{"call_sign": "WDJ7542", "vessel_type": np.array([80, 70, 31, 37, 30])[ship // 20 % 5], "status": 0},
                **{"length": 120, "width": 20, "draft": "7.5", "cargo": None, "transceiver": "A"},
            }
            pl.DataFrame(columns).write_csv(
                file, include_header=not first, datetime_format="%Y-%m-%d %H:%M:%S", float_precision=5
            )


def timed_import(options):
    import numpy as np

    import simcore
    from simcore.traffic.cleaning import FIX, CleaningSettings, chains_of

    # Start numba and load the libraries first, as the window has by then.
    new_study = simcore.new_study
    chains_of(np.zeros(2, FIX), CleaningSettings())
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        summary = new_study(folder, **options).summary
        seconds = time.perf_counter() - began
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    counts = {key: summary[key] for key in ("rows_read", "rows_kept", "transits")}
    print(f"{seconds:7.1f} s {gigabytes:5.2f} GB", counts)


def measure(label, **options):
    print(f"{label:32}", end="", flush=True)
    subprocess.run([sys.executable, __file__, "--one", json.dumps(options)], check=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("kitimat", nargs="?")
    parser.add_argument("--days", type=int, default=10)
    parser.add_argument("--one", help=argparse.SUPPRESS)
    parser.add_argument("--write", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        return timed_import(json.loads(arguments.one))
    if arguments.write:
        return write_day(arguments.write[0], int(arguments.write[1]))
    for label in ("Kitimat, perhaps compiling", "Kitimat") if arguments.kitimat else ():
        measure(label, ais=arguments.kitimat, timezone="America/Vancouver")
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder) / f"{day:03}.csv.zst") for day in range(arguments.days)]
        for day, path in enumerate(paths):
            # In another process, whose memory the measured ones do not inherit.
            subprocess.run([sys.executable, __file__, "--write", path, str(day)], check=True)
        for days in sorted({1, (arguments.days + 1) // 2, arguments.days}):
            measure(f"{days} national days, cropped", ais=paths[:days], bounds=BOUNDS)
    return None


if __name__ == "__main__":
    main()
