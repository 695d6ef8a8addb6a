"""The manual, read offline in a window of its own."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextBlock, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QTabWidget, QTextBrowser, QWidget

from maritime_gui.widgets.basic import button, choice, column, row
from maritime_gui.widgets.theme import RULE, tinted
from simcore.folders import ASSETS, DOCS

TOPICS = {
    "Watch": "window.md#watch",
    "Traffic": "window.md#traffic-and-parameters",
    "Parameters": "parameters.md",
    "Experts": "experts.md",
    "Calibration": "window.md#calibration",
    "Results": "window.md#results",
    "Uncertainty": "uncertainty.md",
    "Measures": "measures.md",
    "Occurrences": "occurrences.md",
}
"""By the title of the window's page."""
FIRST_PAGE = "first-study.md"
_BESIDE_PICTURES = 80
"""Pixels of margins and scroll bar."""


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Fit a picture to the page's width, which Qt does not."""
        picture = QImage(str(DOCS / QUrl(name).toString()))
        if picture.isNull():
            return super().loadResource(kind, name)
        ratio = self.devicePixelRatioF()
        width = min(picture.width(), round(ratio * (self.window().width() - _BESIDE_PICTURES)))
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Searoom manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        pages = sorted(DOCS.glob("*.md"), key=lambda page: (page.name != FIRST_PAGE, _title(page)))
        self.contents = choice([(_title(page), page.name) for page in pages], "The manual's pages")
        self.contents.activated.connect(lambda _: self.show_topic(self.contents.currentData()))
        self.search = QLineEdit(placeholderText="Find on this page")
        self.search.setToolTip("Press Enter for the next place.")
        self.search.returnPressed.connect(self._find)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.text = _Page(openLinks=False)
        self.text.document().setDocumentMargin(16)
        self.text.anchorClicked.connect(self._follow)
        self._visited: list[str] = []
        self._back = button("Back", self._go_back, "To the page before.")
        self._back.setAutoDefault(False)
        self.setLayout(column(row(self._back, self.contents, self.search, grow=self.search), self.text, margin=8))
        self.resize(900, min(760, self.screen().availableGeometry().height() - 60))

    def show_topic(self, topic: str) -> None:
        """A page's file name, and after `#` a heading."""
        name, _, anchor = topic.partition("#")
        name = name or self._visited[-1].partition("#")[0]
        page = ASSETS / Path(name).name if "assets/" in name else DOCS / name
        self._visited.append(f"{name}#{anchor}")
        self._back.setEnabled(len(self._visited) > 1)
        self.contents.setCurrentIndex(self.contents.findData(name))
        self.text.setMarkdown(page.read_text(encoding="utf-8"))
        self._space_out()
        self.show()
        self.raise_()
        self.text.setFocus()
        for block in self._blocks():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                self.text.setTextCursor(QTextCursor(block))
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top) - 8)

    def _blocks(self) -> list[QTextBlock]:
        return [self.text.document().findBlockByNumber(n) for n in range(self.text.document().blockCount())]

    def _space_out(self) -> None:
        """Qt sets Markdown's headings and tables tight."""
        for block in self._blocks():
            if (look := block.blockFormat()).headingLevel():
                look.setTopMargin(18)
                look.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(look)
        for table in self.text.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                ruled = table.format()
                ruled.setCellPadding(5)
                ruled.setBorderBrush(tinted(RULE, 255))
                ruled.setTopMargin(6)
                ruled.setBottomMargin(6)
                table.setFormat(ruled)

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.show_topic(link.toString())

    def _go_back(self) -> None:
        self._visited.pop()
        self.show_topic(self._visited.pop())

    def _find(self) -> None:
        if not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())


def show_manual(parent: QWidget, topic: str = FIRST_PAGE) -> Manual:
    manual = parent.findChild(Manual, options=Qt.FindChildOption.FindDirectChildrenOnly) or Manual(parent)
    manual.show_topic(topic)
    return manual


def show_help_on(pages: QTabWidget) -> Manual:
    return show_manual(pages.window(), TOPICS[pages.tabText(pages.currentIndex())])
