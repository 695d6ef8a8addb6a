"""Where tracks prove no water: a landfall near the ship's own crossing of charted land is simply not counted."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, offsets
from simcore.compiled import kernel
from simcore.counting.hazards import WRONG_SHORE_NMI
from simcore.traffic.transits import Tracks, Traffic
from simcore.waterway.grid import Grid
from simcore.waterway.shore import EXACTLY, Coast, is_on_land, landfall, touch_land


class LandCrossings(NamedTuple):
    """The points at which each transit's own track goes onto charted land: a river mouth, or a chart that is off."""

    first: Indices
    """Where each transit's points begin."""
    xy: Floats


def land_crossings(traffic: Traffic, is_chosen: Mask, coast: Coast) -> LandCrossings:
    _, _, x, y = traffic.tracks
    legs = traffic.legs_of(is_chosen)
    legs = legs[touch_land(coast, x[legs], y[legs], x[legs + 1], y[legs + 1])]
    xy = np.empty((len(legs), 2))
    _locate_crossings(coast, traffic.tracks, legs, xy)
    return LandCrossings(offsets(np.bincount(traffic.transits_of(legs), minlength=len(traffic))), xy)


@kernel
def _locate_crossings(coast: Coast, tracks: Tracks, legs: Indices, xy: Floats) -> None:
    for i, leg in enumerate(legs):
        x, y = np.float64(tracks.x[leg]), np.float64(tracks.y[leg])
        dx, dy = tracks.x[leg + 1] - x, tracks.y[leg + 1] - y
        fraction = 0.0 if is_on_land(coast, x, y) else min(landfall(coast, EXACTLY, x, y, dx, dy)[0], 1.0)
        xy[i, 0], xy[i, 1] = x + fraction * dx, y + fraction * dy


@kernel
def _is_sailed_over(crossings: LandCrossings, transit: int, grid: Grid, cell: int) -> bool:
    """Whether the vessel itself shows that the shore in a cell is not what the chart says."""
    x = grid.west + (cell % grid.columns + 0.5) * grid.cell_nmi
    y = grid.south + (cell // grid.columns + 0.5) * grid.cell_nmi
    for i in range(crossings.first[transit], crossings.first[transit + 1]):
        if math.hypot(crossings.xy[i, 0] - x, crossings.xy[i, 1] - y) <= WRONG_SHORE_NMI + grid.cell_nmi / 2:
            return True
    return False


@kernel
def drop_wrong_shores(crossings: LandCrossings, grid: Grid, moments: Records) -> None:
    """A landfall where the vessel's own track goes is the chart's error, not a grounding."""
    for moment in moments:
        transit, drift_cell, straight_cell = moment["transit"], moment["drift_cell"], moment["straight_cell"]
        if drift_cell >= 0 and _is_sailed_over(crossings, transit, grid, drift_cell):
            moment["drift_h"], moment["drift_cell"] = math.nan, -1
        if straight_cell >= 0 and not moment["docking"] and _is_sailed_over(crossings, transit, grid, straight_cell):
            moment["straight_h"], moment["straight_cell"], moment["over_land"] = math.nan, -1, True
