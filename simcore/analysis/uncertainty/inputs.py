"""What a study believes about its parameters, and what its intervals leave out."""

import numpy as np

from simcore.analysis.uncertainty.replications import can_replicate, periods_in_replication
from simcore.arrays import Array
from simcore.conjugate import Beta
from simcore.experts.normal_gamma import Prior
from simcore.importing.expert_judgment import published_summaries
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import JUDGED_MODELS
from simcore.risk.ferry_likelihood import FerryLikelihood
from simcore.risk.incidents import INCIDENTS, MODELS
from simcore.risk.levels import CountedLevel
from simcore.risk.uncertainty.posteriors import Posteriors
from simcore.risk.uncertainty.spread import Spread, borrowed_spread, own_spread
from simcore.study.settings import StudySettings
from simcore.workflow.notes import duration_text
from simcore.workflow.workflow import Workflow

# The accidents on which the borrowed constants rest: Cherry Point's, and those of Washington's ferries.
_LENDERS_RECORD = {"collisions": 1.0, "groundings": 1.0, "allisions": 2.0}
_FERRY_LENDERS_RECORD = {"collisions": 2.0}
_ENOUGH_REPLICATIONS, _UNLIKE_SHARE = 4, 0.25


def _judged(settings: StudySettings) -> tuple[str, ...]:
    return JUDGED_MODELS[len(MODELS) :] if settings.ferries else MODELS


def _spreads(settings: StudySettings, model: str, terms: tuple[str, ...]) -> list[Spread]:
    panel = published_summaries().panels[INCIDENTS[0]]
    borrowed = borrowed_spread(panel.posterior(Prior()), panel.terms, terms)
    own = {each.incident: each for each in settings.coefficients if each.model == model and each.spread}
    return [own_spread(own[incident], terms) if incident in own else borrowed for incident in INCIDENTS]


def posteriors_of(workflow: Workflow, calibration: Calibration) -> Posteriors:
    settings, incidents = workflow.study.settings, workflow.study.settings.incidents_in_use
    replay = workflow.replay(settings.base)
    likelihood = workflow.likelihood(settings.base, replay)
    lent = _FERRY_LENDERS_RECORD if settings.ferries else _LENDERS_RECORD
    levels = {name: fit.level or CountedLevel(lent[name]) for name, fit in calibration.fits.items()}
    trials, ratio = incidents.accidents_with_cause, incidents.human_to_mechanical
    log_sd: Array = np.zeros(1)
    weight: Array = np.zeros(1)
    if isinstance(likelihood, FerryLikelihood):
        log_sd = np.array([0, *(rate.log_sd for rate in likelihood.settings.human_error.values())])
        transit = replay.scenarios.moments["transit"]
        service = likelihood.services.of_transit[transit[settings.calibration_fleet.members(replay.traffic)[transit]]]
        weight = np.bincount(likelihood.services.judged[service], likelihood.services.human_error[service], len(log_sd))
    spreads = [
        _spreads(settings, name, model.terms) for name, model in zip(_judged(settings), likelihood.models, strict=True)
    ]
    human = Beta().after(trials * ratio / (1 + ratio), trials)
    breach = {} if settings.ferries else settings.outflow.breach_beliefs
    return Posteriors(calibration, likelihood.models, spreads, human, levels, log_sd, weight, breach)


def limits_of(workflow: Workflow, calibration: Calibration, replications: int, simulated_share: float) -> list[str]:
    """`simulated_share` is the replications' situations a year over those of the study's own replay."""
    settings = workflow.study.settings
    notes = [
        "The intervals leave out the assumed parameters (see the sensitivity tornado), the form of the model, the "
        "rate of nearby vessels' failures, and how well each measure works. The truth may well lie outside them."
    ]
    if not can_replicate(workflow):
        notes.append(
            "Under half a day of AIS is too little to simulate more traffic from, so there are no replications."
        )
    own = {each.name for each in settings.coefficients if each.spread}
    if {f"{model} {incident}" for model in _judged(settings) for incident in INCIDENTS} - own - {"tanker propulsion"}:
        notes.append(
            "Of the published coefficients, only those for tankers' propulsion come with a spread. "
            "The others borrow it."
        )
    if any(fit.prior for fit in calibration.fits.values()):
        notes.append(
            f"A level that no long record sets is taken to be right within a factor of "
            f"{settings.calibration.level_factor:g}, nine times in ten, before any short record updates it."
        )
    elif calibration.is_relative_only:
        notes.append("Borrowed constants are as uncertain as the record behind them, and may not suit this waterway.")
    if replications < 2:
        notes.append(
            "With under 2 replications, chance in the traffic and doubt about its arrival rates are left out. The "
            "Poisson counts take every minute as independent, so changes from traffic rules look surer than they are."
        )
    elif replications < _ENOUGH_REPLICATIONS:
        notes.append(f"{replications} replications give only a rough idea of the traffic's scatter. Use 5 or more.")
    if replications:
        length = duration_text(periods_in_replication(workflow) * workflow.period.observed_minutes)
        notes.append(
            f"Each replication simulates {length} of traffic, and the intervals include chance over so long a time. "
            "The draws pool them with the study's own replay, on which alone the single estimates rest."
        )
        if settings.files.raw_fixes:
            notes.append("Simulated ships repeat the observed tracks, and know no season but the period's.")
        if any(stream.calls_per_year for stream in settings.streams):
            notes.append("Each modelled stream's calls are taken to be as well known as one year's count of them.")
        if abs(simulated_share - 1) > _UNLIKE_SHARE:
            notes.append(
                f"The simulated traffic has {simulated_share:.0%} of the situations of the study's own replay. The "
                "sample is small, or its ships do not arrive independently."
            )
    return notes
