"""Which of a table's accidents are a study's own, and the record that they make."""

from collections.abc import Sequence

import numpy as np
import shapely

from simcore.errors import InputError
from simcore.readers.accidents import RecordedAccident, read_accidents
from simcore.readers.account import accounting
from simcore.readers.options import InputFile
from simcore.risk.levels import AccidentRecord
from simcore.study.settings import StudySettings
from simcore.traffic.vessels import TYPES, type_mask
from simcore.workflow.workflow import Workflow

# A table may say no more of a ship than that it was a tanker, a cargo ship or a passenger ship.
_BROAD_GROUPS = ("tanker", "cargo", "passenger")
_MARGIN_NMI = 1.0


def stored_accidents(workflow: Workflow) -> list[RecordedAccident]:
    name = workflow.study.settings.files.accidents
    if not name:
        return []
    with accounting():
        return read_accidents(InputFile(workflow.study.path_of(name), "accidents"))


def traffic_box(workflow: Workflow) -> tuple[float, float, float, float]:
    """The water that the study speaks for: the box about its tracks, and a mile more."""
    _, _, x, y = workflow.planned_traffic().tracks
    west, south, east, north = map(float, (x.min(), y.min(), x.max(), y.max()))
    return west - _MARGIN_NMI, south - _MARGIN_NMI, east + _MARGIN_NMI, north + _MARGIN_NMI


def own_accidents(workflow: Workflow, accidents: Sequence[RecordedAccident]) -> list[RecordedAccident]:
    """Those in the study's water, and if the table gives any ship's type, those of focus vessels alone."""
    focus = [kind for kind, chosen in zip(TYPES, type_mask(workflow.study.settings.focus), strict=True) if chosen]
    groups = {kind.group for kind in focus} & set(_BROAD_GROUPS)
    keys = {kind.key for kind in TYPES if kind in focus or kind.group in groups}
    has_types = any(accident.vessels for accident in accidents)
    x, y = workflow.geography().projection.points([(each.lon, each.lat) for each in accidents]).T
    is_near = np.asarray(shapely.intersects_xy(shapely.box(*traffic_box(workflow)), x, y))
    return [
        each
        for each, near in zip(accidents, is_near, strict=True)
        if near and (not has_types or keys & {*each.vessels})
    ]


def years_of(accidents: Sequence[RecordedAccident]) -> range:
    """The calendar years from the first accident to the last; none if no accident has a date."""
    years = [accident.day.year for accident in accidents if accident.day]
    return range(min(years, default=0), max(years, default=-1) + 1)


def with_record_filled(workflow: Workflow) -> StudySettings:
    """The settings with the study's table of accidents, counted, as its accident record."""
    settings, table = workflow.study.settings, stored_accidents(workflow)
    own, years = own_accidents(workflow, table), years_of(table)
    if not years:
        raise InputError("The table of accidents has no dates, so its years are unknown. Enter the record by hand.")
    kinds = ("collision", "grounding", "allision")
    counts = {f"{kind}s": sum(accident.kind == kind for accident in own) for kind in kinds}
    absent = tuple(f"{kind}s" for kind in kinds if all(accident.kind != kind for accident in table))
    origin = (
        f"The accident record counts {len(own):,} of the {len(table):,} accidents in the study's table: those in its "
        f"water{', of focus vessels' * any(each.vessels for each in table)}, over the {len(years)} years from "
        f"{years[0]} to {years[-1]}."
    )
    if undated := sum(accident.day is None for accident in own):
        origin += f" {undated:,} without a date are taken to lie in those years."
    if absent:
        origin += f" The table has no {' or '.join(absent)} at all, so they are taken as not recorded."
    record = AccidentRecord.model_validate({"years": len(years), "unrecorded": absent, **counts})
    return settings.changed(accidents=record, record_origin=origin)
