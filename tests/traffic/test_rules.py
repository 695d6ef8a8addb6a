import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely
import slow
from builders import DAYS, counter_of, heading, lonlat, ship, traffic_of, waterway

from simcore import InputError
from simcore.traffic.measures import Closure, OneWay, ScaleTraffic, SpeedLimit
from simcore.traffic.rules import Disruption, under_rules
from simcore.traffic.visits import visits
from simcore.traffic.what_if import scaled_traffic
from simcore.waterway.weather import hourly_weather
from simcore.waterway.zones import Area

NARROWS = Area(polygon=lonlat([(-3, -1), (3, -1), (3, 1), (-3, 1)]))
ONE_WAY = OneWay(name="one-way", area=NARROWS)


def eastbound(start=0, speed_kn=12, **particulars):
    return heading(-12, -0.2, 90, speed_kn, minutes=24 * 60 / speed_kn, start=start, **particulars)


def westbound(start=0, speed_kn=12, **particulars):
    return heading(12, 0.2, 270, speed_kn, minutes=24 * 60 / speed_kn, start=start, **particulars)


def ruled(ships, *measures, water=None):
    water = water or waterway()
    return under_rules(traffic_of(*ships), measures, water.geography, lambda: water.weather, DAYS)


def gale_between(first_hour, end_hour):
    water, hours = waterway(), np.arange(200)[:, None]
    wind = 40 * ((hours >= first_hour) & (hours < end_hour))
    return replace(water, weather=hourly_weather(water.weather.station_of_cell, wind, 0 * wind, 0 * wind))


def test_visits_agree_with_shapely():
    generator = np.random.default_rng(1)
    outline = shapely.union_all(slow.random_islands(generator))
    ships = [ship(np.column_stack([np.arange(6) * 10, generator.uniform(-12, 12, (6, 2))])) for _ in range(40)]
    traffic = traffic_of(*ships)
    found = visits(traffic, np.ones(40, bool), outline)
    for transit, minute in itertools.product(range(40), generator.uniform(0, 50, 30)):
        is_inside = ((found.transit == transit) & (found.enters <= minute) & (minute < found.leaves)).any()
        assert is_inside == outline.contains(shapely.Point(slow.state(ships[transit][0], minute)[0]))
    assert len(found.transit) > 20


def test_the_later_of_a_meeting_pair_slows_and_waits_outside():
    traffic, disruption = ruled([eastbound(0), westbound(1)], ONE_WAY)
    assert traffic.end[0] == 120
    # The first leaves the zone at minute 75; the second would have entered at 46.
    assert disruption == Disruption(1, pytest.approx(30 / 60), 0)
    minute, x, _ = traffic.track(1)
    assert sorted(set(np.round(-60 * np.diff(x) / np.diff(minute)))) == [0, 6, 12]
    assert np.interp(75, minute, x) > 3


@pytest.mark.parametrize(
    "pair",
    [
        (eastbound(), westbound(type="ferry", length_m=99)),
        (eastbound(dwt=39_000), westbound(dwt=39_000)),
        (eastbound(), heading(0, -12, 0, 12, minutes=120)),
        (eastbound(0), eastbound(15)),
    ],
    ids=["short", "neither large", "crossing", "following"],
)
def test_pairs_that_are_not_barred_pass(pair):
    assert ruled(pair, ONE_WAY)[1] == Disruption()


@pytest.mark.parametrize("seed", range(3))
def test_no_barred_pair_meets_or_overtakes_in_the_zone_whatever_else_is_ticked(seed):
    generator = np.random.default_rng(seed)
    ships = [
        generator.choice([eastbound, westbound])(
            generator.uniform(0, 1500), generator.uniform(7, 20), dwt=generator.choice([2e4, 1e5])
        )
        for _ in range(40)
    ]
    half = Area(polygon=lonlat([(0, -2), (6, -2), (6, 2), (0, 2)]))

    def passings(*measures):
        traffic, _ = ruled(ships, *measures, water=gale_between(8, 11))
        clock = np.arange(0, 4000, 0.2)
        x = np.array([np.interp(clock, *traffic.track(i)[:2], left=np.nan, right=np.nan) for i in range(40)])
        x[np.abs(x) > 3] = np.nan
        large = traffic.transits["dwt"] >= 4e4
        gaps = (x[a] - x[b] for a, b in itertools.combinations(range(40), 2) if large[a] or large[b])
        return sum((gap[1:] * gap[:-1] <= 0).any() for gap in gaps)

    others = Closure(name="gale", area=half), SpeedLimit(name="slow", area=half)
    assert passings() > 3
    assert passings(ONE_WAY) == passings(ONE_WAY, *others) == 0


