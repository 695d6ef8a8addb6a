"""Results in plain words. Every direction and size in them is read from the numbers."""

from maritime_gui.text.formatting import chance_text, figure, listed, quoted, return_period, share_text
from maritime_gui.text.uncertainty_sentences import change_range_text, range_text
from simcore.analysis.changes import causes_of_change
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.readers.account import counted
from simcore.risk.result import Result
from simcore.risk.uncertainty.estimate import Estimate, Interval
from simcore.study.settings import BASE_TITLE
from simcore.workflow.notes import duration_text

_SAME_SHARE, _NEGLIGIBLE_SHARE = 1e-9, 0.0005
# A change of the traffic changes who meets whom, which moves a year's total by about this much.
_CHANCE_SHARE = 0.02
_LEAST_CAUSE = 0.005


def in_sentence(title: str) -> str:
    """A case's title where it does not begin a sentence."""
    return title.lower() if title == BASE_TITLE else quoted(title)


def accident_noun(result: Result) -> str:
    return "collision" if result.is_ferry_study else "accident"


def drawn_as(estimate: Estimate | None, result: Result) -> str | None:
    """The estimate's name for the result's case."""
    return estimate.with_measures(result.measures) if estimate and result.measures is not None else None


def interval_of(
    estimate: Estimate | None, result: Result, quantity: str = "", of_change: bool = False
) -> Interval | None:
    """Of one of the estimate's quantities, or of its change from the base in percent; None if it was not drawn."""
    if estimate is None or (name := drawn_as(estimate, result)) is None:
        return None
    interval = Interval.of(estimate.change(name, quantity)) if of_change else estimate.interval(name, quantity)
    return interval if interval.p05 <= interval.p95 else None


def _with_interval(value: float, unit: str, interval: Interval | None) -> str:
    return f"{figure(value)} {unit}" + (f" (90% interval {range_text(interval)})" if interval else "")


def change_clause(what: str, unit: str, value: float, base: float, interval: Interval | None = None) -> str:
    """`what` is singular, and `unit` follows a number. Without a unit the totals are not quoted."""
    if abs(value - base) <= _SAME_SHARE * base:
        return f"{what} does not change"
    if not base:
        return f"{what} rises from none" + f" to {figure(value)} {unit}" * bool(unit)
    spread = f" (90% interval {change_range_text(interval)})" if interval else ""
    if abs(value - base) < _NEGLIGIBLE_SHARE * base:
        return f"{what} changes by less than 0.1%{spread}"
    rises = value > base
    size = "over 99%" if 0 < value < 0.005 * base else share_text(100 * (value / base - 1))
    if interval and not (interval.p05 >= 0 if rises else interval.p95 <= 0):
        ways = "may fall or rise" if interval.p05 < 0 < interval.p95 else f"very likely {'falls' if rises else 'rises'}"
        return f"{what} {ways}{spread}, though in the period replayed it {'rose' if rises else 'fell'} by {size}"
    if interval:
        # The verb has given the sign.
        least, most = sorted((abs(interval.p05), abs(interval.p95)))
        spread = f" (90% interval {share_text(least).removesuffix('%')} to {share_text(most)})"
    digits = next((n for n in range(3, 6) if figure(value, n) != figure(base, n)), 6)
    ends = f", from {figure(base, digits)} to {figure(value, digits)} {unit}" * bool(unit)
    return f"{what} {'rises' if rises else 'falls'} by {size}{spread}{ends}"


def why_no_totals(result: Result) -> str:
    """Empty if the yearly figures may be quoted."""
    if result.has_totals:
        return ""
    if result.is_short_sample:
        length = duration_text(result.replay.period.observed_minutes)
        return f"No yearly total is quoted, since {length} of traffic cannot stand for a year."
    return "No total is quoted, since the constants are borrowed from another waterway. Compare places and cases."


def level_sentence(result: Result, estimate: Estimate | None = None) -> str:
    """How much risk a case has; or, where that may not be quoted, where most of it lies."""
    noun, rate = accident_noun(result), result.total_accidents_per_year
    if not len(result.replay.scenarios.moments):
        return "No focus vessel is under way, so no risk is counted."
    if not rate:
        return (
            f"{result.title}: nothing was counted that could lead to {'a' if result.is_ferry_study else 'an'} {noun}."
        )
    if not result.has_totals:
        where = [
            f"{share_text(100 * spot.share)} of the risk lies at one place, {spot.name_in_sentence}"
            for spot in result.hot_spots
        ]
        return f"{result.title}: {where[0] if where else 'the risk is spread thinly, with no worst place'}."
    if result.is_ferry_study:
        expected = _with_interval(rate, "collisions a year", interval_of(estimate, result))
        return f"{result.title}: {expected}, or one in {return_period(rate)}."
    oil = _with_interval(result.headline, "m³ of oil spilled a year on average", interval_of(estimate, result))
    if result.calibration.fits["allisions"].is_borrowed and (rest := rate - result.accidents_per_year["allision"]) > 0:
        return f"{result.title}: {oil}, and one collision or grounding in {return_period(rest)}."
    return f"{result.title}: {oil}, and one accident in {return_period(rate)}."


def _headline_words(result: Result) -> tuple[str, str]:
    """What the headline is of, and its unit."""
    return ("the collision rate", "a year") if result.is_ferry_study else ("the oil spilled", "m³ a year")


def headline_clause(result: Result, base: Result, estimate: Estimate | None = None) -> str:
    what, unit = _headline_words(result)
    interval = interval_of(estimate, result, of_change=True)
    return change_clause(what, unit * result.has_totals, result.headline, base.headline, interval)


