"""Candidates on generated lanes, against Pedersen's closed forms. No two ships are ever under way together."""

import math
from datetime import UTC, datetime
from statistics import NormalDist

import numpy as np
import pytest
import shapely
from builders import counter_of, heading, ship, traffic_of, turned, waterway

from simcore.geometric.candidates import KINDS, GeometricSettings
from simcore.geometric.estimate import find_candidates
from simcore.units import METRES_PER_NMI, MINUTES_PER_YEAR
from simcore.waterway.period import Period

SHIPS, LANE_NMI, HOURS = 200, 10, MINUTES_PER_YEAR / 60
LENGTH, BEAM = 250 / METRES_PER_NMI, 44 / METRES_PER_NMI


def lane(course_deg, speed_kn, mean_nmi, spread_nmi, first_minute):
    """Its ships' offsets are the normal's quantiles, and they sail one after another."""
    offsets = [NormalDist(mean_nmi, spread_nmi).inv_cdf((n + 0.5) / SHIPS) for n in range(SHIPS)]
    minutes = 60 * LANE_NMI / speed_kn
    return [
        heading(*turned(offset, -LANE_NMI / 2, course_deg), course_deg, speed_kn, minutes, first_minute + 600 * n)
        for n, offset in enumerate(offsets)
    ]


def candidates(*ships, land=()):
    period = Period(datetime(2023, 1, 1, tzinfo=UTC), MINUTES_PER_YEAR, "UTC")
    found = find_candidates(counter_of(waterway(land), traffic_of(*ships)), period, GeometricSettings())
    return dict(zip(KINDS, np.bincount(found["kind"], found["per_year"], len(KINDS)), strict=True))


@pytest.mark.parametrize(
    ("kind", "course_deg", "speeds_kn", "apart_nmi", "spread_nmi"),
    [
        ("head_on", 180, (12, 12), 0.0, 0.1),
        ("head_on", 180, (8, 20), 0.3, 0.2),
        ("overtaking", 0, (18, 9), 0.0, 0.15),
        ("overtaking", 0, (14, 12), 0.1, 0.08),
    ],
)
def test_parallel_lanes(kind, course_deg, speeds_kn, apart_nmi, spread_nmi):
    (v1, v2), off = speeds_kn, NormalDist(apart_nmi, math.sqrt(2) * spread_nmi)
    found = candidates(*lane(0, v1, 0, spread_nmi, 0), *lane(course_deg, v2, apart_nmi, spread_nmi, 300))
    relative_kn = v1 + v2 if kind == "head_on" else v1 - v2
    expected = LANE_NMI * SHIPS**2 / HOURS * relative_kn / (v1 * v2) * (off.cdf(BEAM) - off.cdf(-BEAM))
    assert found[kind] == pytest.approx(expected, rel=0.05)
    assert sum(found.values()) == pytest.approx(found[kind], rel=1e-3)


@pytest.mark.parametrize(("angle_deg", "v1", "v2"), [(90, 12, 12), (30, 8, 16), (60, 20, 10), (150, 14, 9)])
def test_crossing_lanes(angle_deg, v1, v2):
    found = candidates(*lane(0, v1, 0, 0.2, 0), *lane(angle_deg, v2, 0, 0.1, 300))
    sine, relative = (
        math.sin(math.radians(angle_deg)),
        math.sqrt(v1**2 + v2**2 - 2 * v1 * v2 * math.cos(math.radians(angle_deg))),
    )
    width = LENGTH * (v1 + v2) * sine / relative
    width += sum(BEAM * math.sqrt(max(1 - (v * sine / relative) ** 2, 0)) for v in (v1, v2))
    assert found["crossing"] == pytest.approx(SHIPS**2 / HOURS * width * relative / (v1 * v2 * sine), rel=0.05)


def test_a_bend_gives_missed_turns_and_no_crossings():
    offsets = np.random.default_rng(1).normal(0, 0.05, (SHIPS, 2))
    ships = [ship([(600 * n, x, -5), (600 * n + 25, x, y), (600 * n + 50, 5, y)]) for n, (x, y) in enumerate(offsets)]
    found = candidates(*ships, land=[shapely.box(-10, 1, 10, 5)])
    expected = sum(math.exp(-(1 - y) / (12 * (5 + y) / 5 * 180 / 3600)) for _, y in offsets)
    assert found["powered_grounding"] == pytest.approx(expected, rel=0.05)
    assert found["crossing"] < 0.02 * candidates(*lane(0, 12, 0, 0.05, 0), *lane(90, 12, 0, 0.05, 300))["crossing"]
