"""What the labels of a table of yearly counts mean: its years, its classes of occurrence, and its totals."""

import re
from typing import NamedTuple

from simcore.markov.settings import FIRST_YEAR, LAST_YEAR
from simcore.readers.columns import plain
from simcore.readers.time_text import MONTHS

_MONTH = (
    r"jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?"
)
_ANY_MONTH = re.compile(rf"(?<![a-z])({_MONTH})(?![a-z])")
_PART = re.compile(
    r"(?<![a-z])(ytd|to date|so far|part|partial|incomplete|half|quarters?|q[1-4]|h[12]|(?<!\d)(\d|1[01]) ?(months?|m)"
    r"|(one|two|three|four|five|six|seven|eight|nine|ten|eleven) months?)(?![a-z])"
)
_BEFORE_YEAR = re.compile(
    rf"([\W\d_]|{_MONTH}|fy|cy|x|year|to|ended|ending|first|second|of|months?|ytd|half|quarter|q|h|part|date)*"
)
_YEAR = re.compile(r"(?<!\d)(\d{4})(?:[.,]0+|-01-01[ t0:.]*|-12-31[ t0:.]*|[\W_]{0,3}?(\d{4}|\d\d)(?! ?months))?(?!\d)")
_SUMMARY = re.compile(
    r"(?i)(?<![a-z])((sub)?totals?|sum|mean|average|avg|median|overall|change|difference|trend|percent\w*|share|rate"
    r"|cumulative)(?![a-z])|%|^\W*all\b"
)
_CLASSES = {
    "incident": "incident",
    "minorincident": "incident",
    "seriousincident": "serious_incident",
    "accident": "accident",
    "veryserious": "very serious",
    "serious": "serious",
    "lessserious": "less serious",
    "casualty": "casualty",
}


class Year(NamedTuple):
    number: int
    """A financial year such as 2005-06 goes by its first."""
    is_part: bool
    mark: str
    """What else its label says, such as '*' or '(provisional)'."""


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.search(label))


def span_in(label: str) -> range:
    """The years of such a label as '2021-2023'; none for a single year, or a financial one."""
    match = re.fullmatch(r"\W*(\d{4})\s*(?:[-–—/]|to)\s*(\d{4}|\d\d)\W*", label)
    if not match:
        return range(0)
    first, last = int(match[1]), int(match[1][: 4 - len(match[2])] + match[2])
    return range(first, last + 1) if last > first + 1 else range(0)


def year_in(label: str) -> Year | None:
    text = label.lower().strip()
    match = _YEAR.search(text)
    if not match or is_summary(text) or len(text) > 80:
        return None
    number, before, after = int(match[1]), text[: match.start()], text[match.end() :]
    if not FIRST_YEAR <= number <= LAST_YEAR or len(before) > 30 or not _BEFORE_YEAR.fullmatch(before):
        return None
    if match[2] and not str(number + 1).endswith(match[2]):
        return None
    words = f"{before} {after}"
    is_whole = bool(re.search(r"ended|ending|year to (?!date)|12 months", words)) and "date" not in words
    is_said = bool(_ANY_MONTH.search(words)) or is_whole
    return Year(number, not is_whole and tells_of_part(words), "" if is_said else after.strip())


def month_in(label: str) -> tuple[int, int] | None:
    """The year and the month of such a label as '2021-03', '2021-03-01' or 'March 2021'."""
    text = label.lower().strip()
    if match := re.fullmatch(r"(\d{4})[-/](0?[1-9]|1[0-2])(-01[ t0:.]*)?", text):
        return int(match[1]), int(match[2])
    if match := re.fullmatch(rf"(?P<m>{_MONTH})\W*(?P<y>\d{{4}})", text) or re.fullmatch(
        rf"(?P<y>\d{{4}})\W*(?P<m>{_MONTH})", text
    ):
        return int(match["y"]), 1 + MONTHS.index(match["m"][:3])
    return None


def are_months(labels: list[str]) -> bool:
    """'2011-12' alone is a financial year. It is a month among other months of its year."""
    months = {month for label in labels if (month := month_in(label))}
    return len({year for year, _ in months}) < len(months)


def tells_of_part(words: str) -> bool:
    """Whether words that go with a year say that it is not whole."""
    words = words.lower()
    months = [MONTHS.index(name[:3]) for name in _ANY_MONTH.findall(re.sub(r"\bmay (be|not|change|have)", "", words))]
    if len(months) > 1:
        return (months[-1] + 1) % 12 != months[0]
    if months:
        return months != [11] or bool(re.search(r"from|since", words))
    is_all_quarters = re.search(r"q1\W+(to\W+)?q4", words)
    return (
        bool(_PART.search(words) or re.search(r"(to|until|through|at|of) \d\d?[./]\d", words)) and not is_all_quarters
    )


def class_in(label: str) -> str | None:
    """One of our three kinds, or one of IMO's classes of severity."""
    words = plain(re.sub(r"[(\[].*", "", label)).replace("casualties", "casualty")
    words = re.sub(r"^(numberof|noof|reported)|marine|count$|reported$|(?<=t)s$|(?<=t)s(?=count$|reported$)", "", words)
    if re.search(r"[(\[].*(%|percent|rate|per )", label.lower()):
        return None
    return _CLASSES.get(words) or _CLASSES.get(re.sub(r"(?<=serious)(casualty|accident)$", "", words))


def kinds_of(classes: set[str]) -> dict[str, str]:
    """Which of our kinds each class counts as. IMO's classes are used where the table has no plain accidents."""
    if "accident" in classes or "very serious" not in classes:
        return {name: name for name in ("incident", "serious_incident", "accident")}
    kinds = {"very serious": "accident", "less serious": "incident", "incident": "incident"}
    # Since 2008 all that is not very serious is just a 'marine casualty'. Beside 'serious', that is a total.
    middle = next((name for name in ("serious", "serious_incident") if name in classes), "casualty")
    return kinds | {middle: "serious_incident"}
