"""Naming a spot on the water after the places about it."""

import math
import re
from collections.abc import Container, Sequence

import numpy as np

from simcore.waterway.projection import Projection
from simcore.waterway.waterway import Geography, Place

_AT_NMI, _NEAR_NMI, _FARTHEST_NMI = 1.0, 15.0, 60.0
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
# A larger town serves as a landmark from further off than a village does.
_FURTHER_BY_RANK = {1: 0.7, 2: 0.85}


def is_made_up(dock_name: str) -> bool:
    """Whether the import gave a dock this name, for want of its own."""
    return bool(re.fullmatch(r"Dock,? \d+.*|.+ dock( \(\d+\))?", dock_name))


def landmark(places: Sequence[Place], projection: Projection, x: float, y: float) -> tuple[Place, float, str] | None:
    """The place by which a spot is best known, the miles from it, and the compass point on which the spot lies."""
    if not places:
        return None
    east, north = ((x, y) - projection.points([(place.lon, place.lat) for place in places])).T
    nmi = np.hypot(east, north)
    best = int(
        np.argmin(nmi * [_FURTHER_BY_RANK.get(place.rank, 1) if place.kind == "town" else 1 for place in places])
    )
    return places[best], float(nmi[best]), _POINTS[round(math.degrees(math.atan2(east[best], north[best])) / 45) % 8]


def bearing_text(place: Place, nmi: float, point: str, decimals: int = 0) -> str:
    return f"{nmi:.{decimals}f} nmi {point} of {place.name}"


def spot_name(geography: Geography, x: float, y: float, taken: Container[str] = ()) -> str:
    """Such as "Guemes Channel, off Anacortes". It is made more exact until it differs from those that are taken."""
    zone = int(geography.zone_of_cell[geography.grid.cells(np.array(x), np.array(y))])
    within = geography.zones[zone].name if zone < len(geography.zones) else ""
    # A sea's label stands anywhere in it, and a dock that is itself named after a town makes a poor landmark.
    places = [place for place in geography.places if place.kind != "water" and not is_made_up(place.name)]
    lon, lat = geography.projection.to_lonlat(x, y)
    names = [f"{abs(lat):.2f}° {'NS'[lat < 0]} {abs(lon):.2f}° {'EW'[lon < 0]}"]
    if (found := landmark(places, geography.projection, x, y)) and found[1] <= _FARTHEST_NMI:
        place, nmi, point = found
        names = [f"{names[0]}, {point} of {place.name}"]
        # From afar, places that are miles apart have the same distance and bearing.
        if nmi <= _NEAR_NMI:
            names = [f"Off {place.name}" if nmi <= _AT_NMI else bearing_text(*found), bearing_text(*found, 1), *names]
    names = [
        f"{within}, {name.replace('Off ', 'off ', 1)}" if within and within not in name else name for name in names
    ]
    return next((name for name in names if name not in taken), names[-1])
