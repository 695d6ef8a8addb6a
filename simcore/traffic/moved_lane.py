"""Leading the ships that pass through an area along a drawn route."""

from typing import NamedTuple

import numpy as np
import shapely

from simcore.arrays import Floats, distances_along
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.traffic.measures import MovedLane
from simcore.traffic.transits import Traffic
from simcore.traffic.visits import visits
from simcore.waterway.shore import Coast, touch_land
from simcore.waterway.waterway import Geography

# A ship sails along the lane if it makes good this share of the route's span. Others only cross it.
_LEAST_SHARE_ALONG = 0.7
# Where the scatter would put a ship on land, it keeps nearer to the route.
_SCATTER_KEPT = (1.0, 0.5, 0.25, 0.0)
# A ship joins the new lane at about 25 degrees.
_RUN_PER_OFFSET = 2.0


class _Passage(NamedTuple):
    """One ship's way past the route, with distances along its own track."""

    transit: int
    abeam_nmi: Floats
    """Where it passes nearest to the route's first and to its last point."""
    offsets_nmi: Floats
    """How far it is then to the left of each."""


def _at(nmi: Floats, along: Floats, xy: Floats) -> Floats:
    return np.column_stack([np.interp(nmi, along, xy[:, 0]), np.interp(nmi, along, xy[:, 1])])


def _track(traffic: Traffic, transit: int) -> tuple[Floats, Floats]:
    minute, x, y = traffic.track(transit)
    return minute, np.column_stack([x, y]).astype(float)


def _passage(traffic: Traffic, transit: int, route: Floats) -> _Passage | None:
    xy, span = _track(traffic, transit)[1], route[-1] - route[0]
    abeam_nmi = np.asarray(shapely.line_locate_point(shapely.linestrings(xy), shapely.points(route[[0, -1]])))
    places = _at(abeam_nmi, distances_along(xy), xy)
    if (places[1] - places[0]) @ span < _LEAST_SHARE_ALONG * (span @ span):
        return None
    return _Passage(transit, abeam_nmi, (places - route[[0, -1]]) @ np.array([-span[1], span[0]]) / np.hypot(*span))


def _left_of(route: Floats) -> Floats:
    """For each point, the step that moves the legs on both sides of it one mile to the left."""
    legs = np.diff(route, axis=0) / np.diff(distances_along(route))[:, None]
    normals = np.column_stack([-legs[:, 1], legs[:, 0]])
    before, after = np.vstack([normals[0], normals]), np.vstack([normals, normals[-1]])
    return np.asarray((before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.5)[:, None])


def _led_along(
    traffic: Traffic, passage: _Passage, route: Floats, scatter_nmi: Floats, coast: Coast
) -> tuple[Floats, Floats, Floats] | None:
    """The new track; None if even the route itself cannot be joined by water."""
    (minute, xy), way = _track(traffic, passage.transit), 1 if passage.abeam_nmi[0] < passage.abeam_nmi[1] else -1
    along = distances_along(xy)
    aside = np.interp(distances_along(route), distances_along(route)[[0, -1]], scatter_nmi)[:, None] * _left_of(route)
    for kept in _SCATTER_KEPT:
        lane, abeam_nmi = (route + kept * aside)[::way], passage.abeam_nmi[::way]
        gaps_nmi = np.hypot(*(_at(abeam_nmi, along, xy) - lane[[0, -1]]).T)
        leaves, joins = np.clip(abeam_nmi + _RUN_PER_OFFSET * gaps_nmi * (-1, 1), 0, along[-1])
        ends = _at(np.array([leaves, joins]), along, xy)
        path = np.vstack([ends[0], lane, ends[1]])
        if not touch_land(coast, *path[:-1].T, *path[1:].T).any():
            break
    else:
        return None
    stretch = distances_along(path)[-1] / (joins - leaves)
    # Each part of the new way is sailed at the speed of the matching part of the old.
    old_nmi = np.unique(
        np.r_[leaves + distances_along(path) / stretch, along[(along > leaves) & (along < joins)]].round(6)
    )
    old_minute = np.interp(old_nmi, along, minute)
    new_minute = old_minute[0] + stretch * (old_minute - old_minute[0])
    before, after = minute < old_minute[0] - 1e-6, minute > old_minute[-1] + 1e-6
    points = np.vstack([xy[before], _at((old_nmi - leaves) * stretch, distances_along(path), path), xy[after]])
    return (
        np.r_[minute[before], new_minute, minute[after] + new_minute[-1] - old_minute[-1]],
        points[:, 0],
        points[:, 1],
    )


def with_lane_moved(
    traffic: Traffic, measure: MovedLane, geography: Geography, coast: Coast, progress: Progress = SILENT
) -> tuple[Traffic, int]:
    """The traffic, and the number of transits through the area that were left as they were."""
    route = geography.projection.points(measure.route)
    route = route[np.r_[True, np.diff(distances_along(route)) > 0]]
    for leg in np.flatnonzero(touch_land(coast, *route[:-1].T, *route[1:].T))[:1]:
        raise InputError(f"The route of '{measure.name}' crosses land after its point {leg + 1}. Lead it round.")
    if not (route[-1] - route[0]).any():
        raise InputError(f"The route of '{measure.name}' ends where it begins. Draw it from one end to the other.")
    through = np.unique(visits(traffic, measure.vessels.members(traffic), geography.outline(measure.area)).transit)
    passages = [passage for transit in through.tolist() if (passage := _passage(traffic, transit, route))]
    if not passages:
        return traffic, len(through)
    middle_nmi = np.mean([passage.offsets_nmi for passage in passages], axis=0)
    tracks = {}
    for done, passage in enumerate(passages):
        progress(done / len(passages), "Moving the lane")
        if track := _led_along(traffic, passage, route, passage.offsets_nmi - middle_nmi, coast):
            tracks[passage.transit] = track
    return traffic.with_tracks(tracks), len(through) - len(tracks)
