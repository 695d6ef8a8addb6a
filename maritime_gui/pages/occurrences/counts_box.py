"""The page's inputs. Each edit is one step of the study's history."""

import tempfile
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from maritime_gui.pages.occurrences.fitting import FitState
from maritime_gui.widgets.account_box import AccountBox
from maritime_gui.widgets.basic import STRETCH, TABLE_FILES, button, check_box, column, label, row, scrolling
from maritime_gui.widgets.forms import Form, NumberBox
from simcore.errors import InputError
from simcore.importing.occurrences import example
from simcore.markov.priors import priors_of
from simcore.markov.settings import (
    FASTEST_RATE,
    FIRST_YEAR,
    KIND_LABELS,
    KINDS,
    LARGEST_COUNT,
    LAST_YEAR,
    as_columns,
)
from simcore.parameters import own_parameters
from simcore.readers.account import accounting
from simcore.readers.occurrences import read_occurrences
from simcore.study.toml_text import explain

_WIDTH, _MOST_ROWS_SHOWN = 360, 10
_HEADINGS = {
    "Year": "Each year once. Leave out a year whose counts are unknown.",
    "Incidents": "Occurrences that could have affected safety, without the serious ones.",
    "Serious": "Incidents that went on to a failure, such as a death or a serious injury.",
    "Accidents": "Occurrences in which a vessel was lost or seriously damaged.",
}
_NO_PRIORS = {f"prior_{kind}": None for kind in KINDS}


