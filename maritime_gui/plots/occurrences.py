"""The Markov paper's figures. Each function fills the plot of one kind of occurrence."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, SKY, VERMILION, chart_font, tinted
from simcore.arrays import Array
from simcore.markov.checks import ControlChart
from simcore.markov.posterior import Estimate, Surface

KIND_COLOURS = (BLUE, PURPLE, VERMILION)
_CHAIN_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)
_TRACE_POINTS, _BINS = 300, 60


def begin(plot: Any, title: str) -> None:
    plot.clear()
    plot.setTitle(title, color=INK, size="10pt")
    plot.enableAutoRange()


def _level(plot: Any, value: float, style: Qt.PenStyle = Qt.PenStyle.DashLine) -> None:
    plot.addItem(pg.InfiniteLine(value, angle=0, pen=pg.mkPen(MUTED, style=style)))


def show_band(plot: Any, times: Array, curve: list[Estimate], colour: str) -> None:
    low, high = (pg.PlotCurveItem(times, [getattr(point, end) for point in curve]) for end in ("low", "high"))
    plot.addItem(pg.FillBetweenItem(low, high, brush=tinted(colour, 60)))
    plot.plot(times, [point.mean for point in curve], pen=pg.mkPen(colour, width=2))
    plot.setRange(xRange=(0, times[-1]), yRange=(0, 1.05 * max(point.high for point in curve)), padding=0)


def show_density(plot: Any, draws: Array, prior: Array, colour: str) -> None:
    """Over the whole prior, unless that would squeeze the posterior into a line."""
    reach = np.ptp(draws)
    low, high = max(prior[0], draws.min() - reach), min(prior[1], draws.max() + reach)
    density, edges = np.histogram(draws, _BINS, (low, high), density=True)
    plot.plot(edges, density, stepMode="center", fillLevel=0, brush=tinted(colour, 110), pen=pg.mkPen(colour))
    plot.plot([low, high], [1 / np.ptp(prior)] * 2, pen=pg.mkPen(INK, style=Qt.PenStyle.DashLine))
    plot.getAxis("left").setTicks([[]])


def show_traces(plot: Any, chains: Array) -> None:
    kept = np.arange(0, chains.shape[1], max(chains.shape[1] // _TRACE_POINTS, 1))
    for index, chain in enumerate(chains):
        plot.plot(kept + 1, chain[kept], pen=pg.mkPen(tinted(_CHAIN_COLOURS[index % len(_CHAIN_COLOURS)], 150)))


def _round_levels(top: float) -> Array:
    steps = 10 ** np.floor(np.log10(top / 8)) * np.array([1, 2, 5, 10])
    step = steps[np.argmax(top / steps <= 9)]
    return np.arange(step, top, step)


def show_contours(plot: Any, times: Array, surface: Surface, mean_rate: float, colour: str) -> None:
    rates, values = surface
    top, sizes = max(float(values.max()), 1e-12), np.array([times[1] - times[0], rates[1] - rates[0]])
    corner = np.array([times[0], rates[0]]) - sizes / 2
    shade = pg.ImageItem(values, axisOrder="col-major", levels=(0, 1.5 * top))
    shade.setColorMap(pg.ColorMap([0, 1], [QColor("white"), QColor(colour)]))
    shade.setRect(QRectF(*corner, *(sizes * values.shape)))
    plot.addItem(shade)
    for index, level in enumerate(_round_levels(top)):
        for line in pg.isocurve(values, level, connected=True):
            points = corner + np.array(line) * sizes
            plot.plot(*points.T, pen=pg.mkPen(INK))
            if len(points) > 8:
                # At several heights, since the lines may run close together; and clear of the edges.
                x, y = points[np.argsort(points[:, 1])[len(points) * (2, 4, 6, 8)[index % 4] // 10]]
                anchor = np.clip([x / times[-1], (rates[-1] - y) / np.ptp(rates)], 0, 1)
                text = pg.TextItem(figure(level, 2), INK, anchor=tuple(anchor), fill=tinted("white", 215))
                text.setFont(chart_font(11))
                text.setPos(x, y)
                plot.addItem(text)
    _level(plot, mean_rate)
    plot.setRange(xRange=times[[0, -1]], yRange=rates[[0, -1]], padding=0)


def show_control(plot: Any, spans: Array, chart: ControlChart, colour: str) -> None:
    _level(plot, chart.centre, Qt.PenStyle.SolidLine)
    _level(plot, chart.low)
    _level(plot, chart.high)
    plot.plot(spans, chart.points, pen=pg.mkPen(colour), symbol="o", symbolSize=5, symbolPen=None, symbolBrush=colour)
    outside = chart.is_outside
    plot.addItem(pg.ScatterPlotItem(spans[outside], chart.points[outside], size=12, brush=None, pen=pg.mkPen(INK)))
    plot.setYRange(min(chart.low, chart.points.min()), max(chart.high, chart.points.max()), padding=0.1)


def show_error_bars(plot: Any, x: Array, y: Array, reach: Array, colour: str, beside: Estimate | None = None) -> None:
    """`beside` is drawn behind as a band, which gives the bars a scale."""
    if beside:
        band = (beside.low, beside.high)
        plot.addItem(pg.LinearRegionItem(band, "horizontal", tinted(colour, 35), pg.mkPen(None), movable=False))
        _level(plot, beside.mean)
    plot.addItem(pg.ErrorBarItem(x=x, y=y, height=2 * reach, beam=np.ptp(x) / 50, pen=pg.mkPen(INK)))
    pen = None if beside else pg.mkPen(colour)
    plot.plot(x, y, pen=pen, symbol="o", symbolSize=5, symbolPen=None, symbolBrush=colour)
