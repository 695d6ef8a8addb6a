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


class Rules(NamedTuple):
    """The settings as the kernels take them."""

    circle_h: float
    crossing_h: float
    crossing_nmi: float
    horizon_h: float
    docking_nmi: float
    drift_step_h: float


def rules_of(counting: CountingSettings, drift: DriftSettings) -> Rules:
    return Rules(
        circle_h=counting.circle_minutes / 60,
        crossing_h=counting.crossing_minutes / 60,
        crossing_nmi=float(counting.crossing_nmi),
        horizon_h=float(counting.horizon_h),
        docking_nmi=float(counting.docking_nmi),
        drift_step_h=drift.step_minutes / 60,
    )
