"""A study's traffic before any measure, as the Traffic page shows it."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.readers.stored_traffic import read_raw_fixes
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import TYPES
from simcore.units import MINUTES_PER_DAY
from simcore.workflow.workflow import Workflow


@dataclass(frozen=True, eq=False)
class TrafficSummary:
    traffic: Traffic
    stored: int
    """The first so many transits come from the study's files, and can be edited."""
    raw: Array
    """Rows of minute, x, y and whether it was dropped."""
    by_day: Array
    """Transits begun, by day from the start and vessel type."""
    minutes_by_type: Array

    @property
    def types(self) -> list[int]:
        """The vessel types that sail, busiest first."""
        transits = self.by_day.sum(axis=0)
        return [index for index in np.argsort(-transits, kind="stable").tolist() if transits[index]]


def summarise(workflow: Workflow) -> TrafficSummary:
    traffic, period, name = workflow.planned_traffic(), workflow.whole_period, workflow.study.settings.files.raw_fixes
    days, moving = -(-period.minutes // MINUTES_PER_DAY), ~traffic.transits["anchored"]
    day, types = (
        np.clip(traffic.start[moving] // MINUTES_PER_DAY, 0, days - 1).astype(int),
        traffic.transits["type"][moving],
    )
    by_day = np.bincount(day * len(TYPES) + types, minlength=days * len(TYPES)).reshape(days, -1)
    minutes = (np.minimum(traffic.end, period.minutes) - np.maximum(traffic.start, 0))[moving]
    raw = (
        read_raw_fixes(workflow.geography().projection, period, workflow.study.path_of(name))
        if name
        else np.empty((0, 4))
    )
    return TrafficSummary(traffic, len(workflow.stored_traffic()), raw, by_day, np.bincount(types, minutes, len(TYPES)))
