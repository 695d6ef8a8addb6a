"""The wording and order of questions: the same in the workbook, on paper and in the window."""

import itertools
import random
from collections.abc import Iterator, Sequence

from simcore.experts.questionnaire import Questionnaire

SCALE_INSTRUCTIONS = (
    "All else being equal, which of each pair is worse: in which is an accident more likely after a failure on "
    "board? You may also find them equal, or say that you don't know. Do not give your name."
)


def instructions(questionnaire: Questionnaire) -> list[str]:
    text = [
        "Each question shows two situations that differ in one thing; a dash means the same as in situation 1. "
        "Suppose that the incident named has just happened. In which situation is a collision more likely, and how "
        "many times more?",
        "Mark that number on the side of the worse situation, or 1 if they are equal. For over 9 times, write a number "
        "under More. If you don't know, say so. Do not give your name.",
    ]
    second = "The second pass asks the same questions for the other incidents, beside your first answer."
    return [*text, second] if len(passes(questionnaire)) > 1 else text


def passes(questionnaire: Questionnaire) -> dict[str, list[str]]:
    first, *others = questionnaire.subject.incidents
    return {"First pass": [first], **({"Second pass": others} if others else {})}


def situation_rows(questionnaire: Questionnaire, index: int) -> Iterator[tuple[str, str, str, str]]:
    """Situation 1, the attribute and situation 2, as in App D Fig. D-12; and `head`, `cell` or `differs`."""
    subject, group = questionnaire.subject, None
    one, two = map(subject.described, questionnaire.questions[index])
    for attribute, left, right in zip(subject.attributes, one, two, strict=True):
        if attribute.group != group:
            sides = ("Situation 1", "Situation 2") if group is None else ("", "")
            group = attribute.group
            yield sides[0], group, sides[1], "head"
        yield (left, attribute.title, "–", "cell") if left == right else (left, attribute.title, right, "differs")


def pairs_of(items: Sequence[str]) -> list[tuple[str, str]]:
    """All pairs, shuffled so that neither order nor side hints at the present scale."""
    chance = random.Random(1)
    pairs = [(a, b) if chance.random() < 0.5 else (b, a) for a, b in itertools.combinations(items, 2)]
    chance.shuffle(pairs)
    return pairs
