"""The new study's land, shoals, zones and docks, in degrees."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.counting.settings import CountingSettings
from simcore.errors import InputError
from simcore.importing.plan import ImportPlan
from simcore.readers import gshhg
from simcore.readers.account import places_text, remark
from simcore.readers.columns import mapped
from simcore.readers.maps import maps_in
from simcore.readers.nautical_charts import is_nautical_chart, overruled, read_cell
from simcore.readers.options import Kind
from simcore.readers.outlines import DOCK_COLUMNS, read_docks, read_user_zones, unused_name
from simcore.readers.shoals import read_shoals, shallow_areas
from simcore.readers.shorelines import Land, names_water, read_land
from simcore.readers.text import Source, sources_in
from simcore.study.settings import Bounds, Chart
from simcore.waterway.grid import grid_over
from simcore.waterway.naming import bearing_text, landmark
from simcore.waterway.outlines import polygons_in
from simcore.waterway.projection import Projection
from simcore.waterway.waterway import Place
from simcore.waterway.zones import Zone, smaller_first, zone_of_cells
from simcore.workflow.loading import projected_box

_NAMING_NMI, _IN_TOWN_NMI = 0.5, 3.0
# Zones that share less of the smaller one's area than this only have a ragged border.
_OVERLAP_SHARE = 0.01
_MOST_NAMED = 5


def box_of(bounds: Bounds) -> BaseGeometry:
    west, south, east, north = bounds
    if west < east:
        return shapely.box(*bounds)
    return shapely.union(shapely.box(west, south, 180, north), shapely.box(-180, south, east, north))


def _maps(paths: Sequence[Path]) -> list[Source]:
    return list(dict.fromkeys(source for path in paths for source in maps_in(path)))


def _paths(plan: ImportPlan, kind: Kind) -> list[Path]:
    return [file.path for file in plan.of(kind)]


def _within(polygons: Array, area: BaseGeometry) -> Array:
    return polygons_in(shapely.intersection(polygons, area))


def _listed(names: Sequence[str]) -> str:
    return places_text([f"'{name}'" for name in names[:_MOST_NAMED]], len(names))


def _lands(sources: list[Source]) -> dict[Source, Land]:
    """Of a chart's cells, each has only the land where no more detailed cell speaks."""
    cells = [read_cell(source, with_land=True, with_depths=False) for source in sources if is_nautical_chart(source)]
    lands = {
        cell.source: Land(polygons_in(shapely.difference(cell.land, overruled(cell, cells))), cell.coverage)
        for cell in cells
    }
    water = [source for source in sources if names_water(Path(source.member or source.path.name).stem)]
    for source in (source for source in sources if source not in lands):
        if source in water and len(water) < len(sources):
            remark(source, "it was left out of the shoreline, since by its name it is no land. Rename it if it is.")
        else:
            lands[source] = read_land(source)
    return lands


def land_of(shorelines: Sequence[Path], bounds: Bounds) -> tuple[Array, tuple[str, ...], list[str]]:
    """The polygons, their credits, and notes. Without a user's shoreline files it is the world's shoreline."""
    if not shorelines:
        return gshhg.land_within(bounds), (gshhg.CREDIT,), []
    lands, box = _lands(_maps(shorelines)), box_of(bounds)
    names = ", ".join(path.name for path in shorelines)
    parts = {source: _within(land.polygons, box) for source, land in lands.items()}
    # A cell of open water has no land, but still speaks for its part of the area.
    far = [source for source, land in lands.items() if not len(parts[source]) and not box.intersects(land.coverage)]
    if len(far) == len(lands):
        raise InputError(f"{far[0]}: none of its land lies near the traffic. Check that it is of the same place.")
    for source in far:
        remark(source, "none of its land lies near the traffic, so it was not used.")
    polygons, coverages = np.concatenate(list(parts.values())), [lands[s].coverage for s in lands if s not in far]
    if any(coverage is None for coverage in coverages):
        note = f"The shore is that of {names} alone: beyond it all is taken as water."
        return polygons, (f"Shoreline: {names}",), [note]
    beyond = polygons_in(shapely.difference(gshhg.land_within(bounds), shapely.union_all(coverages)))
    return np.concatenate([polygons, beyond]), (f"Shoreline: {names}, {gshhg.CREDIT_BEYOND}",), []


