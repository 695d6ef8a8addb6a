"""Charts as the body of a figure."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from maritime_gui.chart.drawing import hairline
from maritime_gui.chart.key import key_height, paint_key
from maritime_gui.chart.margins import NOT_FOR_NAVIGATION
from maritime_gui.chart.still_chart import StillChart, key_of
from maritime_gui.chart.view import frame_over
from maritime_gui.export.figure import PaintTarget
from maritime_gui.widgets.theme import MUTED
from simcore.study.settings import StudySettings

# Room for the title, the legend and the scale bar.
_LEAST_WIDTH, _LEAST_HEIGHT, _GAP = 520, 280, 8


def credits_of(settings: StudySettings) -> str:
    return " ".join(f"{credit.rstrip('.')}." for credit in (*settings.credits, NOT_FOR_NAVIGATION))


class ChartBody:
    """One chart, or several side by side, over their key."""

    def __init__(self, still_charts: Sequence[StillChart]) -> None:
        self.still_charts, self._key = still_charts, key_of(still_charts[0].layers)

    def least_width(self) -> float:
        return (_LEAST_WIDTH + _GAP) * len(self.still_charts)

    def heights(self, width: float) -> tuple[float, float]:
        west, south, east, north = self.still_charts[0].box
        shape = min(max((north - south) / (east - west), 0.55), 0.85 if len(self.still_charts) == 1 else 1.2)
        key = key_height(self._key, width)
        return _LEAST_HEIGHT + key, max(shape * width / len(self.still_charts), _LEAST_HEIGHT) + key

    def paint(self, painter: QPainter, width: float, height: float, target: PaintTarget) -> None:
        each = (width + _GAP) / len(self.still_charts) - _GAP
        rect = QRectF(0, 0, each, height - key_height(self._key, width))
        for index, still_chart in enumerate(self.still_charts):
            painter.save()
            painter.translate(index * (each + _GAP), 0)
            painter.save()
            painter.setClipRect(rect)
            still_chart.paint(painter, frame_over(still_chart.box, rect.width(), rect.height(), *target))
            painter.restore()
            painter.setPen(hairline(MUTED, width=0.8))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect)
            painter.restore()
        paint_key(painter, self._key, rect.height(), width)
