"""The figures of docs/validation.md: `python benchmarks/validation.py [DANISH_STRAITS_FOLDER]`."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from convergence import CASES, with_grid_moved
from recorded_year import write_days

from simcore import new_study
from simcore.analysis.failures import failures_of
from simcore.analysis.hindcast import hindcast
from simcore.analysis.spill_sizes import spill_sizes
from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.breakdown import Quantity, by_cell
from simcore.risk.spill_sizes import spill_sizes_of
from simcore.workflow.running import workflow_for

SIZES_M3 = (0, 100, 1000, 10_000, 16_500)


def rounded(values):
    return {name: float(f"{value:.3g}") for name, value in values.items()}


def describe(workflow):
    settings = workflow.study.settings
    result = workflow.result(settings.base)
    summary = result.summary()
    for key in ("method", "vessel_minutes", "calibration_fleet_minutes", "scenarios", "constants"):
        print(key, summary[key])
    print("accidents", rounded(summary["accidents_per_year"]), "oil", rounded(summary["outflow_m3_per_year"]))
    cells = np.sort(by_cell(result, Quantity("outflow", "powered_grounding")))
    print(f"the five worst cells hold {cells[-5:].sum() / cells.sum():.0%} of the powered groundings' oil")
    for name in CASES:
        own, curve = (
            workflow.result(settings.case(name)),
            spill_sizes(workflow, settings.case(name)).exceedance(None, "m³"),
        )
        print(name, f"{own.headline:.0f} m3, without allisions {own.outflow_table[:3].sum():.0f};", end=" ")
        print("return periods", rounded({size: 1 / curve.over(size) for size in SIZES_M3}), end="; ")
        print(f"mean spill {curve.integral / curve.per_year[0]:.0f} m3", flush=True)


def shares_that_spill(workflow):
    base = workflow.study.settings.base
    result, shares = workflow.result(base), {}
    outflow, measures = workflow.outflow(base, result.replay), workflow.study.settings.measures_of(base)
    for accident in ACCIDENTS:
        alone = {kind: frequency * (kind == accident) for kind, frequency in result.frequency.items()}
        curve = spill_sizes_of(replace(result, frequency=alone), outflow, measures).exceedance()
        shares[accident] = [round(float(curve.over(size) / alone[accident].sum()), 3) for size in (0, 100)]
    print("the shares that spill anything, and over 100 m3", shares)


def grid_moves(workflow):
    settings = workflow.study.settings
    variants = {
        "east": with_grid_moved(settings, 0.5, 0),
        "north": with_grid_moved(settings, 0, 0.5),
        "halved": settings.changed_at("counting.cell_nmi", 0.25),
        "seed 2": settings.changed(seed=2),
    }
    base = workflow.result(settings.base).headline
    print({name: f"{workflow.for_settings(s).result(s.base).headline / base - 1:+.1%}" for name, s in variants.items()})


def round_trip(days=30):
    """The bundled traffic, written as AIS and read back."""
    with tempfile.TemporaryDirectory() as folder:
        write_days(Path(folder) / "ais", days)
        read_back = workflow_for(new_study(Path(folder) / "study", Path(folder) / "ais").study, cache=False)
        for workflow in (workflow_for("salish-sea", days=days, cache=False), read_back):
            scenarios = workflow.replay(workflow.study.settings.base).scenarios
            print({accident: scenarios.count_of(accident) for accident in ACCIDENTS}, flush=True)


def danish(folder):
    with tempfile.TemporaryDirectory() as scratch:
        files = {"bathymetry": folder / "depths.tif", "accidents": folder / "accidents_to_2009.csv"}
        study = new_study(Path(scratch) / "study", folder / "ais_2015.csv.gz", focus=("tanker", "cargo"), **files).study
        for method in ("refined", "published"):
            print(hindcast(workflow := workflow_for(study, cache=False, method=method)).summary())
        print(
            "geometric", rounded(workflow.geometric(study.settings.base).accidents_per_year), study.settings.accidents
        )


def main():
    refined = workflow_for("salish-sea", cache=False)
    for workflow in (workflow_for("salish-sea", cache=False, method="published"), refined):
        describe(workflow)
        grid_moves(workflow)
    base = refined.study.settings.base
    shares_that_spill(refined)
    print("failures", rounded(failures_of(refined, base).per_year))
    print("geometric", rounded(refined.geometric(base).accidents_per_year))
    round_trip()
    if sys.argv[1:]:
        danish(Path(sys.argv[1]))


if __name__ == "__main__":
    main()
