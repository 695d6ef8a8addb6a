"""The peers' side of `peers.py`. It runs in their environment, without Searoom."""

import json
import logging
import math
import warnings
from datetime import datetime, timedelta
from pathlib import Path

from measuring import timed

METRES_PER_NMI = 1852
METRES_PER_SECOND_PER_KN = METRES_PER_NMI / 3600


def opendrift(starts_file, batch, sea):
    """Only the run is timed: not the model's making, the loading of the shore or the seeding."""
    import numpy as np
    from opendrift.models.shipdrift import ShipDrift

    def seeded(lon, lat):
        model = ShipDrift(loglevel=50)
        for name, key in (("wind", "air_kn"), ("sea_water_velocity", "current_kn")):
            for axis, knots in zip("xy", sea[key], strict=True):
                model.set_config(f"environment:constant:{axis}_{name}", knots * METRES_PER_SECOND_PER_KN)
        model.set_config("environment:constant:horizontal_diffusivity", 0)
        model.set_config("seed:ocean_only", False)
        model.seed_elements(
            lon=lon, lat=lat, number=len(lon), time=datetime(2005, 1, 1), length=250, beam=44, draft=15, height=35
        )
        return model

    def run(model):
        span = timedelta(hours=sea["hours"])
        model.run(duration=span, time_step=span / sea["steps"], time_step_output=span)
        return model.num_elements_deactivated()

    lon, lat = np.array(json.loads(Path(starts_file).read_text())[:batch]).T
    run(seeded(lon[:10], lat[:10]))
    timing = timed(run, seeded(lon, lat))
    return {"seconds": timing.seconds, "ashore": int(timing.value) / batch}


def movingpandas(path, rules):
    warnings.simplefilter("ignore")
    import geopandas
    import movingpandas as mpd
    import pandas as pd

    def tracks():
        table = pd.read_csv(path, parse_dates=["time"])
        places = geopandas.points_from_xy(table.pop("lon"), table.pop("lat"), crs=4326).to_crs(rules["epsg"])
        found = mpd.TrajectoryCollection(geopandas.GeoDataFrame(table, geometry=places), "id", t="time")
        found = mpd.OutlierCleaner(found).clean(v_max=rules["top_speed_kn"], units=("nm", "h"))
        found = mpd.ObservationGapSplitter(found).split(gap=timedelta(minutes=rules["gap_minutes"]))
        found = mpd.StopSplitter(found).split(
            max_diameter=2 * rules["stop_radius_nmi"] * METRES_PER_NMI,
            min_duration=timedelta(minutes=rules["stop_minutes"]),
            min_length=rules["shortest_transit_nmi"] * METRES_PER_NMI,
        )
        return mpd.TopDownTimeRatioGeneralizer(found).generalize(tolerance=rules["tolerance_nmi"] * METRES_PER_NMI)

    timing = timed(tracks)
    return {"seconds": timing.seconds, "tracks": len(timing.value), "points": sum(len(t.df) for t in timing.value)}


def tracktable(path, rules):
    """It has no test of speed, so a jump ends a track; and it simplifies in space alone."""
    from tracktable.applications.assemble_trajectories import AssembleTrajectoryFromPoints
    from tracktable.applications.trajectory_splitter import split_when_idle
    from tracktable.core.geomath import length, simplify
    from tracktable.domain.terrestrial import TrajectoryPointReader

    km, tolerance_radians = METRES_PER_NMI / 1000, math.radians(rules["tolerance_nmi"] / 60)
    logging.disable(logging.INFO)

    def tracks():
        with Path(path).open("rb") as file:
            file.readline()
            reader, assembler = TrajectoryPointReader(), AssembleTrajectoryFromPoints()
            reader.input, reader.object_id_column, reader.timestamp_column = file, 0, 1
            reader.coordinates[0], reader.coordinates[1] = 2, 3
            assembler.input, assembler.minimum_length = reader, 2
            assembler.separation_time = timedelta(minutes=rules["gap_minutes"])
            assembler.separation_distance = rules["top_speed_kn"] * rules["gap_minutes"] / 60 * km
            return [
                simplify(moving, tolerance_radians)
                for whole in assembler.trajectories()
                for moving in split_when_idle(whole, 60 * rules["stop_minutes"], rules["stop_radius_nmi"] * km, 2)
                if length(moving) >= rules["shortest_transit_nmi"] * km
            ]

    timing = timed(tracks)
    return {"seconds": timing.seconds, "tracks": len(timing.value), "points": sum(map(len, timing.value))}
