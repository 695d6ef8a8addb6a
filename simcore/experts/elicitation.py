"""What a study keeps of its experts' work. Experts are known by number alone."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.errors import InputError
from simcore.experts.normal_gamma import Prior, Summary
from simcore.experts.panel import Panel, expert_name
from simcore.experts.questionnaire import Questionnaire
from simcore.experts.scaling import Comparison
from simcore.parameters import Settings

LARGEST_RATIO = 10_000
Answers = dict[str, tuple[Annotated[float, Field(gt=0)] | None, ...]]
"""One expert's, by incident and question: the chance in situation 1 over that in situation 2, or None."""


class Survey(Settings):
    """A questionnaire and the answers to it."""

    questionnaire: Questionnaire
    answers: tuple[Answers, ...] = ()
    is_generated: bool = False

    @model_validator(mode="after")
    def _answers_fit(self) -> Self:
        for incident, ratios in (item for own in self.answers for item in own.items()):
            if incident not in self.questionnaire.subject.incidents or len(ratios) != len(self.questionnaire.questions):
                raise ValueError("the answers do not fit the questionnaire")
        return self

    @property
    def panels(self) -> dict[str, Panel]:
        """By incident, for those that have answers."""
        subject, contrasts, panels = self.questionnaire.subject, self.questionnaire.contrasts, {}
        for incident in subject.incidents:
            log_ratios = {
                expert_name(index): np.log(np.array(own[incident], float))
                for index, own in enumerate(self.answers)
                if incident in own
            }
            panels[incident] = Panel.of_answers(subject.terms, contrasts, log_ratios)
        return {incident: panel for incident, panel in panels.items() if panel.summaries}

    def joined(self, other: "Survey") -> "Survey":
        if twice := [index for index, own in enumerate(self.answers) if own and own in other.answers]:
            raise InputError(f"These answers are already here, as those of {expert_name(twice[0])}.")
        return self.changed(answers=self.answers + other.answers, is_generated=self.is_generated or other.is_generated)


class Summaries(Settings):
    """A panel known by its A, b and c alone."""

    terms: tuple[str, ...]
    incident: str
    design: tuple[tuple[float, ...], ...]
    responses: tuple[tuple[float, ...], ...]
    sums_of_squares: tuple[float, ...]
    questions: tuple[int, ...]

    @property
    def panels(self) -> dict[str, Panel]:
        experts = zip(self.responses, self.sums_of_squares, self.questions, strict=True)
        summaries = {
            expert_name(index): Summary(np.array(self.design), np.array(response), squares, questions)
            for index, (response, squares, questions) in enumerate(experts)
        }
        return {self.incident: Panel(self.terms, summaries)}


class Elicitation(Settings):
    sources: dict[str, Survey | Summaries] = Field(default_factory=dict)
    left_out: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By source."""
    prior: Prior = Prior()
    comparisons: dict[str, tuple[Comparison, ...]] = Field(default_factory=dict)
    """By scale."""

    def with_source(self, wanted_name: str, source: Survey | Summaries) -> tuple["Elicitation", str]:
        """Answers join their questionnaire if it is here. Nothing is replaced. Also gives the name taken."""
        for name, old in self.sources.items():
            if isinstance(old, Survey) and isinstance(source, Survey):
                is_same = old.questionnaire.code == source.questionnaire.code
                if is_same and old.is_generated == source.is_generated:
                    return self.changed(sources={**self.sources, name: old.joined(source)}), name
        names = (wanted_name, *(f"{wanted_name} ({n})" for n in range(2, len(self.sources) + 3)))
        name = next(name for name in names if name not in self.sources)
        return self.changed(sources={**self.sources, name: source}), name

    def with_comparisons(self, scale: str, new: list[Comparison]) -> "Elicitation":
        """The new experts are numbered on from the old."""
        old = self.comparisons.get(scale, ())
        if len(_sheets(new)) > 1 and _sheets(new) <= _sheets(old):
            raise InputError("These answers are already here.")
        first = len({each.expert for each in old})
        names = {name: expert_name(first + n) for n, name in enumerate(dict.fromkeys(each.expert for each in new))}
        numbered = tuple(each.changed(expert=names[each.expert]) for each in new)
        return self.changed(comparisons={**self.comparisons, scale: old + numbered})


def _sheets(comparisons: list[Comparison] | tuple[Comparison, ...]) -> set[frozenset[tuple[str, str, str]]]:
    """Each expert's answers. One sheet may match another by honest agreement; a whole panel does not."""
    return {
        frozenset((each.left, each.right, each.worse) for each in comparisons if each.expert == name)
        for name in {each.expert for each in comparisons}
    }
