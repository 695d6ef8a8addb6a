import json
import re
from datetime import date

import numpy as np
import openpyxl
import pytest

from maritime_gui.cli import main
from maritime_gui.export.questionnaire_workbooks import write_questionnaire, write_scale_questionnaire
from simcore import InputError, open_study
from simcore.experts.elicitation import Survey
from simcore.experts.normal_gamma import Prior
from simcore.experts.questionnaire import design
from simcore.experts.scaling import fit_scale
from simcore.folders import ASSETS
from simcore.importing.attribute_sets import attribute_set, with_scale
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK, with_judgment
from simcore.readers.answers import read_answers
from simcore.readers.comparisons import read_comparisons
from simcore.readers.summaries import read_summaries
from simcore.workflow.running import workflow_for

DESIGN, SUMMARIES = (ASSETS / "published" / f"tanker_{name}.csv" for name in ("design_matrix", "propulsion_experts"))
FOG = "Less than 0.5 nmi"


@pytest.fixture
def survey(strait):
    return Survey(questionnaire=design(attribute_set(strait, "tanker")))


def read(tmp_path, survey, text):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    return read_answers([tmp_path / "a.csv"], survey, "propulsion").answers


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def fill_in_by_eye(path, times):
    """As an expert who reads only what is shown, and minds nothing but fog."""
    book = openpyxl.load_workbook(path)
    for sheet in (book["First pass"], book["Second pass"]):
        for cells in sheet.iter_rows(min_row=2, min_col=3):
            words = [cell.value for cell in cells if cell.value is not None]
            if "Visibility" in words:
                side = 0 if words[2] == "–" else 1 if words[0] == FOG else 2
            if "← Situation 1 is worse" in words:
                assert words[0] == "← Situation 1 is worse"
            if "More?" in words:
                boxes = [cell for cell in cells if cell.value == (1 if not side else times if times < 10 else "More?")]
                above = boxes[-(side == 2)]
                if not (box := sheet.cell(above.row + 1, above.column)).protection.locked:
                    box.value = times if above.value == "More?" else "x"
    book.save(path)


def test_the_side_marked_worse_in_a_workbook_is_the_one_that_the_study_finds_worse(tmp_path, capsys, strait_folder):
    study, books = tmp_path / "s", [tmp_path / "anna.xlsx", tmp_path / "bo.xlsx"]
    assert main(["new", str(study), "--from", str(strait_folder)]) == 0
    assert main(["questionnaire", "tanker", "--study", str(study), "--out", *map(str, books)]) == 0
    for book, times in zip(books, (4, 16), strict=True):
        fill_in_by_eye(book, times)
    capsys.readouterr()
    terms = printed(capsys, "experts", *books, "--prior-delta", 0.0001, "--use", study)["terms"]
    assert terms.pop("visibility")["mean"] == pytest.approx(np.log(8), abs=0.01)
    assert max(abs(term["mean"]) for term in terms.values()) < 0.01
    assert "anna" not in (study / "study.toml").read_text()

    workflow = workflow_for(study, cache=False)
    result = workflow.result(workflow.study.settings.base)
    scenarios = result.replay.scenarios
    fog, frequency = scenarios.moments["fog"][scenarios.moments_of("collision")], result.frequency["collision"]
    assert np.median(frequency[fog]) / np.median(frequency[~fog]) == pytest.approx(8, rel=0.02)
    assert any("come from 2 experts" in note for note in result.notes)


def test_every_way_of_writing_an_answer(tmp_path, survey):
    ratios = ["3", "1/3", "0,33", "", "don't know", "?", "1", "1 : 4", "25"]
    text = "Q;Ratio (situation 1 / situation 2)\n" + "".join(f"Q{n};{r}\n" for n, r in enumerate(ratios, 1))
    assert read(tmp_path, survey, text)[0]["propulsion"][:9] == (3, 1 / 3, 0.33, None, None, None, 1, 0.25, 25)
    text = "expert,question,incident,worse,times\nA,1,Human error,2,4\nB,1,,1,4\n a ,2,human_error,=,\nB,2,,?,\n"
    first, second = read(tmp_path, survey, text)
    assert (first["human_error"][:2], second["propulsion"][:2]) == ((0.25, 1), (4, None))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        *((f"ratio\n1,{text}", "line 2.*is a date") for text in ("03-Jan", "1/3/2026", "46025", "01. Mrz")),
        *((f"ratio\n1,{text}", "not a ratio") for text in ("0", "-3", "1/0", "about 4", "∞")),
        ("ratio\n2,3\n1,0,33", "more fields"),
        ("ratio\n45,3", "from 1 to 44"),
        ("ratio\n1,3\n1,4", "line 3.*already"),
        ("ratio (2/1)\n1,3", "wrong way round"),
        ("worse,times\n1,2,1/3", "is better"),
        ("worse,times\n1,,3", "give worse"),
        ("times\n1,3", "needs the columns"),
        ("side,ratio\n1,2,3", "needs the columns"),
        ("ratio (B/A)\n1,3", "wrong way round"),
        ("questionnaire,ratio\n1,ABCDEF,3", "answers questionnaire ABCDEF"),
        ('ratio\n1,"2,5"\n2,1.200', "line 3.*two ways"),
        ("equal,one_9\n1,,20", "'20' stands under the 9"),
        ("ratio\n1,", "no answers"),
    ],
)
def test_doubtful_answers_are_named(tmp_path, survey, rows, cause):
    with pytest.raises(InputError, match=rf"a\.csv.*{cause}"):
        read(tmp_path, survey, f"question,{rows}\n")


