import math

import pytest

from simcore import InputError
from simcore.readers.options import InputFile
from simcore.readers.recognise import recognise
from simcore.readers.weather_files import read_weather

# Each holds one made-up report for 2024-07-15 12:00 UTC: 5 m/s from 270, 400 m of visibility, a dew point of 10 C.
FILES = {
    "ndbc": "#YY  MM DD hh mm WDIR WSPD GST  WTMP  DEWP  VIS\n#yr  mo dy hr mn degT m/s  m/s  degC  degC  nmi\n"
    "2024 07 15 13 00 999 99.0 99.0 999.0 999.0 99.0\n2024 07 15 12 00 270  5.0   MM   9.0  10.0  0.216\n",
    "ndbc as csv": "#YY,MM,DD,hh,mm,WDIR,WSPD,WTMP,DEWP,VIS\n2024,07,15,12,00,270,5.0,9.0,10.0,0.216\n",
    "asos": "station,valid,tmpf,dwpf,drct,sknt,vsby\nX,2024-07-15 12:00,M,50.00,270.00,9.72,0.2485\n"
    "X,2024-07-15 13:00,M,M,M,M,M\n",
    "isd": '"STATION","DATE","LATITUDE","LONGITUDE","WND","VIS","DEW"\n'
    '"1","2024-07-15T12:00:00","0.0","0.0","270,1,N,0050,1","000400,1,9,9","+0100,1"\n'
    '"1","2024-07-15T13:00:00","0.0","0.0","270,1,N,0700,3","999999,9,9,9","+9999,9"\n',
    "lcd": "STATION,DATE,HourlyDewPointTemperature,HourlyVisibility,HourlyWindDirection,HourlyWindSpeed\n"
    "7279,2024-07-15T04:00:00,50,0.2485V,270,11.185\n7279,2024-07-15T05:00:00,,,VRB,90s\n",
    "lcd version 2": "STATION,DATE,HourlyDewPointTemperature,HourlyVisibility,HourlyWindDirection,HourlyWindSpeed\n"
    "USW00024233,2024-07-15T04:00:00,10,0.4,270,5\n",
    "plain": "Date;Time;Wind speed (km/h);Wind direction;Visibility (m);Dew point (°C)\n"
    "15.07.2024;05:00;18,0;270;400;10\n",
}


def read(tmp_path, text, **options):
    (tmp_path / "w.txt").write_text(text, encoding="utf-8")
    return read_weather(InputFile(tmp_path / "w.txt", "weather", **options)).drop_nulls("wind_kn")


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_report(tmp_path, name):
    (row,) = read(tmp_path, FILES[name], local_timezone="America/Los_Angeles").to_dicts()
    assert row["ms"] == 1_721_044_800_000 and row["lon"] is None
    values = [row[key] for key in ("wind_kn", "wind_from_deg", "visibility_mi", "dew_point_c")]
    assert values == pytest.approx([9.72, 270, 0.2485, 10], rel=1e-3)
    assert recognise(tmp_path / "w.txt") == "weather"


def test_isd_lite(tmp_path):
    text = (
        "2024 07 15 12   120   100 10243   270    50 -9999 -9999 -9999\n"
        "2024 07 15 13   120   100 10243 -9999 -9999 -9999 -9999 -9999\n"
    )
    (row,) = read(tmp_path, text).to_dicts()
    assert (row["ms"], row["dew_point_c"]) == (1_721_044_800_000, 10) and math.isclose(
        row["wind_kn"], 9.72, rel_tol=1e-3
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FILES["lcd"], "local standard time.*--timezone"),
        (FILES["plain"].replace(" (km/h)", ""), "'Wind speed' does not say its unit.*--wind-unit"),
        (FILES["plain"].replace(" (m)", ""), "'Visibility' does not say its unit"),
        (FILES["plain"].replace(";270;", ";offshore;"), "line 2: Wind direction is 'offshore'"),
        (FILES["ndbc"].replace(" 5.0 ", "99.0 "), "no wind speed at all"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "name",
    [
        "3876540_v1.csv",
        "44013_realtime.txt",
        "46087_realtime_as_csv.csv",
        "46097h201908qc.txt",
        "asos_jfk.txt.gz",
        "isd_global_hourly.csv.gz",
        "isdlite_725755-24101-2014.txt",
    ],
)
def test_real_files_have_believable_wind(sample, name):
    path = sample(f"weather/{name}")
    wind = read_weather(InputFile(path, recognise(path), local_timezone="America/New_York"))["wind_kn"]
    assert 2 < wind.mean() < 16 and wind.max() < 70 and wind.null_count() < len(wind) / 4


