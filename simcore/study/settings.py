"""What `study.toml` holds. The parameters are declared beside the models that use them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath, PureWindowsPath
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, AwareDatetime, Field, model_validator

from simcore.counting.scenarios import Scenarios
from simcore.counting.settings import CountingSettings, DriftSettings
from simcore.errors import InputError
from simcore.geometric.candidates import GeometricSettings
from simcore.markov.settings import Occurrences
from simcore.parameters import Parameter, Settings, all_parameters
from simcore.risk.adrift import AdriftSettings
from simcore.risk.coefficients import OwnCoefficients, coefficients_with
from simcore.risk.ferries import FerrySettings
from simcore.risk.ferry_likelihood import FerryLikelihood
from simcore.risk.impact import OutflowSettings
from simcore.risk.incidents import IncidentSettings
from simcore.risk.levels import AccidentRecord, CalibrationSettings
from simcore.risk.likelihood import Likelihood
from simcore.risk.measures import ConsequenceMeasure, Escorts, LikelihoodMeasure, ObservedEscorts, Separation, Tethering
from simcore.risk.rescue import RescueTug
from simcore.risk.scales import Scales
from simcore.risk.uncertainty.settings import UncertaintySettings
from simcore.study.costs import Costs
from simcore.study.methods import Method, preset
from simcore.study.scenes import Scene
from simcore.traffic.measures import (
    AddTraffic,
    Expansion,
    FerryService,
    Headway,
    NewStructures,
    RuleSettings,
    TrafficMeasure,
)
from simcore.traffic.partners import PartnerSettings
from simcore.traffic.routes import Route
from simcore.traffic.streams import Stream
from simcore.traffic.transits import Fleet, Traffic
from simcore.traffic.vessels import TypeOrGroup, type_mask
from simcore.waterway.observed_weather import FogSettings
from simcore.waterway.period import Period, known_timezone
from simcore.waterway.projection import Latitude, Longitude, LonLat
from simcore.waterway.shore import ShoreSettings
from simcore.waterway.waterway import Geography
from simcore.waterway.weather import WeatherModel

FORMAT = 2
BASE, BASE_TITLE = "base", "Today's port"
MOST_DAYS = 7305

AnyMeasure = TrafficMeasure | LikelihoodMeasure | ConsequenceMeasure
_OIL_ONLY = RescueTug | Escorts | ObservedEscorts | Tethering | ConsequenceMeasure | NewStructures
_FERRY_ONLY = FerryService | Separation
Bounds = tuple[Longitude, Latitude, Longitude, Latitude]


def inside_study(name: str) -> str:
    if any(path.anchor or ".." in path.parts for path in (PurePosixPath(name), PureWindowsPath(name))):
        raise ValueError(f"'{name}' lies outside the study; copy the file into its folder and give its name")
    return name


FileName = Annotated[str, AfterValidator(inside_study)]


class Files(Settings):
    """Empty where the study has none."""

    land: FileName = ""
    depths: FileName = ""
    seabed: FileName = ""
    structures: FileName = ""
    basemap: FileName = ""
    accidents: FileName = ""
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
    title: str = ""
    """What people read. The name is for scripts, and serves if there is no title."""


class StudySettings(Settings):
    format: Literal[2]
    name: str
    method: Method = "published"
    """The preset that the settings start from. Change it with `with_method`."""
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
    adrift: AdriftSettings = AdriftSettings()
    rules: RuleSettings = RuleSettings()
    partners: PartnerSettings = PartnerSettings()
    weather: WeatherModel = WeatherModel()
    fog: FogSettings = FogSettings()
    scales: Scales = Scales()
    coefficients: tuple[OwnCoefficients, ...] = ()
    incidents: IncidentSettings = IncidentSettings()
    accidents: AccidentRecord | None = None
    record_origin: str = ""
    """Where the two records come from, if they were not counted as they stand; shown with every result."""
    calibration: CalibrationSettings = CalibrationSettings()
    geometric: GeometricSettings = GeometricSettings()
    occurrences: Occurrences | None = None
    outflow: OutflowSettings = OutflowSettings()
    uncertainty: UncertaintySettings = UncertaintySettings()
    ferries: FerrySettings | None = None
    """With this section, even an empty one, it is a ferry study."""
    measures: tuple[Annotated[AnyMeasure, Field(discriminator="kind")], ...] = ()
    cases: tuple[Case, ...] = (Case(name=BASE),)
    costs: Costs = Costs()
    routes: dict[str, Route] = Field(default_factory=dict)
    streams: tuple[Stream, ...] = ()
    scenes: tuple[Scene, ...] = ()

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        inside_study(self.shore.depth_contour)
        for kind in ("measures", "cases", "streams", "coefficients", "scenes"):
            names = [item.name for item in getattr(self, kind)]
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise ValueError(f"two {kind} are named '{twice}'; rename one")
        if all(case.name != BASE for case in self.cases):
            raise ValueError(f"one case must be named '{BASE}'")
        for case in self.cases:
            if unknown := set(case.measures) - {measure.name for measure in self.measures}:
                raise ValueError(f"case '{case.name}' names the measure '{min(unknown)}', which is not defined")
        if unknown := set(self.costs.per_year) - {measure.name for measure in self.measures}:
            raise ValueError(f"costs.per_year names the measure '{min(unknown)}', which is not defined")
        sailed = [(stream.name, way) for stream in self.streams for way in stream.ways]
        sailed += [(m.name, m.after + m.back) for m in self.measures if isinstance(m, AddTraffic)]
        services = [service for m in self.measures if isinstance(m, Expansion) for service in m.services]
        sailed += [(service.name, way) for service in services for way in service.ways]
        for measure in self.measures:
            if not self.takes(type(measure)):
                kind = "a ferry study, which counts no oil or groundings" if self.ferries else "an oil study"
                raise ValueError(f"the measure '{measure.name}' ({measure.kind}) does not apply to {kind}; remove it")
        for owner, way in sailed:
            if unknown := {name.removeprefix("-") for name in way} - set(self.routes):
                raise ValueError(f"'{owner}' names the route '{min(unknown)}', which is not defined")
        return self

    @property
    def is_ferry_study(self) -> bool:
        return self.ferries is not None

    @property
    def ferry_terminals_file(self) -> str:
        """The file of places, in a ferry study, whose routes are named after them."""
        return self.files.places if self.ferries else ""

    def with_method(self, method: Method) -> Self:
        """These settings under another method. Under their own they stay as they are, with the user's changes."""
        if method == self.method:
            return self
        settings = self.changed(method=method)
        for (section, name), value in preset(StudySettings, method).items():
            settings = settings.changed_at(f"{section}.{name}", value)
        return settings

    def takes(self, kind: type[AnyMeasure]) -> bool:
        """Whether the study's model has a place for this kind of measure."""
        return not issubclass(kind, _OIL_ONLY if self.ferries else _FERRY_ONLY)

    @property
    def calibration_fleet(self) -> Fleet:
        """Without a record, every focus vessel."""
        return self.accidents.fleet if self.accidents else Fleet()

    @property
    def incidents_in_use(self) -> IncidentSettings:
        """A ferry study has its own record of causes."""
        if self.ferries is None:
            return self.incidents
        human, mechanical = self.ferries.human_accidents, self.ferries.mechanical_accidents
        shares = {"human_to_mechanical": human / mechanical, "accidents_with_cause": human + mechanical}
        return self.incidents.model_copy(update=shares)

    @property
    def calibration_in_use(self) -> CalibrationSettings:
        """A ferry study borrows the ferries' constants, and takes no level from geometry."""
        return CalibrationSettings() if self.ferries else self.calibration

    def likelihood(self, scenarios: Scenarios, traffic: Traffic, geography: Geography) -> Likelihood:
        """Without the chain of chances, which `with_adrift` adds."""
        is_focus = type_mask(self.focus)[traffic.transits["type"]]
        inputs = (scenarios, traffic, is_focus, geography, self.scales, coefficients_with(self.coefficients))
        return FerryLikelihood(*inputs, self.ferries) if self.ferries else Likelihood(*inputs)

    @property
    def data_files(self) -> list[str]:
        return [name for name in (*dict(self.files).values(), self.shore.depth_contour) if name]

    def names_used(self) -> Iterator[tuple[str, str, str]]:
        """Each zone, terminal and ferry route that is named: who names it, which of them it is, and its name."""
        yield from (("scales.zone_locations", "zone", name) for name in self.scales.zone_locations)
        if self.accidents and self.accidents.fleet.terminal:
            yield "the calibration fleet", "terminal", self.accidents.fleet.terminal
        if self.accidents and self.accidents.fleet.route:
            yield "the calibration fleet", "ferry route", self.accidents.fleet.route
        if self.ferries:
            yield from (("ferries.confined_routes", "ferry route", name) for name in self.ferries.confined_routes)
        for measure in self.measures:
            owner = f"measure '{measure.name}'"
            zones = (*(measure.area.zones if hasattr(measure, "area") else ()), *getattr(measure, "two_in_zones", ()))
            yield from ((owner, "zone", name) for name in zones)
            if hasattr(measure, "vessels") and measure.vessels.terminal:
                yield owner, "terminal", measure.vessels.terminal
            if hasattr(measure, "vessels") and measure.vessels.route:
                yield owner, "ferry route", measure.vessels.route
            if isinstance(measure, Headway):
                yield owner, "ferry route", measure.ferry_route

    def users_of(self, name: str, kind: str) -> list[str]:
        return [owner for owner, *named in self.names_used() if named == [kind, name]]

    def case(self, name: str) -> Case | None:
        return next((case for case in self.cases if case.name == name), None)

    @property
    def base(self) -> Case:
        return next(case for case in self.cases if case.name == BASE)

    def title_of(self, case: Case) -> str:
        """What people call a case. One that is not saved is called by how it differs from the base."""
        if case.title or case.name == BASE:
            is_shared = any(other.title == case.title != "" and other.name != case.name for other in self.cases)
            return f"{case.title} ({case.name})" if is_shared else case.title or BASE_TITLE
        if self.case(case.name):
            return case.name
        added = [name for name in case.measures if name not in self.base.measures]
        removed = [name for name in self.base.measures if name not in case.measures]
        parts = [f"{word} {', '.join(names)}" for word, names in (("with", added), ("without", removed)) if names]
        return ("W" + "; ".join(parts)[1:]) if parts else case.name

    def measures_of(self, case: Case) -> tuple[AnyMeasure, ...]:
        """In the study's order, so that the order in which they were ticked makes no difference."""
        return tuple(measure for measure in self.measures if measure.name in case.measures)


