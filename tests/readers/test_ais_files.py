import gzip
import zipfile
from datetime import UTC, datetime

import pytest
from builders import HEADER, ais_rows, csv_text, write_ais

from simcore import InputError
from simcore.readers import text
from simcore.readers.ais import read_ais

CLEAN = csv_text(ais_rows())


def read(tmp_path, content, **options):
    path = tmp_path / "ais.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    reports = read_ais([path], **options)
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
    "gzip": gzip.compress(CLEAN.encode()),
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
    reports = read_ais([write_ais(tmp_path / "a.csv", rows)])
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
    assert read(tmp_path, local, timezone="America/Vancouver")[0][0][1] == 1_710_892_800_000 + 7 * 3_600_000
    assert read(tmp_path, CLEAN.replace("BaseDateTime", "time_utc"), timezone="America/Vancouver") == read(
        tmp_path, CLEAN
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (CLEAN.replace("LAT", "Breite"), "line 1: no column for lat .* Its headers are: MMSI"),
        (bytes(range(256)) * 9, "not a text table"),
        (gzip.compress(CLEAN.encode())[:-30], "damaged or cut short"),
        (with_column(0, lambda _: "3.66E+08"), "line 2: a spreadsheet has rounded the id"),
        (with_times(lambda t: "20/03/2024 00:00" if t.minute else "03/20/2024 00:00"), "Write all the dates one way"),
        (CLEAN.replace("Ærø", '"Ærø', 1), "line 2: a quotation mark"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"ais\.csv.*{cause}"):
        read(tmp_path, content)
