"""The Uncertainty page."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QScrollArea, QStackedLayout, QWidget

from maritime_gui.plots.draws import box_plot, case_colours, curve_plot, show_boxes, show_curves
from maritime_gui.state.analysis import Analysis
from maritime_gui.text.formatting import notes_text
from maritime_gui.text.geometric import opinion_sentence
from maritime_gui.text.uncertainty_sentences import BOX_PLOT_CAPTION, advice, basis_text, conclusion, quantity_label
from maritime_gui.text.uncertainty_tables import estimate_tables
from maritime_gui.widgets.basic import STRETCH, button, check_box, choice, column, label, panel, refill, row, scrolling
from maritime_gui.widgets.forms import NumberBox
from maritime_gui.widgets.table_view import TableView
from simcore.parameters import own_parameters
from simcore.risk.uncertainty.estimate import Estimate

_INVITATION = (
    "Find out how sure the results are. This draws the uncertain parameters many times over for all cases, and "
    "simulates the traffic afresh. First intervals come soon; the replications can take a few minutes."
)
_BOXES = f"{BOX_PLOT_CAPTION} All cases share each draw, so a change is known better than a level."
_FORM = "The intervals take the form of the model for granted."
_FILLING = "showing the draws"


class UncertaintyPage(QWidget):
    is_of_traffic = True

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis, self.sampling = analysis, analysis.uncertainty
        self._shown: tuple[object, ...] = ()
        self.numbers = {
            p.path: NumberBox(p.value, p.minimum or 0, p.maximum or 0, tip=p.help, whole=True)
            for p in own_parameters(analysis.document.settings.uncertainty)
        }
        self.scheduler = QLineEdit(placeholderText="this computer")
        self.scheduler.setToolTip("The address that 'dask scheduler' prints. The study's data are sent to its workers.")
        self.scheduler.setMaximumWidth(220)
        self.start_button = button("Run the uncertainty", self.start, "For all cases, and the one in view.", "primary")
        self.quantity = choice([], "What to plot and tabulate", self.refresh)
        self.is_log = check_box("Logarithmic axis", "For cases that differ many times over.")
        self.is_log.toggled.connect(lambda _: self.refresh())
        fields = {
            "Draws": self.numbers["draws"],
            "Replications": self.numbers["replications"],
            "Run them on": self.scheduler,
        }
        for title, field in fields.items():
            field.setAccessibleName(title)
        controls = row(
            *(part for title, field in fields.items() for part in (label(title), field)),
            self.start_button,
            STRETCH,
            self.quantity,
            self.is_log,
            margin=10,
        )
        self.problem, self._message = label(role="warning", wrap=True), label(role="headline", wrap=True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout()
        self._body: QScrollArea | None = None
        self._stack.addWidget(panel(column(self._message, margin=80)))
        self.setLayout(column(controls, self.problem, self._stack, grow=self._stack))
        self.sampling.changed.connect(self.refresh)
        analysis.invalidated.connect(self.refresh)
        analysis.second_opinion.changed.connect(lambda: self._body and self._show_form_doubt())
        analysis.document.changed.connect(self._show_numbers)

    def _build_body(self) -> None:
        """Only now, since plots are slow to make."""
        self.sentence, self.basis = label(role="headline", wrap=True), label(wrap=True)
        self.caption, self.form_doubt = self.basis, label(wrap=True)
        self._show_form_doubt()
        self.boxes, self.curves, self.changes = box_plot(), curve_plot(), box_plot()
        self.tables = [TableView() for _ in range(4)]
        self._advice, self._notes = label(wrap=True), label(role="muted", wrap=True)
        intervals, chances, sources, errors = self.tables
        self._comparison = chances
        self._body = scrolling(
            column(
                *(
                    self.sentence,
                    self.basis,
                    self.form_doubt,
                    row(self.boxes, self.curves),
                    self.changes,
                    label(_BOXES, "muted", wrap=True),
                ),
                *(intervals, self._comparison, sources, self._advice, errors),
                *(
                    label("What the intervals leave out, and what else to keep in mind", "heading"),
                    self._notes,
                    STRETCH,
                ),
                margin=14,
            )
        )
        self._stack.addWidget(self._body)

    def _show_form_doubt(self) -> None:
        opinion = self._analysis.second_opinion.value
        self.form_doubt.setText(f"{_FORM} {opinion_sentence(opinion)}" if opinion else _FORM)

    def _show_numbers(self) -> None:
        for name, box in self.numbers.items():
            box.setValue(getattr(self._analysis.document.settings.uncertainty, name))

    def start(self) -> None:
        wanted = {name: round(box.number()) for name, box in self.numbers.items()}
        self._analysis.document.change("Change the draws and replications", uncertainty=wanted)
        self.sampling.start(self.scheduler.text().strip())

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        sampling, estimate = self.sampling, self.sampling.latest
        self.start_button.setEnabled(not sampling.is_running)
        self.problem.setText(sampling.problem)
        self.problem.setVisible(bool(sampling.problem))
        self._message.setText("Counting the cases…" if sampling.is_running else _INVITATION)
        for control in (self.quantity, self.is_log):
            control.setVisible(estimate is not None)
        if estimate:
            quantities = sorted(estimate.quantities, key=lambda quantity: quantity != estimate.headline)
            refill(self.quantity, [(quantity_label(estimate, quantity), quantity) for quantity in quantities])
            in_view = estimate.with_measures(self._analysis.document.case.measures)
            shown = (estimate, self.quantity.currentData(), self.is_log.isChecked(), in_view)
            if sampling.value and not self._analysis.second_opinion.problem:
                self._analysis.second_opinion.request()
            # Draws that come faster than they can be shown must not start the showing anew each time.
            is_filling = _FILLING in self._analysis.jobs.running
            is_behind = is_filling and sampling.is_running and shown[1:] == self._shown[1:]
            if (shown != self._shown or is_filling) and not is_behind:
                self._shown = shown
                self._analysis.jobs.spread(_FILLING, self._fill(*shown))
        else:
            self._shown = ()
            self._analysis.jobs.cancel(_FILLING)
            self._stack.setCurrentIndex(0)

    def _fill(self, estimate: Estimate, quantity: str, is_log: bool, in_view: str | None) -> Iterator[None]:
        if self._body is None:
            self._build_body()
            yield
        assert self._body
        # Greyed, so that provisional figures are never read or exported under the final caption.
        self._body.setEnabled(estimate is not self.sampling.value)
        names, title = list(estimate.names), quantity_label(estimate, quantity)
        draws = {estimate.title(name): estimate.draws(name, quantity) for name in names}
        colours = case_colours(list(draws))
        undrawn = f"{self._analysis.document.case_title} is not among these draws. Run the uncertainty again for it."
        self.sentence.setText(conclusion(estimate, in_view) if in_view in names else undrawn)
        self.basis.setText(basis_text(estimate))
        yield
        show_boxes(self.boxes, draws, colours, title, is_log)
        yield
        show_curves(self.curves, draws, colours, title, is_log)
        yield
        changes = {estimate.title(name): estimate.change(name, quantity) for name in names[1:]}
        show_boxes(self.changes, changes, colours, f"{title}: change from the base, %")
        for part in (self.changes, self._comparison):
            part.setVisible(bool(changes))
        yield
        for view, table in zip(self.tables, estimate_tables(estimate, quantity), strict=True):
            view.show_table(table)
            yield
        self._advice.setText(advice(estimate, quantity))
        self._notes.setText(notes_text(estimate.notes))
        self._body.setEnabled(True)
        self._stack.setCurrentIndex(1)
