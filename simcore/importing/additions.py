"""The files that a study can take at any time: depths, the seabed, structures, accidents and a base map."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from simcore.errors import InputError
from simcore.importing.accident_record import traffic_box, with_record_filled
from simcore.importing.bathymetry import depths_of
from simcore.importing.data_edits import drafted, with_traffic
from simcore.importing.geography import box_of
from simcore.importing.seabed import seabed_of
from simcore.progress import SILENT, Progress
from simcore.readers.accidents import read_accidents, write_accidents
from simcore.readers.account import accounting
from simcore.readers.basemap import read_basemap, write_basemap
from simcore.readers.depth_sources import Extent
from simcore.readers.geojson import write_structures
from simcore.readers.options import Addition, InputFile
from simcore.readers.stored_depths import write_depths
from simcore.readers.stored_seabed import write_seabed
from simcore.readers.structures import read_user_structures
from simcore.readers.text import Source
from simcore.study.case_edits import unused_name
from simcore.study.settings import Case, StudySettings, require_oil
from simcore.traffic.detours import by_water
from simcore.traffic.draughts import with_draughts_limited
from simcore.traffic.measures import NewStructures
from simcore.waterway.router import Router
from simcore.workflow.workflow import Workflow

# A path of the usual horizon that ends further from the tracks than this carries no risk to speak of.
DEPTHS_REACH_NMI = 15.0
_PLANNED = "planned-structures"


def depths_extent(workflow: Workflow) -> Extent:
    west, south, east, north = traffic_box(workflow)
    reach = DEPTHS_REACH_NMI
    return Extent(workflow.geography().projection, (west - reach, south - reach, east + reach, north + reach))


def credit_for(what: str, files: Sequence[InputFile]) -> str:
    return f"{what}: {', '.join(file.path.name for file in files[:3])}{' and more' * (len(files) > 3)}"


def _with_file(workflow: Workflow, role: str, suffix: str, write: Callable[[Path], None], credit: str) -> StudySettings:
    settings = drafted(workflow, suffix, (role,), write)
    return settings.changed(credits=tuple(dict.fromkeys([*settings.credits, credit])))


def _with_depths(workflow: Workflow, files: list[InputFile], progress: Progress) -> StudySettings:
    geography, coast = workflow.geography(), workflow.waterway().shore.coast
    depths = depths_of(files, depths_extent(workflow), coast, geography.depths, progress.part(0, 0.7))
    write = partial(write_depths, depths, workflow.study.settings.chart.centre)
    settings, traffic = (
        _with_file(workflow, "depths", "tif", write, credit_for("Depths", files)),
        workflow.stored_traffic(),
    )
    # An older study does not know which of its legs were seen, so none of them is moved.
    if traffic.seen is None:
        return settings
    traffic, limited = with_draughts_limited(traffic, depths)
    led = by_water(traffic, coast, Router(coast, geography.land), depths, progress.part(0.7, 1))
    return with_traffic(workflow.for_settings(settings), led.traffic) if led.round_shoals or limited else settings


def _with_seabed(workflow: Workflow, files: list[InputFile], progress: Progress) -> StudySettings:
    shapes = seabed_of([file.path for file in files], workflow.study.settings.chart.bounds)
    return _with_file(workflow, "seabed", "geojson", partial(write_seabed, shapes), credit_for("Seabed", files))


def _with_structures(workflow: Workflow, files: list[InputFile], progress: Progress) -> StudySettings:
    """Planned ones become a measure, in a case of their own."""
    settings = workflow.study.settings
    require_oil(settings, "strikes on structures")
    found = [read_user_structures(file, box_of(settings.chart.bounds)) for file in files]
    standing, planned = ([structure for own in part for structure in own] for part in zip(*found, strict=True))
    if standing:
        write = partial(write_structures, dict.fromkeys([*workflow.standing_structures(), *standing]))
        settings = _with_file(workflow, "structures", "geojson", write, credit_for("Structures", files))
    if not planned:
        return settings
    measure = NewStructures(name=unused_name(settings, "Planned structures"), structures=tuple(planned))
    name = _PLANNED + measure.name.removeprefix("Planned structures").replace(" ", "-")
    case = Case(name=name, title=measure.name, measures=(*settings.base.measures, measure.name))
    cases = settings.cases if settings.case(name) else (*settings.cases, case)
    return settings.changed(measures=(*settings.measures, measure), cases=cases)


def _with_accidents(workflow: Workflow, files: list[InputFile], progress: Progress) -> StudySettings:
    """They fill the accident record, unless the study has one."""
    write = partial(write_accidents, [accident for file in files for accident in read_accidents(file)])
    settings = _with_file(workflow, "accidents", "csv", write, credit_for("Accidents", files))
    if settings.accidents is None:
        with suppress(InputError):
            return with_record_filled(workflow.for_settings(settings))
        note = "The table of accidents has no dates, so it did not fill the accident record."
        return settings.changed(notes=(*settings.notes, note))
    return settings


def _with_basemap(workflow: Workflow, files: list[InputFile], progress: Progress) -> StudySettings:
    if len(files) > 1:
        raise InputError(f"{files[1].path}: a study takes one base map. Merge the pictures in a GIS.")
    centre = workflow.study.settings.chart.centre
    basemap = read_basemap(Source(files[0].path), centre, depths_extent(workflow).box)
    return _with_file(
        workflow, "basemap", "tif", partial(write_basemap, basemap, centre), credit_for("Base map", files)
    )


_ADDERS: dict[Addition, Callable[[Workflow, list[InputFile], Progress], StudySettings]] = {
    "bathymetry": _with_depths,
    "seabed": _with_seabed,
    "structures": _with_structures,
    "accidents": _with_accidents,
    "basemap": _with_basemap,
}
ADDITIONS = tuple(_ADDERS)


def with_additions(workflow: Workflow, files: Sequence[InputFile], progress: Progress = SILENT) -> StudySettings:
    """The settings with these files among the study's drafts. The readers' remarks go into the open account."""
    for index, (kind, add) in enumerate(_ADDERS.items()):
        if own := [file for file in files if file.kind == kind]:
            step = progress.part(index / len(_ADDERS), (index + 1) / len(_ADDERS))
            step(0, f"Reading {own[0].path.name}")
            workflow = workflow.for_settings(add(workflow, own, step))
    return workflow.study.settings


def with_files_added(workflow: Workflow, files: Sequence[InputFile], progress: Progress = SILENT) -> StudySettings:
    """As `with_additions`, with what the readers have to say as the study's last notes."""
    with accounting() as account:
        settings = with_additions(workflow, files, progress)
    return settings.changed(notes=tuple(dict.fromkeys([*settings.notes, *account.notes()])))
