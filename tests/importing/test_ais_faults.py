"""Files of AIS that once gave a wrong answer in silence, from the import to the yearly figures."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from builders import START, ais_rows, write_ais

from simcore import new_study, run
from simcore.traffic.vessels import TYPES
from simcore.workflow.running import workflow_for

FAULTS = Path(__file__).parents[1] / "data" / "faults"


@pytest.fixture
def made(tmp_path):
    """The import's summary, with that of a run and the stored traffic."""

    def make(ais, **options):
        imported = new_study(tmp_path / f"study {len(list(tmp_path.iterdir()))}", FAULTS / ais, **options)
        traffic = workflow_for(imported.study, cache=False).stored_traffic()
        result = run(imported.study, cache=False).summary()
        return imported.summary | {"run": result, "traffic": traffic, "said": " ".join(imported.summary["notes"])}

    return make


def ships(summary):
    return [(TYPES[own["type"]].key, own["length_m"], own["laden"]) for own in summary["traffic"].transits]


@pytest.mark.parametrize(
    ("faulty", "sound", "said"),
    [
        ("stale_clock.csv", "control.csv", "leaves out 2 rows"),
        ("buoys.csv", "control.csv", "Left out as no ships, 3 senders"),
        ("ais_static_rows.csv", "ais_static_control.csv", "static messages"),
        ("compact.nmea", "offset.nmea", ""),
        ("ais_catcher.nmea", "offset.nmea", ""),
        ("polls", "feature_list.json", "empty"),
    ],
)
def test_the_figures_are_those_of_the_sound_file(made, faulty, sound, said):
    own, control = made(faulty), made(sound)
    for key in ("days", "vessel_minutes", "accidents_per_year", "outflow_m3_per_year"):
        assert own["run"][key] == pytest.approx(control["run"][key])
    assert (own["start"], ships(own)) == (control["start"], ships(control)) and said in own["said"]


@pytest.mark.parametrize(
    ("ais", "start", "end"),
    [
        ("two_clocks.nmea", "2023-06-14T00:00", "2023-06-14T00:10"),
        ("offset.nmea", "2023-06-14T00:00", "2023-06-14T00:10"),
        ("vancouver_december_2026.csv", "2026-12-01T07:00", "2026-12-01T19:00"),
    ],
)
def test_clocks(made, ais, start, end):
    summary = made(ais, timezone="America/Vancouver" if "vancouver" in ais else None)
    assert (summary["start"][:16], summary["end"][:16]) == (start, end)


@pytest.mark.parametrize(
    ("ais", "meant"),
    [
        ("shared_mmsi.csv", [("oil_tanker", 240, True), ("fishing_vessel", 15, True)]),
        ("decimetres.csv", [("oil_tanker", 240, False), ("general_cargo", 200, True)]),
        ("pushboat_57.csv", [("tug_pushing", 24, True)]),
        ("atb_57.nmea", [("atb", 180, True)]),
        ("tank_ship_words.csv", [("oil_tanker", 180, True)]),
        ("net_buoys.csv", [("oil_tanker", 240, True), ("general_cargo", 200, True), *[("yacht", 12, True)] * 6]),
    ],
)
def test_each_ship_is_what_it_is(made, ais, meant):
    assert ships(made(ais)) == meant


def test_a_passage_heard_in_bursts_counts_all_its_minutes(made):
    summary = made("bursts.csv")
    assert (summary["run"]["focus_minutes"], summary["transits"], summary["share_of_miles_lost"]) == (240, 1, 0)
    assert summary["share_of_miles_bridged"] == pytest.approx(50 / 60, abs=0.01)


def test_a_gap_that_the_ship_did_not_sail_straight_through_is_stated_as_lost(made, tmp_path):
    """It is next heard 5 hours later and 4 miles on, at the 12 knots that it had before."""
    later = ais_rows(START + timedelta(hours=6), lon=-123.2)[::2]
    moored = [
        ["366000003", f"{START + timedelta(minutes=n):%Y-%m-%dT%H:%M:%S}", "48.3", "-123.5", "", "70", "99", "", ""]
        for n in range(0, 421, 3)
    ]
    summary = made(write_ais(tmp_path / "a.csv", ais_rows()[::2] + later + moored))
    assert (summary["transits"], summary["share_of_miles_bridged"]) == (2, 0)
    assert summary["share_of_miles_lost"] == pytest.approx(0.1 / 0.7, rel=0.02) and "Still lost" in summary["said"]


@pytest.mark.parametrize("hours", [-30_000, -500, -7, 9, 2_000])
def test_stray_rows_on_either_side_do_not_stretch_the_period(made, tmp_path, hours):
    strays = [["366000009", *row[1:]] for row in ais_rows(START + timedelta(hours=hours))[:6:2]]
    assert made(write_ais(tmp_path / "a.csv", ais_rows() + strays))["run"]["days"] == pytest.approx(1 / 24)


def test_days_that_a_file_skips_are_not_counted_as_quiet(made, tmp_path):
    hours = [24 * day + hour for day in (0, 30, 60) for hour in range(24)]
    rows = [
        [f"{int(row[0]) + 10 * hour}", *row[1:]] for hour in hours for row in ais_rows(START + timedelta(hours=hour))
    ]
    assert made(write_ais(tmp_path / "a.csv", rows))["run"]["days"] == pytest.approx(3)


def test_a_course_due_north_ends(made):
    summary = made("due_north.csv")
    assert summary["run"]["focus_minutes"] == 60 and np.isfinite(summary["run"]["total_outflow_m3_per_year"])
