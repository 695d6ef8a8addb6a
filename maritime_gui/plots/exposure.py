"""The exposure of the last 96 hours (Oil Fig. 2A)."""

import numpy as np
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.drawing import hairline, path_of, write
from maritime_gui.widgets.theme import ACCENT, MUTED, RULE, tinted
from simcore.arrays import Array

HOURS = 96


class ExposureStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(250, 50)
        self.setToolTip("The mean number of focus vessels under way in each of the last 96 hours.")
        self.hourly: Array = np.zeros(0)
        self._hour = 0

    def show_until(self, hourly: Array, minute: float) -> None:
        if hourly is not self.hourly or int(minute // 60) != self._hour:
            self.hourly, self._hour = hourly, int(minute // 60)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        recent = self.hourly[max(self._hour + 1 - HOURS, 0) : self._hour + 1]
        most, floor = max(np.ceil(recent.max(initial=0)), 1), self.height() - 1.5
        with QPainter(self) as painter:
            write(painter, 0, 11, f"Exposure, last {HOURS} hours", 11, MUTED)
            write(painter, self.width(), 11, f"up to {most:.0f} at once", 11, MUTED, anchor=1)
            painter.setPen(hairline(RULE))
            painter.drawLine(0, round(floor), self.width(), round(floor))
            if len(recent):
                x = np.repeat(np.arange(HOURS - len(recent), HOURS + 1), 2) * (self.width() - 1) / HOURS
                y = floor - np.r_[0, np.repeat(recent, 2), 0] / most * (floor - 16)
                outline = path_of(x, y, np.zeros(len(x)))
                painter.fillPath(outline, tinted(ACCENT, 70))
                painter.strokePath(outline, hairline(ACCENT))