def shoals_of(plan: ImportPlan, bounds: Bounds) -> Array | None:
    sources, box = _maps(_paths(plan, "depth")), box_of(bounds)
    shorelines = _maps(_paths(plan, "shoreline"))
    if plan.depth_m is not None:
        sources += [source for source in shorelines if is_nautical_chart(source) and source not in sources]
        if not sources:
            raise InputError("--depth needs --depth-contour, or an S-57 chart as the --shoreline.")
    if not sources:
        return None
    cells = [read_cell(s, with_land=s in shorelines, with_depths=True) for s in sources if is_nautical_chart(s)]
    parts = {source: read_shoals(source, plan.depth_m) for source in sources if not is_nautical_chart(source)}
    for source, shoals in parts.items():
        if not len(_within(shoals, box)):
            remark(source, "it has no shallow water near the traffic.")
    for cell in cells:
        if (ruled := shapely.difference(box & cell.coverage, overruled(cell, cells))).area:
            parts[cell.source] = _within(shallow_areas(cell.source, cell.depth_areas, plan.depth_m), ruled)
    shoals = _within(np.concatenate([np.empty(0, object), *parts.values()]), box)
    if not len(shoals):
        raise InputError(
            f"{sources[0]}: it has no shallow water near the traffic. Check that it is of the same place, "
            "and holds polygons or closed contours; or give a greater --depth."
        )
    return polygons_in(shapely.union_all(shoals))


def zones_of(plan: ImportPlan, chart: Chart) -> list[Zone]:
    """In the files' order, except that a zone comes before any larger one that it overlaps, and so wins there."""
    zones: list[Zone] = []
    sources: list[Source] = []
    for source in _maps(_paths(plan, "zones")):
        for zone in read_user_zones(source, box_of(chart.bounds)):
            taken = [other.name for other in zones]
            name = f"{zone.name} ({source.path.stem})" if zone.name in taken else zone.name
            zones.append(replace(zone, name=unused_name(name, taken)))
            sources.append(source)
    if not zones:
        return []
    order = smaller_first(zones, _OVERLAP_SHARE)
    zones, sources = [zones[index] for index in order], [sources[index] for index in order]
    _report_lost_water(zones, sources, chart)
    return zones


def _report_lost_water(zones: list[Zone], sources: list[Source], chart: Chart) -> None:
    """Risk is counted by cells, each in one zone. So a zone may lose water to another, or be too small to have any."""
    projection, cell_nmi = Projection(*chart.centre), CountingSettings().cell_nmi
    grid = grid_over(projected_box(projection, chart.bounds).bounds, cell_nmi)
    projected = tuple(replace(zone, outline=projection.shapes(zone.outline.segmentize(0.05))) for zone in zones)
    cells = np.bincount(zone_of_cells(grid, projected), minlength=len(zones))
    outlines = np.array([zone.outline for zone in zones], object)
    winner, loser = shapely.STRtree(outlines).query(outlines)
    winner, loser = winner[winner < loser], loser[winner < loser]
    shared = shapely.area(shapely.intersection(outlines[winner], outlines[loser]))
    winners = set(winner[shared > _OVERLAP_SHARE * shapely.area(outlines[winner])].tolist())
    for source in dict.fromkeys(sources):
        own = [index for index in range(len(zones)) if sources[index] == source]
        if names := [zones[index].name for index in own if index in winners]:
            remark(source, f"where zones overlap, the water belongs to the smaller{_listed(names)}.")
        if names := [zones[index].name for index in own if not cells[index]]:
            remark(
                source,
                f"some zones{_listed(names)} have no cell of {cell_nmi:g} nmi, so no risk is counted in them. "
                "They are too narrow, or lie under other zones: draw them larger.",
            )


def _listed_docks(plan: ImportPlan, box: BaseGeometry) -> list[Place]:
    listed = []
    for file in plan.of("docks"):
        for source in sources_in(file.path):
            docks = read_docks(source, mapped(DOCK_COLUMNS, file.columns, "docks."))
            is_near = [box.contains(shapely.Point(dock.lon, dock.lat)) for dock in docks]
            listed += [dock for dock, near in zip(docks, is_near, strict=True) if near]
            if far := [dock.name for dock, near in zip(docks, is_near, strict=True) if not near]:
                remark(source, f"docks outside the study's area were left out: {len(far):,}{_listed(far)}.")
    return listed


def _dock_name(towns: Sequence[Place], projection: Projection, x: float, y: float) -> str:
    if (found := landmark(towns, projection, x, y)) is None:
        return ""
    return f"{found[0].name} dock" if found[1] <= _IN_TOWN_NMI else f"Dock, {bearing_text(*found)}"


def named_docks(
    plan: ImportPlan,
    bounds: Bounds,
    projection: Projection,
    found_xy: Array,
    stops: list[Place],
    towns: Sequence[Place] = (),
) -> tuple[list[str], list[Place]]:
    """A name for each dock found in the traffic, and all of them as places.

    It takes the name of a listed dock or a stop if one is near, and is otherwise named after the nearest town.
    """
    listed = _listed_docks(plan, box_of(bounds))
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
            names.append(unused_name(_dock_name(towns, projection, x, y) or f"Dock {index + 1}", names))
            # Away from any town it may be no more than an anchorage, and its long name would clutter the chart.
            rank = 5 if index >= 30 or names[-1].startswith("Dock,") else 2 if index < 8 else 4
            places.append(Place(names[-1], "dock", *projection.to_lonlat(x, y), rank=rank))
    return names, places
