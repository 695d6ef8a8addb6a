import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from simcore import open_study
from simcore.workflow.notes import input_notes

OWN = "\t2019\t2020\nIncidents\t30\t34\nSerious incidents\t6\t5\nAccidents\t1\t0\n"


@pytest.fixture
def page(window, settle):
    settle(window)
    page = window.workspace.occurrences
    assert page.fitting.posterior.value is None
    window.workspace.pages.setCurrentWidget(page)
    settle(window)
    return page


def test_it_opens_on_the_example_and_every_view_says_so(page, window, settle, qtbot):
    assert page.box.fleet_origin.text() == "assumed" and page.box.grid.item(1, 1).text() == "98"
    for index in range(page.tabs.count() - 1):
        page.tabs.setCurrentIndex(index)
        settle(window)
        assert page.view.is_current and "Australian" in page.view.warnings.text()
        assert "1,000 vessels is assumed" in page.view.warnings.text()
    assert not window.workspace.document.is_modified
    qtbot.keyClick(page.box.fleet, Qt.Key.Key_Return)
    assert page.fitting.occurrences.fleet == 1000 and page.box.fleet_origin.text() == "yours"


def test_edits_are_refitted_undone_and_saved(page, window, settle, tmp_path, qtbot):
    box, document, watched = page.box, window.workspace.document, window.workspace.analysis.watched.value
    QGuiApplication.clipboard().setText(OWN)
    box.paste()
    assert "the clipboard: used 3 of 3 rows" in box.account.text.toPlainText()
    assert not page.rates.is_current
    box.fleet.setValue(20)
    settle(window)
    assert "a fleet of more than 39" in page.fitting.posterior.problem
    box.fleet.lineEdit().setText("400 vessels")
    page.tabs.setCurrentIndex(1)
    assert page.fitting.occurrences.fleet == 400
    page.tabs.setCurrentIndex(0)
    box.add_year()
    box.grid.editItem(box.grid.item(2, 1))
    qtbot.keyClicks(box.grid.focusWidget(), "41")
    window.workspace.apply_typed()
    box.grid.item(0, 3).setText("many")
    assert "'many' is not a whole number" in box.problem.text() and box.grid.item(0, 3).text() == "1"
    box.grid.item(0, 0).setText("2020")
    assert "2020 is there twice" in box.problem.text()
    box.own_priors[2].setChecked(True)
    box.prior_ends[2][0].setValue(0.3)
    assert "not in use yet" in box.problem.text()
    box.prior_ends[2][1].setValue(0.4)
    box.form.fields["span_years"].setValue(8)
    settle(window)
    assert page.rates.table.table.values[0, 4] == 35 and 0.3 < page.rates.table.table.values[2, 0] < 0.4
    assert "Australian" not in page.rates.warnings.text() and window.workspace.analysis.watched.value is watched
    document.save(tmp_path / "saved")
    saved = open_study(tmp_path / "saved").settings.occurrences
    assert saved.rows == [(2019, 30, 6, 1), (2020, 34, 5, 0), (2021, 41, 0, 0)]
    assert (saved.fleet, saved.prior_accident, saved.span_years) == (400, (0.3, 0.4), 8)
    document.history.setIndex(0)
    settle(window)
    assert box.grid.rowCount() == 6 and not box.own_priors[2].isChecked() and "Australian" in page.rates.warnings.text()
    document.save()
    assert "occurrences" not in (tmp_path / "saved" / "study.toml").read_text(encoding="utf-8")


def test_the_example_becomes_a_record_only_with_a_warning_that_stays(page, window, settle):
    workspace, offer = window.workspace, page.offer
    document, calibration = workspace.document, workspace.calibration
    workspace.pages.setCurrentWidget(calibration)
    calibration.occurrences_requested.emit()
    offer.start_button.click()
    settle(window)
    assert not offer.use_button.isEnabled() and "Australian" in offer.confirmed.text()
    offer.accident_share.setValue(10)
    offer.confirmed.click()
    offer.use_button.click()
    settle(window)
    fits = workspace.analysis.base.value.calibration.fits.values()
    assert sum(fit.model_per_year for fit in fits) == pytest.approx(0.55, rel=0.04)
    calibration.form.accidents.fields["years"].setValue(7)
    calibration.apply()
    settle(window)
    assert calibration.origin.isVisible() and "Australian" in calibration.solution.problems.text()
    assert "Australian" in " ".join(input_notes(document.settings, document.workflow.period))
    calibration.own_button.click()
    assert not document.settings.record_origin
    document.history.setIndex(0)
    settle(window)
    assert not document.is_modified
