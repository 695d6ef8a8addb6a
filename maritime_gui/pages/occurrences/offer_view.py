"""The posterior, offered as the study's record."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import Signal

from maritime_gui.pages.occurrences.fitting import FitState
from maritime_gui.pages.occurrences.views import OccurrencesTab
from maritime_gui.state.computed import Computed
from maritime_gui.text.formatting import notes_text
from maritime_gui.text.occurrence_tables import offer_table
from maritime_gui.widgets.awaiting_page import run_text
from maritime_gui.widgets.basic import STRETCH, Part, button, check_box, label, row
from maritime_gui.widgets.forms import NumberBox
from maritime_gui.widgets.table_view import TableView
from simcore.errors import InputError
from simcore.importing.occurrences import Offer, default_mechanical_share, example_note, offer


class RecordTab(OccurrencesTab):
    invitation = "To make a record from these rates, first replay the base case for its fleet's time under way."
    used = Signal()

    def __init__(self, fitting: FitState) -> None:
        super().__init__(fitting)
        self.start_button.setText(run_text(self.analysis))
        self._offer: Offer | None = None

    def needs(self) -> list[Computed[Any]]:
        return [self.fitting.posterior, self.analysis.base]

    def parts(self) -> list[Part]:
        tip = "The share of the accidents that are collisions, groundings or allisions, and not fires or the like."
        if is_ferry_study := self.analysis.document.settings.is_ferry_study:
            tip = "The share of the accidents that are collisions, and not groundings, fires or the like."
        self.accident_share = NumberBox(100, 1, 100, "%", tip)
        tip = "The share of the incidents that are failures of propulsion, steering or a navigational aid."
        share = round(100 * default_mechanical_share(self.analysis.document.settings), 1)
        self.mechanical_share = NumberBox(share, 0.1, 100, "%", tip)
        self.table, self.assumptions = TableView(), label(role="muted", wrap=True)
        self.confirmed = check_box("", "A record of another fleet makes every result of this study wrong.")
        self.use_button = button(
            "Use as this study's record", self.use, "Replace both records, and recalibrate.", "primary"
        )
        for box in (self.accident_share, self.mechanical_share):
            box.setAccessibleName(box.toolTip())
            box.valueChanged.connect(lambda _: self._show_offer())
        self.confirmed.toggled.connect(lambda is_on: self.use_button.setEnabled(is_on and bool(self._offer)))
        return [
            row(
                label("Accidents that are collisions" if is_ferry_study else "Accidents of these three types"),
                self.accident_share,
                label("   Incidents that are mechanical"),
                self.mechanical_share,
                STRETCH,
            ),
            self.table,
            row(self.confirmed, STRETCH, self.use_button),
            label("What this assumes", "heading"),
            self.assumptions,
        ]

    def show_result(self) -> Iterator[None]:
        self.confirmed.setText(
            "I know that these are the Australian example's counts, and only want to try them"
            if example_note(self.posterior.occurrences)
            else "These counts are of this study's calibration fleet, in this waterway"
        )
        self.confirmed.setChecked(False)
        yield
        self._show_offer()

    def _show_offer(self) -> None:
        settings, base = self.analysis.document.settings, self.analysis.base.value
        if not base or not self.fitting.posterior.value:
            return
        shares = self.accident_share.value() / 100, self.mechanical_share.value() / 100
        try:
            self._offer = offer(settings, self.posterior, base.calibration.fleet_minutes_per_year, *shares)
        except InputError as error:
            self._offer = None
            self.assumptions.setText(str(error))
        else:
            self.table.show_table(offer_table(settings, self._offer))
            self.assumptions.setText(notes_text(self._offer.assumptions))
        self.table.setVisible(bool(self._offer))
        self.use_button.setEnabled(bool(self._offer) and self.confirmed.isChecked())

    def use(self) -> None:
        for box in (self.accident_share, self.mechanical_share):
            box.interpretText()
        if offered := self._offer:
            self.analysis.document.change(
                "Take the record from the occurrences",
                accidents=offered.accidents,
                incidents=offered.incidents,
                ferries=offered.ferries,
                record_origin=offered.origin,
            )
            self.analysis.run()
            self.used.emit()
