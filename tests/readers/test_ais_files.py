import gzip
import zipfile
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import polars as pl
import pyais
import pyogrio.raw
import pyproj
import pytest
import shapely
import xlsxwriter
import zstandard
from builders import HEADER, ais_rows, csv_text, write_ais

from simcore import InputError
from simcore.readers import ais, text
from simcore.readers.account import accounting
from simcore.readers.ais import read_ais
from simcore.readers.options import InputFile

CLEAN = csv_text(ais_rows())


def read(tmp_path, content, **options):
    path = tmp_path / "ais.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    reports = read_ais([InputFile(path, "ais", **options)])
    return sorted(reports.fixes.rows()), reports.ships.rows(), dict(reports.dropped)


def with_column(index, change, **options):
    return csv_text([[*row[:index], change(row[index]), *row[index + 1 :]] for row in ais_rows()], **options)


def with_times(spell):
    return with_column(1, lambda time: spell(datetime.fromisoformat(time).replace(tzinfo=UTC)))


def test_the_clean_file(tmp_path):
    fixes, ships, dropped = read(tmp_path, CLEAN)
    assert fixes[0] == ("366000001", 1_710_892_800_000, -123.6, 48.25, 15.5, 0)
    assert ships == [
        ("366000001", "Ærø", "oil_tanker", 250, 44, None),
        ("366000002", "COHO, M/V", "passenger_ship", 104, 22, None),
    ]
    assert len(fixes) == 62 and not dropped


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "tabs": csv_text(ais_rows(), separator="\t"),
    "decimal commas": csv_text(ais_rows(), separator=";").replace(".", ","),
    "title and empty rows": "AIS export, March\n\n" + CLEAN.replace("\n", "\n,,,\n\n", 3),
    "case and spaces": csv_text(ais_rows(), [f" {name.lower()} " for name in HEADER]),
    "unnamed index": csv_text([[str(n), *row] for n, row in enumerate(ais_rows())], ["", *HEADER]),
    "index without a header": csv_text([[str(n), *row] for n, row in enumerate(ais_rows())]),
    "trailing separator": csv_text([[*row, ""] for row in ais_rows()]),
    "two files joined": csv_text([*ais_rows()[:9], HEADER, *ais_rows()[9:]]),
    "zstd in two frames": zstandard.compress(CLEAN[:900].encode()) + zstandard.compress(CLEAN[900:].encode()),
    "ids with separators": with_column(0, lambda number: f"{int(number):,}"),
    "ids as floats": with_column(0, lambda number: f"{number}.0"),
    "types as words": with_column(5, {"80": "Tanker", "60": "Passenger"}.get),
    "hemispheres": with_column(3, lambda lon: f"{lon[1:]} W"),
    "epoch seconds": with_times(lambda t: f"{t.timestamp():.0f}"),
    "epoch milliseconds": with_times(lambda t: f"{1000 * t.timestamp():.0f}"),
    "day first": with_times(lambda t: f"{t:%d/%m/%Y %H:%M}"),
    "american": with_times(lambda t: f"{t.month}/{t.day}/{t:%y %I:%M:%S %p}"),
    "month names": with_times(lambda t: f"{t:%d-%b-%Y %H:%M:%S}"),
    "compact": with_times(lambda t: f"{t:%Y%m%dT%H%M%SZ}"),
    "offset": with_times(lambda t: f"{t:%Y-%m-%d} {t.hour + 5:02}:{t:%M}:00.000+05:00"),
    "date and time apart": csv_text(
        [[r[0], *r[1].split("T"), *r[2:]] for r in ais_rows()], ["MMSI", "Date", "Time", *HEADER[2:]]
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_however_it_was_saved_it_reads_the_same(tmp_path, name):
    assert read(tmp_path, SAME[name]) == read(tmp_path, CLEAN)


def test_blocks_and_archives_read_the_same(tmp_path, monkeypatch):
    whole = read(tmp_path, CLEAN)
    with zipfile.ZipFile(tmp_path / "days.zip", "w") as archive:
        archive.writestr("a.csv", csv_text(ais_rows()[:20]))
        archive.writestr("b.csv", csv_text(ais_rows()[20:]))
        archive.writestr("README.txt", "Two days.")
    assert read(tmp_path, (tmp_path / "days.zip").read_bytes()) == whole
    monkeypatch.setattr(text, "_BLOCK_BYTES", 501)
    assert read(tmp_path, CLEAN.replace("\n", "\r\n").encode("utf-16")) == whole


def test_lengths_in_feet(tmp_path):
    fixes, ships, _ = read(tmp_path, "id,time,lat,lon,Length (ft),draft_ft\n1,2024-03-20 00:00,48,-123,100,10\n")
    assert (ships[0][3], fixes[0][4]) == pytest.approx((30.48, 3.048))


def test_degrees_and_minutes(tmp_path):
    assert read(tmp_path, "id,time,lat,lon\n1,2024-03-20 00:00,48°15.6' N,123 36 18 W\n")[0][0][2:4] == pytest.approx(
        (-123.605, 48.26)
    )


def test_bad_rows_are_counted_by_reason_and_placed(tmp_path):
    rows = ais_rows()
    rows[3][2], rows[5][1], rows[7][0], rows[9][0] = "91", "yesterday", "", "003669705"
    rows[11].append("surplus")
    reports = read_ais([InputFile(write_ais(tmp_path / "a.csv", rows), "ais")])
    assert reports.dropped == dict.fromkeys(
        ["no position", "unreadable time", "no vessel id", "not a ship", "more fields than the header"], 1
    )
    assert reports.examples["unreadable time"].endswith("a.csv, line 7")
    assert reports.rows_read - 5 == len(reports.fixes)


def test_dates_that_could_be_either_need_the_flag(tmp_path):
    either = with_times(lambda t: f"03/04/2024 {t:%H:%M}")
    with pytest.raises(InputError, match=r"line 2: '03/04/2024 00:00'.*--dates day-first"):
        read(tmp_path, either)
    assert read(tmp_path, either, dates="day-first")[0][0][1] == 1000 * datetime(2024, 4, 3, tzinfo=UTC).timestamp()
    assert read(tmp_path, either, dates="month-first")[0][0][1] == 1000 * datetime(2024, 3, 4, tzinfo=UTC).timestamp()


def test_local_time_needs_its_zone(tmp_path):
    local = CLEAN.replace("BaseDateTime", "Local.Time")
    with pytest.raises(InputError, match="--timezone"):
        read(tmp_path, local)
    assert read(tmp_path, local, local_timezone="America/Vancouver")[0][0][1] == 1_710_892_800_000 + 7 * 3_600_000
    assert read(tmp_path, CLEAN.replace("BaseDateTime", "time_utc"), local_timezone="America/Vancouver") == read(
        tmp_path, CLEAN
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (CLEAN.replace("LAT", "Breite"), "line 1: no column for lat .* Its headers are: MMSI"),
        (bytes(range(256)) * 9, "not a table that Searoom can read"),
        (zstandard.compress(CLEAN.encode())[:-30], "damaged or cut short"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-30], "damaged or cut short"),
        (with_column(0, lambda _: "3.66E+08"), "line 2: a spreadsheet has rounded the id"),
        (with_times(lambda t: "20/03/2024 00:00" if t.minute else "03/20/2024 00:00"), "Write all the dates one way"),
        (CLEAN.replace("Ærø", '"Ærø', 1), "line 2: a quotation mark"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"ais\.csv.*{cause}"):
        read(tmp_path, content)


def typed_table():
    return pl.read_csv(CLEAN.encode(), try_parse_dates=True)


def test_a_workbook_with_notes_a_title_and_real_dates(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        workbook.add_worksheet("Notes").write("A1", "From the harbour master")
        sheet = workbook.add_worksheet("AIS")
        sheet.write("B1", "March")
        typed_table().write_excel(workbook, sheet, position="B3")
    assert read(tmp_path, (tmp_path / "a.xlsx").read_bytes()) == read(tmp_path, CLEAN)


def test_parquet_and_geoparquet(tmp_path):
    table = typed_table().rename({"BaseDateTime": "base_date_time"})
    table.write_parquet(tmp_path / "a")
    points = shapely.to_wkb(shapely.points(table["LON"], table["LAT"])).tolist()
    local = pl.col("base_date_time").dt.replace_time_zone("UTC").dt.convert_time_zone("Asia/Tokyo")
    table.drop("LON", "LAT").with_columns(local, geometry=pl.Series(points)).write_parquet(tmp_path / "b")
    assert (
        read(tmp_path, (tmp_path / "a").read_bytes())
        == read(tmp_path, (tmp_path / "b").read_bytes())
        == read(tmp_path, CLEAN)
    )


def test_a_geopackage_in_another_coordinate_system(tmp_path):
    x, y = pyproj.Transformer.from_crs(4326, 32610, always_xy=True).transform([-123.6, -123.5], [48.25, 48.25])
    fields = [np.array([7, 7]), np.array(["2024-03-20T00:00:00Z", "2024-03-20T00:20:00Z"], object)]
    path = tmp_path / "a.gpkg"
    pyogrio.raw.write(
        path, shapely.to_wkb(shapely.points(x, y)), fields, ["mmsi", "time"], geometry_type="Point", crs="EPSG:32610"
    )
    fixes = read_ais([InputFile(path, "ais")]).fixes
    assert fixes.select("lon", "lat").to_numpy() == pytest.approx(np.array([(-123.6, 48.25), (-123.5, 48.25)]))


def test_the_users_mapping_and_units(tmp_path):
    odd = csv_text(ais_rows(), ["Schiff", "Zeit", "Breite", "Länge", *HEADER[4:]])
    columns = {"id": "Schiff", "time": "Zeit", "lat": "Breite", "lon": "Länge"}
    assert read(tmp_path, odd, columns=columns) == read(tmp_path, CLEAN)
    assert read(tmp_path, CLEAN, length_unit="ft")[1][0][3] == pytest.approx(76.2)


def test_the_ports_zone_does_not_move_marinecadastres_utc_unless_told(tmp_path):
    assert read(tmp_path, CLEAN, local_timezone="Asia/Tokyo") == read(tmp_path, CLEAN)
    assert read(tmp_path, CLEAN, timezone="Asia/Tokyo")[0][0][1] == 1_710_892_800_000 - 9 * 3_600_000


def test_an_archive_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read(tmp_path, gzip.compress(CLEAN.encode(), mtime=0))


def test_many_files_are_thinned_as_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(ais, "THIN_FROM_FIXES", 10)
    fixes, _, dropped = read(tmp_path, CLEAN + CLEAN.splitlines()[1])
    assert 10 < len(fixes) < 30 and dropped == {"duplicate": 1}
    assert fixes[-1][1] - fixes[0][1] == 3_600_000


def test_files_that_are_read_at_once_are_counted_and_refused_in_their_order(tmp_path):
    for day, content in enumerate([CLEAN * 300, *[CLEAN + "366000001,never,48,-123\n"] * 5]):
        (tmp_path / f"{day}.csv").write_text(content, encoding="utf-8")
    with accounting() as account:
        reports = read_ais([InputFile(tmp_path, "ais")])
    files = [file for file in account.files.values() if "row" in file.tallies]
    assert [file.name for file in files] == [f"{day}.csv" for day in range(6)]
    assert reports.rows_read == 305 * 62 + 5 and reports.dropped["unreadable time"] == 5
    assert "1.csv, line 64" in reports.examples["unreadable time"]
    (tmp_path / "0.csv").write_text(CLEAN * 300 + '"', encoding="utf-8")
    (tmp_path / "1.csv").write_text("no,header\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"0\.csv"):
        read_ais([InputFile(tmp_path, "ais")])


NMEA_CLOCKS = {
    "tag block": lambda seconds, line: f"\\s:x,c:{seconds}*00\\{line}",
    "prefix": lambda seconds, line: f"{seconds}.000 {line}",
    "suffix": lambda seconds, line: f"{line},r003669987,{seconds}",
    "gatehouse": lambda seconds, line: f"$PGHP,1,2024,3,20,0,{seconds // 60 % 60},0,0,219,,2190047,1,2B*5B\n{line}",
    "gps": lambda seconds, line: (
        f"$GPRMC,00{seconds // 60 % 60:02}00.00,A,4716.7,N,12224.0,W,0,0,200324,,,D*13\n{line}"
    ),
}


def nmea_log(stamp):
    ship = {
        "mmsi": 366000001,
        "shipname": "POLAR",
        "ship_type": 80,
        "to_bow": 200,
        "to_stern": 50,
        "to_port": 22,
        "to_starboard": 22,
    }
    messages = [{"type": 1, "mmsi": 366000001, "lon": -123.6 + n / 100, "lat": 48.25, "status": 1} for n in range(3)]
    messages.insert(2, {"type": 5, **ship, "draught": 15.5})
    return "\n".join(
        stamp(1_710_892_800 + 60 * n, line)
        for n, message in enumerate(messages)
        for line in pyais.encode_dict(message, sentence_type="VDM")
    )


@pytest.mark.parametrize("clock", NMEA_CLOCKS)
def test_nmea_with_static_messages_joined(tmp_path, clock):
    fixes, ships, _ = read(tmp_path, nmea_log(NMEA_CLOCKS[clock]))
    assert [fix[1] - 1_710_892_800_000 for fix in fixes] == [0, 60_000, 180_000]
    assert fixes[0][2:] == (-123.6, 48.25, 15.5, 1)
    assert ships == [("366000001", "POLAR", "oil_tanker", 250, 44, None)]


def test_faulty_nmea(tmp_path):
    assert read(tmp_path, nmea_log(NMEA_CLOCKS["prefix"]).replace(",A,1", ",B,1", 1))[2] == {"garbled message": 1}
    with pytest.raises(InputError, match="no time of reception"):
        read(tmp_path, nmea_log(lambda _, line: line))


def headed(content, index, header):
    return content.replace(content.split("\n")[0].split(",")[index], header, 1)


def test_what_headers_and_suffixes_say_about_zones_and_hemispheres_is_heeded(tmp_path):
    clean, pacific = read(tmp_path, CLEAN), timezone(timedelta(hours=-8))
    local = with_times(lambda time: f"{time.astimezone(pacific):%Y-%m-%d %H:%M:%S}")
    assert read(tmp_path, headed(local, 1, "Time (UTC-8)"), local_timezone="Europe/Oslo") == clean
    assert read(tmp_path, with_times(lambda time: f"{time.astimezone(pacific):%Y-%m-%d %H:%M:%S} PST")) == clean
    for header in ("Time (PST)", "Time (LT)"):
        with pytest.raises(InputError, match="--timezone"):
            read(tmp_path, headed(local, 1, header))
    lon = CLEAN.split("\n")[0].split(",").index("LON")
    assert read(tmp_path, headed(with_column(lon, lambda value: str(value)[1:]), lon, "Longitude (W)")) == clean
    fixes, *_ = read(tmp_path, with_column(lon, lambda value: str(float(value) + 360)))
    assert [fix[2] for fix in fixes] == pytest.approx([fix[2] for fix in clean[0]])


def test_a_short_year_that_may_come_first_is_reported_and_can_be_told(tmp_path):
    content = with_times(lambda time: f"{time:%y/%m/%d %H:%M:%S}")
    assert read(tmp_path, content, dates="year-first") == read(tmp_path, CLEAN)
    notes = read_ais([InputFile(write_text(tmp_path, content), "ais")]).notes
    assert any("2020-03-24" in note and "year-first" in note for note in notes)
    with pytest.raises(InputError, match=r"2069-03-24.*year-first"):
        read(tmp_path, content.replace("24/03/20", "24/03/69"))


def write_text(tmp_path, content):
    (tmp_path / "b.csv").write_text(content, encoding="utf-8")
    return tmp_path / "b.csv"
