"""How a year's failures of propulsion and steering end, link by link of the chain of chances."""

from dataclasses import dataclass

import numpy as np

from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.risk.incidents import CAUSES
from simcore.risk.rescue import not_rescued
from simcore.risk.result import Result
from simcore.study.settings import Case, require_oil
from simcore.workflow.workflow import Workflow

ENDINGS = {
    "keeps_control": "It stays under control",
    "drifts_clear": "It drifts clear of any danger",
    "repaired": "Repaired in time",
    "anchored": "Its anchor holds",
    "escort": "An escort holds it",
    "passing_tug": "A passing tug holds it",
    "rescue_tug": "A rescue tug holds it",
    "aground": "It grounds or strikes",
}


@dataclass(frozen=True, eq=False)
class Failures:
    result: Result
    per_year: dict[str, float]
    """By each of `ENDINGS`. A link is credited only with the ships that those before it did not save."""
    horizon_h: float

    @property
    def total(self) -> float:
        return sum(self.per_year.values())


def failures_of(workflow: Workflow, case: Case, progress: Progress = SILENT) -> Failures:
    """Of the focus vessels under way, but not docking."""
    settings = workflow.study.settings
    require_oil(settings, "drifts")
    result = workflow.result(case, progress)
    replay, measures = result.replay, settings.measures_of(case)
    likelihood, moments = workflow.likelihood(case, replay), replay.scenarios.moments
    if (chain := likelihood.chain) is None:
        raise InputError("The published method does not say how a drift ends. Use the refined one.")
    precautions, group = likelihood.precautions(measures), likelihood.groups[likelihood.situations.of_moment]
    failures = np.zeros(len(moments))
    for incident in CAUSES["drift_grounding"]:
        failures += result.calibration.rates[group, incident] * precautions.rate_factor.get(incident, 1)
    failures *= replay.minutes_per_year * ~moments["docking"]
    helpless = min(result.calibration.constants_for("drift_grounding").p0_mechanical, 1) * failures
    left = helpless[chain.rows]
    ends = {"keeps_control": failures.sum() - helpless.sum(), "drifts_clear": helpless.sum() - left.sum()}
    by_tugs = not_rescued(moments, replay.traffic, replay.geography, measures, chain.of_moments(chain.hold))
    escorting = precautions.escorting
    links = {
        "repaired": chain.not_repaired,
        "anchored": chain.not_anchored,
        "escort": chain.not_held_by(escorting.escorts[chain.rows], escorting.tethered[chain.rows]),
        "passing_tug": chain.no_free_tug,
        "rescue_tug": np.ones(len(left)) if by_tugs is None else by_tugs[chain.rows],
    }
    for name, fails in links.items():
        ends[name], left = left @ (1 - fails), left * fails
    per_year = {name: float(value) for name, value in (ends | {"aground": left.sum()}).items()}
    return Failures(result, per_year, settings.counting.horizon_h)
