"""Of each parser: any input gives a result or an InputError, and what is written reads back.

SEAROOM_EXAMPLES tries more inputs, and other ones each time.
"""

import contextlib
import csv
import gzip
import io
import json
import os
import re
import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import pyais
import pytest
import xlsxwriter
from builders import PROJECTION, SOUND, START, ais_rows, csv_text, ship, traffic_of
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from simcore import InputError
from simcore.experts.elicitation import Elicitation
from simcore.readers import current_stations as currents
from simcore.readers import geojson, outlines, shoals, shorelines
from simcore.readers.ais import read_ais
from simcore.readers.answers import read_answers
from simcore.readers.columns import Column, degrees
from simcore.readers.comparisons import read_comparisons
from simcore.readers.current_tables import read_events
from simcore.readers.gtfs import read_gtfs
from simcore.readers.occurrences import read_occurrences
from simcore.readers.options import InputFile
from simcore.readers.particulars import read_particulars
from simcore.readers.recognise import preview, recognise
from simcore.readers.record import read_record
from simcore.readers.stored_tables import read_parquet, write_parquet
from simcore.readers.stored_traffic import read_traffic, write_traffic
from simcore.readers.summaries import read_summaries
from simcore.readers.table import read_table
from simcore.readers.text import Source
from simcore.readers.times import utc_milliseconds
from simcore.readers.weather_files import read_weather
from simcore.risk.incidents import IncidentSettings
from simcore.study.toml_text import faithful_text, parse_settings
from simcore.traffic.transits import Fleet
from simcore.waterway.period import Period
from simcore.waterway.tides import CurrentStation

