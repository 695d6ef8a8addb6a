"""Checking that converted weather is weather that the earth has."""

from typing import NamedTuple

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import counted, remark
from simcore.readers.text import Source


class _Range(NamedTuple):
    column: str
    """That which holds the file's own text."""
    least: float
    most: float
    unit: str


_RANGES = {
    "wind_kn": _Range("wind", 0, 150, "kn"),
    "wind_from_deg": _Range("direction", 0, 360, "degrees"),
    "visibility_mi": _Range("visibility", 0, 150, "miles"),
    "dew_point_c": _Range("dew", -80, 36, "°C"),
    "water_c": _Range("water", -3, 38, "°C"),
}
QUANTITIES = tuple(_RANGES)
_STANDS_FOR_MISSING = r"^(-?99+0?|-1|-32768)([.,][09]*)?$"
# A few impossible values are a sensor's faults. More than this share are a wrong unit.
_MOST_IMPOSSIBLE = 0.2
# The windiest coast has a yearly mean of about 40 kn, and no port lies in thick fog for all of a week.
_MOST_USUAL_WIND_KN, _THICK_FOG_MI, _WEEK_MS = 50, 0.06, 7 * 86_400_000
_WIND_CURE = "Give its true unit with --wind-unit, or in a plain table's header."


def sensible(source: Source, rows: pl.DataFrame, headers: dict[str, str]) -> pl.DataFrame:
    """With null for each impossible value. A column that is impossible as a whole is refused."""
    for name, (column, least, most, unit) in _RANGES.items():
        value, header = pl.col(name).cast(pl.Float64), headers.get(column, column)
        wrong = rows.filter(~value.is_between(least, most), ~pl.col(column).str.contains(_STANDS_FOR_MISSING))
        rows = rows.with_columns(pl.when(value.is_between(least, most)).then(value).alias(name))
        if wrong.is_empty():
            continue
        example = f"line {wrong['line'][0]} gives {wrong[name][0]:,.0f} {unit}"
        if len(wrong) > _MOST_IMPOSSIBLE * (len(wrong) + rows[name].count()):
            cure = _WIND_CURE if column == "wind" else "Put its true unit in the header, or correct the values."
            raise InputError(f"{source}: '{header}' cannot be in the unit that it was read in: {example}. {cure}")
        remark(source, f"'{header}' has {counted(len(wrong), 'impossible value')}, taken as missing: {example}.")
    _check_usual_values(source, rows, headers)
    return rows


def _check_usual_values(source: Source, rows: pl.DataFrame, headers: dict[str, str]) -> None:
    wind_kn, clearest_mi, span_ms = rows.select(
        pl.col("wind_kn").median(), pl.col("visibility_mi").max(), pl.col("ms").max() - pl.col("ms").min()
    ).row(0)
    if wind_kn is None:
        raise InputError(
            f"{source}: it has no wind speed at all; a wave buoy measures none. Use a station that reports wind."
        )
    if rows["wind_from_deg"].is_null().all():
        raise InputError(
            f"{source}: it has no wind direction, which drift needs. Add a column 'wind direction', in degrees from."
        )
    warnings = []
    if wind_kn > _MOST_USUAL_WIND_KN:
        warnings.append(f"'{headers['wind']}' gives {wind_kn:.0f} kn or more for half of the time. {_WIND_CURE}")
    if clearest_mi is not None and clearest_mi < _THICK_FOG_MI:
        warnings.append(f"'{headers.get('visibility')}' never reaches 100 m. Check the unit in its header.")
    for warning in warnings:
        # A short file may be of one storm or one fog.
        if span_ms >= _WEEK_MS:
            raise InputError(f"{source}: {warning}")
        remark(source, warning)
