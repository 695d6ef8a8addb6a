from maritime_gui.export.page_contents import figures_in
from maritime_gui.export.table_body import TableBody
from maritime_gui.shell.interventions_menu import toggle


def started(window, draws=200, replications=2):
    page = window.workspace.uncertainty
    window.workspace.pages.setCurrentWidget(page)
    page.numbers["draws"].setValue(draws)
    page.numbers["replications"].setValue(replications)
    page.start_button.click()
    return page


def test_intervals_reach_the_page_the_tables_and_the_tornado_and_go_when_the_study_changes(window, settle):
    workspace, page = window.workspace, started(window)
    settle(window)
    assert page.sentence.text().startswith("Today's port has") and "second opinion" in page.form_doubt.text()
    workspace.show_case("no escorts")
    assert page.sentence.text().startswith("Against the base, “no escorts” raises the oil spilled by")
    workspace.show_case("base")
    assert page.tables[0].table.rows == ["Today's port", "no escorts", "nothing"]
    for index in range(page.quantity.count()):
        page.quantity.setCurrentIndex(index)
        page.is_log.toggle()
        assert page.tables[0].table.title.startswith(page.quantity.currentText())

    results = workspace.results
    workspace.run()
    results.setCurrentWidget(results.tornado)
    settle(window)
    assert all(bar.interval for bar in results.tornado.plot.bars if bar.label in ("Escorts", "Hulls"))
    results.setCurrentWidget(results.outflow)
    toggle(workspace, "Escorts")
    settle(window)
    assert results.outflow.outflow.table.columns[-1].endswith("90% interval")
    workspace.document.change("Another seed", seed=5)
    settle(window)
    assert results.outflow.outflow.table.columns[-1] == "Total" and page.sampling.so_far is None


def test_provisional_figures_cannot_be_exported_under_the_final_caption(window, settle):
    workspace, page, seen = window.workspace, started(window, replications=8), set()

    def look():
        if any(isinstance(figure.body, TableBody) for figure in figures_in(page, workspace.analysis)):
            seen.add((page.basis.text().startswith("Not finished"), str(page.tables[0].table.cells)))

    workspace.jobs.changed.connect(look)
    settle(window)
    look()
    assert {cells for is_provisional, cells in seen if not is_provisional} == {str(page.tables[0].table.cells)}


def test_a_cancelled_run_keeps_what_it_has_and_says_that_it_is_not_finished(window, qtbot):
    page = started(window, replications=500)
    qtbot.waitUntil(lambda: page.sampling.so_far is not None, timeout=120_000)
    window.workspace.cancel_button.click()
    assert page.sampling.value is None and page.problem.text() == "Cancelled." and page.start_button.isEnabled()
    assert page.basis.text().startswith("Not finished")
