"""Observed hourly weather: its gaps filled, and fog found in it."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.parameters import Settings, parameter

_LONGEST_HELD_H = 6


class FogSettings(Settings):
    poor_visibility_mi: float = parameter(
        0.5, "Poor visibility", "published", "A report under this is fog.", unit="mi", ge=0, le=10
    )
    sea_fog_wind_kn: float = parameter(
        10.0, "Wind for sea fog", "assumed", "No sea fog forms in more.", unit="kn", span=(5, 20), ge=0, le=100
    )
    sea_fog_margin_c: float = parameter(
        0.0,
        "Dew point for sea fog",
        "assumed",
        "Above the water's temperature.",
        unit="°C",
        span=(-1, 1),
        ge=-10,
        le=10,
    )


@dataclass(frozen=True, eq=False)
class Hourly:
    """Arrays by hour and station; NaN where nothing is known."""

    wind_kn: Array
    wind_from_deg: Array
    visibility_mi: Array
    dew_point_c: Array
    water_c: Array

    def fog(self, settings: FogSettings) -> Array:
        """Reported, or sea fog: light wind, with the dew point at or above the water's temperature (Oil 3.2)."""
        is_moist = self.dew_point_c >= self.water_c + settings.sea_fog_margin_c
        fog: Array = (self.visibility_mi < settings.poor_visibility_mi) | (
            is_moist & (self.wind_kn <= settings.sea_fog_wind_kn)
        )
        return fog


def _nearest_known(known: Array, wanted: Array) -> Array:
    after = np.clip(np.searchsorted(known, wanted), 0, len(known) - 1)
    before = np.maximum(after - 1, 0)
    nearest: Array = np.where(
        np.abs(known[before] - wanted) <= np.abs(known[after] - wanted), known[before], known[after]
    )
    return nearest


def filled(values: Array, stations_xy: Array) -> Array:
    """By hour and station. A gap takes the nearest report within six hours; failing that the nearest station's at
    that hour; failing that the hours beside the gap, mirrored into it so that the weather keeps its spells.
    """
    values, hours = values.copy(), np.arange(len(values))
    for own in values.T:
        if len(known := np.flatnonzero(~np.isnan(own))):
            nearest = _nearest_known(known, hours)
            own[:] = np.where(np.abs(nearest - hours) <= _LONGEST_HELD_H, own[nearest], np.nan)
    reported = values.copy()
    for station, own in enumerate(values.T):
        for other in np.argsort(np.hypot(*(stations_xy - stations_xy[station]).T), kind="stable"):
            own[:] = np.where(np.isnan(own), reported[:, other], own)
    is_known = ~np.isnan(values[:, 0])
    if is_known.any() and not is_known.all():
        known, gaps = np.flatnonzero(is_known), np.flatnonzero(~is_known)
        edge = _nearest_known(known, gaps)
        # Reflected about the gap's edge.
        values[gaps] = values[_nearest_known(known, 2 * edge - gaps)]
    return values
