"""What the commands that weigh measures share in their JSON."""

import math
from collections.abc import Iterable
from typing import Any

from simcore.analysis.portfolios import Portfolios
from simcore.risk.result import Result

RISK_KEYS: dict[str, str] = {"outflow": "outflow_m3_per_year", "accidents": "accidents_per_year"}


def caveats(result: Result, notes: Iterable[str]) -> dict[str, Any]:
    return {
        "method": result.method,
        "modelled_traffic": result.is_modelled,
        "relative_only": result.calibration.is_relative_only,
        "notes": list(notes),
    }


def portfolio_summaries(found: Portfolios) -> dict[int, dict[str, Any]]:
    """Of those that can exist. A cost is None unless every measure has one."""
    risks, costs = {RISK_KEYS[risk]: found.risk(risk) for risk in found.risks}, found.price("cost")
    is_priced = len(found.unpriced) < len(found.measures)
    return {
        portfolio: {
            "measures": found.names(portfolio),
            **{key: float(total[portfolio]) for key, total in risks.items()},
            "cost_per_year": float(costs[portfolio]) if is_priced and not math.isnan(costs[portfolio]) else None,
            "delay_hours_per_year": float(found.delay_h_per_year[portfolio]),
            "transits_not_completed": int(found.not_completed[portfolio]),
            "stops_transits": bool(found.stops_transits[portfolio]),
        }
        for portfolio in range(len(found))
        if found.is_possible[portfolio]
    }
