"""The same answers or counts, however they are laid out, and the account of what was not used."""

import csv
import gzip
import json
from pathlib import Path

import openpyxl
import pytest

from maritime_gui.cli import main
from maritime_gui.export.questionnaire_workbooks import write_questionnaire
from simcore import InputError
from simcore.experts.scaling import fit_scale
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK
from simcore.readers.account import accounting
from simcore.readers.account_text import account_lines
from simcore.readers.answers import questionnaire_in, read_answers
from simcore.readers.comparisons import read_comparisons
from simcore.readers.occurrences import read_occurrences
from simcore.readers.record import read_record
from simcore.risk.incidents import IncidentSettings
from simcore.traffic.transits import Fleet

FAULTS = Path(__file__).parents[1] / "data" / "faults"
with (FAULTS / "scale_expert_column.csv").open(newline="") as stream:
    COMPARED = list(csv.reader(stream))[1:]
PAIRS = [row[1:3] for row in COMPARED if row[0] == "A"]
WORSE = {expert: [row[3] for row in COMPARED if row[0] == expert] for expert in "ABCD"}
COUNTS = [(2021, 40, 6, 2), (2022, 44, 5, 2), (2023, 42, 7, 2)]
YEARS = "Year,Incidents,Serious incidents,Accidents\n2021,40,6,2\n2022,44,5,2\n2023,42,7,2\n"


