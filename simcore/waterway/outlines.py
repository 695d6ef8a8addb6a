"""Polygons taken apart."""

from typing import Any

import numpy as np
import shapely

from simcore.arrays import Array
from simcore.threads import shared_map

_PARTS = 8


def polygons_in(shapes: Any) -> Array:
    """The single polygons in any shapes, without stray lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    polygons: Array = parts[(shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)]
    return polygons


def valid_polygons(shapes: Array) -> Array:
    polygons = polygons_in(shapes)
    is_valid = shapely.is_valid(polygons)
    return np.concatenate([polygons[is_valid], polygons_in(shapely.make_valid(polygons[~is_valid]))])


def split_at_antimeridian(shapes: Array) -> Array:
    """Lines and areas in degrees that leap from 180 to -180, or run on towards 360, as parts within 180."""
    west, south, east, north = shapely.bounds(shapes).T
    may_cross = (
        ((east > 180.001) | (east - west > 180)) & (east <= 360) & (west >= -180) & (south > -90) & (north <= 90)
    )
    shapes = shapes.copy()
    for index in np.flatnonzero(may_cross & (shapely.get_dimensions(shapes) > 0)):
        parts = shapely.get_parts(shapes[index])
        steps = np.concatenate([np.abs(np.diff(shapely.get_coordinates(part)[:, 0])) for part in parts])
        whole = shapes[index]
        if leaps := ((steps > 180) & (steps < 360)).any():
            whole = shapely.transform(whole, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
        if leaps or east[index] > 180.001:
            sides = shapely.box([-180, 180], [-90, -90], [180, 360], [90, 90])
            near, far = shapely.intersection(shapely.make_valid(whole), sides)
            shapes[index] = shapely.union(near, shapely.transform(far, lambda xy: xy - (360, 0)))
    return shapes


def enclosed_by(ring: Array, box: shapely.Polygon) -> shapely.MultiPolygon:
    """The part of a box that is inside a closed ring of points, which may cross or retrace itself.

    The ring's lines divide the box into faces, and each face is in or out by a count of the ring's crossings.
    """
    if len(ring) < 4:
        return shapely.MultiPolygon()
    faces = polygons_in(shapely.polygonize([shapely.union(shapely.LineString(ring), box.exterior)]))
    x, y = shapely.get_coordinates(shapely.point_on_surface(faces)).T
    is_kept = shapely.contains_xy(box, x, y) & shapely.contains_xy(shapely.Polygon(ring), x, y)
    return shapely.MultiPolygon(list(polygons_in(shapely.union_all(faces[is_kept]))))


def edges_of(polygons: Array) -> Array:
    """Rows of x0, y0, x1, y1, with the inside on the left."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.orient_polygons(polygons)), return_index=True)
    edges: Array = np.hstack([points[:-1], points[1:]])[ring[:-1] == ring[1:]]
    return edges


def is_inside(edges: Array, x: float, y: float) -> bool:
    """By the `edges_of` polygons that do not overlap. Shapely would index a continent anew for each point."""
    x0, y0, x1, y1 = edges[np.flatnonzero((edges[:, 1] > y) != (edges[:, 3] > y))].T
    return bool(np.count_nonzero(x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)) % 2)


def coast_tree(land: Array) -> shapely.STRtree:
    """For distances to the coast, which whole polygons would make slow."""
    piece = 16
    points, ring = shapely.get_coordinates(shapely.get_rings(land), return_index=True)
    if not len(points):
        return shapely.STRtree([])
    last_of_ring = np.searchsorted(ring, ring, side="right") - 1
    starts = np.flatnonzero((np.arange(len(ring)) - np.searchsorted(ring, ring)) % piece == 0)
    index = np.minimum(starts[:, None] + np.arange(piece + 1), last_of_ring[starts, None])
    return shapely.STRtree(np.asarray(shapely.linestrings(points[index])))


def are_on_land(xy: Array, land: Array) -> Array:
    """Which rows of x and y lie in a polygon. It needs no kernel, and leaves the polygons as they are."""
    on_land = np.zeros(len(xy), bool)
    on_land[shapely.STRtree(np.asarray(shapely.points(xy))).query(land, "contains")[1]] = True
    return on_land


def distance_to_land(xy: Array, land: Array) -> Array:
    """For rows of x and y: 0 on land, and infinite if there is none."""
    coast = coast_tree(land)

    def of_part(part: Array) -> Array:
        distance = np.full(len(part), np.inf)
        (point, _), nearest = coast.query_nearest(shapely.points(part), return_distance=True, all_matches=False)
        distance[point] = nearest
        return distance

    distance, is_afloat = np.zeros(len(xy)), ~are_on_land(xy, land)
    distance[is_afloat] = np.concatenate(shared_map(of_part, np.array_split(xy[is_afloat], _PARTS), None))
    return distance
