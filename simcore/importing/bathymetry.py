"""A study's depths, from all of a user's files: each one's sign and unit told from the land, and the finest winning."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats, Mask
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.account import count_part, remark
from simcore.readers.depth_points import read_chart_depths, read_depth_table
from simcore.readers.depth_rasters import raster_drivers, read_depth_raster
from simcore.readers.depth_sources import METRES_IN, DepthQuestion, Extent, RawDepths, cell_nmi_for, unit_named
from simcore.readers.maps import file_name
from simcore.readers.nautical_charts import is_nautical_chart
from simcore.readers.options import DepthSign, DepthUnit, InputFile
from simcore.readers.text import Source, sources_in
from simcore.units import METRES_PER_NMI
from simcore.waterway.depth_patches import Patch, grid_mappings
from simcore.waterway.depths import Depths
from simcore.waterway.grid import grid_over
from simcore.waterway.shore import Coast, touch_land

_UNIT_WORDS = {"m": "metres", "dm": "decimetres", "cm": "centimetres", "ft": "feet", "fathoms": "fathoms"}
_SIGN_WORDS = {"down": "depths, positive down", "up": "elevations, negative under water"}
_SAMPLES = 40_000
_CLEAR_SHARE = 0.8
# No seabed falls more steeply than a fjord's wall, nor lies deeper than the trenches.
_STEEPEST, _SHORE_ERROR_M, _DEEPEST_M = 2.5, 150, 11_000


class _Samples(NamedTuple):
    """Some of a source's cells that have a value."""

    value: Floats
    is_on_land: Mask
    off_shore_m: Floats


