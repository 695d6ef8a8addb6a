"""Tables of answers about situations, in any layout, brought to one row for each answer."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import leave_out, remark
from simcore.readers.columns import Column, plain
from simcore.readers.layouts import Layout, Sheet, headers_in, sheets_in
from simcore.readers.panel_sheets import EXPERT, column_of_experts, is_dont_know, responses
from simcore.readers.table import refuse_rows
from simcore.readers.text import Source

POINTS: dict[str, float] = {
    **{f"one_{times}": times for times in range(9, 1, -1)},
    "equal": 1,
    **{f"two_{times}": 1 / times for times in range(2, 10)},
}
"""The workbook's hidden headers over the 9...1...9 scale, and the ratio that a mark under each means."""
FORM_HEADERS = ("question", "incident", "more_one", *POINTS, "more_two", "dont_know")

_NUMBERED = re.compile(r"(?i)(?:q|question)[\s_]*(\d{1,6})(?!\d)|(\d{1,3})[.):]\s+(?=\D)")
_QUESTIONS = Column("answer", (), takes=_NUMBERED.match)
_CODE, _INCIDENT = Column("code", ("questionnaire",)), Column("incident", ("incident", "incidenttype", "failure"))
_BY_QUESTION = Layout(
    (
        Column("question", ("question", "q", "questionnumber", "questionno", "questionid")),
        EXPERT,
        _CODE,
        _INCIDENT,
        *(Column(name, (plain(name),)) for name in FORM_HEADERS[2:]),
    ),
    lambda batch: "question" in batch.headers,
)
_BY_EXPERT = Layout((_QUESTIONS, EXPERT, _CODE, _INCIDENT), lambda batch: batch.family(_QUESTIONS) and len(batch.rows))
# What a column holds, by the words of its header. The first that is found counts.
_FIELDS = {
    "ratio": re.compile(r"(?i)(?<![a-z])ratio(?![a-z])|^situation\W*1\W*situation\W*2$"),
    "times": re.compile(r"(?i)(?<![a-z])times([\W_]*worse)?(?![a-z])"),
    "worse": re.compile(r"(?i)(?<![a-z])(worse[\W_]*(situation|side)?|side)(?![a-z])"),
}
_TWO_OVER_ONE = re.compile(r"(?i)\b(2|b|right)\s*(/|:|over|to)\s*(situation\s*)?(1|a|left)\b")
_NO_ANSWER = re.compile(
    r"(?i)comment|note|remark|confiden|certain|weight|date|time|duration|order|page|total|mean|averag|median|^(id|no|row|#)$"
)
_IN_WORDS = re.compile(r"(?i)(?:situation\s*([12])|(left|right))\b\D*(\d[\d.,]*)\D*")
_TIMES_FIRST = re.compile(r"(?i)(\d[\d.,]*)\D*(?:situation\s*([12])|(left|right))\D*")
_OUR_PASS = re.compile(r"(?i)(first|second) pass")


class AnswerRow(NamedTuple):
    place: str
    expert: str | None
    """Empty for the file's only expert; None where the cell that should name one is blank."""
    is_named: bool
    """Whether a cell names the expert, who is then the same in every file."""
    cells: dict[str, Any]
    """question; and any of code, incident, ratio, worse, times and the form's boxes."""


class _Slot(NamedTuple):
    """What the header says of a column of answers."""

    question: str = ""
    incident: str = ""
    expert: str = ""


def answer_rows(source: Source, incidents: Mapping[str, str]) -> list[AnswerRow]:
    """`incidents` gives the words for each incident's key."""
    layouts = (_BY_QUESTION, _BY_EXPERT)
    sheets = sheets_in(source, layouts, "no numbered questions", "Write 0.33, or 1/3.", routine=("Start", "Design"))
    if not sheets:
        raise InputError(
            f"{source}: no column for question. Give a row for each answer, with the columns question, worse and "
            "times; or a row for each expert, with columns headed Q1, Q2 and so on. "
            f"Its headers are: {headers_in(source, _BY_QUESTION)}."
        )
    by_sheet = {}
    for sheet in sheets:
        if sheet.layout is _BY_EXPERT:
            by_sheet[sheet.batch.sheet] = list(_by_expert(sheet, incidents))
        elif (slots := _slots_by_question(sheet, incidents)) or not len(sheet.batch.rows):
            by_sheet[sheet.batch.sheet] = list(_by_question(sheet, slots))
        elif len(sheets) > 1:
            leave_out(source, "sheet", "no column of answers", place=f"'{sheet.batch.sheet}'")
        elif not any(_field_in(header) for header in sheet.batch.all_headers):
            raise _needs_columns(sheet)
    return _told_apart(source, by_sheet)


