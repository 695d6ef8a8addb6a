"""The way that a ship would take between two sparse fixes: in water deep enough, and with room to spare."""

import math

import numpy as np

from simcore.arrays import Floats, Indices, Mask
from simcore.compiled import kernel
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid, cell_at
from simcore.waterway.shore import EXACTLY, Coast, is_on_land, landfall

NO_DEPTHS = Depths(Grid(0.0, 0.0, 1e6, 1, 1), np.full(1, np.nan, np.float32))
# The way is sought among stations along the straight line, each with lanes to either side, half as far apart.
_STATIONS, _LANES_EACH_SIDE = 41, 36
_MOST_LANES_CROSSED = 4
_ROOM_NMI = 0.25
# What a mile costs beyond its length: right beside a danger, and in water too shallow.
_CRAMPED_COST, _SHALLOW_COST = 1.0, 50.0
_MOST_SOUNDINGS = 2000


def fairway(coast: Coast, depths: Depths, draught_m: float, start: Floats, end: Floats) -> Floats | None:
    """Its points, ends included. None if there is none that keeps near the straight line and always makes headway.

    It may begin or end in charted shallows, as at a berth, but crosses none between.
    """
    along = (end - start) / (_STATIONS - 1)
    lanes = np.arange(-_LANES_EACH_SIDE, _LANES_EACH_SIDE + 1)
    nodes = start + np.arange(_STATIONS)[:, None, None] * along + lanes[:, None] * np.array([-along[1], along[0]]) / 2
    x, y = nodes[..., 0].copy(), nodes[..., 1].copy()
    price, lane = np.empty(x.shape), np.empty(_STATIONS, np.int64)
    _price_nodes(coast, depths, float(draught_m), x, y, np.empty(x.shape, bool), price)
    if not _cheapest(
        coast, depths, float(draught_m), x, y, price, np.empty(x.shape), np.empty(x.shape, np.int64), lane
    ):
        return None
    path = nodes[np.arange(_STATIONS), lane]
    is_shallow = (depths.at(*path.T) < draught_m)[:-1] | over_shoals(
        depths, np.full(len(path) - 1, draught_m), path[:-1], path[1:]
    )
    in_deep_water = np.flatnonzero(~is_shallow)
    if not len(in_deep_water) or np.ptp(in_deep_water) >= len(in_deep_water):
        return None
    is_turn = np.zeros(_STATIONS, bool)
    _mark_turns(coast, depths, float(draught_m), x, y, price, lane, is_turn)
    return np.asarray(path[is_turn])


def over_shoals(depths: Depths, draughts_m: Floats, starts: Floats, ends: Floats) -> Mask:
    """Which of the straight legs cross water shallower than their draught."""
    is_shallow = np.empty(len(starts), bool)
    draughts_m, starts, ends = (np.array(values, float, order="C") for values in (draughts_m, starts, ends))
    _mark_shallow(depths, draughts_m, starts, ends, is_shallow)
    return is_shallow


@kernel
def _is_shallow(depths: Depths, draught_m: float, x: float, y: float) -> bool:
    grid = depths.grid
    is_covered = 0 <= x - grid.west < grid.columns * grid.cell_nmi and 0 <= y - grid.south < grid.rows * grid.cell_nmi
    return bool(is_covered and depths.depth_m[cell_at(grid, x, y)] < draught_m)


@kernel
def _shallow_nmi(depths: Depths, draught_m: float, x: float, y: float, dx: float, dy: float) -> float:
    """How much of a step is too shallow, by four soundings to a cell."""
    length = math.hypot(dx, dy)
    soundings, shallow = int(min(4 * length / depths.grid.cell_nmi, _MOST_SOUNDINGS)) + 1, 0
    for i in range(1, soundings + 1):
        shallow += _is_shallow(depths, draught_m, x + dx * i / soundings, y + dy * i / soundings)
    return length * shallow / soundings


@kernel
def _mark_shallow(depths: Depths, draughts_m: Floats, starts: Floats, ends: Floats, is_shallow: Mask) -> None:
    for i in range(len(starts)):
        x, y = starts[i, 0], starts[i, 1]
        is_shallow[i] = _shallow_nmi(depths, draughts_m[i], x, y, ends[i, 0] - x, ends[i, 1] - y) > 0


