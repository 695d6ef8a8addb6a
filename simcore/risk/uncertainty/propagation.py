"""From draws of the parameters to draws of every case's accidents and outflow (Truth 3.5, step 3)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.conjugate import Gamma
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.accidents import RECORD_OF
from simcore.risk.incidents import CHAINS, HUMAN_ERROR, MECHANICAL, NEARBY_VESSEL, RateGroups
from simcore.risk.uncertainty.posteriors import Draws, Posteriors
from simcore.risk.uncertainty.situation_sums import (
    ACCIDENT_COUNT,
    FLEET,
    OUTFLOW,
    SituationSums,
    attribute_names,
    decoded,
)

SOURCES = ("record", "coefficients", "failures", "human_error", "traffic", "counts", "breach")
# So many situations at a time stay in the processor's cache.
_ROWS_AT_ONCE = 512
_LARGEST_EXPONENT = 30


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The drawn totals a year. The last axis of each array is the draw."""

    accidents: Floats
    """The accidents, by case and accident type."""
    outflow: Floats
    """The outflow in m3, by case and accident type."""
    situations: Floats
    """The number of situations, by case."""


@dataclass(frozen=True, eq=False)
class _Block:
    """The situations of one chain and one group of vessels, in all cases."""

    chain: int
    group: int
    x: Floats
    """Holds X for collisions and (1 - X) / t_q for other accidents, by situation and term."""
    hours: Floats | None
    """The mean time to shore of each situation's accidents."""
    weights: Floats
    """The coefficients of a power series about that time, by power, column and situation."""


def _block_weights(sums: Floats) -> tuple[Floats | None, Floats]:
    """Turn sums by situation, column and power into a block's `hours` and `weights`."""
    if sums.shape[2] == 1:
        return None, np.ascontiguousarray(sums.T)
    mass, first, second = sums.astype(float).T
    hours = first.sum(axis=0) / np.maximum(mass.sum(axis=0), 1e-300)
    series = [mass, hours * mass - first, (second - 2 * hours * first + hours**2 * mass) / 2]
    return hours.astype(np.float32), np.array(series, np.float32)


