"""The Calibration page."""


def test_the_calibration_page_solves_explains_and_loads(window, settle, tmp_path):
    workspace, page = window.workspace, window.workspace.calibration
    workspace.pages.setCurrentWidget(page)
    page.apply()
    settle(window)
    assert not workspace.document.is_modified
    assert page.solution.fits.table.cells[0][:3] == ["0.100", "0.100", "3.00 : 1"]
    page.form.accidents.fields["groundings"].setValue(90_000)
    page.apply()
    settle(window)
    assert "can cause at most" in page.solution.problems.text()
    (tmp_path / "r.csv").write_text("what,count,years\ncollisions,3,10\ngroundings,1,10\nallisions,0,10\n")
    page.load(tmp_path / "r.csv")
    settle(window)
    assert [row[1] for row in page.solution.fits.table.cells] == ["0.300", "0.100", "0.0500"]
    assert page.account.isVisible() and "r.csv: used 3 of 3 rows" in page.account.text.toPlainText()
    workspace.document.history.undo()
    assert page.form.accidents.values()["groundings"] == 90_000
