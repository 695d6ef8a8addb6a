"""Applying traffic rules, and what they cost in time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simcore.progress import SILENT, Progress
from simcore.traffic.gates import ClosureGate, OneWayGate
from simcore.traffic.holding import Gate, held
from simcore.traffic.measures import Closure, Measure, OneWay, SpeedLimit
from simcore.traffic.speed_limit import limited
from simcore.traffic.transits import Traffic
from simcore.waterway.period import Period
from simcore.waterway.waterway import Geography
from simcore.waterway.weather import Weather


@dataclass(frozen=True)
class Disruption:
    """Against the same traffic without rules, over the period."""

    transits_delayed: int = 0
    delay_h: float = 0.0
    transits_not_completed: int = 0
    """Those that gave up waiting, or were pushed past the end of the period."""


def under_rules(
    planned: Traffic,
    measures: tuple[Measure, ...],
    geography: Geography,
    weather: Callable[[], Weather],
    period: Period,
    progress: Progress = SILENT,
) -> tuple[Traffic, Disruption]:
    """Only a closure asks for the weather, which may still be in the making."""
    traffic = planned
    for measure in measures:
        if isinstance(measure, SpeedLimit):
            traffic = limited(traffic, measure, geography.outline(measure.area))
    gates: list[Gate] = [
        OneWayGate(measure, traffic, geography)
        if isinstance(measure, OneWay)
        else ClosureGate(measure, traffic, geography, weather())
        for measure in measures
        if isinstance(measure, OneWay | Closure)
    ]
    if traffic is planned and not gates:
        return planned, Disruption()
    traffic, gave_up, never_sailed = held(planned, traffic, gates, progress)
    in_period = (planned.end > 0) & (planned.start < period.minutes) & ~planned.transits["anchored"]
    delay = np.where(in_period & ~gave_up, traffic.end - planned.end, 0)
    pushed_out = (planned.end <= period.minutes) & (traffic.end > period.minutes)
    disruption = Disruption(
        transits_delayed=int((delay > 0.01).sum()),
        delay_h=float(delay.sum() / 60),
        transits_not_completed=int((in_period & (gave_up | pushed_out)).sum()),
    )
    if gave_up.any():
        traffic = traffic.take(np.flatnonzero(~never_sailed))
        # A vessel that gave up lies short of its dock.
        traffic.transits["to_dock"] &= ~gave_up[~never_sailed]
    return traffic, disruption
