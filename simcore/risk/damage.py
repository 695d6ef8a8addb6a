"""What a breach spills: IMO's damage statistics (MEPC.110(49), MEPC.122(52)) on box tanks."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from simcore.arrays import Floats, Indices, Mask, offsets
from simcore.risk.ships import Arrangement, Ship, Tank, arrangement_of
from simcore.traffic.vessels import SEA_WATER_T_PER_M3

Face = Literal["side", "bottom"]
GroundingLoss = Literal["total", "hydrostatic"]


@dataclass(frozen=True, eq=False)
class Spill:
    """A distribution of outflow: the probability of each outcome, and what it spills."""

    probability: Floats
    outflow_m3: Floats
    """Each outcome has a row: its persistent oil, and then its non-persistent oil."""

    @property
    def mean_m3(self) -> Floats:
        mean: Floats = self.probability @ self.outflow_m3
        return mean

    def chance_over(self, m3: float) -> float:
        return float(self.probability[self.outflow_m3.sum(axis=1) > m3].sum())


@dataclass(frozen=True, eq=False)
class SpillTable:
    """A ship's distributions of outflow, to be mixed by `severity_weights`."""

    probability: Floats
    """Each severity has a row and each outcome a column. In the first row the hull holds."""
    outflow_m3: Floats


class _Density:
    """One of IMO's probability densities, given in straight pieces of (upper end, intercept, slope)."""

    def __init__(self, *pieces: tuple[float, float, float]) -> None:
        ends, intercepts, slopes = np.array(pieces).T
        self._u = np.linspace(0, ends[-1], round(ends[-1] * 2000) + 1)
        middle = (self._u[:-1] + self._u[1:]) / 2
        piece = np.searchsorted(ends, middle)
        mass = np.cumsum(intercepts[piece] + slopes[piece] * middle)
        self._cdf = np.concatenate([[0], mass / mass[-1]])
        self.quantiles = np.interp((np.arange(400) + 0.5) / 400, self._cdf, self._u)

    def cdf(self, u: Floats) -> Floats:
        below: Floats = np.interp(u, self._u, self._cdf)
        return below


@dataclass(frozen=True, eq=False)
class _Axis:
    """The damage along one axis: an extent about a centre, or without one a penetration from 0."""

    extent: _Density
    centre: _Density | None
    grows: bool
    """Says whether the extent grows with the severity."""

    def within(self, low: Floats, high: Floats, severity: Floats) -> Floats:
        """Give the probability that the damage lies wholly between `low` and `high`. The three arrays broadcast."""
        scale = severity if self.grows else np.ones_like(severity)
        if self.centre is None:
            return np.where(low < 0, self.extent.cdf(high / scale), 0)
        half = scale[..., None] * self.extent.quantiles / 2
        fits = self.centre.cdf(high[..., None] - half) - self.centre.cdf(low[..., None] + half)
        probability: Floats = np.maximum(fits, 0).mean(axis=-1)
        return probability

    def reaches(self, span: tuple[float, float], severity: Floats) -> Floats:
        endless, (low, high) = np.array(np.inf), np.array(span)
        return np.asarray(1 - self.within(-endless, low, severity) - self.within(high, endless, severity))


@lru_cache(maxsize=2000)
def _outcomes(
    axis: _Axis, spans: tuple[tuple[float, float], ...], severities: tuple[float, ...]
) -> tuple[Floats, Mask]:
    """Give the probability, by severity, of each set of spans that the damage can reach, and a mask of each set."""
    cuts = np.concatenate([[-np.inf], np.unique(spans), [np.inf]])
    within = axis.within(cuts[:, None], cuts[None, :], np.array(severities if axis.grows else [1.0])[:, None, None])
    # The damage starts between cuts i and i + 1, and ends between cuts j and j + 1.
    probability = -np.diff(np.diff(within, axis=1), axis=2)
    i, j = np.nonzero((probability > 1e-14).any(axis=0))
    low, high = np.array(spans).T
    return np.maximum(probability[:, i, j], 0), (cuts[i, None] < high) & (cuts[j + 1, None] > low)


_UNIFORM = _Density((1, 1, 0))
AXES: dict[Face, tuple[_Axis, _Axis, _Axis]] = {
    "side": (
        _Axis(_Density((0.1, 11.95, -84.5), (0.2, 6.65, -31.5), (0.3, 0.35, 0)), _UNIFORM, True),
        _Axis(_Density((0.05, 24.96, -399.2), (0.1, 9.44, -88.8), (0.3, 0.56, 0)), None, True),
        _Axis(_Density((0.3, 3.83, -11.1), (1, 0.5, 0)), _Density((0.25, 0, 1), (0.5, -1, 5), (1, 1.5, 0)), False),
    ),
    "bottom": (
        _Axis(_Density((0.3, 4.5, -13.33), (0.8, 0.5, 0)), _Density((0.5, 0.2, 0.8), (1, -1.4, 4)), True),
        _Axis(_Density((0.3, 4, -12), (0.9, 0.4, 0), (1, -10.4, 12)), _UNIFORM, False),
        _Axis(_Density((0.1, 14.5, -134), (0.3, 1.1, 0)), None, False),
    ),
}
_TIDES = ((0.7, 0.0), (0.3, -2.5))
# Means are tabulated at these severities, 1 among them, and interpolated.
_SEVERITIES = 2.0 ** np.arange(-7, 5.01, 0.125)
TABLE_ROWS = 1 + len(_SEVERITIES)


