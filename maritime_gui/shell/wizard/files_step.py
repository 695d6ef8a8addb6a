"""Step 1: the files, what each holds, and how to read it."""

from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from maritime_gui.shell.wizard.station_places import StationPlaces
from maritime_gui.state.jobs import Jobs
from maritime_gui.widgets.basic import STRETCH, button, check_box, choice, column, label, panel, row
from maritime_gui.widgets.forms import NumberBox
from simcore.errors import InputError
from simcore.importing.places import position_in
from simcore.progress import Progress
from simcore.readers.ais_units import POSITION_UNITS, UNIT_WORDS
from simcore.readers.gtfs import is_gtfs
from simcore.readers.options import CurrentUnit, DepthUnit, InputFile, Kind, WindUnit
from simcore.readers.recognise import KIND_LABELS, Preview, preview, recognise
from simcore.readers.text import files_in, is_data_name
from simcore.waterway.time_zones import zone_names

_COLUMN_LABELS = {
    "id": "Vessel id",
    "lat": "Latitude",
    "lon": "Longitude",
    "dwt": "Deadweight",
    "dew": "Dew point",
    "water": "Water temperature",
    "zone": "Time zone",
    "half": "AM or PM",
    "north": "N or S",
    "east": "E or W",
    "quality": "Wind's quality",
}
# The options that each kind of file can need.
_OPTIONS: dict[Kind, tuple[str, ...]] = {
    "ais": ("timezone", "dates", "length_unit", "draught_unit", "position_unit"),
    "particulars": ("length_unit",),
    "weather": ("timezone", "dates", "wind_unit", "position"),
    "currents": ("timezone", "dates", "current_unit", "position"),
    "bathymetry": ("depth_unit", "depth_sign", "crs"),
    "accidents": ("dates",),
}


_OPTION_LABELS = (
    *("Its own time zone", "Dates", "Lengths", "Draughts", "Positions", "Wind", "Speed"),
    *("Unit", "Depths are", "Coordinate system", "Station at"),
)


def timezone_box(empty: str, tip: str) -> QComboBox:
    """It can be typed in, to find a zone among hundreds."""
    box = choice([("", None), *((name, name) for name in zone_names())], tip)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if (completer := box.completer()) and (edit := box.lineEdit()):
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        edit.setPlaceholderText(empty)
    return box


def _recognised(paths: list[Path], progress: Progress) -> list[tuple[InputFile, str]]:
    """Each file, and what to say about it."""
    files = [file for path in paths for file in ([path] if path.is_dir() and is_gtfs(path) else files_in(path))]
    files = [file for file in files if is_data_name(file.name) or len(files) == 1]
    found = []
    for index, path in enumerate(files):
        progress(index / len(files), f"Looking at {path.name}")
        try:
            kind = recognise(path)
            found.append(
                (
                    InputFile(path, kind or "ais"),
                    "" if kind else "Not recognised: say what it holds, and map its columns.",
                )
            )
        except InputError as error:
            found.append((InputFile(path, "ais"), str(error)))
    return found


