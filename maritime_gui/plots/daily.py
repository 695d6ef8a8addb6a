"""Transits by day."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from maritime_gui.plots.base import new_plot
from maritime_gui.widgets.theme import ACCENT, tinted
from simcore.arrays import Array
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period


def daily_plot() -> Any:
    return new_plot(left="Transits a day", height=130)


def show_daily(plot: Any, counts: Array, period: Period) -> None:
    """Time without data is shaded."""
    plot.clear()
    plot.plot(np.arange(len(counts) + 1), counts, stepMode="center", fillLevel=0, brush=tinted(ACCENT, 90), pen=ACCENT)
    for gap in period.gaps:
        plot.addItem(
            pg.LinearRegionItem(
                np.array(gap) / MINUTES_PER_DAY, movable=False, brush=tinted("#888888", 70), pen=pg.mkPen(None)
            )
        )
    days = {int(day): period.local(day * MINUTES_PER_DAY) for day in np.linspace(0, len(counts), 9)[:-1]}
    plot.getAxis("bottom").setTicks([[(day + 0.5, f"{moment.day} {moment:%b}") for day, moment in days.items()]])
