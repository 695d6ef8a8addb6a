"""Small parts that the panels share."""

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from maritime_gui.widgets.theme import ACCENT, MUTED

STRETCH = None
TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"
Part = QWidget | QLayout | None


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Plain text, so that a name such as <b>x</b> shows as typed."""
    result = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    result.setProperty("role", role)
    return result


def rich_label() -> QLabel:
    """For HTML in which the user's text is escaped, as `facts_html` does."""
    return QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText, alignment=Qt.AlignmentFlag.AlignTop)


def facts_html(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = "".join(
        f'<tr><td style="color:{MUTED}">{escape(name)}</td><td align="right">{escape(value)}</td></tr>'
        for name, value in rows
    )
    title = (
        f'<p style="margin-top:8px;margin-bottom:2px;color:{ACCENT};font-weight:600">{escape(heading)}</p>'
        if heading
        else ""
    )
    return f'{title}<table width="100%" cellspacing="0" cellpadding="1">{cells}</table>'


def button(text: str, act: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    result = QPushButton(text)
    result.setToolTip(tip)
    result.setProperty("role", role)
    result.clicked.connect(lambda: act())
    return result


def check_box(text: str, tip: str, checked: bool = False) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tip)
    box.setChecked(checked)
    return box


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def choice(options: Iterable[tuple[str, Any]], tip: str, changed: Callable[[], object] | None = None) -> QComboBox:
    box = _Choice(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, maxVisibleItems=20)
    box.setToolTip(tip)
    box.setAccessibleName(tip)
    refill(box, options)
    if changed:
        box.currentIndexChanged.connect(lambda _: changed())
    return box


def refill(box: QComboBox, options: Iterable[tuple[str, Any]], current: Any = None) -> None:
    """Without a signal. It keeps its choice, unless given another."""
    current = box.currentData() if current is None else current
    box.blockSignals(True)
    box.clear()
    for text, data in options:
        box.addItem(text, data)
    box.setCurrentIndex(max(box.findData(current), 0))
    box.blockSignals(False)


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, grow: Part) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, part is grow)
        else:
            layout.addWidget(part, part is grow)
    return layout


def row(*parts: Part, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, grow)


def column(*parts: Part, margin: int = 0, grow: Part = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, grow)


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout, width: int = 0) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(panel(layout))
    if width:
        area.setFixedWidth(width)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area
