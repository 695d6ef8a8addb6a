"""Layers of GeoJSON, Shapefile, GeoPackage, KML and S-57 files, in degrees."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import accounting, count_part
from simcore.readers.text import Source, named_faults, zip_names
from simcore.waterway.outlines import split_at_antimeridian

_MOST_BYTES_AS_TEXT = 1 << 26
_SUFFIXES = (".shp", ".gpkg", ".kml", ".kmz", ".000", ".geojson")
_PAPERWORK = re.compile(r"(?i)\.(txt|tiff?|jpe?g|png|gif|pdf|html?|xml|md|qml|qmd|lyr|031)$|^(readme|licen|thumbs)")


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


def file_name(source: Source) -> str:
    """That of the member, if it is in an archive."""
    return PurePosixPath(source.member).name if source.member else source.path.name


def is_kml(source: Source) -> bool:
    return bool(re.match(r"\W*<(\?xml|!--|kml)", head := source.head_text()[:2000])) and "<kml" in head


def _is_geojson(source: Source) -> bool:
    return bool(re.search(r'(?s)^\W*\{.*"(features|coordinates|FeatureCollection)"', source.head_text()[:2000]))


def features_written(source: Source) -> int:
    """Count the features in the text of a KML or GeoJSON file, since GDAL skips some in silence. Otherwise give 0."""
    if is_kml(source):
        return len(re.findall(r"<(?:\w+:)?Placemark[\s>]", re.sub(r"(?s)<!--.*?-->", "", source.text())))
    if _is_geojson(source) and source.path.stat().st_size < _MOST_BYTES_AS_TEXT:
        with suppress(ValueError):
            return len(json.loads(source.text()).get("features") or ())
    return 0


def is_map(source: Source) -> bool:
    head = source.head(16)
    if file_name(source).lower().endswith(_SUFFIXES) or head.startswith(b"SQLite format 3"):
        return True
    if head.startswith(b"PK") and source.member is None:
        return any(name.lower().endswith((".shp", ".kml")) for name in zip_names(source.path) or ())
    return _is_geojson(source) or is_kml(source)


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != "." for part in PurePosixPath(name).parts)


def _contents(path: Path) -> dict[str, Source]:
    """Every file in a folder or an archive, by its name there. An ordinary file holds itself."""
    if path.is_dir():
        with named_faults(path):
            files = {file.relative_to(path).as_posix(): file for file in sorted(path.rglob("*")) if file.is_file()}
        return {
            f"{name}/{member}" if source.member else name: source
            for name, file in files.items()
            if not _is_hidden(name)
            for member, source in _contents(file).items()
        }
    if (names := zip_names(path)) is None:
        return {path.name: Source(path)}
    return {name: Source(path, name) for name in names if not _is_hidden(name)}


def maps_in(path: Path) -> list[Source]:
    """Each map in a file, a folder or an archive. The other files there go into the account."""
    contents = _contents(path)
    maps = {name: source for name, source in contents.items() if is_map(source)}
    if not maps:
        raise InputError(f"{path}: it holds no GeoJSON, Shapefile, GeoPackage, KML or S-57 map.")
    stems = {PurePosixPath(name).with_suffix("") for name in maps}
    for name in contents if len(contents) > 1 else ():
        file = PurePosixPath(name)
        # A shapefile's side files, and a chart's updates, are read with it.
        is_side_file = bool(re.fullmatch(r"(?i)\.(dbf|shx|prj|cpg|sbn|sbx|qix|\d{3})", file.suffix))
        is_used = name in maps or (is_side_file and file.with_suffix("") in stems)
        count_part(path, "file", name, "" if is_used else "no map", routine=bool(_PAPERWORK.search(file.name)))
    return list(maps.values())


def side_suffixes(source: Source) -> set[str]:
    """The suffixes, in lower case, of the files that lie beside a map and share its name."""
    own = PurePosixPath(source.member or source.path.name)
    with named_faults(source):
        names = zip_names(source.path) if source.member else [file.name for file in source.path.parent.iterdir()]
    return {
        file.suffix.lower() for file in map(PurePosixPath, names or ()) if file.with_suffix("") == own.with_suffix("")
    }


def datasets_of(source: Source) -> list[Source]:
    """The source itself, or the maps in it if it is an archive."""
    with accounting():
        return maps_in(source.path) if source.member is None and zip_names(source.path) else [source]


def _for_gdal(source: Source) -> str | bytes:
    """A name that GDAL can open, or the content where it would stumble on the packing or the encoding."""
    is_packed = file_name(source).lower().endswith((".gz", ".zst"))
    if is_kml(source):
        return re.sub(r"^\W*<\?xml.*?\?>", "", source.text()).strip().encode()
    if _is_geojson(source) and source.path.stat().st_size < _MOST_BYTES_AS_TEXT:
        return source.text().encode()
    if is_packed or (source.member and source.head(2) == b"PK"):
        with source.unpacked() as (file, _):
            return file.read()
    path = source.path.absolute()
    if source.member:
        return f"/vsizip/{{{path}}}/{source.member}"
    # pyogrio takes these marks for parts of an address, but leaves GDAL's virtual names alone.
    return f"/vsisubfile/0,{path}" if re.search(r"[!;?]", str(path)) else str(path)


@contextmanager
def _gdal(source: Source) -> Iterator[str | bytes]:
    """What GDAL opens for the source, with its faults and warnings made ours."""
    import pyogrio.errors

    # GDAL also opens formats that point at other files or at the network.
    if not is_map(source) or b"OGRVRTDataSource" in source.head():
        raise InputError(f"{source}: this is not a GeoJSON, Shapefile, GeoPackage, KML or S-57 file.")
    if file_name(source).lower().endswith(".shp") and ".shx" not in side_suffixes(source):
        raise InputError(f"{source}: its .shx file is missing. Keep the .shx, .dbf and .prj files beside the .shp.")
    try:
        with warnings.catch_warnings(action="ignore"):
            yield _for_gdal(source)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError) as error:
        cause = re.sub(r"/vsimem/[^\s'\"]*", file_name(source), str(error).split(";")[0])
        raise InputError(f"{source}: the map cannot be read ({cause}).") from None


class _Address(NamedTuple):
    dataset: Source
    position: int
    geometry: str | None


def _addresses(source: Source) -> dict[str, _Address]:
    """Where each layer is, under a name of its own: two folders of a KML file may share one."""
    import pyogrio

    addresses: dict[str, _Address] = {}
    for dataset in datasets_of(source):
        with _gdal(dataset) as opened:
            layers = pyogrio.list_layers(opened).tolist()
        for position, (name, geometry) in enumerate(layers):
            name = PurePosixPath(file_name(dataset)).stem if name.startswith("pyogrio_") else name
            own = f"{name} ({len(addresses) + 1})" if name in addresses else name
            addresses[own] = _Address(dataset, position, geometry)
    if not addresses:
        raise InputError(f"{source}: the map has no layers.")
    return addresses


def layer_names(source: Source) -> dict[str, str | None]:
    """Each layer, and its kind of geometry."""
    return {name: address.geometry for name, address in _addresses(source).items()}


def read_layer(source: Source, layer: str, offset: int = 0, most: int | None = None) -> Layer:
    return _read(_addresses(source)[layer], offset, most)


def read_layers(source: Source, names: list[str]) -> dict[str, Layer]:
    addresses = _addresses(source)
    return {name: _read(addresses[name], 0, None) for name in names}


def _read(address: _Address, offset: int, most: int | None) -> Layer:
    import pyogrio.raw

    source = address.dataset
    with _gdal(source) as opened:
        is_chart = file_name(source).lower().endswith(".000")
        meta, _, wkb, values = pyogrio.raw.read(
            opened,
            address.position,
            force_2d=not is_chart,
            datetime_as_string=True,
            skip_features=offset,
            max_features=most,
        )
        shapes = None if wkb is None else shapely.from_wkb(wkb, on_invalid="fix")
        if shapes is not None and shapely.has_z(shapes).any():
            # A chart holds its soundings in clusters, with each depth as a third coordinate.
            points = shapely.get_coordinates(shapes, include_z=True)
            return Layer(np.asarray(shapely.points(points[:, :2])), {"DEPTH": points[:, 2]})
        shapes = None if shapes is None else in_degrees(source, shapes, meta["crs"])
    return Layer(shapes, dict(zip(meta["fields"], values, strict=True)))


def in_degrees(source: Source, shapes: Array, crs: str | None) -> Array:
    if crs and not pyproj.CRS(crs).equals("EPSG:4326", ignore_axis_order=True):
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        shapes = shapely.transform(shapes, lambda xy: np.column_stack(transformer.transform(*xy.T.tolist())))
    if np.isnan(shapely.get_coordinates(shapes[shapely.get_dimensions(shapes) > 0])).any():
        raise InputError(f"{source}: a line or polygon has a coordinate that is no number. Correct it.")
    shapes = split_at_antimeridian(shapes)
    # AIS marks a missing position as 181, 91.
    if len(shapes) and (np.abs(shapely.bounds(shapes)) > (181, 91) * 2).any():
        raise InputError(
            f"{source}: its coordinates are not degrees, and it does not say what they are. "
            "Bring its .prj file, or save it with its coordinate system."
        )
    return shapes
