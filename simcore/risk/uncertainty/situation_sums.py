"""A case's millions of scenarios, summed into the few thousand situations that a draw needs to tell apart.

The sums are exact at the point estimates. Only the change that a draw makes is taken at rounded attributes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from simcore.arrays import Array, Floats, Indices, Mask
from simcore.compiled import kernel
from simcore.counting.scenarios import ACCIDENTS, Accident
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import Coefficients
from simcore.risk.incidents import CHAINS, HUMAN_ERROR
from simcore.risk.likelihood import Likelihood
from simcore.risk.precautions import Precautions

ACCIDENT_COUNT, OUTFLOW, FLEET = range(3)
"""Three measures of risk are summed: accidents, their oil, and the accidents of the calibration fleet."""
STRATA = 64
_STEPS = 14
_NEGLIGIBLE_SHARE = 1e-9


@dataclass(frozen=True, eq=False)
class SituationSums:
    """One case's risk, summed by causal chain and rounded situation."""

    years: float
    keys: list[Indices]
    """For each of `CHAINS`, the sorted keys of its situations. `decoded` reads a key."""
    sums: list[Floats]
    """For each of `CHAINS`, the risk a year by situation, measure of risk and power.

    The risk is weighted by that power (0, 1 or 2) of the time to shore.
    """
    counts: Floats
    """The number of scenarios counted, by accident type and stratum. A moment's rays together count as one."""
    risk: Floats
    """The risk a year, by accident type, stratum and measure of risk."""
    minutes_each: float
    """The minutes that one scenario lasts."""

    @property
    def situations_per_year(self) -> Floats:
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
    def of_arrays(cls, arrays: dict[str, Array]) -> "SituationSums":
        keys, sums = ([arrays[f"{name}{n}"] for n in range(len(CHAINS))] for name in ("keys", "sums"))
        years, minutes_each = arrays["lengths"].tolist()
        return cls(years, keys, sums, arrays["counts"], arrays["risk"], minutes_each)


def pooled(parts: Sequence[SituationSums]) -> SituationSums:
    """Pool the sums of several periods. Counts add up, and so does the time in which they were made (Truth 3)."""
    if len(parts) == 1:
        return parts[0]
    years = sum(part.years for part in parts)
    keys = [np.unique(np.concatenate([part.keys[n] for part in parts])) for n in range(len(CHAINS))]
    sums = [np.zeros((len(own), *like.shape[1:]), np.float32) for own, like in zip(keys, parts[0].sums, strict=True)]
    for part, n in product(parts, range(len(CHAINS))):
        sums[n][np.searchsorted(keys[n], part.keys[n])] += part.sums[n] * np.float32(part.years / years)
    risk = np.sum([part.risk * part.years / years for part in parts], axis=0)
    return SituationSums(years, keys, sums, np.sum([t.counts for t in parts], axis=0), risk, parts[0].minutes_each)


def attribute_names(models: Sequence[Coefficients]) -> list[str]:
    return sorted({name for model in models for term in model.terms for name in term.split("*")})


def _keys(likelihood: Likelihood, used: Indices) -> Indices:
    """Give each of the score columns `used` a key: its group of vessels, then a digit for each rounded attribute."""
    variant, situation = likelihood.score_columns.split(used)
    attributes = likelihood.varied(
        {name: x[situation] for name, x in likelihood.situations.attributes.items()}, variant
    )
    key = likelihood.groups[situation].astype(np.int64)
    for name in attribute_names(likelihood.models):
        # Wind has many levels, and would multiply the situations to little purpose.
        stride = 2 if name == "wind_speed" else 1
        key = key * (_STEPS + 1) + stride * np.rint(attributes[name] * (_STEPS / stride)).astype(np.int64)
    return key


def decoded(keys: Indices, names: Sequence[str]) -> tuple[Indices, dict[str, Floats]]:
    """Read the group of vessels and the attributes back from each key."""
    attributes = {}
    for name in reversed(names):
        keys, digit = np.divmod(keys, _STEPS + 1)
        attributes[name] = (digit / _STEPS).astype(np.float32)
    return keys, attributes


def _strata(likelihood: Likelihood, accident: Accident) -> Indices:
    """Give each scenario a stratum, whose scenarios have much the same risk whatever the likelihood measures."""
    rows = likelihood.rows[accident]
    if rows.time_to_shore_h is None:
        level = 2 * likelihood.scores[HUMAN_ERROR][rows.situation]
    else:
        level = 3 * np.log2(1 + 60 * rows.time_to_shore_h)
    is_laden = likelihood.traffic.transits["laden"][likelihood.scenarios.moments["transit"]][rows.moment]
    levels = STRATA // 2
    return np.asarray(np.ravel_multi_index((np.clip(level, 0, levels - 1).astype(np.int64), is_laden), (levels, 2)))


@kernel
def _add(
    row: Indices,
    stratum: Indices,
    frequency: Floats,
    spill: Floats,
    in_fleet: Mask,
    hours: Floats,
    sums: Floats,
    risk: Floats,
) -> None:
    for i in range(len(row)):
        for what, weight in enumerate((1.0, spill[i], 1.0 if in_fleet[i] else 0.0)):
            value = frequency[i] * weight
            risk[stratum[i], what] += value
            for power in range(sums.shape[2]):
                sums[row[i], what, power] += value
                value *= hours[i]


def sum_situations(
    likelihood: Likelihood,
    precautions: Precautions,
    calibration: Calibration,
    spill_m3: dict[Accident, Floats],
    in_fleet: Mask,
    years: float,
    minutes_each: float,
) -> SituationSums:
    """Sum one case's scenarios. `in_fleet` marks the transits of the calibration fleet."""
    moment_in_fleet, size = in_fleet[likelihood.scenarios.moments["transit"]], likelihood.scores.shape[1]
    counts, risk = np.zeros((len(ACCIDENTS), STRATA)), np.zeros((len(ACCIDENTS), STRATA, 3))
    all_keys, all_sums = [], []
    for index, accident in enumerate(ACCIDENTS):
        stratum = _strata(likelihood, accident)
        counts[index] = np.bincount(stratum, likelihood.scenarios.shares_of(accident), STRATA)
        terms, is_used = list(likelihood.terms(accident, precautions, calibration.rates)), np.zeros(size, bool)
        for term in terms:
            is_used[term.score_column] = True
        row_of = np.zeros(size, np.int64)
        keys, row_of[is_used] = np.unique(_keys(likelihood, np.flatnonzero(is_used)), return_inverse=True)
        powers = 1 if accident == "collision" else 3
        sums = {cause[1:]: np.zeros((len(keys), 3, powers)) for cause in CHAINS if cause.accident == accident}
        spill, is_own = spill_m3[accident].sum(axis=0), moment_in_fleet[likelihood.rows[accident].moment]
        for term in terms:
            constants = calibration.constants_for(term.model)
            frequency = term.accidents(constants) * (minutes_each / years)
            hours = np.zeros(len(frequency)) if term.time_to_shore_h is None else term.time_to_shore_h
            scenarios = (row_of[term.score_column], stratum[term.rows], frequency, spill[term.rows])
            is_recorded = is_own[term.rows] & (term.model == accident)
            _add(*scenarios, is_recorded, hours, sums[term.model, term.incident], risk[index])
        for own in sums.values():
            kept = (own[..., 0] > _NEGLIGIBLE_SHARE * own[..., 0].sum(axis=0)).any(axis=1)
            all_keys.append(keys[kept])
            all_sums.append(own[kept].astype(np.float32))
    return SituationSums(years, all_keys, all_sums, counts, risk, minutes_each)
