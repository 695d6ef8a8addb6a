"""A user's shore, shoals, zones and docks."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.columns import LATITUDE, LONGITUDE, Column
from simcore.readers.maps import Layer, layer_names, read_layer
from simcore.readers.table import read_table
from simcore.readers.text import Source
from simcore.waterway.outlines import polygons_in, valid_polygons
from simcore.waterway.waterway import Place
from simcore.waterway.zones import Zone

DOCK_COLUMNS = (
    Column("name", ("name", "facilityname", "terminalname", "dock", "terminal", "berth"), True),
    LATITUDE,
    LONGITUDE,
)

DEPTH_FIELDS = ("drval1", "depth_m", "mindepth", "depth", "valdco")
NAME_FIELDS = ("name", "zone", "zone_name", "objnam", "label")
_HAIRLINE_DEG = 0.001


class Land(NamedTuple):
    polygons: Array
    coverage: BaseGeometry | None
    """Where the file speaks for the shore, if that is known."""


def _layers(source: Source) -> list[Layer]:
    return [read_layer(source, name) for name, kind in layer_names(source).items() if kind]


def _shapes(layers: list[Layer]) -> Array:
    return np.concatenate([np.empty(0, object), *(layer.shapes for layer in layers if layer.shapes is not None)])


def is_nautical_chart(source: Source) -> bool:
    return "DSID" in layer_names(source)


def read_land(source: Source) -> Land:
    if is_nautical_chart(source):
        names = layer_names(source)
        land = _shapes([read_layer(source, name) for name in ("LNDARE",) if name in names])
        cover = read_layer(source, "M_COVR")
        assert cover.shapes is not None
        # A rock too small to chart as an area is a point or a line.
        rocks = shapely.buffer(land[shapely.get_dimensions(land) < 2], 5e-5, quad_segs=2)
        return Land(
            valid_polygons(np.concatenate([land, rocks])), shapely.union_all(cover.shapes[cover.fields["CATCOV"] == 1])
        )
    shapes = shapely.get_parts(_shapes(_layers(source)))
    lines, polygons = shapes[shapely.get_dimensions(shapes) == 1], valid_polygons(shapes)
    if len(lines) and shapely.length(lines).sum() > 0.1 * shapely.length(polygons).sum():
        return _land_left_of(source, lines, polygons)
    if not len(polygons):
        raise InputError(f"{source}: it holds no polygons or lines, so it is no shoreline.")
    return Land(polygons, None)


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
    islands = np.concatenate(
        [
            islands,
            valid_polygons(
                np.array([shapely.Polygon(ring.coords) for ring in merged[is_ring] if len(ring.coords) > 3], object)
            ),
        ]
    )
    coasts = merged[~is_ring]
    if not len(coasts):
        return Land(islands, None)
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
    return Land(polygons_in(shapely.intersection(np.concatenate([faces[on_left > on_right], islands]), cover)), cover)


def read_shoals(source: Source, depth_m: float | None) -> Array:
    """The areas that may be shallower than `depth_m`; where the file has no depths, all its areas."""
    if is_nautical_chart(source):
        layers = [read_layer(source, name) for name in ("DEPARE", "DRGARE") if name in layer_names(source)]
    else:
        layers = _layers(source)
    # A chart's deepest band has no upper limit, and would all count as too shallow.
    bands = layers[0].field("drval1") if layers else None
    if bands is not None and depth_m is not None and depth_m > (deepest := np.nanmax(bands)) + 1e-3:
        raise InputError(
            f"{source}: its deepest contour is {deepest:g} m, "
            f"so it cannot tell where the water is under {depth_m:g} m. "
            "Give that depth or less."
        )
    shoals = []
    for layer in (layer for layer in layers if layer.shapes is not None):
        shapes, depths = np.asarray(layer.shapes), layer.field(*DEPTH_FIELDS)
        if depths is not None and depths.dtype.kind in "fi" and (len(np.unique(depths)) > 1 or bands is not None):
            if depth_m is None:
                raise InputError(f"{source}: it holds several depths. Say what is too shallow with --depth METRES.")
            # An area has its least depth; a contour line encloses what is shallower than it.
            is_line = shapely.get_dimensions(shapes) == 1
            depths = np.abs(depths) if depths.max() <= 0 else depths
            shapes = shapes[
                (depths < depth_m - 1e-3) | (is_line & (depths == depth_m) & (not is_nautical_chart(source)))
            ]
        shapes = shapely.get_parts(shapes)
        lines = shapes[(shapely.get_dimensions(shapes) == 1) & (not is_nautical_chart(source))]
        rings, _, loose, _ = shapely.polygonize_full(lines)
        if not loose.is_empty:
            x, y = shapely.get_coordinates(loose)[0]
            raise InputError(
                f"{source}: a contour is open at latitude {y:.4f}, longitude {x:.4f}, "
                "so its shallow side is unknown. Close it."
            )
        shoals += [*valid_polygons(shapes), *polygons_in(rings)]
    if not shoals:
        raise InputError(f"{source}: it holds no shallow area. Give polygons or closed contours, or a greater --depth.")
    return polygons_in(shapely.union_all(shoals))


def read_user_zones(source: Source, within: BaseGeometry) -> list[Zone]:
    """Features that share a name are one zone."""
    parts: dict[str, tuple[float | None, list[BaseGeometry]]] = {}
    for layer in (layer for layer in _layers(source) if layer.shapes is not None):
        names, locations = layer.field(*NAME_FIELDS), layer.field("location")
        for index in np.flatnonzero(shapely.intersects(shapely.envelope(np.asarray(layer.shapes)), within)):
            polygons = polygons_in(shapely.intersection(valid_polygons(np.asarray(layer.shapes)[index]), within))
            name = str(names[index] or "").strip() if names is not None else ""
            location = (
                None
                if locations is None or locations.dtype.kind not in "fi" or np.isnan(locations[index])
                else float(locations[index])
            )
            if location is not None and not 0 <= location <= 1:
                raise InputError(
                    f"{source}, feature {index + 1}: 'location' is {location:g}. Give a number from 0 to 1."
                )
            if len(polygons):
                parts.setdefault(name or f"Zone {len(parts) + 1}", (location, []))[1].extend(polygons)
    if not parts:
        raise InputError(f"{source}: none of its polygons lies in the study's area.")
    return [Zone(name, location, shapely.union_all(polygons)) for name, (location, polygons) in parts.items()]


def read_docks(source: Source, columns: tuple[Column, ...] = DOCK_COLUMNS) -> list[Place]:
    rows = read_table(source, columns, ("lon", "lat")).select("name", "lon", "lat")
    return [Place(name, "dock", lon, lat) for name, lon, lat in rows.iter_rows()]
