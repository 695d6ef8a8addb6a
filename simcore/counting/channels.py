"""Channels that tracks prove: water that the chart lacks or makes too shallow, but in which ships were seen."""

import math
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Records
from simcore.compiled import inlined_kernel, kernel
from simcore.counting.conflicts import LONGEST_CONFLICT_NMI, distance_to, find_conflicts
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import draught_m
from simcore.units import METRES_PER_NMI
from simcore.waterway.bottom import Bottom
from simcore.waterway.grid import Grid, grid_over, in_cells
from simcore.waterway.shore import Coast, ShoreSettings

_TILE = 16
CELL_NMI = 25 / METRES_PER_NMI


class Channels(NamedTuple):
    """A fine raster, of which only the tiles near a contradicted track are kept."""

    tiles: Grid
    place_of_tile: Indices
    """For each tile, its place in `draught_m`, or -1."""
    draught_m: Floats
    """By kept tile, row and column: the draught that is proved for every ship.

    It is 0 where too few ships were seen to prove any, and NaN where none was.
    """

    def sailed_cells(self) -> tuple[Floats, Floats, Floats]:
        """The x and y of the centre of each cell in which a ship was seen, and the draught proved there."""
        place, row, column = np.nonzero(~np.isnan(self.draught_m))
        x, y = self.tiles.centres(np.flatnonzero(self.place_of_tile >= 0)[place])
        middle = (_TILE - 1) / 2
        return x + (column - middle) * CELL_NMI, y + (row - middle) * CELL_NMI, self.draught_m[place, row, column]


def no_channels() -> Channels:
    return Channels(Grid(0.0, 0.0, 1.0, 0, 0), np.empty(0, np.int32), np.empty((0, _TILE, _TILE), np.float32))


def prove_channels(
    coast: Coast, bottom: Bottom, traffic: Traffic, settings: ShoreSettings, threads: int | None
) -> Channels:
    """Only legs between close fixes prove anything: not modelled ones, nor those that bridge a gap."""
    draughts_m = draught_m(traffic.transits).astype(float)
    conflicts = find_conflicts(coast, bottom, traffic, draughts_m, traffic.seen_legs, threads)
    if not len(conflicts):
        return no_channels()
    # From the deepest ship down, so that the last of the ships needed in a cell gives its draught.
    conflicts = conflicts[np.argsort(-draughts_m[conflicts["transit"]], kind="stable")]
    margin_nmi = settings.channel_margin_m / METRES_PER_NMI
    tiles, place_of_tile = _tiles_near(conflicts, margin_nmi)
    proved = np.full((place_of_tile.max() + 1, _TILE, _TILE), np.nan, np.float32)
    channels = Channels(tiles, place_of_tile, proved)
    ship = np.unique(traffic.transits["ship"], return_inverse=True)[1].astype(np.int32)
    seen = np.full((*proved.shape, settings.channel_ships), -1, np.int32)
    _mark_cells(channels, conflicts, ship, draughts_m, margin_nmi, seen)
    return channels


def _tiles_near(conflicts: Records, margin_nmi: float) -> tuple[Grid, Indices]:
    x, y = (conflicts["x0"] + conflicts["x1"]) / 2, (conflicts["y0"] + conflicts["y1"]) / 2
    tile_nmi = _TILE * CELL_NMI
    reach = math.ceil((margin_nmi + LONGEST_CONFLICT_NMI / 2) / tile_nmi)
    border = (reach + 1) * tile_nmi
    tiles = grid_over((x.min() - border, y.min() - border, x.max() + border, y.max() + border), tile_nmi)
    about = np.arange(-reach, reach + 1)
    kept = np.unique(np.unique(tiles.cells(x, y))[:, None, None] + about[:, None] * tiles.columns + about)
    place_of_tile = np.full(tiles.size, -1, np.int32)
    place_of_tile[kept] = np.arange(len(kept))
    return tiles, place_of_tile


@kernel
def _mark_cells(
    channels: Channels, conflicts: Records, ship: Indices, draughts_m: Floats, margin_nmi: float, seen: Indices
) -> None:
    """`seen` lists the distinct ships of each cell, until there are enough."""
    tiles = channels.tiles
    for conflict in conflicts:
        transit = conflict["transit"]
        west, east = min(conflict["x0"], conflict["x1"]) - tiles.west, max(conflict["x0"], conflict["x1"]) - tiles.west
        south = min(conflict["y0"], conflict["y1"]) - tiles.south
        north = max(conflict["y0"], conflict["y1"]) - tiles.south
        for row in range(int((south - margin_nmi) / CELL_NMI), int((north + margin_nmi) / CELL_NMI) + 1):
            for column in range(int((west - margin_nmi) / CELL_NMI), int((east + margin_nmi) / CELL_NMI) + 1):
                place = channels.place_of_tile[row // _TILE * tiles.columns + column // _TILE]
                cell = (place, row % _TILE, column % _TILE)
                if place < 0 or channels.draught_m[cell] > 0:
                    continue
                x, y = tiles.west + (column + 0.5) * CELL_NMI, tiles.south + (row + 0.5) * CELL_NMI
                if distance_to(conflict, x, y) > margin_nmi:
                    continue
                ships, slot = seen[cell], 0
                while ships[slot] >= 0 and ships[slot] != ship[transit] and slot < len(ships) - 1:
                    slot += 1
                ships[slot] = ship[transit]
                channels.draught_m[cell] = draughts_m[transit] if slot == len(ships) - 1 else 0.0


@inlined_kernel
def proved_draught_m(channels: Channels, x: float, y: float) -> float:
    """The value of `Channels.draught_m` at a point."""
    tiles = channels.tiles
    u, v = in_cells(tiles, x, y)
    if not (0 <= u < tiles.columns and 0 <= v < tiles.rows):
        return math.nan
    place = channels.place_of_tile[int(v) * tiles.columns + int(u)]
    return math.nan if place < 0 else float(channels.draught_m[place, int(v * _TILE) % _TILE, int(u * _TILE) % _TILE])


@kernel
def open_own_tracks(channels: Channels, conflicts: Records) -> None:
    """A ship's own track is deep enough for it. Over land that holds only where some ship was really seen."""
    for conflict in conflicts:
        x, y = (conflict["x0"] + conflict["x1"]) / 2, (conflict["y0"] + conflict["y1"]) / 2
        conflict["is_open"] = not conflict["is_on_land"] or proved_draught_m(channels, x, y) >= 0
