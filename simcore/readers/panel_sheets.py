"""What all tables of answers share: telling the experts apart, and the rows that survey tools add."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from simcore.readers.account import leave_out, remark
from simcore.readers.columns import Column, plain
from simcore.readers.layouts import Sheet

EQUAL = {"equal", "same", "thesame", "aboutthesame", "tie", "neither", "both", "equallybad", "nodifference"}
_DONT_KNOW = {"dontknow", "donotknow", "idontknow", "idonotknow", "unknown", "notsure", "unsure", "dk", "na", "nan"}
_PEOPLE = ("expert", "respondent", "participant", "judge", "rater", "assessor", "evaluator", "panelist", "panellist")
_SHORTEST_QUESTION = 12
EXPERT = Column(
    "expert",
    (*(who + what for who in (*_PEOPLE, "pilot") for what in ("", "id", "code", "name", "no", "number")), "name"),
)


def is_dont_know(text: str) -> bool:
    return text in ("", "?", "-", "–") or plain(text) in _DONT_KNOW


def column_of_experts(sheet: Sheet, asked: Sequence[Hashable], candidates: Sequence[str]) -> str | None:
    """The column that names the experts. `asked` is what each row asks.

    Under a header that we do not know, it is the only one that tells apart the rows that ask the same.
    """
    if "expert" in sheet.batch.headers:
        return "expert"
    if len(set(asked)) == len(asked):
        return None
    groupings: dict[tuple[int, ...], str] = {}
    for name in candidates:
        cells = sheet.batch.rows[name].to_list()
        numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        if (
            None not in cells
            and len(numbers) <= len(cells) / 2
            and len(set(zip(cells, asked, strict=True))) == len(cells)
        ):
            groupings.setdefault(tuple(numbers[cell] for cell in cells), name)
    if len(groupings) != 1:
        return None
    (name,) = groupings.values()
    sheet.use({name: "expert"})
    remark(sheet.source, f"the column '{sheet.batch.headers[name]}' was taken to name the experts.")
    return name


def responses(sheet: Sheet, questions: Sequence[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The rows of a survey tool's export that hold someone's answers, each after its place."""
    names = []
    for index, (place, row) in enumerate(sheet.rows()):
        cells = [row[name] for name in questions if row[name]]
        if not cells:
            leave_out(sheet.source, "row", "no answers", place=f"line {row['line']}")
        elif all(cell == "Response" or cell.startswith('{"ImportId"') for cell in cells) or (
            not index and all(cell.find("?") > _SHORTEST_QUESTION for cell in cells)
        ):
            leave_out(sheet.source, "row", "the survey tool's own header", routine=True)
        else:
            names += [plain(row["expert"])] if row.get("expert") else []
            yield place, row
    if any(names.count(name) > 1 for name in names if name != "anonymous"):
        remark(sheet.source, "a name stands on several rows, and each row was taken as another expert's.")
