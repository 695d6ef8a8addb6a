"""Strikes on structures as tables and sentences."""

import numpy as np

from maritime_gui.text.formatting import figure, percent, quoted, return_period
from maritime_gui.text.tables import Table
from simcore.risk.result import Result
from simcore.risk.strikes import ENERGIES_MJ, Strikes
from simcore.traffic.vessels import TYPES

STRIKES_NOTE = (
    "Only focus vessels are counted, so make every ship that passes one. A strike is as likely as a grounding with "
    "the same time to act. The energy is the ship's own, with its added mass: a glancing blow passes on only a part."
)


def strikes_sentence(result: Result) -> str:
    if not result.strikes:
        return "This case has no structures."
    (name, worst), total = next(iter(result.strikes.items())), sum(own.per_year for own in result.strikes.values())
    if not total:
        return "No path of a focus vessel ends at a structure."
    if not result.has_totals:
        return f"{quoted(name)} takes {percent(worst.per_year, total)} of the strikes on structures."
    of_all = f" One or another is struck once in {return_period(total)}." * (len(result.strikes) > 1)
    return f"{quoted(name)} is struck once in {return_period(worst.per_year)}.{of_all}"


def strikes_table(result: Result, most: int) -> Table:
    shown, cells, values = list(result.strikes.items())[:most], [], []
    for _, own in shown:
        median, high = (own.energy_quantile(share) or np.nan for share in (0.5, 0.95))
        ship = next((TYPES[index].label for index in own.by_vessel_type), "–")
        adrift = percent(own.adrift_per_year, own.per_year)
        cells.append(
            [figure(own.per_year), return_period(own.per_year), adrift, figure(median, 2), figure(high, 2), ship]
        )
        values.append([own.per_year, np.nan, np.nan, median, high, np.nan])
    title = "Strikes on structures" + f" (the worst {most} of {len(result.strikes)})" * (
        len(shown) < len(result.strikes)
    )
    columns = ["Strikes\na year", "One in", "Adrift", "Median\nenergy, MJ", "One in 20\nis over, MJ", "Most often by"]
    return Table(title, columns, [name for name, _ in shown], cells, np.array(values))


def _rates_table(title: str, rates: dict[str, float], total: float) -> Table:
    cells = [[figure(rate), return_period(rate), percent(rate, total)] for rate in rates.values()]
    values = np.array([[rate, np.nan, np.nan] for rate in rates.values()])
    return Table(title, ["Strikes a year", "One in", "Share"], list(rates), cells, values)


def structure_tables(name: str, strikes: Strikes) -> tuple[Table, Table]:
    """One structure's strikes, by energy and by vessel type."""
    by_energy = {"Any": strikes.per_year} | {f"Over {energy:,} MJ": strikes.over(energy) for energy in ENERGIES_MJ}
    by_type = {TYPES[index].label: rate for index, rate in strikes.by_vessel_type.items()} or {"None": 0.0}
    return (
        _rates_table(f"{name}, by energy of impact", by_energy, strikes.per_year),
        _rates_table(f"{name}, by vessel type", by_type, strikes.per_year),
    )