def _told_apart(source: Source, by_sheet: dict[str, list[AnswerRow]]) -> list[AnswerRow]:
    """Sheets that name nobody are each another expert's if they ask the same, and otherwise parts of one's."""
    asked = {
        (sheet, row.cells["question"], row.cells.get("incident"))
        for sheet, rows in by_sheet.items()
        for row in rows
        if row.expert == ""
    }
    if len({each[1:] for each in asked}) == len(asked):
        return [row for rows in by_sheet.values() for row in rows]
    remark(source, "each sheet that names no expert was taken as one expert's.")
    # 'First pass (2)' and 'Second pass (2)' are the same expert's.
    return [
        row._replace(expert=f"sheet {_OUR_PASS.sub('', sheet)}") if row.expert == "" else row
        for sheet, rows in by_sheet.items()
        for row in rows
    ]


def _needs_columns(sheet: Sheet) -> InputError:
    return InputError(
        f"{sheet.source}: it needs the columns worse (1 or 2) and times, or ratio (situation 1 over situation 2). "
        f"Its headers are: {', '.join(sheet.batch.all_headers[:25])}."
    )


def _field_in(header: str) -> str | None:
    return next((field for field, pattern in _FIELDS.items() if pattern.search(header)), None)


def _incident_in(header: str, incidents: Mapping[str, str]) -> str:
    named = [key for key, words in incidents.items() if plain(key) in plain(header) or plain(words) in plain(header)]
    return max(named, key=len, default="")


def _check_ratios(sheet: Sheet, name: str) -> None:
    header, text = sheet.batch.headers[name], pl.col(name)
    if _TWO_OVER_ONE.search(header):
        raise InputError(
            f"{sheet.source}: '{header}' may be the wrong way round. Give situation 1 over 2, under the header 'ratio'."
        )
    is_doubtful = text.str.contains(r"^[1-9]\d{0,2}\.\d{3}$") & text.str.contains(r"^\d*,\d+$").any()
    refuse_rows(sheet.source, sheet.batch.rows, name, is_doubtful, "'{}' can be read in two ways. Leave out the point.")


def _holds_ratios(sheet: Sheet, name: str) -> bool:
    cells = [cell for cell in sheet.cells(name) if not is_dont_know(cell)]
    ratios = [cell for cell in cells if re.fullmatch(r"[\d.,/: ]{1,24}|=", cell) or _in_words(cell)]
    return bool(ratios) and len(ratios) >= len(cells) / 2


def _slots_by_question(sheet: Sheet, incidents: Mapping[str, str]) -> dict[_Slot, dict[str, str]]:
    """The columns of each set of answers, by field. There is one set, or one for each expert or incident."""
    if "equal" in sheet.batch.headers:
        sheet.use({name: "the form's boxes" for name in FORM_HEADERS[2:] if name in sheet.batch.headers})
        return {_Slot(): {}}
    headers = {name: header for name, header in sheet.batch.headers.items() if name.startswith("other")}
    fields = {name: field for name, header in headers.items() if (field := _field_in(header))}
    bare = [
        name
        for name, header in sheet.others().items()
        if name not in fields and not _NO_ANSWER.search(header) and _holds_ratios(sheet, name)
    ]
    if not fields and len(bare) > 1:
        fields = dict.fromkeys(bare, "ratio")
        _require_sides(sheet, bare)
        remark(sheet.source, "each column of numbers was read as the chance in situation 1 over that in situation 2.")
    for name in set(bare) - set(fields) if "ratio" in fields.values() else ():
        if not all(cell.isdigit() or is_dont_know(cell) for cell in sheet.cells(name)):
            raise InputError(
                f"{sheet.source}: '{headers[name]}' may hold another expert's answers. If so, head it "
                f"'ratio {headers[name]}'; if not, remove it."
            )
    slots: dict[_Slot, dict[str, str]] = {}
    repeats = Counter[tuple[str, str]]()
    for name, field in fields.items():
        _check_ratios(sheet, name)
        incident, label = _incident_in(headers[name], incidents), plain(_FIELDS[field].sub("", headers[name]))
        if len(set(fields.values())) == len(fields):
            label = ""
        elif incident:
            label = label.replace(plain(incidents[incident]), "").replace(plain(incident), "")
        repeats[incident + label, field] += 1
        label += "" if repeats[incident + label, field] == 1 else f"column{repeats[incident + label, field]}"
        slots.setdefault(_Slot("", incident, label), {})[field] = name
    if any(("worse" in own) != ("times" in own) for own in slots.values()):
        raise _needs_columns(sheet)
    if len({slot.expert for slot in slots}) > 1:
        remark(sheet.source, "each column of answers was taken as one expert's.")
    sheet.use(fields)
    return slots


