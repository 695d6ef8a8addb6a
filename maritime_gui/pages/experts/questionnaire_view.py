"""Designing a questionnaire, and handing it out."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QSpinBox, QWidget

from maritime_gui.export.questionnaire_pdf import print_questionnaire
from maritime_gui.export.questionnaire_workbooks import write_questionnaire
from maritime_gui.pages.experts.answer_dialogs import AnswerDialog
from maritime_gui.pages.experts.elicitation_state import ElicitationState
from maritime_gui.pages.experts.views import ExpertsTab
from maritime_gui.widgets.basic import STRETCH, button, choice, label, rich_label, row
from maritime_gui.widgets.forms import NumberBox
from maritime_gui.widgets.question_html import situations_html
from simcore.errors import InputError
from simcore.experts.elicitation import Answers, Survey
from simcore.experts.questionnaire import MOST_QUESTIONS, Questionnaire, design
from simcore.importing.attribute_sets import attribute_set
from simcore.importing.expert_judgment import GENERATED
from simcore.risk.coefficients import JUDGED_MODELS

_FILTERS = {".xlsx": "Workbooks (*.xlsx)", ".pdf": "PDF (*.pdf)"}


def save_with(parent: QWidget, suggestion: str, write: Callable[[Path], None]) -> None:
    suffix = Path(suggestion).suffix
    dialog = QFileDialog(parent, "Save as", suggestion, _FILTERS[suffix])
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])
    if dialog.exec():
        write(Path(dialog.selectedFiles()[0]))
    dialog.deleteLater()


class QuestionnaireTab(ExpertsTab):
    def __init__(self, state: ElicitationState) -> None:
        super().__init__(state)
        guarded = state.guarded
        bundled = ["ferry"] if state.document.settings.is_ferry_study else JUDGED_MODELS
        sets = [*((name.capitalize(), name) for name in bundled), ("From a file…", "")]
        self.subject = choice(sets, "The attributes and interactions to ask about")
        self.count = NumberBox(0, 0, MOST_QUESTIONS, tip="The number of questions.", whole=True)
        self.count.setSpecialValueText("two a term")
        self.count.setMinimumWidth(110)
        self.seed = NumberBox(1, 0, 1e6, tip="Another seed gives other questions.", whole=True)
        self.number, self._question = QSpinBox(minimum=1, prefix="Question "), rich_label()
        self.number.setToolTip("The question shown.")
        self.number.valueChanged.connect(lambda _: self.refresh())
        controls = row(
            *(label("Attributes"), self.subject, label("Questions"), self.count, label("Seed"), self.seed),
            button("Design a questionnaire", guarded(self.design), role="primary"),
            STRETCH,
            margin=10,
        )
        self.save_answers = button("Save the answers…", guarded(lambda: self._save_workbook(with_answers=True)))
        self.answer_button = button("Answer here…", guarded(self.answer), "For one expert, who stays anonymous.")
        ways = row(
            self.number,
            STRETCH,
            button("Save a blank workbook…", guarded(lambda: self._save_workbook(with_answers=False))),
            button("Save for printing…", guarded(self._save_paper)),
            self.answer_button,
            self.save_answers,
        )
        self.lay_out(ways, self._question, controls=controls)

    @property
    def survey(self) -> Survey:
        if not isinstance(source := self.state.source, Survey):
            raise InputError("This panel's questions are not known. Design a questionnaire of your own, above.")
        return source

    def fill(self) -> list[str]:
        survey, questionnaire = self.survey, self.survey.questionnaire
        self.number.setMaximum(len(questionnaire.questions))
        self._question.setText(situations_html(questionnaire, self.number.value() - 1, 4))
        self.save_answers.setEnabled(bool(survey.answers))
        self.answer_button.setEnabled(not survey.is_generated)
        self.caption.setText(
            f"Questionnaire {questionnaire.code}: {len(questionnaire.questions)} pairs of situations, for the "
            f"{len(questionnaire.subject.terms)} terms of '{questionnaire.subject.name}'. "
            f"Experts who have answered: {len(survey.answers)}."
        )
        return list(filter(None, [GENERATED * survey.is_generated, questionnaire.warning]))

    def design(self) -> None:
        name = self.subject.currentData() or QFileDialog.getOpenFileName(self, "Attributes", "", "TOML (*.toml)")[0]
        workflow, count, seed = self.state.document.workflow, round(self.count.number()), round(self.seed.number())

        def keep(questionnaire: Questionnaire) -> None:
            title = f"{questionnaire.subject.name} {questionnaire.code}"
            self.state.add("Design a questionnaire", title, Survey(questionnaire=questionnaire))

        if name:
            self.state.in_background(
                "Designing the questionnaire", lambda: design(attribute_set(workflow, name), count or None, seed), keep
            )

    def _save_workbook(self, with_answers: bool) -> None:
        survey = self.survey if with_answers else Survey(questionnaire=self.survey.questionnaire)
        name = f"{'answers' if with_answers else 'questionnaire'} {survey.questionnaire.code}.xlsx"
        save_with(self, name, lambda path: write_questionnaire(survey, path))

    def _save_paper(self) -> None:
        questionnaire = self.survey.questionnaire
        save_with(
            self, f"questionnaire {questionnaire.code}.pdf", lambda path: print_questionnaire(questionnaire, path)
        )

    def answer(self) -> AnswerDialog:
        name, survey, state = self.state.name, self.survey, self.state

        def keep(answers: Answers) -> None:
            sources = {**state.elicitation.sources, name: survey.changed(answers=(*survey.answers, answers))}
            state.edit("Add an expert's answers", state.elicitation.changed(sources=sources))

        dialog = AnswerDialog(self, survey.questionnaire, keep)
        dialog.open()
        return dialog
