"""Choosing pairs of situations from which every term can be estimated."""

import hashlib
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.experts.attribute_set import AttributeSet, Situation
from simcore.parameters import Settings

MOST_QUESTIONS = 300
_CANDIDATES, _PASSES, _RIDGE = 600, 3, 1e-4


class Questionnaire(Settings):
    """An answer is always the chance in situation 1 divided by that in situation 2."""

    subject: AttributeSet
    questions: tuple[tuple[Situation, Situation], ...] = Field(min_length=1, max_length=MOST_QUESTIONS)

    @model_validator(mode="after")
    def _levels_exist(self) -> Self:
        sizes = [len(attribute.levels) for attribute in self.subject.attributes]
        for situation in (situation for pair in self.questions for situation in pair):
            if not all(0 <= level < size for level, size in zip(situation, sizes, strict=True)):
                raise ValueError("a question names a level that its attribute lacks")
        return self

    @property
    def contrasts(self) -> Array:
        """X1 - X2, by question and term."""
        pairs = np.array(self.questions)
        contrasts: Array = self.subject.x(pairs[:, 0]) - self.subject.x(pairs[:, 1])
        return contrasts

    @property
    def code(self) -> str:
        """The same wherever the same questions are asked, so that paper and answers can be matched."""
        words = [self.subject.described(situation) for pair in self.questions for situation in pair]
        return hashlib.sha256(repr((words, self.subject.incidents)).encode()).hexdigest()[:6].upper()

    @property
    def warning(self) -> str:
        contrasts = self.contrasts
        terms = np.array(self.subject.terms)[~estimable(contrasts.T @ contrasts)]
        if not len(terms):
            return ""
        return (
            f"These questions cannot estimate {', '.join(terms)}. Ask more, and check that the attributes have "
            "levels of different value that can occur together."
        )


def estimable(design: Array) -> Array:
    """Which terms the design matrix A determines without help from a prior."""
    sizes, directions = np.linalg.eigh(design)
    blind = directions[:, sizes <= 1e-9 * max(sizes.max(), 1e-9)]
    is_estimable: Array = (blind**2).sum(axis=1) < 1e-8
    return is_estimable


def design(subject: AttributeSet, count: int | None = None, seed: int = 1) -> Questionnaire:
    """Spread evenly over the attributes, and then exchanged one by one to raise det A (a D-optimal design)."""
    count = min(2 * len(subject.terms), MOST_QUESTIONS) if count is None else count
    if not 1 <= count <= MOST_QUESTIONS:
        raise InputError(f"A questionnaire has from 1 to {MOST_QUESTIONS} questions, not {count}.")
    random = np.random.default_rng(seed)
    pools = [pool for index in range(len(subject.attributes)) if len(pool := _pairs(subject, index, random))]
    if not pools:
        raise InputError(f"'{subject.name}' has no two possible situations that differ in one attribute.")
    pairs, pool_of = np.concatenate(pools), np.repeat(np.arange(len(pools)), [len(pool) for pool in pools])
    contrasts = subject.x(pairs[:, 0]) - subject.x(pairs[:, 1])
    # One question for each attribute, then those that add most, and then evenly again.
    chosen: list[int] = []
    for slot in range(min(count, len(pairs))):
        asked = np.bincount(pool_of[chosen], minlength=len(pools))
        gain = _gain(contrasts, chosen)
        has_more = np.bincount(pool_of, gain >= 0) > 0
        is_due = (asked == asked[has_more].min())[pool_of]
        is_blind = slot >= len(pools) and gain[is_due].max() < 0.01 / _RIDGE < gain.max()
        chosen.append(int(np.argmax(gain if is_blind else np.where(is_due, gain, -1))))
    for slot in list(range(len(chosen))) * _PASSES:
        gain = _gain(contrasts, chosen[:slot] + chosen[slot + 1 :])
        chosen[slot] = int(np.argmax(np.where(pool_of == pool_of[chosen[slot]], gain, -1)))
    # Like questions stand together (App D 3); which side has the worse level is left to chance.
    ordered = [pairs[index][:: random.choice([1, -1])].tolist() for index in sorted(chosen)]
    return Questionnaire(subject=subject, questions=tuple((tuple(one), tuple(two)) for one, two in ordered))


def _gain(contrasts: Array, chosen: list[int]) -> Array:
    """By how much each pair would multiply det A, less 1; -1 for those already asked."""
    asked = contrasts[chosen]
    spread = np.linalg.inv(asked.T @ asked + _RIDGE * np.eye(contrasts.shape[1]))
    # Rounded, so that ties fall the same way on every machine.
    gain: Array = ((contrasts @ spread) * contrasts).sum(axis=1).astype(np.float32)
    gain[chosen] = -1
    return gain


def _pairs(subject: AttributeSet, varied: int, random: np.random.Generator) -> Array:
    sizes = [len(attribute.levels) for attribute in subject.attributes]
    one = random.integers(sizes, size=(_CANDIDATES, len(sizes)))
    two = one.copy()
    two[:, varied] = random.integers(sizes[varied], size=_CANDIDATES)
    values = np.array(list(subject.attributes[varied].levels.values()))
    is_good = (values[one[:, varied]] < values[two[:, varied]]) & subject.are_possible(one) & subject.are_possible(two)
    pairs: Array = random.permutation(np.unique(np.stack([one, two], axis=1)[is_good], axis=0))
    return pairs
