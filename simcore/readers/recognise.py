"""Telling what a file holds from its content, and showing its first rows."""

import re
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import shapely

from simcore.errors import InputError
from simcore.readers import (
    accidents,
    ais_columns,
    current_tables,
    depth_points,
    particulars,
    structures,
    weather_columns,
)
from simcore.readers.ais_units import UNIT_WORDS, unit_in, unit_stated
from simcore.readers.basemap import is_picture
from simcore.readers.columns import Batch, Column, all_optional, mapped, number
from simcore.readers.current_stations import HARMONIC_COLUMNS, STATION_COLUMNS
from simcore.readers.depth_rasters import raster_drivers
from simcore.readers.gtfs import is_gtfs
from simcore.readers.map_features import NAME_FIELDS
from simcore.readers.maps import file_name, is_map, layer_names, read_layer
from simcore.readers.nautical_charts import is_nautical_chart
from simcore.readers.nmea import is_nmea
from simcore.readers.options import InputFile, Kind
from simcore.readers.outlines import DOCK_COLUMNS
from simcore.readers.seabed import BOTTOM_FIELDS
from simcore.readers.shoals import DEPTH_FIELDS
from simcore.readers.table import read_batches
from simcore.readers.text import Source, sources_in
from simcore.readers.times import zone_text
from simcore.readers.weather_files import unplaced_stations
from simcore.readers.weather_layouts import is_headerless_isd

KIND_LABELS: dict[Kind, str] = {
    "ais": "AIS positions",
    "particulars": "Vessel particulars",
    "gtfs": "Ferry timetable",
    "weather": "Weather",
    "currents": "Currents",
    "shoreline": "Shoreline",
    "depth": "Shallow water",
    "zones": "Zones",
    "docks": "Docks",
    "bathymetry": "Depths",
    "seabed": "Seabed",
    "structures": "Structures",
    "accidents": "Accidents",
    "basemap": "Base map",
}
# In the order in which they are tried.
_TABLES: tuple[tuple[Kind, tuple[Column, ...]], ...] = (
    ("weather", weather_columns.COLUMNS),
    ("ais", ais_columns.COLUMNS),
    ("currents", current_tables.COLUMNS),
    ("currents", current_tables.SERIES_COLUMNS),
    ("currents", STATION_COLUMNS),
    ("currents", HARMONIC_COLUMNS),
    ("docks", DOCK_COLUMNS),
    ("particulars", particulars.COLUMNS),
)
_PREVIEW_ROWS = 6
_STRUCTURE_WORDS = r"structure|bridge|turbine|wind.?farm|platform|pylon"


def is_noaa_station_list(source: Source) -> bool:
    head = source.head_text()
    return head.lstrip().startswith("{") and '"stations"' in head


def has_columns(source: Source, columns: tuple[Column, ...]) -> bool:
    found = next(read_batches(source, all_optional(columns))).headers
    return all(column.name in found for column in columns if column.required) and len(found) > 1


def recognise(path: Path) -> Kind | None:
    """None for a table whose headers say too little."""
    if is_gtfs(path):
        return "gtfs"
    sources = sources_in(path)
    # A chart's exchange set begins with texts.
    source = next((each for each in sources if file_name(each).lower().endswith(".000")), sources[0])
    if raster := next(filter(raster_drivers, sources), None):
        return "basemap" if is_picture(raster) else "bathymetry"
    if re.search(_STRUCTURE_WORDS, file_name(source).lower()) and (is_map(source) or _holds_structures(source)):
        return "structures"
    if is_map(source) and (kind := _kind_of_outlines(source)):
        return kind
    if is_nmea(source):
        return "ais"
    if current_tables.is_wxtide(source) or is_noaa_station_list(source):
        return "currents"
    if is_headerless_isd(source):
        return "weather"
    if _holds_accidents(source):
        return "accidents"
    kind = next((kind for kind, columns in _TABLES if has_columns(source, columns)), None)
    return "bathymetry" if kind in (None, "docks") and _holds_depths(source) else kind


