"""A scale from paired comparisons: Bradley-Terry scores (App D 2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special
from scipy.sparse.csgraph import connected_components

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.experts.consistency import Consistency, agreement, concordance, consistency
from simcore.experts.panel import LEVEL
from simcore.parameters import Settings

MOST_ITEMS = 40
Verdict = Literal["left", "right", "=", "?"]
_LEFT_SHARE = {"left": 1.0, "right": 0.0, "=": 0.5}


class Comparison(Settings):
    expert: str
    left: str
    right: str
    worse: Verdict


@dataclass(frozen=True, eq=False)
class Round:
    """The experts who were asked about the same items."""

    items: tuple[str, ...]
    agreement: tuple[float, float]
    concordance: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Scale:
    items: tuple[str, ...]
    scores: Array
    """They sum to 1; the worst item has the highest."""
    low: Array
    high: Array
    experts: dict[str, Consistency]
    rounds: list[Round]
    notes: list[str]
    log_sd: Array
    """Of each score's logarithm, against their mean."""

    def ratios(self, items: Sequence[str]) -> tuple[list[float], list[float]]:
        """These items' scores over their geometric mean, and the standard deviation of the logarithm of each."""
        chosen = [self.items.index(item) for item in items]
        logs = np.log(self.scores[chosen])
        return [float(f"{ratio:.5g}") for ratio in np.exp(logs - logs.mean())], self.log_sd[chosen].round(4).tolist()

    def values(self, items: Sequence[str]) -> list[float]:
        """Of these items, from 0 for the best to 1 for the worst."""
        scores = self.scores[[self.items.index(item) for item in items]]
        if np.ptp(scores) < 1e-9:
            raise InputError("The experts find all the items alike, so there is no best and no worst to scale by.")
        return [round(float(value), 6) for value in (scores - scores.min()) / np.ptp(scores)]


def bradley_terry(wins: Array) -> tuple[Array, Array]:
    """The log scores, summing to 0, and their covariance; by Newton's method on wins of row over column."""
    games, log_scores = wins + wins.T, np.zeros(len(wins))
    for _ in range(500):
        chance = special.expit(log_scores[:, None] - log_scores)
        weight = games * chance * chance.T
        # The constant fixes the sum, and is taken out again.
        covariance = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / len(wins)) - 1 / len(wins)
        step = covariance @ (wins - games * chance).sum(axis=1)
        log_scores += step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < 1e-10:
            break
    return log_scores, covariance


def fit_scale(comparisons: Sequence[Comparison], level: float = LEVEL) -> Scale:
    """Questionnaires with items in common are fitted as one. A tie is half a win each."""
    items = tuple(dict.fromkeys(item for each in comparisons for item in (each.left, each.right)))
    if len(items) > MOST_ITEMS:
        raise InputError(f"There are {len(items)} items, and a scale takes {MOST_ITEMS}. Check their spelling.")
    wins = {each.expert: np.zeros((len(items),) * 2) for each in comparisons}
    asked: dict[str, set[int]] = {name: set() for name in wins}
    for each in comparisons:
        left, right = items.index(each.left), items.index(each.right)
        asked[each.expert] |= {left, right}
        if each.worse != "?":
            wins[each.expert][left, right] += _LEFT_SHARE[each.worse]
            wins[each.expert][right, left] += 1 - _LEFT_SHARE[each.worse]
    experts = {name: consistency(own) for name, own in wins.items()}
    kept = [name for name, tested in experts.items() if tested.is_kept] or list(experts)
    notes = _notes(experts, wins)
    total = np.sum([wins[name] for name in kept], axis=0)
    groups, group_of = connected_components(total, connection="weak")
    if groups > 1:
        raise InputError(
            f"No answer of a kept expert links {', '.join(np.array(items)[group_of != group_of[0]])} with {items[0]}. "
            "Two questionnaires need an item in common, spelt the same."
        )
    tiers, tier_of = connected_components(total, connection="strong")
    if tiers > 1:
        total = total + 0.25 * ((total + total.T > 0) & (tier_of[:, None] != tier_of))
        notes.append(
            "Some items always or never win, which would put them infinitely far from the rest. Half a tie is added "
            "to their pairs. The order holds, but those gaps are not measured: they grow with the number of experts."
        )
    log_scores, covariance = bradley_terry(total)
    scores = special.softmax(log_scores)
    slopes = (np.eye(len(items)) - scores) / (1 - scores)[:, None]
    reach = special.ndtri((1 + level) / 2) * np.sqrt(((slopes @ covariance) * slopes).sum(axis=1))
    low, high = special.expit(special.logit(scores) + np.array([-reach, reach]))
    rounds = []
    for shared in dict.fromkeys(tuple(sorted(asked[name])) for name in kept):
        own = np.array([wins[name][np.ix_(shared, shared)] for name in kept if asked[name] >= set(shared)])
        # Net wins rank the items fairly only if all pairs were compared.
        is_whole = ((own + own.swapaxes(1, 2)).any(axis=0) | np.eye(len(shared), dtype=bool)).all()
        ranked = concordance(own) if is_whole else (np.nan, np.nan)
        rounds.append(Round(tuple(items[index] for index in shared), agreement(own), ranked))
    return Scale(items, scores, low, high, experts, rounds, notes, np.sqrt(np.diag(covariance)))


def _notes(experts: dict[str, Consistency], wins: dict[str, Array]) -> list[str]:
    notes = []
    if not any(tested.is_kept for tested in experts.values()):
        notes.append("No expert is consistent enough to keep. The scores are those of them all, and not fit for use.")
    if untested := sum(not tested.is_testable for tested in experts.values()):
        notes.append(
            f"No test was possible for {untested} of the {len(experts)} experts: with so few pairs decided, nobody "
            "can pass at 5%. Those without a triad are kept."
        )
    if not all(tested.is_exact for tested in experts.values()):
        notes.append("With ties, blanks or over 13 items, the triads' p-value comes from 20,000 random answer sheets.")
    sheets = [own.tobytes() for name, own in wins.items() if experts[name].is_testable]
    if len(set(sheets)) < len(sheets):
        notes.append("Two experts give just the same answers. Check that no sheet was loaded twice.")
    if any((own + own.T).max() > 1 for own in wins.values()):
        notes.append("An expert answers some pair more than once, and each answer counts.")
    return notes
