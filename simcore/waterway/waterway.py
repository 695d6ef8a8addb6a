"""Everything about the water that a replay needs, on the study's chart."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.waterway.currents import Currents
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid
from simcore.waterway.projection import Projection
from simcore.waterway.shore import Shore
from simcore.waterway.weather import Weather
from simcore.waterway.zones import OUTSIDE_ZONES, Area, Zone, cells_within

PlaceKind = Literal["town", "water", "island", "refinery", "dock"]


@dataclass(frozen=True)
class Place:
    name: str
    kind: PlaceKind
    lon: float
    lat: float
    rank: int = 2
    """1 is labelled first."""


class Basemap(NamedTuple):
    """A user's own chart or aerial picture, on the study's projection."""

    rgba: NDArray[np.uint8]
    """By row from the north, column and channel."""
    box: tuple[float, float, float, float]
    """West, south, east and north, in the chart's miles."""


@dataclass(frozen=True, eq=False)
class Geography:
    """What can be drawn before any kernel is compiled."""

    projection: Projection
    grid: Grid
    land: Array
    zones: tuple[Zone, ...]
    zone_of_cell: Array
    places: tuple[Place, ...] = ()
    depths: Depths | None = None
    basemap: Basemap | None = None
    _cells_of_area: dict[Area, Array] = field(default_factory=dict, repr=False)

    @property
    def zone_names(self) -> list[str]:
        return [*(zone.name for zone in self.zones), OUTSIDE_ZONES if self.zones else "The whole waterway"]

    def outline(self, area: Area) -> BaseGeometry:
        return area.outline(self.zones, self.projection)

    def cells(self, area: Area) -> Array:
        if area not in self._cells_of_area:
            self._cells_of_area[area] = cells_within(self.grid, self.outline(area))
        return self._cells_of_area[area]


@dataclass(frozen=True, eq=False)
class Waterway:
    geography: Geography
    shore: Shore
    currents: Currents
    weather: Weather
