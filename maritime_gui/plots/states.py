"""The three states, and the rates between them (the Markov paper's Fig. 2)."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg

from maritime_gui.plots.base import new_plot
from maritime_gui.plots.occurrences import KIND_COLOURS
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import INK, LAND, MUTED, SEA, chart_font, tinted
from simcore.markov.posterior import Estimate
from simcore.markov.settings import KIND_LABELS

_STATES = (("S1\nNormal", (0, 0), SEA), ("S2\nNear fail", (3.2, 1.3), LAND), ("S3\nFail", (6.4, 0), "#f3cdb4"))
# The states joined, the rate's name, and where its label stands and is anchored.
_STEPS = ((0, 1, "λ12", (1, 1)), (1, 2, "λ23", (0, 1)), (0, 2, "λ13", (0.5, 0)))
_RADIUS = 0.56


def state_plot() -> Any:
    plot = new_plot(height=205)
    for side in ("left", "bottom"):
        plot.hideAxis(side)
    plot.setAspectLocked(True)
    return plot


def _write(plot: Any, text: str, at: Any, colour: str, anchor: tuple[float, float] = (0.5, 0.5)) -> None:
    item = pg.TextItem(anchor=anchor, color=colour)
    item.setFont(chart_font(14, bold=True))
    item.setHtml(f'<div align="center">{text.replace(chr(10), "<br>")}</div>')
    item.setTextWidth(item.textItem.document().idealWidth())
    item.setPos(*at)
    plot.addItem(item)


def show_states(plot: Any, rates: list[Estimate]) -> None:
    plot.clear()
    turn = np.linspace(0, 2 * math.pi, 90)
    for name, (x, y), fill in _STATES:
        ring = (x + _RADIUS * np.cos(turn), y + _RADIUS * np.sin(turn))
        plot.plot(*ring, pen=pg.mkPen(MUTED, width=1.5), fillLevel="enclosed", brush=tinted(fill, 255))
        _write(plot, name, (x, y), INK)
    for (start, end, symbol, anchor), name, rate, colour in zip(_STEPS, KIND_LABELS, rates, KIND_COLOURS, strict=True):
        tail, tip = np.array(_STATES[start][1], float), np.array(_STATES[end][1], float)
        way = (tip - tail) / np.hypot(*(tip - tail))
        tail, tip, across = tail + _RADIUS * way, tip - _RADIUS * way, 0.07 * np.array([-way[1], way[0]])
        neck = tip - 0.2 * way
        plot.plot(*np.transpose([tail, neck]), pen=pg.mkPen(colour, width=2.5))
        head = np.transpose([tip, neck + across, neck - across, tip])
        plot.plot(*head, pen=pg.mkPen(colour), fillLevel="enclosed", brush=colour)
        _write(plot, f"{name}\n{symbol} = {figure(rate.mean)} a year", (tail + tip) / 2, colour, anchor)
    plot.setRange(xRange=(-0.7, 7.1), yRange=(-0.66, 1.92), padding=0)
