"""A result's grid and zones as GeoPackage and GeoJSON, in degrees of WGS 84."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely.affinity import translate

from simcore.arrays import Array
from simcore.counting.scenarios import ACCIDENTS
from simcore.readers.geojson import features_text
from simcore.risk.breakdown import Quantity, by_cell
from simcore.risk.result import Result
from simcore.saving import replacing, require_writable, save_bytes
from simcore.waterway.outlines import polygons_in
from simcore.waterway.projection import Projection

MAP_SUFFIXES = (".geojson", ".json", ".gpkg")
_WORLD = shapely.box(-180, -90, 180, 90)


@dataclass(frozen=True, eq=False)
class MapLayer:
    name: str
    shapes: Array
    columns: dict[str, Array]


def _in_degrees(shapes: Array, projection: Projection) -> Array:
    """A shape that spans the antimeridian is cut there, as RFC 7946 asks."""
    centre = projection.to_lonlat(0.0, 0.0)[0]

    def unprojected(xy: Array) -> Array:
        lon, lat = projection.to_lonlat(*xy.T)
        return np.column_stack([centre + (lon - centre + 180) % 360 - 180, lat])

    shapes = shapely.transform(shapes, unprojected)
    for index in np.flatnonzero(np.abs(shapely.bounds(shapes)[:, ::2]).max(axis=1) > 180):
        turns = [translate(shapely.make_valid(shapes[index]), turn).intersection(_WORLD) for turn in (-360, 0, 360)]
        parts = polygons_in(turns)
        shapes[index] = shapely.multipolygons(parts[~shapely.is_empty(parts)])
    return np.asarray(shapely.orient_polygons(shapes))


def _values_by_cell(result: Result) -> dict[str, Array]:
    """Each column's name carries its unit."""
    quantities = {"vessel_minutes_per_year": Quantity("traffic"), "focus_minutes_per_year": Quantity("exposure")}
    if result.is_ferry_study:
        quantities["situations_per_year"] = Quantity("exposure", "collision")
        quantities["collisions_per_year"] = Quantity("accidents", "collision")
    else:
        quantities["accidents_per_year"] = Quantity("accidents")
        quantities |= {f"{accident}s_per_year": Quantity("accidents", accident) for accident in ACCIDENTS}
        quantities["outflow_m3_per_year"] = Quantity("outflow")
        quantities |= {f"{accident}_outflow_m3_per_year": Quantity("outflow", accident) for accident in ACCIDENTS}
    return {name: by_cell(result, quantity) for name, quantity in quantities.items()}


def caveats_of(result: Result) -> dict[str, str | bool]:
    """What every exported row says of itself, since rows outlive their file's name."""
    return {
        "case": result.name,
        "modelled_traffic": result.is_modelled,
        "relative_only": result.calibration.is_relative_only,
    }


def map_layers(result: Result) -> list[MapLayer]:
    """The cells in which anything was counted, then the zones, if there are any."""
    geography, values = result.replay.geography, _values_by_cell(result)
    grid, zones = geography.grid, geography.zones

    def layer(name: str, shapes: Array, columns: dict[str, Array]) -> MapLayer:
        caveats = {
            key: np.full(len(shapes), value, object if isinstance(value, str) else bool)
            for key, value in caveats_of(result).items()
        }
        return MapLayer(name, _in_degrees(shapes, geography.projection), columns | caveats)

    cells = np.flatnonzero(np.any(list(values.values()), axis=0))
    (x, y), half = grid.centres(cells), grid.cell_nmi / 2
    names = np.array(geography.zone_names, object)
    in_cells = {"cell": cells, "zone": names[geography.zone_of_cell[cells]]}
    squares = np.asarray(shapely.box(x - half, y - half, x + half, y + half))
    layers = [layer("grid", squares, in_cells | {name: own[cells] for name, own in values.items()})]
    if zones:
        sums = {name: np.bincount(geography.zone_of_cell, own, len(names))[:-1] for name, own in values.items()}
        layers.append(layer("zones", np.array([zone.outline for zone in zones], object), {"zone": names[:-1]} | sums))
    return layers


def write_geojson(layer: MapLayer, path: Path) -> None:
    rows = zip(*(column.tolist() for column in layer.columns.values()), strict=True)
    properties = (dict(zip(layer.columns, row, strict=True)) for row in rows)
    save_bytes(features_text(zip(layer.shapes, properties, strict=True)).encode(), path)


def write_geopackage(layers: list[MapLayer], path: Path, description: str = "") -> None:
    from pyogrio import raw
    from pyogrio.errors import DataLayerError, DataSourceError

    # SQLite wants a local disk, and leaves a journal beside its file when that fills.
    with replacing(path) as draft, tempfile.TemporaryDirectory() as folder:
        local = Path(folder) / "map.gpkg"
        try:
            for layer in layers:
                raw.write(
                    str(local),
                    shapely.to_wkb(layer.shapes),
                    list(layer.columns.values()),
                    list(layer.columns),
                    layer=layer.name,
                    driver="GPKG",
                    geometry_type="MultiPolygon",
                    promote_to_multi=True,
                    crs="EPSG:4326",
                    # Older GIS programs warn of a later version.
                    dataset_options={"VERSION": "1.2"},
                    layer_options={"DESCRIPTION": description or layer.name},
                )
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from None
        draft.write_bytes(local.read_bytes())


def write_map(result: Result, path: Path, description: str, layer: str = "grid") -> None:
    """A GeoPackage holds both layers, and GeoJSON the one asked for."""
    require_writable(path, MAP_SUFFIXES)
    layers = map_layers(result)
    if path.suffix.lower() == ".gpkg":
        write_geopackage(layers, path, description)
    else:
        write_geojson(layers[-1 if layer == "zones" else 0], path)
