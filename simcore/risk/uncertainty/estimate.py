"""The draws of several cases, and what can be read from them."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.uncertainty.propagation import Outcomes

QUANTITIES = ("situations", "accidents", "mean_probability", "outflow")
# The sample's own extremes would decide whether two cumulative curves cross.
_DOMINANCE_QUANTILES = np.linspace(0.01, 0.99, 99)
# Sums in single precision differ by this much where the cases do not.
_ROUNDING_PERCENT = 1e-4


class Interval(NamedTuple):
    """A median and the ends of its 90% interval."""

    p05: float
    p50: float
    p95: float

    @classmethod
    def of(cls, draws: Floats) -> "Interval":
        return cls(*np.quantile(draws, [0.05, 0.5, 0.95]).tolist())


def monte_carlo_error(draws: Floats) -> Interval:
    """Give the standard error of each of the three quantiles: half the width of a binomial step either way."""
    shares = np.array([0.05, 0.5, 0.95])
    step = np.sqrt(shares * (1 - shares) / len(draws))
    low, high = np.quantile(draws, np.clip([shares - step, shares + step], 0, 1))
    return Interval(*((high - low) / 2).tolist())


def _quantity(outcomes: Outcomes, name: str) -> Floats:
    if name == "situations":
        return outcomes.situations
    total: Floats = (outcomes.outflow if name == "outflow" else outcomes.accidents).sum(axis=1)
    if name == "mean_probability":
        return np.divide(total, outcomes.situations, out=np.zeros(total.shape), where=outcomes.situations > 0)
    return total


def _percent_of(values: Floats, reference: Floats) -> Floats:
    return 100 * np.divide(values, reference, out=np.ones(values.shape), where=reference > 0)


@dataclass(frozen=True, eq=False)
class Estimate:
    """The drawn totals of several cases, which are asked for by name. `summary` has it all as plain data."""

    names: tuple[str, ...]
    """The names of the cases, with the base first."""
    measures: dict[str, frozenset[str]]
    """The measures of each case, and of each of the tornadoes' steps, which are not among the `names`."""
    index: dict[str, int]
    """Each case's place in the outcomes. Cases that differ in name alone share one."""
    outcomes: Outcomes
    alone: dict[str, Outcomes]
    """The outcomes when each source of uncertainty is varied alone."""
    replications: int
    replication_departures: Floats
    """How far the headline lies from the replications' mean, as a share, by replication and case."""
    is_ferry_study: bool
    not_completed: dict[str, int]
    notes: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    is_final: bool = True
    method: str = "published"
    titles: dict[str, str] = field(default_factory=dict)
    has_totals: bool = True

    def title(self, case: str) -> str:
        return self.titles.get(case, case)

    @property
    def count(self) -> int:
        return int(self.outcomes.situations.shape[-1])

    @property
    def headline(self) -> str:
        return "accidents" if self.is_ferry_study else "outflow"

    @property
    def quantities(self) -> tuple[str, ...]:
        return QUANTITIES[:-1] if self.is_ferry_study else QUANTITIES

    def with_measures(self, measures: Collection[str]) -> str | None:
        return next((name for name, own in self.measures.items() if own == frozenset(measures)), None)

    def draws(self, case: str, quantity: str = "") -> Floats:
        """Give each draw's yearly value of one of `QUANTITIES`, by default the headline."""
        return np.asarray(_quantity(self.outcomes, quantity or self.headline)[self.index[case]])

    def interval(self, case: str, quantity: str = "") -> Interval:
        return Interval.of(self.draws(case, quantity))

    def by_accident(self, case: str, quantity: str) -> list[Interval]:
        """Give an interval for each accident type. `quantity` is "accidents" or "outflow"."""
        return [Interval.of(draws) for draws in getattr(self.outcomes, quantity)[self.index[case]]]

    def change(self, case: str, quantity: str = "", against: str = "") -> Floats:
        """Give each draw's change in percent from the case `against`, by default the base.

        The change is NaN where that case has none of the quantity and this one has some.
        """
        own, reference = self.draws(case, quantity), self.draws(against or self.names[0], quantity)
        percent = _percent_of(own, reference) - 100
        return np.where((reference == 0) & (own > 0), np.nan, percent * (np.abs(percent) > _ROUNDING_PERCENT) + 0.0)

    def chance_lower(self, case: str, other: str, quantity: str = "") -> float:
        return float((self.change(case, quantity, other) < 0).mean())

    def is_same(self, case: str, other: str, quantity: str = "") -> bool:
        return not self.change(case, quantity, other).any()

    def dominates(self, case: str, other: str, quantity: str = "") -> bool:
        """Say whether the case's cumulative curve lies wholly to the left of the other's (stochastic dominance)."""
        own, others = (np.quantile(self.draws(name, quantity), _DOMINANCE_QUANTILES) for name in (case, other))
        return bool((own <= others).all() and not self.is_same(case, other, quantity))

    def sources(self, case: str, quantity: str = "", of_change: bool = False) -> dict[str, float]:
        """Give each source's share of the variance of the logarithm, varied alone. With no variance, all are 0."""
        variances = {}
        for source, outcomes in self.alone.items():
            logs = np.log(np.maximum(_quantity(outcomes, quantity or self.headline), 1e-300))
            variances[source] = float(np.var(logs[self.index[case]] - (logs[0] if of_change else 0)))
        # Rounding in single precision leaves a variance of about 1e-14 where there is none.
        total = sum(variances.values())
        return {source: variance / total if total > 1e-12 else 0.0 for source, variance in variances.items()}

    def replication_error(self, case: str) -> float | None:
        """Give the standard error, in percent, that so few replications leave in the case's ratio to the base."""
        if self.replications < 2:
            return None
        departures = self.replication_departures[:, self.index[case]] - self.replication_departures[:, 0]
        return float(100 * departures.std(ddof=1) / np.sqrt(self.replications))

    def _case_summary(self, name: str) -> dict[str, Any]:
        def plain(interval: Interval) -> dict[str, float | None]:
            return {key: value if np.isfinite(value) else None for key, value in interval._asdict().items()}

        others = [other for other in self.names if other != name]
        summary = {
            "name": name,
            "title": self.title(name),
            "situations_per_year": plain(self.interval(name, "situations")),
            "total_accidents_per_year": plain(self.interval(name, "accidents")),
            "accidents_per_year": dict(zip(ACCIDENTS, map(plain, self.by_accident(name, "accidents")), strict=True)),
            "mean_probability": plain(self.interval(name, "mean_probability")),
            "change_percent": plain(Interval.of(self.change(name))),
            "accidents_change_percent": plain(Interval.of(self.change(name, "accidents"))),
            "chance_lower_than": {other: self.chance_lower(name, other) for other in others},
            "dominates": [other for other in others if self.dominates(name, other)],
            "sources": self.sources(name),
            "sources_of_change": self.sources(name, of_change=True),
            "monte_carlo_error": plain(monte_carlo_error(self.draws(name))),
            "monte_carlo_error_of_change": plain(monte_carlo_error(self.change(name))),
            "replication_error_percent": self.replication_error(name),
            "transits_not_completed": self.not_completed[name],
        }
        if not self.is_ferry_study:
            summary["total_outflow_m3_per_year"] = plain(self.interval(name, "outflow"))
            summary["outflow_m3_per_year"] = dict(
                zip(ACCIDENTS, map(plain, self.by_accident(name, "outflow")), strict=True)
            )
        return summary

    def summary(self) -> dict[str, Any]:
        """Give what `searoom uncertainty --json` prints, except for its sentence."""
        return {
            "method": self.method,
            "draws": self.count,
            "replications": self.replications,
            "change_of": "total_accidents_per_year" if self.is_ferry_study else "total_outflow_m3_per_year",
            "cases": [self._case_summary(name) for name in self.names],
            "notes": list(self.notes),
        }
