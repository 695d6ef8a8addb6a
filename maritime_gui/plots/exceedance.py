"""How often a spill exceeds each size."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from maritime_gui.plots.base import LINE_STYLES, new_plot
from maritime_gui.widgets.basic import column
from maritime_gui.widgets.theme import BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, SKY, VERMILION, tinted
from simcore.risk.spill_sizes import SpillSizes

_COLOURS = (VERMILION, BLUE, GREEN, ORANGE, PURPLE, SKY)
_SIZE_DECADES, _RATE_DECADES = 6, 4


def _power_text(power: int) -> str:
    return f"{10.0**power:,.{max(-power, 0)}f}" if abs(power) < 10 else f"1e{power}"


class ExceedancePlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = new_plot(left="Spills a year that are larger", height=320)
        self.plot.setAccessibleName("How often a spill exceeds each size")
        self.plot.addLegend(offset=(8, -8), labelTextColor=INK, verSpacing=-6, brush=tinted("white", 220))
        self.plot.showGrid(x=True, y=True, alpha=0.12)
        self.plot.showAxis("right")
        right = self.plot.getAxis("right")
        right.setPen(MUTED)
        right.setTextPen(INK)
        right.setGrid(False)
        right.setLabel("Once in so many years", color=INK)
        self.setLayout(column(self.plot))

    def show_sizes(self, cases: Sequence[SpillSizes], unit: str, zone: int | None = None) -> None:
        plot = self.plot
        plot.clear()
        plot.setLabel("bottom", escape(f"Size of the spill, {unit}"), color=INK)
        curves = [(each.result.title, each.exceedance(zone, unit)) for each in cases]
        curves = [(name, curve) for name, curve in curves if curve.per_year[0] > 0]
        if not curves:
            plot.setTitle("No spill is counted here", color=MUTED, size="10pt")
            return
        plot.setTitle(None)
        # Where no total may be quoted, the curves are shares of the first one's spills.
        has_totals = cases[0].result.has_totals
        whole = 1.0 if has_totals else float(curves[0][1].per_year[0])
        plot.showAxis("right", has_totals)
        plot.setLabel("left", f"{'Spills a year' if has_totals else 'Share of the spills'} that are larger", color=INK)
        right = math.log10(max(curve.sizes[-1] for _, curve in curves)) + 0.1
        left = math.floor(right) - _SIZE_DECADES + 1
        top = math.ceil(math.log10(max(curve.per_year[0] for _, curve in curves) / whole))
        bottom = math.ceil(math.log10(min(curve.per_year[0] for _, curve in curves) / whole)) - _RATE_DECADES - 1
        for index, (name, curve) in enumerate(curves):
            x = np.linspace(left, right, 1200)
            y = np.log10(np.maximum(curve.over(10**x) / whole, 10.0 ** (bottom - 1)))
            pen = pg.mkPen(_COLOURS[index % len(_COLOURS)], width=2, style=LINE_STYLES[index // 2 % len(LINE_STYLES)])
            plot.plot(x, y, pen=pen, name=escape(name[:40]))
        plot.setRange(xRange=(left, right), yRange=(bottom, top + 0.2), padding=0)
        plot.getAxis("bottom").setTicks([[(p, _power_text(p)) for p in range(left, math.ceil(right))]])
        for side, sign in (("left", 1), ("right", -1)):
            plot.getAxis(side).setTicks([[(p, _power_text(sign * p)) for p in range(bottom + 1, top + 1)]])
