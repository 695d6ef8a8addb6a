"""All that is uncertain in a study but its traffic, and draws from it (Truth 3.5, steps 1 and 2)."""

from dataclasses import dataclass, field

import numpy as np

from simcore.arrays import Floats
from simcore.conjugate import Beta, Gamma
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import HUMAN_ERROR, INCIDENTS, MECHANICAL
from simcore.risk.levels import Level
from simcore.risk.uncertainty.situation_sums import STRATA
from simcore.risk.uncertainty.spread import Spread

_SUREST_SHARE = 1e-9
_FEWEST_FREEDOM = 3


@dataclass(frozen=True, eq=False)
class Posteriors:
    """What is known about each uncertain parameter, after the study's records."""

    calibration: Calibration
    models: tuple[Coefficients, ...]
    spreads: list[list[Spread]]
    """The spread of the coefficients of each model, for each incident."""
    human_share: Beta
    levels: dict[str, Level]
    """For each line of the record, how well its accidents a year are known."""
    service_log_sd: Floats
    """The standard deviation of the logarithm of each service's human error.

    The first entry is for all vessels that were not judged, and one follows for each judged service.
    """
    service_weight: Floats
    """Each service's part of the fleet's human errors, in the same order."""
    breach: dict[str, Beta] = field(default_factory=dict)
    """The chance that a touch breaches the hull, for the lines of the record in which it is not certain."""

    def model_of(self, group: int) -> int:
        return group if len(self.models) > 1 else 0


@dataclass(frozen=True, eq=False)
class Draws:
    """The drawn parameters, which every case shares. The last axis of each array is the draw."""

    coefficients: list[list[Floats]]
    """The deviation of each term from its mean, for each model and incident."""
    failures: Floats
    """The factor on the rate, by row of `Rates` and incident. Human errors follow the failures."""
    services: Floats
    """The factor on the human errors of each judged service."""
    odds: Floats
    """The factor on the ratio of human errors to mechanical failures."""
    record: dict[str, Floats]
    """The factor on the accidents a year, for each line of the record."""
    counts: Floats
    """The quantile at which the gamma of the scenarios' count is taken, by accident type and stratum."""
    traffic: Floats
    """The weight given to each replication's departure from the mean of all replications."""
    breach: dict[str, Floats]
    """The factor on the chance of a breach."""


def _failures(posteriors: Posteriors, generator: np.random.Generator, draws: int) -> Floats:
    rates = posteriors.calibration.incidents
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


def draw(posteriors: Posteriors, replications: int, draws: int, seed: int) -> Draws:
    """Draw all the parameters. Each source has its own random numbers, so that more draws only add to fewer."""

    def stream(*name: int) -> np.random.Generator:
        return np.random.default_rng([seed, *name])

    coefficients = [
        [spread.deviations((stream(1, m, i), stream(2, m, i)), draws) for i, spread in enumerate(own)]
        for m, own in enumerate(posteriors.spreads)
    ]
    services = np.exp(stream(3).standard_normal((draws, len(posteriors.service_log_sd))) * posteriors.service_log_sd).T
    if posteriors.service_weight.any():
        services /= np.einsum("s,sd->d", posteriors.service_weight / posteriors.service_weight.sum(), services)
    human = posteriors.human_share
    share = np.clip(human.quantile(stream(4).random(draws)), _SUREST_SHARE, 1 - _SUREST_SHARE)
    record = {
        name: level.relative(stream(5, index).random(draws))
        for index, (name, level) in enumerate(posteriors.levels.items())
    }
    # The Student t that predicts one more replication from those made.
    freedom = max(replications - 1, _FEWEST_FREEDOM)
    stretch = np.sqrt(freedom / stream(6).chisquare(freedom, draws))
    reach = np.sqrt((1 + 1 / replications) / (replications - 1)) if replications > 1 else 0.0
    return Draws(
        coefficients,
        _failures(posteriors, stream(7), draws),
        services,
        share / (1 - share) * (1 - human.mean) / human.mean,
        record,
        np.moveaxis(stream(8).random((draws, len(ACCIDENTS), STRATA)), 0, -1),
        stream(9).standard_normal((draws, replications)).T * stretch * reach,
        {
            name: belief.quantile(stream(10, index).random(draws)) / belief.mean
            for index, (name, belief) in enumerate(posteriors.breach.items())
        },
    )