@kernel
def _price_nodes(
    coast: Coast, depths: Depths, draught_m: float, x: Floats, y: Floats, is_danger: Mask, price: Floats
) -> None:
    """The cost of a mile at each node, which rises towards a danger abeam."""
    stations, lanes = x.shape
    lane_nmi = math.hypot(x[0, 1] - x[0, 0], y[0, 1] - y[0, 0])
    for i in range(stations):
        for j in range(lanes):
            is_danger[i, j] = _is_shallow(depths, draught_m, x[i, j], y[i, j]) or is_on_land(coast, x[i, j], y[i, j])
            price[i, j] = 1.0
        for first, end, step in ((0, lanes, 1), (lanes - 1, -1, -1)):
            off_nmi = math.inf
            for j in range(first, end, step):
                off_nmi = 0.0 if is_danger[i, j] else off_nmi + lane_nmi
                price[i, j] = max(price[i, j], 1 + _CRAMPED_COST * max(1 - off_nmi / _ROOM_NMI, 0.0))


@kernel
def _cheapest(
    coast: Coast,
    depths: Depths,
    draught_m: float,
    x: Floats,
    y: Floats,
    price: Floats,
    cost: Floats,
    came_from: Indices,
    lane: Indices,
) -> bool:
    """Whether the middle lane's two ends are joined by water; `lane` then holds the cheapest way's at each station."""
    stations, lanes = x.shape
    for j in range(lanes):
        cost[0, j] = 0.0 if j == lanes // 2 else math.inf
    for i in range(1, stations):
        for j in range(lanes):
            cost[i, j] = math.inf
            for k in range(max(j - _MOST_LANES_CROSSED, 0), min(j + _MOST_LANES_CROSSED + 1, lanes)):
                from_x, from_y = x[i - 1, k], y[i - 1, k]
                dx, dy = x[i, j] - from_x, y[i, j] - from_y
                via = cost[i - 1, k] + math.sqrt(dx * dx + dy * dy) * price[i, j]
                if via < cost[i, j]:
                    via += _SHALLOW_COST * _shallow_nmi(depths, draught_m, from_x, from_y, dx, dy)
                    if via < cost[i, j] and landfall(coast, EXACTLY, from_x, from_y, dx, dy)[0] > 1:
                        cost[i, j], came_from[i, j] = via, k
    lane[stations - 1] = lanes // 2
    if cost[stations - 1, lanes // 2] == math.inf:
        return False
    for i in range(stations - 1, 0, -1):
        lane[i - 1] = came_from[i, lane[i]]
    return True


@kernel
def _mark_turns(
    coast: Coast, depths: Depths, draught_m: float, x: Floats, y: Floats, price: Floats, lane: Indices, is_turn: Mask
) -> None:
    """Straighten the way: from each turn, make for the farthest station that is reached as safely in one leg."""
    is_turn[0] = True
    for a in range(len(lane) - 1):
        if not is_turn[a]:
            continue
        from_x, from_y, farthest, shallow_nmi = x[a, lane[a]], y[a, lane[a]], a + 1, 0.0
        for b in range(a + 1, len(lane)):
            last_x, last_y, to_x, to_y = x[b - 1, lane[b - 1]], y[b - 1, lane[b - 1]], x[b, lane[b]], y[b, lane[b]]
            shallow_nmi += _shallow_nmi(depths, draught_m, last_x, last_y, to_x - last_x, to_y - last_y)
            is_as_roomy = True
            for i in range(a + 1, b):
                straight_lane = round(lane[a] + (lane[b] - lane[a]) * (i - a) / (b - a))
                is_as_roomy = is_as_roomy and price[i, straight_lane] <= price[i, lane[i]] + 0.2 * _CRAMPED_COST
            dx, dy = to_x - from_x, to_y - from_y
            is_as_deep = is_as_roomy and _shallow_nmi(depths, draught_m, from_x, from_y, dx, dy) <= shallow_nmi
            if is_as_deep and landfall(coast, EXACTLY, from_x, from_y, dx, dy)[0] > 1:
                farthest = b
        is_turn[farthest] = True
