"""Making a study from a script or a command."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pydantic import ValidationError

from simcore.errors import InputError
from simcore.importing.building import Import, build_study, summary_of
from simcore.importing.plan import ImportPlan, StudyKind
from simcore.progress import SILENT, Progress
from simcore.readers.options import InputFile, Kind, LengthUnit, WindUnit
from simcore.readers.times import DateOrder
from simcore.saving import require_unused
from simcore.study.study import open_study, save_study
from simcore.study.toml_text import explain
from simcore.traffic.cleaning import CleaningSettings
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

File = str | os.PathLike[str]
Files = File | Sequence[File] | None


def position_in(text: str) -> tuple[float, ...]:
    """`LAT,LON` or `LAT,LON,FLOOD,EBB`."""
    try:
        numbers = tuple(float(part) for part in text.split(",")) if text.strip() else ()
    except ValueError:
        numbers = (0,)
    if len(numbers) not in (0, 2, 4) or not all(
        abs(n) <= most for n, most in zip(numbers, (90, 180, 360, 360), strict=False)
    ):
        raise InputError(
            f"'{text}' is no station's place. Write LAT,LON, or for currents LAT,LON,FLOOD,EBB, in degrees."
        )
    return numbers


def _types(focus: Sequence[str] | None) -> tuple[str, ...] | None:
    names = focus.split(",") if isinstance(focus, str) else focus
    return None if names is None else tuple(name for name in names if name.strip())


def _columns_for(kind: Kind, columns: Mapping[str, str]) -> dict[str, str]:
    """A plain key is an AIS column; `weather.wind` is one of the weather's."""
    own = {}
    for key, header in columns.items():
        owner, _, name = key.rpartition(".")
        if (owner or "ais") not in ("ais", "weather", "particulars", "docks"):
            raise InputError(f"--column {key}: only the columns of ais, weather, particulars and docks can be mapped.")
        if (owner or "ais") == kind:
            own[name] = header
    return own


def new_study(
    folder: File,
    ais: Files = None,
    *,
    timezone: str | None = None,
    focus: Sequence[str] | None = None,
    dates: DateOrder | None = None,
    bounds: tuple[float, float, float, float] | None = None,
    shoreline: Files = None,
    gtfs: Files = None,
    weather: Files = None,
    currents: Files = None,
    particulars: Files = None,
    zones: Files = None,
    docks: Files = None,
    depth_contour: Files = None,
    depth: float | None = None,
    columns: Mapping[str, str] | None = None,
    ais_timezone: str | None = None,
    length_unit: LengthUnit | None = None,
    wind_unit: WindUnit | None = None,
    shift_weather: bool = False,
    shift_gtfs: bool = False,
    cleaning: Mapping[str, float | str] | None = None,
    kind: StudyKind | None = None,
    progress: Progress = SILENT,
) -> Import:
    """Make a study in a new folder. The arguments are the flags of `searoom new`."""
    given: dict[Kind, Files] = {
        "ais": ais,
        "particulars": particulars,
        "gtfs": gtfs,
        "weather": weather,
        "currents": currents,
        "shoreline": shoreline,
        "depth": depth_contour,
        "zones": zones,
        "docks": docks,
    }
    files = []
    for role, names in given.items():
        for name in [names] if isinstance(names, str | os.PathLike) else names or ():
            placed = None if Path(name).exists() else re.fullmatch(r"(.+)@([-\d., ]+)", str(name))
            path, position = (Path(placed[1]), position_in(placed[2])) if placed else (Path(name), ())
            own_zone = ais_timezone if role == "ais" else None
            files.append(
                InputFile(
                    path,
                    role,
                    _columns_for(role, columns or {}),
                    None,
                    own_zone,
                    dates,
                    length_unit,
                    wind_unit,
                    position,
                )
            )
    try:
        thresholds = CleaningSettings.model_validate(cleaning or {})
    except ValidationError as error:
        raise InputError(
            f"--cleaning {explain(error)} Its names are {', '.join(CleaningSettings.model_fields)}."
        ) from None
    plan = ImportPlan(
        tuple(files),
        timezone,
        _types(focus),
        bounds,
        thresholds,
        shift_weather=shift_weather,
        shift_timetable=shift_gtfs,
        depth_m=depth,
        kind=kind,
    )
    return build_study(Path(folder), plan, progress)


def copied_study(folder: File, original: File, focus: Sequence[str] | None = None) -> Import:
    require_unused(Path(folder))
    study = open_study(original)
    if focus is not None:
        try:
            study = study.with_settings(study.settings.changed(focus=_types(focus)))
        except ValidationError as error:
            raise InputError(explain(error)) from None
    workflow = Workflow(study, StageCache())
    summary = summary_of(study.settings, workflow.planned_traffic(), workflow.chart_check())
    return Import(save_study(study, folder), summary)
