"""A user's zones and docks."""

import re
from collections.abc import Container

import shapely
from shapely.geometry.base import BaseGeometry

from simcore.errors import InputError
from simcore.readers.account import remark, use_columns
from simcore.readers.columns import LATITUDE, LONGITUDE, Column, positions_of
from simcore.readers.map_features import NAME_FIELDS, Feature, areas_of, features_of, number_in
from simcore.readers.maps import is_map
from simcore.readers.table import read_table
from simcore.readers.text import Source
from simcore.waterway.outlines import polygons_in
from simcore.waterway.waterway import Place
from simcore.waterway.zones import OUTSIDE_ZONES, Zone

DOCK_COLUMNS = (
    Column("name", ("name", "facilityname", "terminalname", "dock", "terminal", "berth", "objnam"), True),
    LATITUDE,
    LONGITUDE,
)
# A shapefile cuts the name of an attribute to ten letters.
LOCATION_FIELDS = ("location", "location_score", "location_value", "location_s", "location_v")


def unused_name(name: str, taken: Container[str]) -> str:
    """The name, with a number after it if it is taken."""
    own, number = name, 1
    while own in taken or own == OUTSIDE_ZONES:
        number += 1
        own = f"{name} ({number})"
    return own


def _with_described_location(feature: Feature) -> None:
    """Google Earth has no attributes, so its users write them in the description, as do exports from a GIS."""
    if not feature.header(*LOCATION_FIELDS) and (header := feature.header("description")):
        words = re.sub(r"<[^>]*>", " ", str(feature.attributes[header]))
        if found := re.search(r"(?i)\blocation\s*[:=]?\s*([01](?:[.,]\d+)?|\.\d+)(?![\d°]|[.,]\d)", words):
            feature.attributes["location"] = found[1]
            use_columns(feature.source, {"location": header})


def _locations(source: Source, features: list[Feature]) -> list[float | None]:
    for feature in features:
        _with_described_location(feature)
    texts = [str(each.attributes[header]) for each in features if (header := each.header(*LOCATION_FIELDS))]
    if texts and not any(number_in(text.rstrip("% ")) is not None for text in texts):
        remark(source, f"its 'location' holds words such as '{texts[0]}', not numbers from 0 to 1, and was not used.")
        return [None] * len(features)
    locations = [feature.quantity("location", *LOCATION_FIELDS) for feature in features]
    for feature, location in zip(features, locations, strict=True):
        if location is not None and not 0 <= location <= 1:
            raise InputError(f"{feature}: 'location' is {location:g}. Give a number from 0 to 1.")
    return locations


def read_user_zones(source: Source, within: BaseGeometry) -> list[Zone]:
    """Polygons and closed paths. Features that share a name are one zone, unless their locations differ."""
    outlines: dict[Feature, BaseGeometry] = {}
    with features_of(source) as features:
        is_any_area = False
        for feature in features:
            is_any_area |= bool(len(areas := areas_of(feature.shape)))
            if len(inside := polygons_in(shapely.intersection(areas, within))):
                outlines[feature] = shapely.union_all(inside)
                feature.use()
            else:
                feature.left_out = "outside the study's area" if len(areas) else "a point or an open path is no area"
    if not is_any_area:
        raise InputError(f"{source}: it holds no polygon or closed path. Draw each zone as one, ending where it began.")
    if not outlines:
        raise InputError(
            f"{source}: none of its polygons lies in the study's area. "
            "Check that it is of the same place, with the longitude first."
        )
    names = [feature.text("name", *NAME_FIELDS) for feature in outlines]
    if unnamed := names.count(""):
        remark(source, f"{unnamed:,} of its zones have no attribute 'name', and were given numbers.")
    parts: dict[str, list[tuple[float | None, BaseGeometry]]] = {}
    for name, location, outline in zip(names, _locations(source, list(outlines)), outlines.values(), strict=True):
        parts.setdefault(name or unused_name(f"Zone {len(parts) + 1}", [*names, *parts]), []).append(
            (location, outline)
        )
    zones: list[Zone] = []
    for name, own in parts.items():
        locations = list(dict.fromkeys(location for location, _ in own if location is not None))
        if len(locations) > 1:
            remark(source, f"the features named '{name}' differ in their location, and are kept as zones of their own.")
        for number, location in enumerate(locations or [None]):
            # A part without a location takes the first that its name has.
            shapes = [outline for its, outline in own if its == location or (its is None and not number)]
            taken = [*(zone.name for zone in zones), *(other for other in parts if other != name)]
            zones.append(Zone(unused_name(name, taken), location, shapely.union_all(shapes)))
    return zones


def read_docks(source: Source, columns: tuple[Column, ...] = DOCK_COLUMNS) -> list[Place]:
    """From a table, or from all layers of a map. A pier that is drawn as a line or an area is taken at its middle."""
    if is_map(source) and (docks := _mapped_docks(source, columns)):
        return docks
    rows = read_table(source, columns, ("lon", "lat")).select("name", "lon", "lat")
    return [Place(name, "dock", lon, lat) for name, lon, lat in rows.iter_rows()]


def _mapped_docks(source: Source, columns: tuple[Column, ...]) -> list[Place]:
    docks = []
    with features_of(source) as features:
        for feature in features:
            headers = list(feature.attributes)
            if (position := positions_of(headers, columns).get("name")) is None:
                feature.left_out = "no name"
                continue
            feature.use()
            name, shape = feature.text("name", headers[position]), feature.shape
            points = shapely.get_coordinates(shape.centroid if shape.length else shape)
            docks += [Place(name, "dock", lon, lat) for lon, lat in points.tolist()]
    return docks
