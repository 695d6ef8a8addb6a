"""A user's land, from polygons or from the lines of a coast."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.map_features import areas_of, features_of, lines_in, shapes_of
from simcore.readers.maps import layer_names
from simcore.readers.text import Source
from simcore.waterway.outlines import polygons_in, valid_polygons

_HAIRLINE_DEG = 0.001
# Lines that are shorter than this share of the polygons' outlines are no coast of their own.
_FEW_LINES = 0.1
_NOT_LAND = re.compile(r"(?i)(?<![a-z])(water|sea|ocean|lake|depth|zone|anchorage|fairway|lane)s?(?![a-z])")


class Land(NamedTuple):
    polygons: Array
    coverage: BaseGeometry | None
    """Where the file speaks for the shore, if that is known."""


def names_water(name: str) -> bool:
    """Whether the name of a layer or file says that it holds something other than land."""
    return bool(_NOT_LAND.search(name)) and not re.search("(?i)land|coast|shore|wall", name)


def read_land(source: Source) -> Land:
    has_land_layer = not all(names_water(name) for name, geometry in layer_names(source).items() if geometry)

    def why_not(layer: str) -> str:
        return "by its name it is no land; rename it if it is" if has_land_layer and names_water(layer) else ""

    with features_of(source, why_not) as features:
        lines, polygons = lines_in(shapes_of(features)), valid_polygons(shapes_of(features))
        is_coast_of_lines = shapely.length(lines).sum() > _FEW_LINES * shapely.length(polygons).sum()
        islets = []
        for feature in features:
            if feature.shape.area or (is_coast_of_lines and feature.shape.length):
                feature.use()
            elif len(enclosed := areas_of(feature.shape)):
                islets.append(enclosed)
                feature.use()
            else:
                feature.left_out = "a point or an open line encloses no land"
    if is_coast_of_lines:
        return _land_left_of(source, lines, polygons)
    if not len(polygons):
        raise InputError(f"{source}: it holds no polygons or lines, so it is no shoreline.")
    return Land(np.concatenate([polygons, *islets]), None)


def _by_nesting(areas: Array) -> Array:
    """The land among outlines that may lie in one another: one in land is a lake, and one in that an island."""
    outer, inner = shapely.STRtree(areas).query(areas, "contains_properly")
    depth, land = np.bincount(inner, minlength=len(areas)), areas.copy()
    is_lake = depth[inner] == depth[outer] + 1
    for index in np.unique(outer):
        land[index] = shapely.difference(areas[index], shapely.union_all(areas[inner[is_lake & (outer == index)]]))
    return polygons_in(land[depth % 2 == 0])


def _joined(lines: Array) -> Array:
    """Each line once, joined end to start, across hairline gaps too."""

    def merged(parts: Iterable[BaseGeometry]) -> Array:
        return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(list(parts)), directed=True))

    lines = merged({line.wkb: line for line in lines}.values())
    loose = lines[~shapely.is_closed(lines)]
    starts, ends = shapely.get_point(loose, 0), shapely.get_point(loose, -1)
    end, start = shapely.STRtree(starts).query_nearest(ends, max_distance=_HAIRLINE_DEG, all_matches=False)
    return merged([*lines, *shapely.shortest_line(ends[end], starts[start])])


def _land_left_of(source: Source, lines: Array, islands: Array) -> Land:
    """A coast as open lines with the land on their left, as OpenStreetMap has it, closed against a box."""
    merged = _joined(lines)
    is_ring = shapely.is_closed(merged)
    rings = valid_polygons(
        np.array([shapely.Polygon(ring.coords) for ring in merged[is_ring] if len(ring.coords) > 3], object)
    )
    coasts = merged[~is_ring]
    if not len(coasts):
        return Land(np.concatenate([islands, _by_nesting(rings)]), None)
    whole = np.array(shapely.total_bounds(coasts))
    box = whole + np.array([1, 1, -1, -1]) * 1e-7
    for x, y in shapely.get_coordinates(shapely.boundary(coasts)):
        # A loose end must lie outside, so bring the nearest side in past it.
        margins = np.array([x - box[0], y - box[1], box[2] - x, box[3] - y])
        if (margins >= 0).all():
            side = int((margins / np.tile(box[2:] - box[:2], 2)).argmin())
            box[side] += (margins[side] + 1e-7) * (1 if side < 2 else -1)
            if shapely.box(*box).area < 0.5 * shapely.box(*whole).area:
                raise InputError(
                    f"{source}: the coast has a break at latitude {y:.4f}, longitude {x:.4f}. Join it, "
                    "or give polygons."
                )
    cover = shapely.box(*box)
    faces = polygons_in(
        shapely.polygonize([shapely.union_all([*shapely.intersection(coasts, cover.buffer(1e-8)), cover.exterior])])
    )
    points, line = shapely.get_coordinates(coasts, return_index=True)
    a, b = points[:-1][line[:-1] == line[1:]], points[1:][line[:-1] == line[1:]]
    left = (b - a)[:, ::-1] * (-1, 1) * 1e-4
    tree = shapely.STRtree(np.asarray(shapely.points(np.vstack([(a + b) / 2 + left, (a + b) / 2 - left]))))
    face, point = tree.query(faces, "contains")
    on_left, on_right = (np.bincount(face[side], minlength=len(faces)) for side in (point < len(a), point >= len(a)))
    if np.minimum(on_left, on_right).sum() > 0.02 * len(a):
        raise InputError(
            f"{source}: its lines do not all have the land on their left, so the land cannot be told. Give polygons."
        )
    land = _by_nesting(np.concatenate([faces[on_left > on_right], polygons_in(shapely.intersection(rings, cover))]))
    return Land(np.concatenate([land, polygons_in(shapely.intersection(islands, cover))]), cover)
