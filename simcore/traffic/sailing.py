"""The tracks of modelled calls along their passages."""

import math

import numpy as np

from simcore.arrays import Array, offsets
from simcore.compiled import kernel
from simcore.traffic.routes import Passage
from simcore.traffic.transits import Tracks


class Log:
    """Takes down the tracks that fall in the first `minutes`. Each is written once, since a year's are large."""

    def __init__(self, most_points: int, minutes: int) -> None:
        self.minutes = minutes
        self._points = np.empty(most_points), np.empty(most_points, np.float32), np.empty(most_points, np.float32)
        self._sizes, self._used = [np.empty(0, np.int64)], 0

    @property
    def tracks(self) -> Tracks:
        return Tracks(offsets(np.concatenate(self._sizes)), *(column[: self._used] for column in self._points))

    def sail(
        self, passage: Passage, speed_kn: float, begins: Array, across: Array, habit: Array, braking: Array
    ) -> tuple[Array, Array]:
        """Which of the calls are kept, and when each of them all ends.

        By call, `across` is its place from port to starboard, `habit` its factor on the speed, and `braking` the
        knots to which it has come down a mile off the dock, less one.
        """
        port, width = passage.xy + passage.to_port_limit, passage.to_starboard_limit - passage.to_port_limit
        limits = np.minimum(speed_kn, passage.speed_limit_kn), np.sqrt(passage.to_nearest_dock_nmi)
        calls, ends = np.stack([begins, across, habit, braking]), np.empty(len(begins))
        times, xs, ys = (column[self._used :] for column in self._points)
        _sail(np.column_stack([port, width, *limits]), calls, float(self.minutes), times, xs, ys, ends)
        kept = np.flatnonzero((ends > 0) & (begins < self.minutes))
        self._sizes.append(np.full(len(kept), len(port)))
        self._used += len(kept) * len(port)
        return kept, ends


@kernel
def _sail(marks: Array, calls: Array, minutes: float, times: Array, xs: Array, ys: Array, ends: Array) -> None:
    first = 0
    for call in range(len(ends)):
        minute, across, habit, braking = calls[0, call], calls[1, call], calls[2, call], calls[3, call]
        last_x = last_y = last_kn = 0.0
        for mark in range(len(marks)):
            x, y = marks[mark, 0] + across * marks[mark, 2], marks[mark, 1] + across * marks[mark, 3]
            knots = habit * min(marks[mark, 4], 1 + braking * marks[mark, 5])
            if mark:
                minute += 120 * math.sqrt((x - last_x) ** 2 + (y - last_y) ** 2) / (last_kn + knots)
            times[first + mark], xs[first + mark], ys[first + mark] = minute, x, y
            last_x, last_y, last_kn = x, y, knots
        ends[call] = minute
        if minute > 0 and calls[0, call] < minutes:
            first += len(marks)
