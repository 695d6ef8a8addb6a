"""How the Salish results move with the numerical choices, under the constants of the study as bundled."""

from dataclasses import replace

import numpy as np

from simcore.counting.scenarios import ACCIDENTS
from simcore.workflow.cache import StageCache
from simcore.workflow.running import workflow_for

CASES = ("base", "single-hull", "single-hull-no-escorts", "single-hull-no-escorts-two-way")
COLUMNS = (
    "Change",
    "Collisions",
    "Drift groundings",
    "Powered groundings",
    "Allisions",
    "Outflow",
    "Cut by hulls; escorts; one-way",
    "Ranking",
)


def with_grid_moved(settings, east_cells, north_cells):
    (lon, lat), cell_deg = settings.chart.centre, settings.counting.cell_nmi / 60
    moved = (lon + east_cells * cell_deg / np.cos(np.radians(lat)), lat + north_cells * cell_deg)
    return settings.changed_at("chart.centre", moved)


def variants(settings):
    at = settings.changed_at
    return {
        **{f"Drift step {minutes:g} min": at("drift.step_minutes", minutes) for minutes in (2.0, 0.5)},
        **{f"Snapshot every {minutes:g} min": at("counting.snapshot_minutes", minutes) for minutes in (2.0, 0.5)},
        **{f"Seed {seed}": at("seed", seed) for seed in (2, 3)},
        **{f"Cells of {nmi:g} nmi": at("counting.cell_nmi", nmi) for nmi in (1.0, 0.25)},
        "Grid half a cell east": with_grid_moved(settings, 0.5, 0),
        "Grid half a cell north": with_grid_moved(settings, 0, 0.5),
    }


def outcome(workflow):
    """The base's accidents a year by type, and the outflow of each case."""
    results = [workflow.result(workflow.study.case(name)) for name in CASES]
    accidents = [results[0].accidents_per_year[accident] for accident in ACCIDENTS]
    return np.array(accidents), np.array([result.total_outflow_m3_per_year for result in results])


def percent(change):
    return f"{change:+.1%}".replace("-", "−") if abs(change) >= 0.0005 else "0.0%"


def cuts(outflow):
    return "; ".join(f"{100 * cut:.1f}" for cut in 1 - outflow[:-1] / outflow[1:]) + "%"


def figures():
    bundled = workflow_for("salish-sea", cache=False)
    accidents, outflow = outcome(bundled)
    found = {"As bundled, a year": [*accidents, f"{outflow[0]:,.0f} m³", cuts(outflow), ""]}
    for label, settings in variants(bundled.study.settings).items():
        own_accidents, own = outcome(replace(bundled.for_settings(settings), cache=StageCache(), calibrated_by=bundled))
        changes = np.r_[own_accidents / accidents, own[0] / outflow[0]] - 1
        ranking = "same" if np.array_equal(np.argsort(own), np.argsort(outflow)) else "**changes**"
        found[label] = [*map(percent, changes), cuts(own), ranking]
    return found
