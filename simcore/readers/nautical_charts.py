"""The cells of an S-57 electronic chart: their land, their depths, and which of them rules where."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import remark
from simcore.readers.map_features import Feature, features_of, shapes_of
from simcore.readers.maps import file_name, layer_names, read_layer, side_suffixes
from simcore.readers.text import Source
from simcore.waterway.outlines import valid_polygons

_LAND_LAYERS, DEPTH_AREA_LAYERS = ("LNDARE",), ("DEPARE", "DRGARE")
# What a ship could strike, and a user may expect to find in the shallow water.
_HAZARD_LAYERS = ("UWTROC", "WRECKS", "OBSTRN", "UNSARE")
_ROCK_RADIUS_DEG = 5e-5
# The usual scales of the six purposes, from overview to berthing, for a cell that states none.
_SCALE_OF_PURPOSE = {1: 3_000_000, 2: 700_000, 3: 180_000, 4: 45_000, 5: 12_000, 6: 4_000}


@dataclass(frozen=True, eq=False)
class Cell:
    source: Source
    scale: float
    """20,000 for 1:20,000, so the most detailed has the least."""
    coverage: BaseGeometry
    land: Array
    depth_areas: list[Feature]


def is_nautical_chart(source: Source) -> bool:
    return file_name(source).lower().endswith(".000") and "DSID" in layer_names(source)


def read_cell(source: Source, with_land: bool, with_depths: bool) -> Cell:
    layers = ("M_COVR", *(_LAND_LAYERS if with_land else ()), *(DEPTH_AREA_LAYERS if with_depths else ()))

    def why_not(layer: str) -> str:
        if with_depths and layer in _HAZARD_LAYERS:
            return "only depth areas make shallow water, not single rocks, wrecks, obstructions or unsurveyed areas"
        return "" if layer in layers else "not needed"

    with features_of(source, why_not, lambda layer: why_not(layer) == "not needed") as features:
        for feature in features:
            feature.use()
    covers = [each for each in features if each.layer == "M_COVR" and each.quantity("coverage", "catcov") == 1]
    coverage = shapely.union_all(valid_polygons(shapes_of(covers)))
    if coverage.is_empty:
        coverage = shapely.GeometryCollection(list(shapes_of(features))).envelope
        remark(source, "it does not state its coverage, which is taken as the box round what it charts.")
    land = shapes_of([each for each in features if each.layer in _LAND_LAYERS])
    # A rock too small to chart as an area is a point or a line.
    rocks = shapely.buffer(land[shapely.get_dimensions(land) < 2], _ROCK_RADIUS_DEG, quad_segs=2)
    depth_areas = [each for each in features if each.layer in DEPTH_AREA_LAYERS and each.shape.area]
    _report_missing_update(source)
    return Cell(source, scale_of(source), coverage, valid_polygons(np.concatenate([land, rocks])), depth_areas)


def scale_of(source: Source) -> float:
    header = read_layer(source, "DSID")
    scale, purpose, unit = (header.field(name) for name in ("dspm_cscl", "dsid_intu", "dspm_duni"))
    if unit is not None and unit[0] in (2, 3, 4, 5):
        raise InputError(f"{source}: its depths are in feet or fathoms, where S-57 charts have metres. Give another.")
    if scale is not None and scale[0] > 0:
        return float(scale[0])
    return _SCALE_OF_PURPOSE.get(1 if purpose is None else int(purpose[0]), _SCALE_OF_PURPOSE[1])


def _report_missing_update(source: Source) -> None:
    """Updates are applied in turn, up to the first that is missing."""
    updates = {int(suffix[1:]) for suffix in side_suffixes(source) if suffix[1:].isdigit()}
    applied = read_layer(source, "DSID").field("dsid_updn")
    last = int(applied[0]) if applied is not None and str(applied[0]).isdigit() else 0
    if max(updates, default=0) > last:
        remark(source, f"its updates from number {last + 1} on could not be applied. Fetch the cell again, with all.")


def overruled(cell: Cell, cells: Sequence[Cell]) -> BaseGeometry:
    """Where a more detailed cell speaks in this one's place."""
    return shapely.union_all([other.coverage for other in cells if other.scale < cell.scale])