class Propagation:
    """Scores all cases under each draw.

    The first case is the base. The columns of its tables are each case's accidents and outflow, and last the accidents
    of the base's calibration fleet.
    """

    def __init__(
        self, posteriors: Posteriors, cases: Sequence[SituationSums], replications: Sequence[Sequence[SituationSums]]
    ) -> None:
        """Take the pooled sums of each case, and a like list for each replication."""
        self.posteriors, self._cases = posteriors, cases
        self._columns = [
            *((case, what) for case in range(len(cases)) for what in (ACCIDENT_COUNT, OUTFLOW)),
            (0, FLEET),
        ]
        self._blocks = [block for chain in range(len(CHAINS)) for block in self._blocks_of(chain)]
        self._at_means = [block.weights[0].sum(axis=1, dtype=float)[:, None] for block in self._blocks]
        totals = np.array([[self._totals(summed) for summed in own] for own in replications]).reshape(
            -1, len(cases), len(ACCIDENTS), 4
        )
        mean = totals.sum(axis=0) / max(len(totals), 1)
        self.departures = np.divide(totals - mean, mean, out=np.zeros(totals.shape), where=mean > 0)
        """How far each replication's totals lie from their mean, as a share.

        The axes are replication, case, accident type and measure of risk, to which the situations' count is added.
        """

    @staticmethod
    def _totals(summed: SituationSums) -> Floats:
        return np.column_stack([summed.risk.sum(axis=1), summed.situations_per_year])

    def _blocks_of(self, chain: int) -> list[_Block]:
        posteriors, model = self.posteriors, CHAINS[chain].model
        keys = np.unique(np.concatenate([summed.keys[chain] for summed in self._cases]))
        sums = np.zeros((len(keys), len(self._columns), self._cases[0].sums[chain].shape[2]), np.float32)
        rows = [np.searchsorted(keys, summed.keys[chain]) for summed in self._cases]
        for column, (case, what) in enumerate(self._columns):
            sums[rows[case], column] = self._cases[case].sums[chain][:, what]
        groups, attributes = decoded(keys, attribute_names(posteriors.models))
        t_q_h, blocks = posteriors.calibration.constants_for(model).t_q_h, []
        for group in np.unique(groups).tolist():
            own = slice(*np.searchsorted(groups, [group, group + 1]))
            terms = posteriors.models[posteriors.model_of(group)].terms
            x = np.column_stack(
                [np.prod([attributes[name][own] for name in term.split("*")], axis=0) for term in terms]
            )
            blocks.append(
                _Block(chain, group, x if t_q_h is None else (1 - x) / np.float32(t_q_h), *_block_weights(sums[own]))
            )
        return blocks

    def scored(self, draws: Draws, chosen: slice) -> list[Floats]:
        """Score each block under the drawn coefficients, by column and draw. This is the slow step."""
        scored: list[Floats] = []
        for block in self._blocks:
            deviations = draws.coefficients[self.posteriors.model_of(block.group)][CHAINS[block.chain].incident]
            deviations = np.ascontiguousarray(deviations[:, chosen], np.float32)
            total = np.zeros((len(self._columns), deviations.shape[1]))
            for first in range(0, len(block.x), _ROWS_AT_ONCE):
                rows = slice(first, first + _ROWS_AT_ONCE)
                change = block.x[rows] @ deviations
                factor = change if block.hours is None else -block.hours[rows, None] * change
                np.exp(np.clip(factor, -_LARGEST_EXPONENT, _LARGEST_EXPONENT, out=factor), out=factor)
                total += block.weights[0, :, rows] @ factor
                for weights in block.weights[1:]:
                    factor *= change
                    total += weights[:, rows] @ factor
            scored.append(total)
        return scored

    def count_factors(self, draws: Draws, chosen: slice) -> Floats:
        """Draw the factors that the Poisson-gamma posterior of the scenarios' counts puts on the risk.

        They are by case, accident type, measure of risk and draw.
        """
        found: dict[bytes, Floats] = {}
        factors = []
        for summed in self._cases:
            if (key := summed.counts.tobytes()) not in found:
                is_counted = summed.counts > 0
                found[key] = np.ones(draws.counts[..., chosen].shape)
                posterior = Gamma().after_counts(summed.counts[is_counted, None], summed.years)
                found[key][is_counted] = posterior.relative(draws.counts[..., chosen][is_counted])
            weights = np.concatenate([summed.risk, summed.counts[..., None]], axis=2)
            whole = weights.sum(axis=1)[..., None]
            drawn = np.einsum("asw,asd->awd", weights, found[key])
            factors.append(np.divide(drawn, whole, out=np.ones(drawn.shape), where=whole > 0))
        return np.array(factors)

    def outcomes(
        self,
        draws: Draws,
        chosen: slice,
        scored: list[Floats],
        count_factors: Floats,
        varied: Collection[str] = SOURCES,
    ) -> Outcomes:
        """Give the totals of the `chosen` draws. A source that is not `varied` stays at its point estimate."""
        ones = np.ones(count_factors.shape[-1])
        traffic = count_factors if "counts" in varied else np.ones(count_factors.shape)
        if "traffic" in varied:
            traffic = traffic * np.exp(np.einsum("rcaw,rd->cawd", self.departures, draws.traffic[:, chosen]))
        odds = draws.odds[chosen] if "human_error" in varied else ones
        chains = np.zeros((len(CHAINS), len(self._columns), len(ones)))
        for block, total in zip(self._blocks, scored if "coefficients" in varied else self._at_means, strict=True):
            incident, (rates, service) = (
                CHAINS[block.chain].incident,
                RateGroups(len(draws.services)).split(block.group),
            )
            factor = draws.failures[rates, incident, chosen] if "failures" in varied else ones
            if incident == HUMAN_ERROR and "human_error" in varied:
                factor = factor * odds * draws.services[service, chosen]
            chains[block.chain] += total * factor
        case, what = np.array(self._columns).T
        accident = np.array([ACCIDENTS.index(cause.accident) for cause in CHAINS])
        chains *= np.moveaxis(traffic[case, :, what], 1, 0)[accident]
        for name in self.posteriors.levels:
            own = [n for n, cause in enumerate(CHAINS) if RECORD_OF[cause.model] == name]
            record = draws.record[name][chosen] if "record" in varied else ones
            chains[own] *= self._recalibration(
                name, own, chains[own, -1], record, odds, traffic[0, accident[own], FLEET]
            )[:, None]
            if "breach" in varied and name in draws.breach:
                chains[np.ix_(np.array(own, int), np.flatnonzero(what == OUTFLOW))] *= draws.breach[name][chosen]
        by_type = np.stack([chains[accident == index].sum(axis=0) for index in range(len(ACCIDENTS))], axis=1)
        situations = np.einsum("ca,cad->cd", [summed.situations_per_year for summed in self._cases], traffic[:, :, -1])
        return Outcomes(by_type[:-1:2], by_type[1::2], situations)

    def _recalibration(
        self, name: str, chains: list[int], fleet: Floats, record: Floats, odds: Floats, traffic: Floats
    ) -> Floats:
        """Give the factor on P0, by chain and draw, that meets the drawn record at the drawn share of human error.

        Borrowed constants meet no record, so their own expectation for this fleet stands in for one.
        """
        fit, incident = self.posteriors.calibration.fits[name], np.array([CHAINS[chain].incident for chain in chains])
        if not fit.human_per_year or not fit.mechanical_per_year:
            return np.broadcast_to(record, fleet.shape)
        target = record * fit.model_per_year
        if fit.is_borrowed:
            point = np.zeros(len(CHAINS))
            np.add.at(point, [block.chain for block in self._blocks], [total[-1, 0] for total in self._at_means])
            target = record * np.einsum("c,cd->d", point[chains], traffic)
        ratio, is_mechanical = odds * fit.human_per_year / fit.mechanical_per_year, np.isin(incident, MECHANICAL)
        human, nearby = (fleet[incident == each].sum(axis=0) for each in (HUMAN_ERROR, NEARBY_VESSEL))
        on_human = target / (human * (1 + 1 / ratio) + nearby)
        on_mechanical = on_human * human / ratio / fleet[is_mechanical].sum(axis=0)
        return np.asarray(np.where(is_mechanical[:, None], on_mechanical, on_human))
