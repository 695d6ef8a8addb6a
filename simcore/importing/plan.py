"""What to import, and how."""

from dataclasses import dataclass, field, replace
from typing import Literal

from simcore.errors import InputError
from simcore.readers.ais_rows import Bounds
from simcore.readers.options import InputFile, Kind
from simcore.study.methods import Method, known_method
from simcore.study.settings import StudySettings
from simcore.traffic.cleaning import CleaningSettings
from simcore.traffic.vessels import known_type_or_group, type_mask
from simcore.waterway.period import known_timezone

AUTO = "auto"
StudyKind = Literal["oil", "ferry"]


@dataclass(frozen=True)
class ImportPlan:
    files: tuple[InputFile, ...]
    timezone: str | None = None
    """The port's, or `AUTO` to find it from where the traffic is."""
    focus: tuple[str, ...] | None = None
    bounds: Bounds | None = None
    cleaning: CleaningSettings = field(default_factory=CleaningSettings)
    shift_weather: bool = False
    """Whether weather from another year may stand for the study's."""
    shift_timetable: bool = False
    depth_m: float | None = None
    kind: StudyKind | None = None
    """By default a ferry study if all focus vessels carry passengers."""
    method: Method | None = None
    """By default the refined one, for an oil study."""
    slack_water: bool = False
    """Whether to do without NOAA's currents where they would otherwise be added."""
    is_timezone_found: bool = False
    """A zone that the user did not state serves only for the clock, and for times that a file calls local."""

    def __post_init__(self) -> None:
        if not self.of("ais") and not self.of("gtfs"):
            raise InputError("A study needs traffic: give AIS with --ais, or a ferry timetable with --gtfs.")
        try:
            for zone in {self.timezone, *(file.timezone for file in self.files)} - {None, AUTO}:
                known_timezone(str(zone))
            for name in self.focus or ():
                known_type_or_group(name)
        except ValueError as error:
            raise InputError(f"{error}.") from None
        if self.kind not in (None, "oil", "ferry"):
            raise InputError(f"'{self.kind}' is no kind of study. Choose oil or ferry.")
        if self.bounds:
            west, south, east, north = self.bounds
            if not (-90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180 and west != east):
                raise InputError(f"The bounds {self.bounds} are not west, south, east and north, in degrees.")
        if self.depth_m is not None and not (self.depth_m > 0 and (self.of("depth") or self.of("shoreline"))):
            raise InputError("--depth takes metres over 0, and needs --depth-contour or an S-57 --shoreline.")

    @property
    def focus_in_use(self) -> tuple[str, ...]:
        if self.focus is not None:
            return self.focus
        return (
            ("passenger",)
            if self.kind == "ferry" or not self.of("ais")
            else StudySettings.model_fields["focus"].default
        )

    @property
    def is_ferry_study(self) -> bool:
        focus = type_mask(tuple(map(known_type_or_group, self.focus_in_use)))
        return self.kind == "ferry" if self.kind else bool(focus.any() and type_mask(("passenger",))[focus].all())

    @property
    def method_in_use(self) -> Method:
        return known_method(self.method or ("published" if self.is_ferry_study else "refined"))

    def of(self, kind: Kind) -> list[InputFile]:
        usual = "UTC" if self.is_timezone_found else None
        return [replace(f, local_timezone=self.timezone, usual_timezone=usual) for f in self.files if f.kind == kind]


def names_of(files: list[InputFile]) -> str:
    return ", ".join(str(file.path) for file in files[:3]) + " and more" * (len(files) > 3)
