"""Giving a saved study a new shoreline, and mending what its import took from the old one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from simcore.arrays import Array, Floats, Indices
from simcore.importing.data_edits import drafted, with_traffic
from simcore.importing.geography import land_of
from simcore.readers.account import accounting
from simcore.readers.geojson import write_places, write_polygons
from simcore.study.settings import StudySettings
from simcore.traffic.berths import ONE_DOCK_NMI
from simcore.traffic.cleaning import CleaningSettings
from simcore.traffic.detours import by_water
from simcore.traffic.transits import Traffic, join, make_tracks
from simcore.waterway.naming import is_made_up
from simcore.waterway.outlines import distance_to_land
from simcore.waterway.projection import Projection
from simcore.waterway.router import Router
from simcore.waterway.shore import index_coast
from simcore.waterway.waterway import Place
from simcore.workflow.workflow import Workflow

RECUT_NOTE = "The chart was cut again after the import."
# A study does not keep whether a ship said that it was moored, so here the distance from shore alone makes a dock.
_DOCK_NMI = CleaningSettings().dock_nmi
_OUTDATED_NOTES = re.compile(rf"The shore is that of |{RECUT_NOTE}|.* on charted land")


def with_chart_cut_again(workflow: Workflow, shorelines: Sequence[Path] = ()) -> StudySettings:
    """With the land of the user's files, or else of the world's shoreline. The last note says what else changed."""
    before = workflow.study.settings
    with accounting() as account:
        polygons, credits, notes = land_of(shorelines, before.chart.bounds)
    settings = drafted(workflow, "geojson", ("land",), lambda path: write_polygons(polygons, path))
    changes = ""
    if settings.files.transits:
        settings, changes = _with_traffic_mended(workflow.for_settings(settings), workflow.geography().land)
    kept = [note for note in before.notes if not _OUTDATED_NOTES.match(note)]
    return settings.changed(
        credits=(*credits, *(credit for credit in before.credits if not credit.startswith("Shoreline: "))),
        notes=(*dict.fromkeys([*kept, *account.notes(), *notes]), f"{RECUT_NOTE} {changes}".strip()),
    )


def _with_traffic_mended(workflow: Workflow, old_land: Array) -> tuple[StudySettings, str]:
    """The import told docks from anchorages by the distance to land, and led tracks round it."""
    geography, traffic = workflow.geography(), workflow.stored_traffic()
    traffic, places, undone = _without_false_docks(workflow, traffic, old_land)
    traffic, places, berthed = _with_missed_docks(traffic, places, geography.projection, old_land, geography.land)
    coast = index_coast(geography.grid, geography.land)
    traffic, led_round, *_ = by_water(traffic, coast, Router(coast, geography.land))
    settings = drafted(workflow, "geojson", ("places",), lambda path: write_places(places, path))
    changes = (
        f"Docks in open water that became anchorages: {undone:,}. Stays by the shore that became calls at a dock: "
        f"{berthed:,}. Legs led round the new land: {led_round:,}. Detours round the old land, and ships that lay "
        "still on it from the start or to the end of their record, are mended only by importing again."
    )
    return with_traffic(workflow.for_settings(settings), traffic), changes


def _ends(traffic: Traffic) -> dict[str, Floats]:
    """Where each transit begins and ends, under the flag that says whether a dock is there."""
    _, _, x, y = traffic.tracks
    return {flag: np.column_stack([x[own], y[own]]).astype(float) for flag, own in traffic.end_points.items()}


def _successive(traffic: Traffic) -> tuple[Indices, Indices]:
    """The pairs of one ship's transits of which the second begins where the first ended."""
    order, ends = np.lexsort((traffic.start, traffic.transits["ship"])), _ends(traffic)
    earlier, later = order[:-1], order[1:]
    is_pair = traffic.transits["ship"][earlier] == traffic.transits["ship"][later]
    is_pair &= np.hypot(*(ends["to_dock"][earlier] - ends["from_dock"][later]).T) <= ONE_DOCK_NMI
    return earlier[is_pair], later[is_pair]


