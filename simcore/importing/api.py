"""Making a study from a script or a command."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args

from pydantic import ValidationError

from simcore.errors import InputError
from simcore.file_patterns import matching_files
from simcore.importing.additions import ADDITIONS, with_files_added
from simcore.importing.building import Import, build_study, summary_of
from simcore.importing.places import position_in, station_places
from simcore.importing.plan import ImportPlan, StudyKind
from simcore.progress import SILENT, Progress
from simcore.readers.options import (
    CurrentUnit,
    DepthSign,
    DepthUnit,
    DraughtUnit,
    InputFile,
    Kind,
    LengthUnit,
    PositionUnit,
    WindUnit,
)
from simcore.readers.times import DateOrder
from simcore.saving import require_unused
from simcore.study.methods import Method, known_method
from simcore.study.study import open_study, save_study
from simcore.study.toml_text import explain
from simcore.traffic.cleaning import CleaningSettings
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

File = str | os.PathLike[str]
Files = File | Sequence[File] | None
_MAPPED = ("ais", "weather", "currents", "particulars", "docks", "bathymetry", "structures", "accidents")


def _types(focus: Sequence[str] | None) -> tuple[str, ...] | None:
    names = focus.split(",") if isinstance(focus, str) else focus
    return None if names is None else tuple(name for name in names if name.strip())


def _columns_for(kind: Kind, columns: Mapping[str, str]) -> dict[str, str]:
    """A plain key is an AIS column; `weather.wind` is one of the weather's."""
    own = {}
    for key, header in columns.items():
        owner, _, name = key.rpartition(".")
        if (owner or "ais") not in _MAPPED:
            raise InputError(f"--column {key}: only those of {', '.join(_MAPPED)} can be mapped.")
        if (owner or "ais") == kind:
            own[name] = header
    return own


def _placed_paths(names: Files) -> Iterator[tuple[Path, tuple[float, ...]]]:
    """Each file that the names or patterns stand for, with the place that follows its @."""
    for name in [names] if isinstance(names, str | os.PathLike) else names or ():
        placed = None if os.path.lexists(name) else re.fullmatch(r"(.+)@([-+−\d., ]+)", str(name))
        for path in matching_files(placed[1] if placed else name):
            yield path, position_in(placed[2]) if placed else ()


def added_files(
    given: Mapping[str, Files],
    columns: Mapping[str, str] | None = None,
    dates: DateOrder | None = None,
    depth_unit: DepthUnit | None = None,
    depth_sign: DepthSign | None = None,
    bathymetry_crs: str | None = None,
) -> list[InputFile]:
    """The files that `given` names under each of `ADDITIONS`."""
    if depth_unit not in (None, *get_args(DepthUnit)) or depth_sign not in (None, *get_args(DepthSign)):
        raise InputError("The unit of depths is m, dm, cm, ft or fathoms, and their sign down or up.")
    return [
        InputFile(
            path,
            kind,
            _columns_for(kind, columns or {}),
            dates=dates,
            depth_unit=depth_unit,
            depth_sign=depth_sign,
            crs=bathymetry_crs,
        )
        for kind in ADDITIONS
        for path, _ in _placed_paths(given.get(kind))
    ]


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
    draught_unit: DraughtUnit | None = None,
    position_unit: PositionUnit | None = None,
    wind_unit: WindUnit | None = None,
    current_unit: CurrentUnit | None = None,
    weather_timezone: str | None = None,
    currents_timezone: str | None = None,
    stations: Mapping[str, str | Sequence[float]] | None = None,
    shift_weather: bool = False,
    shift_gtfs: bool = False,
    cleaning: Mapping[str, float | str] | None = None,
    kind: StudyKind | None = None,
    method: Method | None = None,
    bathymetry: Files = None,
    depth_unit: DepthUnit | None = None,
    depth_sign: DepthSign | None = None,
    bathymetry_crs: str | None = None,
    seabed: Files = None,
    structures: Files = None,
    accidents: Files = None,
    basemap: Files = None,
    slack_water: bool = False,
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
    own_zones = {"ais": ais_timezone, "weather": weather_timezone, "currents": currents_timezone}
    if stations and not weather:
        raise InputError("--station places a weather station, but there is no weather. Give it with --weather.")
    files = [
        InputFile(
            path,
            role,
            _columns_for(role, columns or {}),
            timezone=own_zones.get(role),
            dates=dates,
            length_unit=length_unit,
            draught_unit=draught_unit,
            position_unit=position_unit,
            wind_unit=wind_unit,
            current_unit=current_unit,
            position=position,
            places=station_places(stations or {}),
        )
        for role, names in given.items()
        for path, position in _placed_paths(names)
    ]
    added = {"bathymetry": bathymetry, "seabed": seabed, "structures": structures, "accidents": accidents}
    files += added_files(added | {"basemap": basemap}, columns, dates, depth_unit, depth_sign, bathymetry_crs)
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
        method=method,
        slack_water=slack_water,
    )
    return build_study(Path(folder), plan, progress)


def copied_study(
    folder: File,
    original: File,
    focus: Sequence[str] | None = None,
    method: Method | None = None,
    added: Sequence[InputFile] = (),
    progress: Progress = SILENT,
) -> Import:
    require_unused(Path(folder))
    study = open_study(original)
    if method is not None:
        study = study.with_settings(study.settings.with_method(known_method(method)))
    if focus is not None:
        try:
            study = study.with_settings(study.settings.changed(focus=_types(focus)))
        except ValidationError as error:
            raise InputError(explain(error)) from None
    with TemporaryDirectory() as drafts:
        workflow = Workflow(replace(study, drafts=Path(drafts)), StageCache())
        workflow = workflow.for_settings(with_files_added(workflow, added, progress))
        summary = summary_of(workflow.study.settings, workflow.planned_traffic(), workflow.chart_check())
        return Import(replace(save_study(workflow.study, folder), drafts=None), summary)
