"""A study's occurrence counts, the Australian example, and a posterior as the study's record."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.folders import ASSETS
from simcore.markov.posterior import Posterior
from simcore.markov.settings import ACCIDENT, INCIDENT, SERIOUS, Occurrences, as_columns
from simcore.readers.account import accounting
from simcore.readers.occurrences import read_occurrences
from simcore.risk.ferries import FerrySettings
from simcore.risk.incidents import FAILURE_TYPES, MODELS, IncidentRecord, IncidentSettings
from simcore.risk.levels import LINES, AccidentRecord
from simcore.study.settings import StudySettings

EXAMPLE_FILE = ASSETS / "published" / "atsb_occurrences.csv"
_PUBLISHED_ACCIDENTS = AccidentRecord(years=11, collisions=1, groundings=1, allisions=2)
LIMITS = (
    "Each vessel starts each year normal and has one occurrence in it at most. A serious incident is an incident that "
    "went on to a failure in the same year; it is not counted among the incidents too.",
    "Counts cannot tell the size of the fleet: with twice the vessels, λ12 and λ13 are about half as large.",
    "Counts tell only what share of incidents turn serious, not how soon. λ23 is the rate that gives that share by the "
    "year's end, and is per year in near fail, so it cannot be compared with the other two.",
    "The paper's chain has no way back from near fail, while the counts start afresh each year. Beyond a year, p13 is "
    "therefore usually too high; the row 'if restored each year' keeps to the counts.",
)


@cache
def example() -> Occurrences:
    with accounting():
        return Occurrences.model_validate(as_columns(read_occurrences(EXAMPLE_FILE)))


def occurrences_of(settings: StudySettings) -> Occurrences:
    return settings.occurrences or example()


def example_note(occurrences: Occurrences) -> str:
    """Told by the counts themselves, so that neither a copy of the file nor an edit to one year hides it."""
    shared = len(set(occurrences.rows) & set(example().rows))
    part = "These counts are" if shared == len(occurrences.years) else f"{shared} of these years' counts are"
    credit = "Australian commercial shipping, 2005–2010 (Australian Transport Safety Bureau)"
    return f"{part} the example: {credit}." if shared else ""


def source_notes(occurrences: Occurrences) -> list[str]:
    assumed = f"The fleet of {occurrences.vessels:,} vessels is assumed, and the rates and probabilities rest on it."
    return list(filter(None, [example_note(occurrences), "" if occurrences.fleet else assumed]))


@dataclass(frozen=True)
class Offer:
    accidents: AccidentRecord
    incidents: IncidentSettings
    origin: str
    assumptions: list[str]
    ferries: FerrySettings | None = None


def default_mechanical_share(settings: StudySettings) -> float:
    """With it, the failures and the human errors that calibration adds to them sum to the incidents."""
    return 1 / (1 + settings.incidents_in_use.human_to_mechanical)


def failure_records(incidents: IncidentSettings, ferries: FerrySettings | None) -> dict[str, IncidentRecord | None]:
    """By model, or by class of ferry."""
    if ferries:
        return {each.name: each.failures for each in ferries.classes}
    return {model: getattr(incidents, model) for model in MODELS}


def _shares(amounts: Array) -> Array:
    shares: Array = amounts / amounts.sum()
    return shares


def _listed(shares: Array, names: tuple[str, ...]) -> str:
    return ", ".join(f"{share:.0%} {name.replace('_', ' ')}" for share, name in zip(shares, names, strict=True))


def _rounded(names: tuple[str, ...], counts: Array) -> dict[str, float]:
    return {name: float(f"{count:.4g}") for name, count in zip(names, counts, strict=True)}


def offer(
    settings: StudySettings, posterior: Posterior, fleet_minutes: Array, accident_share: float, mechanical_share: float
) -> Offer:
    """The posterior's expected counts over the years counted, divided as a record needs them.

    `fleet_minutes` is the calibration fleet's time under way, by model or by class of ferry. The two shares are those
    of the accidents and of the incidents that are of the types in a record.
    """
    if not fleet_minutes.sum():
        raise InputError("The calibration fleet is never under way. Choose another on the Calibration page.")
    occurrences, present = posterior.occurrences, settings.accidents
    years = len(occurrences.years)
    expected, counted = [years * each.mean for each in posterior.yearly_counts], occurrences.outcomes().sum(axis=0)
    accidents, incidents = expected[ACCIDENT], expected[INCIDENT] + expected[SERIOUS]
    by_type = _shares(np.array([(present or _PUBLISHED_ACCIDENTS).per_year(name) for name in LINES]))
    if settings.ferries:
        by_type = np.array([1.0, 0.0, 0.0])
    groups = failure_records(settings.incidents, settings.ferries)
    by_model, records = _shares(fleet_minutes)[: len(groups)], {}
    for (model, own), share in zip(groups.items(), by_model, strict=True):
        if not share:
            continue  # The counts say nothing of a kind of vessel that the fleet lacks.
        published = IncidentSettings().tug if model == "tug" else IncidentSettings().tanker
        causes = (own or published).failures
        failures = incidents * mechanical_share * share * _shares(causes)
        records[model] = IncidentRecord(years=years, **_rounded(FAILURE_TYPES, failures))
    record = AccidentRecord(
        years=years,
        fleet=settings.calibration_fleet,
        **_rounded(LINES, accidents * accident_share * by_type),
    )
    origin = (
        "The record is estimated from yearly counts of occurrences, and its division among types is assumed."
        if not example_note(occurrences)
        else "The record is made from the Australian example's counts, which are not this waterway's. "
        "Do not use these results for a decision."
    )
    assumptions = [
        "The counts are of the calibration fleet alone, in this waterway alone. Nothing is scaled from one fleet to "
        "another, so the counts of a larger fleet or area overstate the risk.",
        f"Rates become counts as rate × vessel-years spent normal. For {occurrences.vessels:,} vessels over {years} "
        f"year{'s' * (years > 1)} the posterior expects {accidents:,.1f} accidents ({counted[ACCIDENT]:,.0f} counted) "
        f"and {incidents:,.1f} incidents, the serious ones among them ({counted[:ACCIDENT].sum():,.0f} counted).",
        f"{accident_share:.0%} of the accidents are collisions, the only ones that a ferry study counts."
        if settings.ferries
        else f"{accident_share:.0%} of the accidents enter the record, divided as in "
        f"{'the present one' if present else 'the published one'}: {_listed(by_type, LINES)}.",
        f"{mechanical_share:.0%} of the incidents are mechanical failures, divided among causes as in the present "
        "record, and by the fleet's time under way: "
        f"{_listed(by_model, tuple(name + 's' * (name in MODELS) for name in groups))}. "
        f"Calibration adds {settings.incidents_in_use.human_to_mechanical:g} human errors for each.",
        f"The fleet is under way {fleet_minutes.sum():,.0f} minutes a year, as in the replay. A kind of vessel that "
        "it lacks keeps the record that it has.",
    ]
    if settings.ferries:
        classes = tuple(
            each.changed(failures=records.get(each.name, each.failures)) for each in settings.ferries.classes
        )
        return Offer(record, settings.incidents, origin, assumptions, settings.ferries.changed(classes=classes))
    return Offer(record, settings.incidents.changed(**records), origin, assumptions)