@pytest.fixture
def saved(tmp_path):
    """Text or rows as CSV; a dict of sheets as a workbook."""

    def save(table):
        if isinstance(table, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for name, rows in table.items():
                sheet = book.create_sheet(name)
                for row in csv.reader(rows.splitlines()) if isinstance(rows, str) else rows:
                    sheet.append(row)
            book.save(tmp_path / "t.xlsx")
            return tmp_path / "t.xlsx"
        with (tmp_path / "t.csv").open("w", newline="", encoding="utf-8") as stream:
            stream.write(table) if isinstance(table, str) else csv.writer(stream).writerows(table)
        return tmp_path / "t.csv"

    return save


@pytest.fixture(scope="module")
def asked():
    return questionnaire_in(EXAMPLE_WORKBOOK)


def exported(question, answers=WORSE):
    header = ["Timestamp", *(question.format(*pair) for pair in PAIRS), "Comments or questions"]
    return [header, *(["2026-03-01 09:15", *own, "None, thanks"] for own in answers.values())]


def by_pair(*experts):
    return [[*pair, *(WORSE[expert][index] for expert in experts)] for index, pair in enumerate(PAIRS)]


def sides(words):
    return {e: [words[worse != pair[0]] for pair, worse in zip(PAIRS, own, strict=True)] for e, own in WORSE.items()}


SCALES = {
    "an unknown header over the experts": [["Who answered", "left", "right", "worse"], *COMPARED],
    "other headers": [["Rater", "Vessel A", "Vessel B", "Which is worse?"], *COMPARED],
    "first and second": [["Captain", "First", "Second", "Riskier"], *COMPARED],
    "a column each": [["left", "right", "Ann", "Bo", "Cy", "Di"], *by_pair(*"ABCD")],
    "a column each, headed alike": [["left", "right", *["worse"] * 4], *by_pair(*"ABCD")],
    "one column headed worse": [["left", "right", "worse", "Bo", "Cy", "Di"], *by_pair(*"ABCD")],
    "a sheet each": {"About": [["Our panel"]]} | {e: [["left", "right", "worse"], *by_pair(e)] for e in "ABCD"},
    "versus": exported("{} vs. {}"),
    "a grid": exported("Which is worse? [{} or {}]"),
    "slashes": exported("Which is worse: {} / {}"),
    "left and right": exported("Which is worse: {} or {}?", sides(("left", "right"))),
    "numbered sides": [
        ["expert", "item 1", "item 2", "worse"],
        *([e, *pair, side] for e, own in sides("12").items() for pair, side in zip(PAIRS, own, strict=True)),
    ],
}


@pytest.mark.parametrize("layout", [*SCALES, "expert_column", "judge_column", "forms_export"])
def test_a_scale_is_the_same_in_any_layout(saved, layout):
    comparisons = read_comparisons([saved(SCALES[layout]) if layout in SCALES else FAULTS / f"scale_{layout}.csv"])
    scale = fit_scale(comparisons, 0.9)
    assert len(comparisons) == 84 and len(scale.experts) == 4
    assert scale.scores[scale.items.index("Tanker")] == pytest.approx(0.505, abs=5e-4)


def test_experts_who_cannot_be_told_apart_are_not_taken_for_one(saved):
    with pytest.raises(InputError, match=r"compared already.*column headed 'expert'"):
        read_comparisons([saved([["left", "right", "worse"], *(row[1:] for row in COMPARED)])])


def test_a_survey_that_asks_for_the_safer_is_refused(saved):
    with pytest.raises(InputError, match="asks for the better"):
        read_comparisons([saved(exported("Which is safer: {} or {}?"))])


ANSWERS = {
    "judges": "Judge,question,ratio\nA,1,3\nA,2,1/4\nB,1,1\nB,2,2\n",
    "an unknown header": "Who,question,ratio\nA,1,3\nA,2,1/4\nB,1,1\nB,2,2\n",
    "a column each": "question,Ann,Bo\n1,3,1\n2,0.25,2\n",
    "one column headed ratio": "question,ratio,ratio Bo\n1,3,1\n2,0.25,2\n",
    "two columns each": "question,worse A,times A,worse B,times B\n1,1,3,=,\n2,2,4,1,2\n",
    "a survey tool's": "Timestamp,Q1,Q2\n2026-03-01,3,1/4\n2026-03-02,1,2\n",
    "in words": "Name,1. Which is worse?,2. Which is worse?\nA,Situation 1 is 3 times worse,Situation 2: 4x\n"
    "B,Equal,2 times worse in situation 1\n",
    "two columns a question": "Email,Q1 worse,Q1 times,Q2 worse,Q2 times\na,1,3,Situation 2,4\nb,same,,1,2\n",
    "three header rows": 'Q1,Q2\nHow much worse?,How much worse?\n"{""ImportId"":1}","{""ImportId"":2}"\n3,1/4\n1,2\n',
    "a sheet each": {"Ann": "question,ratio\n1,3\n2,1/4", "Bo": "question,ratio\n1,1\n2,2", "Notes": "Met in May"},
}


@pytest.mark.parametrize("layout", ANSWERS)
def test_answers_are_the_same_in_any_layout(saved, asked, layout):
    answers = read_answers([saved(ANSWERS[layout])], asked, "propulsion").answers
    assert [own["propulsion"][:2] for own in answers] == [(3, 0.25), (1, 2)]


def test_whole_numbers_alone_are_asked_about_and_the_cure_works(saved, asked):
    with pytest.raises(InputError, match="add 'ratio' to the headers"):
        read_answers([saved("Q1,Q2\n3,4\n")], asked, "propulsion")
    for cured in ("Q1 ratio,Q2 ratio\n3,4\n", 'Q1,Q2\n"Situation 1, 3 times","Situation 1, 4 times"\n'):
        assert read_answers([saved(cured)], asked, "propulsion").answers[0]["propulsion"][:2] == (3, 4)


def test_our_workbook_saved_as_xls(tmp_path):
    (tmp_path / "a.xls").write_bytes(gzip.decompress((FAULTS / "answers_saved_as.xls.gz").read_bytes()))
    (own,) = read_answers([tmp_path / "a.xls"]).answers
    assert sum(ratio is not None for ratios in own.values() for ratio in ratios) == 44


def test_no_page_of_the_form_splits_a_question(tmp_path, asked):
    write_questionnaire(asked, tmp_path / "q.xlsx")
    book = openpyxl.load_workbook(tmp_path / "q.xlsx")
    for sheet in (book["First pass"], book["Second pass"]):
        assert not sheet.sheet_properties.pageSetUpPr.fitToPage
        breaks = [each.id for each in sheet.row_breaks.brk]
        assert breaks and all(sheet.cell(row + 1, 3).value.startswith("Q") for row in breaks)
        letter_points = 72 * (11 - 1.5)
        assert 15 * breaks[0] * sheet.page_setup.scale / 100 < letter_points


def long(header, line):
    names = ("Incident", "Serious incident", "Accident")
    return header + "".join(line.format(row[0], *each) for row in COUNTS for each in zip(names, row[1:], strict=True))


def by_month():
    rows = [(year, month, *(n * (month == 1) for n in own)) for year, *own in COUNTS for month in range(1, 13)]
    return [("Year", "Month", "Incidents", "Serious incidents", "Accidents"), *rows, (2024, 1, 3, 1, 0)]


PART_YEARS = ["2024 YTD", "2024 Q1", "Jan-Mar 2024", "2024 (to 31 March)", "2024 (3 months)", "H1 2024", "2024 so far"]
COUNTED = {
    **{label: (f"{YEARS}{label},10,2,0\n", "part of a year") for label in PART_YEARS},
    "a footnote": (f"{YEARS}2024*,10,2,0\n* January to March only\n", "part of a year"),
    "a part year's column": (
        "Type,2021,2022,2023,2024 (Jan-Jun)\nIncidents,40,44,42,9\nSerious incidents,6,5,7,1\nAccidents,2,2,2,0\n",
        "part of a year",
    ),
    "months": (by_month(), "part of a year"),
    "dated months": (
        [("Month", *by_month()[0][2:]), *((f"{year}-{month:02}", *own) for year, month, *own in by_month()[1:])],
        "part of a year",
    ),
    "a row for each count": (long("Severity,Yr,Number of events\n", "{1},{0},{2}\n"), None),
    "an average row": (f"{YEARS}3-year average,42,6,2\n2021-2023,126,18,6\n", None),
    "a sheet each": ({"Old": YEARS[:-12], "New": YEARS.replace("2021,40,6,2\n2022,44,5,2\n", "")}, None),
    "IMO in columns": (
        "Year,Very serious casualties,Serious casualties,Marine incidents\n" + "2021,2,6,40\n2022,2,5,44\n2023,2,7,42",
        "IMO's classes",
    ),
}


@pytest.mark.parametrize("layout", [*COUNTED, "part_year", "average_column", "imo_severity"])
def test_counts_are_the_same_in_any_layout(saved, layout):
    table, note = COUNTED.get(layout) or (None, {"part_year": "part of", "imo_severity": "as accidents"}.get(layout))
    with accounting() as account:
        assert read_occurrences(saved(table) if table else FAULTS / f"markov_{layout}.csv") == COUNTS
    assert note in " ".join(account.notes()) if note else not account.notes()


def test_a_row_for_each_count():
    assert read_occurrences(FAULTS / "markov_long.csv") == [COUNTS[0], (2022, 44, 5, 1)]


def test_a_last_year_that_is_oddly_quiet_is_doubted(saved):
    with accounting() as account:
        assert len(read_occurrences(saved(f"{YEARS}2024,10,2,0\n"))) == 4
    assert "2024 has 12" in account.notes()[0]


def test_the_commands_give_their_account(capsys):
    assert main(["markov", str(FAULTS / "markov_part_year.csv"), "--fleet", "1000", "--years", "1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert 1000 * found["probabilities"]["incident"]["mean"] == pytest.approx(42, abs=1.5)
    assert found["inputs"][0]["counts"]["row"] == {"read": 4, "used": 3} and "part of a year" in found["notes"][0]
    assert main(["scale", str(FAULTS / "scale_forms_export.csv")]) == 0
    assert "columns not used: Timestamp" in capsys.readouterr().out
    assert main(["experts", str(EXAMPLE_WORKBOOK), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["inputs"][0]["columns_used"]["times"] == "times"


def test_a_sheet_that_is_not_read_is_named(saved):
    with accounting() as account:
        read_occurrences(saved({"Counts": YEARS, "Fleet": "Ships,Tons\n3,4"}))
    assert account.notes() == ["t.xlsx: 1 sheet was left out ('Fleet'): no yearly counts."]
    assert account_lines(account.as_json())[0] == "t.xlsx: used 1 of 2 sheets, 3 of 3 rows."


def test_a_column_beside_the_ratios_is_asked_about(saved, asked):
    with pytest.raises(InputError, match="head it 'ratio Bo'"):
        read_answers([saved("question,ratio,Bo\n1,3,1\n2,0.25,0.5\n")], asked, "propulsion")


def test_a_list_of_occurrences_must_be_added_up(saved):
    for header in ("Date", "Year"):
        with pytest.raises(InputError, match="If each row is one occurrence, add them up"):
            read_occurrences(saved(f"{header},Vessel,Category\n2021-03-04,Ada,Incident\n2021-05-06,Bea,Accident\n"))


def test_a_record_by_year(saved):
    text = (
        "Year,Collisions,Groundings,Allisions,Fires\n2021,1,0,2,1\n2022,0,1,1,0\n2023 (to May),0,0,1,0\nTotal,1,1,4,1"
    )
    with accounting() as account:
        _, accidents = read_record(saved(text), IncidentSettings(), Fleet())
    assert (accidents.years, accidents.collisions, accidents.groundings, accidents.allisions) == (2, 1, 1, 3)
    assert "part of a year" in account.notes()[0] and account.as_json()[0]["columns_unused"] == ["Fires"]
    with pytest.raises(InputError, match="no row for the whole of 2020"):
        read_record(saved(text.replace("2021", "2019")), IncidentSettings(), Fleet())


def test_a_misspelt_class_is_not_taken_for_none(saved):
    text = long("Year,Category,Count\n", "{},{},{}\n").replace("2022,Accident", "2022,Acident")
    with pytest.raises(InputError, match="line 7: 2022 has 'Acident', but no accidents"):
        read_occurrences(saved(text))
    assert read_occurrences(saved(text + "2022,Accident,0\n"))[1] == (2022, 44, 5, 0)


def test_a_title_above_quoted_labels(saved):
    text = 'Table 1 of the port\n,2021\n"Accidents (fire, and other)",2\nSerious incidents,6\nIncidents,40\n'
    assert read_occurrences(saved(text)) == COUNTS[:1]
