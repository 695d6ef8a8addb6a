import pytest
from builders import lonlat

from maritime_gui.shell.interventions_menu import add_measure
from simcore.study.case_edits import with_new_measure
from simcore.traffic.measures import Expansion, Headway, NewFerryRoute


@pytest.fixture
def ferries(open_window, sound_folder):
    return open_window(sound_folder)


def crossings(window, settle):
    window.workspace.run()
    window.workspace.results.setCurrentWidget(window.workspace.results.outflow)
    settle(window)
    table = window.workspace.results.outflow.routes.table
    return dict(zip(table.rows, table.values[:, 0].round(), strict=True))


def test_what_does_not_apply_is_hidden(ferries, settle):
    workspace = ferries.workspace
    assert crossings(ferries, settle)["=1+1"] == 48 * 365
    shown = [index for index in range(workspace.results.count()) if workspace.results.isTabVisible(index)]
    tabs = list(map(workspace.results.tabText, shown))
    assert (
        tabs[:2] == ["Summary", "Collisions"]
        and not {"Outflow", "Spill sizes"} & set(tabs)
        and not workspace.results.unit.isVisible()
    )
    assert "drift" not in workspace.watch.layer_list.checks
    offered = [action.text() for action in ferries.menus["&Interventions"].actions()]
    assert "A new ferry route…" in offered and not {"Escorts…", "Double hulls…"} & set(offered)
    assert not [
        name for form in workspace.parameters.forms for name in form.fields if name.startswith(("drift", "outflow"))
    ]
    for index in shown:
        workspace.results.setCurrentIndex(index)
        settle(ferries)
        assert workspace.results.page.is_current
    assert ferries.minimumSizeHint().width() <= 1366


def test_a_headway_is_changed_and_a_route_drawn_as_measures(ferries, settle):
    workspace = ferries.workspace
    add_measure(workspace, Headway)
    fields = workspace.watch.form.form.fields
    fields["ferry_route"].setCurrentText("Express")
    fields["headway_minutes"].setValue(60)
    workspace.watch.form.apply()
    settle(ferries)
    add_measure(workspace, NewFerryRoute)
    workspace.watch.form.drawing.sketch.points[:] = [(-3, -1.8), (-3, 1.8)]
    workspace.watch.form.apply()
    sailed = crossings(ferries, settle)
    assert (sailed["Express"], sailed["A new ferry route"]) == (2 * 17 * 365, 2 * 33 * 365)


def test_an_expansions_headway_is_edited_and_replaces_its_routes_sailings(ferries, settle):
    workspace, document = ferries.workspace, ferries.workspace.document
    before = crossings(ferries, settle)
    service = next(stream for stream in document.settings.streams if stream.ferry_route == "Express")
    plan = Expansion(name="Plan", services=(service.changed_at("timetable.headway_minutes", 120),))
    document.apply("Plan", with_new_measure(document.settings, document.case, plan))
    workspace.open_form(plan, False)
    workspace.watch.form._headways.fields[service.name].setValue(60)
    workspace.watch.form.apply()
    after, hours = crossings(ferries, settle), service.timetable.last_hour - service.timetable.first_hour
    assert before["Express"] != after["Express"] == 2 * (hours + 1) * 365 and after["=1+1"] == before["=1+1"]


def test_a_route_is_added_to_the_base_with_its_timetable(ferries, settle):
    traffic = ferries.workspace.traffic
    ferries.workspace.pages.setCurrentWidget(traffic)
    settle(ferries)
    traffic.what.setCurrentText("Routes")
    editor = traffic.editor
    editor.form.fields["name"].setText("West")
    editor.sketch.points[:] = [(-3, -1.8), (-3, 1.8)]
    editor.apply()
    settle(ferries)
    assert ferries.workspace.document.settings.routes["West"].points[0] == pytest.approx(
        lonlat([(-3, -1.8)])[0], abs=1e-4
    )
    assert crossings(ferries, settle)["West"] == 2 * 33 * 365


def test_a_class_gets_its_own_failure_record(ferries, settle):
    workspace = ferries.workspace
    crossings(ferries, settle)
    before = workspace.analysis.result.value.routes["Express"].collisions
    classes = workspace.calibration.form.classes
    classes.has_own[0].setChecked(True)
    classes.boxes[0]["propulsion"].setValue(3000)
    workspace.calibration.apply()
    settle(ferries)
    assert workspace.document.settings.ferries.classes[0].failures.minutes_per_year == 0
    result = workspace.analysis.result.value
    assert result.routes["Express"].collisions > before and result.headline == pytest.approx(2 / 11)


def test_the_inspector_names_the_vessels_that_a_ferry_interacts_with(ferries, settle):
    workspace = ferries.workspace
    crossings(ferries, settle)
    scenarios = workspace.analysis.result.value.replay.scenarios
    moment = scenarios.moments[scenarios.seconds["moment"][scenarios.seconds["other"] >= 0][0]]
    workspace.pages.setCurrentWidget(workspace.watch)
    workspace.watch.show_moment(float(moment["minute"]), int(moment["transit"]))
    text = workspace.watch.vessel_panel.details.text()
    assert "Interacting with" in text and text.count(" nmi<") == 2 and "Time to shore" not in text


def test_the_welcome_page_offers_bundled_and_recent_studies(open_window, sound_folder, strait_folder):
    window = open_window(strait_folder)
    window.open(str(sound_folder))
    welcome = window.show_welcome()
    assert {"salish-sea", "washington-ferries", "san-francisco-ferries"} < set(welcome.offers)
    assert not window.workspace.watch.vessel_panel.isVisible()
    welcome.offers[str(strait_folder.resolve())].click()
    assert window.workspace.document.settings.name.startswith("Strait") and window.workspace.watch.welcome is None
