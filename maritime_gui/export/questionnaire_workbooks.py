"""Questionnaires as Excel workbooks, which the readers of answers take back."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from maritime_gui.text.questions import SCALE_INSTRUCTIONS, instructions, pairs_of, passes, situation_rows
from simcore.experts.elicitation import Survey
from simcore.experts.panel import expert_name
from simcore.importing.expert_judgment import GENERATED
from simcore.readers.answer_rows import FORM_HEADERS, POINTS
from simcore.readers.answers import DESIGN_HEADER, TYPED_HEADERS, times_worse
from simcore.saving import save_bytes

_MORE_ONE, _MORE_TWO, _DONT_KNOW = (FORM_HEADERS.index(name) for name in ("more_one", "more_two", "dont_know"))
_EQUAL = FORM_HEADERS.index("equal")
_PART = 20_000
_SCALE_TO_FIT_WIDTH, _ROWS_ON_A_PAGE = 75, 43
_BOX = {"align": "center", "border": 1, "border_color": "#aab4bb"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#1f5f8b"},
    "prose": {"text_wrap": True, "valign": "top"},
    "head": {**_BOX, "bold": True, "bg_color": "#e6f1f7"},
    "cell": _BOX,
    "differs": {**_BOX, "bold": True, "bg_color": "#efe3c2"},
    "centre": {"align": "center"},
    "earlier": {**_BOX, "font_color": "#5a6b78", "bg_color": "#eeeeee"},
    # As text, so that Excel makes no date of 1/3.
    "answer": {**_BOX, "locked": False, "bg_color": "#fffbe0", "num_format": "@"},
    "text": {"num_format": "@"},
}


@contextmanager
def new_workbook(path: Path) -> Iterator[tuple[Any, dict[str, Any]]]:
    data = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(data, options) as book:
        yield book, {name: book.add_format(style) for name, style in _STYLES.items()}
    save_bytes(data.getvalue(), path)


def write_questionnaire(survey: Survey, path: Path) -> None:
    """Blank forms; the survey's answers, if it has any, stand on the sheet for typing."""
    questionnaire = survey.questionnaire
    with new_workbook(path) as (book, styles):
        start = book.add_worksheet("Start")
        start.hide_gridlines(2)
        start.set_column(0, 0, 110)
        start.write_string(0, 0, f"Questionnaire {questionnaire.code}: {questionnaire.subject.name}", styles["title"])
        paragraphs = [
            *([GENERATED] if survey.is_generated else []),
            *instructions(questionnaire),
            "Type an x in one yellow box of each row, or a number under More. Then save the workbook and return it.",
            "For the facilitator: answers on paper go on the sheet 'Typed answers', one to a row. Under worse put the "
            "worse situation (1 or 2), = or ?, and under times the number circled.",
        ]
        for row, text in enumerate(paragraphs, 2):
            start.write_string(row, 0, text, styles["prose"])
            start.set_row(row, 8 + 16 * (1 + len(text) // 105))
        first_rows: list[int] = []
        for title, incidents in passes(questionnaire).items():
            first_rows = _form(book.add_worksheet(title), styles, survey, incidents, first_rows)
        _typed_answers(book.add_worksheet("Typed answers"), styles, survey)
        design, text = book.add_worksheet("Design"), survey.changed(answers=()).model_dump_json()
        design.write_column(0, 0, [DESIGN_HEADER, *(f"|{text[n : n + _PART]}|" for n in range(0, len(text), _PART))])
        design.hide()
        design.protect()


def _form(sheet: Any, styles: dict[str, Any], survey: Survey, incidents: list[str], first_rows: list[int]) -> list[int]:
    """Gives the row of each question's last answer."""
    questionnaire, words = survey.questionnaire, survey.questionnaire.subject.incidents
    sheet.hide_gridlines(2)
    sheet.protect()
    sheet.write_row(0, 0, FORM_HEADERS)
    sheet.set_row(0, options={"hidden": True})
    sheet.set_column(0, 1, options={"hidden": True})
    sheet.set_column(_MORE_ONE, _MORE_ONE, 11)
    sheet.set_column(_MORE_ONE + 1, _MORE_TWO - 1, 4)
    sheet.set_column(_MORE_TWO, _DONT_KNOW, 11)
    thirds = ((_MORE_ONE, _EQUAL - 4), (_EQUAL - 3, _EQUAL + 3), (_EQUAL + 4, _MORE_TWO))
    points = ["More?", *(round(times_worse(ratio)) for ratio in POINTS.values()), "More?", "Don't know"]

    def across(row: int, texts: Sequence[str], style: str) -> None:
        for (first, last), text in zip(thirds, texts, strict=True):
            sheet.merge_range(row, first, row, last, "", styles[style])
            sheet.write_string(row, first, text, styles[style])

    row, answer_rows, breaks = 1, [], []
    for index in range(len(questionnaire.questions)):
        sheet.write_string(row, _MORE_ONE, f"Q{index + 1}", styles["title"])
        for *texts, kind in situation_rows(questionnaire, index):
            across(row := row + 1, texts, kind)
        for incident in [next(iter(words)), *incidents] if first_rows else incidents:
            is_earlier = incident not in incidents
            across(row + 2, ("← Situation 1 is worse", "", "Situation 2 is worse →"), "centre")
            sheet.merge_range(row + 1, _MORE_ONE, row + 1, _MORE_TWO, "", styles["head"])
            sheet.write_string(
                row + 1, _MORE_ONE, words[incident] + " (your first answer)" * is_earlier, styles["head"]
            )
            sheet.write_row(row + 3, _MORE_ONE, points, styles["cell"])
            row += 4
            for column in range(_MORE_ONE, _DONT_KNOW + 1):
                if is_earlier:
                    cell = f"'First pass'!{xl_rowcol_to_cell(first_rows[index], column)}"
                    sheet.write_formula(row, column, f'={cell}&""', styles["earlier"], "")
                else:
                    sheet.write_blank(row, column, None, styles["answer"])
            if not is_earlier:
                sheet.write_row(row, 0, [index + 1, incident])
        answer_rows.append(row)
        breaks.append(row := row + 2)
    _paginate(sheet, breaks[:-1] if first_rows else breaks[1:-1:2], row)
    return answer_rows


def _paginate(sheet: Any, breaks: list[int], rows: int) -> None:
    """By a scale that suits A4 and Letter, since XlsxWriter's `fit_to_pages` would override the breaks."""
    longest = max(end - start for start, end in pairwise([0, *breaks, rows]))
    sheet.set_print_scale(min(_SCALE_TO_FIT_WIDTH, 100 * _ROWS_ON_A_PAGE // longest))
    sheet.set_h_pagebreaks(breaks)


def _typed_answers(sheet: Any, styles: dict[str, Any], survey: Survey) -> None:
    sheet.set_column(0, len(TYPED_HEADERS) - 1, 16, styles["text"])
    sheet.write_row(0, 0, TYPED_HEADERS, styles["head"])
    sheet.freeze_panes(1, 0)
    rows = (
        (f"{'Generated ' * survey.is_generated}{expert_name(expert)}", number, incident, *_worse_and_times(ratio))
        for expert, own in enumerate(survey.answers)
        for incident, ratios in own.items()
        for number, ratio in enumerate(ratios, 1)
    )
    for row, values in enumerate(rows, 1):
        sheet.write_row(row, 0, values)


def _worse_and_times(ratio: float | None) -> tuple[str, str]:
    if ratio is None or ratio == 1:
        return ("?" if ratio is None else "="), ""
    return "1" if ratio > 1 else "2", f"{times_worse(ratio):.12g}"


def write_scale_questionnaire(title: str, items: Sequence[str], path: Path) -> None:
    with new_workbook(path) as (book, styles):
        sheet = book.add_worksheet("Pairs")
        sheet.hide_gridlines(2)
        sheet.protect()
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 2, 34)
        sheet.set_column(4, 7, options={"hidden": True})
        sheet.write_string(0, 0, title, styles["title"])
        sheet.merge_range(1, 0, 1, 2, f"{SCALE_INSTRUCTIONS} Pick from the list in each yellow box.", styles["prose"])
        sheet.set_row(1, 50)
        sheet.write_row(2, 0, ("left", "worse", "right"), styles["head"])
        for row, (left, right) in enumerate(pairs_of(items), 3):
            sheet.write_row(row, 0, (left, "", right), styles["cell"])
            sheet.write_blank(row, 1, None, styles["answer"])
            sheet.write_row(row, 4, (left, right, "equal", "don't know"))
            sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": f"=$E${row + 1}:$H${row + 1}"})
