"""The experts' weights on attributes and on their products."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Self

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from simcore.arrays import Floats
from simcore.folders import ASSETS
from simcore.parameters import Settings
from simcore.risk.incidents import INCIDENTS, MODELS

GENERATED_ORIGIN = "generated answers, not experts'"
JUDGED_MODELS = (*MODELS, "ferry")
_MOST_WEIGHT = 60
_ROUTE_AND_CLASS = 0.5
FERRY_TERM_LIKE = {
    **{f"{name}_{order}": (name, 1 / order) for order in (1, 2) for name in ("vessel_type", "scenario", "proximity")},
    **{name: (name, 1.0) for name in ("visibility", "wind_direction", "wind_speed")},
}
"""The tanker term from which a ferry term borrows, and the share of it that it takes."""
_FERRY_INTERACTIONS = tuple(map("*".join, combinations(("ferry", "vessel_type_1", "scenario_1", "visibility"), 2)))


@dataclass(frozen=True, eq=False)
class Coefficients:
    terms: tuple[str, ...]
    """Each term is an attribute, or a product of several joined by `*`."""
    beta: Floats
    """The weights, with a row for each term and a column for each incident."""

    @property
    def worst(self) -> Floats:
        """The score b'1 of each incident, when every attribute is at its worst."""
        total: Floats = self.beta.sum(axis=0)
        return total

    def score(self, attributes: Mapping[str, Floats | float]) -> Floats:
        """Give the score b'X, with a row for each incident and a column for each situation."""
        situations = max(np.size(values) for values in attributes.values())
        x = np.ones((len(self.terms), situations))
        for row, term in zip(x, self.terms, strict=True):
            for attribute in term.split("*"):
                row *= attributes[attribute]
        # Not a matrix product: BLAS may round differently with the number of threads.
        score: Floats = np.einsum("ti,ts->is", self.beta, x)
        return score


@cache
def published_coefficients() -> tuple[Coefficients, ...]:
    """Read the coefficients of App D Tables D-10 and D-11, in the order of `MODELS`."""
    sets = []
    for model in MODELS:
        with (ASSETS / "published" / f"{model}_beta.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        beta = np.array([[float(row[incident]) for incident in INCIDENTS] for row in rows])
        sets.append(Coefficients(tuple(row["term"] for row in rows), beta))
    return tuple(sets)


@cache
def default_coefficients() -> tuple[Coefficients, ...]:
    """Give the coefficients of each of `JUDGED_MODELS`.

    The ferries' were published only as figures, so they borrow the tankers'.
    """
    tanker = published_coefficients()[0]
    rows = {
        "ferry": np.full(len(INCIDENTS), _ROUTE_AND_CLASS),
        **{term: share * tanker.beta[tanker.terms.index(like)] for term, (like, share) in FERRY_TERM_LIKE.items()},
        **dict.fromkeys(_FERRY_INTERACTIONS, np.zeros(len(INCIDENTS))),
    }
    return (*published_coefficients(), Coefficients(tuple(rows), np.array(list(rows.values()))))


class OwnCoefficients(Settings):
    """A study's own coefficients, in place of one published column. A term that is not given is 0."""

    model: str
    incident: str
    origin: str = "the user"
    warnings: tuple[str, ...] = Field(default=(), validation_alias=AliasChoices("warnings", "doubts"))
    """These notes go with every result. Format 1 calls them `doubts`."""
    beta: dict[str, float]
    spread: tuple[tuple[float, ...], ...] = ()
    """The Cholesky factor of the posterior's scale matrix, a row for each term. Without it a spread is borrowed."""
    freedom: float = Field(30.0, gt=0)
    """The degrees of freedom of the posterior, which is a Student t."""

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        if self.model not in JUDGED_MODELS or self.incident not in INCIDENTS:
            raise ValueError(f"model is one of {', '.join(JUDGED_MODELS)}, and incident one of {', '.join(INCIDENTS)}")
        attributes = {name for term in self.beta for name in term.split("*")}
        if unknown := attributes - set(default_coefficients()[JUDGED_MODELS.index(self.model)].terms):
            raise ValueError(f"the {self.model} model has no attribute '{min(unknown)}'")
        if self.spread and list(map(len, self.spread)) != list(range(1, len(self.beta) + 1)):
            raise ValueError("spread needs a row for each term of beta, the first with one number, the next with two")
        if sum(map(abs, self.beta.values())) > _MOST_WEIGHT:
            raise ValueError(f"the coefficients' sizes add up to over {_MOST_WEIGHT}, which no judgment gives")
        return self

    @property
    def name(self) -> str:
        return f"{self.model} {self.incident}"


def coefficients_with(own: tuple[OwnCoefficients, ...]) -> tuple[Coefficients, ...]:
    sets = []
    for model, published in zip(JUDGED_MODELS, default_coefficients(), strict=True):
        columns = [dict(zip(published.terms, column, strict=True)) for column in published.beta.T]
        for each in own:
            if each.model == model:
                columns[INCIDENTS.index(each.incident)] = each.beta
        terms = tuple(dict.fromkeys([*published.terms, *(term for column in columns for term in column)]))
        sets.append(Coefficients(terms, np.array([[column.get(term, 0.0) for column in columns] for term in terms])))
    return tuple(sets)