def _holds_structures(source: Source) -> bool:
    return has_columns(source, structures.COLUMNS) and not has_columns(source, ais_columns.COLUMNS)


def _holds_accidents(source: Source) -> bool:
    """By its values, since a column 'type' beside positions may as well be a ship's."""
    rows = next(read_batches(source, all_optional(accidents.COLUMNS))).rows
    kinds = rows["kind"].head(200).to_list() if {"kind", "lon", "lat"} <= set(rows.columns) else []
    return sum(bool(accidents.kind_of(text)) for text in kinds) > len(kinds) / 5


def _holds_depths(source: Source) -> bool:
    """Whether it is three columns of numbers."""
    batch = next(read_batches(source, all_optional(mapped(depth_points.COLUMNS, {}))))
    if len(batch.all_headers) != len(batch.headers) or len(batch.headers) != len(depth_points.COLUMNS):
        return False
    return bool(batch.rows.select(pl.all_horizontal(number(pl.col(*batch.headers)).is_not_null().mean() > 0.5)).item())


def _kind_of_outlines(source: Source) -> Kind | None:
    """None for points, which are a table."""
    if is_nautical_chart(source):
        return "shoreline"
    layers = (read_layer(source, name, most=200) for name in layer_names(source))
    layer = next((each for each in layers if each.shapes is not None and (shapely.length(each.shapes) > 0).any()), None)
    if layer is None:
        return None
    name = source.path.name.lower()
    if re.search(r"(?<![a-z])(dock|berth|pier|terminal)", name):
        return "docks"
    if layer.field(*BOTTOM_FIELDS) is not None or re.search("seabed|substrate", name):
        return "seabed"
    if layer.field(*DEPTH_FIELDS) is not None or re.search("depth|contour|shoal", name):
        return "depth"
    is_named = layer.field(*NAME_FIELDS, "location") is not None
    return "zones" if (is_named or "zone" in name) and not re.search("land|coast|shore", name) else "shoreline"


@dataclass(frozen=True)
class Preview:
    columns: tuple[Column, ...]
    """Those that the reader looks for."""
    found: dict[str, str]
    headers: tuple[str, ...]
    rows: list[dict[str, str | None]]
    reading: str
    """The time zone and units that follow from the headers and the user's choices."""
    stations: tuple[str, ...] = ()
    """The weather stations that need a place each, if the file holds several."""


def preview(file: InputFile) -> Preview | None:
    """None for a file that has no columns to map."""
    columns = {
        "ais": ais_columns.COLUMNS,
        "weather": weather_columns.COLUMNS,
        "particulars": particulars.COLUMNS,
        "docks": DOCK_COLUMNS,
        "accidents": accidents.COLUMNS,
    }.get(file.kind)
    if columns is None:
        return None
    source = sources_in(file.path)[0]
    if is_nmea(source) or is_headerless_isd(source):
        return None
    batch = next(read_batches(source, all_optional(mapped(columns, file.columns))))
    if not batch.all_headers:
        raise InputError(f"{source}: it has no headers.")
    stations = unplaced_stations(file) if file.kind == "weather" and {"wind", "station"} <= set(batch.headers) else []
    return Preview(
        columns,
        batch.headers,
        batch.all_headers,
        batch.rows.head(_PREVIEW_ROWS).to_dicts(),
        _reading(source, batch, file),
        tuple(stations) if len(stations) > 1 else (),
    )


def _reading(source: Source, batch: Batch, file: InputFile) -> str:
    parts = []
    if file.kind == "ais" and "time" in batch.headers:
        try:
            parts.append(f"times that name no zone as {zone_text(ais_columns.zone_of(source, batch, file))}")
        except InputError:
            parts.append("its times are local, and are read in the port's time zone")
    if file.kind in ("ais", "particulars") and "length" in batch.headers:
        headed = unit_in(batch.headers["length"]) if file.kind == "particulars" else None
        parts.append(f"lengths in {UNIT_WORDS[headed or unit_stated('length', batch, file)]}")
    return "; ".join(parts)
