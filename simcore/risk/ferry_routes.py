"""A ferry study's result, route by route."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats, Indices
from simcore.risk.ferries import NO_ROUTE
from simcore.traffic.transits import Traffic
from simcore.waterway.period import Period


@dataclass(frozen=True)
class RouteRisk:
    """A route's figures for a year. A collision of two ferries goes to the route of the one whose incident began it."""

    crossings: float
    minutes: float
    situations: float
    collisions: float

    @property
    def mean_probability(self) -> float:
        """The chance of a collision in one situation, which is a minute of interaction with another vessel."""
        return self.collisions / self.situations if self.situations else 0.0

    def summary(self) -> dict[str, float]:
        yearly = {f"{name}_per_year": value for name, value in vars(self).items()}
        return {**yearly, "mean_probability": self.mean_probability}


def by_route(
    traffic: Traffic,
    period: Period,
    under_way: Indices,
    in_situation: Indices,
    frequency: Floats,
    minutes_per_year: float,
) -> dict[str, RouteRisk]:
    """Add up the risk by route, with the most collisions first.

    `under_way` holds the transit of each moment, and `in_situation` that of each situation.
    """
    route, count = traffic.transits["route"].astype(np.int64), len(traffic.labels)
    sails = (np.bincount(under_way, minlength=len(traffic)) > 0) & (traffic.start >= 0)
    table = np.column_stack(
        [
            np.bincount(route[sails], minlength=count) / period.years,
            np.bincount(route[under_way], minlength=count) * minutes_per_year,
            np.bincount(route[in_situation], minlength=count) * minutes_per_year,
            np.bincount(route[in_situation], frequency, count),
        ]
    )
    order = [index for index in np.argsort(-table[:, -1], kind="stable") if table[index, 1]]
    return {traffic.labels[index] or NO_ROUTE: RouteRisk(*table[index].tolist()) for index in order}