def _samples(raw: RawDepths, coast: Coast) -> _Samples:
    known = np.flatnonzero(~np.isnan(raw.least))
    known = known[:: len(known) // _SAMPLES + 1]
    row, column = np.divmod(known, raw.least.shape[1])
    x, y = (np.atleast_1d(values) for values in raw.to_chart(column.astype(float), row.astype(float)))
    off_shore_nmi = np.full(len(x), np.inf)
    if len(coast.edges):
        shore = scipy.spatial.KDTree(coast.edges[:, :2], balanced_tree=False)
        off_shore_nmi = np.asarray(shore.query(np.column_stack([x, y]))[0])
    value = (raw.least.flat[known] + raw.greatest.flat[known]) / 2
    return _Samples(value, touch_land(coast, x, y, x, y), off_shore_nmi * METRES_PER_NMI)


def _sign_of(raw: RawDepths, samples: _Samples, told: DepthSign | None) -> DepthSign:
    afloat, ashore = (samples.value[own & (samples.value != 0)] for own in (~samples.is_on_land, samples.is_on_land))
    if told:
        return told
    if len(afloat) and (afloat < 0).mean() >= _CLEAR_SHARE:
        return "up"
    is_positive = len(afloat) and (afloat > 0).mean() >= _CLEAR_SHARE
    if is_positive and (raw.sign == "up" or (len(ashore) > len(afloat) / 4 and np.median(ashore) > np.median(afloat))):
        raise DepthQuestion(
            f"{raw.source}: its values are positive on the water, yet seem to be heights, as those of a lake above the "
            "sea would be. Subtract the water's level from them in a GIS; or, if they are depths, say so with "
            "--depth-sign down.",
            "depth_sign",
        )
    if is_positive:
        return "down"
    if raw.sign:
        return raw.sign
    raise DepthQuestion(
        f"{raw.source}: on the charted water its values are not mostly of one sign, so the land cannot tell which way "
        "is positive. Check that it lies where it should, and say which with --depth-sign down or --depth-sign up.",
        "depth_sign",
    )


def _unit_of(raw: RawDepths, samples: _Samples, cell_m: float, told: DepthUnit | None) -> DepthUnit:
    if unit := raw.unit or told:
        return unit
    unit = unit_named(file_name(raw.source)) or "m"
    is_afloat = ~samples.is_on_land
    depth_m = np.abs(samples.value[is_afloat]) * METRES_IN[unit]
    steepest_m = np.minimum(_STEEPEST * (samples.off_shore_m[is_afloat] + cell_m + _SHORE_ERROR_M), _DEEPEST_M)
    if len(depth_m) and (depth_m > steepest_m).mean() > 0.01:
        raise DepthQuestion(
            f"{raw.source}: in {_UNIT_WORDS[unit]} it would be {depth_m[np.argmax(depth_m / steepest_m)]:,.0f} m deep "
            "close to the shore, which no seabed is. Give its unit with --depth-unit m, dm, cm, ft or fathoms.",
            "depth_unit",
        )
    return unit


def _in_metres(raw: RawDepths, file: InputFile, coast: Coast) -> Patch:
    samples, cell_m = _samples(raw, coast), Patch(raw.least, raw.to_chart, raw.from_chart).sides_nmi[1] * METRES_PER_NMI
    # The user's word is for the files that leave it open.
    sign = "down" if is_nautical_chart(raw.source) else _sign_of(raw, samples, file.depth_sign)
    unit = _unit_of(raw, samples, cell_m, file.depth_unit)
    depth_m = (raw.least if sign == "down" else -raw.greatest) * np.float32(METRES_IN[unit])
    ashore = samples.value[samples.is_on_land]
    if len(ashore) and (ashore == 0).mean() > 0.5:
        # It has 0 for no data, and its own land is coarser than the shoreline.
        depth_m[depth_m == 0] = np.nan
    afloat_m = samples.value[~samples.is_on_land] * METRES_IN[unit] * (1 if sign == "down" else -1)
    reach = f" Its water is up to {afloat_m.max():,.0f} m deep." if len(afloat_m) else ""
    doubt = "" if raw.unit or file.depth_unit else " It states no unit: if that is wrong, give --depth-unit."
    remark(
        raw.source, f"read as {_SIGN_WORDS[sign]}, in {_UNIT_WORDS[unit]}, on cells of {cell_m:,.0f} m.{reach}{doubt}"
    )
    return Patch(depth_m, raw.to_chart, raw.from_chart)


def _depth_sources(file: InputFile) -> list[Source]:
    """Beside grids or charts, the other files of a folder or an archive are their notes and side files."""
    sources = sources_in(file.path)
    mapped = [source for source in sources if raster_drivers(source) or is_nautical_chart(source)]
    for source in sources if mapped else ():
        if source not in mapped and not file_name(source).lower().endswith((".hdr", ".adf", ".tfw")):
            count_part(file.path, "member", file_name(source), "neither a grid nor a chart", routine=True)
    tables = [source for source in sources if file_name(source).lower().endswith((".xyz", ".csv"))]
    return [*mapped, *tables] if mapped else sources


def _read(source: Source, file: InputFile, extent: Extent, progress: Progress) -> RawDepths | None:
    if raster_drivers(source):
        return read_depth_raster(source, file, extent, progress)
    return read_chart_depths(source, extent) if is_nautical_chart(source) else read_depth_table(source, file, extent)


def depths_of(
    files: Sequence[InputFile], extent: Extent, coast: Coast, old: Depths | None = None, progress: Progress = SILENT
) -> Depths:
    """The files' depths on one raster. `old` depths stay where no file has any."""
    sources, patches = [(source, file) for file in files for source in _depth_sources(file)], []
    for index, (source, file) in enumerate(sources):
        step = progress.part(index / len(sources), (index + 1) / len(sources))
        step(0, "Reading the depths")
        raw = _read(source, file, extent, step)
        patch = _in_metres(raw, file, coast) if raw and not np.isnan(raw.least).all() else None
        if patch and (patch.depth_m > 0).any():
            patches.append(patch)
        else:
            remark(source, "it has no water on the chart, so it was not used.")
    if not patches:
        raise InputError(f"{sources[0][0]}: it has no depths near the traffic. Check that it is of the same place.")
    coarsest_first = [
        *([Patch(old.rows, *grid_mappings(old.grid))] if old else []),
        *sorted(patches, key=lambda patch: -np.prod(patch.sides_nmi)),
    ]
    covered = shapely.union_all([shapely.box(*patch.bounds) for patch in coarsest_first]) & shapely.box(*extent.box)
    # Half a source's cell keeps its contours smooth.
    finest_nmi = min([*(patch.sides_nmi[0] / 2 for patch in patches), *([old.grid.cell_nmi] if old else [])])
    grid = grid_over(covered.bounds, max(finest_nmi, cell_nmi_for(covered.bounds)))
    depth_m = np.full((grid.rows, grid.columns), np.nan, np.float32)
    for patch in coarsest_first:
        own = patch.on_grid(grid)
        np.copyto(depth_m, own, where=~np.isnan(own))
    # Heights of land serve nothing, and would fill the file.
    return Depths(grid, np.maximum(depth_m, -5).round(1).ravel())
