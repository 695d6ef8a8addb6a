"""A case's millions of scenarios, summed into the few thousand situations that a draw needs to tell apart.

The sums are exact at the point estimates. Only the change that a draw makes is taken at rounded attributes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.counting.scenarios import ACCIDENTS, Accident
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import CAUSES, HUMAN_ERROR
from simcore.risk.likelihood import Likelihood, Precautions

ACCIDENT_COUNT, OUTFLOW, FLEET = range(3)
"""What is summed: accidents, their oil, and the calibration fleet's accidents."""
STRATA = 64
_STEPS = 14
_NEGLIGIBLE_SHARE = 1e-9
CHAINS = [(index, incident) for index, accident in enumerate(ACCIDENTS) for incident in CAUSES[accident]]
"""Each accident type, by its index, with each incident that can start it."""


@dataclass(frozen=True, eq=False)
class Tally:
    years: float
    keys: list[Array]
    """For each of `CHAINS`: the situations, in order."""
    sums: list[Array]
    """Likewise, a year: by situation, by what is summed, and by the power of the time to shore that weighs it."""
    counts: Array
    """The scenarios counted, by accident type and stratum."""
    risk: Array
    """A year, by accident type, stratum and what is summed."""
    minutes_each: float
    """The length of a scenario."""

    @property
    def situations_per_year(self) -> Array:
        return np.asarray(self.counts.sum(axis=1) * self.minutes_each / self.years)

    def arrays(self) -> dict[str, Array]:
        chains = {f"{name}{n}": own for name in ("keys", "sums") for n, own in enumerate(getattr(self, name))}
        return {
            "lengths": np.array([self.years, self.minutes_each]),
            "counts": self.counts,
            "risk": self.risk,
            **chains,
        }

    @classmethod
    def of_arrays(cls, arrays: dict[str, Array]) -> "Tally":
        keys, sums = ([arrays[f"{name}{n}"] for n in range(len(CHAINS))] for name in ("keys", "sums"))
        years, minutes_each = arrays["lengths"].tolist()
        return cls(years, keys, sums, arrays["counts"], arrays["risk"], minutes_each)


def pooled(tallies: Sequence[Tally]) -> Tally:
    """Truth (3): counts add up, and so does the time in which they were made."""
    if len(tallies) == 1:
        return tallies[0]
    years = sum(tally.years for tally in tallies)
    keys = [np.unique(np.concatenate([tally.keys[n] for tally in tallies])) for n in range(len(CHAINS))]
    sums = [np.zeros((len(own), *like.shape[1:]), np.float32) for own, like in zip(keys, tallies[0].sums, strict=True)]
    for tally, n in product(tallies, range(len(CHAINS))):
        sums[n][np.searchsorted(keys[n], tally.keys[n])] += tally.sums[n] * np.float32(tally.years / years)
    risk = np.sum([tally.risk * tally.years / years for tally in tallies], axis=0)
    return Tally(years, keys, sums, np.sum([t.counts for t in tallies], axis=0), risk, tallies[0].minutes_each)


def attribute_names(models: Sequence[Coefficients]) -> list[str]:
    return sorted({name for model in models for term in model.terms for name in term.split("*")})


def _keys(likelihood: Likelihood, used: Array) -> Array:
    """A digit for each attribute, after the group of vessels whose rates go together."""
    variant, situation = np.divmod(used, len(likelihood.situations.model))
    attributes = likelihood.varied(
        {name: x[situation] for name, x in likelihood.situations.attributes.items()}, variant
    )
    key = likelihood.groups[situation].astype(np.int64)
    for name in attribute_names(likelihood.models):
        # Wind has many levels, and would multiply the situations to little purpose.
        stride = 2 if name == "wind_speed" else 1
        key = key * (_STEPS + 1) + stride * np.rint(attributes[name] * (_STEPS / stride)).astype(np.int64)
    return key


def decoded(keys: Array, names: Sequence[str]) -> tuple[Array, dict[str, Array]]:
    """The group and the attributes of each key."""
    attributes = {}
    for name in reversed(names):
        keys, digit = np.divmod(keys, _STEPS + 1)
        attributes[name] = (digit / _STEPS).astype(np.float32)
    return keys, attributes


def _strata(likelihood: Likelihood, accident: Accident) -> Array:
    """Classes of scenarios whose risk is alike, whatever the likelihood measures."""
    rows = likelihood.rows[accident]
    if rows.time_to_shore_h is None:
        level = 2 * likelihood.scores[HUMAN_ERROR][rows.situation]
    else:
        level = 3 * np.log2(1 + 60 * rows.time_to_shore_h)
    is_laden = likelihood.traffic.transits["laden"][likelihood.scenarios.moments["transit"]][rows.moment]
    return np.asarray(2 * np.clip(level, 0, STRATA // 2 - 1).astype(np.int64) + is_laden)


@kernel
def _add(
    row: Array, stratum: Array, frequency: Array, spill: Array, in_fleet: Array, hours: Array, sums: Array, risk: Array
) -> None:
    for i in range(len(row)):
        for what, weight in enumerate((1.0, spill[i], 1.0 if in_fleet[i] else 0.0)):
            value = frequency[i] * weight
            risk[stratum[i], what] += value
            for power in range(sums.shape[2]):
                sums[row[i], what, power] += value
                value *= hours[i]


def tally_of(
    likelihood: Likelihood,
    precautions: Precautions,
    calibration: Calibration,
    spill_m3: dict[Accident, Array],
    in_fleet: Array,
    years: float,
    minutes_each: float,
) -> Tally:
    """`in_fleet` marks transits."""
    moment_in_fleet, size = in_fleet[likelihood.scenarios.moments["transit"]], likelihood.scores.shape[1]
    counts, risk = np.zeros((len(ACCIDENTS), STRATA)), np.zeros((len(ACCIDENTS), STRATA, 3))
    all_keys, all_sums = [], []
    for index, accident in enumerate(ACCIDENTS):
        constants, stratum = calibration.constants_for(accident), _strata(likelihood, accident)
        counts[index] = np.bincount(stratum, minlength=STRATA)
        terms, is_used = list(likelihood.terms(accident, precautions, calibration.rates)), np.zeros(size, bool)
        for term in terms:
            is_used[term.situation] = True
        row_of = np.zeros(size, np.int64)
        keys, row_of[is_used] = np.unique(_keys(likelihood, np.flatnonzero(is_used)), return_inverse=True)
        sums = {
            incident: np.zeros((len(keys), 3, 1 if accident == "collision" else 3)) for incident in CAUSES[accident]
        }
        spill, is_own = spill_m3[accident].sum(axis=0), moment_in_fleet[likelihood.rows[accident].moment]
        for term in terms:
            frequency = (
                term.rate * term.probability(constants.p0(term.incident), constants.t_q_h) * (minutes_each / years)
            )
            hours = np.zeros(len(frequency)) if term.time_to_shore_h is None else term.time_to_shore_h
            scenarios = (row_of[term.situation], stratum[term.rows], frequency, spill[term.rows], is_own[term.rows])
            _add(*scenarios, hours, sums[term.incident], risk[index])
        for own in sums.values():
            kept = (own[..., 0] > _NEGLIGIBLE_SHARE * own[..., 0].sum(axis=0)).any(axis=1)
            all_keys.append(keys[kept])
            all_sums.append(own[kept].astype(np.float32))
    return Tally(years, all_keys, all_sums, counts, risk, minutes_each)
