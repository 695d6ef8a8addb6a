"""Where each level of an attribute lies between 0 (best) and 1 (worst): App D 2.1."""

from typing import Annotated

from pydantic import Field

from simcore.parameters import Settings, parameter

Share = Annotated[float, Field(ge=0, le=1)]

SCENARIO_LEVELS = ("crossing astern", "meeting", "overtaking", "crossing the bow")
CROSSING_ASTERN, MEETING, OVERTAKING, CROSSING_BOW = range(4)
CURRENT_LEVELS = ("on the bow", "following", "abeam")
TUG_CARGO_LEVELS = ("no barge", "empty barge", "containers", "bulk cargo", "crane", "oil", "logs")
HOOKUP_LEVELS = ("no barge", "ATB or ITB", "pushing ahead", "towing astern")
WORST_WIND_KN = 40


class Scales(Settings):
    scenario: tuple[Share, ...] = parameter(
        (0.0, 0.134, 0.289, 1.0),
        "Scale of encounters",
        "derived",
        f"In order: {', '.join(SCENARIO_LEVELS)}.",
        min_length=4,
        max_length=4,
    )
    vessel_type: tuple[Share, ...] = parameter(
        (0.0, 0.15, 0.2, 0.3, 0.32, 0.34, 0.36, 0.38, 0.4, 0.55, 0.65, 0.8, 1.0),
        "Scale of vessels met",
        "assumed",
        "The 13 classes, from a tug alone to a pleasure craft.",
        span=(tuple(round((i / 12) ** 3, 3) for i in range(13)), tuple(round((i / 12) ** 0.5, 3) for i in range(13))),
        min_length=13,
        max_length=13,
    )
    tug_cargo: tuple[Share, ...] = parameter(
        (0.0, 0.1, 0.35, 0.4, 0.6, 0.75, 1.0),
        "Scale of tugs' cargo",
        "assumed",
        f"In order: {', '.join(TUG_CARGO_LEVELS)}.",
        span=((0.0, 0.0, 0.15, 0.2, 0.35, 0.5, 1.0), (0.0, 0.3, 0.55, 0.6, 0.8, 0.95, 1.0)),
        min_length=7,
        max_length=7,
    )
    hookup: tuple[Share, ...] = parameter(
        (0.0, 0.25, 0.5, 1.0),
        "Scale of hook-ups",
        "assumed",
        f"In order: {', '.join(HOOKUP_LEVELS)}.",
        span=((0.0, 0.1, 0.25, 1.0), (0.0, 0.5, 0.75, 1.0)),
        min_length=4,
        max_length=4,
    )
    current_direction: tuple[Share, ...] = parameter(
        (0.0, 0.5, 1.0),
        "Scale of current direction",
        "assumed",
        f"In order: {', '.join(CURRENT_LEVELS)}.",
        span=((0.0, 0.2, 1.0), (0.0, 0.8, 1.0)),
        min_length=3,
        max_length=3,
    )
    location_outside_zones: float = parameter(
        0.06, "Location outside any zone", "assumed", "0 is open water, 1 Guemes Channel.", span=(0, 1), ge=0, le=1
    )
    zone_locations: dict[str, Share] = Field(default_factory=dict)
    """A zone listed here takes this value, in place of the one in the zones' file."""
    escorts_for_tows: bool = parameter(
        False,
        "Escorts for ATBs and tows",
        "published",
        "The experts judged escorts for tankers alone. With this, tugs and barges borrow the tankers' escort terms.",
        refined=True,
    )
    close_nmi: float = parameter(
        1.0, "Close quarters", "published", "A vessel nearer than this is close.", unit="nmi", ge=0, le=10
    )
    strong_current_kn: float = parameter(
        1.0, "Strong current", "assumed", "Weaker is almost slack.", unit="kn", span=(0.5, 2.0), ge=0, le=10
    )
    abeam_deg: float = parameter(
        45.0, "Abeam from", "assumed", "Wind or current off the ship's axis.", unit="°", span=(30, 60), ge=0, le=90
    )
    parallel_deg: float = parameter(
        22.5,
        "Parallel courses",
        "assumed",
        "Within this of the same course is overtaking, of the opposite one meeting.",
        unit="°",
        span=(10, 45),
        ge=0,
        le=90,
    )
