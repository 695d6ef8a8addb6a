from datetime import UTC, datetime

import numpy as np
import pytest

from simcore import InputError
from simcore.folders import ASSETS
from simcore.readers.current_stations import read_current_stations, read_noaa_stations
from simcore.readers.current_tables import read_events
from simcore.readers.options import InputFile
from simcore.readers.text import Source
from simcore.waterway.tides import CurrentStation, Offsets, between_events, speeds_kn

PACIFIC = "America/Los_Angeles"
NOAA = (
    "Date_Time (LST/LDT), Event, Speed (knots)\n2024-07-01 00:00, slack,-\n2024-07-01 03:00, flood,2.0\n"
    "2024-07-01 06:00, slack,-\n2024-07-01 09:00, ebb,-1.0\n"
)
WXTIDE = """\
Made-up Strait Current
Units are knots, initial timezone is PST
January 2005 low is -3.5kt, high is 2.7kt, range is 6.2kt.

Friday      Saturday    Sunday
      12-31       01-01  Lqtr 01-02
F0300  2.0  S0000 -0.0  E0100 -1.0
S0700  0.0  E0400 -1.5  S0500  0.0
            F1100 -0.1
"""


def events(tmp_path, text, zone=PACIFIC):
    (tmp_path / "t.txt").write_text(text)
    return read_events(Source(tmp_path / "t.txt"), InputFile(tmp_path / "t.txt", "currents", local_timezone=zone))


def test_a_noaa_table_is_in_daylight_saving_and_is_joined_by_harmonic_curves(tmp_path):
    table, begins = events(tmp_path, NOAA), datetime(2024, 7, 1, 7, tzinfo=UTC).timestamp()
    assert between_events(table, begins + 3600 * np.array([0, 1, 3, 5, 7.5, 9])) == pytest.approx(
        [0, 1, 2, 1, -(0.5**0.5), -1]
    )
    with pytest.raises(InputError, match="--timezone"):
        events(tmp_path, NOAA, None)


def test_a_wxtide_calendar_and_a_day_without_a_flood(tmp_path):
    table = events(tmp_path, WXTIDE)
    hours = (table[:, 0] - datetime(2004, 12, 31, 8, tzinfo=UTC).timestamp()) / 3600
    assert hours.tolist() == [3, 7, 24, 28, 35, 49, 53]
    assert between_events(table, table[3:5, 0].mean(keepdims=True)) == pytest.approx(-0.8)
    with pytest.raises(InputError, match="line 9: the columns have lost their alignment"):
        events(tmp_path, WXTIDE.replace("            F1100", "     F1100"))


def test_a_subordinate_station_is_its_reference_later_and_scaled():
    reference = CurrentStation("R", "", 0, 0, 0, 180, harmonics={"M2": (2.0, 40.0)})
    late = CurrentStation("S", "", 0, 0, 0, 180, offsets=Offsets("R", 50, 50, 50, 50, 1.5, 0.5))
    seconds = 1_720_000_000 + 600 * np.arange(300)
    own, follower = speeds_kn([reference, late], {"R": reference}, seconds, seconds[-1]).T
    assert follower[5:] == pytest.approx(own[:-5] * np.where(own[:-5] > 0, 1.5, 0.5), abs=0.03)


def rms_against_noaa(sample, name, stations):
    path = sample(f"currents/{name}_Annual_2020.csv")
    table = read_events(Source(path), InputFile(path, "currents", local_timezone=PACIFIC))
    seconds = table[:, 0].astype(int)
    ours = speeds_kn([stations[name.partition("_")[0]]], stations, seconds, seconds[-1])[:, 0]
    return np.sqrt(np.mean((ours - table[:, 1]) ** 2))


@pytest.mark.parametrize("name", ["PUG1702_16", "PUG1718_36"])
def test_the_bundled_constants_give_noaas_own_table(sample, name):
    folder = ASSETS / "studies" / "salish-sea"
    assert (
        rms_against_noaa(
            sample, name, read_current_stations(folder / "current_stations.csv", folder / "current_harmonics.csv")
        )
        < 0.05
    )


@pytest.mark.parametrize(("name", "knots"), [("PUG1702_16", 0.05), ("PUG1718_36", 0.05), ("PCT1416_1", 0.08)])
def test_noaas_constants_and_offsets_give_its_own_table(sample, name, knots):
    assert rms_against_noaa(sample, name, read_noaa_stations(Source(sample("currents/noaa_stations.json.gz")))) < knots


def test_a_tables_unit_is_read_from_its_header(tmp_path):
    assert events(tmp_path, NOAA.replace("knots", "m/s"))[1, 1] == pytest.approx(2 * 3600 / 1852)
    with pytest.raises(InputError, match="the unit of"):
        events(tmp_path, NOAA.replace("knots", "ft/s"))


@pytest.mark.parametrize(
    "text",
    [
        "Date_Time (GMT),Event,Speed (cm/s)\n{},slack,0\n{},flood,102.9\n{},ebb,-51.44\n",
        "# Time Zone: GMT\n# Units: knots\nTime,Type,Velocity_Major\n{},slack,0\n{},flood,2\n{},ebb,1\n",
        "Time zone: UTC\nUnits: meters, cm/s\nTime,Velocity_Major\n{},0\n{},102.9\n{},-51.44\n",
    ],
)
def test_a_clock_or_a_unit_is_read_wherever_the_table_states_it(tmp_path, text):
    table = events(tmp_path, text.format("1970-01-02 12:00 AM", "1970-01-02 03:00 AM", "1970-01-02 03:00 PM"))
    assert table / [3600, 1] == pytest.approx(np.array([[24, 0], [27, 2], [39, -1]]), abs=0.001)
