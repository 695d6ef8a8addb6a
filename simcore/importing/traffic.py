"""The new study's timetabled traffic."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import shapely

from simcore.errors import InputError
from simcore.importing.geography import box_of
from simcore.importing.plan import ImportPlan
from simcore.progress import Progress
from simcore.traffic.particulars import Particulars
from simcore.traffic.timetable import Timetable, also_in_timetable, listed_earlier, sailed
from simcore.traffic.transits import Traffic, join
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.router import Router


def _shift_days(plan: ImportPlan, timetable: Timetable, period: Period) -> int:
    """0 if the timetable covers the period; otherwise whole weeks, to the nearest season that it has."""
    (first, last), begin, end = timetable.span, period.local(0).date(), period.local(period.minutes - 1).date()
    if first <= begin and end <= last:
        return 0
    fitting = [n for n in range((first - begin).days, (last - end).days + 1) if n % 7 == 0]
    if plan.shift_timetable and fitting:
        return min(fitting, key=lambda n: abs((n + 182.6) % 365.25 - 182.6))
    cure = (
        "Give a longer one."
        if plan.shift_timetable
        else "Give the timetable of those dates, or replay this one with --shift-gtfs."
    )
    raise InputError(
        f"{timetable.source}: it runs from {first} to {last}, and does not cover the study's {begin} to {end}. {cure}"
    )


def with_timetables(
    plan: ImportPlan,
    observed: Traffic,
    timetables: list[Timetable],
    listed: dict[str, Particulars],
    period: Period,
    projection: Projection,
    router: Router,
    progress: Progress,
) -> tuple[Traffic, list[str]]:
    parts, notes = [], []
    for timetable in timetables:
        shift = _shift_days(plan, timetable, period)
        ferries, left_out = sailed(timetable, period, shift, projection, router, listed, progress)
        if not len(ferries):
            raise InputError(
                f"{timetable.source}: no ferry in it sails during the study, within its area. {' '.join(left_out[:2])}"
            )
        parts.append(ferries)
        moved = f", by the timetable from {period.local(0).date() + timedelta(shift)}" if shift else ""
        notes += [
            f"{len(ferries):,} ferry crossings are modelled from {Path(timetable.source).name}{moved}.",
            *timetable.notes,
            *left_out,
        ]
    if not parts:
        return observed, []
    ferries = join(parts)
    if (
        len(parts) > 1
        and (twice := listed_earlier(ferries, np.repeat(np.arange(len(parts)), list(map(len, parts))))).any()
    ):
        ferries = ferries.take(np.flatnonzero(~twice))
        notes.append(f"{twice.sum():,} crossings are in two of the timetables, and count once.")
    notes.append("Timetabled ferries keep a steady speed. Unless listed, they are 100 m long, or 35 m from 21 kn.")
    if len(observed) and (twice := also_in_timetable(observed, ferries)).any():
        observed = observed.take(np.flatnonzero(~twice))
        notes.append(
            f"{twice.sum():,} transits and stays in the AIS are those of timetabled ferries, "
            "and were left out so as not to count twice."
        )
    return join([observed, ferries]), notes


def within_bounds(timetable: Timetable, plan: ImportPlan) -> Timetable:
    if plan.bounds is None:
        return timetable
    box = box_of(plan.bounds)
    stops = {key: stop for key, stop in timetable.stops.items() if box.contains(shapely.Point(stop[1:]))}
    if len(stops) < 2:
        raise InputError(f"{timetable.source}: no crossing of it lies within the bounds.")
    sailings = {key: [s for s in own if set(s.crossing[:2]) <= set(stops)] for key, own in timetable.sailings.items()}
    return replace(timetable, stops=stops, sailings=sailings)
