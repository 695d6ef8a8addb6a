"""Whether a study's chart can be trusted: its ships must sail on water, and its land be that of its source."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Mask, Polygons
from simcore.readers import gshhg
from simcore.risk.result import CHART_FAULT
from simcore.study.settings import StudySettings
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import type_mask
from simcore.waterway.outlines import are_on_land
from simcore.waterway.projection import Projection

# Berths, and corners cut between sparse fixes, put a few percent of the miles on land in a sound study.
_MOST_MILES_ON_LAND = 0.2
# The share of the chart that may differ from the world's shoreline: as cut, and once a user has had a hand in it.
_MOST_DIFFERENT, _MOST_DIFFERENT_IF_OWN = 0.005, 0.25
_SAMPLES = 4000
_CUT_AGAIN = "'searoom chart STUDY', or in the window with Edit > Cut the chart again"
_OTHER_SHORELINE = "'searoom chart STUDY --shoreline FILE', or in the window with Edit > Use a shoreline file"


@dataclass(frozen=True)
class ChartCheck:
    fault: str = ""
    """What is wrong and how to cure it. Empty if nothing is."""
    is_miscut: bool = False
    """Whether cutting the world's shoreline again is the cure."""


def has_own_land(settings: StudySettings) -> bool:
    """Tell whether a user gave the land or has drawn on it, so that a new cut would replace their work."""
    return gshhg.CREDIT not in settings.credits or settings.files.land != "land.geojson"


def check_chart(settings: StudySettings, land: Polygons, traffic: Traffic) -> ChartCheck:
    """Compare the land with the stored traffic and the world's shoreline. Both are on the study's projection."""
    projection = Projection(*settings.chart.centre)
    on_land, where = _miles_on_land(settings, land, traffic)
    different = _share_unlike_the_world(settings, land, projection)
    lon, lat = projection.to_lonlat(*where)
    # Ships that are on land here, but afloat in the world's shoreline, show that the difference is no correction.
    is_proven = bool(on_land and different and not gshhg.is_land(np.r_[lon], np.r_[lat], settings.chart.bounds)[0])
    if is_proven or different > (_MOST_DIFFERENT_IF_OWN if has_own_land(settings) else _MOST_DIFFERENT):
        sailed = f", and {on_land}" if on_land else ""
        return ChartCheck(
            f"{CHART_FAULT}sea and land are swapped over {max(different, 0.01):.0%} of it{sailed}. Groundings, "
            f"allisions and docks are wrong, so do not use these results. Cut the chart again with {_CUT_AGAIN}.",
            is_miscut=True,
        )
    if not on_land:
        return ChartCheck()
    cause = (
        "The world's shoreline lacks most rivers, canals and dredged harbours"
        if gshhg.CREDIT in settings.credits
        else "The shoreline that was given may show the water as land, or lack a channel"
    )
    return ChartCheck(
        f"{CHART_FAULT}{on_land}, as at latitude {lat:.3f}, longitude {lon:.3f}. No grounding is counted there, so do "
        f"not use these results. {cause}: give one that has this water with {_OTHER_SHORELINE}. If the ships are not "
        "where they belong, check the signs and columns of their positions, and import them again."
    )


def _miles_on_land(settings: StudySettings, land: Polygons, traffic: Traffic) -> tuple[str, Floats]:
    """Say how much is sailed on land, or nothing if it is little, and give the x and y of a typical place."""
    fleets = {
        "sailed": np.ones(len(traffic), bool),
        "of the focus vessels": type_mask(settings.focus)[traffic.transits["type"]],
    }
    for whose, is_member in fleets.items():
        xy = _points_along(traffic, is_member)
        if len(xy) and (share := (on_land := are_on_land(xy, land)).mean()) > _MOST_MILES_ON_LAND:
            ashore = xy[on_land]
            typical = ashore[np.hypot(*(ashore - np.median(ashore, axis=0)).T).argmin()]
            return f"{share:.0%} of the miles {whose} lie on charted land", typical
    return "", np.zeros(2)


def _points_along(traffic: Traffic, is_member: Mask) -> Floats:
    """Give rows of x and y, evenly spaced along the tracks of some transits."""
    first, _, x, y = traffic.tracks
    leg_nmi = np.hypot(np.diff(x), np.diff(y)).astype(float) * np.repeat(is_member, traffic.sizes)[:-1]
    leg_nmi[first[1:-1] - 1] = 0
    if not leg_nmi.any():
        return np.empty((0, 2))
    along = np.r_[0, leg_nmi.cumsum()]
    marks = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * along[-1]
    return np.column_stack([np.interp(marks, along, x), np.interp(marks, along, y)])


def _share_unlike_the_world(settings: StudySettings, land: Polygons, projection: Projection) -> float:
    """Measure the share of the chart where land and water differ from GSHHG's, or 0 if it has another source."""
    if not any(credit == gshhg.CREDIT or credit.endswith(gshhg.CREDIT_BEYOND) for credit in settings.credits):
        return 0.0
    west, south, east, north = settings.chart.bounds
    across, up = np.random.default_rng(0).uniform(0.005, 0.995, (2, _SAMPLES))
    lon, lat = (west + across * ((east - west) % 360) + 180) % 360 - 180, south + up * (north - south)
    charted = are_on_land(np.column_stack(projection.to_xy(lon, lat)), land)
    return float((charted != gshhg.is_land(lon, lat, settings.chart.bounds)).mean())
