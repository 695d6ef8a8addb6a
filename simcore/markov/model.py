"""The chain of three states: S1 normal, S2 near fail, S3 fail. Rates are λ12, λ23 and λ13 along the last axis."""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from simcore.arrays import Array


class Probabilities(NamedTuple):
    normal: Array
    """p11."""
    incident: Array
    """p12: in S2 at that time."""
    serious_incident: Array
    """p23: of one that starts in S2."""
    accident: Array
    """p13: in S3, by either route."""
    direct_accident: Array
    """The part of p13 that did not pass through S2."""

    @property
    def risk_index(self) -> Array:
        """Eq. 6. It adds the probabilities of two different starts, so it can pass 1."""
        index: Array = self.accident + self.serious_incident
        return index


def probabilities(rates: Array, years: Array | float) -> Probabilities:
    """Eq. 5, through exprel(x) = (e^x - 1) / x, which holds the limit where λ12 + λ13 = λ23."""
    l12, l23, l13 = np.moveaxis(np.asarray(rates, float), -1, 0)
    leaving = l12 + l13
    p12 = l12 * years * np.exp(-np.minimum(leaving, l23) * years) * exprel(-np.abs(leaving - l23) * years)
    p13 = np.maximum(-np.expm1(-leaving * years) - p12, 0)
    direct = l13 * years * exprel(-leaving * years)
    return Probabilities(np.exp(-leaving * years), p12, -np.expm1(-l23 * years), p13, direct)


def failure_if_restored(rates: Array, years: float) -> Array:
    """p13 if whatever is in S2 at the end of a year returns to S1, as it does in the counts."""
    whole, part = divmod(years, 1)
    failure: Array = 1 - (1 - probabilities(rates, 1).accident) ** whole * (1 - probabilities(rates, part).accident)
    return failure


def yearly_shares(rates: Array) -> Array:
    """Of those that start a year in S1, the shares with an incident alone, a serious incident, and an accident."""
    year = probabilities(rates, 1.0)
    return np.stack([year.incident, np.maximum(year.accident - year.direct_accident, 0), year.direct_accident], -1)
