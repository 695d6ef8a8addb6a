"""The probability of an accident, given an incident."""

import math
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.counting.scenarios import Accident
from simcore.risk.incidents import MECHANICAL


@dataclass(frozen=True)
class Constants:
    """What calibration solves for one line of the record: the P0 of Oil (4) and (11), and t_q."""

    p0_mechanical: float
    p0_human: float
    """This also serves for the failure of a nearby vessel."""
    t_q_h: float | None = None
    """The time scale on which good conditions help a ship to recover. Collisions have none."""

    def p0(self, incident: int) -> float:
        return self.p0_mechanical if incident in MECHANICAL else self.p0_human


# Drift and powered groundings share one record and one set of constants.
RECORD_OF: dict[Accident, str] = {
    "collision": "collisions",
    "drift_grounding": "groundings",
    "powered_grounding": "groundings",
    "allision": "allisions",
}
PUBLISHED_CONSTANTS = {
    "collisions": Constants(1.90743e-5, 2.15758e-5),
    "groundings": Constants(0.405335373, 0.52831297, 0.834375),
    "allisions": Constants(0.894719, 1.039155, 0.384277),
}
# Solved on the bundled Salish study under the refined method. The groundings' mechanical P0 is the chain's k.
REFINED_CONSTANTS = {
    "collisions": Constants(1.03e-4, 9.98e-5),
    "groundings": Constants(0.0848, 0.543, 1.05),
    "allisions": Constants(0.926, 1.02, 3.18),
}


def collision_probability(p0: float, score: Floats) -> Floats:
    """Give P0 exp(b'X), cut at 1, for each scenario (Oil 4)."""
    return np.minimum(p0 * np.exp(score), 1)


def shore_probability(p0: float, shortfall: Floats, time_to_shore_h: Floats, t_q_h: float) -> Floats:
    """Give P0 exp(-ln2 t) exp(-b'(1 - X) t / t_q), cut at 1, for each scenario (Oil 11). `shortfall` is b'(1 - X)."""
    # Negative coefficients can make the exponent overflow, far beyond the cut. In this order numpy reuses its arrays.
    with np.errstate(over="ignore"):
        return np.minimum(np.exp((shortfall / -t_q_h - math.log(2)) * time_to_shore_h) * p0, 1)
