"""A user's own chart or aerial picture, laid on the study's projection and kept as a GeoTIFF."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.errors import InputError
from simcore.readers.depth_rasters import opened_raster, raster_drivers
from simcore.readers.depth_sources import Box
from simcore.readers.stored_depths import chart_crs
from simcore.readers.text import Source
from simcore.units import METRES_PER_NMI
from simcore.waterway.waterway import Basemap

_MOST_PIXELS = 16_000_000


def is_picture(source: Source) -> bool:
    """Whether it is a GeoTIFF of colours, rather than of depths."""
    if raster_drivers(source) != ("GTiff",):
        return False
    with opened_raster(source) as raster:
        return bool(raster.count >= 3 or raster.colorinterp[0].name == "palette")


def _in_colour(raster: Any, bands: NDArray[Any]) -> NDArray[np.uint8]:
    if raster.colorinterp[0].name == "palette":
        colours = raster.colormap(1)
        palette = np.array([colours.get(index, (0, 0, 0))[:3] for index in range(max(colours) + 1)], np.uint8)
        return np.asarray(np.moveaxis(palette.take(bands[0], axis=0, mode="clip"), -1, 0))
    bands = bands[:3] if raster.count >= 3 else bands[[0, 0, 0]]
    if bands.dtype == np.uint8:
        return bands
    brightest = np.nanpercentile(bands[:, ::8, ::8], 99) or 1
    return np.asarray(np.nan_to_num(255 * bands.astype(np.float32) / brightest).clip(0, 255), np.uint8)


def read_basemap(source: Source, centre: tuple[float, float], box: Box) -> Basemap:
    """The part of a GeoTIFF that lies in a box of the chart, with at most 16 million pixels."""
    from rasterio import Affine
    from rasterio.enums import Resampling
    from rasterio.vrt import WarpedVRT
    from rasterio.warp import transform_bounds

    if raster_drivers(source) != ("GTiff",):
        raise InputError(f"{source}: a base map must be a GeoTIFF. Save it as one, with its coordinate system.")
    with opened_raster(source) as raster:
        if not raster.crs or raster.transform.is_identity:
            raise InputError(f"{source}: it does not say where on the earth it lies. Georeference it in a GIS.")
        crs = chart_crs(centre).to_wkt()
        own = np.array(transform_bounds(raster.crs, crs, *raster.bounds))
        (west, south), (east, north) = (
            np.maximum(own[:2], np.multiply(box[:2], METRES_PER_NMI)),
            np.minimum(own[2:], np.multiply(box[2:], METRES_PER_NMI)),
        )
        if not (west < east and south < north):
            raise InputError(f"{source}: it shows nothing near the traffic. Check that it is of the same place.")
        own_pixel_m = np.sqrt(np.prod(own[2:] - own[:2]) / (raster.width * raster.height))
        pixel_m = max(own_pixel_m, np.sqrt((east - west) * (north - south) / _MOST_PIXELS))
        width, height = (max(round(metres / pixel_m), 1) for metres in (east - west, north - south))
        place = Affine((east - west) / width, 0, west, 0, (south - north) / height, north)
        kinds = [kind.name for kind in raster.colorinterp]
        how = {"resampling": Resampling.nearest if "palette" in kinds else Resampling.bilinear}
        with WarpedVRT(
            raster, crs=crs, transform=place, width=width, height=height, add_alpha="alpha" not in kinds, **how
        ) as warped:
            bands = warped.read()
        alpha = (bands[kinds.index("alpha") if "alpha" in kinds else -1] > 0) * np.uint8(255)
        rgba = np.dstack([*_in_colour(raster, bands), alpha])
    west, south, east, north = (float(metres / METRES_PER_NMI) for metres in (west, south, east, north))
    return Basemap(rgba, (west, south, east, north))


def write_basemap(basemap: Basemap, centre: tuple[float, float], path: Path) -> None:
    from rasterio import MemoryFile
    from rasterio.transform import from_bounds

    height, width, _ = basemap.rgba.shape
    place = from_bounds(*np.multiply(basemap.box, METRES_PER_NMI), width, height)
    form = {
        "driver": "GTiff",
        "dtype": "uint8",
        "compress": "deflate",
        "predictor": 2,
        "photometric": "RGB",
        "alpha": "YES",
    }
    with MemoryFile() as memory:
        with memory.open(
            width=width, height=height, count=4, crs=chart_crs(centre).to_wkt(), transform=place, **form
        ) as raster:
            raster.write(np.moveaxis(basemap.rgba, -1, 0))
        path.write_bytes(memory.read())
