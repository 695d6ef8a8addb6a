"""The experts' weights on attributes and on their products."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from simcore.arrays import Array
from simcore.folders import ASSETS
from simcore.risk.incidents import INCIDENTS, MODELS


@dataclass(frozen=True, eq=False)
class Coefficients:
    terms: tuple[str, ...]
    """An attribute, or several joined by `*`."""
    beta: Array
    """By term and incident."""

    @property
    def worst(self) -> Array:
        """b'1, by incident."""
        total: Array = self.beta.sum(axis=0)
        return total

    def score(self, attributes: Mapping[str, Array | float]) -> Array:
        """b'X, by incident and situation."""
        situations = max(np.size(values) for values in attributes.values())
        x = np.ones((len(self.terms), situations))
        for row, term in zip(x, self.terms, strict=True):
            for attribute in term.split("*"):
                row *= attributes[attribute]
        # Not a matrix product: BLAS may round differently with the number of threads.
        score: Array = np.einsum("ti,ts->is", self.beta, x)
        return score


@cache
def published_coefficients() -> tuple[Coefficients, ...]:
    """App D Tables D-10 and D-11, in the order of `MODELS`."""
    sets = []
    for model in MODELS:
        with (ASSETS / "published" / f"{model}_beta.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        beta = np.array([[float(row[incident]) for incident in INCIDENTS] for row in rows])
        sets.append(Coefficients(tuple(row["term"] for row in rows), beta))
    return tuple(sets)
