"""Water too shallow to sail, from a user's depth areas and contours or from the cells of a chart."""

import numpy as np
import shapely

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import remark
from simcore.readers.columns import plain
from simcore.readers.map_features import Feature, features_of, lines_in, shapes_of
from simcore.readers.text import Source
from simcore.units import METRES_PER_FATHOM, METRES_PER_FOOT
from simcore.waterway.outlines import polygons_in, valid_polygons

_METRES_PER_UNIT = {
    "depthft": METRES_PER_FOOT,
    "depthfeet": METRES_PER_FOOT,
    "depthfm": METRES_PER_FATHOM,
    "depthfathoms": METRES_PER_FATHOM,
}
DEPTH_FIELDS = ("drval1", "depth_m", "mindepth", "depth", "valdco", "contour", "isobath", *_METRES_PER_UNIT)
_DEEP_LIMIT_FIELDS = ("drval2", "maxdepth")
_SAME_DEPTH_M = 1e-3


def _depths_m(features: list[Feature]) -> Array:
    """The least depth of each, positive down, or NaN."""
    depths = np.full(len(features), np.nan)
    for index, feature in enumerate(features):
        if (depth := feature.quantity("depth", *DEPTH_FIELDS)) is not None:
            depths[index] = depth * _METRES_PER_UNIT.get(plain(feature.header(*DEPTH_FIELDS) or ""), 1)
    # A chart's negative depths dry at low water. In other files they are elevations.
    is_elevation = not (depths > 0).any() and not any(feature.header("drval1") for feature in features)
    return -depths if is_elevation else depths


def shallow_areas(source: Source, areas: list[Feature], depth_m: float | None) -> Array:
    """Of a chart's depth areas, those that may be shallower than `depth_m`."""
    shoals = [area for area, is_shallow in zip(areas, _is_shallow(source, areas, depth_m), strict=True) if is_shallow]
    return valid_polygons(shapes_of(shoals))


def _is_shallow(source: Source, features: list[Feature], depth_m: float | None) -> Array:
    depths = _depths_m(features)
    known, is_band = np.unique(depths[~np.isnan(depths)]), any(feature.header("drval1") for feature in features)
    if depth_m is None and (len(known) > 1 or is_band):
        raise InputError(f"{source}: it holds several depths. Say what is too shallow with --depth METRES.")
    if depth_m is None:
        return np.ones(len(features), bool)
    if unknown := np.isnan(depths).sum():
        remark(source, f"{unknown:,} of its {len(depths):,} features state no depth, and are taken as too shallow.")
    # A dredged area has one depth, and says nothing of how far the chart's contours go.
    if bands := [n for n, each in enumerate(features) if each.header("drval1") and each.layer != "DRGARE"]:
        _check_bands(source, [features[n] for n in bands], depths[bands], depth_m)
    # An area has its least depth. A contour, as a line or as a file's only depth, encloses what is shallower than it.
    is_contour = (shapely.get_dimensions(shapes_of(features)) == 1) | (len(known) == 1 and not is_band)
    return np.asarray(~(depths >= depth_m + np.where(is_contour, _SAME_DEPTH_M, -_SAME_DEPTH_M)))


def _check_bands(source: Source, features: list[Feature], least: Array, depth_m: float) -> None:
    """A band that `depth_m` falls within counts whole as too shallow. If it is the deepest, no water would be left."""
    most = np.array([feature.quantity("greatest depth", *_DEEP_LIMIT_FIELDS) for feature in features], float)
    is_split = (least < depth_m - _SAME_DEPTH_M) & ~(most <= depth_m + _SAME_DEPTH_M)
    if (is_split & (least == (deepest := np.nanmax(least)))).any():
        raise InputError(
            f"{source}: its deepest contour is {deepest:g} m, so it cannot tell where the water is under "
            f"{depth_m:g} m. Give {'that depth or less' if deepest > 0 else 'a more detailed chart'}, or leave it out."
        )
    if len(limits := most[is_split & ~np.isnan(most)]):
        remark(
            source, f"it has no contour at {depth_m:g} m, so water of up to {limits.max():g} m counts as too shallow."
        )


def read_shoals(source: Source, depth_m: float | None) -> Array:
    """The areas that may be shallower than `depth_m`; where the file has no depths, all its areas."""
    with features_of(source) as features:
        outlines = [feature for feature in features if feature.shape.length]
        for feature in features:
            feature.left_out = "" if feature.shape.length else "a point encloses no water"
    shapes = shapes_of(outlines)[_is_shallow(source, outlines, depth_m)]
    rings, dangling, loose, crossed = shapely.polygonize_full(shapely.get_parts(shapely.union_all(lines_in(shapes))))
    for open_lines in (loose, dangling, crossed):
        if not shapely.is_empty(open_lines):
            x, y = shapely.get_coordinates(open_lines)[0]
            raise InputError(
                f"{source}: a contour is open at latitude {y:.4f}, longitude {x:.4f}, "
                "so its shallow side is unknown. Close it."
            )
    return polygons_in(shapely.union_all([*valid_polygons(shapes), *polygons_in(rings)]))
