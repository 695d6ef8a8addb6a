"""The tornado diagram."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from maritime_gui.plots.base import new_plot
from maritime_gui.widgets.theme import BLUE, INK, MUTED, VERMILION, tinted
from simcore.analysis.tornado import Bar, Tornado


class TornadoPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = new_plot()
        self.plot.invertY(True)
        self.plot.showAxis("top")
        self.plot.getAxis("left").setStyle(tickLength=0, maxTextLevel=2, hideOverlappingLabels=False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)
        self.bars: tuple[Bar, ...] = ()

    def show_tornado(self, tornado: Tornado) -> None:
        self.bars = bars = tornado.bars
        self.plot.clear()
        self.plot.addItem(pg.InfiniteLine(100, pen=pg.mkPen(MUTED, style=Qt.PenStyle.DashLine)))
        if tornado.band:
            band = pg.LinearRegionItem(tornado.band, movable=False, brush=tinted(MUTED, 30), pen=pg.mkPen(None))
            self.plot.addItem(band, ignoreBounds=True)
        for row, bar in enumerate(bars):
            is_two_sided = bool(bar.start_text)
            for start, end in ((100, bar.start), (100, bar.end)) if is_two_sided else ((bar.start, bar.end),):
                colour = "#9aa5ad" if bar.is_remainder else VERMILION if end > start else BLUE
                self.plot.addItem(
                    pg.BarGraphItem(x0=[start], x1=[end], y=[row], height=0.62, brush=colour, pen=pg.mkPen(None))
                )
            ends = sorted([(bar.start, bar.start_text), (bar.end, bar.end_text)], key=lambda end: end[0])
            if is_two_sided:
                self._label(ends[0][1], min(ends[0][0], 100), row, 1)
            right = max(ends[1][0], 100) if is_two_sided else ends[1][0]
            text = ends[1][1] if is_two_sided else bar.end_text
            if bar.interval:
                (low, high), pen = bar.interval, pg.mkPen(INK, width=1.5)
                whisker = pg.ErrorBarItem(
                    x=np.array([low]), y=np.array([row]), left=0, right=high - low, beam=0.3, pen=pen
                )
                self.plot.addItem(whisker)
                right = max(right, high)
                text += f" ({low - bar.start:+.1f} to {high - bar.start:+.1f})".replace("-", "−")
            self._label(text, right, row, 0)
        reach = [
            100,
            *(tornado.band or ()),
            *(end for bar in bars for end in (bar.start, bar.end, *(bar.interval or ()))),
        ]
        least = min(reach) if bars and bars[0].start_text else 0
        room = 0.28 * max(max(reach) - min(reach), 5)
        self.plot.setXRange(min(reach) - room if bars and bars[0].start_text else 0, max(reach) + 1.5 * room, padding=0)
        # The room beyond the bars is for their labels, so no tick stands there.
        step = next(
            step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 1e4, 1e9) if max(reach) - least < 8 * step
        )
        ticks = np.arange(step * np.ceil(least / step), max(reach) + 1e-6, step)
        for side in ("top", "bottom"):
            self.plot.getAxis(side).setTicks([[(tick, f"{tick:,.0f}") for tick in ticks.tolist()]])
        self.plot.setYRange(-0.6, max(len(bars), 6) - 0.4, padding=0)
        left = self.plot.getAxis("left")
        left.setTicks([[(row, bar.label) for row, bar in enumerate(bars)]])
        left.setWidth(min(16 + max((self.fontMetrics().horizontalAdvance(bar.label) for bar in bars), default=0), 420))
        self.plot.setLabel("top", escape(tornado.title), color=INK)
        self.setMinimumHeight(70 + 21 * len(bars))

    def _label(self, text: str, x: float, row: int, anchor: int) -> None:
        item = pg.TextItem(text, INK, anchor=(anchor, 0.5), fill=tinted("white", 225))
        item.textItem.document().setDocumentMargin(2)
        item.setPos(x, row)
        self.plot.addItem(item, ignoreBounds=True)
