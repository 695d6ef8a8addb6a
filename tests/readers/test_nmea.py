"""The clocks of NMEA logs, and the account of their lines."""

import json

import pyais
import pytest

from simcore.readers.account import accounting
from simcore.readers.ais import read_ais
from simcore.readers.options import InputFile

MIDNIGHT = 1_710_892_800
POSITIONS = [
    pyais.encode_dict({"type": 1, "mmsi": 366000001, "lon": -123.6 + n / 100, "lat": 48.25}, sentence_type="VDM")[0]
    for n in range(3)
]
LATE = MIDNIGHT + 1800
GPS = "$GPRMC,000{n}00.00,A,4716.7,N,12224.0,W,0,0,200324,,,D*13\n"
CLOCKS = {
    "offset": "2024-03-19T17:0{n}:00-07:00 {line}",
    "offset behind": "{line},2024-03-20T02:0{n}:00+0200",
    "named zone": "[2024-03-19 17:0{n}:00 PDT] {line}",
    "am": "3/20/2024 12:0{n}:00 AM {line}",
    "compact": "20240320000{n}00 {line}",
    "in words": "Wed Mar 20 00:0{n}:00 UTC 2024 {line}",
    "on its own line": "2024-03-20T00:0{n}:00Z\n{line}",
    "AIS-catcher": "{line} ( MSG: 1, MMSI: 366000001, ppm: 2.2, timestamp: 20240320000{n}00)",
    "JSON": "{" + json.dumps({"rxtime": "20240320000{n}00", "nmea": ["{line}"]}) + "}",
    "milliseconds": "\\c:{epoch}000*00\\{line}",
    "tag block, forwarded": "\\c:{epoch}*00\\{line},{late}",
    "Gatehouse, forwarded": "$PGHP,1,2024,3,20,0,{n},0,0,219,,2190047,1,2B*5B,{late}\n{line},{late}",
    "GPS, forwarded": GPS + "{line},{late}",
    "GPS, a little behind": GPS.replace("000{n}00", "000000") + "$GPGSV,1*00\n{epoch} {line}",
}


def read(tmp_path, lines, **options):
    (tmp_path / "a.nmea").write_text("\n".join(lines))
    with accounting() as account:
        return read_ais([InputFile(tmp_path / "a.nmea", "ais", **options)]), account.as_json()[0]


@pytest.mark.parametrize("clock", CLOCKS)
def test_each_clock_gives_the_time_of_reception(tmp_path, clock):
    lines = [
        CLOCKS[clock].format(n=n, line=line, epoch=MIDNIGHT + 60 * n, late=LATE) for n, line in enumerate(POSITIONS)
    ]
    assert (read(tmp_path, lines)[0].fixes["ms"] / 1000 - MIDNIGHT).to_list() == [0, 60, 120]


def test_a_log_without_checksums(tmp_path):
    assert len(read(tmp_path, [f"{MIDNIGHT} {line[:-3]}" for line in POSITIONS])[0].fixes) == 3


def test_type_57_survives_decoding_and_units_meant_for_tables_do_not_apply(tmp_path):
    # A ship of type 57, 180 by 22 m, that draws 9 m.
    static = [
        "!AIVDM,2,1,1,A,55M2oP@00000000000000000000000000000000qBhN;;4000FP000000000,0*23",
        "!AIVDM,2,2,1,A,00000000000,2*25",
    ]
    reports, _ = read(
        tmp_path, [f"{MIDNIGHT} {line}" for line in static + POSITIONS], length_unit="ft", draught_unit="dm"
    )
    assert reports.ships.rows() == [("366000001", None, "atb", 180, 22, None)]
    assert set(reports.fixes["draught"]) == {9}


def test_every_line_is_accounted_for(tmp_path):
    aid = pyais.encode_dict({"type": 21, "mmsi": 992351001}, sentence_type="VDM")[0]
    others = [aid, "!AIVDM,2,2,1,A,00000000000,2*25", "$GPGSV,1*00", POSITIONS[0].replace(",A,", ",B,")]
    _, account = read(tmp_path, [f"{MIDNIGHT} {line}" for line in POSITIONS + others])
    assert account["counts"] == {"line": {"read": 7, "used": 4}, "row": {"read": 4, "used": 3}}
    assert {loss["reason"] for loss in account["left_out"]} == {
        "from aids to navigation",
        "part of a message whose rest is missing",
        "neither AIS nor a clock",
        "garbled message",
    }
