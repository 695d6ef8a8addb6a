"""Depths from points: a table of x, y and depth, or the soundings and depth areas of an S-57 cell."""

import numpy as np
import polars as pl
import scipy
import shapely

from simcore.arrays import Floats, Indices
from simcore.errors import InputError
from simcore.readers.account import leave_out, remark
from simcore.readers.columns import Column, degrees, mapped, number
from simcore.readers.depth_sources import Box, Extent, RawDepths, cell_nmi_for, crs_of, mappings, sign_named, unit_named
from simcore.readers.map_features import features_of, shapes_of
from simcore.readers.nautical_charts import DEPTH_AREA_LAYERS, scale_of
from simcore.readers.options import InputFile
from simcore.readers.table import drop_rows, whole_batch
from simcore.readers.text import Source
from simcore.units import METRES_PER_NMI
from simcore.waterway.depth_patches import grid_mappings, keep_shallowest
from simcore.waterway.grid import Grid, grid_over

COLUMNS = (
    Column("x", ("longitude", "lon", "long", "lng", "x", "easting", "east", "e"), True, position=0),
    Column("y", ("latitude", "lat", "y", "northing", "north", "n"), True, position=1),
    Column("depth", ("depth", "depthm", "depthft", "elevation", "elev", "z", "sounding", "height"), True, position=2),
)
# Between soundings further apart than this many times their usual spacing, the depth is unknown.
_WIDEST_GAP = 5
_MOST_TRIANGULATED = 400_000
_HAZARD_LAYERS = ("UWTROC", "WRECKS", "OBSTRN")


def _box_of(x: Floats, y: Floats) -> Box:
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def read_depth_table(source: Source, file: InputFile, extent: Extent) -> RawDepths | None:
    """None if it lies off the chart."""
    batch = whole_batch(source, mapped(COLUMNS, file.columns, "bathymetry."))
    if len(set(batch.headers.values())) < len(COLUMNS):
        raise InputError(f"{source}: no column for depth. Name one with --column bathymetry.depth=HEADER.")
    rows = batch.rows.with_columns(
        x=degrees(batch.rows["x"]), y=degrees(batch.rows["y"]), depth=number(pl.col("depth"))
    )
    rows = drop_rows(source, rows, "no position", pl.col("x").is_null() | pl.col("y").is_null())
    rows = drop_rows(
        source, rows, "no depth", pl.col("depth").is_null() | pl.col("depth").is_in([-9999.0, 9999.0]), True
    )
    if len(rows) < 3:
        raise InputError(f"{source}: it has under three rows of x, y and depth, so it is no table of depths.")
    own_x, own_y, values = (rows[name].to_numpy() for name in ("x", "y", "depth"))
    is_unheaded = batch.headers["x"].isdecimal()
    may_be_swapped = is_unheaded and not file.columns and np.abs(own_x).max() <= 90 and np.abs(own_y).max() <= 360
    if may_be_swapped and not extent.holds(*extent.projection.to_xy(own_x, own_y)).any():
        remark(source, "it has no header. Its first column was read as latitude, which puts it on the chart.")
        own_x, own_y = own_y, own_x
    box = _box_of(own_x, own_y)
    own_to_chart, chart_to_own = mappings(
        crs_of(source, None, file.crs, box, extent), extent.projection, sum(box[::2]) / 2
    )
    x, y = own_to_chart(own_x, own_y)
    is_near = extent.holds(x, y)
    leave_out(source, "row", "off the chart", int((~is_near).sum()), routine=True)
    if is_near.sum() < 3:
        return None
    stated = unit_named(batch.headers["depth"]), sign_named(batch.headers["depth"])
    own_x, own_y, x, y, values = (each[is_near] for each in (own_x, own_y, x, y, values))
    if lattice := _lattice(own_x, own_y):
        (west, step_x, column), (south, step_y, row) = lattice
        least, greatest = _binned((row.max() + 1, column.max() + 1), (row, column), values)

        def to_chart(column: Floats, row: Floats) -> tuple[Floats, Floats]:
            return own_to_chart(west + column * step_x, south + row * step_y)

        def from_chart(x: Floats, y: Floats) -> tuple[Floats, Floats]:
            own_x, own_y = chart_to_own(x, y)
            return (own_x - west) / step_x, (own_y - south) / step_y

        return RawDepths(source, least, greatest, to_chart, from_chart, *stated)
    grid, least, greatest = _gridded(x, y, values)
    return RawDepths(source, least, greatest, *grid_mappings(grid), *stated)


def _lattice(x: Floats, y: Floats) -> list[tuple[float, float, Indices]] | None:
    """If the points are those of a grid: for each axis its first value, its step and each point's index."""
    axes = []
    for values in (x, y):
        levels = np.unique(values)
        if not 1 < len(levels) <= len(values) / 2:
            return None
        step = np.ptp(levels) / np.rint(np.diff(levels) / np.median(np.diff(levels))).sum()
        index = (values - levels[0]) / step
        if np.abs(index - np.rint(index)).max() > 0.1:
            return None
        axes.append((float(levels[0]), float(step), np.rint(index).astype(int)))
    return axes if (axes[0][2].max() + 1) * (axes[1][2].max() + 1) <= 20 * len(x) else None


