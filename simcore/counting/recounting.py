"""Counting again only what other settings change, and taking the rest from an earlier count of the same traffic."""

from dataclasses import replace

from simcore.counting.counter import Counter, Parts
from simcore.counting.scenarios import Scenarios
from simcore.progress import Progress

_OF_THE_COURSE = ["straight_h", "straight_cell", "straight_obstacle", "over_land"]
_OF_THE_DRIFT = [
    *("drift_h", "drift_cell", "drift_x", "drift_y", "drift_speed_kn", "drift_obstacle"),
    *("anchor_depth_m", "free_tug_nmi"),
]


def recounted(
    known: Scenarios, anew: Parts, counter: Counter, minutes: float, threads: int | None, progress: Progress
) -> Scenarios:
    """What `counter` would find, if it agrees with the known count in its meetings and in all that is not `anew`."""
    found, _ = counter.run(minutes, threads, progress, anew)
    kept = ["tugs_in_company", *_OF_THE_COURSE * (not anew.courses), *_OF_THE_DRIFT * (not anew.drifts)]
    found.moments[kept] = known.moments[kept]
    courses = found if anew.courses else known
    return replace(known, moments=found.moments, fan=courses.fan, rays=courses.rays)
