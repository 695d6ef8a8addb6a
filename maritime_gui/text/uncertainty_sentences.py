"""What can be concluded from the draws, in plain words."""

import math

from maritime_gui.text.formatting import figure, quoted
from simcore.risk.uncertainty.estimate import Estimate, Interval

BOX_PLOT_CAPTION = "A box holds the middle half of the draws, and its whiskers 90%."
SOURCE_LABELS = {
    "record": "Accident record",
    "coefficients": "Experts' coefficients",
    "failures": "Failure rates",
    "human_error": "Human error",
    "traffic": "Traffic",
    "counts": "Counts",
    "breach": "Hull breaches",
}
_DATA_TO_COLLECT = {
    "record": "a longer or wider record of accidents",
    "coefficients": "the answers of more experts",
    "failures": "a longer record of mechanical failures",
    "human_error": "the causes of more accidents",
    "traffic": "a longer period of traffic and weather",
    "counts": "more replications",
    "breach": "a record of which accidents spilled",
}
_PROBABILITY_WORDS = ((0.99, "almost surely"), (0.9, "very likely"), (0.75, "probably"))


def quantity_label(estimate: Estimate, quantity: str) -> str:
    accident = "collision" if estimate.is_ferry_study else "accident"
    return {
        "situations": "Situations a year" if estimate.is_ferry_study else "Situations (scenarios) a year",
        "accidents": f"{accident.capitalize()}s a year",
        "mean_probability": f"Mean probability of {'a' if estimate.is_ferry_study else 'an'} {accident} in a situation",
        "outflow": "Oil outflow, m³ a year",
    }[quantity]


def range_text(interval: Interval) -> str:
    """With a third digit only where two would not tell the ends apart."""
    low, high = interval.p05, interval.p95
    digits = 2 if abs(high - low) > 0.15 * max(abs(low), abs(high)) else 3
    return f"{figure(low, digits)} to {figure(high, digits)}"


def _decimals(*percents: float) -> int:
    smallest = min(map(abs, percents))
    return 0 if smallest >= 9.95 else 1 if smallest >= 0.1 else 2


def _signed(percent: float, *beside: float) -> str:
    text = f"{percent:+,.{_decimals(percent, *beside)}f}".replace("-", "−")
    return "0" if text[1:] == "0.00" else text


def change_text(percent: float) -> str:
    return "from none" if math.isnan(percent) else f"{_signed(percent)}%" if percent else "no change"


def change_range_text(change: Interval) -> str:
    if math.isnan(change.p50) or change.p05 == change.p95 == 0:
        return change_text(change.p50)
    return f"{_signed(change.p05, change.p95)} to {_signed(change.p95, change.p05)}%"


def effect_text(estimate: Estimate, case: str) -> str:
    """What the case does to the headline, to follow its name."""
    what, change = "collisions" if estimate.is_ferry_study else "the oil spilled", Interval.of(estimate.change(case))
    if estimate.is_same(case, estimate.names[0]):
        return f"makes no difference to {what}"
    if math.isnan(change.p50):
        return f"raises {what} from none"
    if change.p05 <= 0 <= change.p95:
        return f"may cut or raise {what} ({change_range_text(change)})"
    ends = sorted(map(abs, (change.p05, change.p95)))
    least, most = (f"{end:,.{_decimals(*ends)}f}" for end in ends)
    return f"{'cuts' if change.p95 < 0 else 'raises'} {what} by {least if least == most else f'{least} to {most}'}%"


def _against(estimate: Estimate, case: str, other: str) -> str:
    if estimate.is_same(case, other):
        return f"does just the same as {quoted(estimate.title(other))}"
    # Laplace's rule, so that a handful of draws cannot be sure.
    chance = (estimate.chance_lower(case, other) * estimate.count + 1) / (estimate.count + 2)
    words = next((words for least, words in _PROBABILITY_WORDS if chance >= least), "")
    title = quoted(estimate.title(other))
    return f"is {words} better than {title}" if words else f"cannot be told apart from {title}"


def _level_sentence(estimate: Estimate) -> str:
    base = estimate.names[0]
    interval, unit = estimate.interval(base), "collisions" if estimate.is_ferry_study else "m³ of oil"
    if estimate.has_totals or not interval.p05:
        return f"{estimate.title(base)} has {range_text(interval)} {unit} a year, with 90% probability."
    return (
        f"{estimate.title(base)}: its total may not be quoted, and its 90% interval spans a factor of "
        f"{figure(interval.p95 / interval.p05, 2)}. Tick a measure: a change is known far better."
    )


def conclusion(estimate: Estimate, in_view: str | None = None) -> str:
    """One sentence on the case in view. With none, it is on the case with the least risk, if that beats the base."""
    base, *others = estimate.names
    if in_view == base or not others:
        return _level_sentence(estimate)
    ranked = sorted(others, key=lambda name: -sum(estimate.chance_lower(name, other) for other in others))
    case = in_view or ranked[0]
    sentence = f"Against the base, {quoted(estimate.title(case))} {effect_text(estimate, case)}"
    if not in_view and len(ranked) > 1:
        if estimate.chance_lower(case, base) < 0.5 and not estimate.is_same(case, base):
            return f"No case is likely to do better than the base. {_level_sentence(estimate)}"
        sentence += f", and {_against(estimate, case, ranked[1])}, the next best"
    if (lost := estimate.not_completed[case] - estimate.not_completed[base]) > 0:
        sentence += f"; but {lost:,} more transits are not completed, and their risk is missing, not removed"
    return sentence + "."


def advice(estimate: Estimate, quantity: str = "") -> str:
    """Which data would narrow the intervals most."""
    base, *others = estimate.names

    def largest(shares: dict[str, float]) -> str:
        return _DATA_TO_COLLECT[max(shares, key=lambda source: shares[source])] if any(shares.values()) else ""

    changes = [estimate.sources(case, quantity, of_change=True) for case in others]
    of_level = largest(estimate.sources(base, quantity))
    of_changes = largest({source: sum(each[source] for each in changes) for source in SOURCE_LABELS})
    parts = [f"The base's level would be narrowed most by {of_level}."] if of_level else []
    return " ".join(parts + [f"The changes would be narrowed most by {of_changes}."] * bool(of_changes))


def basis_text(estimate: Estimate) -> str:
    state = "" if estimate.is_final else "Not finished, so the intervals may yet widen. So far: "
    replications = f"{estimate.replications or 'no'} replication{'s' * (estimate.replications != 1)}"
    marks = "".join(f" {mark}." for mark in estimate.marks)
    return f"{state}90% intervals from {estimate.count:,} draws and {replications}.{marks}"
