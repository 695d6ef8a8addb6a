"""Answers to a questionnaire of situations: filled-in workbooks, and tables typed from paper."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from simcore.errors import InputError
from simcore.experts.elicitation import LARGEST_RATIO, Survey
from simcore.experts.questionnaire import Questionnaire
from simcore.readers.account import accounting, count_read, leave_out
from simcore.readers.answer_rows import POINTS, answer_rows
from simcore.readers.columns import Column, plain
from simcore.readers.panel_sheets import EQUAL, is_dont_know
from simcore.readers.table import whole_batch
from simcore.readers.text import Source

TYPED_HEADERS = ("expert", "question", "incident", "worse", "times")
DESIGN_HEADER = "searoom questionnaire"
_MARKS = {"x", "×", "o", "v", "*", "+", "✓", "✔", "√", "yes"}
_MONTH = r"(jan|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[iy]|ju[nli]|aug|ago|ao[uû]|sep|o[ck]t|nov|d[eéi][cz]|ene)\w*"
_SIDES = {"1": 1, "situation1": 1, "left": 1, "2": -1, "situation2": -1, "right": -1}
_DECIMAL = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)"
_DATE = re.compile(rf"\d+([-/.])\d+\1\d+.*|\d+[-. /]+{_MONTH}.*|{_MONTH}[-. /]+\d+")
_EXCEL_DAY_NUMBERS = (36_526, 73_050)


def times_worse(ratio: float) -> float:
    """Whichever side is the worse."""
    return max(ratio, 1 / ratio)


def questionnaire_in(path: Path) -> Survey | None:
    """The questionnaire that a workbook of ours carries on its hidden sheet."""
    source = Source(path)
    if not source.head(4).startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        return None
    try:
        with accounting():
            parts = whole_batch(source, (Column("json", (plain(DESIGN_HEADER),), True),)).rows["json"]
    except InputError:
        return None
    try:
        return Survey.model_validate_json("".join(part[1:-1] for part in parts))
    except ValidationError:
        raise InputError(f"{path}: its hidden Design sheet was changed. Copy the answers to a fresh one.") from None


def read_answers(paths: Sequence[Path], asked: Survey | None = None, incident: str | None = None) -> Survey:
    """`asked` and `incident` serve files that do not say themselves. The experts' names are dropped."""
    carried = {path: survey for path in paths if (survey := questionnaire_in(path))}
    if len({survey.questionnaire.code for survey in carried.values()}) > 1:
        listed = ", ".join(f"{path} answers {survey.questionnaire.code}" for path, survey in carried.items())
        raise InputError(f"These are different questionnaires: {listed}. Load them apart.")
    survey = next(iter(carried.values()), asked)
    if survey is None:
        raise InputError(
            f"{paths[0]}: it does not hold the questions. Give the questionnaire's workbook too (--questionnaire), "
            "or in the window choose the questionnaire first."
        )
    questionnaire, code = survey.questionnaire, survey.questionnaire.code
    experts: dict[str, dict[str, list[float | None]]] = {}
    seen: dict[tuple[str, str, int], str] = {}
    for path in paths:
        before, source = len(seen), Source(path)
        for where, name, is_named, row in answer_rows(source, questionnaire.subject.incidents):
            named = row.get("incident")
            place = f"{where} (question {row['question']}{f', {named}' if named else ''})"
            if (row.get("code") or code).upper() != code:
                raise InputError(f"{place}: it answers questionnaire {row['code']}, not {code}.")
            expert = plain(name) if name and is_named else f"{plain(name or '')} in {path.resolve()}"
            # Before any blank is skipped, so that the experts' numbers follow the file.
            if name and row["question"]:
                experts.setdefault(expert, {})
            if (ratio := _answer(row, place)) is None:
                count_read(source, "answer", 1)
                leave_out(source, "answer", "blank, or don't know", routine=True)
                continue
            if name is None:
                raise InputError(f"{place}: the expert is missing. Fill it in on every row.")
            key = _incident(questionnaire, row.get("incident") or incident, place)
            number = _question(questionnaire, row["question"], place)
            if (expert, key, number) in seen:
                raise InputError(
                    f"{place}: it was answered already, at {seen[expert, key, number]}. Keep one, or tell the rows "
                    "apart by columns headed expert and incident."
                )
            seen[expert, key, number] = where
            experts.setdefault(expert, {}).setdefault(key, [None] * len(questionnaire.questions))[number] = ratio
        count_read(source, "answer", len(seen) - before)
        if len(seen) == before and path not in carried:
            raise InputError(f"{path}: it has no answers.")
        if len(seen) == before and len(carried) > 1:
            raise InputError(f"{path}: it has no answers. Was it saved after it was filled in?")
    answers = tuple({key: tuple(ratios) for key, ratios in own.items()} for own in experts.values())
    # The example's label must outlive being saved as CSV.
    is_generated = any(expert.startswith("generated") for expert in experts)
    return survey.changed(answers=answers, is_generated=is_generated or any(s.is_generated for s in carried.values()))


