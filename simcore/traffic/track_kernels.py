"""The sequential steps of cleaning AIS tracks (Oil 3.1)."""

import math

from simcore.arrays import Array
from simcore.compiled import inlined_kernel, kernel

# Clocks are rounded and fixes jitter, so the reach between two fixes is given this much more time.
_CLOCK_SLACK_MINUTES = 0.5
STAYED_PUT_NMI = 0.25
_LONGEST_SILENT_STAY_MINUTES = 360
# Simplifying a track that shuttles to and fro takes the square of its length, so it is done a piece at a time.
_LONGEST_PIECE = 2048


@inlined_kernel
def _length(dx: float, dy: float) -> float:
    """Several times quicker than `hypot`, whose care against overflow no chart needs."""
    return math.sqrt(dx * dx + dy * dy)


@kernel
def measure_steps(minute: Array, x: Array, y: Array, minutes: Array, nmi: Array) -> None:
    for i in range(len(minute) - 1):
        minutes[i], nmi[i] = minute[i + 1] - minute[i], _length(x[i + 1] - x[i], y[i + 1] - y[i])


@kernel
def chain_fixes(
    ship: Array, minute: Array, x: Array, y: Array, top_kn: float, gap_minutes: float, ends: Array, chain: Array
) -> None:
    """Give each fix, sorted by ship and time, to the nearest of its ship's open chains that can reach it.

    A wild fix, or a second ship on the same id, so gets a chain of its own. `ends` is scratch space.
    """
    for i in range(len(ship)):
        if i == 0 or ship[i] != ship[i - 1]:
            for slot in range(len(ends)):
                ends[slot] = -1
        best, least, stalest = -1, math.inf, 0
        for slot, end in enumerate(ends):
            if end < ends[stalest]:
                stalest = slot
            if end < 0:
                continue
            elapsed = minute[i] - minute[end]
            if elapsed > gap_minutes and end != i - 1:
                continue
            distance = _length(x[i] - x[end], y[i] - y[end])
            stayed = distance < STAYED_PUT_NMI and elapsed <= _LONGEST_SILENT_STAY_MINUTES and end == i - 1
            reachable = elapsed <= gap_minutes and distance <= top_kn * (elapsed + _CLOCK_SLACK_MINUTES) / 60
            if (stayed or reachable) and distance < least:
                best, least = slot, distance
        chain[i] = i if best < 0 else chain[ends[best]]
        ends[stalest if best < 0 else best] = i


@kernel
def mark_stops(
    chain: Array, minute: Array, x: Array, y: Array, radius_nmi: float, least_minutes: float, stopped: Array
) -> None:
    """Mark the legs, each named by its first fix, during which a vessel stays within a small circle."""
    i = 0
    while i < len(chain) - 1:
        j = i
        while (
            j + 1 < len(chain) and chain[j + 1] == chain[i] and _length(x[j + 1] - x[i], y[j + 1] - y[i]) <= radius_nmi
        ):
            j += 1
        if minute[j] - minute[i] >= least_minutes:
            for leg in range(i, j):
                stopped[leg] = True
            i = j
        else:
            i += 1


@kernel
def mark_needed(first: Array, minute: Array, x: Array, y: Array, tolerance_nmi: float, needed: Array) -> None:
    """Douglas-Peucker on the distance from where the vessel would be at that time, so slow-downs survive."""
    for track in range(len(first) - 1):
        low, last = first[track], first[track + 1] - 1
        needed[low] = needed[last] = True
        for i in range(low, last, _LONGEST_PIECE):
            needed[i] = True
        high = min(low + 1, last)
        while not needed[high]:
            high += 1
        while low < last:
            worst, worst_nmi = -1, tolerance_nmi
            for i in range(low + 1, high):
                share = (minute[i] - minute[low]) / max(minute[high] - minute[low], 1e-9)
                off_nmi = _length(
                    x[i] - x[low] - share * (x[high] - x[low]), y[i] - y[low] - share * (y[high] - y[low])
                )
                if off_nmi > worst_nmi:
                    worst, worst_nmi = i, off_nmi
            if worst >= 0:
                needed[worst], high = True, worst
            else:
                low, high = high, min(high + 1, last)
                while not needed[high]:
                    high += 1
