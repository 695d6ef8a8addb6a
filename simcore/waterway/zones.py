"""Named parts of the waterway, and the areas in which measures apply."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from pydantic import model_validator
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.parameters import Settings
from simcore.waterway.grid import Grid
from simcore.waterway.projection import LonLat, Projection

OUTSIDE_ZONES = "Outside the zones"
# A zone with this share of its area in a larger one is nested in it, though drawn a little over the edge.
_NESTED_SHARE = 0.9


@dataclass(frozen=True)
class Zone:
    name: str
    location: float | None
    """Its place on the experts' location scale, from 0 (best) to 1 (worst)."""
    outline: BaseGeometry
    origin: str = "user"
    """Of its location."""


class Area(Settings):
    """Some zones and a polygon, together. With neither it is everywhere."""

    zones: tuple[str, ...] = ()
    polygon: tuple[LonLat, ...] = ()

    @model_validator(mode="after")
    def _is_simple(self) -> Self:
        if 0 < len(self.polygon) < 3:
            raise ValueError("an area needs at least three corners")
        if self.polygon and not shapely.Polygon(self._unwrapped()).is_valid:
            raise ValueError("the area's outline crosses itself")
        return self

    def _unwrapped(self) -> Array:
        lon, lat = np.array(self.polygon).T
        return np.column_stack([np.unwrap(lon, period=360), lat])

    @property
    def is_everywhere(self) -> bool:
        return not self.zones and not self.polygon

    def outline(self, zones: tuple[Zone, ...], projection: Projection) -> BaseGeometry:
        """On the chart, given the projected zones."""
        if self.is_everywhere:
            return shapely.box(-1e4, -1e4, 1e4, 1e4)
        parts = [zone.outline for zone in zones if zone.name in self.zones]
        if self.polygon:
            parts.append(shapely.make_valid(shapely.Polygon(projection.points(self.polygon))))
        # The buffer closes hairline gaps between zones that share a border.
        return shapely.union_all(shapely.buffer(parts, 0.005, join_style="mitre"))


def cells_within(grid: Grid, outline: BaseGeometry) -> Array:
    """Which cells have their centre in the outline."""
    inside = np.zeros((grid.rows, grid.columns), bool)
    west, south, east, north = outline.bounds
    first, last = grid.cells(np.array([west, east]), np.array([south, north]))
    rows = np.arange(first // grid.columns, last // grid.columns + 1)[:, None]
    columns = np.arange(first % grid.columns, last % grid.columns + 1)
    shapely.prepare(outline)
    inside[rows, columns] = shapely.intersects_xy(outline, *grid.centres(rows * grid.columns + columns))
    return inside.ravel()


def smaller_first(zones: Sequence[Zone], least_share: float) -> list[int]:
    """The zones' indices in their order, but each before any larger zone that holds over this share of its area."""
    outlines = shapely.make_valid(np.array([zone.outline for zone in zones], object))
    area = shapely.area(outlines)
    small, large = shapely.STRtree(outlines).query(outlines)
    small, large = small[area[small] < area[large]], large[area[small] < area[large]]
    is_held = shapely.area(shapely.intersection(outlines[small], outlines[large])) > least_share * area[small]
    order: dict[int, None] = {}

    def enter(index: int) -> None:
        if index not in order:
            for held in sorted(small[is_held & (large == index)].tolist()):
                enter(held)
            order[index] = None

    for index in range(len(zones)):
        enter(index)
    return list(order)


def zone_of_cells(grid: Grid, zones: tuple[Zone, ...]) -> Array:
    """The zone of each cell, or `len(zones)` outside all. Of two that overlap, a nested one wins, or the first."""
    zone_of_cell = np.full(grid.size, len(zones), np.int16)
    for index in reversed(smaller_first(zones, _NESTED_SHARE)):
        zone_of_cell[cells_within(grid, zones[index].outline)] = index
    return zone_of_cell
