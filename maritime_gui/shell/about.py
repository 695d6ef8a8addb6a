"""The About box: the version, and the credits and licences of the data and the libraries."""

import platform
from importlib.metadata import version

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QColor, QIcon, QTextTable, QTextTableFormat
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from maritime_gui.widgets.basic import column, label, panel, row
from maritime_gui.widgets.theme import RULE
from simcore.folders import ASSETS, ICON


def _credits() -> QTextBrowser:
    page = QTextBrowser(openLinks=False)
    page.setAccessibleName("Credits and licences of the data")
    page.document().setDocumentMargin(12)
    page.setMarkdown((ASSETS / "CREDITS.md").read_text(encoding="utf-8").removeprefix("# Credits\n"))
    for table in page.document().rootFrame().childFrames():
        if isinstance(table, QTextTable):
            style = table.format()
            style.setBorderCollapse(True)
            style.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
            style.setBorderBrush(QColor(RULE))
            style.setCellPadding(5)
            table.setFormat(style)
    return page


class AboutBox(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        from maritime_gui.installation.libraries import libraries

        super().__init__(parent)
        self.setWindowTitle("About Searoom")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        icon = QLabel()
        icon.setPixmap(QIcon(str(ICON)).pixmap(72))
        self.heading = label(f"Searoom {version('searoom')}", "headline")
        purpose = label("Collision, grounding and oil spill risk of a waterway. Not for navigation.")
        system = label(f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()}", "muted")

        self._libraries = libraries()
        self.names = QListWidget()
        self.names.setToolTip("Choose a library to read its licence")
        self.names.setAccessibleName("Libraries")
        self.names.addItems([f"{each.name} {each.version}" for each in self._libraries])
        self.names.setFixedWidth(self.names.sizeHintForColumn(0) + 30)
        self.licence = QPlainTextEdit(readOnly=True)
        self.licence.setAccessibleName("The chosen library's licence")
        self.names.currentRowChanged.connect(self._show_licence)
        self.names.setCurrentRow(0)

        self.credits, self.tabs = _credits(), QTabWidget()
        self.tabs.addTab(self.credits, "C&redits")
        self.tabs.addTab(panel(row(self.names, self.licence, grow=self.licence)), "&Libraries and their licences")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        words = column(self.heading, purpose, system, margin=6)
        self.setLayout(column(row(icon, words, grow=words), self.tabs, buttons, margin=14, grow=self.tabs))
        self.resize(900, 640)

    def _show_licence(self, index: int) -> None:
        self.licence.setPlainText(self._libraries[index].licence_text())
