"""Applying traffic rules, and what they cost in time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.progress import SILENT, Progress
from simcore.traffic.gates import ClosureGate, OneWayGate
from simcore.traffic.holding import Gate, held
from simcore.traffic.measures import Closure, Measure, MovedLane, OneWay, RuleSettings, SpeedLimit
from simcore.traffic.moved_lane import with_lane_moved
from simcore.traffic.speed_limit import limited
from simcore.traffic.transits import Traffic
from simcore.waterway.period import Period
from simcore.waterway.shore import index_coast
from simcore.waterway.waterway import Geography
from simcore.waterway.weather import Weather


@dataclass(frozen=True)
class Disruption:
    """Against the same traffic without rules, over the period."""

    transits_delayed: int = 0
    delay_h: float = 0.0
    transits_not_completed: int = 0
    """Those that gave up waiting, or were pushed past the end of the period."""
    added_nmi: float = 0.0
    """By lanes that were moved."""
    transits_not_moved: int = 0
    """Those that pass through the area of a moved lane, but only cross it or cannot join it by water."""


def _miles_of(traffic: Traffic) -> Floats:
    first, _, x, y = traffic.tracks
    along = np.cumsum(np.hypot(np.diff(x, prepend=0), np.diff(y, prepend=0)), dtype=float)
    return np.asarray(along[first[1:] - 1] - along[first[:-1]])


def under_rules(
    planned: Traffic,
    measures: tuple[Measure, ...],
    geography: Geography,
    weather: Callable[[], Weather],
    period: Period,
    progress: Progress = SILENT,
    settings: RuleSettings | None = None,
) -> tuple[Traffic, Disruption]:
    """Only a closure asks for the weather, which may still be in the making."""
    traffic, settings, not_moved = planned, settings or RuleSettings(), 0
    for lane in (measure for measure in measures if isinstance(measure, MovedLane)):
        coast = index_coast(geography.grid, geography.land)
        traffic, left = with_lane_moved(traffic, lane, geography, coast, progress.part(0, 0))
        not_moved += left
    added_nmi = 0.0 if traffic is planned else _miles_of(traffic) - _miles_of(planned)
    for measure in measures:
        if isinstance(measure, SpeedLimit):
            limit_kn = max(measure.limit_kn, settings.steerage_kn * settings.as_masters)
            traffic = limited(traffic, measure.changed(limit_kn=limit_kn), geography.outline(measure.area))
    gates: list[Gate] = [
        OneWayGate(measure, traffic, geography)
        if isinstance(measure, OneWay)
        else ClosureGate(measure, traffic, geography, weather())
        for measure in measures
        if isinstance(measure, OneWay | Closure)
    ]
    if traffic is planned and not gates:
        return planned, Disruption(transits_not_moved=not_moved)
    traffic, gave_up, never_sailed = held(planned, traffic, gates, progress, settings)
    in_period = (planned.end > 0) & (planned.start < period.minutes) & ~planned.transits["anchored"]
    delay = np.where(in_period & ~gave_up, traffic.end - planned.end, 0)
    pushed_out = (planned.end <= period.minutes) & (traffic.end > period.minutes)
    disruption = Disruption(
        transits_delayed=int((delay > 0.01).sum()),
        delay_h=float(delay.sum() / 60),
        transits_not_completed=int((in_period & (gave_up | pushed_out)).sum()),
        added_nmi=float((added_nmi * in_period).sum()),
        transits_not_moved=not_moved,
    )
    if gave_up.any():
        traffic = traffic.take(np.flatnonzero(~never_sailed))
        # A vessel that gave up lies short of its dock.
        traffic.transits["to_dock"] &= ~gave_up[~never_sailed]
    return traffic, disruption
