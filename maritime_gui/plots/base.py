"""A plot in the house style."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QSizePolicy

from maritime_gui.theme import INK, MUTED


def new_plot(bottom: str = "", left: str = "", height: int = 0) -> Any:
    """Without a height it takes the room that its layout gives it."""
    plot = pg.PlotWidget(background="white", enableMenu=False)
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
