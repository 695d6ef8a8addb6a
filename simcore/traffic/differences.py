"""Where two cases' traffic parts ways, so that a rule can be watched at work."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.traffic.transits import Traffic

_APART_NMI = 0.1
_SAME_VOYAGE_MINUTES = 3 * 1440


class Divergence(NamedTuple):
    minute: float
    x: float
    y: float


def _fingerprints(traffic: Traffic) -> Array:
    return np.asarray(traffic.transits["ship"] + 1j * np.round(traffic.end + np.pi * traffic.start, 2))


def _divergence(one: Traffic, transit: int, other: Traffic) -> Divergence | None:
    minutes, x, y = one.track(transit)
    same_ship = np.flatnonzero(other.transits["ship"] == one.transits["ship"][transit])
    first = other.tracks.first[same_ship]
    is_twin = np.hypot(other.tracks.x[first] - x[0], other.tracks.y[first] - y[0]) < _APART_NMI
    twins = same_ship[is_twin & (np.abs(other.start[same_ship] - minutes[0]) < _SAME_VOYAGE_MINUTES)]
    if not len(twins):
        return Divergence(float(minutes[0]), float(x[0]), float(y[0]))
    twin_minutes, twin_x, twin_y = other.track(twins[np.abs(other.start[twins] - minutes[0]).argmin()])
    at = np.arange(min(minutes[0], twin_minutes[0]), max(minutes[-1], twin_minutes[-1]))
    x, y = np.interp(at, minutes, x), np.interp(at, minutes, y)
    apart = np.flatnonzero(
        np.hypot(x - np.interp(at, twin_minutes, twin_x), y - np.interp(at, twin_minutes, twin_y)) > _APART_NMI
    )
    return Divergence(float(at[apart[0]]), float(x[apart[0]]), float(y[apart[0]])) if len(apart) else None


def next_divergence(one: Traffic, other: Traffic, after: float) -> Divergence | None:
    """The first moment after `after` at which a vessel is held, slowed or sails in just one of the two."""
    best: Divergence | None = None
    for own, against in ((one, other), (other, one)):
        changed = np.flatnonzero((own.end > after) & ~np.isin(_fingerprints(own), _fingerprints(against)))
        for transit in changed[np.argsort(own.start[changed])]:
            if best and own.start[transit] > best.minute:
                break
            found = _divergence(own, transit, against)
            if found and found.minute > after and (best is None or found.minute < best.minute):
                best = found
    return best
