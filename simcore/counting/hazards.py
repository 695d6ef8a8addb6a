"""Where a ship's path ends: at land, or where its draught meets the bottom, unless tracks prove water there."""

import math
from typing import NamedTuple, cast

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, offsets
from simcore.compiled import inlined_kernel, kernel
from simcore.counting.channels import Channels, no_channels, open_own_tracks, prove_channels, proved_draught_m
from simcore.counting.conflicts import CONFLICT, distance_to, find_conflicts
from simcore.counting.records import Obstacle
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import draught_m
from simcore.units import METRES_PER_NMI
from simcore.waterway.bottom import Bottom, first_shoal, index_bottom
from simcore.waterway.depths import Depths
from simcore.waterway.grid import cell_at
from simcore.waterway.shore import NO_LANDFALL, Shore, ShoreSettings, is_on_land, landfall
from simcore.waterway.structures import Walls, first_strike

# Land this near to where a ship's own unproved track crosses it is taken as the chart's error.
WRONG_SHORE_NMI = 0.5
# A structure this near to where a ship ties up is its berth.
_OWN_BERTH_NMI = 0.2
_STEP_NMI = 10 / METRES_PER_NMI
# For a plain True or False, numba would compile a kernel again.
_OPENED, _NOT_OPENED = cast(bool, np.True_), cast(bool, np.False_)


class Soundings(NamedTuple):
    """What is known of the water beside its shoreline: the charted depths, and the channels that tracks prove."""

    bottom: Bottom
    channels: Channels
    margin_nmi: float
    """How far beyond a track the water is opened; 0 if tracks prove nothing."""


def no_soundings() -> Soundings:
    return Soundings(index_bottom(None), no_channels(), 0.0)


def soundings_of(
    shore: Shore, depths: Depths | None, observed: Traffic, settings: ShoreSettings, threads: int | None = 1
) -> Soundings:
    bottom = index_bottom(depths if settings.by_draught else None, settings.water_level_m)
    if not settings.tracks_prove_water:
        return Soundings(bottom, no_channels(), 0.0)
    channels = prove_channels(shore.coast, bottom, observed, settings, threads)
    return Soundings(bottom, channels, settings.channel_margin_m / METRES_PER_NMI)


class Hazards(NamedTuple):
    """All that can end the paths of one traffic's ships."""

    shore: Shore
    soundings: Soundings
    draught_m: Floats
    """For each transit."""
    conflicts: Records
    """The `CONFLICT`s of the focus vessels' tracks, in order of transit."""
    first_conflict: Indices
    """Where each transit's conflicts begin."""
    walls: Walls
    hulls_nmi: Floats
    """For each transit, its length and its beam. This and `berths` are empty without structures."""
    berths: Floats
    """For each transit, the x and y of the dock that it leaves and of the one that it makes for, or NaN."""


def hazards_for(traffic: Traffic, is_focus: Mask, shore: Shore, soundings: Soundings, walls: Walls) -> Hazards:
    draughts_m, conflicts = draught_m(traffic.transits).astype(float), np.zeros(0, CONFLICT)
    if soundings.margin_nmi:
        conflicts = find_conflicts(shore.coast, soundings.bottom, traffic, draughts_m, traffic.legs_of(is_focus))
        open_own_tracks(soundings.channels, conflicts)
    first_conflict = offsets(np.bincount(conflicts["transit"], minlength=len(traffic)))
    hulls_nmi, berths = np.empty((0, 2)), np.empty((0, 4))
    if walls.grid.columns:
        transits, (_, _, x, y) = traffic.transits, traffic.tracks
        hulls_nmi = np.column_stack([transits["length_m"], transits["beam_m"]]).astype(float) / METRES_PER_NMI
        ends = traffic.end_points.items()
        berths = np.column_stack([np.where(transits[flag], v[point], np.nan) for flag, point in ends for v in (x, y)])
    return Hazards(shore, soundings, draughts_m, conflicts, first_conflict, walls, hulls_nmi, berths.astype(float))


class Facing(NamedTuple):
    """The shore that one path measures to."""

    to_coast: bool
    """Whether that is the coastline itself, rather than the limit with its clearance."""
    by_cells: bool
    may_be_on_land: bool
    """Whether the path may begin on charted land, as it does in a proved channel."""


@kernel
def _nearest_own_conflict_nmi(
    conflicts: Records, first: Indices, transit: int, is_open: bool, x: float, y: float
) -> float:
    nearest = math.inf
    for i in range(first[transit], first[transit + 1]):
        if conflicts[i]["is_open"] == is_open:
            nearest = min(nearest, distance_to(conflicts[i], x, y))
    return nearest


