"""Rescue tugs as tables and sentences."""

from collections.abc import Sequence

import numpy as np

from maritime_gui.text.formatting import figure, percent, position_text
from maritime_gui.text.tables import Table
from simcore.analysis.failures import ENDINGS, Failures
from simcore.risk.rescue import RescueTug
from simcore.risk.stations import Aim, Rescue, Siting

AIM_LABELS: dict[Aim, str] = {
    "outflow": "Oil outflow prevented",
    "accidents": "Groundings prevented",
    "drifts": "Drifts reached in time",
}
AIM_UNITS: dict[Aim, str] = {"outflow": "m³ a year", "accidents": "a year", "drifts": "of those counted"}
DRIFTS_NOTE = (
    "A drift is a moment of the replay at which a focus vessel that lost power would reach the shore. "
    "The count of drifts gives each the same weight; groundings and oil weigh each by its risk."
)
STATIONS_NOTE = "A station may be any point on the water: whether a tug could lie there is for you to judge."


def rescue_sentence(rescue: Rescue) -> str:
    saved, at_stake = rescue.saved, rescue.at_stake
    if not at_stake["drifts"]:
        return "No drift reaches the shore in this case, so a rescue tug has nothing to prevent."
    who, s = ("The tug", "s") if len(rescue.tugs) == 1 else (f"The {len(rescue.tugs)} tugs", "")
    if not saved["drifts"]:
        return f"{who} reach{s and 'es'} no drifting ship in time."
    return (
        f"{who} reach{s and 'es'} {percent(saved['drifts'], at_stake['drifts'])} of the drifts in time, and prevent{s} "
        f"{percent(saved['accidents'], at_stake['accidents'])} of the drift groundings."
    )


def rescue_line(rescue: Rescue) -> str:
    """For a chart's title."""
    reached = percent(rescue.saved["drifts"], rescue.at_stake["drifts"])
    return f"Drifts to shore reached in time: {reached}"


def _amount(saved: float, whole: float) -> str:
    return "next to none" if 0 < saved < 1e-9 * whole else figure(saved, 2)


def rescue_table(rescue: Rescue) -> Table:
    values = np.array([[rescue.saved[aim], rescue.at_stake[aim]] for aim in AIM_LABELS])
    cells = [[_amount(saved, whole), percent(saved, whole)] for saved, whole in values]
    cells[-1][0] = f"{values[-1, 0]:,.0f}"
    values[:, 1] = np.divide(100 * values[:, 0], values[:, 1], out=np.full(3, np.nan), where=values[:, 1] > 0)
    rows = ["Oil, m³ a year", "Groundings a year", "Drifts reached"]
    return Table("Drift groundings prevented", ["Saved", "Share"], rows, cells, values)


def tug_sentence(tug: RescueTug) -> str:
    return (
        f"'{tug.name}', at {' '.join(position_text(*tug.station).split())}, is assumed to sail after "
        f"{tug.call_out_minutes:g} minutes at {tug.speed_kn:g} kn, to connect in {tug.connect_minutes:g}, "
        f"and then to succeed {tug.success_percent:g}% of the time where the weather lets it."
    )


def shortfall_sentence(siting: Siting, wanted: int) -> str:
    """Empty if as many stations were proposed as were wanted."""
    if not siting.best:
        return "From no station can a tug like this prevent a grounding."
    return "A further tug would add nothing, wherever it lay." if len(siting.best) < wanted else ""


def stations_table(best: Sequence[Rescue], aim: Aim) -> Table:
    """`best` has what the best one, two and three tugs do."""
    rows, cells, values = [], [], []
    for rescue in best:
        for index, tug in enumerate(rescue.tugs):
            shares = [rescue.saved["outflow"], rescue.saved["accidents"], rescue.saved["drifts"]]
            together = [figure(shares[0], 2), figure(shares[1], 2), percent(shares[2], rescue.at_stake["drifts"])]
            shares[2] *= 100 / rescue.at_stake["drifts"]
            rows.append("" if index else ("One tug", "Two tugs", "Three tugs")[len(rescue.tugs) - 1])
            cells.append([position_text(*tug.station), *([""] * 3 if index else together)])
            values.append([np.nan, *([np.nan] * 3 if index else shares)])
    columns = ["Station", "Oil prevented,\nm³ a year", "Groundings\nprevented a year", "Drifts reached\nin time"]
    return Table(f"The best stations for {AIM_LABELS[aim].lower()}", columns, rows, cells, np.array(values))


def failures_table(failures: Failures) -> Table:
    """Without the helps that the case lacks."""
    ends = {ENDINGS[name]: rate for name, rate in failures.per_year.items() if rate or name == "aground"}
    cells = [[figure(rate, 2), percent(rate, failures.total)] for rate in ends.values()]
    values = np.array([[rate, 100 * rate / (failures.total or np.nan)] for rate in ends.values()])
    title = "How failures of engine and steering end"
    return Table(title, ["A year", "Share"], list(ends), cells, values, [len(ends) - 1])


def failures_sentence(failures: Failures) -> str:
    ends = failures.per_year
    in_danger = failures.total - ends["keeps_control"] - ends["drifts_clear"]
    if not in_danger > 0:
        return "No failure would leave a ship drifting into danger."
    return (
        f"Of the failures, {percent(in_danger, failures.total)} leave a ship drifting towards danger within "
        f"{failures.horizon_h:g} hours. Of those ships, {percent(ends['aground'], in_danger)} ground or strike."
    )
