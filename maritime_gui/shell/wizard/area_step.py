"""Step 2: the area and the focus vessels."""

import numpy as np
from PySide6.QtWidgets import QWidget

from maritime_gui.chart.chart import Chart
from maritime_gui.chart.tools import Boxes
from maritime_gui.chart.tracks import PointsLayer
from maritime_gui.chart.view import Box, View
from maritime_gui.widgets.basic import STRETCH, button, check_box, choice, column, label, row, scrolling
from maritime_gui.widgets.forms import CheckList, Form, focus_list
from maritime_gui.widgets.theme import ACCENT
from simcore.importing.extent import bounds_about
from simcore.importing.survey import Survey
from simcore.readers.account import counted
from simcore.readers.gshhg import CREDIT
from simcore.study.settings import Bounds, StudySettings
from simcore.traffic.cleaning import CleaningSettings
from simcore.traffic.vessels import types_in

_KINDS = (
    ("Oil, unless the focus is on ferries alone", None),
    ("Oil: collisions, groundings and outflow", "oil"),
    ("Ferries: collisions, by route", "ferry"),
)
_NEXT_BEST = ("tank_vessel", "cargo", "passenger", "tug", "fishing")
_FEW_SHIPS = 5
_HINT = "Drag a box to keep only that area. The wheel zooms, and the arrow keys pan."


class AreaStep(QWidget):
    title = "The area and the focus vessels"

    def __init__(self) -> None:
        super().__init__()
        self.chart, self.extent = Chart(View(self)), label(_HINT, wrap=True)
        self.boxes: list[Box] = []
        self.chart.tool = Boxes(self.boxes, self._box_changed, lambda: True)
        self.focus: CheckList = focus_list({}, StudySettings.model_fields["focus"].default)
        self.cleaning = Form()
        self.cleaning.add_parameters(CleaningSettings())
        self._focus_holder, self._ships_by_type = column(self.focus), dict[str, int]()
        explanation = label("Risk is counted for these. All others can be met.", "muted", wrap=True)
        self.few = label(role="warning", wrap=True)
        self.few.hide()
        self.kind = choice(
            _KINDS, "What the study counts. A ferry study leaves out groundings and oil.", self._kind_changed
        )
        self.local_clock = check_box(
            "", "Otherwise times show in UTC. What the files' times mean stays as it is.", True
        )
        side = column(
            self.local_clock,
            label("Kind of study", "heading"),
            self.kind,
            label("Focus vessels", "heading"),
            explanation,
            self.few,
            self._focus_holder,
            label("Cleaning", "heading"),
            self.cleaning,
            STRETCH,
            margin=8,
        )
        left = column(
            row(self.extent, button("Keep everything", self._clear), grow=self.extent), self.chart, grow=self.chart
        )
        self.setLayout(row(left, scrolling(side, 380), grow=left))

    def show_survey(self, survey: Survey) -> None:
        self.chart.set_geography(survey.geography, survey.chart, (CREDIT,))
        self.chart.layers = [PointsLayer(survey.x, survey.y, ACCENT)]
        self.chart.margins.title = f"{len(survey.x):,} positions"
        self.chart.margins.subtitle = "from the first part of the files" if survey.is_partial else "as reported"
        self._ships_by_type = survey.ships_by_type
        self.local_clock.setText(f"Keep the port's time: {survey.timezone}")
        self._list_focus(self._moving(self.focus.checked()) if survey.ships_by_type else ("passenger",))
        self._clear()

    def _moving(self, wanted: tuple[str, ...]) -> tuple[str, ...]:
        """Those of the types wanted that have a vessel under way; or else the first group that has."""
        return tuple(filter(self._ships_among, wanted)) or tuple(filter(self._ships_among, _NEXT_BEST))[:1]

    def _ships_among(self, *keys: str) -> int:
        """The vessels under way of these types and groups."""
        return sum(self._ships_by_type.get(key, 0) for key in types_in(keys))

    def _list_focus(self, checked: tuple[str, ...]) -> None:
        focus = focus_list(self._ships_by_type, checked, rows=11)
        self._focus_holder.replaceWidget(self.focus, focus)
        self.focus.deleteLater()
        self.focus = focus
        self.setTabOrder(self.kind, focus)
        focus.itemChanged.connect(self._warn_of_few)
        self._warn_of_few()

    def _warn_of_few(self) -> None:
        ships = self._ships_among(*self.focus.checked())
        self.few.setText(f"Only {counted(ships, 'vessel')} would decide the result. You may want to tick more types.")
        self.few.setVisible(0 < ships < _FEW_SHIPS)

    def _kind_changed(self) -> None:
        if self.kind.currentData() == "ferry":
            self._list_focus(("passenger",))

    @property
    def bounds(self) -> Bounds | None:
        if not self.boxes or not self.chart.geography:
            return None
        west, south, east, north = self.boxes[-1]
        return bounds_about(np.array([west, east]), np.array([south, north]), 0.01, self.chart.geography.projection)

    def _clear(self) -> None:
        self.boxes.clear()
        self._box_changed()

    def _box_changed(self) -> None:
        del self.boxes[:-1]
        bounds = self.bounds
        self.extent.setText("Keeping longitude {0} to {2}, latitude {1} to {3}.".format(*bounds) if bounds else _HINT)
        self.chart.update()
