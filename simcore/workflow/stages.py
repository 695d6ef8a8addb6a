"""Every stage of the workflow, and all that each depends on.

A stage's value is cached under a hash of what is listed here. So a new setting must be added to the first stage that
reads it, and a test fails until it is.
"""

from dataclasses import dataclass
from types import UnionType

from simcore.counting.settings import CountingSettings
from simcore.parameters import Settings
from simcore.risk.measures import ConsequenceMeasure, LikelihoodMeasure
from simcore.traffic.measures import TrafficMeasure
from simcore.waterway.weather import WeatherModel


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    after: tuple["Stage", ...] = ()
    """The stages of the same case whose values it uses."""
    after_base: tuple["Stage", ...] = ()
    """The stages of the base case whose values it uses."""
    settings: tuple[str, ...] = ()
    """The paths of the settings that it reads."""
    files: tuple[str, ...] = ()
    """The paths of the settings that name the data files that it reads."""
    measures: UnionType | None = None
    """The kinds of measure that it applies, of those in the case."""
    kept: int = 1
    """How many of its values stay in memory."""


def _all_but(section: str, model: type[Settings], *left_out: str) -> tuple[str, ...]:
    return tuple(f"{section}.{name}" for name in model.model_fields if name not in left_out)


LAND = Stage("land", settings=("chart", "counting.cell_nmi"), files=("files.land",))
DEPTHS = Stage("depths", settings=("chart.centre",), files=("files.depths",))
GEOGRAPHY = Stage("geography", (LAND, DEPTHS), files=("files.zones", "files.places", "files.basemap"))
STRUCTURES = Stage("structures", files=("files.structures",))
SEABED = Stage("seabed", settings=("chart.centre",), files=("files.seabed",))
PILOTAGE = Stage("pilotage", (LAND, DEPTHS))
SHORE = Stage("shore", (GEOGRAPHY,), settings=("shore",), files=("shore.depth_contour",))
CURRENTS = Stage(
    "currents",
    (GEOGRAPHY,),
    settings=("period", "counting.horizon_h"),
    files=("files.current_stations", "files.current_harmonics", "files.current_events"),
)
WEATHER = Stage(
    "weather",
    (GEOGRAPHY,),
    settings=("weather", "fog", "period", "seed", "counting.horizon_h"),
    files=("files.weather",),
)
WATERWAY = Stage("waterway", (SHORE, CURRENTS, WEATHER), kept=2)

STORED_TRAFFIC = Stage(
    "stored traffic",
    settings=("chart.centre", "period", "partners", "is_ferry_study"),
    files=("files.transits", "files.tracks", "ferry_terminals_file"),
    kept=2,
)
CHART_CHECK = Stage("chart check", (LAND, STORED_TRAFFIC), settings=("credits", "focus", "files.land"))
SOUNDINGS = Stage("soundings", (SHORE, STORED_TRAFFIC), kept=2)
PLANNED_TRAFFIC = Stage("planned traffic", (PILOTAGE, STORED_TRAFFIC), settings=("seed", "routes", "streams"))
TRAFFIC = Stage("traffic", (GEOGRAPHY, PLANNED_TRAFFIC), settings=("rules",), measures=TrafficMeasure, kept=2)
"""It also depends on how much of the period is counted and, if it has a closure, on the weather."""

# These three have no value of their own. A replay takes from another the parts in which they agree.
MEETINGS = Stage(
    "meetings",
    (TRAFFIC,),
    settings=("focus", "ferries.counting", *_all_but("counting", CountingSettings, "course_spread_deg")),
)
COURSES = Stage("courses", (MEETINGS, SOUNDINGS, STRUCTURES), after_base=(TRAFFIC,), settings=("counting",))
DRIFTS = Stage(
    "paths adrift",
    (MEETINGS, SOUNDINGS, STRUCTURES, CURRENTS),
    settings=("drift", *_all_but("weather", WeatherModel, "fog_factor", "fog_memory_h", "fog_in_calms")),
    files=WEATHER.files,
)
COUNTER = Stage("counter", (COURSES, DRIFTS, WATERWAY), kept=2)
REPLAY = Stage("replay", (COUNTER,), kept=2)
PASSES = Stage("passes through structures", (COUNTER,), kept=2)
CANDIDATES = Stage("candidates", (COUNTER,), settings=("geometric.check_seconds", "geometric.parallel_deg"), kept=2)

SITUATIONS = Stage("situations", (REPLAY,), settings=("scales", "coefficients", "ferries"), kept=2)
LIKELIHOOD = Stage("likelihood", (SITUATIONS,), settings=("adrift",), kept=2)
CALIBRATION = Stage(
    "calibration",
    (LIKELIHOOD,),
    settings=("incidents", "accidents", "calibration", "geometric"),
    measures=LikelihoodMeasure,
    kept=8,
)
FREQUENCIES = Stage("frequencies", (LIKELIHOOD,), after_base=(CALIBRATION,), measures=LikelihoodMeasure, kept=3)

COLLISION_DAMAGE = Stage("collision damage", (MEETINGS,), settings=("outflow",), kept=2)
OUTFLOW = Stage("outflow", (REPLAY, COLLISION_DAMAGE, SEABED), kept=2)
SPILLS = Stage("spills", (OUTFLOW,), measures=ConsequenceMeasure, kept=3)
