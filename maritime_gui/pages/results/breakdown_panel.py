"""What a chosen cell or table entry is made of."""

from html import escape

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from maritime_gui.state.analysis import Analysis
from maritime_gui.text.formatting import change, clock_text, figure, percent
from maritime_gui.widgets.basic import STRETCH, button, column, facts_html, label, rich_label, scrolling
from simcore.arrays import Array
from simcore.risk.breakdown import Breakdown, Quantity, breakdown_of
from simcore.risk.result import Result


class BreakdownPanel(QWidget):
    jump_requested = Signal(str, float, int)
    """The case, the minute and the transit."""

    def __init__(self, analysis: Analysis, hint: str) -> None:
        super().__init__()
        self._analysis, self._hint, self._job = analysis, hint, f"breakdown {id(self)}"
        self._worst = ("", 0.0, 0)
        self._title, self.summary, self._shares = (label(role="heading", wrap=True), label(wrap=True), rich_label())
        self.jump_button = button("Watch its worst moment", lambda: self.jump_requested.emit(*self._worst))
        self.setLayout(
            column(scrolling(column(self._title, self.summary, self.jump_button, self._shares, STRETCH, margin=10)))
        )
        self.setFixedWidth(290)
        self.clear()

    def clear(self) -> None:
        self._analysis.jobs.cancel(self._job)
        self._title.setText("What makes it up")
        self.summary.setText(self._hint)
        self._shares.clear()
        self.jump_button.hide()

    def explain(
        self, title: str, result: Result, quantity: Quantity, cells: Array | None = None, against: Result | None = None
    ) -> None:
        self.clear()
        self._title.setText(title)
        self.summary.setText("Adding it up…")

        def show(found: list[Breakdown]) -> None:
            self._show(found[0], result, quantity, cells is not None)
            if against:
                self._show_change(found[0], found[1], (result.title, against.title), quantity.unit)

        self._analysis.jobs.start(
            self._job,
            lambda _: [breakdown_of(each, quantity, cells) for each in (result, against) if each],
            show,
        )

    def _show_change(self, own: Breakdown, other: Breakdown, names: tuple[str, str], unit: str) -> None:
        self.summary.setText(
            f"{figure(own.total)} {unit}, against {figure(other.total)} in {names[1]}: "
            f"{change(own.total, other.total)}."
        )
        now, before = (
            {name: share * m.total for name, share in m.shares.get("Accident types", ())} for m in (own, other)
        )
        changes = {name: now.get(name, 0) - before.get(name, 0) for name in now | before}
        rows = [
            (name, "+" * (value > 0) + figure(value))
            for name, value in changes.items()
            if abs(value) > 1e-9 * own.total
        ]
        heading = f"<p>What makes it up in {escape(names[0])}:</p>"
        self._shares.setText((facts_html(f"Change, {unit}", rows) if rows else "") + heading + self._shares.text())

    def _show(self, breakdown: Breakdown, result: Result, quantity: Quantity, is_part: bool) -> None:
        share = f", {percent(breakdown.share_of_all)} of the whole waterway's" if is_part else ""
        self.summary.setText(
            f"{figure(breakdown.total)} {quantity.unit}{share}." if breakdown.total else "Nothing was counted here."
        )
        sections = (
            facts_html(heading, [(name, percent(part)) for name, part in rows])
            for heading, rows in breakdown.shares.items()
        )
        self._shares.setText("".join(sections))
        document = self._analysis.document
        if breakdown.worst and result.name in (document.case.name, *document.study.case_names):
            self._worst = (result.name, *breakdown.worst)
            self.jump_button.setToolTip(clock_text(result.replay.period.local(breakdown.worst[0])))
            self.jump_button.show()
