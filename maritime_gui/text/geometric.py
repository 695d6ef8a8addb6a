"""The geometric estimate, and the replay's result beside it, as tables and sentences."""

import numpy as np

from maritime_gui.text.formatting import figure, listed, percent, return_period
from maritime_gui.text.tables import Table, number_table
from simcore.analysis.second_opinion import AGREEMENT_FACTOR, SQUARE_NMI, Pair, SecondOpinion
from simcore.counting.scenarios import ACCIDENT_LABELS
from simcore.geometric.candidates import COLLISION_KINDS, KIND_LABELS, KINDS
from simcore.geometric.estimate import GeometricEstimate
from simcore.traffic.vessels import TYPES

GEOMETRIC_NOTE = (
    "A candidate is an accident that would happen if nobody steered clear. IALA's causation factors, as in IWRAP, say "
    "how often nobody does. This needs no accident record and no experts. It counts the focus vessels' accidents, and "
    "leaves out drifts and bumps at a berth."
)
_HEADINGS = [label.replace(" ", "\n", 1) for label in KIND_LABELS.values()]


def geometric_sentence(estimate: GeometricEstimate) -> str:
    accidents = estimate.accidents_per_year
    parts = {
        "collisions": sum(accidents[kind] for kind in COLLISION_KINDS),
        "powered groundings": accidents["powered_grounding"],
        **({"strikes on structures": accidents["allision"]} if accidents["allision"] else {}),
    }
    return f"The tracks' geometry gives {listed([f'{figure(rate, 2)} {name}' for name, rate in parts.items()])} a year."


def geometric_tables(estimate: GeometricEstimate) -> list[Table]:
    """By kind, by vessel type, and by zone if there are several."""
    values = np.array(
        [
            [estimate.candidates_per_year[k], getattr(estimate.settings, k), estimate.accidents_per_year[k], np.nan]
            for k in KINDS
        ]
    )
    cells = [
        [figure(found), figure(1e4 * factor, 2), figure(rate), return_period(rate)] for found, factor, rate, _ in values
    ]
    values[:, 1] *= 1e4
    columns = ["Candidates\na year", "Accidents in 10,000\ncandidates", "Accidents\na year", "One in"]
    tables = [Table("The geometric estimate", columns, list(KIND_LABELS.values()), cells, values)]
    labels = {kind.key: kind.label for kind in TYPES}
    by_type = {labels[key]: own for key, own in estimate.by_vessel_type.items()}
    for title, split in (("vessel type", by_type), ("zone", estimate.by_zone)):
        if len(split) > (title == "zone"):
            rates = np.array([list(own.values()) for own in split.values()])
            some = np.asarray(rates.any(axis=0))
            headings = [heading for heading, is_some in zip(_HEADINGS, some, strict=True) if is_some]
            tables.append(
                number_table(f"Geometric accidents a year, by {title}", headings, list(split), rates[:, some])
            )
    return tables


def _verdict(pair: Pair) -> str:
    if pair.agrees:
        return "agree"
    higher, low, high = (
        ("replay" if pair.replay > pair.geometric else "geometry"),
        *sorted((pair.replay, pair.geometric)),
    )
    if low < high / 1000:
        return f"only the {higher} finds it"
    return f"the {higher} is {figure(high / low, 2)} times higher"


def opinion_sentence(opinion: SecondOpinion) -> str:
    """What the geometric method says of the replay's level."""
    told, shared = [], []
    for accident, own in opinion.comparisons.items():
        name, pair = f"{ACCIDENT_LABELS[accident].lower()}s", own.total
        if own.is_level_shared:
            shared.append(name)
        elif pair.replay or pair.geometric:
            verdict = f"the two agree within a factor of {AGREEMENT_FACTOR:g}" if pair.agrees else _verdict(pair)
            told.append(f"for {name} {verdict}")
    compared = f"Against a second opinion, from the tracks' geometry: {'; '.join(told)}." * bool(told)
    if not shared:
        return compared
    unchecked = (
        f"The replay takes its total of {listed(shared)} from the geometry, which can check only where they lie."
    )
    return f"{compared} {unchecked}".strip()


def opinion_tables(opinion: SecondOpinion) -> list[Table]:
    """The totals, and then the worst places."""
    totals = {f"{ACCIDENT_LABELS[name]}s": own.total for name, own in opinion.comparisons.items()}
    shares = [percent(own.agreeing_share) for own in opinion.comparisons.values()]
    verdicts = ["set equal" if own.is_level_shared else _verdict(own.total) for own in opinion.comparisons.values()]
    if strikes := opinion.strikes:
        totals["Strikes under power"], shares, verdicts = strikes, [*shares, "–"], [*verdicts, _verdict(strikes)]
    places = {
        f"{ACCIDENT_LABELS[name]}s: {place.name}": place
        for name, own in opinion.comparisons.items()
        for place in own.places
    }
    by_kind = Table(
        "Accidents a year by the two methods",
        ["Replay", "Geometry", "The totals", "Share in places\nwhere they agree"],
        list(totals),
        [
            [figure(p.replay), figure(p.geometric), *words]
            for p, *words in zip(totals.values(), verdicts, shares, strict=True)
        ],
        np.array([[pair.replay, pair.geometric, np.nan, np.nan] for pair in totals.values()]),
    )
    by_place = Table(
        f"The worst squares of {SQUARE_NMI:g} nmi, as shares of each method's total",
        ["Replay", "Geometry", "The shares"],
        list(places),
        [
            [percent(pair.replay), percent(pair.geometric), "agree" if pair.agrees else "differ"]
            for pair in places.values()
        ],
        np.array([[100 * pair.replay, 100 * pair.geometric, np.nan] for pair in places.values()]),
    )
    return [by_kind, by_place] if places else [by_kind]
