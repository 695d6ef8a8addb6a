"""The counts that build up while a replay is watched."""

import numpy as np

from simcore.arrays import Floats, Indices
from simcore.counting.counter import Counter
from simcore.counting.replay import ExposureKeys
from simcore.counting.scenarios import ACCIDENTS

COUNTS: dict[str, str] = {
    "exposure": "Focus vessel minutes",
    "collision": "Minutes of encounter",
    "drift_grounding": "Minutes that could drift ashore",
    "powered_grounding": "Minutes heading for a shore",
    "allision": "Minutes heading for a berth",
    "traffic": "All vessel minutes",
}
FERRY_COUNTS = {"exposure": "Ferry minutes", "collision": "Situations", "traffic": COUNTS["traffic"]}


class RunningCounts:
    """Each of `COUNTS`, in minutes, by cell and in total, from the minute `since` onwards."""

    def __init__(self, counter: Counter, since: float) -> None:
        self._counter, self.since = counter, since
        self.labels = FERRY_COUNTS if counter.ferries else COUNTS
        self._next = counter.snapshots_before(since)
        self.by_cell = {name: np.zeros(counter.grid.size) for name in COUNTS}
        self.totals = dict.fromkeys(COUNTS, 0.0)

    def advance_to(self, minute: float) -> None:
        """Count every snapshot before `minute` that is not counted yet."""
        end = self._counter.snapshots_before(minute)
        if end <= self._next:
            return
        scenarios, keys = self._counter.count(self._next, end, with_fan=False)
        self._next = end
        self._add("traffic", [ExposureKeys(self._counter.grid.size).types_and_cells(keys)[1]])
        self._add("exposure", [scenarios.moments["cell"]])
        for accident in ACCIDENTS:
            self._add(accident, scenarios.counted_cells_of(accident))

    def _add(self, name: str, places: list[Indices]) -> None:
        minutes = self._counter.settings.snapshot_minutes
        for cells in places:
            np.add.at(self.by_cell[name], cells, minutes / len(places))
        self.totals[name] += minutes * len(places[0])


def hourly_exposure(counter: Counter, hours: int) -> Floats:
    """The mean number of focus vessels under way in each hour from the start."""
    edges = 60.0 * np.arange(hours + 1)

    def minutes_since(events: Floats) -> Floats:
        events = np.sort(events[counter.is_focus])
        before = np.searchsorted(events, edges)
        total: Floats = before * edges - np.concatenate([[0], np.cumsum(events)])[before]
        return total

    return np.maximum(np.diff(minutes_since(counter.traffic.start) - minutes_since(counter.traffic.end)) / 60, 0)
