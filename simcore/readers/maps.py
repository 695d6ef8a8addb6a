"""Layers of GeoJSON, Shapefile, GeoPackage, KML and S-57 files, in degrees."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.text import Source, zip_names

_SUFFIXES = (".shp", ".gpkg", ".kml", ".kmz", ".000", ".geojson")


class Layer(NamedTuple):
    shapes: Array | None
    fields: dict[str, Array]

    def field(self, *names: str) -> Array | None:
        """The first of the names that the layer has with any value, in any letter case."""
        lower = {name.lower(): values for name, values in self.fields.items()}
        return next(
            (lower[n] for n in names if n in lower and any(v is not None and v == v and v != "" for v in lower[n])),
            None,
        )


def is_map(source: Source) -> bool:
    head = source.head(2000)
    if (source.member or source.path.name).lower().endswith(_SUFFIXES) or head.startswith(b"SQLite format 3"):
        return True
    if head.startswith(b"PK") and source.member is None:
        return any(name.lower().endswith((".shp", ".kml")) for name in zip_names(source.path) or ())
    return bool(re.search(rb'^\W*\{.*"(features|coordinates|FeatureCollection)"', head, re.DOTALL))


@contextmanager
def _gdal(source: Source) -> Iterator[str]:
    """The name by which GDAL opens the source, with its faults and warnings made ours."""
    import pyogrio.errors

    # GDAL also opens formats that point at other files or at the network.
    if not is_map(source) or b"OGRVRTDataSource" in source.head():
        raise InputError(f"{source}: this is not a GeoJSON, Shapefile, GeoPackage, KML or S-57 file.")
    path = source.path.absolute()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield f"/vsizip/{path}/{source.member}" if source.member else str(path)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{source}: the map cannot be read ({str(error).split(';')[0]}).") from None


def layer_names(source: Source) -> dict[str, str | None]:
    """Each layer, and its kind of geometry."""
    import pyogrio

    with _gdal(source) as name:
        layers = dict(pyogrio.list_layers(name).tolist())
    if not layers:
        raise InputError(f"{source}: the map has no layers.")
    return layers


def read_layer(source: Source, layer: str, offset: int = 0, most: int | None = None) -> Layer:
    import pyogrio.raw

    with _gdal(source) as name:
        meta, _, wkb, values = pyogrio.raw.read(
            name, layer=layer, force_2d=True, datetime_as_string=True, skip_features=offset, max_features=most
        )
        shapes = None if wkb is None else in_degrees(source, shapely.from_wkb(wkb, on_invalid="fix"), meta["crs"])
    return Layer(shapes, dict(zip(meta["fields"], values, strict=True)))


def in_degrees(source: Source, shapes: Array, crs: str | None) -> Array:
    if crs and not pyproj.CRS(crs).equals("EPSG:4326", ignore_axis_order=True):
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        shapes = shapely.transform(shapes, lambda xy: np.column_stack(transformer.transform(*xy.T.tolist())))
    if np.isnan(shapely.get_coordinates(shapes[shapely.get_dimensions(shapes) > 0])).any():
        raise InputError(f"{source}: a line or polygon has a coordinate that is no number. Correct it.")
    # AIS marks a missing position as 181, 91.
    if len(shapes) and (np.abs(shapely.bounds(shapes)) > (181, 91) * 2).any():
        raise InputError(
            f"{source}: its coordinates are not degrees, and it does not say what they are. "
            "Bring its .prj file, or save it with its coordinate system."
        )
    return shapes
