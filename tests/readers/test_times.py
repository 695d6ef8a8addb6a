from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from simcore import InputError
from simcore.readers.times import to_utc, utc_milliseconds, with_date, zone_for
from simcore.waterway.period import Period
from simcore.waterway.time_zones import time_zone

MOMENT = datetime(2023, 6, 14, 17, 5, tzinfo=UTC)


def read(text, zone="UTC", dates=None):
    (ms,) = utc_milliseconds("f", pl.DataFrame({"line": [2], "time": [text]}), zone, dates)
    return datetime.fromtimestamp(ms / 1000, UTC)


@pytest.mark.parametrize(
    "text",
    [
        *("202306141705", "20230614170500", "20230614170500000", "20230614 1705", "20230614T170500Z"),
        *("20230614_170500", "20230614 17:05", "20230614170500.000", "20230614100500-0700", "2023-06-14 1705"),
        *("2023-06-14T10:05:00-07:00", "2023-06-14 10:05 −07", "2023-06-14 22:35 UTC+5:30", "2023-06-14 17h05"),
        *("14/06/2023 5:05:00 PM", "6/14/2023 5:05\u202fp.m.", "14-JUN-23 05.05.00.000000 PM", "17:05 14/06/2023"),
        *("2023-06-14 10:05 PDT", "6/14/2023 10:05 AM PDT", "15/06/2023 3:05 AM AEST", "2023-06-14 19:05 (CEST)"),
        *("2023-06-14 10:05 America/Los_Angeles", "2023-06-14T19:05:00+02:00[Europe/Oslo]", "2023-06-14 17:05 GMT"),
        *("Wed Jun 14 10:05:00 PDT 2023", "Wed Jun 14 17:05:00 2023", "Wed, 14 Jun 2023 17:05:00 GMT"),
        *("Wed Jun 14 2023 19:05:00 GMT+0200 (Central European Summer Time)", "2023-06-14 10:05:00 -0700 PDT"),
        *(
            "14/Jun/2023:17:05:00 +0000",
            "14th June 2023 at 5:05 pm",
            "1686762300",
            "1686762300000",
            "45091.711805556",
            "2023-06-14 17:05 (UTC)",
        ),
    ],
)
def test_each_spelling_gives_the_same_moment(text):
    assert read(text) == MOMENT


@pytest.mark.parametrize(("text", "hour"), [("2023061417", 17), ("6/14/2023 5 PM", 17), ("6/14/2023 12:00 AM", 0)])
def test_whole_hours(text, hour):
    assert read(text) == MOMENT.replace(hour=hour, minute=0)


@pytest.mark.parametrize("text", ["6/14/2023 17:05 AM", "230614170500", "2023-06-14 17:05+25:00", "2023-06-14"])
def test_what_no_clock_shows_is_refused(text):
    with pytest.raises(InputError, match="is no date and time"):
        read(text)


def test_the_ports_zone_settles_an_abbreviation_that_several_places_use():
    with pytest.raises(InputError, match=r"line 2: '2023-06-15 01:05 CST' names a zone.*--timezone"):
        read("2023-06-15 01:05 CST")
    assert read("2023-06-15 01:05 CST", "Asia/Shanghai") == read("2023-06-14 11:05 CST", "America/Chicago") == MOMENT
    assert read("2023-06-14 18:05 BST", "Europe/London") == read("2023-06-14 18:05 LT", "Europe/London") == MOMENT


@pytest.mark.parametrize(
    ("date", "times"),
    [
        ("20230614", ["5", "1705"]),
        ("2023-06-14", ["500", "170500"]),
        ("6/14/2023 12:00:00 AM", ["12:05 AM", "5:05 PM"]),
        ("45091", ["0.003472222", "0.711805556"]),
        ("14.06.2023", ["00.05", "17.05"]),
        ("2023-06-14 00:00:00", ["1899-12-31 00:05:00", "2023-06-14 17:05"]),
    ],
)
def test_a_date_and_a_time_in_columns_of_their_own(date, times):
    rows = pl.DataFrame({"line": [2, 3], "date": date, "time": times})
    ms = utc_milliseconds("f", rows.with_columns(time=with_date(pl.col("date"), pl.col("time"))), "UTC", None)
    assert (ms / 1000).to_list() == [MOMENT.replace(hour=0).timestamp(), MOMENT.timestamp()]


@pytest.mark.parametrize(
    ("header", "port", "zone"),
    [
        ("valid(America/Los_Angeles)", "Europe/Oslo", "America/Los_Angeles"),
        ("Time (UTC+05:30)", None, "UTC+5:30"),
        ("Time (GMT+9.5)", None, "UTC+9:30"),
        ("Date Time, GMT-0700", None, "UTC-7"),
        ("Time (JST)", None, "UTC+9"),
        ("Time (CET)", "America/Vancouver", "UTC+1"),
        ("Time (PST/PDT)", "America/Los_Angeles", "America/Los_Angeles"),
        ("Date_Time (LST/LDT)", "America/New_York", "America/New_York"),
        ("Date/Time (LST)", "America/St_Johns", "UTC-3:30"),
    ],
)
def test_the_zone_in_a_header(header, port, zone):
    assert zone_for("f", header, port) == zone


def test_standard_time_in_a_header_is_questioned_in_summer_only():
    summer = pl.Series([round(1000 * MOMENT.timestamp())])
    assert zone_for("f", "Time (EST)", "America/New_York", summer - 150 * 86_400_000) == "America/New_York"
    with pytest.raises(InputError, match="--ais-timezone UTC-5; if it does, --ais-timezone America/New_York"):
        zone_for("f", "Time (EST)", "America/New_York", summer)


def test_vancouver_keeps_summer_time_from_2026_in_files_and_on_the_clock():
    start = read("2026-12-01 00:00", "America/Vancouver")
    assert start == datetime(2026, 12, 1, 7, tzinfo=UTC)
    assert f"{Period(start, 60, 'America/Vancouver').local(0):%d %H:%M}" == "01 00:00"


@pytest.mark.parametrize("name", ["America/Los_Angeles", "Australia/Lord_Howe", "America/Santiago", "UTC+5:45"])
def test_a_year_of_clock_times_comes_back_to_utc(name):
    moments = [MOMENT + timedelta(minutes=50 * step) for step in range(11_000)]
    clocks = [moment.astimezone(time_zone(name)) for moment in moments]
    table = pl.DataFrame({"ms": [round(1000 * clock.replace(tzinfo=UTC).timestamp()) for clock in clocks]})
    found = table.select(to_utc(pl.col("ms"), pl.lit(False), name)).to_series().to_numpy() / 1000
    is_repeated = [clock.replace(fold=0).utcoffset() != clock.replace(fold=1).utcoffset() for clock in clocks]
    np.testing.assert_array_equal(found, np.where(is_repeated, np.nan, [moment.timestamp() for moment in moments]))
