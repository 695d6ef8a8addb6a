"""Which vessels the consequence measures give a double hull or protected fuel tanks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from simcore.arrays import Indices, Mask, Records
from simcore.risk.measures import DoubleHull, ProtectedFuel
from simcore.risk.ships import Ship
from simcore.traffic.measures import Measure
from simcore.traffic.transits import HULLS, Traffic

PARTICULARS = ("type", "length_m", "beam_m", "dwt", "laden", "persistent")
"""The fields of a transit that decide, with its hull, how much oil it can lose."""


@dataclass(frozen=True, eq=False)
class Hulls:
    """How each transit's oil is protected."""

    double: Mask
    protected_fuel: Mask

    VARIANTS = 4

    @cached_property
    def variant(self) -> Indices:
        """Both facts as one number below `VARIANTS`, by which tables of outflow are indexed."""
        return np.asarray(self.double + 2 * self.protected_fuel)

    @classmethod
    def uniform(cls, transits: int, double: bool, protected_fuel: bool) -> Self:
        """Give each of so many transits the same hull."""
        return cls(np.full(transits, double), np.full(transits, protected_fuel))

    def ship(self, transits: Records, transit: int) -> Ship:
        """Describe the ship of one transit, with its hull."""
        particulars = (transits[name][transit].item() for name in PARTICULARS)
        return Ship._make((*particulars, bool(self.double[transit]), bool(self.protected_fuel[transit])))


def hulls_of(traffic: Traffic, is_focus: Mask, measures: tuple[Measure, ...]) -> Hulls:
    """Apply the consequence measures among `measures` to each transit. Without any, every hull is single."""
    double, protected = np.zeros(len(traffic), bool), np.zeros(len(traffic), bool)
    for measure in measures:
        if isinstance(measure, DoubleHull):
            chosen, listed = measure.vessels.members(traffic), traffic.transits["hull"]
            if measure.as_listed:
                chosen = np.where(listed == HULLS.index("unknown"), chosen, listed == HULLS.index("double"))
            double |= chosen & is_focus
        elif isinstance(measure, ProtectedFuel):
            protected |= measure.vessels.members(traffic)
    return Hulls(double, protected)
