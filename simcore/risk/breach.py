"""The chance that a touch breaches the outer hull.

IMO's damage statistics describe hulls that were breached, while an accident record counts every touch.
"""

from typing import Self

import numpy as np
import scipy
from pydantic import Field, model_validator

from simcore.arrays import Floats
from simcore.conjugate import Beta
from simcore.parameters import Settings

# How often a breach of a laden ship's outer hull spills. The second is that of IMO's reference double hulls.
_SPILLS_IF_SINGLE_HULL, _SPILLS_IF_DOUBLE_HULL = 0.9, 0.2
_MOST_RECORDED = 100_000


class SpillRecord(Settings):
    """A port's own record of its tank vessels' accidents, and of how many of them spilled oil."""

    groundings: int = Field(0, ge=0, le=_MOST_RECORDED)
    grounding_spills: int = Field(0, ge=0)
    allisions: int = Field(0, ge=0, le=_MOST_RECORDED)
    allision_spills: int = Field(0, ge=0)
    laden_percent: float = Field(50.0, ge=1, le=100)
    """Of the vessels in these accidents."""
    double_hull_percent: float = Field(100.0, ge=0, le=100)
    """Of the vessels in these accidents."""

    @model_validator(mode="after")
    def _spills_are_among_the_accidents(self) -> Self:
        for name, accidents, spills in (
            ("groundings", self.groundings, self.grounding_spills),
            ("allisions", self.allisions, self.allision_spills),
        ):
            if spills > accidents:
                raise ValueError(
                    f"{spills} of only {accidents} {name} cannot have spilled; count the spills among the {name} too"
                )
        return self

    @property
    def spills_per_breach(self) -> float:
        """The share of this fleet's breaches that show in the record as a spill."""
        double = self.double_hull_percent / 100
        return self.laden_percent / 100 * (double * _SPILLS_IF_DOUBLE_HULL + (1 - double) * _SPILLS_IF_SINGLE_HULL)


def breach_belief(mean: float, worth: float, accidents: int, spills: int, spills_per_breach: float) -> Beta:
    """Update a beta of this mean, worth so many observations, by a record of accidents and the spills among them.

    An accident that spilled nothing may still have breached the hull of a ship in ballast, or the outer of two hulls.
    The posterior is thus a mixture of betas, one for each number of unseen breaches. This is the beta with its mean
    and its variance.
    """
    prior, dry = Beta(mean * worth, (1 - mean) * worth), accidents - spills
    if not dry:
        return prior.after(spills, accidents)
    unseen = np.arange(dry + 1)
    a, b = prior.a + spills + unseen, prior.b + dry - unseen
    log_ways = -scipy.special.betaln(unseen + 1, dry - unseen + 1)
    weight = scipy.special.softmax(
        log_ways + scipy.special.xlogy(unseen, 1 - spills_per_breach) + scipy.special.betaln(a, b)
    )
    means = a / (a + b)
    posterior_mean = float(weight @ means)
    variance = float(weight @ (means * (1 - means) / (a + b + 1) + (means - posterior_mean) ** 2))
    posterior_worth = posterior_mean * (1 - posterior_mean) / variance - 1
    return Beta(posterior_mean * posterior_worth, (1 - posterior_mean) * posterior_worth)


def chance_by_ground(mean: float, sediment_ratio: float, rock_share: float) -> Floats:
    """Give the chance of a breach on each `Ground`, so that groundings with this share on rock have this mean."""
    on_rock = mean / (rock_share + (1 - rock_share) * sediment_ratio)
    return np.minimum([mean, on_rock, sediment_ratio * on_rock], 1)
