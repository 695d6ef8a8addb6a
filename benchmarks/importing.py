"""The speed of importing AIS, to a saved study.

The national days are generated: 8 million rows each in MarineCadastre's layout, one vessel in twenty near Seattle.
"""

import tempfile
from datetime import date, timedelta
from pathlib import Path

from measuring import in_fresh_process, peak_gb, timed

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
            seconds, kind = report * 86_400 // REPORTS + ship % 170, ship // 20 % 5
            angle, noise = phase[ship] + (seconds + 86_400 * day) / 4000, generator.normal(0, 2e-5, len(ship))
            columns = {
                "mmsi": 366_000_000 + ship,
                "base_date_time": start + seconds.astype("timedelta64[s]"),
                "longitude": lon[ship] + 0.15 * is_moving[ship] * np.sin(angle) + noise,
                "latitude": lat[ship] + 0.02 * is_moving[ship] * np.cos(angle) + noise,
                **{"sog": "10.2", "cog": "216.3", "heading": 511, "vessel_name": "GENERATED", "imo": "IMO0000000"},
                **{"call_sign": "WDJ7542", "vessel_type": np.array([80, 70, 31, 37, 30])[kind], "status": 0},
                **{"length": np.array([180, 180, 30, 14, 20])[kind], "width": np.array([30, 30, 10, 4, 6])[kind]},
                **{"draft": np.array(["9.5", "9.5", "4.5", "1.5", "2.5"])[kind], "cargo": None, "transceiver": "A"},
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
        seconds = timed(lambda: new_study(folder, **options)).seconds
    return seconds, peak_gb()


def measured(label, **options):
    seconds, gigabytes = in_fresh_process("importing.timed_import", options)
    return {f"{label}, s": seconds, f"{label}: peak memory, GB": gigabytes}


def figures(kitimat=None, national_days=10):
    found = {"Kitimat": "not measured: give --kitimat"}
    # The first time may compile.
    for _ in range(2 if kitimat else 0):
        found = measured("Kitimat, 260,000 rows", ais=kitimat, timezone="America/Vancouver")
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder) / f"{day:03}.csv.zst") for day in range(national_days)]
        for day, path in enumerate(paths):
            # In another process, whose memory the measured ones do not inherit.
            in_fresh_process("importing.write_day", path, day)
        for days in sorted({1, (national_days + 1) // 2, national_days}) if paths else ():
            found |= measured(f"Generated national days, cropped: {days}", ais=paths[:days], bounds=BOUNDS)
    return found
