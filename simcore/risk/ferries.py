"""What a ferry study adds to a study: its classes of ferry, its routes, and the share of human error (Truth 3)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from simcore.arrays import Floats, Indices, Mask
from simcore.counting.settings import FerryCounting
from simcore.parameters import Settings, parameter
from simcore.risk.incidents import IncidentRecord
from simcore.risk.scales import Share
from simcore.traffic.transits import Fleet, Traffic
from simcore.traffic.vessels import TYPE_INDEX

NO_ROUTE = "No fixed route"
OTHER_CLASS = "Other ferry"
# The route-and-class attribute, as the ferry questionnaire's four levels have it.
_FAST, _CONFINED = 0.6, 0.4


class FerryClass(Settings):
    name: str = Field(min_length=1)
    vessels: Fleet = Fleet()
    failures: IncidentRecord | None = None
    """Without a record of its own, a class takes the tankers' rates."""


class RelativeRate(Settings):
    relative: float = Field(gt=0)
    log_sd: float = Field(0.0, ge=0, le=10)
    """The standard deviation of its logarithm."""


class FerrySettings(Settings):
    counting: FerryCounting = FerryCounting()
    human_accidents: float = parameter(
        35.0,
        "Accidents from human error",
        "published",
        "With the next, it gives the share of human error, and how well that is known.",
        span=(22.0, 59.0),
        ge=0.5,
        le=100_000,
    )
    mechanical_accidents: float = parameter(
        16.0, "Accidents from failures", "published", "Of any kind, in the same record.", ge=0.5, le=100_000
    )
    p0_human: float = parameter(
        1.334e-4, "Borrowed P0, human", "derived", "Washington's; used without a collision record.", ge=1e-12, le=1
    )
    p0_mechanical: float = parameter(
        1.266e-4, "Borrowed P0, mechanical", "derived", "Washington's; used without a collision record.", ge=1e-12, le=1
    )
    classes: tuple[FerryClass, ...] = (
        FerryClass(name="Fast ferry", vessels=Fleet(types=("fast_ferry",))),
        FerryClass(name="Ferry"),
    )
    """A ferry belongs to the first class that it fits."""
    confined_routes: tuple[str, ...] = ()
    route_and_class: dict[str, Share] = Field(default_factory=dict)
    """A service listed here takes this value, in place of the one assumed from its speed and its water."""
    human_error: dict[str, RelativeRate] = Field(default_factory=dict)
    """The relative rate of human error of each service. One that is not listed has 1."""

    @model_validator(mode="after")
    def _classes_differ(self) -> Self:
        if len(set(self.class_names)) <= len(self.classes):
            raise ValueError(f"each class needs a name of its own, other than '{OTHER_CLASS}'")
        return self

    @property
    def class_names(self) -> list[str]:
        return [*(each.name for each in self.classes), OTHER_CLASS]


@dataclass(frozen=True, eq=False)
class Services:
    """The combinations of route and class that the focus vessels sail, with one entry for each in most fields."""

    of_transit: Indices
    """The service of each transit. The transits of other vessels have 0 too."""
    names: list[str]
    routes: list[str]
    classes: Indices
    attribute: Floats
    human_error: Floats
    judged: Indices
    """Each service's place in the settings' `human_error`, counted from 1, or 0 if it is not there."""


def services_of(traffic: Traffic, is_focus: Mask, settings: FerrySettings) -> Services:
    transits, count = traffic.transits, len(settings.class_names)
    ferry_class = np.full(len(traffic), count - 1)
    for index, each in reversed(list(enumerate(settings.classes))):
        ferry_class[each.vessels.members(traffic)] = index
    chosen = np.flatnonzero(is_focus & ~transits["anchored"])
    # A class may hold both fast ferries and others. They share its name, but not its assumed value.
    facts = (transits["route"], ferry_class, transits["type"] == TYPE_INDEX["fast_ferry"])
    shape = (len(traffic.labels), count, 2)
    keys, service = np.unique(np.ravel_multi_index([fact[chosen] for fact in facts], shape), return_inverse=True)
    route_labels, classes, is_fast = np.unravel_index(keys, shape)
    of_transit = np.zeros(len(traffic), np.int64)
    of_transit[chosen] = service
    routes = [traffic.labels[label] or NO_ROUTE for label in route_labels]
    names = [f"{route}, {settings.class_names[own]}" for route, own in zip(routes, classes, strict=True)]
    assumed = _FAST * is_fast + _CONFINED * np.isin(routes, settings.confined_routes)
    return Services(
        of_transit,
        names,
        routes,
        classes,
        np.array([settings.route_and_class.get(name, value) for name, value in zip(names, assumed, strict=True)]),
        np.array([rate.relative if (rate := settings.human_error.get(name)) else 1.0 for name in names]),
        np.array(
            [[*settings.human_error].index(name) + 1 if name in settings.human_error else 0 for name in names], int
        ),
    )
