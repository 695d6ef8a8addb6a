"""Results in plain words. Every direction and size in them is read from the numbers."""

from collections.abc import Sequence

from maritime_gui.text.formatting import figure, return_period
from maritime_gui.text.uncertainty_sentences import change_range_text, range_text
from simcore.analysis.findings import Findings
from simcore.risk.result import Result
from simcore.risk.uncertainty.estimate import Interval
from simcore.study.settings import Case

_SAME_SHARE, _NEGLIGIBLE_SHARE = 1e-9, 0.0005
# A change of the traffic changes who meets whom, which moves a year's total by about this much.
_CHANCE_SHARE = 0.02


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(name: str) -> str:
    return f"“{name}”"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def share_text(percent: float) -> str:
    return f"{figure(abs(percent), 3 if abs(percent) >= 9.95 else 2)}%"


def interval_text(interval: Interval | None) -> str:
    return f" (90% interval {range_text(interval)})" if interval else ""


def _uncertainty_clause(interval: Interval, rises: bool) -> str:
    if interval.p05 < 0 < interval.p95:
        return " Even the direction of that change is not certain."
    if interval.p95 < 0 if rises else interval.p05 > 0:
        return " The interval points the other way, and is the surer guide."
    return ""


def change_sentence(what: str, unit: str, value: float, base: float, interval: Interval | None = None) -> str:
    """`what` is singular, and `unit` follows a number."""
    if abs(value - base) <= _SAME_SHARE * base:
        return f"{what} does not change."
    if not base:
        return f"{what} rises from none to {figure(value)} {unit}."
    spread = f" (90% interval {change_range_text(interval)})" if interval else ""
    if abs(value - base) < _NEGLIGIBLE_SHARE * base:
        sentence = f"{what} changes by less than 0.1%{spread}."
    else:
        digits = next((n for n in range(3, 6) if figure(value, n) != figure(base, n)), 6)
        size = "over 99%" if 0 < value < 0.005 * base else share_text(100 * (value / base - 1))
        ends = f"from {figure(base, digits)} to {figure(value, digits)} {unit}"
        sentence = f"{what} {'rises' if value > base else 'falls'} by {size}{spread}, {ends}."
    return sentence + (_uncertainty_clause(interval, value > base) if interval else "")


def accident_noun(findings: Findings) -> str:
    return "accident" if findings.has_oil else "collision"


def base_sentence(findings: Findings) -> str:
    base, noun = findings.base, accident_noun(findings)
    case, rate = findings.cases[0], base.total_accidents_per_year
    if not rate:
        return (
            f"In the base case no situation was counted that could lead to {'an' if findings.has_oil else 'a'} {noun}."
        )
    expected = f"{figure(rate)} {noun}s a year{interval_text(findings.interval(case, 'accidents'))}"
    sentence = f"In the base case the model expects {expected}, or one in {return_period(rate)}."
    if findings.has_oil:
        sentence += (
            f" On average they spill {figure(base.total_outflow_m3_per_year)} m³ of oil a year"
            f"{interval_text(findings.interval(case, 'outflow'))}. That is a long-run mean over rare spills, "
            "not the forecast for any one year."
        )
    return sentence


def difference_text(case: Case, base: Case) -> str:
    added = [quoted(name) for name in case.measures if name not in base.measures]
    removed = [quoted(name) for name in base.measures if name not in case.measures]
    parts = [f"adds {listed(added)}"] * bool(added) + [f"does without {listed(removed)}"] * bool(removed)
    return ", and ".join(parts) or "has the same measures as the base"


def _delay_sentences(result: Result, base: Result) -> list[str]:
    own, before = result.replay.disruption, base.replay.disruption
    sentences = []
    if (own.transits_delayed, own.delay_h) != (before.transits_delayed, before.delay_h):
        in_base = f"{figure(before.delay_h)} hours" if before.transits_delayed else "none"
        delay = f"{counted(own.transits_delayed, 'transit')} by {figure(own.delay_h)} hours in all"
        sentences.append(
            f"Its traffic rules delay {delay}, against {in_base} in the base."
            if own.transits_delayed
            else f"No transit is delayed, against {in_base} of delay in the base."
        )
    if own.transits_not_completed:
        sentences.append(
            f"It leaves {counted(own.transits_not_completed, 'transit')} not completed, whose risk is missing "
            "from these totals rather than removed."
        )
    return sentences


def case_sentences(findings: Findings, case: Case, result: Result) -> str:
    base = findings.base
    frequency = f"{accident_noun(findings).capitalize()} frequency"
    changes = [
        (
            frequency,
            "a year",
            result.total_accidents_per_year,
            base.total_accidents_per_year,
            findings.interval(case, "accidents", True),
        )
    ]
    if findings.has_oil:
        outflows = result.total_outflow_m3_per_year, base.total_outflow_m3_per_year
        changes.insert(0, ("Oil outflow", "m³ a year", *outflows, findings.interval(case, "outflow", True)))
    sentences = [f"{quoted(result.name)} {difference_text(case, findings.cases[0])}."]
    sentences += [change_sentence(*change) for change in changes]
    is_slight = any(0 < abs(value - before) < _CHANCE_SHARE * before for _, _, value, before, _ in changes)
    workflow = findings.workflow
    knows_chance = findings.estimate is not None and findings.estimate.replications > 1
    if is_slight and not knows_chance and workflow.replay_key(case) != workflow.replay_key(findings.cases[0]):
        sentences.append("A change of under 2% may come from the chance of which vessels meet.")
    # What the model says of a measure that it cannot judge, lest "no change" be read as a finding.
    named = [f"'{name}'" for name in set(case.measures) ^ set(findings.cases[0].measures)]
    notes = dict.fromkeys((*result.notes, *base.notes))
    sentences += [note for note in notes if any(name in note for name in named)]
    return " ".join(sentences + _delay_sentences(result, base))


def largest_text(labels: Sequence[str], values: Sequence[float]) -> str:
    """The largest part, with its share."""
    index = max(range(len(values)), key=values.__getitem__)
    return f"{labels[index]} ({share_text(100 * values[index] / sum(values))})"
