"""An expert's answers, taken in the window (App D Figs. D-4, D-12 and D-13)."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QButtonGroup, QDialog, QGridLayout, QLineEdit, QMessageBox, QPushButton, QWidget

from maritime_gui.text.questions import SCALE_INSTRUCTIONS, instructions, pairs_of, passes
from maritime_gui.widgets.basic import STRETCH, button, column, label, rich_label, row, scrolling
from maritime_gui.widgets.question_html import situations_html
from simcore.experts.elicitation import Answers
from simcore.experts.questionnaire import Questionnaire
from simcore.experts.scaling import Comparison, Verdict
from simcore.readers.answer_rows import POINTS
from simcore.readers.answers import times_worse

_RATIOS = list(POINTS.values())
_VERDICTS: tuple[Verdict, ...] = ("left", "=", "right", "?")
_TOP_OF_SCALE = 9


def _option(text: str, group: QButtonGroup, description: str = "") -> QPushButton:
    option = QPushButton(text.replace("&", "&&"), autoDefault=False)
    option.setCheckable(True)
    option.setProperty("role", "option")
    option.setToolTip(description)
    group.addButton(option, len(group.buttons()))
    return option


class RatioRow(QWidget):
    """The 9...1...9 scale, with the worse situation's side to the outside."""

    answered = Signal()

    def __init__(self, title: str) -> None:
        super().__init__()
        self.group, self.words = QButtonGroup(self), label(role="muted")
        self.ratio: float | None = None
        self.more = [QLineEdit(placeholderText="More?") for _ in "12"]
        options = [_option(f"{times_worse(r):.0f}", self.group, self._in_words(r)) for r in _RATIOS]
        for option in options:
            option.setFixedWidth(34)
        for box, side in zip(self.more, (1, -1), strict=True):
            box.setValidator(QRegularExpressionValidator(r"[1-9]\d{0,3}", box))
            box.setToolTip("Type how many times worse, if over 9.")
            box.setFixedWidth(84)
            box.textEdited.connect(
                lambda text, box=box, side=side: self._take(int(text) ** side if text else None, box)
            )
        self.group.idClicked.connect(lambda index: self._take([*_RATIOS, None][index]))
        self.title = label(title, "heading")
        scale = row(self.more[0], *options, self.more[1], _option("Don't know", self.group))
        scale.setSpacing(3)
        self.setLayout(column(row(self.title, STRETCH, self.words), scale))

    @staticmethod
    def _in_words(ratio: float | None) -> str:
        if ratio is None or ratio == 1:
            return "No answer" if ratio is None else "Equally likely"
        return f"Situation {1 if ratio > 1 else 2} is {times_worse(ratio):.0f} times worse"

    def _take(self, ratio: float | None, typed_in: QLineEdit | None = None) -> None:
        self.show_ratio(ratio, True, typed_in)
        self.answered.emit()

    def show_ratio(self, ratio: float | None, is_answered: bool, typed_in: QLineEdit | None = None) -> None:
        self.ratio = ratio
        self.group.setExclusive(False)
        for option, meaning in zip(self.group.buttons(), [*_RATIOS, None], strict=True):
            option.setChecked(is_answered and meaning == ratio)
        self.group.setExclusive(True)
        for box, side in zip(self.more, (1, -1), strict=True):
            if box is not typed_in:
                times = round((ratio or 1) ** side)
                box.setText(str(times) if times > _TOP_OF_SCALE else "")
        self.words.setText(self._in_words(ratio))


