"""The kinds of candidate, their record, and the causation factors that turn them into accidents."""

from typing import Literal

from simcore.parameters import Settings, parameter
from simcore.records import record_type

Kind = Literal["head_on", "overtaking", "crossing", "powered_grounding", "allision"]
KINDS: tuple[Kind, ...] = ("head_on", "overtaking", "crossing", "powered_grounding", "allision")
HEAD_ON, OVERTAKING, CROSSING, POWERED_GROUNDING, ALLISION = range(len(KINDS))
COLLISION_KINDS = KINDS[:POWERED_GROUNDING]
KIND_LABELS: dict[Kind, str] = {
    "head_on": "Head-on collision",
    "overtaking": "Overtaking collision",
    "crossing": "Crossing collision",
    "powered_grounding": "Powered grounding",
    "allision": "Strike on a structure",
}

# Accidents of one focus vessel at one place that would happen if nobody steered clear.
CANDIDATE = record_type(
    ("per_year", "f8", "a year", "How many there are."),
    ("with_passengers", "f8", "a year", "Those of them that are collisions with a passenger ship."),
    ("x", "f4", "nmi", "East of the chart's centre."),
    ("y", "f4", "nmi", "North of the chart's centre."),
    ("transit", "i4", "index of transits", "The focus vessel's transit."),
    ("kind", "u1", "index of KINDS", "The kind of accident."),
)


def _causation(default: float, title: str, span: tuple[float, float] | None = None) -> float:
    help = "The share of its candidates in which nobody steers clear. It is IALA's value, as OMRAT lists it."
    factor: float = parameter(default, f"Causation: {title}", "published", help, span=span, ge=0, le=1)
    return factor


class GeometricSettings(Settings):
    head_on: float = _causation(0.5e-4, "head-on")
    overtaking: float = _causation(1.1e-4, "overtaking")
    crossing: float = _causation(1.3e-4, "crossing")
    powered_grounding: float = _causation(1.6e-4, "powered grounding")
    allision: float = _causation(1.9e-4, "strike on a structure")
    passenger_share: float = parameter(
        0.05,
        "Causation: passenger ships",
        "published",
        "Their factors as a share of the others' (IALA). A pair of ships takes the geometric mean of its two.",
        ge=0,
        le=1,
    )
    check_seconds: float = parameter(
        180.0,
        "Between checks of position",
        "published",
        "The mean time until a missed turn is noticed. It is OMRAT's default.",
        unit="s",
        ge=10,
        le=900,
    )
    parallel_deg: float = parameter(
        10.0,
        "Parallel courses",
        "assumed",
        "Courses this near to parallel meet head-on or overtake, and a smaller change of course is no turn.",
        unit="°",
        ge=2,
        le=45,
    )
