"""A study's own depths: a GeoTIFF on its chart's projection. rasterio is imported late, since it is slow to load."""

import warnings
from pathlib import Path

import numpy as np
import pyproj

from simcore.arrays import Floats
from simcore.errors import InputError
from simcore.readers.text import named_faults
from simcore.units import METRES_PER_NMI
from simcore.waterway.depth_patches import Patch
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid, grid_over
from simcore.waterway.projection import Projection

_METRES_PER_STEP = 0.1
_UNKNOWN = np.iinfo(np.int32).min
_UNIT = "metres below datum"


def chart_crs(centre: tuple[float, float]) -> pyproj.CRS:
    """The chart's projection in metres, which every GIS knows."""
    return pyproj.CRS(proj="aeqd", lon_0=centre[0], lat_0=centre[1], datum="WGS84", units="m")


def write_depths(depths: Depths, centre: tuple[float, float], path: Path) -> None:
    """Write depths to the nearest decimetre."""
    from rasterio import Affine, MemoryFile

    grid = depths.grid
    cell, west, north = (nmi * METRES_PER_NMI for nmi in (grid.cell_nmi, grid.west, grid.bounds[3]))
    steps = np.nan_to_num(np.round(depths.rows[::-1] / _METRES_PER_STEP), nan=_UNKNOWN).astype(np.int32)
    place = {"crs": chart_crs(centre).to_wkt(), "transform": Affine(cell, 0, west, 0, -cell, north)}
    form = {"driver": "GTiff", "dtype": "int32", "nodata": _UNKNOWN, "compress": "deflate", "predictor": 2}
    with MemoryFile() as memory:
        with memory.open(width=grid.columns, height=grid.rows, count=1, tiled=True, **place, **form) as raster:
            raster.write(steps, 1)
            raster.scales, raster.units = (_METRES_PER_STEP,), (_UNIT,)
        path.write_bytes(memory.read())


def read_depths(path: Path, centre: tuple[float, float]) -> Depths:
    """Read what `write_depths` wrote, and reproject it if the chart has had its centre moved since."""
    from rasterio import MemoryFile
    from rasterio.errors import NotGeoreferencedWarning, RasterioError

    cure = "Drop the original depths on the window, or give them to 'searoom new --bathymetry'."
    with named_faults(path):
        content = path.read_bytes()
    try:
        # From memory and as a GeoTIFF alone, so that it can lead to no other file.
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            MemoryFile(content or b" ") as memory,
            memory.open(driver="GTiff") as raster,
        ):
            if raster.units[0] != _UNIT or not raster.crs:
                raise InputError(f"{path}: these depths were not prepared by Searoom. {cure}")
            steps, crs, place = raster.read(1)[::-1], pyproj.CRS(raster.crs.to_wkt()), raster.transform
            depth_m = np.where(steps == raster.nodata, np.nan, steps * raster.scales[0]).astype(np.float32)
    except RasterioError:
        raise InputError(f"{path}: it is damaged, or is no GeoTIFF. {cure}") from None
    rows, columns = depth_m.shape
    west, south, cell = (metres / METRES_PER_NMI for metres in (place.c, place.f + rows * place.e, place.a))
    depths = Depths(Grid(west, south, cell, columns, rows), depth_m.ravel())
    return _recentred(depths, pyproj.Proj(crs), Projection(*centre))


def _recentred(depths: Depths, own: pyproj.Proj, projection: Projection) -> Depths:
    grid = depths.grid
    if np.hypot(*projection.to_xy(*own(0, 0, inverse=True))) < 1e-6:
        return depths

    def to_chart(column: Floats, row: Floats) -> tuple[Floats, Floats]:
        x, y = grid.west + (column + 0.5) * grid.cell_nmi, grid.south + (row + 0.5) * grid.cell_nmi
        return projection.to_xy(*own(x * METRES_PER_NMI, y * METRES_PER_NMI, inverse=True))

    def from_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        x, y = (metres / METRES_PER_NMI for metres in own(*projection.to_lonlat(x, y)))
        return (x - grid.west) / grid.cell_nmi - 0.5, (y - grid.south) / grid.cell_nmi - 0.5

    patch = Patch(depths.rows, to_chart, from_chart)
    moved = grid_over(patch.bounds, grid.cell_nmi)
    return Depths(moved, patch.on_grid(moved).ravel())
