"""The rules of counting (Oil 3.3, App D 4.1)."""

from typing import NamedTuple

from simcore.parameters import Settings, parameter


class CountingSettings(Settings):
    snapshot_minutes: float = parameter(
        1.0, "Snapshot interval", "published", "Time between two counts.", unit="min", ge=0.1, le=10
    )
    cell_nmi: float = parameter(0.5, "Cell size", "published", "The side of a grid cell.", unit="nmi", ge=0.05, le=5)
    circle_minutes: float = parameter(
        5.0, "Counting circle", "published", "Its radius, as the focus vessel's run.", unit="min", ge=0, le=60
    )
    crossing_minutes: float = parameter(
        20.0, "Time to a crossing", "published", "A later crossing is no encounter.", unit="min", ge=0, le=60
    )
    crossing_nmi: float = parameter(
        1.5, "Gap at a crossing", "published", "Ahead or astern of the focus vessel.", unit="nmi", ge=0, le=10
    )
    horizon_h: float = parameter(
        5.0, "Horizon", "published", "How far ahead paths are followed.", unit="h", ge=0.1, le=12
    )
    course_spread_deg: float = parameter(
        0.0,
        "Spread of the course",
        "published",
        "The standard deviation of a ship's course after an incident, about its present course. 0 holds the course.",
        unit="°",
        span=(5, 15),
        refined=10.0,
        needs="course_spread_deg",
        ge=0,
        le=45,
    )
    docking_nmi: float = parameter(
        1.0, "Docking distance", "published", "Within it of a dock, only allisions.", unit="nmi", ge=0, le=5
    )


class DriftSettings(Settings):
    leeway_laden: float = parameter(
        0.03, "Leeway, laden", "assumed", "As a share of the wind.", span=(0.02, 0.04), ge=0, le=0.2
    )
    leeway_ballast: float = parameter(
        0.05, "Leeway, in ballast", "assumed", "As a share of the wind.", span=(0.035, 0.065), ge=0, le=0.2
    )
    half_life_minutes: float = parameter(
        17.0,
        "Half-life of headway",
        "assumed",
        "For a ship of 150,000 t; it goes as the cube root of the displacement.",
        unit="min",
        span=(8, 30),
        ge=0.1,
        le=120,
    )
    step_minutes: float = parameter(
        1.0, "Drift step", "assumed", "The first step; later ones grow to 12 times it.", unit="min", ge=0.02, le=5
    )


class FerryCounting(Settings):
    near_nmi: float = parameter(
        0.5, "Always interacting", "assumed", "A vessel within this counts.", unit="nmi", span=(0.25, 1), ge=0, le=5
    )
    far_nmi: float = parameter(
        5.0, "Farthest interaction", "assumed", "None beyond it counts.", unit="nmi", ge=0, le=20
    )
    passing_nmi: float = parameter(
        1.0,
        "Closest approach",
        "assumed",
        "A vessel due to pass nearer counts.",
        unit="nmi",
        span=(0.5, 1.5),
        ge=0,
        le=5,
    )
    passing_minutes: float = parameter(
        15.0, "Time to it", "assumed", "A later passing does not count.", unit="min", span=(10, 20), ge=0, le=60
    )
    berth_nmi: float = parameter(
        0.15,
        "At the berth",
        "assumed",
        "Two vessels that are both this near their docks do not interact.",
        unit="nmi",
        span=(0, 0.3),
        ge=0,
        le=2,
    )

    @property
    def rules(self) -> "FerryRules":
        distances = (self.near_nmi, self.far_nmi, self.passing_nmi, self.berth_nmi)
        return FerryRules(self.passing_minutes / 60, *map(float, distances))


class FerryRules(NamedTuple):
    passing_h: float
    near_nmi: float
    far_nmi: float
    passing_nmi: float
    berth_nmi: float


class Rules(NamedTuple):
    """The settings as the kernels take them."""

    circle_h: float
    crossing_h: float
    crossing_nmi: float
    horizon_h: float
    docking_nmi: float
    drift_step_h: float
    counts_shore: bool
    """Whether paths are followed at all. A ferry study counts collisions alone."""
    follows_course: bool = True
    """Whether the path under power is among them."""


def rules_of(counting: CountingSettings, drift: DriftSettings, counts_shore: bool = True) -> Rules:
    return Rules(
        circle_h=counting.circle_minutes / 60,
        crossing_h=counting.crossing_minutes / 60,
        crossing_nmi=float(counting.crossing_nmi),
        horizon_h=float(counting.horizon_h),
        docking_nmi=float(counting.docking_nmi),
        drift_step_h=drift.step_minutes / 60,
        counts_shore=counts_shore,
    )
