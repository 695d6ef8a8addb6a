"""The draught of a ship that reports none, as far as the water in which it was seen limits it."""

from dataclasses import replace

import numpy as np

from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import BALLAST_DRAUGHT_SHARE, design_draught_m, draught_m
from simcore.waterway.depths import Depths

# Ships keep about a tenth of the depth under the keel.
_DRAUGHT_PER_DEPTH = 0.9
# Coarse depths miss the dredged channel of a port, which is where a transit begins or ends.
_PORT_NMI = 3.0


def with_draughts_limited(traffic: Traffic, depths: Depths) -> tuple[Traffic, int]:
    """The traffic, and the number of transits that must draw less than their size suggests.

    None is given less than its draught in ballast: water shallower than that is the chart's error.
    """
    (first, _, x, y), transits = traffic.tracks, traffic.transits.copy()
    if not len(transits):
        return traffic, 0
    depth_m = depths.at(x, y)
    for flag, end in traffic.end_points.items():
        own_end = np.repeat(end, traffic.sizes)
        is_in_port = np.repeat(transits[flag], traffic.sizes) & (np.hypot(x - x[own_end], y - y[own_end]) < _PORT_NMI)
        depth_m[is_in_port] = np.nan
    lightest_m = BALLAST_DRAUGHT_SHARE * design_draught_m(transits["type"], transits["length_m"])
    most_m = np.maximum(_DRAUGHT_PER_DEPTH * np.fmin.reduceat(depth_m, first[:-1]), lightest_m)
    is_limited = (transits["draught_m"] == 0) & ~transits["modelled"] & (most_m < draught_m(transits) - 0.05)
    transits["draught_m"][is_limited] = most_m[is_limited]
    return replace(traffic, transits=transits), int(is_limited.sum())
