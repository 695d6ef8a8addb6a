"""A made-up study, so small that its result is known without a computer."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from simcore.readers.geojson import features_text
from simcore.workflow.running import run

# A degree of longitude at the equator of WGS 84.
_NMI_PER_DEGREE = 111_319.49 / 1852
_SPEED_KN, _RUN_DEG, _CLEARANCE_DEG, _SAILINGS = 12, 0.2, 0.05, 4
_GROUNDINGS, _YEARS = 2, 10
_STUDY = f"""\
format = 1
name = "Trial"
focus = ["tanker"]
period = {{ start = 2024-03-20T00:00:00Z, days = 1 }}
chart = {{ centre = [0, 0], bounds = [-0.3, -0.2, 0.3, 0.2] }}
files = {{ land = "land.geojson" }}
accidents = {{ years = {_YEARS}, collisions = 0, groundings = {_GROUNDINGS}, allisions = 0 }}
routes.channel = {{ points = [[-{_RUN_DEG}, 0], [0, 0]] }}

[[streams]]
name = "Tankers"
type = "oil_tanker"
lengths_m = [245]
speed_kn = {_SPEED_KN}
route = ["channel"]
back = "none"
timetable = {{ first_hour = 6, last_hour = {5 + _SAILINGS}.5, headway_minutes = 60 }}
"""


class Comparison(NamedTuple):
    name: str
    found: float
    expected: float
    tolerance: float

    @property
    def agrees(self) -> bool:
        return abs(self.found / self.expected - 1) <= self.tolerance


def run_trial() -> list[Comparison]:
    """Tankers sail due east at a straight shore, through every stage of a real run."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.toml").write_text(_STUDY, encoding="utf-8")
        land = features_text([(shapely.box(_CLEARANCE_DEG, -0.2, 0.3, 0.2), {})])
        (folder / "land.geojson").write_text(land, encoding="utf-8")
        result = run(folder, cache=False)
    moments, accidents = result.replay.scenarios.moments, result.accidents_per_year
    hours_to_shore = (_CLEARANCE_DEG * _NMI_PER_DEGREE - moments["x"]) / moments["speed_kn"]
    groundings = accidents["drift_grounding"] + accidents["powered_grounding"]
    return [
        # Each passage is counted to the whole minute.
        Comparison("miles sailed", float(moments["speed_kn"].sum()) / 60, _SAILINGS * _RUN_DEG * _NMI_PER_DEGREE, 0.02),
        Comparison("hours to shore", float(np.mean(moments["straight_h"])), float(hours_to_shore.mean()), 1e-3),
        Comparison("groundings a year", groundings, _GROUNDINGS / _YEARS, 1e-6),
    ]
