"""What may save a ship that has lost power, as a chain of chances: repair, its anchor, its escorts, and tugs.

    P(grounds | failure) = k x not repaired x anchor fails x no tug in time

Calibration solves k, the share of failures that leave a ship helpless, as the groundings' mechanical P0.
"""

from functools import cached_property

import numpy as np

from simcore.arrays import Counts, Floats, Indices, Mask, Records, take_records
from simcore.counting.drift import ANCHOR_ROOM_NMI
from simcore.counting.encounters import FASTEST_TUG_KN
from simcore.parameters import Settings, parameter
from simcore.traffic.vessels import displacement_t, draught_m

# The manual of MARIN's SAMSON model gives these for Beaufort forces 0 to 3, 4, and so on to 12.
_ANCHOR_FAILS = np.array([0.01, 0.035, 0.07, 0.126, 0.21, 0.35, 0.49, 0.63, 0.70, 1.0])
_FORCE_FROM_KN = np.array([10.5, 16.5, 21.5, 27.5, 33.5, 40.5, 47.5, 55.5, 63.5])
_NO_REPAIR_H = 0.25
# A tug's hold is rounded to so many levels, so that portfolios can sum the drifts that it treats alike.
_HOLD_LEVELS = 50


def _link(default: float, title: str, help: str, unit: str, span: tuple[float, float], most: float) -> float:
    value: float = parameter(default, title, "assumed", help, unit=unit, span=span, needs="chain", ge=0, le=most)
    return value


class AdriftSettings(Settings):
    chain: bool = parameter(
        False,
        "Chain of chances",
        "published",
        "A drifting ship grounds unless it is repaired, anchors or is towed clear. Otherwise Oil (11) holds.",
        refined=True,
    )
    repairs_per_h: float = parameter(
        1.5,
        "Pace of repairs",
        "published",
        "Still adrift after t hours are 1 / (this x (t - 0.25) + 1), by the Dutch records in MARIN's SAMSON model.",
        unit="an hour",
        span=(0.75, 3),
        needs="chain",
        ge=0,
        le=20,
    )
    anchor_failure_factor: float = parameter(
        1.0,
        "Anchor failures",
        "published",
        "As a multiple of those in SAMSON's manual, which run from 1% in light wind to 21% in a gale.",
        span=(0.5, 5),
        needs="chain",
        ge=0,
        le=100,
    )
    anchor_draughts: float = parameter(
        7.0,
        "Anchoring depth",
        "published",
        "An anchor can be tried in less water than this, as in IWRAP.",
        unit="draughts",
        span=(3, 10),
        needs="chain",
        ge=0,
        le=50,
    )
    anchor_depth_m: float = _link(100.0, "Deepest anchoring", "No anchor holds in more.", "m", (60, 120), 300)
    let_go_minutes: float = _link(10.0, "To let go an anchor", "From the failure.", "min", (3, 20), 240)
    anchor_kn: float = _link(1.5, "Most way on to anchor", "A faster ship parts its cable.", "kn", (1, 3), 10)
    anchoring_share: float = _link(0.5, "Anchoring ground", "Its share where depths are unknown.", "", (0.2, 0.8), 1)
    tethered_minutes: float = _link(3.0, "Tethered escort acts", "From the failure.", "min", (1, 6), 120)
    untethered_minutes: float = _link(15.0, "Untethered escort acts", "It must make fast first.", "min", (8, 30), 240)
    escort_percent: float = _link(90.0, "Success of an escort", "In calm, with a small ship.", "%", (70, 98), 100)
    free_tug_minutes: float = _link(35.0, "Passing tug connects", "Beside its time to come.", "min", (20, 60), 720)
    free_tug_kn: float = parameter(
        11.0,
        "Speed of a passing tug",
        "assumed",
        "On its way to help.",
        unit="kn",
        span=(8, 13),
        needs="chain",
        ge=1,
        le=FASTEST_TUG_KN,
    )
    free_tug_percent: float = _link(50.0, "Success of a passing tug", "It is not fitted for it.", "%", (20, 80), 100)
    halving_wind_kn: float = parameter(
        40.0,
        "Wind that halves a tug's success",
        "assumed",
        "It falls slowly at first.",
        unit="kn",
        span=(30, 50),
        needs="chain",
        ge=1,
        le=200,
    )
    halving_t: float = parameter(
        600_000.0,
        "Size that halves a tug's success",
        "assumed",
        "The ship's displacement.",
        unit="t",
        span=(300_000, 1_200_000),
        needs="chain",
        ge=1000,
        le=1e8,
    )


