"""The new study's map of the seabed, in degrees."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.importing.geography import box_of
from simcore.readers.account import remark
from simcore.readers.maps import maps_in
from simcore.readers.seabed import read_seabed
from simcore.study.settings import Bounds
from simcore.waterway.seabed import Ground

# About 50 m, which is half the side of the squares by which the bottom is looked up.
_TOLERANCE_DEG = 0.0005
_LONGEST_EDGE_DEG = 0.05


def _merged(shapes: Array) -> list[BaseGeometry]:
    """Gather shapes into one of points, one of lines and one of areas, with no more detail than is looked up."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    points, lines, areas = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
    merged = (
        shapely.multipoints(points) if len(points) else None,
        shapely.line_merge(shapely.multilinestrings(lines)) if len(lines) else None,
        shapely.union_all(areas) if len(areas) else None,
    )
    return [shape.simplify(_TOLERANCE_DEG).segmentize(_LONGEST_EDGE_DEG) for shape in merged if shape]


def seabed_of(paths: Sequence[Path], bounds: Bounds) -> dict[Ground, list[BaseGeometry]]:
    """Give the rock and the sediment that the user's maps have within the bounds."""
    box, found = box_of(bounds), dict[Ground, list[Array]]()
    for source in dict.fromkeys(source for path in paths for source in maps_in(path)):
        is_near = False
        for kind, shapes in read_seabed(source).items():
            within = shapely.intersection(shapely.make_valid(shapes), box)
            if len(within := within[~shapely.is_empty(within)]):
                found.setdefault(kind, []).append(within)
                is_near = True
        if not is_near:
            remark(source, "it maps no seabed near the traffic, so it was not used.")
    if not found:
        raise InputError(f"{paths[0]}: it maps no seabed near the traffic. Check that it is of the same place.")
    return {kind: _merged(np.concatenate(parts)) for kind, parts in found.items()}
