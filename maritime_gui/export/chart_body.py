"""Charts as the body of a figure."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from maritime_gui.chart.cells import LEGEND_STRIP_PIXELS
from maritime_gui.chart.drawing import hairline
from maritime_gui.chart.key import key_height, paint_key
from maritime_gui.chart.margins import MARK_COLOUR, NOT_FOR_NAVIGATION
from maritime_gui.chart.still_chart import StillChart, key_of
from maritime_gui.chart.view import frame_over
from maritime_gui.export.figure import Line, PaintTarget, height_of, lines_of, paint_lines
from maritime_gui.widgets.theme import INK, MUTED
from simcore.study.settings import StudySettings

# Room for the legend and the scale bar.
_LEAST_WIDTH, _LEAST_HEIGHT, _GAP = 520, 280, 8


def credits_of(settings: StudySettings) -> str:
    return " ".join(f"{credit.rstrip('.')}." for credit in (*settings.credits, NOT_FOR_NAVIGATION))


class ChartBody:
    """One chart, or several side by side. Each has its title above and its legend below, and then comes the key."""

    def __init__(self, still_charts: Sequence[StillChart]) -> None:
        first = still_charts[0]
        keys = (entry for each in still_charts for entry in key_of(each.layers))
        self.still_charts, self._key = still_charts, list({e.text: e for e in (*keys, *first.land.key)}.values())
        self._legend_height = LEGEND_STRIP_PIXELS if first.legend else 0

    def least_width(self) -> float:
        return (_LEAST_WIDTH + _GAP) * len(self.still_charts)

    def _each_width(self, width: float) -> float:
        return (width + _GAP) / len(self.still_charts) - _GAP

    def _titles(self, width: float) -> list[list[Line]]:
        each = self._each_width(width)
        return [
            lines_of(" · ".join(filter(None, (margins.title, margins.subtitle))), each, 13, INK, True)
            + lines_of(" · ".join(margins.marks), each, 11, MARK_COLOUR, True)
            for margins in (chart.margins for chart in self.still_charts)
        ]

    def _round_about(self, width: float) -> tuple[float, float]:
        """The height over the charts, and that under them."""
        return max(map(height_of, self._titles(width))), self._legend_height + key_height(self._key, width)

    def heights(self, width: float) -> tuple[float, float]:
        west, south, east, north = self.still_charts[0].box
        shape = min(max((north - south) / (east - west), 0.55), 0.85 if len(self.still_charts) == 1 else 1.2)
        rest = sum(self._round_about(width))
        return _LEAST_HEIGHT + rest, max(shape * width / len(self.still_charts), _LEAST_HEIGHT) + rest

    def paint(self, painter: QPainter, width: float, height: float, target: PaintTarget) -> None:
        each, (over, under) = self._each_width(width), self._round_about(width)
        rect = QRectF(0, 0, each, height - over - under)
        for index, (still_chart, title) in enumerate(zip(self.still_charts, self._titles(width), strict=True)):
            frame = frame_over(still_chart.box, rect.width(), rect.height(), *target)
            painter.save()
            paint_lines(painter, title, index * (each + _GAP), 0)
            painter.translate(index * (each + _GAP), over)
            painter.save()
            painter.setClipRect(rect)
            still_chart.paint(painter, frame)
            painter.restore()
            painter.setPen(hairline(MUTED, width=0.8))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect)
            if still_chart.legend:
                painter.translate(0, rect.height())
                still_chart.legend.paint_strip(painter, frame)
            painter.restore()
        paint_key(painter, self._key, height - under + self._legend_height, width)
