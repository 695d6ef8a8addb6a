"""Depths from GeoTIFF, netCDF, BAG and ESRI grids. Only the window over the chart is read."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from simcore.arrays import Floats
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.account import count_part, count_read, leave_out
from simcore.readers.depth_sources import Extent, RawDepths, cell_nmi_for, crs_of, mappings, sign_named, unit_named
from simcore.readers.maps import file_name
from simcore.readers.options import InputFile
from simcore.readers.text import Source, zip_names

_VARIABLES = ("elevation", "depth", "bathymetry", "z", "band1", "topo", "altitude", "deptho", "h")
_CELLS_AT_ONCE = 8_000_000
# Beyond these, a value marks a cell without data, whatever the file declares.
_FILL_VALUES, _MOST_MAGNITUDE = (-9999, -32767, -32768, -99999, 9999, 32767), 5e5


def raster_drivers(source: Source) -> tuple[str, ...]:
    """GDAL's drivers that may open it, by its content; none if it is no raster. Others could lead to other files."""
    head, name = source.head(1024), file_name(source).lower()
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return ("GTiff",)
    if head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")):
        return ("BAG", "netCDF")
    if re.match(r"(?i)\s*(ncols|nrows)\s+\d+", source.head_text()):
        return ("AAIGrid",)
    return ("EHdr",) if name.endswith((".flt", ".bil")) else ("AIG",) if name == "hdr.adf" else ()


@contextmanager
def opened_raster(source: Source) -> Iterator[Any]:
    """rasterio's dataset, with its faults made ours. rasterio is imported late, since it is slow to load."""
    import rasterio
    from rasterio.errors import RasterioError

    drivers = raster_drivers(source)
    try:
        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings(action="ignore"))
            stack.enter_context(rasterio.Env(AAIGRID_DATATYPE="Float32", GDAL_CACHEMAX=256))
            yield stack.enter_context(rasterio.DatasetReader(_plain_path(source, stack), driver=list(drivers)))
    except RasterioError as error:
        raise InputError(f"{source}: it is damaged, or is no raster that can be read ({error}).") from None


def _plain_path(source: Source, stack: ExitStack) -> Any:
    """The file itself, or a copy that is unpacked, and as text is in the one form that GDAL reads."""
    import shutil
    import tempfile

    from rasterio._path import _UnparsedPath

    is_text = raster_drivers(source) == ("AAIGrid",)
    if not (is_text or source.member or source.path.suffix.lower() in (".gz", ".zst")):
        return _UnparsedPath(str(source.path.absolute()))
    name = re.sub(r"(?i)\.(gz|zst)$", "", PurePosixPath(file_name(source)).name)
    copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / f"depths{Path(name).suffix}"
    with copy.open("wb") as written:
        if is_text:
            written.writelines(block.text.lstrip("\n").encode("ascii", "replace") for block in source.blocks())
        else:
            with source.unpacked() as (packed, _):
                shutil.copyfileobj(packed, written)
    for suffix in (".prj", ".hdr", ".tfw"):
        member = str(PurePosixPath(source.member or name).with_suffix(suffix))
        beside = Source(source.path, member) if source.member else Source(source.path.parent / member)
        if member in (zip_names(source.path) or ()) if source.member else beside.path.is_file():
            copy.with_suffix(suffix).write_text(beside.text(), encoding="utf-8")
    return _UnparsedPath(str(copy))


def read_depth_raster(source: Source, file: InputFile, extent: Extent, progress: Progress = SILENT) -> RawDepths | None:
    """None if it lies off the chart."""
    import rasterio

    with opened_raster(source) as raster:
        if raster.count:
            return _windowed(source, raster, file, extent, progress)
        variables = {name.rpartition(":")[2].strip('"/').lower(): name for name in raster.subdatasets}
        chosen = next((name for name in (file.columns.get("depth", "").lower(), *_VARIABLES) if name in variables), "")
        if not chosen:
            raise InputError(
                f"{source}: it has several variables ({', '.join(variables)}). "
                "Choose that of the depths with --column bathymetry.depth=NAME."
            )
        for name in variables:
            count_part(source, "layer", name, "" if name == chosen else "not the depths", routine=True)
        with rasterio.open(variables[chosen], driver="netCDF") as variable:
            return _windowed(source, variable, file, extent, progress)


