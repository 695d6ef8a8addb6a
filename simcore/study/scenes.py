"""Saved scenes, for a presentation or a picture. They change no result."""

from typing import Self

from pydantic import AwareDatetime, Field, field_validator, model_validator

from simcore.counting.running import COUNTS
from simcore.parameters import Settings
from simcore.waterway.projection import Latitude, Longitude, Projection

LAYER_NAMES = ("vessels", "wakes", "circles", "drift", "straight", "currents", "weather", "places", "measures", "zones")
Box = tuple[float, float, float, float]


class Scene(Settings):
    name: str = Field(min_length=1)
    caption: str = ""
    at: AwareDatetime | None = None
    """None is where the animation opens."""
    view: tuple[Longitude, Latitude, Longitude, Latitude] | None = None
    """The south-west corner, then the north-east. None is the whole waterway."""
    case: str = "base"
    beside: str = ""
    """A second case, which plays in step with the first."""
    layers: tuple[str, ...] = LAYER_NAMES[:-2]
    cells: str = "exposure"
    """What colours the cells, if anything."""
    minutes_per_second: float = Field(5.0, ge=0, le=4320)
    """With 0 the scene opens paused."""

    @field_validator("layers")
    @classmethod
    def _known_layers(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if unknown := set(names) - set(LAYER_NAMES):
            raise ValueError(f"'{min(unknown)}' is no layer; choose from {', '.join(LAYER_NAMES)}")
        return names

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.cells and self.cells not in COUNTS:
            raise ValueError(f"'{self.cells}' cannot colour the cells; choose from {', '.join(COUNTS)}")
        if self.view and (self.view[1] >= self.view[3] or not 0 < (self.view[2] - self.view[0]) % 360 < 180):
            raise ValueError("give the view as west, south, east, north")
        return self

    @property
    def case_names(self) -> list[str]:
        return [self.case, *filter(None, [self.beside])]

    def box(self, projection: Projection) -> Box | None:
        if self.view is None:
            return None
        x, y = projection.points(self.view).T
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def view_of(box: Box, projection: Projection) -> Box:
    """The inverse of `Scene.box`."""
    return *projection.rounded_lonlat(*box[:2]), *projection.rounded_lonlat(*box[2:])
