import numpy as np
import pytest
from PySide6.QtCore import Qt

from maritime_gui.export.questionnaire_pdf import print_questionnaire
from simcore import open_study
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK, elicitation_of


@pytest.fixture
def page(window, settle):
    settle(window)
    window.commands["Experts"].trigger()
    return window.workspace.experts


def test_it_opens_on_the_real_panel_whose_experts_can_be_left_out_and_added(page, window, qtbot):
    assert "counted: 11. Posterior α 484.38" in page.coefficients.caption.text()
    page.box.experts.item(0).setCheckState(Qt.CheckState.Unchecked)
    qtbot.waitUntil(lambda: "counted: 10. Posterior α 440.38" in page.coefficients.caption.text())
    page.box.leave_out([f"Expert {n}" for n in range(1, 12)])
    page.box.prior["mean"].setValue(2)
    assert set(page.coefficients.table.table.values[:, 3]) == {2}
    page.box.next_button.click()
    assert "counted: 1. " in page.coefficients.caption.text()
    for _ in range(4):
        window.commands["Undo"].trigger()
    assert "counted: 11" in page.coefficients.caption.text() and not window.isWindowModified()


def test_every_view_shows_a_result_or_what_to_do(page, window, settle):
    for views_with_results in (3, 5):
        shown = []
        for index in range(page.tabs.count()):
            page.tabs.setCurrentIndex(index)
            settle(window)
            shown.append(page.view._body.isVisible())
            assert bool(page.view.message.text()) != shown[-1] and not page.problem.isVisible()
        assert sum(shown) == views_with_results
        if views_with_results == 3:
            page.box.load([EXAMPLE_WORKBOOK])
            assert page.doing.text() == "Reading the answers…"
            settle(window)
    page.tabs.setCurrentIndex(0)
    assert "generated" in page.view.warning.text()
    assert page.account.isVisible() and "columns used" in page.account.text.toPlainText()
    page.state.guarded(lambda: page.box.load([EXAMPLE_WORKBOOK]))()
    settle(window)
    assert "already here" in page.problem.text()
    page.box.load([EXAMPLE_WORKBOOK.with_name("missing.xlsx")])
    settle(window)
    assert "missing.xlsx" in page.problem.text() and not page.doing.isVisible()


def test_the_side_clicked_is_the_side_that_the_calculator_finds_worse(page, window, tmp_path, qtbot, settle):
    page.tabs.setCurrentWidget(page.questionnaire)
    page.questionnaire.design()
    settle(window)
    questionnaire, dialog = page.questionnaire.survey.questionnaire, page.questionnaire.answer()
    scale = dialog.rows["propulsion"]
    for pair in questionnaire.questions:
        one, two = ("Less than 0.5 nmi" in questionnaire.subject.described(situation) for situation in pair)
        options = [option for option in scale.group.buttons() if option.text() == ("1" if one == two else "5")]
        sorted(options, key=lambda option: option.x())[-two].click()
        dialog.next.click()
    assert not scale.isEnabled() and scale.group.checkedButton() and dialog.rows["steering"].isVisible()
    qtbot.keyClicks(dialog.rows["steering"].more[1], "20")
    dialog.accept()
    assert page.questionnaire.survey.answers[0]["steering"][:2] == (1 / 20, None)

    page.box.prior["delta"].setValue(0.0001)
    page.tabs.setCurrentWidget(page.calculator)
    settle(window)
    assert page.calculator.verdict.text() == "Situation 1 is 5.00 times worse."
    for box in page.calculator.boxes[8]:
        box.setCurrentIndex(1 - box.currentIndex())
    assert page.calculator.verdict.text() == "Situation 2 is 5.00 times worse."
    window.workspace.document.save(tmp_path / "copy")
    assert elicitation_of(open_study(tmp_path / "copy")) == page.state.elicitation
    print_questionnaire(questionnaire, tmp_path / "q.pdf")
    assert (tmp_path / "q.pdf").read_bytes().count(b"/Type /Page\n") == 1 + 22 + 44


def test_using_the_experts_recalibrates_and_rescores_without_a_replay(page, window, settle):
    analysis = window.workspace.analysis
    analysis.run()
    settle(window)
    before = analysis.result.value
    page.box.use_button.click()
    settle(window)
    after = analysis.result.value
    assert after.replay is before.replay and window.workspace.results.summary.isVisible()
    assert analysis.before.value.headline == before.headline
    assert "Before and after" in window.workspace.results.summary.detail.text()
    assert not np.allclose(after.frequency["collision"], before.frequency["collision"], rtol=1e-3, atol=0)
    fits = [result.calibration.fits["collisions"] for result in (before, after)]
    assert fits[0].constants != fits[1].constants and fits[1].model_per_year == pytest.approx(fits[1].target_per_year)
    window.commands["Undo"].trigger()
    settle(window)
    assert analysis.result.value.total_outflow_m3_per_year == before.total_outflow_m3_per_year


def test_pairs_answered_in_the_window_become_a_scale(page, window, settle):
    view, order = page.scales, ["Meeting", "Crossing astern", "Crossing the bow", "Overtaking"]
    page.tabs.setCurrentWidget(view)
    view.attribute.setCurrentText("Traffic scenario")
    for _ in range(2):
        dialog = view.answer()
        for pair, group in zip(dialog.pairs, dialog.groups, strict=True):
            next(option for option in group.buttons() if option.text() == max(pair, key=order.index)).click()
        dialog.accept()
        assert view.message.text() == "Working on it…" and not view.use_button.isEnabled()
        settle(window)
    assert view.tables[1].table.rows == ["Expert 1", "Expert 2"]
    view.use_button.click()
    astern, meeting, overtaking, bow = window.workspace.document.settings.scales.scenario
    assert 0 == meeting < astern < bow < overtaking == 1