def test_a_fraction_that_excel_made_a_date_is_named(tmp_path, survey):
    book = openpyxl.Workbook()
    for row in (("question", "ratio"), (1, 3), (2, date(2026, 1, 3))):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"line 3 \(question 2\).*is a date"):
        read_answers([tmp_path / "a.xlsx"], survey, "steering")


def test_saved_answers_come_back_and_other_questionnaires_are_not_mixed_in(tmp_path, survey):
    answered = survey.changed(answers=({"steering": (1 / 4, None, 1, 12) * 11},))
    write_questionnaire(answered, tmp_path / "a.xlsx")
    assert read_answers([tmp_path / "a.xlsx"]) == answered
    with pytest.raises(InputError, match="different questionnaires"):
        read_answers([tmp_path / "a.xlsx", EXAMPLE_WORKBOOK])


def test_the_command_on_summaries_and_on_the_generated_example(capsys):
    output = printed(capsys, "experts", "--design", DESIGN, "--summaries", SUMMARIES, "--level", 80)
    assert (output["alpha"], output["nu"]) == pytest.approx((484.380, 262.345), abs=1e-3)
    assert max(term["high"] - term["low"] for term in output["terms"].values()) == pytest.approx(1.53, abs=0.005)
    output = printed(capsys, "experts", EXAMPLE_WORKBOOK, "--incident", "steering", "--leave-out", 1, 2)
    assert output["alpha"] == pytest.approx(6 * 44.0634, abs=0.01) and "generated" in output["notes"][0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("\ncargo,", "\nload,", "no row for cargo"), ("81.113", "8.113", "expert_1 is 8.113"), (",44\n", ",x\n", "'x'")],
)
def test_summaries_that_do_not_fit_are_refused(tmp_path, old, new, cause):
    (tmp_path / "s.csv").write_text(SUMMARIES.read_text().replace(old, new))
    with pytest.raises(InputError, match=re.escape(cause)):
        read_summaries(DESIGN, tmp_path / "s.csv", "propulsion")


def test_a_scales_workbook_becomes_the_studys_scale(tmp_path, capsys, strait_folder):
    study, path, order = tmp_path / "s", tmp_path / "pairs.xlsx", ["Following", "Abeam", "On the bow"]
    main(["new", str(study), "--from", str(strait_folder)])
    main(["questionnaire", "current_direction", "--study", str(study), "--out", str(path)])
    book = openpyxl.load_workbook(path)
    for left, worse, right in book.active.iter_rows(min_row=4, max_col=3):
        worse.value = max(left.value, right.value, key=order.index).upper()
    book.save(path)
    capsys.readouterr()
    output = printed(capsys, "scale", path, "--use", study, "--attribute", "current_direction")
    assert sorted(output["scores"], key=output["scores"].get) == order
    assert sum(output["scores"].values()) == pytest.approx(1)
    assert output["experts"] == {"expert": {"triads": 0, "kept": True, "p": None}}
    on_the_bow, following, abeam = open_study(study).settings.scales.current_direction
    assert 0 == following < abeam < on_the_bow == 1


def test_a_worse_item_must_be_one_of_the_pair_and_names_stay_text(tmp_path):
    (tmp_path / "a.csv").write_text("expert,left,right,worse\nA,x,y,=\nA,x,z,?\nA,y,z,x\n")
    with pytest.raises(InputError, match="line 4: worse is 'x'"):
        read_comparisons([tmp_path / "a.csv"])
    write_scale_questionnaire("Zones", ["=1+1", "b"], tmp_path / "a.xlsx")
    assert all(cell.data_type != "f" for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in row)


def test_experts_are_numbered_as_they_stand_even_with_a_blank_first(tmp_path, survey):
    first, second = read(tmp_path, survey, "expert,question,ratio\nA,1,?\nB,1,2\nA,2,3\n")
    assert (first["propulsion"][:2], second["propulsion"][:2]) == ((None, 3), (2, None))


def test_a_sheet_loaded_twice_or_without_sides_is_flagged(survey):
    sheet = {"propulsion": (2, 3, 5, 1) * 11}
    notes = " ".join(survey.changed(answers=(sheet, sheet)).panels["propulsion"].warnings())
    assert "Expert 1 and Expert 2 give nearly the same" in notes and "Expert 2 finds the same side" in notes


def test_answers_that_leave_an_attribute_out_replace_no_coefficient(strait, survey):
    thin, full = {"steering": (3, *[None] * 43)}, {"propulsion": (2, 0.5) * 22}
    with pytest.raises(InputError, match="steering were not used: none compares direction"):
        with_judgment(strait, survey.changed(answers=(thin,)), Prior())
    (own,) = with_judgment(strait, survey.changed(answers=(thin | full,)), Prior()).coefficients
    assert own.incident == "propulsion" and any("steering were not used" in warning for warning in own.warnings)


def test_a_misspelt_level_does_not_become_part_of_a_scale(tmp_path, strait):
    (tmp_path / "a.csv").write_text("left,right,worse\nAbeam,Following,=\nAbeam,On the bow,Abeam\nAbeam,Folowing,=\n")
    with pytest.raises(InputError, match=r"'Folowing'.*much like 'Following'"):
        with_scale(strait, "current_direction", fit_scale(read_comparisons([tmp_path / "a.csv"])))
