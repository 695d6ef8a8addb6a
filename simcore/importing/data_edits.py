"""Edits to a study's data. Each writes new files among the drafts and returns the settings that name them."""

import uuid
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.geojson import read_polygons, read_zones, write_places, write_polygons, write_zones
from simcore.readers.stored_traffic import write_traffic
from simcore.saving import replacing
from simcore.study.settings import StudySettings
from simcore.traffic.cleaning import CleaningSettings
from simcore.traffic.transits import Traffic
from simcore.waterway.outlines import polygons_in, valid_polygons
from simcore.waterway.waterway import Place
from simcore.waterway.zones import Zone
from simcore.workflow.workflow import Workflow

_AT_DOCK_NMI = 0.3


def drafted(workflow: Workflow, suffix: str, roles: tuple[str, ...], write: Callable[..., None]) -> StudySettings:
    drafts, settings = workflow.study.drafts, workflow.study.settings
    assert drafts
    names = {role: f"{role}-{uuid.uuid4().hex[:8]}.{suffix}" for role in roles}
    with ExitStack() as stack:
        write(*(stack.enter_context(replacing(drafts / name, make_folder=True)) for name in names.values()))
    return settings.changed(files=settings.files.changed(**names))


def with_traffic(workflow: Workflow, traffic: Traffic) -> StudySettings:
    def write(transits: Path, tracks: Path) -> None:
        write_traffic(traffic, workflow.geography().projection, workflow.whole_period, transits, tracks)

    return drafted(workflow, "parquet", ("transits", "tracks"), write)


def without_transit(workflow: Workflow, transit: int) -> StudySettings:
    traffic = workflow.stored_traffic()
    return with_traffic(workflow, traffic.take(np.delete(np.arange(len(traffic)), transit)))


def _top_speed_kn(minute: Array, x: Array, y: Array) -> float:
    return float((60 * np.hypot(np.diff(x), np.diff(y)) / np.maximum(np.diff(minute), 1e-3)).max())


def with_point(workflow: Workflow, transit: int, point: int, xy: tuple[float, float] | None) -> StudySettings:
    """Moved to `xy`, keeping its time; or with None removed."""
    traffic = workflow.stored_traffic()
    minute, x, y = (values.copy() for values in traffic.track(transit))
    if xy is None and len(minute) == 2:
        raise InputError("A transit needs two points. Drop the whole transit instead.")
    if xy is None:
        minute, x, y = (np.delete(values, point) for values in (minute, x, y))
    else:
        # A stay at anchor is one place.
        moved = slice(None) if traffic.transits["anchored"][transit] else point
        before_kn = _top_speed_kn(minute, x, y)
        x[moved], y[moved] = xy
        if (speed_kn := _top_speed_kn(minute, x, y)) > max(before_kn, CleaningSettings().top_speed_kn):
            raise InputError(f"A point keeps its time, and to be there the vessel would need {speed_kn:,.0f} kn.")
    return with_traffic(workflow, traffic.with_tracks({transit: (minute, x, y)}))


def with_vessel(
    workflow: Workflow, transit: int, name: str, laden: bool, draught_m: float | None = None, **particulars: float
) -> StudySettings:
    """The name and particulars go to all the ship's transits, and the loading and draught to this one."""
    traffic = workflow.stored_traffic()
    transits = traffic.transits.copy()
    own = transits["ship"] == transits["ship"][transit]
    if transits["modelled"][transit]:
        own = transits["modelled"] & (transits["name"] == transits["name"][transit])
    for field, value in {"name": len(traffic.labels), **particulars}.items():
        transits[field][own] = value
    transits["laden"][transit] = laden
    if draught_m is not None:
        transits["draught_m"][transit] = draught_m
    return with_traffic(workflow, replace(traffic, transits=transits, labels=(*traffic.labels, name)))


def _require_unused(workflow: Workflow, name: str, kind: str) -> None:
    if users := workflow.study.settings.users_of(name, kind):
        raise InputError(f"The {kind} '{name}' is named by {users[0]}. Change that first.")


def with_dock(workflow: Workflow, old: Place | None, new: Place | None) -> StudySettings:
    """Added, changed or removed. The stored transits that begin or end by a dock call at it."""
    geography = workflow.geography()
    if old and (new is None or new.name != old.name):
        _require_unused(workflow, old.name, "terminal")
    if new and any(place != old and (place.name, place.kind) == (new.name, new.kind) for place in geography.places):
        raise InputError(f"A dock is already named '{new.name}'. Give this one a name of its own.")
    places = [place for place in geography.places if place != old] + ([new] if new else [])
    settings = drafted(workflow, "geojson", ("places",), lambda path: write_places(places, path))
    if not settings.files.transits:
        return settings
    traffic = workflow.stored_traffic()
    transits, (_, _, x, y) = traffic.transits.copy(), traffic.tracks
    ends = traffic.end_points

    def distance_nmi(place: Place, points: Array) -> Array:
        dock_x, dock_y = geography.projection.to_xy(place.lon, place.lat)
        return np.asarray(np.hypot(x[points] - dock_x, y[points] - dock_y))

    if old:
        calls = (np.array(traffic.labels) == old.name)[transits["terminal"]]
        transits["terminal"][calls] = len(traffic.labels) if new else 0
        if new is None or (new.lon, new.lat) != (old.lon, old.lat):
            transits["terminal"][calls] = 0
            for flag, points in ends.items():
                transits[flag][distance_nmi(old, points) <= 2 * _AT_DOCK_NMI] = False
    if new and (old is None or (new.lon, new.lat) != (old.lon, old.lat)):
        for flag, points in ends.items():
            near = (distance_nmi(new, points) <= _AT_DOCK_NMI) & ~transits["anchored"]
            transits[flag][near], transits["terminal"][near] = True, len(traffic.labels)
    edited = replace(traffic, transits=transits, labels=(*traffic.labels, new.name if new else ""))
    return with_traffic(workflow.for_settings(settings), edited)


def stored_zones(workflow: Workflow) -> tuple[Zone, ...]:
    """In degrees."""
    name = workflow.study.settings.files.zones
    return read_zones(workflow.study.path_of(name)) if name else ()


def with_zone(workflow: Workflow, old_name: str | None, new: Zone | None) -> StudySettings:
    """Added, changed or removed. A new zone lies on top of the others."""
    zones = list(stored_zones(workflow))
    if old_name and (new is None or new.name != old_name):
        _require_unused(workflow, old_name, "zone")
    if new and (not new.name or any(zone.name == new.name != old_name for zone in zones)):
        raise InputError("Give the zone a name of its own.")
    edited = [new if zone.name == old_name else zone for zone in zones] if old_name else [new, *zones]
    return drafted(workflow, "geojson", ("zones",), lambda path: write_zones(filter(None, edited), path))


def with_land(workflow: Workflow, outline: shapely.Polygon, is_land: bool) -> StudySettings:
    """The outline, in degrees, made land or made water."""
    name = workflow.study.settings.files.land
    land = valid_polygons(read_polygons(workflow.study.path_of(name)) if name else np.empty(0, object))
    touched = shapely.intersects(land, outline)
    changed = shapely.union_all([*land[touched], outline]) if is_land else shapely.difference(land[touched], outline)
    polygons = np.concatenate([land[~touched], polygons_in(changed)])
    return drafted(workflow, "geojson", ("land",), lambda path: write_polygons(polygons, path))