class CountsBox(QWidget):
    def __init__(self, fitting: FitState) -> None:
        super().__init__()
        self._fitting, self._is_filling = fitting, False
        self.problem = label(role="warning", wrap=True)
        tip = "The vessels that could have had these occurrences, in an average year. The counts cannot tell it."
        self.fleet, self.fleet_origin = NumberBox(1, 1, LARGEST_COUNT, "vessels", tip, whole=True), label(role="muted")
        self.fleet.setAccessibleName("Vessels at risk")
        self.fleet.valueChanged.connect(lambda _: self._set_fleet())
        self.fleet.lineEdit().returnPressed.connect(self._set_fleet)
        self.grid, self.form = self._counts_grid(), Form()
        for parameter in own_parameters(example()):
            whole, low, high = parameter.annotation is int, parameter.minimum or 0, parameter.maximum or 0
            box = NumberBox(parameter.value, low, high, parameter.unit, parameter.help, whole)
            box.valueChanged.connect(lambda value, p=parameter: self._change(f"Change: {p.title}", **{p.path: value}))
            self.form.add_number(parameter.path, parameter.title, box)
        body = scrolling(
            column(
                label("Vessels at risk", "heading"),
                row(self.fleet, self.fleet_origin, grow=self.fleet),
                label("Yearly counts", "heading"),
                self.grid,
                row(
                    button("Add a year", self.add_year, "The year after the last, with no occurrences."),
                    button("Remove", self.remove_year, "Remove the year that is selected."),
                    button("Clear", self.clear, "Start from one empty year, to type your own counts."),
                ),
                row(
                    button("Load…", self._choose_file, "A table with the years in rows or in columns."),
                    button("Paste", self.paste, "A table with its headers, copied from a spreadsheet (Ctrl+V)."),
                    button("Example", self.show_example, "Go back to the Australian counts."),
                ),
                label("Uniform priors, per vessel-year", "heading"),
                self._priors_grid(),
                label("Forecast and sampling", "heading"),
                self.form,
                STRETCH,
                margin=10,
            ),
            _WIDTH,
        )
        self.account = AccountBox(margin=10)
        self.setLayout(column(body, self.account, self.problem, grow=body))
        self.setFixedWidth(_WIDTH)

    def _counts_grid(self) -> QTableWidget:
        grid = QTableWidget(0, len(_HEADINGS))
        grid.setToolTip("Type over a cell, or paste a whole table with its headers.")
        grid.setAccessibleName("Yearly counts")
        for index, (heading, tip) in enumerate(_HEADINGS.items()):
            grid.setHorizontalHeaderItem(index, item := QTableWidgetItem(heading))
            item.setToolTip(tip)
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        grid.verticalHeader().hide()
        grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        grid.setTabKeyNavigation(False)
        grid.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        grid.itemChanged.connect(self._type_count)
        paste = QAction("Paste a table", grid, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        paste.setShortcut(QKeySequence.StandardKey.Paste)
        paste.triggered.connect(self.paste)
        grid.addAction(paste)
        return grid

    def _priors_grid(self) -> QGridLayout:
        grid = QGridLayout()
        self.own_priors = [
            check_box(f"Own {name}", "Without it, the observed range.") for name in ("λ12", "λ23", "λ13")
        ]
        self.prior_ends: list[list[NumberBox]] = []
        for kind, (own, name) in enumerate(zip(self.own_priors, KIND_LABELS, strict=True)):
            tips = (f"The {end} {name.lower()} rate that you think possible." for end in ("lowest", "highest"))
            self.prior_ends.append([NumberBox(0, 0, FASTEST_RATE, tip=tip) for tip in tips])
            grid.addWidget(own, kind, 0)
            own.toggled.connect(lambda _, kind=kind: self._set_prior(kind))
            for index, box in enumerate(self.prior_ends[kind], 1):
                grid.addWidget(box, kind, index)
                box.setAccessibleName(box.toolTip())
                box.valueChanged.connect(lambda _, kind=kind: self._set_prior(kind))
        return grid

    def fill(self) -> None:
        occurrences, grid, self._is_filling = self._fitting.occurrences, self.grid, True
        self.problem.hide()
        self.fleet.setValue(occurrences.vessels)
        self.fleet_origin.setText("yours" if occurrences.fleet else "assumed")
        grid.setRowCount(len(occurrences.years))
        for down, values in enumerate(occurrences.rows):
            for across, value in enumerate(values):
                if not (item := grid.item(down, across)):
                    grid.setItem(down, across, item := QTableWidgetItem())
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                item.setText(str(value))
        rows_height = min(grid.rowCount(), _MOST_ROWS_SHOWN) * grid.rowHeight(0)
        grid.setFixedHeight(grid.horizontalHeader().sizeHint().height() + rows_height + 3)
        try:
            observed = [prior[:2] for prior in priors_of(occurrences.changed(**_NO_PRIORS))]
        except InputError:
            observed = [(0, 1)] * 3
        for kind, (own, boxes) in enumerate(zip(self.own_priors, self.prior_ends, strict=True)):
            ends = occurrences.own_prior(kind)
            own.setChecked(bool(ends))
            for box, end in zip(boxes, ends or [float(f"{end:.3g}") for end in observed[kind]], strict=True):
                box.setValue(end)
                box.setEnabled(bool(ends))
        for name, field in self.form.fields.items():
            assert isinstance(field, NumberBox)
            field.setValue(getattr(occurrences, name))
        self._is_filling = False

    def apply_typed(self) -> None:
        """Take in what stands in a field that has not been left yet."""
        for box in self.findChildren(NumberBox):
            box.interpretText()
        for editor in self.grid.findChildren(QLineEdit):
            if editor.isVisible():
                self.grid.commitData(editor)

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.show()

    def _change(self, text: str, **changes: Any) -> None:
        if not self._is_filling:
            try:
                self._fitting.change(text, **changes)
            except ValidationError as error:
                self.fill()
                self._complain(f"Not changed: {explain(error)}")

    def _set_fleet(self) -> None:
        self._change("Change the vessels at risk", fleet=self.fleet.value())

    def _set_prior(self, kind: int) -> None:
        low, high = (box.value() for box in self.prior_ends[kind])
        if not self.own_priors[kind].isChecked():
            self._change("Take the observed range", **{f"prior_{KINDS[kind]}": None})
        elif low < high:
            self._change("Change a prior", **{f"prior_{KINDS[kind]}": (low, high)})
            self.problem.hide()
        elif not self._is_filling:
            # What was typed stays, since the other end may be about to follow.
            self._complain("This prior is not in use yet: its second rate must be above its first.")

    def _type_count(self, item: QTableWidgetItem) -> None:
        if self._is_filling:
            return
        text = item.text().strip()
        low, high = (0, LARGEST_COUNT) if item.column() else (FIRST_YEAR, LAST_YEAR)
        if text.isdecimal() and len(text) < 12 and low <= int(text) <= high:
            rows = [list(values) for values in self._fitting.occurrences.rows]
            rows[item.row()][item.column()] = int(text)
            self._change("Change a count", **as_columns(list(map(tuple, rows))))
        else:
            self.fill()
            self._complain(f"Not changed: '{text[:30]}' is not a whole number from {low} to {high}.")

    def add_year(self) -> None:
        rows = self._fitting.occurrences.rows
        self._change("Add a year", **as_columns([*rows, (max(rows)[0] + 1, 0, 0, 0)]))
        self._edit_row(self.grid.rowCount() - 1, 1)

    def _edit_row(self, down: int, across: int) -> None:
        self.grid.setCurrentCell(down, across)
        self.grid.setFocus()

    def remove_year(self) -> None:
        rows, chosen = self._fitting.occurrences.rows, self.grid.currentRow()
        if chosen < 0 or len(rows) == 1:
            self._complain("At least one year must stay." if len(rows) == 1 else "Select the year to remove.")
        else:
            self._change(f"Remove {rows[chosen][0]}", **as_columns(rows[:chosen] + rows[chosen + 1 :]))

    def clear(self) -> None:
        year = min(max(self._fitting.document.settings.period.start.year, FIRST_YEAR), LAST_YEAR)
        self._change("Clear the counts", **as_columns([(year, 0, 0, 0)]))
        self._edit_row(0, 0)

    def show_example(self) -> None:
        self._fitting.document.change("Show the example's counts", occurrences=None)

    def _choose_file(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Load yearly counts", "", TABLE_FILES)[0]:
            self.load(Path(name))

    def load(self, path: Path, name: str = "") -> None:
        try:
            with accounting() as account:
                rows = read_occurrences(path)
        except InputError as error:
            self._complain(str(error).replace(str(path), name or str(path)))
            return
        self._change(f"Load {name or path.name}", **as_columns(rows))
        for file in account.files.values():
            file.name = name or file.name
        self.account.show_account(account)
        self.problem.hide()
        if any(map(self._fitting.occurrences.own_prior, range(3))):
            self._complain("Your own priors were kept. Check that they suit these counts.")

    def paste(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "pasted.txt"
            path.write_bytes(QGuiApplication.clipboard().text().encode(errors="replace"))
            self.load(path, "the clipboard")