def headline_sentence(result: Result, base: Result, estimate: Estimate | None = None) -> str:
    """The one sentence on a case: its change from the base, or the base's own level."""
    if result.name == base.name:
        return level_sentence(result, estimate)
    if not len(result.replay.scenarios.moments):
        return f"{result.title}: no focus vessel is under way, so no risk is counted."
    return f"{result.title}: against {in_sentence(base.title)}, {headline_clause(result, base, estimate)}."


def _signed_points(share: float) -> str:
    return f"{'+' if share > 0 else '−'}{share_text(100 * share)}"


def causes_sentence(result: Result, base: Result) -> str:
    """Why a measure that moves ships changes the risk. Empty for one that leaves them where they were."""
    if result.replay.traffic is base.replay.traffic or (causes := causes_of_change(result, base)) is None:
        return ""
    parts = (
        (causes.minutes, "more time under way", "less time under way"),
        (causes.encounters, "more or worse encounters an hour", "fewer or milder encounters an hour"),
        (causes.shores, "more danger from the shore", "less danger from the shore"),
        (causes.impacts, "larger spills in each accident", "smaller spills in each accident"),
    )
    told = [
        f"{more if share > 0 else less} ({_signed_points(share)})"
        for share, more, less in sorted(parts, key=lambda part: -abs(part[0]))
        if abs(share) >= _LEAST_CAUSE
    ]
    if not told or (abs(causes.minutes) < 1e-9 and result.replay.disruption == base.replay.disruption):
        return ""
    few = f" {causes.few[0]} {causes.few[1]:.0%} of it, so chance weighs heavily." if causes.few else ""
    what = "collisions" if result.is_ferry_study else "oil"
    is_queued = causes.encounters >= _LEAST_CAUSE and result.delay_h_per_year > base.delay_h_per_year
    queue = " Ships that are held or slowed sail closer together." * is_queued
    return f"The change in {what} comes from {listed(told)}.{queue}{few}"


def delay_sentences(result: Result, base: Result) -> list[str]:
    """What a case costs the ships, where that differs from the base."""
    own, before, sentences = result.replay.disruption, base.replay.disruption, []
    if (own.transits_delayed, own.delay_h) != (before.transits_delayed, before.delay_h):
        against = f"{figure(base.delay_h_per_year)} hours" if before.transits_delayed else "none"
        delay = f"{counted(round(result.transits_delayed_per_year), 'transit')} a year"
        sentences.append(
            f"It delays {delay} by {figure(result.delay_h_per_year)} hours in all, against {against} in the base."
            if own.transits_delayed
            else f"No transit is delayed, against {against} a year in the base."
        )
    if miles := (own.added_nmi - before.added_nmi) / result.replay.period.years:
        sentences.append(f"Ships sail {figure(abs(miles))} nmi a year {'more' if miles > 0 else 'less'}.")
    return sentences


def detail_sentences(result: Result, base: Result, estimate: Estimate | None = None) -> str:
    """What follows the headline."""
    if not len(result.replay.scenarios.moments):
        return ""
    if result.name == base.name:
        of_oil = "" if result.is_ferry_study else "The oil is a long-run mean over rare spills, not any one year's."
        return why_no_totals(result) or of_oil
    sentences = [causes := causes_sentence(result, base)]
    if not result.is_ferry_study:
        rates = result.total_accidents_per_year, base.total_accidents_per_year
        interval = interval_of(estimate, result, "accidents", True)
        sentences.append(f"{change_clause('The accident rate', 'a year' * result.has_totals, *rates, interval)}.")
    sentences += delay_sentences(result, base)
    knows_chance = interval_of(estimate, result) is not None and estimate is not None and estimate.replications > 1
    moves_ships = bool(causes) or result.replay.disruption != base.replay.disruption
    if moves_ships and not knows_chance and 0 < abs(result.headline - base.headline) < _CHANCE_SHARE * base.headline:
        sentences.append("A change of under 2% may come from the chance of which vessels meet.")
    return " ".join(filter(None, sentences))


def case_caveats(result: Result, base: Result) -> list[str]:
    """What decides how this case must be read, and does not hold for the base."""
    named = [f"'{name}'" for name in (result.measures or frozenset()) ^ (base.measures or frozenset())]
    return [
        note
        for note in result.notes
        if any(name in note for name in named) or (note in result.caveats and note not in base.notes)
    ]


def cause_sentence(result: Result) -> str:
    """The type of accident, or the ferry route, that has the largest share."""
    if not result.headline:
        return ""
    if result.is_ferry_study:
        name, own = max(result.routes.items(), key=lambda route: route[1].collisions)
        return f"The route {quoted(name)} has {share_text(100 * own.collisions / result.headline)} of the collisions"
    oil = dict(zip(ACCIDENT_LABELS.values(), result.outflow_table.sum(axis=1).tolist(), strict=True))
    worst = max(oil, key=oil.__getitem__)
    return f"{worst}s spill {share_text(100 * oil[worst] / result.headline)} of the oil"


def chance_sentence(result: Result, base: Result, estimate: Estimate) -> str:
    """How sure the headline is, for a case that the estimate has drawn."""
    name, state = (
        estimate.with_measures(result.measures or ()),
        "" if estimate.is_final else " The interval may yet widen.",
    )
    if name is None or result.name == base.name or estimate.is_same(name, estimate.names[0]):
        interval = interval_of(estimate, result)
        if result.has_totals or not interval or not interval.p05:
            return state.strip()
        return f"The 90% interval of the total spans a factor of {figure(interval.p95 / interval.p05, 2)}.{state}"
    chance = estimate.chance_lower(name, estimate.names[0])
    words = chance_text(chance)
    what, _ = _headline_words(result)
    return f"If the model is right, the chance that it lowers {what} is {words}.{state}"