def _by_question(sheet: Sheet, slots: dict[_Slot, dict[str, str]]) -> Iterator[AnswerRow]:
    rows, is_form = list(sheet.rows()), "equal" in sheet.batch.headers
    taken = {name for own in slots.values() for name in own.values()}
    asked = [(row["question"], row.get("incident")) for _, row in rows]
    experts = column_of_experts(sheet, asked, [] if is_form else [name for name in sheet.others() if name not in taken])
    for place, row in rows:
        if is_form and not row["question"]:
            leave_out(sheet.source, "row", "the form's own text", routine=True)
            continue
        for slot, own in slots.items():
            expert = (row[experts] and f"{row[experts]}{slot.expert}") if experts else slot.expert
            yield AnswerRow(place, expert, bool(experts), _cells(row, slot, own))


def _by_expert(sheet: Sheet, incidents: Mapping[str, str]) -> Iterator[AnswerRow]:
    slots: dict[_Slot, dict[str, str]] = {}
    for name, header in sheet.batch.family(_QUESTIONS).items():
        number = _NUMBERED.match(header)
        assert number
        if re.search(r"(?i)comment|remark|\bname\b", header) and not _holds_ratios(sheet, name):
            sheet.use({name: ""})
            continue
        own = slots.setdefault(_Slot(number[1] or number[2], _incident_in(header, incidents)), {})
        field = _field_in(header) or "ratio"
        if field in own:
            raise InputError(
                f"{sheet.source}: '{sheet.batch.headers[own[field]]}' and '{header}' ask the same question. "
                f"Put the incident in each header ({', '.join(incidents)}), or remove one."
            )
        own[field] = name
        _check_ratios(sheet, name)
    # A lone column holds the whole answer, even if its question has the word 'worse' or 'times'.
    slots = {slot: {"ratio": next(iter(own.values()))} if len(own) == 1 else own for slot, own in slots.items()}
    _require_sides(sheet, [own["ratio"] for own in slots.values() if "ratio" in own])
    for place, row in responses(sheet, [name for own in slots.values() for name in own.values()]):
        # With a row for each incident, only the name joins an expert's rows.
        is_named = "incident" in row and row.get("expert")
        expert = row["expert"] if is_named else f"{row.get('expert') or ''} {sheet.batch.sheet} line {row['line']}"
        for slot, own in slots.items():
            yield AnswerRow(place, expert, bool(is_named), _cells(row, slot, own))


def _require_sides(sheet: Sheet, names: list[str]) -> None:
    """Whole numbers alone may as well be the points of a survey tool's slider."""
    cells = [cell for name in names for cell in sheet.cells(name) if not is_dont_know(cell)]
    is_said = any(_field_in(sheet.batch.headers[name]) == "ratio" for name in names)
    if cells and not is_said and all(re.fullmatch(r"\d+([.,]0+)?", cell) for cell in cells):
        raise InputError(
            f"{sheet.source}: its answers are all whole numbers, which do not say which situation is worse. Write "
            "such as 'Situation 2, 3 times'; or, if they are situation 1 over situation 2, add 'ratio' to the headers."
        )


def _cells(row: dict[str, Any], slot: _Slot, columns: dict[str, str]) -> dict[str, Any]:
    cells = row | {field: row[name] for field, name in columns.items()}
    cells |= {"question": slot.question or row["question"], "incident": slot.incident or row.get("incident")}
    if words := _in_words(cells.get("ratio") or ""):
        cells |= {"ratio": None, "worse": words[0], "times": words[1]}
    return cells


def _in_words(text: str) -> tuple[str, str] | None:
    """The worse side and how many times, from such as 'Situation 2 is 3 times worse'."""
    if re.search(r"(?i)better|safer|less|more than|over|[>+]", text):
        return None
    if match := _IN_WORDS.fullmatch(text):
        return match[1] or match[2], match[3].rstrip(".,")
    if match := _TIMES_FIRST.fullmatch(text):
        return match[2] or match[3], match[1].rstrip(".,")
    return None
