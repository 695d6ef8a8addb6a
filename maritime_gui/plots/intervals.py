"""Estimates with their intervals, one row for each."""

from html import escape
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from maritime_gui.plots.base import new_plot
from maritime_gui.widgets.basic import column, rich_label
from maritime_gui.widgets.theme import MUTED
from simcore.arrays import Array


class Series(NamedTuple):
    name: str
    colour: str
    centre: Array
    ends: tuple[Array, Array] | None = None
    sets_range: bool = True
    """A vague prior runs off the plot, and lies behind the rest as a band."""


class IntervalPlot(QWidget):
    def __init__(self, axis_title: str) -> None:
        super().__init__()
        self.plot, self._key = new_plot(axis_title, height=100), rich_label()
        self.plot.invertY(True)
        self.plot.getAxis("left").setStyle(tickLength=0, maxTextLevel=2, hideOverlappingLabels=False)
        self.setLayout(column(self._key, self.plot))

    def show_series(self, rows: list[str], series: list[Series]) -> None:
        plot, y = self.plot, np.arange(len(rows))
        plot.clear()
        reach = np.concatenate([[0], *(v for s in series if s.sets_range for v in (s.centre, *(s.ends or ())))])
        low, high = np.nanmin(reach), np.nanmax(reach)
        low, high = low - 0.04 * (high - low) * (low < 0), high + 0.04 * (high - low)
        in_front = [each for each in series if each.sets_range and each.ends]
        for each in series:
            place = next((n for n, other in enumerate(in_front) if other is each), None)
            own_y = y + (0 if place is None else 0.34 * (place - (len(in_front) - 1) / 2))
            if each.ends:
                x0, x1 = np.clip(each.ends, low, high)
                height = 0.16 if each.sets_range else 0.6
                plot.addItem(
                    pg.BarGraphItem(x0=x0, x1=x1, y=own_y, height=height, brush=each.colour, pen=pg.mkPen(None))
                )
            if each.sets_range and (is_known := ~np.isnan(each.centre)).any():
                style = {"symbol": "o" if each.ends else "d", "size": 8, "brush": each.colour, "pen": "white"}
                plot.addItem(pg.ScatterPlotItem(each.centre[is_known], own_y[is_known], **style))
        plot.addItem(pg.InfiniteLine(0, pen=pg.mkPen(MUTED, style=Qt.PenStyle.DashLine)))
        plot.setRange(xRange=(low, high), yRange=(-0.6, len(rows) - 0.4), padding=0)
        left = plot.getAxis("left")
        left.setTicks([list(enumerate(rows))])
        left.setWidth(min(16 + max(map(self.fontMetrics().horizontalAdvance, rows)), 320))
        plot.setFixedHeight(62 + 21 * len(rows))
        marks = (f'<span style="color:{s.colour}">{"■" if s.ends else "◆"}</span> {escape(s.name)}' for s in series)
        self._key.setText(" &nbsp; &nbsp; ".join(marks))
