"""The cumulative curve of a profile, and the search for t_q."""

from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from maritime_gui.plots.base import new_plot
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import BLUE, INK, MUTED, VERMILION
from simcore.arrays import Array
from simcore.risk.calibration import Fit

_ROOM_PER_NAME = 0.2
_DECADES_BELOW = 4


def cumulative_plot() -> Any:
    plot = new_plot("Worst cells, % of those with any", height=210, title="The running total, from the worst cell down")
    plot.addLegend(offset=(-2, 1), labelTextColor=INK, verSpacing=-6)
    return plot


def show_cumulative(plot: Any, curves: list[tuple[str, Array, Array]], unit: str) -> None:
    plot.clear()
    for (name, x, y), colour in zip(curves, (VERMILION, BLUE), strict=False):
        # The curve bends in its first few cells, so keep those and thin the rest.
        kept = np.unique(np.geomspace(1, len(x), 150).round().astype(int)) - 1
        plot.plot(x[kept], y[kept], pen=pg.mkPen(colour, width=2), name=escape(name[:32]))
    # The legend goes above the curves, since a low one would run through it anywhere else.
    plot.setYRange(0, (max(y[-1] for _, _, y in curves) or 1) * (1 + _ROOM_PER_NAME * len(curves)))
    plot.setXRange(0, 100, padding=0.02)
    plot.setLabel("left", unit, color=INK)


def search_plot() -> Any:
    plot = new_plot("t<sub>q</sub>, hours", "Accidents a year")
    plot.setLogMode(True, True)
    for side in ("left", "bottom"):
        plot.getAxis(side).setTicks([[(power, f"{10.0**power:g}") for power in range(-12, 4)]])
    return plot


def show_search(plot: Any, name: str, fit: Fit) -> None:
    plot.clear()
    t_q_h = fit.constants.t_q_h
    if fit.search is None or not fit.target_per_year or not t_q_h:
        plot.setTitle(f"{name.capitalize()}: no search, t<sub>q</sub> is borrowed", color=MUTED, size="10pt")
        return
    plot.plot(
        *fit.search[fit.search[:, 1] > 0].T,
        pen=pg.mkPen(BLUE, width=2),
        symbol="o",
        symbolSize=4,
        symbolPen=None,
        symbolBrush=BLUE,
    )
    target = pg.mkPen(VERMILION, style=Qt.PenStyle.DashLine)
    plot.plot(fit.search[[0, -1], 0], [fit.target_per_year] * 2, pen=target)
    # At the shortest t_q the curve falls through twenty decades, whose labels would overlap.
    lower, upper = np.log10(sorted((fit.target_per_year, fit.search[:, 1].max() or fit.target_per_year)))
    plot.setYRange(lower - _DECADES_BELOW, upper + 0.3)
    outcome = "the curve never meets the record"
    if not fit.problem:
        reached = float(np.exp(np.interp(np.log(t_q_h), *np.log(fit.search[fit.search[:, 1] > 0]).T)))
        plot.plot([t_q_h], [reached], symbol="o", symbolSize=10, symbolBrush=VERMILION, symbolPen="white")
        is_met = abs(np.log(reached / fit.target_per_year)) < 0.1
        outcome = f"the record is met at {figure(t_q_h)} h" if is_met else f"it stops at {figure(t_q_h)} h"
    plot.setTitle(f"{name.capitalize()}: {outcome}", color=INK, size="10pt")