def test_calm_thousands_and_tens_of_degrees_in_a_plain_table(tmp_path):
    text = (
        "Date/Time (LST),Wind Spd (kn),Wind Dir (10s deg),Visibility (m)\n"
        '2024-07-15 04:00,20,27,"16,093"\n2024-07-15 05:00,Calm,,800\n'
    )
    rows = read(tmp_path, text, local_timezone="America/Vancouver")
    assert rows.select("wind_kn", "wind_from_deg").rows() == [(20, 270), (0, None)]
    assert rows["visibility_mi"].to_list() == pytest.approx([10, 0.497], abs=1e-3)
    assert rows["ms"][0] == 1_721_044_800_000
    with pytest.raises(InputError, match="--timezone"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "#DEBUG: Time Zone     -> America/Denver\nstation,valid,drct,sknt\nX,2024-07-15 06:00,270,9.72\n",
        "All times in UTC\n\ntime,wind speed (kn),wind direction\n2024-07-15 12:00,9.72,270\n",
        "Saved 2024-08-01 10:00 UTC\ntime,wind speed (kn),wind direction\n2024-07-15 05:00,9.72,270\n",
        "latitude,longitude,utc_offset_seconds,timezone\n48.25,-123.5,7200,Europe/Berlin\n\n"
        "time,wind_speed_10m (km/h),wind_direction_10m (°)\n2024-07-15T14:00,18,270\n",
        "#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT kts\n2024 07 15 12 00 270  9.72\n",
        "YYYY MM DD hh WD WSPD\n2024 07 15 12 270  5.0\n",
        "time,wd,wspd\nUTC,degrees_true,m s-1\n2024-07-15T12:00:00Z,270,5\n",
        "Date,Time,Wind Speed,Wind Direction\n7/15/2024,5:00 AM,11.185 mph,W\n",
        "time,wind (ft/s),wind direction (rad)\n2024-07-15 05:00,16.404,4.7124\n",
        "time,wind (kn),wind direction (towards)\n2024-07-15 05:00,9.72,90\n",
        "time,wind (kn),wind direction (0 to 360)\n2024-07-15 05:00,9.72,270\n",
        "Station_ID|Year|Month|Day|Hour|Minute|wind_direction|wind_speed\nUSW00094266|2024|07|15|12|00|270|5.0\n",
    ],
)
def test_a_clock_or_a_unit_is_read_wherever_the_file_states_it(tmp_path, text):
    (row,) = read(tmp_path, text, local_timezone="America/Los_Angeles").to_dicts()
    assert row["ms"] == 1_721_044_800_000
    assert (row["wind_kn"], row["wind_from_deg"]) == pytest.approx((9.72, 270), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("year,month,day,hour,wdir,wspd\n2024,7,15,12,270,18\n", "km/h"),
        ("DATE,HourlyWindDirection,HourlyWindSpeed\n2024-07-15T04:00:00,270,5\n", "m/s"),
        ("time,wind (m/s),wind direction\n2024-07-15 05:00,180,270\n2024-07-15 06:00,18,270\n", "km/h"),
    ],
)
def test_a_unit_that_is_unsaid_or_impossible_is_asked_for_and_the_answer_is_used(tmp_path, text, unit):
    with pytest.raises(InputError, match="--wind-unit"):
        read(tmp_path, text, local_timezone="UTC")
    assert read(tmp_path, text, local_timezone="UTC", wind_unit=unit)["wind_kn"][-1] == pytest.approx(9.72, rel=1e-3)