def _binned(shape: tuple[int, int], cells: tuple[Indices, ...], values: Floats) -> tuple[Floats, Floats]:
    least, greatest = np.full((2, *shape), np.nan, np.float32)
    np.fmin.at(least, cells, values.astype(np.float32))
    np.fmax.at(greatest, cells, values.astype(np.float32))
    return least, greatest


def _interpolated(grid: Grid, points: Floats, values: Floats, cells: Indices) -> Floats:
    """Linear between the points, at the centres of some cells; NaN outside their hull."""
    stride = len(points) // _MOST_TRIANGULATED + 1
    try:
        return np.asarray(scipy.interpolate.griddata(points[::stride], values[::stride], grid.centres(cells)))
    except (scipy.spatial.QhullError, ValueError):
        return np.full(len(cells), np.nan)


def _gridded(x: Floats, y: Floats, values: Floats) -> tuple[Grid, Floats, Floats]:
    """Scattered soundings on a grid of about their spacing, with the cells between them filled in."""
    points = np.column_stack([x, y])
    tree = scipy.spatial.KDTree(points)
    # Along a survey's lines the soundings are close, and the lines far apart, so a near neighbour says too little.
    spacing = float(np.median(tree.query(points[:: len(x) // 5000 + 1], [min(9, len(x))])[0])) / 1.5
    grid = grid_over(_box_of(x, y), max(spacing / 2, cell_nmi_for(_box_of(x, y))))
    least, greatest = _binned((grid.rows, grid.columns), np.divmod(grid.cells(x, y), grid.columns), values)
    is_empty = np.isnan(least)
    gaps = np.flatnonzero(is_empty & (scipy.ndimage.distance_transform_edt(is_empty) <= _WIDEST_GAP))
    least.flat[gaps] = greatest.flat[gaps] = _interpolated(grid, points, values, gaps)
    return grid, least, greatest


def read_chart_depths(source: Source, extent: Extent) -> RawDepths | None:
    """Interpolated between an S-57 cell's soundings and contours, within the limits of each depth area."""
    from rasterio import Affine
    from rasterio.features import rasterize

    layers = (*DEPTH_AREA_LAYERS, *_HAZARD_LAYERS, "DEPCNT", "SOUNDG")
    with features_of(source, lambda layer: "" if layer in layers else "not needed", lambda _: True) as features:
        depth_of = {each: each.quantity("depth", "drval1", "valdco", "valsou", "depth") for each in features}
        for feature, depth in depth_of.items():
            # A rock without a sounding covers and uncovers, or is a danger to all.
            depth_of[feature] = 0.0 if depth is None and feature.layer == "UWTROC" else depth
            feature.left_out = "" if depth_of[feature] is not None else "its depth is unknown"
    known = [each for each in features if not each.left_out]
    shapes, depths = extent.projection.shapes(shapes_of(known)), np.array([depth_of[each] for each in known], float)
    layer = np.array([each.layer for each in known])
    areas = np.flatnonzero(np.isin(layer, DEPTH_AREA_LAYERS) & (shapely.area(shapes) > 0))
    charted = shapely.box(*shapely.total_bounds(shapes[areas])) & shapely.box(*extent.box) if len(areas) else None
    if charted is None or not charted.area:
        return None
    # A millimetre on the chart is as fine as it is drawn.
    grid = grid_over(charted.bounds, max(scale_of(source) / 1000 / METRES_PER_NMI, cell_nmi_for(charted.bounds)))
    place = Affine(grid.cell_nmi, 0, grid.west, 0, grid.cell_nmi, grid.south)
    numbered = zip(shapes[areas], range(1, len(areas) + 1), strict=True)
    area = rasterize(numbered, (grid.rows, grid.columns), transform=place, dtype="int32").ravel()
    deep_limits = [known[index].quantity("greatest depth", "drval2") for index in areas]
    is_dredged = layer[areas] == "DRGARE"
    low = np.r_[np.nan, depths[areas]][area]
    high = np.r_[np.nan, np.where(is_dredged, depths[areas], np.array(deep_limits, float))][area]

    measured = np.flatnonzero(np.isin(layer, ("SOUNDG", "DEPCNT")))
    points, owner = shapely.get_coordinates(shapely.segmentize(shapes[measured], 4 * grid.cell_nmi), return_index=True)
    depth_m: Floats = np.full(grid.size, np.nan, np.float32)
    cells = np.flatnonzero(area)
    depth_m[cells] = np.fmin(
        np.fmax(_interpolated(grid, points, depths[measured][owner], cells), low[cells]), high[cells]
    )
    depth_m = depth_m.reshape(grid.rows, grid.columns)
    spots = np.flatnonzero(np.isin(layer, ("SOUNDG", *_HAZARD_LAYERS)))
    points, owner = shapely.get_coordinates(shapely.segmentize(shapes[spots], grid.cell_nmi), return_index=True)
    keep_shallowest(depth_m, grid, points[:, 0], points[:, 1], depths[spots][owner])
    return RawDepths(source, depth_m, depth_m, *grid_mappings(grid), "m", "down")
