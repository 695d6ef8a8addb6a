from itertools import permutations

import numpy as np
import pytest
import shapely
from builders import heading, ship, traffic_of, waterway
from slow import random_islands

from simcore.traffic.cleaning import FIX, CleaningSettings, _distinct_in_order, chains_of, thinned
from simcore.traffic.detours import by_water
from simcore.traffic.particulars import Particulars, inferred_ships
from simcore.traffic.partners import PartnerSettings, with_partners
from simcore.traffic.splitting import transits_of
from simcore.traffic.vessels import TYPES
from simcore.waterway.router import Router

SETTINGS = CleaningSettings()
QUAY = np.array([shapely.box(10.05, -5, 15, 5)])


def fixes_along(*waypoints, draught_m=0):
    """One a minute, between (minute, x, y) waypoints."""
    minute, x, y = np.array(waypoints, float).T
    fixes = np.zeros(int(minute[-1] - minute[0]) + 1, FIX)
    fixes["minute"] = minute[0] + np.arange(len(fixes))
    fixes["x"], fixes["y"] = np.interp(fixes["minute"], minute, x), np.interp(fixes["minute"], minute, y)
    fixes["draught_m"] = draught_m
    return fixes


def cleaned(*parts):
    chains = chains_of(np.concatenate(parts), SETTINGS)
    ships, names, _ = inferred_ships({"1": Particulars(None, "oil_tanker", 250, 44)})
    return transits_of(chains, ships, names, QUAY, SETTINGS).traffic, {why: n for why, n in chains.dropped.items() if n}


def test_a_straight_track_keeps_its_ends_and_its_slow_down():
    traffic, _ = cleaned(fixes_along((0, 0, 0), (20, 5, 0), (50, 7, 0)))
    assert traffic.track(0)[0].tolist() == [0, 20, 50]


@pytest.mark.parametrize("wild", [[0], [17], [17, 18], [40]])
def test_wild_fixes_duplicates_and_disorder_leave_the_same_track(wild):
    fixes = fixes_along((0, 0, 0), (40, 8, 0))
    fixes["y"][wild] = 30
    traffic, dropped = cleaned(np.random.default_rng(0).permutation(fixes), fixes[5:8])
    assert dropped == {"duplicate": 3, "impossible jump": len(wild)}
    assert len(traffic) == 1 and not traffic.tracks.y.any()


def test_two_ships_on_one_id_stay_apart():
    traffic, dropped = cleaned(fixes_along((0, 0, 0), (40, 8, 0)), fixes_along((0.5, 0, 20), (40.5, -8, 20)))
    assert not dropped
    assert [set(traffic.track(i)[2]) for i in range(len(traffic))] == [{0}, {20}]


def test_a_gap_ends_a_transit_and_is_no_dock():
    traffic, _ = cleaned(fixes_along((0, 0, 0), (50, 10, 0)), fixes_along((200, 9, 1), (250, 0, 1)))
    assert traffic.start.tolist() == [0, 200]
    assert not traffic.transits["to_dock"].any() and not traffic.transits["from_dock"].any()


def test_a_stop_at_the_shore_is_a_dock_and_one_off_it_an_anchorage():
    arriving = fixes_along((0, 0, 0), (25, 5, 0), (100, 5, 0), (130, 10, 0), (299, 10, 0), draught_m=15)
    traffic, _ = cleaned(arriving, fixes_along((300, 10, 0), (350, 0, 0), draught_m=8))
    facts = traffic.transits[["anchored", "from_dock", "to_dock", "laden"]].tolist()
    assert facts == [
        (False, False, False, True),
        (True, False, False, True),
        (False, False, True, True),
        (False, True, False, False),
    ]
    assert [traffic.labels[i] for i in traffic.transits["terminal"]] == ["", "", "Dock 1", "Dock 1"]


def test_simplifying_stays_within_its_tolerance():
    generator = np.random.default_rng(3)
    fixes = fixes_along((0, -30, 0), (150, 0, 0))
    fixes["y"] = np.cumsum(np.cumsum(generator.normal(0, 0.003, len(fixes))))
    minute, _, y = cleaned(fixes)[0].track(0)
    assert np.abs(np.interp(fixes["minute"], minute, y) - fixes["y"]).max() <= 0.0101
    assert len(minute) < len(fixes) / 2


def test_missing_and_misleading_particulars_are_inferred():
    known = [
        Particulars("A", "oil_tanker", 250),
        Particulars(None, "light_tug", 178),
        Particulars(None, "atb", 40),
        Particulars(),
    ]
    ships, labels, notes = inferred_ships(dict(zip("1234", known, strict=True)))
    assert ships["dwt"][0] == pytest.approx(115_000, rel=0.05)
    assert [TYPES[i].key for i in ships["type"]] == ["oil_tanker", "tug_tow", "atb", "unknown"]
    assert ships["length_m"].tolist() == [250, 30, 180, 20]
    assert labels[1:3] == ("A (1)", "Vessel 2") and "3 of 4" in notes[0]


