import math

import numpy as np
import pytest
from builders import DAYS, ship, traffic_of, waterway

from simcore.traffic.bookings import LARGE, LONG, Bookings, Request
from simcore.traffic.measures import OneWay
from simcore.traffic.rules import under_rules


def wanderers(generator, count, minutes):
    steps = np.dstack([generator.uniform(10, 40, (count, 5)), generator.normal(0, 2.5, (count, 5, 2))])
    steps[:, 0, 0] = generator.uniform(0, minutes, count)
    return [np.cumsum(own, axis=0).clip([0, -15, -15], [np.inf, 15, 15]) for own in steps]


def pass_close(a, a_delay, b, b_delay):
    """Every sample of the time that they share, with no short cut."""
    begin, end = max(a[0][0] + a_delay, b[0][0] + b_delay), min(a[0][-1] + a_delay, b[0][-1] + b_delay)
    if begin >= end:
        return False
    clock = np.linspace(begin, end, int((end - begin) / 0.25) + 2)

    def places(track, minutes):
        leg = (np.searchsorted(track[0], minutes, "right") - 1).clip(0, len(track[0]) - 2)
        share = (minutes - track[0][leg]) / np.diff(track[0])[leg]
        return np.array([axis[leg] + share * np.diff(axis)[leg] for axis in track[1:]])

    at_a, at_b = places(a, clock - a_delay), places(b, clock - b_delay)
    run_a, run_b = places(a, clock - a_delay + 0.01) - at_a, places(b, clock - b_delay + 0.01) - at_b
    is_parallel = abs((run_a * run_b).sum(axis=0)) >= math.sqrt(0.5) * np.hypot(*run_a) * np.hypot(*run_b)
    return (is_parallel & (np.hypot(*(at_a - at_b)) < 2)).any()


@pytest.mark.parametrize("seed", range(3))
def test_each_wait_in_a_long_queue_is_the_least_that_trying_every_passage_finds(seed):
    generator = np.random.default_rng(seed)
    traffic = traffic_of(*map(ship, wanderers(generator, 40, 400)))
    kinds = generator.choice([LARGE, LONG, LARGE | LONG], len(traffic))
    # One slot, then two, stand for all times.
    bookings, delays = Bookings(kinds, traffic.partner_keys, 2, minutes=240 * seed), []
    for transit in range(len(traffic)):
        barred = [n for n in range(transit) if kinds[n] | kinds[transit] == LARGE | LONG]
        wait = 0.0
        while any(pass_close(traffic.track(transit), wait, traffic.track(n), delays[n]) for n in barred):
            wait += 2
        way = Request(transit, traffic.tracks, transit, traffic.start[transit], traffic.end[transit], 0.0)
        assert bookings.first_clear(way, 0.0, 2.0, 1e9) == wait
        assert bookings.first_clear(way, 0.0, 2.0, 9.0) == min(wait, 10)
        bookings.book(way._replace(delay=wait))
        delays.append(wait)
    assert max(delays) > 50


def test_a_lone_rule_books_as_it_would_beside_one_that_binds_nobody():
    generator, water = np.random.default_rng(0), waterway()
    traffic = traffic_of(*map(ship, wanderers(generator, 150, 4000)))
    traffic.transits["ship"] //= 3
    rule, idle = OneWay(name="rule", longest_wait_h=1), OneWay(name="idle", vessels={"types": ["ferry"]})
    alone, beside = (
        under_rules(traffic, rules, water.geography, lambda: water.weather, DAYS) for rules in ((rule,), (rule, idle))
    )
    assert alone[1] == beside[1] and alone[1].transits_delayed > 10
    assert all(map(np.array_equal, alone[0].tracks, beside[0].tracks))