def require_oil(settings: StudySettings, wanted: str) -> None:
    if settings.is_ferry_study:
        raise InputError(f"'{settings.name}' is a ferry study, which counts collisions alone, and so has no {wanted}.")


_IDLE_FOR_FERRIES = {
    *(
        "shore",
        "drift",
        "adrift",
        "calibration",
        "scales.escorts_for_tows",
        "outflow",
        "incidents.human_to_mechanical",
        "incidents.accidents_with_cause",
    ),
    *(f"counting.{name}" for name in CountingSettings.model_fields if name not in ("snapshot_minutes", "cell_nmi")),
    *(f"scales.{name}" for name in ("tug_cargo", "hookup", "current_direction", "location_outside_zones")),
    "scales.strong_current_kn",
}


def parameters_in_use(settings: StudySettings) -> list[Parameter]:
    """The parameters that this study has a use for, each with the default of the study's method."""
    idle = {"weather" if settings.files.weather else "fog", *(() if settings.files.transits else ("partners",))}
    idle |= {"occurrences", "uncertainty"}
    if not settings.files.seabed:
        idle |= {f"outflow.{name}" for name in ("sediment_ratio", "rock_share", "seabed_reach_nmi")}
    if not settings.files.depths:
        idle |= {"shore.water_level_m", "adrift.anchor_draughts", "adrift.anchor_depth_m"}
    if not settings.files.transits:
        idle |= {"shore.channel_ships"}
    if settings.ferries:
        idle |= _IDLE_FOR_FERRIES | ({"ferries.p0_human", "ferries.p0_mechanical"} if settings.accidents else set())
    in_use = [p for p in all_parameters(settings) if not idle & {p.path, p.path.partition(".")[0]}]
    if settings.method == "refined":
        return [p if p.refined is None else replace(p, default=p.refined) for p in in_use]
    return in_use
