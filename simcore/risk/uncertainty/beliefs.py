"""All that is uncertain in a study but its traffic, and draws from it (Truth 3.5, steps 1 and 2)."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.conjugate import Beta, Gamma
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import HUMAN_ERROR, INCIDENTS, MECHANICAL
from simcore.risk.uncertainty.spread import Spread
from simcore.risk.uncertainty.tally import STRATA

_SUREST_SHARE = 1e-9
_FEWEST_FREEDOM = 3


@dataclass(frozen=True, eq=False)
class Beliefs:
    calibration: Calibration
    models: tuple[Coefficients, ...]
    spreads: list[list[Spread]]
    """By model and incident."""
    human_share: Beta
    recorded: dict[str, float]
    """For each line of the record, the accidents on which its constants rest."""
    service_log_sd: Array
    service_weight: Array
    """Of each service whose human error was judged, after one for all the rest: its part of the fleet's errors."""

    def model_of(self, group: int) -> int:
        return group if len(self.models) > 1 else 0


@dataclass(frozen=True, eq=False)
class Draws:
    """The last axis of each array is the draw. Every case shares them."""

    coefficients: list[list[Array]]
    """By model and incident, then term: the deviation from the mean."""
    failures: Array
    """By group of rates and incident: the factor on the rate. Human errors follow the failures."""
    services: Array
    """By judged service: the factor on its human errors."""
    odds: Array
    """The factor on the ratio of human errors to mechanical failures."""
    record: dict[str, Array]
    """The factor on each line's accidents a year."""
    counts: Array
    """By accident type and stratum: the quantile at which its gamma is taken."""
    traffic: Array
    """By replication: the weight of its departure from their mean."""


def _failures(beliefs: Beliefs, generator: np.random.Generator, draws: int) -> Array:
    rates = beliefs.calibration.incidents
    shares = generator.random((draws, len(rates.records), len(MECHANICAL))).T
    factors = np.ones((len(rates.records), len(INCIDENTS), draws))
    for group, record in enumerate(rates.records):
        counts = record.failures[:, None]
        # Classes that borrow one record err together.
        source = next(index for index, other in enumerate(rates.records) if other is record)
        factors[group, :HUMAN_ERROR] = Gamma().after_counts(counts, record.years).relative(shares[:, source])
    point = rates.per_minute[:, :HUMAN_ERROR].sum(axis=1, keepdims=True)
    drawn = np.einsum("gi,gid->gd", rates.per_minute[:, :HUMAN_ERROR], factors[:, :HUMAN_ERROR])
    if rates.is_human_pooled:
        drawn, point = (np.einsum("g,gd->d", rates.fleet_minutes_per_year, each) for each in (drawn, point))
    factors[:, HUMAN_ERROR] = np.divide(drawn, point, out=np.ones_like(drawn), where=point > 0)
    return factors


def draw(beliefs: Beliefs, replications: int, draws: int, seed: int) -> Draws:
    """Each source has its own random numbers, so that more draws only add to fewer."""

    def stream(*name: int) -> np.random.Generator:
        return np.random.default_rng([seed, *name])

    coefficients = [
        [spread.deviations((stream(1, m, i), stream(2, m, i)), draws) for i, spread in enumerate(own)]
        for m, own in enumerate(beliefs.spreads)
    ]
    services = np.exp(stream(3).standard_normal((draws, len(beliefs.service_log_sd))) * beliefs.service_log_sd).T
    if beliefs.service_weight.any():
        services /= np.einsum("s,sd->d", beliefs.service_weight / beliefs.service_weight.sum(), services)
    human = beliefs.human_share
    share = np.clip(human.quantile(stream(4).random(draws)), _SUREST_SHARE, 1 - _SUREST_SHARE)
    record = {
        name: Gamma().after_counts(count, 1).relative(stream(5, index).random(draws))
        for index, (name, count) in enumerate(beliefs.recorded.items())
    }
    # The Student t that predicts one more replication from those made.
    freedom = max(replications - 1, _FEWEST_FREEDOM)
    stretch = np.sqrt(freedom / stream(6).chisquare(freedom, draws))
    reach = np.sqrt((1 + 1 / replications) / (replications - 1)) if replications > 1 else 0.0
    return Draws(
        coefficients,
        _failures(beliefs, stream(7), draws),
        services,
        share / (1 - share) * (1 - human.mean) / human.mean,
        record,
        np.moveaxis(stream(8).random((draws, len(ACCIDENTS), STRATA)), 0, -1),
        stream(9).standard_normal((draws, replications)).T * stretch * reach,
    )
