"""Interventions that change how likely an accident is or what it spills, and so need no replay."""

from typing import Literal

from simcore.parameters import parameter
from simcore.risk.incidents import HUMAN_ERROR, MECHANICAL
from simcore.risk.rescue import RescueTug
from simcore.traffic.measures import Measure
from simcore.traffic.transits import Fleet
from simcore.waterway.zones import Area

_LADEN_TANKERS = Fleet(types=("tanker",), min_dwt=40_000, laden_only=True)


class Escorts(Measure):
    """Escort tugs. The experts judged them for tankers; under the refined method ATBs and barges borrow that."""

    kind: Literal["escorts"] = "escorts"
    area: Area = Area()
    vessels: Fleet = _LADEN_TANKERS
    number: int = parameter(1, "Escorts", "user", "Where rules overlap, the greater number holds.", ge=0, le=2)
    two_in_zones: tuple[str, ...] = ()
    """Zones of the area in which there are two, whatever `number` is."""


class ObservedEscorts(Measure):
    """Each tug that keeps company with a tanker in the AIS is its escort, while it is near."""

    kind: Literal["observed_escorts"] = "observed_escorts"


class Tethering(Measure):
    """The escort is made fast. It does nothing for a vessel that has no escort."""

    kind: Literal["tethering"] = "tethering"
    area: Area = Area()
    vessels: Fleet = _LADEN_TANKERS


class FewerHumanErrors(Measure):
    """Training, manning or a safety code, for part of the focus fleet."""

    kind: Literal["human_error"] = "human_error"
    area: Area = Area()
    vessels: Fleet = Fleet()
    reduction_percent: float = parameter(30.0, "Reduction", "user", "Of the rate of errors.", unit="%", ge=0, le=100)

    @property
    def cuts_percent(self) -> dict[int, float]:
        return {HUMAN_ERROR: self.reduction_percent}


class FewerFailures(Measure):
    """Maintenance or redundancy of propulsion, steering and aids, for part of the focus fleet."""

    kind: Literal["mechanical_failure"] = "mechanical_failure"
    area: Area = Area()
    vessels: Fleet = Fleet()
    reduction_percent: float = parameter(50.0, "Reduction", "user", "Of the rate of failures.", unit="%", ge=0, le=100)

    @property
    def cuts_percent(self) -> dict[int, float]:
        return dict.fromkeys(MECHANICAL, self.reduction_percent)


class SafetyCode(Measure):
    """A safety management code, which cuts human errors and, a little, mechanical failures."""

    kind: Literal["safety_code"] = "safety_code"
    area: Area = Area()
    vessels: Fleet = Fleet()
    human_percent: float = parameter(
        30.0, "Fewer human errors", "published", "As estimated for Washington's ferries.", unit="%", ge=0, le=100
    )
    mechanical_percent: float = parameter(3.7, "Fewer failures", "published", "Likewise.", unit="%", ge=0, le=100)

    @property
    def cuts_percent(self) -> dict[int, float]:
        return {HUMAN_ERROR: self.human_percent, **dict.fromkeys(MECHANICAL, self.mechanical_percent)}


class Separation(Measure):
    """Routes set further apart, so that some interactions within a mile become ones at 1 to 5 miles."""

    kind: Literal["separation"] = "separation"
    area: Area = Area()
    vessels: Fleet = Fleet(types=("fast_ferry",))
    share_percent: float = parameter(
        50.0, "Interactions moved", "published", "Of those within a mile.", unit="%", ge=0, le=100
    )


class DoubleHull(Measure):
    """Double sides and bottom round the cargo and fuel of focus vessels."""

    kind: Literal["double_hull"] = "double_hull"
    vessels: Fleet = Fleet(types=("tank_vessel",))
    as_listed: bool = parameter(
        False, "Listed hulls stay as listed", "user", "A vessel whose particulars give its hull keeps that one."
    )


class ProtectedFuel(Measure):
    """Fuel tanks set back from the shell, on focus vessels or any others."""

    kind: Literal["protected_fuel"] = "protected_fuel"
    vessels: Fleet = Fleet(types=("cargo",))


RateCut = FewerHumanErrors | FewerFailures | SafetyCode
LikelihoodMeasure = Escorts | ObservedEscorts | Tethering | RateCut | Separation | RescueTug
ConsequenceMeasure = DoubleHull | ProtectedFuel