def _without_false_docks(workflow: Workflow, traffic: Traffic, old_land: Array) -> tuple[Traffic, list[Place], int]:
    """Stops on what was wrongly land are stays at anchor again. Returns the places left, and how many docks went."""
    geography, settings = workflow.geography(), workflow.study.settings
    docks = [place for place in geography.places if place.kind == "dock"]
    if not docks:
        return traffic, list(geography.places), 0
    xy = geography.projection.points([(dock.lon, dock.lat) for dock in docks])
    # A dock that the user has named, or that a measure names, is not ours to remove.
    is_false = np.array([is_made_up(d.name) and not settings.users_of(d.name, "terminal") for d in docks])
    is_false &= distance_to_land(xy, geography.land) > _DOCK_NMI
    is_false &= distance_to_land(xy, old_land) <= _DOCK_NMI
    transits, ends = traffic.transits.copy(), _ends(traffic)
    nearest = {flag: KDTree(xy).query(points)[1] for flag, points in ends.items()}
    was_false = {flag: transits[flag] & is_false[nearest[flag]] & ~transits["modelled"] for flag in ends}
    for flag in ends:
        transits[flag] &= ~was_false[flag]
    changed = was_false["from_dock"] | was_false["to_dock"]
    called_at = len(traffic.labels) + np.where(transits["to_dock"], nearest["to_dock"], nearest["from_dock"])
    transits["terminal"][changed] = np.where(transits["to_dock"] | transits["from_dock"], called_at, 0)[changed]
    traffic = replace(traffic, transits=transits, labels=(*traffic.labels, *(dock.name for dock in docks)))

    earlier, later = _successive(traffic)
    is_stay = (
        was_false["to_dock"][earlier] & was_false["from_dock"][later] & (traffic.start[later] > traffic.end[earlier])
    )
    earlier, later = earlier[is_stay], later[is_stay]
    stays = transits[earlier]
    stays["anchored"], stays["from_dock"], stays["to_dock"], stays["terminal"] = True, False, False, 0
    minutes = np.column_stack([traffic.end[earlier], traffic.start[later]]).ravel()
    tracks = make_tracks(np.full(len(stays), 2), minutes, *np.repeat(ends["to_dock"][earlier], 2, axis=0).T)
    gone = [dock for dock, false in zip(docks, is_false, strict=True) if false]
    places = [place for place in geography.places if place not in gone]
    return join([traffic, Traffic(stays, tracks, traffic.labels)]), places, len(gone)


def _with_missed_docks(
    traffic: Traffic, places: list[Place], projection: Projection, old_land: Array, land: Array
) -> tuple[Traffic, list[Place], int]:
    """Stays by a shore that the old chart lacked are calls at a dock. Returns all places, and the number of calls."""
    transits, labels, places, xy = (
        traffic.transits.copy(),
        list(traffic.labels),
        list(places),
        _ends(traffic)["to_dock"],
    )
    stays = np.flatnonzero(transits["anchored"] & ~transits["modelled"])
    calls = stays[
        (distance_to_land(xy[stays], land) <= _DOCK_NMI) & (distance_to_land(xy[stays], old_land) > _DOCK_NMI)
    ]
    earlier, later = _successive(traffic)
    for call in calls:
        leaving, arriving = later[earlier == call], earlier[later == call]
        if len(leaving) or len(arriving):
            labels.append(_dock_at(xy[call], places, projection, labels).name)
            transits["from_dock"][leaving], transits["to_dock"][arriving] = True, True
            # As in the import, a transit between two docks serves the one that it makes for.
            transits["terminal"][np.r_[leaving[~transits["to_dock"][leaving]], arriving]] = len(labels) - 1
    mended = replace(traffic, transits=transits, labels=tuple(labels))
    return mended.take(np.delete(np.arange(len(traffic)), calls)), places, len(calls)


def _dock_at(xy: Floats, places: list[Place], projection: Projection, labels: list[str]) -> Place:
    """The dock that is there, or a new one, which is added to the places."""
    docks = [place for place in places if place.kind == "dock"]
    distance = np.hypot(*(projection.points([(dock.lon, dock.lat) for dock in docks]) - xy).T)
    if distance.min(initial=np.inf) <= ONE_DOCK_NMI:
        return docks[int(distance.argmin())]
    taken = {*labels, *(place.name for place in places)}
    name = next(name for number in count(1) if (name := f"Dock {number}") not in taken)
    places.append(Place(name, "dock", *projection.rounded_lonlat(*xy), rank=4))
    return places[-1]
