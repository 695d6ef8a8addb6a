"""Land, zones and places from GeoJSON, in degrees."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

import numpy as np
import shapely
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.text import read_text
from simcore.waterway.outlines import polygons_in
from simcore.waterway.structures import Structure
from simcore.waterway.waterway import Place, PlaceKind
from simcore.waterway.zones import Zone

Feature = tuple[BaseGeometry, dict[str, Any]]


def _as_array(ring: Any) -> Any:
    points = np.array(ring)
    return points if points.ndim == 2 and points.dtype == float else ring


def _with_arrays(member: dict[str, Any]) -> dict[str, Any]:
    """Shapely reads a ring many times faster from an array. What is malformed is left for it to judge."""
    with suppress(KeyError, TypeError, ValueError):
        if member["type"] == "Polygon":
            member["coordinates"] = [_as_array(ring) for ring in member["coordinates"]]
        elif member["type"] == "MultiPolygon":
            member["coordinates"] = [[_as_array(ring) for ring in rings] for rings in member["coordinates"]]
    return member


def read_features(path: Path) -> list[Feature]:
    try:
        document = json.loads(read_text(path), object_hook=_with_arrays)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not GeoJSON ({error.msg}).") from None
    if not isinstance(document, dict) or not isinstance(document.get("features", []), list):
        raise InputError(f"{path}: this is JSON, but not GeoJSON.")
    features = []
    for number, feature in enumerate(document.get("features", [document]), 1):
        try:
            geometry, properties = (shape(feature.get("geometry", feature)), dict(feature.get("properties") or {}))
        except (AttributeError, KeyError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
            raise InputError(f"{path}, feature {number}: its geometry cannot be read ({error}).") from None
        if (np.abs(geometry.bounds) > (180.001, 90) * 2).any():
            raise InputError(
                f"{path}, feature {number}: it is not in degrees. Save it as longitude and latitude (EPSG:4326)."
            )
        features.append((geometry, properties))
    return features


def features_text(features: Iterable[Feature]) -> str:
    """One feature to a line."""
    lines = (
        json.dumps({"type": "Feature", "properties": properties, "geometry": mapping(geometry)}, separators=(",", ":"))
        for geometry, properties in ((shapely.transform(g, lambda xy: xy.round(5)), p) for g, p in features)
    )
    return _collection(lines)


def _collection(lines: Iterable[str]) -> str:
    return '{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n"


def read_polygons(path: Path) -> Array:
    shapes = [geometry for geometry, _ in read_features(path)]
    polygons = polygons_in(np.array(shapes, object))
    if shapes and not len(polygons):
        raise InputError(f"{path}: it holds lines or points, but no polygons. Close the outlines in a GIS.")
    return polygons


def read_zones(path: Path) -> tuple[Zone, ...]:
    zones: dict[str, Zone] = {}
    for number, (geometry, properties) in enumerate(read_features(path), 1):
        name, location = str(properties.get("name") or ""), properties.get("location")
        if not name or name in zones or not len(polygons_in(geometry)):
            raise InputError(f"{path}, feature {number}: a zone needs a polygon and a 'name' of its own.")
        if location is not None and not (isinstance(location, int | float) and 0 <= location <= 1):
            raise InputError(f"{path}, zone '{name}': 'location' is {location!r}. Give a number from 0 to 1.")
        zones[name] = Zone(name, location, shapely.make_valid(geometry), str(properties.get("origin") or "user"))
    return tuple(zones.values())


def read_places(path: Path) -> tuple[Place, ...]:
    places = []
    for number, (geometry, properties) in enumerate(read_features(path), 1):
        kind, rank = properties.get("kind", "town"), properties.get("rank", 2)
        is_known = kind in get_args(PlaceKind) and isinstance(rank, int)
        if not isinstance(geometry, shapely.Point) or geometry.is_empty or not is_known:
            kinds = ", ".join(get_args(PlaceKind))
            raise InputError(
                f"{path}, feature {number}: a place is a point with a whole 'rank' and a 'kind' of {kinds}."
            )
        places.append(Place(str(properties.get("name", "")), kind, geometry.x, geometry.y, rank))
    return tuple(places)


def write_polygons(polygons: Array, path: Path) -> None:
    rounded = shapely.transform(polygons, lambda xy: xy.round(5))
    lines = (f'{{"type":"Feature","properties":{{}},"geometry":{text}}}' for text in shapely.to_geojson(rounded))
    path.write_text(_collection(lines), encoding="utf-8")


def write_zones(zones: Iterable[Zone], path: Path) -> None:
    features = ((zone.outline, {"name": zone.name, "location": zone.location, "origin": zone.origin}) for zone in zones)
    path.write_text(features_text(features), encoding="utf-8")


def write_places(places: Iterable[Place], path: Path) -> None:
    features = ((shapely.Point(p.lon, p.lat), {"name": p.name, "kind": p.kind, "rank": p.rank}) for p in places)
    path.write_text(features_text(features), encoding="utf-8")


def read_structures(path: Path) -> tuple[Structure, ...]:
    structures = []
    for number, (geometry, properties) in enumerate(read_features(path), 1):
        try:
            if not isinstance(geometry, shapely.Point | shapely.LineString):
                raise ValueError(geometry.geom_type)
            structures.append(Structure(points=tuple(geometry.coords), **properties))
        except (ValueError, TypeError):
            raise InputError(
                f"{path}, feature {number}: a structure is a point or a line, with only a 'name' and a 'width_m'."
            ) from None
    return tuple(structures)


def write_structures(structures: Iterable[Structure], path: Path) -> None:
    """Their positions are not rounded, since a pier is only metres wide."""
    lines = (
        json.dumps(
            {
                "type": "Feature",
                "properties": {"name": each.name, "width_m": each.width_m},
                "geometry": mapping(shapely.LineString(each.points) if each.points[1:] else shapely.Point(each.points)),
            }
        )
        for each in structures
    )
    path.write_text(_collection(lines), encoding="utf-8")
