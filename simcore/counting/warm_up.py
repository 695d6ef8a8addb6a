"""`python -m simcore.counting.warm_up` counts one ship on an empty sea, which leaves the kernels in the cache."""

import numpy as np

from simcore.counting.counter import Counter
from simcore.counting.settings import CountingSettings, DriftSettings
from simcore.traffic.transits import TRANSIT, Traffic, make_tracks
from simcore.waterway.currents import steady_current
from simcore.waterway.grid import grid_over
from simcore.waterway.projection import Projection
from simcore.waterway.shore import ShoreSettings, build_shore
from simcore.waterway.waterway import Geography, Waterway
from simcore.waterway.weather import steady_weather


def lone_ship() -> Counter:
    grid, land = grid_over((0, 0, 1, 1), 0.5), np.empty(0, object)
    geography = Geography(Projection(0, 0), grid, land, (), np.zeros(grid.size, np.int16))
    shore = build_shore(grid, land, ShoreSettings())
    waterway = Waterway(geography, shore, steady_current(grid.size), steady_weather(grid.size))
    transits, ends = np.zeros(1, TRANSIT), np.arange(2)
    transits["length_m"] = transits["beam_m"] = 10
    traffic = Traffic(transits, make_tracks(np.array([2]), ends, ends, ends))
    return Counter(waterway, traffic, np.ones(1, bool), CountingSettings(course_spread_deg=10), DriftSettings())


if __name__ == "__main__":
    lone_ship().warm_up()
