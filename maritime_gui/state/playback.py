"""The animation's clock, and the counts that build up as it runs."""

import math
from typing import Protocol

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

from simcore.counting.counter import Counter, Snapshot
from simcore.counting.running import RunningCounts

# Simulated minutes to each second.
SPEEDS = {
    "Real time": 1 / 60,
    "10 seconds a second": 1 / 6,
    "1 minute a second": 1.0,
    "5 minutes a second": 5.0,
    "15 minutes a second": 15.0,
    "1 hour a second": 60.0,
    "6 hours a second": 360.0,
    "1 day a second": 1440.0,
    "3 days a second": 4320.0,
}
# After a stall the clock loses time, rather than catching up in one long count.
_LONGEST_FRAME_S = 0.1


def nearest_speed(minutes_per_second: float) -> float:
    return min(SPEEDS.values(), key=lambda speed: abs(math.log(speed / minutes_per_second)))


class PlaybackState(Protocol):
    """What the chart's moving layers draw."""

    minute: float
    counter: Counter | None
    counts: RunningCounts | None
    snapshot: Snapshot | None


class Playhead:
    """A place in a replay that has no clock of its own: a video's, or that of a case played beside another."""

    def __init__(self, counter: Counter | None = None) -> None:
        self.minute, self.counter = 0.0, counter
        self.counts: RunningCounts | None = None
        self.snapshot: Snapshot | None = None

    def move_to(self, minute: float, counted_since: float) -> None:
        if self.counter:
            if self.counts is None or self.counts.since != counted_since or minute < self.minute:
                self.counts = RunningCounts(self.counter, counted_since)
            self.counts.advance_to(minute)
            self.snapshot = self.counter.snapshot(minute)
        self.minute = minute


class Playback(QObject):
    moved = Signal()
    state_changed = Signal()

    def __init__(self, minutes: int, parent: QObject) -> None:
        super().__init__(parent)
        self.minutes, self.minute = minutes, 0.0
        self.speed = SPEEDS["5 minutes a second" if minutes > 360 else "10 seconds a second"]
        self.is_playing = True
        self.counter: Counter | None = None
        self.counts: RunningCounts | None = None
        self.snapshot: Snapshot | None = None
        self._is_seen = True
        self._since_frame = QElapsedTimer()
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._next_frame)

    def set_counter(self, counter: Counter | None) -> None:
        if counter is not self.counter:
            self.counter, self.counts, self.snapshot = counter, None, None
            self.jump_to(self.minute)
            self._run_timer()

    def set_playing(self, playing: bool) -> None:
        if playing and self.minute >= self.minutes:
            self.jump_to(0)
        self.is_playing = playing
        self._run_timer()

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.state_changed.emit()

    def change_speed(self, notches: int) -> None:
        speeds = list(SPEEDS.values())
        self.set_speed(speeds[min(max(speeds.index(self.speed) + notches, 0), len(speeds) - 1)])

    def set_seen(self, seen: bool) -> None:
        """The clock waits while its page is hidden."""
        self._is_seen = seen
        self._run_timer()

    def jump_to(self, minute: float) -> None:
        """The counts start afresh."""
        self.minute = min(max(minute, 0.0), self.minutes)
        if self.counter:
            self.counts = RunningCounts(self.counter, self.minute)
        self.advance(0)

    def advance(self, minutes: float) -> None:
        """Every snapshot passed over is counted, however fast the clock runs."""
        if minutes < 0:
            self.jump_to(self.minute + minutes)
            return
        self.minute = min(self.minute + minutes, self.minutes)
        if self.counter and self.counts:
            self.counts.advance_to(self.minute)
            self.snapshot = self.counter.snapshot(self.minute)
        self.moved.emit()
        if self.is_playing and self.minute >= self.minutes:
            self.set_playing(False)

    def step(self, direction: int) -> None:
        self.set_playing(False)
        target = math.floor(self.minute) + 1 if direction > 0 else math.ceil(self.minute) - 1
        self.advance(target - self.minute)

    def _run_timer(self) -> None:
        if self.is_playing and self._is_seen and self.counter:
            self._since_frame.start()
            self._timer.start()
        else:
            self._timer.stop()
        self.state_changed.emit()

    def _next_frame(self) -> None:
        self.advance(self.speed * min(self._since_frame.restart() / 1000, _LONGEST_FRAME_S))
