"""What makes the chart a document: title, scale bar, north arrow and credits."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from maritime_gui.chart.drawing import card, hairline, scalable_font, text_width, wrapped, write, write_haloed
from maritime_gui.chart.view import Frame
from maritime_gui.widgets.theme import INK, MUTED

MARK_COLOUR = "#8a4b00"
NOT_FOR_NAVIGATION = "Not for navigation"
# Below this the title takes the whole top of the chart.
NARROW_PIXELS = 640
_CREDIT_PIXELS = 10


@lru_cache(maxsize=32)
def _elided(credits: str, width: int) -> str:
    return QFontMetricsF(scalable_font(_CREDIT_PIXELS)).elidedText(credits, Qt.TextElideMode.ElideRight, width)


def _bar_nmi(frame: Frame) -> float:
    most_nmi = min(160, frame.width / 5) / frame.pixels_per_nmi
    decade = 10.0 ** math.floor(math.log10(most_nmi))
    return max(step * decade for step in (1, 2, 5) if step * decade <= most_nmi)


class MarginsLayer:
    def __init__(self) -> None:
        self.title = self.subtitle = self.credits = ""
        self.marks: list[str] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for rect in self.cards(frame):
            card(painter, rect)
        self._title(painter, frame)
        self._scale_bar(painter, frame)
        self._north_arrow(painter, frame)
        if self.credits:
            credits = _elided(self.credits, round(frame.width) - 16)
            write_haloed(painter, frame, QPointF(6, frame.height - 20), credits, MUTED, _CREDIT_PIXELS)

    def _title_lines(self, frame: Frame) -> list[tuple[str, int, str, bool]]:
        room = frame.width - (90 if frame.width < NARROW_PIXELS else 270)
        parts = (
            (self.title, 15, INK, True),
            (self.subtitle, 13, INK, False),
            (" · ".join(self.marks), 11, MARK_COLOUR, True),
        )
        return [
            (line, pixels, colour, bold)
            for text, pixels, colour, bold in parts
            if text
            for line in wrapped(text, room, pixels, bold)
        ]

    def cards(self, frame: Frame) -> list[QRectF]:
        """The scale bar's, then the title's if there is one."""
        length = _bar_nmi(frame) * frame.pixels_per_nmi
        cards = [QRectF(round(frame.width - 20 - length) - 10, frame.height - 58, round(length) + 20, 34)]
        if lines := self._title_lines(frame):
            width = max(text_width(line, pixels, bold) for line, pixels, _, bold in lines)
            # In steps, so that the card does not tremble with the clock's digits.
            cards.append(QRectF(10, 10, 20 * math.ceil(width / 20) + 20, sum(line[1] + 6 for line in lines) + 9))
        return cards

    def _title(self, painter: QPainter, frame: Frame) -> None:
        y = 10
        for line, pixels, colour, bold in self._title_lines(frame):
            write(painter, 20, y := y + pixels + 6, line, pixels, colour, bold)

    @staticmethod
    def _scale_bar(painter: QPainter, frame: Frame) -> None:
        nmi = _bar_nmi(frame)
        length = nmi * frame.pixels_per_nmi
        left, top = frame.width - 20 - length, frame.height - 38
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
