"""The rescue tug: it can stop a drift grounding only if it is made fast before the ship reaches the shore."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from simcore.arrays import Floats, Indices, Records
from simcore.errors import InputError
from simcore.parameters import parameter
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Fleet, Traffic
from simcore.waterway.projection import LonLat
from simcore.waterway.seaway import BERTH_NMI, seaway_of
from simcore.waterway.waterway import Geography


class RescueTug(Measure):
    """A tug on call, which sails to where a drifting ship would come ashore."""

    kind: Literal["rescue_tug"] = "rescue_tug"
    station: LonLat
    vessels: Fleet = Fleet()
    call_out_minutes: float = parameter(
        20.0, "Call-out", "assumed", "From the failure until the tug sails.", unit="min", span=(10, 40), ge=0, le=720
    )
    speed_kn: float = parameter(
        12.0, "Speed", "assumed", "Over the ground, in any weather.", unit="kn", span=(9, 15), ge=1, le=40
    )
    connect_minutes: float = parameter(
        15.0, "To connect", "assumed", "From arriving until it holds the ship.", unit="min", span=(5, 45), ge=0, le=720
    )
    success_percent: float = parameter(
        80.0,
        "Success",
        "assumed",
        "The chance that it saves a ship reached in time. Under the refined method, wind and size lessen it.",
        unit="%",
        span=(50, 95),
        ge=0,
        le=100,
    )

    @property
    def fixed_h(self) -> float:
        return (self.call_out_minutes + self.connect_minutes) / 60

    def range_nmi(self, hours: float) -> float:
        """Give the distance from its station at which it can hold a ship so many hours after the failure."""
        return max(hours - self.fixed_h, 0) * self.speed_kn


def station_xy(tug: RescueTug, geography: Geography) -> tuple[float, float]:
    x, y = geography.projection.to_xy(*tug.station)
    if not (np.isfinite([x, y]).all() and seaway_of(geography).is_by_water(x, y)):
        raise InputError(
            f"The station of '{tug.name}', at longitude {tug.station[0]:g} and latitude {tug.station[1]:g}, is over "
            f"{BERTH_NMI:g} nmi from the chart's water. Move it onto the water."
        )
    return x, y


def hours_to_hold(tug: RescueTug, geography: Geography, longest_h: float) -> Floats:
    """Give the hours from a failure until the tug holds a ship at each node of the seaway.

    They are infinite where they would be well beyond `longest_h`.
    """
    # In whole hours, so that nearly equal requests share one search.
    nmi = seaway_of(geography).distances_from(*station_xy(tug, geography), tug.range_nmi(float(np.ceil(longest_h))))
    return tug.fixed_h + nmi / tug.speed_kn


def arrivals(tug: RescueTug, moments: Records, traffic: Traffic, geography: Geography) -> tuple[Indices, Floats]:
    """The moments whose drift a tug reaches in time, and the hours that it takes to hold each ship."""
    seaway, drift_h = seaway_of(geography), moments["drift_h"].astype(float)
    rows = np.flatnonzero(drift_h > tug.fixed_h)
    rows = rows[tug.vessels.members(traffic)[moments["transit"][rows]]]
    hours = hours_to_hold(tug, geography, drift_h[rows].max(initial=0))
    cells, cell = np.unique(moments["drift_cell"][rows], return_inverse=True)
    near = seaway.nodes_near(cells)
    has_hope = hours[near].min(axis=1)[cell] < drift_h[rows]
    rows, near = rows[has_hope], near[cell[has_hope]]
    own = hours[seaway.facing(near, moments["x"][rows], moments["y"][rows])]
    return rows[own < drift_h[rows]], own[own < drift_h[rows]]


def hours_to_reach(tug: RescueTug, moments: Records, geography: Geography) -> float:
    """The hours that a tug needs for the drift of the first moment, in time or not; infinite if over half a day."""
    seaway, first = seaway_of(geography), moments[:1]
    node = seaway.facing(seaway.nodes_near(first["drift_cell"]), first["x"], first["y"])
    return float(hours_to_hold(tug, geography, 12)[node[0]])


def not_rescued(
    moments: Records, traffic: Traffic, geography: Geography, measures: Iterable[Measure], hold: Floats | None = None
) -> Floats | None:
    """What the frequency of each moment's drift grounding is multiplied by; None if there is no tug.

    Of several tugs that are in time the likeliest to succeed counts, since what defeats one would defeat another.
    `hold` is what is left of a tug's success at each moment.
    """
    tugs = [measure for measure in measures if isinstance(measure, RescueTug)]
    if not tugs:
        return None
    success = np.zeros(len(moments))
    for tug in tugs:
        rows = arrivals(tug, moments, traffic, geography)[0]
        success[rows] = np.maximum(success[rows], tug.success_percent / 100)
    return 1 - (success if hold is None else success * hold)


def too_soon_note(drift_h: Floats, per_year: Floats, measures: Iterable[Measure]) -> str:
    """Say so if most drift groundings come before a tug could help from anywhere; otherwise return ""."""
    fixed_h = min((measure.fixed_h for measure in measures if isinstance(measure, RescueTug)), default=0)
    share = per_year[drift_h <= fixed_h].sum() / (per_year.sum() or 1) if fixed_h else 0
    if share < 0.5:
        return ""
    return (
        f"{'Over 99%' if share > 0.99 else f'{share:.0%}'} of the drift groundings come within the {60 * fixed_h:g} "
        "minutes that a rescue tug needs to sail and connect, so no station can prevent them."
    )