EXAMPLES = int(os.environ.get("SEAROOM_EXAMPLES", 0))
quickly = settings(
    max_examples=EXAMPLES or 20,
    derandomize=not EXAMPLES,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
OIL = Path(__file__).parents[1] / "data" / "format-1" / "oil"
PERIOD, ZONE = Period(START, 1440), "America/Vancouver"
ODD = [
    *("", " ", "0", "-1", "1", "99", "0.5", "1,5", "1e999", "1e300", "1e-320", "nan", "9" * 25, "9999", "²", "٣", "-"),
    *('"', '""', ",", ";", "\t", "\n", "\r", "\0", "\ufeff", "Æ", "x", "1/0", "*", "^.*$", "(", "{}", "[]", "[[]]"),
    *("null", "true", '"x"', "0000-00-00", "9999-12-31T23:59:59", "0001-01-01T00:00:00+14:00", "25:61", "line"),
]


@st.composite
def mangled(draw, text):
    """A good file with a few values, lines or stretches lost, repeated or replaced."""
    for _ in range(draw(st.integers(1, 3))):
        cut = draw(st.sampled_from([r'([^,;\s:"=\[\]{}]+)'] * 3 + [r"(\w+)", r"(.*\n)", r'("[^"]*"|\[[^][]*\])']))
        parts = re.split(cut, text)
        if len(parts) > 1:
            index = 2 * draw(st.integers(0, len(parts) // 2 - 1)) + 1
            parts[index] = draw(st.sampled_from(ODD) | st.sampled_from(parts) | st.sampled_from(["", parts[index] * 2]))
        text = "".join(parts)
    return text[: draw(st.integers(0, len(text)))] if draw(st.integers(0, 9)) == 9 else text


@st.composite
def damaged(draw, data):
    start = draw(st.integers(0, len(data)))
    filling = draw(st.binary(min_size=1, max_size=4))
    return data[:start] + (filling + data[start + len(filling) :] if draw(st.integers(0, 5)) < 5 else b"")


def as_ais(path):
    return read_ais([InputFile(path, "ais", local_timezone=ZONE)])


def as_weather(path):
    return read_weather(InputFile(path, "weather", local_timezone=ZONE))


def as_events(path):
    return read_events(Source(path), InputFile(path, "currents", local_timezone=ZONE))


def as_answers(path):
    return read_answers([path], SURVEY, "propulsion")


def as_summaries(design=None, summaries=None):
    good = [(design or summaries).with_name(name) for name in ("design", "summaries")]
    for path, text in zip(good, (DESIGN, SUMMARIES), strict=True):
        path.write_text(text)
    return read_summaries(design or good[0], summaries or good[1], "propulsion")


def as_wizard_does(path):
    return preview(InputFile(path, recognise(path) or "ais"))


def frozen_text(name):
    return (OIL / name).read_text(encoding="utf-8")


(SURVEY,) = Elicitation.model_validate_json(next(OIL.glob("experts-*")).read_text()).sources.values()
AIS = csv_text(ais_rows()[:4])
RECORDS = list(csv.DictReader(io.StringIO(AIS)))
DESIGN, SUMMARIES = "term,a,b\na,2,1\nb,1,2\n", "term,one,two\na,1,2\nb,1,0\nsum_of_squares,9,9\nquestions,5,5\n"
NMEA = "$GPZDA,000100.00,20,03,2024,00,00*6A\n" + "".join(
    f"\\c:1710892800*00\\{line}\n"
    for message in ({"type": 1, "lon": -123.6, "lat": 48.2}, {"type": 5, "shipname": "A", "ship_type": 80})
    for line in pyais.encode_dict({"mmsi": 366000001, **message}, sentence_type="VDM")
)
STATION = {"id": "A", "longitude": 1, "latitude": 2, "floodDirection": 90, "ebbDirection": 270}
TEXTS = {
    "ais": (as_ais, AIS),
    "ais by hand": (as_ais, "MMSI;Date;Time (UTC-8);Lat;Lon\n366000001;20.03.24;1:05 pm;48°15'N;123,6 W\n"),
    "ais as json": (as_ais, json.dumps(RECORDS[:2])),
    "nmea": (as_ais, NMEA),
    "unknown kind": (as_wizard_does, AIS),
    "weather": (
        as_weather,
        "time,wind speed (kn),wind direction,visibility (m),lat,lon\n20/03/24 00:10,22,180,400,1,2\n",
    ),
    "ndbc": (as_weather, "#YY MM DD hh mm WDIR WSPD VIS\n2024 07 15 12 00 270 5.0 0.2\n"),
    "isd": (as_weather, '"STATION","DATE","WND","VIS"\n"1","2024-07-15T12:00:00","270,1,N,0050,1","000400,1,9,9"\n'),
    "isd lite": (as_weather, "2024 07 15 12 120 100 10243 270 50 -9999 -9999 -9999\n" * 3),
    "lcd": (as_weather, "STATION,DATE,HourlyWindDirection,HourlyWindSpeed\n7279,2024-07-15T04:00:00,270,11\n"),
    "current table": (
        as_events,
        "Date_Time (LST/LDT),Event,Speed (knots)\n2024-07-01 00:00,slack,-\n2024-07-01 03:00,flood,2.0\n"
        "2024-07-01 09:00,ebb,-1.0\n",
    ),
    "wxtide": (
        as_events,
        "Units are knots\nJanuary 2005 low is -3.5kt\n      12-31       01-01\nF0300  2.0  S0000 -0.0\n"
        "S0700  0.0  E0400 -1.5\n",
    ),
    "stations": (lambda path: currents.read_current_stations(path, None), frozen_text("current_stations.csv")),
    "harmonics": (
        lambda path: currents.read_current_stations(OIL / "current_stations.csv", path),
        frozen_text("current_harmonics.csv"),
    ),
    "noaa stations": (
        lambda path: currents.read_noaa_stations(Source(path)),
        json.dumps({"stations": [{**STATION, "constituents": [{"name": "M2", "amplitude": 1, "phase": 4}]}]}),
    ),
    "particulars": (
        lambda path: read_particulars(InputFile(path, "particulars")),
        'MMSI,Deadweight,Hull,Cargo,Type,Length\n366000001,"60,000",Single hull,Diesel,80,200\n',
    ),
    "docks": (lambda path: outlines.read_docks(Source(path)), "Name,Lat,Lon\nRefinery,48.251,-123.299\n"),
    "record": (
        lambda path: read_record(path, IncidentSettings(), Fleet()),
        "what,count,years\ncollisions,2,7\ngroundings,0,7\nallisions,1,7\n",
    ),
    "years in rows": (read_occurrences, "year,incident,serious incident,accident\n2005,1981,4,8\n2006,98,0,3\n"),
    "years in columns": (read_occurrences, "Type,2005,2006\nAccident,8,3\nSerious incident,4,0\nIncident,1981,98\n"),
    "answers": (as_answers, "expert,question,worse,times\nA,1,2,3\nB,2,left,1.5\n"),
    "ratios": (as_answers, "question,ratio,incident\n1,1/3,propulsion\n2,4,steering\n"),
    "comparisons": (lambda path: read_comparisons([path]), "expert,left,right,worse\nA,fog,sun,fog\nA,sun,rain,=\n"),
    "design": (as_summaries, DESIGN),
    "summaries": (lambda path: as_summaries(None, path), SUMMARIES),
    "stored land": (geojson.read_polygons, frozen_text("land.geojson")),
    "stored zones": (geojson.read_zones, frozen_text("zones.geojson")),
    "stored places": (geojson.read_places, frozen_text("places.geojson")),
    "user's land": (lambda path: shorelines.read_land(Source(path)), frozen_text("land.geojson")),
    "user's shoals": (lambda path: shoals.read_shoals(Source(path), None), frozen_text("zones.geojson")),
    "user's zones": (
        lambda path: outlines.read_user_zones(Source(path), geojson.read_polygons(OIL / "land.geojson")[0]),
        frozen_text("zones.geojson"),
    ),
    "study": (lambda path: parse_settings(path.read_text("utf-8"), path), frozen_text("study.toml")),
    "ferry study": (lambda path: parse_settings(path.read_text("utf-8"), path), SOUND),
}


def reads_or_refuses(read, path, good, inputs):
    path.write_bytes(good)
    read(path)

    @quickly
    @given(inputs)
    def check(data):
        path.write_bytes(data)
        with contextlib.suppress(InputError):
            read(path)

    check()


@pytest.mark.parametrize("name", TEXTS)
def test_any_text_is_read_or_refused(tmp_path, name):
    read, text = TEXTS[name]
    reads_or_refuses(read, tmp_path / "file", text.encode(), mangled(text).map(str.encode))


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def ais_as(kind):
    data = io.BytesIO()
    if kind == "parquet":
        pl.DataFrame(RECORDS).write_parquet(data)
    else:
        with xlsxwriter.Workbook(data) as book:
            book.set_properties({"created": datetime(2024, 1, 1)})
            pl.DataFrame(RECORDS).write_excel(book)
    return data.getvalue()


BINARIES = {
    "utf-16": (as_ais, AIS.encode("utf-16")),
    "gzip": (as_ais, gzip.compress(AIS.encode(), mtime=0)),
    "zip": (as_ais, zipped({"a.csv": AIS})),
    "unknown zip": (as_wizard_does, zipped({"a.csv": AIS})),
    "workbook": (as_ais, ais_as("xlsx")),
    "parquet": (as_ais, ais_as("parquet")),
}


@pytest.mark.parametrize("name", BINARIES)
def test_any_bytes_are_read_or_refused(tmp_path, name):
    read, data = BINARIES[name]
    reads_or_refuses(read, tmp_path / "file", data, damaged(data) | st.binary(max_size=30))


def test_a_studys_parquet_with_any_byte_damaged_is_refused_or_the_same(tmp_path):
    table, path = pl.read_parquet(OIL / "tracks.parquet").head(5), tmp_path / "tracks.parquet"
    write_parquet(table, path)
    data = path.read_bytes()
    for index in range(0, len(data), 3):
        path.write_bytes(data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :])
        with contextlib.suppress(InputError):
            assert read_parquet(path, tuple(table.columns)).equals(table)
    path.write_bytes(data)
    table.head(2).write_parquet(path, metadata={"checksum": pl.read_parquet_metadata(path)["checksum"]})
    assert read_parquet(path, ("lon",)).height == 2, "another program may edit it"


GTFS = {
    "agency.txt": "agency_timezone\nAmerica/Los_Angeles\n",
    "routes.txt": "route_id,route_long_name,route_type\nF,Across,4\n",
    "stops.txt": "stop_id,stop_lat,stop_lon\nP,48.1,-123.4\nW,48.2,-123.5\nV,48.4,-123.4\n",
    "trips.txt": "route_id,service_id,trip_id,shape_id\nF,S,T,L\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "T,0:00:00,0:00:00,V,1\nT,,,W,2\nT,1:40:00,1:40:00,P,3\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nT,6:00:00,9:00:00,3600\n",
    "shapes.txt": "shape_id,shape_pt_sequence,shape_pt_lon,shape_pt_lat\nL,1,-123.4,48.4\nL,2,-123.4,48.1\n",
    "calendar_dates.txt": "service_id,date,exception_type\nS,20240323,1\n",
}


def test_any_timetable_is_read_or_refused(tmp_path):
    feeds = st.one_of(mangled(text).map(lambda new, name=name: GTFS | {name: new}) for name, text in GTFS.items())
    reads_or_refuses(read_gtfs, tmp_path / "feed.zip", zipped(GTFS), feeds.map(zipped))


WORDS = st.text(st.characters(categories=["L", "N", "P", "S"]) | st.sampled_from(",;\"'# "), min_size=1, max_size=8)
WORDS = WORDS.map(str.strip).filter(bool)
NUMBERS = st.floats(-1e9, 1e9)


@quickly
@given(
    st.lists(st.tuples(WORDS, NUMBERS), min_size=1, max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.booleans(),
    st.sampled_from(["plain", "numbered", "trailing separator"]),
)
def test_a_table_reads_back_however_it_was_saved(tmp_path, rows, separator, end, encoding, ends_last_line, layout):
    lines = [
        {"numbered": (index, *row), "trailing separator": (*row, "")}.get(layout, row) for index, row in enumerate(rows)
    ]
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=end).writerows([("name", "size"), *lines])
    (tmp_path / "t").write_bytes(text.getvalue().removesuffix("" if ends_last_line else end).encode(encoding))
    columns = (Column("name", ("name",), True), Column("size", ("size",), True))
    assert read_table(Source(tmp_path / "t"), columns, ("size",)).select("name", "size").rows() == rows


@pytest.mark.parametrize("rows", ["2005,1,981,4,8", "2005,1,981,4,8\n2006,1,098,0,3\n", "2005,1,981,4,8\n2006,9,0,3"])
def test_a_field_too_many_in_a_tiny_file_is_not_taken_for_a_row_number(tmp_path, rows):
    (tmp_path / "t").write_text(f"year,incident,serious incident,accident\n{rows}")
    with pytest.raises(InputError, match="line 2: it has more fields than the header"):
        read_occurrences(tmp_path / "t")


def test_years_before_a_trailing_separator_and_behind_the_row_numbers_of_r(tmp_path):
    for rows in ("2005,7,4,8,\n2006,9,0,3,\n", '"1",2005,7,4,8\n"2",2006,9,0,3', "1,2005,7,4,8\n2,2006,9,0,3"):
        (tmp_path / "t").write_text(f"year,incident,serious incident,accident\n{rows}")
        assert read_occurrences(tmp_path / "t") == [(2005, 7, 4, 8), (2006, 9, 0, 3)]


@quickly
@given(
    st.datetimes(datetime(1975, 1, 1), datetime(2069, 1, 1)),
    st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%Y%m%d%H%M%S", "%d.%m.%Y %H:%M:%S", "%Y/%m/%d %H.%M.%S +00:00"]),
    st.integers(-180 * 3600, 180 * 3600),
)
def test_times_and_angles_read_back(moment, layout, seconds):
    rows = pl.DataFrame({"line": [1], "time": [moment.strftime(layout)]})
    assert utc_milliseconds("", rows, "UTC", None)[0] == 1000 * int(moment.replace(tzinfo=UTC).timestamp())
    angle = f"{abs(seconds) // 3600}° {abs(seconds) // 60 % 60}' {abs(seconds) % 60}\" {'EW'[seconds < 0]}"
    assert degrees(pl.Series([angle]))[0] == pytest.approx(seconds / 3600)


@quickly
@given(WORDS, st.floats(-90, 90), NUMBERS, st.lists(st.tuples(st.floats(-50, 50), st.floats(-50, 50)), min_size=2))
def test_a_studys_own_files_read_back(tmp_path, name, latitude, number, points):
    paths = [tmp_path / each for each in "abc"]
    station = CurrentStation(name, name, 1.5, latitude, 10, 190, number, {"M2": (number, 40.0)})
    currents.write_current_stations([station], *paths)
    assert vars(currents.read_current_stations(*paths)[name]) == vars(station)
    traffic = traffic_of(ship([(minute, *point) for minute, point in enumerate(points)]))
    write_traffic(traffic, PROJECTION, PERIOD, *paths[:2])
    again = read_traffic(PROJECTION, PERIOD, *paths[:2])
    assert again.transits == traffic.transits and np.allclose(again.track(0), traffic.track(0), atol=1e-4)


@pytest.mark.parametrize("descending", [(False, True), (True, False)])
def test_stored_tracks_may_come_in_any_order(tmp_path, descending):
    paths = tmp_path / "transits", tmp_path / "tracks"
    traffic = traffic_of(ship([(0, 0, 0), (9, 1, 2), (20, 3, 2)]), ship([(5, 4, 4), (30, 0, 1)]))
    write_traffic(traffic, PROJECTION, PERIOD, *paths)
    in_order = read_traffic(PROJECTION, PERIOD, *paths)
    pl.read_parquet(paths[1].read_bytes()).sort("transit", "time", descending=descending).write_parquet(paths[1])
    assert all(map(np.array_equal, read_traffic(PROJECTION, PERIOD, *paths).tracks, in_order.tracks))


@quickly
@given(st.sampled_from([frozen_text("study.toml"), SOUND]), st.text(min_size=1), st.floats(0, 1e15), st.data())
def test_any_edit_of_a_study_reads_back_with_its_comments(text, words, number, data):
    study, name = parse_settings(text, OIL), f"{words}."
    measures = data.draw(st.permutations([*study.measures, {"kind": "human_error", "name": name}]))
    study = study.changed(
        name=words,
        notes=data.draw(st.lists(st.text(), max_size=2)),
        watch_from=START + timedelta(seconds=number % 1e6),
        measures=measures,
        cases=data.draw(st.permutations([*study.cases[: data.draw(st.integers(1, 3))], {"name": name}])),
        costs=study.costs.with_cost(name, number),
        scenes=[{"name": words, "caption": words}] * data.draw(st.integers(0, 1)),
    )
    saved = faithful_text(study, text)
    assert parse_settings(saved, OIL) == study and saved.startswith(text.partition("\n")[0])
    assert parse_settings(faithful_text(parse_settings(text, OIL), saved), OIL) == parse_settings(text, OIL)