@lru_cache(maxsize=20_000)
def _reach_table(axis: _Axis, span: tuple[float, float]) -> Floats:
    return axis.reaches(span, _SEVERITIES if axis.grows else np.ones(1))


def breach_probability(tank: Tank, face: Face) -> Floats:
    """Give the probability that the damage reaches the tank, at each tabulated severity."""
    x, y, z = (_reach_table(axis, span) for axis, span in zip(AXES[face], (tank.x, tank.y, tank.z), strict=True))
    probability: Floats = x * y * z
    return probability


def standing_oil_m(tank: Tank, ship: Arrangement, tide_m: float) -> float:
    """Give the height of oil that the sea's pressure holds in a tank that is open at the bottom."""
    overpressure_t_per_m2 = 5 / 9.81
    return (
        (ship.draught_m + tide_m - tank.z[0] * ship.depth_m) * SEA_WATER_T_PER_M3 - overpressure_t_per_m2
    ) / tank.t_per_m3


def _losses(ship: Arrangement, face: Face, grounding: GroundingLoss) -> list[tuple[float, Floats]]:
    """Give, for each state of the tide, its weight and what each tank loses if breached, by kind of oil."""
    oil = np.array([(tank.oil_m3, 0) if tank.persistent else (0, tank.oil_m3) for tank in ship.tanks], float)
    if face == "side" or grounding == "total":
        return [(1.0, oil)]

    def share_lost(tank: Tank, tide_m: float) -> float:
        filled_m = 0.98 * (tank.z[1] - tank.z[0]) * ship.depth_m
        share = min(max(1 - standing_oil_m(tank, ship, tide_m) / filled_m, 0), 1)
        return 0.6 * share if tank.z[0] > 0 else max(share, 0.01)

    return [(weight, oil * [[share_lost(tank, tide_m)] for tank in ship.tanks]) for weight, tide_m in _TIDES]


def _spills(ship: Arrangement, face: Face, severities: tuple[float, ...], grounding: GroundingLoss) -> SpillTable:
    """Tabulate the outflow at these severities, without the first row, in which the hull holds."""
    probability, breached = np.ones((len(severities), 1)), np.ones((1, len(ship.tanks)), bool)
    for axis, name in zip(AXES[face], "xyz", strict=True):
        chance, reached = _outcomes(axis, tuple(getattr(tank, name) for tank in ship.tanks), severities)
        probability = (probability[:, :, None] * chance[:, None]).reshape(len(severities), -1)
        breached = (breached[:, None] & reached[None]).reshape(-1, len(ship.tanks))
    tides = _losses(ship, face, grounding)
    outflow = np.concatenate([breached @ loss for _, loss in tides]).round(6)
    # As complex numbers, pairs sort far faster than as rows.
    distinct, outcome = np.unique(outflow @ [1, 1j], return_inverse=True)
    weighted = np.hstack([weight * probability for weight, _ in tides])[:, np.argsort(outcome, kind="stable")]
    merged = np.add.reduceat(weighted, offsets(np.bincount(outcome))[:-1], axis=1)
    return SpillTable(merged, np.column_stack([distinct.real, distinct.imag]))


def spill_of(ship: Arrangement, face: Face, severity: float, grounding: GroundingLoss = "total") -> Spill:
    if severity <= 0:
        return Spill(np.ones(1), np.zeros((1, 2)))
    table = _spills(ship, face, (float(severity),), grounding)
    return Spill(table.probability[0], table.outflow_m3)


def severity_place(severity: Floats) -> Floats:
    """Give each severity's row in a `SpillTable`. A fraction says how far it lies towards the next row."""
    return np.asarray(np.interp(severity, _SEVERITIES, 1 + np.arange(len(_SEVERITIES))) * (severity > 0))


def severity_weights(severity: Floats) -> list[tuple[Indices, Floats]]:
    """Give the two rows of a `SpillTable` between which each severity lies, each with its weight."""
    place = severity_place(severity)
    below = np.minimum(place.astype(int), len(_SEVERITIES) - 1)
    return [(below, below + 1 - place), (below + 1, place - below)]


@lru_cache(maxsize=20_000)
def _mean_table(ship: Ship, face: Face, grounding: GroundingLoss) -> Floats:
    arrangement = arrangement_of(ship)
    loss = sum(weight * loss for weight, loss in _losses(arrangement, face, grounding))
    table = np.column_stack([breach_probability(tank, face) for tank in arrangement.tanks]) @ loss
    return np.vstack([np.zeros(2), table])


@dataclass(frozen=True)
class ImoDamage:
    grounding: GroundingLoss = "total"

    def spill(self, ship: Ship, face: Face, severity: float) -> Spill:
        """`severity` multiplies the extent of a standard damage; at 0 the hull holds."""
        return spill_of(arrangement_of(ship), face, severity, self.grounding)

    def mean_table(self, ship: Ship, face: Face) -> Floats:
        """Give the mean of each row of `spill_table`, by kind of oil."""
        return _mean_table(ship, face, self.grounding)

    def spill_table(self, ship: Ship, face: Face) -> SpillTable:
        breached = _spills(arrangement_of(ship), face, tuple(_SEVERITIES.tolist()), self.grounding)
        probability = np.pad(breached.probability, ((1, 0), (1, 0)))
        probability[0, 0] = 1
        return SpillTable(probability, np.pad(breached.outflow_m3, ((1, 0), (0, 0))))
