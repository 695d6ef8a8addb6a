"""A panel's judgments of one incident, and all that follows from them."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import accumulate, combinations

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.experts.correlated import Correlated, correlated_update
from simcore.experts.normal_gamma import Belief, Prior, Summary
from simcore.experts.questionnaire import estimable

LEVEL = 0.9
_TOO_MANY_FOR_CHANCE, _SAME_SHEET_SHARE = 15, 0.9


def expert_name(index: int) -> str:
    return f"Expert {index + 1}"


@dataclass(frozen=True, eq=False)
class Panel:
    terms: tuple[str, ...]
    summaries: dict[str, Summary]
    """By expert."""
    contrasts: Array | None = None
    log_ratios: dict[str, Array] | None = None
    """The answers themselves, where they are known."""

    @classmethod
    def of_answers(cls, terms: tuple[str, ...], contrasts: Array, log_ratios: dict[str, Array]) -> "Panel":
        given = {name: answers for name, answers in log_ratios.items() if not np.isnan(answers).all()}
        return cls(terms, {name: Summary.of(contrasts, answers) for name, answers in given.items()}, contrasts, given)

    def without(self, left_out: Collection[str]) -> "Panel":
        return replace(self, summaries={name: each for name, each in self.summaries.items() if name not in left_out})

    def running(self, prior: Prior) -> list[Belief]:
        """The prior, and the belief after each expert in turn."""
        return list(accumulate(self.summaries.values(), Belief.after, initial=prior.belief(len(self.terms))))

    def posterior(self, prior: Prior) -> Belief:
        return self.running(prior)[-1]

    def alone(self, prior: Prior) -> list[Belief]:
        return [prior.belief(len(self.terms)).after(summary) for summary in self.summaries.values()]

    @property
    def _design(self) -> Array:
        return sum((summary.design for summary in self.summaries.values()), np.zeros((len(self.terms),) * 2))

    def _answers(self) -> Array | None:
        if not self.log_ratios or not self.summaries:
            return None
        return np.column_stack([self.log_ratios[name] for name in self.summaries])

    def classical(self) -> Array:
        """Least squares on the geometric mean of each question's answers; NaN where that has no solution."""
        design, answers = self._design, self._answers()
        response = sum((summary.response for summary in self.summaries.values()), np.zeros(len(self.terms)))
        if answers is not None and self.contrasts is not None:
            is_answered = ~np.isnan(answers).all(axis=1)
            pooled = Summary.of(self.contrasts[is_answered], np.nanmean(answers[is_answered], axis=1))
            design, response = pooled.design, pooled.response
        return np.where(estimable(design), np.linalg.lstsq(design, response)[0], np.nan)

    def correlated(self) -> Correlated:
        answers = self._answers()
        if answers is None or self.contrasts is None:
            raise InputError("The correlated model needs the answers themselves: summaries lack their products.")
        is_full = ~np.isnan(answers).any(axis=1)
        contrasts = self.contrasts[is_full]
        needed = len(self.terms) + len(self.summaries)
        if len(self.summaries) < 2 or len(contrasts) < needed or not estimable(contrasts.T @ contrasts).all():
            raise InputError(
                f"The correlated model needs two experts or more, and at least {needed} questions that all of them "
                f"answered and that determine every term; they share {len(contrasts)}. Leave out those with blanks."
            )
        return correlated_update(contrasts, answers[is_full])

    def warnings(self) -> list[str]:
        notes = []
        if self.summaries and len(blind := np.array(self.terms)[~estimable(self._design)]):
            notes.append(f"The answers cannot determine {', '.join(blind)}: these rest on the prior.")
        is_main = np.array(["*" not in term for term in self.terms])
        for name, summary in self.summaries.items():
            signs = np.sign(summary.response[is_main].round(9))
            if signs.sum() < 0:
                notes.append(
                    f"{name} finds the better level worse for {(signs < 0).sum()} of {is_main.sum()} attributes. "
                    "Were situations 1 and 2 taken the wrong way round?"
                )
        return notes + self._oddities()

    def _oddities(self) -> list[str]:
        sheets = {name: self.log_ratios[name] for name in self.summaries} if self.log_ratios else {}
        notes = [
            f"{name} finds the same side worse every time. Is the side missing from the file?"
            for name, own in sheets.items()
            if abs(np.nansum(np.sign(own))) == (np.abs(own) > 0).sum() >= _TOO_MANY_FOR_CHANCE
        ]
        for (one, a), (other, b) in combinations(sheets.items(), 2):
            same = np.isclose(a, b)[(np.abs(a) > 0) | (np.abs(b) > 0)]
            if len(same) >= _TOO_MANY_FOR_CHANCE and same.mean() >= _SAME_SHEET_SHARE:
                notes.append(f"{one} and {other} give nearly the same answers. Was one sheet loaded twice?")
        return notes

    def unjudged(self) -> list[str]:
        """The attributes that no answer compares."""
        return [
            term for term, size in zip(self.terms, np.diag(self._design), strict=True) if "*" not in term and not size
        ]
