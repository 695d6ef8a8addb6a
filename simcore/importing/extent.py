"""The area and the period that the traffic covers."""

from datetime import UTC, datetime, timedelta

import numpy as np
import shapely

from simcore.arrays import Array, Floats
from simcore.counting.settings import CountingSettings
from simcore.errors import InputError
from simcore.study.settings import MOST_DAYS, Bounds, Chart, Dates
from simcore.traffic.timetable import Timetable
from simcore.waterway.projection import Projection

MOST_EXTENT_NMI = 600
# The shoreline reaches a horizon's run beyond the traffic, at a speed within these.
_REACH_KN = (12, 25)


def bounds_about(x: Array, y: Array, margin_nmi: float, projection: Projection) -> Bounds:
    box = shapely.box(x.min() - margin_nmi, y.min() - margin_nmi, x.max() + margin_nmi, y.max() + margin_nmi)
    lon, lat = projection.to_lonlat(*np.array(box.exterior.segmentize(5).coords).T)
    lon = np.unwrap(lon, period=360)
    west, east = (round(float((edge + 180) % 360 - 180), 3) for edge in (lon.min(), lon.max()))
    return west, round(float(lat.min()), 3), east, round(float(lat.max()), 3)


def chart_for(named: str, centre: tuple[float, float], x: Array, y: Array, top_speed_kn: float) -> Chart:
    if max(np.ptp(x), np.ptp(y)) > MOST_EXTENT_NMI:
        raise InputError(
            f"{named}: its tracks span {np.ptp(x):,.0f} by {np.ptp(y):,.0f} nmi, "
            f"and a study may span {MOST_EXTENT_NMI}. "
            f"Choose a part with --bounds WEST SOUTH EAST NORTH; they centre on longitude {centre[0]}, "
            f"latitude {centre[1]}."
        )
    projection, reach_nmi = Projection(*centre), CountingSettings().horizon_h * float(np.clip(top_speed_kn, *_REACH_KN))
    return Chart(
        centre=centre, bounds=bounds_about(x, y, reach_nmi, projection), view=bounds_about(x, y, 1, projection)
    )


def dates_heard(named: str, stretches: Floats, timezone: str) -> Dates:
    """`stretches` holds the first and last minute, counted from 1970, of each stretch that was observed."""
    begins, ends = np.floor(stretches[:, 0]), np.ceil(stretches[:, 1])

    def moment(minute: float) -> datetime:
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=float(minute))

    days = max(ends[-1] - begins[0], 1) / 1440
    if days > MOST_DAYS:
        raise InputError(
            f"{named}: its times run from {moment(begins[0]):%Y} to {moment(ends[-1]):%Y}. "
            "Remove the rows with wrong dates."
        )
    gaps = tuple((moment(end), moment(begin)) for end, begin in zip(ends[:-1], begins[1:], strict=True) if end < begin)
    return Dates(start=moment(begins[0]), days=round(days, 6), timezone=timezone, gaps=gaps)


def dates_timetabled(timetables: list[Timetable], timezone: str | None) -> Dates:
    """The first year at most of the days that all have."""
    first, last = max(each.span[0] for each in timetables), min(each.span[1] for each in timetables)
    if first > last:
        first, last = timetables[0].span
    start, end = (timetables[0].day_begins(day) for day in (first, min(last + timedelta(1), first + timedelta(365))))
    return Dates(start=start, days=round((end - start) / timedelta(1), 6), timezone=timezone or timetables[0].timezone)
