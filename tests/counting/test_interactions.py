import math

import numpy as np
import pytest
import shapely
from builders import counter_of, first_minute, heading, ship, traffic_of, waterway

from simcore.counting.settings import FerryCounting

FERRIES = {"focus": ("ferry",), "ferries": FerryCounting()}
FERRY = heading(0, 0, 0, 12, type="ferry")


def met(*others, own=FERRY, land=()):
    scenarios = first_minute(waterway(land), own, *others, **FERRIES)
    return [int(index) for index in (*scenarios.encounters["other"][:1], *scenarios.seconds["other"][:1]) if index >= 0]


@pytest.mark.parametrize(
    ("x", "y", "course", "speed", "counts"),
    [
        (0.45, 0, 90, 10, True),  # Within half a mile, though it is leaving.
        (0.55, 0, 90, 10, False),
        (0.9, 4, 180, 12, True),  # Passes 0.9 nmi off in 10 minutes.
        (1.1, 4, 180, 12, False),
        (0, 4.5, 180, 5, False),  # In 15.9 minutes.
        (0, 5.2, 180, 30, False),  # Soon, but beyond 5 nmi.
        (0, 0.8, 0, 12, False),  # Ahead at the same speed.
    ],
)
def test_the_ferries_rule(x, y, course, speed, counts):
    assert met(heading(x, y, course, speed, type="yacht")) == [1] * counts


def test_the_two_nearest_are_kept_in_order():
    assert met(*(heading(0.1, y, 180, 10, type="yacht") for y in (3, 1, 4, 2))) == [2, 4]


def test_a_vessel_behind_land_gives_way_to_one_in_sight():
    others = (heading(0.4, 0, 0, 5, type="yacht"), heading(0, 3, 180, 10, type="yacht"))
    assert met(*others, land=[shapely.box(0.15, -1, 0.25, 0.5)]) == [2]


def test_ferries_at_neighbouring_berths_do_not_interact_but_a_passing_boat_does():
    own = heading(0, 0, 0, 3, type="ferry", from_dock=True)
    assert met(heading(0.05, 0, 10, 3, type="ferry", from_dock=True), own=own) == []
    assert met(heading(0.05, 0, 10, 3, type="yacht"), own=own) == [1]


def test_no_shore_is_counted():
    moment = first_minute(waterway([shapely.box(-5, 1, 5, 2)]), FERRY, **FERRIES).moments[0]
    assert np.isnan([moment["straight_h"], moment["drift_h"]]).all()


def crossing_streams(degrees, speeds_kn, per_hour, hours):
    generator, ships = np.random.default_rng(7), []
    for course, speed, kind in zip((0, degrees), speeds_kn, ("ferry", "yacht"), strict=True):
        x, y = 12 * math.sin(math.radians(course)), 12 * math.cos(math.radians(course))
        starts = generator.uniform(0, 60 * hours, per_hour * hours)
        ships += [ship([(start, -x, -y), (start + 60 * 24 / speed, x, y)], kind) for start in starts]
    return traffic_of(*ships)


@pytest.mark.parametrize("degrees", [60, 90, 130])
def test_two_independent_crossing_streams_match_their_closed_form(degrees):
    """Relative positions are uniform, at a density of (rate / speed) for each stream over the sine of the angle."""
    speeds, per_hour, hours = (10, 8), 1, 8000
    angle, traffic = math.radians(degrees), crossing_streams(degrees, speeds, per_hour, hours)
    relative_kn = math.sqrt(speeds[0] ** 2 + speeds[1] ** 2 - 2 * speeds[0] * speeds[1] * math.cos(angle))
    per_area = per_hour**2 / (speeds[0] * speeds[1] * math.sin(angle)) * 60 * hours

    def minutes_with_the_other_stream(**options):
        scenarios = counter_of(waterway(), traffic, **options).run(60 * hours)[0]
        others = np.r_[scenarios.encounters["other"], scenarios.seconds["other"]]
        return (others >= per_hour * hours).sum()

    # A strip 2 nmi wide and 15 minutes long, and the half of the near circle that lies outside it.
    area = 2 * relative_kn / 4 + math.pi * 0.5**2 / 2
    assert minutes_with_the_other_stream(**FERRIES) == pytest.approx(per_area * area, rel=0.05)
    circle = math.pi * (speeds[0] * 5 / 60) ** 2
    by_the_oil_rule = minutes_with_the_other_stream(focus=("ferry",), crossing_minutes=0, horizon_h=0.1)
    assert by_the_oil_rule == pytest.approx(per_area * circle, rel=0.05)
