"""A place for each of the weather stations that one file holds."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QTableWidget

from simcore.importing.places import station_places

_MOST_ROWS_SHOWN = 3


class StationPlaces(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, 1)
        self._typed: dict[Path, dict[str, str]] = {}
        self.fields: dict[str, QLineEdit] = {}
        self.setHorizontalHeaderLabels(["Each station's latitude and longitude"])
        self.horizontalHeader().setStretchLastSection(True)
        self.setTabKeyNavigation(False)
        self.setMaximumWidth(440)
        self.hide()

    def show_stations(self, path: Path | None, names: list[str]) -> None:
        """Hidden if there are none."""
        typed = self._typed.setdefault(path, {}) if path else {}
        self.setRowCount(len(names))
        self.setVerticalHeaderLabels(names)
        self.fields = {name: QLineEdit(typed.get(name, ""), placeholderText="48.33, -123.18") for name in names}
        for index, (name, field) in enumerate(self.fields.items()):
            field.setToolTip("In degrees, with south and west negative.")
            field.textChanged.connect(lambda text, name=name: typed.update({name: text}))
            self.setCellWidget(index, 0, field)
        rows_height = self.verticalHeader().defaultSectionSize() * min(len(names), _MOST_ROWS_SHOWN)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows_height + 2 * self.frameWidth())
        self.setVisible(bool(names))

    def places(self, path: Path) -> dict[str, tuple[float, float]]:
        return station_places({name: text for name, text in self._typed.get(path, {}).items() if text.strip()})
