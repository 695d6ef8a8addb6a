"""What an AIS table means: its layouts, units, senders and ship types."""

import json
from datetime import UTC, datetime

import pytest
from builders import HEADER, ais_rows, csv_text

from simcore import InputError
from simcore.readers.account import accounting
from simcore.readers.ais import read_ais
from simcore.readers.options import InputFile
from simcore.readers.particulars import read_particulars
from simcore.readers.ship_types import vessel_type_of

ROWS = ais_rows()
TANKER, FERRY = ROWS[::2], ROWS[1::2]


@pytest.fixture
def read(tmp_path):
    """The reports, with the account's notes among their own. Every row must be a fix, a static row or left out."""

    def reading(content, **options):
        (tmp_path / "a.csv").write_text(content, encoding="utf-8")
        with accounting() as account:
            reports = read_ais([InputFile(tmp_path / "a.csv", "ais", **options)])
        [file] = account.as_json()
        reports.static_rows = file["counts"]["row"]["used"] - len(reports.fixes)
        reports.said = " ".join([*reports.notes, *account.notes()])
        assert reports.static_rows == 0 or "static messages" in reports.said
        return reports

    return reading


def places(reports):
    return sorted(reports.fixes.select("id", "ms", "lon", "lat").rows())


def draughts(reports):
    return sorted({(key, value and round(value, 1)) for key, value in reports.fixes.select("id", "draught").rows()})


def table(header, row_of, rows=ROWS):
    return csv_text([row_of(row, datetime.fromisoformat(row[1])) for row in rows], header.split(","))


SPREAD = {
    "hemispheres": table("MMSI,Time,Lat,NS,Lon,EW", lambda r, t: [*r[:3], "N", r[3][1:], "W"]),
    "offset": table(
        "MMSI,Time,Lat,Lon,UTC offset", lambda r, t: [r[0], f"2024-03-19 {17 + t.hour}:{t:%M}", *r[2:4], "-7"]
    ),
    "zone": table(
        "MMSI,Time,Lat,Lon,Timezone", lambda r, t: [r[0], f"2024-03-20 {9 + t.hour}:{t:%M}", *r[2:4], "Asia/Tokyo"]
    ),
    "zone beside UTC": table("MMSI,Time UTC,Lat,Lon,Timezone", lambda r, t: [*r[:4], "Asia/Tokyo"]),
    "am": table("MMSI,Date,Time,AM/PM,Lat,Lon", lambda r, t: [r[0], f"{t:%Y-%m-%d}", f"{t:%I:%M}", "AM", *r[2:4]]),
    "parts": table(
        "MMSI,Year,Month,Day,Hour,Minute,Lat,Lon", lambda r, t: [r[0], *map(str, t.timetuple()[:5]), *r[2:4]]
    ),
    "date and parts": table(
        "MMSI,Date,Hour,Min,Lat,Lon", lambda r, t: [r[0], f"{t:%Y-%m-%d}", str(t.hour), str(t.minute), *r[2:4]]
    ),
    "AISHub": table("MMSI,TSTAMP,LATITUDE,LONGITUDE", lambda r, t: [r[0], f"{t} GMT", *r[2:4]]),
    "features": json.dumps(
        [
            {
                "mmsi": int(r[0]),
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [float(r[3]), float(r[2])]},
                "properties": {"timestamp": 7, "timestampExternal": 1_710_892_800_000 + n // 2 * 120_000},
            }
            for n, r in enumerate(ROWS)
        ]
    ),
}


@pytest.mark.parametrize("layout", SPREAD)
def test_a_time_or_place_in_several_columns_is_put_together(read, layout):
    assert places(read(SPREAD[layout])) == places(read(csv_text(ROWS)))


def test_amsas_table_is_day_first_in_utc_with_am_and_pm(read):
    header = "CRAFT_ID,TIMESTAMP,LAT,LON,SPEED,COURSE,TYPE,LENGTH,BEAM,DRAUGHT\n"
    rows = "".join(
        f"-12,3/04/2024 {clock},-33.8,151.3,9,0,Tanker - All,240,42,13\n" for clock in ("12:10:00 AM", "1:00:00 PM")
    )
    reports = read(header + rows, local_timezone="Australia/Sydney")
    assert [ms / 1000 - datetime(2024, 4, 3, tzinfo=UTC).timestamp() for ms in reports.fixes["ms"]] == [600, 13 * 3600]
    assert reports.ships.rows() == [("-12", None, "oil_tanker", 240, 42, None)]


