"""The experts' results laid out as tables, for the window and the commands alike."""

import math
from dataclasses import replace

import numpy as np

from maritime_gui.text.formatting import figure
from maritime_gui.text.tables import Table
from simcore.arrays import Array
from simcore.experts.correlated import Correlated
from simcore.experts.normal_gamma import Belief, Prior
from simcore.experts.panel import Panel
from simcore.experts.scaling import Scale


def term_label(term: str) -> str:
    words = term.replace("_", " ").replace("*", " × ")
    return words[0].upper() + words[1:]


def decimals(value: float) -> str:
    if not abs(value) < 100:
        return figure(value)
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")


def _numbers(title: str, rows: list[str], columns: dict[str, Array]) -> Table:
    values = np.column_stack(list(columns.values()))
    return Table(title, list(columns), rows, [[decimals(value) for value in row] for row in values], values)


def coefficient_table(panel: Panel, prior: Prior, level: float) -> Table:
    before, after = prior.belief(len(panel.terms)), panel.posterior(prior)
    (prior_low, prior_high), (low, high) = before.interval(level), after.interval(level)
    columns = {"Prior\nlow": prior_low, "Prior\nhigh": prior_high, "Posterior\nlow": low, "Posterior\nmean": after.mean}
    columns |= {"Posterior\nhigh": high, "Classical": panel.classical()}
    return _numbers(f"Coefficients, with {level:.0%} intervals", list(map(term_label, panel.terms)), columns)


def precision_table(panel: Panel, prior: Prior, level: float) -> Table:
    columns: dict[str, Array] = {}
    for title, beliefs in (("Alone", panel.alone(prior)), ("Running", panel.running(prior)[1:])):
        mean, low, high = np.array([belief.precision(level) for belief in beliefs]).reshape(-1, 3).T
        columns |= {f"{title}\nlow": low, f"{title}\nmean": mean, f"{title}\nhigh": high}
    return _numbers(f"Precision, with {level:.0%} intervals", list(panel.summaries), columns)


def ordering_table(panel: Panel) -> Table:
    columns = {name.replace(" ", "\n"): summary.response for name, summary in panel.summaries.items()}
    title = "Agreement with each scale's order (the vector b): below 0, the expert disagrees"
    return replace(_numbers(title, list(map(term_label, panel.terms)), columns), marks_negative=True)


def correlated_tables(panel: Panel, independent: Belief, correlated: Correlated, level: float) -> list[Table]:
    names, (low, high) = list(panel.summaries), correlated.belief.interval(level)
    columns = {name.replace(" ", "\n"): column for name, column in zip(names, correlated.correlation, strict=True)}
    before_low, before_high = independent.interval(level)
    effect = {"Independent\nlow": before_low, "Independent\nmean": independent.mean, "Independent\nhigh": before_high}
    effect |= {"Correlated\nlow": low, "Correlated\nmean": correlated.belief.mean, "Correlated\nhigh": high}
    effect["Times\nas wide"] = (high - low) / (before_high - before_low)
    return [
        _numbers(
            f"Correlation of the experts' errors, over {correlated.questions} questions",
            names,
            {**columns, "Weight": correlated.weights},
        ),
        _numbers(f"Its effect on the {level:.0%} intervals", list(map(term_label, panel.terms)), effect),
    ]


def _p_value(value: float) -> str:
    return "under 0.001" if value < 0.001 else figure(value, 2)


def scale_tables(scale: Scale, level: float) -> list[Table]:
    order = np.argsort(-scale.scores, kind="stable")
    spread = np.ptp(scale.scores)
    stretched = (scale.scores - scale.scores.min()) / spread if spread > 1e-9 else scale.scores * math.nan
    values = np.column_stack([scale.low, scale.scores, scale.high, stretched])[order]
    scores = Table(
        f"Scores, worst first, with {level:.0%} intervals",
        ["Low", "Score", "High", "From 0 to 1"],
        [scale.items[index] for index in order],
        [[figure(value) for value in row] for row in values],
        values,
    )
    experts = Table(
        "Consistency of each expert",
        ["Circular triads", "p, if at random", "Kept"],
        list(scale.experts),
        [
            [str(e.triads), _p_value(e.p_value) if e.is_testable else "no test", "yes" if e.is_kept else "no"]
            for e in scale.experts.values()
        ],
    )
    panel = Table(
        "The kept experts as a panel",
        ["Agreement, u", "p", "Concordance, W", "p"],
        [f"Questionnaire {number} ({len(each.items)} items)" for number, each in enumerate(scale.rounds, 1)],
        [
            [text for value, p in (each.agreement, each.concordance) for text in (decimals(value), _p_value(p))]
            for each in scale.rounds
        ],
    )
    return [scores, experts, panel]