class _AnswersDialog(QDialog):
    """Asks before answers are thrown away."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.has_answers = False

    def reject(self) -> None:
        buttons = QMessageBox.StandardButton
        question, choices = "Keep the answers given so far?", buttons.Yes | buttons.Discard | buttons.Cancel
        answer = QMessageBox.question(self, "Searoom", question, choices) if self.has_answers else buttons.Discard
        if answer == buttons.Yes:
            self.accept()
        elif answer == buttons.Discard:
            super().reject()

    def fit(self, width: int, height: int) -> None:
        self.resize(width, min(height, self.screen().availableGeometry().height() - 50))


class AnswerDialog(_AnswersDialog):
    def __init__(self, parent: QWidget, questionnaire: Questionnaire, keep: Callable[[Answers], None]) -> None:
        super().__init__(parent, f"Questionnaire {questionnaire.code}")
        self._questionnaire, self._given = questionnaire, dict[tuple[str, int], float | None]()
        self._steps = [(name, index) for name in passes(questionnaire) for index in range(len(questionnaire.questions))]
        self._step, self._heading, self._situations = 0, label(role="headline"), rich_label()
        self._instructions = label(" ".join(instructions(questionnaire)), "muted", wrap=True)
        self.rows = {key: RatioRow(words) for key, words in questionnaire.subject.incidents.items()}
        for key, scale in self.rows.items():
            scale.answered.connect(lambda key=key: self._take(key))
        self.back, self.next = button("Back", lambda: self.go(-1)), button("Next", lambda: self.go(1), role="primary")
        finish = button("Finish now", self.accept, "Keep the answers given so far.")
        for each in (self.back, finish):
            each.setAutoDefault(False)
        sides = row(label("← Situation 1 is worse"), STRETCH, label("Situation 2 is worse →"))
        sides.setContentsMargins(0, 6, 100, 0)
        body = scrolling(column(self._instructions, self._situations, sides, *self.rows.values(), STRETCH))
        self.setLayout(column(row(self._heading, STRETCH, finish, self.back, self.next), body, margin=12, grow=body))
        self.accepted.connect(lambda: keep(self.answers) if self.answers else None)
        self.fit(940, 690)
        self.go(0)

    @property
    def answers(self) -> Answers:
        questions = range(len(self._questionnaire.questions))
        answers = {key: tuple(self._given.get((key, index)) for index in questions) for key in self.rows}
        return {key: ratios for key, ratios in answers.items() if any(ratios)}

    def _take(self, key: str) -> None:
        self._given[key, self._steps[self._step][1]] = self.rows[key].ratio
        self.has_answers = True

    def go(self, steps: int) -> None:
        if self._step + steps == len(self._steps):
            self.accept()
            return
        self._step += steps
        name, index = self._steps[self._step]
        asked, words = passes(self._questionnaire)[name], self._questionnaire.subject.incidents
        self._heading.setText(f"{name}: question {index + 1} of {len(self._questionnaire.questions)}")
        self._situations.setText(situations_html(self._questionnaire, index, 1))
        self._instructions.setVisible(self._step == 0)
        for number, (key, scale) in enumerate(self.rows.items()):
            scale.setVisible(key in asked or number == 0)
            scale.setEnabled(key in asked)
            scale.title.setText(words[key] + " (your first answer)" * (key not in asked))
            scale.show_ratio(self._given.get((key, index)), (key, index) in self._given)
        self.back.setEnabled(self._step > 0)
        self.next.setText("Finish" if self._step + 1 == len(self._steps) else "Next")


class PairsDialog(_AnswersDialog):
    def __init__(
        self, parent: QWidget, title: str, items: Sequence[str], keep: Callable[[list[Comparison]], None]
    ) -> None:
        super().__init__(parent, title)
        self.pairs, self.groups, grid = pairs_of(items), list[QButtonGroup](), QGridLayout()
        for number, (left, right) in enumerate(self.pairs):
            self.groups.append(group := QButtonGroup(self))
            group.idClicked.connect(lambda _: setattr(self, "has_answers", True))
            for index, text in enumerate((left, "Equal", right, "Don't know")):
                grid.addWidget(_option(text, group), number, index)
                grid.setColumnStretch(index, 1 - index % 2)
        body = scrolling(column(grid, STRETCH))
        how = label(f"{SCALE_INSTRUCTIONS} Click the worse one.", wrap=True)
        self.setLayout(
            column(how, body, row(STRETCH, button("Finish", self.accept, role="primary")), margin=12, grow=body)
        )
        self.accepted.connect(lambda: keep(self.comparisons) if self.has_answers else None)
        self.fit(720, 640)

    @property
    def comparisons(self) -> list[Comparison]:
        """With nothing clicked the index is -1, which is "don't know"."""
        return [
            Comparison(expert="", left=left, right=right, worse=_VERDICTS[group.checkedId()])
            for (left, right), group in zip(self.pairs, self.groups, strict=True)
        ]