def test_a_speed_limit_slows_only_the_fast_and_only_inside():
    traffic, disruption = ruled([eastbound(), westbound(speed_kn=5)], SpeedLimit(name="slow", area=NARROWS, limit_kn=6))
    assert disruption == Disruption(1, pytest.approx(0.5, abs=0.002), 0)
    moments = counter_of(waterway(), traffic.take(np.array([0]))).count(0, 150)[0].moments
    assert moments["speed_kn"][np.abs(moments["x"]) < 2.99] == pytest.approx(6, abs=0.01)
    assert moments["speed_kn"][np.abs(moments["x"]) > 3.01] == pytest.approx(12, abs=0.01)


def test_beyond_a_speed_limit_a_ship_is_counted_at_the_same_places():
    def places_beyond(traffic):
        x = counter_of(waterway(), traffic).count(0, 300)[0].moments["x"]
        return x[x > 3.1]

    ships = [eastbound(0.3, speed_kn=13.7)]
    slowed, disruption = ruled(ships, SpeedLimit(name="slow", area=NARROWS, limit_kn=7))
    assert disruption.transits_delayed == 1
    assert places_beyond(slowed) == pytest.approx(places_beyond(traffic_of(*ships)), abs=1e-4)


def test_a_closure_holds_a_ship_that_could_not_pass_before_the_gale():
    traffic, disruption = ruled([eastbound()], Closure(name="gale", area=NARROWS), water=gale_between(1, 4))
    minute, x, _ = traffic.track(0)
    assert -3.5 < np.interp(240, minute, x) <= -3
    assert disruption == Disruption(1, pytest.approx(195 / 60, abs=0.04), 0)


def test_held_ships_are_released_one_by_one():
    traffic, _ = ruled(
        [eastbound(0), eastbound(30), eastbound(60)], Closure(name="gale", area=NARROWS), water=gale_between(1, 4)
    )
    assert np.diff(traffic.end).min() >= 15


def test_copies_need_days_to_move_to():
    with pytest.raises(InputError, match="two days of data"):
        scaled_traffic(traffic_of(eastbound()), ScaleTraffic(name="s"), DAYS.first(200), 1, "key")


def test_a_closed_port_reports_its_lost_transits():
    ships = [eastbound(to_dock=True), heading(0, 0, 90, 12, minutes=60, from_dock=True)]
    traffic, disruption = ruled(ships, Closure(name="gale", area=NARROWS, longest_wait_h=5), water=gale_between(0, 200))
    assert disruption.transits_not_completed == 2
    assert len(traffic) == 1 and traffic.tracks.x.max() < -3 and not traffic.transits["to_dock"][0]


def test_a_late_ship_begins_its_next_transit_late():
    ships = [eastbound(ship=7), heading(12, 0, 0, 12, minutes=30, start=130, ship=7)]
    traffic, _ = ruled(ships, SpeedLimit(name="slow", area=NARROWS, limit_kn=6))
    assert traffic.start[1] == pytest.approx(traffic.end[0])


@pytest.mark.parametrize("factor", [0, 0.4, 1.5, 3])
def test_scaling_meets_its_factor_and_moves_no_other_ship(factor):
    traffic = traffic_of(*(eastbound(20 * n) for n in range(200)), westbound(type="ferry"))
    scaled = scaled_traffic(traffic, ScaleTraffic(name="s", factor=factor), DAYS, 1, "key")
    assert len(scaled) - 1 == pytest.approx(200 * factor, abs=2)
    assert set(scaled.start[~scaled.transits["modelled"]]) <= set(traffic.start)
    assert scaled.transits["modelled"].sum() == max(len(scaled) - 201, 0)
    assert scaled.start.min() >= 0 and scaled.end.max() <= DAYS.minutes
