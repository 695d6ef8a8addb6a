"""Choosing the panel, its experts and the prior."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QInputDialog, QListWidget, QListWidgetItem, QWidget

from maritime_gui.pages.experts.elicitation_state import PUBLISHED, ElicitationState
from maritime_gui.text.expert_tables import term_label
from maritime_gui.widgets.basic import TABLE_FILES, button, check_box, choice, column, label, refill, row
from maritime_gui.widgets.forms import Form, NumberBox
from simcore.errors import InputError
from simcore.experts.elicitation import Survey
from simcore.experts.normal_gamma import Prior
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK, model_of, with_judgment
from simcore.parameters import limits_of
from simcore.readers.account import accounting
from simcore.readers.answers import read_answers
from simcore.readers.summaries import read_summaries
from simcore.risk.incidents import INCIDENT_LABELS, INCIDENTS

_LEVELS = (0.9, 0.8, 0.95, 0.99)


def _read_survey(paths: list[Path], known_survey: Survey | None) -> Survey:
    try:
        return read_answers(paths, known_survey)
    except InputError as error:
        raise InputError(str(error).replace(", or with --incident,", ",").replace(" (--questionnaire)", "")) from None


class PanelBox(QWidget):
    used = Signal()

    def __init__(self, state: ElicitationState) -> None:
        super().__init__()
        self._state, guarded = state, state.guarded
        self.source = choice([], "Whose judgment", lambda: state.show(self.source.currentData()))
        self.source.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.incident = choice([], "The incident judged", lambda: state.show(incident=self.incident.currentData()))
        self.level = choice([(f"{level:.0%}", level) for level in _LEVELS], "Of the intervals", self._take_view)
        self.correlated = check_box("Allow for correlated experts", "In the calculator and in the study.")
        self.correlated.clicked.connect(lambda: self._take_view())
        self.experts = QListWidget()
        self.experts.setMinimumHeight(60)
        self.experts.setAccessibleName("The experts who count")
        self.experts.setToolTip("Untick an expert to leave their answers out.")
        # Later, since the list is refilled in answer.
        self.experts.itemChanged.connect(lambda _: QTimer.singleShot(0, self, guarded(self._take_ticks)))
        self.prior: dict[str, NumberBox] = {}
        view, prior = Form(), [Form(), Form()]
        view.addRow(label("Incident"), self.incident)
        view.addRow(label("Intervals"), self.level)
        for index, (name, field) in enumerate(Prior.model_fields.items()):
            limits = limits_of(field)
            box = self.prior[name] = NumberBox(0, limits["ge"], limits["le"], tip=field.description or "")
            box.valueChanged.connect(lambda value, name=name: guarded(lambda: self._change_prior(name, value))())
            prior[index // 2].add_number(name, field.title or name, box)
        self.use_button = button("Use in this study", guarded(self.use), role="primary")
        self.remove_button = button("Remove", guarded(self.remove), "Take this panel and its answers out of the study.")
        self.next_button = button("Add the next", guarded(self.add_next), "Watch the belief move, expert by expert.")
        self.published_button = button(
            "Back to the published coefficients",
            lambda: state.document.change("Use the published coefficients", coefficients=()),
        )
        self.setLayout(
            column(
                label("Panel", "heading"),
                self.source,
                row(
                    button("Load answers…", guarded(self._choose_answers), "Workbooks or tables: one, or many."),
                    button("Load summaries…", guarded(self._choose_summaries), "The matrix A, and each b and c."),
                ),
                row(button("Generated example", guarded(lambda: self.load([EXAMPLE_WORKBOOK]))), self.remove_button),
                view,
                label("Experts who count", "heading"),
                self.experts,
                row(
                    button("None", guarded(lambda: self.leave_out(self._names))),
                    self.next_button,
                    button("All", guarded(lambda: self.leave_out([]))),
                ),
                label("Prior", "heading"),
                row(*prior),
                self.correlated,
                self.published_button,
                self.use_button,
                margin=10,
                grow=self.experts,
            )
        )
        self.setFixedWidth(310)
        self._names: list[str] = []

    def fill(self) -> None:
        state = self._state
        panels, incident, left_out = state.panels, state.incident, state.left_out
        refill(self.source, [(name, name) for name in state.sources], state.name)
        refill(self.incident, [(term_label(key), key) for key in panels], incident)
        self._names = list(panels[incident].summaries) if panels else []
        self.experts.blockSignals(True)
        while self.experts.count() > len(self._names):
            self.experts.takeItem(len(self._names))
        for index, name in enumerate(self._names):
            item = self.experts.item(index) or QListWidgetItem(self.experts)
            item.setText(f"{name}  ({panels[incident].summaries[name].questions} answered)")
            item.setCheckState(Qt.CheckState.Unchecked if name in left_out else Qt.CheckState.Checked)
        self.experts.blockSignals(False)
        for name, box in self.prior.items():
            box.blockSignals(True)
            box.setValue(round(getattr(state.elicitation.prior, name), 6))
            box.blockSignals(False)
        self.correlated.setChecked(state.is_correlated)
        self.correlated.setEnabled(isinstance(state.source, Survey))
        self.remove_button.setEnabled(state.name != PUBLISHED)
        self.next_button.setEnabled(bool(set(left_out) & set(self._names)))
        self.published_button.setVisible(bool(state.document.settings.coefficients))
        self.use_button.setEnabled(bool(panels))
        self.use_button.setToolTip(
            f"Replace the {model_of(state.source)} coefficients of the incidents judged, recalibrate and rescore."
        )

    def _take_view(self) -> None:
        self._state.level, self._state.is_correlated = self.level.currentData(), self.correlated.isChecked()
        self._state.show()

    def _take_ticks(self) -> None:
        states = [self.experts.item(index).checkState() for index in range(len(self._names))]
        self.leave_out([name for name, tick in zip(self._names, states, strict=True) if tick != tick.Checked])

    def leave_out(self, names: list[str]) -> None:
        state = self._state
        out_of_sight = [name for name in state.left_out if name not in self._names]
        left_out = {**state.elicitation.left_out, state.name: (*out_of_sight, *names)}
        state.edit("Choose the experts", state.elicitation.changed(left_out=left_out))

    def add_next(self) -> None:
        self.leave_out([name for name in self._names if name in self._state.left_out][1:])

    def _change_prior(self, name: str, value: float) -> None:
        self._state.edit("Change the prior", self._state.elicitation.changed_at(f"prior.{name}", value))

    def _choose_answers(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Load answers", "", TABLE_FILES)[0]:
            self.load(list(map(Path, names)))

    def load(self, paths: list[Path]) -> None:
        """Tables without their questions answer the questionnaire in view."""
        in_view = self._state.source
        known_survey = in_view if isinstance(in_view, Survey) else None
        self._state.load("Reading the answers", lambda: _read_survey(paths, known_survey), self._keep)

    def _keep(self, survey: Survey) -> None:
        questionnaire = survey.questionnaire
        name = f"{'Generated: ' * survey.is_generated}{questionnaire.subject.name} {questionnaire.code}"
        self._state.add("Load answers", name, survey)

    def _choose_summaries(self) -> None:
        design = QFileDialog.getOpenFileName(self, "First the design matrix, A", "", TABLE_FILES)[0]
        summaries = design and QFileDialog.getOpenFileName(self, "Then the experts' b and c", design, TABLE_FILES)[0]
        if summaries:
            words, is_chosen = QInputDialog.getItem(self, "Summaries", "The incident judged", INCIDENT_LABELS, 0, False)
            if is_chosen:
                with accounting() as account:
                    read = read_summaries(Path(design), Path(summaries), INCIDENTS[INCIDENT_LABELS.index(words)])
                self._state.add("Load summaries", Path(summaries).stem, read)
                self._state.was_read.emit(account)

    def remove(self) -> None:
        elicitation, gone = self._state.elicitation, self._state.name
        kept = {
            part: {name: value for name, value in getattr(elicitation, part).items() if name != gone}
            for part in ("sources", "left_out")
        }
        self._state.edit(f"Remove {gone}", elicitation.changed(**kept))

    def use(self) -> None:
        state, document = self._state, self._state.document
        settings = with_judgment(
            document.workflow, state.source, state.elicitation.prior, state.left_out, state.is_correlated
        )
        document.apply("Use the experts' coefficients", (settings, document.case))
        self.used.emit()