def test_static_rows_describe_the_ship_and_give_each_fix_its_draught(read):
    header = "MMSI,Message_ID,Time,Latitude,Longitude,Vessel_Name,Ship_Type,Dimension_to_Bow,Dimension_to_stern,Draught"
    rows = [[r[0], "1", *r[1:4], "", "", "", "", ""] for r in TANKER]
    rows += [[TANKER[n][0], "5", TANKER[n][1], "", "", "A", "80", "225", "49", d] for n, d in ((1, "16"), (20, "9"))]
    for content in (csv_text(rows, header.split(",")), csv_text(rows, header.replace("Message_ID", "x").split(","))):
        reports = read(content)
        assert reports.ships.rows() == [("366000001", "A", "oil_tanker", 274, None, None)]
        assert reports.fixes.sort("ms")["draught"].to_list() == [16] * 20 + [9] * 11
        assert reports.static_rows == 2


def test_a_static_row_is_known_where_every_row_has_the_name(read):
    rows = [[*r[:5], "", "", "", ""] for r in TANKER] + [[*TANKER[0][:2], "", "", *TANKER[0][4:]]]
    assert read(csv_text(rows)).ships.rows() == [("366000001", "Ærø", "oil_tanker", 250, 44, None)]


@pytest.mark.parametrize(
    ("header", "tanker", "ferry", "said"),
    [
        ("Draft", "75", "40", "read as decimetres"),
        ("Draft", "75", "4.0", "1 vessel (366000001) a draught that is too deep for the hull. It was read as decim"),
        ("Draught (1/10 m)", "75", "40", ""),
        ("draught_cm", "750", "400", ""),
        ("Draft", "24.6 ft", "4 m", ""),
    ],
)
def test_draughts_in_other_units(read, header, tanker, ferry, said):
    rows = [[*r[:8], tanker] for r in TANKER] + [[*r[:8], ferry] for r in FERRY]
    reports = read(csv_text(rows, [*HEADER[:8], header]))
    assert draughts(reports) == [("366000001", 7.5), ("366000002", 4.0)] and said in reports.said


def test_a_size_that_is_senseless_or_no_number_is_reported(read):
    reports = read(csv_text(TANKER + [[*r[:7], "20 or so", "24.8"] for r in FERRY]))
    assert draughts(reports) == [("366000001", 15.5), ("366000002", None)]
    assert "(366000002) a draught that is too deep" in reports.said and "such as '20 or so'" in reports.said


@pytest.mark.parametrize(
    ("sender", "name", "kind", "verdict"),
    [
        ("992351001", "", "", "aids to navigation"),
        ("2320001", "", "", "base stations"),
        ("111366123", "", "", "aircraft"),
        ("972000009", "", "", "distress beacons"),
        ("979123456", "", "", "net buoys and other floats"),
        ("190123401", "NET BUOY 87%", "", "net buoys and other floats"),
        ("412345678", "19012-3-8V2", "30", "net buoys and other floats"),
        ("366000009", "", "1008", "net buoys and other floats"),
        ("366000009", "", "SAR Aircraft", "aircraft"),
        ("366000009", "FIR", "Buoy tender", None),
        ("366000009", "OH BUOY", "37", None),
        ("983660009", "T/T SEA", "37", None),
    ],
)
def test_what_is_no_ship_is_left_out_and_counted(read, sender, name, kind, verdict):
    reports = read(csv_text(ROWS + [[sender, *r[1:4], name, kind, "", "", ""] for r in FERRY]))
    assert reports.not_ships.get(sender) == verdict
    assert (reports.dropped["not a ship"], len(reports.ships)) == ((31, 2) if verdict else (0, 3))


