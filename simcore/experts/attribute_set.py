"""What experts are asked about: attributes, their levels, and the interactions between them."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.arrays import Array
from simcore.parameters import Settings

Situation = tuple[int, ...]
"""The index of a level, for each attribute."""


class Attribute(Settings):
    name: str = Field(pattern=r"^[^*]+$")
    label: str = ""
    group: str = ""
    levels: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(min_length=1)
    """0 is the best and 1 the worst."""

    @property
    def title(self) -> str:
        return self.label or self.name


class AttributeSet(Settings):
    name: str = Field(min_length=1)
    applies_to: str = ""
    """The accident model whose coefficients the answers can replace."""
    attributes: tuple[Attribute, ...] = Field(min_length=1, max_length=40)
    interactions: tuple[str, ...] = ()
    """Attributes joined by `*`."""
    incidents: dict[str, str] = Field(min_length=1)
    """As the experts read them, by key. The first has a pass of its own."""
    impossible: tuple[dict[str, tuple[str, ...]], ...] = ()
    """A situation cannot be if it has one of the listed levels of each attribute of an entry."""

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        levels = {attribute.name: attribute.levels for attribute in self.attributes}
        if len({frozenset(term.split("*")) for term in self.terms}) < len(self.terms):
            raise ValueError("an attribute or an interaction is given twice")
        named = [name for term in self.interactions for name in term.split("*")]
        if unknown := {*named, *(name for entry in self.impossible for name in entry)} - set(levels):
            raise ValueError(f"'{min(unknown)}' is not among the attributes")
        for name, listed in (item for entry in self.impossible for item in entry.items()):
            if unknown := set(listed) - set(levels[name]):
                raise ValueError(f"'{min(unknown)}' is not a level of {name}")
        return self

    @property
    def terms(self) -> tuple[str, ...]:
        return (*(attribute.name for attribute in self.attributes), *self.interactions)

    def described(self, situation: Situation) -> list[str]:
        return [list(attribute.levels)[level] for attribute, level in zip(self.attributes, situation, strict=True)]

    def x(self, situations: Array) -> Array:
        """The value of each term, by situation."""
        values = {
            attribute.name: np.array(list(attribute.levels.values()))[situations[:, index]]
            for index, attribute in enumerate(self.attributes)
        }
        return np.column_stack([np.prod([values[name] for name in term.split("*")], axis=0) for term in self.terms])

    def are_possible(self, situations: Array) -> Array:
        possible = np.ones(len(situations), bool)
        for entry in self.impossible:
            matches = [
                np.isin(list(attribute.levels), entry[attribute.name])[situations[:, index]]
                for index, attribute in enumerate(self.attributes)
                if attribute.name in entry
            ]
            possible &= ~np.all(matches, axis=0)
        return possible

    def without_constants(self) -> "AttributeSet":
        """Nothing can be learnt of an attribute whose levels have one value, such as location without zones."""
        varied = tuple(attribute for attribute in self.attributes if len(set(attribute.levels.values())) > 1)
        names = {attribute.name for attribute in varied}
        return self.changed(
            attributes=varied,
            interactions=tuple(term for term in self.interactions if set(term.split("*")) <= names),
            impossible=tuple(entry for entry in self.impossible if set(entry) <= names),
        )

    def on_scales_of(self, other: "AttributeSet") -> "AttributeSet":
        """With the other's values, for each attribute whose levels it has all of."""
        values = {attribute.name: attribute.levels for attribute in other.attributes}
        attributes = [
            old.changed(levels={level: values[old.name][level] for level in old.levels})
            if set(old.levels) <= set(values.get(old.name, ()))
            else old
            for old in self.attributes
        ]
        return self.changed(attributes=tuple(attributes))