def _windowed(source: Source, raster: Any, file: InputFile, extent: Extent, progress: Progress) -> RawDepths | None:
    if raster.transform.is_identity:
        raise InputError(f"{source}: it does not say where on the earth it lies. Save it as a georeferenced grid.")
    if raster.count >= 3 and raster.dtypes[0] == "uint8":
        raise InputError(f"{source}: it is a picture, and holds no depths. To draw it under the chart, use --basemap.")
    west, south, east, north = raster.bounds
    box = (min(west, east), min(south, north), max(west, east), max(south, north))
    crs = crs_of(source, raster.crs.to_wkt() if raster.crs else None, file.crs, box, extent)
    is_worldwide = crs.is_geographic and box[2] - box[0] > 359
    # A grid round the world is read on through its edge, where the chart lies across that.
    middle_x = extent.projection.to_lonlat(0.0, 0.0)[0] if is_worldwide else (west + east) / 2
    own_to_chart, chart_to_own = mappings(crs, extent.projection, middle_x)
    column, row = ~raster.transform * chart_to_own(*extent.lattice)
    is_finite = np.isfinite(column + row)
    if not is_finite.any():
        return None
    columns = _span(column[is_finite], *((-np.inf, np.inf) if is_worldwide else (0, raster.width)))
    rows = _span(row[is_finite], 0, raster.height)
    count_read(source, "cell", raster.width * raster.height)
    leave_out(source, "cell", "off the chart", raster.width * raster.height - len(columns) * len(rows), routine=True)
    if not len(columns) or not len(rows):
        return None
    x, y = own_to_chart(*(raster.transform * np.meshgrid([columns.start, columns.stop], [rows.start, rows.stop])))
    cell_nmi = np.sqrt(np.ptp(x) * np.ptp(y) / (len(columns) * len(rows)))
    merged = max(int(cell_nmi_for((x.min(), y.min(), x.max(), y.max())) / cell_nmi), 1)
    least, greatest = _extremes(raster, rows, columns, merged, progress)
    place = raster.transform * raster.transform.translation(columns.start, rows.start) * raster.transform.scale(merged)

    def to_chart(column: Floats, row: Floats) -> tuple[Floats, Floats]:
        return own_to_chart(*(place * (column + 0.5, row + 0.5)))

    def from_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        column, row = ~place * chart_to_own(x, y)
        return column - 0.5, row - 0.5

    tags, scale, offset = raster.tags(1), raster.scales[0], raster.offsets[0]
    said = " ".join([raster.descriptions[0] or "", tags.get("long_name", ""), f"positive {tags.get('positive', '')}"])
    # A band with a scale describes its stored numbers, and scaled they are metres.
    unit = unit_named(raster.units[0] or tags.get("units", "")) or (unit_named(said) if scale == 1 else None)
    least, greatest = (values * np.float32(scale) + np.float32(offset) for values in (least, greatest))
    unit = "m" if raster.driver == "BAG" else unit
    return RawDepths(
        source, np.fmin(least, greatest), np.fmax(least, greatest), to_chart, from_chart, unit, sign_named(said)
    )


def _span(places: Floats, first: float, end: float) -> range:
    return range(int(max(np.floor(places.min()) - 1, first)), int(min(np.ceil(places.max()) + 1, end)))


def _extremes(raster: Any, rows: range, columns: range, merged: int, progress: Progress) -> tuple[Floats, Floats]:
    """The least and the greatest value in each square of so many cells a side, read a strip at a time."""
    strip = merged * max(_CELLS_AT_ONCE // (merged * len(columns)), 1)
    turns = range(columns.start // raster.width * raster.width, columns.stop, raster.width)
    spans = [(max(columns.start - turn, 0), min(columns.stop - turn, raster.width)) for turn in turns]
    parts: tuple[list[Floats], list[Floats]] = [], []
    for first in rows[::strip]:
        progress((first - rows.start) / len(rows), "Reading the depths")
        own = (first, min(first + strip, rows.stop))
        values = np.hstack(
            [raster.read(1, window=(own, span), masked=True).astype("f4").filled(np.nan) for span in spans]
        )
        values[np.isin(values, _FILL_VALUES) | (np.abs(values) > _MOST_MAGNITUDE)] = np.nan
        for extreme, kept in zip((np.fmin, np.fmax), parts, strict=True):
            across = extreme.reduceat(values, np.arange(0, values.shape[1], merged), axis=1)
            kept.append(extreme.reduceat(across, np.arange(0, len(values), merged), axis=0))
    return np.vstack(parts[0]), np.vstack(parts[1])
