"""What is doubtful in one fit, in words."""

from scipy.special import chdtrc

from simcore.markov.posterior import Posterior
from simcore.markov.priors import FASTEST_WORSENING
from simcore.markov.settings import ACCIDENT, INCIDENT, KIND_LABELS, SERIOUS

_MOST_R_HAT, _LEAST_EFFECTIVE_SIZE = 1.01, 400
_FEW, _LEAST_EXPECTED, _SIGNIFICANCE = 10, 2, 0.05 / 3
_CROWDED = 0.3


def fit_warnings(posterior: Posterior) -> list[str]:
    outcomes, vessels = posterior.occurrences.outcomes(), posterior.occurrences.vessels
    totals, found = outcomes.sum(axis=0), []
    if max(posterior.r_hat) > _MOST_R_HAT or min(posterior.effective_size) < _LEAST_EFFECTIVE_SIZE:
        found.append(
            f"The chains have not settled: R-hat should be at most {_MOST_R_HAT}, and the effective sample size "
            f"at least {_LEAST_EFFECTIVE_SIZE}. Take more draws."
        )
    steps = (totals[INCIDENT] + totals[SERIOUS], totals[SERIOUS], totals[ACCIDENT])
    scarce = []
    for kind, (prior, counts) in enumerate(zip(posterior.priors, outcomes.T, strict=False)):
        name, mean = KIND_LABELS[kind].lower(), counts.mean()
        if prior.is_binding:
            found.append(f"Your prior cuts off {name} rates that the counts support, so it shapes the result.")
        elif steps[kind] < _FEW:
            scarce.append(f"{name}s")
        if len(counts) > 1 and mean >= _LEAST_EXPECTED:
            scatter = ((counts - mean) ** 2).sum() / (mean * (1 - mean / vessels))
            if chdtrc(len(counts) - 1, scatter) < _SIGNIFICANCE:
                found.append(
                    f"The {name}s vary more from year to year than a constant rate allows, so the intervals are too "
                    "narrow. Look for a trend, or a change in the fleet or in reporting."
                )
    if scarce:
        found.append(
            f"With under {_FEW} counted ({', '.join(scarce)}) the prior matters: a uniform one adds about one "
            "occurrence of each kind."
        )
    if not steps[INCIDENT]:
        found.append("With no incident of either kind, the counts say nothing of λ23: what is shown is its prior.")
    elif posterior.priors[SERIOUS].high == FASTEST_WORSENING and totals[INCIDENT] < _FEW:
        found.append(
            f"Too few incidents stayed minor to bound λ23, so its prior does, at {FASTEST_WORSENING:g} a year."
        )
    if (share := totals[:3].sum() / totals.sum()) > _CROWDED:
        found.append(
            f"The counts are {share:.0%} of the fleet each year. The model gives each to another vessel; if some "
            "vessels had several, the rates are too high."
        )
    return found
