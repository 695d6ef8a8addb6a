import json

import openpyxl
import pytest

from maritime_gui.cli import main
from simcore import InputError
from simcore.importing.occurrences import EXAMPLE_FILE
from simcore.readers.account import accounting
from simcore.readers.occurrences import read_occurrences

ROWS = [(2005, 1981, 4, 8), (2006, 98, 0, 3)]
HEADER = "year,incident,serious incident,accident\n"
IN_COLUMNS = "Occurrence type,2005,2006\nAccident,8,3\nSerious incident,4,0\nIncident,1981,98\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "counts.csv").write_text(text, encoding="utf-8")
        return read_occurrences(tmp_path / "counts.csv")

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "2006,9.8E+01,0,3\n2005,1981,4,8\n",
        'Port\n\nYear,Accidents,Serious Incidents,Incidents,Total\n2005-06,8,4,"1,981",9\n2006/07,3.0,0,98,9\n'
        "Total,11,4,2079,9\nSource: the port\n",
        IN_COLUMNS,
        IN_COLUMNS.replace("Occurrence type", "Year").replace(",", "\t"),
        "Counts;;;\n;FY2006;FY2005;Total\nincidents;98;1 981;5\naccidents;3;8;11\nserious_incidents;0;4;4",
    ],
)
def test_any_layout_gives_the_same_counts(read, text):
    with accounting() as account:
        assert read(text) == ROWS
    assert not account.notes()


def test_a_single_year(read):
    for text in (HEADER + "2005,1981,4,8", "type,2005\nincident,1981\nserious incident,4\naccident,8"):
        assert read(text) == ROWS[:1]


@pytest.mark.parametrize("turned", [False, True])
def test_a_workbook_with_notes_before_its_table(tmp_path, turned):
    table, workbook = (
        [(None if turned else "Year", "Incident", "Serious incident", "Accident"), *ROWS],
        openpyxl.Workbook(),
    )
    workbook.active.append(["About these counts"])
    sheet = workbook.create_sheet()
    for row in zip(*table, strict=True) if turned else table:
        sheet.append([None, *row])
    workbook.save(tmp_path / "counts.xlsx")
    assert read_occurrences(tmp_path / "counts.xlsx") == ROWS


def test_what_is_left_out_is_named(read):
    with accounting() as account:
        read(IN_COLUMNS + "Very serious incident,1,1\n")
    assert "'Very serious incident'" in account.notes()[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "no years"),
        (HEADER + "2005,1,,1", "line 2: serious incident in 2005 is empty"),
        (HEADER + "2005,1,-1,1", "'-1', which is not a count"),
        (HEADER + "2005,1.981,1,1", "'1.981', which is not a count"),
        (HEADER + "2005,8.000,1,1", "could be 8 or 8000"),
        (HEADER + "2005,1,981,1,1\n2006,1,1,1\n", "more fields"),
        (HEADER + "2005,1,1,1\n2005,2,2,2", "line 3: 2005 is there twice"),
        (HEADER + "2005-2010,1,1,1", "is not a year"),
        ("year,incident,accident\n2005,1,1", "no column for serious_incident"),
        ("year,minor,major\n2005,1,1", "no column for incident"),
        ("type,2005,2006\nfire,1,1", "no row is named 'incident'"),
        ("year,incident\n2005,1", "no column for serious_incident"),
        ("year,incident,serious incident,accident,accidents\n2005,1,1,1,2", "two columns hold accidents"),
        (IN_COLUMNS.replace("2006", "2005"), "2005 heads two columns"),
        (IN_COLUMNS.replace("2006", "206"), "'206' is not a year"),
        (IN_COLUMNS.replace("Accident", "Fire"), "no row is named 'accident'"),
        (IN_COLUMNS + "Accidents,1,1", "line 5: 'Accidents' is there twice"),
        (IN_COLUMNS.replace("8,3", "8,x"), "line 2: Accident in 2006 is 'x'"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=f"counts.csv.*{message}"):
        read(text)


def test_the_command(capsys):
    words = ["markov", str(EXAMPLE_FILE), "--fleet", "800", "--years", "1", "--draws", "1000"]
    assert main([*words, "--prior-accident", "0", "0.1", "--json", "--checks"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["probabilities"]["incident"]["mean"] == pytest.approx(491 / 4800, rel=0.01)
    assert found["priors"]["accident"] == {"low": 0, "high": 0.1, "origin": "user"}
    assert found["rates"]["accident"]["low"] < 33 / 4800 < found["rates"]["accident"]["high"]
    assert len(found["stability"]["accident"]["sd"]["points"]) == 31 and "Australian" in found["notes"][0]
    assert main(words) == 0 and "for 800 vessels" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--fleet 50", "a fleet of more than 111"),
        ("--fleet 0", "--fleet: "),
        ("--fleet 900 --years nan", "--years: "),
        ("--fleet 900 --prior-serious-incident 2 1", "--prior-serious-incident: give two rates"),
    ],
)
def test_the_command_refuses(capsys, flags, message):
    assert main(["markov", "example", *flags.split()]) == 2 and message in capsys.readouterr().err
