"""How often each structure is struck, by which ships, and how hard."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore.arrays import Floats, Indices, Mask, take_records
from simcore.counting.scenarios import MODELS_OF, Scenarios
from simcore.risk.impact import OutflowSettings, kinetic_energy_mj
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import TYPES, displacement_t
from simcore.waterway.projection import Projection
from simcore.waterway.structures import Structure, structures_at

ENERGIES_MJ = (1, 10, 100, 1000, 10_000)


@dataclass(frozen=True, eq=False)
class Strikes:
    """Those on one structure. Each array has an entry for each scenario."""

    frequency: Floats
    """Strikes a year."""
    energy_mj: Floats
    """The ship's kinetic energy, with its added mass. A glancing blow passes on only a part of it."""
    type: Indices
    is_adrift: Mask

    @property
    def per_year(self) -> float:
        return float(self.frequency.sum())

    @property
    def adrift_per_year(self) -> float:
        return float(self.frequency[self.is_adrift].sum())

    @property
    def by_vessel_type(self) -> dict[int, float]:
        """The strikes a year by index of `TYPES`, most first."""
        sums = np.bincount(self.type, self.frequency, len(TYPES))
        return {index: float(sums[index]) for index in np.argsort(-sums, kind="stable").tolist() if sums[index]}

    def over(self, energy_mj: float) -> float:
        """The strikes a year with more energy than this."""
        return float(self.frequency[self.energy_mj > energy_mj].sum())

    def energy_quantile(self, share: float) -> float | None:
        if not self.per_year:
            return None
        return float(np.quantile(self.energy_mj, share, weights=self.frequency, method="inverted_cdf"))

    def summary(self) -> dict[str, Any]:
        return {
            "strikes_per_year": self.per_year,
            "return_period_years": 1 / self.per_year if self.per_year > 1e-300 else None,
            "adrift_per_year": self.adrift_per_year,
            "by_vessel_type": {TYPES[index].key: rate for index, rate in self.by_vessel_type.items()},
            "energy_mj": {f"p{100 * share:02.0f}": self.energy_quantile(share) for share in (0.05, 0.5, 0.95)},
            "per_year_over_mj": {str(energy): self.over(energy) for energy in ENERGIES_MJ},
        }


def strikes_of(
    scenarios: Scenarios,
    traffic: Traffic,
    frequency: Floats,
    structures: Sequence[Structure],
    projection: Projection,
    settings: OutflowSettings,
) -> dict[str, Strikes]:
    """By name, the most struck first. `frequency` is that of each scenario of an allision."""
    if not structures:
        return {}
    model = scenarios.models_of("allision")
    rows = np.flatnonzero(model != MODELS_OF["allision"].index("allision"))
    ends, is_adrift = (
        scenarios.landfalls_of("allision")[rows],
        model[rows] == MODELS_OF["allision"].index("drift_grounding"),
    )
    ships = take_records(traffic.transits, scenarios.column("transit")[ends["moment"]])
    added_mass = np.where(is_adrift, settings.added_mass_struck, settings.added_mass_striking)
    energy_mj = kinetic_energy_mj(displacement_t(ships) * (1 + added_mass), scenarios.speeds_of("allision")[rows])
    names, name_of = np.unique([structure.name for structure in structures], return_inverse=True)
    struck = name_of[structures_at(structures, projection, ends["x"], ends["y"])]
    order = np.argsort(struck, kind="stable")
    found = {
        name: Strikes(frequency[rows[own]], energy_mj[own], ships["type"][own], is_adrift[own])
        for name, own in zip(
            names.tolist(), np.split(order, np.searchsorted(struck[order], range(1, len(names)))), strict=True
        )
    }
    return dict(sorted(found.items(), key=lambda item: -item[1].per_year))
