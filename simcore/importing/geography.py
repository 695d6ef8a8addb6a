"""The new study's land, shoals, zones and docks, in degrees."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.importing.plan import ImportPlan
from simcore.readers import gshhg
from simcore.readers.columns import mapped
from simcore.readers.options import Kind
from simcore.readers.outlines import (
    DOCK_COLUMNS,
    is_nautical_chart,
    read_docks,
    read_land,
    read_shoals,
    read_user_zones,
)
from simcore.readers.text import Source, sources_in
from simcore.study.settings import Bounds
from simcore.waterway.outlines import polygons_in, valid_polygons
from simcore.waterway.projection import Projection
from simcore.waterway.waterway import Place
from simcore.waterway.zones import Zone

_NAMING_NMI = 0.5


def box_of(bounds: Bounds) -> BaseGeometry:
    west, south, east, north = bounds
    if west < east:
        return shapely.box(*bounds)
    return shapely.union(shapely.box(west, south, 180, north), shapely.box(-180, south, east, north))


def _sources(plan: ImportPlan, kind: Kind) -> list[Source]:
    return [source for file in plan.of(kind) for source in sources_in(file.path)]


def _within(polygons: Array, area: BaseGeometry) -> Array:
    return polygons_in(shapely.intersection(polygons, area))


def land_of(plan: ImportPlan, bounds: Bounds) -> tuple[Array, tuple[str, ...], list[str]]:
    """The polygons, their credits, and notes."""
    sources, box = _sources(plan, "shoreline"), box_of(bounds)
    if not sources:
        return gshhg.land_within(bounds), (gshhg.CREDIT,), []
    lands, names = [read_land(source) for source in sources], ", ".join(source.path.name for source in sources)
    polygons = _within(np.concatenate([land.polygons for land in lands]), box)
    if not len(polygons):
        raise InputError(f"{sources[0]}: none of its land lies near the traffic. Check that it is of the same place.")
    if any(land.coverage is None for land in lands):
        return (
            polygons,
            (f"Shoreline: {names}",),
            [f"The shore is that of {names} alone: beyond it all is taken as water."],
        )
    covered = shapely.union_all([land.coverage for land in lands])
    beyond = polygons_in(shapely.difference(valid_polygons(gshhg.land_within(bounds)), covered))
    return (
        np.concatenate([polygons, beyond]),
        (f"Shoreline: {names}, and beyond it GSHHG (Wessel and Smith), LGPL",),
        [],
    )


def shoals_of(plan: ImportPlan, bounds: Bounds) -> Array | None:
    sources = _sources(plan, "depth")
    if plan.depth_m is not None:
        sources += [source for source in _sources(plan, "shoreline") if is_nautical_chart(source)]
        if not sources:
            raise InputError("--depth needs --depth-contour, or an S-57 chart as the --shoreline.")
    if not sources:
        return None
    shoals = _within(np.concatenate([read_shoals(source, plan.depth_m) for source in sources]), box_of(bounds))
    if not len(shoals):
        raise InputError(
            f"{sources[0]}: none of its shallow water lies near the traffic. Check that it is of the same place."
        )
    return shoals


def zones_of(plan: ImportPlan, bounds: Bounds) -> list[Zone]:
    zones: dict[str, Zone] = {}
    for source in _sources(plan, "zones"):
        for zone in read_user_zones(source, box_of(bounds)):
            name = f"{zone.name} ({source.path.stem})" if zone.name in zones else zone.name
            zones[name] = replace(zone, name=name)
    return list(zones.values())


def named_docks(
    plan: ImportPlan, bounds: Bounds, projection: Projection, found_xy: Array, stops: list[Place]
) -> tuple[list[str], list[Place]]:
    """A name for each dock found in the traffic, a listed dock's or a stop's if near; and all of them as places."""
    box = box_of(bounds)
    listed = [
        dock
        for file in plan.of("docks")
        for source in sources_in(file.path)
        for dock in read_docks(source, mapped(DOCK_COLUMNS, file.columns))
        if box.contains(shapely.Point(dock.lon, dock.lat))
    ]
    if plan.of("docks") and not listed:
        raise InputError(
            f"{plan.of('docks')[0].path}: none of its docks lies near the traffic. Check that it is of the same place."
        )
    listed += stops
    listed_xy, names, places = projection.points([(dock.lon, dock.lat) for dock in listed]), [], list(listed)
    for index, (x, y) in enumerate(found_xy.tolist()):
        distance = np.hypot(*(listed_xy - (x, y)).T)
        if distance.min(initial=np.inf) <= _NAMING_NMI:
            names.append(listed[distance.argmin()].name)
        else:
            names.append(f"Dock {index + 1}")
            places.append(
                Place(names[-1], "dock", *projection.to_lonlat(x, y), rank=2 if index < 8 else 4 if index < 30 else 5)
            )
    return names, places