class FilesStep(QWidget):
    changed = Signal()
    title = "The files"

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.files: list[InputFile] = []
        self._remarks: dict[Path, str] = {}
        self._positions: dict[Path, str] = {}
        self._waiting: list[Path] = []
        self.list, self.sample = QTableWidget(0, 3), QTableWidget()
        self.list.setHorizontalHeaderLabels(["File", "Holds", ""])
        self.list.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.list.setColumnWidth(0, 280)
        self.list.setColumnWidth(1, 170)
        self.list.currentCellChanged.connect(lambda *_: self._show_file())
        self.sample.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.sample.horizontalHeader().setDefaultSectionSize(150)
        for table in (self.list, self.sample):
            table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
            table.setTabKeyNavigation(False)
            table.verticalHeader().hide()
        self.timezone = timezone_box(
            "found from the place",
            "For the clock, and for times that name no zone and whose publisher does not use UTC.",
        )
        self.shift_weather = check_box("Replay weather of another year", "Use it on the same days of the study's year.")
        self.shift_timetable = check_box(
            "Replay a timetable of other dates", "Weekday for weekday, from the nearest season."
        )
        self.too_shallow = NumberBox(
            0, 0, 100, "m", "With an S-57 chart or a map of shallows: water shallower than this is shore."
        )
        self.too_shallow.setSpecialValueText("not used")
        self.options: dict[str, Any] = {
            "timezone": timezone_box("as its layout implies", "This file's time zone."),
            "dates": choice(
                [
                    ("as they show", None),
                    ("day first", "day-first"),
                    ("month first", "month-first"),
                    ("year first", "year-first"),
                ],
                "How to read 03/04/2024",
            ),
            "length_unit": choice(
                [("metres, or as headed", None), ("metres", "m"), ("feet", "ft")], "The unit of the vessels' dimensions"
            ),
            "draught_unit": choice(
                [("as they show", None), *((word, unit) for unit, word in UNIT_WORDS.items())], "The unit of draught"
            ),
            "position_unit": choice(
                [("degrees", None), *((unit, unit) for unit in POSITION_UNITS)],
                "; ".join(f"{unit} is {meaning}" for unit, meaning in POSITION_UNITS.items()),
            ),
            "wind_unit": choice(
                [("as headed", None), *((unit, unit) for unit in get_args(WindUnit))],
                "The unit of a plain table's wind",
            ),
            "current_unit": choice(
                [("as headed", None), *((unit, unit) for unit in get_args(CurrentUnit))],
                "The unit of a table's current",
            ),
            "depth_unit": choice(
                [("as they show", None), *((unit, unit) for unit in get_args(DepthUnit))], "Of depths"
            ),
            "depth_sign": choice(
                [("as the land shows", None), ("positive", "down"), ("negative", "up")], "The sign of a depth"
            ),
            "crs": QLineEdit(placeholderText="the file's own, or such as EPSG:32610"),
            "position": QLineEdit(placeholderText="48.33, -123.18"),
        }
        self.options["crs"].setToolTip("Only for depths that do not name their coordinate system.")
        self.options["position"].setToolTip(
            "Latitude and longitude, if the file has none. For currents add the flood's and ebb's directions."
        )
        self._option_labels = {
            name: label(text)
            for name, text in zip(
                self.options,
                _OPTION_LABELS,
                strict=True,
            )
        }
        for widget in self.options.values():
            (widget.textEdited if isinstance(widget, QLineEdit) else widget.currentTextChanged).connect(
                lambda _: self._take_options()
            )
        self.timezone.currentTextChanged.connect(self._zone_typed)
        self._hint = label(
            "Drop AIS or a ferry timetable here. That is enough, but depths make the groundings far better. You may "
            "also add weather, currents, a shoreline, zones, docks, structures, accidents or a base map.",
            wrap=True,
        )
        self.stations = StationPlaces()
        self._sample_title = label(role="heading")
        self.add_button = button("Add files…", self._choose_files)
        tools = row(
            self.add_button,
            button("Add a folder…", self._choose_folder),
            button("Remove", self._remove),
            STRETCH,
        )
        own = row(
            *(part for name, widget in self.options.items() for part in (self._option_labels[name], widget)), STRETCH
        )
        shared = row(
            label("The port's time zone"),
            self.timezone,
            self.shift_weather,
            self.shift_timetable,
            label("Depth contour"),
            self.too_shallow,
            STRETCH,
        )
        self.setLayout(
            column(self._hint, tools, self.list, self._sample_title, own, self.stations, self.sample, shared)
        )
        self._show_file()

    def add(self, paths: list[Path]) -> None:
        self._waiting = waiting = [*self._waiting, *paths]
        self._jobs.start("recognise", lambda progress: _recognised(waiting, progress), self._append)

    def planned_files(self) -> tuple[InputFile, ...]:
        return tuple(
            replace(
                file, position=position_in(self._positions.get(file.path, "")), places=self.stations.places(file.path)
            )
            for file in self.files
        )

    def _choose_files(self) -> None:
        self.add([Path(name) for name in QFileDialog.getOpenFileNames(self, "Add files")[0]])

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Add a folder"):
            self.add([Path(name)])

    def _append(self, found: list[tuple[InputFile, str]]) -> None:
        self._waiting, first_new = [], len(self.files)
        for file, remark in found:
            if all(file.path != old.path for old in self.files):
                self.files.append(file)
                self._remarks[file.path] = remark
        self._list_files(first_new)

    def _remove(self) -> None:
        if (index := self.list.currentRow()) >= 0:
            del self.files[index]
            self._list_files(index)

    def _list_files(self, current: int) -> None:
        self.list.blockSignals(True)
        self.list.setRowCount(len(self.files))
        for index, file in enumerate(self.files):
            kind = choice([(text, key) for key, text in KIND_LABELS.items()], "What the file holds")
            kind.setCurrentIndex(kind.findData(file.kind))
            kind.currentIndexChanged.connect(
                lambda _, index=index, kind=kind: self._set_kind(index, kind.currentData())
            )
            self.list.setItem(index, 0, QTableWidgetItem(file.path.name))
            self.list.setCellWidget(index, 1, panel(row(kind)))
            self.list.setItem(index, 2, QTableWidgetItem(self._remarks[file.path].removeprefix(f"{file.path}: ")))
        self.list.setCurrentCell(min(current, len(self.files) - 1), 0)
        self.list.blockSignals(False)
        self._show_file()
        self.changed.emit()

    def _set_kind(self, index: int, kind: Kind) -> None:
        self.files[index] = replace(self.files[index], kind=kind, columns={})
        self.list.setCurrentCell(index, 0)
        self._show_file()

    def _show_file(self) -> None:
        file = self.files[self.list.currentRow()] if self.files else None
        for name, widget in self.options.items():
            for part in (widget, self._option_labels[name]):
                part.setVisible(file is not None and name in _OPTIONS.get(file.kind, ()))
            widget.blockSignals(True)
            if file and isinstance(widget, QLineEdit):
                widget.setText(file.crs or "" if name == "crs" else self._positions.get(file.path, ""))
            elif file:
                widget.setCurrentIndex(max(widget.findData(getattr(file, name)), 0))
                if name == "timezone":
                    # An offset such as UTC-8 is typed, and is not in the list.
                    widget.setEditText(file.timezone or "")
            widget.blockSignals(False)
        self._preview()

    def _zone_typed(self, zone: str) -> None:
        """Not at every letter, since each preview reads the file."""
        if not zone.strip() or self.timezone.findText(zone.strip()) > 0:
            self._preview()

    def _preview(self) -> None:
        file = self.files[self.list.currentRow()] if self.files else None
        self._show_sample(None)
        self._sample_title.setText(f"How {file.path.name} is read" if file else "No file yet")
        if file:
            zone = self.timezone.currentText().strip()
            shown = replace(file, local_timezone=zone if self.timezone.findText(zone) > 0 else None)
            self._jobs.start("preview", lambda _: preview(shown), self._show_sample)

    def _show_sample(self, found: Preview | None) -> None:
        self.sample.clear()
        path = self.files[self.list.currentRow()].path if self.files else None
        self.stations.show_stations(path, list(found.stations) if found else [])
        if found and found.stations and not self.options["position"].text():
            for part in (self.options["position"], self._option_labels["position"]):
                part.hide()
        if found and found.reading:
            self._sample_title.setText(f"{self._sample_title.text()}: {found.reading}")
        self.sample.setRowCount(1 + len(found.rows) if found else 0)
        # The columns that are needed or found come first.
        columns = sorted(found.columns, key=lambda c: not (c.required or c.name in found.found)) if found else []
        self.sample.setColumnCount(len(columns))
        self.sample.setHorizontalHeaderLabels(
            [
                _COLUMN_LABELS.get(c.name, c.name.replace("_", " ").capitalize()) + " (needed)" * c.required
                for c in columns
            ]
        )
        self.mapping: dict[str, QComboBox] = {}
        for index, name in enumerate(c.name for c in columns):
            assert found
            box = self.mapping[name] = choice(
                [("(none)", ""), *((header, header) for header in found.headers if header)], "Its column in the file"
            )
            box.setCurrentIndex(max(box.findData(found.found.get(name, "")), 0))
            box.currentIndexChanged.connect(lambda _, name=name, box=box: self._map(name, box.currentData()))
            self.sample.setCellWidget(0, index, panel(row(box)))
            for number, values in enumerate(found.rows, 1):
                self.sample.setItem(number, index, QTableWidgetItem(values.get(name) or ""))

    def _change_like_files(self, **changes: Any) -> None:
        """A correction holds for the files of the same kind and ending too, since a year of AIS is 365 of them."""
        own = self.files[self.list.currentRow()]
        for index, file in enumerate(self.files):
            if file is own or (
                (file.kind, file.path.parent, file.path.suffixes) == ("ais", own.path.parent, own.path.suffixes)
                and own.kind == "ais"
            ):
                self.files[index] = replace(file, **changes)

    def _map(self, name: str, header: str) -> None:
        self._change_like_files(columns={**self.files[self.list.currentRow()].columns, name: header})
        self._show_file()

    def _take_options(self) -> None:
        self._positions[self.files[self.list.currentRow()].path] = self.options["position"].text()
        chosen = {
            name: box.currentData() for name, box in self.options.items() if name not in ("timezone", "position", "crs")
        }
        chosen["crs"] = self.options["crs"].text().strip() or None
        self._change_like_files(timezone=self.options["timezone"].currentText().strip() or None, **chosen)
        self._preview()
