"""A table that copies into a spreadsheet."""

import math
from html import escape

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from maritime_gui.text.tables import Table
from maritime_gui.widgets.basic import column, label
from maritime_gui.widgets.theme import VERMILION, tinted

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def as_text(text: str) -> str:
    """A spreadsheet would run a name such as =1+1 as a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text


def tab_separated(table: Table) -> str:
    """With the numbers in full, and the user's decimal mark."""
    lines = ["\t".join(map(as_text, [table.title, *table.columns]))]
    for index, (name, cells) in enumerate(zip(table.rows, table.cells, strict=True)):
        values = [math.nan] * len(cells) if table.values is None else table.values[index]
        texts = (
            cell.replace("−", "-") if math.isnan(value) else f"{value:.10g}".replace(".", QLocale().decimalPoint())
            for cell, value in zip(cells, values, strict=True)
        )
        lines.append("\t".join([as_text(name), *texts]))
    return "\n".join(lines) + "\n"


class TableView(QWidget):
    chosen = Signal(int, int)

    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self._title, self.grid = label(role="heading"), QTableWidget()
        self.grid.setShowGrid(False)
        self.grid.setAlternatingRowColors(True)
        self.grid.setTabKeyNavigation(False)
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.grid.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.grid.horizontalHeader().setHighlightSections(False)
        self.grid.verticalHeader().setHighlightSections(False)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.grid.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.grid.cellClicked.connect(self.chosen)
        self.grid.cellActivated.connect(self.chosen)
        copy = QAction("Copy the table", self.grid, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.triggered.connect(self.copy)
        self.grid.addAction(copy)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setLayout(column(self._title, self.grid))

    def copy(self) -> None:
        if self.table:
            QGuiApplication.clipboard().setText(tab_separated(self.table))

    def show_table(self, table: Table) -> None:
        self.table, grid = table, self.grid
        self._title.setText(table.title)
        grid.setRowCount(len(table.rows))
        grid.setColumnCount(len(table.columns))
        grid.setHorizontalHeaderLabels(table.columns)
        grid.setVerticalHeaderLabels(table.rows)
        for row, name in enumerate(table.rows):
            if heading := grid.verticalHeaderItem(row):
                heading.setToolTip(f"<p>{escape(name)}</p>")
        bold = self.font()
        bold.setBold(True)
        for row, cells in enumerate(table.cells):
            for index, text in enumerate(cells):
                item = QTableWidgetItem(f"{text}  ")
                item.setTextAlignment(_RIGHT)
                if row in table.bold_rows:
                    item.setFont(bold)
                if table.marks_negative and text.startswith("−"):
                    item.setBackground(tinted(VERMILION, 60))
                grid.setItem(row, index, item)
        self._fit()

    def _fit(self) -> None:
        """Share the width evenly if there is room; otherwise scroll sideways."""
        grid, header = self.grid, self.grid.horizontalHeader()
        needs = [
            max(header.sectionSizeHint(index), grid.sizeHintForColumn(index)) for index in range(grid.columnCount())
        ]
        names = grid.verticalHeader()
        # Long names give way to the figures, down to half of the width.
        names.setMaximumWidth(max(self.width() - sum(needs) - 4, self.width() // 2))
        spare = self.width() - min(names.sizeHint().width(), names.maximumWidth()) - sum(needs) - 4
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for index, need in enumerate(needs):
            header.resizeSection(index, need + max(spare, 0) // len(needs))
        bar = grid.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
        grid.setFixedHeight(header.sizeHint().height() + grid.verticalHeader().length() + bar + 3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
