"""What measures and delay cost. They are the user's: Searoom has none of its own."""

from typing import Annotated

from pydantic import Field

from simcore.parameters import Settings

MOST_COST = 1e15
Cost = Annotated[float, Field(ge=0, le=MOST_COST)]


class Costs(Settings):
    currency: str = ""
    delay_per_hour: Cost | None = None
    """Of one vessel's delay."""
    per_year: dict[str, Cost] = Field(default_factory=dict)
    """By measure. A measure that is not here has an unknown cost, not none."""

    def with_cost(self, name: str, cost: float | None) -> "Costs":
        """None takes the measure's cost away."""
        per_year = {**self.per_year, name: cost}
        return self.changed(per_year={key: value for key, value in per_year.items() if value is not None})

    def renamed(self, name: str, new_name: str | None) -> "Costs":
        """None for a measure that is removed."""
        without = self.with_cost(name, None)
        return without.with_cost(new_name, self.per_year.get(name)) if new_name else without
