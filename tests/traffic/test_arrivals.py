from dataclasses import replace

import numpy as np
import pytest
from builders import START, ship, traffic_of

from simcore.traffic.arrivals import Arrivals
from simcore.waterway.period import Period

MONTH = Period(START, 30 * 1440)


def calls(starts, type="oil_tanker", **particulars):
    return [ship([(start, 0, 0), (start + 90, 0, 15)], type, **particulars) for start in starts]


def drawn(arrivals, seed):
    generator = np.random.default_rng(seed)
    return arrivals.traffic(arrivals.parameters(generator), generator)


@pytest.mark.parametrize("regularity", [1, 3, 0.5])
def test_the_true_rate_falls_in_the_90_percent_interval_about_90_percent_of_the_time(regularity):
    generator, covered = np.random.default_rng(3), []
    for _ in range(300):
        starts = np.cumsum(generator.gamma(regularity, MONTH.minutes / 120 / regularity, 400)) - MONTH.minutes / 2
        (process,) = Arrivals(traffic_of(*calls(starts[(starts > 0) & (starts < MONTH.minutes)])), MONTH).processes
        low, high = process.posterior.quantile(np.array([0.05, 0.95])) / process.regularity
        covered.append(low < 120 < high)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.055)


def test_simulated_months_keep_the_minutes_under_way_and_add_the_doubt_about_the_rate():
    arrivals = Arrivals(traffic_of(*calls(np.random.default_rng(1).uniform(0, MONTH.minutes - 90, 100))), MONTH)
    months = [drawn(arrivals, seed) for seed in range(400)]
    counts = np.array([(np.minimum(t.end, MONTH.minutes) - np.maximum(t.start, 0)).sum() / 90 for t in months])
    # Poisson-gamma: the chance of a month, and as much again for knowing the rate from one month.
    assert counts.mean() == pytest.approx(100, rel=0.03)
    assert counts.var() == pytest.approx(2 * 100 / arrivals.processes[0].regularity, rel=0.25)


def test_day_boats_stay_day_boats_and_none_starts_in_a_gap():
    period = replace(MONTH, gaps=((10 * 1440, 20 * 1440),))
    starts = [1440 * day + 60 * hour for day in (*range(10), *range(20, 30)) for hour in np.linspace(9, 16.9, 20)]
    start = drawn(Arrivals(traffic_of(*calls(starts, "yacht")), period), 1).start
    assert ((start % 1440 >= 540) & (start % 1440 < 1020)).mean() > 0.93
    assert not ((start > 10 * 1440) & (start < 20 * 1440)).any()


def test_an_escort_moves_with_its_ship_and_ferries_keep_their_times():
    starts = 1440 * np.arange(25.0)
    traffic = traffic_of(*calls(starts), *calls(starts + 5, "light_tug"), *calls([77], "ferry"))
    traffic = replace(traffic, partners=np.column_stack([np.arange(25), np.arange(25, 50)]))
    month = drawn(Arrivals(traffic, MONTH), 2)
    assert month.start[0] == 77 and len(month) == 1 + 2 * len(month.partners) > 20
    assert np.diff(month.start[month.partners]) == pytest.approx(5)
