"""Spill sizes as tables and sentences."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from maritime_gui.text.formatting import figure, percent, return_period
from maritime_gui.text.result_sentences import why_no_totals
from maritime_gui.text.tables import Table
from simcore.risk.spill_sizes import HORIZONS_YEARS, Exceedance, SpillSizes, chance_within

# Besides these, a number of years asks for the chance of at least one in that time.
Reading = Literal["period", "rate", "share"] | int
READINGS: dict[Reading, str] = {
    "period": "One in",
    "rate": "Spills a year",
    **{years: f"Chance in {years} years" for years in HORIZONS_YEARS},
}
SPILL_NOTE = (
    "A spill is all the oil of one accident. The chances are of at least one spill, "
    "with the traffic as it is and spills coming independently."
)
_SHARE, _MOST_DECADES, _LEAST_SHARE = "Share of the spills", 6, 1e-4


def round_sizes(all_sizes: Sequence[SpillSizes], unit: str) -> list[float]:
    """0 for any spill, then the powers of ten under the largest."""
    curves = [sizes.exceedance(None, unit) for sizes in all_sizes]
    largest = max(curve.sizes[-1] for curve in curves)
    top = math.ceil(math.log10(largest)) if largest > 1 else 0
    powers = (10.0**power for power in range(max(top - _MOST_DECADES, 0), top))
    return [0.0, *(size for size in powers if any(c.over(size) >= _LEAST_SHARE * c.per_year[0] for c in curves))]


def size_text(size: float, unit: str) -> str:
    return f"Over {size:,.10g} {unit}" if size else "Any spill"


def readings_of(sizes: SpillSizes) -> dict[Reading, str]:
    """Where the totals may not be quoted, neither may a return period or a chance."""
    return READINGS if sizes.result.has_totals else {"share": _SHARE}


def _read(curve: Exceedance, size: float, reading: Reading) -> tuple[str, float]:
    """The text of a cell, and its number in years, spills a year or percent."""
    per_year = float(curve.over(size))
    if reading == "share":
        return percent(per_year, curve.per_year[0]), 100 * per_year / (curve.per_year[0] or math.nan)
    if reading == "period":
        return return_period(per_year), 1 / per_year if per_year else math.nan
    if reading == "rate":
        return figure(per_year), per_year
    chance = float(chance_within(per_year, reading))
    return "over 99.9%" if chance >= 0.9995 else percent(chance), 100 * chance


def _table(title: str, columns: list[str], rows: list[str], read: list[list[tuple[str, float]]]) -> Table:
    values = np.array([[value for _, value in row] for row in read])
    return Table(title, columns, rows, [[text for text, _ in row] for row in read], values)


def _place(sizes: SpillSizes, zone: int | None) -> str:
    return "" if zone is None else f", {sizes.zone_names[zone]}"


def spill_table(sizes: SpillSizes, unit: str, zone: int | None = None, over: Sequence[float] = ()) -> Table:
    """One case, in every reading."""
    over, curve = over or round_sizes([sizes], unit), sizes.exceedance(zone, unit)
    read = [[_read(curve, size, reading) for reading in readings_of(sizes)] for size in over]
    title = f"Spills, {sizes.result.title}{_place(sizes, zone)}"
    return _table(title, list(readings_of(sizes).values()), [size_text(size, unit) for size in over], read)


def _curves_table(
    title: str, names: list[str], curves: list[Exceedance], unit: str, reading: Reading, over: Sequence[float]
) -> Table:
    read = [[_read(curve, size, reading) for size in over] for curve in curves]
    what = "Return periods of spills" if reading == "period" else READINGS.get(reading, _SHARE)
    return _table(f"{what}, {title}", [size_text(size, unit).replace(" ", "\n", 1) for size in over], names, read)


def spills_by_zone_table(
    sizes: SpillSizes, unit: str, reading: Reading = "period", over: Sequence[float] = ()
) -> Table:
    curves = [sizes.exceedance(zone, unit) for zone in range(len(sizes.zone_names))]
    title, reading = f"by zone, {sizes.result.title}", reading if sizes.result.has_totals else "share"
    return _curves_table(title, sizes.zone_names, curves, unit, reading, over or round_sizes([sizes], unit))


def spills_by_case_table(
    cases: Sequence[SpillSizes],
    unit: str,
    reading: Reading = "period",
    zone: int | None = None,
    over: Sequence[float] = (),
) -> Table:
    names, curves = [each.result.title for each in cases], [each.exceedance(zone, unit) for each in cases]
    title, reading = f"by case{_place(cases[0], zone)}", reading if cases[0].result.has_totals else "share"
    return _curves_table(title, names, curves, unit, reading, over or round_sizes(cases, unit))


def spill_sentence(sizes: SpillSizes, unit: str, zone: int | None = None) -> str:
    """Of the round size that lies next under the mean spill."""
    curve, name = sizes.exceedance(zone, unit), f"{sizes.result.title}{_place(sizes, zone)}"
    if not curve.per_year[0]:
        return f"{name}: no spill is counted."
    size = 10.0 ** math.ceil(math.log10(curve.integral / curve.per_year[0]) - 1.01)
    over, years = f"over {size:,.10g} {unit}", HORIZONS_YEARS[-1]
    if not sizes.result.has_totals:
        return f"{name}: {_read(curve, size, 'share')[0]} of the spills are {over}. {why_no_totals(sizes.result)}"
    return (
        f"{name}: a spill {over} comes once in {_read(curve, size, 'period')[0]}. "
        f"The chance of one or more in {years} years is {_read(curve, size, years)[0]}."
    )
