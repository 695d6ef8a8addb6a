"""Between degrees and the study's flat chart."""

from typing import Annotated, Any, TypeVar

import numpy as np
import pyproj
import shapely
from pydantic import Field
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
LonLat = tuple[Longitude, Latitude]
Shapes = TypeVar("Shapes", BaseGeometry, Array)


def centre_of(lon: Array, lat: Array) -> tuple[float, float]:
    """Medians, which wild fixes cannot move, taken about the mean direction so as to span the antimeridian."""
    about = np.degrees(np.arctan2(np.sin(np.radians(lon)).mean(), np.cos(np.radians(lon)).mean()))
    middle = about + np.median((lon - about + 180) % 360 - 180)
    return round(float((middle + 180) % 360 - 180), 2), round(float(np.median(lat)), 2)


class Projection:
    """Azimuthal equidistant about the study's centre: x east and y north, in nautical miles."""

    def __init__(self, lon: float, lat: float) -> None:
        self._proj = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="kmi")

    def to_xy(self, lon: Any, lat: Any) -> tuple[Any, Any]:
        return self._proj(lon, lat)

    def to_lonlat(self, x: Any, y: Any) -> tuple[Any, Any]:
        return self._proj(x, y, inverse=True)

    def rounded_lonlat(self, x: float, y: float) -> tuple[float, float]:
        """To about a metre."""
        lon, lat = self.to_lonlat(x, y)
        return round(lon, 5), round(lat, 5)

    def points(self, lonlat: Any) -> Array:
        """Rows of (lon, lat) as rows of (x, y)."""
        lon, lat = np.asarray(lonlat, float).reshape(-1, 2).T
        return np.column_stack(self.to_xy(lon.tolist(), lat.tolist()))

    def shapes(self, in_degrees: Shapes) -> Shapes:
        return shapely.transform(in_degrees, self.points)
