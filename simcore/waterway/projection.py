"""Between degrees and the study's flat chart."""

import os
from functools import partial
from typing import Annotated, Any, TypeVar

import numpy as np
import pyproj
import shapely
from pydantic import Field
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.threads import shared_map
from simcore.units import METRES_PER_NMI
from simcore.waterway.fitted_conversion import converted_by_fit

_SHARED_FROM_POINTS = 50_000
_FITTED_FROM_POINTS = 300_000
_MILLIMETRE_NMI = 1e-3 / METRES_PER_NMI
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
LonLat = tuple[Longitude, Latitude]
Shapes = TypeVar("Shapes", BaseGeometry, Array)


def _median(values: Array) -> float:
    """Several times quicker than numpy's, which also looks for NaN."""
    half = len(values) // 2
    parted = np.partition(values, half)
    return float(parted[half] if len(values) % 2 else (parted[:half].max() + parted[half]) / 2)


def centre_of(lon: Array, lat: Array) -> tuple[float, float]:
    """Medians, which wild fixes cannot move, taken about the mean direction so as to span the antimeridian."""
    if np.ptp(lon) >= 180:
        about = np.degrees(np.arctan2(np.sin(np.radians(lon)).mean(), np.cos(np.radians(lon)).mean()))
        lon = about + (lon - about + 180) % 360 - 180
    middle = _median(lon)
    return round((middle + 180) % 360 - 180, 2), round(_median(lat), 2)


class Projection:
    """Azimuthal equidistant about the study's centre: x east and y north, in nautical miles."""

    def __init__(self, lon: float, lat: float) -> None:
        self._proj = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="kmi")

    def to_xy(self, lon: Any, lat: Any) -> tuple[Any, Any]:
        return self._convert(lon, lat, inverse=False)

    def to_lonlat(self, x: Any, y: Any) -> tuple[Any, Any]:
        return self._convert(x, y, inverse=True)

    def _convert(self, a: Any, b: Any, inverse: bool) -> tuple[Any, Any]:
        if isinstance(a, np.ndarray) and a.ndim == 1 and a.size >= _FITTED_FROM_POINTS:
            millimetre = _MILLIMETRE_NMI / 60 if inverse else _MILLIMETRE_NMI
            return converted_by_fit(partial(self._exactly, inverse=inverse), a, b, millimetre)
        return self._exactly(a, b, inverse)

    def _exactly(self, a: Any, b: Any, inverse: bool) -> tuple[Any, Any]:
        if not isinstance(a, np.ndarray) or a.size < _SHARED_FROM_POINTS:
            return self._proj(a, b, inverse=inverse)
        threads = min(os.cpu_count() or 1, 4)
        chunks = zip(np.array_split(a, threads), np.array_split(b, threads), strict=True)
        converted = shared_map(lambda chunk: self._proj(*chunk, inverse=inverse), chunks, threads)
        first, second = map(np.concatenate, zip(*converted, strict=True))
        return first, second

    def rounded_lonlat(self, x: float, y: float) -> tuple[float, float]:
        """To about a metre."""
        lon, lat = self.to_lonlat(x, y)
        return round(lon, 5), round(lat, 5)

    def points(self, lonlat: Any) -> Array:
        """Rows of (lon, lat) as rows of (x, y)."""
        lon, lat = np.asarray(lonlat, float).reshape(-1, 2).T
        # pyproj takes an array of one for a number.
        return np.column_stack(self.to_xy(*((lon, lat) if len(lon) > 1 else (lon.tolist(), lat.tolist()))))

    def shapes(self, in_degrees: Shapes) -> Shapes:
        return shapely.transform(in_degrees, self.points)
