"""A plot in the house style."""

from collections.abc import Callable, Iterator
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy

from maritime_gui.plots.scaling_device import paint_scaled
from maritime_gui.widgets.theme import INK, MUTED

LINE_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
_SPARE_PLOTS, _SPARE_MS = 9, 150
_spare: list["_Plot"] = []


class _Plot(pg.PlotWidget):  # type: ignore[misc]
    def paintEvent(self, event: QPaintEvent) -> None:
        """On a high-density screen pyqtgraph's own lines would be half as heavy as the text beside them."""
        if self.devicePixelRatioF() <= 1:
            super().paintEvent(event)
            return
        for item in self.scene().items():
            if isinstance(item, pg.ScatterPlotItem):
                item.opts["useCache"] = False
        rect = self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            paint_scaled(painter, rect.width(), rect.height(), lambda source: self.render(source, QRectF(rect), rect))


def _blank_plot() -> _Plot:
    plot = _Plot(background="white", enableMenu=False)
    # pyqtgraph makes its menu all the same, and without a parent that may outlive the plot.
    menu = plot.getPlotItem().ctrlMenu
    menu.setParent(plot, menu.windowFlags())
    return plot


def keep_spare_plots(parent: QObject, is_idle: Callable[[], bool]) -> None:
    """Made one by one between frames, since a page that made its six at once would stall the window."""
    timer = QTimer(parent, interval=_SPARE_MS)
    timer.timeout.connect(lambda: _spare.append(_blank_plot()) if len(_spare) < _SPARE_PLOTS and is_idle() else None)
    timer.destroyed.connect(lambda: _spare.clear())
    timer.start()


def prepare_plots(count: int) -> Iterator[None]:
    """A step for each plot that is not spare already. So many `new_plot`s must follow."""
    while len(_spare) < count:
        _spare.append(_blank_plot())
        yield


def new_plot(bottom: str = "", left: str = "", height: int = 0, title: str = "") -> Any:
    """Without a height it takes the room that its layout gives it. The title heads it when it is exported."""
    plot = _spare.pop() if _spare else _blank_plot()
    plot.setAccessibleName(title)
    plot.setAntialiasing(True)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed if height else QSizePolicy.Policy.Ignored)
    if height:
        plot.setFixedHeight(height)
    plot.getPlotItem().setContentsMargins(6, 10, 14, 6)
    for side, text in (("bottom", bottom), ("left", left), ("top", "")):
        axis = plot.getAxis(side)
        axis.setPen(MUTED)
        axis.setTextPen(INK)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, maxTextLevel=0)
        if text:
            axis.setLabel(text, color=INK)
    return plot
