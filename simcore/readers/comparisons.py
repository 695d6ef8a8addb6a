"""Answers to a scale's questionnaire: a row for each pair, or a survey tool's row for each expert."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from simcore.errors import InputError
from simcore.experts.scaling import Comparison, Verdict
from simcore.readers.account import count_read, leave_out, remark
from simcore.readers.columns import Batch, Column, plain
from simcore.readers.layouts import Layout, Sheet, headers_in, sheets_in
from simcore.readers.panel_sheets import EQUAL, EXPERT, column_of_experts, is_dont_know, responses
from simcore.readers.text import Source

_OR = re.compile(r"(?i)\s+(?:or|vs?\.?|versus|/)\s+")
_BETTER = re.compile(r"(?i)(?<![a-z])(better|best|safer|safest|easier|prefer\w*|winner|less|least|lower)(?![a-z])")
_SAYS_WORSE = re.compile(r"(?i)worse|worst|riskier|more\W?(risky|dangerous|hazardous)")
_ITEMS = ("item", "option", "vessel", "vesseltype", "ship", "type", "level", "alternative", "situation", "")
_SIDES = ("left", "right")


def _side_headers(*marks: str) -> tuple[str, ...]:
    return tuple(
        header for mark in marks for item in _ITEMS for header in (item + mark, mark + item) if not header.isdigit()
    )


def _has_sides(batch: Batch) -> bool:
    """A row of answers that reads 'left, right, left' is no header."""
    return all(side in batch.headers and batch.all_headers.count(batch.headers[side]) == 1 for side in _SIDES)


_PAIR = Column("pair", (), takes=_OR.search)
_BY_PAIR = Layout(
    (
        Column("left", _side_headers("left", "first", "1", "a")),
        Column("right", _side_headers("right", "second", "2", "b")),
        EXPERT,
    ),
    _has_sides,
)
_BY_EXPERT = Layout((_PAIR, EXPERT), lambda batch: batch.family(_PAIR) and len(batch.rows))


class _Answer(NamedTuple):
    place: str
    sheet: str
    expert: str
    """Empty if the sheet does not say."""
    left: str
    right: str
    worse: str

    @property
    def pair(self) -> frozenset[str]:
        return frozenset((_folded(self.left), _folded(self.right)))


def _folded(name: str | None) -> str:
    return " ".join(unicodedata.normalize("NFKC", name or "").casefold().split()).rstrip(".")


def read_comparisons(paths: Sequence[Path], items: Sequence[str] = ()) -> list[Comparison]:
    """Items are spelt as in `items`, or as first met."""
    spellings = {_folded(item): item for item in items}
    comparisons = []
    if twice := [path for path, count in Counter(path.resolve() for path in paths).items() if count > 1]:
        raise InputError(f"{twice[0]}: it is given twice, so its experts would count twice. Give it once.")
    for number, path in enumerate(paths, 1):
        experts = dict[str, str]()
        for answer in _answers_in(Source(path), items):
            verdict = _verdict(answer.left, answer.right, answer.worse)
            if len(answer.pair) == 1:
                raise InputError(f"{answer.place}: '{answer.left}' is compared with itself. Correct one side.")
            if verdict is None:
                raise InputError(
                    f"{answer.place}: worse is '{answer.worse}'. Write '{answer.left}', '{answer.right}', = for "
                    "equal, or ? for don't know."
                )
            name = experts.setdefault(_folded(answer.expert), answer.expert) or "expert"
            left, right = (spellings.setdefault(_folded(item), item) for item in (answer.left, answer.right))
            # The same code in two files may well be two people.
            name += f" of file {number}" if len(paths) > 1 else ""
            comparisons.append(Comparison(expert=name, left=left, right=right, worse=verdict))
    return comparisons


def _answers_in(source: Source, items: Sequence[str]) -> list[_Answer]:
    answers: list[_Answer] = []
    sheets = sheets_in(source, (_BY_PAIR, _BY_EXPERT), "no pairs", "Put text with commas in quotes.")
    for sheet in sheets:
        own = list(_by_pair(sheet) if sheet.layout is _BY_PAIR else _by_expert(sheet, items))
        if any(answer.worse for answer in own):
            answers += own
        elif sheet.batch.sheet:
            leave_out(source, "sheet", "no answers", place=f"'{sheet.batch.sheet}'")
    if not answers and any(sheet.layout is _BY_PAIR for sheet in sheets):
        raise InputError(f"{source}: it has no answers.")
    if not answers:
        raise InputError(
            f"{source}: it needs the columns left, right and worse; or a row for each expert, and a column for each "
            f"pair, headed such as 'Which is worse: Tanker or Ferry?'. Its headers are: {headers_in(source, _BY_PAIR)}."
        )
    count_read(source, "answer", len(answers))
    for answer in answers:
        if not answer.worse:
            leave_out(source, "answer", "blank", place=answer.place.removeprefix(f"{source}, "))
    return _told_apart(source, answers)


def _told_apart(source: Source, answers: list[_Answer]) -> list[_Answer]:
    """Sheets that name nobody are each another expert's if they ask the same, and otherwise parts of one's."""
    asked = {(answer.sheet, answer.pair) for answer in answers if not answer.expert}
    if len({pair for _, pair in asked}) < len(asked):
        remark(source, "each sheet that names no expert was taken as one expert's.")
        answers = [answer._replace(expert=answer.expert or answer.sheet) for answer in answers]
    elif len({sheet for sheet, _ in asked}) > 1:
        remark(source, "the sheets that name no expert ask different pairs, and were taken as the same expert's.")
    counts = Counter((_folded(answer.expert), answer.pair) for answer in answers if answer.worse)
    if repeats := counts.total() - len(counts):
        remark(
            source, f"{repeats:,} of the answers are to a pair that the same expert had answered. All of them count."
        )
    return answers


def _by_pair(sheet: Sheet) -> Iterator[_Answer]:
    """With one column of answers, or one for each expert."""
    headers, rows = sheet.batch.headers, list(sheet.rows())
    columns = _answer_columns(sheet)
    sheet.use(dict.fromkeys(columns, "worse"))
    asked = [frozenset((_folded(row["left"]), _folded(row["right"]))) for _, row in rows]
    experts = column_of_experts(sheet, asked, [name for name in sheet.others() if name not in columns])
    if len(columns) > 1:
        remark(sheet.source, "each column of answers was taken as one expert's, naming the worse of each pair.")
    for index, (place, row) in enumerate(rows):
        for name in filter(None, ("left", "right", experts)):
            if not row[name]:
                raise InputError(f"{place}: {headers[name]} is empty. Fill it in.")
        if not experts and asked[index] in asked[:index]:
            raise InputError(
                f"{place}: {row['left']} and {row['right']} were compared already, and no column says by whom. "
                "Name the expert of each row in a column headed 'expert'."
            )
        for name, label in columns.items():
            expert = " ".join(filter(None, [row[experts] if experts else "", label]))
            worse = row[name] or ""
            if not _verdict(row["left"], row["right"], worse):
                # Such as 2, beside the headers 'item 1' and 'item 2'.
                named = [side for side in _SIDES if plain(worse) and plain(headers[side]).endswith(plain(worse))]
                worse = named[0] if len(named) == 1 else worse
            yield _Answer(place, sheet.batch.sheet, expert, row["left"], row["right"], worse)


def _answer_columns(sheet: Sheet) -> dict[str, str]:
    """The columns of answers and, if there are several, a name for the expert of each."""
    found = {}
    for name, header in sheet.others().items():
        given = sheet.batch.rows.drop_nulls(name).select("left", "right", name).rows()
        chosen = sum(_verdict(*cells) in ("left", "right", "=") for cells in given)
        if (
            re.fullmatch("(whichis)?(worse|riskier)", plain(header)) or chosen >= len(given) / 2
        ) and not _BETTER.search(header):
            found[name] = header
    all_headers = sheet.batch.all_headers
    if len(found) < 2 and not any(map(_SAYS_WORSE.search, found.values() or all_headers)):
        raise InputError(
            f"{sheet.source}: no column for worse. Its headers are: {', '.join(all_headers[:25])}. "
            "Name the worse of each pair in a column headed 'worse'."
        )
    if len(found) == 1:
        return dict.fromkeys(found, "")
    if len(set(map(_folded, found.values()))) < len(found):
        return {name: f"{header} {number}" for number, (name, header) in enumerate(found.items(), 1)}
    return found


def _by_expert(sheet: Sheet, items: Sequence[str]) -> Iterator[_Answer]:
    headers = sheet.batch.family(_PAIR)
    chosen = {
        cell for name, header in headers.items() for cell in sheet.cells(name) if _folded(cell) in _folded(header)
    }
    by_side = {name for name in headers if {*map(_folded, sheet.cells(name))} & {*_SIDES}}
    pairs = {
        name: pair for name, header in headers.items() if (pair := _pair_in(header, {*chosen, *items}, name in by_side))
    }
    # Such a header as 'Comments or questions' is no pair.
    sheet.use({name: "" for name in headers if name not in pairs})
    for name, (left, right) in pairs.items():
        if _BETTER.search(_folded(headers[name]).replace(_folded(left), "").replace(_folded(right), "")):
            raise InputError(
                f"{sheet.source}: '{headers[name]}' asks for the better of the two, and a scale needs the worse. "
                "Put the other item in each answer, and 'worse' in the headers."
            )
    if pairs and not all(_SAYS_WORSE.search(headers[name]) for name in pairs):
        remark(sheet.source, "its headers do not say what was asked. Each answer was taken as the worse of its pair.")
    for place, row in responses(sheet, list(pairs)) if pairs else ():
        expert = f"{sheet.batch.sheet} line {row['line']}".strip()
        for name, (left, right) in pairs.items():
            yield _Answer(place, sheet.batch.sheet, expert, left, right, row[name] or "")


def _pair_in(header: str, known: Iterable[str], is_sure: bool) -> tuple[str, str] | None:
    """The two items that a question names, whose own names may hold an 'or'. Unless `is_sure`, one must be known."""
    longest_first = sorted(known, key=lambda item: (-len(item), item))
    best, most = None, (-is_sure, 0)
    for split in _OR.finditer(header):
        before, after = header[: split.start()], header[split.end() :]
        left = next(filter(None, (_spelt(rf"(?<!\w)({re.escape(item)})\W*$", before) for item in longest_first)), "")
        right = next(filter(None, (_spelt(rf"^\W*({re.escape(item)})(?!\w)", after) for item in longest_first)), "")
        merit = (bool(left) + bool(right), len(left + right))
        if merit > most:
            # An item that nobody chose is known only by the punctuation round it.
            bare_left = re.split(r"(?i)[:?\[]|\s[-–]\s|worse,|^(?:q?\d+[.)]|is)\s", before)[-1].strip(" ,'\"")
            bare_right = re.split(r"(?i)[:?\]]|\s[-–]\s|,? which\b|\sworse\b", after)[0].strip(" .'\"")
            best, most = (_fuller(left, bare_left), _fuller(right, bare_right)), merit
    return best if best and all(best) else None


def _spelt(pattern: str, text: str) -> str:
    return match[1] if (match := re.search(pattern, text, re.IGNORECASE)) else ""


def _fuller(known: str, bare: str) -> str:
    """'Tug' may be known, where the question is about 'Tug and tow', which nobody chose."""
    is_question_text = re.search(r"(?i)^(an?|the)\s|\b(which|worse|is)\b|^q?\d+\W", bare)
    return bare if not known or (known in bare and not is_question_text) else known


def _verdict(left: str | None, right: str | None, worse: str) -> Verdict | None:
    worse = _folded(worse)
    for sides in ((_folded(left), _folded(right)), ("left", "right")):
        if worse and worse in sides:
            return "left" if worse == sides[0] else "right"
    if worse.lstrip("'") == "=" or plain(worse) in EQUAL:
        return "="
    return "?" if is_dont_know(worse) else None
