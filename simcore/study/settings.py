"""What `study.toml` holds. The parameters are declared beside the models that use them."""

from collections.abc import Iterator
from pathlib import PurePosixPath, PureWindowsPath
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, AwareDatetime, Field, model_validator

from simcore.counting.settings import CountingSettings, DriftSettings
from simcore.parameters import Parameter, Settings, all_parameters
from simcore.risk.calibration import AccidentRecord
from simcore.risk.coefficients import OwnCoefficients
from simcore.risk.impact import OutflowSettings
from simcore.risk.incidents import IncidentSettings
from simcore.risk.measures import ConsequenceMeasure, LikelihoodMeasure
from simcore.risk.scales import Scales
from simcore.traffic.measures import AddTraffic, TrafficMeasure
from simcore.traffic.partners import PartnerSettings
from simcore.traffic.routes import Route
from simcore.traffic.streams import Stream
from simcore.traffic.vessels import TypeOrGroup
from simcore.waterway.observed_weather import FogSettings
from simcore.waterway.period import Period, known_timezone
from simcore.waterway.projection import Latitude, Longitude, LonLat
from simcore.waterway.shore import ShoreSettings
from simcore.waterway.weather import WeatherModel

FORMAT = 1
BASE = "base"
MOST_DAYS = 7305

AnyMeasure = TrafficMeasure | LikelihoodMeasure | ConsequenceMeasure
Bounds = tuple[Longitude, Latitude, Longitude, Latitude]


def inside_study(name: str) -> str:
    if any(path.anchor or ".." in path.parts for path in (PurePosixPath(name), PureWindowsPath(name))):
        raise ValueError(f"'{name}' lies outside the study; copy the file into its folder and give its name")
    return name


FileName = Annotated[str, AfterValidator(inside_study)]


class Files(Settings):
    """Empty where the study has none."""

    land: FileName = ""
    zones: FileName = ""
    places: FileName = ""
    current_stations: FileName = ""
    current_harmonics: FileName = ""
    current_events: FileName = ""
    weather: FileName = ""
    transits: FileName = ""
    tracks: FileName = ""
    raw_fixes: FileName = ""
    experts: FileName = ""

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        if bool(self.transits) != bool(self.tracks) or (
            (self.current_harmonics or self.current_events) and not self.current_stations
        ):
            raise ValueError(
                "transits goes with tracks, and current_harmonics and current_events need current_stations"
            )
        return self


class Chart(Settings):
    centre: LonLat
    bounds: Bounds
    """West, south, east and north of the shoreline."""
    view: Bounds | None = None
    """What the window shows at first."""

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if any(box and (box[1] >= box[3] or box[0] == box[2]) for box in (self.bounds, self.view)):
            raise ValueError("give bounds as west, south, east, north")
        return self


class Dates(Settings):
    start: AwareDatetime
    days: float = Field(gt=0, le=MOST_DAYS)
    timezone: Annotated[str, AfterValidator(known_timezone)] = "UTC"
    gaps: tuple[tuple[AwareDatetime, AwareDatetime], ...] = ()
    """Stretches without data."""

    @model_validator(mode="after")
    def _gaps_in_order(self) -> Self:
        times = [self.start, *(time for gap in self.gaps for time in gap)]
        if times != sorted(set(times)):
            raise ValueError("gaps must come after the start, in order, and not overlap")
        return self

    def period(self) -> Period:
        period = Period(self.start, max(round(self.days * 1440), 1), self.timezone)
        gaps = tuple((period.minute_of(begin), period.minute_of(end)) for begin, end in self.gaps)
        return Period(self.start, period.minutes, self.timezone, gaps)


class Case(Settings):
    name: str = Field(min_length=1)
    measures: tuple[str, ...] = ()
    description: str = ""


class StudySettings(Settings):
    format: Literal[1]
    name: str
    description: str = ""
    credits: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """What the import assumed; shown with every result."""
    seed: int = Field(1, ge=0)
    focus: tuple[TypeOrGroup, ...] = ("tanker", "atb", "itb")
    watch_from: AwareDatetime | None = None
    """Where the animation opens."""
    period: Dates
    chart: Chart
    files: Files = Files()
    shore: ShoreSettings = ShoreSettings()
    counting: CountingSettings = CountingSettings()
    drift: DriftSettings = DriftSettings()
    partners: PartnerSettings = PartnerSettings()
    weather: WeatherModel = WeatherModel()
    fog: FogSettings = FogSettings()
    scales: Scales = Scales()
    coefficients: tuple[OwnCoefficients, ...] = ()
    incidents: IncidentSettings = IncidentSettings()
    accidents: AccidentRecord | None = None
    outflow: OutflowSettings = OutflowSettings()
    measures: tuple[Annotated[AnyMeasure, Field(discriminator="kind")], ...] = ()
    cases: tuple[Case, ...] = (Case(name=BASE),)
    routes: dict[str, Route] = Field(default_factory=dict)
    streams: tuple[Stream, ...] = ()

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        inside_study(self.shore.depth_contour)
        for kind in ("measures", "cases", "streams", "coefficients"):
            names = [item.name for item in getattr(self, kind)]
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise ValueError(f"two {kind} are named '{twice}'; rename one")
        if all(case.name != BASE for case in self.cases):
            raise ValueError(f"one case must be named '{BASE}'")
        for case in self.cases:
            if unknown := set(case.measures) - {measure.name for measure in self.measures}:
                raise ValueError(f"case '{case.name}' names the measure '{min(unknown)}', which is not defined")
        sailed = [(stream.name, way) for stream in self.streams for way in stream.ways]
        sailed += [(m.name, m.after + m.back) for m in self.measures if isinstance(m, AddTraffic)]
        for owner, way in sailed:
            if unknown := {name.removeprefix("-") for name in way} - set(self.routes):
                raise ValueError(f"'{owner}' names the route '{min(unknown)}', which is not defined")
        return self

    @property
    def data_files(self) -> list[str]:
        return [name for name in (*dict(self.files).values(), self.shore.depth_contour) if name]

    def names_used(self) -> Iterator[tuple[str, str, str]]:
        """Each zone and terminal that is named: who names it, which of the two it is, and its name."""
        yield from (("scales.zone_locations", "zone", name) for name in self.scales.zone_locations)
        if self.accidents and self.accidents.fleet.terminal:
            yield "the calibration fleet", "terminal", self.accidents.fleet.terminal
        for measure in self.measures:
            owner = f"measure '{measure.name}'"
            zones = (*(measure.area.zones if hasattr(measure, "area") else ()), *getattr(measure, "two_in_zones", ()))
            yield from ((owner, "zone", name) for name in zones)
            if hasattr(measure, "vessels") and measure.vessels.terminal:
                yield owner, "terminal", measure.vessels.terminal

    def users_of(self, name: str, kind: str) -> list[str]:
        return [owner for owner, *named in self.names_used() if named == [kind, name]]

    def case(self, name: str) -> Case | None:
        return next((case for case in self.cases if case.name == name), None)

    @property
    def base(self) -> Case:
        return next(case for case in self.cases if case.name == BASE)

    def measures_of(self, case: Case) -> tuple[AnyMeasure, ...]:
        """In the study's order, so that the order in which they were ticked makes no difference."""
        return tuple(measure for measure in self.measures if measure.name in case.measures)


def parameters_in_use(settings: StudySettings) -> list[Parameter]:
    """Without those of the weather model where weather is observed, and the like."""
    idle = {"weather" if settings.files.weather else "fog", *(() if settings.files.transits else ("partners",))}
    return [parameter for parameter in all_parameters(settings) if parameter.path.partition(".")[0] not in idle]
