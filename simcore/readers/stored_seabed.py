"""A study's own map of the seabed: GeoJSON whose features each have a `bottom` of rock or sediment."""

from collections.abc import Mapping
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from simcore.errors import InputError
from simcore.readers.geojson import features_text, read_features
from simcore.waterway.projection import Projection
from simcore.waterway.seabed import Ground, Seabed

_GROUND_NAMED = {"rock": Ground.ROCK, "sediment": Ground.SEDIMENT}


def read_stored_seabed(path: Path, projection: Projection) -> Seabed:
    shapes: dict[Ground, list[BaseGeometry]] = {}
    for number, (geometry, properties) in enumerate(read_features(path), 1):
        if (name := str(properties.get("bottom"))) not in _GROUND_NAMED:
            raise InputError(f'{path}, feature {number}: give it a \'bottom\' of "rock" or "sediment".')
        if not geometry.is_empty:
            shapes.setdefault(_GROUND_NAMED[name], []).append(geometry)
    return Seabed({kind: projection.shapes(shapely.GeometryCollection(own)) for kind, own in shapes.items()})


def write_seabed(shapes: Mapping[Ground, list[BaseGeometry]], path: Path) -> None:
    features = ((shape, {"bottom": kind.name.lower()}) for kind, own in shapes.items() for shape in own)
    path.write_text(features_text(features), encoding="utf-8")
