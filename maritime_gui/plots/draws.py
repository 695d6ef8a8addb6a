"""Box plots and cumulative curves of draws, by case (Truth Figs. 5 and 7 to 9)."""

from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from maritime_gui.plots.base import LINE_STYLES, new_plot
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, SKY, VERMILION
from simcore.arrays import Array

_COLOURS = (MUTED, BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
_LONGEST_NAME = 46


def case_colours(names: list[str]) -> dict[str, str]:
    return dict(zip(names, cycle(_COLOURS)))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _on_axis(plot: Any, values: Array, title: str, is_log: bool) -> Array:
    """Sets the bottom axis to hold the values, and gives their places on it."""
    is_log = is_log and bool((values > 0).all())
    places = np.log10(values) if is_log else values
    low, high = places.min(initial=np.inf if is_log else 0), places.max(initial=-np.inf if is_log else 0)
    high = high if high > low else low + 1
    if is_log:
        steps = (1,) if high - low > 2.5 else (1, 2, 5) if high - low > 0.6 else np.arange(1, 10, 0.5)
        marks = [step * 10.0**power for power in range(int(np.floor(low)), int(np.ceil(high)) + 1) for step in steps]
        ticks = [(np.log10(mark), mark) for mark in marks]
    else:
        unit = 10.0 ** np.floor(np.log10((high - low) / 5))
        step = unit * next(each for each in (1, 2, 5, 10) if (high - low) / (unit * each) <= 6)
        ticks = [(n * step, n * step) for n in range(int(np.floor(low / step)), int(np.ceil(high / step)) + 1)]
    plot.getAxis("bottom").setTicks([[(place, _tick_text(mark)) for place, mark in ticks]])
    plot.setLabel("bottom", escape(title), color=INK)
    plot.setXRange(low, high, padding=0.05)
    return places


def _tick_text(mark: float) -> str:
    text = figure(mark)
    return text.rstrip("0").rstrip(".") if "." in text else text


def box_plot() -> Any:
    plot = new_plot(height=240)
    plot.invertY(True)
    plot.getAxis("left").setStyle(tickLength=0, maxTextLevel=2, hideOverlappingLabels=False)
    return plot


def show_boxes(plot: Any, draws: dict[str, Array], colours: dict[str, str], title: str, is_log: bool = False) -> None:
    """The box is the middle half, and the whiskers reach the 5th and 95th percentiles."""
    plot.clear()
    draws = {name: own for name, own in draws.items() if np.isfinite(own).all()}
    quantiles = np.array([np.quantile(own, [0.05, 0.25, 0.5, 0.75, 0.95]) for own in draws.values()]).reshape(-1, 5)
    for row, (name, (least, low, median, high, most)) in enumerate(
        zip(draws, _on_axis(plot, quantiles, title, is_log), strict=True)
    ):
        pen = pg.mkPen(colours[name], width=2)
        whiskers = ([least, most, least, least, most, most], [row, row, row - 0.14, row + 0.14, row - 0.14, row + 0.14])
        plot.addItem(pg.PlotCurveItem(*map(np.array, whiskers), connect="pairs", pen=pen))
        plot.addItem(pg.BarGraphItem(x0=[low], x1=[high], y=[row], height=0.5, brush=colours[name], pen=pg.mkPen(None)))
        plot.addItem(pg.PlotCurveItem([median] * 2, [row - 0.31, row + 0.31], pen=pg.mkPen(INK, width=2)))
    if not is_log:
        plot.addItem(pg.InfiniteLine(0, pen=pg.mkPen(MUTED, style=Qt.PenStyle.DashLine)))
    names, left = list(map(_short, draws)), plot.getAxis("left")
    left.setTicks([list(enumerate(names))])
    left.setWidth(16 + max(map(plot.fontMetrics().horizontalAdvance, names), default=0))
    plot.setYRange(-0.6, max(len(names), 1) - 0.4, padding=0)
    plot.setFixedHeight(max(200, 70 + 32 * len(names)))


def curve_plot() -> Any:
    plot = new_plot(left="Probability of no more", height=240)
    plot.addLegend(offset=(-4, -4), labelTextColor=INK, verSpacing=-6)
    return plot


def show_curves(plot: Any, draws: dict[str, Array], colours: dict[str, str], title: str, is_log: bool = False) -> None:
    plot.clear()
    shares = np.linspace(0.01, 0.99, 99)
    places = _on_axis(plot, np.array([np.quantile(own, shares) for own in draws.values()]), title, is_log)
    for index, (name, own) in enumerate(zip(draws, places, strict=True)):
        pen = pg.mkPen(colours[name], width=2, style=LINE_STYLES[index // len(_COLOURS) % len(LINE_STYLES)])
        plot.plot(own, shares, pen=pen, name=escape(_short(name)))
    plot.setYRange(0, 1, padding=0.02)
    plot.setFixedHeight(max(200, 70 + 32 * len(draws)))
