"""Notes on what a result hangs on, which only its figures can show."""

import numpy as np

from simcore.arrays import Floats
from simcore.counting.counter import Counter
from simcore.counting.records import Obstacle
from simcore.counting.scenarios import Accident
from simcore.geometric.estimate import legs_under_way
from simcore.geometric.turns import passes_through_structures
from simcore.risk.rescue import RescueTug, too_soon_note
from simcore.risk.result import Caveat, Result
from simcore.study.settings import AnyMeasure
from simcore.traffic.transits import Traffic
from simcore.waterway.period import Period
from simcore.waterway.structures import structures_at

_FEW_TRANSITS, _FEW_TRANSITS_SHARE, _MANY_MOMENTS = 5, 0.25, 1_000_000
_GRAZING_MINUTES, _GRAZING_SHARE = 2, 0.25
_CHANNEL_SHARE = 0.005
_MOST_NAMED = 3


def shore_note(result: Result) -> str:
    """Warn if the groundings hang on tracks that graze the shore, or else say nothing."""
    scenarios, frequency = result.replay.scenarios, result.frequency["powered_grounding"]
    hours = scenarios.hours_of("powered_grounding")
    share = frequency[hours < _GRAZING_MINUTES / 60].sum() / (frequency.sum() or 1)
    if share < _GRAZING_SHARE:
        return ""
    return (
        f"{share:.0%} of the powered groundings come from moments under {_GRAZING_MINUTES} minutes from the shore. "
        "Few measures can help there, and the figure depends on just where the chart puts the shore and the shoals."
    )


def channel_note(result: Result) -> str:
    """Empty unless ships ground beside water that the chart lacks, and that only their tracks prove."""
    accidents: tuple[Accident, ...] = ("drift_grounding", "powered_grounding")
    total = sum(result.accidents_per_year[accident] for accident in accidents)
    beside = sum(
        result.frequency[accident][
            result.replay.scenarios.landfalls_of(accident)["obstacle"] == Obstacle.CHANNEL_EDGE
        ].sum()
        for accident in accidents
    )
    if not beside >= _CHANNEL_SHARE * total > 0:
        return ""
    return (
        f"{beside / total:.0%} of the groundings lie beside channels that the chart lacks or makes too shallow, and "
        "that only the ships' tracks prove. Their banks are assumed, so better depths would firm up that part."
    )


def rescue_note(result: Result, measures: tuple[AnyMeasure, ...]) -> str:
    if not any(isinstance(measure, RescueTug) for measure in measures):
        return ""
    return too_soon_note(
        result.replay.scenarios.hours_of("drift_grounding"), result.frequency["drift_grounding"], measures
    )


def few_transits(traffic: Traffic, by_transit: Floats) -> tuple[str, float]:
    """The fewest transits, up to five, that make half of a sum: a sentence's subject for them, and their share."""
    shares = by_transit / by_transit.sum()
    worst = np.argsort(-shares, kind="stable")[:_FEW_TRANSITS]
    worst = worst[: 1 + min(int((np.cumsum(shares[worst]) < 0.5).sum()), _FEW_TRANSITS - 1)]
    names, ships = (np.unique(traffic.transits[field][worst]) for field in ("name", "ship"))
    whose = f"one vessel, {traffic.labels[names[0]]}," if len(ships) == 1 else f"{len(ships)} vessels"
    subject = f"One transit of {whose} makes" if len(worst) == 1 else f"{len(worst)} transits of {whose} make"
    return subject, float(shares[worst].sum())


def few_transits_note(result: Result) -> str:
    """Warn if a handful of transits decide the result, as they can in a small sample, or else say nothing."""
    if not result.headline or len(result.replay.scenarios.moments) > _MANY_MOMENTS:
        return ""
    subject, share = few_transits(result.replay.traffic, result.risk_by_transit)
    if share < _FEW_TRANSITS_SHARE:
        return ""
    what = "collisions" if result.is_ferry_study else "oil"
    return Caveat(f"{subject} {share:.0%} of the {what}, so chance weighs heavily on it and on any change in it.", 6)


def structures_note(counter: Counter, period: Period) -> str:
    """Warn if the focus vessels' tracks run through a structure, or else say nothing."""
    traffic = counter.traffic
    legs = np.flatnonzero(legs_under_way(traffic, period) & np.repeat(counter.is_focus, traffic.sizes))
    passes = passes_through_structures(counter.hazards, traffic, legs)
    if not len(passes):
        return ""
    struck = structures_at(counter.structures, counter.waterway.geography.projection, passes["x"], passes["y"])
    names = list(
        dict.fromkeys(counter.structures[index].name for index in np.argsort(-np.bincount(struck))[: len(set(struck))])
    )
    listed = ", ".join(f"'{name}'" for name in names[:_MOST_NAMED]) + " and more" * (len(names) > _MOST_NAMED)
    return Caveat(
        f"The tracks of {len(np.unique(passes['transit'])):,} transits run through {listed}. Ships would keep clear, "
        "so the strikes there are overstated. Lead them round with a moved lane, or check the structure's position.",
        8,
    )
