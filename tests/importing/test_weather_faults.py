"""Weather, currents and timetables in forms that are easily misread give the right value, or a cure that cures."""

import re
import shutil
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from maritime_gui.cli import main
from simcore import InputError, new_study
from simcore.importing.currents import currents_of
from simcore.importing.plan import ImportPlan
from simcore.importing.weather import weather_of
from simcore.readers.gtfs import read_gtfs
from simcore.readers.options import InputFile
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection

FAULTS = Path(__file__).parents[1] / "data" / "faults"
TRAFFIC = InputFile(FAULTS / "gtfs_flex", "gtfs")
PACIFIC = "America/Los_Angeles"
SPRING, SUMMER = datetime(2024, 3, 20, tzinfo=UTC), datetime(2023, 6, 14, tzinfo=UTC)


def hourly(name, start, hours=12, zone=None):
    plan = ImportPlan((TRAFFIC, InputFile(FAULTS / name, "weather")), zone)
    return weather_of(plan, Period(start, 60 * hours, "UTC"), Projection(-123.6, 48.25))[0].hourly


@pytest.fixture
def new(tmp_path, capsys):
    """Runs `searoom new` on twelve hours of one tanker, and gives what it printed."""

    def run(*words, start=SPRING, status=0):
        rows = (
            f"366000001,{start + timedelta(minutes=10 * n)},48.25,{-123.9 + 0.04 * min(n % 24, -n % 24)},80"
            for n in range(73)
        )
        (tmp_path / "ais.csv").write_text("\n".join(["MMSI,BaseDateTime,LAT,LON,VesselType", *rows]))
        assert main(["new", str(tmp_path / "s"), "--ais", str(tmp_path / "a?s.*"), *map(str, words)]) == status
        return " ".join("".join(capsys.readouterr()).split())

    return run


def test_a_buoy_that_reports_every_ten_minutes_does_not_give_each_hours_lowest_wind():
    assert hourly("ndbc_10_minute.txt", SPRING).wind_kn[:12] == pytest.approx(19.4, abs=0.05)


def test_an_older_lcd_file_is_in_us_units():
    weather = hourly("lcd_wban.csv", SPRING, zone=PACIFIC)
    assert weather.wind_kn == pytest.approx(13.0, abs=0.05) and weather.visibility_mi == pytest.approx(0.75)


def test_the_zone_in_an_airports_header_is_used():
    assert np.flatnonzero(hourly("asos_local.csv", SUMMER, 16).wind_kn[:, 0] == 20).tolist() == [12]


def test_ghcnh_is_metric_and_in_utc_whatever_the_ports_zone():
    weather = hourly("ghcnh.psv", SPRING, zone=PACIFIC)
    assert weather.wind_kn[0, 0] == pytest.approx(3.89, abs=0.01)
    assert weather.visibility_mi[0, 0] == pytest.approx(10, abs=0.01)
    assert np.array_equal(weather.wind_kn, hourly("ghcnh.psv", SPRING).wind_kn)


def test_raw_isd_agrees_with_the_airport_report_that_it_quotes():
    # "KORD 010049Z 25003KT 1 1/2SM M11/M14"
    weather = hourly("raw_isd.txt", datetime(2014, 1, 1, tzinfo=UTC), 2)
    first = [values[0, 0] for values in (weather.wind_kn, weather.wind_from_deg, weather.visibility_mi)]
    assert first == pytest.approx([3, 250, 1.5], abs=0.1) and weather.dew_point_c[0, 0] == -14


def test_each_station_of_one_file_can_be_placed(new, tmp_path):
    words = ["--weather", FAULTS / "asos_two_stations.csv"]
    assert "--station AAA=" in new(*words, start=SUMMER, status=2)
    assert "cannot share one place" in new(words[0], f"{words[1]}@48,-123", start=SUMMER, status=2)
    printed = new(*words, "--station", "AAA=48.25,-123.9", "--station", "BBB=48.25,-123.3", start=SUMMER)
    assert "Weather station AAA" in printed and "Weather station BBB" in printed


