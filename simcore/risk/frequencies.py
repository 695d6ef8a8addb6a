"""Accidents a year in every scenario of a case."""

from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices
from simcore.counting.scenarios import ACCIDENTS, Accident
from simcore.risk.calibration import Calibration
from simcore.risk.likelihood import Likelihood
from simcore.risk.precautions import Precautions
from simcore.threads import shared_map

# Few enough to stay in the processor's cache.
_ROWS_AT_ONCE = 50_000


class Scored(NamedTuple):
    """A case's precautions, and the accidents a year that they leave in each scenario of each accident type."""

    precautions: Precautions
    frequency: dict[Accident, Floats]


def scored(
    likelihood: Likelihood,
    precautions: Precautions,
    calibration: Calibration,
    minutes_per_year: float,
    threads: int | None,
    like: Scored | None = None,
) -> Scored:
    """Work out the accidents a year in every scenario.

    If `like` is another case under the same likelihood and calibration, only what differs from it is scored again.
    """
    differs = precautions.moments_unlike(like.precautions) if like else None
    frequency: dict[Accident, Floats] = {}
    pieces: list[tuple[Accident, Indices | slice]] = []
    for accident in ACCIDENTS:
        moment = likelihood.rows[accident].moment
        if like and differs is not None:
            frequency[accident], rows = like.frequency[accident].copy(), np.flatnonzero(differs.take(moment))
            pieces += [(accident, rows[first : first + _ROWS_AT_ONCE]) for first in range(0, len(rows), _ROWS_AT_ONCE)]
        else:
            frequency[accident] = np.empty(len(moment))
            pieces += [
                (accident, slice(first, first + _ROWS_AT_ONCE)) for first in range(0, len(moment), _ROWS_AT_ONCE)
            ]

    def score(piece: tuple[Accident, Indices | slice]) -> None:
        accident, only = piece
        per_minute = likelihood.per_minute(accident, precautions, calibration.rates, calibration.constants_for, only)
        frequency[accident][only] = per_minute * minutes_per_year

    shared_map(score, pieces, threads)
    return Scored(precautions, frequency)
