"""From draws of the parameters to draws of every case's accidents and outflow (Truth 3.5, step 3)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.conjugate import Gamma
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.accidents import RECORD_OF
from simcore.risk.incidents import HUMAN_ERROR, MECHANICAL, NEARBY_VESSEL
from simcore.risk.uncertainty.beliefs import Beliefs, Draws
from simcore.risk.uncertainty.tally import ACCIDENT_COUNT, CHAINS, FLEET, OUTFLOW, Tally, attribute_names, decoded

SOURCES = ("record", "coefficients", "failures", "human_error", "traffic", "counts")
# So many situations at a time stay in the processor's cache.
_ROWS_AT_ONCE = 512
_LARGEST_EXPONENT = 30


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A year. The last axis is the draw."""

    accidents: Array
    outflow: Array
    """Both by case and accident type."""
    situations: Array
    """By case."""


@dataclass(frozen=True, eq=False)
class _Block:
    """The situations of one chain and one group of vessels, in all cases."""

    chain: int
    group: int
    x: Array
    """By situation and term: X for collisions, and (1 - X) / t_q otherwise."""
    hours: Array | None
    """The mean time to shore of each situation's accidents."""
    weights: Array
    """By power, column and situation: the coefficients of a series about that time."""


def _block_weights(sums: Array) -> tuple[Array | None, Array]:
    """`sums` is by situation, column and power."""
    if sums.shape[2] == 1:
        return None, np.ascontiguousarray(sums.T)
    mass, first, second = sums.astype(float).T
    hours = first.sum(axis=0) / np.maximum(mass.sum(axis=0), 1e-300)
    series = [mass, hours * mass - first, (second - 2 * hours * first + hours**2 * mass) / 2]
    return hours.astype(np.float32), np.array(series, np.float32)