class Chain:
    """The links of the chain for the moments whose drift ends. Each array has one entry for each of `rows`."""

    def __init__(self, moments: Records, transits: Records, settings: AdriftSettings) -> None:
        self.settings, self.size = settings, len(moments)
        self.rows = np.flatnonzero(~np.isnan(moments["drift_h"]))
        self._moments, self._transits = take_records(moments, self.rows), transits
        self.hours = self._moments["drift_h"].astype(float)

    def of_moments(self, factor: Floats) -> Floats:
        """A link's factor for every moment; 1 where no drift ends."""
        whole = np.ones(self.size)
        whole[self.rows] = factor
        return whole

    @cached_property
    def not_repaired(self) -> Floats:
        return np.asarray(1 / (self.settings.repairs_per_h * np.maximum(self.hours - _NO_REPAIR_H, 0) + 1))

    @cached_property
    def anchor_tried(self) -> Floats:
        """The chance that an anchor can be tried, a cable short of the danger."""
        settings, depth_m, speed_kn = self.settings, self._moments["anchor_depth_m"], self._moments["drift_speed_kn"]
        has_time = self.hours - ANCHOR_ROOM_NMI / np.maximum(speed_kn, 0.2) >= settings.let_go_minutes / 60
        draught = draught_m(self._transits)[self._moments["transit"]]
        has_ground = depth_m < np.minimum(settings.anchor_draughts * draught, settings.anchor_depth_m)
        ground = np.where(np.isnan(depth_m), settings.anchoring_share, has_ground)
        return np.asarray(ground * (has_time & (speed_kn <= settings.anchor_kn)))

    @cached_property
    def not_anchored(self) -> Floats:
        fails = _ANCHOR_FAILS[np.searchsorted(_FORCE_FROM_KN, self._moments["wind_kn"])]
        return np.asarray(1 - self.anchor_tried * (1 - np.minimum(self.settings.anchor_failure_factor * fails, 1)))

    @cached_property
    def _hold_level(self) -> Counts:
        settings, tonnes = self.settings, displacement_t(self._transits)[self._moments["transit"]]
        hold = 1 / (1 + (self._moments["wind_kn"] / settings.halving_wind_kn) ** 4) / (1 + tonnes / settings.halving_t)
        return np.asarray(np.rint(hold * _HOLD_LEVELS), np.int64)

    @cached_property
    def hold(self) -> Floats:
        """What is left of any tug's success in this wind, with this ship."""
        return self._hold_level / _HOLD_LEVELS if self.settings.chain else np.ones(len(self.rows))

    @cached_property
    def free_tug_h(self) -> Floats:
        """The hours until a tug that happens to be under way holds the ship."""
        nmi, settings = self._moments["free_tug_nmi"], self.settings
        return np.where(nmi > 0, settings.free_tug_minutes / 60 + nmi / settings.free_tug_kn, np.inf)

    @cached_property
    def no_free_tug(self) -> Floats:
        return np.asarray(1 - (self.free_tug_h < self.hours) * self.hold * self.settings.free_tug_percent / 100)

    def not_held_by(self, escorts: Counts, tethered: Mask) -> Floats:
        """The chance that these escorts fail. Of two, at most one is tethered."""
        success, settings = self.hold * self.settings.escort_percent / 100, self.settings
        in_time = np.where(
            self.hours > settings.untethered_minutes / 60,
            escorts,
            tethered & (self.hours > settings.tethered_minutes / 60),
        )
        return np.asarray((1 - success) ** in_time)

    @cached_property
    def unaided(self) -> Floats:
        """For every moment, the product of the links that no measure changes."""
        return self.of_moments(self.not_repaired * self.not_anchored * self.no_free_tug)

    @property
    def classes(self) -> list[Indices]:
        """Columns over all moments. Those that agree in them are helped alike by any escort or tug that is in time."""
        waits = (self.settings.tethered_minutes, self.settings.untethered_minutes)
        columns = [self._hold_level + 1, *(self.hours > minutes / 60 for minutes in waits)]
        return [(self.of_moments(np.asarray(column, float) + 1) - 1).astype(np.int64) for column in columns]
