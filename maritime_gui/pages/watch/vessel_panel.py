"""The selected vessel, and the running totals."""

import math
from html import escape

from PySide6.QtWidgets import QWidget

from maritime_gui.text.formatting import figure, one_in, percent
from maritime_gui.widgets.basic import STRETCH, check_box, column, facts_html, label, rich_label, scrolling
from maritime_gui.widgets.theme import MUTED
from simcore.analysis.explaining import FerryRisk, Help, VesselAccount, VesselRisk
from simcore.counting.running import RunningCounts
from simcore.counting.scenarios import ACCIDENT_LABELS, Accident
from simcore.traffic.vessels import TYPES

_MOST_CAUSES = 4
NONE_SELECTED = (
    "Click a vessel to follow it, and to see why its risk is what it is. Ctrl+J takes each focus vessel in turn."
)


def _note(text: str) -> str:
    return f'<p style="color:{MUTED};margin-top:4px;margin-bottom:0">{escape(text)}</p>'


def _time_text(hours: float) -> str:
    if math.isnan(hours):
        return "not reached"
    return f"{60 * hours:.1f} min" if hours < 1 / 6 else f"{60 * hours:.0f} min" if hours < 2 else f"{hours:.1f} h"


def _particulars(account: VesselAccount) -> list[tuple[str, str]]:
    ship, kind = account.ship, TYPES[account.ship.type]
    rows = [("Type", kind.label), ("Size", f"{ship.length_m:.0f} × {ship.beam_m:.0f} m")]
    rows.append(("Draught", f"{account.draught_m:.1f} m"))
    if kind.carries_oil or kind.group in ("tanker", "cargo"):
        rows.append(("Deadweight", f"{figure(ship.dwt, 2)} t"))
    rows.append(
        ("Speed", "at anchor" if account.anchored else f"{account.speed_kn:.1f} kn on {account.course_deg:03.0f}°")
    )
    if kind.carries_oil:
        oil = "persistent" if ship.persistent else "non-persistent"
        rows.append(("Cargo", f"{figure(account.cargo_m3, 2)} m³, {oil}" if ship.laden else "in ballast"))
        rows.append(("Hull", "double" if ship.double_hull else "single"))
    if account.terminal:
        rows.append(("Calls at", account.terminal))
    if isinstance(risk := account.risk, FerryRisk):
        rows += [("Route", risk.route), ("Class", risk.ferry_class)]
    elif risk:
        escorts = (
            "not modelled"
            if risk.escorts is None
            else ("none", "one", "two")[risk.escorts] + ", tethered" * risk.tethered
        )
        rows.append(("Escorts", escorts))
    return rows


def _chances_html(per_hour: dict[Accident, float], causes: dict[Accident, list[tuple[str, float]]]) -> str:
    """Each accident's chance, with the conditions that raise it."""
    if not per_hour:
        return _note("Run the study to see its chances, and what raises them.")
    html = ""
    for accident, chance in per_hour.items():
        if chance:
            factors = [(words, f"× {figure(factor, 2)}") for words, factor in causes.get(accident, [])[:_MOST_CAUSES]]
            html += facts_html(ACCIDENT_LABELS[accident], [("In an hour like this", one_in(chance)), *factors])
    factor = "A factor is how much likelier that accident is than with this one condition at its best."
    return html + _note(factor) if html else _note("No accident is in reach.")


def _race_html(risk: VesselRisk) -> str:
    """The time until each help comes, against the time to ground."""

    def told(runner: Help) -> str:
        if math.isinf(runner.hours):
            return "cannot hold here" if runner.name == "Anchor" else "none in reach"
        when = "" if math.isnan(runner.hours) else f"{_time_text(runner.hours)}, "
        return when + ("too late" if runner.hours >= risk.drift_h else f"saves {runner.success:.0%}")

    rows = [("Aground after", _time_text(risk.drift_h)), *((runner.name, told(runner)) for runner in risk.race)]
    return facts_html("If it lost power now", rows) if risk.race else ""


def _risk_html(risk: VesselRisk | FerryRisk) -> str:
    if isinstance(risk, FerryRisk):
        met = facts_html("Interacting with", risk.interactions or [("No vessel at present", "")])
        return met + _chances_html(risk.per_hour, {"collision": risk.causes})
    times = [
        ("Holding course", _time_text(risk.straight_h)),
        ("Adrift", "docking" if risk.docking else _time_text(risk.drift_h)),
    ]
    html = (
        _note("Its track lies over charted land here, so no time to shore is counted.")
        if risk.over_land
        else facts_html("Time to shore", times)
    )
    html += _race_html(risk) + _chances_html(risk.per_hour, risk.causes)
    if spill := risk.grounding_spill:
        outcome = [
            ("Chance of a spill", percent(spill.chance_over(0))),
            ("Mean spill", f"{figure(spill.mean_m3.sum(), 2)} m³"),
        ]
        html += facts_html("If it grounded at this speed", outcome)
    return html


class VesselPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.details, self.totals = label(role="heading", wrap=True), rich_label(), rich_label()
        self.follow = check_box("Follow it", "Keep the vessel in the middle of the chart.")
        self.setLayout(
            column(scrolling(column(self.name, self.follow, self.details, STRETCH, self.totals, margin=10), 270))
        )
        self.show_message(NONE_SELECTED)

    def show_message(self, text: str) -> None:
        self.name.setText("Selected vessel")
        self.follow.hide()
        self.details.setText(_note(text))

    def show_vessel(self, account: VesselAccount, has_depths: bool = False) -> None:
        self.name.setText(account.name + " (modelled)" * account.modelled)
        self.follow.show()
        other = "It can be met, but only focus vessels under way have their risk counted."
        shallow = _note("The pink water is too shallow for it.") if has_depths else ""
        self.details.setText(
            facts_html("", _particulars(account))
            + shallow
            + (_risk_html(account.risk) if account.risk else _note(other))
        )

    def show_totals(self, counts: RunningCounts, since: str) -> None:
        self.totals.setText(
            facts_html(
                f"Counted since {since}",
                [(text, f"{counts.totals[name]:,.0f}") for name, text in counts.labels.items()],
            )
        )
