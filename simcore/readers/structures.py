"""Bridge piers, turbines, platforms and jetties, from a user's map or table."""

import re
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.errors import InputError
from simcore.readers.account import counted, remark
from simcore.readers.columns import LATITUDE, LONGITUDE, Column, mapped
from simcore.readers.map_features import NAME_FIELDS, features_of
from simcore.readers.maps import is_map, maps_in
from simcore.readers.options import InputFile
from simcore.readers.table import place_of, read_table
from simcore.readers.text import Source, sources_in, zip_names
from simcore.waterway.structures import USUAL_WIDTH_M, Structure

_WIDTHS, _RADII = ("widthm", "diameterm", "width", "diameter", "sizem", "size"), ("radiusm", "radius")
_STATUS = ("status", "state", "phase")
_PLANNED = r"(?i)plan|propos|future|consent|approved|applica|concept"
COLUMNS = (
    LATITUDE,
    LONGITUDE,
    Column("name", (*NAME_FIELDS, "id")),
    Column("width", _WIDTHS),
    Column("radius", _RADII),
    Column("status", _STATUS),
)
# About a decimetre.
_TOLERANCE_DEG = 1e-6


class _Row(NamedTuple):
    place: str
    shape: BaseGeometry
    name: str
    width_m: float | None
    radius_m: float | None
    status: str


def _rows(source: Source, file: InputFile) -> list[_Row]:
    if not is_map(source):
        table = read_table(source, mapped(COLUMNS, file.columns, "structures."), ("lon", "lat", "width", "radius"))
        return [
            _Row(
                place_of(source, row),
                shapely.Point(row["lon"], row["lat"]),
                *(row["name"] or "", row["width"], row["radius"], row["status"] or ""),
            )
            for row in table.iter_rows(named=True)
        ]
    with features_of(source) as features:
        rows = []
        for each in features:
            each.use()
            sizes = each.quantity("width", *_WIDTHS), each.quantity("radius", *_RADII)
            name, status = each.text("name", *NAME_FIELDS, "id"), each.text("status", *_STATUS)
            rows.append(_Row(str(each), each.shape, name, *sizes, status))
    return rows


def read_user_structures(file: InputFile, within: BaseGeometry) -> tuple[list[Structure], list[Structure]]:
    """Those that stand, and those whose status says that they are only planned."""
    has_maps = file.path.is_dir() or (zip_names(file.path) and not file.path.suffix.lower().startswith(".xls"))
    standing: list[Structure] = []
    planned: list[Structure] = []
    for source in maps_in(file.path) if has_maps else sources_in(file.path):
        rows = _rows(source, file)
        near, unsized = [(number, row) for number, row in enumerate(rows, 1) if within.intersects(row.shape)], 0
        for number, row in near:
            width_m = row.width_m if row.radius_m is None else 2 * row.radius_m
            if width_m is not None and not 0 <= width_m <= 5000:
                raise InputError(f"{row.place}: a width of {width_m:g} m is no structure's. Give it in metres.")
            for part in shapely.get_parts(shapely.get_parts(row.shape.simplify(_TOLERANCE_DEG))):
                is_outline = isinstance(part, shapely.Polygon)
                unsized += not is_outline and width_m is None
                points = np.round(shapely.get_coordinates(part.exterior if is_outline else part), 7).tolist()
                own_width_m = 0 if is_outline else USUAL_WIDTH_M if width_m is None else width_m
                structure = Structure(name=row.name or f"Structure {number}", points=points, width_m=own_width_m)
                (planned if re.search(_PLANNED, row.status) else standing).append(structure)
        if len(near) < len(rows):
            remark(source, f"{counted(len(rows) - len(near), 'structure')} outside the study's area went unused.")
        if unsized:
            remark(
                source,
                f"{unsized:,} of its points and lines give no 'width_m', and are taken as {USUAL_WIDTH_M:g} m wide.",
            )
    if not standing and not planned:
        raise InputError(f"{file.path}: it has no structure near the traffic. Check that it is of the same place.")
    return standing, planned
