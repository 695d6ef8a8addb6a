"""How often each structure is struck, by which ships, and how hard."""

from maritime_gui.state.analysis import Analysis
from maritime_gui.text import structures as text
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, column, label, row, scrolling
from maritime_gui.widgets.notes_box import NotesBox
from maritime_gui.widgets.table_view import TableView

_MOST_ROWS = 250


class StructuresTab(ComputedView):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.headline, self._notes = label(role="headline", wrap=True), NotesBox()
        self.table, self.by_energy, self.by_type = TableView(), TableView(), TableView()
        self.table.chosen.connect(self._show_one)
        of_one = row(column(self.by_energy, STRETCH), column(self.by_type, STRETCH))
        hint = label("Click a structure below to see its strikes here.", "muted")
        self.set_content(
            column(scrolling(column(self.headline, of_one, hint, self.table, self._notes, STRETCH, margin=14)))
        )

    def fill(self) -> None:
        result = self.analysis.result.value
        assert result
        self.headline.setText(text.strikes_sentence(result))
        for view in (self.table, self.by_energy, self.by_type):
            view.setVisible(bool(result.strikes))
        if result.strikes:
            self.table.show_table(text.strikes_table(result, _MOST_ROWS))
            self._show_one(0)
        self._notes.show_notes(result.notes, [text.STRIKES_NOTE])

    def _show_one(self, index: int) -> None:
        if result := self.analysis.result.value:
            tables = text.structure_tables(*list(result.strikes.items())[index])
            for view, table in zip((self.by_energy, self.by_type), tables, strict=True):
                view.show_table(table)