@pytest.mark.parametrize(("name", "kind"), [("SMALL", "30"), ("", "30"), ("", "80")])
def test_ships_on_one_id_keep_their_own_particulars(read, name, kind):
    small = [["366000001", r[1], "48.6", r[3], name, kind, "15", "4", "2"] for r in TANKER]
    reports = read(csv_text(TANKER[:20] + small))
    assert reports.ships.select("id", "length").rows() == [("366000001", 250), ("366000001 #2", 15)]
    assert set(reports.fixes.select("id", "lat").rows()) == {("366000001", 48.25), ("366000001 #2", 48.6)}


def test_a_tug_whose_length_changes_with_its_tow_is_one_vessel(read):
    rows = [[*r[:4], "", "31", "30" if n < 15 else "200", "10", "4"] for n, r in enumerate(TANKER)]
    assert len(read(csv_text(rows)).ships) == 1


@pytest.mark.parametrize(
    ("sender", "kind", "size", "status", "meant"),
    [
        ("366000001", "57", "24,9,2.7", "", "tug_pushing"),
        ("366000001", "57", "180,22,2.7", "", "tug_pushing"),
        ("366000001", "57", "330,32,", "12", "tug_pushing"),
        ("366000001", "31", "24,9,2.7", "12", "tug_pushing"),
        ("366000001", "57", "180,22,9", "12", "atb"),
        ("366000001", "57", "40,12,6", "", "atb"),
        ("219000001", "57", "40,12,6", "", None),
    ],
)
def test_pushboats_and_atbs(read, sender, kind, size, status, meant):
    rows = [[sender, *r[1:5], kind, *size.split(","), status] for r in TANKER]
    reports = read(csv_text(rows, [*HEADER, "Status"]))
    assert reports.ships["type"].to_list() == [meant]
    assert ("57" in reports.said) == (kind == "57")


def test_types_in_words_and_codes():
    meant = {
        "oil_tanker": ["Tank Ship", "TANKSHIP", "80.0", "1024", "Tanker - Hazard A", "Crude oil"],
        "oil_barge": ["1023", "Tank Barge"],
        "navy": ["Naval vessel", "35"],
        "unknown": ["Unavailable", "Not available", "Other type, carrying cargo", "0"],
    }
    assert {key: [text for text in texts if vessel_type_of(text) == key] for key, texts in meant.items()} == meant


def test_types_that_are_not_understood_are_listed_with_their_counts(read):
    said = read(csv_text([[*r[:5], "Schute", *r[6:]] for r in ROWS])).said
    assert "not understood: 'Schute' (2 vessels)" in said


def test_the_broadcast_code_under_cargo_serves_where_there_is_no_type(read):
    rows = [[*r[:5], "", *r[6:], "80"] for r in TANKER]
    assert read(csv_text(rows, [*HEADER, "Cargo"])).ships["type"].to_list() == ["oil_tanker"]


def test_a_cargo_of_none_is_no_oil_unless_the_table_writes_none_for_what_is_unknown(tmp_path):
    path = tmp_path / "p.csv"
    path.write_text("MMSI,Cargo,DWT\n1,None,\n2,,\n")
    assert [ship.cargo for ship in read_particulars(InputFile(path, "particulars")).values()] == ["none", None]
    path.write_text("MMSI,Cargo,DWT\n1,crude,None\n2,None,900\n")
    with pytest.raises(InputError, match="line 3: the cargo 'None' may mean no oil, or not known"):
        read_particulars(InputFile(path, "particulars"))


def test_particulars_give_a_draught_and_their_headers_units_win(tmp_path):
    path = tmp_path / "p.csv"
    path.write_text("MMSI,Length (m),Beam,Summer draught\n1,200,0,40\n")
    [ship] = read_particulars(InputFile(path, "particulars", length_unit="ft", draught_unit="dm")).values()
    assert (ship.length_m, ship.beam_m, ship.draught_m) == (200, None, pytest.approx(12.192))
    with pytest.raises(InputError, match=r"line 2: Summer draught is '40'.*'draught \(ft\)'"):
        read_particulars(InputFile(path, "particulars"))
    path.write_text("MMSI,draught (ft)\n1,40\n")
    assert read_particulars(InputFile(path, "particulars"))["1"].draught_m == pytest.approx(12.192)