@kernel
def open_water_nmi(hazards: Hazards, transit: int, x: float, y: float) -> float:
    """How far a transit may at least go from a point in water that tracks have opened for it; 0 if it is in none."""
    soundings = hazards.soundings
    if proved_draught_m(soundings.channels, x, y) >= hazards.draught_m[transit]:
        return _STEP_NMI
    off_track = _nearest_own_conflict_nmi(hazards.conflicts, hazards.first_conflict, transit, _OPENED, x, y)
    return max(soundings.margin_nmi - off_track, _STEP_NMI) if off_track < soundings.margin_nmi else 0.0


@inlined_kernel
def path_end(
    hazards: Hazards, transit: int, facing: Facing, x: float, y: float, dx: float, dy: float, swung: float
) -> tuple[float, int, Obstacle]:
    """The fraction of the step (dx, dy) at which a transit grounds or strikes, the cell there, and what it meets.

    The fraction is over 1 if it stays clear. `swung` runs from 0, for a ship that points the way it goes, to 1 for one
    that may lie at any angle.
    """
    fraction, cell, obstacle = _grounding(hazards, transit, facing, x, y, dx, dy)
    if not hazards.walls.grid.columns:
        return fraction, cell, obstacle
    length, beam = hazards.hulls_nmi[transit, 0], hazards.hulls_nmi[transit, 1]
    half_width_nmi = (1 - swung) * beam / 2 + swung * (length + beam) / math.pi
    strike = first_strike(hazards.walls, half_width_nmi, x, y, dx, dy, min(fraction, 1.0))
    if strike > 1:
        return fraction, cell, obstacle
    x, y, berths = x + strike * dx, y + strike * dy, hazards.berths
    is_own_berth = (
        math.hypot(x - berths[transit, 0], y - berths[transit, 1]) <= _OWN_BERTH_NMI
        or math.hypot(x - berths[transit, 2], y - berths[transit, 3]) <= _OWN_BERTH_NMI
    )
    return strike, cell_at(hazards.shore.coast.grid, x, y), Obstacle.LAND if is_own_berth else Obstacle.STRUCTURE


@kernel
def _grounding(
    hazards: Hazards, transit: int, facing: Facing, x: float, y: float, dx: float, dy: float
) -> tuple[float, int, Obstacle]:
    """`path_end`, without the structures."""
    shore, bottom = hazards.shore, hazards.soundings.bottom
    land = shore.coast if facing.to_coast else shore.limit
    done, may_be_on_land, has_crossed_channel = 0.0, facing.may_be_on_land, False
    while done <= 1:
        here_x, here_y, rest = x + done * dx, y + done * dy, 1 - done
        to_land, cell = 0.0, -1
        if not (may_be_on_land and is_on_land(shore.coast, here_x, here_y)):
            to_land, cell = landfall(land, facing.by_cells, here_x, here_y, rest * dx, rest * dy)
        to_shoal = NO_LANDFALL
        if bottom.grid.columns:
            draught = hazards.draught_m[transit]
            to_shoal = first_shoal(bottom, draught, here_x, here_y, rest * dx, rest * dy, min(to_land, 1.0))
        ahead = min(to_land, to_shoal)
        if not ahead <= 1:
            break
        done += rest * ahead
        here_x, here_y = x + done * dx, y + done * dy
        open_nmi = open_water_nmi(hazards, transit, here_x, here_y) if hazards.soundings.margin_nmi else 0.0
        if not open_nmi:
            obstacle = Obstacle.SHOAL if to_shoal < to_land else Obstacle.LAND
            if cell < 0 or obstacle == Obstacle.SHOAL:
                cell = cell_at(shore.coast.grid, here_x, here_y)
            conflicts, first = hazards.conflicts, hazards.first_conflict
            if _nearest_own_conflict_nmi(conflicts, first, transit, _NOT_OPENED, here_x, here_y) <= WRONG_SHORE_NMI:
                return done, cell, Obstacle.CHART_ERROR
            return done, cell, Obstacle.CHANNEL_EDGE if has_crossed_channel and ahead == 0 else obstacle
        length_nmi = max(math.hypot(dx, dy), 1e-30)
        while open_nmi and done <= 1:
            # The end of the step is tried too, so that the next step of a drift begins afloat.
            done = min(done + open_nmi / length_nmi, 1.0) if done < 1 else math.inf
            open_nmi = open_water_nmi(hazards, transit, x + done * dx, y + done * dy) if done <= 1 else 0.0
        may_be_on_land = has_crossed_channel = True
    return NO_LANDFALL, -1, Obstacle.NOTHING
