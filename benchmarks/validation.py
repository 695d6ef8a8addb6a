"""The figures of docs/validation.md: `python benchmarks/validation.py`."""

import numpy as np
from convergence import CASES, with_grid_moved

from simcore.risk.breakdown import Quantity, by_cell
from simcore.workflow.running import workflow_for


def describe(result):
    summary, scenarios = result.summary(), result.replay.scenarios
    for key in ("vessel_minutes", "focus_minutes", "calibration_fleet_minutes", "scenarios", "constants", "notes"):
        print(key, summary[key])
    for key in ("accidents_per_year", "calibration_fleet_accidents_per_year", "outflow_m3_per_year"):
        print(key, {name: float(f"{value:.3g}") for name, value in summary[key].items()})
    print("by category", result.outflow_table[:3].sum(axis=0).round(1))
    in_fleet = result.in_calibration_fleet[scenarios.moments["transit"]]
    for accident in ("collision", "drift_grounding", "powered_grounding", "allision"):
        moments, frequency = scenarios.moments_of(accident), result.frequency[accident]
        laden = result.replay.traffic.transits["laden"][result.replay.transits_of[accident]]
        print(
            f"{accident}: in {in_fleet[np.unique(moments)].sum() / in_fleet.sum():.0%} of the fleet's minutes,", end=" "
        )
        print(f"{np.average(laden, weights=frequency):.0%} of accidents laden,", end=" ")
        print(f"{np.average(result.spill_m3[accident].sum(axis=0) == 0, weights=frequency):.0%} with no breach")
    cells = np.sort(by_cell(result, Quantity()))
    print(f"the five worst cells hold {cells[-5:].sum() / cells.sum():.0%} of the outflow")


def main():
    workflow = workflow_for("salish-sea", cache=False)
    settings = workflow.study.settings
    describe(workflow.result(settings.base))
    variants = {
        "as bundled": settings,
        "seed 2": settings.changed(seed=2),
        "seed 3": settings.changed(seed=3),
        "grid half a cell east": with_grid_moved(settings, 0.5, 0),
        "grid half a cell north": with_grid_moved(settings, 0, 0.5),
        "grid half a cell both ways": with_grid_moved(settings, 0.5, 0.5),
        "the coastline as shore": settings.changed_at("shore.kind", "coastline"),
        "hydrostatic loss": settings.changed_at("outflow.grounding", "hydrostatic"),
    }
    print("m3 a year without allisions, in", CASES, "then t_q")
    for name, varied in variants.items():
        results = [workflow.for_settings(varied).result(varied.case(case)) for case in CASES]
        totals = [round(result.outflow_table[:3].sum()) for result in results]
        print(f"{name:28}", totals, round(results[0].calibration.fits["groundings"].constants.t_q_h, 2), flush=True)


if __name__ == "__main__":
    main()
