"""What a file of depths holds, before its sign and unit are known; and the coordinate system that places it."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyproj

from simcore.arrays import Floats, Mask
from simcore.errors import InputError
from simcore.readers.account import remark
from simcore.readers.options import DepthSign, DepthUnit
from simcore.readers.text import Source
from simcore.units import METRES_PER_FATHOM, METRES_PER_FOOT, METRES_PER_NMI
from simcore.waterway.depth_patches import Mapping
from simcore.waterway.projection import Projection

Box = tuple[float, float, float, float]
METRES_IN: dict[DepthUnit, float] = {
    "m": 1.0,
    "dm": 0.1,
    "cm": 0.01,
    "ft": METRES_PER_FOOT,
    "fathoms": METRES_PER_FATHOM,
}
_UNIT_WORDS: dict[DepthUnit, str] = {
    "dm": r"dm|decimet(re|er)s?",
    "cm": r"cm|centimet(re|er)s?",
    "ft": r"ft|feet|foot",
    "fathoms": r"fm|fathoms?",
    "m": r"m|met(re|er)s?",
}
# A finer raster than this adds nothing for a ship, and a larger one would not stay in the processor's reach.
FINEST_CELL_M, MOST_CELLS = 15.0, 9_000_000


class DepthQuestion(InputError):
    """The file leaves its sign, unit or coordinate system in doubt, and the user can say."""

    def __init__(self, message: str, about: Literal["depth_sign", "depth_unit", "crs"]) -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True)
class Extent:
    """The part of the study's chart for which depths are wanted."""

    projection: Projection
    box: Box
    """West, south, east and north, in the chart's miles."""

    def holds(self, x: Floats, y: Floats) -> Mask:
        west, south, east, north = self.box
        return np.asarray((x >= west) & (x <= east) & (y >= south) & (y <= north))

    @property
    def lattice(self) -> tuple[Floats, Floats]:
        """The x and y of points all over it."""
        x, y = np.meshgrid(np.linspace(*self.box[::2], 41), np.linspace(*self.box[1::2], 41))
        return x.ravel(), y.ravel()


@dataclass(frozen=True, eq=False)
class RawDepths:
    """Values on their source's own grid. Where several were merged into one cell, their least and their greatest."""

    source: Source
    least: Floats
    greatest: Floats
    to_chart: Mapping
    from_chart: Mapping
    unit: DepthUnit | None = None
    """As the file states it."""
    sign: DepthSign | None = None
    """As the file states it."""


def cell_nmi_for(box: Box) -> float:
    """The finest cell with which a raster of a box keeps within the limits."""
    west, south, east, north = box
    return max(FINEST_CELL_M / METRES_PER_NMI, float(np.sqrt((east - west) * (north - south) / MOST_CELLS)))


def unit_named(text: str) -> DepthUnit | None:
    """The unit that stands as a word in a header, a description or a file's name. '10 m' there is a cell's size."""
    words = re.sub(r"\d+ ?[a-z]*", " ", text.lower())
    return next((unit for unit, word in _UNIT_WORDS.items() if re.search(rf"(?<![a-z])({word})(?![a-z])", words)), None)


def sign_named(text: str) -> DepthSign | None:
    """Only 'elevation' and a stated direction are trusted: many a 'depth' is negative."""
    if re.search(r"(?i)positive\W+down", text):
        return "down"
    return "up" if re.search(r"(?i)positive\W+up|elevation|altitude", text) else None


def mappings(crs: pyproj.CRS, projection: Projection, middle_x: float) -> tuple[Mapping, Mapping]:
    """From a source's coordinates to the chart, and back. Longitudes come back within 180 degrees of `middle_x`."""
    to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def to_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return projection.to_xy(*to_degrees.transform(x, y))

    def from_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        own_x, own_y = to_degrees.transform(*projection.to_lonlat(x, y), direction="INVERSE")
        return ((own_x - middle_x + 180) % 360 - 180 + middle_x if crs.is_geographic else own_x), own_y

    return to_chart, from_chart


def crs_of(source: Source, stated: str | None, told: str | None, box: Box, extent: Extent) -> pyproj.CRS:
    """The file's own coordinate system, or the user's, or the only usual one that puts `box` on the chart."""
    try:
        if stated or told:
            return pyproj.CRS(stated or told).to_2d()
    except pyproj.exceptions.CRSError:
        cause = "its coordinate system is not understood" if stated else f"'{told}' is no coordinate system"
        raise DepthQuestion(f"{source}: {cause}. Give one such as --bathymetry-crs EPSG:32610.", "crs") from None
    west, south, east, north = box
    if west >= -361 and east <= 361 and south >= -91 and north <= 91:
        return pyproj.CRS("EPSG:4326")
    lon, lat = extent.projection.to_lonlat(0.0, 0.0)
    zones = [int((lon + 180) // 6 + step) % 60 + 1 for step in (-1, 0, 1)]
    fitting = []
    for zone in zones:
        crs = pyproj.CRS.from_epsg((32600 if lat >= 0 else 32700) + zone)
        x, y = mappings(crs, extent.projection, 0)[1](*extent.lattice)
        if ((x >= west) & (x <= east) & (y >= south) & (y <= north)).any() or extent.holds(
            *mappings(crs, extent.projection, 0)[0](np.array([west, east]), np.array([south, north]))
        ).any():
            fitting.append(crs)
    if len(fitting) != 1:
        choices = "".join(f" EPSG:{crs.to_epsg()} ({crs.name}) would put it on the chart." for crs in fitting)
        raise DepthQuestion(
            f"{source}: it does not say what its coordinates are. Keep its .prj file beside it, or give them with "
            f"--bathymetry-crs EPSG:NUMBER.{choices}",
            "crs",
        )
    remark(
        source,
        f"it names no coordinate system. It was read as {fitting[0].name}, which puts it on the chart. "
        "If that is wrong, give the right one with --bathymetry-crs.",
    )
    return fitting[0]
