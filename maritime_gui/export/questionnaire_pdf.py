"""Questionnaires to print, as PDF."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QMarginsF, QSizeF
from PySide6.QtGui import QPageLayout, QTextDocument

from maritime_gui.export.pictures import local_paper, open_buffer, pdf_writer
from maritime_gui.text.questions import SCALE_INSTRUCTIONS, instructions, pairs_of, passes
from maritime_gui.widgets.question_html import situations_html, table_html
from maritime_gui.widgets.theme import chart_font
from simcore.experts.questionnaire import Questionnaire
from simcore.readers.answer_rows import POINTS
from simcore.readers.answers import times_worse
from simcore.saving import save_bytes

_NEW_PAGE = ' style="page-break-before:always"'
_MOST_ATTRIBUTES_TWO_TO_A_PAGE = 14


def _print(html: str, path: Path) -> None:
    buffer = open_buffer()
    writer = pdf_writer(buffer, local_paper(), "")
    writer.setPageMargins(QMarginsF(14, 12, 14, 12), QPageLayout.Unit.Millimeter)
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(chart_font(12))
    document.setPageSize(QSizeF(writer.width(), writer.height()))
    document.setHtml(html)
    document.print_(writer)
    save_bytes(bytes(buffer.data().data()), path)


def _scale_html(title: str) -> str:
    points = "".join(f'<td align="center">{round(times_worse(ratio))}</td>' for ratio in POINTS.values())
    return (
        f'<p align="center" style="margin-top:18px;margin-bottom:8px"><b>{escape(title)}</b></p><table width="100%">'
        f'<tr><td width="14%">More? ____</td>{points}<td width="14%" align="right">____ More?</td></tr>'
        '<tr><td colspan="7">← Situation 1 is worse</td><td colspan="5" align="center">☐ Don\'t know</td>'
        '<td colspan="7" align="right">Situation 2 is worse →</td></tr></table>'
    )


def print_questionnaire(questionnaire: Questionnaire, path: Path) -> None:
    subject = questionnaire.subject
    parts = [f"<h1>Questionnaire {questionnaire.code}: {escape(subject.name)}</h1>"]
    parts += [f"<p>{escape(text)}</p>" for text in instructions(questionnaire)]
    first = next(iter(subject.incidents.values()))
    for second, (title, incidents) in enumerate(passes(questionnaire).items()):
        scales = [f"{first} (copy your first answer)"] * second + [subject.incidents[key] for key in incidents]
        to_a_page = 1 if second or len(subject.attributes) > _MOST_ATTRIBUTES_TWO_TO_A_PAGE else 2
        for index in range(len(questionnaire.questions)):
            heading = f"Q{index + 1} <small>({title.lower()} of {questionnaire.code})</small>"
            parts.append(f"<h3{'' if index % to_a_page else _NEW_PAGE}>{heading}</h3>")
            parts += [situations_html(questionnaire, index), *map(_scale_html, scales)]
    _print("".join(parts), path)


def print_scale_questionnaire(title: str, items: Sequence[str], path: Path) -> None:
    """In the layout of App D Fig. D-4."""
    rows = [
        "".join(f'<td align="center">{escape(text)}</td>' for text in (str(number), left, "←", "=", "→", right, "?"))
        for number, (left, right) in enumerate(pairs_of(items), 1)
    ]
    how = "Circle the arrow that points to the worse one, or = or ?."
    _print(f"<h1>{escape(title)}</h1><p>{SCALE_INSTRUCTIONS} {how}</p>{table_html(rows, 6)}", path)