def test_an_escort_and_a_pilot_boat_are_partners_and_a_passing_tow_is_not():
    tanker = heading(0, 0, 90, 12, minutes=120)
    escort = ship([(0, 8, -3), (30, 6, -0.1), (90, 18, -0.1), (120, 18, -5)], "light_tug")
    pilot = ship([(0, 2, 2), (10, 2, 0.02), (14, 2.8, 0.02), (30, 2, 3)], "pilot_boat")
    tow = heading(3, 0.2, 90, 9, minutes=120, type="tug_tow")
    ferry = heading(0, 0.3, 90, 12, minutes=120, type="ferry")
    assert with_partners(traffic_of(tanker, escort, tow, ferry), PartnerSettings()).partners.tolist() == [
        [0, 1],
        [1, 3],
    ]
    assert with_partners(traffic_of(tanker, pilot), PartnerSettings()).partners.tolist() == [[0, 1]]


@pytest.mark.parametrize("seed", range(3))
def test_partners_are_those_that_a_look_at_every_pair_and_minute_finds(seed):
    generator, settings, ships = np.random.default_rng(seed), PartnerSettings(), []
    for kind in generator.choice(["light_tug", "pilot_boat", "oil_tanker"], 45):
        minutes = generator.uniform(1380, 1460) + np.cumsum(generator.uniform(3, 20, 5))
        xy = generator.uniform(0, 3, 2) + np.cumsum(generator.normal(0, 0.25, (5, 2)), axis=0)
        ships.append((kind, np.column_stack([minutes, xy])))
    expected = set()
    for (a, (kind, own)), (b, (_, other)) in permutations(enumerate(ships), 2):
        span = {"light_tug": settings.tug_minutes, "pilot_boat": settings.pilot_minutes}.get(kind)
        minutes = np.arange(max(own[0, 0], other[0, 0]), min(own[-1, 0], other[-1, 0]))
        here, there = ([np.interp(minutes, track[:, 0], track[:, i]) for i in (1, 2)] for track in (own, other))
        offset = np.subtract(there, here).T
        for first in range(len(minutes) - span) if span else ():
            is_near = np.hypot(*offset[first : first + span + 1].T).max() <= settings.distance_nmi
            if is_near and np.hypot(*(offset[first + span] - offset[first])) <= max(span / 60, 0.1):
                expected.add((min(a, b), max(a, b)))
    found = with_partners(traffic_of(*(ship(points, kind) for kind, points in ships)), settings).partners
    assert len(expected) > 5 and set(map(tuple, found.tolist())) == expected


def test_fixes_are_put_in_order_and_each_kept_once_however_they_tie():
    generator, fixes = np.random.default_rng(0), np.zeros(400, FIX)
    fixes["ship"], fixes["x"] = generator.choice([0, 7, 10**6], 400), generator.integers(0, 2, 400)
    fixes["minute"] = 2.8e7 + generator.integers(0, 20, 400) + generator.choice([0, 1 / 60_000], 400)
    rows = fixes[["ship", "minute", "x"]].tolist()
    assert _distinct_in_order(*(fixes[name] for name in ("ship", "minute", "x", "y"))).tolist() == [
        rows.index(row) for row in sorted(set(rows))
    ]


def test_a_leg_that_cuts_a_headland_is_led_round_it_and_one_up_a_river_is_kept():
    land = np.array([shapely.Polygon([(0, 0.2), (-2, -3), (2, -3)]), shapely.box(8, -9, 20, 9)])
    coast = waterway(land).shore.coast
    traffic = traffic_of(ship([(0, -1, 0), (10, 1, 0)]), ship([(0, 7, 0), (10, 9, 0)]))
    led, rounded, _, kept, _ = by_water(traffic, coast, Router(coast, land))
    minute, x, y = led.track(0)
    assert (rounded, kept, len(led.track(1)[0])) == (1, 1, 2)
    assert minute == pytest.approx([0, 5, 10]) and not shapely.LineString(np.column_stack([x, y])).intersects(land[0])


@pytest.mark.parametrize("seed", range(3))
def test_ways_by_water_touch_no_land(seed):
    generator = np.random.default_rng(seed)
    land = np.array(random_islands(generator))
    router = Router(waterway(land).shore.coast, land)
    for angle in generator.uniform(0, 2 * np.pi, 20):
        start = 22 * np.array([np.cos(angle), np.sin(angle)])
        way = shapely.LineString(router.way(start, -start, 80))
        assert not shapely.intersects(land, way).any() and way.length < 48


def test_thinning_first_gives_the_same_transits_from_far_fewer_fixes():
    fixes = fixes_along((0, 0, 0), (25, 5, 0), (900, 5, 0), (1000, 10, 0), (2000, 10, 0), (2100, -9, 3))
    repeated = np.concatenate([fixes, fixes[:3]])
    needed, duplicates, *_ = thinned(*(repeated[name] for name in ("ship", "minute", "x", "y")), CleaningSettings())
    whole, thin = cleaned(fixes)[0], cleaned(fixes[needed])[0]
    assert duplicates == 3 and len(needed) < 50
    assert thin.transits.tolist() == whole.transits.tolist()
    assert thin.start == pytest.approx(whole.start, abs=2) and thin.end == pytest.approx(whole.end, abs=2)


def test_a_ship_heard_for_a_minute_is_under_way_if_its_speed_says_so():
    fast, slow = (cleaned(fixes_along((0, 0, 0), (1, run_nmi, 0)))[0] for run_nmi in (0.2, 0.02))
    assert (fast.transits["anchored"].tolist(), slow.transits["anchored"].tolist()) == ([False], [True])
