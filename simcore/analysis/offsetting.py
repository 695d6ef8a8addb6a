"""Which further measures bring the risk of what-if traffic back to the base."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.analysis.portfolios import Portfolios, Risk, by_zone, odd_transits, portfolios, safety_measures
from simcore.arrays import Array
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.study.settings import Case, StudySettings
from simcore.traffic.measures import WhatIf
from simcore.workflow.workflow import Workflow

# A smaller rise would print as none.
_WORSE_FROM = 0.0005


@dataclass(frozen=True, eq=False)
class Offsetting:
    """Portfolio 0 is the what-if case as it stands."""

    case: str
    title: str
    portfolios: Portfolios
    base_by_zone: dict[Risk, Array]
    stops_transits: bool
    """The case itself does, so its risk is too low to set against the base's."""

    def base(self, risk: Risk) -> float:
        return float(self.base_by_zone[risk].sum())

    def smallest_sets(self, risk: Risk) -> list[int]:
        """Those that are enough and have no measure to spare: fewest first, then cheapest, then safest."""
        found = self.portfolios
        total = found.risk(risk)
        is_enough = found.is_eligible & (total <= self.base(risk) * (1 + 1e-9)) & (not self.stops_transits)
        smallest: list[int] = []
        cost = found.price("cost") if found.usual_price == "cost" else found.delay_h_per_year
        for portfolio in np.lexsort((total, cost, found.price("measures"))).tolist():
            if is_enough[portfolio] and all(portfolio & part != part for part in smallest):
                smallest.append(portfolio)
        return smallest

    def nearest(self, risk: Risk) -> int:
        """The portfolio with the least risk."""
        return self.portfolios.frontier("measures", risk)[-1]

    def worse_zones(self, portfolio: int, risk: Risk) -> list[int]:
        """The greatest rise first."""
        rise = self.portfolios.by_zone[risk][portfolio] - self.base_by_zone[risk]
        least = np.maximum(_WORSE_FROM * self.base_by_zone[risk], 1e-12 * self.base(risk))
        return [int(zone) for zone in np.argsort(-rise, kind="stable") if rise[zone] > least[zone]]


def has_growth(settings: StudySettings, case: Case) -> bool:
    return any(isinstance(m, WhatIf) and m.name not in settings.base.measures for m in settings.measures_of(case))


def further_measures(settings: StudySettings, case: Case) -> list[str]:
    return [name for name in safety_measures(settings) if name not in case.measures]


def offsetting(
    workflow: Workflow, case: Case, names: Sequence[str] | None = None, progress: Progress = SILENT
) -> Offsetting:
    """Tries the measures named, or all that the case lacks."""
    settings = workflow.study.settings
    if not has_growth(settings, case):
        growing = ", ".join(each.name for each in settings.cases if has_growth(settings, each))
        cure = f"Choose one that has: {growing}." if growing else "Add more calls or new traffic to a case first."
        raise InputError(f"The case '{case.name}' has no what-if traffic to offset. {cure}")
    names = further_measures(settings, case) if names is None else names
    if held := [name for name in names if name in case.measures]:
        raise InputError(f"The case '{case.name}' already holds '{held[0]}'. Name measures that could be added to it.")
    base = workflow.result(settings.base, progress.part(0, 0.25))
    found = portfolios(workflow, case, names, progress.part(0.25, 1))
    stops = found.not_completed[0] - base.replay.disruption.transits_not_completed > odd_transits(base.replay)
    in_base = {risk: by_zone(base, risk) for risk in found.by_zone}
    return Offsetting(case.name, settings.title_of(case), found, in_base, bool(stops))
