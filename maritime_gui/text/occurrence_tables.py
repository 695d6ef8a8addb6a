"""The Markov model's results as tables, for the window and the command alike."""

import math

import numpy as np

from maritime_gui.text.formatting import figure
from maritime_gui.text.tables import Table
from simcore.importing.occurrences import Offer, failure_records
from simcore.markov.checks import Sensitivity, Stability
from simcore.markov.posterior import Estimate, Posterior
from simcore.markov.settings import KIND_LABELS
from simcore.risk.incidents import FAILURE_TYPES, IncidentRecord
from simcore.risk.levels import LINES, AccidentRecord
from simcore.study.settings import StudySettings

RATE_NAMES = ["Incident, λ12", "Serious incident, λ23", "Accident, λ13"]
PROBABILITY_NAMES = ["Incident, p12", "Serious incident, p23", "Accident, p13"]
_PROBABILITY_ROWS = {
    "normal": "Still normal, p11",
    "incident": "Incident: in near fail, p12",
    "accident": "Accident: failed by either route, p13",
    "direct_accident": "    of which straight from normal",
    "fail_if_restored_yearly": "    p13 if restored each year",
    "serious_incident": "Serious incident: failed, starting in near fail, p23",
    "risk_index": "The paper's index p13 + p23 (it can pass 1)",
}
STABILITY_NOTE = (
    "The stability check reads each year's counts as the outcome of the whole span, and fits again. The rates shrink "
    "as the span grows, so the probabilities stay those of one year: this checks the sampler, and does not show that "
    "the risk is steady. By chance about one point in 370 falls outside."
)
_PRIOR_ORIGINS = {"observed": "observed range", "widened": "widened range", "user": "yours"}


def _table(title: str, columns: list[str], rows: list[str], values: list[list[float]], digits: int = 3) -> Table:
    return Table(title, columns, rows, [[figure(value, digits) for value in row] for row in values], np.array(values))


def _interval_columns(posterior: Posterior) -> list[str]:
    level = posterior.occurrences.level_percent
    return ["Mean", f"{50 - level / 2:g}%", f"{50 + level / 2:g}%"]


def _interval(estimate: Estimate) -> list[float]:
    return [estimate.mean, estimate.low, estimate.high]


def rate_table(posterior: Posterior) -> Table:
    counted = posterior.occurrences.outcomes().mean(axis=0)
    return _table(
        f"Posterior rates per vessel-year, for {posterior.occurrences.vessels:,} vessels",
        [*_interval_columns(posterior), "Expected a year", "Counted a year"],
        RATE_NAMES,
        [[*_interval(rate), posterior.yearly_counts[k].mean, counted[k]] for k, rate in enumerate(posterior.rates)],
    )


def probability_table(posterior: Posterior) -> Table:
    span = posterior.occurrences.span_years
    return _table(
        f"Probabilities for one vessel after {span:g} year{'s' * (span != 1)}",
        _interval_columns(posterior),
        list(_PROBABILITY_ROWS.values()),
        [_interval(posterior.at_span[name]) for name in _PROBABILITY_ROWS],
    )


def chain_table(posterior: Posterior) -> Table:
    each = list(zip(posterior.priors, posterior.r_hat, posterior.effective_size, strict=True))
    return Table(
        f"{posterior.occurrences.chains} chains of {posterior.occurrences.draws:,} draws",
        ["Prior", "From", "To", "R-hat", "Effective sample size"],
        RATE_NAMES,
        [
            [_PRIOR_ORIGINS[prior.origin], figure(prior.low), figure(prior.high), f"{r_hat:.3f}", figure(size)]
            for prior, r_hat, size in each
        ],
        np.array([[math.nan, prior.low, prior.high, r_hat, size] for prior, r_hat, size in each]),
    )


def control_table(stability: Stability) -> Table:
    rows = ["Mean, x̄", "Lower limit of x̄", "Upper limit of x̄", "Deviation, s", "Lower limit of s", "Upper limit of s"]
    values = np.array([[v for c in charts for v in (c.centre, c.low, c.high)] for charts in stability.charts]).T
    outside = [sum(int(chart.is_outside.sum()) for chart in charts) for charts in stability.charts]
    cells = [[figure(value, 4 if index < 3 else 3) for value in row] for index, row in enumerate(values)]
    return Table(
        "Three-sigma control limits",
        PROBABILITY_NAMES,
        [*rows, f"Points outside, of {2 * len(stability.spans)}"],
        [*cells, list(map(str, outside))],
        np.vstack([values, outside]),
    )


def forecast_table(stability: Stability) -> Table:
    return _table(
        "With the yearly rates held, the mean probabilities do change with the span",
        PROBABILITY_NAMES,
        [f"{span:g} years" for span in stability.forecasts],
        [[each.mean for each in kinds] for kinds in stability.forecasts.values()],
    )


def sensitivity_table(sensitivity: Sensitivity) -> Table:
    means = sensitivity.means
    return _table(
        f"Posterior means from {len(means)} starts",
        ["Lowest", "Highest", "Scatter (s.d.)", "Expected by chance"],
        RATE_NAMES,
        np.column_stack([means.min(0), means.max(0), means.std(0, ddof=1), sensitivity.errors.mean(0)]).tolist(),
    )


def offer_table(settings: StudySettings, offer: Offer) -> Table:
    types = LINES[:1] if settings.ferries else LINES
    rows, now = [name.capitalize() for name in types], failure_records(settings.incidents, settings.ferries)
    pairs: list[tuple[AccidentRecord | IncidentRecord | None, AccidentRecord | IncidentRecord, str]]
    pairs = [(settings.accidents, offer.accidents, name) for name in types]
    for group, new in failure_records(offer.incidents, offer.ferries).items():
        if new:
            title = group[0].upper() + group[1:]
            rows += [f"{title} {name.replace('nav_aid', 'navigational aid')} failures" for name in FAILURE_TYPES]
            pairs += [(now[group], new, name) for name in FAILURE_TYPES]
    return _table(
        "The calibration fleet's record",
        ["Now, a year", "Offered, a year", "Offered count", "In years"],
        rows,
        [[_per_year(now, name), _per_year(new, name), getattr(new, name), new.years] for now, new, name in pairs],
    )


def _per_year(record: AccidentRecord | IncidentRecord | None, name: str) -> float:
    return float(getattr(record, name) / record.years) if record else math.nan


def count_table(posterior: Posterior) -> Table:
    rows = posterior.occurrences.rows
    return Table(
        "Counts",
        [f"{name}s" for name in KIND_LABELS],
        [str(row[0]) for row in rows],
        [[f"{count:,}" for count in row[1:]] for row in rows],
        np.array(rows, float)[:, 1:],
    )