def _question(questionnaire: Questionnaire, text: str | None, place: str) -> int:
    match = re.fullmatch(r"(?:q|question)?\s*(\d{1,6})(?:[.,]0+)?", (text or "").lower())
    if not match or not 1 <= int(match[1]) <= len(questionnaire.questions):
        raise InputError(f"{place}: the questions are numbered from 1 to {len(questionnaire.questions)}.")
    return int(match[1]) - 1


def _incident(questionnaire: Questionnaire, text: str | None, place: str) -> str:
    incidents = questionnaire.subject.incidents
    if not text and len(incidents) == 1:
        return next(iter(incidents))
    for key, words in incidents.items():
        if plain(text or "") in (plain(key), plain(words)):
            return key
    fault = f"'{text}' is no incident" if text else "it names no incident"
    raise InputError(f"{place}: {fault}. In a column 'incident', or with --incident, give {', '.join(incidents)}.")


def _answer(row: dict[str, Any], place: str) -> float | None:
    marked = {ratio: row[name] for name, ratio in POINTS.items() if row.get(name)}
    for point, mark in marked.items():
        if mark.lower() not in (*_MARKS, box := f"{times_worse(point):.0f}"):
            raise InputError(f"{place}: '{mark}' stands under the {box}. Mark with an x; a number goes under More.")
    given = list(marked)
    for name, side in (("more_one", 1), ("more_two", -1)):
        if (times := _times(row.get(name), place)) is not None:
            # Marking the 9 beside "more" is natural.
            given = [ratio for ratio in given if abs(ratio - 9**side) > 1e-9] + [times**side]
    if (ratio := _number(row.get("ratio"), place)) is not None:
        given.append(ratio)
    if (ratio := _typed(row.get("worse") or "", _times(row.get("times"), place), place)) is not None:
        given.append(ratio)
    if len(given) + bool(row.get("dont_know")) > 1:
        raise InputError(f"{place}: it has more than one answer. Keep one.")
    return given[0] if given else None


def _typed(worse: str, times: float | None, place: str) -> float | None:
    side = _SIDES.get(plain(re.sub(r"[.,]0+$", "", worse)))
    if side and times is not None:
        return float(times**side)
    if (worse == "=" or plain(worse) in EQUAL) and times in (None, 1):
        return 1.0
    if not worse and times == 1:
        return 1.0
    if is_dont_know(worse) and times is None:
        return None
    raise InputError(f"{place}: give worse as 1 or 2, with how many times worse; or as = or ?, with no times.")


def _times(text: str | None, place: str) -> float | None:
    times = _number(text, place)
    if times is not None and times < 1:
        raise InputError(f"{place}: '{text}' times worse is better. Name the worse side, and give 1 or more.")
    return times


def _number(text: str | None, place: str) -> float | None:
    words = (text or "").lower().lstrip("'").strip()
    if words == "=" or plain(words) in EQUAL:
        return 1.0
    if is_dont_know(words):
        return None
    match = re.fullmatch(rf"{_DECIMAL}(?:\s*[/:⁄]\s*{_DECIMAL})?", words)
    top, bottom = (float((part or "1").replace(",", ".")) for part in match.groups()) if match else (0, 0)
    if _DATE.fullmatch(words) or _EXCEL_DAY_NUMBERS[0] <= top <= _EXCEL_DAY_NUMBERS[1]:
        raise InputError(
            f"{place}: '{text}' is a date. Excel makes one of a fraction such as 1/3, and which fraction it was "
            "cannot be told. Format the cell as text and type it again, or type 0.33."
        )
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", words):
        raise InputError(f"{place}: '{text}' can be read in two ways. Write it without the comma, or with a point.")
    if not bottom or not 1 / LARGEST_RATIO <= top / bottom <= LARGEST_RATIO:
        raise InputError(
            f"{place}: '{text}' is not a ratio from 1/{LARGEST_RATIO} to {LARGEST_RATIO}. "
            "Write such as 3, 1/3 or 0.33; 1 for equal; or ? for don't know."
        )
    return top / bottom
