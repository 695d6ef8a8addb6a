"""Price against risk with the efficient frontier, and the measures' shares."""

from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QWidget

from maritime_gui.plots.base import new_plot
from maritime_gui.text.formatting import figure
from maritime_gui.text.portfolios import price_title, risk_title, shares_table
from maritime_gui.widgets.basic import column
from maritime_gui.widgets.theme import BLUE, INK, MUTED, VERMILION, tinted
from simcore.analysis.portfolios import Portfolios, Price, Risk

_PICK_PIXELS = 9


def _number_ticks(values: list[float], scale: float, spacing: float) -> list[str]:
    return [f"{round(value, 12):,.12g}".replace("-", "−") for value in values]


class FrontierPlot(QWidget):
    """Its signals give a portfolio; `pointed_at` gives -1 away from any."""

    chosen = Signal(int)
    pointed_at = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plot = new_plot(height=330)
        self.plot.addLegend(offset=(-2, 2), labelTextColor=INK, verSpacing=-6, brush=tinted("white", 220))
        for side in ("bottom", "left"):
            self.plot.getAxis(side).tickStrings = _number_ticks
        self._shown, self._points = np.zeros(0, np.int64), np.zeros((0, 2))
        self.plot.scene().sigMouseMoved.connect(self._point)
        self.plot.scene().sigMouseClicked.connect(self._click)
        self.setLayout(column(self.plot))

    def show_portfolios(self, found: Portfolios, price: Price, risk: Risk, in_view: int | None = None) -> None:
        plot, x, y, frontier = self.plot, found.price(price), found.risk(risk), found.frontier(price, risk)
        plot.clear()
        plot.setAccessibleName(f"Every portfolio: {risk_title(found, risk).lower()}")
        plot.setLabel("bottom", escape(price_title(found, price)), color=INK)
        plot.setLabel("left", escape(risk_title(found, risk)), color=INK)
        is_shown = found.is_possible & ~np.isnan(x)

        def mark(chosen: Any, name: str, symbol: str, size: int, brush: Any, pen: Any = None) -> None:
            if len(x[chosen]):
                style = {"symbol": symbol, "symbolSize": size, "symbolBrush": brush, "symbolPen": pen}
                plot.plot(x[chosen], y[chosen], pen=None, name=name, **style)

        mark(is_shown & ~found.stops_transits, "A portfolio", "o", 7, tinted(MUTED, 90))
        mark(is_shown & found.stops_transits, "Stops transits: not ranked", "x", 9, VERMILION)
        plot.plot(np.repeat(x[frontier], 2)[1:], np.repeat(y[frontier], 2)[:-1], pen=pg.mkPen(BLUE, width=2))
        mark(frontier, "The efficient frontier", "o", 10, BLUE, "white")
        if in_view is not None and is_shown[in_view]:
            mark([in_view], "The case in view", "o", 18, None, pg.mkPen(INK, width=1.5))
        whole = [[(count, str(count)) for count in range(len(found.measures) + 1)]]
        plot.getAxis("bottom").setTicks(whole if price == "measures" else None)
        plot.setRange(xRange=(0, x[is_shown].max() or 1), yRange=(0, 1.2 * y[is_shown].max() or 1), padding=0.03)
        # The frontier first: where points coincide, a click is meant for it.
        self._shown = np.r_[frontier, np.flatnonzero(is_shown)].astype(np.int64)
        self._points, self._on_frontier = np.column_stack([x, y])[self._shown], len(frontier)

    def portfolio_at(self, position: QPointF) -> int:
        box = self.plot.getViewBox()
        at = box.mapSceneToView(position)
        pixels = np.hypot(*((self._points - [at.x(), at.y()]) / box.viewPixelSize()).T)
        if not len(pixels) or pixels.min() > _PICK_PIXELS:
            return -1
        pixels[: self._on_frontier] -= _PICK_PIXELS / 3
        return int(self._shown[pixels.argmin()])

    def _point(self, position: QPointF) -> None:
        portfolio = self.portfolio_at(position)
        self.plot.setCursor(Qt.CursorShape.ArrowCursor if portfolio < 0 else Qt.CursorShape.PointingHandCursor)
        self.pointed_at.emit(portfolio)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (portfolio := self.portfolio_at(event.scenePos())) >= 0:
            self.chosen.emit(portfolio)


class SharesPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = new_plot(height=200)
        self.plot.invertY(True)
        self.plot.getAxis("left").setStyle(tickLength=0, maxTextLevel=2, hideOverlappingLabels=False)
        self.plot.getAxis("bottom").tickStrings = _number_ticks
        self.setLayout(column(self.plot))

    def show_shares(self, found: Portfolios, risk: Risk) -> None:
        plot, table = self.plot, shares_table(found, risk)
        bars = [row for row in range(len(table.rows)) if row not in table.bold_rows]
        values = np.nan_to_num(np.asarray(table.values)[bars, 0])
        plot.clear()
        plot.setAccessibleName("Each measure's Shapley share of the reduction")
        plot.setLabel("bottom", escape(f"Shapley share of the reduction: {risk_title(found, risk).lower()}"), color=INK)
        for place, (row, value) in enumerate(zip(bars, values, strict=True)):
            colour, (amount, share) = BLUE if value > 0 else VERMILION, table.cells[row][:2]
            plot.addItem(pg.BarGraphItem(x0=[0], x1=[value], y=[place], height=0.62, brush=colour, pen=pg.mkPen(None)))
            text = pg.TextItem(amount if share == "–" else f"{figure(value)} ({share})", INK, anchor=(0, 0.5))
            text.setPos(max(value, 0), place)
            plot.addItem(text, ignoreBounds=True)
        low, high = values.min(initial=0), values.max(initial=0)
        plot.setRange(xRange=(low, high + 0.3 * (high - low or 1)), yRange=(-0.6, max(len(bars), 1) - 0.4), padding=0)
        names, left = [table.rows[row] for row in bars], plot.getAxis("left")
        left.setTicks([list(enumerate(names))])
        left.setWidth(min(16 + max((self.fontMetrics().horizontalAdvance(name) for name in names), default=0), 420))
        plot.setFixedHeight(70 + 23 * len(bars))
