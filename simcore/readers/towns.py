"""The world's towns by the shore, from GeoNames, and the time zone of a place."""

from functools import cache

import numpy as np
import polars as pl

from simcore.folders import ASSETS
from simcore.waterway.time_zones import zone_names
from simcore.waterway.waterway import Place

CREDIT = "Towns: GeoNames, CC BY 4.0"
_MOST_TOWNS = 400
# So many of a chart's towns, largest first, take each rank of label.
_RANK_ENDS = (3, 15, 60)
_OWN_CLOCK_DEG = 3.0


@cache
def _all_towns() -> pl.DataFrame:
    return pl.read_csv(ASSETS / "places" / "towns.csv.gz")


def towns_within(bounds: tuple[float, float, float, float]) -> list[Place]:
    """The largest first. West greater than east spans the antimeridian."""
    west, south, east, north = bounds
    is_inside = pl.col("lat").is_between(south, north) & ((pl.col("lon") - west) % 360 <= (east - west) % 360)
    towns = _all_towns().filter(is_inside).sort("population", descending=True, maintain_order=True).head(_MOST_TOWNS)
    return [
        Place(name, "town", lon, lat, 1 + int(np.searchsorted(_RANK_ENDS, index, "right")))
        for index, (name, lon, lat, _) in enumerate(towns.iter_rows())
    ]


def timezone_at(lon: float, lat: float) -> str:
    """Off a coast it is that of the nearest town, and not the ocean's."""
    from tzfpy import get_tz

    zone: str = get_tz(lon, lat)
    if not zone or zone.startswith("Etc/"):
        towns = _all_towns()
        east = ((towns["lon"].to_numpy() - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
        off_deg = np.hypot(east, towns["lat"].to_numpy() - lat)
        if off_deg.min() <= _OWN_CLOCK_DEG:
            zone = get_tz(*towns.select("lon", "lat").row(int(off_deg.argmin()))) or zone
    return zone if zone in zone_names() else "UTC"
