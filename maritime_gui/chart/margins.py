"""What makes the chart a document: title, scale bar, north arrow and credits."""

import math

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import card, hairline, text_width, wrapped, write, write_haloed
from maritime_gui.chart.view import Frame
from maritime_gui.theme import INK, MUTED

MARK_COLOUR = "#8a4b00"
NOT_FOR_NAVIGATION = "Not for navigation"
# Below this the title takes the whole top of the chart.
NARROW_PIXELS = 640


class MarginsLayer:
    def __init__(self) -> None:
        self.title = self.subtitle = self.credits = ""
        self.marks: list[str] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self._title(painter, frame)
        self._scale_bar(painter, frame)
        self._north_arrow(painter, frame)
        if self.credits:
            write_haloed(painter, frame, QPointF(6, frame.height - 20), self.credits, MUTED, 10)

    def _title(self, painter: QPainter, frame: Frame) -> None:
        room = frame.width - (90 if frame.width < NARROW_PIXELS else 270)
        parts = (
            (self.title, 15, INK, True),
            (self.subtitle, 13, INK, False),
            (" · ".join(self.marks), 11, MARK_COLOUR, True),
        )
        lines = [
            (line, pixels, colour, bold)
            for text, pixels, colour, bold in parts
            if text
            for line in wrapped(text, room, pixels, bold)
        ]
        if not lines:
            return
        width = max(text_width(line, pixels, bold) for line, pixels, _, bold in lines)
        # In steps, so that the card does not tremble with the clock's digits.
        card(painter, QRectF(10, 10, 20 * math.ceil(width / 20) + 20, sum(line[1] + 6 for line in lines) + 9))
        y = 10
        for line, pixels, colour, bold in lines:
            write(painter, 20, y := y + pixels + 6, line, pixels, colour, bold)

    @staticmethod
    def _scale_bar(painter: QPainter, frame: Frame) -> None:
        most_nmi = min(160, frame.width / 5) / frame.pixels_per_nmi
        decade = 10 ** math.floor(math.log10(most_nmi))
        nmi = max(step * decade for step in (1, 2, 5) if step * decade <= most_nmi)
        length = nmi * frame.pixels_per_nmi
        left, top = frame.width - 20 - length, frame.height - 38
        card(painter, QRectF(round(left) - 10, top - 20, round(length) + 20, 34))
        painter.setPen(hairline(INK))
        for quarter in range(4):
            painter.setBrush(QColor("white" if quarter % 2 else INK))
            painter.drawRect(QRectF(left + quarter * length / 4, top, length / 4, 5))
        write(painter, left, top - 5, "0", 11, anchor=0.5)
        write(painter, left + length + 4, top - 5, f"{nmi:g} nmi", 11, anchor=1)

    @staticmethod
    def _north_arrow(painter: QPainter, frame: Frame) -> None:
        x = frame.width - 24
        painter.setPen(hairline(INK))
        for side, colour in ((-6, INK), (6, "white")):
            painter.setBrush(QColor(colour))
            painter.drawPolygon([QPointF(x, 26), QPointF(x + side, 52), QPointF(x, 46)])
        write(painter, x, 22, "N", 12, bold=True, anchor=0.5)
