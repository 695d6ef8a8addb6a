"""What makes the chart a document: title, scale bar, north arrow and credits."""

import math

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import card, hairline, haloed_text, text_width, write
from maritime_gui.chart.view import Frame
from maritime_gui.theme import INK, MUTED


class MarginsLayer:
    def __init__(self) -> None:
        self.title = self.subtitle = self.credits = ""
        self.marks: list[str] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self._title(painter)
        self._scale_bar(painter, frame)
        self._north_arrow(painter, frame)
        credits = haloed_text(self.credits, MUTED, 10, False, False, frame.pixel_ratio)
        painter.drawImage(6, round(frame.height - 20), credits)

    def _title(self, painter: QPainter) -> None:
        marks = " · ".join(self.marks)
        widths = (text_width(self.title, 15, True), text_width(self.subtitle, 13), text_width(marks, 11, True))
        # In steps, so that the card does not tremble with the clock's digits.
        card(painter, QRectF(10, 10, 20 * math.ceil(max(widths) / 20) + 20, 66 if marks else 50))
        write(painter, 20, 31, self.title, 15, bold=True)
        write(painter, 20, 50, self.subtitle, 13)
        write(painter, 20, 67, marks, 11, "#8a4b00", bold=True)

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