class Propagation:
    """The first case is the base. Columns are each case's accidents and outflow, then the base's calibration fleet."""

    def __init__(self, beliefs: Beliefs, tallies: Sequence[Tally], replications: Sequence[Sequence[Tally]]) -> None:
        """`tallies` are pooled, one for each case; `replications` has such a list for each replication."""
        self.beliefs, self._tallies = beliefs, tallies
        self._columns = [
            *((case, what) for case in range(len(tallies)) for what in (ACCIDENT_COUNT, OUTFLOW)),
            (0, FLEET),
        ]
        self._blocks = [block for chain in range(len(CHAINS)) for block in self._blocks_of(chain)]
        self._at_means = [block.weights[0].sum(axis=1, dtype=float)[:, None] for block in self._blocks]
        totals = np.array([[self._totals(tally) for tally in own] for own in replications]).reshape(
            -1, len(tallies), len(ACCIDENTS), 4
        )
        mean = totals.sum(axis=0) / max(len(totals), 1)
        self.departures = np.divide(totals - mean, mean, out=np.zeros(totals.shape), where=mean > 0)
        """By replication, case, accident type and what is summed, the number of situations last."""

    @staticmethod
    def _totals(tally: Tally) -> Array:
        return np.column_stack([tally.risk.sum(axis=1), tally.situations_per_year])

    def _blocks_of(self, chain: int) -> list[_Block]:
        beliefs, accident = self.beliefs, ACCIDENTS[CHAINS[chain][0]]
        keys = np.unique(np.concatenate([tally.keys[chain] for tally in self._tallies]))
        sums = np.zeros((len(keys), len(self._columns), self._tallies[0].sums[chain].shape[2]), np.float32)
        rows = [np.searchsorted(keys, tally.keys[chain]) for tally in self._tallies]
        for column, (case, what) in enumerate(self._columns):
            sums[rows[case], column] = self._tallies[case].sums[chain][:, what]
        groups, attributes = decoded(keys, attribute_names(beliefs.models))
        t_q_h, blocks = beliefs.calibration.constants_for(accident).t_q_h, []
        for group in np.unique(groups).tolist():
            own = slice(*np.searchsorted(groups, [group, group + 1]))
            terms = beliefs.models[beliefs.model_of(group)].terms
            x = np.column_stack(
                [np.prod([attributes[name][own] for name in term.split("*")], axis=0) for term in terms]
            )
            blocks.append(
                _Block(chain, group, x if t_q_h is None else (1 - x) / np.float32(t_q_h), *_block_weights(sums[own]))
            )
        return blocks

    def scored(self, draws: Draws, chosen: slice) -> list[Array]:
        """The slow step: each block under the drawn coefficients, by column and draw."""
        scored = []
        for block in self._blocks:
            deviations = draws.coefficients[self.beliefs.model_of(block.group)][CHAINS[block.chain][1]]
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

    def count_factors(self, draws: Draws, chosen: slice) -> Array:
        """By case, accident type, what is summed and draw: the Poisson-gamma posterior of the counts, over its mean."""
        found: dict[bytes, Array] = {}
        factors = []
        for tally in self._tallies:
            if (key := tally.counts.tobytes()) not in found:
                is_counted = tally.counts > 0
                found[key] = np.ones(draws.counts[..., chosen].shape)
                posterior = Gamma().after_counts(tally.counts[is_counted, None], tally.years)
                found[key][is_counted] = posterior.relative(draws.counts[..., chosen][is_counted])
            weights = np.concatenate([tally.risk, tally.counts[..., None]], axis=2)
            whole = weights.sum(axis=1)[..., None]
            drawn = np.einsum("asw,asd->awd", weights, found[key])
            factors.append(np.divide(drawn, whole, out=np.ones(drawn.shape), where=whole > 0))
        return np.array(factors)

    def outcomes(
        self, draws: Draws, chosen: slice, scored: list[Array], count_factors: Array, varied: Collection[str] = SOURCES
    ) -> Outcomes:
        """A source that is not `varied` stays at its point estimate."""
        ones = np.ones(count_factors.shape[-1])
        traffic = count_factors if "counts" in varied else np.ones(count_factors.shape)
        if "traffic" in varied:
            traffic = traffic * np.exp(np.einsum("rcaw,rd->cawd", self.departures, draws.traffic[:, chosen]))
        odds = draws.odds[chosen] if "human_error" in varied else ones
        chains = np.zeros((len(CHAINS), len(self._columns), len(ones)))
        for block, total in zip(self._blocks, scored if "coefficients" in varied else self._at_means, strict=True):
            incident, (rates, service) = CHAINS[block.chain][1], divmod(block.group, len(draws.services))
            factor = draws.failures[rates, incident, chosen] if "failures" in varied else ones
            if incident == HUMAN_ERROR and "human_error" in varied:
                factor = factor * odds * draws.services[service, chosen]
            chains[block.chain] += total * factor
        case, what = np.array(self._columns).T
        accident = np.array(CHAINS)[:, 0]
        chains *= np.moveaxis(traffic[case, :, what], 1, 0)[accident]
        for name in self.beliefs.recorded:
            own = [n for n, index in enumerate(accident) if RECORD_OF[ACCIDENTS[index]] == name]
            record = draws.record[name][chosen] if "record" in varied else ones
            chains[own] *= self._recalibration(
                name, own, chains[own, -1], record, odds, traffic[0, accident[own], FLEET]
            )[:, None]
        by_type = np.stack([chains[accident == index].sum(axis=0) for index in range(len(ACCIDENTS))], axis=1)
        situations = np.einsum("ca,cad->cd", [tally.situations_per_year for tally in self._tallies], traffic[:, :, -1])
        return Outcomes(by_type[:-1:2], by_type[1::2], situations)

    def _recalibration(
        self, name: str, chains: list[int], fleet: Array, record: Array, odds: Array, traffic: Array
    ) -> Array:
        """By chain and draw, the factor on P0 that meets the drawn record at the drawn share of human error.

        Borrowed constants meet no record, so their own expectation for this fleet stands in for one.
        """
        fit, incident = self.beliefs.calibration.fits[name], np.array(CHAINS)[chains, 1]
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
