"""Structures, and the lanes that are moved round them."""

import math

import numpy as np
import pytest
import shapely
from builders import PROJECTION, lonlat, with_measures

from maritime_gui.text.result_sentences import delay_sentences
from maritime_gui.text.structures import strikes_sentence
from simcore.traffic.measures import MovedLane, NewStructures
from simcore.waterway.structures import Structure, first_strike, index_walls


def pier(name, x, y, width_m=60):
    return Structure(name=name, points=lonlat([(x, y)]), width_m=width_m)


def result_with(workflow, *structures, measures=()):
    workflow, case = with_measures(workflow, NewStructures(name="New", structures=structures), *measures)
    return workflow.result(case)


def test_a_path_ends_where_shapely_says():
    generator = np.random.default_rng(2)
    structures = [pier(f"p{n}", x, y, 200) for n, (x, y) in enumerate(generator.uniform(-3, 3, (20, 2)))]
    structures.append(Structure(name="wall", points=lonlat([(-2, 2), (0, 1), (2, 2)]), width_m=30))
    walls, struck = index_walls(structures, PROJECTION), 0
    barred = shapely.union_all([s.line(PROJECTION).buffer(0.02 + s.width_m / 3704, quad_segs=64) for s in structures])
    for x, y, angle in generator.uniform((-4, -4, 0), (4, 4, math.tau), (300, 3)):
        dx, dy = 6 * math.sin(angle), 6 * math.cos(angle)
        met, share = (
            shapely.LineString([(x, y), (x + dx, y + dy)]) & barred,
            first_strike(walls, 0.02, x, y, dx, dy, 1.0),
        )
        struck += not met.is_empty
        assert share > 1 if met.is_empty else 6 * share == pytest.approx(met.distance(shapely.Point(x, y)), abs=1e-3)
    assert struck > 50


def test_an_island_shields_the_pier_behind_it(refined):
    bare = result_with(refined, pier("Pier", -10, 1.4))
    shielded = result_with(refined, pier("Pier", -10, 1.4), pier("Island", -10, 1.4001, 500))
    strikes = bare.strikes["Pier"]
    assert strikes.per_year > 0 and shielded.strikes["Island"].per_year > strikes.per_year
    assert shielded.strikes["Pier"].per_year == 0
    assert sum(strikes.by_vessel_type.values()) == pytest.approx(strikes.per_year)
    # Half of m v squared, for the laden tankers at 13 kn, is some 3,000 MJ.
    assert 2000 < strikes.energy_mj.max() < 6000
    assert bare.summary()["structures"]["Pier"]["strikes_per_year"] == strikes.per_year
    assert strikes_sentence(bare).startswith("“Pier” is struck once in")


def test_strikes_do_not_follow_the_record_of_bumps_at_berths(refined):
    more = refined.for_settings(refined.study.settings.changed_at("accidents.allisions", 5))
    first, second = (result_with(each, pier("Pier", -10, 1.4)).strikes["Pier"].per_year for each in (refined, more))
    assert first == pytest.approx(second, rel=1e-9)


def test_a_moved_lane_leads_the_ships_round_a_planned_structure(refined):
    farm = Structure(name="Farm", points=lonlat([(-12, -0.6), (-12, 0.1)]), width_m=50)
    lane = MovedLane(
        name="Round",
        area={"polygon": lonlat([(-18, -2), (-6, -2), (-6, 2), (-18, 2)])},
        route=lonlat([(-18, 0), (-14, 1), (-10, 1), (-6, 0)]),
    )
    through, moved = result_with(refined, farm), result_with(refined, farm, measures=[lane])
    assert any("run through 'Farm'" in note for note in through.caveats)
    assert not any("run through" in note for note in moved.notes)
    assert moved.strikes["Farm"].per_year < through.strikes["Farm"].per_year / 2
    planned = refined.planned_traffic()
    passing = sum(
        planned.tracks.x[first:end].min() < -18 and 0 <= start < refined.period.minutes
        for first, end, start in zip(planned.tracks.first[:-1], planned.tracks.first[1:], planned.start, strict=True)
    )
    assert moved.replay.disruption.added_nmi / passing == pytest.approx(2 * math.hypot(4, 1) - 8, rel=0.5)
    assert any("nmi a year more" in sentence for sentence in delay_sentences(moved, through))