def test_the_cures_for_unknown_headers_and_units_of_wind_do_cure(new, tmp_path):
    rows = "".join(f"2024-03-20 {hour:02}:00,5,270\n" for hour in range(13))
    (tmp_path / "w.csv").write_text(f"Date Time,Speed,Direction\n{rows}")
    words = ["--weather", tmp_path / "w.csv"]
    assert "--column weather.wind=HEADER" in new(*words, status=2)
    words += ["--column", "weather.wind=Speed"]
    assert "--wind-unit" in new(*words, status=2)
    words += ["--wind-unit", "m/s", "--timezone", PACIFIC, "--weather-timezone", "UTC"]
    assert re.search(r": 0 of \d+ hours had no wind report", new(*words))


def test_the_unit_of_a_current_is_asked_for(new):
    words = ["--currents", f"{FAULTS / 'coops_api_metric.csv'}@48.25,-123.6,90,270"]
    assert "--current-unit" in new(*words, "--timezone", "UTC", status=2)
    assert "none runs so fast" in new(*words, "--timezone", "UTC", "--current-unit", "kn", status=2)
    assert "--currents-timezone" in new(*words, "--current-unit", "cm/s", status=2)
    assert "predicted at 1 " in new(*words, "--current-unit", "cm/s", "--currents-timezone", "UTC")


def test_a_table_from_noaas_api_gives_its_own_directions():
    file = InputFile(FAULTS / "coops_api_metric.csv", "currents", position=(48.25, -123.6), current_unit="cm/s")
    (station,), _ = currents_of(ImportPlan((TRAFFIC, file), "UTC"), Period(SPRING, 720, "UTC"), (-124, 48, -123, 49))
    assert (station.flood_to_deg, station.ebb_to_deg) == (90, 270)
    assert station.events[:, 1].max() == pytest.approx(2, abs=0.001)


def test_noaas_list_of_stations_is_said_to_hold_no_constants(new):
    assert "holds no constants" in new("--currents", FAULTS / "noaa_mdapi_stations.json", status=2)


def feed(tmp_path, name, **changes):
    """A copy of a feed, with one text replaced by another in some of its tables."""
    folder = shutil.copytree(FAULTS / name, tmp_path / name, copy_function=shutil.copyfile)
    for table, (old, text) in changes.items():
        path = folder / f"{table}.txt"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, text))
    return folder


def test_a_feed_holds_for_its_stated_dates(tmp_path):
    # Sixteen crossings on each of 28 days, and one on each of four Saturdays.
    assert new_study(tmp_path / "s", gtfs=FAULTS / "gtfs_feed_info").summary["transits"] == 16 * 28 + 4


def test_one_lasting_service_does_not_stretch_a_feed_that_states_no_dates(tmp_path):
    timetable = read_gtfs(feed(tmp_path, "gtfs_feed_info", feed_info=("20240603,20240630", ",")))
    assert max(set().union(*timetable.days.values())) == date(2024, 6, 30)
    assert "under a tenth of its ferries" in " ".join(timetable.notes)


@pytest.mark.parametrize(("name", "crossings"), [("Water Bus", 14), ("Bus Station - Pier", 14), ("Replacement bus", 7)])
def test_a_water_bus_is_a_boat(tmp_path, name, crossings):
    timetable = read_gtfs(feed(tmp_path, "gtfs_water_bus", routes=("Water Bus", name)))
    assert len(timetable.sailings["D"]) * len(timetable.days["D"]) == crossings


@pytest.mark.parametrize("route_type", ["3", "4"])
def test_trips_on_request_need_no_stops(tmp_path, route_type):
    timetable = read_gtfs(feed(tmp_path, "gtfs_flex", routes=("ride,3", f"ride,{route_type}")))
    assert len(timetable.sailings["ALL"]) == 16


def test_times_that_start_again_at_midnight_and_codes_from_a_spreadsheet(tmp_path):
    changes = {
        "stop_times": ("23:35:00", "00:10:00"),
        "frequencies": ("22:00:00", "01:00:00"),
        "calendar": ("1,20240603", "1.0,2024-06-03"),
    }
    timetable = read_gtfs(feed(tmp_path, "gtfs_feed_info", **changes))
    assert len(timetable.sailings["ALL"]) == 19 and len(timetable.days["ALL"]) == 28
    assert tuple(timetable.sailings["LATE"][0])[-2:] == (23 * 60, 24 * 60 + 10)


def test_a_weekday_that_is_neither_on_nor_off_is_refused(tmp_path):
    with pytest.raises(InputError, match="'yes' stands where 0 or 1 belongs"):
        read_gtfs(feed(tmp_path, "gtfs_water_bus", calendar=("D,1", "D,yes")))
